"""GML, against igraph and NetworkX."""

import igraph
import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphiso import InputError, read
from graphiso.formats.values import number_or_text


@pytest.mark.filterwarnings("ignore")
def test_nodes_without_an_id_stand_alone(file):
    path = file("g.gml", 'graph [ node [ ] node [ id 1 ] node [ label "x" ] node [ id 0 ] edge [ source 1 target 0 ] ]')
    graph = read(path)
    assert graph.nodes == ("unnamed 1", 1, "unnamed 2", 0)
    assert [(*graph.sources, *graph.targets)] == igraph.Graph.Read_GML(str(path)).get_edgelist()


def test_lists_and_entities_as_networkx_writes_them(file):
    G = nx.Graph()
    G.add_node('\x01\x85&notes;"', one=[5], two=[1, "a"], nested={"deep": {"x": 1.5}})
    attrs = read(file("g.gml", "\n".join(nx.generate_gml(G)))).node_attrs
    assert attrs == {"label": tuple(G), "one": ((5,),), "two": ((1, "a"),), "nested.deep.x": (1.5,)}


def test_direction_may_come_last_and_ids_may_be_quoted(file):
    text = 'graph [ edge [ source "1" target 2 ] edge [ source 2 target 1 directed 0 ] # ]\n'
    graph = read(file("g.gml", text + 'node [ id 1 ] node [ id "2" ] directed 1 ]'))
    assert (list(graph.edges()), list(graph.directed)) == ([(1, "2"), ("2", 1)], [True, False])


@given(st.lists(st.text("0123456789", min_size=1, max_size=45) | st.text("019.-+eEinfa٣", min_size=1), min_size=1))
def test_the_parsers_read_numbers_as_every_other_reader_does(tmp_path_factory, words):
    words += ["nan", "INF", "Infinity", "-0.0", "9" * 18, "9" * 19, "-" + "9" * 18, "0." + "3" * 38, "5.", "-.5", "-"]
    path = tmp_path_factory.getbasetemp() / "numbers.gml"
    path.write_text("graph [" + "".join(f"node [ x {word} ]" for word in words) + "]", encoding="utf-8")
    assert list(map(repr, read(path).node_attrs["x"])) == [repr(number_or_text(word)) for word in words]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph [ node [ id 1 ]\nnode [ id 1 ] ]", "line 2: a second node"),
        ("graph [ node [ id 1 id 2 ] ]", "needs one id"),
        ("graph [ node [ id 1 ]\n\nedge [ source 1 target 2 ] ]", 'line 3: edge 1 ends at "2"'),
        ("graph [ node [ id 1 ] edge [ source 1 source 1 ] ]", "one source and one target"),
        ("graph [ directed 2 ]", "0 or 1"),
        ("graph [ Node [ id 1 ] ]", "lower case"),
        ('graph [ label "x ]', "never closed"),
        ("graph [ node [ id 1 ]", "still open"),
        ("graph [ 5 ]", "a key should stand"),
    ],
)
def test_refusals(file, text, message):
    with pytest.raises(InputError, match=message):
        read(file("g.gml", text))
