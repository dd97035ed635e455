"""The order in which a query's atoms are placed, and its form for the kernel."""

from __future__ import annotations

import heapq
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from graphiso.chemistry.parities import Parity
from graphiso.chemistry.substructure._matcher import Pattern
from graphiso.chemistry.substructure.conditions import Column, Condition, Kind, implied
from graphiso.chemistry.substructure.sketch import Sketch, countable_hydrogens, with_counts

# How often an element occurs in everyday molecules, as a rank. The others come before all of these.
_COMMONNESS = {7: 1, 8: 2, 6: 3, 1: 4, None: 5}


class Manner(NamedTuple):
    stereo: bool
    counts_hydrogens: bool
    """Whether the query's plain hydrogens become counts. They stay atoms for a molecule that has all its own so."""


class Plan(NamedTuple):
    pattern: Pattern
    atoms: list[int]
    """The query's atom at each step."""
    bearers: dict[int, int]
    """The query's hydrogens that have no step, each with its neighbour."""


class _Step(NamedTuple):
    condition: Condition
    links: tuple[tuple[int, Condition, int], ...]
    """To earlier steps, with the bond's condition and direction."""


def plan_of(sketch: Sketch, manner: Manner, *, anchored: bool = False) -> Plan:
    bearers = countable_hydrogens(sketch, anchored=anchored) if manner.counts_hydrogens else {}
    kept = [v for v in range(len(sketch.atoms)) if v not in bearers]
    sketch = with_counts(sketch, bearers)
    order = _order(sketch, anchored)
    step_of = {v: step for step, v in enumerate(order)}
    around = sketch.neighbours()
    steps = []
    for step, v in enumerate(order):
        earlier = sorted((step_of[w], bond) for w, bond in around[v].items() if step_of[w] < step)
        links = [(w, bond.condition, bond.is_dative * (1 if bond.head == v else -1)) for w, bond in earlier]
        steps.append(_Step(sketch.atoms[v], tuple(links)))
    marks = [mark.renamed(step_of.__getitem__) for mark in sketch.marks if manner.stereo]
    fixed = {step for mark in marks for step in _steps_of(mark)}
    if anchored:
        fixed.add(0)
    return Plan(_pattern(steps, _twins(steps, fixed), marks, manner), [kept[v] for v in order], bearers)


def _order(sketch: Sketch, anchored: bool) -> list[int]:
    """Each fragment from its rarest atom. Then always a neighbour: one that closes a ring, or else the rarest."""
    around = sketch.neighbours()
    rank = [
        (_COMMONNESS.get(implied(atom, Column.ELEMENT), 0), -len(own))
        for atom, own in zip(sketch.atoms, around, strict=True)
    ]
    roots = sorted(range(len(rank)), key=rank.__getitem__)
    placed: dict[int, None] = {}
    bonds_to_placed = [0] * len(rank)
    for root in [0, *roots] if anchored else roots:
        frontier = [(0, rank[root], 0, root)]
        while frontier:
            v = heapq.heappop(frontier)[-1]
            if v in placed:
                continue
            placed[v] = None
            for w in around[v]:
                bonds_to_placed[w] += 1
                heapq.heappush(frontier, (-bonds_to_placed[w], rank[w], len(placed), w))
    return list(placed)


def _twins(steps: list[_Step], fixed: set[int]) -> list[int]:
    """For each step an earlier one that it can swap with, or -1: like ends of one atom, and like fragments' roots.

    Such a swap takes a match to another on the same atoms, so one order is enough unless every mapping is wanted.
    """
    twins = [-1] * len(steps)
    latest: dict[Hashable, int] = {}
    inner = {earlier for step in steps for earlier, _, _ in step.links}
    for number, step in enumerate(steps):
        if step.links and number not in inner and number not in fixed:
            twins[number] = latest.get(step, -1)
            latest[step] = number
    roots = [number for number, step in enumerate(steps) if not step.links]
    for root, end in zip(roots, [*roots[1:], len(steps)], strict=False):
        if len(roots) > 1 and fixed.isdisjoint(range(root, end)):
            shape = tuple((own, tuple((w - root, *rest) for w, *rest in links)) for own, links in steps[root:end])
            twins[root] = latest.get(shape, -1)
            latest[shape] = root
    return twins


def _steps_of(mark: Parity) -> list[int]:
    return [step for step in (*mark.atoms, *mark.ligands) if step >= 0]


def _pattern(steps: Sequence[_Step], twins: list[int], marks: list[Parity], manner: Manner) -> Pattern:
    program = _Program(manner)
    step_fields: list[int] = []
    link_fields: list[int] = []
    link_count = 0
    for step, twin in zip(steps, twins, strict=True):
        step_fields += (program.place_of(step.condition), link_count, link_count + len(step.links), twin)
        link_count += len(step.links)
        for earlier, condition, direction in step.links:
            link_fields += (earlier, program.place_of(condition), direction)
    checks: list[Any] = [None] * len(steps)
    for mark in marks:
        involved = _steps_of(mark)
        own_marks, own_steps = checks[max(involved)] or ([], [])
        checks[max(involved)] = ([*own_marks, mark], own_steps + involved)
    fields = [number for row in program.rows for number in row]
    return Pattern(fields, step_fields, link_fields, program.subjects, checks)


class _Program:
    """Conditions as the rows of the kernel's struct, each followed by its parts."""

    def __init__(self, manner: Manner) -> None:
        self.manner = manner
        self.rows: list[list[int]] = []
        self.subjects: list[Any] = []
        self._places: dict[Condition, int] = {}

    def place_of(self, condition: Condition) -> int:
        """Equal conditions share a place, and so the work on their recursive SMARTS."""
        place = self._places.setdefault(condition, len(self.rows))
        if place == len(self.rows):
            self._add(condition)
        return place

    def _add(self, condition: Condition) -> None:
        subject = condition.subject if condition.kind is Kind.BETWEEN else len(self.subjects)
        if condition.kind is Kind.RECURSIVE:
            self.subjects.append(plan_of(condition.subject, self.manner, anchored=True).pattern)
        elif condition.kind is Kind.JUDGED:
            self.subjects.append(condition.subject)
        row = [condition.kind, condition.negated, subject, condition.low, condition.high]
        self.rows.append(row)
        for part in condition.parts:
            self._add(part)
        row.append(len(self.rows))
