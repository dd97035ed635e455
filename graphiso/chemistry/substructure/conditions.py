"""What a query asks of one atom or bond, as a tree over properties that are whole numbers."""

from __future__ import annotations

import enum
from collections.abc import Iterable
from typing import Any, NamedTuple

from rdkit import Chem

UNBOUNDED = 2**31 - 1
SINGLE = int(Chem.BondType.SINGLE)
DOUBLE = int(Chem.BondType.DOUBLE)
AROMATIC = int(Chem.BondType.AROMATIC)
DATIVE = int(Chem.BondType.DATIVE)
UNSPECIFIED = int(Chem.BondType.UNSPECIFIED)


class Kind(enum.IntEnum):
    """The kernel has the same numbers."""

    BETWEEN = 0
    ALL = 1
    ANY = 2
    RECURSIVE = 3
    JUDGED = 4


class Column(enum.IntEnum):
    """The properties of atoms, and then those of bonds."""

    ELEMENT = 0
    AROMATIC = 1
    CHARGE = 2
    ISOTOPE = 3
    RADICALS = 4
    HYDROGENS = 5
    IMPLICIT_HYDROGENS = 6
    DEGREE = 7
    CONNECTIONS = 8
    VALENCE = 9
    RINGS = 10
    SMALLEST_RING = 11
    ORDER = 12
    BOND_RINGS = 13


class Condition(NamedTuple):
    kind: Kind
    subject: Any = None
    """The `Column` of BETWEEN, the `Sketch` of RECURSIVE, or RDKit's query atom or bond for JUDGED."""
    low: int = 0
    high: int = 0
    parts: tuple[Condition, ...] = ()
    negated: bool = False


ANYTHING = Condition(Kind.ALL)


def equal(column: Column, value: int) -> Condition:
    return Condition(Kind.BETWEEN, column, value, value)


def at_least(column: Column, value: int) -> Condition:
    return Condition(Kind.BETWEEN, column, value, UNBOUNDED)


def one_of(column: Column, *values: int) -> Condition:
    return joined(Kind.ANY, (equal(column, value) for value in values))


def negation(condition: Condition) -> Condition:
    return condition._replace(negated=not condition.negated)


def joined(kind: Kind, parts: Iterable[Condition]) -> Condition:
    """ALL or ANY of the parts, without needless nesting, and with the cheap ones first."""
    flat: list[Condition] = []
    for part in parts:
        flat += part.parts if part.kind is kind and not part.negated else [part]
    if len(flat) == 1:
        return flat[0]
    return Condition(kind, parts=tuple(sorted(flat, key=lambda part: part.kind)))


def implied(condition: Condition, column: Column) -> int | None:
    """The value that the column must have where the condition holds, if that is plain to see."""
    if condition.negated:
        return None
    if condition.kind is Kind.BETWEEN:
        return condition.low if condition.subject is column and condition.low == condition.high else None
    if condition.kind is Kind.RECURSIVE:
        return implied(condition.subject.atoms[0], column)
    values = {implied(part, column) for part in condition.parts}
    if condition.kind is Kind.ALL:
        values.discard(None)
    return values.pop() if len(values) == 1 else None
