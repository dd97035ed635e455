import pickle
from decimal import Decimal

import pytest

import graphiso
from graphiso import Graph, InputError


def test_a_graph_is_immutable_and_pickles():
    graph = Graph.from_edges(["ab", "bc"], node_attrs={"x": [1, 2, 3]})
    with pytest.raises(AttributeError):
        graph.nodes = ()
    with pytest.raises(ValueError, match="read-only"):
        graph.sources[0] = 1
    assert graphiso.is_isomorphic(graph, graph)
    assert pickle.loads(pickle.dumps(graph)) == graph
    with pytest.raises(InputError, match="index 3"):
        Graph(3, [0], [3])


def test_no_field_can_be_deleted():
    with pytest.raises(AttributeError, match="cannot be changed"):
        del Graph(2).nodes


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Graph.from_edges([(1, 2, {"weight": 3})]), "pair of ids"),
        (lambda: Graph.from_edges([1, 2]), "pair of ids"),
        (lambda: Graph.from_edges([([1], [2])]), "can be hashed"),
        (lambda: Graph([[1], [2]]), "can be hashed"),
        (lambda: Graph(2.5), "whole number"),
        (lambda: Graph(10**30), "at most"),
        (lambda: Graph(3, [[0], [1, 2]], [1, 2]), "flat list"),
        (lambda: Graph(3, [0, 1], [1, 2], directed=[[True], [True, False]]), "flat list"),
        (lambda: Graph(2, node_attrs={"x": 5}), '"x" must be a list'),
        (lambda: Graph(2, hyperedges=[(0, 1)]), "must be a Hyperedge"),
        (lambda: Graph(2).reordered([0, 5]), "each node's index once"),
        (lambda: graphiso.as_graph([[0, 10**400], [1, 0]]), "too large"),
    ],
)
def test_a_bad_argument_is_named(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_a_signalling_nan_is_nan():
    assert Graph(1, node_attrs={"x": [Decimal("sNaN")]}) == Graph(1, node_attrs={"x": [float("nan")]})
