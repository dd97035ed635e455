"""The one graph type: immutable, with the user's ids, and whatever mix of edges a file may hold."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphiso._base import is_iterable
from graphiso.errors import InputError
from graphiso.graph.provenance import Reading
from graphiso.graph.tokens import holds_times, same_values

if TYPE_CHECKING:
    import networkx as nx

Node: TypeAlias = Any
"""The id of a node: anything that can be a key of a dict."""
AttributeValue: TypeAlias = Any
"""The value of an attribute, or None where there is none.

A graph can hold any object. To be compared, it must be text, a number, bytes, a date, a time, a duration or a member of
an enum, or a list, array, set or mapping of such values.
"""
Indices: TypeAlias = NDArray[np.int32]
Columns: TypeAlias = Mapping[str, Sequence[AttributeValue]]
_GivenColumns: TypeAlias = Mapping[str, Sequence[AttributeValue] | NDArray[AttributeValue]]

_MAX_SIZE = 2**30 - 1  # the kernels number both ends of every edge with 32-bit integers
_TOO_LARGE = f"a graph can have at most {_MAX_SIZE:,} nodes and as many edges"
_NOT_FLAT = "the ends of edges must be a flat list of node indices"


@dataclass(frozen=True)
class Hyperedge:
    """An edge with any number of ends.

    Attributes
    ----------
    ends : tuple of (int, str)
        Each a node's index and a role: "in", "out" or "undir".
    attrs : mapping
        Its values of the edge attributes.

    Examples
    --------
    >>> import graphiso
    >>> reaction = graphiso.Hyperedge(((0, "in"), (1, "in"), (2, "out")), {"rate": 0.5})
    >>> graphiso.Graph("abc", hyperedges=[reaction]).hyperedges[0].attrs
    {'rate': 0.5}
    """

    ends: tuple[tuple[int, str], ...]
    attrs: Mapping[str, AttributeValue]


class GraphOptions(TypedDict, total=False):
    """The keyword-only arguments of `Graph`."""

    directed: ArrayLike
    node_attrs: _GivenColumns | None
    edge_attrs: _GivenColumns | None
    hyperedges: Iterable[Hyperedge]
    name: str
    notes: Iterable[str]
    reading: Reading | None


class GraphArguments(GraphOptions, total=False):
    """All the arguments of `Graph`."""

    nodes: int | Iterable[Node]
    sources: ArrayLike
    targets: ArrayLike


class Graph:
    """Nodes, and edges that may be directed or not, loops or parallel.

    A graph cannot be changed, and has each parameter as an attribute. `name`, `notes` and `reading` take no part in
    comparisons.

    Parameters
    ----------
    nodes : int or iterable
        The ids, or their number for 0, 1, 2, ...
    sources, targets : array_like of int
        Edge i joins `nodes[sources[i]]` to `nodes[targets[i]]`.
    directed : bool or array_like of bool
        One flag, or one for each edge.
    node_attrs, edge_attrs : mapping, optional
        For each name, a column with one value for each node or edge, and None where there is none.
    hyperedges : iterable of Hyperedge
    name : str
        Where it came from, for messages.
    notes : iterable of str
        Remarks on how it was read.
    reading : Reading, optional
        What its file was taken to be.

    Raises
    ------
    InputError
        If two nodes have one id, an edge ends at no node, or a column has the wrong length.

    Examples
    --------
    >>> import graphiso
    >>> road = graphiso.Graph.from_edges([("a", "b"), ("b", "c")], edge_attrs={"lanes": [2, 1]})
    >>> road
    <Graph: 3 nodes, 2 edges>
    >>> list(road.edges())
    [('a', 'b'), ('b', 'c')]
    """

    __slots__ = (
        "_cache", "directed", "edge_attrs", "hyperedges", "name",
        "node_attrs", "nodes", "notes", "reading", "sources", "targets",
    )  # fmt: skip

    nodes: Sequence[Node]
    sources: Indices
    targets: Indices
    directed: NDArray[np.bool_]
    node_attrs: Columns
    edge_attrs: Columns
    hyperedges: tuple[Hyperedge, ...]
    name: str
    notes: tuple[str, ...]
    reading: Reading | None
    _cache: dict[Hashable, Any]  # for forms that other modules derive, such as the kernels' CSR arrays

    def __init__(
        self,
        nodes: int | Iterable[Node],
        sources: ArrayLike = (),
        targets: ArrayLike = (),
        *,
        directed: ArrayLike = False,
        node_attrs: _GivenColumns | None = None,
        edge_attrs: _GivenColumns | None = None,
        hyperedges: Iterable[Hyperedge] = (),
        name: str = "",
        notes: Iterable[str] = (),
        reading: Reading | None = None,
    ) -> None:
        ids = _ids(nodes)
        tails = _indices(sources, len(ids))
        heads = _indices(targets, len(ids))
        flags = _flags(directed)
        if len(tails) != len(heads) or flags.shape not in ((), tails.shape):
            raise InputError("sources, targets and directed must have one entry for each edge")
        if max(len(ids), len(tails)) > _MAX_SIZE:
            raise InputError(_TOO_LARGE)
        fields = {
            "nodes": ids,
            "sources": tails,
            "targets": heads,
            "directed": _frozen(flags if flags.ndim else np.full(len(tails), flags)),
            "node_attrs": _columns(node_attrs, len(ids), "node"),
            "edge_attrs": _columns(edge_attrs, len(tails), "edge"),
            "hyperedges": tuple(hyperedges),
            "name": name,
            "notes": tuple(notes),
            "reading": reading,
            "_cache": {},
        }
        for field, value in fields.items():
            object.__setattr__(self, field, value)
        for hyperedge in self.hyperedges:
            if not isinstance(hyperedge, Hyperedge):
                raise InputError(f"each of the hyperedges must be a Hyperedge, not {hyperedge!r}")
            _indices([node for node, _ in hyperedge.ends], len(ids))

    @classmethod
    def from_edges(
        cls, edges: Iterable[Iterable[Node]], *, nodes: Iterable[Node] = (), **options: Unpack[GraphOptions]
    ) -> Graph:
        """Make a graph from pairs of ids.

        Parameters
        ----------
        edges : iterable of pairs
            The ids at the source and the target of each edge.
        nodes : iterable, optional
            Ids that come first, in this order, even if no edge has them. The others follow as they appear.
        **options
            The keyword-only arguments of `Graph`, such as `directed` and `edge_attrs`.

        Returns
        -------
        Graph
            With the edges in the order given.
        """
        if not is_iterable(edges):
            raise InputError(f"the edges must be a list of pairs, not {edges!r}")
        index = {node: i for i, node in enumerate(_ids(nodes))}
        ends = []
        for edge in edges:
            try:
                tail, head = edge
                ends.append(index.setdefault(tail, len(index)))
                ends.append(index.setdefault(head, len(index)))
            except (TypeError, ValueError):
                raise InputError(f"an edge must be a pair of ids that can be hashed, not {edge!r}") from None
        return cls(index, ends[0::2], ends[1::2], **options)

    @property
    def node_count(self) -> int:
        """How many nodes it has."""
        return len(self.nodes)

    @property
    def edge_count(self) -> int:
        """How many edges it has, with loops and parallel edges but without hyperedges."""
        return len(self.sources)

    def edges(self) -> Iterable[tuple[Node, Node]]:
        """The ids at both ends of each edge, in order."""
        id_of = self.nodes.__getitem__
        return zip(map(id_of, self.sources.tolist()), map(id_of, self.targets.tolist()), strict=True)

    def replace(self, **changes: Unpack[GraphArguments]) -> Graph:
        """Copy the graph with some parts changed.

        Parameters
        ----------
        **changes
            Any arguments of `Graph`. `node_attrs` and `edge_attrs` take the place of all the columns of their kind.

        Returns
        -------
        Graph
            Checked as a new one is.
        """
        arguments: dict[str, Any] = {**self._arguments(), **changes}
        return Graph(**arguments)

    def reordered(self, order: ArrayLike) -> Graph:
        """List the nodes in another order.

        Parameters
        ----------
        order : array_like of int
            Each index once. The node at index order[i] moves to index i.

        Returns
        -------
        Graph
            With the same ids, edges and attributes.
        """
        fault = InputError("the order must list each node's index once")
        try:
            old = _indices(order, self.node_count)
        except InputError:
            raise fault from None
        if not np.array_equal(np.sort(old), np.arange(self.node_count)):
            raise fault
        new = np.argsort(old)
        listed = old.tolist()
        return self.replace(
            nodes=[self.nodes[i] for i in listed],
            sources=new[self.sources],
            targets=new[self.targets],
            node_attrs={key: [column[i] for i in listed] for key, column in self.node_attrs.items()},
            hyperedges=[
                Hyperedge(tuple((int(new[node]), role) for node, role in edge.ends), edge.attrs)
                for edge in self.hyperedges
            ],
        )

    def to_networkx(self) -> nx.Graph:
        """Convert the graph, with its ids and attributes.

        Returns
        -------
        networkx.Graph
            Of the simplest class that holds it. In a mixed graph, each undirected edge becomes two arcs.

        Raises
        ------
        InputError
            If it has hyperedges.
        """
        import networkx as nx

        if self.hyperedges:
            raise InputError("NetworkX has no hyperedges")
        directed = bool(self.directed.any())
        made = nx.MultiDiGraph() if directed else nx.MultiGraph()
        made.add_nodes_from(zip(self.nodes, _records(self.node_attrs, self.node_count), strict=True))
        records = _records(self.edge_attrs, self.edge_count)
        for (v, w), attrs, one_way in zip(self.edges(), records, self.directed, strict=True):
            made.add_edges_from([(v, w, attrs)])
            if directed and not one_way and v != w:
                made.add_edges_from([(w, v, attrs)])
        simple = nx.DiGraph(made) if directed else nx.Graph(made)
        return simple if simple.number_of_edges() == made.number_of_edges() else made

    def _arguments(self) -> dict[str, Any]:
        arguments = {field: getattr(self, field) for field in self.__slots__ if field != "_cache"}
        return arguments | {"node_attrs": dict(self.node_attrs), "edge_attrs": dict(self.edge_attrs)}

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._arguments(),)

    def __setattr__(self, field: str, value: object) -> None:
        raise AttributeError("a Graph cannot be changed; use replace()")

    def __delattr__(self, field: str) -> None:
        raise AttributeError("a Graph cannot be changed; use replace()")

    def __eq__(self, other: object) -> bool:
        """Equal graphs have the same ids, edges and attributes in the same order.

        Values are compared as `is_isomorphic` compares them: NaN equals NaN, and a list its tuple or array.
        """
        if not isinstance(other, Graph):
            return NotImplemented
        return (
            tuple(self.nodes) == tuple(other.nodes)
            and all(np.array_equal(getattr(self, f), getattr(other, f)) for f in _EDGE_FIELDS)
            and same_values(self.node_attrs, other.node_attrs)
            and same_values(self.edge_attrs, other.edge_attrs)
            and [edge.ends for edge in self.hyperedges] == [edge.ends for edge in other.hyperedges]
            and same_values([edge.attrs for edge in self.hyperedges], [edge.attrs for edge in other.hyperedges])
        )

    def __hash__(self) -> int:
        return hash((self.node_count, self.sources.tobytes(), self.targets.tobytes()))

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        return f"<Graph{name}: {self.node_count} nodes, {self.edge_count} edges>"


_EDGE_FIELDS = ("sources", "targets", "directed")


def _restore(arguments: dict[str, Any]) -> Graph:
    return Graph(**arguments)


def _records(columns: Columns, length: int) -> Iterable[dict[str, Any]]:
    return ({key: column[i] for key, column in columns.items() if column[i] is not None} for i in range(length))


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


def _ids(nodes: int | Iterable[Node]) -> Sequence[Node]:
    if isinstance(nodes, int | np.integer):
        if nodes < 0:
            raise InputError(f"a graph cannot have {nodes} nodes")
        if nodes > _MAX_SIZE:
            raise InputError(_TOO_LARGE)
        return range(nodes)
    if isinstance(nodes, range):
        return nodes
    if isinstance(nodes, dict):
        return tuple(nodes)
    try:
        ids = tuple(nodes)
        distinct = set(ids)
    except TypeError as error:
        raise InputError(f"the nodes must be a whole number, or ids that can be hashed: {error}") from None
    if len(distinct) != len(ids):
        raise InputError("two nodes have the same id")
    return ids


def _flags(directed: ArrayLike) -> NDArray[np.bool_]:
    try:
        return np.array(directed, dtype=bool)
    except ValueError:
        raise InputError("directed must be one flag, or a flat list of them") from None


def _indices(values: ArrayLike, node_count: int) -> Indices:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(_NOT_FLAT) from None
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise InputError(_NOT_FLAT)
    if array.size and not 0 <= array.min() <= array.max() < node_count:
        wrong = array.min() if array.min() < 0 else array.max()
        raise InputError(f"an edge ends at index {wrong}, but the graph has {node_count} nodes")
    return _frozen(array.astype(np.int32))


def _values(column: Sequence[Any] | NDArray[Any]) -> tuple[Any, ...]:
    if not isinstance(column, np.ndarray):
        return tuple(column)
    values = column.tolist()
    if holds_times(column.dtype) and not set(map(type, values)) <= {date, datetime, timedelta, type(None)}:
        return tuple(column.copy())
    return tuple(values)


def _columns(columns: _GivenColumns | None, length: int, kind: str) -> Columns:
    frozen = {}
    for key, column in (columns or {}).items():
        try:
            values = frozen[str(key)] = _values(column)
        except TypeError:
            raise InputError(f'{kind} attribute "{key}" must be a list with one value for each {kind}') from None
        if len(values) != length:
            raise InputError(f'{kind} attribute "{key}" has {len(values)} values for {length} {kind}s')
    return MappingProxyType(frozen)
