"""Takes known counter-ions and solvents off a molecule. What is not on the list always stays."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from graphiso._base import Monitor
from graphiso.chemistry.encoding import Encoder
from graphiso.chemistry.known_salts import COUNTER_IONS, INORGANIC, SOLVENTS, WATER
from graphiso.chemistry.structure import TAKES_PROTONS, Structure

_KINDS = (WATER, INORGANIC, SOLVENTS, COUNTER_IONS)  # in the order in which they go, if all fragments are listed
_IONIC_METALS = {3: 1, 11: 1, 19: 1, 37: 1, 55: 1, 47: 1, 12: 2, 20: 2, 38: 2, 56: 2, 30: 2, 13: 3}  # and their charges


class Salt(NamedTuple):
    smiles: str
    name: str
    kind: int  # its place in _KINDS


def listed_salts(added: Iterable[str]) -> list[Salt]:
    """A user's entries count as solvents, so that they go before an organic acid or base of the list does."""
    salts = [Salt(smiles, name, kind) for kind, table in enumerate(_KINDS) for smiles, name in table.items()]
    return salts + [Salt(smiles, smiles, _KINDS.index(SOLVENTS)) for smiles in added]


def can_be_ion(structure: Structure) -> bool:
    """Whether it has a charge, or may get one when its ions are taken apart."""
    return any(atom.charge or atom.element in _IONIC_METALS for atom in structure.atoms)


def with_ions_apart(structure: Structure) -> Structure:
    """A salt that is drawn with bonds from its metal, such as CC(=O)O[Na], as ions."""
    atoms = list(structure.atoms)
    if not any(atom.element in _IONIC_METALS for atom in atoms):
        return structure
    around = structure.neighbours()
    metals = {
        v
        for v, atom in enumerate(atoms)
        if around[v]
        and len(around[v]) + atom.charge <= _IONIC_METALS.get(atom.element, -len(atoms))
        and not atom.pi_bonds
        and all(atoms[w].element in TAKES_PROTONS for w in around[v])
    }
    for v in metals:
        atoms[v] = atoms[v]._replace(charge=atoms[v].charge + len(around[v]))
        for w in around[v]:
            atoms[w] = atoms[w]._replace(charge=atoms[w].charge - 1)
    return replace(
        structure,
        atoms=atoms,
        bonds=[bond for bond in structure.bonds if metals.isdisjoint(bond)],
        parities=tuple(p for p in structure.parities if metals.isdisjoint(p.atoms + p.ligands)),
    )


def salt_form(fragment: Structure, monitor: Monitor) -> bytes:
    """What an entry of the list must match. Stereo makes no difference, nor do isotopes other than hydrogen's."""
    atoms = [atom._replace(isotope=0) for atom in fragment.atoms]
    return Encoder(replace(fragment.flat, atoms=atoms)).form(monitor)


def without_salts(
    structure: Structure, fragments: list[list[int]], known: Mapping[bytes, Salt], monitor: Monitor
) -> Structure:
    """If all fragments are on the list, those stay that are likeliest to be meant."""
    salts = []
    for fragment in fragments:
        monitor.poll()
        salts.append(known.get(salt_form(structure.restricted(fragment), monitor)))
    ranks = [_rank(fragment, salt) for fragment, salt in zip(fragments, salts, strict=True)]
    highest = max(ranks)
    kept = [v for fragment, rank in zip(fragments, ranks, strict=True) if rank == highest for v in fragment]
    gone = [salt.name for salt, rank in zip(salts, ranks, strict=True) if salt and rank < highest]
    staying = sorted({salt.name for salt, rank in zip(salts, ranks, strict=True) if salt and rank == highest})
    if len(staying) > 1:
        structure = structure.noting(f"has only listed counter-ions and solvents, so these stay: {', '.join(staying)}")
    return replace(structure.restricted(sorted(kept)), stripped=tuple(gone))


def _rank(fragment: list[int], salt: Salt | None) -> tuple[int, int]:
    if salt is None:
        return len(_KINDS), 0
    if _KINDS[salt.kind] is INORGANIC:  # of an inorganic salt the larger ion stays, as the acid does of an organic one
        return salt.kind, len(fragment)
    return salt.kind, 0


def each_fragment_once(structure: Structure, monitor: Monitor) -> Structure:
    """Calcium acetate has two acetates, and the acid is one."""
    fragments = structure.fragments()
    if len(fragments) < 2:
        return structure
    distinct: dict[bytes, list[int]] = {}
    for fragment in fragments:
        monitor.poll()
        distinct.setdefault(Encoder(structure.restricted(fragment)).form(monitor), fragment)
    return structure.restricted(sorted(v for fragment in distinct.values() for v in fragment))
