"""Graphs in the kernels' form, made once and kept with the graph."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphiso._base import Monitor
from graphiso.errors import InputError
from graphiso.formats import ReadOptions, load
from graphiso.graph import Attributes, Graph, GraphLike, cache_of, name_attributes
from graphiso.search import encode
from graphiso.subgraphs.finding._sides import Bundles, Side

Bundle = tuple[int, ...]
"""The sorted codes of all edges between two nodes, or of a node's loops. A code is 3 * label + direction."""

_ONE_LABEL = {"": 0}
_SIMPLE_BUNDLES: dict[Bundle, int] = {(0,): 0, (): 1}
_SIMPLE_TABLE = Bundles(list(_SIMPLE_BUNDLES))


class Indexed(NamedTuple):
    """Each dictionary numbers its keys in their order."""

    side: Side
    node_labels: dict[str, int]
    edge_labels: dict[str, int]
    bundles: dict[Bundle, int]
    table: Bundles
    directed_count: int
    """Of the graph's edges."""


@dataclass(frozen=True, eq=False)
class PreparedTarget:
    """A graph that is ready to be searched for many patterns. `prepare_target` makes one.

    Attributes
    ----------
    graph : Graph
        The target.
    node_attrs, edge_attrs : tuple of str
        The attributes that every search in it compares.

    Examples
    --------
    >>> import graphiso
    >>> graphiso.prepare_target(graphiso.Graph(2, [0], [1], node_attrs={"kind": "ab"}), node_attrs="kind")
    PreparedTarget(graph=<Graph: 2 nodes, 1 edges>, node_attrs=('kind',), edge_attrs=())
    """

    graph: Graph
    node_attrs: tuple[str, ...] = ()
    edge_attrs: tuple[str, ...] = ()


def prepare_target(
    target: GraphLike,
    *,
    node_attrs: str | Iterable[str] = (),
    edge_attrs: str | Iterable[str] = (),
    reading: ReadOptions | None = None,
    timeout: float | None = None,
) -> PreparedTarget:
    """Read and index a graph once, so that each search in it pays only for its own pattern.

    Parameters
    ----------
    target
        A `Graph`, a path, or any graph or matrix that `check` takes. Later changes to it are not seen.
    node_attrs, edge_attrs
        The attributes to compare. A search in the prepared target uses these, and need not name them again.
    reading
        How to read a file.
    timeout
        A limit in seconds.

    Returns
    -------
    PreparedTarget
        For the `target` of `find_subgraph`, `subgraph_mappings` and `count_subgraphs`. Threads may share it.

    Raises
    ------
    InputError
        If the graph cannot be read, or has hyperedges.
    TimedOutError
        If the time runs out.

    Examples
    --------
    >>> import graphiso
    >>> import networkx as nx
    >>> target = graphiso.prepare_target(nx.petersen_graph())
    >>> [graphiso.count_subgraphs(nx.cycle_graph(n), target, unique=True) for n in range(3, 11)]
    [0, 0, 12, 10, 0, 15, 20, 0]
    """
    monitor = Monitor(timeout)
    attributes = name_attributes(node_attrs, edge_attrs)
    graph = load(target, reading, monitor)
    monitor.poll()
    indexed(graph, attributes)
    return PreparedTarget(graph, *attributes)


def indexed(graph: Graph, attributes: Attributes) -> Indexed:
    cache = cache_of(graph)
    made: Indexed | None = cache.get((Indexed, attributes))
    if made is None:
        made = cache[Indexed, attributes] = _index(graph, attributes)
    return made


def _index(graph: Graph, attributes: Attributes) -> Indexed:
    if graph.hyperedges:
        raise InputError(f"{graph.name or 'a graph'} has hyperedges, which the search for subgraphs does not take")
    directed_count = int(np.count_nonzero(graph.directed))
    if graph.edge_count and not any(attributes) and not directed_count:
        simple = Side.simple(graph.node_count, graph.sources, graph.targets)  # the usual case, in half the time
        if simple is not None:
            return Indexed(simple, _ONE_LABEL, _ONE_LABEL, _SIMPLE_BUNDLES, _SIMPLE_TABLE, 0)
    coloured, (node_table, edge_table, colours, kinds) = encode(graph, attributes)
    bundles = {bundle: number for number, bundle in enumerate(kinds)}
    loops = [bundles.setdefault(bundle, len(bundles)) for _, bundle in colours]
    node_labels = _numbered(node_table)
    side = Side(coloured.arrays(), [label for label, _ in colours], loops, len(node_labels))
    return Indexed(side, node_labels, _numbered(edge_table), bundles, Bundles(list(bundles)), directed_count)


def _numbered(tokens: list[str]) -> dict[str, int]:
    """Where no attribute is compared, everything has the one empty label."""
    return {token: number for number, token in enumerate(tokens or [""])}
