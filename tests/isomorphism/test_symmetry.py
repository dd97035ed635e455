"""Automorphism groups, and the list of all isomorphisms."""

import itertools
from decimal import Decimal

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import LABELS, as_igraph, brute_force, graphs, is_isomorphism

import graphiso
from graphiso import Graph, automorphisms, isomorphisms
from graphiso._base import big_number
from graphiso.suites import generators as make
from graphiso.suites.generators import relabelled


def as_set(mappings):
    return sorted(sorted(mapping.items()) for mapping in mappings)


@given(graphs(), st.sampled_from([{}, LABELS]))
@settings(max_examples=200)
def test_groups_agree_with_brute_force(graph, attrs):
    expected, group = brute_force(graph, graph, **attrs), automorphisms(graph, **attrs)
    assert group.order == len(expected)
    assert as_set(group) == as_set(expected)
    assert all(generator in expected for generator in group.generators)
    assert {frozenset(orbit) for orbit in group.orbits} == {frozenset(m[v] for m in expected) for v in graph.nodes}
    copy = relabelled(graph, 0)
    assert as_set(isomorphisms(graph, copy, **attrs)) == as_set(brute_force(graph, copy, **attrs))


@pytest.mark.parametrize(
    "graph", [nx.petersen_graph(), make.shrikhande(), make.union([make.cycle(3)] * 3), nx.balanced_tree(2, 3)]
)
def test_isomorphisms_are_each_listed_once(graph):
    a = graphiso.as_graph(graph)
    b = relabelled(a, 0)
    found = list(isomorphisms(a, b))
    assert len({tuple(mapping.values()) for mapping in found}) == len(found) == as_igraph(a).count_automorphisms()
    assert all(is_isomorphism(a, b, mapping) for mapping in found)


def test_isomorphisms_are_lazy():
    star = nx.star_graph(3000)
    assert len({tuple(m.values()) for m in itertools.islice(isomorphisms(star, star), 50)}) == 50
    assert list(isomorphisms(Graph(1), Graph(2))) == []


def test_a_square_with_opposite_sides_doubled():
    assert automorphisms(Graph.from_edges(["ab", "ab", "bc", "cd", "cd", "da"])).order == 4


@pytest.mark.parametrize("order", [10**24, 10**30 - 10**24, 10**30 - 1, 7**5000], ids=range(4))
def test_a_large_order_is_rounded_to_four_digits(order):
    assert big_number(order) == f"about {Decimal(order):.3e}".replace("+", "")
