"""The least values of the closed forms, proved. A distance moves no more than the data does, and LAPACK's
decompositions are exact for data nearby.
"""

from __future__ import annotations

import math

import numpy as np

from graphiso._base import Matrix, Vector
from graphiso.procrustes import model
from graphiso.procrustes.model import Dyadic, Fit, Objective, Range, error_share, length_above

_ACCURACY = 1e-12  # of a basis in floating point: a worse one is worked out exactly
_REFINEMENTS = 3


def distance_below(C: Matrix, region: model.Region) -> float:
    """At most the distance from C to the nonnegative, symmetric or semidefinite matrices, or the projections."""
    if isinstance(region, model.NonnegativeRegion):
        return _length_below(np.minimum(C, 0))
    if isinstance(region, model.SymmetricRegion):
        return _length_below((C - C.T) / 2)
    values, error = _spectrum((C + C.T) / 2)
    if isinstance(region, model.ProjectionRegion):
        nearest = region.project(np.diag(values)).diagonal().round()
        return _length_below(np.r_[(C - C.T).ravel() / 2, values - nearest]) - error
    return _length_below(np.r_[(C - C.T).ravel() / 2, np.minimum(values, 0)]) - error


def spectra_apart(C: Matrix, A: Matrix) -> float:
    """At most ||C X - X A|| for orthogonal X, where both are symmetric or nearly so (Hoffman and Wielandt)."""
    (left, left_error), (right, right_error) = _spectrum(C), _spectrum(A)
    return _length_below(left - right) - (left_error + right_error) * (1 + error_share(1))


class ReducedRank:
    """min ||C - A X B|| where X has at most this rank, in bases of what A and B can reach."""

    def __init__(self, objective: Objective, left: Range, right: Range, rank: int) -> None:
        self.objective = objective
        self.left = left
        self.right = right
        self.rank = rank
        self.shape = objective.terms[0].map.shape
        self.is_free = rank >= min(len(left.columns), len(right.columns))

    @classmethod
    def of(cls, objective: Objective, A: Matrix, B: Matrix, rank: int) -> ReducedRank | None:
        left, right = exact_range(A, is_centred=objective.has_translation), exact_range(B.T, is_centred=False)
        return None if left is None or right is None else cls(objective, left, right, rank)

    def solution(self) -> Matrix:
        """Without a bound on the rank, solving again for the exact residual mends what rounding has cost."""
        X = np.zeros(self.shape)
        for _ in range(_REFINEMENTS if self.is_free else 1):
            R, _ = self.objective.enclosed_residual(self.objective.least_squares(X)._replace(scale=1.0))
            core = self.left.Q.T @ R @ self.right.Q
            if self.objective.has_translation:  # the left basis is that of a multiple of the centred A
                core *= len(R)
            if not self.is_free:
                core = model.RankRegion(self.rank).project(core)
            X[np.ix_(self.left.columns, self.right.columns)] += self.right.combination(self.left.combination(core).T).T
        return X

    def bound(self, fit: Fit) -> float:
        """Without a bound on the rank, the residual at any `fit` may stand for C, and its errors are smaller."""
        C, slip = self.objective.enclosed_residual(fit if self.is_free else Fit(np.zeros(self.shape)))
        left, right = self.left.Q, self.right.Q
        core = left.T @ C @ right
        tail, error = np.zeros(0), 0.0
        if not self.is_free:
            U, singular, Vt = np.linalg.svd(core, full_matrices=False)
            tail, error = singular[self.rank :], model.decomposition_error(core, U, singular, Vt.T)
        # How far the bases are from orthonormal ones of the true ranges. Each enters the two parts a few times.
        tilt = sum(basis.error + model.orthogonality_defect(basis.Q) for basis in (self.left, self.right))
        rounding = error_share(sum(C.shape) + sum(core.shape)) * (1 + core.size)
        error += slip + 16 * (tilt + rounding) * length_above(C)
        return _length_below(np.r_[(C - left @ core @ right.T).ravel(), tail]) - error


def exact_range(A: Matrix, *, is_centred: bool) -> Range | None:
    if not is_centred:
        return model.range_of(A, np.zeros(A.shape), lambda: Dyadic.of(A), _ACCURACY)
    whole = Dyadic.of(A)
    centred = Dyadic(len(A) * whole.whole - whole.whole.sum(axis=0), whole.exponent)  # a multiple has the same range
    near = centred.rounded()
    return model.range_of(near, error_share(1) * np.abs(near), lambda: centred, _ACCURACY, lambda: len(A) - 1)


def _spectrum(S: Matrix) -> tuple[Vector, float]:
    """The rising eigenvalues of a symmetric matrix, and its distance from S, allowing one rounding in S."""
    values, vectors = np.linalg.eigh(S)
    return values, model.decomposition_error(S, vectors, values, vectors) + error_share(1) * length_above(S)


def _length_below(entries: Matrix) -> float:
    length = length_above(entries)
    return length * (1 - 2 * error_share(entries.size + 8)) if math.isfinite(length) else 0.0
