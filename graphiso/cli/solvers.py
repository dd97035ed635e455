"""graphiso solvers"""

import click

from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.status import Exit

_ROLES = {
    "structured": "the default for check: no cone, a few matrix products a step",
    "clarabel": "interior point: the default for small conic problems",
    "scs": "first order: the default for large ones",
    "mosek": "interior point: takes Clarabel's place when licensed",
}


@click.command()
@shared.as_json
def solvers(as_json: bool) -> Exit:
    """List the solvers, and whether each can be used."""
    from importlib.metadata import version

    from graphiso.procrustes.solvers import SOLVERS, obstacle

    obstacles = {"structured": None} | {name: obstacle(name) for name in SOLVERS}
    versions = {name: version(name) for name in SOLVERS if obstacles[name] is None}
    if as_json:
        rows = [
            {"name": name, "available": cause is None, "version": versions.get(name), "reason": cause}
            for name, cause in obstacles.items()
        ]
        terminal.say_json({"solvers": rows})
    else:
        terminal.table(
            ("solver", "available", "version", "note"),
            [
                (name, "no" if cause else "yes", versions.get(name, ""), cause or _ROLES[name])
                for name, cause in obstacles.items()
            ],
        )
    return Exit.YES
