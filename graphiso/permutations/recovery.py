"""`recover_permutation`: which column of A is each column of C?"""

from __future__ import annotations

import enum
import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphiso import procrustes as pp
from graphiso._base import Matrix, Monitor, Progress, as_matrix, choice, dimensions
from graphiso.errors import InputError, TimedOutError
from graphiso.permutations.arguments import Pairs, as_exact_pair, index_pairs
from graphiso.permutations.assignment import Permutation, least_sum
from graphiso.procrustes import ColumnSearch, Norm


class Method(enum.StrEnum):
    AUTO = "auto"
    RELAXATION = "relaxation"
    LOG_DET = "log-det"
    CONVEX_ITERATION = "convex-iteration"


@dataclass(frozen=True, eq=False)
class Recovery:
    """What `recover_permutation` found.

    Attributes
    ----------
    permutation : ndarray or None
        C is near A[:, permutation], or with `rows` near A[permutation]. None if none was found.
    matrix : ndarray or None
        The same as a matrix X.
    value, lower_bound : float
        The norm of the residual, and a proved bound on that of any permutation.
    status : procrustes.Status
        `optimal` is short for its being "optimal".
    exact : bool
        The residual is zero: every known entry of C is equal to its entry of A.
    unique : bool or None
        Whether no other permutation is as good. None if that is not known, or if only rounding parts two.
    method : str
        The step that found the permutation.
    rows : bool
        As it was asked for.
    seconds : float
        How long it took.

    Examples
    --------
    >>> import graphiso
    >>> found = graphiso.recover_permutation([[1, 2]], [[2, 1]])
    >>> print(found.permutation.tolist(), found.exact, found.unique)
    [1, 0] True True
    """

    permutation: Permutation | None
    value: float
    lower_bound: float
    status: pp.Status
    exact: bool
    unique: bool | None
    method: str
    rows: bool = field(repr=False)
    seconds: float = field(repr=False)

    @property
    def optimal(self) -> bool:
        """Whether the status is "optimal"."""
        return self.status is pp.Status.OPTIMAL

    @property
    def matrix(self) -> Matrix | None:
        """X with C near A @ X, or with `rows` near X @ A."""
        if self.permutation is None:
            return None
        X = np.eye(len(self.permutation))[self.permutation]
        return X if self.rows else X.T


def recover_permutation(
    A: ArrayLike,
    C: ArrayLike,
    norm: str = "l1",
    *,
    rows: bool = False,
    method: str = "auto",
    missing: bool = False,
    mask: ArrayLike | None = None,
    fixed: Pairs = (),
    forbidden: Pairs = (),
    constraints: Iterable[pp.Linear] = (),
    solver: str | None = None,
    seed: int = 0,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Recovery:
    """Minimise ||C - A X|| over permutation matrices X; with `rows`, ||C - X A||.

    Parameters
    ----------
    A, C : array_like
        Matrices of one shape.
    norm : str
        "l1" and "linf" are *operator* norms: the largest absolute column sum, and row sum. "entries" is the sum of
        all absolute entries, "rows" the sum of the rows' lengths, "fro" least squares, and "l2" the spectral norm.
    rows : bool
        Permute the rows and not the columns.
    method : str
        "auto", or the conic "relaxation", "log-det" or "convex-iteration".
    missing : bool
        NaN in C marks an unknown entry.
    mask : array_like, optional
        A zero in it marks an unknown entry of C.
    fixed, forbidden : mapping or iterable of pairs
        A pair (j, i) says that permutation[j] is, or is not, i.
    constraints : iterable of procrustes.Linear
        Linear constraints on X.
    solver, seed, timeout, progress
        As in `procrustes.Problem.solve`.

    Returns
    -------
    Recovery
        The permutation, its value, a proved bound, and whether it is exact and unique.

    Raises
    ------
    InputError
        If the shapes differ, or an option is not valid.

    Examples
    --------
    >>> import graphiso
    >>> found = graphiso.recover_permutation([[1, 2, 3], [4, 5, 6]], [[3, 1, 2], [6, 4, 50]], "entries")
    >>> print(found.permutation.tolist(), found.value, found.status)
    [2, 0, 1] 45.0 optimal
    """
    monitor = Monitor(timeout, progress)
    kind = choice(Norm, norm, "norm")
    route = choice(Method, method, "method")
    first, second = as_exact_pair(A, C, rows=rows, gaps=missing or mask is not None)
    weights = np.ones_like(second) if mask is None else as_matrix(mask, "the mask")
    for name, other in (("C", second), ("the mask", weights)):
        if other.shape != first.shape:
            raise InputError(f"A is {dimensions(first.shape)} and {name} is {dimensions(other.shape)}: they must agree")
    known = (weights != 0) & ~np.isnan(second)
    if rows:  # the transposed problem permutes columns
        first, second, known = first.T, second.T, known.T
        kind = {Norm.L1: Norm.LINF, Norm.LINF: Norm.L1}.get(kind, kind)
    n = first.shape[1]
    constraints = list(constraints)
    rules = [pp.Permutation(), *(_on_columns(rule, n, rows) for rule in constraints)]
    allowed = _allowed(n, fixed, forbidden)
    if not allowed.all():
        rules.append(pp.Pattern(allowed.T))
    problem = pp.Problem(pp.partial(first, None, second, known), kind, rules)

    columns = pp.as_columns(pp.describe(problem))
    assert columns is not None
    search = ColumnSearch(columns._replace(is_transposed=rows), monitor)
    timed_out = False
    try:
        monitor.begin("assignment")
        if route is Method.AUTO:
            search.solve()
        elif rows and kind is Norm.ROWS:  # no norm of the transposed problem is this one
            rules = [pp.Permutation(), *constraints, pp.Pattern(allowed)]
            problem = pp.Problem(pp.partial(None, first.T, second.T, known.T), kind, rules)
            _solve_conic(problem, search, route, solver, seed, on_rows=True)
        else:
            _solve_conic(problem, search, route, solver, seed, on_rows=False)
    except TimedOutError:
        timed_out = True
        if search.best is None:
            search.offer(np.arange(n), "given order")
    return _recovery(search, rows, timed_out)


def _on_columns(rule: pp.Linear, n: int, rows: bool) -> pp.Linear:
    """The user's constraint, on the X that permutes columns."""
    region = pp.region_of(rule) if isinstance(rule, pp.Linear) else None
    if not isinstance(region, pp.LinearRegion):
        raise InputError("each constraint must be a procrustes.Linear(coefficients, relation, value)")
    region.check((n, n))
    return pp.Linear(region.coefficients.T, region.relation, region.value) if rows else rule


def _recovery(search: ColumnSearch, rows: bool, timed_out: bool) -> Recovery:
    if timed_out and not search.is_optimal:
        status = pp.Status.TIMED_OUT
    elif search.best is None:
        status = pp.Status.INFEASIBLE if math.isinf(search.lower_bound) else pp.Status.NOT_FOUND
    else:
        status = pp.Status.OPTIMAL if search.is_optimal else pp.Status.FEASIBLE
    unique = search.unique
    is_free = not search.constraints and search.allowed.all()
    if unique is None and search.best is not None and is_free and _has_equal_columns(search.costs.columns.A):
        unique = False  # they can change places
    bound = min(search.lower_bound, search.value)
    return Recovery(
        search.best, search.value, bound, status, search.is_exact, unique, search.method, rows, search.monitor.elapsed
    )


def _has_equal_columns(A: Matrix) -> bool:
    return len({(column + 0.0).tobytes() for column in A.T}) < A.shape[1]  # adding 0.0 drops the sign of a zero


def _allowed(n: int, fixed: Pairs, forbidden: Pairs) -> NDArray[np.bool_]:
    allowed = np.ones((n, n), bool)
    for j, i in index_pairs(forbidden, n):
        allowed[j, i] = False
    for j, i in index_pairs(fixed, n):
        if not allowed[j, i]:
            raise InputError(f"the fixed pair ({j}, {i}) conflicts with another fixed or forbidden pair")
        allowed[j] = False
        allowed[:, i] = False
        allowed[j, i] = True
    return allowed


def _solve_conic(
    problem: pp.Problem, search: ColumnSearch, method: Method, solver: str | None, seed: int, *, on_rows: bool
) -> None:
    """The paper's way, as an orthogonal Procrustes problem with linear constraints; then round its X."""
    monitor = search.monitor
    solution = problem.solve(method, solver=solver, seed=seed, timeout=monitor.remaining, progress=monitor.relay)
    search.lower_bound = solution.lower_bound
    search.method = method.value
    if solution.X is not None:
        shares = solution.X if on_rows else solution.X.T
        search.offer(least_sum(np.where(search.allowed, -shares, np.inf)), solution.method)
    monitor.poll()
