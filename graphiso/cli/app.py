"""The commands, gathered. Each imports what it needs only when it runs."""

from typing import Annotated

import typer

import graphiso
from graphiso.cli.check import check
from graphiso.cli.solvers import solvers
from graphiso.cli.symmetry import symmetry
from graphiso.cli.terminal import say
from graphiso.cli.verify import verify

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"graphiso {graphiso.__version__}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Tell whether two graphs are the same, with a proof either way."""


for command in (check, verify, symmetry, solvers):
    app.command()(command)
