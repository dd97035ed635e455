"""Poses that make the second and third moments of two sets agree.

Even a sample of a ball has moments that are not quite round, and a noisy copy has nearly the same ones. The principal
axes give a turn up to their signs, and the third moments choose the signs. Where eigenvalues lie close, noise mixes
the axes, so each such turn then climbs the agreement of both moments.
"""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np

from graphiso._base import Matrix, Vector
from graphiso.permutations.registration.clouds import Poses, Scene, lengths
from graphiso.procrustes import nearest_turns

_AXES = 10  # at most this many leading axes are used: 1,024 choices of signs
_SIGN_CHOICES = 32  # of those, the best that climb
_CLIMBING_STEPS = 40
_KEPT = 16  # poses of each kind, as the axes gave them and after the climb
_SAME_TURN = 0.02  # mean squared distance between two turns' rows
_CENTRING_STEPS = 8
_TINY = 1e-300


class Body(NamedTuple):
    """Where a set lies, and how much each of its points counts."""

    centre: Vector
    weights: Vector
    radius: float


def whole_body(points: Matrix) -> Body:
    centre = points.mean(axis=0)
    return Body(centre, np.ones(len(points)), float(np.sqrt((lengths(points - centre) ** 2).mean())))


def core_body(points: Matrix, radius: float | None = None) -> Body:
    """Points beyond about twice the median radius fade out, so that far outliers do not count."""
    centre = np.median(points, axis=0)
    for _ in range(_CENTRING_STEPS):
        radii = lengths(points - centre)
        typical = radius or float(np.median(radii)) or 1.0
        weights = 1 / (1 + np.minimum(radii / (1.5 * typical), 1e9) ** 8)
        centre = weights @ points / weights.sum()
    return Body(centre, weights, typical)


class Moments(NamedTuple):
    """In the frame of the principal axes, without the parts that every turn leaves alike."""

    axes: Matrix
    second: Vector
    third: Matrix


def moments_of(points: Matrix, body: Body) -> Moments:
    centred = (points - body.centre) / (body.radius or 1.0)
    shares = body.weights / body.weights.sum()
    values, vectors = np.linalg.eigh((centred.T * shares) @ centred)
    axes = vectors[:, ::-1][:, :_AXES]
    d = axes.shape[1]
    local = centred @ axes
    third = np.stack([(local.T * (shares * column)) @ local for column in local.T])
    # The trace is one vector, but would outweigh the rest. Half of it stays.
    trace = np.einsum("i,jk->ijk", np.einsum("ijj->i", third), np.eye(d)) / (2 * (d + 2))
    third = third - trace - trace.transpose(1, 0, 2) - trace.transpose(1, 2, 0)
    second = values[::-1][:d] - values[::-1][:d].mean()
    return Moments(axes, _unit(second) / 2, _unit(third))


def moment_poses(scene: Scene, bodies: tuple[Body, Body], scale: float, random_starts: int = 0) -> Poses:
    """The most promising poses that lay one body's centre on the other's."""
    own = moments_of(scene.moving, bodies[0])
    other = moments_of(scene.fixed.points, bodies[1])
    d = len(own.second)
    signs = _best_signs(own, other, scene.reflection)
    by_axes = signs[:, :, None] * np.eye(d)
    starts = nearest_turns(scene.rng.normal(size=(random_starts, d, d)), reflection=True)
    starts[:, 0] *= (np.sign(np.linalg.det(starts)) * scene.rng.choice(signs.prod(axis=1), random_starts))[:, None]
    climbed = _climb(scene, own, other, np.concatenate([by_axes, starts]))
    turns = own.axes @ np.concatenate([climbed, by_axes[:_KEPT]]) @ other.axes.T
    return Poses(turns, bodies[1].centre - scale * bodies[0].centre @ turns, np.full(len(turns), scale))


def _unit(array: Matrix) -> Matrix:
    return array / (np.linalg.norm(array) + _TINY)


def _best_signs(own: Moments, other: Moments, reflection: bool) -> Matrix:
    full, d = own.axes.shape
    signs = np.array(list(itertools.product((1.0, -1.0), repeat=d)))
    if not reflection and d == full:
        signs = signs[signs.prod(axis=1) * np.linalg.det(own.axes @ other.axes.T) > 0]
    partly = (signs @ (own.third * other.third).reshape(d, -1)).reshape(-1, d, d)
    agreement = np.einsum("hjk,hj,hk->h", partly, signs, signs)
    return signs[np.argsort(-agreement)[:_SIGN_CHOICES]]


def _climb(scene: Scene, own: Moments, other: Moments, turns: Matrix) -> Matrix:
    """Damped power steps on the agreement. Returns the best of the distinct summits."""
    count, d, _ = turns.shape
    damping = 3 / d * (2 / d + 0.2)  # the curvature beyond what a plain power step allows for
    is_proper = np.linalg.det(turns) > 0
    for _ in range(_CLIMBING_STEPS):
        scene.fixed.monitor.poll()
        turned = turns.mT[:, None] @ own.third @ turns[:, None]
        third = turned.reshape(count, d, -1) @ other.third.reshape(d, -1).T
        second = own.second[:, None] * turns * other.second
        agreement = ((second + third) * turns).sum(axis=(1, 2))
        slope = 2 * second + 3 * third + damping * turns
        slope[~is_proper, 0] *= -1  # each start keeps its handedness
        turns = nearest_turns(slope, reflection=False)
        turns[~is_proper, 0] *= -1
    kept: list[Matrix] = []
    for turn in turns[np.argsort(-agreement)]:
        if len(kept) < _KEPT and all(((turn - earlier) ** 2).sum() > _SAME_TURN * d for earlier in kept):
            kept.append(turn)
    return np.array(kept)
