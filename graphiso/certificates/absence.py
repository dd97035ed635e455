"""The reference verifier of "absent": the rules of a proof, as plainly as they can be put.

Throughout, every mapping that agrees with the open cases takes each node to one of its `candidates`.
"""

# The specification is docs/subgraphs.md.

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from graphiso._base import Monitor
from graphiso.certificates.document import Rejection
from graphiso.certificates.subgraph_tables import Coded

CLOSE, HALL, NEIGHBOURS, COLOURS = -1, -2, -3, -4
MAX_COMMON = 255  # more common neighbours count as so many


def check_cases(
    pattern: Coded,
    target: Coded,
    induced: bool,
    paths: bool,
    automorphisms: list[dict[int, int]],
    cases: list[int],
    monitor: Monitor,
) -> int:
    """The number of steps, if they show that there is no mapping."""
    state = _State(_Graph(pattern), _Graph(target), induced, paths, automorphisms, iter(cases))
    steps = 0
    while not state.is_finished:
        monitor.poll()
        steps += 1
        try:
            state.step()
        except Rejection as rejection:
            raise Rejection(f"step {steps}: {rejection}") from None
    if next(state.numbers, None) is not None:
        raise Rejection("the proof goes on after its end")
    return steps


class _Graph:
    def __init__(self, graph: Coded) -> None:
        self.labels = graph.labels.tolist()
        self.nodes = range(len(self.labels))
        self.bundles = graph.bundles()
        self.neighbours = [own.keys() - {node} for node, own in enumerate(self.bundles)]

    def edges(self, node: int, other: int) -> Counter[int]:
        return self.bundles[node].get(other, Counter())

    def common(self, node: int, other: int) -> int:
        return min(MAX_COMMON, len(self.neighbours[node] & self.neighbours[other]))


class _State:
    def __init__(
        self,
        pattern: _Graph,
        target: _Graph,
        induced: bool,
        paths: bool,
        automorphisms: list[dict[int, int]],
        numbers: Iterator[int],
    ) -> None:
        self.pattern, self.target, self.induced, self.paths = pattern, target, induced, paths
        self.automorphisms, self.numbers = automorphisms, numbers
        self.placed: dict[int, int] = {}  # the open cases, oldest first
        self.struck: list[set[tuple[int, int]]] = [set()]  # outside all cases, and within each
        self.is_impossible = [False]  # likewise
        self.is_finished = False

    def step(self) -> None:
        kind = self.read(2**31, COLOURS)
        if kind >= 0:
            self.open(kind, self.read(len(self.target.nodes)))
        elif kind == CLOSE:
            self.close(self.unplaced())
        elif kind == HALL:
            self.hall([self.unplaced() for _ in range(self.read(len(self.pattern.nodes) + 1))])
        elif kind == NEIGHBOURS:
            self.neighbours(self.unplaced())
        else:
            size = len(self.target.nodes)
            count = self.read(len(self.pattern.nodes) - len(self.placed))
            self.colours([[self.read(size) for _ in range(self.read(size + 1))] for _ in range(count)])

    def read(self, bound: int, least: int = 0) -> int:
        number = next(self.numbers, None)
        if number is None:
            raise Rejection("the proof ends too soon")
        if not least <= number < bound:
            raise Rejection("a number is out of range")
        return number

    def unplaced(self) -> int:
        node = self.read(len(self.pattern.nodes))
        if node in self.placed:
            raise Rejection("the node is placed already")
        return node

    def fits(self, node: int, other: int, value: int, image: int) -> bool:
        wanted, offered = self.pattern.edges(node, other), self.target.edges(value, image)
        return wanted == offered if self.induced else wanted <= offered

    def is_candidate(self, node: int, value: int) -> bool:
        pattern, target = self.pattern, self.target
        return (
            pattern.labels[node] == target.labels[value]
            and len(pattern.neighbours[node]) <= len(target.neighbours[value])
            and value not in self.placed.values()
            and not any((node, value) in struck for struck in self.struck)
            and self.fits(node, node, value, value)
            and all(
                self.fits(node, other, value, image)
                and (not self.paths or pattern.common(node, other) <= target.common(value, image))
                for other, image in self.placed.items()
            )
        )

    def candidates(self, node: int) -> set[int]:
        if self.is_impossible[-1]:
            return set()
        return {value for value in self.target.nodes if self.is_candidate(node, value)}

    def open(self, node: int, value: int) -> None:
        if node not in self.pattern.nodes or node in self.placed or value in self.placed.values():
            raise Rejection("a case must place a free node on a free node")
        self.placed[node] = value
        self.struck.append(set())
        self.is_impossible.append(self.is_impossible[-1])

    def close(self, starved: int) -> None:
        if self.candidates(starved):
            raise Rejection("the node still has a candidate")
        if not self.placed:
            self.is_finished = True
            return
        node, value = self.placed.popitem()
        self.struck.pop()
        self.is_impossible.pop()
        usable = [moves for moves in self.automorphisms if moves.keys().isdisjoint(self.placed)]
        orbit = [node]
        for member in orbit:
            orbit.extend({moves.get(member, member) for moves in usable} - set(orbit))
        self.struck[-1].update((member, value) for member in orbit)

    def hall(self, nodes: list[int]) -> None:
        if len(set(nodes)) < len(nodes):
            raise Rejection("a node is named twice")
        values = set().union(*map(self.candidates, nodes))
        if len(values) > len(nodes):
            raise Rejection("the nodes have more candidates than their number")
        self.is_impossible[-1] |= len(values) < len(nodes)
        self.struck[-1].update((node, value) for node in self.pattern.nodes if node not in nodes for value in values)

    def neighbours(self, node: int) -> None:
        others = {other: self.candidates(other) for other in self.pattern.neighbours[node] - self.placed.keys()}
        for value in self.candidates(node):
            choices = [
                [image for image in images & self.target.neighbours[value] if self.fits(node, other, value, image)]
                for other, images in others.items()
            ]
            if not _has_distinct_choices(choices):
                self.struck[-1].add((node, value))

    def colours(self, classes: list[list[int]]) -> None:
        nodes = [node for node in self.pattern.nodes if node not in self.placed]
        if any(len(self.pattern.neighbours[node]) < len(self.pattern.nodes) - 1 for node in nodes):
            raise Rejection("an unplaced node is not joined to all the others")
        coloured = [value for members in classes for value in members]
        if len(set(coloured)) < len(coloured):
            raise Rejection("a node is named twice")
        if any(b in self.target.neighbours[a] for members in classes for a, b in combinations(members, 2)):
            raise Rejection("two neighbours have one colour")
        if not set().union(*map(self.candidates, nodes)) <= set(coloured):
            raise Rejection("a candidate has no colour")
        self.is_impossible[-1] = True


def _has_distinct_choices(choices: list[list[int]]) -> bool:
    """By augmenting paths."""
    taker: dict[int, int] = {}
    for first in range(len(choices)):
        routes: list[tuple[int, dict[int, int]]] = [(first, {})]  # a row, and the changes that leave it without a value
        seen: set[int] = set()
        for row, changes in routes:
            free = [value for value in choices[row] if value not in taker]
            if free:
                taker |= changes | {free[0]: row}
                break
            routes.extend((taker[value], changes | {value: row}) for value in choices[row] if value not in seen)
            seen.update(choices[row])
        else:
            return False
    return True
