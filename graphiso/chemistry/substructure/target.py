"""A molecule, prepared once for any number of queries."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import repeat
from typing import TypeAlias
from weakref import WeakKeyDictionary

from rdkit import Chem, rdBase

from graphiso._base import Monitor
from graphiso.chemistry.parities import Parity
from graphiso.chemistry.parsing import Molecule, MoleculeLike
from graphiso.chemistry.reading import is_path, read
from graphiso.chemistry.substructure._matcher import Skeleton
from graphiso.chemistry.substructure.conditions import DATIVE, Column
from graphiso.chemistry.substructure.features import features_of
from graphiso.chemistry.substructure.snapshots import ByContent
from graphiso.chemistry.substructure.stereo import Stereo, is_kept, stereo_of
from graphiso.graph import Node

Source: TypeAlias = Molecule | Chem.Mol
"""A molecule as it was read, or a copy of the caller's RDKit molecule."""

_REMEMBERED = 256  # a prepared molecule takes some tens of kilobytes
_PLACE = "_graphisoPlace"
_STEPS = Chem.SanitizeFlags
# `Molecule.mol` is in a Kekulé form already, and may have valences that RDKit refuses.
_PERCEPTION = (
    _STEPS.SANITIZE_CLEANUP_ORGANOMETALLICS
    | _STEPS.SANITIZE_SYMMRINGS
    | _STEPS.SANITIZE_FINDRADICALS
    | _STEPS.SANITIZE_SETAROMATICITY
    | _STEPS.SANITIZE_SETCONJUGATION
    | _STEPS.SANITIZE_SETHYBRIDIZATION
    | _STEPS.SANITIZE_ADJUSTHS
)
_OF_ATOMS: dict[int, Callable[[Chem.Atom], int]] = {
    Column.AROMATIC: Chem.Atom.GetIsAromatic,
    Column.CHARGE: Chem.Atom.GetFormalCharge,
    Column.ISOTOPE: Chem.Atom.GetIsotope,
    Column.RADICALS: Chem.Atom.GetNumRadicalElectrons,
    Column.IMPLICIT_HYDROGENS: Chem.Atom.GetTotalNumHs,
    Column.DEGREE: Chem.Atom.GetDegree,
    Column.CONNECTIONS: Chem.Atom.GetTotalDegree,
    Column.VALENCE: Chem.Atom.GetTotalValence,
}

_prepared: WeakKeyDictionary[Molecule, Target] = WeakKeyDictionary()


class Target(Skeleton):
    """`mol` is the molecule as RDKit would search it, and its atom v is atom `origins[v]` of `source`."""

    def __init__(self, source: Source, mol: Chem.Mol, origins: Sequence[int] | None = None) -> None:
        self.source = source
        self.mol = mol
        self.origins = range(mol.GetNumAtoms()) if origins is None else origins
        self.elements = list(map(Chem.Atom.GetAtomicNum, self._atoms()))
        bonds = list(map(mol.GetBondWithIdx, range(mol.GetNumBonds())))
        tails = list(map(Chem.Bond.GetBeginAtomIdx, bonds))
        heads = list(map(Chem.Bond.GetEndAtomIdx, bonds))
        self.orders = list(map(int, map(Chem.Bond.GetBondType, bonds)))
        super().__init__(len(self.elements), tails, heads, [order == DATIVE for order in self.orders])
        element = self.elements.__getitem__
        self.features = features_of(
            self.elements, zip(map(element, tails), map(element, heads), self.orders, strict=True)
        )
        self.has_implicit_hydrogens = mol.GetNumAtoms(onlyExplicit=False) > len(self.elements)
        self._stereo: Stereo | None = None

    def stereo(self, monitor: Monitor | None) -> Stereo:
        """Found on first use, which in a very symmetric molecule may take long."""
        if self._stereo is None:
            self._stereo = stereo_of(read(self.source), monitor)
        return self._stereo

    def name(self, atom: int) -> Node:
        """What the user calls an atom of `source`."""
        return self.source._id(atom) if isinstance(self.source, Molecule) else atom

    def written_hydrogens(self, atom: int) -> list[int]:
        """Those that are atoms of `source`, on one of its atoms."""
        mol = self.source.mol if isinstance(self.source, Molecule) else self.source
        return sorted(other.GetIdx() for other in mol.GetAtomWithIdx(atom).GetNeighbors() if other.GetAtomicNum() == 1)

    def _atoms(self) -> Iterable[Chem.Atom]:
        return map(self.mol.GetAtomWithIdx, range(len(self.origins)))

    # The kernel calls the three that follow.

    def measure(self, column: int) -> list[int]:
        if column in _OF_ATOMS:
            return list(map(_OF_ATOMS[column], self._atoms()))
        if column == Column.ELEMENT:
            return self.elements
        if column == Column.ORDER:
            return self.orders
        if column == Column.HYDROGENS:
            return list(map(Chem.Atom.GetTotalNumHs, self._atoms(), repeat(True)))
        rings = self.mol.GetRingInfo()
        if column == Column.BOND_RINGS:
            return list(map(rings.NumBondRings, range(len(self.orders))))
        return list(
            map(rings.NumAtomRings if column == Column.RINGS else rings.MinAtomRingSize, range(len(self.origins)))
        )

    def judge(self, query: Chem.Atom | Chem.Bond, item: int) -> bool:
        return query.Match(
            self.mol.GetBondWithIdx(item) if isinstance(query, Chem.Bond) else self.mol.GetAtomWithIdx(item)
        )

    def has_marks(self, marks: list[Parity], atoms: Mapping[int, int], monitor: Monitor | None) -> bool:
        image = {step: self.origins[atom] for step, atom in atoms.items()}
        return all(is_kept(mark, image, self.stereo(monitor)) for mark in marks)


def prepared(source: MoleculeLike) -> tuple[Source, Target]:
    """The `Molecule`, or a copy of an RDKit molecule, and its target. The latest ones are prepared only once."""
    if isinstance(source, Molecule):
        target = _prepared.get(source)
        if target is None:  # from a twin, since a value that held its key would never be freed
            target = _prepared[source] = target_of(replace(source))
        return source, target
    if isinstance(source, str) and not is_path(source):
        target = _of_text(source)
    elif isinstance(source, Chem.Mol):
        target = _of_mol(source)
    else:
        target = target_of(read(source))
    return target.source, target


def target_of_mol(mol: Chem.Mol) -> Target:
    copy = Chem.Mol(mol)
    return Target(copy, as_given(copy))


_of_mol = ByContent(target_of_mol, _REMEMBERED)


@lru_cache(_REMEMBERED)
def _of_text(text: str) -> Target:
    return target_of(read(text))


def target_of(molecule: Molecule) -> Target:
    """Plain hydrogens become counts, as they do in RDKit's parsers."""
    mol = Chem.Mol(molecule.mol)
    origins = None
    if mol.GetNumHeavyAtoms() < mol.GetNumAtoms():
        for v in range(mol.GetNumAtoms()):
            mol.GetAtomWithIdx(v).SetIntProp(_PLACE, v)
        with rdBase.BlockLogs():
            mol = Chem.RemoveHs(mol, updateExplicitCount=True, sanitize=False)
        mol.UpdatePropertyCache(strict=False)
        origins = [mol.GetAtomWithIdx(v).GetIntProp(_PLACE) for v in range(mol.GetNumAtoms())]
    return Target(molecule, perceived(mol), origins)


def perceived(mol: Chem.Mol) -> Chem.Mol:
    """With its rings, aromaticity, radicals and hybridisation. This changes `mol`."""
    with rdBase.BlockLogs():
        Chem.SanitizeMol(mol, _PERCEPTION, catchErrors=True)
    mol.UpdatePropertyCache(strict=False)
    return mol


def as_given(mol: Chem.Mol) -> Chem.Mol:
    """An RDKit molecule keeps its hydrogens, and its own aromaticity if it is sanitised. This may change `mol`."""
    if mol.NeedsUpdatePropertyCache() or (mol.GetNumAtoms() and not mol.GetAtomWithIdx(0).GetHybridization()):
        return perceived(Chem.Mol(read(mol).mol))
    Chem.GetSymmSSSR(mol)  # an edit may have cleared its rings
    return mol
