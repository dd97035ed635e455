"""The typed front, against brute force."""

import math

import pytest
from hypothesis import given, settings
from imports import imported_by
from oracles import LABELS, brute_force, graphs, similar_pairs

from graphiso import Graph, search
from graphiso.graph import NO_ATTRIBUTES, name_attributes
from graphiso.suites import generators as make

ATTRIBUTES = name_attributes(**LABELS)


@given(similar_pairs())
@settings(max_examples=100)
def test_comparing_and_ordering_agree_with_brute_force(pair):
    a, b = pair
    first, second = search.encode(a, ATTRIBUTES), search.encode(b, ATTRIBUTES)
    forms = [(legend, search.canonical_serialisation(graph)) for graph, legend in (first, second)]
    image = search.compare(first, second).find_isomorphism()
    expected = brute_force(a, b, **LABELS)
    assert (image is not None) == search.are_isomorphic(a, b, ATTRIBUTES) == (forms[0] == forms[1]) == bool(expected)
    if expected:
        assert {node: b.nodes[image[v]] for v, node in enumerate(a.nodes)} in expected


@given(graphs())
@settings(max_examples=100)
def test_the_group_has_the_right_order_and_keeps_the_cells(graph):
    encoding = search.encode(graph, ATTRIBUTES)
    group, cells = search.group_of(encoding), search.refined_cells(encoding)
    assert math.prod(group.orbit_lengths) == len(brute_force(graph, graph, **LABELS))
    for generator in range(len(group.levels)):
        assert all(cells[v] == cells[w] for v, w in group.moves(generator).items())


def test_equal_colours_that_stand_for_unlike_labels_are_a_difference():
    a, b = (search.encode_labelled([label, label], [0], [1]) for label in "xy")
    assert not search.compare(a, b).is_balanced
    assert search.prove(a, b)["steps"] == [{"rule": "refinement"}]


def test_the_surplus_names_the_side_with_more_copies():
    a, b = (search.encode(g, NO_ATTRIBUTES) for g in (make.cycle(6), make.union([make.cycle(3)] * 2)))
    pairing = search.compare(a, b)
    assert pairing.find_isomorphism() is None
    side, vertices, own_count, other_count = pairing.surplus
    assert (side, len(vertices), own_count, other_count) == (1, 3, 2, 0)


def test_a_pairing_refuses_what_it_does_not_have():
    one, two = (search.encode(Graph(n), NO_ATTRIBUTES) for n in (1, 2))
    with pytest.raises(ValueError, match="no cells"):
        search.compare(one, two).cells()
    with pytest.raises(ValueError, match="nothing left"):
        search.compare(one, one).branching()


@pytest.mark.parametrize("package", ["isomorphism", "chemistry", "verification", "classification"])
def test_other_packages_take_only_what_the_front_offers(package):
    taken = {name for name in imported_by(package) if name.startswith("graphiso.search.")}
    assert taken <= {f"graphiso.search.{name}" for name in search.__all__}
