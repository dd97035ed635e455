"""Whether a pose fits better than chance would, and how large the noise then is.

From the chance that one unrelated point comes so close to a fixed one follows how many poses would bring k points so
close. That chance is estimated in two ways. A point on the same curve, surface or body lands within t times its nearest
neighbour's own gap with a chance of about t^dimension. A point that is only in the same region does as well as those of
a blurred copy. This guides the search and decides whether outliers are looked for. No bound rests on it.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, gammaln

from graphiso._base import Vector
from graphiso.permutations.registration.clouds import Indices, Poses, Scene

_CONVINCING = 9.0  # chance does as well about once in 10,000 times
_FALSE_OUTLIERS = 1e-4  # the chance that Gaussian noise takes any point out of reach
_DOUBT = 3.0  # standard errors by which the estimate of the noise may be too low
_MODEL_ERROR = 0.03  # for each point: the chances are only estimates, and their errors add up
_RARE = 20  # probes: a smaller chance than theirs is extrapolated
_CAUTION = 2.0  # times the chance from a blurred copy, which is a little wider than the set
_CLOSE = 0.5  # of the spacing: the typical miss of a pose that needs no rival


class Evidence(NamedTuple):
    strength: float
    """Minus the logarithm of the number of poses that would fit as well by chance."""
    reach: float
    """The distance within which noise leaves a point's partner."""
    is_complete: bool
    """Every moving point lies on a fixed one, or far closer to one than another sample of the same shape would."""
    mean_square: float
    """Of the distances to the nearest points."""

    @property
    def is_convincing(self) -> bool:
        return self.strength > _CONVINCING


def evidence_for(scene: Scene, pose: Poses) -> Evidence:
    distances, partners = scene.fixed.closest(pose.apply(scene.places)[0])
    mean_square = float((distances**2).mean())
    by_distance = np.argsort(distances)
    first = by_distance[np.unique(partners[by_distance], return_index=True)[1]]  # a partner counts once
    misses = np.maximum(distances[first], scene.rounding)
    on_shape = scene.fixed.dimension * np.log(misses / (scene.regularity * scene.fixed.gaps[partners[first], 0]))
    fine, coarse = _strongest(scene, on_shape), _strongest(scene, _in_region(scene, misses))
    strength, close = fine if fine[0] >= coarse[0] else coarse
    is_exact = bool(distances.max() <= scene.rounding)
    if strength <= _CONVINCING:
        return Evidence(strength, math.inf, is_exact, mean_square)
    reach = reach_of(scene, misses[close])
    is_close = np.median(distances) <= _CLOSE * scene.regularity * scene.spacing
    is_complete = is_close and fine[0] > _CONVINCING and distances.max() <= reach
    return Evidence(strength, reach, is_exact or bool(is_complete), mean_square)


def _in_region(scene: Scene, misses: Vector) -> Vector:
    """The logarithm of each miss's chance."""
    probes = scene.chance_distances
    chances = _CAUTION * np.maximum(np.searchsorted(probes, misses, "right"), _RARE) / len(probes)
    return np.asarray(np.log(chances) + scene.fixed.dimension * np.log(np.minimum(misses / probes[_RARE], 1)))


def _strongest(scene: Scene, log_chances: Vector) -> tuple[float, Indices]:
    """The evidence of the k least likely points, for the best k, and those points."""
    n, d = scene.places.shape
    order = np.argsort(log_chances)
    k = np.arange(1, len(order) + 1)
    # The points' worth of coordinates that the pose cannot absorb. Up to d points have only their distances left.
    tested = (np.where(k > d, k * d - d * (d + 1) / 2, k * (k - 1) / 2) - scene.scale) / d
    choices = gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1) + (k - tested) * math.log(len(scene.fixed))
    shrinking = scene.fixed.dimension / 2 * np.log(k / np.maximum(tested, 1 / d))  # of the misses, by the fit itself
    strengths = -np.maximum(tested, 0) * (log_chances[order] + shrinking) - choices - _MODEL_ERROR * n
    strengths[(k <= d + 1) & (k < n)] = -np.inf
    return float(strengths.max()), order[: strengths.argmax() + 1]


def reach_of(scene: Scene, misses: Vector) -> float:
    """How far Gaussian noise can take a point, judged by the median of these pairs' distances."""
    n, d = scene.places.shape
    freedom = max(1.0, d * (len(misses) - (d + 1) / 2))
    variance = np.median(misses) ** 2 / chdtri(d, 0.5) * d * len(misses) / freedom
    reach = math.sqrt(variance * chdtri(d, _FALSE_OUTLIERS / n)) * (1 + _DOUBT / math.sqrt(freedom))
    return max(reach, scene.rounding)
