"""Which solvers can be used on this machine."""

from __future__ import annotations

from dataclasses import dataclass
from importlib.metadata import version

from graphiso.procrustes.conic import SOLVERS, obstacle
from graphiso.procrustes.structured import STRUCTURED

_ROLES = {
    STRUCTURED: "the default for check: no cone, a few matrix products a step",
    "clarabel": "interior point: the default for small conic problems",
    "scs": "first order: the default for large ones",
    "mosek": "interior point: takes Clarabel's place when licensed",
}


@dataclass(frozen=True)
class SolverInfo:
    """One solver, and whether it can be used.

    Attributes
    ----------
    name : str
        What `solver=` takes.
    available : bool
        Whether it is installed, and licensed if it needs to be.
    version : str or None
        Of its package. None if it is built in or not available.
    reason : str or None
        Why it is not available, and the remedy.
    role : str
        What it is used for.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> pp.list_solvers()[0].available
    True
    """

    name: str
    available: bool
    version: str | None
    reason: str | None
    role: str


def list_solvers() -> list[SolverInfo]:
    """List every solver that graphiso knows, whether or not it can be used here.

    Returns
    -------
    list of SolverInfo
        The built-in "structured" solver, then the conic ones.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> [solver.name for solver in pp.list_solvers()]
    ['structured', 'clarabel', 'scs', 'mosek']
    """
    solvers = [SolverInfo(STRUCTURED, True, None, None, _ROLES[STRUCTURED])]
    for name in SOLVERS:
        reason = obstacle(name)
        available = reason is None
        solvers.append(SolverInfo(name, available, version(name) if available else None, reason, _ROLES[name]))
    return solvers
