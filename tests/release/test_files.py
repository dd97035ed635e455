"""What the release saved still opens whole: certificates, manifests and pickled graphs."""

import base64
import pickle

import pytest
from release.surface import STORED, graphs_to_pickle, recorded

import graphiso
from graphiso import suites

PICKLES = recorded("pickles")
CERTIFICATES = recorded("certificates")


@pytest.mark.parametrize("entry", PICKLES, ids=lambda entry: f"{entry['graph']}-{entry['protocol']}")
def test_a_pickled_graph_opens(entry):
    graph = pickle.loads(base64.b64decode(entry["pickle"]))
    expected = graphs_to_pickle()[entry["graph"]]
    assert graph == expected
    assert (graph.name, graph.notes) == (expected.name, expected.notes)
    assert graphiso.is_isomorphic(graph, expected)


@pytest.mark.parametrize("name", CERTIFICATES)
def test_a_manifest_s_pair_and_its_certificate_open(name):
    entry = CERTIFICATES[name]
    (pair,) = [pair for pair in suites.pairs(STORED / "manifest.json") if pair.name == name]
    if pair.molecules:
        pytest.importorskip("rdkit")
    assert [pair.isomorphic, pair.relation, pair.reason, dict(pair.options)] == entry["pair"]
    verification = graphiso.verify(entry["certificate"], *pair.graphs())
    assert verification.valid, verification.reason
    assert (verification.verdict == "isomorphic") == pair.isomorphic
