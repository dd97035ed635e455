"""The commands, each in the module of its name and imported only when it is asked for."""

from importlib import import_module

import click

import graphiso

COMMANDS = ("check", "verify", "info", "symmetry", "classes", "match", "recover", "procrustes", "suite", "solvers")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        return getattr(import_module(f"graphiso.cli.{name}"), name) if name in COMMANDS else None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(graphiso.__version__, message="%(prog)s %(version)s")
def app() -> None:
    """Tell whether two graphs or molecules are the same, with a proof either way."""
