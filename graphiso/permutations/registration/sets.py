"""The user's two sets in units that suit the arithmetic, and the best fit for given partners."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphiso import procrustes as pp
from graphiso._base import Matrix, Vector
from graphiso.errors import InputError
from graphiso.permutations.registration.clouds import DUST, Indices, lengths

_TURNED = 32  # roundings for each dimension, of a point's distance from the others
_MOVED = 4  # and of their common distance from the origin
_WIDEST = 1e60  # times the bulk of a set: the fourth power of a coordinate must fit in a float


class Placed(NamedTuple):
    """The user's points are `given`: origin + unit * points, but for one rounding in each entry of `points`."""

    given: Matrix
    points: Matrix
    origin: Vector
    unit: float
    """A power of two."""

    @property
    def offset(self) -> float:
        """About how far the points are from the user's origin."""
        return float(np.abs(self.origin).max()) / self.unit

    @property
    def rounding(self) -> float:
        """How far from its true place floats may have left a typical point."""
        return DUST + self.error_of(np.ones((1, len(self.origin))))

    def error_of(self, points: Matrix) -> float:
        """What turning, moving and storing these of its points may have lost, in the Frobenius norm."""
        offset = math.sqrt(len(points)) * self.offset
        return pp.ROUNDOFF * len(self.origin) * (_TURNED * float(np.linalg.norm(points)) + _MOVED * offset)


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
        sizes = [_size(points, name) for points, name in zip(moved, "AC", strict=True)]
        if not scale or not all(sizes):
            sizes = [max(sizes)] * 2
        units = [math.ldexp(1.0, math.frexp(size)[1]) for size in sizes]
        first, second = (Placed((A, C)[side], moved[side] / units[side], origins[side], units[side]) for side in (0, 1))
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
        X = pp.nearest_turns(cross, self.reflection) if cross.any() else np.eye(len(cross))
        if self.reflection and np.linalg.det(X) < 0:  # a flat shape is not mirrored without need
            turn = pp.nearest_turns(cross, reflection=False)
            if lengths(sources @ (X - turn)).max() <= self.rounding:
                X = turn
        scale = max(0.0, float((cross * X).sum() / (sources**2).sum())) if self.scale and sources.any() else 1.0
        value = float(np.linalg.norm(targets - scale * sources @ X))
        return Fit(permutation, X, scale, target_centre - scale * source_centre @ X, value, method)

    def resolution(self, fit: Fit) -> float:
        """What rounding alone may have added to the value."""
        sources, targets = self.paired(fit.permutation)
        return fit.scale * self.A.error_of(sources) + self.C.error_of(targets)

    def excusable(self, fit: Fit) -> float:
        """As much of the `resolution` as may count against a gap: a far point's rounding excuses no other's miss."""
        sources, targets = self.paired(fit.permutation)
        misses = lengths(fit.scale * sources @ fit.X + fit.shift - targets)
        sizes = fit.scale * (lengths(sources) + self.A.offset) + lengths(targets) + self.C.offset
        return pp.excusable(self.resolution(fit), misses, sizes)

    def is_exact(self, fit: Fit) -> bool:
        return fit.value <= self.resolution(fit) and fit.value <= self.excusable(fit)  # the first is the quicker test


def _size(points: Matrix, name: str) -> float:
    """Of the bulk of the points."""
    extents = np.abs(points).max(axis=1)
    size = float(np.quantile(extents[extents > 0], 0.5, method="lower")) if extents.any() else 0.0
    if extents.max() / _WIDEST > size:
        raise InputError(f"row {extents.argmax() + 1} of {name} is too far from the others to compute with")
    return size
