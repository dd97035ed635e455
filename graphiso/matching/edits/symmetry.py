"""Symmetries of a small graph, for the exact search to skip. `kinds[v, w]` is the kind of the arc from v to w, or 0."""

from __future__ import annotations

import numpy as np

from graphiso.graph import Indices
from graphiso.matching.edits.script import Keys
from graphiso.search import edge_code, encode_labelled, group_of

_MAX_GENERATORS = 64  # the search looks at each after every branch


def twins_of(kinds: Indices, colours: Keys) -> Indices:
    """For each vertex, the first one that it can be swapped with while nothing else moves."""
    twins = np.arange(len(kinds), dtype=np.int32)
    for colour in np.flatnonzero(np.bincount(colours) > 1):
        left = np.flatnonzero(colours == colour)
        while len(left) > 1:
            v = left[0]
            differs = kinds[left] != kinds[v]
            differs[:, v] = differs[np.arange(len(left)), left] = False
            alike = ~differs.any(axis=1) & (kinds[left, v] == kinds[v, left])
            twins[left[alike]] = v
            left = left[~alike]
    return twins


def generators_of(kinds: Indices, colours: Keys, twins: Indices) -> Indices:
    """Automorphisms, one a row, that do more than swap twins."""
    tails, heads = np.nonzero(kinds)
    group = group_of(encode_labelled(colours.tolist(), tails, heads, edge_code(kinds[tails, heads], True)))
    generators = np.tile(np.arange(len(kinds), dtype=np.int32), (len(group.levels), 1))
    for number, generator in enumerate(generators):
        moves = group.moves(number)
        generator[list(moves)] = list(moves.values())
    return generators[(twins[generators] != twins).any(axis=1)][:_MAX_GENERATORS]
