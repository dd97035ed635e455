"""A `Graph` and a choice of attributes, as the kernels' coloured graph."""

from __future__ import annotations

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from graphiso.graph import Attributes, Graph, Indices, hyperedge_tokens, label_tokens, rank_tokens
from graphiso.search._builder import build
from graphiso.search._coloured import ColouredGraph


class Encoding(NamedTuple):
    """Vertex i is node i; each distinct hyperedge adds one more vertex, after the nodes."""

    graph: ColouredGraph
    legend: tuple[Any, ...]
    """What the colours and kinds stand for. Isomorphic graphs have equal legends."""


def encode(graph: Graph, attributes: Attributes) -> Encoding:
    encoding: Encoding | None = graph._cache.get(attributes)
    if encoding is None:
        encoding = graph._cache[attributes] = _encode(graph, attributes)
    return encoding


def encode_plain(n: int, sources: Any, targets: Any) -> Encoding:
    """As `encode` would for an undirected graph without attributes, whose edges are known to be valid."""
    coloured, kinds, colours = build(n, sources, targets, None, None)
    return Encoding(coloured, ([], [], colours, kinds))


def _encode(graph: Graph, attributes: Attributes) -> Encoding:
    size, sources, targets, directed = graph.node_count, graph.sources, graph.targets, graph.directed
    nodes = edges = None
    if attributes.node or graph.hyperedges:
        nodes = label_tokens(graph.node_attrs, attributes.node, graph.node_count)
    if attributes.edge or graph.hyperedges:
        edges = label_tokens(graph.edge_attrs, attributes.edge, graph.edge_count)
    if graph.hyperedges and nodes is not None and edges is not None:
        hubs, ends = _add_hubs(graph, attributes, nodes, edges)
        size, sources, targets = len(nodes), np.r_[sources, hubs], np.r_[targets, ends]
        directed = np.r_[directed, np.zeros(len(hubs), bool)]
    node_table, labels = ([], None) if nodes is None else rank_tokens(nodes)
    edge_table, codes = ([], None) if edges is None else rank_tokens(edges)
    coloured, kinds, colours = build(
        size, sources, targets, directed if codes is None else 3 * codes + directed, labels
    )
    return Encoding(coloured, (node_table, edge_table, colours, kinds))


def _add_hubs(graph: Graph, attributes: Attributes, nodes: list[str], edges: list[str]) -> tuple[Indices, Indices]:
    """Append labels for a vertex per hyperedge and an edge per end, and return those edges.

    Equal hyperedges share a vertex, so that swapping them is no automorphism. No token starts with "#".
    """
    tokens = hyperedge_tokens(graph, attributes.edge)
    alike: dict[tuple[tuple[int, str], ...], Counter[str]] = {}
    for hyperedge, label in zip(graph.hyperedges, tokens, strict=True):
        alike.setdefault(tuple(sorted(hyperedge.ends)), Counter())[label] += 1
    hubs, members = [], []
    for ends, labels in sorted(alike.items()):
        for node, role in ends:
            hubs.append(len(nodes))
            members.append(node)
            edges.append(f"#{role}")
        nodes.append("#" + ";".join(sorted(labels.elements())))
    return np.array(hubs, np.int32), np.array(members, np.int32)
