"""One tautomer for all. RDKit says where the hydrogens go; the stereo stays as the input gives it."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from typing import Any

from rdkit import Chem, rdBase

from graphiso.chemistry.building import as_mol
from graphiso.chemistry.cages import with_telling_marks
from graphiso.chemistry.encoding import Encoder
from graphiso.chemistry.parities import Parity
from graphiso.chemistry.parsing import Molecule
from graphiso.chemistry.structure import Atom, Structure, skeleton_of
from graphiso.search import group_of

_ROUNDS = 3  # RDKit's choice is nearly always its own choice again; where not, a round or two more reach such a one
_MAX_IMAGES = 5_000  # of the chosen tautomer, under the skeleton's symmetry
_CARBON = 6
_SANITISING = (
    Chem.SanitizeFlags.SANITIZE_SYMMRINGS
    | Chem.SanitizeFlags.SANITIZE_FINDRADICALS
    | Chem.SanitizeFlags.SANITIZE_SETAROMATICITY
    | Chem.SanitizeFlags.SANITIZE_SETCONJUGATION
    | Chem.SanitizeFlags.SANITIZE_SETHYBRIDIZATION
)


def as_one_tautomer(structure: Structure) -> Structure:
    atoms = list(structure.atoms)
    for fragment in structure.fragments():
        chosen = _chosen(replace(structure.flat.restricted(fragment), notes=()))
        structure = structure.noting(*chosen.notes)
        for v, atom in zip(fragment, chosen.atoms, strict=True):
            atoms[v] = atom
    if not structure.parities and not structure.annotations:
        return replace(structure, atoms=atoms)
    images = _images(replace(structure, atoms=atoms))
    around = structure.neighbours()
    kept = tuple(
        p for p in structure.parities if not any(_is_lost(p, structure.atoms, image, around) for image in images)
    )
    structure = replace(structure, parities=kept)
    if len(images) == 1:
        return replace(structure, atoms=atoms)
    # RDKit saw no stereo, so it cannot have chosen between two ends that only stereo tells apart.
    saturated = _saturated(structure)
    if not any(parity.group for parity in kept):
        saturated = with_telling_marks(saturated)
    _, order = Encoder(saturated).form_and_order()
    order = [v for v in order if v < len(atoms)]
    return replace(structure, atoms=list(min(images, key=lambda image: [image[v] for v in order])))


def _is_lost(parity: Parity, before: list[Atom], after: tuple[Atom, ...], around: list[list[int]]) -> bool:
    """Whether it marks the double bond of an enol, an imine or the like, which the chosen tautomer does not have."""
    if not parity.is_flat or all(after[v].pi_bonds for v in parity.atoms):
        return False
    nearby = [w for v in parity.atoms for w in around[v]]
    return any(before[v].element != _CARBON and before[v].hydrogens != after[v].hydrogens for v in nearby)


def _saturated(structure: Structure) -> Structure:
    """What all tautomers have in common."""
    atoms = [Atom(a.element, a.isotope, 0, a.hydrogens + a.pi_bonds - a.charge, 0) for a in structure.atoms]
    return replace(structure, atoms=atoms)


def _images(structure: Structure) -> list[tuple[Atom, ...]]:
    """The atoms' labels, as each symmetry of the bare skeleton moves them."""
    count = len(structure.atoms)
    group = group_of(Encoder(replace(_saturated(structure).flat, annotations=())).encoded())
    generators = [group.moves(number) for number in range(len(group.levels))]
    images = [tuple(structure.atoms)]
    seen = set(images)
    for image in images:
        for moves in generators:
            moved = tuple(image[moves.get(v, v)] for v in range(count))
            if moved not in seen and len(images) < _MAX_IMAGES:
                seen.add(moved)
                images.append(moved)
    return images


def _chosen(fragment: Structure) -> Structure:
    if not any(atom.pi_bonds or atom.element == 15 for atom in fragment.atoms):  # P-OH is a tautomer of PH=O
        return fragment
    for _ in range(_ROUNDS):
        form, order = Encoder(replace(fragment, annotations=())).form_and_order()
        atoms, doubt = _rdkit_choice(fragment.restricted(order))  # in canonical order, so the input's has no say
        fragment = replace(fragment, atoms=[atom for _, atom in sorted(zip(order, atoms, strict=True))])
        if doubt:
            return fragment.noting(doubt)
        if Encoder(replace(fragment, annotations=())).form() == form:
            break
    return fragment


def _rdkit_choice(fragment: Structure) -> tuple[list[Atom], str]:
    """The atoms of the tautomer, and a note if the choice is in doubt."""
    mol = as_mol(replace(fragment, bonds=sorted((min(bond), max(bond)) for bond in fragment.bonds)))
    if mol is None:
        return fragment.atoms, "has no Kekulé form, so it is compared as the tautomer that is written"
    try:
        with rdBase.BlockLogs():
            Chem.SanitizeMol(mol, _SANITISING)
            listed = _enumerator().Enumerate(mol)
            chosen = _enumerator().PickCanonical(listed)
            Chem.Kekulize(chosen, clearAromaticFlags=True)
    except (ValueError, RuntimeError) as error:
        return fragment.atoms, f"is compared as the tautomer that is written, as RDKit cannot list the others ({error})"
    is_whole = listed.status.name == "Completed"
    doubt = "" if is_whole else "has too many tautomers to list, so another of them may get another key"
    return skeleton_of(Molecule(chosen, "")).atoms, doubt


@cache
def _enumerator() -> Any:
    from rdkit.Chem.MolStandardize import rdMolStandardize

    enumerator = rdMolStandardize.TautomerEnumerator()
    enumerator.SetReassignStereo(False)
    return enumerator
