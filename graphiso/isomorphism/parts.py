"""Part of a weighted graph, as the search within a tolerance sees it: its vertices, and their columns of the matrix."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from graphiso.isomorphism.weights import Entries
from graphiso.search import Encoding, edge_code, encode_labelled

Numbers: TypeAlias = NDArray[Any]
Flags: TypeAlias = NDArray[np.bool_]


@dataclass(frozen=True)
class Part:
    """One entry for each row and column with an edge, sorted by column. Vertices are numbered within the part."""

    names: Numbers
    """For each vertex, its number in the whole graph."""
    rows: Numbers
    """Negative for a vertex outside, whose partner is settled. The two have the same number."""
    columns: Numbers
    kinds: Numbers
    """What a mapping must keep exactly: the edges between row and column, with their labels and bands."""
    ranks: Numbers
    """The place of the entry's value among those of both graphs."""

    @classmethod
    def whole(cls, encoding: Encoding, entries: Entries, rank_of: dict[int, int]) -> Part:
        n = encoding.graph.n
        rows, columns = np.array(list(entries), np.int64).reshape(-1, 2).T
        ranks = np.array([rank_of[entry] for entry in entries.values()], np.int64)
        offsets, neighbours, arc_kinds, _ = encoding.graph.arrays()
        arcs = np.repeat(np.arange(n), np.diff(offsets)) * n + neighbours
        by_ends = np.argsort(arcs)
        kinds = np.zeros(len(rows), np.int64)  # a loop's is in its vertex's colour
        apart = rows != columns
        kinds[apart] = arc_kinds[by_ends[np.searchsorted(arcs, (rows * n + columns)[apart], sorter=by_ends)]]
        order = np.argsort(columns, kind="stable")
        return cls(np.arange(n), rows[order], columns[order], kinds[order], ranks[order])

    @cached_property
    def offsets(self) -> Numbers:
        """Where each column starts, and the last ends."""
        return np.searchsorted(self.columns, np.arange(len(self.names) + 1))

    @cached_property
    def encoding(self) -> Encoding:
        """The edges within the part, without colours."""
        return self.encoded([0] * len(self.names), ranked(self.kinds))

    def encoded(self, colours: list[Any], labels: Numbers) -> Encoding:
        """With a label for each entry. Loops are left out."""
        inside = (self.rows >= 0) & (self.rows != self.columns)
        return encode_labelled(colours, self.rows[inside], self.columns[inside], edge_code(labels[inside], 1))

    def exactly(self, colours: Numbers, labels: Numbers) -> Encoding:
        """`encoded`, with the loops' labels in their vertices' colours."""
        loops = np.full(len(self.names), -1)
        is_loop = self.rows == self.columns
        loops[self.columns[is_loop]] = labels[is_loop]
        return self.encoded(list(zip(colours.tolist(), loops.tolist(), strict=True)), labels)

    def restricted(self, vertices: Numbers, outside: Numbers) -> Part:
        """The part on `vertices`, which rise. `outside` has the negative number for each of their other neighbours."""
        starts = self.offsets[vertices]
        lengths = self.offsets[vertices + 1] - starts
        kept = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())
        rows = self.rows[kept]
        places = np.searchsorted(vertices, rows).clip(max=len(vertices) - 1)
        rows = np.where(vertices[places] == rows, places, renamed(rows, outside))
        columns = np.repeat(np.arange(len(vertices)), lengths)
        return Part(self.names[vertices], rows, columns, self.kinds[kept], self.ranks[kept])

    def components(self, is_open: Flags, group_of: Numbers) -> Numbers:
        """A number for each vertex, shared along edges between open vertices and within each group."""
        inside = self.rows >= 0
        rows, columns = self.rows[inside], self.columns[inside]
        linked = is_open[rows] & is_open[columns]
        ends = (group_of[rows[linked]], group_of[columns[linked]])
        links = coo_array((np.ones(linked.sum(), bool), ends), shape=(len(self.names),) * 2)
        labels: Numbers = connected_components(links, directed=False)[1][group_of]
        return labels


def ranked(values: Numbers) -> Numbers:
    """In the same order, from 0 without gaps."""
    return np.unique(values, return_inverse=True)[1]


def renamed(rows: Numbers, image: Numbers) -> Numbers:
    """Rows outside the part keep their numbers."""
    return np.where(rows < 0, rows, image[rows.clip(min=0)])


def grouped(vertices: Numbers, labels: Numbers) -> dict[int, Numbers]:
    """The vertices with each label, in their order."""
    order = vertices[np.argsort(labels[vertices], kind="stable")]
    distinct, starts = np.unique(labels[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(order, starts)[1:], strict=True))
