"""A molecule's identity under some choice of what to ignore: its structure, its key and its symmetry."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from rdkit import Chem, rdBase

from graphiso._base import Monitor
from graphiso.chemistry.encoding import ATTRIBUTES, Encoder
from graphiso.chemistry.idle_marks import without_idle_marks
from graphiso.chemistry.parsing import Molecule, read
from graphiso.chemistry.structure import Structure, as_written, ignored, without
from graphiso.errors import InputError
from graphiso.graph import Graph

SCHEME = "graphiso-mol1"


def canonical_key(molecule: Any, ignore: str | Iterable[str] = ()) -> str:
    """Text that is equal exactly for molecules that `compare` calls identical. It is safe to store."""
    return f"{SCHEME}:{hashlib.sha256(canonical_bytes(read(molecule), ignored(ignore))).hexdigest()}"


def canonical_bytes(molecule: Molecule, ignore: frozenset[str]) -> bytes:
    return ",".join(sorted(ignore)).encode() + Encoder(structure_of(molecule, ignore)).form()


def equivalent_atoms(molecule: Any, ignore: str | Iterable[str] = ()) -> list[list[Any]]:
    """The classes of atoms that a symmetry exchanges. Hydrogens that were written out go with their neighbours."""
    return symmetry_of(read(molecule), ignored(ignore), Monitor())[1]


def symmetry_of(
    molecule: Molecule, ignore: frozenset[str], monitor: Monitor
) -> tuple[int, list[list[Any]], list[list[tuple[Any, ...]]]]:
    """The order, orbits and generators. Swapping the hydrogens of one atom does not count."""
    from graphiso.isomorphism import Automorphisms

    structure = structure_of(molecule, ignore)
    group = Automorphisms(Encoder(structure).graph(molecule.name), ATTRIBUTES, monitor)
    orbits = [[structure.origins[v] for v in orbit] for orbit in group.orbits if orbit[0] < len(structure.atoms)]
    orbits += [[h for atom in orbit for h in structure.folded.get(atom, ())] for orbit in orbits]
    atoms = list(map(molecule._id, structure.origins))
    cycles = [[tuple(map(atoms.__getitem__, c)) for c in own if c[0] < len(atoms)] for own in group.cycles]
    return group.order, [list(map(molecule._id, orbit)) for orbit in sorted(map(sorted, orbits)) if orbit], cycles


def graph_of(molecule: Any, ignore: Iterable[str]) -> Graph:
    """The graph that a certificate speaks of."""
    parsed = read(molecule)
    return Encoder(structure_of(parsed, ignored(ignore))).graph(parsed.name)


def structure_of(molecule: Molecule, ignore: frozenset[str]) -> Structure:
    origins = None
    if "tautomers" in ignore:
        molecule, origins = _canonical_tautomer(molecule)
    structure = as_written(molecule, with_stereo="stereo" not in ignore)
    if origins is not None:
        structure = replace(structure, origins=origins)
    structure = without(structure, ignore)
    if structure.parities:
        structure = without_idle_marks(structure)
    return _parent(structure) if "salts" in ignore else structure


def _parent(structure: Structure) -> Structure:
    """The largest fragments, organic ones first, and each of them once."""
    import networkx as nx

    skeleton = nx.Graph(structure.bonds)
    skeleton.add_nodes_from(range(len(structure.atoms)))
    fragments = [sorted(fragment) for fragment in nx.connected_components(skeleton)]
    sizes = [(any(structure.atoms[v].element == 6 for v in fragment), len(fragment)) for fragment in fragments]
    largest = [fragment for fragment, size in zip(fragments, sizes, strict=True) if size == max(sizes)]
    distinct = {Encoder(structure.restricted(fragment)).form(): fragment for fragment in reversed(largest)}
    return structure.restricted(sorted(v for fragment in distinct.values() for v in fragment))


def _canonical_tautomer(molecule: Molecule) -> tuple[Molecule, list[int]]:
    """RDKit's choice, made on our canonical atom order so that the input's order cannot sway it."""
    from rdkit.Chem.MolStandardize import rdMolStandardize

    _, order = Encoder(as_written(molecule, with_stereo=False)).form_and_order()
    enumerator = rdMolStandardize.TautomerEnumerator()
    enumerator.SetRemoveSp3Stereo(False)
    enumerator.SetReassignStereo(False)
    mol = Chem.Mol(molecule.mol)
    for atom in mol.GetAtoms():
        atom.SetIntProp("origin", atom.GetIdx())
    try:
        with rdBase.BlockLogs():
            mol = enumerator.Canonicalize(Chem.RemoveHs(Chem.RenumberAtoms(mol, order)))
            Chem.Kekulize(mol, clearAromaticFlags=True)
    except (ValueError, RuntimeError) as error:
        raise InputError(f"{molecule.name}: its tautomers cannot be listed: {error}") from None
    return Molecule(mol, molecule.name), [atom.GetIntProp("origin") for atom in mol.GetAtoms()]
