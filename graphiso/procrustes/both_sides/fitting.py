"""The public call: it checks the data, chooses the route and words the result."""

from __future__ import annotations

import enum
import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from graphiso._base import Matrix, Monitor, Progress, choice, dimensions, nonnegative, whole
from graphiso.errors import InputError, TimedOutError
from graphiso.procrustes.both_sides.singular import RealOrComplex, best_factors, spectra_apart
from graphiso.procrustes.methods import Status
from graphiso.procrustes.model import (
    as_real_or_complex,
    error_share,
    excusable,
    fits_every_row,
    frobenius,
    relative_gap,
)

_SAFE_EXPONENT = 100  # data within 2^-100 and 2^100 needs no scaling to keep its squares in range
_MAX_ORDER = 20_000  # such a factor takes 3 GB
_QUICK_WORK = 1e8  # products of a decomposition that ends too soon to need a thread


class _Kind(enum.StrEnum):
    ORTHOGONAL = "orthogonal"
    ROTATION = "rotation"
    PERMUTATION = "permutation"


@dataclass(frozen=True, eq=False)
class BothSides:
    """The two factors that `fit_both_sides` found: C is about ``left @ A @ right``.

    Attributes
    ----------
    left, right : ndarray
        Square matrices, complex if the data is.
    value : float
        The Frobenius norm of what is left over, never its square.
    lower_bound : float
        Proved: no allowed pair has a smaller value.
    status : Status
        "optimal" if the gap is within the one asked for, "timed-out" if the time ran out first, else "feasible".
    method : str
        "closed-form", "alternation" or "branching"; "start" if nothing did better than leaving A as it is.
    notes : tuple of str
        Whether the data was padded, and whether it leaves the factors open.
    seconds : float
        How long the call took.
    resolution : float
        What rounding alone may have added to the value. A value within this of the bound has a gap of 0.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> fit = pp.fit_both_sides([[2, 0], [0, 1]], [[0, 1], [5, 0]])
    >>> print(fit.status, round(fit.value, 9))
    optimal 3.0
    """

    left: RealOrComplex = field(repr=False)
    right: RealOrComplex = field(repr=False)
    value: float
    lower_bound: float
    status: Status
    method: str
    notes: tuple[str, ...] = ()
    seconds: float = field(default=0.0, repr=False)
    resolution: float = field(default=0.0, repr=False)

    @property
    def gap(self) -> float:
        """How much of the value is not proved necessary: 0.01 means at most 1% above the optimum."""
        return relative_gap(self.value, self.lower_bound, self.resolution)


class _Found(NamedTuple):
    left: RealOrComplex
    right: RealOrComplex
    value: float
    bound: float
    resolution: float
    method: str
    is_degenerate: bool
    timed_out: bool = False


def fit_both_sides(
    A: ArrayLike,
    C: ArrayLike,
    left: str = "orthogonal",
    right: str = "orthogonal",
    *,
    gap: float = 1e-6,
    seed: int = 0,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> BothSides:
    """Minimise the Frobenius norm of ``C - L @ A @ R`` over two unknown matrices L and R.

    Without a permutation, a formula gives the optimum. With one, alternation from many starts finds a good pair,
    and branch and bound proves it optimal or improves it.

    Parameters
    ----------
    A, C : array_like
        Matrices, square or not. If their shapes differ, both are padded with zeros to one shape, and a note says so.
        They may be complex if both factors are "orthogonal", which then means unitary.
    left, right : {"orthogonal", "rotation", "permutation"}
        What L and R may be. A rotation is orthogonal with determinant 1.
    gap : float
        A pair within this share of the proved bound is optimal.
    seed : int
        Of the random starts.
    timeout : float, optional
        In seconds. The search goes on until then, and returns the best pair so far. Without it, the search stops
        after a fixed amount of work, worth a few seconds.
    progress : callable, optional
        Called now and then with the name of the current step and a few words on how far it is.

    Returns
    -------
    BothSides
        The two factors, their value, the proved bound and the status.

    Raises
    ------
    InputError
        If a matrix is empty, not finite or has over 20,000 rows or columns, or an option is not valid.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> A, C = [[1, 2, 3], [4, 5, 6]], [[6, 4, 5], [3, 1, 2]]
    >>> fit = pp.fit_both_sides(A, C, "permutation", "permutation")
    >>> print(fit.status, fit.value, (fit.left @ A @ fit.right).tolist())
    optimal 0.0 [[6.0, 4.0, 5.0], [3.0, 1.0, 2.0]]
    """
    monitor = Monitor(timeout, progress)
    kinds = choice(_Kind, left, "left factor"), choice(_Kind, right, "right factor")
    gap, seed = nonnegative(gap, "the gap"), whole(seed, "the seed")
    ours, theirs, notes = _in_one_shape(as_real_or_complex(A, "A"), as_real_or_complex(C, "C"))
    if np.iscomplexobj(ours) and set(kinds) != {_Kind.ORTHOGONAL}:
        raise InputError('with complex data both factors must be "orthogonal", which then means unitary')
    exponent = math.frexp(max(np.abs(ours.view(float)).max(), np.abs(theirs.view(float)).max()))[1]
    if abs(exponent) > _SAFE_EXPONENT:
        ours, theirs = (np.ldexp(M.view(float), -exponent).view(M.dtype) for M in (ours, theirs))
    else:
        exponent = 0

    if _Kind.PERMUTATION in kinds:
        found = _by_search(ours, theirs, kinds, gap, seed, monitor)
    else:
        found = _by_formula(ours, theirs, kinds, monitor)
    if gap * found.value < found.value - found.bound <= found.resolution:  # only then does it decide the status
        found = found._replace(resolution=_excusable(found, ours, theirs))
    if found.is_degenerate:
        notes.append("the factors are not unique: the data leaves some directions open, or has equal rows or columns")
    if relative_gap(found.value, found.bound, found.resolution) <= gap:
        status = Status.OPTIMAL
    else:
        status = Status.TIMED_OUT if found.timed_out else Status.FEASIBLE
    try:
        value, bound, resolution = (
            math.ldexp(number, exponent) for number in (found.value, min(found.bound, found.value), found.resolution)
        )
    except OverflowError:
        raise InputError("the value is too large for a float; divide A and C by a common factor") from None
    if exponent:
        bound = max(0.0, math.nextafter(bound, 0.0))  # scaling may have rounded it, or the smallest entries
    return BothSides(
        found.left, found.right, value, bound, status, found.method, tuple(notes), monitor.elapsed, resolution
    )


def _in_one_shape(A: RealOrComplex, C: RealOrComplex) -> tuple[RealOrComplex, RealOrComplex, list[str]]:
    shape = max(len(A), len(C)), max(A.shape[1], C.shape[1])
    if max(shape) > _MAX_ORDER:
        raise InputError(
            f"for data of {dimensions(shape)}, a factor would have {max(shape):,} rows and as many columns; "
            f"the limit is {_MAX_ORDER:,}"
        )
    padded, notes = [], []
    for name, M in ("A", A), ("C", C):
        padded.append(np.zeros(shape, np.result_type(A, C)))
        padded[-1][: len(M), : M.shape[1]] = M
        if M.shape != shape:
            notes.append(f"{name} was padded with zeros from {dimensions(M.shape)} to {dimensions(shape)}")
    return padded[0], padded[1], notes


def _rounding_of_products(A: RealOrComplex, C: RealOrComplex) -> float:
    return error_share(8 * sum(A.shape)) * float(np.linalg.norm(A) + np.linalg.norm(C))


def _excusable(found: _Found, A: RealOrComplex, C: RealOrComplex) -> float:
    """As much of the resolution as may count against a gap: a heavy row's rounding excuses no light row."""
    if fits_every_row(found.value, C):
        return found.resolution
    misses = np.abs(C - found.left @ A @ found.right).max(axis=1)
    sizes = np.abs(C).max(axis=1) + np.abs(found.left) @ np.abs(A).max(axis=1)
    return excusable(found.resolution, misses, sizes)


def _by_formula(A: RealOrComplex, C: RealOrComplex, kinds: tuple[_Kind, _Kind], monitor: Monitor) -> _Found:
    def solve() -> _Found:
        L, R, bound, is_degenerate = best_factors(A, C, *(kind is _Kind.ROTATION for kind in kinds))
        value = frobenius(C - L @ A @ R)
        return _Found(L, R, value, bound, _rounding_of_products(A, C), "closed-form", is_degenerate)

    if monitor.timeout is None or max(A.shape) ** 2 * min(A.shape) < _QUICK_WORK:
        return solve()
    try:
        return monitor.wait_for(solve)
    except TimedOutError:
        L, R = (np.eye(order, dtype=A.dtype) for order in A.shape)
        return _Found(L, R, frobenius(C - A), 0.0, 0.0, "start", False, timed_out=True)


def _by_search(A: Matrix, C: Matrix, kinds: tuple[_Kind, _Kind], gap: float, seed: int, monitor: Monitor) -> _Found:
    from graphiso.procrustes.both_sides.relaxations import Reordering, Turning  # they load SciPy
    from graphiso.procrustes.both_sides.search import OrderSearch

    rows, columns = A.shape
    if kinds[0] is not _Kind.PERMUTATION or (kinds[1] is _Kind.PERMUTATION and columns < rows):
        found = _by_search(A.T, C.T, kinds[::-1], gap, seed, monitor)  # branch on rows, and on the fewer
        return found._replace(left=found.right.T, right=found.left.T)

    right: Reordering | Turning
    if kinds[1] is _Kind.PERMUTATION:
        right = Reordering(A, C, monitor)
        search = OrderSearch(A, C, right, np.arange(columns), gap, monitor)
        is_degenerate = _has_equal_rows(A.T, C.T)
    else:
        right = Turning(A, C, kinds[1] is _Kind.ROTATION, monitor)
        search = OrderSearch(A, C, right, np.eye(columns), gap, monitor)
        search.resolution = _rounding_of_products(A, C)
        needed = columns - (kinds[1] is _Kind.ROTATION)
        is_degenerate = min(np.linalg.matrix_rank(A), np.linalg.matrix_rank(C)) < needed
    timed_out = False
    try:
        search.bound = monitor.wait_for(lambda: spectra_apart(A, C))
        search.run(seed)
    except TimedOutError:
        timed_out = True
    return _Found(
        np.eye(rows)[search.order],
        right.matrix(search.factor),
        search.value,
        search.bound,
        search.resolution,
        search.method,
        is_degenerate or _has_equal_rows(A, C),
        timed_out,
    )


def _has_equal_rows(*matrices: Matrix) -> bool:
    return any(len({row.tobytes() for row in M + 0.0}) < len(M) for M in matrices)
