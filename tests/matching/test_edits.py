"""`diff` against brute force and NetworkX, and on graphs with known edits."""

import csv
import gzip
import json
import math
import pickle
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from edit_oracles import COSTS, LABELS, least_cost, random_costs, random_graph
from hypothesis import given, settings
from hypothesis import strategies as st

import graphiso
from graphiso import EditCosts, Graph, Hyperedge, InputError, SolverError, diff, is_isomorphic
from graphiso.matching.edits import checking

SEEDS = st.integers(0, 2**32)


def edited(graph, removed, added, seed=0):
    """A shuffled copy."""
    rng = random.Random(seed)
    copy = graph.copy()
    copy.remove_edges_from(rng.sample(list(graph.edges), removed))
    while copy.number_of_edges() < graph.number_of_edges() - removed + added:
        copy.add_edge(*rng.sample(list(graph), 2))
    return graphiso.as_graph(copy).reordered(rng.sample(range(len(copy)), len(copy))).replace(nodes=len(copy))


def assert_leads_to(found, a, b, **labels):
    assert graphiso.canonical_hash(found.apply(a), **labels) == graphiso.canonical_hash(b, **labels)
    price = sum(getattr(found.costs, f"{c.kind}_{c.part.removeprefix('hyper')}") for c in found.edits)
    assert found.distance == pytest.approx(price)
    assert found.lower_bound <= found.distance


@settings(max_examples=160)
@given(SEEDS)
def test_brute_force(seed):
    rng = random.Random(seed)
    has_hyperedges = seed % 4 == 0
    a, b = random_graph(rng, 4, has_hyperedges), random_graph(rng, 4, has_hyperedges)
    costs = random_costs(rng)
    seeds = list(zip(a.nodes[: rng.choice((0, 0, 1, 2))], b.nodes, strict=False))
    found = diff(a, b, costs=costs, seeds=seeds, **LABELS)
    least = float(least_cost(a, b, costs, seeds))
    assert found.optimal
    assert found.distance == pytest.approx(least, rel=1e-9)
    assert found.lower_bound <= least * (1 + 1e-15)  # the oracle takes 0.1 as a float
    assert set(seeds) <= found.mapping.items()
    assert_leads_to(found, a, b, **LABELS)


@pytest.mark.parametrize("seed", range(6))
def test_networkx(seed):
    a, b = (nx.gnp_random_graph(5 + side, 0.4, seed + 100 * side, directed=False) for side in (0, 1))
    assert diff(a, b).distance == nx.graph_edit_distance(a, b)


def test_known_answers(data):
    graphs = {}
    for path in data.glob("edit/*.tve.gz"):
        for block in gzip.decompress(path.read_bytes()).decode().split("t # ")[1:]:
            rows = [line.split() for line in block.splitlines()]
            nodes, edges = ([row for row in rows if row[0] == mark] for mark in "ve")
            graphs[f"{path.name}#{rows[0][0]}"] = Graph(
                len(nodes),
                *([int(row[end]) for row in edges] for end in (1, 2)),
                node_attrs={"l": [row[2] for row in nodes]},
                edge_attrs={"l": [row[3] for row in edges]},
            )
    rows = [row for row in csv.DictReader((data / "edit/answers.csv").read_text().splitlines()) if row["answer"]]
    assert len(rows) > 150
    for row in rows:
        found = diff(graphs[row["first"]], graphs[row["second"]], **LABELS)
        assert (found.distance, found.optimal) == (int(row["answer"]), True), row["id"]


@pytest.mark.parametrize("graph", [nx.grid_2d_graph(20, 20), nx.random_regular_graph(3, 500, 1)], ids=["grid", "cubic"])
def test_three_edits_of_a_shuffled_graph(graph):
    changed = edited(graph, 2, 1)
    found = diff(graph, changed)
    assert (found.distance <= 3, found.method, found.same) == (True, "sparse alignment", False)
    assert_leads_to(found, graph, changed)


def test_nodes_count():
    longer = nx.path_graph(4)
    longer.add_nodes_from("xy")
    assert diff(nx.path_graph(4), longer).lines() == ["+ node x", "+ node y"]
    assert diff(Graph(1, [0], [0]), Graph(0)).lines() == ["- edge 0 -- 0", "- node 0"]
    assert diff(Graph(0), Graph(0)).same


def test_direction_counts():
    arrow = Graph.from_edges(["ab"], directed=True)
    assert diff(arrow, Graph.from_edges(["ab"])).distance == 2
    assert diff(arrow, Graph.from_edges(["ba"], directed=True)).mapping == {"a": "b", "b": "a"}
    assert diff(arrow, Graph.from_edges(["ba"], directed=True), by_id=True).lines() == [
        "- edge a -> b",
        "+ edge b -> a",
    ]


def test_isomorphic_graphs_need_no_edit_even_if_edits_are_free():
    graph = nx.random_regular_graph(4, 300, 0)
    for costs in (None, dict.fromkeys(COSTS, 0)):
        found = diff(graph, edited(graph, 0, 0), costs=costs)
        assert (found.edits, found.same, found.optimal, found.method) == ((), True, True, "isomorphism")
    free = diff(nx.path_graph(3), nx.complete_graph(3), costs={"insert_edge": 0})
    assert (free.distance, free.same, len(free.edits)) == (0, False, 1)


def test_the_relaxation_aligns_dense_noisy_graphs():
    graph = nx.gnp_random_graph(70, 0.5, 1)
    found = diff(graph, edited(graph, 70, 70), effort=0.05)
    assert (found.distance <= 140, found.method in ("relaxation", "local search")) == (True, True)


def test_large_hypergraphs():
    rng = random.Random(0)
    graph = graphiso.as_graph(nx.random_labeled_tree(400, seed=0))
    hubs = [Hyperedge(tuple((v, "undir") for v in rng.sample(range(400), 3)), {}) for _ in range(100)]
    other = graph.replace(hyperedges=hubs[2:]).reordered(rng.sample(range(400), 400)).replace(nodes=400)
    found = diff(graph.replace(hyperedges=hubs), other)
    assert (found.summary(), found.optimal) == ("2 hyperedges deleted", True)


def test_ids_are_a_hint_or_binding():
    a, b = Graph.from_edges(["ab", "bc"]), Graph.from_edges(["ba", "ac"])
    assert diff(a, b).same
    assert diff(a, b, by_id=True).lines() == ["- edge b -- c", "+ edge a -- c"]
    ring = nx.cycle_graph(9)
    assert diff(ring, nx.path_graph(9)).mapping == {v: v for v in ring}
    renamed = Graph.from_edges(["ab", "bz"])
    assert diff(a, renamed, by_id=True).distance == 4
    assert diff(a, renamed, by_id=True, seeds={"c": "z"}).same
    assert diff(Graph.from_edges([(1, 2)]), Graph.from_edges([("1", "2")]), by_id=True).mapping == {1: "1", 2: "2"}


def test_seeds_are_kept_on_every_route():
    for size in (8, 400):
        path = nx.path_graph(size)
        found = diff(path, path, seeds={0: 3})
        assert (found.mapping[0], found.same, found.distance > 0) == (3, False, True)
        assert "keep the 1 seed" in found.notes[0]
        assert diff(path, path, seeds={0: size - 1}).same


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"costs": {"insert_node": -1}}, "cost of insert_node must be a finite number"),
        ({"costs": {"relabel_edge": math.nan}}, "not nan"),
        ({"costs": {"delete_edge": math.inf}}, "not inf"),
        ({"costs": {"delete_edge": 10**400}}, "too large"),
        ({"costs": {"delete_edge": "2"}}, "must be a finite number"),
        ({"costs": {"remove": 1}}, 'no cost "remove"'),
        ({"costs": 2}, "must be an EditCosts"),
        ({"seeds": [(0, 1), (0, 2)]}, "0 of A has two partners, 1 and 2"),
        ({"seeds": {0: 1, 2: 1}}, "1 of B has two partners, 0 and 2"),
        ({"seeds": {0: 1}, "by_id": True}, "shared ids are binding"),
        ({"seeds": {0: 9}}, "no node of B"),
        ({"seeds": [0, 1]}, "must be a pair"),
        ({"node_attrs": "colour"}, "neither graph has"),
    ],
)
def test_bad_arguments(options, words):
    with pytest.raises(InputError, match=words):
        diff(nx.path_graph(3), nx.path_graph(3), **options)


@pytest.mark.parametrize("scale", [1e-300, Fraction(1, 3), 1e280])
@pytest.mark.parametrize("size", [7, 300])
def test_the_scale_of_the_costs_does_not_matter(scale, size):
    tree = nx.random_labeled_tree(size, seed=1)
    other = edited(tree, 2, 0)
    found = diff(tree, other, costs=dict.fromkeys(COSTS, scale))
    assert (len(found.edits), found.optimal) == (2, True)


def test_a_forbidding_cost_drowns_no_other():
    a, b = (Graph(4, [0, 1, 2], [1, 2, 3], node_attrs={"l": list(word)}) for word in ("abcd", "acbe"))
    found = diff(a, b, "l", costs=EditCosts(relabel_node=1e30))
    assert (found.distance, found.lower_bound) == (6, 6)


def test_the_best_so_far_at_a_timeout_or_ctrl_c():
    a, b = (nx.gnp_random_graph(30, 0.5, seed) for seed in (0, 1))
    late = diff(a, b, timeout=0)
    assert (late.stopped, late.optimal) == ("timed-out", False)
    assert_leads_to(late, a, b)
    for stop in ("branch and bound", "sparse alignment", "relaxation"):
        polls = []

        def press(step, detail, stop=stop, polls=polls):
            polls.append(step)
            if polls.count(stop) == 2:
                raise KeyboardInterrupt

        found = diff(a, b, effort=0.2, progress=press)
        assert (found.stopped, found.distance <= late.distance) == ("interrupted", True)
        assert_leads_to(found, a, b)


def test_a_hard_pair_ends_and_repeats():
    a, b = (nx.gnp_random_graph(24, 0.5, seed) for seed in (0, 1))
    first, second = (diff(a, b, effort=0.01) for _ in range(2))
    assert (first.optimal, first.stopped, first.edits) == (False, None, second.edits)


@pytest.mark.parametrize("lost", range(3))
def test_wrong_edits_are_not_returned(monkeypatch, lost):
    a = Graph(3, [0, 1], [1, 2], node_attrs={"l": [0, 0, 1]}, edge_attrs={"l": [0, 1]})
    b = Graph(3, [0, 1, 2], [1, 2, 0], node_attrs={"l": [0, 0, 2]}, edge_attrs={"l": [0, 2, 0]})
    right = checking.Changes
    monkeypatch.setattr(checking, "Changes", lambda *given: [c for i, c in enumerate(right(*given)) if i != lost])
    with pytest.raises(SolverError, match="do not turn A into B"):
        diff(a, b, by_id=True, **LABELS)


def test_apply_goes_by_ids():
    a = Graph.from_edges(["ab", "bc", "cd"], node_attrs={"note": [1, 2, 3, 4]})
    b = Graph.from_edges(["xy", "yz", "zx", "za", "ab"])
    found = diff(a, b, seeds={"a": "x", "b": "y", "c": "z", "d": "b"})
    made = found.apply(a.reordered([3, 1, 0, 2]))
    assert is_isomorphic(made, b)
    assert dict(zip(made.nodes, made.node_attrs["note"], strict=True)) == {"a": 1, "b": 2, "c": 3, "d": 4, "a'": None}
    with pytest.raises(InputError, match="do not fit"):
        found.apply(Graph.from_edges(["ab", "bc", "bd"]))


def test_results_travel():
    a, b = (Graph(["<p>"], node_attrs={"l": [value]}) for value in (np.float32("nan"), {1, 2}))
    found = pickle.loads(pickle.dumps(diff(a, b, "l")))
    assert repr(found) == "Diff(distance=1.0, lower_bound=1.0, optimal=True, method='shared ids')"
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["edits"][0]["old"] == {"l": "nan"}
    assert "~ node &lt;p&gt;" in found._repr_html_()
