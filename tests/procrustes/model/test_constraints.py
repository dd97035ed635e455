"""Each set against an answer found without the engine."""

import cvxpy as cp
import numpy as np
import pytest
from procrustes_oracles import (
    HEURISTICS,
    ORDERS,
    assert_solves,
    normal,
)
from scipy.optimize import nnls

from graphiso import procrustes as pp


@pytest.mark.parametrize("norm", ORDERS)
@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (pp.Semidefinite(), lambda X: [X == X.T, X >> 0]),
        (pp.Gram("<=", np.diag([0.1, 0.2, 0.05])), lambda X: [cp.norm(X @ np.diag([10, 5, 20]) ** 0.5, 2) <= 1]),
        (pp.GramTrace("<=", 0.1), lambda X: [cp.sum_squares(X) <= 0.1]),
        (pp.GramDiagonal("<=", [0.01, 0.04, 1]), lambda X: [cp.norm(X, axis=0) <= [0.1, 0.2, 1]]),
        ([pp.Nonnegative(), pp.Sums(rows=1)], lambda X: [X >= 0, cp.sum(X, axis=1) == 1]),
        (pp.Linear(np.eye(3), ">=", 5), lambda X: [cp.trace(X) >= 5]),
        (pp.MatrixInequality(lambda X: X - np.eye(3)), lambda X: [X + X.T >> 2 * np.eye(3)]),
        (pp.Convex(lambda X: cp.log_sum_exp(X) <= 1), lambda X: [cp.log_sum_exp(X) <= 1]),
    ],
)
def test_convex_sets_take_one_solve(ours, theirs, norm):
    A, C = normal(6, (7, 3), (7, 3))
    X = cp.Variable((3, 3))
    optimum = cp.Problem(cp.Minimize(cp.norm(C - A @ X, ORDERS[norm])), theirs(X)).solve(cp.CLARABEL, tol_feas=1e-10)
    solution = pp.Problem(pp.standard(A, C), norm, ours).solve()
    assert_solves(solution, optimum, 1e-5)
    assert (solution.status, len(solution.history)) == ("optimal", 1)


def test_nonnegative_least_squares():
    A, C = normal(7, (9, 4), (9,))
    assert_solves(pp.Problem(pp.standard(A, C), "fro", pp.Nonnegative()).solve(), nnls(A, C)[1], 1e-6)


@pytest.mark.parametrize("method", ["auto", *HEURISTICS])
@pytest.mark.parametrize("norm", ["fro", "l2"])
def test_rank_against_eckart_and_young(method, norm):
    (C,) = normal(8, (4, 3))
    tail = np.linalg.svd(C, compute_uv=False)[1:]
    solution = pp.Problem(pp.approximation(C), norm, pp.Rank(1)).solve(method, max_nodes=2)
    assert_solves(solution, np.linalg.norm(tail) if norm == "fro" else tail[0], 5e-3)
    assert solution.epsilon_rank == 1


@pytest.mark.parametrize(
    ("constraints", "nearest"),
    [
        ([pp.Gram("=", 4 * np.eye(3))], lambda s: np.full(3, 2)),
        ([pp.Gram(">=", np.eye(3))], lambda s: np.maximum(s, 1)),
        ([pp.GramTrace(">=", 50)], lambda s: s * 50**0.5 / np.linalg.norm(s)),
        ([pp.GramTrace("==", 1), pp.Rank(2)], lambda s: s * [1, 1, 0] / np.linalg.norm(s[:2])),
    ],
)
def test_quadratic_sets_against_singular_values(constraints, nearest):
    (C,) = normal(9, (3, 3))
    s = np.linalg.svd(C, compute_uv=False)
    assert_solves(
        pp.Problem(pp.approximation(C), "fro", constraints).solve(max_nodes=3), np.linalg.norm(s - nearest(s))
    )


@pytest.mark.parametrize(
    "constraints",
    [
        [pp.Nonnegative(), pp.Sums(rows=-1)],
        [pp.Orthogonal(), pp.Linear(np.eye(2), ">=", 3)],
        [pp.Orthogonal(), pp.GramTrace("<=", 1)],
        [pp.Oblique(), pp.Gram("==", 4 * np.eye(2))],
        [pp.Orthogonal(), pp.Convex(lambda X: X == 0)],
        [pp.Orthogonal(), pp.Convex(lambda X: cp.abs(X) <= 0.5)],
        [pp.Orthogonal(), pp.Rank(1)],
        [pp.Gram("==", -np.eye(2))],
    ],
)
def test_contradictions(constraints):
    solution = pp.Problem(pp.approximation(np.ones((2, 2))), "fro", constraints).solve()
    assert (solution.status, solution.X, solution.lower_bound) == ("infeasible", None, np.inf)


@pytest.mark.parametrize(
    ("instance", "members"),
    [
        (pp.Orthogonal(), {"violation"}),
        (pp.Permutation(), {"violation"}),
        (pp.Linear(np.eye(2), "<=", 1), {"violation"}),
        (pp.Gram("<=", np.eye(2)), {"violation"}),
        (pp.Rank(1), {"violation", "bound"}),
        (pp.Problem(pp.approximation(np.eye(2))), {"violation", "solve", "shape", "constraints"}),
    ],
)
def test_users_objects_show_nothing_of_the_engine(instance, members):
    assert {name for name in dir(instance) if not name.startswith("_")} == members


def test_an_exponential_cone_needs_no_solver_but_the_one_asked_for(monkeypatch):
    A, C = normal(20, (5, 3), (5, 1))
    x = cp.Variable((3, 1))
    rule = cp.ExpCone(x[0, 0] + 2, x[1, 0], x[2, 0])
    optimum = cp.Problem(cp.Minimize(cp.norm(C - A @ x, "fro")), [rule]).solve(cp.CLARABEL, tol_feas=1e-10)

    def unlicensed(*arguments, **options):
        raise RuntimeError("no licence")

    monkeypatch.setattr(cp.Problem, "solve", unlicensed)
    problem = pp.Problem(pp.standard(A, C), "fro", pp.Convex(lambda X: cp.ExpCone(X[0, 0] + 2, X[1, 0], X[2, 0])))
    assert problem.violation(np.linalg.lstsq(A, C)[0]) > 0.1
    assert_solves(problem.solve(solver="clarabel"), optimum, 1e-5)
