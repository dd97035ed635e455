"""Two graphs side by side as flat arrays, for the compiled verifier. `colouring.side_by_side` is the reference."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from graphiso.errors import InputError
from graphiso.graph import Attributes, Graph, hyperedge_tokens, label_tokens

_Numbers: TypeAlias = NDArray[np.int64]

_OUT, _IN, _DIRECTIONS = 1, 2, 3  # 0 is undirected
_MAX_ENTRIES = 2**31 - 2  # the kernel counts in C ints


class Arrays(NamedTuple):
    """Vertex i of the first graph is 2i, and of the second 2i + 1. Equal numbers stand for equal things."""

    labels: _Numbers
    offsets: NDArray[np.intc]
    """The arcs of v are those from offsets[v] up to offsets[v + 1]. None is a loop, and no two are parallel."""
    heads: NDArray[np.intc]
    relations: NDArray[np.intc]


class _Numbering(dict[Hashable, int]):
    """Gives each new key the next number, from 1."""

    def __missing__(self, key: Hashable) -> int:
        self[key] = len(self) + 1
        return self[key]

    def of(self, keys: Iterable[Hashable]) -> _Numbers:
        return np.fromiter(map(self.__getitem__, keys), np.int64)


def arrays_of(a: Graph, b: Graph, attributes: Attributes) -> Arrays:
    label_numbers, join_numbers = _Numbering(), _Numbering()
    own_labels, joins = [], []
    for side, graph in enumerate((a, b)):
        node_labels = np.zeros(graph.node_count, np.int64)
        if attributes.node:
            node_labels = label_numbers.of(label_tokens(graph.node_attrs, attributes.node, graph.node_count))
        hubs = _hubs(graph, attributes)
        own_labels.append(np.concatenate([node_labels, label_numbers.of(labels for _, labels in hubs)]))
        joins += _edge_joins(graph, side, attributes, join_numbers)
        joins += _hub_joins(graph, side, hubs, join_numbers)
    size = 2 * max(map(len, own_labels))
    labels = np.full(size, label_numbers[None])  # the smaller graph is filled up with vertices that match nothing
    for side, own in enumerate(own_labels):
        labels[side : 2 * len(own) : 2] = own
    tails, heads, kinds = map(np.concatenate, zip(*joins, strict=True))
    if max(size, _DIRECTIONS * len(kinds)) > _MAX_ENTRIES:
        raise InputError("the graphs are too large to verify")
    pairs, relations = _relations(tails << 32 | heads, kinds)
    tails, heads = pairs >> 32, pairs & 0xFFFFFFFF
    is_loop = tails == heads
    if is_loop.any():
        looped = tails[is_loop]
        labels[looped] = label_numbers.of(zip(labels[looped].tolist(), relations[is_loop].tolist(), strict=True))
        tails, heads, relations = tails[~is_loop], heads[~is_loop], relations[~is_loop]
    offsets = np.zeros(size + 1, np.intc)
    offsets[1:] = np.bincount(tails, minlength=size).cumsum()
    return Arrays(labels, offsets, heads.astype(np.intc), relations.astype(np.intc))


_Hub: TypeAlias = tuple[tuple[tuple[int, str], ...], tuple[str, ...]]  # ends with their roles, and labels
_Joins: TypeAlias = tuple[_Numbers, _Numbers, _Numbers]  # tails, heads, and a number for direction and label


def _hubs(graph: Graph, attributes: Attributes) -> list[_Hub]:
    labels = defaultdict(list)
    for hyperedge, label in zip(graph.hyperedges, hyperedge_tokens(graph, attributes.edge), strict=True):
        labels[tuple(sorted(hyperedge.ends))].append(label)
    return [(ends, tuple(sorted(labels[ends]))) for ends in sorted(labels)]


def _edge_joins(graph: Graph, side: int, attributes: Attributes, numbers: _Numbering) -> list[_Joins]:
    tails = 2 * graph.sources.astype(np.int64) + side
    heads = 2 * graph.targets.astype(np.int64) + side
    kinds = np.zeros(graph.edge_count, np.int64)
    if attributes.edge:
        kinds = _DIRECTIONS * numbers.of(label_tokens(graph.edge_attrs, attributes.edge, graph.edge_count))
    return [(tails, heads, kinds + _OUT * graph.directed), (heads, tails, kinds + _IN * graph.directed)]


def _hub_joins(graph: Graph, side: int, hubs: list[_Hub], numbers: _Numbering) -> list[_Joins]:
    rows = [
        (2 * hub + side, 2 * node + side, _DIRECTIONS * numbers["role", role])
        for hub, (ends, _) in enumerate(hubs, graph.node_count)
        for node, role in ends
    ]
    if not rows:
        return []
    tails, heads, kinds = np.array(rows, np.int64).T
    return [(tails, heads, kinds + _OUT), (heads, tails, kinds + _IN)]


def _relations(pairs: _Numbers, kinds: _Numbers) -> tuple[_Numbers, _Numbers]:
    """The distinct pairs, rising, each with a number for the multiset of its kinds."""
    if kinds.any():
        order = np.lexsort((kinds, pairs))
        pairs, kinds = pairs[order], kinds[order]
    else:
        pairs = np.sort(pairs)
    is_new = pairs[1:] != pairs[:-1]
    if is_new.all():
        return pairs, kinds
    starts = np.flatnonzero(np.r_[True, is_new])
    ends = np.r_[starts[1:], len(pairs)]
    several = np.flatnonzero(ends - starts > 1)
    listed = kinds.tolist()
    bounds = zip(starts[several].tolist(), ends[several].tolist(), strict=True)
    relations = kinds[starts]
    relations[several] = kinds.max() + _Numbering().of(tuple(listed[start:end]) for start, end in bounds)
    return pairs[starts], relations
