"""The solver's exact arithmetic on weights.

The verifier has its own. A slip in one of the two then gives an invalid certificate, not a wrong answer with a proof.
"""

# The specification is docs/certificates.md.

from __future__ import annotations

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import TypeAlias

from graphiso.graph import Attributes, Graph, Indices, edge_weights

BAND = "\0band"  # an edge attribute that no file can have

Entries: TypeAlias = dict[tuple[int, int], int]
"""An adjacency matrix by row and column, with an entry wherever there is an edge."""


class WeightMatrices:
    """Both adjacency matrices and gamma, multiplied by the least `scale` that makes all of them whole numbers."""

    def __init__(self, a: Graph, b: Graph, key: str, gamma: float) -> None:
        weights_a = edge_weights(a, key)
        weights_b = edge_weights(b, key)
        numerator, denominator = gamma.as_integer_ratio()
        self.graphs = (a, b)
        self.scale = math.lcm(denominator, *{bottom for _, bottom in weights_a + weights_b})
        self.gamma = numerator * self.scale // denominator
        self.entries = (_entries(a, weights_a, self.scale), _entries(b, weights_b, self.scale))

    def column_errors(self, image: Indices) -> list[int]:
        """For each node of A, its column's sum in |PA - BP|. The mapping must take edges to edges."""
        A, B = self.entries
        partner = image.tolist()
        errors = [0] * len(partner)
        for (row, column), entry in A.items():
            errors[column] += abs(entry - B[partner[row], partner[column]])
        return errors

    def distance(self, image: Indices) -> int:
        """||PA - BP||_1, times `scale`."""
        return max(self.column_errors(image), default=0)

    def banded(self, attributes: Attributes) -> tuple[Graph, Graph, Attributes]:
        """The graphs with one more edge label, which every mapping within gamma keeps.

        A band of entries ends at a gap wider than gamma. It may hold distant entries, so the label proves no "yes".
        """
        A, B = self.entries
        values = sorted({*A.values(), *B.values()})
        starts = [high for low, high in pairwise(values) if high - low > self.gamma]
        a, b = self.graphs
        return (
            _with_bands(a, A, starts),
            _with_bands(b, B, starts),
            Attributes(attributes.node, (BAND, *attributes.edge)),
        )


def _edges(graph: Graph) -> Iterator[tuple[int, int, bool]]:
    return zip(graph.sources.tolist(), graph.targets.tolist(), graph.directed.tolist(), strict=True)


def _entries(graph: Graph, weights: list[tuple[int, int]], scale: int) -> Entries:
    entries: Entries = defaultdict(int)
    for (tail, head, directed), (numerator, denominator) in zip(_edges(graph), weights, strict=True):
        weight = scale // denominator * numerator
        entries[tail, head] += weight
        if not directed and tail != head:
            entries[head, tail] += weight
    return dict(entries)


def _with_bands(graph: Graph, entries: Entries, starts: list[int]) -> Graph:
    bands = []
    for tail, head, directed in _edges(graph):
        entry = entries[tail, head]
        if not directed:  # an arc beside the edge can make its two entries differ
            entry = min(entry, entries[head, tail])
        bands.append(bisect_right(starts, entry))
    return graph.replace(edge_attrs={**graph.edge_attrs, BAND: bands})
