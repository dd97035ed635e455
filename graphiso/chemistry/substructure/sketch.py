"""A query as plain data, and what follows from it before any molecule is seen."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from graphiso.chemistry.parities import HYDROGEN, Parity
from graphiso.chemistry.substructure.conditions import SINGLE, Column, Condition, Kind, at_least, equal, implied, joined

PLAIN_HYDROGEN = equal(Column.ELEMENT, 1)
_BOND_TO_HYDROGEN = {Column.ORDER: SINGLE, Column.BOND_RINGS: 0}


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
            if implied(sketch.atoms[bearer], Column.ELEMENT) != 1 and _fits_hydrogen(around[bearer].condition):
                bearers[v] = bearer
    return bearers


def _fits_hydrogen(bond: Condition) -> bool:
    """Whether a single bond outside any ring will do. A count would drop a condition such as that of [#1]=C."""
    if bond.kind is Kind.JUDGED:
        return True
    if bond.kind is Kind.BETWEEN:
        return (bond.low <= _BOND_TO_HYDROGEN[bond.subject] <= bond.high) != bond.negated
    return (all if bond.kind is Kind.ALL else any)(map(_fits_hydrogen, bond.parts)) != bond.negated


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


def conditions_in(sketch: Sketch, *, negated: bool = True) -> list[Condition]:
    """Those of its atoms, with all their parts. The parts of a negation come only if `negated`."""
    found = list(sketch.atoms)
    for condition in found:
        if negated or not condition.negated:
            found += condition.parts
    return found
