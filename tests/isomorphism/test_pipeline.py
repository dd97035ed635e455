"""`check` and `is_isomorphic` against oracles, with every certificate verified."""

import itertools
import random
from collections import defaultdict

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from isomorphism.answers import assert_answer
from oracles import LABELS, bliss_says, brute_force, graphs, is_isomorphism, random_cover, similar_pairs

import graphiso
from graphiso import Graph, check
from graphiso.suites import generators as make
from graphiso.suites.generators import relabelled

METHODS = ["auto", "search", "convex-iteration", "log-det", "relaxation"]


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


def test_graphs_without_nodes():
    assert assert_answer(Graph(0), nx.Graph(), True).mapping == {}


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
