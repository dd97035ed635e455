"""Branch and bound over the pairings of small sets.

Each point of the smaller set gets its partner in turn. The best fit of the pairs so far leaves no more than that of
all pairs, so a partial pairing that is already worse than the best one known is dropped.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from graphiso import procrustes as pp
from graphiso._base import Matrix, Monitor, Vector
from graphiso.permutations.registration.clouds import Indices, lengths
from graphiso.permutations.registration.sets import Sets

MAX_POINTS = 30
"""In the smaller set. With more, the noise of all pairs together hides a wrong one."""

FEW = 8
"""Two sets of so many points are always searched to the end."""

_FEW_NODES = 120_000
_NODES = 30_000  # otherwise: about a third of a second
_BLOCK_ENTRIES = 100_000  # coordinates between two looks at the clock
_DROWNED = 1e-4  # of the size of C: the square of a smaller value is blurred by the rounding of the sums
_SHARPENED = 24  # pairings that then get a bound of their own
_FULL_PRICE = 10  # dimensions, above which a node counts as several


class Outcome(NamedTuple):
    bound: float
    """No pairing of all points of the smaller set has a smaller value."""
    permutation: Indices | None
    """The best one, if the search came to its end."""


def branch(sets: Sets, value: float, monitor: Monitor) -> Outcome:
    """Search among the pairings that may be as good as `value`."""
    A, C = sets.A.points, sets.C.points
    is_swapped = len(A) < len(C)
    few, many = (A, C) if is_swapped else (C, A)
    order = _spread_out(few)
    budget = (_FEW_NODES if len(few) <= FEW else _NODES) / max(1, A.shape[1] / _FULL_PRICE) ** 3
    maps, squares = np.zeros((1, 0), np.intp), np.zeros(1)
    for depth in range(1, len(few) + 1):
        budget -= len(maps) * (len(many) - depth + 1)
        if budget < 0:
            return Outcome(min(value, pp.root_below(float(squares.min()))), None)
        is_free = np.ones((len(maps), len(many)), bool)
        np.put_along_axis(is_free, maps, False, axis=1)
        rows, partners = np.nonzero(is_free)
        maps = np.c_[maps[rows], partners]
        blocks = []
        for block in np.array_split(maps, math.ceil(maps.size * A.shape[1] / _BLOCK_ENTRIES)):
            monitor.poll(f"{depth} of {len(few)} points")
            own = np.broadcast_to(order[:depth], block.shape)
            blocks.append(_squares_below(sets, *((own, block) if is_swapped else (block, own))))
        squares = np.concatenate(blocks)
        is_kept = squares <= max(value**2, squares.min())
        dropped = squares[~is_kept].min(initial=math.inf)
        value = min(value, pp.root_below(float(dropped)))
        maps, squares = maps[is_kept], squares[is_kept]

    def permutation_of(partners: Indices) -> Indices:
        permutation = np.full(len(C), -1)
        permutation[partners if is_swapped else order] = order if is_swapped else partners
        return permutation

    bound = pp.root_below(float(squares.min()))
    best = permutation_of(maps[squares.argmin()])
    if value < _DROWNED * pp.length_above(C) and len(maps) <= _SHARPENED:
        permutations = list(map(permutation_of, maps))
        bound = max(bound, min(_engine_bound(sets, permutation, monitor) for permutation in permutations))
        best = min(permutations, key=lambda permutation: sets.fit(permutation, "").value)
    return Outcome(min(value, bound), best)


def _engine_bound(sets: Sets, permutation: Indices, monitor: Monitor) -> float:
    """For one pairing. The engine works from the residual, so it does not lose a tiny value among large squares."""
    monitor.poll()
    rows = np.flatnonzero(permutation >= 0)
    map = pp.standard(sets.A.given[permutation[rows]], sets.C.given[rows])
    turn = pp.Orthogonal() if sets.reflection else pp.Rotation()
    solution = pp.Problem(map, "fro", turn, translation=True, scale=sets.scale).solve(progress=monitor.relay)
    return max(0.0, float(pp.round_down(solution.lower_bound / sets.C.unit)))


def _spread_out(points: Matrix) -> Indices:
    """Each next point is the farthest from those before it, so that a few pairs fix the pose."""
    room = lengths(points - points.mean(axis=0))
    order = []
    for _ in points:
        order.append(int(room.argmax()))
        room = np.minimum(room, lengths(points - points[order[-1]]))
        room[order[-1]] = -1
    return np.array(order, np.intp)


def _squares_below(sets: Sets, rows_of_a: Indices, rows_of_c: Indices) -> Vector:
    """For each partial pairing, at most the least sum of squares of its pairs under a pose that all pairs can have."""
    A, C = sets.A.points, sets.C.points
    sources, targets = A[rows_of_a], C[rows_of_c]
    is_whole = len(A) == len(C)  # then the best pose lays one mean on the other
    sources = sources - (A.mean(axis=0) if is_whole else sources.mean(axis=1, keepdims=True))
    targets = targets - (C.mean(axis=0) if is_whole else targets.mean(axis=1, keepdims=True))
    # Centring moves the points by a share of the whole set's size, and each sum errs by a share of its square.
    share = pp.error_share(4 * (max(len(A), len(C)) + 4) + 2 * rows_of_a.shape[1] * A.shape[1] ** 2)
    size_a, size_c = pp.length_above(A), pp.length_above(C)
    before = (sources**2).sum(axis=(1, 2)) - share * size_a**2
    after = (targets**2).sum(axis=(1, 2)) - share * size_c**2
    agreement = _agreement_above(sources.mT @ targets, sets.reflection) + share * size_a * size_c
    if not sets.scale:
        return np.maximum(before + after - 2 * agreement, 0)
    gained = np.divide(np.maximum(agreement, 0) ** 2, before, out=np.full(len(before), np.inf), where=before > 0)
    return np.maximum(after - gained, 0)


def _agreement_above(cross: Matrix, reflection: bool) -> Vector:
    """At least the greatest <X, M> for each M of a stack. The decomposition is checked by products."""
    d = cross.shape[-1]
    U, values, Vt = pp.turning_svd(cross, reflection)
    slip = pp.error_share(d + 4) * d  # in a product of two nearly orthogonal matrices
    left, right = (np.linalg.norm(Q.mT @ Q - np.eye(d), axis=(1, 2)) + slip for Q in (U, Vt))
    misfit = np.linalg.norm(cross - (U * values[:, None]) @ Vt, axis=(1, 2))
    error = misfit + (left + right + left * right + 2 * slip) * np.abs(values[:, 0])
    return np.asarray(values.sum(axis=1) + 2 * math.sqrt(d) * error)
