"""No bound or status is false, on awkward numbers. scripts/fuzz_procrustes.py is the long form."""

import numpy as np
import pytest
from procrustes_draws import draw, faults, is_solved, solve

from graphiso import procrustes as pp


def test_random_problems_against_exact_witnesses():
    solved = []
    for seed in range(100):
        case = draw(seed)
        solution, witness, gamma = solve(case, seed)
        assert not list(faults(case, solution, witness, gamma)), (seed, case.name)
        if case.is_convex:
            solved.append(is_solved(solution, gamma))
    assert np.mean(solved) >= 0.9


def test_the_judge_notices_a_false_bound():
    case = draw(0)
    solution, witness, gamma = solve(case, 0)
    assert solution.lower_bound > 0
    assert list(faults(case, solution, solution.lower_bound * (1 - 1e-12), gamma))
    assert witness >= solution.lower_bound


@pytest.mark.parametrize("method", ["auto", "relaxation"])
@pytest.mark.parametrize("norm", ["fro", "l1", "l2", "linf"])
class TestEveryNorm:
    def test_columns_in_different_units(self, norm, method):
        A = np.array([[3e8, 0.02], [1e8, 0.07], [8e8, 0.01], [5e8, 0.04]])
        problem = pp.Problem(pp.standard(A, A @ [2e-8, 30]), norm, pp.Nonnegative())
        solution = problem.solve(method)
        assert solution.status == "optimal"
        assert solution.X.ravel() == pytest.approx([2e-8, 30])
        assert problem.solve(method, gamma=0.5).value <= 0.5

    @pytest.mark.parametrize("degree", [2, 3])
    def test_a_polynomial_in_years(self, norm, method, degree):
        years = np.arange(1990.0, 2015)
        solution = pp.Problem(pp.standard(np.vander(years, degree + 1), (years - 2001) ** degree), norm).solve(method)
        assert solution.lower_bound == 0
        assert solution.value < 1e-4
        assert solution.status == "feasible" or solution.value < 1e-9

    @pytest.mark.parametrize("size", [1e-12, 1e10])
    def test_sums_hold_on_their_own_scale(self, norm, method, size):
        C = size * np.array([[2.0, 1], [7, 4]])
        solution = pp.Problem(pp.approximation(C), norm, [pp.Sums(rows=1), pp.Nonnegative()]).solve(method)
        assert solution.status == "optimal"
        assert solution.X.sum(axis=1) == pytest.approx(1, abs=1e-12)
        assert solution.X.min() >= 0

    def test_map_coordinates(self, norm, method):
        rng = np.random.default_rng(0)
        A = rng.integers(0, 50, (6, 2))
        C = np.round(8 * (A @ [[0.6, 0.8], [-0.8, 0.6]] + rng.normal(0, 0.2, (6, 2)))) / 8
        here, there = (
            pp.Problem(pp.standard(A + at, C + at), norm, pp.Orthogonal(), translation=True).solve(method)
            for at in (0, np.array([4e5, 6e6]))
        )
        assert there.status == here.status
        assert (there.value, there.lower_bound) == pytest.approx((here.value, here.lower_bound), rel=2e-3)

    def test_dependent_columns_leave_the_bound_proved(self, norm, method):
        rng = np.random.default_rng(1)
        A, C = rng.integers(-9, 9, (8, 2)), rng.normal(size=(8, 2))
        plain, padded = (pp.Problem(pp.standard(M, C), norm).solve(method) for M in (A, np.c_[A, A @ [3, -7]]))
        assert padded.status == "optimal"
        assert padded.lower_bound == pytest.approx(plain.value, rel=1e-3)

    def test_a_column_that_only_looks_dependent_is_not_ignored(self, norm, method):
        A = np.array([[1, 1], [1, 1 + 2.0**-52], [1, 1]])
        assert pp.Problem(pp.standard(A, [0, 1, 0]), norm).solve(method).lower_bound == 0  # X = 2^52 (-1, 1)


def test_whole_numbers_are_compared_exactly():
    A = np.array([[0, 4e14], [1, 0]])
    solution = pp.Problem(pp.two_sided(A, A.T + np.array([[0, 1], [0, 0]])), "l1", pp.Permutation()).solve()
    assert (solution.value, solution.resolution < 1e-3) == (1, True)
    assert solution.status == "feasible" or solution.lower_bound > 0.999


@pytest.mark.parametrize("factor", [1e-200, 1e200])
def test_data_whose_squares_are_no_floats(factor):
    A, C = np.random.default_rng(0).normal(size=(2, 5, 2))
    plain, scaled = (
        pp.Problem(pp.standard(A * s, C * s), "fro", pp.Orthogonal(), translation=True).solve() for s in (1, factor)
    )
    assert scaled.status == "optimal"
    assert np.r_[scaled.lower_bound, scaled.translation] / factor == pytest.approx([plain.value, *plain.translation])


def test_least_squares_with_an_intercept_and_columns_in_different_units():
    A, C = np.random.default_rng(2).normal(size=(2, 9, 3))
    plain, scaled = (pp.Problem(pp.standard(A * s, C), translation=True).solve() for s in (1, [1e-9, 1, 1e9]))
    assert (scaled.status, scaled.method, scaled.value) == ("optimal", "closed-form", pytest.approx(plain.value))
