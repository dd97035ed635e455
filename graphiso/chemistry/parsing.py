"""One molecule from one record or object, with their stereo as written.

RDKit's default parsing ranks atoms to decide which stereo marks are real, and drops some that are. So molecules
are parsed without that step, and `idle_marks` decides. Both schemes of keys start from the `Molecule` made here, so
a change to its `mol` changes stored keys. What RDKit drops is read from the record's text, in `perception`.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from rdkit import Chem, rdBase

from graphiso._base import PathLike, printable
from graphiso.chemistry.raw_numbers import coded_radicals, oversized_number
from graphiso.chemistry.refusals import refused_feature
from graphiso.errors import InputError
from graphiso.formats import MoleculeReading, MoleculeRecord
from graphiso.graph import NetworkxGraph, Node, RdkitMolecule

_ENDS = "_MolFileBondEndPts"
_ONE_LINE, _MAYBE_AROMATIC = re.compile(r"[!-~]+([ \t].*)?"), re.compile("[bcnops:]")
_DUMMY = Chem.MolFromSmarts("[#0]")
_AROMATIC = Chem.MolFromSmarts("a")
_SMILES = Chem.SmilesParserParams()
_SMILES.sanitize = _SMILES.removeHs = False


@dataclass(frozen=True, eq=False)
class Molecule:
    """A parsed molecule, as `read` makes it. Read a molecule once if you use it many times.

    Attributes
    ----------
    mol : rdkit.Chem.Mol
        A Kekulé form of it, with the atoms in the order given.
    name : str
        Its text, or its file and record.
    warnings : tuple of str
        What was perceived or in doubt when it was read.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> chemistry.read("CCO")
    <Molecule 'CCO': 3 atoms>
    """

    mol: Chem.Mol
    name: str
    warnings: tuple[str, ...] = ()
    _text: str | None = None  # of a SMILES, which shows at a glance what need not be looked for
    _ids: Sequence[Node] | None = None  # of a NetworkX graph
    _record: MoleculeRecord | None = None  # for what RDKit does not keep
    _drawn: bool = False  # whether its coordinates give its stereo

    @property
    def reading(self) -> MoleculeReading | None:
        """How its file was read, if it came from one."""
        return self._record.reading if self._record else None

    @property
    def title(self) -> str:
        """What its file calls it, if anything."""
        return self._record.title if self._record else ""

    @property
    def fields(self) -> dict[str, str]:
        """The cells of its row in a table, or the data items of its SD record."""
        return dict(self._record.fields) if self._record else {}

    def _id(self, atom: int) -> Any:
        return atom if self._ids is None else self._ids[atom]

    def __repr__(self) -> str:
        return f"<Molecule {self.name!r}: {self.mol.GetNumAtoms()} atoms>"


MoleculeLike: TypeAlias = Molecule | PathLike | RdkitMolecule | NetworkxGraph
"""Anything that is taken as a molecule.

A `Molecule`; a SMILES, an InChI or a MOL block; a path; an RDKit molecule; or a NetworkX graph with elements.
"""


def from_text(text: str) -> Molecule:
    kind = "mol" if "M  END" in text else "inchi" if text.lstrip().startswith("InChI=") else "smiles"
    name = "the MOL block" if kind == "mol" else text.strip()
    return from_record(MoleculeRecord(kind, text, name, f'"{printable(name, 60)}"'))


def from_record(record: MoleculeRecord, *, with_coded_radicals: bool = True) -> Molecule:
    with rdBase.BlockLogs():
        mol = _parse(record)
    if mol is None or (record.kind == "smiles" and not mol.GetNumAtoms()):
        raise InputError(f"{record.place}: {_cause(record)}")
    if fault := oversized_number(record):
        raise InputError(f"{record.place}: {fault}")
    if with_coded_radicals:
        for atom in coded_radicals(record):
            mol.GetAtomWithIdx(atom).SetNumRadicalElectrons(1)
    text = record.text if record.kind == "smiles" else None
    if text is None or "|" in text:
        _stereo_from_directions(mol)
    elif "/" in text or "\\" in text:
        Chem.SetBondStereoFromDirections(mol)
    return finished(mol, record.name, record.place, text, record=record, drawn=record.kind in ("mol", "mol2"))


def from_conformer(mol: Any, name: str, place: str | None = None, warnings: Sequence[str] = ()) -> Molecule:
    """From an RDKit molecule with bonds, charges and a conformer that gives its stereo. This changes `mol`."""
    with rdBase.BlockLogs():
        mol.UpdatePropertyCache(strict=False)
        Chem.AssignAtomChiralTagsFromStructure(mol)
    molecule = finished(mol, name, place, drawn=True)
    return replace(molecule, warnings=(*warnings, *molecule.warnings))


def _parse(record: MoleculeRecord) -> Any:
    try:
        if record.kind == "smiles":  # RDKit would stop without a word at a line break or a foreign character
            smiles = record.text.strip()
            return Chem.MolFromSmiles(smiles, _SMILES) if _ONE_LINE.fullmatch(smiles) else None
        if record.kind == "inchi":
            return Chem.MolFromInchi(record.text.split()[0], sanitize=False, removeHs=False)
        if record.kind == "mol2":
            mol = Chem.MolFromMol2Block(record.text + "\n", sanitize=False, removeHs=False)
            if mol is not None:
                mol.UpdatePropertyCache(strict=False)
                _mend_charges(mol)
                Chem.AssignAtomChiralTagsFromStructure(mol)
                Chem.SetDoubleBondNeighborDirections(mol, mol.GetConformer())
            return mol
        supplier = Chem.SDMolSupplier()  # unlike MolFromMolBlock, it logs its complaints as errors
        supplier.SetData(_mended(record.text) + "\n$$$$\n", sanitize=False, removeHs=False, strictParsing=False)
        return next(supplier, None)
    except (ValueError, RuntimeError):
        return None


def _mend_charges(mol: Any) -> None:
    """MOL2 has no formal charges. RDKit's guess charges the N or O of a pyridone or pyrone, and misses an anion."""
    for (ring_atom,) in mol.GetSubstructMatches(
        Chem.MolFromSmarts("[#7+D3,#8+D2;$(*:[#6]=[#8,#16]),$(*:*:*:[#6]=[#8,#16])]"), uniquify=False
    ):
        mol.GetAtomWithIdx(ring_atom).SetFormalCharge(0)
    if mol.GetNumHeavyAtoms() < mol.GetNumAtoms():
        for (oxygen,) in mol.GetSubstructMatches(Chem.MolFromSmarts("[#8+0;v1]")):
            mol.GetAtomWithIdx(oxygen).SetFormalCharge(-1)
    mol.UpdatePropertyCache(strict=False)


def _mended(block: str) -> str:
    """Some writers put V2000's codes for a wedge, 6 and 4, into V3000 bonds."""
    return re.sub(r"(?m)^(M  V30 .* CFG=)([46])\b", lambda match: match[1] + {"6": "3", "4": "2"}[match[2]], block)


def _cause(record: MoleculeRecord) -> str:
    if feature := refused_feature(record):
        return f"it holds {feature}, which cannot be compared"
    with rdBase.BlockLogs(), rdBase.CaptureErrorLog() as log:
        _parse(record)
    try:
        messages = log.messages
    except UnicodeDecodeError as error:  # RDKit quotes the input, and may cut it inside a character
        messages = error.object.decode(errors="replace")
    lines = [re.sub(r"^\[[\d:]+\] (SMILES Parse Error: |ERROR: )?", "", line) for line in messages.splitlines()]
    cause = re.split(r" (?:while parsing|for input)", lines[0])[0].strip() if lines else ""
    kind = {"smiles": "SMILES", "inchi": "InChI"}.get(record.kind, record.kind.upper())
    return f"this is not valid {kind}: {cause}" if cause else f"this is not valid {kind}"


def _stereo_from_directions(mol: Any) -> None:
    crossed = [bond for bond in mol.GetBonds() if bond.GetStereo() != Chem.BondStereo.STEREONONE]
    before = [(bond.GetStereo(), list(bond.GetStereoAtoms())) for bond in crossed]
    Chem.SetBondStereoFromDirections(mol)
    for bond, (stereo, atoms) in zip(crossed, before, strict=True):  # what was set already takes precedence
        if atoms:
            bond.SetStereoAtoms(*atoms)
        bond.SetStereo(stereo)


def from_rdkit(original: Any) -> Molecule:
    mol = Chem.Mol(original)
    drawn = False
    if not mol.HasProp("_StereochemDone"):
        _stereo_from_directions(mol)
        drawn = bool(mol.GetNumConformers() and mol.GetNumBonds() and mol.GetBondWithIdx(0).HasProp("_MolFileBondType"))
    return finished(mol, (mol.HasProp("_Name") and mol.GetProp("_Name")) or "the molecule", drawn=drawn)


def finished(
    mol: Any,
    name: str,
    place: str | None = None,
    text: str | None = None,
    ids: Sequence[Any] | None = None,
    *,
    record: MoleculeRecord | None = None,
    drawn: bool = False,
) -> Molecule:
    """With its hydrogens counted and in a Kekulé form. `text` is its SMILES, if it was read from one."""
    warnings: tuple[str, ...] = ()
    if (text is None or "|" in text) and mol.HasSubstructMatch(_DUMMY):
        mol = _with_haptic_bonds(mol)
    with rdBase.BlockLogs():
        try:
            Chem.Cleanup(mol)  # one spelling for nitro groups and the like
            try:
                mol.UpdatePropertyCache()
            except Chem.AtomValenceException as error:
                mol.UpdatePropertyCache(strict=False)
                warnings = (f"{name}: compared as written, though RDKit's valence rules refuse it ({error})",)
            try:
                if text is None or _MAYBE_AROMATIC.search(text):
                    _kekulise(mol)
            except Chem.KekulizeException:
                if text is not None:
                    raise
                warnings += (f"{name}: its aromatic bonds fit no Kekulé form, so they are compared as written",)
        except (ValueError, RuntimeError) as error:
            raise InputError(f"{place or name}: {' '.join(str(error).split())}") from None
    return Molecule(mol, name, warnings, text, ids, record, drawn)


def _with_haptic_bonds(mol: Any) -> Any:
    """A bond to a whole ring ends at a dummy atom, and lists the ring's atoms, from 1, after their number."""
    copy = Chem.RWMol(mol)
    for bond in (bond for bond in mol.GetBonds() if bond.HasProp(_ENDS)):
        dummy = min(bond.GetBeginAtom(), bond.GetEndAtom(), key=Chem.Atom.GetAtomicNum).GetIdx()
        copy.GetBondWithIdx(bond.GetIdx()).ClearProp(_ENDS)
        for end in (int(word) - 1 for word in re.findall(r"\d{1,9}", bond.GetProp(_ENDS))[1:]):
            if 0 <= end < mol.GetNumAtoms() and end != dummy and not copy.GetBondBetweenAtoms(dummy, end):
                copy.AddBond(dummy, end, Chem.BondType.ZERO)
    return copy.GetMol()


def _kekulise(mol: Any) -> None:
    """RDKit's search gives up on large fullerenes in some atom orders. A maximum matching never does."""
    Chem.KekulizeIfPossible(mol, clearAromaticFlags=True, canonical=False)
    if not mol.HasSubstructMatch(_AROMATIC):
        return
    import networkx as nx

    aromatic = [(b.GetBeginAtomIdx(), b.GetEndAtomIdx()) for b in mol.GetBonds() if b.GetBondTypeAsDouble() == 1.5]
    lacking = {
        atom.GetIdx()
        for atom in mol.GetAromaticAtoms()
        if atom.GetTotalValence()
        > atom.GetTotalNumHs() + sum(int(bond.GetBondTypeAsDouble()) for bond in atom.GetBonds())
    }
    skeleton = nx.Graph(aromatic)
    doubles = nx.max_weight_matching(nx.Graph(skeleton.subgraph(lacking)), maxcardinality=True)
    unmatched = lacking.difference(*doubles)
    for system in nx.connected_components(skeleton):
        atoms = list(map(mol.GetAtomWithIdx, system))
        if unmatched.isdisjoint(system) and all(atom.IsInRing() for atom in atoms):
            for v, w in skeleton.edges(system):
                bond = mol.GetBondBetweenAtoms(v, w)
                bond.SetBondType(Chem.BondType.DOUBLE if {(v, w), (w, v)} & doubles else Chem.BondType.SINGLE)
                bond.SetIsAromatic(False)
            for atom in atoms:
                atom.SetIsAromatic(False)
    if mol.HasSubstructMatch(_AROMATIC):
        Chem.Kekulize(Chem.Mol(mol))  # raises with the cause; on a copy, as a failure leaves the bonds half changed
        Chem.Kekulize(mol, clearAromaticFlags=True)


def with_aromaticity(mol: Any) -> Any:
    copy, steps = Chem.Mol(mol), Chem.SanitizeFlags
    Chem.SanitizeMol(
        copy, steps.SANITIZE_SYMMRINGS | steps.SANITIZE_SETAROMATICITY | steps.SANITIZE_SETCONJUGATION, True
    )
    return copy
