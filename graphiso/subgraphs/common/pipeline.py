"""`common_subgraph`."""

from __future__ import annotations

import enum
from collections.abc import Iterable
from typing import TYPE_CHECKING

from graphiso._base import Monitor, Progress, choice, whole
from graphiso.errors import InputError
from graphiso.formats import PairOptions, load_pair
from graphiso.graph import name_attributes, notes_of, require_attributes
from graphiso.matching import sides_of
from graphiso.subgraphs.common.edges import largest_common_edges
from graphiso.subgraphs.common.nodes import largest_common_nodes
from graphiso.subgraphs.common.result import CommonSubgraph

if TYPE_CHECKING:
    from graphiso.graph import GraphLike

_READING_SECONDS = 2.0  # granted under any limit, since without the graphs there is no answer to return


class _Measure(enum.StrEnum):
    NODES = "nodes"
    EDGES = "edges"


def common_subgraph(
    a: GraphLike,
    b: GraphLike,
    maximise: str = "nodes",
    connected: bool = False,
    timeout: float | None = None,
    *,
    node_attrs: str | Iterable[str] = (),
    edge_attrs: str | Iterable[str] = (),
    seed: int = 0,
    reading: PairOptions = None,
    progress: Progress | None = None,
) -> CommonSubgraph:
    """Find the largest part that two graphs share.

    The search is exact, and can take very long on unlike graphs of more than about 30 nodes. So give a `timeout`.

    Parameters
    ----------
    a, b
        Anything that `as_graph` takes. Edges may be directed or not, parallel, or loops.
    maximise : {"nodes", "edges"}
        With "nodes" the part is induced: between its nodes, both graphs have the same edges and loops.
        With "edges" it is any set of edges, and the mapping holds their ends.
    connected : bool
        Whether the part must be in one piece, whatever the directions of its edges.
    timeout : float, optional
        In seconds.
    node_attrs, edge_attrs : str or iterable of str
        The attributes that must agree. A missing value agrees only with a missing value.
    seed : int
        For the random choices. It may change the mapping, but never a proved size.
    reading : ReadOptions or a pair of them, optional
        How to read files.
    progress : callable, optional
        Called now and then with the step and a detail.

    Returns
    -------
    CommonSubgraph
        At the timeout or Ctrl-C, the best so far, with a proved bound.

    Raises
    ------
    InputError
        If a graph cannot be read or has hyperedges, or neither has a named attribute.
    TimedOutError
        If the time runs out while a large file is still being read.

    Examples
    --------
    >>> import graphiso
    >>> triangle = graphiso.Graph.from_edges(["ab", "bc", "ca"])
    >>> claw = graphiso.Graph.from_edges(["ox", "oy", "oz"])
    >>> graphiso.common_subgraph(triangle, claw)
    CommonSubgraph(size=2, upper_bound=2, optimal=True, maximise='nodes', connected=False)
    >>> part = graphiso.common_subgraph(triangle, claw, maximise="edges")
    >>> part.size, len(part.mapping)
    (2, 3)
    """
    monitor = Monitor(timeout, progress)
    measure = choice(_Measure, maximise, "measure to maximise")
    seed = whole(seed, "the seed")
    attributes = name_attributes(node_attrs, edge_attrs)
    while_reading = Monitor(None if timeout is None else max(timeout, _READING_SECONDS), progress)
    first, second = graphs = load_pair(a, b, reading, while_reading)
    require_attributes(attributes, first, second)
    for side, graph in zip("AB", graphs, strict=True):
        if graph.hyperedges:
            raise InputError(f"{graph.name or side}: it has hyperedges, which a common subgraph cannot hold")
    largest = largest_common_nodes if measure is _Measure.NODES else largest_common_edges
    part = largest(sides_of(first, second, attributes), monitor, connected=bool(connected), seed=seed)
    optimal = part.size == part.upper_bound
    return CommonSubgraph(
        size=part.size,
        upper_bound=part.upper_bound,
        optimal=optimal,
        maximise=measure.value,
        connected=bool(connected),
        mapping={first.nodes[v]: second.nodes[w] for v, w in sorted(zip(*part.nodes.tolist(), strict=True))},
        edge_mapping=dict(sorted(zip(*part.edges.tolist(), strict=True))),
        method=part.method,
        stopped=None if optimal else part.stopped,
        first=first,
        second=second,
        node_attrs=attributes.node,
        edge_attrs=attributes.edge,
        notes=notes_of(graphs),
        seconds=monitor.elapsed,
    )
