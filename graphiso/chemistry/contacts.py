"""Which atoms are bonded, from their distances and the bonds that a file lists."""

from __future__ import annotations

import networkx as nx
import numpy as np
from rdkit import Chem
from scipy.spatial import KDTree

from graphiso.chemistry.coordinate_files import Sites
from graphiso.errors import InputError

_SLACK = 0.4  # ångströms by which a bond may exceed the sum of the covalent radii
_CLOSEST = 0.5  # ångströms; H2, the shortest bond, has 0.74
_MOST_BONDS = {1: 1, 6: 4, 7: 4, 8: 3, 9: 1}  # not counting those to metals

IONS = {**dict.fromkeys((3, 11, 19, 37, 55), 1), **dict.fromkeys((12, 20, 38, 56), 2)}
"""The charges of the metals that get no bond by distance."""
NONMETALS = frozenset({1, 2, 5, 6, 7, 8, 9, 10, 14, 15, 16, 17, 18, 32, 33, 34, 35, 36, 51, 52, 53, 54})


def radius(element: int) -> float:
    return Chem.GetPeriodicTable().GetRcovalent(element)


def bond_graph(sites: Sites) -> nx.Graph:
    """The listed bonds, and then the close pairs from the closest on, while both atoms have room."""
    atoms = sites.atoms
    graph = nx.empty_graph(len(atoms))
    graph.add_edges_from(sites.bonds)
    # Where the list connects two atoms through others, it would have named a bond between them too.
    listed_part = {v: i for i, part in enumerate(nx.connected_components(graph)) for v in part}
    for v, w in _close_pairs(sites):
        ends = atoms[v], atoms[w]
        if ends[0].piece != ends[1].piece or any(end.element in IONS for end in ends):
            continue
        if listed_part[v] == listed_part[w] and not any(end.is_standard for end in ends):
            continue
        if all(end.element in NONMETALS for end in ends):
            has_room = _has_room(graph, sites, v) and _has_room(graph, sites, w)
        else:
            has_room = not any(atoms[end].element == 1 and graph.degree[end] for end in (v, w))
        if has_room:
            graph.add_edge(v, w)
    hydrogens = [v for v, atom in enumerate(atoms) if atom.element == 1]
    if len(hydrogens) > 1 and not any(graph.degree[v] for v in hydrogens):
        raise InputError("no hydrogen is near enough to an atom to be bonded; the coordinates must be in ångströms")
    return graph


def _has_room(graph: nx.Graph, sites: Sites, v: int) -> bool:
    partners = [sites.atoms[w].element for w in graph[v]]
    if 5 in partners and sites.atoms[v].element in (1, 6):  # boranes have bridging hydrogens, carboranes cages
        return sites.atoms[v].element == 6 or len(partners) < 2
    return sum(element in NONMETALS for element in partners) < _MOST_BONDS.get(sites.atoms[v].element, 8)


def _close_pairs(sites: Sites) -> list[list[int]]:
    positions = np.array([atom.position for atom in sites.atoms])
    radii = np.array([radius(atom.element) for atom in sites.atoms])
    tree = KDTree(positions)
    distances, nearest = tree.query(positions, 2)
    if distances[:, 1].min() < _CLOSEST:
        v, w = sorted(nearest[distances[:, 1].argmin()] + 1)
        raise InputError(f"its atoms {v} and {w}, counted from 1, lie on top of each other")
    pairs = tree.query_pairs(2 * radii.max() + _SLACK, output_type="ndarray")
    excess = np.linalg.norm(positions[pairs[:, 0]] - positions[pairs[:, 1]], axis=1) - radii[pairs].sum(axis=1)
    order = np.argsort(excess, kind="stable")
    return pairs[order[excess[order] < _SLACK]].tolist()
