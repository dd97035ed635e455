"""Small facts that a molecule must have to hold a query. Comparing two sets of them spares most searches."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from operator import or_
from typing import TypeAlias

from graphiso.chemistry.substructure.conditions import Column, implied
from graphiso.chemistry.substructure.sketch import Sketch

Features: TypeAlias = frozenset[int]

_BASE = 256  # above every element, and every kind of bond


def features_of(elements: Iterable[int], bonds: Iterable[tuple[int, int, int | None]]) -> Features:
    """From atoms, and from bonds as two elements and, if it is known, an order.

    "At least k atoms of an element" is a negative number and a bond a positive one, since numbers hash fastest.
    """
    found: set[int] = set()
    for element, count in Counter(elements).items():
        found.update(range(-_BASE - element, -_BASE * (count + 1) - element, -_BASE))
    for first, second, order in set(bonds):
        ends = (min(first, second) * _BASE + max(first, second)) * _BASE
        found.add(ends)
        if order is not None:
            found.add(ends + order + 1)
    return frozenset(found)


def needs_of(sketch: Sketch) -> Features:
    elements = [implied(atom, Column.ELEMENT) for atom in sketch.atoms]
    bonds = []
    for bond in sketch.bonds:
        first, second = elements[bond.tail], elements[bond.head]
        if first is not None and second is not None:
            bonds.append((first, second, implied(bond.condition, Column.ORDER)))
    return features_of((element for element in elements if element is not None), bonds)


class Sieve:
    """Tells at once which of many queries a molecule has all the features for."""

    def __init__(self, needs: Sequence[Features]) -> None:
        self.everyone = (1 << len(needs)) - 1
        self.needing: dict[int, int] = {}  # for each feature, a bit for each query that needs it
        for place, own in enumerate(needs):
            for feature in own:
                self.needing[feature] = self.needing.get(feature, 0) | 1 << place
        self.needed = frozenset(self.needing)

    def passing(self, features: Features) -> Iterator[int]:
        """Their places, rising."""
        left = self.everyone ^ reduce(or_, map(self.needing.__getitem__, self.needed - features), 0)
        while left:
            lowest = left & -left
            yield lowest.bit_length() - 1
            left ^= lowest
