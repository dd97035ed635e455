"""Making the edits, and checking that they lead to the second graph. It reads only what the user is given."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np

from graphiso.errors import InputError
from graphiso.graph import Attributes, Columns, Graph, Hyperedge, Indices, Node, hyperedge_tokens, token
from graphiso.matching.edit_model import sides_of
from graphiso.matching.edits.changes import Change


class _Table:
    """The nodes, edges or hyperedges of a graph under edit: each has ends, and a value in each column."""

    def __init__(self, columns: Columns, size: int, keys: tuple[str, ...]) -> None:
        self.keys = keys
        self.columns = {key: [None] * size for key in keys} | {key: list(column) for key, column in columns.items()}
        self.is_kept = [True] * size
        self.waiting: defaultdict[Hashable, list[int]] = defaultdict(list)

    def note(self, row: int, place: Hashable) -> None:
        """Make a row known to `edit`."""
        self.waiting[place, *(token(self.columns[key][row]) for key in self.keys)].append(row)

    def edit(self, change: Change, place: Hashable) -> None:
        if change.old is None:
            self.is_kept.append(True)
            for key, column in self.columns.items():
                column.append((change.new or {}).get(key))
            return
        rows = self.waiting[place, *(token(change.old[key]) for key in self.keys)]
        if not rows:
            raise InputError(f"the edits do not fit this graph: it has no such {change.part} as in '{change}'")
        row = rows.pop()
        self.is_kept[row] = change.new is not None
        for key, value in (change.new or {}).items():
            self.columns[key][row] = value

    def kept(self) -> dict[str, list[Any]]:
        return {key: list(compress(column, self.is_kept)) for key, column in self.columns.items()}


def applied(graph: Graph, edits: Sequence[Change], mapping: Mapping[Node, Node], attributes: Attributes) -> Graph:
    """The nodes that survive keep their ids and their order. The inserted ones follow."""
    by_part: dict[str, list[Change]] = {"node": [], "edge": [], "hyperedge": []}
    for change in edits:
        by_part[change.part].append(change)
    inserted = [node for change in by_part["node"] if change.kind == "insert" for node in change.b or ()]
    index = {node: v for v, node in enumerate(graph.nodes)}
    new_index = {node: graph.node_count + i for i, node in enumerate(inserted)}
    wanted = {node for change in edits if change.a is None for node in change.b or ()}
    survivors = {w: v for v, w in mapping.items() if w in wanted} if wanted else {}

    def ends_of(change: Change) -> list[int]:
        try:
            if change.a is not None:
                return [index[node] for node in change.a]
            return [new_index[node] if node in new_index else index[survivors[node]] for node in change.b or ()]
        except KeyError as error:
            raise InputError(f"the edits do not fit this graph: it has no node {error}") from None

    listed = {part: [(change, ends_of(change)) for change in changes] for part, changes in by_part.items()}
    nodes = _Table(graph.node_attrs, graph.node_count, attributes.node)
    for change, (v,) in listed["node"]:
        if change.old is not None:
            nodes.note(v, v)
        nodes.edit(change, v)
    renumbered = np.where(nodes.is_kept, np.cumsum(nodes.is_kept, dtype=np.int32) - 1, -1)
    sources, targets, directed, edge_attrs = _edges(graph, listed["edge"], attributes.edge)
    hyperedges = _hyperedges(graph, listed["hyperedge"], attributes.edge, renumbered.tolist())
    ends = np.r_[renumbered[sources], renumbered[targets], [v for edge in hyperedges for v, _ in edge.ends]]
    if (ends < 0).any():
        raise InputError("the edits do not fit this graph: a node that they delete has further edges")
    return Graph(
        _ids(compress(graph.nodes, nodes.is_kept), inserted),
        renumbered[sources],
        renumbered[targets],
        directed=directed,
        node_attrs=nodes.kept(),
        edge_attrs=edge_attrs,
        hyperedges=hyperedges,
    )


def _ids(survivors: Iterable[Node], inserted: list[Node]) -> dict[Node, None]:
    """An inserted node whose id is taken gets primes."""
    ids = dict.fromkeys(survivors)
    reserved = set(inserted)
    for node in inserted:
        name = node
        while name in ids or (name is not node and name in reserved):
            name = f"{name}'"
        ids[name] = None
    return ids


def _edges(
    graph: Graph, edits: list[tuple[Change, list[int]]], keys: tuple[str, ...]
) -> tuple[Indices, Indices, Indices, dict[str, list[Any]]]:
    def place(v: int, w: int, directed: bool) -> tuple[int, int, bool]:
        return (v, w, directed) if directed or v < w else (w, v, directed)

    table = _Table(graph.edge_attrs, graph.edge_count, keys)
    size = np.int64(graph.node_count)
    named = np.array([min(ends) * size + max(ends) for change, ends in edits if change.old is not None], np.int64)
    spans = np.minimum(graph.sources, graph.targets) * size + np.maximum(graph.sources, graph.targets)
    for row in np.flatnonzero(np.isin(spans, named)).tolist():
        table.note(row, place(graph.sources.item(row), graph.targets.item(row), graph.directed.item(row)))
    for change, (v, w) in edits:
        table.edit(change, place(v, w, change.directed))
    added = np.array([(*ends, change.directed) for change, ends in edits if change.old is None], np.int32)
    rows = np.hstack([[graph.sources, graph.targets, graph.directed], added.reshape(-1, 3).T])
    sources, targets, directed = rows[:, np.array(table.is_kept, bool)]
    return sources, targets, directed, table.kept()


def _hyperedges(
    graph: Graph, edits: list[tuple[Change, list[int]]], keys: tuple[str, ...], renumbered: list[int]
) -> list[Hyperedge]:
    names = {key for edge in graph.hyperedges for key in edge.attrs}
    columns = {key: [edge.attrs.get(key) for edge in graph.hyperedges] for key in sorted(names)}
    table = _Table(columns, len(graph.hyperedges), keys)
    all_ends = [edge.ends for edge in graph.hyperedges]
    for row, ends in enumerate(all_ends):
        table.note(row, tuple(sorted(ends)))
    for change, nodes in edits:
        ends = tuple(zip(nodes, change.roles, strict=True))
        table.edit(change, tuple(sorted(ends)))
        if change.old is None:
            all_ends.append(ends)
    return [
        Hyperedge(
            tuple((renumbered[v], role) for v, role in ends),
            {key: column[row] for key, column in table.columns.items() if column[row] is not None},
        )
        for row, ends in enumerate(all_ends)
        if table.is_kept[row]
    ]


def is_image(made: Graph, goal: Graph, image: Indices, attributes: Attributes) -> bool:
    """Whether sending node v to image[v] is an isomorphism."""
    if made.node_count != len(image) or not np.array_equal(np.sort(image), np.arange(goal.node_count)):
        return False
    sides = sides_of(made, goal, attributes)
    if not np.array_equal(sides[0].node_labels, sides[1].node_labels[image]):
        return False
    edges = []
    hyperedges = []
    images: list[Indices] = [image, np.arange(len(image), dtype=np.int32)]
    for graph, side, names in zip((made, goal), sides, images, strict=True):
        tails, heads = names[side.sources].astype(np.int64), names[side.targets].astype(np.int64)
        turned = ~side.directed & (tails > heads)
        keys = 2 * np.where(turned, heads * len(image) + tails, tails * len(image) + heads) + side.directed
        order = np.lexsort((side.edge_labels, keys)) if attributes.edge else np.argsort(keys)
        edges.append((keys[order], side.edge_labels[order]))
        ends = [tuple(sorted((int(names[v]), role) for v, role in edge.ends)) for edge in graph.hyperedges]
        hyperedges.append(Counter(zip(ends, hyperedge_tokens(graph, attributes.edge), strict=True)))
    return all(map(np.array_equal, *edges)) and hyperedges[0] == hyperedges[1]
