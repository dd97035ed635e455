"""Pajek, against igraph."""

import random

import igraph
import pytest

from graphiso import InputError, is_isomorphic, read, read_all


def random_network(rng):
    size = rng.randrange(2, 7)
    lines = ["% a comment", "*Network test", f"*Vertices {size}"]
    lines += [f'{node} "v {rng.random():.1f}" 0.5 0.25' for node in range(1, size + 1)]
    section = rng.choice(["Arcs", "Edges", "Arcslist", "Edgeslist", "Matrix"])
    lines.append(rng.choice([str.lower, str.upper, str])(f"*{section}"))
    for _ in range(size):
        if section == "Matrix":
            words = rng.choices(["0", "0", "1", "2.5", "-3"], k=size)
        elif section.endswith("list"):
            words = map(str, rng.choices(range(1, size + 1), k=rng.randrange(2, 5)))
        else:
            words = [*map(str, rng.choices(range(1, size + 1), k=2)), rng.choice(["1", "0", "2.5 c Red", "-1e-3"])]
        lines.append(rng.choice([" ", "\t", "  "]).join(words))
    return "\n".join(lines) + "\n"


def test_random_files_mean_what_they_mean_to_igraph(file):
    rng = random.Random(0)
    for _ in range(200):
        path = file("g.net", random_network(rng))
        ours, theirs = read(path), igraph.Graph.Read_Pajek(str(path))
        assert list(ours.node_attrs["label"]) == theirs.vs["name"]
        assert set(ours.directed) <= {theirs.is_directed()}
        ends = zip(ours.sources.tolist(), ours.targets.tolist(), strict=True)
        assert [pair if theirs.is_directed() else tuple(sorted(pair)) for pair in ends] == theirs.get_edgelist()
        weights = theirs.es["weight"] if "weight" in theirs.es.attributes() else [1] * theirs.ecount()
        assert list(ours.edge_attrs.get("weight", [])) == weights


@pytest.mark.parametrize(
    ("edges", "weights"),
    [
        ("*Edges\n1 2\n2 3 2\n", (1, 2)),
        ("*Edges\n1 2 c Red\n2 3\n", (1, 1)),
        ("*Edgeslist\n1 -2\n*Edges\n2 3 0\n", (1, 0)),
        ("*Edges\n1 2 1,5\n", ("1,5",)),
    ],
)
def test_the_default_weight_is_one(file, edges, weights):
    assert read(file("g.net", f"*Vertices 3\n{edges}")).edge_attrs["weight"] == weights


def test_links_are_edges_without_a_stated_direction(file):
    path = file("g.net", "*Vertices 3\n*Links 2\n# source target\n1 2\n2 3\n")
    assert is_isomorphic(path, [[0, 1, 0], [1, 0, 1], [0, 1, 0]])
    assert list(read(path, directed=True).edges()) == [(1, 2), (2, 3)]


def test_relations_and_modes(file):
    graph = read(file("g.net", '*Vertices 3 1\n*Matrix :2 "likes"\n0 4\n*Arcs\n7: 1 2 l "a b"\n'))
    assert list(graph.edges()) == [(1, 3), (1, 2)]
    assert list(graph.directed) == [False, True]
    assert (graph.edge_attrs["relation"], graph.edge_attrs["label"]) == ((2, 7), (None, "a b"))
    assert graph.node_attrs["mode"] == (1, 2, 2)


def test_a_project_file_gives_every_network(file):
    text = "*Vertices 2\n*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n2\n*Vertices 3\n*Arcs\n1 3\n"
    assert [list(graph.edges()) for graph in read_all(file("g.paj", text))] == [[(1, 2)], [(1, 3)]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*Vertices 2\n*Hyperedges\n1 2\n", 'line 2: "\\*Hyperedges" is no section'),
        ("*Vertices 2\n* Edges\n1 2\n", "no section"),
        ("*Edges\n1 2\n*Vertices 2\n", "must follow"),
        ("*Vertices 2\n*Vector v\n*Vertices 2\n1\n2\n*Edges\n1 2\n", "must follow"),
        ("*Vertices 2\n*Arcs\n1 2\n*Links\n1 2\n", "rename it"),
        ("*Vertices 2 3\n", "first mode"),
        ("*Vertices 2\n*Edges\n\n1 3\n", "line 4: there is no node 3"),
        ("*Vertices 2\n*Edges\n1", "a whole number"),
        ("*Vertices 2\n*Matrix\n0 1 1\n", "3 of 2 x 2"),
        ("*Vertices 1\n*Matrix\n0 1\n", "does not fit"),
    ],
)
def test_refusals(file, text, message):
    with pytest.raises(InputError, match=message):
        read(file("g.net", text))
