"""The SMARTS of a common substructure."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from rdkit import Chem

from graphiso.chemistry.common.outlines import Likeness
from graphiso.chemistry.parsing import Molecule, with_aromaticity

_TYPES = Chem.BondType
_SYMBOLS = {_TYPES.SINGLE: "-", _TYPES.DOUBLE: "=", _TYPES.TRIPLE: "#", _TYPES.QUADRUPLE: "$", _TYPES.AROMATIC: ":"}


def smarts_of(
    molecules: Sequence[Molecule],
    atoms: Sequence[Sequence[int]],
    bonds: Sequence[Sequence[int]],
    likeness: Likeness,
    senses: Mapping[tuple[int, int, int], bool],
) -> str:
    """`atoms` and `bonds` have the indices in each molecule, and `senses` speak of the places in `bonds`."""
    mols = [with_aromaticity(molecule.mol) for molecule in molecules]
    query = Chem.RWMol()
    for column in zip(*atoms, strict=True):
        query.AddAtom(_atom_query([mol.GetAtomWithIdx(v) for mol, v in zip(mols, column, strict=True)], likeness))
    place = {atom: i for i, atom in enumerate(atoms[0])}
    for column in zip(*bonds, strict=True):
        alike = [mol.GetBondWithIdx(bond) for mol, bond in zip(mols, column, strict=True)]
        count = query.AddBond(place[alike[0].GetBeginAtomIdx()], place[alike[0].GetEndAtomIdx()])
        query.ReplaceBond(count - 1, _bond_query(alike, likeness))
    _mark_centres(query, senses)
    return str(Chem.MolToSmarts(query))


def _atom_query(alike: Sequence[Any], likeness: Likeness) -> Any:
    text = ",".join(f"#{element}" for element in sorted({atom.GetAtomicNum() for atom in alike}))
    if likeness.ring_matches_ring:
        text += ";R" if alike[0].IsInRing() else ";!R"
    return Chem.AtomFromSmarts(f"[{text}]")


def _bond_query(alike: Sequence[Any], likeness: Likeness) -> Any:
    symbols = sorted({_SYMBOLS.get(bond.GetBondType(), "~") for bond in alike})
    text = "~" if "~" in symbols else ",".join(symbols)
    if likeness.marks_ring_bonds:
        ring = "@" if alike[0].IsInRing() else "!@"
        text = ring if text == "~" else f"{text};{ring}"
    return Chem.BondFromSmarts(text)


def _mark_centres(query: Any, senses: Mapping[tuple[int, int, int], bool]) -> None:
    for atom in query.GetAtoms() if senses else ():
        around = [bond.GetIdx() for bond in atom.GetBonds()]
        if len(around) in (3, 4) and (sense := senses.get((around[0], around[1], around[2]))) is not None:
            # RDKit looks from the first bond, and a sense from the fourth: an odd permutation apart.
            atom.SetChiralTag(Chem.ChiralType.CHI_TETRAHEDRAL_CW if sense else Chem.ChiralType.CHI_TETRAHEDRAL_CCW)
