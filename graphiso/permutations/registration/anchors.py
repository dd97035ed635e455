"""Poses from a few points whose distances are found again in the other set.

A beam search gives partners to the anchors one by one, and keeps the partial maps whose distances agree best. It
needs no axes, so it serves for symmetric shapes, for parts of a shape and among outliers.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from graphiso._base import Matrix, Vector
from graphiso.permutations.registration.clouds import Indices, Poses, Scene, fit_poses, lengths
from graphiso.permutations.registration.moments import Body

_NOISE = 0.14  # of the spacing: the error expected in a distance
_UNCHECKED = 3.0  # the price of a distance to an anchor without a partner; one that agrees costs about 1
_NO_PARTNER = 4.0  # and that of the anchor itself
_SPARE_ANCHORS = 8  # beyond the number of dimensions
_MOST_ANCHORS = 20
_CANDIDATES = 60  # for each outer anchor
_KEPT = 64  # poses

Candidates = Callable[[int, Indices], tuple[Indices, Vector]]
"""For an anchor's number and the partial maps so far: its possible partners in each, and their own prices."""


def outer_poses(scene: Scene, bodies: tuple[Body, Body], scale: float, width: int, variety: float) -> Poses:
    """The anchors are far from the centre, where few points have their radius. `variety` mixes in nearer ones."""
    radii = scale * lengths(scene.moving - bodies[0].centre)
    other_radii = lengths(scene.fixed.points - bodies[1].centre)
    ranks = np.argsort(np.argsort(-radii * (radii <= other_radii.max() + scene.spacing)))
    chosen = np.argsort((ranks + 3) * np.exp(variety * scene.rng.normal(size=len(ranks))))[: _anchor_count(scene)]
    # Centres differ by chance once the sets are not the same points.
    doubt = _NOISE * scene.spacing + variety * bodies[1].radius / np.sqrt(scene.moving.size)

    def candidates(anchor: int, maps: Indices) -> tuple[Indices, Vector]:
        prices = ((other_radii - radii[chosen[anchor]]) / doubt) ** 2
        near = np.argsort(prices)[:_CANDIDATES]
        return near[None], prices[near]

    return _beam(scene, scene.moving[chosen], scale, candidates, width)


def patch_poses(scene: Scene, neighbours: Indices, scale: float, width: int) -> tuple[Poses, Indices]:
    """The anchors are one point and its neighbours, and no centre is used. Also returns all points from there out."""
    outwards = np.argsort(lengths(scene.moving - scene.sample(1)[0]))

    def candidates(anchor: int, maps: Indices) -> tuple[Indices, Vector]:
        return np.arange(len(neighbours))[None] if anchor == 0 else neighbours[maps[:, 0]], np.zeros(1)

    anchors = scene.moving[outwards[: _anchor_count(scene)]]
    anchors[1:] = anchors[:0:-1].copy()  # long distances first: they fix the turn, and tell more
    return _beam(scene, anchors, scale, candidates, width), outwards


def scattered_poses(scene: Scene, scale: float, width: int) -> Poses:
    """Any fixed point may be any anchor's partner. This finds a few points that lie far apart among many."""
    anchors = scene.sample(scene.moving.shape[1] + _SPARE_ANCHORS // 2)
    anchors = anchors[np.argsort(-lengths(anchors - anchors.mean(axis=0)))]  # few pairs share a long distance
    everything = np.arange(len(scene.fixed))[None]
    return _beam(scene, anchors[:_MOST_ANCHORS], scale, lambda anchor, maps: (everything, np.zeros(1)), width)


def neighbour_lists(scene: Scene) -> Indices:
    """Enough neighbours of each fixed point to hold the partners of a patch."""
    surplus = min(len(scene.fixed) / len(scene.moving), 4)
    return scene.fixed.nearest(scene.fixed.points, int(2 * surplus * _anchor_count(scene)))[1]


def _anchor_count(scene: Scene) -> int:
    count, d = scene.moving.shape
    return min(count, d + _SPARE_ANCHORS, _MOST_ANCHORS)


def _beam(scene: Scene, anchors: Matrix, scale: float, candidates: Candidates, width: int) -> Poses:
    points = scene.fixed.points
    maps = np.zeros((1, 0), np.intp)  # -1 is no partner; the first anchor always has one
    costs = np.zeros(1)
    for anchor in range(len(anchors)):
        scene.fixed.monitor.poll()
        options, prices = candidates(anchor, maps)
        wanted = scale * lengths(anchors[:anchor] - anchors[anchor])
        totals = costs[:, None] + prices + _disagreement(points, maps, options, wanted, _NOISE * scene.spacing)
        options = np.broadcast_to(options, totals.shape)
        if anchor:
            totals = np.c_[totals, costs + _NO_PARTNER + _UNCHECKED * anchor]
            options = np.c_[options, np.full(len(maps), -1)]
        best = np.flatnonzero(np.isfinite(totals))
        if anchor and len(best) > width:
            best = best[np.argpartition(totals.ravel()[best], width)[:width]]
        rows, columns = np.divmod(best, totals.shape[1])
        maps = np.c_[maps[rows], options[rows, columns]]
        costs = totals[rows, columns]
    maps = maps[np.argsort(costs)[: min(8 * _KEPT, scene.batch)]]
    scales = np.full(len(maps), scale)
    poses = fit_poses(anchors, points[maps], (maps >= 0).astype(float), scene.reflection, scales)
    # Distances cannot tell a mirror image, but the fit can.
    misses = np.minimum(lengths(poses.apply(anchors) - points[maps]) / scene.spacing, 1)
    return poses.take(np.argsort(np.where(maps >= 0, misses**2, 1).sum(axis=1))[:_KEPT])


def _disagreement(points: Matrix, maps: Indices, options: Indices, wanted: Vector, noise: float) -> Matrix:
    """For each partial map and option, how badly its distances to the earlier partners miss those `wanted`."""
    origins = points[maps[:, :1]] if maps.size else np.zeros((1, 1, 1))  # nearby, so that few digits cancel
    earlier = points[maps] - origins
    offered = points[options] - origins
    misses = earlier @ (-2 * offered.mT)
    misses += (lengths(earlier) ** 2)[:, :, None]
    misses += (lengths(offered) ** 2)[:, None]
    np.sqrt(np.abs(misses, out=misses), out=misses)
    misses -= wanted[:, None]
    misses *= misses
    is_paired = maps >= 0
    total = (is_paired[:, None] / noise**2 @ misses)[:, 0] + _UNCHECKED * (~is_paired).sum(axis=1)[:, None]
    total[(maps[:, :, None] == options[:, None]).any(axis=1)] = np.inf
    return np.asarray(total)
