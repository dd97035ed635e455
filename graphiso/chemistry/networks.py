"""Between molecules and plain graphs with elements and bond orders."""

from collections.abc import Mapping
from typing import Any

from rdkit import Chem, rdBase

from graphiso.chemistry.parsing import with_aromaticity
from graphiso.errors import InputError
from graphiso.graph import Graph, from_object

_ORDERS: dict[Any, str] = {
    **dict(zip((1, 2, 3, 4, 1.5), ("SINGLE", "DOUBLE", "TRIPLE", "QUADRUPLE", "AROMATIC"), strict=True)),
    **{name: name for name in ("SINGLE", "DOUBLE", "TRIPLE", "QUADRUPLE", "AROMATIC", "DATIVE")},
}


def as_graph(molecule: Any) -> Graph:
    """With aromatic bonds as such, since a Kekulé form would be an arbitrary choice."""
    return from_object(with_aromaticity(molecule.mol)).replace(name=molecule.name)


def as_rdkit(graph: Any) -> Any:
    mol, index = Chem.RWMol(), {}
    for node, attrs in graph.nodes(data=True):
        element, hydrogens = _first(attrs, "element", "symbol", "atomic_num"), _first(attrs, "hcount", "hydrogens")
        try:
            with rdBase.BlockLogs():
                atom = Chem.Atom(element if isinstance(element, str) else int(element))
                atom.GetSymbol()
                atom.SetFormalCharge(int(_first(attrs, "charge", "formal_charge") or 0))
                atom.SetIsotope(int(attrs.get("isotope") or 0))
                atom.SetNumExplicitHs(int(hydrogens or 0))
        except (TypeError, ValueError, RuntimeError, OverflowError):
            raise InputError(f'node {node!r} needs a valid "element", and whole numbers for its counts') from None
        atom.SetNoImplicit(hydrogens is not None)
        index[node] = mol.AddAtom(atom)
    for v, w, attrs in graph.edges(data=True):
        order = _first(attrs, "order", "bond_order", "bond_type")
        name = _ORDERS.get(1 if order is None else order if type(order) in (int, float) else str(order).upper())
        if name is None or v == w or mol.GetBondBetweenAtoms(index[v], index[w]):
            raise InputError(f'the edge from {v!r} to {w!r} must be one bond with an "order" of 1, 1.5, 2, 3 or 4')
        mol.AddBond(index[v], index[w], Chem.BondType.names[name])
    return mol.GetMol()


def _first(attrs: Mapping[str, Any], *keys: str) -> Any:
    return next((attrs[key] for key in keys if key in attrs), None)
