"""What a reader leaves out or doubts, it says."""

import pytest

from graphiso import InputError, read

NODE = '<graphml><graph><node id="a">{}</node></graph></graphml>'
GEXF = '<gexf><graph><nodes><node id="a"/><node id="b">{}</node></nodes>{}</graph></gexf>'


@pytest.mark.parametrize(
    ("name", "text", "note"),
    [
        ("g.gml", "graph [ node [ id 1 ] graph [ node [ id 2 ] ] ]", "deeper lists"),
        ("g.gml", "graph [ node [ id 1 graph [ node [ id 2 ] ] ] ]", "deeper lists"),
        ("g.net", "*Vertices 2\n2 a\n1 b\n2 c\n", "two lines"),
        ("g.graphml", NODE.format('<data key="k">1</data><data key="k">2</data>'), "two <data>"),
        ("g.gexf", GEXF.format("", '<links><link source="a" target="b"/></links>'), "not compared: <links>, <link>"),
        ("g.gexf", GEXF.format('<parents><parent for="a"/></parents>', ""), "flattened"),
        ("g.col", "p edge 3 3\ne 1 2\ne 2 1\ne 2 3\n", "count twice"),
        ("g.col", "p edge 3 1\ne 1 2\ne 2 3\n", "twice as many"),
    ],
)
def test_a_note_says_it(file, name, text, note):
    assert note in read(file(name, text)).notes[0]


def test_pajek_may_list_its_nodes_in_any_order(file):
    graph = read(file("g.net", "*Vertices 3\n3 c\n1 a\n2 b\n"))
    assert (graph.node_attrs["label"], graph.notes) == (("a", "b", "c"), ())


def test_an_edge_behind_the_end_of_a_gml_graph_is_refused(file):
    with pytest.raises(InputError, match="line 2: this edge stands outside"):
        read(file("g.gml", "graph [ node [ id 1 ] ]\nedge [ source 1 target 1 ]"))


def test_a_gexf_value_counts_without_its_wrapper(file):
    assert read(file("g.gexf", GEXF.format('<attvalue for="k" value="x"/>', ""))).node_attrs["k"] == (None, "x")


def test_data_beside_a_name_or_an_end_is_an_attribute(file):
    text = '{"nodes": [{"name": "a", "data": {}}, {"name": "b"}], "edges": [{"from": "a", "to": "b", "data": {}}]}'
    graph = read(file("g.json", text))
    assert (graph.node_attrs["name"], list(graph.edges())) == (("a", "b"), [(0, 1)])


def test_parse_numbers_reaches_hyperedges(file):
    text = NODE.format('<graph><hyperedge><data key="w">1.5</data><endpoint node="a"/></hyperedge></graph>')
    assert read(file("g.graphml", text), parse_numbers=True).hyperedges[0].attrs == {"w": 1.5}
