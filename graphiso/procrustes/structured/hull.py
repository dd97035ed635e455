"""The least value over the convex hull of the orthogonal or the oblique matrices, by ADMM, in any norm.

Each residual and X itself get a copy. A step projects each copy on its own set, and ties them together by least
squares in the singular bases of A and B, so badly conditioned data slows it little. It costs a few products and
singular value decompositions of the problem's own matrices.
"""

from __future__ import annotations

import math

import numpy as np

from graphiso._base import Matrix, Vector
from graphiso.procrustes.model import Description, Fit, Norm, ObliqueRegion, Products, RotationRegion, signed_svd

_OVERSHOOT = 1.6  # of each step, as is usual for ADMM
_MAX_CHANGE = 10.0  # of a penalty at one time, as a factor


class HullSubproblem:
    """`duals` are multipliers for the terms. They prove a bound at any step, by `ManifoldBound.linear`."""

    def __init__(self, problem: Description, start: Fit) -> None:
        self.objective = objective = problem.objective
        self._manifold = problem.manifold
        self.X = start.X
        self._free = start.X  # the copy that the least squares move
        self._residuals = [term.weight * R for term, R in zip(objective.terms, objective.residuals(start), strict=True)]
        self._multipliers = [np.zeros_like(R) for R in self._residuals]
        self._tie = np.zeros_like(start.X)  # the multiplier of X = its free copy
        self._left, self._curvatures, self._right = _curvature(problem)
        self._penalty = 1 / (objective.value(start) or problem.value_unit)
        self._tie_penalty = self._penalty * (float(self._curvatures.mean()) or 1.0) / 10
        self._before = self._state()

    @property
    def duals(self) -> list[Matrix]:
        return [term.weight * Y for term, Y in zip(self.objective.terms, self._multipliers, strict=True)]

    @property
    def value(self) -> float:
        """At a point of the hull, so no bound from here can pass it."""
        objective = self.objective
        if not objective.has_translation:
            return objective.value(Fit(self.X))
        first = objective.terms[0]
        return objective.value(
            Fit(self.X, 1.0, objective.offset(first.map(self.X) - self._residuals[0] / first.weight))
        )

    def step(self) -> None:
        terms = self.objective.terms
        wanted = [R - Y / self._penalty for R, Y in zip(self._residuals, self._multipliers, strict=True)]
        slope = self._tie_penalty * (self._free - self.X) + self._tie
        for term, miss in zip(terms, self._misses(wanted), strict=True):
            slope -= self._penalty * term.weight * term.map.adjoint(miss)
        scales = self._penalty * self._curvatures + self._tie_penalty
        self._free = self._free - self._left @ (self._left.T @ slope @ self._right / scales) @ self._right.T

        for k, miss in enumerate(self._misses(wanted)):
            reached = _OVERSHOOT * (wanted[k] + miss) + (1 - _OVERSHOOT) * self._residuals[k]
            pushed = self._multipliers[k] + self._penalty * reached
            self._multipliers[k] = _into_dual_ball(pushed, terms[k].norm)
            self._residuals[k] = (pushed - self._multipliers[k]) / self._penalty
        pushed = _OVERSHOOT * self._free + (1 - _OVERSHOOT) * self.X + self._tie / self._tie_penalty
        self.X = self._into_hull(pushed)
        self._tie = self._tie_penalty * (pushed - self.X)

    def rebalance(self) -> None:
        """Move each penalty towards the ratio of how far its multipliers and its copies have lately moved."""
        state = self._state()
        moves = [float(np.linalg.norm(now - before)) for now, before in zip(state, self._before, strict=True)]
        self._before = state
        self._penalty = balanced(self._penalty, moves[0], moves[1])
        self._tie_penalty = balanced(self._tie_penalty, moves[2], moves[3])

    def _into_hull(self, X: Matrix) -> Matrix:
        if isinstance(self._manifold, ObliqueRegion):
            return X / np.maximum(np.linalg.norm(X, axis=0), 1)
        return into_rotations_hull(X) if isinstance(self._manifold, RotationRegion) else into_unit_ball(X)

    def _state(self) -> list[Vector]:
        groups = self._multipliers, self._residuals, [self._tie], [self.X]
        return [np.concatenate([M.ravel() for M in group]) for group in groups]

    def _misses(self, wanted: list[Matrix]) -> list[Matrix]:
        """How far the free copy's residuals are from the wanted ones, after the best translation."""
        misses = [term.weight * term.map(self._free) - R for term, R in zip(self.objective.terms, wanted, strict=True)]
        return [self.objective.centred(misses[0]), *misses[1:]]


def balanced(penalty: float, dual_move: float, primal_move: float) -> float:
    if not (dual_move and primal_move):
        return penalty
    return penalty * min(max(math.sqrt(dual_move / primal_move / penalty), 1 / _MAX_CHANGE), _MAX_CHANGE)


def into_unit_ball(X: Matrix) -> Matrix:
    """The nearest matrix with no singular value above 1."""
    U, values, Vt = np.linalg.svd(X, full_matrices=False)
    return (U * np.minimum(values, 1)) @ Vt


def into_rotations_hull(X: Matrix) -> Matrix:
    """Its signed singular values lie in [-1, 1], and with the least one negated they add up to at most n - 2."""
    U, values, Vt = signed_svd(X)
    signs = np.r_[np.ones(len(X) - 1), -1]
    # The sum falls piecewise linearly with the amount that is taken off each value.
    amounts = np.unique(np.maximum(np.r_[0, signs * values - 1, signs * values + 1], 0))[::-1]
    sums = np.clip(signs * values - amounts[:, None], -1, 1).sum(axis=1)
    amount = np.interp(len(X) - 2, sums, amounts) if sums[-1] > len(X) - 2 else 0.0
    return (U * np.clip(values - amount * signs, -1, 1)) @ Vt


def _curvature(problem: Description) -> tuple[Matrix, Matrix, Matrix]:
    """Bases U and V, and weights with which the squares of U'X V add up to at least those of all images of X.

    They are exact for one term C - A X B.
    """
    objective = problem.objective
    first = objective.terms[0]
    m, n = problem.shape
    if not isinstance(first.map, Products) or len(first.map.pairs) > 1:
        return np.eye(m), np.full((m, n), objective.gain**2), np.eye(n)
    A, B = first.map.pairs[0]
    if A is not None and objective.has_translation and first.map.mask is None:
        A = A - A.mean(axis=0)
    left, U = np.linalg.eigh(np.eye(m) if A is None else A.T @ A)
    right, V = np.linalg.eigh(np.eye(n) if B is None else B @ B.T)
    others = sum((term.weight * term.map.gain()) ** 2 for term in objective.terms[1:])
    return U, np.abs(np.outer(left, right)) * (first.weight * np.abs(objective.mask).max()) ** 2 + others, V


def _into_dual_ball(Y: Matrix, norm: Norm) -> Matrix:
    """The nearest matrix whose inner product with any R is at most the norm of R."""
    if norm is Norm.FROBENIUS:
        return Y / max(1.0, float(np.linalg.norm(Y)))
    if norm is Norm.ROWS:
        return Y / np.maximum(np.linalg.norm(Y, axis=1, keepdims=True), 1)
    if norm is Norm.ENTRIES:
        return np.clip(Y, -1, 1)
    if norm is Norm.LINF:
        return _into_dual_ball(Y.T, Norm.L1).T
    if norm is Norm.L1:
        caps = _caps(np.abs(Y))
        return np.clip(Y, -caps, caps)
    U, values, Vt = np.linalg.svd(Y, full_matrices=False)
    return (U * _caps(values[None])) @ Vt


def _caps(sizes: Matrix) -> Vector:
    """A cap for each column, with a sum of at most 1, such that each column loses the same amount to its cap.

    The sum is convex and piecewise linear in that amount, so Newton's method ends after a few steps.
    """
    totals = np.cumsum(-np.sort(-sizes, axis=0), axis=0)
    counts = np.arange(1, len(sizes) + 1)[:, None]
    amount = 0.0
    while True:
        levels = (totals - amount) / counts
        caps = np.maximum(levels.max(axis=0), 0)
        if not caps.sum() > 1 + 1e-9:
            return caps
        raised = amount + (caps.sum() - 1) / (1 / (1 + levels.argmax(axis=0)[caps > 0])).sum()
        if not raised > amount:
            return caps
        amount = raised
