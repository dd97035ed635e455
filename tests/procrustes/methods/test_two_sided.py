"""Two-sided problems over permutations, which the engine solves by their structure."""

import itertools
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from procrustes_oracles import HEURISTICS, ORDERS, norms

from graphiso import InputError
from graphiso import procrustes as pp
from graphiso.procrustes.structured import EigenbasisSubproblem


def shuffled(A, seed=0):
    order = np.random.default_rng(seed).permutation(len(A))
    return A[np.ix_(order, order)]


def problem_of(A, B, norm="l1"):
    return pp.Problem(pp.two_sided(B, A), norm, [pp.Permutation()])


def circulant(n, weights):
    return sum(weight * np.roll(np.eye(n), step, axis=1) for step, weight in weights.items())


def torus_of(steps):
    """The graph on Z4 x Z4 that joins points which differ by one of `steps` or its opposite."""
    A = sum(np.kron(circulant(4, {x: 1}), circulant(4, {y: 1})) for x, y in steps)
    return np.minimum(A + A.T, 1)


SHRIKHANDE = torus_of([(0, 1), (1, 0), (1, 1)])
ROOK = torus_of([(0, 1), (0, 2), (1, 0), (2, 0)])
MATRICES = {
    "one entry": np.ones((1, 1)),
    "zero": np.zeros((4, 4)),
    "cubic": nx.to_numpy_array(nx.random_regular_graph(3, 200, 1)),
    "tree": nx.to_numpy_array(nx.balanced_tree(2, 4)),
    "grid": nx.to_numpy_array(nx.grid_2d_graph(6, 6)),
    "hypercube": nx.to_numpy_array(nx.hypercube_graph(5)),
    "Shrikhande": SHRIKHANDE,
    "directed": circulant(30, {1: 1, 7: 1}),
    "far scales": circulant(20, {1: 1e9, 3: -1e-3, 4: 1}),
    "dense weights": np.random.default_rng(0).normal(size=(40, 40)),
}


@pytest.mark.parametrize("method", ["auto", *HEURISTICS])
@pytest.mark.parametrize("name", MATRICES)
def test_a_shuffled_matrix_is_recovered(name, method):
    A = MATRICES[name]
    B = shuffled(A)
    solution = problem_of(A, B).solve(method, gamma=1e-6)
    assert (solution.status, solution.solver, solution.value, solution.violation) == ("optimal", "structured", 0, 0)
    assert np.array_equal(B @ solution.X, solution.X @ A)
    assert (solution.method == "presolve") == (not solution.history)


@pytest.mark.parametrize("name", ["hypercube", "dense weights"])
def test_noise_within_gamma_is_allowed_for(name):
    A = MATRICES[name]
    B = shuffled(A) + np.random.default_rng(1).uniform(-1e-8, 1e-8, A.shape)
    solution = problem_of(A, B).solve("log-det", gamma=1e-6)
    assert solution.solver == "structured"
    assert solution.value == pytest.approx(norms(B @ solution.X - solution.X @ A, "l1"))
    assert solution.lower_bound <= solution.value <= 1e-6


@pytest.mark.parametrize("norm", ORDERS)
def test_statuses_and_bounds_against_brute_force(norm):
    rng = np.random.default_rng(0)
    every = np.array([np.eye(5)[list(order)] for order in itertools.permutations(range(5))])
    statuses = set()
    for draw in range(150):
        scale = 10.0 ** rng.integers(-9, 10)
        A = circulant(5, {1: 1, 2: rng.integers(3)}) if draw % 3 == 0 else rng.integers(3, size=(5, 5))
        change = rng.choice([0, 1e-9, 1e-3, 1]) * rng.normal(size=(5, 5)) * (rng.random((5, 5)) < 0.2)
        A, B = scale * A, scale * (shuffled(A, draw) + change)
        gamma = scale * rng.choice([0, 1e-6, 1e-3, 0.5, 2])
        optimum = norms(B @ every - every @ A, norm).min()
        solution = problem_of(A, B, norm).solve("convex-iteration", gamma=gamma, solver="structured")
        statuses.add(solution.status)
        assert solution.lower_bound <= optimum
        if solution.status == "infeasible":
            assert optimum > gamma
        elif solution.status != "not-found":
            assert norms(B @ solution.X - solution.X @ A, norm) <= gamma
        if solution.status == "optimal":
            assert solution.value <= optimum * 1.002
        if optimum == 0 and gamma < scale / 2:
            assert solution.status == "optimal"
    assert {"optimal", "feasible", "infeasible"} <= statuses


def test_different_spectra_prove_infeasibility():
    ring = nx.to_numpy_array(nx.cycle_graph(20))
    rings = nx.to_numpy_array(nx.disjoint_union(nx.cycle_graph(10), nx.cycle_graph(10)))
    solution = problem_of(ring, rings).solve("convex-iteration", gamma=1e-6)
    assert (solution.status, solution.X, solution.lower_bound) == ("infeasible", None, pytest.approx(1))


def test_a_stall_proves_nothing(monkeypatch):
    calls = []
    step = EigenbasisSubproblem.step
    monkeypatch.setattr(EigenbasisSubproblem, "step", lambda *arguments: calls.append(1) or step(*arguments))
    solution = problem_of(SHRIKHANDE, ROOK).solve("convex-iteration", gamma=1e-6, restarts=0)
    assert (solution.status, solution.lower_bound, solution.solver) == ("not-found", 0, "structured")
    assert solution.reweighting_steps == len(calls) > 0


def test_an_optimum_above_zero_goes_on_to_a_conic_solver():
    path, star = nx.to_numpy_array(nx.path_graph(4)), nx.to_numpy_array(nx.star_graph(3))
    solution = problem_of(path, star, "fro").solve("convex-iteration")
    assert (solution.solver in ("clarabel", "mosek"), solution.value) == (True, pytest.approx(2))


def test_a_named_conic_solver_is_the_one_that_runs():
    A = circulant(4, {1: 1})
    assert problem_of(A, shuffled(A)).solve("log-det", gamma=1e-6, solver="clarabel").solver == "clarabel"


def test_the_papers_form_is_recognised_and_other_constraints_are_kept():
    A = circulant(4, {1: 1})
    papers = pp.Problem(pp.two_sided(A, A), "l1", [pp.Orthogonal(), pp.Nonnegative()])
    assert papers.solve().solver == "structured"
    pinned = pp.Problem(pp.two_sided(A, A), "l1", [pp.Permutation(), pp.Linear(np.eye(4), ">=", 4)])
    assert np.allclose(pinned.solve("log-det", gamma=1e-6).X, np.eye(4))
    with pytest.raises(InputError, match="leave the solver out"):
        pinned.solve(solver="structured")


def test_timeout():
    assert problem_of(ROOK, ROOK).solve("log-det", gamma=1e-6, timeout=0).status == "timed-out"


def test_neither_cvxpy_nor_scipy_is_loaded():
    script = (
        "import sys, numpy as np; from graphiso import procrustes as pp; A = np.roll(np.eye(9), 1, axis=0);"
        "problem = pp.Problem(pp.two_sided(A.T, A), 'l1', [pp.Permutation()]);"
        "print(problem.solve('convex-iteration', gamma=1e-6).status, *sys.modules)"
    )
    status, *loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert status == "optimal"
    assert not {"cvxpy", "scipy"} & set(loaded)
