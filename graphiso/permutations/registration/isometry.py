"""Noise-free sets of one size: they are congruent just if their distances are isomorphic as weighted graphs."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import pdist

from graphiso import search
from graphiso._base import Matrix, Monitor
from graphiso.permutations.registration.sets import Fit, Sets

MAX_POINTS = 400
"""The graphs are complete, so their cost grows with the square of this."""

_METHOD = "isomorphism"
_BAND = 8  # times the rounding: distances with no wider gap between them count as equal


class Congruence(NamedTuple):
    fit: Fit | None
    """An exact one. None if only the mirror image fits, and it is not allowed."""
    pairings: int
    """How many fit exactly."""


def congruence(sets: Sets, monitor: Monitor) -> Congruence | None:
    """None if the distances show no exact fit."""
    graphs = _graphs(sets)
    image = None if graphs is None else search.compare(graphs[1], graphs[0], monitor).find_isomorphism()
    if graphs is None or image is None:
        return None
    group = search.group_of(graphs[0], monitor)
    order = math.prod(group.orbit_lengths)
    # The mirror symmetries are half of the group or none of it, so if there is one, a generator is one.
    first = image.astype(np.intp)
    fits = [sets.fit(first, _METHOD)]
    for generator in range(len(group.levels)):
        monitor.poll()
        moves = group.moves(generator)
        fits.append(sets.fit(np.array([moves.get(i, i) for i in first.tolist()], np.intp), _METHOD))
    exact = [fit for fit in fits if sets.is_exact(fit)]
    if exact:
        return Congruence(exact[0], order if len(exact) == len(fits) else order // 2)
    mirrored = Sets(sets.A, sets.C, reflection=True, scale=sets.scale)
    return Congruence(None, 0) if mirrored.is_exact(mirrored.fit(first, _METHOD)) else None


def _graphs(sets: Sets) -> list[search.Encoding] | None:
    """Complete graphs whose edges are labelled by the band of their length. None if the lengths differ."""
    own, other = pdist(sets.A.points), pdist(sets.C.points)
    if sets.scale and own.any():
        own *= np.linalg.norm(other) / np.linalg.norm(own)
    width = _BAND * sets.rounding * max(1.0, other.max(initial=0.0))
    if np.abs(np.sort(own) - np.sort(other)).max(initial=0.0) > width:
        return None
    n = len(sets.A.points)
    sources, targets = np.triu_indices(n, 1)
    bands = _bands(np.r_[own, other], width).reshape(2, -1)
    return [search.encode_labelled([0] * n, sources, targets, search.edge_code(labels, 0)) for labels in bands]


def _bands(values: Matrix, width: float) -> NDArray[np.int32]:
    order = np.argsort(values)
    bands = np.empty(len(values), np.int32)
    bands[order] = np.cumsum(np.diff(values[order], prepend=values[order[:1]]) > width)
    return bands
