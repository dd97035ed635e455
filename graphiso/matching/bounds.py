"""Quick lower bounds that hold for every permutation, in exact arithmetic."""

from __future__ import annotations

import math

import numpy as np
from scipy.spatial.distance import cdist

from graphiso import procrustes as pp
from graphiso._base import Matrix, Monitor, Vector
from graphiso.matching.instance import Instance, patiently
from graphiso.procrustes import Norm, error_share, length_above

_MAX_SPECTRUM = 2000  # rows, past which a decomposition takes longer than the search
_MAX_LINES = 400


def least_products(F: Matrix, D: Matrix, linear: Matrix, free: int, monitor: Monitor) -> float:
    """At most the sum of F[i, j] D[p[i], p[j]] and linear[i, p[i]], where p moves only the first `free`.

    It allows for one rounding in each entry of the three.
    """
    bounds = [_by_rows(F, D, linear, free, monitor)]
    is_symmetric = _is_symmetric(F) and _is_symmetric(D)
    if not is_symmetric:
        bounds.append(_by_rows(F.T, D.T, linear, free, monitor))
    if len(F) <= _MAX_SPECTRUM:
        ours, our_error = _spectrum(F, is_symmetric, monitor)
        theirs, their_error = _spectrum(-D, is_symmetric, monitor)
        error = our_error * length_above(D) + their_error * length_above(ours)
        bounds.append(pp.sum_below(np.r_[-ours * theirs, linear.min(axis=1), -error * (1 + error_share(2))]))
    size = patiently(monitor, len(F), lambda: length_above(F) * length_above(D) + np.abs(linear).max(axis=1).sum())
    in_entries = error_share(2) * size
    return float(pp.round_down(max(bounds) - in_entries))


def norm_bound(instance: Instance, norm: Norm, monitor: Monitor) -> float:
    """For l1, l2 or l-infinity."""
    A, B = instance.A, instance.B
    if norm is Norm.L2 and not instance.has_labels and 0 < instance.n <= _MAX_SPECTRUM:
        is_symmetric = _is_symmetric(A) and _is_symmetric(B)
        ours, our_error = _spectrum(A, is_symmetric, monitor)
        theirs, their_error = _spectrum(B, is_symmetric, monitor)
        return max(0.0, float(pp.sum_below([np.abs(ours - theirs).max(), -our_error, -their_error])))  # Weyl
    if norm is not Norm.L2 and 0 < instance.n <= _MAX_LINES:
        A, B = (A.T, B.T) if norm is Norm.L1 else (A, B)
        sums = cdist(np.sort(A), np.sort(B), "cityblock")  # some line has no better partner than this
        return float(max(sums.min(axis=0).max(), sums.min(axis=1).max())) * (1 - error_share(instance.n))
    return 0.0


def norms_below(residuals: Matrix, norm: Norm) -> Vector:
    """For a stack of matrices, a little less than the l1, l2 or l-infinity norm of each."""
    n = residuals.shape[-1]
    if norm is not Norm.L2:
        return np.abs(residuals).sum(axis=1 if norm is Norm.L1 else 2).max(axis=1) * (1 - error_share(n + 4))
    # Any unit vector bounds the norm. Rounding adds at most a share of the Frobenius norm, sqrt(n) times this one.
    sizes = np.abs(residuals).max(axis=(1, 2))
    scaled = residuals / np.where(sizes > 0, sizes, 1.0)[:, None, None]
    vectors = np.linalg.eigh(scaled.mT @ scaled).eigenvectors[:, :, -1:]
    ratios = np.linalg.norm(scaled @ vectors, axis=(1, 2)) / np.linalg.norm(vectors, axis=(1, 2))
    return sizes * ratios * (1 - error_share(3 * n + 8) * math.sqrt(n))


def _is_symmetric(M: Matrix) -> bool:
    return np.array_equal(M, M.T)


def _by_rows(F: Matrix, D: Matrix, linear: Matrix, k: int, monitor: Monitor) -> float:
    """Gilmore and Lawler: the product of two rows is least when they are sorted in opposite orders."""
    X = patiently(monitor, len(F), lambda: _sorted_rows(F, k))
    Y = -patiently(monitor, len(F), lambda: _sorted_rows(-D, k))
    costs = patiently(monitor, len(F), lambda: X[:k] @ Y[:k].T) + linear[:k, :k]
    seeded = np.einsum("ij,ij->i", X[k:], Y[k:]) + linear.diagonal()[k:]
    # A permutation takes each row of X and of Y once, so Cauchy and Schwarz bound the error of all its products.
    error = error_share(len(F) + 2) * patiently(monitor, len(F), lambda: length_above(X) * length_above(Y))
    error += error_share(1) * np.abs(linear).max(axis=1).sum() + F.size * math.ulp(0.0)
    return float(pp.sum_below(np.r_[pp.least_sum_below(costs, monitor), seeded, -error]))


def _sorted_rows(M: Matrix, free: int) -> Matrix:
    """The diagonal and the seeded columns keep their places."""
    own = M[:free, :free][~np.eye(free, dtype=bool)].reshape(free, free - 1)
    top = np.c_[M.diagonal()[:free], np.sort(own)]
    return np.hstack([np.vstack([top, np.sort(M[free:, :free])]), M[:, free:]])


def _spectrum(M: Matrix, is_symmetric: bool, monitor: Monitor) -> tuple[Vector, float]:
    """Sorted eigenvalues or singular values, and a bound on the length of their error (Hoffman, Wielandt, Mirsky)."""
    if is_symmetric:
        values, U = patiently(monitor, len(M), lambda: np.linalg.eigh(M))
        Vt = U.T
    else:
        U, values, Vt = patiently(monitor, len(M), lambda: np.linalg.svd(M))
    return values, patiently(monitor, len(M), lambda: pp.decomposition_error(M, U, values, Vt.T))
