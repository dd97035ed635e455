"""Whether a pose fits better than chance would, and how large the noise then is.

A point thrown among others lands within t times its nearest neighbour's own gap with a chance of about t^dimension.
From that follows how many poses would bring k points so close by chance alone. This guides the search and decides
whether outliers are looked for. No bound rests on it.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, gammaln

from graphiso._base import Vector
from graphiso.permutations.registration.clouds import Poses, Scene

_CONVINCING = 14.0  # chance does as well about once in a million times
_FALSE_OUTLIERS = 1e-4  # the chance that Gaussian noise takes any point out of reach
_DOUBT = 3.0  # standard errors by which the estimate of the noise may be too low
_CLOSE = 0.5  # of the spacing: the typical miss of a pose that needs no rival


class Evidence(NamedTuple):
    strength: float
    """Minus the logarithm of the number of poses that would fit as well by chance."""
    reach: float
    """The distance within which noise leaves a point's partner."""
    is_complete: bool
    """The evidence is convincing, and every moving point has a fixed one close by."""
    mean_square: float
    """Of the distances to the nearest points."""

    @property
    def is_convincing(self) -> bool:
        return self.strength > _CONVINCING


def evidence_for(scene: Scene, pose: Poses) -> Evidence:
    n, d = scene.moving.shape
    distances, partners = (found[:, 0] for found in scene.fixed.nearest(pose.apply(scene.moving)[0]))
    mean_square = float((distances**2).mean())
    by_distance = np.argsort(distances)
    first = by_distance[np.unique(partners[by_distance], return_index=True)[1]]  # a partner counts once
    ratios = np.maximum(distances[first], scene.rounding) / scene.fixed.gaps[partners[first], 0]
    order = np.argsort(ratios)
    free = (d + 1 + scene.scale) / 2  # so many points' coordinates are used up by the pose
    k = np.arange(1, len(first) + 1)
    choices = gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1) + free * math.log(len(scene.fixed))
    strengths = np.where(k > d + 1, -(k - free) * scene.fixed.dimension * np.log(ratios[order]) - choices, -np.inf)
    close = int(strengths.argmax()) + 1
    strength = float(strengths[close - 1])
    if strength <= _CONVINCING:
        return Evidence(strength, math.inf, False, mean_square)
    reach = reach_of(scene, distances[first[order[:close]]])
    is_complete = distances.max() <= reach and np.median(distances) <= _CLOSE * scene.spacing
    return Evidence(strength, reach, bool(is_complete), mean_square)


def reach_of(scene: Scene, misses: Vector) -> float:
    """How far Gaussian noise can take a point, judged by the median of these pairs' distances."""
    n, d = scene.moving.shape
    freedom = max(1.0, d * (len(misses) - (d + 1) / 2))
    variance = np.median(misses) ** 2 / chdtri(d, 0.5) * d * len(misses) / freedom
    reach = math.sqrt(variance * chdtri(d, _FALSE_OUTLIERS / n)) * (1 + _DOUBT / math.sqrt(freedom))
    return max(reach, scene.rounding)
