"""Automorphisms that spare the searches repeated work. Finding them costs more than an easy search does."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from itertools import pairwise

import numpy as np

from graphiso._base import Monitor
from graphiso.graph import Indices
from graphiso.search import edge_code, encode_labelled, group_of
from graphiso.subgraphs.common._arcs import Arcs

_ITSELF = -1  # the head of a loop
_MOST_KINDS = 4  # at one node, to be tried as the edge between twins
_MOST_SYMMETRIES = 512
_MOST_ENTRIES = 1 << 21  # of all symmetries together
_MOST_ARCS = 200_000  # beyond which symmetry would not let the search finish anyway


def find_twins(graph: Arcs, fixed: Collection[int] = ()) -> Indices:
    """Tell the graph, for each node, the first that it can be swapped with while all others stay; and return that."""
    labels = graph.labels.tolist()
    twins = np.arange(len(labels), dtype=np.int32)
    tails, heads, kinds = graph.arcs()
    if len(tails) + len(labels) > _MOST_ARCS:
        return twins
    arcs = list(zip(np.where(tails == heads, _ITSELF, heads).tolist(), kinds.tolist(), strict=True))
    first_with: dict[Hashable, int] = {}
    for v, (start, stop) in enumerate(pairwise([0, *np.cumsum(graph.degrees).tolist()])):
        if v in fixed:
            continue
        own = arcs[start:stop]
        # Twins that are neighbours have the same arcs once each is given the arc to itself that the other has to it.
        additions = [[], *([(v, kind)] for kind in sorted({kind for _, kind in own})[:_MOST_KINDS])]
        twins[v] = min(first_with.setdefault((labels[v], *sorted(own + added)), v) for added in additions)
    graph.set_twins(twins)
    return twins


def find_symmetries(graph: Arcs, monitor: Monitor) -> None:
    """Tell a graph without loops or parallel arcs its twins, and as many other automorphisms as is worth while."""
    twins = find_twins(graph)
    tails, heads, kinds = graph.arcs()
    count = len(twins)
    if not count or len(tails) + count > _MOST_ARCS:
        return
    # With each node coloured by its place among its twins, the group has no swaps of twins, which would crowd the list.
    order = np.argsort(twins, kind="stable")
    places = np.empty(count, np.int64)
    places[order] = np.arange(count) - np.searchsorted(twins[order], twins[order])
    colours = list(zip(graph.labels.tolist(), places.tolist(), strict=True))
    group = group_of(encode_labelled(colours, tails, heads, edge_code(kinds, True)), monitor)
    limit = min(_MOST_SYMMETRIES, _MOST_ENTRIES // count)
    generators = []
    for number in range(min(len(group.levels), limit)):
        moves = group.moves(number)
        generator = np.arange(count, dtype=np.int32)
        generator[list(moves)] = list(moves.values())
        generators.append(generator)
    if generators:
        graph.set_symmetries(_products(generators, limit))


def _products(generators: list[Indices], limit: int) -> Indices:
    """The shortest ones, up to `limit` of them, without the identity."""
    found = [np.arange(len(generators[0]), dtype=np.int32)]
    seen = {found[0].tobytes()}
    for element in found:
        for generator in generators:
            product = element[generator]
            if product.tobytes() not in seen:
                seen.add(product.tobytes())
                found.append(product)
        if len(found) > limit:
            break
    return np.array(found[1 : limit + 1])
