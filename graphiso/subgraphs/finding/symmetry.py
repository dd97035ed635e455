"""The pattern's automorphisms, in the two forms that prune a search."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from itertools import pairwise

from graphiso._base import Monitor
from graphiso.search import encode, group_of
from graphiso.subgraphs.finding.instance import Instance


class Symmetry:
    def __init__(self, instance: Instance, monitor: Monitor) -> None:
        self._group = group_of(encode(instance.pattern, instance.attributes), monitor)
        self._moves = [self._group.moves(number) for number in range(len(self._group.levels))]

    @property
    def order(self) -> int:
        return math.prod(self._group.orbit_lengths)

    def anchors(self) -> dict[int, int]:
        """For some nodes, another whose image has to be the later. One mapping of each placement obeys them all.

        Each base node takes the latest image of its orbit under the automorphisms that fix the base nodes before it.
        Of several such demands on one node the deepest is enough, as that base node lies in the others' orbits.
        """
        by_level = defaultdict(list)
        for level, moves in zip(self._group.levels, self._moves, strict=True):
            by_level[level].append(moves)
        orbits = _Classes()
        anchors: dict[int, int] = {}
        for level in sorted(by_level, reverse=True):
            for moves in by_level[level]:
                for node, image in moves.items():
                    orbits.unite(node, image)
            base = self._group.base[level]
            free = orbits.members(base)  # those without an anchor so far
            anchors.update((node, base) for node in free if node != base)
            free[:] = [base]
        return anchors

    def generators(self) -> list[dict[int, int]]:
        """Nodes that can be swapped are chained in rising order, so that placing the first leaves the others linked."""
        swaps = [{a: b, b: a} for members in self._twins() for a, b in pairwise(sorted(members))]
        return swaps + [moves for moves in self._moves if len(moves) > 2]

    def tail(self) -> list[int]:
        """The most twins that make up a whole orbit, such as a star's leaves. The anchors merely put them in order."""
        names = self._group.orbit_names
        sizes = Counter(names)
        return max(
            (members for members in self._twins() if len(members) == sizes[names[members[0]]]), key=len, default=[]
        )

    def _twins(self) -> list[list[int]]:
        twins = _Classes()
        for moves in self._moves:
            if len(moves) == 2:
                twins.unite(*moves)
        return twins.lists()


class _Classes:
    """Disjoint sets, each with a list that starts as its members."""

    def __init__(self) -> None:
        self._parents: dict[int, int] = {}
        self._lists: dict[int, list[int]] = {}

    def members(self, node: int) -> list[int]:
        return self._lists[self._root(node)]

    def lists(self) -> list[list[int]]:
        return list(self._lists.values())

    def unite(self, node: int, other: int) -> None:
        small, large = sorted((self._root(node), self._root(other)), key=lambda root: len(self._lists[root]))
        if small != large:
            self._parents[small] = large
            self._lists[large] += self._lists.pop(small)

    def _root(self, node: int) -> int:
        parents = self._parents
        if node not in parents:
            parents[node], self._lists[node] = node, [node]
        while parents[node] != node:
            parents[node] = parents[parents[node]]
            node = parents[node]
        return node
