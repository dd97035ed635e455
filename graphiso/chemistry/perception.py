"""Everything that a molecule's input says, as a `Structure` with every atom a vertex."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import starmap

from rdkit import Chem

from graphiso.chemistry._smiles import read_plain
from graphiso.chemistry.annotations import annotated
from graphiso.chemistry.axes import double_bond_chains, read_axes
from graphiso.chemistry.centres import read_centres
from graphiso.chemistry.inchi import read_inchi_stereo, with_all_isotopes
from graphiso.chemistry.marks import Marks
from graphiso.chemistry.mixtures import as_one_group
from graphiso.chemistry.parities import AXIS, Parity
from graphiso.chemistry.parsing import Molecule
from graphiso.chemistry.spelling import extension_of
from graphiso.chemistry.structure import Structure, as_atom, skeleton_of

_STEREO = re.compile(r"[@/\\|]")
_ANNOTATED = re.compile(r"[|~*]")
_GROUP_SIGNS = {Chem.StereoGroupType.STEREO_AND: 1, Chem.StereoGroupType.STEREO_OR: -1}


def as_written(molecule: Molecule, *, with_stereo: bool, chiral_flag: bool = False) -> Structure:
    """With `chiral_flag`, a MOL file whose flag is off is a racemate."""
    text = molecule._text
    plain = None if text is None else plain_structure(text, with_stereo=with_stereo)
    return plain or as_rdkit_reads(molecule, with_stereo=with_stereo, chiral_flag=chiral_flag)


def plain_structure(smiles: str, *, with_stereo: bool) -> Structure | None:
    """Without RDKit, if the text is a SMILES that holds nothing unusual."""
    found = read_plain(smiles if "|" in smiles else smiles.replace("\t", " ").partition(" ")[0], as_atom)
    if found is None or not smiles.isascii() or "\n" in smiles:
        return None
    atoms, bonds, marks = found
    return Structure(atoms, bonds, list(range(len(atoms))), tuple(starmap(Parity, marks)) if with_stereo else ())


def as_rdkit_reads(molecule: Molecule, *, with_stereo: bool, chiral_flag: bool = False) -> Structure:
    structure, text = skeleton_of(molecule), molecule._text
    if text is None or _ANNOTATED.search(text):
        structure = annotated(structure, molecule)
    if inchi := inchi_of(molecule):
        structure = with_all_isotopes(structure, inchi)
    if not with_stereo or (text is not None and not _STEREO.search(text)):
        return structure
    marks = Marks(molecule, structure)
    if inchi:
        read_inchi_stereo(marks, inchi)
    else:
        read_centres(marks)
        read_axes(marks)
    parities = _in_groups(marks)
    fields = extension_of(text or "")
    if re.search(r"(^|,)r(,|$)", fields) or (chiral_flag and chiral_flag_of(molecule) is False):
        absolute = _stated_absolute(molecule)
        kept = [parity for parity in parities if not absolute.isdisjoint(parity.atoms)]
        parities = kept + as_one_group([parity for parity in parities if parity not in kept], racemic=True)
    return replace(structure, parities=tuple(parities), notes=(*structure.notes, *marks.notes))


def inchi_of(molecule: Molecule) -> str | None:
    """The InChI that it was read from, if any."""
    record = molecule._record
    return record.text.split()[0] if record is not None and record.kind == "inchi" else None


def chiral_flag_of(molecule: Molecule) -> bool | None:
    """None unless it comes from a MOL file."""
    mol = molecule.mol
    return bool(mol.GetIntProp("_MolFileChiralFlag")) if mol.HasProp("_MolFileChiralFlag") else None


def _stated_absolute(molecule: Molecule) -> set[int]:
    groups = [group for group in molecule.mol.GetStereoGroups() if group.GetGroupType() not in _GROUP_SIGNS]
    return {atom.GetIdx() for group in groups for atom in group.GetAtoms()}


def _in_groups(marks: Marks) -> list[Parity]:
    """A group names a centre by its atom, and an axis by its bond, by an end or by an atom between the ends."""
    group_at: dict[int, int] = {}
    for number, group in enumerate(marks.mol.GetStereoGroups(), 1):
        atoms = [atom.GetIdx() for atom in group.GetAtoms()] + [bond.GetBeginAtomIdx() for bond in group.GetBonds()]
        for v in atoms if group.GetGroupType() in _GROUP_SIGNS else ():
            if group_at.setdefault(v, number * _GROUP_SIGNS[group.GetGroupType()]) not in (number, -number):
                raise marks.refusal(f"{marks.name(v)} is in two stereo groups")
    if not group_at:
        return marks.parities
    chains = {frozenset((chain[0], chain[-1])): chain for chain in double_bond_chains(marks)}
    grouped = []
    for parity in marks.parities:
        atoms = chains.get(frozenset(parity.atoms), list(parity.atoms)) if parity.shape == AXIS else list(parity.atoms)
        group = next((group_at[v] for v in atoms if v in group_at and not parity.is_flat), 0)
        grouped.append(parity._replace(group=group))
    return grouped
