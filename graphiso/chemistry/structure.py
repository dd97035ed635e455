"""What counts in a molecule's identity, as plain lists.

Bonds carry no order. Each atom says instead how many pi bonds it has. Two Kekulé forms differ by alternating
cycles, which change no atom's count; and the counts fix the orders up to such cycles.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from rdkit import Chem

from graphiso._base import as_list
from graphiso.chemistry._orders import bonds_of
from graphiso.chemistry.parities import HYDROGEN, Parity
from graphiso.chemistry.parsing import Molecule
from graphiso.errors import InputError

IGNORABLE = ("stereo", "isotopes", "charges", "hydrogens", "bond-orders", "salts", "tautomers")

_PI_BONDS = {Chem.BondType.DOUBLE: 1, Chem.BondType.TRIPLE: 2, Chem.BondType.QUADRUPLE: 3}
_PI_BONDS[Chem.BondType.AROMATIC] = 100  # left only where no Kekulé form exists; no real count is like it
_ISOTOPE = re.compile(r"\[\d")
_ODD_BOND = re.compile(r"[<>~|:]")
_SHORT = 200  # characters of SMILES, up to which a dense matrix is cheap
TAKES_PROTONS = {7, 8, 9, 15, 16, 17, 34, 35, 53}


class Atom(NamedTuple):
    element: int
    isotope: int
    charge: int
    hydrogens: int
    pi_bonds: int


as_atom = partial(tuple.__new__, Atom)


class Annotation(NamedTuple):
    """Something said of some vertices that their atoms cannot hold, such as an alias or a polymer's brackets."""

    text: str
    members: tuple[int, ...]


Member: TypeAlias = tuple[Parity, ...]
"""One stereoisomer of a skeleton."""


@dataclass(frozen=True)
class Structure:
    """Vertex v is the molecule's atom origins[v]. Plain hydrogens are counts on their neighbours, not vertices."""

    atoms: list[Atom]
    bonds: list[tuple[int, int]]
    origins: list[int]
    parities: tuple[Parity, ...] = ()
    unrepresented: dict[str, str] = field(default_factory=dict)
    """Only in the scheme graphiso-mol1: evidence for stereo that has no parity there."""
    folded: dict[int, list[int]] = field(default_factory=dict)
    """For an atom of the molecule, its hydrogens that were written as atoms."""
    annotations: tuple[Annotation, ...] = ()
    mixture: tuple[tuple[Member, ...], ...] = ()
    """If the parities' groups are spelled out: the alternatives, each with the stereoisomers that it holds."""
    notes: tuple[str, ...] = ()
    """For the user, each to follow the molecule's name."""
    stripped: tuple[str, ...] = ()
    """The counter-ions and solvents that were taken off."""

    def neighbours(self) -> list[list[int]]:
        around: list[list[int]] = [[] for _ in self.atoms]
        for v, w in self.bonds:
            around[v].append(w)
            around[w].append(v)
        return around

    def fragments(self) -> list[list[int]]:
        around = self.neighbours()
        unseen = set(range(len(around)))
        found = []
        for start in range(len(around)):
            if start in unseen:
                unseen.remove(start)
                fragment = [start]
                for v in fragment:
                    reached = unseen.intersection(around[v])
                    unseen -= reached
                    fragment += reached
                found.append(sorted(fragment))
        return found

    def noting(self, *notes: str) -> Structure:
        return replace(self, notes=(*self.notes, *notes))

    @property
    def flat(self) -> Structure:
        return replace(self, parities=(), unrepresented={}, mixture=())

    @property
    def mirrored(self) -> Structure:
        mixture = tuple(tuple(tuple(map(Parity.mirrored, member)) for member in members) for members in self.mixture)
        return replace(self, parities=tuple(map(Parity.mirrored, self.parities)), mixture=mixture)

    def formula(self) -> str:
        """In Hill's order, with isotopes and the charge."""
        symbol = Chem.GetPeriodicTable().GetElementSymbol
        counts = Counter((symbol(atom.element), atom.isotope) for atom in self.atoms)
        counts["H", 0] += sum(atom.hydrogens for atom in self.atoms)
        leading = ("C", "H") if any(name == "C" for name, _ in counts) else ()
        parts = sorted((+counts).items(), key=lambda item: (item[0][0] not in leading, item[0]))
        text = ""
        for (name, mass), count in parts:
            text += f"[{mass}{name}]" if mass else name
            if count > 1:
                text += str(count)
        charge = sum(atom.charge for atom in self.atoms)
        return text + {0: "", 1: "+", -1: "-"}.get(charge, f"{charge:+}")

    def restricted(self, kept: list[int]) -> Structure:
        """To these vertices. A ligand that is left out must be a hydrogen."""
        place = {v: i for i, v in enumerate(kept)}
        return replace(
            self,
            atoms=[self.atoms[v] for v in kept],
            bonds=[(place[v], place[w]) for v, w in self.bonds if v in place and w in place],
            origins=[self.origins[v] for v in kept],
            parities=_renamed((p for p in self.parities if p.atoms[0] in place), lambda v: place.get(v, HYDROGEN)),
            annotations=tuple(
                Annotation(text, tuple(place[v] for v in members if v in place))
                for text, members in self.annotations
                if not members or any(v in place for v in members)
            ),
        )


def _renamed(parities: Iterable[Parity], name: Callable[[int], int]) -> tuple[Parity, ...]:
    """Without those that now have two hydrogens on one atom."""
    renamed = (parity.renamed(name) for parity in parities)
    return tuple(p for p in renamed if p.is_polyhedron or all(len(set(group)) == len(group) for group in p.groups))


def ignored(ignore: str | Iterable[str]) -> frozenset[str]:
    names = as_list(ignore)
    for name in names:
        if not isinstance(name, str) or name not in IGNORABLE:
            raise InputError(f'"{name}" cannot be ignored; choose from {", ".join(IGNORABLE)}')
    return frozenset(names)


def skeleton_of(molecule: Molecule) -> Structure:
    """Every atom a vertex, without stereo.

    Calls into RDKit are most of the cost, so a SMILES is first asked what it can hold.
    """
    mol, text = molecule.mol, molecule._text
    bonds, pi_bonds = _bonds(mol, text)
    listed = list(map(mol.GetAtomWithIdx, range(len(pi_bonds))))
    columns: list[Iterable[Any]] = [
        map(Chem.Atom.GetAtomicNum, listed),
        map(Chem.Atom.GetIsotope, listed) if text is None or _ISOTOPE.search(text) else [0] * len(listed),
        map(Chem.Atom.GetFormalCharge, listed),
        map(Chem.Atom.GetTotalNumHs, listed),
        pi_bonds,
    ]
    atoms = list(map(as_atom, zip(*columns, strict=True)))
    return Structure(atoms, bonds, list(range(len(atoms))))


def _bonds(mol: Any, text: str | None) -> tuple[list[tuple[int, int]], list[int]]:
    """The bonds, and each atom's number of pi bonds."""
    if text is not None and len(text) < _SHORT and not _ODD_BOND.search(text):  # one call instead of four a bond
        return bonds_of(Chem.GetAdjacencyMatrix(mol, useBO=True, force=True))
    pi_bonds, bonds = [0] * mol.GetNumAtoms(), []
    for bond in map(mol.GetBondWithIdx, range(mol.GetNumBonds())):
        v, w = bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()
        bonds.append((v, w))
        if extra := _PI_BONDS.get(bond.GetBondType()):
            pi_bonds[v] += extra
            pi_bonds[w] += extra
    return bonds, pi_bonds


def without(structure: Structure, ignore: frozenset[str]) -> Structure:
    """With hydrogens folded in, and with what is ignored taken off the atoms."""
    if "isotopes" in ignore:
        structure = replace(structure, atoms=[atom._replace(isotope=0) for atom in structure.atoms])
    if 1 in map(itemgetter(0), structure.atoms):
        structure = _fold_hydrogens(structure, "hydrogens" in ignore)
    elif structure.parities:
        structure = replace(structure, parities=_renamed(structure.parities, int))
    return plainer(structure, ignore)


def plainer(structure: Structure, ignore: frozenset[str]) -> Structure:
    """With the ignored charges, hydrogens and bond orders taken off the atoms."""
    if ignore.isdisjoint(("charges", "salts", "bond-orders", "hydrogens")):
        return structure
    parities = tuple(p for p in structure.parities if p.is_centre or "bond-orders" not in ignore)
    return replace(structure, atoms=[_plainer(atom, ignore) for atom in structure.atoms], parities=parities)


def _fold_hydrogens(structure: Structure, all_of_them: bool) -> Structure:
    atoms, folded, gone = list(structure.atoms), dict[int, list[int]](), set()
    light = {v for v, atom in enumerate(atoms) if atom == (1, 0, 0, 0, 0) or (all_of_them and atom.element == 1)}
    light -= {members[0] for _, members in structure.annotations if len(members) == 1}  # it stands for something else
    degrees = Counter(v for bond in structure.bonds for v in bond) if light else {}
    for bond in structure.bonds if light else ():
        for v, w in (bond, bond[::-1]):
            # In H2, one atom stays to hold the other. A bridging hydrogen is part of the skeleton.
            if v in light and degrees[v] == 1 and w not in gone and not atoms[v].hydrogens:
                atoms[w] = atoms[w]._replace(hydrogens=atoms[w].hydrogens + 1)
                folded.setdefault(structure.origins[w], []).append(structure.origins[v])
                gone.add(v)
    return replace(structure, atoms=atoms, folded=folded).restricted([v for v in range(len(atoms)) if v not in gone])


def _plainer(atom: Atom, ignore: frozenset[str]) -> Atom:
    element, isotope, charge, hydrogens, pi_bonds = atom
    if element in TAKES_PROTONS and not ignore.isdisjoint(("charges", "salts")):
        charge, hydrogens = 0, hydrogens - charge  # an acid and its anion differ by a proton, not only a charge
    if "bond-orders" in ignore:
        hydrogens, pi_bonds = hydrogens + pi_bonds, 0  # as if saturated, or the counts would betray the orders
    return Atom(
        element, isotope, 0 if "charges" in ignore else charge, 0 if "hydrogens" in ignore else hydrogens, pi_bonds
    )
