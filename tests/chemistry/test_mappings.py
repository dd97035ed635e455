"""The tree of choices holds exactly the isomorphisms that NetworkX lists."""

import networkx as nx
import numpy as np
import pytest

from graphiso import chemistry
from graphiso._base import Monitor
from graphiso.chemistry.mappings import all_mappings
from graphiso.chemistry.standardising import Rules, structure_of


def structure(smiles):
    return structure_of(chemistry.read(smiles), Rules(), Monitor())


def as_networkx(molecule):
    graph = nx.Graph(molecule.bonds)
    graph.add_nodes_from((v, {"atom": atom}) for v, atom in enumerate(molecule.atoms))
    return graph


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("CC(C)(C)OC(C)C", "C(C)(C)OC(C)(C)C"),
        ("C1CC1.C1CCCCC1.C1CC1", "C1CCCCC1.C1CC1.C1CC1"),
        ("C12C3C4C1C5C2C3C45", "C12C3C4C1C5C2C3C45"),
        ("C1CCC2CCCCC2C1.C1CCCC1C1CCCC1", "C1CCCC1C1CCCC1.C1CCC2CCCCC2C1"),
        ("O.O.O.O.O.O", "O.O.O.O.O.O"),
    ],
)
def test_the_best_choice_is_the_best_isomorphism(first, second):
    a, b = structure(first), structure(second)
    features = np.random.default_rng(0).normal(size=(len(a.atoms), len(a.atoms), 8))

    def feature(pairs):
        return sum((features[pair] for pair in pairs), np.zeros(8))

    mappings = nx.vf2pp_all_isomorphisms(as_networkx(a), as_networkx(b), "atom")
    expected = np.max([feature(mapping.items()) for mapping in mappings], axis=0)
    assert all_mappings(a, b, feature, Monitor()).best(np.eye(8)) == pytest.approx(expected)


@pytest.mark.parametrize(("first", "second"), [("C1CC1.C1CC1", "C1CCCCC1"), ("FCCl.BrCI", "FCBr.ClCI"), ("C", "O")])
def test_unlike_molecules_have_no_mapping(first, second):
    assert all_mappings(structure(first), structure(second), lambda pairs: np.zeros(1), Monitor()) is None
