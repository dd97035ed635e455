from xml.etree import ElementTree

import networkx as nx
import pytest
from oracles import bliss_says
from rdkit import Chem

from graphiso import suites


def test_all_built_in_suites_pass(cli, tmp_path):
    done = cli("suite", "--json", "--junit", tmp_path / "out.xml")
    assert (done.status, done.json["methods"]["auto"]["right"]) == (0, len(done.json["outcomes"]))
    assert len(ElementTree.parse(tmp_path / "out.xml").findall(".//testcase")) == len(done.json["outcomes"]) > 60


@pytest.mark.parametrize(
    "name", [name for name in suites.names() if name not in ("weighted", "molecules", "substructures")]
)
def test_the_known_answers_agree_with_bliss(name):
    for pair in suites.pairs(name):
        a, b = pair.graphs()
        if a.edge_count < 1000:
            assert bliss_says(a, b, **pair.options) == pair.isomorphic, pair


def test_the_known_subgraphs_agree_with_networkx():
    quick = [pair for pair in suites.pairs("subgraphs") if pair.b.node_count <= 16]
    assert len(quick) > 12
    for pair in quick:
        kind = nx.MultiDiGraph if pair.b.directed.any() else nx.MultiGraph
        pattern, target = (kind(graph.to_networkx()) for graph in pair.graphs())
        same = nx.isomorphism.categorical_node_match("colour", None)
        matcher = nx.isomorphism.MultiDiGraphMatcher if kind is nx.MultiDiGraph else nx.isomorphism.MultiGraphMatcher
        search = matcher(target, pattern, same)
        assert (search.subgraph_is_isomorphic() if pair.induced else search.subgraph_is_monomorphic()) == pair.found, (
            pair
        )


def test_the_known_substructures_agree_with_rdkit():
    for pair in suites.pairs("substructures"):
        query = (
            Chem.MolFromSmarts(pair.a, mergeHs=True) if pair.smarts or "[H]" in pair.a else Chem.MolFromSmiles(pair.a)
        )
        if not pair.induced:
            assert Chem.MolFromSmiles(pair.b).HasSubstructMatch(query, useChirality=pair.stereo) == pair.found, pair
