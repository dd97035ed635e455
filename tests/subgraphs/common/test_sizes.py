"""Sizes against brute force, igraph and the known answers."""

import csv
import gzip
import random
from functools import cache
from itertools import combinations, product

import networkx as nx
import pytest
from common_oracles import ATTRIBUTES, assert_valid, brute_force, random_pair
from hypothesis import given, settings
from hypothesis import strategies as st

from graphiso import Graph, as_graph, common_subgraph
from graphiso.subgraphs.common import edges, nodes, schedule, starts

KINDS = list(product(("nodes", "edges"), (False, True)))


@pytest.fixture(params=["as usual", "in tiny turns", "by one exact search"])
def route(request, monkeypatch):
    """Small cases end in the first turn, so the later stages need to be forced on them."""
    if request.param != "as usual":
        monkeypatch.setattr(nodes, "FIRST_TURN", 0)
        monkeypatch.setattr(edges, "_EASY", 0)
        monkeypatch.setattr(schedule, "FIRST_TURN", 10)
        monkeypatch.setattr(starts, "_LARGE_TARGET", 0)
    if request.param == "by one exact search":  # so that no lucky guess hides an answer that was pruned
        monkeypatch.setattr(nodes, "_TABU_SHARE", 0)
        monkeypatch.setattr(nodes, "_SHARE_BESIDE_CLIQUES", 0)
        monkeypatch.setattr(nodes.Starts, "_offer", lambda *_: None)


def assert_sizes(a, b, sizes, **attributes):
    for (maximise, connected), size in sizes.items():
        result = common_subgraph(a, b, maximise, connected, **attributes)
        assert_valid(result)
        assert (result.size, result.optimal, result.stopped) == (size, True, None)


@pytest.mark.usefixtures("route")
def test_every_kind_of_graph_against_brute_force():
    for seed in range(70):
        a, b = random_pair(random.Random(seed), 5 if seed % 3 == 0 else 4)
        assert_sizes(a, b, brute_force(a, b), **ATTRIBUTES)


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_the_order_of_the_graphs_does_not_matter(seed):
    rng = random.Random(seed)
    a, b = random_pair(rng, 7)
    sizes = {kind: common_subgraph(a, b, *kind, **ATTRIBUTES).size for kind in KINDS}
    assert_sizes(b, a.reordered(rng.sample(range(a.node_count), a.node_count)), sizes, **ATTRIBUTES)


@cache
def largest_clique(a, b, colour=None):
    igraph = pytest.importorskip("igraph")
    pairs = [(v, w) for v in a for w in b if a.nodes[v].get(colour) == b.nodes[w].get(colour)]
    agree = [
        (i, j)
        for (i, (v, w)), (j, (x, y)) in combinations(enumerate(pairs), 2)
        if v != x and w != y and a.has_edge(v, x) == b.has_edge(w, y)
    ]
    return igraph.Graph(len(pairs), agree).clique_number()


SYMMETRIC = [
    nx.petersen_graph(),
    nx.cycle_graph(9),
    nx.cubical_graph(),
    nx.complete_multipartite_graph(2, 3, 3),
    nx.balanced_tree(2, 2),
    nx.barbell_graph(3, 2),
    nx.disjoint_union_all([nx.path_graph(3)] * 3),
]


@pytest.mark.usefixtures("route")
def test_symmetry_prunes_no_answer():
    for a, b in combinations(SYMMETRIC, 2):
        assert_sizes(a, b, {("nodes", False): largest_clique(a, b)})


@pytest.mark.usefixtures("route")
def test_labelled_graphs_against_igraph():
    for seed in range(5):
        rng = random.Random(seed)
        a, b = (nx.gnm_random_graph(16, 26, seed=rng) for _ in "ab")
        for graph in (a, b):
            nx.set_node_attributes(graph, {v: rng.randrange(4) for v in graph}, "colour")
        assert_sizes(a, b, {("nodes", False): largest_clique(a, b, "colour")}, node_attrs="colour")


def test_a_triangle_is_not_a_claw():
    assert_sizes(nx.complete_graph(3), nx.star_graph(3), dict.fromkeys(KINDS, 2))


def test_empty_graphs_share_nothing():
    for a, b in [(Graph(0), Graph(0)), (Graph(0), nx.path_graph(3)), (nx.path_graph(3), Graph(0))]:
        assert_sizes(a, b, dict.fromkeys(KINDS, 0))


def test_counts_of_neighbours_beyond_a_byte():
    a, b = nx.star_graph(300), nx.complete_bipartite_graph(2, 270)
    assert_sizes(a, b, {("nodes", False): 271, ("nodes", True): 271, ("edges", True): 270})


def read_known(path):
    rows = [line.split() for line in gzip.decompress(path.read_bytes()).decode().splitlines() if line.strip()]
    graph = nx.Graph()
    if ".lad" in path.suffixes:
        graph.add_nodes_from(range(int(rows[0][0])), colour=0)
        graph.add_edges_from(((v, int(w)) for v, row in enumerate(rows[1:]) for w in row[1:]), kind=0)
    else:
        graph.add_nodes_from((row[1], {"colour": row[2]}) for row in rows if row[0] == "v")
        graph.add_edges_from((row[1], row[2], {"kind": row[3]}) for row in rows if row[0] == "e")
    return as_graph(graph)


def test_known_answers_lie_between_size_and_bound(data, out_of_time):
    with (data / "common" / "answers.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if "induced" in row["variant"]]
    proved = 0
    for row in rows:
        a, b = (read_known(data / "common" / row[side]) for side in ("first", "second"))
        result = common_subgraph(a, b, connected="connected" in row["variant"], progress=out_of_time(6), **ATTRIBUTES)
        assert_valid(result)
        assert result.size <= int(row["answer"]) <= result.upper_bound, row["id"]
        proved += result.optimal
    assert proved >= 15
