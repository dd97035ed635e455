"""What the scheme graphiso-mol1 makes of a molecule, under each choice of what to ignore."""

from __future__ import annotations

import re
from dataclasses import replace

from rdkit import Chem

from graphiso._base import Monitor
from graphiso.chemistry.encoding import Encoder
from graphiso.chemistry.enumerating import ListingError, listing
from graphiso.chemistry.idle_marks import without_idle_marks
from graphiso.chemistry.mol1 import marks
from graphiso.chemistry.parsing import Molecule, from_record
from graphiso.chemistry.raw_numbers import coded_radicals
from graphiso.chemistry.structure import Structure, skeleton_of, without
from graphiso.errors import InputError

_STEREO = re.compile(r"[@/\\|]")
_SLASH = re.compile(r"[/\\|]")


def structure_of(molecule: Molecule, ignore: frozenset[str], monitor: Monitor) -> Structure:
    record = molecule._record
    if record is not None and coded_radicals(record):  # this scheme gives them a hydrogen
        molecule = from_record(record, with_coded_radicals=False)
    origins = None
    if "tautomers" in ignore:
        molecule, origins = _canonical_tautomer(molecule, monitor)
    structure = skeleton_of(molecule) if "stereo" in ignore else _with_marks(molecule)
    if origins is not None:
        structure = replace(structure, origins=origins)
    structure = without(structure, ignore)
    if structure.parities:
        structure = without_idle_marks(structure, monitor)
    return _parent(structure, monitor) if "salts" in ignore else structure


def _with_marks(molecule: Molecule) -> Structure:
    structure, mol, text = skeleton_of(molecule), molecule.mol, molecule._text
    if text is not None and not _STEREO.search(text):
        return structure
    marked = marks.marked_atoms(list(mol.GetAtoms())) if text is None or "@" in text else []
    parities = [*marks.centres(marked), *(marks.double_bonds(mol) if text is None or _SLASH.search(text) else ())]
    return replace(structure, parities=tuple(parities), unrepresented=marks.unrepresented(mol, marked, text))


def _parent(structure: Structure, monitor: Monitor) -> Structure:
    """The largest fragments, organic ones first, and each of them once."""
    import networkx as nx

    skeleton = nx.Graph(structure.bonds)
    skeleton.add_nodes_from(range(len(structure.atoms)))
    fragments = [sorted(fragment) for fragment in nx.connected_components(skeleton)]
    sizes = [(any(structure.atoms[v].element == 6 for v in fragment), len(fragment)) for fragment in fragments]
    largest = [fragment for fragment, size in zip(fragments, sizes, strict=True) if size == max(sizes)]
    distinct = {Encoder(structure.restricted(fragment)).form(monitor): fragment for fragment in reversed(largest)}
    return structure.restricted(sorted(v for fragment in distinct.values() for v in fragment))


def _canonical_tautomer(molecule: Molecule, monitor: Monitor) -> tuple[Molecule, list[int]]:
    """RDKit's choice, made on our canonical atom order so that the input's order cannot sway it."""
    from rdkit.Chem.MolStandardize import rdMolStandardize

    _, order = Encoder(skeleton_of(molecule)).form_and_order(monitor)
    enumerator = rdMolStandardize.TautomerEnumerator()
    enumerator.SetRemoveSp3Stereo(False)
    enumerator.SetReassignStereo(False)
    mol = Chem.Mol(molecule.mol)
    for atom in mol.GetAtoms():
        atom.SetIntProp("origin", atom.GetIdx())
    try:
        with listing(enumerator, monitor) as lister:
            mol = lister.chosen_for(Chem.RemoveHs(Chem.RenumberAtoms(mol, order)))
            Chem.Kekulize(mol, clearAromaticFlags=True)
    except ListingError as error:
        raise InputError(f"{molecule.name}: its tautomers cannot be listed: {error}") from None
    return Molecule(mol, molecule.name), [atom.GetIntProp("origin") for atom in mol.GetAtoms()]
