import json
import pickle

import networkx as nx
import pytest

import graphiso
from graphiso import Graph, Hyperedge, InputError, common_subgraph

ROADS = Graph.from_edges(["ab", "bc", "cd", "db"], edge_attrs={"lanes": [1, 2, 2, 2]})
RAILS = Graph.from_edges(["xy", "yz", "zx"], edge_attrs={"lanes": [2, 2, 1]})


def test_attributes_count_only_when_named():
    assert common_subgraph(ROADS, RAILS, "edges").size == 3
    assert common_subgraph(ROADS, RAILS, "edges", edge_attrs="lanes").size == 2


def test_a_missing_value_agrees_only_with_a_missing_value():
    a = Graph(3, node_attrs={"colour": ["red", None, None]})
    assert set(common_subgraph(a, Graph(3), node_attrs="colour").mapping) == {1, 2}


def test_the_part_as_a_graph():
    part = common_subgraph(ROADS, RAILS).subgraph()
    assert (list(part.edges()), part.edge_attrs["lanes"]) == ([("b", "c"), ("c", "d"), ("d", "b")], (2, 2, 2))
    assert common_subgraph(ROADS, Graph(0)).subgraph().node_count == 0


def test_a_result_pickles_and_shows_itself():
    result = common_subgraph(Graph.from_edges([("<b>", "c")]), RAILS)
    assert json.loads(json.dumps(pickle.loads(pickle.dumps(result)).to_dict()))["edges"] == [["<b>", "c"]]
    assert "2 nodes in common" in result._repr_html_()
    assert "<b>" not in result._repr_html_()


def test_a_seed_repeats_a_run():
    a, b = (nx.gnm_random_graph(18, 40, seed=seed) for seed in (1, 2))
    assert common_subgraph(a, b, seed=5).mapping == common_subgraph(a, b, seed=5).mapping


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"maximise": "bonds"}, "choose from nodes, edges"),
        ({"edge_attrs": "lane"}, 'neither graph has the edge attribute "lane"'),
        ({"timeout": -1}, "timeout"),
        ({"seed": -1}, "the seed"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        common_subgraph(ROADS, RAILS, **options)


def test_hyperedges_are_refused():
    with pytest.raises(InputError, match="B: it has hyperedges"):
        common_subgraph(ROADS, Graph(3, hyperedges=[Hyperedge(((0, "undir"), (1, "undir"), (2, "undir")), {})]))


def test_the_command_on_graphs(cli, file, tmp_path):
    a, b = file("a.csv", "source,target\na,b\nb,c\nc,a\n"), file("b.csv", "source,target\no,x\no,y\no,z\n")
    done = cli("common", a, b, "--maximise", "edges", "--connected", "-o", tmp_path / "map.csv")
    assert (done.status, done.out.splitlines()[0]) == (0, "2 edges in common, proved largest")
    assert len((tmp_path / "map.csv").read_text().splitlines()) == 4
    data = cli("common", a, b, "--json").json
    assert (data["size"], data["optimal"], data["maximise"], len(data["mapping"])) == (2, True, "nodes", 2)


def test_the_command_out_of_time(cli, tmp_path):
    for seed in (1, 2):
        graphiso.write(nx.gnp_random_graph(45, 0.3, seed=seed), tmp_path / f"{seed}.graphml")
    done = cli("common", tmp_path / "1.graphml", tmp_path / "2.graphml", "--timeout", 0)
    assert done.status == 0
    assert "of at most" in done.out
    assert "the time ran out" in done.out


@pytest.mark.parametrize(
    ("more", "message"),
    [([], "give two graphs"), (["B", "B"], "give two graphs"), (["B", "--stereo"], "for molecules")],
)
def test_the_command_refuses(cli, datasets, more, message):
    path = datasets / "rook.graphml"
    done = cli("common", path, *(path if word == "B" else word for word in more))
    assert done.status == 2
    assert message in done.err
