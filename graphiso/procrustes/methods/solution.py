"""What a solve returns."""

from __future__ import annotations

import enum
from dataclasses import dataclass, field

from graphiso._base import Matrix, Vector
from graphiso.procrustes.model import relative_gap


class Status(enum.StrEnum):
    OPTIMAL = "optimal"
    """X is feasible, and its value is within the requested gap of the proved bound."""
    FEASIBLE = "feasible"
    """X is feasible; a better one may exist."""
    INFEASIBLE = "infeasible"
    """It is proved that no X is feasible."""
    NOT_FOUND = "not-found"
    """No feasible X was found, which proves nothing. X, if any, is the relaxation's, or the best above gamma."""
    TIMED_OUT = "timed-out"
    """The time ran out. X, if any, is the best so far."""


@dataclass(frozen=True)
class Iteration:
    """One convex solve or one local search."""

    step: str
    value: float
    rank_gap: float
    """The sum of the eigenvalues that the rank constraints want to be zero."""
    gamma: float | None = None


@dataclass(frozen=True, eq=False)
class Solution:
    X: Matrix | None
    value: float
    """The objective at X: a norm, never its square. Infinite without an X."""
    lower_bound: float
    """Proved: no feasible X has a smaller value."""
    status: Status
    method: str
    """The step that produced X."""
    violation: float
    epsilon_rank: int | None
    """Of the first lifted matrix, [[I, X], [X', X'X]] for most sets. None for a convex problem."""
    scale: float = 1.0
    translation: Vector | None = None
    history: tuple[Iteration, ...] = field(default=(), repr=False)
    solver: str | None = None
    """The one that ran: "structured" or a conic solver. None where a formula or first-order steps did it all."""
    seconds: float = 0.0
    reweighting_steps: int = 0
    """How many subproblems took their direction from the iterate before, as log-det and convex iteration do."""
    empirical_epsilon: float | None = None
    """The largest eigenvalue beyond the wanted rank, in the iterate that X was made from. 0 where X did not come
    from a lifted matrix, and None for a convex problem."""
    resolution: float = 0.0
    """What rounding alone may have added to the value. A value within this of the bound has a gap of 0."""
    is_reflection: bool = False
    """Whether X is a square orthogonal matrix of determinant -1, which mirrors a shape. `Rotation()` rules it out."""
    notes: tuple[str, ...] = ()
    """What a reader should know, in sentences: that X is a reflection, or that the data leaves it open."""

    @property
    def gap(self) -> float:
        """How much of the value is not proved necessary: 0.01 means at most 1% above the optimum."""
        return relative_gap(self.value, self.lower_bound, self.resolution)
