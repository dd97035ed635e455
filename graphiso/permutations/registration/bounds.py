"""Lower bounds that hold for every pairing of two sets of one size, in exact arithmetic."""

from __future__ import annotations

import math

import numpy as np

from graphiso import procrustes as pp
from graphiso._base import Matrix, Vector
from graphiso.permutations.registration.clouds import lengths
from graphiso.permutations.registration.sets import Sets


def centred(points: Matrix) -> tuple[Matrix, float]:
    """The points about their mean, and a bound on the Frobenius distance to the user's, centred exactly."""
    return points - points.mean(axis=0), pp.error_share(len(points) + 4) * pp.length_above(points)


def invariant_bound(sets: Sets) -> float:
    """No turn and no order of the rows changes a centred set's singular values, or its sorted radii.

    Neither list moves farther than the points do (Mirsky, and the triangle inequality).
    """
    own, other = _invariants(sets.A.points), _invariants(sets.C.points)
    return max(_apart(*first, *second, sets.scale) for first, second in zip(own, other, strict=True))


def _invariants(points: Matrix) -> list[tuple[Vector, float]]:
    """Each with a bound on the length of its error."""
    points, error = centred(points)
    U, values, Vt = np.linalg.svd(points, full_matrices=False)
    return [
        (values, error + pp.decomposition_error(points, U, values, Vt.T)),
        (np.sort(lengths(points)), error + pp.error_share(points.shape[1] + 2) * pp.length_above(points)),
    ]


def _apart(own: Vector, own_error: float, other: Vector, other_error: float, has_scale: bool) -> float:
    """At most the distance from the true `other` to the true `own`, or to any multiple of it."""
    size = pp.length_above(other) + other_error
    share = pp.error_share(4 * len(own) + 8)
    if has_scale:
        length = float(np.linalg.norm(own)) * (1 - share)
        if length <= 2 * own_error or not math.isfinite(size / length):
            return 0.0
        own_error *= size / (length - own_error)  # the best multiple is no longer than `other`
        own = own * (own @ other / (own @ own))
    distance = float(np.linalg.norm(other - own))
    errors = (own_error + other_error) * (1 + share) + share * (size + pp.length_above(own))
    return max(0.0, float(pp.round_down(distance - errors)))
