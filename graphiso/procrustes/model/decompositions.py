"""LAPACK's decompositions, checked: how far each is from a true one."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Matrix, Vector
from graphiso.procrustes.model.dyadic import Dyadic, power_of_two
from graphiso.procrustes.model.rigour import eigenvalue_below, error_share, length_above, product_error, root_below

_CLEAR_PIVOT = 1e-12  # relative to the first: a column with a smaller one may depend on those before it
_MAX_EXACT_WORK = 3e6  # products of Python's integers: about a second
_UNDERFLOW = 1e-150  # more than the length of all the entries whose squares vanish
_ROUNDS = 5  # of exact whitening; each gains about 15 digits of the condition number


def orthogonality_defect(Q: Matrix) -> float:
    """At least ||Q'Q - I||, and so at least the distance from Q to a matrix with orthonormal columns."""
    return (length_above(Q.T @ Q - np.eye(Q.shape[1])) + length_above(product_error(Q.T, Q))) * (1 + error_share(2))


def decomposition_error(C: Matrix, U: Matrix, values: Vector, V: Matrix) -> float:
    """At least the Frobenius distance from C to U diag(values) V', once U and V are made exactly orthonormal."""
    left, right = orthogonality_defect(U), orthogonality_defect(V)
    misfit = length_above(C - (U * values) @ V.T) + length_above(product_error(U * values, V.T))
    return (misfit + (left + right + left * right) * float(np.abs(values).max(initial=0.0))) * (1 + error_share(8))


def quick_decomposition_error(C: Matrix, U: Matrix, values: Vector, V: Matrix) -> float:
    """As `decomposition_error`, with half the products: each one's rounding is bounded by its factors' lengths.

    It is coarser, and for data scaled so that no square overflows. The first value is the largest in size, and U and V
    may have more columns than there are values.
    """
    count = len(values)
    U, V = U[:, :count], V[:, :count]
    left, right = _quick_defect(U), _quick_defect(V)
    scaled = U * values
    misfit = _quick_length(C - scaled @ V.T) + error_share(count + 1) * _quick_length(scaled) * _quick_length(V)
    return (misfit + (left + right + left * right) * _quick_length(values[:1])) * (1 + error_share(8))


def _quick_defect(Q: Matrix) -> float:
    gram = Q.T @ Q
    gram.flat[:: len(gram) + 1] -= 1
    return _quick_length(gram) + error_share(len(Q)) * _quick_length(Q) ** 2


def _quick_length(M: Matrix) -> float:
    entries = M.ravel("K")
    return math.sqrt(entries.dot(entries)) * (1 + error_share(M.size + 2)) + _UNDERFLOW


def least_singular_value(A: Matrix, error: float = 0.0) -> float:
    """At most the least ||A x|| / ||x||, for any matrix within `error` of A."""
    if len(A) < A.shape[1]:
        return 0.0
    U, values, Vt = np.linalg.svd(A, full_matrices=False)
    return max(0.0, float(values[-1] - decomposition_error(A, U, values, Vt.T) - error) * (1 - error_share(2)))


@dataclass(frozen=True)
class Range:
    """A nearly orthonormal basis of a matrix N's range: N[:, columns] @ T, with T the product of `factors`.

    That product is exact, and spans exactly what N does. `Q` is within `error` of it, and its singular values are
    at least `least`.
    """

    Q: Matrix
    columns: NDArray[np.intp]
    factors: list[Matrix]
    error: float
    least: float

    def coordinates(self, r: Dyadic) -> tuple[Vector, float]:
        """T'r on the basis's columns, and a bound on the length of its error."""
        r = r[self.columns]
        if len(self.factors) == 1:
            T, near = self.factors[0], r.rounded()
            return T.T @ near, length_above(product_error(T.T, near))
        for T in self.factors:
            r = Dyadic.of(T.T) @ r
        return r.rounded(), error_share(1) * length_above(r.rounded())

    def stretched(self, sizes: Matrix) -> float:
        """At least ||E T||, for any E with N's columns whose entries are no larger than `sizes`."""
        sizes = sizes[:, self.columns]
        for T in self.factors:
            sizes = sizes @ np.abs(T) * (1 + error_share(len(T)))
        return length_above(sizes)

    def combination(self, Z: Matrix) -> Matrix:
        """T Z: the weights of N's `columns` that give about Q Z."""
        for T in reversed(self.factors):
            Z = T @ Z
        return Z


def range_of(
    N: Matrix, error: Any, exact: Callable[[], Dyadic], accuracy: float, rank_bound: Callable[[], int] | None = None
) -> Range | None:
    """The range of the matrix `exact()`, whose entries are within `error` of N's. None if its rank is out of reach.

    Rounding cannot tell a tiny singular value from none, and the two give different optima. So a rank that the
    shape or `rank_bound()` does not settle is found by exact elimination.
    """
    from scipy.linalg import qr

    sizes = np.abs(N).max(axis=0, initial=0.0)
    if not np.isfinite(sizes).all() or ((sizes > 0) & (sizes < np.finfo(float).tiny)).any():
        return None  # no float scales such a column
    scales = 1 / power_of_two(sizes)
    triangle, order = qr(N * scales, mode="r", pivoting=True)
    pivots = np.abs(triangle.diagonal())
    clear = int((pivots > _CLEAR_PIVOT * pivots.max(initial=0.0)).sum())
    is_present = (N != 0) | (error != 0)
    most = min(int(is_present.any(axis=0).sum()), int(is_present.any(axis=1).sum()))
    if clear < most and rank_bound is not None:
        most = min(most, rank_bound())
    if clear == most:
        columns = order[:clear]
        T = scales[columns, None] * _inverse(triangle[:clear, :clear])
        slip = length_above(product_error(N[:, columns], T)) + 1.01 * length_above(error[:, columns] @ np.abs(T))
        found = _checked(N[:, columns] @ T, columns, [T], slip)
        if slip <= accuracy or N.size * clear > _MAX_EXACT_WORK:
            return found
        return _whitened(exact()[:, columns], columns)
    if N.size * most > _MAX_EXACT_WORK:
        return None
    matrix = exact()
    if most == N.shape[1] and (found := _whitened(matrix, np.arange(most), rounds=2)):
        return found
    independent = matrix[:, order].independent_columns()
    return None if independent is None else _whitened(matrix[:, order[independent]], order[independent])


def _whitened(matrix: Dyadic, columns: NDArray[np.intp], rounds: int = _ROUNDS) -> Range | None:
    """Each round makes the columns as orthonormal as floats can tell, and applies that change exactly."""
    factors = [np.eye(len(columns))]
    near = matrix.rounded()
    for _ in range(rounds):
        scales = 1 / power_of_two(np.abs(near).max(axis=0, initial=0.0))
        factors.append(scales[:, None] * _inverse(np.linalg.qr(near * scales).R))
        if not np.isfinite(factors[-1]).all():
            return None
        matrix = matrix @ Dyadic.of(factors[-1])
        near = matrix.rounded()
        if orthogonality_defect(near) < 1e-10:
            break
    return _checked(near, columns, factors, error_share(1) * length_above(near))


def _inverse(triangle: Matrix) -> Matrix:
    """With the pivots that rounding has wiped out put back at its level."""
    pivots = triangle.diagonal()
    restored = triangle + np.diag(np.where(np.abs(pivots) < 1e-16, 1e-16 - pivots, 0.0))
    return np.linalg.inv(restored)


def _checked(Q: Matrix, columns: NDArray[np.intp], factors: list[Matrix], error: float) -> Range | None:
    if not len(columns):
        return Range(Q, columns, factors, 0.0, 1.0)
    least = root_below(eigenvalue_below(Q.T @ Q, length_above(product_error(Q.T, Q)))) - error
    if not (least > 0.5 and math.isfinite(error)):
        return None
    return Range(Q, columns, factors, error, least * (1 - error_share(1)))
