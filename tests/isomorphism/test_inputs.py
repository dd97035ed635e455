"""What `check` takes as a graph and as a value, and what it refuses."""

import pickle
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from isomorphism.answers import assert_answer
from scipy import sparse

import graphiso
from graphiso import Graph, InputError, check
from graphiso.suites import generators as make


def edges(*pairs, **options):
    return Graph.from_edges(pairs, **options)


def test_parallel_edges_match_in_any_order():
    a, b, c = (edges("xy", "xy", edge_attrs={"kind": kinds}) for kinds in ("ab", "ba", "aa"))
    assert_answer(a, b, True, edge_attrs=["kind"])
    assert_answer(a, c, False, edge_attrs=["kind"])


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
        (make.cycle(3), {"timeout": "5"}, "timeout"),
        (make.cycle(3), {"progress": True}, "progress"),
        (make.cycle(3), {"gamma": 10**400}, "gamma"),
        (make.cycle(3), {"weight": ""}, 'neither graph has the edge attribute ""'),
        (Graph(2, [0], [1], edge_attrs={"w": [np.ones(2)]}), {"weight": "w"}, "no finite number"),
        (make.cycle(3), {"seed": -1}, "seed"),
        (Graph(3, node_attrs={"x": [object()] * 3}), {"node_attrs": "x"}, None),
    ],
)
def test_bad_input(a, options, message):
    with pytest.raises(InputError, match=message):
        check(a, a, **options)


@pytest.mark.parametrize("key", [0, 1, 2.5])
def test_a_name_that_is_no_text_still_names_its_attribute(key):
    a, b = (nx.Graph([("x", "y", {key: value})]) for value in (1, 2))
    assert not check(a, b, weight=key)
    assert not check(a, b, edge_attrs=key)
    assert not graphiso.is_isomorphic(a, b, edge_attrs=key)
    assert not check(edges("xy", edge_attrs={key: [1]}), b, weight=key)
    assert graphiso.verify(check(a, b, weight=key).certificate, a, b, weight=str(key))


def test_names_may_come_in_an_array():
    a, b = (edges("xy", edge_attrs={"u": [0], "w": [value]}) for value in (1, 2))
    assert not graphiso.is_isomorphic(a, b, edge_attrs=np.array(["u", "w"]))
    assert check(a, b, weight=False).weight is None
