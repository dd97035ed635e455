"""The reference verifier's two graphs side by side, with one colouring that every isomorphism in question keeps."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

from graphiso.graph import Attributes, Graph, hyperedge_tokens, label_tokens

Arcs: TypeAlias = dict[int, dict[int, int]]
"""For each vertex, its neighbours, each with a number for everything that joins the two."""


def vertex(side: int, index: int) -> int:
    """Vertices of the first graph are even, and those of the second odd."""
    return 2 * index + side


def side_by_side(a: Graph, b: Graph, attributes: Attributes) -> Colouring:
    labels: dict[int, Hashable] = {}
    joins: dict[tuple[int, int], list[tuple[str, str]]] = defaultdict(list)
    for side, graph in enumerate((a, b)):
        for index, label in enumerate(label_tokens(graph.node_attrs, attributes.node, graph.node_count)):
            labels[vertex(side, index)] = label
        edge_labels = label_tokens(graph.edge_attrs, attributes.edge, graph.edge_count)
        ends = graph.sources.tolist(), graph.targets.tolist(), graph.directed.tolist()
        for tail, head, directed, label in zip(*ends, edge_labels, strict=True):
            joins[vertex(side, tail), vertex(side, head)].append(("out" if directed else "undirected", label))
            joins[vertex(side, head), vertex(side, tail)].append(("in" if directed else "undirected", label))
        hubs = defaultdict(list)
        for hyperedge, label in zip(graph.hyperedges, hyperedge_tokens(graph, attributes.edge), strict=True):
            hubs[tuple(sorted(hyperedge.ends))].append(label)
        for index, members in enumerate(sorted(hubs), graph.node_count):
            labels[vertex(side, index)] = tuple(sorted(hubs[members]))
            for node, role in members:
                joins[vertex(side, index), vertex(side, node)].append(("hub", role))
                joins[vertex(side, node), vertex(side, index)].append(("end", role))
    arcs: Arcs = {v: {} for v in labels}
    relations: dict[Hashable, int] = {}
    for (v, w), edges in joins.items():
        relation = relations.setdefault(tuple(sorted(edges)), len(relations))
        if v == w:
            labels[v] = ("loops", labels[v], relation)
        else:
            arcs[v][w] = relation
    return Colouring(arcs, labels)


class Colouring:
    """`is_balanced` turns False as soon as some colour has more vertices in one graph than in the other."""

    def __init__(self, arcs: Arcs, labels: Mapping[int, Hashable]) -> None:
        self.arcs = arcs
        self.by_relation = {v: _grouped(neighbours.items()) for v, neighbours in arcs.items()}
        self.classes = [set(members) for members in _grouped(labels.items()).values()]
        self.colour = {v: colour for colour, members in enumerate(self.classes) for v in members}
        self.parents = [-1] * len(self.classes)  # the colour that each one was split from
        self.checked: set[int] = set()  # automorphisms known to keep these arcs
        self.is_balanced = all(map(_is_even, self.classes))
        self._refine(deque(range(len(self.classes))))

    def restricted(self, vertices: set[int]) -> Colouring:
        arcs = {v: {w: relation for w, relation in self.arcs[v].items() if w in vertices} for v in vertices}
        return Colouring(arcs, {v: self.colour[v] for v in vertices})

    def pair(self, v: int, w: int) -> None:
        """Suppose that the isomorphism joins v and w, which have one colour."""
        if len(self.classes[self.colour[v]]) > 2:
            self._refine(deque([self._split([v, w])]))

    def separate(self, values: Mapping[int, Hashable]) -> None:
        """Split the colours by a value that every isomorphism keeps."""
        for (old, _), part in _grouped((v, (self.colour[v], value)) for v, value in values.items()).items():
            if len(part) < len(self.classes[old]):
                self._split(part)
        self.is_balanced = all(map(_is_even, self.classes))
        self._refine(deque(range(len(self.classes))))

    def undo(self, colour_count: int) -> None:
        """Go back to a balanced colouring, known by its number of colours."""
        while len(self.classes) > colour_count:
            members, parent = self.classes.pop(), self.parents.pop()
            self.classes[parent] |= members
            self.colour.update(dict.fromkeys(members, parent))
        self.is_balanced = True

    def keeps(self, image: Mapping[int, int], *, with_arcs: bool = True) -> bool:
        """Whether the one-to-one map keeps colours, and arcs among its vertices. Others stay where they are."""
        return all(self.colour[v] == self.colour[w] for v, w in image.items()) and (
            not with_arcs
            or all(
                {image.get(end, end): relation for end, relation in self.arcs[v].items()} == self.arcs[w]
                for v, w in image.items()
            )
        )

    def _refine(self, queue: deque[int]) -> None:
        """Split colours until vertices of one colour have equally many neighbours of each colour and relation.

        Once a colour has been counted, counting one of its two parts tells the other (Hopcroft).
        """
        waiting = set(queue)
        while queue and self.is_balanced:
            splitter = queue.popleft()
            waiting.remove(splitter)
            ends: dict[int, list[int]] = defaultdict(list)
            for v in self.classes[splitter]:
                for relation, neighbours in self.by_relation[v].items():
                    ends[relation] += neighbours
            for reached in ends.values():
                parts = _grouped((w, (self.colour[w], count)) for w, count in Counter(reached).items())
                for (old, _), part in parts.items():
                    if len(part) == len(self.classes[old]):
                        continue
                    if not _is_even(part):
                        self.is_balanced = False
                        return
                    new = self._split(part)
                    queue.append(new if old in waiting or len(part) <= len(self.classes[old]) else old)
                    waiting.add(queue[-1])

    def _split(self, part: list[int]) -> int:
        old, new = self.colour[part[0]], len(self.classes)
        self.classes[old].difference_update(part)
        self.classes.append(set(part))
        self.parents.append(old)
        self.colour.update(dict.fromkeys(part, new))
        return new


def _grouped(pairs: Iterable[tuple[int, Any]]) -> dict[Any, list[int]]:
    groups = defaultdict(list)
    for v, key in pairs:
        groups[key].append(v)
    return groups


def _is_even(vertices: Iterable[int]) -> bool:
    """As many in one graph as in the other."""
    return sum(2 * (v & 1) - 1 for v in vertices) == 0
