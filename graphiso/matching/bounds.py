"""Lower bounds that hold for every permutation. Each allows for rounding."""

from __future__ import annotations

import math

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from graphiso._base import Matrix
from graphiso.matching.instance import Instance, differ
from graphiso.procrustes import Norm

_MAX_SPECTRUM = 2000
_MAX_LINES = 400


def frobenius_bound(instance: Instance) -> float:
    A, B = instance.A, instance.B
    slack = 1e-12 * float(np.vdot(A, A) + np.vdot(B, B))
    square = (
        max(_by_rows(instance, A, B), _by_rows(instance, A.T, B.T), float(np.sum(_spectral_gaps(A, B) ** 2))) - slack
    )
    if instance.is_integral:
        square = math.ceil(square)
        plain = instance.node_labels is None and instance.edge_labels is None
        if plain and (square - np.vdot(A, A) - np.vdot(B, B)) % 2:  # the cross term is even
            square += 1
    return math.sqrt(max(square, 0.0))


def norm_bound(instance: Instance, norm: Norm, frobenius: float) -> float:
    """For l1, l2 or l-infinity, given a bound on the Frobenius norm."""
    A, B, bound = instance.A, instance.B, frobenius / math.sqrt(instance.n or 1)
    if norm is Norm.L2 and instance.node_labels is None and instance.edge_labels is None:
        bound = max(bound, float(np.abs(_spectral_gaps(A, B)).max(initial=0.0)))  # Weyl
    elif norm is not Norm.L2 and 0 < instance.n <= _MAX_LINES:
        A, B = (A.T, B.T) if norm is Norm.L1 else (A, B)
        sums = cdist(np.sort(A), np.sort(B), "cityblock")  # some line has no better partner than this
        bound = max(bound, sums.min(axis=0).max(), sums.min(axis=1).max())
    return max(0.0, bound - 1e-13 * float(np.linalg.norm(A) + np.linalg.norm(B)))


def _by_rows(instance: Instance, A: Matrix, B: Matrix) -> float:
    """Gilmore and Lawler: a row is no nearer to another than when both are sorted."""
    k = instance.free
    X, Y = _sorted_rows(A, k), _sorted_rows(B, k)
    costs = (X * X).sum(axis=1)[:, None] + (Y * Y).sum(axis=1) - 2 * X @ Y.T
    if instance.node_labels is not None:
        costs += differ(instance.node_labels[0][:, None], instance.node_labels[1])
    return float(costs[:k, :k][linear_sum_assignment(costs[:k, :k])].sum() + costs.diagonal()[k:].sum())


def _sorted_rows(M: Matrix, free: int) -> Matrix:
    """The diagonal and the seeded columns keep their places."""
    rest = M.copy()
    np.fill_diagonal(rest, 0)
    return np.hstack([M.diagonal()[:, None], np.sort(rest[:, :free]), rest[:, free:]])


def _spectral_gaps(A: Matrix, B: Matrix) -> Matrix:
    """Hoffman and Wielandt for symmetric matrices, and Mirsky for others."""
    if len(A) > _MAX_SPECTRUM:
        return np.zeros(0)
    if np.array_equal(A, A.T) and np.array_equal(B, B.T):
        return np.linalg.eigvalsh(A) - np.linalg.eigvalsh(B)
    return np.linalg.svd(A, compute_uv=False) - np.linalg.svd(B, compute_uv=False)
