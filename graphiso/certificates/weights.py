"""The verifier's exact arithmetic on weighted graphs: their matrices as whole numbers of one common unit."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise

from graphiso.graph import Attributes, Graph, edge_weights

BAND = "\0band"  # an edge attribute that no file can have


class Weights:
    """columns[side][v] maps each u with an edge to v to the entry A[u, v]: the sum of those edges' weights."""

    def __init__(self, a: Graph, b: Graph, key: str, gamma: float) -> None:
        ratios = [edge_weights(graph, key) for graph in (a, b)]
        top, bottom = gamma.as_integer_ratio()
        self.unit = math.lcm(bottom, *{denominator for own in ratios for _, denominator in own})
        self.gamma, self.graphs = top * (self.unit // bottom), (a, b)
        self.columns: list[list[dict[int, int]]] = []
        for graph, own in zip((a, b), ratios, strict=True):
            columns: list[dict[int, int]] = [{} for _ in graph.nodes]
            ends = graph.sources.tolist(), graph.targets.tolist(), graph.directed.tolist()
            for u, v, directed, (top, bottom) in zip(*ends, own, strict=True):
                for tail, head in [(u, v)] if directed or u == v else [(u, v), (v, u)]:
                    columns[head][tail] = columns[head].get(tail, 0) + top * (self.unit // bottom)
            self.columns.append(columns)

    def distance(self, mapping: Sequence[int]) -> int:
        """||PA - BP||_1, for a mapping that takes edges to edges."""
        first, second = self.columns
        sums = (
            sum(abs(x - second[mapping[v]][mapping[u]]) for u, x in column.items()) for v, column in enumerate(first)
        )
        return max(sums, default=0)

    def banded(self, attributes: Attributes) -> tuple[Graph, Graph, Attributes]:
        """The graphs with a label that a mapping within gamma must keep.

        All entries are sorted, and a new band starts at each gap wider than gamma. Unlike rounding into bins, this
        never parts two close weights. It may join distant ones, so the label alone proves no "yes".
        """
        values = sorted({x for columns in self.columns for column in columns for x in column.values()})
        band = dict.fromkeys(values[:1], 0)
        for low, high in pairwise(values):
            band[high] = band[low] + (high - low > self.gamma)
        labelled = []
        for graph, columns in zip(self.graphs, self.columns, strict=True):
            ends = zip(graph.sources.tolist(), graph.targets.tolist(), graph.directed.tolist(), strict=True)
            labels = [
                band[columns[v][u]] if one_way else min(band[columns[v][u]], band[columns[u][v]])
                for u, v, one_way in ends
            ]
            labelled.append(graph.replace(edge_attrs={**graph.edge_attrs, BAND: labels}))
        return labelled[0], labelled[1], Attributes(attributes.node, (BAND, *attributes.edge))

    def are_kept_by(self, image: Mapping[int, int]) -> bool:
        """Whether an automorphism of one graph, given by the vertices that it moves, keeps every entry."""
        for v, w in image.items():
            side, columns = v & 1, self.columns[v & 1]
            for u in self.neighbours[side][v // 2]:
                x = image.get(2 * u + side, 2 * u + side) // 2
                if columns[v // 2].get(u) != columns[w // 2].get(x) or columns[u].get(v // 2) != columns[x].get(w // 2):
                    return False
        return True

    @cached_property
    def neighbours(self) -> list[list[set[int]]]:
        """For each graph and node, the nodes with an edge to it or from it."""
        found = [[set(column) for column in columns] for columns in self.columns]
        for around, columns in zip(found, self.columns, strict=True):
            for v, column in enumerate(columns):
                for u in column:
                    around[u].add(v)
        return found

    def are_distant(self, v: int, w: int, colour: Mapping[int, int]) -> bool:
        """Whether every mapping that keeps the colours and takes v to w exceeds gamma in that column.

        Within one colour, pairing the entries in sorted order is the best that any mapping can do.
        """
        groups: dict[int, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for x in (v, w):
            for u, entry in self.columns[x & 1][x // 2].items():
                groups[colour[2 * u + (x & 1)]][x & 1].append(entry)
        pairs = (pair for ours, theirs in groups.values() for pair in zip(sorted(ours), sorted(theirs), strict=True))
        return sum(abs(x - y) for x, y in pairs) > self.gamma
