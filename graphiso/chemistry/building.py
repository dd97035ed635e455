"""A `Structure` back as an RDKit molecule, for the libraries that list tautomers and write InChI."""

from __future__ import annotations

from typing import Any

from rdkit import Chem

from graphiso.chemistry.kekule import Kekule
from graphiso.chemistry.structure import Structure

_BOND_TYPES = [Chem.BondType.SINGLE, Chem.BondType.DOUBLE, Chem.BondType.TRIPLE, Chem.BondType.QUADRUPLE]


def as_mol(structure: Structure) -> Any:
    """In a Kekulé form and without stereo, with atom v for vertex v. None if its pi bonds cannot be placed."""
    pi_bonds = {v: atom.pi_bonds for v, atom in enumerate(structure.atoms)}
    if max(pi_bonds.values(), default=0) >= 2 * len(_BOND_TYPES):
        return None
    kekule = Kekule(structure.neighbours(), pi_bonds)
    extra = kekule.extra_orders()
    if kekule.spare or max(extra.values(), default=0) >= len(_BOND_TYPES):
        return None
    mol = Chem.RWMol()
    for element, isotope, charge, hydrogens, _ in structure.atoms:
        atom = Chem.Atom(element)
        atom.SetIsotope(isotope)
        atom.SetFormalCharge(charge)
        atom.SetNumExplicitHs(hydrogens)
        atom.SetNoImplicit(True)
        mol.AddAtom(atom)
    for v, w in structure.bonds:
        mol.AddBond(v, w, _BOND_TYPES[extra[min(v, w), max(v, w)]])
    mol.UpdatePropertyCache(strict=False)
    return mol.GetMol()
