"""The two structures that a comparison, and its certificate, speak of."""

from __future__ import annotations

from typing import NamedTuple

from graphiso._base import Monitor
from graphiso.chemistry.encoding import Encoder
from graphiso.chemistry.inchi import leaves_hydrogens_open
from graphiso.chemistry.mixtures import with_settled_groups
from graphiso.chemistry.mobile import with_open_hydrogens
from graphiso.chemistry.parsing import Molecule
from graphiso.chemistry.perception import as_written, inchi_of
from graphiso.chemistry.salts import can_be_ion
from graphiso.chemistry.standardising import (
    Rules,
    chosen_form,
    completed,
    neutral_forms,
    structure_of,
    without_exchanging_centres,
)
from graphiso.chemistry.structure import Structure, without


class Pair(NamedTuple):
    own: tuple[Structure, Structure]
    """Each by itself, as its key has it."""
    compared: tuple[Structure, Structure]
    """The same; or, beside an InChI that leaves hydrogens open, both with them open; or other neutral forms."""


def has_open_hydrogens(molecule: Molecule) -> bool:
    inchi = inchi_of(molecule)
    return inchi is not None and leaves_hydrogens_open(inchi)


def pair_of(first: Molecule, second: Molecule, rules: Rules, monitor: Monitor) -> Pair:
    own = (structure_of(first, rules, monitor), structure_of(second, rules, monitor))
    if not (has_open_hydrogens(first) or has_open_hydrogens(second)):
        return Pair(own, _neutralised_alike((first, second), own, rules, monitor) or own)
    if _are_same(*own, monitor):
        return Pair(own, own)
    # What agrees as written agrees all the more with something ignored.
    a, b = (_opened_as_written(molecule, rules, monitor) for molecule in (first, second))
    if a is not None and b is not None and _are_same(a, b, monitor):
        return Pair(own, (a, b))
    if a is not None and b is not None and not rules.ignore and _are_same(a.flat, b.flat, monitor):
        return Pair(own, (a, b))
    a, b = (_opened(molecule, rules, monitor) for molecule in (first, second))
    if a is None or b is None:
        return Pair(own, own)
    # Ignoring hydrogens or bond orders, the constitutions may agree only as they are.
    if not _are_same(a.flat, b.flat, monitor) and _are_same(own[0].flat, own[1].flat, monitor):
        return Pair(own, own)
    return Pair(own, (a, b))


def _neutralised_alike(
    molecules: tuple[Molecule, Molecule], own: tuple[Structure, Structure], rules: Rules, monitor: Monitor
) -> tuple[Structure, Structure] | None:
    """Other neutral forms than those of the keys, if they agree better: in all, or else in constitution."""
    if rules.ignore.isdisjoint(("charges", "salts")):
        return None
    if _outlines(own[0]) != _outlines(own[1]):
        return None
    written = [_written(molecule, rules) for molecule in molecules]
    if not any(map(can_be_ion, written)) or _are_same(*own, monitor):
        return None
    firsts, seconds = ([kept, *neutral_forms(drawn, rules, monitor)] for kept, drawn in zip(own, written, strict=True))
    for with_stereo in (True, False):
        by_form = {Encoder(b if with_stereo else b.flat).form(monitor): b for b in reversed(seconds)}
        for a in firsts:
            if (b := by_form.get(Encoder(a if with_stereo else a.flat).form(monitor))) is not None:
                return None if a is own[0] and b is own[1] else (a, b)
    return None


def _outlines(structure: Structure) -> set[tuple[tuple[int, int], ...]]:
    """Each fragment's elements and degrees, which no proton changes."""
    around = structure.neighbours()
    return {
        tuple(sorted((structure.atoms[v].element, len(around[v])) for v in fragment))
        for fragment in structure.fragments()
    }


def _are_same(a: Structure, b: Structure, monitor: Monitor) -> bool:
    return Encoder(a).form(monitor) == Encoder(b).form(monitor)


def _written(molecule: Molecule, rules: Rules) -> Structure:
    return as_written(molecule, with_stereo="stereo" not in rules.ignore, chiral_flag=rules.chiral_flag)


def _opened_as_written(molecule: Molecule, rules: Rules, monitor: Monitor) -> Structure | None:
    structure = without_exchanging_centres(without(_written(molecule, rules), frozenset()))
    opened = with_open_hydrogens(structure, inchi_of(molecule) if has_open_hydrogens(molecule) else None)
    return None if opened is None else with_settled_groups(opened, monitor)


def _opened(molecule: Molecule, rules: Rules, monitor: Monitor) -> Structure | None:
    structure = chosen_form(_written(molecule, rules), rules, monitor)
    if "salts" in rules.ignore:
        kept = set(completed(structure, rules, monitor).origins)
        structure = structure.restricted([v for v, atom in enumerate(structure.origins) if atom in kept])
    opened = with_open_hydrogens(structure)
    return None if opened is None else with_settled_groups(opened, monitor)
