"""The commonest objective: C - A X, where the rows of A and C are paired points and each pair may have a weight."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from graphiso._base import Matrix, Vector
from graphiso.procrustes.model.maps import Products
from graphiso.procrustes.model.norms import frobenius
from graphiso.procrustes.model.objective import Objective
from graphiso.procrustes.model.rigour import error_share


class Enclosed(NamedTuple):
    points: Matrix
    mean: Vector | None  # that was taken out
    size: float  # their Frobenius norm, as floats give it
    error: float  # at least their distance from what exact arithmetic would give


class Paired(NamedTuple):
    A: Matrix
    C: Matrix
    weights: Vector | None  # by which the rows of the residual are multiplied
    is_centred: bool  # whether a free translation takes out the weighted means

    @classmethod
    def of(cls, objective: Objective) -> Paired | None:
        """From the first term, if it has this form."""
        map = objective.terms[0].map
        if not isinstance(map, Products) or len(map.pairs) > 1:
            return None
        A, B = map.pairs[0]
        if A is None or B is not None:
            return None
        if map.mask is None:
            return cls(A, map.C, None, objective.has_translation)
        weights = map.mask[:, 0]
        if map.mask.strides[1] and not (map.mask == weights[:, None]).all():
            return None
        return cls(A, map.C, weights, objective.has_translation)

    def enclosed(self, points: Matrix) -> Enclosed:
        """A or C, centred and weighted. The error is in proportion to what is left, so an offset adds none."""
        weights = self.weights
        if not self.is_centred:
            if weights is None:
                return Enclosed(points, None, frobenius(points), 0.0)
            points = points * weights[:, None]
            size = frobenius(points)
            return Enclosed(points, None, size, error_share(2) * size)
        unit = np.full(len(points), len(points) ** -0.5) if weights is None else weights / (frobenius(weights) or 1.0)
        shares = unit * unit
        mean = step = shares.dot(points)
        error = 0.0
        for is_last in (False, True):  # a second pass removes what rounding left of a large mean
            points = points - step
            weighted = points if weights is None else points * weights[:, None]
            size = frobenius(weighted)
            error += error_share(4 * len(points) + 16) * size
            left = frobenius(unit.dot(weighted))
            if is_last or left <= error:
                break
            step = shares.dot(points)
            mean = mean + step
        return Enclosed(weighted, mean, size, error + 2 * left)
