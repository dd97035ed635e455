"""`match` where the sparse aligner takes part, and where no matrix is built."""

import itertools
import pickle
from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from graphiso import Graph, match
from graphiso.graph import Attributes
from graphiso.matching import routes
from graphiso.matching.costs import Distances
from graphiso.matching.entries import SparseInstance
from graphiso.matching.sparse_costs import SparseDistances
from graphiso.procrustes import Norm


def shuffled(ends, n, seed=0, **arguments):
    return Graph(n, *np.random.default_rng(seed).permutation(n)[ends].T, **arguments)


def ends_of(graph):
    return np.array(nx.convert_node_labels_to_integers(graph).edges)


def random_multigraph(rng, n, weights):
    m = int(rng.integers(12))
    return Graph(
        n,
        *rng.integers(n, size=(2, m)),
        directed=rng.random(m) < rng.choice([0, 0.5]),
        node_attrs={"c": rng.integers(3, size=n)},
        edge_attrs={"w": rng.choice(weights, m), "k": rng.integers(2, size=m)},
    )


@pytest.mark.parametrize("weights", [[1], [-2, 0, 1, 3], [0.1, 0.25, -1.5]])
def test_entries_give_the_values_of_matrices_and_a_valid_bound(weights):
    rng, raised = np.random.default_rng(0), 0
    for trial in range(25):
        graphs = [random_multigraph(rng, n, weights) for n in (4, int(rng.integers(1, 5)))]
        attributes = Attributes(("c",) if trial % 2 else (), ("k",) if trial % 3 == 0 else ())
        instance = SparseInstance.of(graphs, [np.arange(4)] * 2, 4, ["w", "w"], attributes)
        costs, dense = SparseDistances(instance), Distances(instance.dense())
        every = list(map(np.array, itertools.permutations(range(4))))
        spans = [costs.span(p, exactly=True) for p in every]
        assert spans == [dense.span(p, exactly=True) for p in every]
        assert Fraction(0) <= costs.counting_bound() <= min(spans).low
        raised += costs.counting_bound() > 0
        for norm in (Norm.L1, Norm.L2, Norm.LINF):
            assert costs.value(every[trial % 24], norm) == pytest.approx(dense.instance.value(every[trial % 24], norm))
    assert raised > 20


@pytest.mark.parametrize("graph", [nx.grid_2d_graph(20, 20), nx.random_regular_graph(3, 500, 0)], ids=["grid", "cubic"])
def test_three_edits_are_found(graph):
    ends, n = ends_of(graph), len(graph)
    changed = np.r_[np.delete(ends, [100, 333], axis=0), [[57, 290]]]
    assert len(match(Graph(n, *ends.T), shuffled(changed, n)).edits) <= 3


@pytest.mark.parametrize(("norm", "value"), [("fro", 6**0.5), ("l1", 1), ("l2", 1), ("linf", 1)])
def test_graphs_too_large_for_matrices(norm, value):
    n = 7000
    ends = np.random.default_rng(1).permutation(n)[np.c_[np.arange(n), np.arange(n) ** 2 // n // 2]][1:]
    found = match(Graph(n, *ends.T), shuffled(np.delete(ends, [1500, 4000, 6000], axis=0), n + 2), norm=norm)
    assert (found.value, found.method, found.edit_counts) == (pytest.approx(value), "sparse alignment", {"remove": 3})
    assert (len(found.mapping), len(found.unmatched[1])) == (n, 2)
    assert found.lower_bound <= value
    assert found.optimal or norm == "l2"


@pytest.mark.parametrize("directed", [False, True])
def test_the_sparse_route_follows_weights_labels_and_seeds(monkeypatch, directed):
    monkeypatch.setattr(routes, "_MAX_ENTRIES", 0)
    rng, ends = np.random.default_rng(0), np.r_[ends_of(nx.grid_2d_graph(9, 9, periodic=True)), [[3, 3]]]
    weights, kinds, order = rng.random(len(ends)) + 1, rng.integers(3, size=len(ends)), rng.permutation(81)
    noisy = weights + rng.normal(0, 0.001, len(ends))
    a = Graph(81, *ends.T, directed=directed, edge_attrs={"w": weights, "k": kinds})
    b = Graph(81, *order[ends].T, directed=directed, edge_attrs={"w": noisy, "k": kinds})
    found = match(a, b, {0: int(order[0])}, weight="w", edge_attrs="k")
    assert (list(found.mapping.values()), found.method) == (order.tolist(), "sparse alignment")
    entries = np.where(directed | (ends[:, 0] == ends[:, 1]), 1, 2)
    assert found.value**2 == pytest.approx(entries @ (weights - noisy) ** 2)
    assert match(a, b, {0: int(order[1])}, weight="w", effort=0.1).mapping[0] == order[1]


def test_edits_are_a_tuple_however_they_are_read():
    A, B = np.random.default_rng(0).integers(3, size=(2, 30, 30))
    found = match(A, B, timeout=0)
    counts, copy, first = found.edit_counts, pickle.loads(pickle.dumps(found)), next(found.iter_edits())
    assert type(found.edits) is tuple
    assert (copy.edits, first, len(found.edits)) == (found.edits, found.edits[0], (A != B).sum())
    assert counts == found.edit_counts == Counter(edit.kind for edit in found.edits)


@pytest.mark.parametrize("key", [0, 1])
def test_a_weight_may_have_a_name_that_is_no_text(key):
    a, b = (nx.Graph([("x", "y", {key: weight})]) for weight in (2, 5))
    assert match(a, b, weight=key).value == pytest.approx(18**0.5)


def test_the_report_names_nodes_without_a_partner(cli, file):
    a, b = file("a.csv", "from,to\nx,y\ny,z\nx,z\n"), file("b.csv", "from,to\np,q\nq,r\np,r\nr,tail\n")
    assert "1 node of B without a partner: tail" in cli("match", a, b).out
    assert "without a partner" not in cli("match", a, a).out
    assert cli("match", b, a, "--json").json["unmatched"] == {"a": ["tail"], "b": []}


def test_euroroad_less_a_fifth(data):
    ends = np.loadtxt(data / "matching" / "networks" / "euroroad.txt.gz", int)
    n, kept = int(ends.max()) + 1, np.random.default_rng(0).permutation(ends)[: len(ends) * 4 // 5]
    found = match(shuffled(kept, n), Graph(n, *ends.T))
    assert found.edit_counts.get("remove", 0) <= 0.05 * len(kept)
