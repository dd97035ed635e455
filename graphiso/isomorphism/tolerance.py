"""The search for a mapping with ||PA - BP||_1 <= gamma, where bands of weights have not settled it.

It branches like the exact search, and prunes where some vertices have too few partners within gamma. Floating
point only prunes with a margin; a mapping is accepted in exact arithmetic. The proof is written on the way.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from graphiso._base import Matrix, Monitor, Vector
from graphiso.graph import Indices
from graphiso.isomorphism.weights import Entries, WeightMatrices
from graphiso.permutations import crowded_rows, least_sum
from graphiso.search import Encoding, compare

_Colours = tuple[Indices, Indices]

# Floating point prunes only beyond these margins, which are far above what rounding can add to a column's sum.
_GAMMA_MARGIN = 1e-9  # relative to gamma
_SUM_MARGIN = 1e-14  # relative to the largest sum of absolute entries in a column


class _RoundedMatrix(NamedTuple):
    """The entries of an adjacency matrix as doubles."""

    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    values: Vector


class _Branch(NamedTuple):
    """A vertex of A, and the vertices of its cell in B: those within gamma, nearest first, and the others."""

    vertex: int
    cases: list[int]
    distant: list[int]


class ToleranceSearch:
    """After `run` has found nothing, `steps` is the proof."""

    def __init__(self, a: Encoding, b: Encoding, weights: WeightMatrices, monitor: Monitor) -> None:
        self.a = a
        self.b = b
        self.weights = weights
        self.monitor = monitor
        self.steps: list[dict[str, Any]] = []
        self.image: Indices | None = None
        self.matrices = [_rounded(entries, weights.scale) for entries in weights.entries]
        largest = max(np.bincount(M.columns, np.abs(M.values)).max(initial=0) for M in self.matrices)
        self.threshold = weights.gamma / weights.scale * (1 + _GAMMA_MARGIN) + _SUM_MARGIN * largest

    def run(self) -> Indices | None:
        *_, colours_a = self.a.graph.arrays()
        *_, colours_b = self.b.graph.arrays()
        stack = [iter([(colours_a, colours_b)])]
        while stack and self.image is None:
            colours = next(stack[-1], None)
            if colours is None:
                stack.pop()
            else:
                self.monitor.poll(f"{len(self.steps):,} nodes")
                stack.append(self._visit(colours))
        return self.image

    def _visit(self, colours: _Colours) -> Iterator[_Colours]:
        """Write this node's step, and yield the colourings of its children."""
        pair = compare(self.a.recoloured(colours[0]), self.b.recoloured(colours[1]), self.monitor)
        if not pair.is_balanced or (pair.is_discrete and pair.find_isomorphism() is None):
            self.steps.append({"rule": "refinement"})
            return
        cells = pair.cells()
        image = np.empty_like(colours[0])  # a guess: within each cell, the assignment of least distance
        branches = []
        for ours, theirs, distances in self._distances(cells):
            close = distances <= self.threshold
            crowded = _crowded(close)
            if crowded is not None:
                self.steps.append({"rule": "weights", "graph": "a", "vertices": ours[crowded].tolist()})
                return
            image[ours] = theirs[least_sum(np.where(close, distances**2, np.inf))]
            if len(ours) > 1:
                branches.append(_narrowest_branch(ours, theirs, distances, close))
        if self.a.graph.is_isomorphism(self.b.graph, image) and self.weights.distance(image) <= self.weights.gamma:
            self.image = image
        elif branches:
            yield from self._children(min(branches, key=lambda branch: len(branch.cases)), cells)
        else:  # the one mapping that is left misses by less than the margin
            errors = self.weights.column_errors(image)
            vertex = next(v for v, error in enumerate(errors) if error > self.weights.gamma)
            self.steps.append({"rule": "weights", "graph": "a", "vertices": [vertex]})

    def _children(self, branch: _Branch, cells: _Colours) -> Iterator[_Colours]:
        lists = {"automorphisms": [], "refined": [], "distant": branch.distant, "cases": branch.cases}
        self.steps.append({"rule": "cases", "graph": "a", "vertex": branch.vertex, **lists})
        new_colour = cells[0].max() + 1
        for partner in branch.cases:
            first, second = cells[0].copy(), cells[1].copy()
            first[branch.vertex] = second[partner] = new_colour
            yield first, second

    def _distances(self, cells: _Colours) -> Iterator[tuple[Any, Any, Matrix]]:
        """For each cell: its vertices in each graph, and the least column sum that each pair of them can have."""
        of_a = _sorted_columns(self.matrices[0], cells[0])
        of_b = _sorted_columns(self.matrices[1], cells[1])
        for (ours, X), (theirs, Y) in zip(of_a, of_b, strict=True):
            yield ours, theirs, cdist(X, Y, "cityblock")


def _rounded(entries: Entries, scale: int) -> _RoundedMatrix:
    rows, columns = np.array(list(entries), np.intp).reshape(-1, 2).T
    return _RoundedMatrix(rows, columns, np.array([entry / scale for entry in entries.values()]))


def _sorted_columns(M: _RoundedMatrix, cell_of: Indices) -> Iterator[tuple[Any, Matrix]]:
    """For each cell, its vertices and their columns, with each column sorted by the rows' cells and then by value."""
    sizes = np.bincount(cell_of)
    members = np.split(np.argsort(cell_of, kind="stable"), np.cumsum(sizes)[:-1])
    order = np.lexsort((M.values, cell_of[M.rows], M.columns, cell_of[M.columns]))
    entry_counts = np.bincount(cell_of[M.columns], minlength=len(sizes))
    blocks = np.split(M.values[order], np.cumsum(entry_counts)[:-1])
    for vertices, block in zip(members, blocks, strict=True):
        yield vertices, block.reshape(len(vertices), len(block) // len(vertices))


def _crowded(close: NDArray[np.bool_]) -> list[int] | None:
    if len(close) > 1:
        return crowded_rows(close)
    return None if close.all() else [0]  # most cells are single vertices, which need no matching


def _narrowest_branch(ours: Any, theirs: Any, distances: Matrix, close: NDArray[np.bool_]) -> _Branch:
    """On the cell's vertex with the fewest partners within gamma."""
    row = int(close.sum(axis=1).argmin())
    nearest = np.argsort(distances[row], kind="stable")[: close[row].sum()]
    return _Branch(int(ours[row]), theirs[nearest].tolist(), theirs[~close[row]].tolist())
