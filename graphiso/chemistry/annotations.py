"""What a MOL file or a CXSMILES says beyond atoms and bonds."""

# docs/chemistry-features.md lists all of it.

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from rdkit import Chem

from graphiso.chemistry.marks import refusal
from graphiso.chemistry.oversights import oversights
from graphiso.chemistry.parsing import Molecule
from graphiso.chemistry.refusals import refused_feature
from graphiso.chemistry.spelling import extension_of
from graphiso.chemistry.structure import Annotation, Atom, Structure

_DISPLAY_GROUPS = ("SUP", "MUL")  # their atoms are all in the table, so they only change the picture
_GENERIC_ATOMS = ("A", "AH", "Q", "QH", "X", "XH", "M", "MH")
_WILDCARDS = ("*", "star_e", "R", "R#")  # RDKit writes * as R
_R_LABEL = re.compile(r"_?R(\d{1,4})")
_CARBON = 6
_DUMMY = Atom(0, 0, 0, 0, 0)


def annotated(structure: Structure, molecule: Molecule) -> Structure:
    """The structure must have every atom as a vertex."""
    mol = molecule.mol
    block = molecule._record.text if molecule._record is not None and molecule._record.kind == "mol" else ""
    if molecule._record is not None and (feature := refused_feature(molecule._record)):
        raise refusal(molecule, f"it holds {feature}, which cannot be compared")
    atoms = list(structure.atoms)
    found: list[Annotation] = []
    notes = list(oversights(molecule))
    names = _abbreviations(mol)
    for v, atom in enumerate(mol.GetAtoms()):
        atoms[v], texts = _described(atom, atoms[v], names.get(v))
        found += [Annotation(text, (v,)) for text in texts]
        if not atoms[v].element and atom.GetAtomMapNum():
            notes.append("has map numbers on dummy atoms, which do not count; R labels and isotopes do")
    found += [*_of_bonds(mol), *_of_groups(mol), *_link_nodes(mol)]
    if kinds := sorted({annotation.text.partition(":")[0] for annotation in found}):
        notes.append(f"has what is compared as written, and not by what it may stand for: {', '.join(kinds)}")
    if any(_field(group, "TYPE") == "DAT" for group in Chem.GetMolSubstanceGroups(mol)):
        notes.append("has data S-groups, which do not count")
    found += [Annotation("low spin", (v,)) for v in _low_spin_atoms(block, molecule._text or "") if v < len(atoms)]
    return replace(structure, atoms=atoms, annotations=tuple(found), notes=(*structure.notes, *dict.fromkeys(notes)))


def _field(item: Any, key: str, default: str = "") -> str:
    return (item.GetProp(key).strip() if item.HasProp(key) else "") or default


def _abbreviations(mol: Any) -> dict[int, str]:
    """The labels of superatoms that have only a dummy atom to show for their contents."""
    groups = [group for group in Chem.GetMolSubstanceGroups(mol) if _field(group, "TYPE") == "SUP"]
    lone = [(group.GetAtoms()[0], _field(group, "LABEL")) for group in groups if len(group.GetAtoms()) == 1]
    return {v: label for v, label in lone if not mol.GetAtomWithIdx(v).GetAtomicNum()}


def _described(atom: Any, plain: Atom, abbreviation: str | None) -> tuple[Atom, list[str]]:
    texts = []
    if atom.HasProp("_ZBO_H"):  # RDKit reads M  HYD as a least count, and fills up the valence
        plain = plain._replace(hydrogens=atom.GetNumExplicitHs())
    if attachment := _field(atom, "molAttchpt").strip("0"):
        texts.append(f"attachment point: {attachment}")
    own = abbreviation or _field(atom, "molFileAlias") or _field(atom, "atomLabel") or _field(atom, "dummyLabel")
    label = own.removesuffix("_p")  # CXSMILES marks a pseudo-atom so
    if atom.HasProp("_MolFileRLabel") and not atom.HasProp("molFileAlias"):
        return plain, texts  # RDKit has made the number its isotope
    if plain.element and (label in _WILDCARDS or _R_LABEL.fullmatch(label)):
        plain = _DUMMY._replace(charge=plain.charge, pi_bonds=plain.pi_bonds)  # the element only holds the place
    if label in _WILDCARDS or (plain.element and label == Chem.GetPeriodicTable().GetElementSymbol(plain.element)):
        label = ""
    if label and plain.element == _CARBON and atom.GetDegree() <= 1 and atom.HasProp("molFileAlias"):
        plain = _DUMMY._replace(charge=plain.charge, pi_bonds=plain.pi_bonds)  # the carbon only holds the place
    if not plain.element and (numbered := _R_LABEL.fullmatch(label)):
        return plain._replace(isotope=int(numbered[1])), texts
    if atom.HasQuery() and label.removesuffix("_e") in _GENERIC_ATOMS:
        own = label = ""  # the query says the same
    if atom.HasQuery() and (plain.element or not own) and atom.GetSmarts() != "*":
        smarts = re.sub(r":\d+\]$", "]", atom.GetSmarts())
        terms = re.split("[,&]", smarts.strip("[]"))
        if all(re.fullmatch(r"!?#\d+", term) for term in terms) and (len(terms) > 1 or "!" in smarts):
            # A list, in whatever order. RDKit makes its first entry the atom's element.
            return _DUMMY._replace(charge=plain.charge, pi_bonds=plain.pi_bonds), [
                *texts,
                f"query atom: {sorted(terms)}",
            ]
        texts.append(f"query atom: {smarts}")
    if label:
        texts.append(f"atom label: {label}")
    return plain, texts


def _of_bonds(mol: Any) -> Iterator[Annotation]:
    for bond in mol.GetBonds():
        ends = (bond.GetBeginAtomIdx(), bond.GetEndAtomIdx())
        if bond.HasQuery():
            yield Annotation(f"query bond: {bond.GetSmarts()}", ends)
        if _field(bond, "_MolFileBondAttach").upper() == "ANY":
            yield Annotation("variable attachment", ends)


def _of_groups(mol: Any) -> Iterator[Annotation]:
    for group in Chem.GetMolSubstanceGroups(mol):
        kind = _field(group, "TYPE")
        if kind not in (*_DISPLAY_GROUPS, "DAT"):
            fields = (
                kind,
                _field(group, "SUBTYPE"),
                _field(group, "CONNECT", "EU").upper(),
                _field(group, "LABEL", "n" if kind == "SRU" else ""),
                _field(group, "COMPNO"),
            )
            yield Annotation(f"S-group: {fields}", tuple(sorted(set(group.GetAtoms()))))


def _link_nodes(mol: Any) -> Iterator[Annotation]:
    """Each is its least and greatest count, a number of bonds, and those bonds' atoms from 1, the inner one first."""
    for node in filter(None, _field(mol, "_molLinkNodes").split("|")):
        least, most, _, *ends = map(int, node.split())
        for inner, outer in zip(ends[::2], ends[1::2], strict=False):
            if min(inner, outer) > 0 and max(inner, outer) <= mol.GetNumAtoms():
                yield Annotation(f"link node: {least} to {most}", (inner - 1,))
                yield Annotation("link node: crossing", (inner - 1, outer - 1))


def _low_spin_atoms(block: str, smiles: str) -> list[int]:
    """Singlets, and trivalent doublets. A radical whose state is not given counts as high spin, as RDKit writes it."""
    table = block.partition("M  END")[0].replace("\r", "").replace("-\nM  V30 ", "")
    found = [int(v) for listed in re.findall(r"\^[36]:([\d,]+)", extension_of(smiles)) for v in listed.split(",") if v]
    for listed in re.findall(r"^M  RAD[ \d]{3}([ \d]*)", table, re.MULTILINE):
        numbers = list(map(int, listed.split()))
        found += [atom - 1 for atom, state in zip(numbers[::2], numbers[1::2], strict=False) if state == 1]
    lines = table.partition("BEGIN ATOM")[2].partition("END ATOM")[0].splitlines()[1:]
    return sorted({*found, *(v for v, line in enumerate(lines) if re.search(r" RAD=1\b", line))})
