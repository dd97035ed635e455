"""Senses of three edges, by which a caller asks that a common part keep its shape in space."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations
from typing import TypeAlias

import numpy as np

from graphiso.graph import Indices

Triple: TypeAlias = tuple[int, int, int]
Senses: TypeAlias = dict[Triple, bool]
"""A sense for three edges in this order. Each set of three is listed in all its six orders, or not at all."""


def as_rows(senses: Senses) -> Indices:
    return np.array(sorted((*triple, sense) for triple, sense in senses.items()), np.int32)


def cases_of_dispute(edges: Indices, senses: Sequence[Senses], lead: int) -> list[Senses]:
    """If two graphs give three shared edges opposite senses: both, in terms of the leading graph's edges."""
    if len(senses) < 3:
        return []
    seen: list[Senses] = []
    for own_edges, own in zip(edges.tolist(), senses, strict=True):
        name = dict(zip(own_edges, edges[lead].tolist(), strict=True))
        shared = {(name[a], name[b], name[c]): sense for (a, b, c), sense in own.items() if {a, b, c} <= name.keys()}
        for other in seen:
            for triple in shared.keys() & other.keys():
                if shared[triple] != other[triple]:
                    orders = [(a, b, c) for a, b, c in permutations(triple)]
                    return [{order: case[order] for order in orders} for case in (other, shared)]
        if shared:
            seen.append(shared)
    return []
