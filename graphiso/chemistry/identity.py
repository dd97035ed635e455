"""A molecule's identity under some choice of what to ignore: its structure, its key and its symmetry."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from typing import Any

from graphiso._base import Monitor
from graphiso.chemistry import mol1
from graphiso.chemistry.encoding import ATTRIBUTES, Encoder
from graphiso.chemistry.parsing import Molecule
from graphiso.chemistry.reading import read
from graphiso.chemistry.structure import Structure, ignored
from graphiso.errors import InputError
from graphiso.graph import Graph

SCHEME = "graphiso-mol1"


def canonical_key(molecule: Any, ignore: str | Iterable[str] = (), *, scheme: str | None = None) -> str:
    """Text that is equal exactly for molecules that `compare` calls identical. It is safe to store."""
    if scheme not in (None, SCHEME):
        raise InputError(f'there is no scheme "{scheme}"; give "{SCHEME}", or none for the current one')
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
    return mol1.structure_of(molecule, ignore)
