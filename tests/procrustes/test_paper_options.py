"""The paper's epsilon and delta, and X'MX = G."""

import numpy as np
import pytest
from procrustes_oracles import assert_solves, normal

from graphiso import InputError
from graphiso import procrustes as pp


@pytest.fixture
def problem():
    return pp.Problem(pp.weighted(*normal(2, (6, 3), (3, 2), (6, 2))), "l1", pp.Orthogonal())


def test_the_empirical_epsilon_is_the_eigenvalue_after_the_rank(problem):
    relaxed = problem.solve("relaxation")
    V = np.block([[np.eye(3), relaxed.X], [relaxed.X.T, np.eye(3)]])
    assert relaxed.empirical_epsilon == pytest.approx(np.linalg.eigvalsh(V)[2])
    assert 0 <= problem.solve("log-det").empirical_epsilon <= 1e-6
    assert pp.Problem(pp.approximation([[1.0]])).solve().empirical_epsilon is None


def test_a_wide_epsilon_accepts_the_relaxation_but_no_violation(problem):
    solution = problem.solve("relaxation", epsilon=1.5)
    assert solution.status in ("feasible", "optimal")
    assert solution.violation < 1e-12 < 0.01 < solution.empirical_epsilon


def test_delta_is_where_bisection_stops(problem):
    coarse, fine = (problem.solve("trace", delta=delta, restarts=1) for delta in (1e3, 1e-2))
    assert len({step.gamma for step in coarse.history}) < len({step.gamma for step in fine.history})


def test_the_delta_of_log_det_changes_its_steps(problem):
    assert problem.solve("log-det").history != problem.solve("log-det", log_det_delta=1.0).history


@pytest.mark.parametrize("name", ["epsilon", "delta", "log_det_delta"])
def test_they_must_be_positive(problem, name):
    with pytest.raises(InputError, match=f"{name} must be a finite number above zero"):
        problem.solve(**{name: 0})


@pytest.mark.parametrize("relation", ["==", "<=", ">="])
def test_a_metric_is_a_change_of_variables(relation):
    F, C = normal(3, (3, 3), (3, 2))
    solution = pp.Problem(pp.standard(F, C), "fro", pp.Gram(relation, np.eye(2), F.T @ F)).solve(max_nodes=3)
    singular = np.linalg.svd(C, compute_uv=False)
    nearest = {"==": 1, "<=": np.minimum(singular, 1), ">=": np.maximum(singular, 1)}[relation]
    assert_solves(solution, np.linalg.norm(singular - nearest))


@pytest.mark.parametrize(("M", "message"), [([[1, 0], [0, -1]], "positive definite"), (np.eye(3), "X has 2 rows")])
def test_a_bad_metric(M, message):
    with pytest.raises(InputError, match=message):
        pp.Problem(pp.approximation(np.eye(2)), "fro", pp.Gram("==", np.eye(2), M))
