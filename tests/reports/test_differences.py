"""The pictures of `diff`."""

import networkx as nx
from matplotlib.colors import to_hex

import graphiso
from graphiso import Graph, Hyperedge
from graphiso.reports.differences import COLOURS


def edge_colours(figure):
    lines = [line for axes in figure.axes for line in axes.lines]
    return [to_hex(line.get_color()) for line in lines if line.get_marker() != "s"]  # those are a hyperedge's


def test_a_small_graph_is_drawn_whole(tmp_path):
    a = Graph.from_edges(["ab", "ab", "bc", "cc", ("c", "$x$")], edge_attrs={"l": [1, 1, 2, 3, 4]})
    b = Graph.from_edges(["ab", "bc", "cd"], edge_attrs={"l": [1, 9, 4]})
    b = b.replace(hyperedges=[Hyperedge(((0, "in"), (3, "out")), {})])
    figure = graphiso.plot(graphiso.diff(a, b, edge_attrs="l", by_id=True), tmp_path / "edits.svg")
    colours = edge_colours(figure)
    assert [colours.count(COLOURS[kind]) for kind in ("delete", "insert", "relabel")] == [2, 1, 1]
    assert len(colours) == 5
    assert {text.get_text() for text in figure.axes[0].texts} == {"a", "b", "c", "$x$", "+d"}


def test_a_large_graph_shows_what_is_near_the_edits():
    a = nx.path_graph(5000)
    b = nx.restricted_view(a, [], [(100, 101), (3000, 3001)])
    figure = graphiso.plot(graphiso.diff(a, nx.Graph(b)))
    shown = [{int(text.get_text()) for text in axes.texts} for axes in figure.axes]
    assert shown == [set(range(98, 104)), set(range(2998, 3004))]
    assert edge_colours(figure).count(COLOURS["delete"]) == 2


def test_the_caption_admits_what_is_left_out():
    figure = graphiso.plot(graphiso.diff(Graph(500), Graph(0)))
    assert "Shown are 12 of the edits" in figure.get_supxlabel().replace("\n", " ")
    for size in (0, 500):
        assert graphiso.plot(graphiso.diff(Graph(size), Graph(size))).get_suptitle() == "same"


def test_molecules_are_marked_where_they_change():
    figure = graphiso.plot(graphiso.chemistry.diff("c1ccccc1OC", "c1ccccc1O"))
    red, _, blue = zip(*(axes.images[0].get_array().T[:3] for axes in figure.axes), strict=True)
    assert [bool((own - other > 0.3).any()) for own, other in zip(red, blue, strict=True)] == [True, False]
