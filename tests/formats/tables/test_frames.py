import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import graphiso
from graphiso import InputError, as_graph, read

LIBRARIES = pytest.mark.parametrize("library", [pd, pl], ids=["pandas", "polars"])


@LIBRARIES
def test_a_square_of_edges_is_no_matrix(library):
    graph = as_graph(library.DataFrame({"source": [0, 1, 2], "target": [1, 2, 3], "weight": [0.5, None, 2.0]}))
    assert (list(graph.edges()), graph.edge_attrs["weight"]) == ([(0, 1), (1, 2), (2, 3)], (0.5, None, 2))
    assert (graph.reading.format, graph.reading.ends) == ("frame", ("source", "target"))


@LIBRARIES
def test_a_column_of_names_aligns_a_matrix(library):
    graph = as_graph(library.DataFrame({"node": ["k", "l", "m"], "m": [0, 2, 0], "k": [0, 0, 0], "l": [1, 0, 0]}))
    assert (list(graph.edges()), graph.edge_attrs["weight"]) == ([("k", "l"), ("l", "m")], (1, 2))


@LIBRARIES
def test_doubts_name_the_option(library):
    square = library.DataFrame({"p": [5, 6], "q": [6, 7]})
    with pytest.raises(InputError, match="edgelist"):
        as_graph(square)
    assert list(read(square, format="edgelist").edges()) == [(5, 6), (6, 7)]
    assert read(square, format="matrix").nodes == ("p", "q")
    table = library.DataFrame({"p": list("kl"), "firm": list("xy"), "boss": list("lm")})
    with pytest.raises(InputError, match="--source"):
        as_graph(table)
    assert list(read(table, source="p", target="boss").edges()) == [("k", "l"), ("l", "m")]


@LIBRARIES
def test_a_row_without_an_end(library):
    assert as_graph(library.DataFrame({"source": ["k", "m"], "target": ["l", None]})).nodes == ("k", "l", "m")
    with pytest.raises(InputError, match="row 2: this edge lacks"):
        as_graph(library.DataFrame({"source": ["k", "m"], "target": ["l", None], "km": [1, 2]}))


def test_rows_and_columns_are_aligned_by_name():
    for G in (
        nx.gnp_random_graph(7, 0.4, 1, directed=True),
        nx.grid_2d_graph(2, 3),
        nx.path_graph(["to", "k", "from"]),
    ):
        matrix = nx.to_pandas_adjacency(G)
        for frame in (matrix, matrix.iloc[:, ::-1], matrix.iloc[::-1], matrix.astype(bool)):
            assert type(G)(list(as_graph(frame).edges())).edges == G.edges
    with pytest.raises(InputError, match="differently"):
        as_graph(pd.DataFrame(np.eye(3), index=list("klm"), columns=list("klx")))
    with pytest.raises(InputError, match="must be square"):
        as_graph(pd.DataFrame(np.ones((3, 2)), index=list("klm"), columns=list("xy")))


def test_an_index_with_names_holds_the_ends():
    frame = pd.DataFrame({"u": [1, 2], "v": [2, 3], "key": [0, 0], "km": [4, 5]}).set_index(["u", "v", "key"])
    assert list(as_graph(frame).edges()) == [(1, 2), (2, 3)]


def test_match_takes_only_a_matrix_as_its_weights():
    heavy, light = (pd.DataFrame({"source": ["k"], "target": ["l"], "weight": [weight]}) for weight in (5, 2))
    assert graphiso.match(heavy, light).value == 0
    assert graphiso.match(heavy, light, weight="weight").value > 0
