"""From RDKit's query molecules to sketches.

Python sees the tree of a query, recursive SMARTS included, only in RDKit's JSON. What is not known here is handed back
to RDKit as a query of one atom or bond, to judge.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any, TypeAlias

from rdkit import Chem, rdBase
from rdkit.Chem import rdMolInterchange

from graphiso.chemistry.parities import Parity, padded
from graphiso.chemistry.substructure import conditions
from graphiso.chemistry.substructure.conditions import (
    ANYTHING,
    Column,
    Condition,
    Kind,
    at_least,
    equal,
    joined,
    negation,
    one_of,
)
from graphiso.chemistry.substructure.sketch import Bond, Sketch
from graphiso.errors import InputError

Tree: TypeAlias = dict[str, Any]

_AROMATIC_TYPE = 1000  # RDKit adds this to the element of an aromatic atom
_PLAIN_KEYS = frozenset({"descr", "type", "tag", "val", "negated"})
_REMEMBERED_LEAVES = 1024  # a list of queries has the same few again and again
_JOINTS = {"AtomAnd": Kind.ALL, "BondAnd": Kind.ALL, "AtomOr": Kind.ANY, "BondOr": Kind.ANY}
_COLUMNS = {
    "AtomAtomicNum": Column.ELEMENT,
    "AtomIsAromatic": Column.AROMATIC,
    "AtomFormalCharge": Column.CHARGE,
    "AtomIsotope": Column.ISOTOPE,
    "AtomHCount": Column.HYDROGENS,
    "AtomImplicitHCount": Column.IMPLICIT_HYDROGENS,
    "AtomExplicitDegree": Column.DEGREE,
    "AtomTotalDegree": Column.CONNECTIONS,
    "AtomTotalValence": Column.VALENCE,
    "AtomMinRingSize": Column.SMALLEST_RING,
    "BondOrder": Column.ORDER,
}
_TRUTHS = {
    "AtomIsAliphatic": equal(Column.AROMATIC, 0),
    "AtomInRing": at_least(Column.RINGS, 1),
    "BondInRing": at_least(Column.BOND_RINGS, 1),
    "SingleOrAromaticBond": one_of(Column.ORDER, conditions.SINGLE, conditions.AROMATIC),
}
_ANTICLOCKWISE = {Chem.ChiralType.CHI_TETRAHEDRAL_CCW: True, Chem.ChiralType.CHI_TETRAHEDRAL_CW: False}
_CIS = {
    Chem.BondStereo.STEREOCIS: True,
    Chem.BondStereo.STEREOZ: True,
    Chem.BondStereo.STEREOTRANS: False,
    Chem.BondStereo.STEREOE: False,
}


class _UnknownConditionError(Exception):
    """RDKit cannot read a condition back from its own JSON, so it has to judge the whole atom or bond."""


def sketch_of(mol: Chem.Mol) -> Sketch:
    """Without stereo marks. Atoms and bonds that are no queries match as they do in RDKit."""
    described = _described(mol) if mol.HasQuery() else None
    atom_trees, bond_trees = _trees(described) if described else ([], [])
    if described and all(atom_trees + bond_trees) and len(atom_trees) + len(bond_trees) == _size(mol):
        with suppress(_UnknownConditionError):  # a SMARTS: its JSON says all, and is far quicker to read
            return _from_json(described)
    atoms = []
    for atom in map(mol.GetAtomWithIdx, range(mol.GetNumAtoms())):
        atoms.append(_query(atom, atom_trees) if atom.HasQuery() else _plain_atom(atom))
    bonds = []
    for bond in map(mol.GetBondWithIdx, range(mol.GetNumBonds())):
        order = int(bond.GetBondType())
        condition = _query(bond, bond_trees) if bond.HasQuery() else _plain_bond(order)
        bonds.append(Bond(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx(), condition, order == conditions.DATIVE))
    return Sketch(tuple(atoms), tuple(bonds))


def tagged_marks(mol: Chem.Mol, sketch: Sketch) -> Iterator[Parity]:
    """The stereo of a SMARTS, which is no molecule, so that only its tags can tell."""
    around = sketch.neighbours()
    for atom in map(mol.GetAtomWithIdx, range(mol.GetNumAtoms())):
        if atom.GetChiralTag() in _ANTICLOCKWISE:
            yield from _centre(atom.GetIdx(), list(around[atom.GetIdx()]), _ANTICLOCKWISE[atom.GetChiralTag()])
    for bond in map(mol.GetBondWithIdx, range(mol.GetNumBonds())):
        if bond.GetStereo() in _CIS and len(named := list(bond.GetStereoAtoms())) == 2:
            ends = (bond.GetBeginAtomIdx(), bond.GetEndAtomIdx())
            near, far = (
                padded([first, *(v for v in around[end] if v != first and v not in ends)], 0, 2)
                for end, first in zip(ends, named, strict=True)
            )
            yield Parity(ends, near + far, _CIS[bond.GetStereo()])


def _centre(atom: int, ligands: list[int], anticlockwise: bool) -> Iterator[Parity]:
    """With fewer than three neighbours a mark has no sense, so it fits a centre of either. RDKit reads it so too."""
    if len(ligands) <= 4:
        yield Parity((atom,), padded(ligands, 0, 4), anticlockwise)


def _plain_atom(atom: Chem.Atom) -> Condition:
    """Its element, and whatever else is not the default. Neither hydrogens nor aromaticity count."""
    element = equal(Column.ELEMENT, atom.GetAtomicNum())
    isotope = atom.GetIsotope()
    if not atom.GetAtomicNum():
        return joined(Kind.ALL, [element, one_of(Column.ISOTOPE, 0, isotope)]) if isotope else element
    values = {
        Column.ISOTOPE: isotope,
        Column.CHARGE: atom.GetFormalCharge(),
        Column.RADICALS: atom.GetNumRadicalElectrons(),
    }
    return joined(Kind.ALL, [element, *(equal(column, value) for column, value in values.items() if value)])


def _plain_bond(order: int) -> Condition:
    return ANYTHING if order == conditions.UNSPECIFIED else one_of(Column.ORDER, order, conditions.UNSPECIFIED)


def _query(item: Chem.Atom | Chem.Bond, trees: list[Tree]) -> Condition:
    if trees:
        with suppress(_UnknownConditionError):
            return _condition(trees[item.GetIdx()])
    if "RecursiveStructure" in item.DescribeQuery():
        raise InputError("it mixes recursive SMARTS with a query that RDKit cannot describe")
    return Condition(Kind.JUDGED, item)


def _as_json(mol: Chem.Mol) -> Tree:
    with rdBase.BlockLogs():
        return json.loads(rdMolInterchange.MolToJSON(mol))


def _described(mol: Chem.Mol) -> Tree | None:
    """None if one of its queries has no JSON, such as that for an atom's property."""
    try:
        return _as_json(mol)["molecules"][0]
    except (ValueError, RuntimeError) as error:
        if isinstance(error, RecursionError):
            raise
        return None


def _size(mol: Chem.Mol) -> int:
    return mol.GetNumAtoms() + mol.GetNumBonds()


def _trees(molecule: Tree) -> tuple[list[Tree], list[Tree]]:
    """Of the atoms and of the bonds. That of one which is no query is empty."""
    queries = _queries(molecule)
    return queries.get("atomQueries", []), queries.get("bondQueries", [])


def _queries(molecule: Tree) -> Tree:
    return next((own for own in molecule.get("extensions", ()) if own["name"] == "rdkitQueries"), {})


@cache
def _tag_of(smarts: str) -> int:
    """The kind of a comparison. A "greater" can have the description of an equality, and differ only in this."""
    return _queries(_as_json(Chem.MolFromSmarts(smarts))["molecules"][0])["atomQueries"][0]["tag"]


def _condition(tree: Tree) -> Condition:
    if "val" in tree and tree.keys() <= _PLAIN_KEYS:
        return _plain_leaf(tuple(tree.items()))
    return _translated(tree)


@lru_cache(_REMEMBERED_LEAVES)
def _plain_leaf(items: tuple[tuple[str, Any], ...]) -> Condition:
    return _translated(dict(items))


def _translated(tree: Tree) -> Condition:
    condition = _affirmed(tree)
    return negation(condition) if tree.get("negated") else condition


def _affirmed(tree: Tree) -> Condition:
    name = tree["descr"]
    if name in _JOINTS:
        return joined(_JOINTS[name], map(_condition, tree["children"]))
    if name in ("AtomXor", "BondXor"):
        first, second = map(_condition, tree["children"])
        return joined(Kind.ANY, [joined(Kind.ALL, [a, negation(b)]) for a, b in ((first, second), (second, first))])
    if name in ("AtomNull", "BondNull"):
        return ANYTHING
    if name == "RecursiveStructure":
        return Condition(Kind.RECURSIVE, _recursion(tree["subquery"]))
    value = tree.get("val")
    if isinstance(value, int) and name == "AtomInNRings" and tree["tag"] == _tag_of("[R]"):
        return at_least(Column.RINGS, 1) if value < 0 else equal(Column.RINGS, value)
    if isinstance(value, int) and tree["tag"] == _tag_of("[#6]") and not tree.get("tolerance"):
        if name == "AtomType":
            aromatic, element = divmod(value, _AROMATIC_TYPE)
            return Condition(Kind.ALL, parts=(equal(Column.ELEMENT, element), equal(Column.AROMATIC, aromatic)))
        if name in _COLUMNS:
            return equal(_COLUMNS[name], value)
        if name in _TRUTHS and value == 1:
            return _TRUTHS[name]
    return Condition(Kind.JUDGED, _judge(tree | {"negated": False}))


def _judge(tree: Tree) -> Chem.Atom | Chem.Bond:
    """RDKit's query atom or bond for one leaf."""
    is_bond = "Bond" in tree["descr"] and "Atom" not in tree["descr"]
    document = _as_json(Chem.MolFromSmarts("*~*"))
    _queries(document["molecules"][0])["bondQueries" if is_bond else "atomQueries"][0] = tree
    try:
        with rdBase.BlockLogs():
            (mol,) = rdMolInterchange.JSONToMols(json.dumps(document))
    except (ValueError, RuntimeError):
        raise _UnknownConditionError from None
    return mol.GetBondWithIdx(0) if is_bond else mol.GetAtomWithIdx(0)


def _from_json(molecule: Tree) -> Sketch:
    atom_trees, bond_trees = _trees(molecule)
    bonds = []
    for bond, tree in zip(molecule["bonds"], bond_trees, strict=True):
        tail, head = bond["atoms"]
        bonds.append(Bond(tail, head, _condition(tree), bond.get("bo") == conditions.DATIVE))
    return Sketch(tuple(map(_condition, atom_trees)), tuple(bonds))


def _recursion(molecule: Tree) -> Sketch:
    sketch = _from_json(molecule)
    marks: list[Parity] = []
    for v, atom in enumerate(molecule["atoms"]):
        if atom.get("stereo") in ("cw", "ccw"):
            marks += _centre(v, list(sketch.neighbours()[v]), atom["stereo"] == "ccw")
    return sketch._replace(marks=tuple(marks))
