"""Whether two graphs are isomorphic, and by which mapping."""

from __future__ import annotations

from typing import NamedTuple

from graphiso._base import Monitor
from graphiso.graph import Attributes, Graph, Indices, cache_of
from graphiso.search._clock import Clock
from graphiso.search._pair import Pair
from graphiso.search._pair import are_isomorphic as _are_isomorphic
from graphiso.search.encoding import Encoding, encode


class Surplus(NamedTuple):
    """A piece of which one graph has more copies than the other."""

    side: int  # 0 if the first graph has more, and 1 if the second has
    vertices: list[int]  # of one copy on that side
    own_count: int
    other_count: int


class Pairing:
    """Two graphs after refinement. `cells` and `branching` need it balanced, and come before `find_isomorphism`."""

    __slots__ = ("_pair", "is_balanced", "is_discrete")

    def __init__(self, pair: Pair | None) -> None:
        self._pair = pair
        self.is_balanced = pair is not None and pair.is_balanced
        """False proves that the graphs differ. True proves nothing."""
        self.is_discrete = pair is not None and pair.is_discrete
        """Whether each cell has one vertex of each graph, so that one mapping is left to try."""

    def cells(self) -> tuple[Indices, Indices]:
        """The cell of each vertex, for both graphs. Every isomorphism keeps it."""
        return self._balanced_pair().cells()

    def branching(self) -> tuple[int, int]:
        """The vertex of the first graph that a search would branch on, and its number of candidates."""
        if self.is_discrete:
            raise ValueError("there is nothing left to branch on")
        return self._balanced_pair().branching()

    def find_isomorphism(self) -> Indices | None:
        """The image of each vertex of the first graph, checked arc by arc, or None if there is none. Call it once."""
        image = None if self._pair is None else self._pair.search()
        return None if image is None else image.toarray()

    @property
    def surplus(self) -> Surplus | None:
        """Why `find_isomorphism` found none, if the graphs' pieces showed it."""
        if self._pair is None or self._pair.surplus is None:
            return None
        side, vertices, *counts = self._pair.surplus
        return Surplus(side, vertices, counts[side], counts[1 - side])

    def _balanced_pair(self) -> Pair:
        if self._pair is None or not self.is_balanced:
            raise ValueError("refinement tells the graphs apart, so they have no cells in common")
        return self._pair


def compare(a: Encoding, b: Encoding, monitor: Monitor | None = None, seed: int = 0) -> Pairing:
    """Refine both graphs side by side. The monitor and the seed also serve the search that may follow."""
    if a.legend != b.legend:
        return Pairing(None)
    return Pairing(Pair(a.graph, b.graph, Clock(monitor, seed)))


def are_isomorphic(a: Graph, b: Graph, attributes: Attributes, monitor: Monitor | None = None) -> bool:
    """The answer alone, by the fastest route."""
    # On a small graph a call of `encode` is a good part of the time, so a cached encoding is fetched without one.
    first, legend_a = cache_of(a).get(attributes) or encode(a, attributes)
    second, legend_b = cache_of(b).get(attributes) or encode(b, attributes)
    return legend_a == legend_b and _are_isomorphic(first, second, monitor)


def refined_cells(encoding: Encoding) -> Indices:
    """The cell of each vertex under refinement. Every automorphism keeps it."""
    return Pair(encoding.graph, encoding.graph, Clock()).cells()[0]
