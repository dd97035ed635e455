"""A Procrustes problem as users pose it: checked, described, and handed to the methods."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from graphiso._base import Matrix, Monitor, Progress, Shape, choice, dimensions, is_iterable, nonnegative, whole
from graphiso.errors import InputError
from graphiso.procrustes import conic, methods
from graphiso.procrustes.model import (
    Constraint,
    Description,
    Map,
    Objective,
    Term,
    check_complex,
    region_of,
    with_row_weights,
)
from graphiso.procrustes.structured import STRUCTURED

_OWN_VIOLATION = 1e-6  # what a subclass may report beyond the set that it derives from


class Problem:
    """Minimise ||map(X)|| plus any `penalties` over the matrices X that meet all `constraints`.

    Parameters
    ----------
    map : Map
        The residual as a function of X, such as `standard(A, C)` for C - A X.
    norm : str
        "fro" is least squares. "rows", the sum of the rows' lengths, and "entries", the sum of the absolute
        entries, resist outliers. "l1", "l2" and "linf" are *operator* norms: the largest absolute column sum,
        singular value and absolute row sum. For least absolute deviations, take "entries" and not "l1".
    constraints : Constraint or iterable of Constraint
        Such as `Rotation()` or `Orthogonal()`. Without any, X is free.
    penalties : iterable of Term
        More norms to add to the objective.
    translation : bool
        Add a free row vector t to each row of the map's image: C - (A X + 1 t').
    scale : bool
        Multiply X by a free number s >= 0 wherever the objective uses it.
    weights : array_like, optional
        One number, zero or more, for each row of the residual. A row of weight 2 counts as two copies of it, so
        "fro" is the root of the weighted sum of squares. In "linf", where copies change nothing, it is doubled.

    Raises
    ------
    InputError
        If the parts do not fit together, or the data is complex and the norm or a constraint is for real data only.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> A = [[0, 0], [1, 0], [1, 1], [0, 1], [2, 2]]
    >>> C = [[5, 5], [5, 6], [4, 6], [4, 5], [9, 0]]  # a quarter turn, and one outlier
    >>> solution = pp.Problem(pp.standard(A, C), "rows", pp.Rotation(), translation=True).solve()
    >>> print(solution.status, (solution.X.round(2) + 0).tolist(), solution.translation.round(2).tolist())
    optimal [[0.0, 1.0], [-1.0, 0.0]] [5.0, 5.0]
    """

    def __init__(
        self,
        map: Map,
        norm: str = "fro",
        constraints: Constraint | Iterable[Constraint] = (),
        *,
        penalties: Iterable[Term] = (),
        translation: bool = False,
        scale: bool = False,
        weights: ArrayLike | None = None,
    ) -> None:
        if type(translation) is not bool or type(scale) is not bool:
            translation, scale = _switch(translation, "translation"), _switch(scale, "scale")
        terms = [Term(map, norm), *penalties]
        if weights is not None:
            terms[0] = with_row_weights(terms[0], weights)
        self.shape: Shape = map.shape
        if isinstance(constraints, (str, type)) or not (
            isinstance(constraints, Constraint) or is_iterable(constraints)
        ):
            raise InputError(f"{constraints!r} is no constraint; write one such as Rotation(), with its brackets")
        self.constraints: Sequence[Constraint] = tuple(
            [constraints] if isinstance(constraints, Constraint) else constraints
        )
        for term in terms:
            if not isinstance(term, Term):
                raise InputError("each penalty must be a Term(map, norm, weight)")
            if term.map.shape != self.shape:
                raise InputError(f"a penalty takes an X of {dimensions(term.map.shape)}, not {dimensions(self.shape)}")
        regions = tuple(region_of(constraint) for constraint in self.constraints)
        for region in regions:
            region.check(self.shape)
        objective = Objective([term for term in terms if term.weight], scale, translation)
        self._description = Description(self.shape, objective, regions)
        if objective.is_complex:
            check_complex(self._description)

    def solve(
        self,
        method: str = "auto",
        *,
        solver: str | None = None,
        gamma: float | None = None,
        gap: float = 1e-3,
        restarts: int = 2,
        max_nodes: int | None = None,
        seed: int = 0,
        timeout: float | None = None,
        progress: Progress | None = None,
        epsilon: float = 1e-6,
        delta: float | None = None,
        log_det_delta: float = 0.05,
    ) -> methods.Solution:
        """Find the best X that the method can, and prove how good it is.

        Parameters
        ----------
        method : str
            "auto", "relaxation", "trace", "log-det", "convex-iteration" or "rank-reduction". "auto" tries closed
            forms, descent and branching; the others work on the semidefinite relaxation alone.
        solver : str, optional
            "structured", "clarabel", "scs" or "mosek". By default it is chosen from the problem's structure and size.
        gamma : float, optional
            Any feasible X of at most this value will do, and there is no bisection.
        gap : float
            A solution within this share of the proved bound is optimal.
        restarts : int
            How many new starts a heuristic gets when it stalls.
        max_nodes : int, optional
            Bounds the branching by which "auto" raises its lower bound.
        seed : int
            Of the random starts.
        timeout : float, optional
            In seconds. When they run out, the best X so far is returned.
        progress : callable, optional
            Called now and then with the name of the current step and a few words on how far it is.
        epsilon : float
            An eigenvalue of a lifted matrix counts as zero up to this, with X scaled to about 1. An iterate of the
            right rank is then moved onto the set, so a larger epsilon gives no larger violation.
        delta : float, optional
            Bisection stops at an interval of this width, in the value's units. By default it follows `gap`.
        log_det_delta : float
            The delta in log det(V + delta I).

        Returns
        -------
        Solution
            X, its value, the proved bound, the status, and the method and solver that ran.

        Raises
        ------
        InputError
            If an option is not valid, or the solver cannot take this problem.
        SolverError
            If no solver could finish the relaxation.

        Examples
        --------
        >>> from graphiso import procrustes as pp
        >>> A, B = [[0, 1], [0, 0]], [[0, 0], [1, 0]]
        >>> solution = pp.Problem(pp.two_sided(B, A), "l1", pp.Permutation()).solve("convex-iteration", gamma=1e-6)
        >>> print(solution.status, solution.solver, solution.X.tolist())
        optimal structured [[0.0, 1.0], [1.0, 0.0]]
        """
        monitor = Monitor(timeout, progress)
        if solver is not None and solver != STRUCTURED:
            solver = conic.require_solver(solver, also=[STRUCTURED])
        given = method, solver, gamma, gap, restarts, max_nodes, seed, epsilon, delta, log_det_delta
        try:
            options = _options(*given)
        except TypeError:  # such as a list, which cannot be looked up; the checks have the words for it
            options = _options.__wrapped__(*given)
        return self._judged_by_subclasses(methods.solve(self._description, options, monitor))

    def _judged_by_subclasses(self, solution: methods.Solution) -> methods.Solution:
        """The solvers cannot follow a user's own `violation`, but an X that it rejects is no solution."""
        if solution.X is None or all(type(rule).violation is Constraint.violation for rule in self.constraints):
            return solution
        violation = self.violation(solution.X)
        if violation <= solution.violation + _OWN_VIOLATION:
            return solution
        status = solution.status if solution.status is methods.Status.TIMED_OUT else methods.Status.NOT_FOUND
        return replace(solution, violation=violation, status=status)

    def violation(self, X: Matrix) -> float:
        """The largest violation of a constraint."""
        own = [rule.violation(X) for rule in self.constraints if type(rule).violation is not Constraint.violation]
        return max([self._description.violation(X), *own])


@lru_cache(maxsize=16, typed=True)  # the checks take a sixth of the time of a small closed form
def _options(
    method: str,
    solver: str | None,
    gamma: float | None,
    gap: float,
    restarts: int,
    max_nodes: int | None,
    seed: int,
    epsilon: float,
    delta: float | None,
    log_det_delta: float,
) -> methods.Options:
    return methods.Options(
        method=choice(methods.Method, method, "method"),
        solver=solver,
        gamma=None if gamma is None else nonnegative(gamma, "gamma"),
        gap=nonnegative(gap, "the gap"),
        restarts=whole(restarts, "the number of restarts"),
        max_nodes=None if max_nodes is None else whole(max_nodes, "the number of nodes"),
        seed=whole(seed, "the seed"),
        epsilon=_positive(epsilon, "epsilon"),
        delta=None if delta is None else _positive(delta, "delta"),
        log_det_delta=_positive(log_det_delta, "log_det_delta"),
    )


def _switch(value: object, name: str) -> bool:
    """`scale=2` must not pass for a free scale."""
    if value is not None and not (isinstance(value, Integral | np.bool_) and value in (0, 1)):
        raise InputError(f"{name} must be True or False: it says whether to fit one. Apply a known {name} to the data")
    return bool(value)


def _positive(value: float, name: str) -> float:
    if not isinstance(value, Real) or not 0 < value < math.inf:
        raise InputError(f"{name} must be a finite number above zero, not {value!r}")
    return float(value)


def describe(problem: Problem) -> Description:
    """The engine's side of a problem. This is a function, so that users' objects do not show it."""
    return problem._description  # noqa: SLF001
