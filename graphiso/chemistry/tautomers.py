"""One tautomer for all. RDKit says where the hydrogens go; the stereo stays as the input gives it."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from typing import Any, TypeAlias

from rdkit import Chem

from graphiso._base import Monitor
from graphiso.chemistry.building import as_mol
from graphiso.chemistry.cages import with_telling_marks
from graphiso.chemistry.encoding import Encoder
from graphiso.chemistry.enumerating import ListingError, listing
from graphiso.chemistry.parities import Parity
from graphiso.chemistry.parsing import Molecule
from graphiso.chemistry.structure import Annotation, Atom, Structure, skeleton_of
from graphiso.search import group_of

_ROUNDS = 3  # RDKit's choice is nearly always its own choice again; where not, a round or two more reach such a one
_MAX_IMAGES = 5_000  # of the chosen tautomer, under the skeleton's symmetry
_FEW_HETEROATOMS = 3  # with no more, the rounds go on even if the list is cut short; stored keys depend on it
_CARBON, _PHOSPHORUS = 6, 15
_SANITISING = Chem.SanitizeFlags.SANITIZE_ALL ^ Chem.SanitizeFlags.SANITIZE_PROPERTIES
_SANITISING ^= Chem.SanitizeFlags.SANITIZE_CLEANUP_ORGANOMETALLICS

Labels: TypeAlias = tuple[Atom, ...]


def as_one_tautomer(structure: Structure, monitor: Monitor) -> Structure:
    atoms = list(structure.atoms)
    for fragment in structure.fragments():
        monitor.poll()
        chosen = _chosen(replace(structure.flat.restricted(fragment), notes=(), annotations=()), monitor)
        structure = structure.noting(*chosen.notes)
        for v, atom in zip(fragment, chosen.atoms, strict=True):
            atoms[v] = atom
    chosen = replace(structure, atoms=atoms)
    if not structure.parities and not structure.annotations:
        return chosen
    placings = _placings(chosen, monitor)
    around = structure.neighbours()
    flat = [parity for parity in structure.parities if parity.is_flat]
    lost = {p for p in flat if any(_is_lost(p, structure.atoms, placing, around) for placing in placings)}
    chosen = replace(chosen, parities=tuple(parity for parity in structure.parities if parity not in lost))
    return chosen if len(placings) == 1 else replace(chosen, atoms=list(_first_placing(chosen, placings, monitor)))


def _is_lost(parity: Parity, before: list[Atom], after: Labels, around: list[list[int]]) -> bool:
    """Whether it marks the double bond of an enol, an imine or the like, which the chosen tautomer does not have."""
    if all(after[v].pi_bonds for v in parity.atoms):
        return False
    nearby = [w for v in parity.atoms for w in around[v]]
    return any(before[v].element != _CARBON and before[v].hydrogens != after[v].hydrogens for v in nearby)


def _first_placing(structure: Structure, placings: list[Labels], monitor: Monitor) -> Labels:
    """RDKit saw no stereo and no labels, so it cannot have chosen between two ends that only those tell apart."""
    blend = _saturated(structure)
    if not any(parity.group for parity in structure.parities):
        blend = replace(blend, parities=with_telling_marks(structure, monitor).parities)
    states = [Annotation(repr(sorted(set(own))), (v,)) for v, own in enumerate(zip(*placings, strict=True))]
    _, order = Encoder(replace(blend, annotations=(*blend.annotations, *states))).form_and_order(monitor)
    order = [v for v in order if v < len(structure.atoms)]
    return min(placings, key=lambda placing: [placing[v] for v in order])


def _saturated(structure: Structure) -> Structure:
    """What all tautomers have in common."""
    atoms = [Atom(a.element, a.isotope, 0, a.hydrogens + a.pi_bonds - a.charge, 0) for a in structure.atoms]
    return replace(structure, atoms=atoms)


def _placings(structure: Structure, monitor: Monitor) -> list[Labels]:
    """This tautomer, and those that are the same but for a symmetry of the bare skeleton."""
    own = tuple(structure.atoms)
    group = group_of(Encoder(replace(_saturated(structure).flat, annotations=())).encoded(), monitor)
    generators = [group.moves(number) for number in range(len(group.levels))]
    marked = {v for parity in structure.parities for v in parity.atoms + parity.ligands}
    marked.update(v for _, members in structure.annotations for v in members)
    if all(map(marked.isdisjoint, generators)):  # as in a peptide; all placings are then one molecule, marks and all
        return [own]
    others = _images(own, generators, monitor)[1:]
    for fragment in structure.fragments():
        monitor.poll()
        if any(other[v] != own[v] for other in others for v in fragment):
            reached = _hydrogen_counts(structure.flat.restricted(fragment), monitor)
            others = [other for other in others if tuple(other[v].hydrogens for v in fragment) in reached]
    return [own, *others]


def _images(labels: Labels, generators: list[dict[int, int]], monitor: Monitor) -> list[Labels]:
    """The atoms' labels, as each symmetry of the bare skeleton moves them. Not all of these are tautomers."""
    images = [labels]
    seen = set(images)
    for image in images:
        monitor.poll()
        for moves in generators:
            if any(image[v] != image[w] for v, w in moves.items()):
                moved = _moved(image, moves)
                if moved not in seen:
                    seen.add(moved)
                    images.append(moved)
                if len(images) == _MAX_IMAGES:
                    return images
    return images


def _moved(labels: Labels, moves: dict[int, int]) -> Labels:
    moved = list(labels)
    for v, w in moves.items():
        moved[v] = labels[w]
    return tuple(moved)


def _hydrogen_counts(fragment: Structure, monitor: Monitor) -> set[tuple[int, ...]]:
    """Of each atom, in each tautomer."""
    found = {tuple(atom.hydrogens for atom in fragment.atoms)}
    try:
        with listing(_enumerator(), monitor) as lister:
            mol = _prepared(fragment)
            for atom in mol.GetAtoms():  # or RDKit would list only one of two that look alike
                atom.SetAtomMapNum(atom.GetIdx() + 1)
            listed = lister.all_of(mol)
    except ListingError:
        return found  # `_chosen` has failed in the same way, and made a note of it
    for tautomer in listed:
        monitor.poll()
        atoms = map(tautomer.GetAtomWithIdx, range(len(fragment.atoms)))  # GetAtoms takes several times as long
        found.add(tuple(map(Chem.Atom.GetTotalNumHs, atoms)))
    return found


def _chosen(fragment: Structure, monitor: Monitor) -> Structure:
    if not any(atom.pi_bonds or atom.element == _PHOSPHORUS for atom in fragment.atoms):  # P-OH is PH=O
        return fragment
    form, order = Encoder(fragment).form_and_order(monitor)
    has_few_heteroatoms = sum(atom.element != _CARBON for atom in fragment.atoms) <= _FEW_HETEROATOMS
    for number in range(_ROUNDS):
        try:
            with listing(_enumerator(), monitor) as lister:
                mol = _prepared(fragment.restricted(order))  # in canonical order, so that the input's has no say
                listed = lister.all_of(mol)
                if number == 0 and listed.status.name != "Completed":
                    fragment = fragment.noting("has too many tautomers to list, so another of them may get another key")
                mol = lister.best_of(listed)
                Chem.Kekulize(mol, clearAromaticFlags=True)
        except ListingError as error:
            return fragment.noting(f"is compared as the tautomer that is written, as no other can be listed ({error})")
        atoms = skeleton_of(Molecule(mol, "")).atoms
        fragment = replace(fragment, atoms=[atom for _, atom in sorted(zip(order, atoms, strict=True))])
        before = form
        form, order = Encoder(fragment).form_and_order(monitor)
        if form == before or (fragment.notes and not has_few_heteroatoms):
            break
    return fragment


def _prepared(fragment: Structure) -> Any:
    """As RDKit would parse it, with hydrogens implicit where they can be. Its choice among equals depends on that."""
    mol = as_mol(replace(fragment, bonds=sorted((min(bond), max(bond)) for bond in fragment.bonds)))
    if mol is None:
        raise ValueError("it has no Kekulé form")
    for atom, own in zip(mol.GetAtoms(), fragment.atoms, strict=True):
        atom.SetNoImplicit(False)
        atom.SetNumExplicitHs(0)
        atom.UpdatePropertyCache(strict=False)
        if atom.GetTotalNumHs() != own.hydrogens:
            atom.SetNoImplicit(True)
            atom.SetNumExplicitHs(own.hydrogens)
    Chem.SanitizeMol(mol, _SANITISING)
    return mol


@cache
def _enumerator() -> Any:
    from rdkit.Chem.MolStandardize import rdMolStandardize

    enumerator = rdMolStandardize.TautomerEnumerator()
    enumerator.SetReassignStereo(False)
    return enumerator
