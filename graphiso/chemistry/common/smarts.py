"""The SMARTS of a common substructure."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import pairwise, product

from rdkit import Chem

from graphiso.chemistry.common.outlines import Likeness
from graphiso.chemistry.common.stereo import Senses
from graphiso.chemistry.parsing import Molecule, with_aromaticity

_TYPES = Chem.BondType
_GEOMETRY = {True: Chem.BondStereo.STEREOCIS, False: Chem.BondStereo.STEREOTRANS}
_SYMBOLS = {_TYPES.SINGLE: "-", _TYPES.DOUBLE: "=", _TYPES.TRIPLE: "#", _TYPES.QUADRUPLE: "$", _TYPES.AROMATIC: ":"}


def smarts_of(
    molecules: Sequence[Molecule],
    atoms: Sequence[Sequence[int]],
    bonds: Sequence[Sequence[int]],
    likeness: Likeness,
    senses: Senses,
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
    if not senses:
        return str(Chem.MolToSmarts(query))
    for atom in query.GetAtoms():
        atom.SetChiralTag(_tag(atom.GetBonds(), Chem.Bond.GetIdx, senses))
    written = _with_geometry(query, senses)
    return _with_marks_mended(str(Chem.MolToSmarts(written)), written, senses)


def _with_geometry(query: Chem.Mol, senses: Senses) -> Chem.Mol:
    """Slashes can say too much, as of an unspecified bond between two others. Then a bond is left unmarked."""
    for index in range(query.GetNumBonds()):
        bond = query.GetBondWithIdx(index)
        ends = bond.GetBeginAtom(), bond.GetEndAtom()
        paths = [
            (a, b) for a, b in product(*(end.GetBonds() for end in ends)) if (a.GetIdx(), index, b.GetIdx()) in senses
        ]
        if not paths or bond.GetBondType() != _TYPES.DOUBLE:
            continue
        before, after = paths[0]
        trial = Chem.RWMol(query)
        marked = trial.GetBondWithIdx(index)
        marked.SetStereoAtoms(before.GetOtherAtomIdx(ends[0].GetIdx()), after.GetOtherAtomIdx(ends[1].GetIdx()))
        marked.SetStereo(_GEOMETRY[senses[before.GetIdx(), index, after.GetIdx()]])
        if _reads_true(trial, senses):
            query = trial
    return query


def _reads_true(query: Chem.Mol, senses: Senses) -> bool:
    """Whether each geometry that RDKit reads from the query's SMARTS is one of the senses."""
    reread = Chem.MolFromSmarts(Chem.MolToSmarts(query))
    order = _written_order(query)
    for bond in reread.GetBonds():
        if bond.GetStereoAtoms():
            before, after = bond.GetStereoAtoms()
            path = before, bond.GetBeginAtomIdx(), bond.GetEndAtomIdx(), after
            a, b, c = (query.GetBondBetweenAtoms(order[v], order[w]).GetIdx() for v, w in pairwise(path))
            if (a, b, c) not in senses or bond.GetStereo() != _GEOMETRY[senses[a, b, c]]:
                return False
    return True


def _written_order(query: Chem.Mol) -> list[int]:
    return list(query.GetPropsAsDict(includePrivate=True, includeComputed=True)["_smilesAtomOutputOrder"])


def _atom_query(alike: Sequence[Chem.Atom], likeness: Likeness) -> Chem.Atom:
    text = ",".join(f"#{element}" for element in sorted({atom.GetAtomicNum() for atom in alike}))
    if likeness.ring_matches_ring:
        text += ";R" if alike[0].IsInRing() else ";!R"
    return Chem.AtomFromSmarts(f"[{text}]")


def _bond_query(alike: Sequence[Chem.Bond], likeness: Likeness) -> Chem.Bond:
    symbols = sorted({_SYMBOLS.get(bond.GetBondType(), "~") for bond in alike})
    text = "~" if "~" in symbols else ",".join(symbols)
    if likeness.marks_ring_bonds:
        ring = "@" if alike[0].IsInRing() else "!@"
        text = ring if text == "~" else f"{text};{ring}"
    return Chem.BondFromSmarts(text)


def _tag(bonds: Sequence[Chem.Bond], place_of: Callable[[Chem.Bond], int], senses: Senses) -> Chem.ChiralType:
    """For an atom with these bonds. RDKit looks from the first, and a sense from the fourth: an odd swap apart."""
    if len(bonds) in (3, 4):
        a, b, c, *_ = map(place_of, bonds)
        if (a, b, c) in senses:
            return Chem.ChiralType.CHI_TETRAHEDRAL_CW if senses[a, b, c] else Chem.ChiralType.CHI_TETRAHEDRAL_CCW
    return Chem.ChiralType.CHI_UNSPECIFIED


def _with_marks_mended(text: str, query: Chem.Mol, senses: Senses) -> str:
    """RDKit reads some of the marks that it writes at ring closures the other way round, so those are turned."""
    order = _written_order(query)
    reread = Chem.MolFromSmarts(text)
    atoms = iter(reread.GetAtoms())

    def place_of(bond: Chem.Bond) -> int:
        return query.GetBondBetweenAtoms(order[bond.GetBeginAtomIdx()], order[bond.GetEndAtomIdx()]).GetIdx()

    def mended(match: re.Match[str]) -> str:
        atom = next(atoms)
        if atom.GetChiralTag() == _tag(atom.GetBonds(), place_of, senses):
            return match[0]
        return match[0].replace("@@", "@") if "@@" in match[0] else match[0].replace("@", "@@")

    return re.sub(r"\[.*?\]", mended, text)
