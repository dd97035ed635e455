"""The same molecule with its atoms in another order."""

from rdkit import Chem


def renumbered(mol, rng):
    return Chem.RenumberAtoms(mol, rng.sample(range(mol.GetNumAtoms()), mol.GetNumAtoms()))
