"""What an atom mapping for an RMSD must keep, under each choice of what to ignore. Stereo never counts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from graphiso._base import Monitor
from graphiso.chemistry.encoding import Encoder
from graphiso.chemistry.parsing import Molecule
from graphiso.chemistry.perception import as_written
from graphiso.chemistry.standardising import Rules, chosen_form
from graphiso.chemistry.structure import Atom, Structure, skeleton_of, without
from graphiso.search import compare

CONNECTIVITY = frozenset({"bond-orders", "charges", "hydrogens"})
"""With these ignored, elements and bonds are left."""

_TAKES_PROTONS = (7, 8, 15, 16, 34)


class Pairing(NamedTuple):
    """Two labelled skeletons, and one isomorphism between them."""

    a: Structure
    b: Structure
    image: list[int]


def pairing(
    first: Molecule, second: Molecule, ignore: frozenset[str], monitor: Monitor, *, hydrogens: bool
) -> Pairing | None:
    """None if they are not one molecule, even with so much ignored."""
    for a, b in _labellings(first, second, ignore, hydrogens, monitor):
        if a.atoms and len(a.atoms) == len(b.atoms):
            image = compare(Encoder(a).encoded(), Encoder(b).encoded(), monitor).find_isomorphism()
            if image is not None:
                return Pairing(a, b, list(image))
    return None


def _labellings(
    first: Molecule, second: Molecule, ignore: frozenset[str], hydrogens: bool, monitor: Monitor
) -> Iterator[tuple[Structure, Structure]]:
    """Those to try, the most telling first: looser labels would let unlike atoms swap, and understate the RMSD."""
    a, b = (_skeleton(molecule, ignore, hydrogens, monitor) for molecule in (first, second))
    if "salts" in ignore:
        ignore |= {"charges"}
    if "tautomers" not in ignore or ignore >= CONNECTIVITY:
        yield _labelled(a, ignore), _labelled(b, ignore)
    if "tautomers" in ignore or ("charges" in ignore and any(map(_may_spread, (*a.atoms, *b.atoms)))):
        if _balance(a, ignore) != _balance(b, ignore):
            return
        yield _with_mobile_protons(a, ignore), _with_mobile_protons(b, ignore)
        if "tautomers" in ignore and not hydrogens:  # a proton has moved to or from carbon
            a, b = (_canonical_tautomer(molecule, ignore, monitor) for molecule in (first, second))
            yield _with_mobile_protons(a, ignore), _with_mobile_protons(b, ignore)


def _may_spread(atom: Atom) -> bool:
    """Whether its charge could be drawn on another atom, as in imidazolium, so that either may lose the proton."""
    return atom.charge < 0 or (atom.charge > 0 and atom.pi_bonds > 0)


def _skeleton(molecule: Molecule, ignore: frozenset[str], hydrogens: bool, monitor: Monitor) -> Structure:
    structure = skeleton_of(molecule)
    if not hydrogens:
        structure = without(structure, frozenset({"isotopes"}))
    elif "isotopes" in ignore:
        structure = replace(structure, atoms=[atom._replace(isotope=0) for atom in structure.atoms])
    if "salts" not in ignore:
        return structure
    kept = set(_standard(molecule, frozenset({"salts"}), monitor).origins)
    vertices = {v for v, origin in enumerate(structure.origins) if origin in kept}
    for bond in structure.bonds:
        vertices.update(v for v, w in (bond, bond[::-1]) if structure.atoms[v].element == 1 and w in vertices)
    atoms = list(structure.atoms)
    for bond in structure.bonds:  # a bond to a counter-ion was ionic
        for v, w in (bond, bond[::-1]):
            if v in vertices and w not in vertices:
                atoms[v] = atoms[v]._replace(charge=atoms[v].charge - 1)
    return replace(structure, atoms=atoms).restricted(sorted(vertices))


def _standard(molecule: Molecule, ignore: frozenset[str], monitor: Monitor) -> Structure:
    return chosen_form(as_written(molecule, with_stereo=False), Rules(ignore), monitor)


def _canonical_tautomer(molecule: Molecule, ignore: frozenset[str], monitor: Monitor) -> Structure:
    standard = _standard(molecule, (ignore & {"salts"}) | {"tautomers", "charges", "isotopes"}, monitor)
    return Structure(standard.atoms, standard.bonds, standard.origins)


def _balance(structure: Structure, ignore: frozenset[str]) -> tuple[int, int]:
    """What moving a proton keeps. It tells a quinone from its hydroquinone, whose carbons carry the same hydrogens."""
    charge = sum(atom.charge for atom in structure.atoms)
    protons = sum(atom.hydrogens + (atom.element == 1) for atom in structure.atoms)
    is_counted = ignore.isdisjoint(("hydrogens", "bond-orders"))
    return (protons - charge if is_counted else 0), (0 if "charges" in ignore else charge)


def _with_mobile_protons(structure: Structure, ignore: frozenset[str]) -> Structure:
    """Only the hydrogens on carbon and the like stay. They also fix which carbons are unsaturated."""
    keeps = ignore.isdisjoint(("hydrogens", "bond-orders"))
    atoms = [
        Atom(atom.element, atom.isotope, 0, atom.hydrogens if keeps and atom.element not in _TAKES_PROTONS else 0, 0)
        for atom in structure.atoms
    ]
    return replace(structure, atoms=atoms)


def _labelled(structure: Structure, ignore: frozenset[str]) -> Structure:
    """With the two ends of a carboxyl, nitro or amidine group alike, as in RDKit."""
    atoms = [_plainer(atom, ignore) for atom in structure.atoms]
    neighbours = structure.neighbours()
    for around in neighbours:
        ends = [v for v in around if len(neighbours[v]) == 1 and atoms[v].element in (7, 8)]
        if {atoms[v].pi_bonds for v in ends} == {0, 1}:
            for v in ends:
                atoms[v] = atoms[v]._replace(charge=0, hydrogens=0, pi_bonds=-1)
    return replace(structure, atoms=atoms)


def _plainer(atom: Atom, ignore: frozenset[str]) -> Atom:
    if "charges" in ignore:
        protons = atom.charge if atom.element in _TAKES_PROTONS else 0
        atom = atom._replace(charge=0, hydrogens=atom.hydrogens - protons)
    if "bond-orders" in ignore:
        atom = atom._replace(hydrogens=atom.hydrogens + atom.pi_bonds, pi_bonds=0)
    return atom._replace(hydrogens=0) if "hydrogens" in ignore else atom
