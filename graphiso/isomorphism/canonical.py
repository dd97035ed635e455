"""Canonical forms and hashes: equal exactly for isomorphic graphs."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from graphiso._base import Monitor, Progress
from graphiso.formats import load_and_warn
from graphiso.graph import (
    Attributes,
    Graph,
    GraphLike,
    Hyperedge,
    hyperedge_tokens,
    label_tokens,
    name_attributes,
    rank_tokens,
    require_attributes,
    sorted_ends,
)
from graphiso.search import Encoding, canonical_order, canonical_serialisation, encode

SCHEME = "graphiso1"


def canonical_form(
    graph: GraphLike,
    *,
    node_attrs: str | Iterable[str] = (),
    edge_attrs: str | Iterable[str] = (),
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Graph:
    """Renumber a graph so that isomorphic graphs become equal (==), and no others do.

    Parameters
    ----------
    graph, node_attrs, edge_attrs, timeout, progress
        As for `canonical_hash`.

    Returns
    -------
    Graph
        With nodes numbered from 0, sorted edges, and only the named attributes.

    Raises
    ------
    InputError, TimedOutError
        As `canonical_hash` does.

    Examples
    --------
    >>> import graphiso
    >>> a, b = graphiso.Graph.from_edges(["ab", "bc"]), graphiso.Graph.from_edges(["xy", "xz"])
    >>> graphiso.canonical_form(a) == graphiso.canonical_form(b)
    True
    """
    graph, attributes, monitor = _prepared(graph, node_attrs, edge_attrs, Monitor(timeout, progress))
    order = canonical_order(encode(graph, attributes).graph, monitor)
    graph = graph.reordered(order[order < graph.node_count])
    tails, heads = sorted_ends(graph)
    labels = label_tokens(graph.edge_attrs, attributes.edge, graph.edge_count)
    edges = np.lexsort((rank_tokens(labels)[1], graph.directed, heads, tails))
    hyperedges = sorted(
        zip(hyperedge_tokens(graph, attributes.edge), graph.hyperedges, strict=True),
        key=lambda item: (sorted(item[1].ends), item[0]),
    )
    return Graph(
        graph.node_count,
        tails[edges],
        heads[edges],
        directed=graph.directed[edges],
        node_attrs={key: graph.node_attrs.get(key, ()) for key in attributes.node},
        edge_attrs={key: _picked(graph.edge_attrs.get(key), edges.tolist()) for key in attributes.edge},
        hyperedges=[
            Hyperedge(tuple(sorted(edge.ends)), {key: edge.attrs.get(key) for key in attributes.edge})
            for _, edge in hyperedges
        ],
    )


def canonical_hash(
    graph: GraphLike,
    *,
    node_attrs: str | Iterable[str] = (),
    edge_attrs: str | Iterable[str] = (),
    timeout: float | None = None,
    progress: Progress | None = None,
) -> str:
    """Give a text that isomorphic graphs share. It is safe to store, since later releases give the same.

    Parameters
    ----------
    graph : GraphLike
        Anything that `as_graph` takes. Notes on how a file was read become warnings.
    node_attrs, edge_attrs : str or iterable of str
        The attributes that count. Their names count too.
    timeout : float, optional
        In seconds.
    progress : callable, optional
        Called now and then with the step and a detail.

    Returns
    -------
    str
        The scheme's name, a colon, and the SHA-256 of the canonical form.

    Raises
    ------
    InputError
        If the graph cannot be read, or lacks a named attribute.
    TimedOutError
        Past `timeout`.

    Examples
    --------
    >>> import graphiso
    >>> stored = graphiso.canonical_hash(graphiso.Graph.from_edges(["ab", "bc"]))
    >>> stored.startswith("graphiso1:"), stored == graphiso.canonical_hash(graphiso.Graph.from_edges(["xy", "xz"]))
    (True, True)
    """
    return hash_of(canonical_bytes(*_prepared(graph, node_attrs, edge_attrs, Monitor(timeout, progress))))


def hash_of(form: bytes) -> str:
    return f"{SCHEME}:{hashlib.sha256(form).hexdigest()}"


def canonical_bytes(graph: Graph, attributes: Attributes, monitor: Monitor | None = None) -> bytes:
    return form_of(encode(graph, attributes), attributes, monitor)


def form_of(encoding: Encoding, attributes: Attributes, monitor: Monitor | None = None) -> bytes:
    coloured, legend = encoding
    header = json.dumps([attributes, legend], separators=(",", ":")).encode()
    return header + b"\n" + canonical_serialisation(coloured, monitor)


def _prepared(
    source: GraphLike, node_attrs: str | Iterable[str], edge_attrs: str | Iterable[str], monitor: Monitor
) -> tuple[Graph, Attributes, Monitor]:
    attributes = name_attributes(node_attrs, edge_attrs)
    graph = load_and_warn(source, monitor)
    require_attributes(attributes, graph)
    monitor.begin("canonical form")
    return graph, attributes, monitor


def _picked(column: Sequence[Any] | None, places: list[int]) -> list[Any]:
    return [None if column is None else column[i] for i in places]
