"""Reads the stereo of double bonds, of allenes and longer cumulenes, and of atropisomeric bonds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from rdkit import Chem

from graphiso.chemistry.marks import Marks
from graphiso.chemistry.parities import AXIS, HYDROGEN, LONE_PAIR, Parity, padded

_SAME_SIDE = {
    Chem.BondStereo.STEREOCIS: True,
    Chem.BondStereo.STEREOZ: True,
    Chem.BondStereo.STEREOTRANS: False,
    Chem.BondStereo.STEREOE: False,
}
_CLOCKWISE = {Chem.BondStereo.STEREOATROPCW: True, Chem.BondStereo.STEREOATROPCCW: False}
_SLOPES = {Chem.BondDir.ENDUPRIGHT: 1, Chem.BondDir.ENDDOWNRIGHT: -1}
_DOUBLE_BOND = Chem.MolFromSmarts("[!D1]=[!D1]")
_SMALLEST_TRANS_RING = 8
_SMALLEST_TWISTED_RING = 7  # as in a bridged biaryl
_NITROGEN = 7


def read_axes(marks: Marks) -> None:
    for chain in double_bond_chains(marks):
        if len(chain) % 2:
            _read_allene(marks, chain)
        else:
            _read_flat(marks, chain)
    if marks.text is None or "|" in marks.text:
        for bond in marks.mol.GetBonds():
            if bond.GetStereo() in _CLOCKWISE:
                _read_atropisomer(marks, bond)


def double_bond_chains(marks: Marks) -> Iterator[list[int]]:
    """The atoms of each double bond or run of them whose ends have one or two ligands, at least one with an atom."""
    doubles: dict[int, list[int]] = {}
    for v, w in marks.mol.GetSubstructMatches(_DOUBLE_BOND, uniquify=False, maxMatches=2**30):
        doubles.setdefault(v, []).append(w)

    def is_inner(v: int) -> bool:
        return len(marks.around[v]) == 2 and marks.atoms[v].pi_bonds == 2 and len(doubles[v]) == 2

    def is_end(v: int) -> bool:
        return marks.degree(v) <= 3 and not (len(marks.around[v]) == 2 and marks.atoms[v].pi_bonds > 1)

    for start in filter(is_end, doubles):
        for following in doubles[start]:
            chain = [start, following]
            while is_inner(chain[-1]):
                chain += [v for v in doubles[chain[-1]] if v != chain[-2]]
            if start < chain[-1] and is_end(chain[-1]):
                yield chain


def is_held_by_ring(marks: Marks, chain: Sequence[int]) -> bool:
    """Whether it is aromatic or in a small ring, where it can lie only one way."""
    bond = marks.mol.GetBondBetweenAtoms(*chain[:2])
    if not bond.IsInRing():
        return False
    ring = marks.perceived.GetRingInfo().MinBondRingSize(bond.GetIdx())
    return bool(0 < ring < _SMALLEST_TRANS_RING or marks.perceived.GetBondWithIdx(bond.GetIdx()).GetIsAromatic())


def ligands_of(marks: Marks, chain: Sequence[int]) -> list[list[int]]:
    return [[v for v in marks.around[end] if v != inner] for end, inner in (chain[:2], chain[:-3:-1])]


def add_chain(marks: Marks, chain: Sequence[int], ligands: Sequence[Sequence[int]], even: bool, shape: str) -> None:
    ends = (chain[0], chain[-1])
    near, far = (padded(own, marks.atoms[end].hydrogens, 2) for end, own in zip(ends, ligands, strict=True))
    marks.parities.append(Parity(ends, near + far, even, shape))


def _is_left_open(marks: Marks, chain: Sequence[int]) -> bool:
    """By a crossed or a wavy bond."""
    bonds = [marks.mol.GetBondBetweenAtoms(v, w) for v, w in pairwise(chain)]
    if any(b.GetStereo() == Chem.BondStereo.STEREOANY or b.GetBondDir() == Chem.BondDir.EITHERDOUBLE for b in bonds):
        return True
    return not marks.wavy_atoms.isdisjoint(chain)


def _read_flat(marks: Marks, chain: list[int]) -> None:
    ends, ligands, geometry = (chain[0], chain[-1]), ligands_of(marks, chain), marks.geometry
    bond = marks.mol.GetBondBetweenAtoms(*chain[:2])
    if geometry is not None and geometry.is_spatial and any(_is_imine_end(marks, end) for end in ends):
        return  # the hydrogen of =NH changes sides at once, and conformers have it on either
    if geometry is not None and (marks.is_drawn or (len(chain) > 2 and (geometry.is_spatial or marks.text))):
        if geometry.is_blank or is_held_by_ring(marks, chain) or _is_left_open(marks, chain):
            return
        even = geometry.flat_bond(ends, ligands)
    else:
        is_tagged = len(chain) == 2 and bond.GetStereo() in _SAME_SIDE and len(bond.GetStereoAtoms()) == 2
        sides = [_written_sides(marks, end, own) for end, own in zip(ends, ligands, strict=True)]
        if not (is_tagged or (len(chain) > 2 and all(sides))) or is_held_by_ring(marks, chain):
            return
        if (marks.text is not None or not is_tagged) and any(len(side) > 1 for side in sides):
            even = None
        elif is_tagged:
            ligands = [sorted(own, key=lambda v: v not in bond.GetStereoAtoms()) for own in ligands]
            even = _SAME_SIDE[bond.GetStereo()]
        else:
            even = sides[0] == sides[1]
    if even is None:
        marks.note_ambiguous(*ends)
    else:
        add_chain(marks, chain, ligands, even, "")


def _is_imine_end(marks: Marks, end: int) -> bool:
    return marks.atoms[end].element == _NITROGEN and marks.degree(end) == 2 and marks.hydrogens(end) == 1


def _written_sides(marks: Marks, end: int, ligands: list[int]) -> set[int]:
    """Where the slashes put the first ligand: 1 for above and -1 for below. Both, if they contradict each other."""
    sides = set()
    for v, sign in zip(ligands, (1, -1), strict=False):
        bond = marks.mol.GetBondBetweenAtoms(end, v)
        if slope := _SLOPES.get(bond.GetBondDir()):
            sides.add(sign * slope if bond.GetBeginAtomIdx() == end else -sign * slope)
    return sides


def _read_allene(marks: Marks, chain: list[int]) -> None:
    ends, ligands, geometry = (chain[0], chain[-1]), ligands_of(marks, chain), marks.geometry
    middle = marks.mol.GetAtomWithIdx(chain[len(chain) // 2])
    if is_held_by_ring(marks, chain) or _is_left_open(marks, chain):
        return
    if middle.GetChiralTag() and (marks.text is not None or geometry is None):
        _read_written_allene(marks, chain, middle)
    elif any(marks.degree(end) != 3 for end in ends):
        return  # the nitrogen of a carbodiimide or ketenimine inverts
    elif geometry is not None and (geometry.is_spatial or not marks.wedged_atoms.isdisjoint(ends)):
        even = geometry.axis(ends, ligands)
        if even is None:
            marks.note_ambiguous(*ends)
        else:
            add_chain(marks, chain, ligands, even, AXIS)
    elif not marks.wedged_atoms.isdisjoint(chain):
        marks.note_ambiguous(*ends)


def _read_written_allene(marks: Marks, chain: list[int], middle: Any) -> None:
    """SMILES treats the four ligands as those of one centre, in the order in which they are written."""
    if middle.HasProp("_chiralPermutation"):
        number = middle.GetUnsignedProp("_chiralPermutation")
    elif marks.written:
        number = marks.written[middle.GetIdx()].token.count("@")
    else:
        number = 1 if middle.GetChiralTag() == Chem.ChiralType.CHI_TETRAHEDRAL_CCW else 2
    ligands = []
    for end, inner in (chain[:2], chain[:-3:-1]):
        own = [v for v in _written_order(marks, end) if v != inner]
        missing = HYDROGEN if marks.atoms[end].hydrogens else LONE_PAIR
        ligands += [v for v in own if v >= 0] if len(own) > 2 else [v if v >= 0 else missing for v in own]
    if number in (1, 2):
        marks.parities.append(Parity((chain[0], chain[-1]), tuple(ligands), number == 1, AXIS))


def _written_order(marks: Marks, end: int) -> list[int]:
    """Outside rings, RDKit keeps the bonds of a SMILES in their order and direction."""
    if marks.written:
        return marks.written[end].ligands
    bonds = marks.mol.GetAtomWithIdx(end).GetBonds()
    if any(bond.IsInRing() for bond in bonds):
        raise marks.refusal(f"RDKit does not keep the sense of the allene at {marks.name(end)}; give its SMILES")
    before = [bond.GetBeginAtomIdx() for bond in bonds if bond.GetEndAtomIdx() == end]
    return [*before, HYDROGEN, *(bond.GetEndAtomIdx() for bond in bonds if bond.GetBeginAtomIdx() == end)]


def _read_atropisomer(marks: Marks, bond: Any) -> None:
    """RDKit's sense goes by the lowest-numbered ligands, which renumbering upsets. So coordinates come first."""
    ends = [bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()]
    ligands, geometry = list(map(sorted, ligands_of(marks, ends))), marks.geometry
    if any(marks.degree(end) > 3 for end in ends) or not all(ligands):
        return
    ring = marks.perceived.GetRingInfo().MinBondRingSize(bond.GetIdx())
    if 0 < ring < _SMALLEST_TWISTED_RING or any(map(marks.hydrogens, ends)):
        place = "-".join(map(marks.name, ends))
        marks.notes.append(f"has wedges beside {place} that show a conformation, which does not count")
        return
    if geometry is not None and (geometry.is_spatial or not marks.wedged_atoms.isdisjoint(ends)):
        even = geometry.axis(ends, ligands)
    else:
        even = _CLOCKWISE[bond.GetStereo()]
    if even is None:
        marks.note_ambiguous(*ends)
    else:
        add_chain(marks, ends, ligands, even, AXIS)
