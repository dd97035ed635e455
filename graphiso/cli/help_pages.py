"""Help pages from docstrings. Typer and Rich lay them out."""

import inspect
import re
from collections.abc import Callable
from typing import Any

from typer.core import TyperArgument, TyperCommand, TyperGroup


class _WithoutTypes:
    """Typer shows <bool> beside a flag, as if it took a value, and Python's type beside an argument."""

    def get_params(self, ctx: Any) -> list[Any]:
        parameters = super().get_params(ctx)  # type: ignore[misc]
        for parameter in parameters:
            if isinstance(parameter, TyperArgument) or parameter.is_flag:
                parameter.display_type_rich = lambda ctx: None
        return parameters


class CommandPage(_WithoutTypes, TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """A required argument is written A, as in the docs, where Typer has {A}."""
        return [piece.replace("{", "").replace("}", "") for piece in super().collect_usage_pieces(ctx)]


class FirstPage(_WithoutTypes, TyperGroup):
    pass


def texts_of(function: Callable[..., Any]) -> dict[str, Any]:
    """Typer's `help` and `epilog`. A paragraph that is not indented becomes one line, for Rich to wrap."""
    text, _, examples = (inspect.getdoc(function) or "").partition("\n\nExamples:\n")
    paragraphs = [part if part.startswith(" ") else part.replace("\n", " ") for part in text.split("\n\n")]
    lines = [f"[dim]$[/] {plain(line.strip())}" for line in examples.splitlines()]
    return {"help": plain("\n\n".join(paragraphs)), "epilog": "\n".join(["[bold]Examples[/]", *lines])}


def plain(text: str) -> str:
    """Safe from Rich's markup, whose tags start with one of these after a bracket. This does not import Rich."""
    return re.sub(r"\[(?=[a-z#/@][^\[]*\])", r"\\[", text)
