"""Bond orders that do not depend on the Kekulé form that was written."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from graphiso.chemistry.kekule import Kekule
from graphiso.chemistry.structure import Structure

_NAMES = ("single", "double", "triple", "quadruple")
_AROMATIC = "aromatic"
_MAX_PI_BONDS = 12  # more on one atom stand for bonds that have no Kekulé form


def bond_orders(structure: Structure) -> list[str]:
    """The name of each bond's order. It is "aromatic" where Kekulé forms disagree, or where there is none."""
    counts = [atom.pi_bonds for atom in structure.atoms]
    conjugated = replace(structure, bonds=[(v, w) for v, w in structure.bonds if counts[v] and counts[w]])
    around = conjugated.neighbours()
    names: dict[tuple[int, int], str] = {}
    for system in conjugated.fragments():
        if len(system) > 1:
            names |= _orders_in(around, {v: counts[v] for v in system})
    return [names.get((min(bond), max(bond)), _NAMES[0]) for bond in structure.bonds]


def _orders_in(around: list[list[int]], counts: dict[int, int]) -> dict[tuple[int, int], str]:
    bonds = [(v, w) for v in counts for w in around[v] if v < w]
    if max(counts.values()) > _MAX_PI_BONDS or (placing := Kekule(around, counts)).spare:
        return dict.fromkeys(bonds, _AROMATIC)
    extra = placing.extra_orders()
    names = {bond: _NAMES[min(extra[bond], len(_NAMES) - 1)] for bond in bonds}
    for bond in bonds if len(bonds) >= len(counts) else ():  # without a ring there is one form
        for wanted in (extra[bond] - 1, extra[bond] + 1):
            if names[bond] != _AROMATIC and (other := _form_with(around, counts, bond, wanted)) is not None:
                names |= {changed: _AROMATIC for changed in bonds if other[changed] != extra[changed]}
    return names


def _form_with(
    around: list[list[int]], counts: dict[int, int], bond: tuple[int, int], wanted: int
) -> Counter[tuple[int, int]] | None:
    """A Kekulé form with so many pi bonds on this bond, if there is one."""
    v, w = bond
    if not 0 <= wanted <= min(counts[v], counts[w]):
        return None
    cut = list(around)
    cut[v] = [u for u in around[v] if u != w]
    cut[w] = [u for u in around[w] if u != v]
    placing = Kekule(cut, counts | {v: counts[v] - wanted, w: counts[w] - wanted})
    return None if placing.spare else placing.extra_orders() + Counter({bond: wanted})
