"""A pattern and a target as the verifier of subgraphs sees them: labelled nodes, and coded edges between them."""

from __future__ import annotations

from collections import Counter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphiso.graph import Attributes, Columns, Graph, label_tokens

Numbers = NDArray[np.int64]


class Coded(NamedTuple):
    """Equal numbers stand for equal labels in both graphs.

    An edge is listed at both of its ends, and a loop once. The list is sorted by tail, head and code. A code is
    3 * the label, plus 1 at the start of a directed edge and 2 at its end.
    """

    labels: Numbers
    tails: Numbers
    heads: Numbers
    codes: Numbers

    def arc_starts(self) -> Numbers:
        """Where each run of edges with one tail and one head starts, loops aside."""
        is_new = np.ones(len(self.tails), bool)
        is_new[1:] = (np.diff(self.tails) != 0) | (np.diff(self.heads) != 0)
        return np.flatnonzero(is_new & (self.tails != self.heads))

    def degrees(self) -> Numbers:
        """The number of other nodes that each is joined to."""
        return np.bincount(self.tails[self.arc_starts()], minlength=len(self.labels))

    def bundles(self) -> list[dict[int, Counter[int]]]:
        """For each node, the codes of its edges to each neighbour and to itself."""
        bundles: list[dict[int, Counter[int]]] = [{} for _ in self.labels]
        for tail, head, code in zip(self.tails.tolist(), self.heads.tolist(), self.codes.tolist(), strict=True):
            bundles[tail].setdefault(head, Counter())[code] += 1
        return bundles

    def arrays(self) -> tuple[NDArray[Any], ...]:
        """For the compiled verifier: labels, offsets, neighbours, the two ends of each bundle in `codes`, and those.

        The arcs' bundles come first, and then one for the loops of each node.
        """
        n = len(self.labels)
        pairs, starts = self.tails * n + self.heads, self.arc_starts()
        loops = np.arange(n) * (n + 1)
        firsts = np.r_[starts, np.searchsorted(pairs, loops)]
        lasts = np.searchsorted(pairs, np.r_[pairs[starts], loops], "right")
        offsets = np.searchsorted(self.tails[starts], np.arange(n + 1))
        parts = self.labels, offsets, self.heads[starts], firsts, lasts, self.codes
        return tuple(np.ascontiguousarray(part, np.intc) for part in parts)


def coded(pattern: Graph, target: Graph, attributes: Attributes) -> tuple[Coded, Coded]:
    node_numbers: dict[str, int] = {}
    edge_numbers: dict[str, int] = {}

    def one(graph: Graph) -> Coded:
        labels = _numbered(graph.node_attrs, attributes.node, graph.node_count, node_numbers)
        kinds = 3 * _numbered(graph.edge_attrs, attributes.edge, graph.edge_count, edge_numbers)
        is_link = graph.sources != graph.targets
        tails = np.r_[graph.sources, graph.targets[is_link]].astype(np.int64)
        heads = np.r_[graph.targets, graph.sources[is_link]].astype(np.int64)
        codes = np.r_[kinds + graph.directed, (kinds + 2 * graph.directed)[is_link]]
        order = np.lexsort((codes, tails * graph.node_count + heads))
        return Coded(labels, tails[order], heads[order], codes[order])

    return one(pattern), one(target)


def _numbered(columns: Columns, keys: tuple[str, ...], length: int, numbers: dict[str, int]) -> Numbers:
    if not keys:
        return np.zeros(length, np.int64)
    tokens = label_tokens(columns, keys, length)
    return np.array([numbers.setdefault(token, len(numbers)) for token in tokens], np.int64)
