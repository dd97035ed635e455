"""What --directed and --undirected do to a graph that was read."""

import numpy as np
from numpy.typing import NDArray

from graphiso._base import counted
from graphiso.formats.source import Source
from graphiso.graph import Graph, label_tokens, rank_tokens


def with_direction(graph: Graph, directed: bool | None) -> Graph:
    """Directed: an undirected edge becomes an arc each way. Undirected: such a pair of arcs becomes an edge."""
    if directed is None or (graph.directed == directed).all():
        return graph
    if not directed:
        return _select(graph, np.flatnonzero(~return_arcs(graph))).replace(directed=False)
    doubled = np.flatnonzero(~graph.directed & (graph.sources != graph.targets))
    return _select(graph, np.r_[np.arange(graph.edge_count), doubled]).replace(
        sources=np.r_[graph.sources, graph.targets[doubled]],
        targets=np.r_[graph.targets, graph.sources[doubled]],
        directed=True,
    )


def oriented(source: Source, graph: Graph, declared: bool = False) -> Graph:
    """Settle the direction of edges that are listed without one, and say how. `declared` makes them arcs."""
    source.direction_reason = "since the file does not say"
    if source.options.directed is not None:
        return graph.replace(directed=True)  # `finished` merges the two ways if that is what was asked
    both_ways, repeats = coincidences(graph)
    if repeats:
        source.note(f"{counted(repeats, 'row')} repeating the ends of an earlier edge: read as a parallel edge")
    if both_ways and (merged := merged_if_symmetric(graph)):
        source.note("it lists every edge both ways, and each pair was read as one edge; --directed keeps both")
        source.direction_reason = "since every edge is listed both ways"
        source.left_out["opposite arc"] = graph.edge_count - merged.edge_count
        return merged
    if declared:
        source.direction_reason = "as the file says"
        return graph.replace(directed=True)
    if both_ways:
        source.note("some edges are listed both ways and count twice; see --directed and --undirected")
    return graph


def coincidences(graph: Graph) -> tuple[bool, int]:
    """Whether any edge is listed both ways, and how many are listed again the same way."""
    tails, heads = graph.sources.astype(np.int64), graph.targets.astype(np.int64)
    keys = np.sort(((np.minimum(tails, heads) * graph.node_count + np.maximum(tails, heads)) << 1) + (tails > heads))
    return bool((keys[1:] ^ keys[:-1] == 1).any()), int((keys[1:] == keys[:-1]).sum())


def merged_if_symmetric(graph: Graph) -> Graph | None:
    """If every edge but the loops is listed once each way, the undirected graph that this stands for."""
    arcs = graph.replace(directed=True)
    returning = return_arcs(arcs)
    if 2 * returning.sum() + (graph.sources == graph.targets).sum() != graph.edge_count:
        return None
    return _select(arcs, np.flatnonzero(~returning)).replace(directed=False)


def return_arcs(graph: Graph) -> NDArray[np.bool_]:
    """Marks one arc of each pair that runs both ways with equal attributes. No arc is in two pairs."""
    arcs = np.flatnonzero(graph.directed & (graph.sources != graph.targets))
    tails, heads = graph.sources[arcs].astype(np.int64), graph.targets[arcs].astype(np.int64)
    keys = [tails > heads, np.minimum(tails, heads) * graph.node_count + np.maximum(tails, heads)]
    if graph.edge_attrs:
        tokens = label_tokens(graph.edge_attrs, list(graph.edge_attrs), graph.edge_count)
        keys.append(rank_tokens(tokens)[1][arcs])
    order = np.lexsort(keys)
    backward = keys[0][order]
    group = np.cumsum(np.any([np.diff(key[order], prepend=-1) != 0 for key in keys[1:]], axis=0)) - 1
    forward_count = np.bincount(group, ~backward)[group]
    place = np.arange(len(order)) - np.searchsorted(group, group)  # forward arcs come first in each group
    marked = np.zeros(graph.edge_count, bool)
    marked[arcs[order]] = backward & (place < 2 * forward_count)
    return marked


def _select(graph: Graph, edges: NDArray[np.intp]) -> Graph:
    listed = edges.tolist() if graph.edge_attrs else []
    return graph.replace(
        sources=graph.sources[edges],
        targets=graph.targets[edges],
        directed=graph.directed[edges],
        edge_attrs={key: [column[i] for i in listed] for key, column in graph.edge_attrs.items()},
    )
