"""`recover_permutation`: which column of A is each column of C?"""

from __future__ import annotations

import enum
import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphiso import procrustes as pp
from graphiso._base import Matrix, Monitor, Progress, as_matrix, choice, dimensions
from graphiso.errors import InputError, TimedOutError
from graphiso.permutations.assignment import Permutation, least_sum
from graphiso.permutations.columns import ColumnSearch
from graphiso.procrustes.norms import Norm

Pairs = Mapping[int, int] | Iterable[tuple[int, int]]


class Method(enum.StrEnum):
    AUTO = "auto"
    RELAXATION = "relaxation"
    LOG_DET = "log-det"
    CONVEX_ITERATION = "convex-iteration"


@dataclass(frozen=True, eq=False)
class Recovery:
    """C is near A[:, permutation], or with `rows` near A[permutation]. None if no permutation was found."""

    permutation: Permutation | None
    value: float
    lower_bound: float
    status: pp.Status
    exact: bool
    """The residual is zero, up to rounding."""
    unique: bool | None
    """Whether no other permutation is as good. None if that is not known."""
    method: str
    rows: bool = field(repr=False)
    seconds: float = field(repr=False)

    @property
    def optimal(self) -> bool:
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

    With `missing`, NaN in C marks an unknown entry; so does a zero in `mask`. A pair (j, i) in `fixed` or
    `forbidden` says that permutation[j] is, or is not, i. `constraints` are `procrustes.Linear` constraints on X.
    """
    monitor, kind, route = Monitor(timeout, progress), choice(Norm, norm, "norm"), choice(Method, method, "method")
    first, second = as_matrix(A, "A"), as_matrix(C, "C", gaps=missing or mask is not None)
    weights = np.ones_like(second) if mask is None else as_matrix(mask, "the mask")
    for name, other in (("C", second), ("the mask", weights)):
        if other.shape != first.shape:
            raise InputError(f"A is {dimensions(first.shape)} and {name} is {dimensions(other.shape)}: they must agree")
    known, rules = (weights != 0) & ~np.isnan(second), list(constraints)
    n = first.shape[not rows]
    for rule in rules:
        if not isinstance(rule, pp.Linear):
            raise InputError("each constraint must be a procrustes.Linear(coefficients, relation, value)")
        rule._check((n, n))
    if rows:
        first, second, known = first.T, second.T, known.T
        kind = {Norm.L1: Norm.LINF, Norm.LINF: Norm.L1}.get(kind, kind)
        rules = [pp.Linear(rule._coefficients.T, rule._relation, rule._value) for rule in rules]
    search = ColumnSearch(first, np.nan_to_num(second), known, _allowed(n, fixed, forbidden), rules, kind, monitor)
    timed_out = True
    with suppress(TimedOutError):
        monitor.begin("assignment")
        search.solve() if route is Method.AUTO else _solve_conic(search, route, solver, seed)
        timed_out = False
    exact = search.value <= 1e-12 * np.abs(first).sum()
    if search.best is None:
        status = pp.Status.INFEASIBLE if math.isinf(search.lower_bound) else pp.Status.NOT_FOUND
    else:
        status = pp.Status.OPTIMAL if exact or search.is_optimal else pp.Status.FEASIBLE
        if search.unique is None and not rules and search.allowed.all() and len(np.unique(first, axis=1).T) < n:
            search.unique = False
    status = pp.Status.TIMED_OUT if timed_out else status
    bound = min(search.lower_bound, search.value)
    return Recovery(
        search.best, search.value, bound, status, bool(exact), search.unique, search.method, rows, monitor.elapsed
    )


def _allowed(n: int, fixed: Pairs, forbidden: Pairs) -> NDArray[np.bool_]:
    allowed = np.ones((n, n), bool)
    for j, i in _pairs(forbidden, n):
        allowed[j, i] = False
    for j, i in _pairs(fixed, n):
        if not allowed[j, i]:
            raise InputError(f"the fixed pair ({j}, {i}) conflicts with another fixed or forbidden pair")
        allowed[j], allowed[:, i], allowed[j, i] = False, False, True
    return allowed


def _pairs(pairs: Any, n: int) -> list[tuple[int, int]]:
    listed = list(pairs.items() if isinstance(pairs, Mapping) else pairs)
    for pair in listed:
        if np.shape(pair) != (2,) or not all(isinstance(index, int | np.integer) and 0 <= index < n for index in pair):
            raise InputError(f"{pair!r} is not a pair of indices from 0 to {n - 1}")
    return listed


def conic_problem(search: ColumnSearch) -> pp.Problem:
    """The paper's form: an orthogonal Procrustes problem with linear constraints."""
    rules: list[pp.Constraint] = [pp.Permutation(), *search.constraints]
    if not search.allowed.all():
        rules.append(pp.Convex(lambda X: X[~search.allowed.T] == 0))
    return pp.Problem(pp.partial(search.A, None, search.C, search.known), search.norm, rules)


def _solve_conic(search: ColumnSearch, method: Method, solver: str | None, seed: int) -> None:
    monitor = search.monitor
    solution = conic_problem(search).solve(
        method, solver=solver, seed=seed, timeout=monitor.remaining, progress=monitor.relay
    )
    search.lower_bound, search.method = solution.lower_bound, method.value
    if solution.X is not None:
        search.offer(least_sum(np.where(search.allowed, -solution.X.T, np.inf)), solution.method)
    monitor.poll()
