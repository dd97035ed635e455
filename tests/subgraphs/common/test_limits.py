"""Searches that are cut short, and graphs that are too large for one."""

import random

import networkx as nx
import pytest
from common_oracles import assert_valid

from graphiso import TimedOutError, as_graph, common_subgraph
from graphiso.subgraphs.common import nodes

HARD = nx.gnp_random_graph(45, 0.3, seed=1), nx.gnp_random_graph(45, 0.3, seed=2)
each_measure = pytest.mark.parametrize("maximise", ["nodes", "edges"])
each_shape = pytest.mark.parametrize("connected", [False, True])


def shuffled(graph):
    graph = as_graph(graph)
    return graph.reordered(random.Random(0).sample(range(graph.node_count), graph.node_count))


@each_measure
@each_shape
@pytest.mark.parametrize(("error", "stopped"), [(TimedOutError, "timed-out"), (KeyboardInterrupt, "interrupted")])
def test_a_stopped_search_gives_its_best_and_a_bound(maximise, connected, error, stopped, out_of_time):
    result = common_subgraph(*HARD, maximise, connected, progress=out_of_time(6, error))
    assert_valid(result)
    assert (result.optimal, result.stopped) == (False, stopped)
    assert result.size > 5


@each_measure
def test_no_time_at_all(maximise):
    result = common_subgraph(*HARD, maximise, timeout=0)
    assert_valid(result)
    assert result.stopped == "timed-out"


@each_measure
@each_shape
def test_the_bound_holds_wherever_the_search_stops(maximise, connected, out_of_time):
    n = 17 if maximise == "nodes" else 13
    a, b = nx.gnm_random_graph(n, 2 * n, seed=3), nx.gnm_random_graph(n, 2 * n, seed=4)
    size = common_subgraph(a, b, maximise, connected).size
    results = [common_subgraph(a, b, maximise, connected, progress=out_of_time(polls)) for polls in range(6)]
    assert all(result.size <= size <= result.upper_bound for result in results)
    assert not results[0].optimal


@each_measure
def test_ctrl_c_in_the_aligner_ends_the_search(maximise):
    def progress(step, detail):
        steps.append(step)
        if steps.count("aligning") == 2:
            raise KeyboardInterrupt

    steps = []
    result = common_subgraph(*(nx.gnm_random_graph(300, 900, seed=s) for s in (1, 2)), maximise, progress=progress)
    assert_valid(result)
    assert (result.stopped, steps[-1]) == ("interrupted", "aligning")


@each_measure
def test_a_large_graph_shares_all_with_its_shuffled_copy(maximise):
    graph = nx.random_regular_graph(3, 3000, seed=1)
    result = common_subgraph(graph, shuffled(graph), maximise)
    assert (result.size, result.optimal, result.method) == (3000 if maximise == "nodes" else 4500, True, "isomorphism")


@each_measure
def test_large_graphs_that_nearly_agree(maximise):
    graph = nx.barabasi_albert_graph(3000, 3, seed=1)
    fewer = nx.restricted_view(graph, [], [list(graph.edges)[5000]])
    result = common_subgraph(graph, shuffled(fewer), maximise)
    assert_valid(result)
    assert (result.size, result.optimal) == (2999 if maximise == "nodes" else graph.size() - 1, True)


@each_measure
def test_a_small_graph_within_a_large_one(maximise):
    large = nx.disjoint_union(nx.random_regular_graph(3, 2000, seed=1), nx.circular_ladder_graph(6))
    result = common_subgraph(large, nx.circular_ladder_graph(6), maximise)
    assert_valid(result)
    assert (result.size, result.optimal) == (12 if maximise == "nodes" else 18, True)


def test_past_the_limit_on_memory_the_result_says_so(monkeypatch):
    monkeypatch.setattr(nodes, "MOST_PAIRS", 100)
    result = common_subgraph(*HARD)
    assert_valid(result)
    assert (result.optimal, result.stopped) == (False, "too-large")
