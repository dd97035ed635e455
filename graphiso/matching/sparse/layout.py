"""Two graphs as the kernels take them: one list of nodes, and one arc each way between neighbours.

All that lies between two nodes, or on one, is a bundle of parts. Equal bundles have one kind. A part is paired only
with a part of its channel, which gains that channel's worth times their weights, less a penalty if their labels differ.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Vector
from graphiso.matching.edit_model import EditCosts, Side

Integers = NDArray[np.int64]

UNDIRECTED, OUTWARD, INWARD, NODE = range(4)  # the channels


class Prices(NamedTuple):
    """For each channel."""

    worth: Vector
    penalty: Vector

    @classmethod
    def of_edits(cls, costs: EditCosts) -> Prices:
        """What is kept need be neither deleted nor inserted. An edge that is dear to relabel is replaced instead."""
        edge = float(costs.delete_edge + costs.insert_edge)
        node = float(costs.delete_node + costs.insert_node)
        return cls(np.array([edge] * 3 + [node]), np.array([min(costs.relabel_edge, edge)] * 3 + [costs.relabel_node]))


class Parts(NamedTuple):
    """Bundle i has the parts from `starts[i]` to `starts[i + 1]`, sorted by channel and label."""

    starts: Integers
    channels: Integers
    labels: Integers
    weights: Vector


@dataclass(frozen=True, eq=False)
class Layout:
    """The first graph has the nodes below `split`. Node v has the arcs from `starts[v]` to `starts[v + 1]`."""

    split: int
    starts: Integers
    heads: Integers
    node_kinds: Integers
    arc_kinds: Integers
    kinds: Parts
    prices: Prices

    @cached_property
    def degrees(self) -> Integers:
        return np.diff(self.starts)

    @cached_property
    def usual_degree(self) -> int:
        """The one that most nodes have, as in a lattice or a regular graph, or else 0."""
        counts = np.bincount(self.degrees)
        return int(counts.argmax()) if counts.max() >= 0.6 * len(self.degrees) else 0

    @cached_property
    def own_gains(self) -> Vector:
        """Of each kind, paired with itself."""
        return self._sum_by_kind(self.prices.worth[self.kinds.channels] * self.kinds.weights**2)

    @cached_property
    def headings(self) -> Integers:
        """Of each kind of arc: 1 if more of its edges point along it than against it, -1 if fewer, or else 0."""
        channels = self.kinds.channels
        return np.sign(self._sum_by_kind((channels == OUTWARD) * 1.0 - (channels == INWARD))).astype(np.int64)

    @cached_property
    def tints(self) -> Integers:
        """What of each kind serves as a colour: all of it, unless the graphs share few, as with measured weights."""
        count = len(self.kinds.starts) - 1
        tints = np.arange(count)
        rough = count + self._sum_by_kind(2.0**self.kinds.channels).astype(np.int64) % 1024
        for kinds, split in ((self.node_kinds, self.split), (self.arc_kinds, self.starts[self.split])):
            ours, theirs = (np.bincount(part, minlength=count) for part in (kinds[:split], kinds[split:]))
            if 2 * np.minimum(ours, theirs).sum() < min(split, len(kinds) - split):
                tints[kinds] = rough[kinds]
        return tints

    @cached_property
    def ceiling(self) -> float:
        """No mapping gains more, but for rounding: it pairs the nodes in the order of what they can gain."""
        tails = np.repeat(np.arange(len(self.degrees)), self.degrees)
        strengths = np.bincount(tails, self.own_gains[self.arc_kinds], len(self.degrees)) / 2
        total = 0.0
        for gains in (strengths, self.own_gains[self.node_kinds]):
            ours, theirs = (np.sort(part)[::-1] for part in (gains[: self.split], gains[self.split :]))
            ours, theirs = ours[: len(theirs)], theirs[: len(ours)]
            is_counted = (self.kinds.weights == 1).all()
            total += float(np.sum(np.minimum(ours, theirs) if is_counted else np.sqrt(ours) * np.sqrt(theirs)))
        return total

    @cached_property
    def full_gain(self) -> float:
        """The mean of what each graph would gain against itself. A mapping costs about this less its gain."""
        return float(self.own_gains[self.node_kinds].sum() + self.own_gains[self.arc_kinds].sum() / 2) / 2

    @cached_property
    def edge_gain(self) -> float:
        """Of a typical edge."""
        return float(np.median(self.own_gains[self.arc_kinds])) if len(self.heads) else 0.0

    def _sum_by_kind(self, values: NDArray[np.floating]) -> Vector:
        count = len(self.kinds.starts) - 1
        return np.bincount(np.repeat(np.arange(count), np.diff(self.kinds.starts)), values, count).astype(float)


def lay_out(first: Side, second: Side, prices: Prices, weights: Vector | None = None) -> Layout:
    """`weights` has one for each edge of the first graph, then of the second. Parallel edges must share theirs."""
    split = len(first.node_labels)
    n = split + len(second.node_labels)
    sources = np.r_[first.sources, second.sources.astype(np.int64) + split]
    targets = np.r_[first.targets, second.targets.astype(np.int64) + split]
    directed = np.r_[first.directed, second.directed]
    back = np.flatnonzero(sources != targets)
    edges = np.r_[np.arange(len(sources)), back]

    # A node's label and loops lie at (v, v).
    places = np.r_[sources * n + targets, targets[back] * n + sources[back], np.arange(n) * (n + 1)]
    channels = np.r_[directed * OUTWARD, directed[back] * INWARD, np.full(n, NODE)]
    labels = np.r_[np.r_[first.edge_labels, second.edge_labels][edges], first.node_labels, second.node_labels]
    sizes = np.ones(len(places)) if weights is None else np.r_[weights[edges], np.ones(n)]
    codes = (channels << 32) + labels
    order = np.argsort(places)
    sorted_places = places[order]
    is_first = np.diff(sorted_places, prepend=-1) > 0
    if not is_first.all():
        shared = np.flatnonzero(~(is_first & np.r_[is_first[1:], True]))
        order[shared] = order[shared][np.lexsort((codes[order[shared]], sorted_places[shared]))]
    starts = np.flatnonzero(np.r_[is_first, True])
    kind_of, kinds = _kinds(Parts(starts, channels[order], labels[order].astype(np.int64), sizes[order]))
    tails, heads = np.divmod(sorted_places[is_first], max(n, 1))
    is_arc = tails != heads
    arc_starts = np.r_[0, np.cumsum(np.bincount(tails[is_arc], minlength=n))]
    return Layout(split, arc_starts, heads[is_arc], kind_of[~is_arc], kind_of[is_arc], kinds, prices)


def _kinds(bundles: Parts) -> tuple[Integers, Parts]:
    """Each bundle's kind, and one bundle of each. They are told apart by a 64-bit hash, which only guides a search."""
    if not len(bundles.channels):
        return np.zeros(0, np.int64), bundles
    codes = ((bundles.channels << 32) + bundles.labels).view(np.uint64)
    hashes = np.add.reduceat(_scrambled(_scrambled(codes) + bundles.weights.view(np.uint64)), bundles.starts[:-1])
    ordered = np.sort(hashes)
    distinct = ordered[np.r_[True, ordered[1:] != ordered[:-1]]]
    kind_of = np.searchsorted(distinct, hashes)
    examples = np.empty(len(distinct), np.int64)
    examples[kind_of] = np.arange(len(kind_of))
    lengths = np.diff(bundles.starts)[examples]
    starts = np.r_[0, np.cumsum(lengths)]
    taken = np.repeat(bundles.starts[examples] - starts[:-1], lengths) + np.arange(starts[-1])
    return kind_of, Parts(starts, bundles.channels[taken], bundles.labels[taken], bundles.weights[taken])


def _scrambled(values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    for factor in (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9):
        values = (values ^ (values >> np.uint64(31))) * np.uint64(factor) + np.uint64(1)
    return values ^ (values >> np.uint64(32))
