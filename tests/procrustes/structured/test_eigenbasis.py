"""The ADMM against the semidefinite program that it stands for."""

import networkx as nx
import numpy as np
import pytest

import graphiso
from graphiso import procrustes as pp
from graphiso._base import Monitor
from graphiso.graph import NO_ATTRIBUTES
from graphiso.procrustes.conic import ConicSubproblem, Lifting
from graphiso.procrustes.methods.heuristics import convex_iteration, log_det
from graphiso.procrustes.structured import EigenbasisSubproblem, TwoSided
from graphiso.procrustes.structured._simplex import project_rows
from graphiso.search import compare, encode
from graphiso.suites import generators as make


def instance_of(graph):
    a = graphiso.as_graph(graph)
    b = make.relabelled(a, 1)
    cells = compare(encode(a, NO_ATTRIBUTES), encode(b, NO_ATTRIBUTES)).cells()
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
    problem = pp.Problem(pp.two_sided(instance.B, instance.A), "l1", pp.Permutation())
    printed = ConicSubproblem(Lifting(pp.describe(problem), "clarabel"), Monitor(), 1e-6).minimise([U]).X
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
