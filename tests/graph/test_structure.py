import pickle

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
