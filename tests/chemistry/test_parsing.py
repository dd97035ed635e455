"""Reading molecules, and refusing what is none."""

import networkx as nx
import numpy as np
import pytest
from rdkit import Chem

from graphiso import InputError
from graphiso.chemistry import compare, rmsd


def test_networkx_graphs():
    graph = nx.Graph([("a", "b", {"order": 1}), ("b", "c", {"order": 2})])
    nx.set_node_attributes(graph, {"a": "C", "b": "C", "c": "O"}, "element")
    assert compare(graph, "O=CC").mapping == {"a": 2, "b": 1, "c": 0}
    with pytest.raises(InputError, match="element"):
        compare(nx.path_graph(2), "CC")


def carbonyl(order=2, **attrs):
    graph = nx.Graph([(0, 1, {"order": order})])
    graph.add_nodes_from([(0, {"element": "C", **attrs}), (1, {"element": "O"})])
    return graph


@pytest.mark.parametrize("order", [np.int64(2), np.float32(2), "double", Chem.BondType.DOUBLE])
def test_a_graph_may_spell_an_order_in_several_ways(order):
    assert compare(carbonyl(order, charge=0.0, hcount="2"), "C=O")


@pytest.mark.parametrize("attrs", [{"charge": -0.9}, {"charge": 256}, {"hcount": 258}, {"isotope": 13.003}])
def test_a_count_in_a_graph_is_never_rounded(attrs):
    with pytest.raises(InputError, match="whole numbers"):
        compare(carbonyl(**attrs), "C=O")


def test_stereo_in_a_graph_gets_a_warning():
    assert "chiral_tag" in compare(carbonyl(chiral_tag=Chem.ChiralType.CHI_TETRAHEDRAL_CW), "C=O").warnings[0]
    assert not compare(carbonyl(chiral_tag=Chem.ChiralType.CHI_UNSPECIFIED), "C=O").warnings


@pytest.mark.parametrize(
    ("text", "cause"),
    [("C1CC", "unclosed ring"), ("C(C", "parenthes"), ("c1cccc1", "kekulize"), ("", "not valid"), ("Cé", "not valid")],
)
def test_errors_name_the_cause_quietly(text, cause, capfd):
    with pytest.raises(InputError, match=cause):
        compare(text, "C")
    assert capfd.readouterr().err == ""


def test_refused_valences_are_compared_with_a_warning():
    result = compare("[H]1[BH2][H][BH2]1", "[BH2]1[H][BH2][H]1")
    assert result
    assert "valence" in result.warnings[0]


def test_a_ring_without_a_kekule_form_stays_as_written_beside_one_that_has():
    first, second, other = (
        Chem.MolFromSmiles(smiles, sanitize=False)
        for smiles in ("c1cccc1-c1ccccc1.c1cccc1", "c1cccc1.C1=CC=CC=C1-c1cccc1", "C1CCCC1-c1ccccc1.c1cccc1")
    )
    result = compare(first, second)
    assert result
    assert "no Kekulé form" in result.warnings[0]
    assert not compare(first, other)


@pytest.mark.parametrize("options", [{"ignore": 5}, {"ignore": [["salts"]]}, {"ignore": "salts", "salts": 5}])
def test_options_of_the_wrong_kind_are_refused(options):
    with pytest.raises(InputError):
        compare("C", "C", **options)


@pytest.mark.parametrize("conformers", [0, (0,), ("a", 0), (2**70, 0)])
def test_bad_ids_of_conformers_are_refused(conformers):
    with pytest.raises(InputError):
        rmsd("C |(0,0,0)|", "C |(0,0,0)|", conformers=conformers)
