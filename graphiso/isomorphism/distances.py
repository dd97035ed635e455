"""The least column sum in |PA - BP| that pairing two vertices of one cell can give, in floating point.

No table of all pairs is made for a large cell, so memory is linear in the number of entries.
"""

from __future__ import annotations

from itertools import permutations

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from graphiso._base import Matrix, Monitor, Vector
from graphiso.isomorphism.parts import Numbers, Part, grouped, renamed
from graphiso.permutations import crowded_rows, least_sum

_TINY_CELL = 4  # vertices; up to here all orders are tried, for all cells of one shape at once
_TABLE_CELL = 2048  # vertices; up to here a table of all pairs is made, of 32 MB
_QUERIES = 1024  # vertices whose nearest partner is sought between two looks at the clock
_SAMPLE = 32  # vertices of a large cell whose partners are counted


class Distances:
    """What the columns show at one node of the search. Unless `crowded` is set, the other fields are complete."""

    def __init__(
        self, parts: tuple[Part, Part], cells: tuple[Numbers, Numbers], values: Vector, limit: float, monitor: Monitor
    ) -> None:
        self.parts = parts
        self.limit = limit
        self.monitor = monitor
        self.sizes = np.bincount(cells[0])
        self.crowded: Numbers | None = None
        """Vertices of A with fewer partners within the limit than they are."""
        self.guess = np.empty(len(cells[0]), np.int64)
        """Within each cell, an assignment of small distance."""
        self.choices = np.zeros(len(cells[0]), np.int64)
        """For each vertex of A, its number of partners within the limit, or more."""
        self._starts = np.cumsum(self.sizes) - self.sizes
        self._members = [np.argsort(own, kind="stable") for own in cells]
        self._sorted = [
            values[part.ranks[np.lexsort((part.ranks, renamed(part.rows, own), part.columns))]]
            for part, own in zip(parts, cells, strict=True)
        ]
        self._look_at_cells()

    def members(self, side: int, cell: int) -> Numbers:
        return self._members[side][self._starts[cell] : self._starts[cell] + self.sizes[cell]]

    def partners(self, vertex: int, candidates: Numbers) -> Numbers:
        """Those of its cell in B that are within the limit, nearest first."""
        distances = cdist(self._columns(0, np.array([vertex])), self._columns(1, candidates), "cityblock")[0]
        (close,) = np.nonzero(distances <= self.limit)
        return candidates[close[np.argsort(distances[close], kind="stable")]]

    def _columns(self, side: int, vertices: Numbers) -> Matrix:
        """Along a new last axis, each sorted by the rows' cells and then by value. All have one length."""
        offsets = self.parts[side].offsets
        first = vertices.flat[0]
        return self._sorted[side][offsets[vertices][..., None] + np.arange(offsets[first + 1] - offsets[first])]

    def _look_at_cells(self) -> None:
        lengths = np.diff(self.parts[0].offsets)[self._members[0][self._starts]]
        shapes = self.sizes * (lengths.max() + 1) + lengths
        for cells in grouped(np.arange(len(shapes)), shapes).values():
            size = self.sizes[cells[0]]
            places = self._starts[cells][:, None] + np.arange(size)
            ours, theirs = self._members[0][places], self._members[1][places]
            if size <= _TINY_CELL:
                self._try_all_orders(ours, theirs)
            else:
                look = self._tabulate if size <= _TABLE_CELL else self._seek_nearest
                for own, other in zip(ours, theirs, strict=True):
                    self.monitor.poll()
                    look(own, other)
            if self.crowded is not None:
                return

    def _try_all_orders(self, ours: Numbers, theirs: Numbers) -> None:
        """Each row of the arguments is a cell."""
        distances = np.abs(self._columns(0, ours)[:, :, None] - self._columns(1, theirs)[:, None]).sum(axis=3)
        close = distances <= self.limit
        places = np.arange(ours.shape[1])
        orders = np.array(list(permutations(places)))
        costs = self._costs(distances)[:, places, orders].sum(axis=2)
        (stuck,) = np.nonzero(np.isinf(costs).all(axis=1))
        if len(stuck):
            self.crowded = ours[stuck[0]][crowded_rows(close[stuck[0]])]
        self.guess[ours] = np.take_along_axis(theirs, orders[costs.argmin(axis=1)], axis=1)
        self.choices[ours] = close.sum(axis=2)

    def _tabulate(self, ours: Numbers, theirs: Numbers) -> None:
        distances = cdist(self._columns(0, ours), self._columns(1, theirs), "cityblock")
        close = distances <= self.limit
        crowded = crowded_rows(close)
        if crowded is not None:
            self.crowded = ours[crowded]
            return
        self.guess[ours] = theirs[least_sum(self._costs(distances))]
        self.choices[ours] = close.sum(axis=1)

    def _costs(self, distances: Matrix) -> Matrix:
        """Squares favour the sorted order among equal sums. In units of the limit they cannot overflow."""
        shares = np.minimum(distances, self.limit) / (self.limit or 1)
        return np.where(distances <= self.limit, shares**2, np.inf)

    def _seek_nearest(self, ours: Numbers, theirs: Numbers) -> None:
        X, Y = self._columns(0, ours), self._columns(1, theirs)
        self.guess[ours] = theirs
        self.choices[ours] = len(theirs)
        if X.shape[1] == 0:
            return
        tree = KDTree(np.unique(Y, axis=0))  # equal points would make it a list
        for start in range(0, len(X), _QUERIES):
            self.monitor.poll()
            nearest, _ = tree.query(X[start : start + _QUERIES], p=1)
            if nearest.max() > self.limit:
                self.crowded = ours[[start + nearest.argmax()]]
                return
        by_sum = np.argsort(X.sum(axis=1), kind="stable")
        self.guess[ours[by_sum]] = theirs[np.argsort(Y.sum(axis=1), kind="stable")]
        sample = by_sum[np.linspace(0, len(X) - 1, _SAMPLE).astype(int)]
        self.choices[ours[sample]] = (cdist(X[sample], Y, "cityblock") <= self.limit).sum(axis=1)
