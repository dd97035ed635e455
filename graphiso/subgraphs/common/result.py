"""What `common_subgraph` returns."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from graphiso._base import JsonObject
from graphiso.graph import Graph, Node, attributes_as_data, readings_as_data


@dataclass(frozen=True, kw_only=True, eq=False)
class CommonSubgraph:
    """The largest part of two graphs that was found, and how large one can be. `graphiso.plot` draws it.

    Attributes
    ----------
    size : int
        Its number of nodes or of edges, whichever was maximised.
    upper_bound : int
        Proved: no common part is larger.
    optimal : bool
        Whether the size equals the bound.
    maximise : str
        "nodes", for an induced subgraph, or "edges".
    connected : bool
        Whether the part had to be connected.
    mapping : dict
        From its nodes in the first graph to those in the second.
    edge_mapping : dict of int to int
        From its edges in the first graph to those in the second, each by its place in `Graph.edges()`.
    method : str
        What found it: "branch and bound", "tabu search", "greedy", "sparse alignment", "isomorphism" or
        "subgraph search".
    stopped : str or None
        Why the search ended early: "timed-out", "interrupted" or "too-large".
    first, second : Graph
        The graphs as they were read.
    node_attrs, edge_attrs : tuple of str
        The attributes that had to agree.
    notes : tuple of str
        Remarks on how the inputs were read.
    seconds : float

    Examples
    --------
    >>> import graphiso
    >>> path = graphiso.Graph.from_edges(["ab", "bc", "cd"])
    >>> triangle = graphiso.Graph.from_edges(["xy", "yz", "zx"])
    >>> part = graphiso.common_subgraph(path, triangle, maximise="edges")
    >>> part.size, part.optimal, len(part.edges)
    (2, True, 2)
    >>> part.subgraph()
    <Graph: 3 nodes, 2 edges>
    """

    size: int
    upper_bound: int
    optimal: bool
    maximise: str
    connected: bool
    mapping: dict[Node, Node] = field(repr=False)
    edge_mapping: dict[int, int] = field(repr=False)
    method: str = field(repr=False)
    stopped: str | None = field(repr=False)
    first: Graph = field(repr=False)
    second: Graph = field(repr=False)
    node_attrs: tuple[str, ...] = field(repr=False)
    edge_attrs: tuple[str, ...] = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    seconds: float = field(repr=False)

    @property
    def graphs(self) -> tuple[Graph, Graph]:
        """`first` and `second`."""
        return self.first, self.second

    @property
    def edges(self) -> list[tuple[Node, Node]]:
        """The ends of each shared edge in the first graph. `mapping` gives those in the second."""
        shared = list(self.edge_mapping)
        ends = zip(self.first.sources[shared].tolist(), self.first.targets[shared].tolist(), strict=True)
        return [(self.first.nodes[v], self.first.nodes[w]) for v, w in ends]

    def subgraph(self) -> Graph:
        """Build the common part as a graph, with the ids and all attributes that it has in the first graph."""
        graph, edges = self.first, list(self.edge_mapping)
        nodes = [v for v, node in enumerate(graph.nodes) if node in self.mapping]
        return Graph(
            [graph.nodes[v] for v in nodes],
            np.searchsorted(nodes, graph.sources[edges]),
            np.searchsorted(nodes, graph.targets[edges]),
            directed=graph.directed[edges],
            node_attrs={key: [column[v] for v in nodes] for key, column in graph.node_attrs.items()},
            edge_attrs={key: [column[edge] for edge in edges] for key, column in graph.edge_attrs.items()},
        )

    def to_dict(self) -> JsonObject:
        """As JSON data, with ids as text."""
        plain = ("size", "upper_bound", "optimal", "maximise", "connected", "method", "stopped", "seconds")
        return {key: getattr(self, key) for key in plain} | {
            "mapping": {str(v): str(w) for v, w in self.mapping.items()},
            "edges": [[str(v), str(w)] for v, w in self.edges],
            **attributes_as_data(self.graphs, self.node_attrs, self.edge_attrs),
            "reading": readings_as_data(self.graphs),
            "notes": list(self.notes),
        }

    def _repr_html_(self) -> str:
        from graphiso._base import as_html, counted

        detail = "proved largest" if self.optimal else f"at most {self.upper_bound:,}"
        return as_html(self, f"{counted(self.size, self.maximise[:-1])} in common", detail)
