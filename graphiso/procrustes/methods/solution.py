"""What a solve returns."""

from __future__ import annotations

import enum
from dataclasses import dataclass, field

from graphiso._base import Matrix, Vector
from graphiso.procrustes.model import relative_gap


class Status(enum.StrEnum):
    """How a solve ended: "optimal", "feasible", "infeasible", "not-found" or "timed-out". Each equals its string.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> pp.Problem(pp.approximation([[1]])).solve().status == "optimal"
    True
    """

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
    """One convex solve or one local search.

    Attributes
    ----------
    step : str
        Its name.
    value : float
        That it reached, or for a node of a search its bound.
    rank_gap : float
        The sum of the eigenvalues that the rank constraints want to be zero.
    gamma : float or None
        The cap on the value, in a bisection.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> solution = pp.Problem(pp.approximation([[3, 4]]), "fro", pp.Orthogonal()).solve("relaxation")
    >>> solution.history[0].step
    'relaxation'
    """

    step: str
    value: float
    rank_gap: float
    gamma: float | None = None


@dataclass(frozen=True, eq=False)
class Solution:
    """The best X that `Problem.solve` found, and how good it is proved to be.

    Attributes
    ----------
    X : ndarray or None
        None if none was found.
    value : float
        The objective at X: a norm, never its square. Infinite without an X.
    lower_bound : float
        Proved: no feasible X has a smaller value.
    gap : float
        The share of the value that is not proved necessary.
    status : Status
        "optimal" if X is feasible and `gap` is at most the one that was asked for.
    method : str
        The step that produced X.
    violation : float
        How far X is from the constraints.
    epsilon_rank : int or None
        Of the first lifted matrix, [[I, X], [X', X'X]] for most sets. None for a convex problem.
    scale : float
        s in C - (s A X + 1 t'), or 1.
    translation : ndarray or None
        t, if one was asked for.
    history : tuple of Iteration
        The steps of the search.
    solver : str or None
        The one that ran: "structured" or a conic solver. None where no step needed one.
    seconds : float
        How long the solve took.
    reweighting_steps : int
        How many subproblems took their direction from the iterate before, as log-det and convex iteration do.
    empirical_epsilon : float or None
        The largest eigenvalue beyond the wanted rank, in the iterate that X was made from. 0 where X did not come from
        a lifted matrix, and None for a convex problem.
    resolution : float
        What rounding alone may have added to the value. A value within this of the bound has a gap of 0.
    is_reflection : bool
        Whether X is a square orthogonal matrix of determinant -1, which mirrors a shape. `Rotation()` rules it out.
    notes : tuple of str
        What a reader should know, in sentences: that X is a reflection, or that the data leaves it open.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> solution = pp.Problem(pp.approximation([[3, 4]]), "fro", pp.Orthogonal()).solve()
    >>> print(solution.status, round(solution.value, 6), solution.X.round(6).tolist())
    optimal 4.0 [[0.6, 0.8]]
    """

    X: Matrix | None
    value: float
    lower_bound: float
    status: Status
    method: str
    violation: float
    epsilon_rank: int | None
    scale: float = 1.0
    translation: Vector | None = None
    history: tuple[Iteration, ...] = field(default=(), repr=False)
    solver: str | None = None
    seconds: float = 0.0
    reweighting_steps: int = 0
    empirical_epsilon: float | None = None
    resolution: float = 0.0
    is_reflection: bool = False
    notes: tuple[str, ...] = ()

    @property
    def gap(self) -> float:
        """How much of the value is not proved necessary: 0.01 means at most 1% above the optimum."""
        return relative_gap(self.value, self.lower_bound, self.resolution)
