"""`match`: the mapping under which two graphs differ least, and the edits that are left."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Monitor, PathLike, Progress, Vector, nonnegative, whole
from graphiso.errors import InputError, TimedOutError
from graphiso.formats import PairOptions, load_pair, read_seeds
from graphiso.graph import (
    Attributes,
    Graph,
    Node,
    edge_weights,
    label_tokens,
    name_attributes,
    notes_of,
    readings_as_data,
    require_attributes,
)
from graphiso.matching.costs import Distances
from graphiso.matching.instance import Instance, differ, permuted
from graphiso.matching.other_norms import NormSearch
from graphiso.matching.solver import Solver
from graphiso.permutations import Permutation
from graphiso.procrustes import UNLIMITED, Norm, as_unrounded, classical_norm, exact_root, float_below
from graphiso.search import compare, encode

_MAX_ENTRIES = 6000**2  # of the dense matrices, of which about twenty are alive at once
_ISOMORPHISM_SECONDS = 30.0


class Edit(NamedTuple):
    """One step from A towards B. `a` and `b` are the ends in each graph, or None where a node has no partner."""

    kind: str
    """"add", "remove" or "change" an edge, or "relabel" a node."""
    a: tuple[Node, ...] | None
    b: tuple[Node, ...] | None
    old: float
    new: float


@dataclass(frozen=True, eq=False)
class Match:
    mapping: dict[Node, Node] = field(repr=False)
    """Every node of the smaller graph is paired."""
    value: float
    lower_bound: float
    optimal: bool
    method: str
    norm: str = field(repr=False)
    edits: tuple[Edit, ...] = field(repr=False)
    stopped: str | None = field(repr=False)
    """"timed-out" or "interrupted" if the search was cut short."""
    graphs: tuple[Graph, Graph] = field(repr=False)
    seconds: float = field(repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)
    """Remarks on how the inputs were read."""

    def to_dict(self) -> dict[str, Any]:
        """As JSON data, with ids as text."""
        plain = {
            key: getattr(self, key)
            for key in ("value", "lower_bound", "optimal", "method", "norm", "stopped", "seconds")
        }
        edits = [e._asdict() | {"a": e.a and list(map(str, e.a)), "b": e.b and list(map(str, e.b))} for e in self.edits]
        plain |= {"reading": readings_as_data(self.graphs), "notes": list(self.notes)}
        return plain | {"mapping": {str(v): str(w) for v, w in self.mapping.items()}, "edits": edits}

    def _repr_html_(self) -> str:
        from graphiso._base import as_html

        return as_html(
            self, f"distance {self.value:.6g}", "optimal" if self.optimal else f"at least {self.lower_bound:.6g}"
        )


def match(
    a: Any,
    b: Any,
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
    """Minimise ||PA - BP||, where the smaller graph gains isolated nodes and `seeds` are pairs to keep.

    An entry of A is the number of edges, or the sum of their `weight`; a matrix is taken as it is. A named
    attribute that differs costs as much as a missing edge. At `timeout` or Ctrl-C, the best so far is returned.
    `seeds` may be the path of a table with a node of `a` and a node of `b` in each row.

    With `gap`, the search branches on the semidefinite bound until the value is proved within that share of the
    least. Past about 18 unseeded nodes that takes long, so give a `timeout`. Past 40 it is not tried.
    """
    monitor, kind = Monitor(timeout, progress), classical_norm(norm)
    graphs, attributes = load_pair(a, b, reading), name_attributes(node_attrs, edge_attrs)
    require_attributes(name_attributes(attributes.node, [*attributes.edge, *filter(None, [weight])]), *graphs)
    keys = [weight or ("weight" if _is_matrix(*given) else "") for given in zip((a, b), graphs, strict=True)]
    notes = list(notes_of(graphs))
    if isinstance(seeds, str | os.PathLike):
        seeds, seed_notes = read_seeds(seeds, *graphs)
        notes += seed_notes
    orders, free = _orders(graphs, seeds)
    instance = _instance(graphs, orders, free, keys, attributes)
    asked = None if gap is None else nonnegative(gap, "the gap")
    found = _solve(instance, kind, asked, nonnegative(effort, "the effort"), whole(seed, "the seed"), monitor)
    image = instance.completed(found.best)
    ids = [
        [graph.nodes[v] if v < graph.node_count else None for v in order.tolist()]
        for graph, order in zip(graphs, orders, strict=True)
    ]
    pairs = sorted(zip(orders[0].tolist(), orders[1][image].tolist(), strict=True))
    mapping = {
        graphs[0].nodes[v]: graphs[1].nodes[w]
        for v, w in pairs
        if v < graphs[0].node_count and w < graphs[1].node_count
    }
    edits = tuple(_edits(instance, image, ids, directed=any(graph.directed.any() for graph in graphs)))
    return Match(
        mapping,
        found.value,
        found.lower_bound,
        found.optimal,
        found.method,
        kind.value,
        edits,
        found.stopped,
        graphs,
        monitor.elapsed,
        tuple(notes),
    )


class _Outcome(NamedTuple):
    best: Permutation
    value: float
    lower_bound: float
    optimal: bool
    method: str
    stopped: str | None


def _solve(instance: Instance, norm: Norm, gap: float | None, effort: float, seed: int, monitor: Monitor) -> _Outcome:
    """In the Frobenius norm, which is also the start for the others."""
    squared_gap = None if gap is None else min(gap, 1.0) * (2 - min(gap, 1.0))
    solver = Solver(Distances(instance), squared_gap, effort, seed, monitor)
    # Closing the gap in the Frobenius norm would not close it in another, so those get just the first bound.
    solver.run(lambda: _isomorphism(instance, monitor), UNLIMITED if norm is Norm.FROBENIUS else 1)
    bound = float_below(exact_root(solver.lower_bound))
    if norm is Norm.FROBENIUS:
        value = float(exact_root(solver.span.middle))
        return _Outcome(solver.best, value, bound, solver.is_optimal, solver.method, solver.stopped)
    search = NormSearch(instance, norm, solver.best, solver.method, bound, monitor)
    if solver.stopped is None:
        with solver.stoppable():
            search.run(effort, solver.rng)
    bound = min(search.lower_bound, search.value)
    return _Outcome(search.best, search.value, bound, search.is_optimal(gap), search.method, solver.stopped)


def _is_matrix(source: Any, graph: Graph) -> bool:
    """Whether a matrix was given as an object. A data frame may be an edge list instead."""
    if graph.reading is not None and graph.reading.ends is not None:
        return False
    return not isinstance(source, str | os.PathLike) and (hasattr(source, "shape") or isinstance(source, list | tuple))


def _orders(graphs: tuple[Graph, Graph], seeds: Any) -> tuple[list[NDArray[np.intp]], int]:
    """Each graph's padded vertices with the seeded ones last, and the number of the others."""
    pairs = list(seeds.items() if isinstance(seeds, Mapping) else () if seeds is None else seeds)
    if not all(hasattr(pair, "__len__") and len(pair) == 2 for pair in pairs):
        raise InputError("each seed must be a pair: a node of A and a node of B")
    pairs, size, orders = list(dict.fromkeys(map(tuple, pairs))), max(graph.node_count for graph in graphs), []
    for side, graph in enumerate(graphs):
        index, seeded = {node: v for v, node in enumerate(graph.nodes)}, dict[int, None]()
        for pair in pairs:
            if pair[side] not in index:
                raise InputError(
                    f"the seed {pair[0]} -> {pair[1]} names {pair[side]!r}, which is no node of {'AB'[side]}"
                )
            if index[pair[side]] in seeded:
                raise InputError(f"the seeds conflict: {pair[side]!r} of {'AB'[side]} has two partners")
            seeded[index[pair[side]]] = None
        orders.append(np.array([*(v for v in range(size) if v not in seeded), *seeded], np.intp))
    return orders, size - len(pairs)


def _instance(
    graphs: tuple[Graph, Graph], orders: list[NDArray[np.intp]], free: int, keys: list[str], attributes: Attributes
) -> Instance:
    n, numbers = len(orders[0]), dict[Any, int]()
    if n * n > _MAX_ENTRIES:
        raise InputError(f"match works on dense matrices, and takes up to {int(_MAX_ENTRIES**0.5):,} nodes, not {n:,}")
    matrices, node_labels, edge_labels = [], [], []
    for graph, order, key in zip(graphs, orders, keys, strict=True):
        place = np.argsort(order)
        back = np.flatnonzero(~graph.directed & (graph.sources != graph.targets))
        edges = np.r_[np.arange(graph.edge_count), back]
        tails, heads = (
            place[np.r_[graph.sources, graph.targets[back]]],
            place[np.r_[graph.targets, graph.sources[back]]],
        )
        matrices.append(np.zeros((n, n)))
        np.add.at(matrices[-1], (tails, heads), _weights(graph, key)[edges])
        tokens = label_tokens(graph.node_attrs, attributes.node, graph.node_count)
        node_labels.append(
            np.array([numbers.setdefault(t, len(numbers) + 1) for t in tokens] + [0] * (n - len(tokens)))[order]
        )
        if attributes.edge:
            tokens, bundles = label_tokens(graph.edge_attrs, attributes.edge, graph.edge_count), defaultdict(list)
            for tail, head, edge in zip(tails.tolist(), heads.tolist(), edges.tolist(), strict=True):
                bundles[tail, head].append(tokens[edge])
            edge_labels.append(np.zeros((n, n), np.int32))
            for ends, bundle in bundles.items():
                edge_labels[-1][ends] = numbers.setdefault(frozenset(bundle), len(numbers) + 1)
    if edge_labels and len(np.intersect1d(edge_labels[0], edge_labels[1])) * n * n > 2 * _MAX_ENTRIES:
        raise InputError("the edge attributes take too many values for graphs of this size; for numbers, use a weight")
    nodes = (node_labels[0], node_labels[1]) if attributes.node else None
    return Instance(matrices[0], matrices[1], free, nodes, (edge_labels[0], edge_labels[1]) if edge_labels else None)


def _weights(graph: Graph, key: str) -> Vector:
    column = graph.edge_attrs.get(key)
    if column is None and not graph.hyperedges:
        return np.ones(graph.edge_count)
    if column is not None and not graph.hyperedges and set(map(type, column)) <= {float, np.float64}:
        floats = np.asarray(column, float)  # a dense matrix has too many to take one by one
        if np.isfinite(floats).all():
            return floats
    numbers = [top if bottom == 1 else top / bottom for top, bottom in edge_weights(graph, key)]
    return as_unrounded(np.array(numbers, object), f"the column of weights of {graph.name or 'a graph'}").ravel()


def _isomorphism(instance: Instance, monitor: Monitor) -> Permutation | None:
    """A mapping of value 0, if the exact search finds one before long."""
    monitor.begin("isomorphism")
    if not np.array_equal(np.sort(instance.A, axis=None), np.sort(instance.B, axis=None)):
        return None
    encodings = []
    for side, M in enumerate((instance.A, instance.B)):
        labels = np.zeros(M.shape) if instance.edge_labels is None else instance.edge_labels[side]
        colours = np.zeros(len(M)) if instance.node_labels is None else instance.node_labels[side]
        ends, seeded = np.nonzero((M != 0) | (labels != 0)), np.maximum(np.arange(len(M)) - instance.free, -1)
        graph = Graph(
            len(M),
            *ends,
            directed=True,
            node_attrs={"l": colours, "s": seeded},
            edge_attrs={"l": labels[ends], "w": M[ends]},
        )
        encodings.append(encode(graph, Attributes(("l", "s"), ("l", "w"))))
    with suppress(TimedOutError):
        limit = Monitor(min(monitor.remaining / 2, _ISOMORPHISM_SECONDS))
        image = compare(encodings[0], encodings[1], limit).find_isomorphism()
        if image is not None:
            return image[: instance.free].astype(np.intp)
    return None


def _edits(instance: Instance, image: Permutation, ids: list[list[Node]], *, directed: bool) -> Iterator[Edit]:
    A, B = instance.A, permuted(instance.B, image)
    changed = A != B
    if instance.edge_labels is not None:
        changed |= differ(instance.edge_labels[0], permuted(instance.edge_labels[1], image))
    ours, theirs = ids[0], [ids[1][v] for v in image.tolist()]

    def ends(nodes: list[Node], v: int, w: int) -> tuple[Node, ...] | None:
        return None if nodes[v] is None or nodes[w] is None else (nodes[v], nodes[w])

    places = np.nonzero(changed if directed else np.triu(changed))
    for v, w, old, new in zip(*(column.tolist() for column in (*places, A[places], B[places])), strict=True):
        kind = "change"
        if bool(old) != bool(new):
            kind = "add" if new else "remove"
        yield Edit(kind, ends(ours, v, w), ends(theirs, v, w), old, new)
    if instance.node_labels is not None:
        for v in np.flatnonzero(differ(instance.node_labels[0], instance.node_labels[1][image])).tolist():
            yield Edit("relabel", (ours[v],), (theirs[v],), 1.0, 1.0)
