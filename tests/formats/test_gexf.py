"""GEXF, against its specification and NetworkX."""

import networkx as nx
import pytest

from graphiso import InputError, is_isomorphic, read


def gexf(edges, default="undirected", declarations=""):
    return (
        f'<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2"><graph defaultedgetype="{default}">{declarations}'
        f'<nodes><node id="a"/><node id="b"/><node id="c"/></nodes><edges>{edges}</edges></graph></gexf>'
    )


@pytest.mark.parametrize(("given", "weight"), [('weight="2.5"', 2.5), ('weight="0"', 0), ('weight=""', 1), ("", 1)])
def test_the_default_weight_is_one(file, given, weight):
    edges = f'<edge source="a" target="b"/><edge source="b" target="c" {given}/>'
    assert read(file("g.gexf", gexf(edges))).edge_attrs["weight"] == (1, weight)


def test_a_weight_that_changes_over_time_is_not_one(file):
    declared = '<attributes class="edge"><attribute id="weight" title="Weight" type="float"/></attributes>'
    edge = '<edge source="a" target="b"><attvalues><attvalue for="weight" value="4" start="2009"/></attvalues></edge>'
    assert read(file("g.gexf", gexf(edge, declarations=declared))).edge_attrs["weight"] == (((2009, 4),),)


def test_a_declared_default_goes_before_that(file):
    declared = '<attributes class="edge"><attribute id="w" title="weight" type="float"><default>3</default>'
    edges = '<edge source="a" target="b"/><edge source="b" target="c"><attvalues><attvalue for="w" value="4"/>'
    text = gexf(edges + "</attvalues></edge>", declarations=declared + "</attribute></attributes>")
    assert read(file("g.gexf", text)).edge_attrs["weight"] == (3, 4)


@pytest.mark.parametrize("default", ["directed", "undirected", "mutual"])
def test_mutual_edges_as_networkx_reads_them(file, default):
    edges = (
        '<edge id="0" source="a" target="b" type="mutual" weight="2"/><edge id="1" source="b" target="c" weight="3"/>'
    )
    path = file("g.gexf", gexf(edges + '<edge id="2" source="c" target="c" type="mutual" weight="4"/>', default))
    assert is_isomorphic(path, nx.read_gexf(path), edge_attrs="weight")
    assert read(path).edge_count == (4 if default == "directed" else 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (gexf('<edge source="a" target="b" type="both"/>'), "directed, undirected or mutual"),
        (gexf("", "sideways"), "directed, undirected or mutual"),
        ("<gexf><graph/><graph/></gexf>", "a second <graph>"),
    ],
    ids=["type", "default", "two graphs"],
)
def test_refusals(file, text, message):
    with pytest.raises(InputError, match=message):
        read(file("g.gexf", text))
