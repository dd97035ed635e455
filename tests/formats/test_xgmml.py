import pytest

from graphiso import InputError, read

SPACES = 'xmlns="http://www.cs.rpi.edu/XGMML" xmlns:cy="urn:cy" xmlns:xlink="urn:xlink"'


def document(body, attributes='directed="1"'):
    return f"<!-- a remark --><graph {SPACES} {attributes}>{body}</graph>"


def test_attributes_and_directions(file):
    body = """<att name="title" value="x"/>
        <node id="1" label="01"><att name="code" value="02"/><att name="size" type="real" cy:type="Double" value="2.5"/>
          <att name="list" type="list"><att type="integer" value="1"/><att type="boolean" value="0"/></att>
          <graphics x="3"/></node>
        <node id="2"/><edge source="1" target="2" weight="4"/><edge source="2" target="1" cy:directed="0"/>"""
    graph = read(file("g.xml", document(body)))
    first = {name: column[0] for name, column in graph.node_attrs.items()}
    assert first == {"label": "01", "code": "02", "size": 2.5, "list": (1, False), "graphics.x": 3}
    assert (graph.directed.tolist(), dict(graph.edge_attrs)) == ([True, False], {"weight": (4, None)})
    assert "the graph's attributes" in graph.notes[0]


def test_without_a_direction_it_is_like_an_edge_list(file):
    path = file("g.xgmml", document('<node id="1"/><node id="2"/><edge source="2" target="1"/>', ""))
    assert read(path).directed.tolist() == [False]
    assert list(read(path, directed=True).edges()) == [("2", "1")]


def test_groups_are_flattened_and_references_count_once(file):
    edge = '<edge id="e" source="a" target="b"/>'
    group = f'<att><graph><node xlink:href="#a"/><node id="b"/>{edge}<edge xlink:href="#e"/></graph></att>'
    graph = read(file("g.xgmml", document(f'<node id="group">{group}</node><node id="a"/>{edge}')))
    assert (graph.nodes, list(graph.edges()), graph.directed.all()) == (("group", "b", "a"), [("a", "b")], True)
    assert "flattened" in graph.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (document('<node xlink:href="other.xgmml#1"/>'), "not in the file"),
        (document('<vertex id="1"/>'), "holds <vertex>"),
        (document('<node id="1"/><edge source="1"/>'), 'no "target"'),
        (document("", 'edgedefault="directed"'), "GraphML"),
        (document("", 'directed="both"'), 'directed is "both"'),
        (document("<att>" * 1000), "--limit depth"),
        (document("".join(f'<node id="{i}" k{i}="1"/>' for i in range(9000))), "--limit expansion"),
        ("<svg/>", "not XGMML"),
    ],
    ids=lambda value: value[-20:],
)
def test_refusals(file, content, message):
    with pytest.raises(InputError, match=message):
        read(file("g.xgmml", content))
