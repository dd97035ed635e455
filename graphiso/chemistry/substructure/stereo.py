"""Whether a mapping takes a query's stereo mark to the same mark in a molecule."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import permutations, product
from typing import NamedTuple

from graphiso._base import Monitor
from graphiso.chemistry.cages import with_telling_marks
from graphiso.chemistry.parities import HYDROGEN, Parity
from graphiso.chemistry.parsing import Molecule
from graphiso.chemistry.perception import as_written
from graphiso.chemistry.standardising import without_exchanging_centres
from graphiso.chemistry.structure import without


class Stereo(NamedTuple):
    marks: dict[frozenset[int], Parity]
    """By their atoms, in the molecule's own numbers. Plain hydrogens are `HYDROGEN`, written or not."""
    notes: tuple[str, ...]


def stereo_of(molecule: Molecule, monitor: Monitor | None = None) -> Stereo:
    """The marks that say something, read as `compare` reads them."""
    structure = without(as_written(molecule, with_stereo=True), frozenset())
    if any(parity.group for parity in structure.parities):
        structure = replace(structure, parities=tuple(parity._replace(group=0) for parity in structure.parities))
        structure = structure.noting("has racemic or relative stereo, which a substructure search takes as drawn")
    if structure.parities:
        structure = with_telling_marks(without_exchanging_centres(structure), monitor)
    marks = [parity.renamed(structure.origins.__getitem__) for parity in structure.parities]
    notes = tuple(f"{molecule.name} {note}" for note in structure.notes)
    return Stereo({frozenset(mark.atoms): mark for mark in marks}, notes)


def is_kept(mark: Parity, image: Mapping[int, int], stereo: Stereo) -> bool:
    """Ligands that the query does not name stand for those of the molecule that are left over."""
    atoms = tuple(image[v] for v in mark.atoms)
    own = stereo.marks.get(frozenset(atoms))
    if own is None or own.shape != mark.shape:
        return False
    ligands_at = dict(zip(own.atoms, own.groups, strict=True))
    choices = []
    for atom, group in zip(atoms, mark.groups, strict=True):
        named = [image[v] if v >= 0 else None for v in group]
        choices.append(_completions(named, ligands_at[atom]))
    return any(
        Parity(atoms, sum(groups, ()), mark.even, mark.shape).renamed(int) == own for groups in product(*choices)
    )


def _completions(named: list[int | None], ligands: tuple[int, ...]) -> list[tuple[int, ...]]:
    """Each order of the ligands that has the named ones in their places. An atom that is no ligand is a hydrogen."""
    wanted = [v if v is None or v in ligands else HYDROGEN for v in named]
    return [order for order in permutations(ligands) if all(v in (None, w) for v, w in zip(wanted, order, strict=True))]
