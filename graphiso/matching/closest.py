"""`match`: the mapping under which two graphs differ least, and the edits that are left."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from graphiso._base import JsonObject, Monitor, PathLike, Progress, is_iterable, nonnegative, whole
from graphiso.formats import PairOptions, load_pair, read_seeds
from graphiso.graph import Graph, Node, name_attributes, notes_of, readings_as_data, require_attributes
from graphiso.matching.arguments import as_effort, seeded_pairs
from graphiso.matching.differences import Edit, EditList
from graphiso.matching.entries import SparseInstance
from graphiso.matching.routes import solve
from graphiso.procrustes import classical_norm

if TYPE_CHECKING:
    from graphiso.graph import GraphLike

__all__ = ["Edit", "Match", "match"]


@dataclass(frozen=True, eq=False)
class Match:
    """What `match` found. The least distance lies between `lower_bound` and `value`.

    Attributes
    ----------
    mapping : dict
        From nodes of A to nodes of B. Every node of the smaller graph is paired.
    value : float
        ||PA - BP|| under the mapping.
    lower_bound : float
        No mapping has a smaller value. It is proved in exact arithmetic.
    optimal : bool
        The bound meets the value, or is within the gap that was asked for.
    method : str
        The stage that found the mapping.
    norm : str
        The one that was minimised.
    edits : tuple of Edit
        What is left between A and B under the mapping.
    stopped : str or None
        "timed-out" or "interrupted" if the search was cut short.
    graphs : (Graph, Graph)
        As they were read.
    seconds : float
        How long the call took.
    notes : tuple of str
        Remarks on how the inputs were read.

    Examples
    --------
    >>> import graphiso
    >>> found = graphiso.match(graphiso.Graph("ab", [0], [1]), graphiso.Graph("xyz", [0], [1]))
    >>> found.value, found.optimal, found.unmatched
    (0.0, True, ((), ('z',)))
    """

    mapping: dict[Node, Node] = field(repr=False)
    value: float
    lower_bound: float
    optimal: bool
    method: str
    norm: str = field(repr=False)
    edits: tuple[Edit, ...] = field(repr=False)
    stopped: str | None = field(repr=False)
    graphs: tuple[Graph, Graph] = field(repr=False)
    seconds: float = field(repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)

    @property
    def unmatched(self) -> tuple[tuple[Node, ...], tuple[Node, ...]]:
        """The nodes of A and of B that have no partner. Only the larger graph has any."""
        partners = set(self.mapping.values())
        return (
            tuple(node for node in self.graphs[0].nodes if node not in self.mapping),
            tuple(node for node in self.graphs[1].nodes if node not in partners),
        )

    @property
    def edit_counts(self) -> dict[str, int]:
        """How many edits there are of each kind that occurs."""
        edits = vars(self)["edits"]
        return edits.counts() if isinstance(edits, EditList) else dict(Counter(edit.kind for edit in edits))

    def iter_edits(self) -> Iterator[Edit]:
        """The edits one by one, which is quicker than `edits` if there are millions and only some are wanted."""
        return iter(vars(self)["edits"])

    def to_dict(self) -> JsonObject:
        """As JSON data, with ids as text."""
        plain = {
            key: getattr(self, key)
            for key in ("value", "lower_bound", "optimal", "method", "norm", "stopped", "seconds")
        }
        edits = [e._asdict() | {"a": e.a and list(map(str, e.a)), "b": e.b and list(map(str, e.b))} for e in self.edits]
        plain |= {"reading": readings_as_data(self.graphs), "notes": list(self.notes)}
        plain["unmatched"] = {side: list(map(str, nodes)) for side, nodes in zip("ab", self.unmatched, strict=True)}
        return plain | {"mapping": {str(v): str(w) for v, w in self.mapping.items()}, "edits": edits}

    def _repr_html_(self) -> str:
        from graphiso._base import as_html

        return as_html(
            self, f"distance {self.value:.6g}", "optimal" if self.optimal else f"at least {self.lower_bound:.6g}"
        )


def _listed_edits(found: Match) -> tuple[Edit, ...]:
    """What is left between A and B under the mapping. The tuple is made when it is first read."""
    edits = vars(found)["edits"] = tuple(vars(found)["edits"])
    return edits


def _store_edits(found: Match, edits: Iterable[Edit]) -> None:
    vars(found)["edits"] = edits


# Dense graphs can differ in millions of entries. A tuple for each would outlast a time limit, so it waits to be read.
Match.edits = property(_listed_edits, _store_edits)  # type: ignore[assignment]


def match(
    a: GraphLike,
    b: GraphLike,
    seeds: Mapping[Node, Node] | Iterable[tuple[Node, Node]] | PathLike | None = None,
    *,
    norm: str = "fro",
    weight: str | None = None,
    node_attrs: str | Iterable[str] = (),
    edge_attrs: str | Iterable[str] = (),
    gap: float | None = None,
    effort: float = 1.0,
    seed: int = 0,
    timeout: float | None = None,
    reading: PairOptions = None,
    progress: Progress | None = None,
) -> Match:
    """Find the mapping that minimises ||PA - BP||, where the smaller graph gains isolated nodes.

    An entry of A is the number of edges between two nodes, or the sum of their `weight`; a matrix is taken as it is.
    Large sparse graphs need memory only in proportion to their edges.

    Parameters
    ----------
    a, b : GraphLike
        Graphs, matrices or paths.
    seeds : mapping, iterable of pairs or path, optional
        Pairs to keep. A path names a table with a node of `a` and a node of `b` in each row.
    norm : {"fro", "l1", "l2", "linf"}
        The norm of the difference.
    weight : str, optional
        The edge attribute that holds the entries.
    node_attrs, edge_attrs : str or iterable of str
        A named attribute that differs costs as much as a missing edge.
    gap : float, optional
        Branch on the semidefinite bound until the value is proved within this share of the least. Past about 18
        unseeded nodes that takes long, so give a `timeout`. Past 40 it is not tried.
    effort : float
        Scales the local search and the sparse aligner's repairs.
    seed : int
        Of the random choices.
    timeout : float, optional
        In seconds. When they run out, or at Ctrl-C, the best so far is returned.
    reading : ReadOptions or a pair of them, optional
        How files and tables are read.
    progress : callable, optional
        Called now and then with the name of the current step and a few words on how far it is.

    Returns
    -------
    Match
        The mapping, its value, a lower bound, and the edits that are left.

    Raises
    ------
    InputError
        If a graph cannot be read, the seeds conflict, or a weight is no number that a float can hold.

    Examples
    --------
    >>> import graphiso
    >>> path, triangle = graphiso.Graph("abc", [0, 1], [1, 2]), graphiso.Graph("xyz", [0, 1, 2], [1, 2, 0])
    >>> found = graphiso.match(path, triangle, seeds={"a": "x", "b": "y"})
    >>> found.mapping, found.optimal
    ({'a': 'x', 'b': 'y', 'c': 'z'}, True)
    >>> found.edits
    (Edit(kind='add', a=('c', 'a'), b=('z', 'x'), old=0.0, new=1.0),)
    """
    monitor = Monitor(timeout, progress)
    kind = classical_norm(norm)
    graphs = load_pair(a, b, reading)
    attributes = name_attributes(node_attrs, edge_attrs)
    weight = None if weight is None else str(weight)  # NetworkX allows any key, and a graph keeps it as text
    require_attributes(name_attributes(attributes.node, [*attributes.edge, *filter(None, [weight])]), *graphs)
    keys = [weight or ("weight" if _is_matrix(*given) else "") for given in zip((a, b), graphs, strict=True)]
    notes = list(notes_of(graphs))
    if isinstance(seeds, str | os.PathLike):
        seeds, seed_notes = read_seeds(seeds, *graphs)
        notes += seed_notes
    orders, free = _orders(graphs, seeds)
    instance = SparseInstance.of(graphs, orders, free, keys, attributes)
    asked = None if gap is None else nonnegative(gap, "the gap")
    found = solve(instance, kind, asked, as_effort(effort), whole(seed, "the seed"), monitor)
    mapping = _mapping(graphs, orders[1][instance.completed(found.best)][np.argsort(orders[0])])
    edits = EditList(instance, found.best, graphs, orders)
    return Match(
        mapping,
        found.value,
        found.lower_bound,
        found.optimal,
        found.method,
        kind.value,
        edits,  # type: ignore[arg-type]
        found.stopped,
        graphs,
        monitor.elapsed,
        tuple(notes),
    )


def _mapping(graphs: tuple[Graph, Graph], partners: NDArray[np.intp]) -> dict[Node, Node]:
    """In ids, without the padding."""
    ours, theirs = (list(graph.nodes) for graph in graphs)
    return {node: theirs[w] for node, w in zip(ours, partners.tolist(), strict=False) if w < len(theirs)}


def _is_matrix(source: GraphLike, graph: Graph) -> bool:
    """Whether a matrix was given as an object. A data frame may be an edge list instead."""
    if graph.reading is not None and graph.reading.ends is not None:
        return False
    return not isinstance(source, str | os.PathLike) and (hasattr(source, "shape") or isinstance(source, list | tuple))


def _orders(
    graphs: tuple[Graph, Graph], seeds: Mapping[Node, Node] | Iterable[tuple[Node, Node]] | None
) -> tuple[list[NDArray[np.intp]], int]:
    """Each graph's padded vertices with the seeded ones last, and the number of the others."""
    if seeds is not None and is_iterable(seeds) and not isinstance(seeds, Mapping):
        given: Iterable[Any] = seeds  # any two things serve as a pair here
        seeds = [tuple(pair) if is_iterable(pair) else pair for pair in given]
    partners = seeded_pairs(graphs, seeds, None)
    ours = np.flatnonzero(partners >= 0)
    size = max(graph.node_count for graph in graphs)
    orders = [np.r_[np.delete(np.arange(size), last), last] for last in (ours, partners[ours])]
    return orders, size - len(ours)
