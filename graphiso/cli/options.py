"""Options that several commands share, so that they are spelled and explained alike."""

import functools
import os
import re
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import click

from graphiso.errors import InputError
from graphiso.formats import Limits, ReadOptions

Command: TypeAlias = Callable[..., Any]

seed = click.option("--seed", default=0, metavar="N", help="For the random choices; the same seed repeats a run.")
timeout = click.option("--timeout", type=float, metavar="SECONDS", help="Stop after this long.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
verbose = click.option("--verbose", "-v", is_flag=True, help="Show everything in full.")
weight = click.option("--weight", metavar="KEY", help="Take this numeric edge attribute as the adjacency matrix.")
plot = click.option("--plot", metavar="FILE", help="Save a picture as .svg, .png or .pdf.")
smiles = click.option("--smiles", is_flag=True, help="The molecules are given as SMILES or InChI, not as files.")
ignore = click.option(
    "--ignore",
    multiple=True,
    metavar="WHAT",
    help="In molecules: stereo, isotopes, charges, hydrogens, bond-orders, salts or tautomers. Repeatable.",
)

_ATTRIBUTES = [
    click.option(
        f"--{kind}-attr",
        f"{kind}_attrs",
        multiple=True,
        metavar="KEY",
        help=f"Compare this {kind} attribute. Repeatable.",
    )
    for kind in ("node", "edge")
]
_READING = {
    "format": click.option("--format", metavar="NAME", help="Overrule the detected file format."),
    "directed": click.option("--directed/--undirected", default=None, help="Read every edge this way."),
    "header": click.option("--header/--no-header", default=None, help="Whether a table's first row holds names."),
    "source": click.option(
        "--source", multiple=True, metavar="COLUMN", help="Where edges start: a name, or a number from 1."
    ),
    "target": click.option("--target", multiple=True, metavar="COLUMN", help="Where edges end."),
    "nodes": click.option("--nodes", multiple=True, metavar="FILE", help="A table of nodes and their attributes."),
    "separator": click.option(
        "--separator", metavar="MARK", help="Between a table's cells: a character, tab or space."
    ),
    "comments": click.option(
        "--comments/--no-comments", default=None, help="Whether rows that start with #, % or // are comments."
    ),
    "encoding": click.option("--encoding", metavar="NAME", help="Of text that is not UTF-8, such as cp1251."),
    "parse_numbers": click.option("--parse-numbers", is_flag=True, help='Take attribute text like "1.0" as a number.'),
    "limits": click.option(
        "--limit",
        "limits",
        multiple=True,
        metavar="WHAT=N",
        help="Raise a limit: bytes, nodes, edges, depth, expansion.",
    ),
}


def attributes(command: Command) -> Command:
    return _ATTRIBUTES[0](_ATTRIBUTES[1](command))


def reading(command: Command, names: tuple[str, ...] = tuple(_READING), inputs: int = 1) -> Command:
    """Add the options for reading files. The command gets them as one argument, `reading`."""

    @functools.wraps(command)
    def gathered(**arguments: Any) -> Any:
        chosen = {name: arguments.pop(name) for name in names}
        return command(reading=_read_options(chosen, inputs), **arguments)

    return functools.reduce(lambda inner, name: _READING[name](inner), reversed(names), gathered)


def reading_pair(command: Command) -> Command:
    return reading(command, inputs=2)


def reading_matrices(command: Command) -> Command:
    return reading(command, ("format", "header", "separator", "encoding", "limits"))


def _read_options(chosen: dict[str, Any], inputs: int) -> ReadOptions | tuple[ReadOptions, ...]:
    """One set of options, or one for each input if --source, --target or --nodes is given for each."""
    chosen["limits"] = _limits(chosen["limits"])
    repeatable: dict[str, Any] = {
        name: chosen.pop(name) or ("",) for name in ("source", "target", "nodes") if name in chosen
    }
    for name, values in repeatable.items():
        if len(values) > inputs:
            raise InputError(f"--{name} can be given {'once, or once for A and once for B' if inputs > 1 else 'once'}")
    count = max(map(len, repeatable.values()), default=1)
    each = []
    for i in range(count):
        own: dict[str, Any] = {name: values[min(i, len(values) - 1)] or None for name, values in repeatable.items()}
        each.append(ReadOptions(**chosen, **own))
    return tuple(each) if count > 1 else each[0]


def _limits(settings: tuple[str, ...]) -> Limits:
    limits = {}
    for setting in settings:
        match = re.fullmatch(r"(bytes|nodes|edges|depth|expansion)=(\d{1,18})", setting)
        if match is None:
            raise InputError(f'--limit takes bytes, nodes, edges, depth or expansion, as in nodes=100, not "{setting}"')
        limits[f"max_{match[1]}"] = int(match[2])
    return Limits(**limits)


def check_paths(
    inputs: list[str],
    *outputs: str | None,
    reading: ReadOptions | tuple[ReadOptions, ...] = (),
    pictures: Sequence[str | None] = (),
) -> None:
    """Refuse, before any work is done, what would fail or destroy an input at the end."""
    each = reading if isinstance(reading, tuple) else (reading,)
    inputs = [*inputs, *(options.nodes for options in each if options.nodes)]
    if inputs.count("-") > 1:
        raise InputError("standard input can be read only once")
    taken = {os.path.realpath(re.sub(r"#[^#]+$", "", path)) for path in inputs} | set(map(os.path.realpath, inputs))
    for picture in filter(None, pictures):
        from graphiso.reports import picture_format

        picture_format(picture)
    for output in (*outputs, *pictures):
        if output is None:
            continue
        if os.path.realpath(output) in taken:
            raise InputError(f"{output}: this command already uses that file, so it will not overwrite it")
        if os.path.isdir(output) or not os.path.isdir(os.path.dirname(output) or "."):
            cause = "it is a folder" if os.path.isdir(output) else "its folder does not exist"
            raise InputError(f"{output}: cannot be written: {cause}")
        taken.add(os.path.realpath(output))
