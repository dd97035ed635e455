"""A graph as sorted tables, which are equal exactly for equal graphs. They give the digest and check a mapping."""

from __future__ import annotations

import hashlib
import json
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphiso.graph import Attributes, Graph, hyperedge_tokens, label_tokens


class Tables(NamedTuple):
    node_labels: list[str]
    edge_labels: list[str]
    nodes: NDArray[np.int64]
    """The place of each node's label in `node_labels`."""
    ends: NDArray[np.int64]
    """source * n + target for each edge, rising; an undirected edge has the smaller end as its source."""
    kinds: NDArray[np.int64]
    """2 * the place of the edge's label, plus 1 if it is directed."""
    hyperedges: list[Any]


def tables(graph: Graph, attributes: Attributes, names: NDArray[np.int64] | None = None) -> Tables:
    """With `names`, node i is renamed names[i] first."""
    n = graph.node_count
    names = np.arange(n, dtype=np.int64) if names is None else names
    node_labels, places = _places(graph.node_attrs, attributes.node, n)
    edge_labels, kinds = _places(graph.edge_attrs, attributes.edge, graph.edge_count)
    nodes = np.empty_like(places)
    nodes[names] = places
    tails, heads = names[graph.sources], names[graph.targets]
    ends = tails * n + heads
    ends, kinds = (
        np.where(graph.directed, ends, np.minimum(ends, heads * n + tails)),
        2 * kinds + graph.directed,
    )
    if len(edge_labels) > 1 or kinds.any():
        order = np.lexsort((kinds, ends))
        ends, kinds = ends[order], kinds[order]
    else:
        ends.sort()
    labels = hyperedge_tokens(graph, attributes.edge) if graph.hyperedges else []
    hyperedges = [
        [sorted([int(names[node]), role] for node, role in edge.ends), label]
        for edge, label in zip(graph.hyperedges, labels, strict=True)
    ]
    return Tables(node_labels, edge_labels, nodes, ends, kinds, sorted(hyperedges))


def digest(graph: Graph, attributes: Attributes) -> str:
    table = tables(graph, attributes)
    header = [graph.node_count, graph.edge_count, table.node_labels, table.edge_labels, table.hyperedges]
    hashed = hashlib.sha256(json.dumps(header, separators=(",", ":")).encode())
    for column in (table.nodes, table.ends, table.kinds):
        hashed.update(column.astype("<i8", copy=False).tobytes())
    return hashed.hexdigest()


def _places(columns: Any, keys: tuple[str, ...], length: int) -> tuple[list[str], NDArray[np.int64]]:
    if not keys:
        return [], np.zeros(length, np.int64)
    tokens = label_tokens(columns, keys, length)
    place = {label: i for i, label in enumerate(sorted(set(tokens)))}
    return list(place), np.array([place[label] for label in tokens], np.int64)
