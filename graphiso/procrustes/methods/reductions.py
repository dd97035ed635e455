"""Changes of a problem that keep its optimum, but for a rounding of the data that is charged to the bound."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from graphiso._base import Matrix
from graphiso.procrustes import model
from graphiso.procrustes.model import Description, Fit, OrthogonalRegion, Products, Term, length_above

_WORTH_CENTRING = 0.25  # of the data's size: with more left, centring gains less than a digit
_SPACE = 3  # dimensions


@dataclass(frozen=True)
class Reduction:
    problem: Description
    restored: Callable[[Fit], Fit]  # a candidate of `problem`, as one of the original
    slip: float = 0.0  # how far a value may be off for each unit of ||scale * X||, besides the usual rounding

    def proved(self, bound: float) -> float:
        """From a bound on the reduced problem to one on the original."""
        if not 0 < bound < math.inf:
            return bound
        radius = self.problem.confinement(2 * bound).radius
        if math.isinf(radius):
            return 0.0
        error = self.problem.rounding_within(radius) + self.slip * radius
        return bound * (1 - model.error_share(2)) - error


def centre(problem: Description) -> Reduction | None:
    """A free translation absorbs any offset of the rows of A and of C, so take their means out."""
    objective = problem.objective
    term = objective.terms[0]
    map = term.map
    if not objective.has_translation or not isinstance(map, Products) or len(map.pairs) > 1:
        return None
    A, B = map.pairs[0]
    target_mean = objective.offset(map.target)
    weights = np.abs(objective.mask).max(axis=1, keepdims=True)
    weights /= weights.max() or 1.0
    mean = np.zeros(problem.shape[0]) if A is None else (weights**2 * A).sum(axis=0) / ((weights**2).sum() or 1.0)
    centred = Products(map.shape, map.C - target_mean, [(None if A is None else A - mean, B)], map.mask)
    shrinks = A is not None and length_above(weights * (A - mean)) < _WORTH_CENTRING * length_above(weights * A)
    if not (shrinks or length_above(centred.target) < _WORTH_CENTRING * length_above(map.target)):
        return None

    def restored(fit: Fit) -> Fit:
        moved = fit.scale * mean @ fit.X
        return fit._replace(translation=fit.translation + (target_mean - (moved if B is None else moved @ B)))

    terms = [Term(centred, term.norm, term.weight), *objective.terms[1:]]
    return Reduction(replace(problem, objective=replace(objective, terms=terms)), restored)


def pad(problem: Description) -> Reduction | None:
    """Orthonormal rows in the plane or in space are the first rows of a rotation, and rotations can be searched."""
    objective = problem.objective
    m, n = problem.shape
    term = objective.terms[0]
    map = term.map
    if len(objective.terms) > 1 or not isinstance(map, Products) or type(problem.manifold) is not OrthogonalRegion:
        return None
    A, B = map.pairs[0]
    if len(map.pairs) > 1 or A is None or not m < n <= _SPACE or not (term.norm.is_robust or objective.has_scale):
        return None
    square = Products((n, n), map.C, [(np.pad(A, [(0, 0), (0, n - m)]), B)], map.mask)
    padded = replace(objective, terms=[Term(square, term.norm, term.weight)])
    return Reduction(Description((n, n), padded, (model.RotationRegion(),)), lambda fit: fit._replace(X=fit.X[:m]))


def narrow(problem: Description) -> Reduction | None:
    """In C - A X B with orthogonal X, only X's action on the range of B matters."""
    objective = problem.objective
    m, n = problem.shape
    map = objective.terms[0].map
    if len(objective.terms) > 1 or not isinstance(map, Products) or not isinstance(problem.manifold, OrthogonalRegion):
        return None
    if isinstance(problem.manifold, model.UnitaryRegion):
        return None
    A, B = map.pairs[0]
    if len(map.pairs) > 1 or B is None or not m >= n > B.shape[1]:
        return None
    q = B.shape[1]
    basis, triangle = np.linalg.qr(B, mode="complete")
    smaller = Products((m, q), map.C, [(A, triangle[:q])], map.mask)

    def restored(fit: Fit) -> Fit:
        completion: Matrix = np.linalg.qr(fit.X, mode="complete").Q[:, q:n]
        X = np.hstack([fit.X, completion]) @ basis.T
        if m == n and np.linalg.slogdet(X).sign < 0:  # the completion is free, so X may as well be a rotation
            X -= 2 * np.outer(completion[:, -1], basis[:, -1])
        return fit._replace(X=X)

    # B is within this of an exactly orthogonal matrix times the triangle.
    misfit = length_above(B - basis @ triangle) + length_above(model.product_error(basis, triangle))
    misfit += model.orthogonality_defect(basis) * length_above(triangle)
    left = Products((m, q), map.C, [(A, None)], map.mask).gain()
    narrowed = replace(objective, terms=[Term(smaller, objective.terms[0].norm)])
    slip = 2 * left * misfit * model.norm_ratio(map.target.shape, objective.terms[0].norm)
    return Reduction(Description(smaller.shape, narrowed, (OrthogonalRegion(),)), restored, slip)
