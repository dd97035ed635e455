"""Reading molecules, and refusing what is none."""

import networkx as nx
import pytest
from rdkit import Chem

from graphiso import InputError
from graphiso.chemistry import compare


def test_networkx_graphs():
    graph = nx.Graph([("a", "b", {"order": 1}), ("b", "c", {"order": 2})])
    nx.set_node_attributes(graph, {"a": "C", "b": "C", "c": "O"}, "element")
    assert compare(graph, "O=CC").mapping == {"a": 2, "b": 1, "c": 0}
    with pytest.raises(InputError, match="element"):
        compare(nx.path_graph(2), "CC")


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
