"""Help pages from docstrings. Typer and Rich lay them out."""

import inspect
import re
import shutil
from collections.abc import Callable
from typing import Any

from typer.core import TyperArgument, TyperCommand, TyperGroup

_NARROWEST = 76  # columns. In fewer, Rich cuts the names of flags short, so the terminal is left to wrap the lines


class _Page:
    def format_help(self, ctx: Any, formatter: Any) -> None:
        from typer import rich_utils

        rich_utils.MAX_WIDTH = _NARROWEST if shutil.get_terminal_size().columns < _NARROWEST else None
        super().format_help(ctx, formatter)  # type: ignore[misc]

    def get_params(self, ctx: Any) -> list[Any]:
        """Typer shows <bool> beside a flag, as if it took a value, and Python's type beside an argument."""
        parameters = super().get_params(ctx)  # type: ignore[misc]
        for parameter in parameters:
            if isinstance(parameter, TyperArgument) or parameter.is_flag:
                parameter.display_type_rich = lambda ctx: None
        return parameters


class CommandPage(_Page, TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """A required argument is written A, as in the docs, where Typer has {A}."""
        return [piece.replace("{", "").replace("}", "") for piece in super().collect_usage_pieces(ctx)]


class FirstPage(_Page, TyperGroup):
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
