"""Small problems with known answers, on which a tolerance or a rounding could pass for a proof."""

import math
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest

from graphiso import procrustes as pp
from graphiso.errors import InputError, TimedOutError
from graphiso.procrustes.methods import routes


def assert_optimal(solution, value):
    assert solution.status == "optimal"
    assert solution.value == pytest.approx(value, rel=2e-3)
    assert solution.lower_bound <= value * (1 + 1e-12)


@pytest.mark.parametrize(
    ("base", "value"), [(pp.Permutation, 7**0.5), (pp.Nonnegative, 2), (pp.Semidefinite, 2), (pp.Oblique, 1)]
)
def test_a_subclass_need_not_call_init(base, value):
    class Named(base):
        def __init__(self, name):
            self.name = name

    assert_optimal(pp.Problem(pp.approximation([[1, 0], [0, -2]]), "fro", Named("mine")).solve(), value)


@pytest.mark.parametrize(("extra", "status"), [(0, "optimal"), (7, "not-found")])
def test_a_subclass_with_its_own_violation_judges_the_answer(extra, status):
    class Mine(pp.Nonnegative):
        def violation(self, X):
            return super().violation(X) + extra

    solution = pp.Problem(pp.approximation(np.eye(2)), "fro", Mine()).solve()
    assert (solution.status, solution.violation) == (status, extra)


@pytest.mark.parametrize(
    ("C", "constraints", "value"),
    [
        ([[1e9, 5]], [pp.Convex(lambda X: np.array([[1e9, 1]]) >= X)], 4),
        ([[1e9, 5]], [pp.Convex(lambda X: np.array([[1e9, 0]]) >= X)], 5),
        ([[1e9, -5]], [pp.Convex(lambda X: X >= 0)], 5),
        ([[1e9 + 5]], [pp.Convex(lambda X: cp.abs(X - 1e9) <= 1)], 4),
        ([[1e9, 5]], [pp.Convex(lambda X: cp.SOC(np.array([1e9, 1]), X))], 4),
        (np.diag([1e9, 5]), [pp.MatrixInequality(lambda X: np.diag([1e9, 1]) - X)], 4),
    ],
)
def test_a_large_constant_excuses_no_other_entry(C, constraints, value):
    assert_optimal(pp.Problem(pp.approximation(C), "fro", constraints).solve(), value)


def test_a_large_constant_excuses_no_orthogonal_matrix():
    cap = pp.Convex(lambda X: np.array([[0.5, 1e8], [1e8, 1e8]]) >= X)
    solution = pp.Problem(pp.approximation(np.eye(2)), "fro", [pp.Orthogonal(), cap]).solve(max_nodes=1)
    assert solution.violation < 1e-7
    assert solution.value == pytest.approx(2**0.5, rel=3e-2)  # a turn by 60 degrees


@pytest.mark.parametrize("norm", ["fro", "l1", "l2", "linf"])
@pytest.mark.parametrize(("corner", "offset"), [(1e16, 0), (0, 1.7e15), (0, 1.7e15 + 0.5)])
def test_large_entries_blur_no_permutation(norm, corner, offset):
    B = np.array([[corner, 0, 0], [0, 0, 1], [0, 7, 0]]) + offset
    A = np.array([[corner, 0, 0], [0, 0, 7], [0, 2, 0]]) + offset
    assert_optimal(pp.Problem(pp.two_sided(B, A), norm, pp.Permutation()).solve(), 1)


def test_an_offset_blurs_no_assignment():
    A, C = np.array([[[0, 1, 2], [5, 0, 9]], [[2, 0, 1], [9, 5, 1]]]) + 1.7e15
    assert_optimal(pp.Problem(pp.standard(A, C), "linf", pp.Permutation()).solve(), 1)


@pytest.mark.parametrize("data", [[[0.5, 2**60 + 1]], np.array([[0, 2**60 + 1]])])
def test_an_integer_that_no_float_holds_is_refused(data):
    for build in (pp.approximation, lambda M: pp.standard(M, [[1]]), lambda M: pp.Linear(M, "<=", 1)):
        with pytest.raises(InputError, match="row 1, column 2 that a float cannot hold"):
            build(data)
        build([[0, 2**60]])


@pytest.mark.parametrize(("size", "gamma"), [(1, 0), (2.0**50, 0.1)])
def test_packing_a_matrix_proves_nothing(size, gamma):
    G = size * np.array([[0.0, -17], [-17, 12]])
    solution = pp.Problem(pp.approximation(G), "l1", pp.MatrixInequality(lambda X: X - G)).solve(gamma=gamma)
    assert solution.status != "infeasible"
    assert solution.lower_bound == 0


def test_whole_numbers_on_a_permutation_are_compared_exactly():
    weights = np.diag([50_000_001, 50_000_000])
    linear = pp.Linear(weights, "<=", 1e8)
    assert_optimal(pp.Problem(pp.approximation(np.eye(2)), "fro", [pp.Permutation(), linear]).solve(), 2)
    convex = pp.Convex(lambda X: cp.sum(cp.multiply(weights, X)) <= 1e8)
    assert pp.Problem(pp.approximation(np.eye(2)), "fro", [pp.Permutation(), convex]).solve(max_nodes=0).value >= 2


def test_a_timeout_returns_no_relaxed_point(monkeypatch):
    def run_out(*_):
        raise TimedOutError("out of time")

    monkeypatch.setattr(routes, "_close_gap", run_out)
    C = np.random.default_rng(0).uniform(0, 0.3, (4, 4))
    rounded = pp.Problem(pp.approximation(C), "l2", pp.Permutation()).solve()
    assert (rounded.status, rounded.violation) == ("timed-out", 0)
    empty = pp.Problem(pp.approximation(C), "l1", pp.Orthogonal()).solve()
    assert (empty.status, empty.X, empty.gap) == ("timed-out", None, math.inf)


@pytest.mark.parametrize("scale", [False, True])
@pytest.mark.parametrize("norm", ["fro", "l1", "l2", "linf"])
def test_a_matrix_inequality_with_rounded_coefficients_is_proved(norm, scale):
    # 0.3 x lies between -1 and 1, so x = 10 / 3 is the nearest to 5.
    swap = np.array([[0, 0.3], [0.3, 0]])
    rule = pp.MatrixInequality(lambda X: np.eye(2) + X[0, 0] * swap)
    solution = pp.Problem(pp.approximation([[5.0]]), norm, rule, scale=scale).solve()
    assert solution.status == "optimal"
    assert Fraction(solution.lower_bound) <= (0 if scale else 5 - 1 / Fraction(0.3))


def test_coefficients_that_packing_makes_equal_prove_nothing():
    # Rounded, the two coefficients cancel along (1, -1). Unrounded, that direction is what makes X feasible.
    near = next(a for a in 1.5 + np.arange(9) / 2**52 if a * 2**0.5 == np.nextafter(a, 2) * 2**0.5)
    swap = np.array([[0.0, 1], [1, 0]])

    def rules(X):
        return [X[0, 0] + X[0, 1] == 0, np.eye(2) + (near * X[0, 0] + np.nextafter(near, 2) * X[0, 1] - 3) * swap >> 0]

    solution = pp.Problem(pp.standard([[0.0]], [[0.0, 0.0]]), constraints=pp.Convex(rules)).solve()
    assert solution.status != "infeasible"
