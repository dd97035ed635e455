"""Bridgeheads of small cages. Neither of a pair can point inwards, so each one's sense fixes the other's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from graphiso._base import Monitor
from graphiso.chemistry.idle_marks import turning_order, without_idle_marks
from graphiso.chemistry.parities import Parity, padded
from graphiso.chemistry.structure import Structure

_LONGEST_BRIDGE = 4  # bonds; with five, as in ingenol, a bridgehead can point inwards
_NITROGEN = 7


class Bridges(NamedTuple):
    """Three separate paths from one bridgehead to its partner."""

    partner: int
    leaving: list[int]  # the first atom after the bridgehead, on each path
    arriving: list[int]  # the last atom before the partner


def bridges_from(head: int, around: list[list[int]]) -> Iterator[Bridges]:
    paths: list[tuple[int, ...]] = [(head, v) for v in around[head] if len(around[v]) > 1]
    if len(paths) < 3:
        return
    ending: dict[int, list[tuple[int, ...]]] = {}
    for _ in range(_LONGEST_BRIDGE - 1):
        paths = [(*path, v) for path in paths for v in around[path[-1]] if v not in path and len(around[v]) <= 4]
        for path in paths:
            ending.setdefault(path[-1], []).append(path[1:-1])
    for partner, insides in ending.items():
        if partner in around[head]:
            continue
        for three in combinations(insides, 3):
            if len(set().union(*three)) == sum(map(len, three)):
                yield Bridges(partner, [inside[0] for inside in three], [inside[-1] for inside in three])


def impossible_pairs(structure: Structure) -> list[tuple[int, int]]:
    """The pairs of bridgeheads whose marks would put one of them inside the cage."""
    centres, around = _centres(structure), structure.neighbours()
    pairs = {
        (head, bridges.partner)
        for head, parity in centres.items()
        for bridges in bridges_from(head, around)
        if head < bridges.partner and bridges.partner in centres and not _fits(parity, bridges, centres)
    }
    return sorted(pairs)


def is_turned_inwards(parity: Parity, parities: Iterable[Parity], around: list[list[int]]) -> bool:
    """Whether it is at a bridgehead, and contradicts every marked partner."""
    centres = {other.atoms[0]: other for other in parities if other.is_tetrahedral}
    marked = [bridges for bridges in bridges_from(parity.atoms[0], around) if bridges.partner in centres]
    return bool(marked) and not any(_fits(parity, bridges, centres) for bridges in marked)


def with_telling_marks(structure: Structure, monitor: Monitor | None = None) -> Structure:
    """Without idle marks, and without those of nitrogens that follow from another bridgehead's.

    Few drawings mark the nitrogen of quinine, and it must make no difference if one does.
    """
    nitrogens = _bridgehead_nitrogens(structure)
    if not nitrogens:
        return without_idle_marks(structure, monitor)
    centres = _centres(structure)
    implied = {}
    for head, all_bridges in nitrogens.items():
        fixed = [bridges for bridges in all_bridges if bridges.partner in centres and bridges.partner not in nitrogens]
        if not fixed:
            continue
        parity = Parity((head,), padded(fixed[0].leaving, structure.atoms[head].hydrogens, 4), True).renamed(int)
        for sense in [centres[head]] if head in centres else [parity, parity.flipped()]:
            if all(_fits(sense, bridges, centres) for bridges in fixed):
                implied[head] = sense
    added = tuple(parity for head, parity in implied.items() if head not in centres)
    structure = replace(structure, parities=structure.parities + added)
    structure = without_idle_marks(structure, monitor, _nitrogen_cages(nitrogens, centres))
    if not implied:
        return structure
    kept = tuple(parity for parity in structure.parities if parity not in implied.values())
    return without_idle_marks(replace(structure, parities=kept), monitor)


def _bridgehead_nitrogens(structure: Structure) -> dict[int, list[Bridges]]:
    amines = [v for v, atom in enumerate(structure.atoms) if atom[0] == _NITROGEN and not atom.pi_bonds]
    if not amines:
        return {}
    around = structure.neighbours()
    found = {v: list(bridges_from(v, around)) for v in amines if len(around[v]) == 3}
    return {v: bridges for v, bridges in found.items() if bridges}


def _nitrogen_cages(nitrogens: dict[int, list[Bridges]], centres: dict[int, Parity]) -> list[set[Parity]]:
    """The marks of each cage whose bridgeheads are all nitrogens."""
    cages: list[set[Parity]] = []
    for head in nitrogens:
        heads = [head]
        for v in heads:
            heads += {bridges.partner for bridges in nitrogens.get(v, ())}.difference(heads)
        if head == min(heads) and all(v in nitrogens and v in centres for v in heads):
            cages.append({centres[v] for v in heads})
    return cages


def _centres(structure: Structure) -> dict[int, Parity]:
    return {parity.atoms[0]: parity for parity in structure.parities if parity.is_tetrahedral}


def _fits(parity: Parity, bridges: Bridges, centres: dict[int, Parity]) -> bool:
    """Seen from outside, the bridges run one way round at one end of a cage and the other way at the other."""
    return _is_anticlockwise(parity, bridges.leaving) != _is_anticlockwise(centres[bridges.partner], bridges.arriving)


def _is_anticlockwise(parity: Parity, ligands: list[int]) -> bool:
    order = turning_order(parity, ligands)
    return order[order.index(ligands[1]) - 1] == ligands[0]
