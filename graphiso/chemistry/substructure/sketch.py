"""A query as plain data, and what follows from it before any molecule is seen."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from graphiso.chemistry.parities import HYDROGEN, Parity
from graphiso.chemistry.substructure.conditions import Column, Condition, Kind, at_least, equal, implied, joined

PLAIN_HYDROGEN = equal(Column.ELEMENT, 1)


class Bond(NamedTuple):
    tail: int
    head: int
    condition: Condition
    is_dative: bool = False


class Sketch(NamedTuple):
    atoms: tuple[Condition, ...]
    bonds: tuple[Bond, ...]
    marks: tuple[Parity, ...] = ()

    def neighbours(self) -> list[dict[int, Bond]]:
        around: list[dict[int, Bond]] = [{} for _ in self.atoms]
        for bond in self.bonds:
            around[bond.tail][bond.head] = bond
            around[bond.head][bond.tail] = bond
        return around


def countable_hydrogens(sketch: Sketch, *, anchored: bool = False) -> dict[int, int]:
    """Each plain hydrogen that a count on its neighbour can stand for, with that neighbour.

    The first atom of a recursive SMARTS is `anchored`: it is the atom that is asked about, so it stays.
    """
    if PLAIN_HYDROGEN not in sketch.atoms:
        return {}
    bearers = {}
    for v, around in enumerate(sketch.neighbours()):
        if sketch.atoms[v] == PLAIN_HYDROGEN and len(around) == 1 and not (anchored and v == 0):
            (bearer,) = around
            if implied(sketch.atoms[bearer], Column.ELEMENT) != 1:
                bearers[v] = bearer
    return bearers


def with_counts(sketch: Sketch, bearers: dict[int, int]) -> Sketch:
    """The other atoms, in their order, with these hydrogens as least counts."""
    if not bearers:
        return sketch
    atoms = list(sketch.atoms)
    around = sketch.neighbours()
    for v in set(bearers.values()):
        count = sum(implied(sketch.atoms[w], Column.ELEMENT) == 1 for w in around[v])  # a deuterium counts too
        atoms[v] = joined(Kind.ALL, (atoms[v], at_least(Column.HYDROGENS, count)))
    place = {v: i for i, v in enumerate(v for v in range(len(atoms)) if v not in bearers)}
    bonds = [bond for bond in sketch.bonds if bond.tail in place and bond.head in place]
    return Sketch(
        tuple(atoms[v] for v in place),
        tuple(bond._replace(tail=place[bond.tail], head=place[bond.head]) for bond in bonds),
        tuple(mark.renamed(lambda v: place.get(v, HYDROGEN)) for mark in sketch.marks),
    )


def with_recursions(sketch: Sketch) -> Iterator[Sketch]:
    """The sketch, and every recursive SMARTS in it."""
    yield sketch
    for condition in conditions_in(sketch):
        if condition.kind is Kind.RECURSIVE:
            yield from with_recursions(condition.subject)


def conditions_in(sketch: Sketch) -> list[Condition]:
    """Those of its atoms, with all their parts."""
    found = list(sketch.atoms)
    for condition in found:
        found += condition.parts
    return found
