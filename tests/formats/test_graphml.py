import gzip
import random
import re
from xml.etree import ElementTree

import pytest

import graphiso
from graphiso import InputError, check, read
from graphiso.graph import attributes_of

DANGLING = "yed_3.12_graph1_test.graphml"  # its second edge ends at a node that the file lacks


def document(body, keys="", default="undirected"):
    root = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    return f'{root}{keys}\n<graph edgedefault="{default}">\n{body}</graph></graphml>'


def shuffled_xml(content, rng):
    """New ids, and the children of every graph in a new order, without any of graphiso's code."""
    root, names = ElementTree.fromstring(content), {}
    for element in root.iter():
        tag = element.tag.rpartition("}")[2]
        if tag == "graph":
            element[:] = rng.sample(list(element), len(element))
        for key in {"node": ["id"], "edge": ["source", "target"], "endpoint": ["node"]}.get(tag, []):
            if element.tag.startswith(root.tag.removesuffix("graphml")):
                element.set(key, names.setdefault(element.get(key), f"x{rng.random()}"))
    return ElementTree.tostring(root).replace(b"\r", b"&#13;")


def test_every_public_file_matches_a_shuffled_copy(data, file):
    rows = re.findall(r"`(\S+\.graphml\S*)` \| \d+ / (\d+) / (\d+) / (\d+)", (data / "SOURCES.md").read_text())
    assert {row[0] for row in rows} == {path.name for path in (data / "graphml").iterdir()}
    for name, *counts in rows:
        path = data / "graphml" / name
        if name == DANGLING:
            with pytest.raises(InputError, match='line 56: edge e1 ends at "n4"'):
                read(path)
            continue
        graph = read(path)
        assert [graph.node_count, graph.edge_count, len(graph.hyperedges)] == list(map(int, counts)), name
        content = gzip.decompress(path.read_bytes()) if name.endswith(".gz") else path.read_bytes()
        copy = file("copy.graphml", shuffled_xml(content, random.Random(0)))
        node_attrs, edge_attrs = attributes_of(graph)
        assert check(path, copy), name
        result = check(path, copy, node_attrs=node_attrs, edge_attrs=edge_attrs)
        assert graphiso.verify(result.certificate, path, copy).verdict == "isomorphic", name


def test_defaults(file):
    key = '<key id="k" for="node" attr.name="colour" attr.type="string">{}</key>'
    a = file("a.graphml", document('<node id="a"/>', key.format("<default>red</default>")))
    b = file("b.graphml", document('<node id="a"><data key="k">red</data></node>', key.format("")))
    assert read(a).node_attrs == read(b).node_attrs == {"colour": ("red",)}


@pytest.mark.parametrize(
    ("kind", "texts", "values"),
    [
        ("boolean", ["0", "1", "true", "False", " TRUE ", " "], (False, True, True, False, True, None)),
        ("double", ["1", " -2.5e1 ", "0x1.8p+1", "INF", ""], (1, -25.0, 3.0, float("inf"), None)),
        ("long", ["9007199254740993", "1.0", "many"], (9007199254740993, 1.0, "many")),
        ("string", [" a ", "&lt;b&gt;", "<![CDATA[<c>]]>", "1"], (" a ", "<b>", "<c>", "1")),
    ],
)
def test_values(file, kind, texts, values):
    nodes = "".join(f'<node id="n{i}"><data key="k">{text}</data></node>' for i, text in enumerate(texts))
    graph = read(file("a.graphml", document(nodes, f'<key id="k" for="node" attr.name="x" attr.type="{kind}"/>')))
    assert graph.node_attrs["x"] == values
    assert bool(graph.notes) == ("many" in values)


def test_edges_may_share_an_id_precede_their_nodes_and_differ_in_direction(file):
    body = '<edge id="e" source="a" target="b"/><edge id="e" source="b" target="a" directed="true"/>'
    body += '<node id="a"/><node id="b"/>'
    assert read(file("a.graphml", document(body))) == graphiso.Graph("ab", [0, 1], [1, 0], directed=[False, True])


def test_nesting_is_flattened_and_data_stays_with_its_owner(file):
    inner = (
        '<graph edgedefault="directed"><node id="b"/><edge source="b" target="c"/><data key="k">graph</data></graph>'
    )
    body = f'<node id="a">{inner}<data key="k">outer</data></node><node id="c"/><edge source="a" target="c"/>'
    graph = read(file("a.graphml", document(body, '<key id="k" for="all" attr.name="x"/>')))
    assert graph == graphiso.Graph(
        "abc", [1, 0], [2, 2], directed=[True, False], node_attrs={"x": ["outer", None, None]}
    )
    assert "1 nested graph flattened" in graph.notes[0]
    assert "graph data" in graph.notes[1]


def test_ports_count_only_when_named(file):
    body = '<node id="a"><port name="N"/><port name="S"/></node><node id="b"/>'
    body += '<edge source="a" target="b" sourceport="{}"/>'
    a, b = (file(f"{port}.graphml", document(body.format(port))) for port in "NS")
    assert check(a, b).ignored_edge_attrs == ("ports",)
    assert not check(a, b, edge_attrs="ports")


def test_hyperedges_count(file):
    def hypergraph(*groups):
        edges = ("".join(f'<endpoint node="{v}"/>' for v in group) for group in groups)
        body = "".join(f'<node id="{v}"/>' for v in "abcde") + "".join(
            f"<hyperedge>{edge}</hyperedge>" for edge in edges
        )
        return file(f"{groups[1]}.graphml", document(body))

    assert sorted(check(hypergraph("abc", "cde"), hypergraph("ade", "abc")).mapping) == list("abcde")
    assert not check(hypergraph("abc", "cde"), hypergraph("abc", "bcd"))


def test_several_graphs(file):
    path = file(
        "two.graphml",
        '<graphml><graph><node id="a"/></graph>'
        '<graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph></graphml>',
    )
    assert list(read(path).edges()) == [("2:a", "b")]
    assert [graph.nodes for graph in graphiso.read_all(path)] == [("a",), ("a", "b")]
    assert read(f"{path}#2") == graphiso.Graph("ab", [0], [1])
    with pytest.raises(InputError, match="only 2 graphs"):
        read(f"{path}#3")


def test_yed_labels(file):
    graphics = (
        '<y:ShapeNode xmlns:y="y"><y:NodeLabel x="1">Start<y:LabelModel> </y:LabelModel></y:NodeLabel></y:ShapeNode>'
    )
    key = '<key id="g" for="node" yfiles.type="nodegraphics"/>'
    graph = read(file("a.graphml", document(f'<node id="a"><data key="g">{graphics}</data></node>', key)))
    assert graph.node_attrs["label"] == ("Start",)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        (" \n", "the file is empty"),
        ("hello", "not GraphML"),
        ("<html></html>", "root element is <html>"),
        (document('<node id="a"/>')[:-12], "line 3: the file is cut off"),
        (document('<node id="a"/><edge id="e7" source="a" target="n99"/>'), 'line 3: edge e7 ends at "n99"'),
        (document('<node id="a"/><node id="a"/>'), 'second node has the id "a"'),
        (document("<node/>"), 'no "id" attribute'),
        (document('<node id="a"></edge>'), "not well-formed"),
        (document("", default="sideways"), "edgedefault"),
        ("<graphml/>", "no <graph>"),
        ('<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml/>', "nested"),
        ('<!DOCTYPE g [<!ENTITY a SYSTEM "other.txt">]><graphml/>', "never fetched"),
        ("<graphml>" + '<graph><node id="a"><port name="p">' + '<port name="p">' * 1000, "levels of nesting"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_files(cli, file, content, message):
    path = file("bad.graphml", content)
    done = cli("check", path, path)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert done.err.startswith(f"error: {path}")
    assert message in done.err
