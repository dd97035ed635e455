import networkx as nx
import numpy as np
import pytest
from oracles import is_isomorphism

import graphiso
from graphiso._base import Monitor
from graphiso.graph import NO_ATTRIBUTES
from graphiso.permutations._simplex import project_rows
from graphiso.permutations.eigenbasis import EigenbasisSubproblem
from graphiso.permutations.rounding import round_greedily
from graphiso.permutations.two_sided import TwoSided
from graphiso.procrustes.heuristics import convex_iteration, log_det
from graphiso.search._clock import Clock
from graphiso.search._pair import Pair
from graphiso.search.encoding import encode
from graphiso.suites import generators as make

HEURISTICS = ["convex-iteration", "log-det"]
SMALL = {
    "C6": lambda seed: make.cycle(6),
    "Petersen": lambda seed: nx.petersen_graph(),
    "Frucht": lambda seed: nx.frucht_graph(),
    "Shrikhande": lambda seed: make.shrikhande(),
    "rook": lambda seed: make.rook(4),
    "Q4": lambda seed: make.hypercube(4),
    "grid": lambda seed: make.grid(5, 5),
    "Paley": lambda seed: make.paley(25),
    "cubic": lambda seed: nx.random_regular_graph(3, 24 - seed // 2 * 2, seed),
    "gnp": lambda seed: nx.gnp_random_graph(25 - seed, (0.1, 0.3, 0.5)[seed % 3], seed),
}
LARGE = {
    "tree": lambda seed: nx.random_labeled_tree(200 - 9 * seed, seed=seed),
    "grid": lambda seed: make.grid(14 - seed % 5, 14 - seed // 5),
    "hypercube": lambda seed: make.hypercube(5 + seed % 3),
    "regular": lambda seed: nx.random_regular_graph(3 + seed % 4, 200 - 8 * seed, seed),
}


def recovered(family, method, **options):
    count = 0
    for seed in range(20):
        a = graphiso.as_graph(family(seed))
        b = make.relabelled(a, seed)
        result = graphiso.check(a, b, method, **options)
        assert result.decided_by in ("presolve", method, None)
        count += result.verdict == "isomorphic" and is_isomorphism(a, b, result.mapping)
    return count


@pytest.mark.parametrize("method", HEURISTICS)
@pytest.mark.parametrize("name", SMALL)
def test_small_graphs_are_always_recovered(name, method):
    assert recovered(SMALL[name], method) == 20


@pytest.mark.parametrize("method", HEURISTICS)
@pytest.mark.parametrize("name", LARGE)
def test_large_graphs_are_nearly_always_recovered(name, method):
    assert recovered(LARGE[name], method) >= 19


@pytest.mark.parametrize("solver", ["clarabel", "scs"])
@pytest.mark.parametrize("method", HEURISTICS)
def test_the_printed_sdp_recovers_too(method, solver):
    assert recovered(lambda seed: make.grid(2, 3) if seed % 2 else make.cycle(6), method, solver=solver) == 20


def instance_of(graph):
    a = graphiso.as_graph(graph)
    b = make.relabelled(a, 1)
    cells = Pair(encode(a, NO_ATTRIBUTES).graph, encode(b, NO_ATTRIBUTES).graph, Clock()).cells()
    A, B = np.zeros((2, a.node_count, a.node_count))
    for matrix, own in ((A, a), (B, b)):
        matrix[own.sources, own.targets] = matrix[own.targets, own.sources] = 1
    return TwoSided(A, B, *cells)


@pytest.mark.parametrize("graph", [nx.petersen_graph(), nx.frucht_graph(), make.grid(3, 4), make.shrikhande()])
def test_both_solvers_solve_the_same_subproblem(graph):
    """The SDP gets no presolve, so this also shows that the zero pattern cuts nothing off."""
    instance, rng = instance_of(graph), np.random.default_rng(0)
    n = len(instance.A)
    G = rng.standard_normal((n, n))
    U = np.block([[np.zeros((n, n)), -G], [-G.T, np.zeros((n, n))]]) / 2
    printed = TwoSided.of(instance.A, instance.B).conic("clarabel", 1e-6, Monitor()).minimise([U]).X
    structured = EigenbasisSubproblem(instance, 1e-6, rng, Monitor()).maximise(G, steps=5000).X
    assert np.abs(structured @ instance.A - instance.B @ structured).max() < 1e-3
    assert np.allclose(structured.sum(axis=0), 1, atol=1e-3)
    assert np.vdot(G, structured) == pytest.approx(np.vdot(G, printed), abs=1e-3)
    assert np.allclose(structured, printed, atol=1e-2)


@pytest.mark.parametrize("weigh", [convex_iteration, log_det])
def test_both_solvers_take_the_same_direction(weigh, monkeypatch):
    rng = np.random.default_rng(0)
    P = rng.dirichlet(np.ones(6), 6) / 2
    subproblem = EigenbasisSubproblem(instance_of(make.cycle(6)), 1e-6, rng, Monitor())
    monkeypatch.setattr(subproblem, "maximise", lambda G: G)
    iterate = subproblem._factored(P)
    values, vectors = np.linalg.eigh(np.block([[np.eye(6), P], [P.T, np.eye(6)]]))
    U = (vectors[:, ::-1] * weigh(values[::-1], 6)) @ vectors[:, ::-1].T
    assert np.allclose(iterate.eigenvalues[0], values[::-1])
    assert np.allclose(subproblem.step(iterate, [weigh(iterate.eigenvalues[0], 6)]), -2 * U[:6, 6:])


def test_rounding_always_gives_a_permutation():
    rng = np.random.default_rng(0)
    order = rng.permutation(30)
    assert round_greedily(np.eye(30)[:, order] + 0.4 * rng.random((30, 30))).tolist() == order.tolist()
    for P in (np.ones((30, 30)), np.zeros((30, 30)), rng.random((30, 30))):
        assert sorted(round_greedily(P)) == list(range(30))


@pytest.mark.parametrize("spread", [0.01, 0.3, 10])
def test_simplex_projection_is_optimal(spread):
    rng = np.random.default_rng(0)
    rows, allowed, P = spread * rng.standard_normal((50, 20)), rng.random((50, 20)) < 0.7, np.empty((50, 20))
    project_rows(rows, allowed.view(np.uint8), P)
    assert np.allclose(P.sum(axis=1), 1)
    assert (P >= 0).all()
    assert not P[~allowed].any()
    pull = np.where(allowed, rows - P, -np.inf)  # at the optimum, largest on the whole support
    assert np.allclose(((rows - P) * P).sum(axis=1), pull.max(axis=1))
