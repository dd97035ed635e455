import itertools
import pickle
import random
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import LABELS, bliss_says, brute_force, graphs, is_isomorphism, random_cover, similar_pairs
from scipy import sparse

import graphiso
from graphiso import Graph, InputError, check, verify
from graphiso.suites import generators as make
from graphiso.suites.generators import relabelled

METHODS = ["auto", "search", "convex-iteration", "log-det", "relaxation"]


def assert_answer(a, b, expected, method="auto", **attrs):
    result = check(a, b, method, **attrs)
    assert bool(result) == expected == graphiso.is_isomorphic(a, b, **attrs)
    if expected:
        assert is_isomorphism(graphiso.as_graph(a), graphiso.as_graph(b), result.mapping, **attrs)
    outcome = verify(result.certificate, a, b)
    assert outcome, outcome.reason
    assert outcome.verdict == result.verdict
    return result


@given(similar_pairs(), st.sampled_from([{}, LABELS]))
@settings(max_examples=300)
def test_agrees_with_brute_force(pair, attrs):
    assert_answer(*pair, bool(brute_force(*pair, **attrs)), **attrs)


@given(graphs(), st.integers(0, 99), st.sampled_from(METHODS))
@settings(max_examples=200)
def test_every_method_maps_the_first_graph_to_the_second(graph, seed, method):
    copy = relabelled(graph, seed)
    result = check(graph, copy, method, **LABELS)
    assert result.verdict != "not-isomorphic"
    assert (result.verdict == "undecided" and method == "relaxation") or is_isomorphism(
        graph, copy, result.mapping, **LABELS
    )
    assert result.decided_by in (
        None,
        "presolve",
        "convex-iteration" if method == "auto" else method,
        "search",
    )


def test_all_graphs_on_seven_nodes():
    by_degrees = defaultdict(list)
    for graph in nx.graph_atlas_g():
        if len(graph) == 7:
            by_degrees[tuple(sorted(degree for _, degree in graph.degree))].append(graphiso.as_graph(graph))
    assert sum(map(len, by_degrees.values())) == 1044
    for seed, group in enumerate(by_degrees.values()):
        for graph in group:
            assert_answer(graph, relabelled(graph, seed), True)
        for a, b in itertools.combinations(group, 2):  # the atlas lists each class once
            assert_answer(a, b, False)


def test_random_labelled_multidigraphs_agree_with_bliss():
    rng, steps = random.Random(0), defaultdict(int)
    for seed in range(2000):
        a, b = random_cover(rng, rng.randint(1, 9), rng.randint(2, 3))
        result = assert_answer(a, relabelled(b, seed), bliss_says(a, b, **LABELS), **LABELS)
        steps[result.verdict, result.decided_by] += 1
    assert min(steps["isomorphic", "convex-iteration"], steps["not-isomorphic", "search"]) > 50


def test_brec(data):
    everything = list(graphiso.read_all(data / "srg" / "brec_400_pairs.g6"))
    assert len(everything) == 800
    for seed, (a, b) in enumerate(zip(everything[::2], everything[1::2], strict=True)):
        assert_answer(a, relabelled(b, seed), False)
        assert_answer(a, relabelled(a, seed), True)


def edges(*pairs, **options):
    return Graph.from_edges(pairs, **options)


@pytest.mark.parametrize(
    ("a", "b", "reason"),
    [
        (Graph(1), Graph(2), "A has 1 node, B has 2"),
        (edges("ab"), edges("ab", "ab"), "A has 1 edge, B has 2"),
        (edges("ab", "bc", "aa"), edges("ab", "bc", "bb"), "A has no node of degree 4, B has 1"),
        (edges("ab"), edges("ab", directed=True), "A has no directed edge, B has 1"),
        (edges("ab", "ac", directed=True), edges("ba", "ca", directed=True), "A has 1 node of out-degree 2"),
        (edges("ab", "ab", "cd", "cd"), make.cycle(4), "A has 2 parallel edges, B has none"),
        (edges("ab", "bc", "cd", "de"), edges("ab", "bc", "ca", "de"), "neighbours' degrees add up to 4"),
        (make.cycle(6), make.union([make.cycle(3)] * 2), "B has 2 parts like its part of 3 nodes around"),
        (make.shrikhande(), make.rook(4), "no node of B can stand for 0: 16 cases"),
    ],
)
def test_reasons(a, b, reason):
    assert reason in assert_answer(a, b, False).reason


def test_graphs_without_nodes():
    assert assert_answer(Graph(0), nx.Graph(), True).mapping == {}


def test_parallel_edges_match_in_any_order():
    a, b, c = (edges("xy", "xy", edge_attrs={"kind": kinds}) for kinds in ("ab", "ba", "aa"))
    assert_answer(a, b, True, edge_attrs=["kind"])
    assert_answer(a, c, False, edge_attrs=["kind"])


def test_colours_are_compared_by_value_not_by_class_size():
    a, b = (Graph(3, node_attrs={"colour": colours}) for colours in ("rrg", "rgg"))
    assert assert_answer(a, b, False, node_attrs=["colour"]).reason == "A has 2 nodes with colour = 'r', B has 1"
    assert assert_answer(a, b, True).ignored_node_attrs == ("colour",)


@pytest.mark.parametrize(
    ("x", "y", "equal"),
    [
        (0.0, -0.0, True),
        (1, 1.0, True),
        (np.float32(0.5), Fraction(1, 2), True),
        (Decimal("2"), np.int8(2), True),
        (float("nan"), float("nan"), True),
        ({"a": [1, 2]}, {"a": (1.0, 2)}, True),
        (2**53 + 1, float(2**53), False),
        (1, "1", False),
        (None, "null", False),
        (("a,b",), ("a", "b"), False),
    ],
)
def test_attribute_values(x, y, equal):
    a, b = (edges("ab", edge_attrs={"w": [value]}) for value in (x, y))
    assert graphiso.is_isomorphic(a, b, edge_attrs="w") == equal


def test_mapping_uses_the_users_ids_and_inputs_stay_as_they_were():
    a, b = nx.path_graph([1, 2, 3, 4]), nx.path_graph("abcd")
    before = pickle.dumps((dict(a.adjacency()), a.graph))
    assert check(a, b).mapping in ({1: "a", 2: "b", 3: "c", 4: "d"}, {1: "d", 2: "c", 3: "b", 4: "a"})
    assert pickle.dumps((dict(a.adjacency()), a.graph)) == before


@pytest.mark.parametrize(
    "convert", [np.array, np.ndarray.tolist, sparse.csr_array, sparse.coo_matrix, sparse.csc_array]
)
def test_matrices(convert):
    for graph in (nx.petersen_graph(), nx.gnp_random_graph(9, 0.3, seed=1, directed=True)):
        graph.add_edge(0, 0)
        assert_answer(convert(nx.to_numpy_array(graph)), graph, True)
    a, b = convert(np.array([[0, 2], [2, 0]])), convert(np.array([[0, 3], [3, 0]]))
    assert check(a, b).ignored_edge_attrs == ("weight",)
    assert not check(a, b, edge_attrs="weight")


def test_sparse_zeros_and_repeats():
    matrix = sparse.coo_array(([1, 1, 0, 2], ([0, 0, 1, 1], [1, 1, 1, 0])), shape=(2, 2))
    assert graphiso.as_graph(matrix) == Graph(2, [0], [1], edge_attrs={"weight": [2]})
    assert matrix.nnz == 4


@pytest.mark.parametrize(
    ("a", "options", "message"),
    [
        (np.ones((2, 3)), {}, "must be square, but this one is 2 x 3"),
        (np.array([[0, np.nan], [1, 0]]), {}, "NaN in row 1, column 2"),
        (sparse.csr_array([[0, 1], [np.inf, 0]]), {}, "infinity in row 2, column 1"),
        (np.eye(2) * 1j, {}, "complex"),
        ([[0, 1], [1]], {}, "rows of equal length"),
        (object(), {}, "cannot make a graph"),
        (make.cycle(3), {"node_attrs": ["color"]}, 'neither graph has the node attribute "color"'),
        (make.cycle(3), {"method": "magic"}, "choose from auto"),
        (make.cycle(3), {"solver": "magic"}, "choose from structured"),
        (make.cycle(3), {"gamma": float("nan")}, "gamma"),
        (make.cycle(3), {"timeout": -1}, "timeout"),
        (make.cycle(3), {"seed": -1}, "seed"),
        (Graph(3, node_attrs={"x": [object()] * 3}), {"node_attrs": "x"}, None),
    ],
)
def test_bad_input(a, options, message):
    with pytest.raises(InputError, match=message):
        check(a, a, **options)


def test_running_out_of_time_is_undecided():
    result = check(make.rook(4), make.shrikhande(), timeout=0)
    assert (result.verdict, result.decided_by, result.certificate) == ("undecided", None, None)
    with pytest.raises(graphiso.UndecidedError):
        bool(result)


@pytest.mark.parametrize("method", METHODS[2:])
def test_a_stalled_heuristic_proves_nothing(method):
    assert check(make.rook(4), make.shrikhande(), method).verdict == "undecided"


def test_the_same_seed_gives_the_same_mapping():
    a, b = make.paley(25), relabelled(make.paley(25), 1)
    assert check(a, b, seed=3).mapping == check(a, b, seed=3).mapping != check(a, b, seed=4).mapping


def test_a_graph_is_immutable_and_pickles():
    graph = edges("ab", "bc", node_attrs={"x": [1, 2, 3]})
    with pytest.raises(AttributeError):
        graph.nodes = ()
    with pytest.raises(ValueError, match="read-only"):
        graph.sources[0] = 1
    assert graphiso.is_isomorphic(graph, graph)
    assert pickle.loads(pickle.dumps(graph)) == graph
    with pytest.raises(InputError, match="index 3"):
        Graph(3, [0], [3])
