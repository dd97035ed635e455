"""Between molecules and plain graphs with elements and bond orders."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

from rdkit import Chem, rdBase

from graphiso.chemistry.parsing import Molecule, with_aromaticity
from graphiso.errors import InputError
from graphiso.graph import Graph, from_object

_ORDERS: dict[Any, str] = {
    **dict(zip((1, 2, 3, 4, 1.5), ("SINGLE", "DOUBLE", "TRIPLE", "QUADRUPLE", "AROMATIC"), strict=True)),
    **{name: name for name in ("SINGLE", "DOUBLE", "TRIPLE", "QUADRUPLE", "AROMATIC", "DATIVE")},
}
_STEREO_KEYS = ("chiral_tag", "chirality", "chiral", "stereo", "bond_stereo", "rs_isomer", "ez_isomer", "cip")
_NO_STEREO = ("", "0", "NONE", "FALSE", "CHI_UNSPECIFIED", "STEREONONE")


def as_graph(molecule: Molecule) -> Graph:
    """With aromatic bonds as such, since a Kekulé form would be an arbitrary choice."""
    return from_object(with_aromaticity(molecule.mol)).replace(name=molecule.name)


def as_rdkit(graph: Any) -> Any:
    mol, index = Chem.RWMol(), {}
    for node, attrs in graph.nodes(data=True):
        try:
            with rdBase.BlockLogs():
                atom = _atom_of(attrs)
        except (TypeError, ValueError, RuntimeError, OverflowError):
            raise InputError(f'node {node!r} needs a valid "element", and whole numbers for its counts') from None
        index[node] = mol.AddAtom(atom)
    for v, w, attrs in graph.edges(data=True):
        order = _first(attrs, "order", "bond_order", "bond_type")
        name = _ORDERS.get(1 if order is None else order if _is_number(order) else str(order).upper())
        if name is None or v == w or mol.GetBondBetweenAtoms(index[v], index[w]):
            raise InputError(f'the edge from {v!r} to {w!r} must be one bond with an "order" of 1, 1.5, 2, 3 or 4')
        mol.AddBond(index[v], index[w], Chem.BondType.names[name])
    return mol.GetMol()


def stereo_attributes(graph: Any) -> list[str]:
    """The names of those that seem to give stereo. A graph has no order of ligands for them to refer to."""
    holders = [attrs for *_, attrs in (*graph.nodes(data=True), *graph.edges(data=True))]
    return [key for key in _STEREO_KEYS if any(str(attrs.get(key)).upper() not in _NO_STEREO for attrs in holders)]


def _atom_of(attrs: Mapping[str, Any]) -> Any:
    element = _first(attrs, "element", "symbol", "atomic_num")
    hydrogens = _first(attrs, "hcount", "hydrogens")
    counts = [
        float(count or 0) for count in (_first(attrs, "charge", "formal_charge"), attrs.get("isotope"), hydrogens)
    ]
    atom = Chem.Atom(element if isinstance(element, str) else int(element))
    atom.GetSymbol()  # raises if there is no such element
    atom.SetFormalCharge(int(counts[0]))
    atom.SetIsotope(int(counts[1]))
    atom.SetNumExplicitHs(int(counts[2]))
    atom.SetNoImplicit(hydrogens is not None)
    if counts != [atom.GetFormalCharge(), atom.GetIsotope(), atom.GetNumExplicitHs()]:
        raise ValueError("a count is a fraction, or more than RDKit can hold")
    return atom


def _is_number(value: object) -> bool:
    """NumPy's are. RDKit's bond types derive from int, but their values are no orders."""
    return isinstance(value, Real) and not isinstance(value, bool | Chem.BondType)


def _first(attrs: Mapping[str, Any], *keys: str) -> Any:
    return next((attrs[key] for key in keys if key in attrs), None)
