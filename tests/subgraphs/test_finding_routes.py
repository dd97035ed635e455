"""Each route against brute force and igraph. scripts/bench_subgraphs.py runs the same on thousands of cases."""

from unittest.mock import patch

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from subgraph_cases import ROUTES, disagreement, disagreement_with_igraph, only, random_pair

from graphiso import count_subgraphs, find_subgraph
from graphiso.subgraphs.finding import racing


@pytest.mark.parametrize("route", ROUTES)
@settings(max_examples=60)
@given(seed=st.integers(0, 2**32), induced=st.booleans())
def test_against_brute_force(route, seed, induced):
    with only(route):
        assert disagreement(*random_pair(seed, 6), induced) is None


@pytest.mark.parametrize("route", ROUTES[1:])
def test_against_igraph(route):
    pytest.importorskip("igraph")
    with only(route):
        assert [seed for seed in range(25) if disagreement_with_igraph(seed)] == []


@pytest.mark.parametrize("route", ["sparse", "bitset"])
def test_a_result_names_its_route(route):
    with only(route):
        assert find_subgraph(nx.cycle_graph(9), nx.petersen_graph()).method == route


@pytest.mark.parametrize("route", ["sparse", "both"])
@pytest.mark.parametrize("seed", range(3))
def test_two_cores_give_the_same_answers(route, seed):
    pattern, target = nx.random_regular_graph(4, 8, seed), nx.gnp_random_graph(25, 0.28, seed)
    with only(route), patch.object(racing, "THREAD_TURN", 0):
        one, two = (find_subgraph(pattern, target, workers=workers) for workers in (1, 2))
        assert (one.mapping, one.method) == (two.mapping, two.method)
        assert count_subgraphs(pattern, target, workers=1) == count_subgraphs(pattern, target, workers=2)


def test_many_leaves_at_a_hub():
    """Leaves of two labels, past the degree at which they share their lists."""
    pattern, target = nx.star_graph(70), nx.star_graph(72)
    for graph, red in ((pattern, 69), (target, 70)):
        nx.set_node_attributes(graph, {node: node <= red for node in graph}, "red")
    with only("sparse"):
        assert find_subgraph(pattern, target, node_attrs="red").mapping[70] in (71, 72)
