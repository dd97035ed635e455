"""Which conic solvers there are, and which to use. Nothing heavy is imported until one is asked about."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec

from graphiso.errors import InputError
from graphiso.procrustes.model import Norm, Objective

SOLVERS = ("clarabel", "scs", "mosek")

_INTERIOR_POINT_ROWS = 450  # of the largest cone: past it, factoring its dense block loses to SCS
_BYTES_PER_ENTRY = 200  # of the sparse matrix, with the copies that cvxpy and the solver make
_BYTES_PER_BLOCK_ENTRY = 50  # of a cone's dense block, with its factor
_GET_LICENCE = "request one at www.mosek.com (free for academic use) and save it as ~/mosek/mosek.lic"


@dataclass(frozen=True)
class Size:
    """Of a cone program, known before it is built."""

    sides: Sequence[int]
    entries: int

    @classmethod
    def of(cls, objective: Objective, sides: Sequence[int]) -> Size:
        """With the `sides` of the constraints' semidefinite cones."""
        terms = objective.terms
        spectral = [sum(term.map.target.shape) for term in terms if term.norm is Norm.L2]
        return cls([*sides, *spectral], 2 * sum(term.map.entry_count() + term.map.target.size for term in terms))

    def memory(self, solver: str) -> int:
        """Roughly, in bytes. Interior-point methods hold a dense block for each semidefinite cone."""
        rows = [side * (side + 1) // 2 for side in self.sides]
        sparse_part = _BYTES_PER_ENTRY * (self.entries + 4 * sum(rows))
        if solver == "scs":
            return sparse_part
        return sparse_part + _BYTES_PER_BLOCK_ENTRY * sum(count * count for count in rows)


def obstacle(solver: str) -> str | None:
    """Why the solver cannot be used here, and the remedy; None if it can."""
    if find_spec(solver) is None:
        return f"it is not installed; run: pip install {solver}"
    return _mosek_obstacle() if solver == "mosek" else None


def require_solver(solver: str, also: Sequence[str] = ()) -> str:
    """The name of a usable conic solver. `also` lists the caller's other choices, for the message."""
    name = solver.lower()
    if name not in SOLVERS:
        raise InputError(f'there is no solver "{solver}"; choose from {", ".join([*also, *SOLVERS])}')
    if cause := obstacle(name):
        raise InputError(f"the solver {name} cannot be used: {cause}")
    return name


def plan(size: Size, requested: str | None) -> list[str]:
    """The solvers to try, in order: the requested or best one, then any other that fits in memory."""
    allowed = _physical_memory() // 2
    small = max(size.sides, default=0) ** 2 // 2 <= _INTERIOR_POINT_ROWS
    order = ["clarabel", "scs"] if small else ["scs", "clarabel"]
    if requested is not None:
        order = [requested, *(name for name in order if name != requested)]
    elif small and obstacle("mosek") is None:
        order.insert(0, "mosek")
    fitting = [name for name in order if size.memory(name) <= allowed]
    if not fitting or (requested is not None and requested not in fitting):
        name = requested or "scs"
        remedy = "use the solver scs" if "scs" in fitting else "make the problem smaller"
        raise InputError(
            f"the problem is too large for {name}: it would need about {size.memory(name) / 1e9:,.0f} GB, "
            f"and {allowed / 1e9:,.0f} GB can be spared; {remedy}"
        )
    return fitting


@cache
def _mosek_obstacle() -> str | None:
    import mosek

    try:
        with mosek.Env() as environment:
            environment.checkoutlicense(mosek.feature.pts)
    except mosek.Error:
        return f"it has no valid licence; {_GET_LICENCE}"
    return None


def _physical_memory() -> int:
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):
        return 8 << 30
