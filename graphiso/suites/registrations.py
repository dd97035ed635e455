"""Pairs of point sets: the built-in ones, and how `register`'s answer on any such pair is judged."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from graphiso._base import Matrix, counted
from graphiso.errors import TimedOutError
from graphiso.suites.pair import Pair

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from graphiso.permutations import Registration

_ROUNDING = 1e-9  # far above what rounding does to an orthogonal matrix, or to the coordinates of the sets below
_NOISE = 0.01  # the most that noise moves a point, in sets whose points are at least 1 apart
_NO_FIT = 0.01  # the rmsd that the pairs without a fit cannot reach


def wrong_fit(pair: Pair, result: Registration) -> str | None:
    """How the result contradicts the pair, if it does. One that shows too little runs out of time."""
    if fault := _wrong_motion(pair, result):
        return fault
    # The distances are measured again, so that nothing rests on the value that the result states.
    A, C = result.shapes
    own, other = result.pairs.T
    misses = result.scale * A[own] @ result.X + result.translation - C[other]
    root = math.sqrt(len(own))
    rmsd = math.hypot(*misses.ravel()) / root
    found = f"{counted(len(own), 'pair')} at an rmsd of {rmsd:.3g}"
    if not pair.fits:
        if rmsd <= pair.rmsd:
            return f"expected no fit within {pair.rmsd:g}, found {found}"
        if result.lower_bound / root <= pair.rmsd:
            raise TimedOutError(f"no fit within {pair.rmsd:g} was found, but it was not proved that there is none")
        return None
    if rmsd > pair.rmsd:
        fault = f"expected a fit within {pair.rmsd:g}, found {found}"
    elif pair.permutation is None:
        fault = None if len(own) == min(len(A), len(C)) else f"expected no point to be left out, found {found}"
    elif result.permutation.tolist() != list(pair.permutation):
        fault = f"expected another permutation, found {found}"
    if fault and result.status == "timed-out":
        raise TimedOutError(f"the time ran out with {found}")
    return fault


def _wrong_motion(pair: Pair, result: Registration) -> str | None:
    X = result.X
    if not np.abs(X.T @ X - np.eye(len(X))).max() <= _ROUNDING:
        return "X is not orthogonal"
    if not pair.reflection and np.linalg.det(X) < 0:
        return "X is a reflection, which is not allowed"
    if not pair.scale and result.scale != 1:
        return "the points were scaled, which is not allowed"
    if len(set(result.pairs[:, 0].tolist())) < len(result.pairs):
        return "a point of A has two partners"
    return None


def registrations() -> Iterator[Pair]:
    yield from _fits()
    yield from _misfits()


def _fits() -> Iterator[Pair]:
    moved = "B is A, turned, moved and shuffled"
    for count, dimension in ((5, 2), (100, 3), (30, 5), (500, 3)):
        A = _scattered(count, dimension)
        yield _planted(f"moved-{count}-in-{dimension}d", A, A, moved)
    angles = np.arange(12) * (math.tau / 12)
    dodecagon = np.column_stack([np.cos(angles), np.sin(angles)])
    cube = np.array(list(product((0.0, 1.0), repeat=3)))
    for name, A in (("dodecagon", dodecagon), ("cube", cube)):
        yield replace(_planted(name, A, A, f"{moved}; several pairings are right"), permutation=None)

    A = _scattered(60, 3)
    yield replace(_planted("scaled", A, 2.5 * A, f"{moved}, and 2.5 times as large"), scale=True)
    yield replace(_planted("mirrored", A, A * [-1, 1, 1], f"{moved}, and mirrored"), reflection=True)
    yield _planted("part", A, A[:25], "B is 25 of A's points, turned, moved and shuffled")
    noisy = A + np.random.default_rng(0).uniform(-1, 1, A.shape) * _NOISE / math.sqrt(3)
    reason = f"{moved}; noise moved each point by at most {_NOISE}, and no two are nearer than 1"
    yield replace(_planted("noisy", A, noisy, reason), rmsd=_NOISE)
    strays = 3 * _scattered(6, 3) + 20
    reason = "B is 50 of A's 60 points and 6 that lie far from all, turned, moved and shuffled"
    yield _planted("outliers", A, np.vstack([A[:50], strays]), reason, strays=len(strays))


def _misfits() -> Iterator[Pair]:
    """Within the rmsd, no point of these small sets moves by over 0.025, so no distance changes by over 0.05."""

    def misfit(name: str, A: ArrayLike, B: ArrayLike, reason: str) -> Pair:
        pair = _planted(name, np.array(A, float), np.array(B, float), reason)
        return replace(pair, fits=False, rmsd=_NO_FIT, permutation=None)

    triangle = np.array([[0, 0], [4, 0], [0, 3]])
    reason = "the sides 3, 4 and 5 fix the pairs, and follow each other clockwise in only one"
    yield misfit("mirrored-triangle", triangle, triangle * [-1, 1], reason)
    yield misfit("doubled-triangle", triangle, 2 * triangle, "only B has a side longer than 5")
    corner = np.array([[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3]])
    reason = "the six lengths differ, which fixes the pairs, and only one is right-handed"
    yield misfit("mirrored-tetrahedron", corner, corner * [-1, 1, 1], reason)
    A, B = ([[mark, 0] for mark in ruler] for ruler in ((0, 1, 4, 10, 12, 17), (0, 1, 8, 11, 13, 17)))
    yield misfit("rulers", A, B, "they have the same 15 distances, but only in A do those of 1 and 3 share a point")


def _scattered(count: int, dimension: int) -> Matrix:
    """Random points, at least 1 apart: each lies within its own cell of a lattice, and keeps 0.5 from the walls."""
    rng = np.random.default_rng(count)
    side = math.ceil((2 * count) ** (1 / dimension))
    cells = np.unravel_index(rng.choice(side**dimension, count, replace=False), (side,) * dimension)
    return 2 * np.column_stack(cells) + rng.random((count, dimension))


def _planted(name: str, A: Matrix, image: Matrix, reason: str, strays: int = 0) -> Pair:
    """Row i of `image` belongs to row i of A, but for the last `strays`. B is the image in another pose and order."""
    rng = np.random.default_rng(1)
    count, dimension = image.shape
    turn = np.linalg.qr(rng.normal(size=(dimension, dimension))).Q
    turn[0] *= np.sign(np.linalg.det(turn))
    order = rng.permutation(count)
    B = image[order] @ turn + rng.uniform(-10, 10, dimension)
    permutation = tuple(row if row < count - strays else -1 for row in order.tolist())
    return Pair(name, A, B, len(A) == len(B), reason, fits=True, rmsd=_ROUNDING, permutation=permutation)
