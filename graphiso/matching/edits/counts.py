"""Lower bounds from what no mapping changes: the numbers of nodes and edges, their labels, and the degrees."""

from __future__ import annotations

from bisect import bisect_left
from fractions import Fraction

import numpy as np

from graphiso.matching.edit_model import Side
from graphiso.matching.edits.question import Question
from graphiso.matching.edits.script import Places, numbered, pair_off

# The sorts of edge. No edit turns one into another.
_UNDIRECTED, _DIRECTED, _LOOP, _DIRECTED_LOOP = range(4)


class Counts:
    """All bounds are exact fractions, and hold for the mappings that keep the seeds."""

    def __init__(self, question: Question) -> None:
        first, second = question.sides
        seeds, free = question.seeds, question.free
        self.question = question
        self.prices = question.prices
        self.sizes = len(free[0]), len(free[1])
        self.relabelled_seeds = int((first.node_labels[seeds[0]] != second.node_labels[seeds[1]]).sum())
        self.most_alike_nodes = _overlap(first.node_labels[free[0]], second.node_labels[free[1]])
        self.has_node_labels = bool(first.node_labels.any() or second.node_labels.any())

        self.edge_counts = len(first.sources), len(second.sources)
        sorts = _sorts(first), _sorts(second)
        self.most_kept_edges = sum(_most_kept(question, sorts[0] == sort, sorts[1] == sort, sort) for sort in range(4))
        self.most_alike_edges = _overlap(4 * first.edge_labels + sorts[0], 4 * second.edge_labels + sorts[1])
        self.has_edge_labels = bool(first.edge_labels.any() or second.edge_labels.any())

        ours, theirs = ([(hub.shape(), hub.label) for hub in hubs] for hubs in question.hubs)
        self.hub_counts = len(ours), len(theirs)
        self.most_kept_hubs = len(pair_off(*numbered([hub[0] for hub in ours], [hub[0] for hub in theirs]))[0])
        self.most_alike_hubs = len(pair_off(*numbered(ours, theirs))[0])
        self.has_hub_labels = any(label for _, label in ours + theirs)

    @property
    def agree(self) -> bool:
        """False proves that some edit is needed, whatever it costs."""
        return (
            not self.relabelled_seeds
            and max(self.sizes) == self.most_alike_nodes
            and max(self.edge_counts) == self.most_kept_edges == self.most_alike_edges
            and max(self.hub_counts) == self.most_alike_hubs
        )

    def least_difference(self) -> Fraction:
        """For graphs that `agree` but are not isomorphic. No edit can come alone, or the counts would differ."""
        is_plain = not (self.has_node_labels or self.has_edge_labels or any(self.hub_counts))
        ways = [self.prices.replace_edge * (2 if is_plain and not _may_move_one_edge(self.question) else 1)]
        if self.has_node_labels:
            ways.append(2 * min(self.prices.relabel_node, self.prices.replace_node))
        if self.has_edge_labels or self.has_hub_labels:
            ways.append(2 * self.prices.relabel_edge)
        return min(ways)

    def bound(self, sites: tuple[int, int] = (0, 0)) -> Fraction:
        """`sites` are the numbers of places in each graph that some edit must touch, as `count_sites` finds them."""
        most = self.most_kept_edges
        if not (self.has_node_labels or self.has_edge_labels):
            most = max(0, bisect_left(range(most + 1), True, key=lambda kept: self._untouched(kept, sites) > 0) - 1)
        # The cost is convex in the number of edges kept, so it is least where it stops falling.
        kept = bisect_left(range(most), True, key=lambda kept: self._cost(kept + 1, sites) >= self._cost(kept, sites))
        hubs = self._lost(self.hub_counts, self.most_kept_hubs)
        return self._cost(kept, sites) + hubs + self.prices.change_edge * (self.most_kept_hubs - self.most_alike_hubs)

    def _lost(self, counts: tuple[int, int], kept: int) -> Fraction:
        return self.prices.delete_edge * (counts[0] - kept) + self.prices.insert_edge * (counts[1] - kept)

    def _untouched(self, kept: int, sites: tuple[int, int]) -> int:
        """The sites that only a relabelling can touch. A graph's own edge reaches one, and the other graph's two."""
        deleted, inserted = self.edge_counts[0] - kept, self.edge_counts[1] - kept
        return max(0, sites[0] - deleted - 2 * inserted, sites[1] - inserted - 2 * deleted)

    def _cost(self, kept: int, sites: tuple[int, int]) -> Fraction:
        """The least that the nodes and edges can cost, if this many edges are kept."""
        prices = self.prices
        pairs = min(self.sizes)
        surplus = prices.delete_node * (self.sizes[0] - pairs) + prices.insert_node * (self.sizes[1] - pairs)
        labels = (
            prices.relabel_node * self.relabelled_seeds
            + min(prices.relabel_node, prices.replace_node) * (pairs - self.most_alike_nodes)
            + prices.relabel_edge * max(0, kept - self.most_alike_edges)
        )
        relabellings = [prices.relabel_node] if self.has_node_labels else []
        if self.has_edge_labels:
            relabellings.append(prices.relabel_edge)
        touches = min(relabellings, default=Fraction(0)) * self._untouched(kept, sites)
        return surplus + self._lost(self.edge_counts, kept) + max(labels, touches)


def _sorts(side: Side) -> Places:
    return side.directed + np.int64(_LOOP) * (side.sources == side.targets)


def _may_move_one_edge(question: Question) -> bool:
    """To move an edge changes some degree by one. If the degrees stay as a whole, two of them are then neighbours."""
    side = question.sides[0]
    sorts = _sorts(side)
    for sort in range(4):
        tails, heads = side.sources[sorts == sort], side.targets[sorts == sort]
        for ends in [np.r_[tails, heads]] if sort == _UNDIRECTED else [tails, heads]:
            occurs = np.bincount(np.bincount(ends, minlength=len(side.node_labels))) > 0
            if (occurs[1:] & occurs[:-1]).any():
                return True
    return False


def _overlap(ours: Places, theirs: Places) -> int:
    """The size of the intersection of two multisets of small numbers."""
    size = max(int(ours.max(initial=0)), int(theirs.max(initial=0))) + 1
    return int(np.minimum(np.bincount(ours, minlength=size), np.bincount(theirs, minlength=size)).sum())


def _most_kept(question: Question, ours: Places, theirs: Places, sort: int) -> int:
    """Of the edges of one sort, which the masks pick."""
    if not (ours.any() and theirs.any()):
        return 0
    first, second = question.sides
    tails = first.sources[ours], second.sources[theirs]
    heads = first.targets[ours], second.targets[theirs]
    if sort == _UNDIRECTED:
        return _most_ends(question, (np.r_[tails[0], heads[0]], np.r_[tails[1], heads[1]])) // 2
    return min(_most_ends(question, tails), _most_ends(question, heads))


def _most_ends(question: Question, ends: tuple[Places, Places]) -> int:
    """A pair of nodes keeps at most the smaller degree. The sum is greatest with the free ones paired in order."""
    pairs = min(map(len, question.free))
    rows = []
    for side, graph in enumerate(question.graphs):
        degrees = np.bincount(ends[side], minlength=graph.node_count)
        rows.append(np.r_[degrees[question.seeds[side]], np.sort(degrees[question.free[side]])[::-1][:pairs]])
    return int(np.minimum(*rows).sum())
