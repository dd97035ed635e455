"""The search for a mapping with ||PA - BP||_1 <= gamma, where bands of weights have not settled it.

It branches like the exact search, and prunes where some vertices have too few partners within gamma. Floating
point only prunes with a margin; a mapping is accepted in exact arithmetic. The proof is written on the way.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from graphiso._base import Matrix, Monitor
from graphiso.certificates.weights import Weights
from graphiso.graph import Indices
from graphiso.permutations.assignment import crowded_rows, least_sum
from graphiso.search._clock import Clock
from graphiso.search._coloured import ColouredGraph
from graphiso.search._pair import Pair

_Colours = tuple[Indices, Indices]


class ToleranceSearch:
    def __init__(self, graphs: tuple[ColouredGraph, ColouredGraph], weights: Weights, monitor: Monitor) -> None:
        self.graphs, self.weights, self.monitor = graphs, weights, monitor
        self.steps: list[dict[str, Any]] = []
        self.image: Indices | None = None
        self.entries = []  # for each graph: the column, the row and the value of each entry
        for columns in weights.columns:
            triples = [(v, u, x / weights.unit) for v, column in enumerate(columns) for u, x in column.items()]
            heads, tails, values = np.array(triples).reshape(-1, 3).T
            self.entries.append((heads.astype(int), tails.astype(int), values))
        largest = max(np.bincount(heads, np.abs(values)).max(initial=0) for heads, _, values in self.entries)
        self.threshold = weights.gamma / weights.unit * (1 + 1e-9) + 1e-14 * largest

    def run(self) -> Indices | None:
        stack = [iter([(self.graphs[0].arrays()[3], self.graphs[1].arrays()[3])])]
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
        pair = Pair(self.graphs[0].recoloured(colours[0]), self.graphs[1].recoloured(colours[1]), Clock(self.monitor))
        if not pair.is_balanced or (pair.is_discrete and pair.search() is None):
            self.steps.append({"rule": "refinement"})
            return
        cells, image, branch = pair.cells(), np.empty_like(colours[0]), None
        for ours, theirs, distances in self._distances(cells):
            close = distances <= self.threshold
            crowded = crowded_rows(close) if len(ours) > 1 else None if close.all() else [0]
            if crowded is not None:
                self.steps.append({"rule": "weights", "graph": "a", "vertices": ours[crowded].tolist()})
                return
            image[ours] = theirs[least_sum(np.where(close, distances**2, np.inf))]
            row = int(close.sum(axis=1).argmin())
            if len(ours) > 1 and (branch is None or close[row].sum() < len(branch[1])):
                nearest = np.argsort(distances[row], kind="stable")
                branch = int(ours[row]), theirs[nearest[: close[row].sum()]].tolist(), theirs[~close[row]].tolist()
        if (
            self.graphs[0].is_isomorphism(self.graphs[1], image)
            and self.weights.distance(image.tolist()) <= self.weights.gamma
        ):
            self.image = image
        elif branch is None:  # it misses by less than the margin
            colour = {2 * v + side: int(cell) for side in (0, 1) for v, cell in enumerate(cells[side])}
            v = next(v for v, w in enumerate(image.tolist()) if self.weights.are_distant(2 * v, 2 * w + 1, colour))
            self.steps.append({"rule": "weights", "graph": "a", "vertices": [v]})
        else:
            v, cases, distant = branch
            lists = {"automorphisms": [], "refined": [], "distant": distant, "cases": cases}
            self.steps.append({"rule": "cases", "graph": "a", "vertex": v, **lists})
            for w in cases:
                first, second = cells[0].copy(), cells[1].copy()
                first[v] = second[w] = cells[0].max() + 1
                yield first, second

    def _distances(self, cells: _Colours) -> Iterator[tuple[Any, Any, Matrix]]:
        """For each cell: its vertices in each graph, and the least column sum that each pair of them can have."""
        sides = []
        for own, (heads, tails, values) in zip(cells, self.entries, strict=True):
            bounds = np.cumsum(np.bincount(own))[:-1]
            ordered = values[np.lexsort((values, own[tails], heads, own[heads]))]
            entry_bounds = np.cumsum(np.bincount(own[heads], minlength=len(bounds) + 1))[:-1]
            sides.append(
                zip(np.split(np.argsort(own, kind="stable"), bounds), np.split(ordered, entry_bounds), strict=True)
            )
        for (ours, X), (theirs, Y) in zip(*sides, strict=True):
            width = len(X) // len(ours)
            yield ours, theirs, cdist(X.reshape(len(ours), width), Y.reshape(len(ours), width), "cityblock")
