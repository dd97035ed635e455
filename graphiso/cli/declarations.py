"""How a command declares its parameters, in `Annotated`. `app` hands them to Typer.

These stand in for `typer.Argument` and `typer.Option`, so that a command can be called without importing Typer.
Their text is plain, never Rich markup.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

# The panels of a help page, in their order there.
COMPARING = "What counts"
PROBLEM = "Problem"
SOLVING = "Solving"
OUTPUT = "Output"
READING = "Reading files"
PANELS = (COMPARING, PROBLEM, SOLVING, OUTPUT, READING)


@dataclass(frozen=True)
class Argument:
    metavar: str
    help: str
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Option:
    """The type `tuple[str, ...]` makes it repeatable, and `tuple[tuple[int, int], ...]` gives it two values a time."""

    usage: str
    """Its flags, and then the names of its values: "--output -o FILE", "--header/--no-header"."""
    panel: str
    help: str
    choices: tuple[str, ...] = ()
    """What the shell offers. The API checks the value, so that Python and the command line refuse it alike."""


@dataclass(frozen=True, eq=False)
class Group:
    """Several options that reach the command as one value."""

    gather: Callable[..., Any]
    """Its parameters are the options, and it returns the value."""
    only: tuple[str, ...] | None = None
    """The parameters to offer, if not all."""
