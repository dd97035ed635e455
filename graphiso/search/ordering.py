"""The order of the vertices that makes isomorphic graphs equal. Stored hashes depend on it."""

from __future__ import annotations

from graphiso._base import Monitor
from graphiso.graph import Indices
from graphiso.search._canonical import canonical_order as _canonical_order
from graphiso.search._clock import Clock
from graphiso.search._coloured import ColouredGraph
from graphiso.search._tiny import tiny_key as _tiny_key
from graphiso.search.encoding import Encoding


def canonical_order(graph: ColouredGraph, monitor: Monitor | None = None) -> Indices:
    return _canonical_order(graph, Clock(monitor)).toarray()


def canonical_serialisation(graph: ColouredGraph, monitor: Monitor | None = None) -> bytes:
    """The graph in its canonical order. Among graphs with one legend, it is equal exactly for isomorphic ones."""
    return graph.serialise(_canonical_order(graph, Clock(monitor)))


def serialisation_and_order(graph: ColouredGraph, monitor: Monitor | None = None) -> tuple[bytes, list[int]]:
    """Both from one search."""
    order = _canonical_order(graph, Clock(monitor))
    return graph.serialise(order), order.tolist()


def tiny_key(encoding: Encoding) -> bytes | None:
    """For a simple undirected graph of a few nodes, encoded without attributes, the key of `tiny_graph6_keys`."""
    node_labels, edge_labels, colours, kinds = encoding.legend
    is_plain = not node_labels and not edge_labels and colours in ([], [(0, ())]) and kinds in ([], [(0,)])
    return _tiny_key(encoding.graph) if is_plain else None
