"""Multipliers and the dual cones that they must lie in, with room for rounding."""

from __future__ import annotations

import itertools
import math

import numpy as np

from graphiso._base import Vector
from graphiso.procrustes.conic.cones import Cone, pack, unpack
from graphiso.procrustes.model import eigenvalue_below, error_share, length_above

_CURVED = 1e-12  # what `exp` and powers may lose, with the error in their arguments
_MAX_EXPONENT = 500  # of e, short of overflow
_PROBE = 1e-8  # relative: the margin that is tried in a cone of three dimensions


def into_dual(cone: Cone, y: Vector) -> Vector:
    """A point of the dual cone near y."""
    if cone.kind == "zero" or not y.any():
        return y
    if cone.kind == "nonnegative":
        return np.maximum(y, 0)
    if cone.kind == "second-order":
        return np.r_[max(y[0], length_above(y[1:])), y[1:]]
    if cone.kind == "semidefinite":
        # The product is semidefinite whatever the vectors are, but for rounding errors that its trace bounds.
        values, vectors = np.linalg.eigh(unpack(y))
        values = np.maximum(values, 0)
        return pack((vectors * values) @ vectors.T + error_share(cone.side + 8) * values.sum() * np.eye(cone.side))
    u, v, w = y
    if cone.kind == "exponential":
        if u >= 0 or v > -u * _MAX_EXPONENT:
            return np.array([u, v, max(w, -u * math.exp(-_MAX_EXPONENT))]) if u < 0 else np.maximum([0.0, v, w], 0)
        if v < u * _MAX_EXPONENT:
            return np.maximum([0.0, v, w], 0)
        return np.array([u, v, max(w, -u * math.exp(v / u - 1) * (1 + _CURVED))])
    u, v, share = max(u, 0.0), max(v, 0.0), cone.exponent
    limit = (u / share) ** share * (v / (1 - share)) ** (1 - share) * (1 - _CURVED)
    return np.array([u, v, min(max(w, -limit), limit)])


def inward(cone: Cone) -> Vector:
    """A direction into the interior of a curved cone's dual."""
    if cone.kind == "semidefinite":
        return pack(np.eye(cone.side))
    if cone.kind == "second-order":
        return np.eye(1, len(cone.b)).ravel()
    return np.array([-1.0, 1.0, 1.0] if cone.kind == "exponential" else [1.0, 1.0, 0.0])


def margin(cone: Cone, y: Vector) -> float:
    """For y in a curved cone's dual: at most y's / ||s||, over all s in the cone."""
    size = length_above(y)
    if cone.kind == "semidefinite":
        return max(0.0, eigenvalue_below(unpack(y), error_share(2) * size))
    if cone.kind == "second-order":
        return max(0.0, float(y[0] - length_above(y[1:])) / 2)
    corners = (y + _PROBE * size * np.array(signs) for signs in itertools.product((-1, 1), repeat=3))
    is_inside = all(np.array_equal(into_dual(cone, corner), corner) for corner in corners)
    return _PROBE * size / 2 if is_inside else 0.0
