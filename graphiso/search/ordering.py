"""The order of the vertices that makes isomorphic graphs equal. Stored hashes depend on it."""

from __future__ import annotations

from graphiso._base import Monitor
from graphiso.graph import Indices
from graphiso.search._canonical import canonical_order as _canonical_order
from graphiso.search._clock import Clock
from graphiso.search._coloured import ColouredGraph


def canonical_order(graph: ColouredGraph, monitor: Monitor | None = None) -> Indices:
    return _canonical_order(graph, Clock(monitor)).toarray()


def canonical_serialisation(graph: ColouredGraph, monitor: Monitor | None = None) -> bytes:
    """The graph in its canonical order. Among graphs with one legend, it is equal exactly for isomorphic ones."""
    return graph.serialise(_canonical_order(graph, Clock(monitor)))


def serialisation_and_order(graph: ColouredGraph, monitor: Monitor | None = None) -> tuple[bytes, list[int]]:
    """Both from one search."""
    order = _canonical_order(graph, Clock(monitor))
    return graph.serialise(order), order.tolist()
