"""The two structures that a comparison, and its certificate, speak of."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from graphiso.chemistry.encoding import Encoder
from graphiso.chemistry.inchi import leaves_hydrogens_open
from graphiso.chemistry.mixtures import with_settled_groups
from graphiso.chemistry.mobile import with_open_hydrogens
from graphiso.chemistry.parsing import Molecule
from graphiso.chemistry.perception import as_written, inchi_of
from graphiso.chemistry.standardising import Rules, chosen_form, completed, structure_of
from graphiso.chemistry.structure import Structure


class Pair(NamedTuple):
    own: tuple[Structure, Structure]
    """Each by itself, as its key has it."""
    compared: tuple[Structure, Structure]
    """The same; or, beside an InChI that leaves hydrogens open, both with them open."""


def has_open_hydrogens(molecule: Molecule) -> bool:
    inchi = inchi_of(molecule)
    return inchi is not None and leaves_hydrogens_open(inchi)


def pair_of(first: Molecule, second: Molecule, rules: Rules) -> Pair:
    own = (structure_of(first, rules), structure_of(second, rules))
    if not (has_open_hydrogens(first) or has_open_hydrogens(second)) or _are_same(*own):
        return Pair(own, own)
    # What agrees with nothing ignored agrees all the more with something ignored.
    compared = own
    for stage in dict.fromkeys([Rules(rules.ignore & {"stereo"}, (), rules.chiral_flag), rules]):
        a, b = _opened(first, stage), _opened(second, stage)
        if a is not None and b is not None and _are_same(a, b):
            return Pair(own, (a, b))
        # Ignoring hydrogens or bond orders, the constitutions may agree only as they are.
        if a is not None and b is not None and stage == rules and not _are_same(own[0].flat, own[1].flat):
            compared = (a, b)
    return Pair(own, compared)


def _are_same(a: Structure, b: Structure) -> bool:
    return Encoder(a).form() == Encoder(b).form()


def _opened(molecule: Molecule, rules: Rules) -> Structure | None:
    written = as_written(molecule, with_stereo="stereo" not in rules.ignore, chiral_flag=rules.chiral_flag)
    structure = chosen_form(written, rules)
    if "salts" in rules.ignore:
        kept = set(completed(structure, rules).origins)
        structure = structure.restricted([v for v, atom in enumerate(structure.origins) if atom in kept])
    is_unchanged = rules.ignore <= {"stereo"} and has_open_hydrogens(molecule)
    opened = with_open_hydrogens(structure, inchi_of(molecule) if is_unchanged else None)
    return None if opened is None else with_settled_groups(replace(opened, mixture=()))
