"""SIF, TGF, LGL, LEDA, GDF and NetworkX's adjacency lists."""

import igraph
import networkx as nx
import numpy as np
import pytest
import samples
from hypothesis import given
from hypothesis import strategies as st

from graphiso import InputError, is_isomorphic, read


def test_sif_has_several_targets_lone_nodes_and_no_repeats(file):
    graph = read(file("g.sif", "a pp b c\nlone\na pp b\na pd b\n#tag 1 01\n"))
    assert graph.nodes == ("a", "b", "c", "lone", "#tag", "01")
    assert list(graph.edges()) == [("a", "b"), ("a", "c"), ("a", "b"), ("#tag", "01")]
    assert graph.edge_attrs["interaction"] == ("pp", "pp", "pd", "1")


def test_one_tab_makes_spaces_part_of_the_names_in_sif(file):
    graph = read(file("g.sif", "source\ttype\ttarget\nlone node\nheat shock\tbinds to\tp53\n"))
    assert graph.nodes == ("lone node", "heat shock", "p53")


def test_tgf_labels_stay_text(file):
    graph = read(file("g.tgf", "1 01\n2 two words\n3\n#\n1 2 1.0\n2 1\n"), directed=True)
    assert graph.node_attrs["label"] == ("01", "two words", None)
    assert graph.edge_attrs["label"] == ("1.0", None)


@pytest.mark.parametrize("name", samples.UNMARKED)
def test_direction_is_settled_as_for_an_edge_list(file, name):
    both_ways = nx.cycle_graph(5).to_directed()
    path = file(name, samples.files(both_ways)[name])
    assert is_isomorphic(path, nx.cycle_graph(5))
    assert is_isomorphic(read(path, directed=True), both_ways)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_what_igraph_writes(tmp_path, seed, directed):
    G = nx.gnm_random_graph(9, 8, seed, directed)
    peer = igraph.Graph(9, [*G.edges, (0, 0), (1, 2), (1, 2)], directed=directed)
    peer.vs["name"] = [f"0{v}" for v in range(9)]
    peer.es["weight"] = [edge / 4 for edge in range(peer.ecount())]
    peer.write_lgl(str(tmp_path / "g.lgl"))
    peer.write_leda(str(tmp_path / "g.gw"))
    assert is_isomorphic(read(tmp_path / "g.lgl", directed=directed or None), peer, edge_attrs="weight")
    leda = read(tmp_path / "g.gw")
    assert is_isomorphic(leda, peer, edge_attrs="weight")
    assert list(leda.node_attrs["label"]) == peer.vs["name"]


def test_early_leda_with_a_drawing(file):
    graph = read(file("g.gw", "LEDA.GRAPH\nvoid\nvoid\n2\n|{}|\n|{}|\n1\n1 2 0 |{}|\n# version\nGraphWin 1.32\n1 2\n"))
    assert (graph.directed.tolist(), dict(graph.node_attrs)) == ([True], {})
    assert "GraphWin" in graph.notes[0]


def test_gdf(file):
    content = (
        "nodedef> name,label VARCHAR(32),page rank DECIMAL(4,2) default 0.5,seen BOOLEAN\n"
        "a,'it's, \"so\"',2,true\n"
        "#b,007\n"
        'c,"say ""hi""",,false\n'
        "edgedef>weight,node1,node2,directed\n"
        "1.5,a,#b,true\n"
        "2,c,new,\n"
    )
    graph = read(file("g.gdf", content))
    assert dict(graph.node_attrs) == {
        "label": ('it\'s, "so"', "007", 'say "hi"', None),
        "page rank": (2, 0.5, 0.5, None),
        "seen": (True, None, False, None),
    }
    assert list(graph.edges()) == [("a", "#b"), ("c", "new")]
    assert (graph.directed.tolist(), dict(graph.edge_attrs)) == ([True, False], {"weight": (1.5, 2)})
    assert "1 node named only by edges" in graph.notes[0]


NAMINGS = [int, "n{}".format, "0{}".format, "#tag{}".format, "a,{}".format, lambda v: (v, "x"), "New York {}".format]


@given(
    st.randoms(use_true_random=False),
    st.sampled_from([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]),
    st.sampled_from(NAMINGS),
    st.sampled_from([nx.write_adjlist, nx.write_multiline_adjlist]),
    st.sampled_from([" ", "\t", ";"]),
)
def test_what_networkx_writes(tmp_path_factory, rng, kind, naming, write, delimiter):
    names = [naming(v) for v in range(rng.randrange(2, 9))]
    G = nx.empty_graph(names, kind)
    for _ in range(rng.randrange(1, 12)):
        G.add_edge(rng.choice(names), rng.choice(names), color=rng.choice(["#f00", "1", 1.5]))
    path = tmp_path_factory.getbasetemp() / "g.adjlist"
    write(G, path, delimiter=delimiter)
    if write is nx.write_adjlist and delimiter == " " and str(names[0]).startswith("New"):
        with pytest.raises(InputError, match="names hold spaces"):
            read(path)
        return
    graph = read(path, directed=G.is_directed() or None)
    assert graph.nodes == tuple(map(str, names))
    assert is_isomorphic(graph, G, edge_attrs=() if write is nx.write_adjlist else "color")


@pytest.mark.parametrize("content", ["a b c # remark\n# remark\nb c\n", "a: b, c\nb: c\n", "a,b,c\nb,c\n"])
def test_adjacency_lists_by_hand(file, content):
    assert list(read(file("g.adjlist", content)).edges()) == [("a", "b"), ("a", "c"), ("b", "c")]


def test_counts_that_could_be_neighbours(file):
    path = file("g.adjlist", "a 2\nb\nc\n")
    with pytest.raises(InputError, match="--format multiline-adjlist"):
        read(path)
    assert list(read(path, format="multiline-adjlist").edges()) == [("a", "b"), ("a", "c")]
    assert list(read(path, format="adjlist").edges()) == [("a", "2")]


@pytest.mark.parametrize(
    "content",
    ["# train\n1 2\n2 3\n# test\n3 4\n", "1 2\n2 3\n#\n3 4\n", "dl n\nn x\nx y\n", "#\n# GMT\n#\n1 2\n2 3\n3 4\n"],
)
def test_tables_that_resemble_a_format_stay_tables(file, content):
    assert is_isomorphic(read(file("g.txt", content), header=False), nx.path_graph(4))


WIDE_GDF = "nodedef>" + ",".join(f"c{i}" for i in range(9000)) + "".join(f"\n{i}" for i in range(9000))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.sif", "a pp b\nb c\n", "line 2: SIF needs.*--format edgelist"),
        ("g.sif", "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tSOURCE\na\tx\tb\tdb\n", "extended SIF"),
        ("g.tgf", "1\n#\n1 2\n", 'line 3: edge 1 ends at "2"'),
        ("g.tgf", "1\n#\n#\n", "line 3.*a second"),
        ("g.lgl", "a 1\n", "before the first neighbour"),
        ("g.lgl", "# a\nb c\n", "line 2: only a weight"),
        ("g.gw", "LEDA.GRAPH\nvoid\nvoid\n-1\n19000000\n", "cut off"),
        ("g.gw", "LEDA.GRAPH\nvoid\nvoid\n-1\n1\n|{}|\n0\n1 1 0 |{}|\n", "line 8: more follows"),
        ("g.gdf", "nodedef>name\na,b\n", "line 2: this row has 2 cells"),
        ("g.gdf", "nodedef>name\n'a\n", "never closed"),
        ("g.gdf", "edgedef>node1,node2,directed\na,b,maybe\n", 'line 2: directed is "maybe"'),
        ("g.gdf", WIDE_GDF, "--limit expansion"),
        ("g.adjlist", "a 99999999999\nb {}\n", "cut off"),
        ("g.adjlist", "a 1\nb {'w': print(1)}\n", "line 2: a dict of plain values"),
        ("g.adjlist", "a -> b\n", "only names"),
        ("g.adjlist", "a\tb c\n", "both tabs and spaces"),
        ("g.adjlist", "a 9000\n" + "".join(f"b {{'k{i}': 1}}\n" for i in range(9000)), "--limit expansion"),
    ],
    ids=lambda value: value[:14],
)
def test_refusals(file, name, content, message):
    with pytest.raises(InputError, match=message):
        read(file(name, content))


def test_a_multiline_list_keeps_what_networkx_writes_of_numbers(tmp_path):
    values = {"far": float("inf"), "flag": np.True_, "small": np.float32(0.5), "text": "np.int64(1)"}
    nx.write_multiline_adjlist(nx.Graph([(1, 2, values)]), tmp_path / "g.adjlist")
    assert read(tmp_path / "g.adjlist").edge_attrs == {name: (value,) for name, value in values.items()}


def test_brackets_become_no_part_of_a_neighbours_name(file):
    with pytest.raises(InputError, match="only names and one separator"):
        read(file("g.adjlist", "0: [1, 2]\n1: [0]\n2: [0]\n"))


@pytest.mark.parametrize("text", ["a pp b\t\nb pp c\n", "a,pp,b\nb,pp,c\n"])
def test_an_interaction_that_is_read_as_one_name_gets_a_note(file, text):
    assert "line 1 was read as one name" in read(file("g.sif", text)).notes[0]
