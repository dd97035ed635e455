"""From a pose to partners: assignments and least-squares fits in turn."""

from __future__ import annotations

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

from graphiso._base import Matrix, Monitor
from graphiso.permutations.registration.clouds import Cloud, Indices, Poses, Scene, fit_poses, lengths
from graphiso.permutations.registration.evidence import reach_of

_NEIGHBOURS = 6  # of each point, which link it to a group that is assigned as one
_SMALL = 90_000  # entries of a cost matrix that is solved at once
_DENSE = 9_000_000  # entries of the largest one: 72 MB, and a few seconds at worst
_STEPS = 30
_LARGE_STEPS = 2  # greedy ones before the only exact assignment, where that takes seconds
_NEARBY = 0.5  # of the spacing
_TAIL = 6  # times the reach of Gaussian noise: how far noise with a long tail may take a point
_COINCIDENCE = 0.25  # the chance that an outlier finds a free point as near, in the geometric mean


class Pairing(NamedTuple):
    partners: Indices
    """For each moving point its fixed one, or -1."""
    pose: Poses
    reach: float
    """No pair is longer."""
    squares: float
    """The sum of the pairs' squared lengths."""


def pair_up(scene: Scene, pose: Poses, reach: float) -> Pairing:
    """Go down to a local minimum of the sum of squares, in which a point without a partner costs reach squared."""
    partners = np.full(len(scene.moving), -1)
    is_slow = math.isinf(reach) and len(scene.moving) * len(scene.fixed) > _DENSE / 9
    for _ in range(_LARGE_STEPS if is_slow else 0):
        pose = fitted(scene, _greedy(pose.apply(scene.moving)[0], scene.fixed, reach))
    for _ in range(1 if is_slow else _STEPS):
        before, partners = partners, assign(pose.apply(scene.moving)[0], scene.fixed, reach)
        if (before == partners).all() or partners.max() < 0:
            break
        pose = fitted(scene, partners)
    return Pairing(partners, pose, reach, float((_misses(scene, partners, pose) ** 2).sum()))


def pair_inliers(scene: Scene, pose: Poses, reach: float) -> Pairing:
    """As `pair_up`, with a reach that follows the noise of the pairs."""
    pairing = pair_up(scene, pose, reach)
    if pairing.partners.min() >= 0 or pairing.partners.max() < 0:
        return pairing
    pairing = pair_up(scene, pairing.pose, reach_of(scene, _misses(scene, pairing.partners, pairing.pose)))
    # If most of those left over have a free point nearby, they are no outliers: the noise has a long tail.
    while left_over := int((pairing.partners < 0).sum()):
        reach = max(_NEARBY * scene.spacing, 1.5 * pairing.reach)
        if 2 * (assign(pairing.pose.apply(scene.moving)[0], scene.fixed, reach) < 0).sum() >= left_over:
            break
        pairing = pair_up(scene, pairing.pose, reach)
    return _with_stragglers(scene, pairing)


def _with_stragglers(scene: Scene, pairing: Pairing) -> Pairing:
    """Pair all points, if the last few lie nearer to free ones than outliers would.

    With f of the n fixed points free, an outlier has one of them among its r nearest with a chance of about f r / n.
    """
    waiting = np.flatnonzero(pairing.partners < 0)
    free = np.setdiff1d(np.arange(len(scene.fixed)), pairing.partners)
    share = len(free) / len(scene.fixed)
    if not len(waiting) or share > _COINCIDENCE or len(waiting) * len(scene.fixed) > _DENSE:
        return pairing
    points = pairing.pose.apply(scene.moving[waiting])[0]
    chosen = _dense(points, scene.fixed.points[free], _TAIL * pairing.reach, scene.fixed.monitor)
    if chosen.min() < 0:
        return pairing
    distances = cdist(points, scene.fixed.points)
    misses = distances[np.arange(len(waiting)), free[chosen]]
    ranks = (distances <= misses[:, None]).sum(axis=1)
    if np.log(share * ranks).mean() > math.log(_COINCIDENCE):
        return pairing
    return pair_up(scene, pairing.pose, _TAIL * pairing.reach)


def assign(points: Matrix, fixed: Cloud, reach: float) -> Indices:
    """The partners with the least sum of squared distances, where having none costs reach squared.

    Beyond a few thousand points that all compete for partners, it is a good assignment and not the best.
    """
    size = len(points) * len(fixed)
    if size <= _SMALL or (math.isinf(reach) and size <= _DENSE):
        return _dense(points, fixed.points, reach, fixed.monitor)
    if math.isinf(reach):
        return _greedy(points, fixed, reach)
    distances, near = fixed.nearest(points, _NEIGHBOURS)
    rows, ranks = np.nonzero(distances <= reach)
    n = len(points)
    links = coo_array((np.ones(len(rows)), (rows, n + near[rows, ranks])), shape=(n + len(fixed),) * 2)
    groups = connected_components(links, directed=False)[1]
    partners = np.where(distances[:, 0] <= reach, near[:, 0], -1)
    wanted = np.bincount(partners[partners >= 0], minlength=len(fixed))
    members = np.argsort(groups, kind="stable")
    starts = np.r_[0, np.cumsum(np.bincount(groups))]
    for group in np.unique(groups[n:][wanted > 1]):  # elsewhere each point can have its nearest
        inside = members[starts[group] : starts[group + 1]]
        own, others = inside[inside < n], inside[inside >= n] - n
        if len(own) * len(others) <= _DENSE:
            chosen = _dense(points[own], fixed.points[others], reach, fixed.monitor)
        else:
            chosen = _greedy(points[own], Cloud(fixed.points[others], fixed.monitor), reach)
        partners[own] = np.where(chosen >= 0, others[chosen], -1)
    return partners


def hasty_partners(points: Matrix, fixed: Cloud) -> Indices:
    """Each point's nearest, where no nearer point wants that too. The others get what is left, in order."""
    partners = _uncontested(points, fixed, math.inf)
    free = np.setdiff1d(np.arange(len(fixed)), partners)
    partners[partners < 0] = free[: (partners < 0).sum()]
    return partners


def _dense(points: Matrix, others: Matrix, reach: float, monitor: Monitor) -> Indices:
    monitor.poll()
    costs = cdist(points, others, "sqeuclidean")
    np.minimum(costs, reach * reach, out=costs)
    solve = partial(linear_sum_assignment, costs)
    rows, columns = solve() if costs.size <= _SMALL else monitor.wait_for(solve)
    partners = np.full(len(points), -1)
    partners[rows] = np.where(lengths(points[rows] - others[columns]) <= reach, columns, -1)
    return partners


def _greedy(points: Matrix, fixed: Cloud, reach: float) -> Indices:
    """Give out the nearest points round by round, until the rest is small enough to solve."""
    partners = np.full(len(points), -1)
    waiting, free = np.arange(len(points)), np.arange(len(fixed))
    while len(waiting) and len(free):
        is_last = len(waiting) * len(free) <= _DENSE / 9
        if is_last:
            chosen = _dense(points[waiting], fixed.points[free], reach, fixed.monitor)
        else:
            chosen = _uncontested(points[waiting], Cloud(fixed.points[free], fixed.monitor), reach)
        partners[waiting] = np.where(chosen >= 0, free[chosen], -1)
        if is_last or chosen.max() < 0:
            break
        waiting, free = waiting[chosen < 0], np.delete(free, chosen[chosen >= 0])
    return partners


def _uncontested(points: Matrix, fixed: Cloud, reach: float) -> Indices:
    distances, near = fixed.closest(points)
    order = np.argsort(distances)
    winners = order[np.unique(near[order], return_index=True)[1]]
    partners = np.full(len(points), -1)
    partners[winners] = np.where(distances[winners] <= reach, near[winners], -1)
    return partners


def fitted(scene: Scene, partners: Indices) -> Poses:
    """The best pose for these partners."""
    rows = np.flatnonzero(partners >= 0)
    targets = scene.fixed.points[partners[rows]][None]
    scales = None if scene.scale else np.ones(1)
    return fit_poses(scene.moving[rows], targets, np.ones((1, len(rows))), scene.reflection, scales)


def _misses(scene: Scene, partners: Indices, pose: Poses) -> Matrix:
    rows = np.flatnonzero(partners >= 0)
    return np.asarray(lengths(pose.apply(scene.moving[rows])[0] - scene.fixed.points[partners[rows]]))
