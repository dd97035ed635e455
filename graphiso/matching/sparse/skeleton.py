"""Mappings of graphs that are mostly long chains: paths, rings and subdivided graphs.

Growth sees nothing in a chain to tell one place from another, and repair cannot slide a piece along it. So the
junctions are aligned first, as a small graph whose edges are the chains, and the chains are then packed by length.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import combinations, count
from random import Random
from typing import NamedTuple

import numpy as np

from graphiso._base import Monitor
from graphiso.graph import Indices
from graphiso.matching.edit_model import Side
from graphiso.matching.sparse.chains import OPEN, Chain, Network, networks_of
from graphiso.matching.sparse.layout import Layout
from graphiso.matching.sparse.packing import packed

Align = Callable[[Side, Side, list[tuple[int, int]], int], Indices]
"""From two graphs, the seeds and a seed for the random choices, to each node's partner or -1."""

_CHAINED = 0.75  # the share of the nodes that lie within chains, from which this pays
_MIN_NODES = 100  # of both graphs together. Among fewer, repair finds as much
_TRIES = 12  # at an effort of 1
_WORK = 20_000  # chains in all of them together, since each is handled in Python
_GUESSING = 0.7  # the share of the tries in which the skeleton gains the chains that a cut may have parted
_MAX_GUESSED_STUBS = 120  # with more, most pairs of stubs add up to some length by chance
_MAX_ARMS = 6  # of a junction without a partner: the longest, among which a chain is led through it


class _Edge(NamedTuple):
    """A chain without its nodes. It starts at a junction, and is a *stub* if its last end is open."""

    first: int
    last: int
    length: int
    heading: int


def chain_mappings(
    layout: Layout, seeds: list[list[int]], align: Align, effort: float, seed: int, monitor: Monitor
) -> Iterator[Indices]:
    """A few, each from other random choices, or none if chains are rare. They go by lengths and directions alone."""
    seeded = {u: x + layout.split for u, x in seeds}
    fixed = {*seeded, *seeded.values()}
    is_inner = layout.degrees == 2
    is_inner[list(fixed)] = False
    if len(is_inner) < _MIN_NODES or is_inner.mean() < _CHAINED:
        return
    chain_count = 1 + int(layout.degrees[~is_inner].sum()) // 2
    rng = Random(seed)
    whole = networks_of(layout, fixed, monitor)
    for _ in range(math.ceil(effort * min(_TRIES, _WORK / chain_count))):
        first, second = (network.copy() for network in whole)
        for network in (first, second):
            monitor.poll()
            network.drop_links(fixed, rng)
        pairs = _paired_junctions(first, second, seeded, align, rng)
        ours, theirs = _between_pairs(first, second, pairs, rng, monitor)
        partners = np.full(layout.split, -1, np.int32)
        for nodes, mates in [(list(pairs), list(pairs.values())), *packed(ours, theirs, rng, monitor)]:
            partners[nodes[: len(mates)]] = mates[: len(nodes)]
        partners[partners >= 0] -= layout.split
        yield partners


def _paired_junctions(
    first: Network, second: Network, seeded: dict[int, int], align: Align, rng: Random
) -> dict[int, int]:
    """From junctions of the first graph to those of the second."""
    if min(len(first.junctions), len(second.junctions)) == len(seeded):
        return seeded
    ours, theirs = ({junction: v for v, junction in enumerate(network.junctions)} for network in (first, second))
    our_edges, their_edges = _edges(first), _edges(second)
    if rng.random() < _GUESSING:
        our_edges, their_edges = (
            our_edges + _uncut(our_edges, their_edges),
            their_edges + _uncut(their_edges, our_edges),
        )
    seeds = [(ours[u], theirs[x]) for u, x in seeded.items()]
    partners = align(_skeleton(ours, our_edges), _skeleton(theirs, their_edges), seeds, rng.getrandbits(32))
    names = list(theirs)
    return {u: names[w] for u, w in zip(ours, partners.tolist(), strict=False) if 0 <= w < len(names)}


def _edges(network: Network) -> list[_Edge]:
    chains = (chain.leaving(max(chain.first, chain.last)) for chain in network.chains)
    return [_Edge(chain.first, chain.last, len(chain.nodes), chain.heading) for chain in chains if chain.first >= 0]


def _uncut(edges: list[_Edge], others: list[_Edge]) -> list[_Edge]:
    """Chains that one cut may have parted: two stubs, together as long as a chain that only the other graph has."""
    stubs = [edge for edge in edges if edge.last == OPEN]
    if len(stubs) > _MAX_GUESSED_STUBS:
        return []
    ours, theirs = (Counter(edge.length for edge in own if edge.last != OPEN) for own in (edges, others))
    missing = theirs - ours
    return [
        _Edge(one.first, another.first, one.length + another.length, one.heading - another.heading)
        for one, another in combinations(stubs, 2)
        if one.length + another.length in missing
    ]


def _skeleton(numbers: dict[int, int], edges: list[_Edge]) -> Side:
    """The junctions under these numbers, then a leaf for each stub. An edge's label is its length."""
    leaves = count(len(numbers))
    rows = []
    for first, last, length, heading in edges:
        ends = numbers[first], next(leaves) if last == OPEN else numbers[last]
        rows.append((*(ends if heading >= 0 else ends[::-1]), heading != 0, length))
    sources, targets, directed, lengths = np.array(rows, np.int32).reshape(-1, 4).T
    is_leaf = np.arange(next(leaves)) >= len(numbers)
    return Side(is_leaf.astype(np.int32), sources, targets, directed.astype(bool), lengths)


def _between_pairs(
    first: Network, second: Network, pairs: dict[int, int], rng: Random, monitor: Monitor
) -> tuple[list[Chain], list[Chain]]:
    """Each graph's chains, once only paired junctions are left. Their ends have the first graph's numbers."""
    names = {u: u for u in pairs} | {x: u for u, x in pairs.items()}
    for network, other in ((first, second), (second, first)):
        known = {_signature(names, chain.first, chain.last, len(chain.nodes)) for chain in other.chains}
        unpaired = [junction for junction in network.junctions if junction not in names]
        rng.shuffle(unpaired)
        for junction in unpaired:
            monitor.poll()
            network.dissolve(junction, _way_through(network, junction, names, known, rng))
    ours, theirs = ([chain.renamed(names) for chain in network.chains if chain.nodes] for network in (first, second))
    return ours, theirs


def _signature(names: dict[int, int], first: int, last: int, length: int) -> tuple[int, ...]:
    """Equal for two chains of one length between the same pairs."""
    return *sorted((names.get(first, first), names.get(last, last))), length


def _way_through(
    network: Network, junction: int, names: dict[int, int], known: set[tuple[int, ...]], rng: Random
) -> list[Chain]:
    """Two arms that make a chain which the other graph has. Failing that, long arms are the likelier."""
    arms = sorted(network.arms(junction), key=lambda arm: -(1 + len(arm.nodes)) * rng.random())[:_MAX_ARMS]
    for one, another in combinations(arms, 2):
        length = len(one.nodes) + 1 + len(another.nodes)
        if _signature(names, one.beyond(junction), another.beyond(junction), length) in known:
            return [one, another]
    return arms[:2]
