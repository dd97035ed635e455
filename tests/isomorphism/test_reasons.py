"""The words for a "no"."""

import pytest
from isomorphism.answers import assert_answer

from graphiso import Graph
from graphiso.suites import generators as make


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


def test_colours_are_compared_by_value_not_by_class_size():
    a, b = (Graph(3, node_attrs={"colour": colours}) for colours in ("rrg", "rgg"))
    assert assert_answer(a, b, False, node_attrs=["colour"]).reason == "A has 2 nodes with colour = 'r', B has 1"
    assert assert_answer(a, b, True).ignored_node_attrs == ("colour",)
