"""The stereo marks that the scheme graphiso-mol1 reads, and its evidence for those that it cannot represent."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress, starmap
from typing import Any

from rdkit import Chem

from graphiso.chemistry.parities import HYDROGEN, LONE_PAIR, Parity
from graphiso.chemistry.parsing import with_aromaticity

_TETRAHEDRAL = {Chem.ChiralType.CHI_TETRAHEDRAL_CCW: True, Chem.ChiralType.CHI_TETRAHEDRAL_CW: False}
_SAME_SIDE = {
    Chem.BondStereo.STEREOCIS: True,
    Chem.BondStereo.STEREOZ: True,
    Chem.BondStereo.STEREOTRANS: False,
    Chem.BondStereo.STEREOE: False,
}
_DOUBLE_BOND, _CUMULATED = map(Chem.MolFromSmarts, ("[!D1]=[!D1]", "[D2](=*)=*"))
_SMALLEST_TRANS_RING = 8


def marked_atoms(atoms: list[Any]) -> list[Any]:
    return list(compress(atoms, map(Chem.Atom.GetChiralTag, atoms)))


def centres(atoms: list[Any]) -> Iterator[Parity]:
    for atom in atoms:
        even = _TETRAHEDRAL.get(atom.GetChiralTag())
        if even is not None and _holds_its_shape(atom):
            ligands = [bond.GetOtherAtomIdx(atom.GetIdx()) for bond in atom.GetBonds()]
            yield Parity((atom.GetIdx(),), _filled(ligands, atom, 4), even)


def double_bonds(mol: Any) -> Iterator[Parity]:
    aromatic: Any = None
    for bond in starmap(mol.GetBondBetweenAtoms, _matches(mol, _DOUBLE_BOND)):
        same_side, ends = _SAME_SIDE.get(bond.GetStereo()), (bond.GetBeginAtom(), bond.GetEndAtom())
        if same_side is None or bond.GetBondType() != Chem.BondType.DOUBLE or len(bond.GetStereoAtoms()) != 2:
            continue
        if any(atom.GetTotalDegree() > 3 or _is_cumulated(atom) for atom in ends):
            continue
        if bond.IsInRing():
            aromatic = aromatic or with_aromaticity(mol)
            ring = aromatic.GetRingInfo().MinBondRingSize(bond.GetIdx())
            if 0 < ring < _SMALLEST_TRANS_RING or aromatic.GetBondWithIdx(bond.GetIdx()).GetIsAromatic():
                continue
        atoms, ligands = (ends[0].GetIdx(), ends[1].GetIdx()), tuple[int, ...]()
        for atom in ends:
            around = [other.GetIdx() for other in atom.GetNeighbors() if other.GetIdx() not in atoms]
            ligands += _filled(sorted(around, key=lambda v: v not in bond.GetStereoAtoms()), atom, 2)
        yield Parity(atoms, ligands, same_side)


def unrepresented(mol: Any, marked: list[Any], text: str | None) -> dict[str, str]:
    """The kinds of stereo in `mol` that parities do not cover, each with evidence that is equal only if it is.

    Equal evidence proves the same arrangement. Unequal evidence proves nothing.
    """
    kinds = []
    if any(group.GetGroupType() != Chem.StereoGroupType.STEREO_ABSOLUTE for group in mol.GetStereoGroups()):
        kinds.append("enhanced stereo groups")
    if any(
        atom.GetDegree() > 2 and (atom.GetChiralTag() not in _TETRAHEDRAL or atom.GetTotalDegree() > 4)
        for atom in marked
    ):
        kinds.append("a centre that is not tetrahedral")
    found = dict.fromkeys(kinds, _canonical_text(mol)) if kinds else {}
    if (text is None or "|" in text) and any("ATROP" in bond.GetStereo().name for bond in mol.GetBonds()):
        # RDKit gives an axis's sense by atom numbers, which renumbering does not keep up to date.
        found["an atropisomeric axis"] = _drawing(mol) if mol.GetNumConformers() else _canonical_text(mol)
    middles = _matches(mol, _CUMULATED) if text is None or text.count("=") > 1 else ()
    if any(_is_marked_cumulene(mol.GetAtomWithIdx(middle)) for middle, _, _ in middles):
        found["an allene or cumulene"] = text or _drawing(mol)
    return found


def _matches(mol: Any, pattern: Any) -> Any:
    return mol.GetSubstructMatches(pattern, maxMatches=2**30)


def _filled(ligands: list[int], atom: Any, size: int) -> tuple[int, ...]:
    """RDKit counts a hydrogen without an atom last, and a lone pair after that."""
    return (*ligands, *[HYDROGEN] * atom.GetTotalNumHs(), *[LONE_PAIR] * size)[:size]


def _holds_its_shape(atom: Any) -> bool:
    """With three ligands, phosphorus and sulfur do; nitrogen does in a three-ring or at a bridgehead."""
    degree, number = atom.GetTotalDegree(), atom.GetAtomicNum()
    if degree != 3:
        return degree == 4
    if number != 7:
        return number in (15, 16, 33, 34, 51, 52)
    mol = with_aromaticity(atom.GetOwningMol())
    own, rings = mol.GetAtomWithIdx(atom.GetIdx()), mol.GetRingInfo()
    if own.GetTotalValence() != 3 or any(bond.GetIsConjugated() for bond in own.GetBonds()):
        return False
    shared = [set(ring) for ring in rings.AtomRings() if own.GetIdx() in ring]
    bridged = all(bond.IsInRing() for bond in own.GetBonds()) and any(
        len(r & s) > 2 for r in shared for s in shared if r != s
    )
    return bridged or any(len(ring) == 3 for ring in shared)


def _is_cumulated(atom: Any) -> bool:
    return bool(atom.GetDegree() == 2 and all(bond.GetBondType() == Chem.BondType.DOUBLE for bond in atom.GetBonds()))


def _is_marked_cumulene(atom: Any) -> bool:
    """Whether the chain through `atom` has substituents that could differ at both ends, and says how they lie."""
    members, ends = [atom.GetIdx()], []
    for end in atom.GetNeighbors():
        while _is_cumulated(end) and end.GetIdx() not in members:
            members.append(end.GetIdx())
            end = next((other for other in end.GetNeighbors() if other.GetIdx() not in members), end)
        ends.append(end)
    if any(end.GetTotalDegree() != 3 or end.GetTotalNumHs(includeNeighbors=True) > 1 for end in ends):
        return False
    mol, bonds = atom.GetOwningMol(), [bond for end in ends for bond in end.GetBonds()]
    if mol.GetNumConformers() and (mol.GetConformer().Is3D() or len(members) % 2 == 0):
        return True
    has_mark = any(bond.GetBondDir() != Chem.BondDir.NONE or _wedge(bond) for bond in bonds)
    return has_mark or atom.GetChiralTag() != Chem.ChiralType.CHI_UNSPECIFIED


def _wedge(bond: Any) -> str:
    return "".join(bond.GetProp(key) for key in ("_MolFileBondStereo", "_MolFileBondCfg") if bond.HasProp(key)).strip(
        "0"
    )


def _canonical_text(mol: Any) -> str:
    copy = Chem.RemoveHs(with_aromaticity(mol), sanitize=False)
    for atom in copy.GetAtoms():
        atom.SetAtomMapNum(0)
    fields = Chem.CXSmilesFields
    return str(
        Chem.MolToCXSmiles(copy, Chem.SmilesWriteParams(), fields.CX_ENHANCEDSTEREO | fields.CX_BOND_ATROPISOMER)
    )


def _drawing(mol: Any) -> str:
    """The atoms and wedges by position, which does not depend on their order."""
    if not mol.GetNumConformers():
        marks = [(atom.GetChiralTag().name, [v.GetIdx() for v in atom.GetNeighbors()]) for atom in mol.GetAtoms()]
        return repr((marks, [bond.GetBondDir().name for bond in mol.GetBonds()]))
    at = (mol.GetConformer().GetPositions().round(3) + 0.0).tolist()
    wedges = [
        (at[bond.GetBeginAtomIdx()], at[bond.GetEndAtomIdx()], _wedge(bond)) for bond in mol.GetBonds() if _wedge(bond)
    ]
    return repr((sorted(zip(at, (atom.GetAtomicNum() for atom in mol.GetAtoms()), strict=True)), sorted(wedges)))
