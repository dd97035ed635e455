"""A matching problem by the entries of its two matrices, in memory that is linear in the edges."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Vector
from graphiso.errors import InputError
from graphiso.graph import Attributes, Graph, edge_weights, label_tokens
from graphiso.matching.instance import Instance, differ
from graphiso.permutations import Permutation
from graphiso.procrustes import as_unrounded

Integers = NDArray[np.intp]

_ALL_HELD = 2**53  # floats hold every integer up to this


class Entries(NamedTuple):
    """Those of an n x n matrix that an edge lies on. Labels are positive, or all 0 if no attribute is named."""

    places: Integers
    """row * n + column, in rising order."""
    values: Vector
    labels: NDArray[np.int32]


class Differences(NamedTuple):
    """The entries of A and of P'BP that differ in value or label, by rows."""

    places: Integers
    old: Vector
    new: Vector
    relabelled: NDArray[np.bool_]
    relabelled_nodes: Integers


@dataclass(frozen=True, eq=False)
class SparseInstance:
    """As `Instance`: the first `free` of the n vertices are to be matched, and each later one is seeded to itself."""

    n: int
    free: int
    entries: tuple[Entries, Entries]
    node_labels: tuple[Integers, Integers] | None
    has_edge_labels: bool

    @classmethod
    def of(
        cls, graphs: Sequence[Graph], orders: Sequence[Integers], free: int, keys: Sequence[str], attributes: Attributes
    ) -> SparseInstance:
        """Each graph's padded vertices come in its order, and its weights from the attribute that its key names."""
        n, numbers = len(orders[0]), dict[Any, int]()
        entries, node_labels = [], []
        for graph, order, key in zip(graphs, orders, keys, strict=True):
            tokens = label_tokens(graph.node_attrs, attributes.node, graph.node_count) if attributes.node else []
            labels = [numbers.setdefault(token, len(numbers) + 1) for token in tokens]
            node_labels.append(np.array(labels + [0] * (n - len(labels)), np.intp)[order])
            entries.append(_entries(graph, order, key, attributes.edge, numbers))
        nodes = (node_labels[0], node_labels[1]) if attributes.node else None
        return cls(n, free, (entries[0], entries[1]), nodes, bool(attributes.edge))

    @property
    def has_labels(self) -> bool:
        return self.node_labels is not None or self.has_edge_labels

    @property
    def density(self) -> float:
        """The share of the fuller matrix that edges lie on."""
        return max(len(side.places) for side in self.entries) / max(self.n, 1) ** 2

    def completed(self, permutation: Permutation) -> Permutation:
        return np.r_[permutation, np.arange(self.free, self.n)].astype(np.intp)

    def dense(self) -> Instance:
        A, B = (self._matrix(side.places, side.values) for side in self.entries)
        if not self.has_edge_labels:
            return Instance(A, B, self.free, self.node_labels)
        ours, theirs = (self._matrix(side.places, side.labels) for side in self.entries)
        return Instance(A, B, self.free, self.node_labels, (ours, theirs))

    def _matrix(self, places: Integers, values: NDArray[Any]) -> NDArray[Any]:
        flat = np.zeros(self.n * self.n, values.dtype)
        flat[places] = values
        return flat.reshape(self.n, self.n)

    def differences(self, permutation: Permutation) -> Differences:
        image = self.completed(permutation)
        ours, theirs = self.entries
        moved = theirs.places
        if (image != np.arange(self.n)).any():
            origin = np.argsort(image)
            rows, columns = np.divmod(moved, self.n)
            moved = origin[rows] * self.n + origin[columns]
        places, where = self._union(ours.places, moved)
        values = np.zeros((2, len(places)))
        labels = np.zeros((2, len(places) if self.has_edge_labels else 1), np.int32)
        for side, entries in enumerate(self.entries):
            values[side, where[side]] = entries.values
            if self.has_edge_labels:
                labels[side, where[side]] = entries.labels
        relabelled = np.broadcast_to(differ(labels[0], labels[1]), places.shape)
        changed = (values[0] != values[1]) | relabelled
        nodes = np.zeros(0, np.intp)
        if self.node_labels is not None:
            nodes = np.flatnonzero(differ(self.node_labels[0], self.node_labels[1][image]))
        return Differences(places[changed], values[0][changed], values[1][changed], relabelled[changed], nodes)

    def _union(self, ours: Integers, theirs: Integers) -> tuple[Integers, Sequence[Integers]]:
        """Sorted places that include both lists, and where each list lies among them."""
        if self.density > 0.1:  # all places are listed sooner than these are sorted
            return np.arange(self.n * self.n), (ours, theirs)
        places, where = np.unique(np.r_[ours, theirs], return_inverse=True)
        return places, np.split(where, [len(ours)])


def _entries(graph: Graph, order: Integers, key: str, names: Sequence[str], numbers: dict[Any, int]) -> Entries:
    n, place = len(order), np.argsort(order)
    back = np.flatnonzero(~graph.directed & (graph.sources != graph.targets))
    tails, heads = place[graph.sources], place[graph.targets]
    places = np.concatenate([tails * n + heads, heads[back] * n + tails[back]])
    values = _weights(graph, key)
    values = np.concatenate([values, values[back]])
    where = None
    if not (places[1:] > places[:-1]).all():  # as they are if the graph was a matrix
        places, where = np.unique(places, return_inverse=True)
        values = _sums(values, where, graph)
    labels = np.zeros(len(places), np.int32)
    if names:
        tokens, bundles = label_tokens(graph.edge_attrs, names, graph.edge_count), defaultdict(set)
        tokens += [tokens[edge] for edge in back.tolist()]
        for entry, token in zip(range(len(places)) if where is None else where.tolist(), tokens, strict=True):
            bundles[entry].add(token)
        labels[list(bundles)] = [numbers.setdefault(frozenset(bundle), len(numbers) + 1) for bundle in bundles.values()]
    return Entries(places, values, labels)


def _sums(values: Vector, where: Integers, graph: Graph) -> Vector:
    """Of the weights of parallel edges. Each is rounded once, so that it does not depend on the order of the edges."""
    sums = np.asarray(np.bincount(where, values), float)
    if len(sums) == len(values):
        return sums
    counts, sizes = np.bincount(where), np.bincount(where, np.abs(values))
    is_whole = np.bincount(where, (values != np.rint(values)) | (np.abs(values) > _ALL_HELD)) == 0
    # A sum of two is rounded once as it is. One that overflows is refused later, as too large.
    is_doubtful = np.where(is_whole, (counts > 1) & (sizes >= _ALL_HELD), counts > 2) & np.isfinite(sizes)
    taken = np.flatnonzero(is_doubtful[where])
    addends = iter(values[taken[np.argsort(where[taken])]].tolist())
    for entry in np.flatnonzero(is_doubtful).tolist():
        weights = list(islice(addends, counts[entry]))
        sums[entry] = math.fsum(weights)
        if is_whole[entry] and int(sums[entry]) != sum(map(int, weights)):
            raise InputError(
                f"parallel edges of {graph.name or 'a graph'} add up to an integer that a float cannot hold exactly; "
                "scale the weights down"
            )
    return sums


def _weights(graph: Graph, key: str) -> Vector:
    column = graph.edge_attrs.get(key)
    if column is None and not graph.hyperedges:
        return np.ones(graph.edge_count)
    if column is not None and not graph.hyperedges:  # a dense matrix has too many to take one by one
        types = {column.dtype.type} if isinstance(column, np.ndarray) else set(map(type, column))
        if types <= {float, np.float64, np.float32, bool, np.bool_, np.int32, np.int64}:
            floats = np.asarray(column, float)
            if (np.abs(floats) < (_ALL_HELD if np.int64 in types else np.inf)).all():
                return floats
        elif types <= {int, float} and all(abs(extreme) < _ALL_HELD for extreme in (min(column), max(column))):
            floats = np.asarray(column, float)
            if np.isfinite(floats).all():
                return floats
    numbers = [top if bottom == 1 else top / bottom for top, bottom in edge_weights(graph, key)]
    return as_unrounded(np.array(numbers, object), f"the column of weights of {graph.name or 'a graph'}").ravel()
