"""The user's two sets in units that suit the arithmetic, and the best fit for given partners."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphiso import procrustes as pp
from graphiso._base import Matrix, Vector
from graphiso.permutations.registration.clouds import DUST, Indices, lengths, nearest_turns

_STORED = 16 * pp.ROUNDOFF  # of a coordinate: what turning, moving and storing it may have lost


class Placed(NamedTuple):
    """The user's points are origin + unit * points, but for one rounding in each entry of `points`."""

    points: Matrix
    origin: Vector
    unit: float
    """A power of two."""

    @property
    def rounding(self) -> float:
        """How far from its true place floats may have left a typical point."""
        farthest = float(np.abs(self.origin).max()) / self.unit + 1
        return DUST + _STORED * farthest * self.points.shape[1]


class Fit(NamedTuple):
    """In the units of `Sets`: C[j] is near scale * A[permutation[j]] @ X + shift."""

    permutation: Indices
    X: Matrix
    scale: float
    shift: Vector
    value: float
    method: str


@dataclass(frozen=True)
class Sets:
    A: Placed
    C: Placed
    reflection: bool
    scale: bool

    @classmethod
    def of(cls, A: Matrix, C: Matrix, reflection: bool, scale: bool) -> Sets:
        origins = [np.median(points, axis=0) for points in (A, C)]
        moved = A - origins[0], C - origins[1]
        sizes = [_size(points) for points in moved]
        if not scale or not all(sizes):
            sizes = [max(sizes)] * 2
        units = [math.ldexp(1.0, math.frexp(size)[1]) for size in sizes]
        first, second = (Placed(moved[side] / units[side], origins[side], units[side]) for side in (0, 1))
        return cls(first, second, reflection, scale)

    @property
    def rounding(self) -> float:
        return self.A.rounding + self.C.rounding

    def paired(self, permutation: Indices) -> tuple[Matrix, Matrix]:
        rows = np.flatnonzero(permutation >= 0)
        return self.A.points[permutation[rows]], self.C.points[rows]

    def fit(self, permutation: Indices, method: str) -> Fit:
        sources, targets = self.paired(permutation)
        source_centre, target_centre = sources.mean(axis=0), targets.mean(axis=0)
        sources, targets = sources - source_centre, targets - target_centre
        cross = sources.T @ targets
        X = nearest_turns(cross, self.reflection) if cross.any() else np.eye(len(cross))
        if self.reflection and np.linalg.det(X) < 0:  # a flat shape is not mirrored without need
            turn = nearest_turns(cross, reflection=False)
            if lengths(sources @ (X - turn)).max() <= self.rounding:
                X = turn
        scale = max(0.0, float((cross * X).sum() / (sources**2).sum())) if self.scale and sources.any() else 1.0
        value = float(np.linalg.norm(targets - scale * sources @ X))
        return Fit(permutation, X, scale, target_centre - scale * source_centre @ X, value, method)

    def resolution(self, fit: Fit) -> float:
        """What rounding alone may have added to the value."""
        sources, targets = self.paired(fit.permutation)
        far_points = _STORED * sources.shape[1] * (fit.scale * np.linalg.norm(sources) + np.linalg.norm(targets))
        return float(math.sqrt(len(sources)) * (fit.scale * self.A.rounding + self.C.rounding) + far_points)

    def is_exact(self, fit: Fit) -> bool:
        return fit.value <= self.resolution(fit)


def _size(points: Matrix) -> float:
    """Of the bulk of the points. No coordinate is so much larger that its fourth power overflows."""
    extents = np.abs(points).max(axis=1)
    return max(float(np.median(extents[extents > 0])), 1e-50 * float(extents.max())) if extents.any() else 0.0
