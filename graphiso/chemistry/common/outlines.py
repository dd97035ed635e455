"""A molecule as the labelled graph that the search takes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rdkit import Chem

from graphiso.chemistry.parsing import Molecule, with_aromaticity
from graphiso.matching import Side

_HYDROGEN = 1
_SINGLE, _AROMATIC = int(Chem.BondType.SINGLE), int(Chem.BondType.AROMATIC)
_DATIVE = int(Chem.BondType.DATIVE)


class Likeness(NamedTuple):
    """When two atoms or two bonds count as alike."""

    any_element: bool
    any_bond: bool
    aromatic_as_single: bool
    ring_matches_ring: bool
    whole_rings: bool
    stereo: bool

    @property
    def marks_ring_bonds(self) -> bool:
        return self.ring_matches_ring or self.whole_rings


class Outline(NamedTuple):
    """A molecule without the hydrogens that hang on other atoms, so that writing them out changes nothing."""

    mol: Chem.Mol
    """With aromatic bonds as such, since a Kekulé form would be an arbitrary choice."""
    side: Side
    atoms: list[int]
    """Each node's index in `mol`."""
    bonds: list[int]
    is_ring_bond: NDArray[np.bool_]
    """All false unless rings count."""


def outline_of(molecule: Molecule, likeness: Likeness) -> Outline:
    """Calls into RDKit cost more than most searches do, so they go through `map`."""
    mol = with_aromaticity(molecule.mol)
    atoms = list(range(mol.GetNumAtoms()))
    bonds = list(range(mol.GetNumBonds()))
    numbers = list(map(Chem.Atom.GetAtomicNum, map(mol.GetAtomWithIdx, atoms)))
    elements = np.array(numbers, np.int32)
    listed = list(map(mol.GetBondWithIdx, bonds))
    kinds = bytes(map(Chem.Bond.GetBondType, listed))  # NumPy is slow to read an enum
    cells = [*map(Chem.Bond.GetBeginAtomIdx, listed), *map(Chem.Bond.GetEndAtomIdx, listed), *kinds]
    table = np.array(cells, np.int32).reshape(3, len(bonds))
    in_ring = np.zeros(len(bonds), bool)
    if likeness.marks_ring_bonds:
        in_ring[:] = list(map(Chem.Bond.IsInRing, listed))
    if _HYDROGEN in numbers:
        is_kept = ~_hanging_hydrogens(elements, table[:2])
        stays = is_kept[table[:2]].all(axis=0)
        atoms, bonds = np.flatnonzero(is_kept).tolist(), np.flatnonzero(stays).tolist()
        elements, table, in_ring = elements[is_kept], table[:, stays], in_ring[stays]
        table[:2] = (is_kept.cumsum() - 1)[table[:2]]
    sources, targets, types = table[0], table[1], table[2]
    if likeness.any_bond:
        types = np.zeros_like(types)
    elif likeness.aromatic_as_single:
        types = np.where(types == _AROMATIC, _SINGLE, types)
    labels = np.zeros_like(elements) if likeness.any_element else elements
    if likeness.ring_matches_ring:
        labels = 2 * labels
        labels[table[:2, in_ring]] |= 1
    edge_labels = 2 * types + in_ring if likeness.marks_ring_bonds else types
    return Outline(mol, Side(labels, sources, targets, types == _DATIVE, edge_labels), atoms, bonds, in_ring)


def _hanging_hydrogens(elements: NDArray[np.int32], ends: NDArray[np.int32]) -> NDArray[np.bool_]:
    """Not those that bridge, stand alone, or make up H2."""
    is_hydrogen = elements == _HYDROGEN
    degrees = np.bincount(ends.ravel(), minlength=len(elements))
    has_heavy_neighbour = np.zeros(len(elements), bool)
    has_heavy_neighbour[ends[~is_hydrogen[ends[::-1]]]] = True
    return is_hydrogen & (degrees == 1) & has_heavy_neighbour
