"""A `Graph` and a choice of attributes, as the kernels' coloured graph."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from graphiso.graph import Attributes, Graph, Indices, cache_of, hyperedge_tokens, label_tokens, rank_tokens
from graphiso.search._builder import build
from graphiso.search._coloured import ColouredGraph


class Encoding(NamedTuple):
    """Vertex i is node i; each distinct hyperedge adds one more vertex, after the nodes."""

    graph: ColouredGraph
    legend: tuple[Any, ...]
    """What the colours and kinds stand for. Isomorphic graphs have equal legends."""

    def recoloured(self, colours: Indices) -> Encoding:
        """With colours that refine the present ones and run from 0 without gaps."""
        return Encoding(self.graph.recoloured(colours), self.legend)


def edge_code(label: Any, directed: Any) -> Any:
    """The rank of an edge's label and its direction, in one number as the builder takes it. Arrays will do too."""
    return 3 * label + directed


def encode(graph: Graph, attributes: Attributes) -> Encoding:
    """The graph keeps the result, so a second call costs nothing."""
    encoding: Encoding | None = cache_of(graph).get(attributes)
    if encoding is None:
        encoding = cache_of(graph)[attributes] = _encode(graph, attributes)
    return encoding


def encode_plain(n: int, sources: ArrayLike, targets: ArrayLike) -> Encoding:
    """As `encode` would for an undirected graph without attributes, whose edges are known to be valid."""
    coloured, kinds, colours = build(n, sources, targets, None, None)
    return Encoding(coloured, ([], [], colours, kinds))


def encode_labelled(
    labels: Sequence[Any], sources: ArrayLike, targets: ArrayLike, codes: ArrayLike | None = None
) -> Encoding:
    """A graph without loops, whose edges are known to be valid, from labels that can be hashed and sorted.

    This skips `Graph` and its tokens. `codes` holds each edge's `edge_code`; without it, all edges are undirected.
    """
    table = sorted(set(labels))
    rank = {label: i for i, label in enumerate(table)}
    coloured, kinds, _ = build(len(labels), sources, targets, codes, list(map(rank.__getitem__, labels)))
    return Encoding(coloured, (table, kinds))


def _encode(graph: Graph, attributes: Attributes) -> Encoding:
    if graph.hyperedges:
        return _encode_hypergraph(graph, attributes)
    node_table: list[str] = []
    edge_table: list[str] = []
    labels = None
    codes = graph.directed
    if attributes.node:
        node_table, labels = rank_tokens(label_tokens(graph.node_attrs, attributes.node, graph.node_count))
    if attributes.edge:
        edge_table, ranks = rank_tokens(label_tokens(graph.edge_attrs, attributes.edge, graph.edge_count))
        codes = edge_code(ranks, graph.directed)
    coloured, kinds, colours = build(graph.node_count, graph.sources, graph.targets, codes, labels)
    return Encoding(coloured, (node_table, edge_table, colours, kinds))


def _encode_hypergraph(graph: Graph, attributes: Attributes) -> Encoding:
    nodes = label_tokens(graph.node_attrs, attributes.node, graph.node_count)
    edges = label_tokens(graph.edge_attrs, attributes.edge, graph.edge_count)
    hubs, ends = _add_hubs(graph, attributes, nodes, edges)
    node_table, labels = rank_tokens(nodes)
    edge_table, ranks = rank_tokens(edges)
    sources = np.r_[graph.sources, hubs]
    targets = np.r_[graph.targets, ends]
    directed = np.r_[graph.directed, np.zeros(len(hubs), bool)]
    coloured, kinds, colours = build(len(nodes), sources, targets, edge_code(ranks, directed), labels)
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
