import igraph
import networkx as nx
import numpy as np
import pytest

from graphiso import InputError, is_isomorphic, read, read_all

KEEPS = {"fullmatrix": lambda v, w: True, "upperhalf": lambda v, w: v <= w, "lowerhalf": lambda v, w: v >= w}


@pytest.mark.parametrize("layout", KEEPS)
@pytest.mark.parametrize("diagonal", ["present", "absent"])
@pytest.mark.parametrize("embedded", [False, True])
def test_matrices(file, layout, diagonal, embedded):
    matrices = np.random.default_rng(0).integers(0, 3, (2, 5, 5))
    if layout != "fullmatrix":
        matrices = matrices * matrices.transpose(0, 2, 1)
    if diagonal == "absent":
        matrices *= 1 - np.eye(5, dtype=int)
    names = ["01", "Data", "n", '"two words"', "e"]
    lines = [f"DL N=5, NM=2 FORMAT = {layout} DIAGONAL {diagonal}", "matrix labels:", "likes hates"]
    lines += ["labels embedded" if embedded else "labels:\n" + ",".join(names), "data:"]
    for A in matrices:
        lines += names if embedded else []
        for v in range(5):
            kept = [str(A[v, w]) for w in range(5) if KEEPS[layout](v, w) and (v != w or diagonal == "present")]
            lines.append(" ".join([names[v], *kept] if embedded else kept))
    graphs = list(read_all(file("g.dl", "\n".join(lines))))
    for graph, A in zip(graphs, matrices, strict=True):
        assert graph.nodes == ("01", "Data", "n", "two words", "e")
        assert np.array_equal(nx.to_numpy_array(graph.to_networkx()), A)


@pytest.mark.parametrize(
    "content",
    [
        "DL n=4\ndata:\n0 1 1 0\n0 0 1 0\n1 0 0 0\n0 0 0 0\n",
        "DL n=5\nformat = edgelist1\ndata:\n1 2\n1 3\n3 1\n4 4\n",
        "DL n=4\nformat = edgelist1\nlabels embedded:\ndata:\na b\nb c\nd c\n",
        "DL n=4\nformat = nodelist1\nlabels:\na,b,c,d\ndata:\n1 2 3\n2 3\n",
        "DL n=4\nformat = nodelist1\nlabels embedded:\ndata:\na b c\nd a\n",
    ],
)
def test_agrees_with_igraph(file, content):
    path = file("g.dl", content)
    assert is_isomorphic(path, igraph.Graph.Read_DL(str(path)))


def test_nodes_that_no_embedded_label_names_stand_alone(file):
    # Not against igraph: with fewer labels than nodes it reads past their end, and may crash.
    path = file("g.dl", "DL n=5\nformat = edgelist1\nlabels embedded:\ndata:\na b\nb c\nd c\n")
    assert is_isomorphic(path, nx.DiGraph({0: [1], 1: [2], 3: [2], 4: []}))


def test_columns_go_with_the_rows_of_their_name(file):
    graph = read(file("g.dl", "dl n=3 labels embedded data:\nC A B\na 0 0 1\nb 1 0 0\nc 0 0 0\n"))
    assert list(graph.edges()) == [("a", "b"), ("b", "c")]


@pytest.mark.parametrize(
    "content",
    [
        "dl nr=2 nc=3\ndata:\n1 1 0\n0 1 1\n",
        "dl nr=2 nc=3 row labels embedded col labels embedded data:\na b c\na 1 1 0\nb 0 1 1\n",
        "dl nr=2 nc=3 format=edgelist2\ndata:\n1 1\n1 2\n2 2\n2 3\n",
        "dl nr=2 nc=3 format=nodelist2 row labels embedded\ndata:\nx 1 2\ny 2 3\n",
    ],
)
def test_two_modes(file, content):
    graph = read(file("g.dl", content))
    assert is_isomorphic(graph, nx.path_graph(5))
    assert graph.node_attrs["mode"] == (1, 1, 2, 2, 2)


def test_values_and_several_lists(file):
    path = file("g.dl", "dl n=3 nm=2 format=el1 data:\n1 2 2.5\n2 3\n3 1 0\n1 3 1e38\n!\n3 1\n")
    assert read(f"{path}#1").edge_attrs["weight"] == (2.5, 1)
    assert list(read(f"{path}#2").edges()) == [(3, 1)]
    assert list(read(file("g.dl", "dl n=3 format=nodelist1b data:\n2 2 3\n0\n1 2\n")).edges()) == [
        (1, 2),
        (1, 3),
        (3, 2),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("dl n=2 format=blockmatrix data:\n", '"blockmatrix" is not supported'),
        ("dl n=2\ndatafile other.txt\n", 'line 2: the DL keyword "datafile"'),
        ("dl n=2 data:\n0 1 1\n", "cut off"),
        ("dl n=1 data:\n0\n1\n", "line 3: it has more values"),
        ("dl n=2 nm=2 format=el1 data:\n1 2\n", "NM is 2"),
        ("dl n=2 format=el1 labels embedded data:\na b\nb c\n", 'line 3: "c" is one label more'),
        ("dl n=1 labels:\nNew York\ndata:\n0\n", "2 row labels for 1"),
        ("dl data:\n0\n", "number of nodes"),
        ("dl n=19000000 format=el1 labels: a data:\n", "--limit expansion"),
        ("dl n=0 nm=30000 data:\n", "30,000 matrices"),
        ("dl n=500000 data:\n0\n", "cut off"),
    ],
)
def test_refusals(file, content, message):
    with pytest.raises(InputError, match=message):
        read(file("g.dl", content))
