"""One rule: a bound holds for the user's data in exact arithmetic, or it is not given. These are its tools.

Each result here is on the safe side of the true one, whatever order BLAS sums in. The error bounds are the usual
ones (Higham, Accuracy and Stability of Numerical Algorithms, chapter 3). LAPACK only suggests: what it returns is
checked by products.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from graphiso._base import Matrix

ROUNDOFF = 2.0**-53
"""The relative error of one operation."""

_UNDERFLOW = 2.0**-1070  # the absolute error of one product too small for a float, with room to spare
_SHIFT_TRIES = 12  # each moves the shift eight times as far from the estimated eigenvalue


def round_down(result: Any) -> Any:
    """At most the true result of the one operation (+, -, *, / or a root) that gave `result`."""
    return np.nextafter(result, -np.inf)


def round_up(result: Any) -> Any:
    """At least the true result of the one operation that gave `result`."""
    return np.nextafter(result, np.inf)


def error_share(operations: int) -> float:
    """The relative error of this many operations in a row, with room for the rounding of the error bound itself."""
    return 1.01 * (operations + 2) * ROUNDOFF


def sum_error(terms: Any, axis: int | None = None) -> Any:
    """A bound on the error of `terms.sum(axis)`. It allows for one rounding in each term."""
    count = np.size(terms) if axis is None else np.shape(terms)[axis]
    return error_share(count) * np.abs(terms).sum(axis=axis) + count * _UNDERFLOW


def sum_below(terms: Any, axis: int | None = None) -> Any:
    """At most the true sum. Each term may be the result of one operation, so this serves for inner products."""
    return round_down(np.sum(terms, axis=axis) - sum_error(terms, axis))


def sum_above(terms: Any, axis: int | None = None) -> Any:
    """At least the true sum. Each term may be the result of one operation."""
    return round_up(np.sum(terms, axis=axis) + sum_error(terms, axis))


def product_error(A: Any, B: Any) -> Any:
    """A bound on the error of each entry of `A @ B`. A may be sparse."""
    count = A.shape[-1]
    return error_share(count) * (abs(A) @ np.abs(B)) + count * _UNDERFLOW


def length_above(entries: Any) -> float:
    """At least the Euclidean or Frobenius norm, and so at least the spectral one."""
    largest = float(np.abs(entries).max(initial=0.0))
    if not 0 < largest < math.inf:
        return 0.0 if largest == 0 else math.inf
    return float(round_up(largest * np.linalg.norm(entries / largest) * (1 + error_share(np.size(entries) + 4))))


def root_below(square: float) -> float:
    """At most the root of a lower bound on a square."""
    if square == math.inf:
        return math.inf
    return float(round_down(math.sqrt(square))) if square > 0 else 0.0


def eigenvalue_below(S: Matrix, error: float = 0.0, estimate: float | None = None) -> float:
    """At most the least eigenvalue of any symmetric matrix within `error` of S in the spectral norm.

    For any L, S - s I = L L' + E gives the bound s - ||E||. A Cholesky factor makes E tiny. An `estimate` of the
    eigenvalue saves a decomposition. If S is not symmetric, the bound is on its quadratic form.
    """
    size = length_above(S)
    if not math.isfinite(size + error):
        return -math.inf
    if size == 0:
        return -error
    symmetric = (S + S.T) / 2
    least = float(np.linalg.eigvalsh(symmetric)[0]) if estimate is None else estimate
    margin = error_share(len(S)) * size
    for _ in range(_SHIFT_TRIES):
        shift = least - margin
        shifted = symmetric - shift * np.eye(len(S))
        try:
            L = np.linalg.cholesky(shifted)
        except np.linalg.LinAlgError:
            margin *= 8
            continue
        in_product = error_share(len(S)) * length_above(L) ** 2 + len(S) ** 2 * _UNDERFLOW
        in_shifted = error_share(2) * (size + length_above(shifted))
        return float(sum_below([shift, -length_above(shifted - L @ L.T), -in_product, -in_shifted, -error]))
    return float(round_down(-size - error))


def eigenvalue_above(S: Matrix, error: float = 0.0, estimate: float | None = None) -> float:
    """At least the greatest eigenvalue of any symmetric matrix within `error` of S in the spectral norm."""
    return -eigenvalue_below(-S, error, None if estimate is None else -estimate)


def relative_gap(value: float, bound: float, resolution: float = 0.0) -> float:
    """The share of |value| that `bound` does not prove necessary.

    `resolution` is what rounding may leave in the value itself, so it is 0 for data that is summed exactly.
    """
    if not math.isfinite(value) or math.isnan(bound):
        return math.inf
    if value - bound <= resolution:
        return 0.0
    return (value - bound) / abs(value) if value else math.inf


def is_within_gap(value: float, bound: float, gap: float, resolution: float = 0.0) -> bool:
    """The rule for "optimal": the gap that is reported is at most the one that was asked for."""
    return bool(relative_gap(value, bound, resolution) <= gap)
