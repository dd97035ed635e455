"""What the readers of centres and of bonds share: one molecule's atoms, bonds and drawing, and their findings."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from rdkit import Chem

from graphiso.chemistry.geometry import Geometry
from graphiso.chemistry.parities import Parity
from graphiso.chemistry.parsing import Molecule, with_aromaticity
from graphiso.chemistry.spelling import WrittenAtom, written_atoms
from graphiso.chemistry.structure import Structure
from graphiso.errors import InputError

_UP, _DOWN, _WAVY = 1, -1, 0
_V2000_WEDGES = {1: _UP, 6: _DOWN, 4: _WAVY}
_V3000_WEDGES = {1: _UP, 3: _DOWN, 2: _WAVY}
_RDKIT_WEDGES = {Chem.BondDir.BEGINWEDGE: _UP, Chem.BondDir.BEGINDASH: _DOWN, Chem.BondDir.UNKNOWN: _WAVY}


class Marks:
    """Atoms keep the molecule's numbers."""

    def __init__(self, molecule: Molecule, skeleton: Structure) -> None:
        self.molecule = molecule
        self.mol = molecule.mol
        self.text = molecule._text
        self.is_drawn = molecule._drawn
        self.atoms = skeleton.atoms
        self.around = skeleton.neighbours()
        self.parities: list[Parity] = []
        self.notes: list[str] = []

    @cached_property
    def written(self) -> list[WrittenAtom]:
        return [] if self.text is None else written_atoms(self.text)

    @cached_property
    def perceived(self) -> Any:
        """A copy with rings, aromaticity and conjugation."""
        return with_aromaticity(self.mol)

    @cached_property
    def geometry(self) -> Geometry | None:
        if not self.mol.GetNumConformers():
            return None
        wedges = {ends: wedge for ends, wedge in self._wedges.items() if wedge != _WAVY}
        return Geometry(self.mol.GetConformer().GetPositions(), wedges)

    @cached_property
    def wavy_atoms(self) -> set[int]:
        """Those at which a wavy bond begins, which leaves their stereo open."""
        return {atom for (atom, _), wedge in self._wedges.items() if wedge == _WAVY}

    @cached_property
    def wedged_atoms(self) -> set[int]:
        return {atom for (atom, _), wedge in self._wedges.items() if wedge != _WAVY}

    @cached_property
    def under_wide_ends(self) -> set[int]:
        """The atoms at which a wedge ends that begins where there can be no stereo, and so may be drawn backwards."""
        wedges = [ends for ends, wedge in self._wedges.items() if wedge != _WAVY]
        return {end for start, end in wedges if len(self.around[start]) == 1}

    @cached_property
    def _wedges(self) -> dict[tuple[int, int], int]:
        found = {}
        for bond in self.mol.GetBonds() if self.text is None or "|" in self.text else ():
            if bond.HasProp("_MolFileBondStereo"):
                wedge = _V2000_WEDGES.get(bond.GetIntProp("_MolFileBondStereo"))
            elif bond.HasProp("_MolFileBondCfg"):
                wedge = _V3000_WEDGES.get(bond.GetIntProp("_MolFileBondCfg"))
            else:
                wedge = _RDKIT_WEDGES.get(bond.GetBondDir())
            if wedge is not None and bond.GetBondType() != Chem.BondType.DOUBLE:
                found[bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()] = wedge
        return found

    def degree(self, atom: int) -> int:
        """With hydrogens."""
        return len(self.around[atom]) + self.atoms[atom].hydrogens

    def hydrogens(self, atom: int) -> int:
        """Of any isotope, whether they are written as atoms or not."""
        return self.atoms[atom].hydrogens + sum(self.atoms[v].element == 1 for v in self.around[atom])

    def can_vary(self, atom: int) -> bool:
        """False if two of its ligands are plainly alike, so that no doubt about its stereo is worth a note."""
        ends = [self.atoms[v] for v in self.around[atom] if len(self.around[v]) == 1]
        ends += [(1, 0, 0, 0, 0)] * self.atoms[atom].hydrogens  # type: ignore[list-item]
        return len(set(ends)) == len(ends)

    def name(self, atom: int) -> str:
        return f"{self.mol.GetAtomWithIdx(atom).GetSymbol()}{self.molecule._id(atom)}"

    def note_ambiguous(self, *atoms: int) -> None:
        if all(map(self.can_vary, atoms)):
            place = "=".join(map(self.name, atoms))
            self.notes.append(f"is ambiguous as drawn or written at {place}, so the stereo there is left open")

    def refusal(self, cause: str) -> InputError:
        return refusal(self.molecule, cause)


def refusal(molecule: Molecule, cause: str) -> InputError:
    return InputError(f"{molecule.name if molecule._record is None else molecule._record.place}: {cause}")
