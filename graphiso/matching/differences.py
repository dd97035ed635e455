"""The edits that a mapping leaves, in the user's ids."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from graphiso.graph import Graph, Node
from graphiso.matching.entries import Differences, SparseInstance
from graphiso.permutations import Permutation

_BATCH = 10_000  # entries that become Python's numbers at once


class Edit(NamedTuple):
    """One step from A towards B.

    Attributes
    ----------
    kind : str
        "add", "remove" or "change" an edge, or "relabel" a node.
    a, b : tuple of nodes, or None
        The ends in each graph, or None where a node has no partner.
    old, new : float
        The entry in A and in B.

    Examples
    --------
    >>> import graphiso
    >>> graphiso.match([[2]], [[5]]).edits
    (Edit(kind='change', a=(0, 0), b=(0, 0), old=2.0, new=5.0),)
    """

    kind: str
    a: tuple[Node, ...] | None
    b: tuple[Node, ...] | None
    old: float
    new: float


class EditList:
    """Makes its edits as they are read. `orders` has each graph's node at each vertex, or a larger number."""

    def __init__(
        self, instance: SparseInstance, best: Permutation, graphs: Sequence[Graph], orders: Sequence[Permutation]
    ) -> None:
        self._instance = instance
        self._best = best
        self._graphs = graphs
        self._orders = orders

    @cached_property
    def _differences(self) -> Differences:
        found = self._instance.differences(self._best)
        if any(graph.directed.any() for graph in self._graphs):
            return found
        rows, columns = np.divmod(found.places, max(self._instance.n, 1))
        upper = rows <= columns
        return Differences(
            found.places[upper], found.old[upper], found.new[upper], found.relabelled[upper], found.relabelled_nodes
        )

    def counts(self) -> dict[str, int]:
        found = self._differences
        had, has = found.old != 0, found.new != 0
        masks = {"add": has & ~had, "remove": had & ~has, "change": had == has}
        counts = {kind: int(mask.sum()) for kind, mask in masks.items()} | {"relabel": len(found.relabelled_nodes)}
        return {kind: count for kind, count in counts.items() if count}

    def __iter__(self) -> Iterator[Edit]:
        found = self._differences
        ours = _ids(self._graphs[0], self._orders[0])
        theirs = _ids(self._graphs[1], self._orders[1][self._instance.completed(self._best)])
        for start in range(0, len(found.places), _BATCH):
            batch = slice(start, start + _BATCH)
            columns = *np.divmod(found.places[batch], len(ours)), found.old[batch], found.new[batch]
            for v, w, old, new in zip(*(column.tolist() for column in columns), strict=True):
                kind = "change"
                if bool(old) != bool(new):
                    kind = "add" if new else "remove"
                yield Edit(kind, _ends(ours, v, w), _ends(theirs, v, w), old, new)
        for v in found.relabelled_nodes.tolist():
            yield Edit("relabel", (ours[v],), (theirs[v],), 1.0, 1.0)


def _ids(graph: Graph, order: Permutation) -> list[Node]:
    """None stands for padding."""
    padded = [*graph.nodes, *[None] * (len(order) - graph.node_count)]
    return [padded[v] for v in order.tolist()]


def _ends(nodes: list[Node], v: int, w: int) -> tuple[Node, ...] | None:
    return None if nodes[v] is None or nodes[w] is None else (nodes[v], nodes[w])
