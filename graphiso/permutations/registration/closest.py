"""Iterated closest points for many poses at once, and how well a pose lays one set on the other."""

from __future__ import annotations

import numpy as np

from graphiso._base import Matrix, Vector
from graphiso.permutations.registration.clouds import Indices, Poses, Scene, fit_poses, lengths

_REACH = 0.7  # of the spacing: a point farther than this from any partner is a plain miss
_ROUNDS = ((60, 3), (150, 4), (400, 6))  # points and steps; a third of the poses go on to the next round
_PATCH_SAMPLE = 60  # points
_PATCH_GROWTH = 2.5  # in points, from one step to the next
_SCALE_STEP = 1.1  # the most that one step changes a scale, so that no set collapses onto a point
_COMPARED = 10  # points
_SAME = 0.1  # of the spacing
_JUDGED = 1000  # points


def misfits(scene: Scene, poses: Poses, points: Matrix) -> Vector:
    """From 0, where each point lies on a partner of its own, to 1. Chance gives about 0.8."""
    return _misfits(scene, *scene.fixed.closest(poses.apply(points)))


def settle(scene: Scene, poses: Poses) -> Poses:
    """Improve the poses on ever more points, dropping the worse ones. The rest come best first."""
    poses = poses.take(slice(scene.batch))
    for count, steps in _ROUNDS:
        points = scene.sample(max(count, 4 * scene.moving.shape[1]))
        for _ in range(steps):
            poses, fits = _step(scene, poses, points)
        poses = _distinct(scene, poses.take(np.argsort(fits)), points[:_COMPARED], max(2, len(fits) // 3))
    fits = misfits(scene, poses, scene.moving[:: max(1, len(scene.moving) // _JUDGED)])
    return poses.take(np.argsort(fits))


def spread(scene: Scene, poses: Poses, outwards: Indices, known: int) -> Poses:
    """Carry poses that fit the first `known` points of `outwards` to the rest. Far off, they would miss at first."""
    while known < len(outwards):
        known = min(int(known * _PATCH_GROWTH), len(outwards))
        points = scene.moving[outwards[: known : max(1, known // _PATCH_SAMPLE)]]
        for _ in range(2):
            poses, fits = _step(scene, poses, points)
        poses = poses.take(np.argsort(fits)[: max(6, len(fits) // 2)])
    return poses


def _distinct(scene: Scene, poses: Poses, points: Matrix, count: int) -> Poses:
    """The first `count` poses that are no copy of an earlier one. The rivals of a symmetric shape then survive."""
    images = poses.apply(points)
    is_same = lengths(images[:, None] - images).mean(axis=2) < _SAME * scene.spacing
    return poses.take(np.flatnonzero(~np.tril(is_same, -1).any(axis=1))[:count])


def _step(scene: Scene, poses: Poses, points: Matrix) -> tuple[Poses, Vector]:
    """Fit each pose to the nearest points, with little weight on those much farther than is usual for it."""
    distances, partners = scene.fixed.closest(poses.apply(points))
    usual = np.quantile(distances, 0.4, axis=1, keepdims=True) + 1e-9 * scene.spacing
    weights = 1 / (1 + (distances / (2 * usual)) ** 2) ** 2
    targets = scene.fixed.points[partners]
    scales = poses.scales
    if scene.scale:
        free = fit_poses(points, targets, weights, scene.reflection, None).scales
        scales = np.clip(free, scales / _SCALE_STEP, scales * _SCALE_STEP)
    return fit_poses(points, targets, weights, scene.reflection, scales), _misfits(scene, distances, partners)


def _misfits(scene: Scene, distances: Matrix, partners: Indices) -> Vector:
    misses = np.minimum(distances / (_REACH * scene.spacing), 1) ** 2
    order = np.argsort(partners + misses / 2, axis=1)
    misses = np.take_along_axis(misses, order, 1)
    is_taken = np.diff(np.take_along_axis(partners, order, 1), axis=1, prepend=-1) == 0  # by a nearer point
    return np.asarray(np.where(is_taken, 1, misses).mean(axis=1))
