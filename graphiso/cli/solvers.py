"""graphiso solvers"""

from graphiso import procrustes as pp
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.status import Exit


def solvers(*, as_json: shared.Json = False) -> Exit:
    """List the solvers, and whether each can be used.

    Examples:
        graphiso solvers
    """
    listed = pp.list_solvers()
    if as_json:
        entries = [
            {"name": solver.name, "available": solver.available, "version": solver.version, "reason": solver.reason}
            for solver in listed
        ]
        terminal.say_json({"solvers": entries})
    else:
        rows = [
            (solver.name, "yes" if solver.available else "no", solver.version or "", solver.reason or solver.role)
            for solver in listed
        ]
        terminal.table(("solver", "available", "version", "note"), rows)
    return Exit.YES
