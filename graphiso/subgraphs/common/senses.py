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
Dispute: TypeAlias = tuple[Senses, Senses]
"""The two opposite senses of one set of three edges."""


def as_rows(senses: Senses) -> Indices:
    return np.array(sorted((*triple, sense) for triple, sense in senses.items()), np.int32)


def find_disputes(edges: Indices, senses: Sequence[Senses], lead: int) -> list[Dispute]:
    """Wherever two graphs give three shared edges opposite senses, in terms of the leading graph's edges."""
    if len(senses) < 3:
        return []
    seen: Senses = {}
    disputed: set[Triple] = set()
    for own_edges, own in zip(edges.tolist(), senses, strict=True):
        name = dict(zip(own_edges, edges[lead].tolist(), strict=True))
        for (a, b, c), sense in own.items():
            if {a, b, c} <= name.keys():
                triple = name[a], name[b], name[c]
                if seen.setdefault(triple, sense) != sense and triple[0] < triple[1] < triple[2]:
                    disputed.add(triple)
    cases = [{(a, b, c): seen[a, b, c] for a, b, c in permutations(triple)} for triple in sorted(disputed)]
    return [(case, {order: not sense for order, sense in case.items()}) for case in cases]
