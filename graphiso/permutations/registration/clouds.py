"""The two point sets as the search for a pose sees them, and poses in batches."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from graphiso._base import Matrix, Monitor, Vector
from graphiso.procrustes import nearest_turns

Indices: TypeAlias = NDArray[np.intp]

DUST = 1e-14
"""A distance that is lost in the arithmetic, between sets that are about 1 wide."""

_TREE_DIMENSIONS = 7  # above this, one matrix product finds nearest points sooner than a k-d tree
_BATCH_WORK = 10_000_000  # products in the decompositions of one batch
_STRAYS = 300
_STRAYING = 1.5  # spacings
_PROBES = 2000
_BLUR = 0.2  # of the distance between two points of a set
_FEW = 8  # neighbours that are found sooner one by one than by a partition
_BLOCK_ENTRIES = 200_000  # distances at a time: they stay in the cache
_BLOCK_QUERIES = 20_000  # the same, for the tree


class Poses(NamedTuple):
    """Pose h takes a row x to scales[h] * x @ turns[h] + shifts[h]."""

    turns: Matrix
    shifts: Matrix
    scales: Vector

    def apply(self, points: Matrix) -> Matrix:
        return self.scales[:, None, None] * (points @ self.turns) + self.shifts[:, None]

    def take(self, which: Any) -> Poses:
        return Poses(self.turns[which], self.shifts[which], self.scales[which])


def fit_poses(sources: Matrix, targets: Matrix, weights: Matrix, reflection: bool, scales: Vector | None) -> Poses:
    """The weighted least-squares pose for each layer of `targets`.

    Without `scales`, each is the ratio of the two spreads. Unlike the least-squares scale, that does not shrink a
    set whose partners are still wrong.
    """
    shares = (weights / weights.sum(axis=1, keepdims=True))[:, :, None]
    source_centres = (shares * sources).sum(axis=1, keepdims=True)
    target_centres = (shares * targets).sum(axis=1, keepdims=True)
    sources = sources - source_centres
    targets = targets - target_centres
    turns = nearest_turns((shares * sources).mT @ targets, reflection)
    if scales is None:
        before = (shares * sources**2).sum(axis=(1, 2))
        after = (shares * targets**2).sum(axis=(1, 2))
        scales = np.sqrt(np.divide(after, before, out=np.ones_like(after), where=(before > 0) & (after > 0)))
    return Poses(turns, (target_centres - scales[:, None, None] * source_centres @ turns)[:, 0], scales)


def lengths(vectors: Matrix) -> Any:
    return np.sqrt(np.einsum("...i,...i->...", vectors, vectors))


class Cloud:
    """Points that can be asked for the nearest among them."""

    def __init__(self, points: Matrix, monitor: Monitor) -> None:
        self.points = points
        self.monitor = monitor
        self._tree = KDTree(points) if points.shape[1] <= _TREE_DIMENSIONS else None
        self._lifted = np.r_[-points.T, [(points**2).sum(axis=1) / 2]]

    def __len__(self) -> int:
        return len(self.points)

    def nearest(self, queries: Matrix, count: int = 1) -> tuple[Matrix, Indices]:
        """The distances and indices of the `count` nearest points, nearest first, along a new last axis."""
        count = min(count, len(self))
        flat = queries.reshape(-1, queries.shape[-1])
        step = max(1, _BLOCK_ENTRIES // len(self) if self._tree is None else _BLOCK_QUERIES // count)
        indices = np.empty((len(flat), count), np.intp)
        for start in range(0, len(flat), step):
            self.monitor.poll()
            indices[start : start + step] = self._nearest(flat[start : start + step], count)
        indices = indices.reshape(*queries.shape[:-1], count)
        return lengths(self.points[indices] - queries[..., None, :]), indices

    def closest(self, queries: Matrix) -> tuple[Matrix, Indices]:
        """The distance and index of each query's nearest point."""
        distances, indices = self.nearest(queries)
        return distances[..., 0], indices[..., 0]

    def _nearest(self, queries: Matrix, count: int) -> Any:
        if self._tree is not None:
            return self._tree.query(queries, count)[1].reshape(-1, count)
        farness = np.c_[queries, np.ones(len(queries))] @ self._lifted  # half the squared distance, but for a constant
        if count == 1:
            return farness.argmin(axis=1)[:, None]
        if count <= _FEW:
            near = np.empty((len(queries), count), np.intp)
            for column in near.T:
                column[:] = farness.argmin(axis=1)
                farness[np.arange(len(queries)), column] = np.inf
            return near
        near = np.argpartition(farness, count - 1, axis=1)[:, :count]
        return np.take_along_axis(near, np.take_along_axis(farness, near, 1).argsort(axis=1), 1)

    @cached_property
    def gaps(self) -> Matrix:
        """From each point to the two nearest other places. Copies of a point are one place."""
        places, place_of = np.unique(self.points, axis=0, return_inverse=True)
        if len(places) == 1:
            return np.ones((len(self), 2))
        distances = Cloud(places, self.monitor).nearest(places, 3)[0]
        return np.maximum(distances[:, [1, -1]], DUST)[place_of.ravel()]

    @cached_property
    def spacing(self) -> float:
        """The typical distance from a point to its nearest other one."""
        return float(np.median(self.gaps[:, 0]))

    @cached_property
    def dimension(self) -> float:
        """That of the curve, surface or body that the points sample, from how much farther the second neighbour is."""
        growth = float(np.log(self.gaps[:, 1] / self.gaps[:, 0]).mean())
        return max(1.0, 1 / max(growth, 1 / self.points.shape[1]))


@dataclass(frozen=True)
class Scene:
    """A pose is sought that lays `moving` on `fixed`, which has at least as many points. Both are about 1 wide."""

    moving: Matrix
    fixed: Cloud
    reflection: bool
    scale: bool
    rounding: float
    """A distance that the rounding of the user's coordinates can explain."""
    rng: np.random.Generator

    @property
    def spacing(self) -> float:
        """Tolerances are shares of it."""
        return self.fixed.spacing

    @property
    def batch(self) -> int:
        """How many poses can be fitted between two looks at the clock."""
        return max(2, _BATCH_WORK // self.moving.shape[1] ** 3)

    @cached_property
    def places(self) -> Matrix:
        """The moving points without their copies."""
        return np.unique(self.moving, axis=0)

    @cached_property
    def regularity(self) -> float:
        """How near a stray point comes to a fixed one, as a share of the spacing: 1 at random, about 1/2 in a grid."""
        own = self.fixed.points[self.rng.integers(len(self.fixed), size=_STRAYS)]
        steps = self.rng.normal(size=own.shape)
        strays = own + steps * (_STRAYING * self.spacing / lengths(steps))[:, None]
        return min(1.0, float(np.median(self.fixed.closest(strays)[0])) / self.spacing + DUST)

    @cached_property
    def chance_distances(self) -> Vector:
        """Sorted: how near to a fixed point those come that are drawn from a blurred copy of the fixed set."""
        own, first, second = self.fixed.points[self.rng.integers(len(self.fixed), size=(3, _PROBES))]
        return np.sort(np.maximum(self.fixed.closest(own + _BLUR * (first - second))[0], DUST))

    def sample(self, count: int) -> Matrix:
        if count >= len(self.moving):
            return self.moving
        return self.moving[self.rng.choice(len(self.moving), count, replace=False)]
