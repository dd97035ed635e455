import json
from contextlib import closing

import networkx as nx
import pytest
import samples
from hypothesis import given
from hypothesis import strategies as st

from graphiso import InputError, ReadOptions, is_isomorphic, read, read_all
from graphiso.formats import json_graphs
from graphiso.formats.source import Source


@pytest.fixture
def saved(file):
    return lambda document: file("g.json", json.dumps(document))


@given(
    st.randoms(use_true_random=False),
    st.sampled_from([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]),
    st.sampled_from([int, str, lambda v: 9 - v, lambda v: (v, ("x", 1)), lambda v: v / 2]),
    st.sampled_from([nx.node_link_data, nx.adjacency_data, nx.cytoscape_data]),
)
def test_what_networkx_writes(tmp_path_factory, rng, kind, naming, write):
    G = kind()
    G.add_nodes_from((naming(v), {"kind": rng.choice(["1", 1, "01"])}) for v in range(rng.randrange(1, 7)))
    for _ in range(rng.randrange(1, 12)):
        G.add_edge(rng.choice(list(G)), rng.choice(list(G)), weight=rng.randrange(3), directed=True)
    path = tmp_path_factory.getbasetemp() / "g.json"
    path.write_text(json.dumps([write(G), write(G)]))
    graphs = list(read_all(path))
    assert len(graphs) == 2
    assert is_isomorphic(graphs[1], G, node_attrs="kind", edge_attrs="weight")


@pytest.mark.parametrize("n", [1, 2, 30])
def test_trees(saved, n):
    tree = nx.bfs_tree(nx.random_labeled_tree(n, seed=n), 0)
    assert set(read(saved(nx.tree_data(tree, 0))).edges()) == set(tree.edges)


@pytest.mark.parametrize(
    ("name", "dialect"),
    [
        ("g.json", "node-link"),
        ("g.cyjs", "cytoscape"),
        ("adjacency.json", "adjacency"),
        ("graphology.json", "graphology"),
        ("jgf.json", "jgf"),
        ("g.cx", "cx"),
        ("g.cx2", "cx2"),
    ],
)
def test_each_dialect_names_itself(name, dialect):
    with closing(Source(name, ReadOptions(), content=samples.files(nx.cycle_graph(4))[name])) as source:
        assert [graph.edge_count for graph in json_graphs.read(source)] == [4]
        assert source.dialect == dialect


def test_ends_that_are_no_ids(saved):
    nodes = [{"name": "1"}, {"name": "2"}, {"name": "0"}]
    assert list(read(saved({"nodes": nodes, "links": [{"source": 0, "target": 1}]})).edges()) == [(0, 1)]
    assert list(read(saved({"nodes": nodes, "links": [{"source": "0", "target": "1"}]})).edges()) == [(2, 0)]
    by_position = {"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 1, "target": 0}]}
    assert list(read(saved(by_position), directed=True).edges()) == [("b", "a")]


def test_directions_in_node_link(saved):
    document = {"directed": "false", "nodes": [1, 2], "edges": [[1, 2], [1, 2, {"directed": True}]]}
    assert read(saved(document)).directed.tolist() == [False, True]


def test_graphology_mixes_directions(saved):
    nodes = [{"key": "1", "attributes": {"label": "01"}}, {"key": "0", "attributes": None}]
    edges = [
        {"key": "e", "source": "1", "target": "0", "attributes": {"weight": 2}},
        {"source": "0", "target": "1", "undirected": True},
    ]
    for options in ({}, {"options": {"type": "mixed", "multi": True}}):
        graph = read(saved({"attributes": {"name": "g"}, "nodes": nodes, "edges": edges} | options))
        assert (list(graph.edges()), graph.directed.tolist()) == ([("1", "0"), ("0", "1")], [True, False])
        assert (dict(graph.node_attrs), dict(graph.edge_attrs)) == ({"label": ("01", None)}, {"weight": (2, None)})


def test_json_graph_format(saved):
    edges = [{"source": "a", "target": "b", "relation": "r"}, {"source": "a", "target": "b", "directed": False}]
    node = {"label": "A", "metadata": {"label": "inner", "size": 2}}
    versions = [{"nodes": [{"id": "a"} | node, {"id": "b"}]}, {"nodes": {"a": node, "b": {}}}]
    first, second = read_all(saved({"graphs": [version | {"edges": edges} for version in versions]}))
    assert first == second
    assert first.directed.tolist() == [True, False]
    assert dict(first.node_attrs) == {"label": ("A", None), "metadata.label": ("inner", None), "size": (2, None)}


def test_hyperedges(saved):
    nodes = {"a": {}, "b": {}, "c": {}}
    hyperedges = [{"source": ["a", "b"], "target": ["c"], "metadata": {"w": 2}}, {"nodes": ["c", "a"]}]
    first, second = read(saved({"graph": {"nodes": nodes, "hyperedges": hyperedges}})).hyperedges
    assert (first.ends, first.attrs) == (((0, "out"), (1, "out"), (2, "in")), {"w": 2})
    assert second.ends == ((2, "undir"), (0, "undir"))


def test_both_versions_of_cx_agree(saved):
    first = [
        {"nodes": [{"@id": 5, "n": "01"}]},
        {"edges": [{"@id": 5, "s": 7, "t": 5, "i": "binds"}]},
        {"nodes": [{"@id": 7, "n": "b"}]},
        {"nodeAttributes": [{"po": [5, 7], "n": "sizes", "v": ["1", "2.5"], "d": "list_of_double"}]},
        {"cartesianLayout": [{"node": 5, "x": 0, "y": 0}]},
    ]
    declarations = {"nodes": {"name": {"a": "n"}, "sizes": {"v": [1, 2.5]}}, "edges": {"interaction": {"a": "i"}}}
    second = [
        {"CXVersion": "2.0", "hasFragments": True},
        {"attributeDeclarations": [declarations]},
        {"nodes": [{"id": 5, "v": {"n": "01"}}]},
        {"nodes": [{"id": 7, "v": {"n": "b"}}]},
        {"edges": [{"id": 5, "s": 7, "t": 5, "v": {"i": "binds"}}]},
    ]
    graph = read(saved(first))
    assert graph == read(saved(second))
    assert (list(graph.edges()), graph.node_attrs["name"]) == ([(7, 5)], ("01", "b"))
    assert "cartesianLayout" in graph.notes[0]


def test_a_collection_of_networks(saved):
    document = [
        {"nodes": [{"@id": 1}, {"@id": 2}]},
        {"edges": [{"@id": 3, "s": 1, "t": 2}]},
        {"nodeAttributes": [{"po": 1, "n": "x", "v": "whole", "s": 8}, {"po": 1, "n": "x", "v": "part", "s": 9}]},
        {"cySubNetworks": [{"@id": 8, "nodes": "all", "edges": "all"}, {"@id": 9, "nodes": [1], "edges": []}]},
    ]
    found = [(graph.edge_count, graph.node_attrs["x"]) for graph in read_all(saved(document))]
    assert found == [(1, ("whole", None)), (0, ("part",))]


RARE = [{f"k{i}": 1} for i in range(25_000)]
DEFAULTS = {"attributeDeclarations": [{"nodes": {f"k{i}": {"v": 1} for i in range(9000)}}]}


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"name": "a package", "version": "1.0"}, "no graph"),
        ({"asset": {"version": "2.0"}, "nodes": [{"mesh": 0}]}, "glTF"),
        ({"nodes": [{"node": 1}], "edges": [], "incidences": [{"node": 1, "edge": 1}]}, "Hypergraph"),
        ({"nodes": [{"id": "a"}], "connections": {"a": {}}}, 'not "connections"'),
        ({"nodes": [{"id": "a", "neighbours": ["a"]}]}, 'not "neighbours"'),
        ({"elements": [{"id": "a", "type": "rectangle"}]}, "no graph"),
        ({"elements": {"H": 1}}, "no graph"),
        ([{"data": {"temperature": 3}}], "no graph"),
        ({"graph": {"a": ["b"]}}, "no graph"),
        ({"graph": {"nodes": [], "links": [[1, 2]]}}, 'holds "links"'),
        ({"id": "root", "children": [{"id": "a"}], "edges": [{"sources": ["a"]}]}, "not one of NetworkX's trees"),
        ({"nodes": [1, 2], "edges": [[1, 2]], "links": [[2, 2]]}, "both"),
        ({"nodes": [1, 2], "edges": [[1, 2]], "hyperedges": [[1, 2]]}, "hyperedges"),
        ({"nodes": [1, 2], "links": [[1, 1, 0, 2, 0]]}, "list of 5 values"),
        ({"nodes": [1], "edges": [], "directed": "mixed"}, "true or false"),
        ({"nodes": [{"key": 1}, {"key": 0}], "links": [[0, 1]]}, "positions or"),
        ({"directed": False, "nodes": [{"id": 1}, {"id": 2}], "adjacency": [[{"id": 2}], []]}, "both its ends"),
        ({"options": {"type": "hyper"}, "nodes": []}, "its type"),
        ([{"CXVersion": "3.0"}], "version 3"),
        ([{"CXVersion": "2.0"}, {"status": [{"success": False, "error": "disk full"}]}], "disk full"),
        ({"nodes": RARE, "links": []}, "--limit expansion"),
        ({"nodes": [{"key": i, "attributes": attrs} for i, attrs in enumerate(RARE)]}, "--limit expansion"),
        ({"graph": {"hyperedges": [{"nodes": [], "metadata": attrs} for attrs in RARE]}}, "--limit expansion"),
        ([{"CXVersion": "2.0"}, DEFAULTS, {"nodes": [{"id": i} for i in range(9000)]}], "--limit expansion"),
    ],
)
def test_refusals(saved, document, message):
    with pytest.raises(InputError, match=message):
        read(saved(document))


def test_a_repeated_list_of_edges_is_refused(file):
    with pytest.raises(InputError, match='"edges" twice'):
        read(file("g.json", '{"nodes": [1], "edges": [[1, 1]], "edges": []}'))
