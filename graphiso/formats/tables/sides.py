"""Edge lists whose two columns number their nodes separately."""

from __future__ import annotations

import numpy as np

from graphiso.graph import Graph


def with_sides_apart(graph: Graph, prefixes: tuple[str, str]) -> tuple[Graph, list[int]]:
    """The graph in which a source and a target are never one node, and for each node its side, 1 or 2."""
    keys = np.stack([2 * graph.sources.astype(np.int64), 2 * graph.targets.astype(np.int64) + 1], axis=1).ravel()
    lone = np.setdiff1d(np.arange(graph.node_count), keys // 2)
    distinct, first, inverse = np.unique(np.r_[keys, 2 * lone], return_index=True, return_inverse=True)
    order = np.argsort(first)
    ends = np.argsort(order)[inverse[: len(keys)]]
    nodes = [divmod(key, 2) for key in distinct[order].tolist()]
    ids = [f"{prefixes[side]}{graph.nodes[node]}" for node, side in nodes]
    return graph.replace(nodes=ids, sources=ends[0::2], targets=ends[1::2]), [side + 1 for _, side in nodes]
