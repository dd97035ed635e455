"""The one cost model of the exact, dense and sparse routes to an edit distance."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from graphiso.graph import Attributes, Graph, Indices, label_tokens, rank_tokens


@dataclass(frozen=True, kw_only=True)
class EditCosts:
    """What each kind of edit costs."""

    insert_node: float = 1
    delete_node: float = 1
    relabel_node: float = 1
    insert_edge: float = 1
    delete_edge: float = 1
    relabel_edge: float = 1


@dataclass(frozen=True, eq=False)
class Side:
    """One of two graphs as arrays. Equal numbers stand for equal labels on both sides.

    Loops and parallel edges are edges like any other. An edge is kept only by an edge between the partners of its
    ends that has its direction, or likewise none.
    """

    node_labels: Indices
    sources: Indices
    targets: Indices
    directed: NDArray[np.bool_]
    edge_labels: Indices


def sides_of(first: Graph, second: Graph, attributes: Attributes) -> tuple[Side, Side]:
    """Both graphs' nodes and edges, with the named attributes as labels."""
    graphs = first, second
    nodes = _shared_ranks(*(label_tokens(graph.node_attrs, attributes.node, graph.node_count) for graph in graphs))
    edges = _shared_ranks(*(label_tokens(graph.edge_attrs, attributes.edge, graph.edge_count) for graph in graphs))
    return (
        Side(nodes[0], first.sources, first.targets, first.directed, edges[0]),
        Side(nodes[1], second.sources, second.targets, second.directed, edges[1]),
    )


def _shared_ranks(first: list[str], second: list[str]) -> tuple[Indices, Indices]:
    _, ranks = rank_tokens(first + second)
    return ranks[: len(first)], ranks[len(first) :]
