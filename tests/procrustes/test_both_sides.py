"""Two unknown matrices, against brute force and sampled rotations."""

import itertools
import pickle
from fractions import Fraction

import numpy as np
import pytest
from scipy.linalg import orthogonal_procrustes
from scipy.stats import special_ortho_group, unitary_group

from graphiso import InputError
from graphiso import procrustes as pp

TURNS = ["orthogonal", "rotation"]


def assert_allowed(fit, A, C, left, right):
    for factor, kind in (fit.left, left), (fit.right, right):
        assert np.allclose(factor.conj().T @ factor, np.eye(len(factor)))
        assert kind != "rotation" or np.linalg.det(factor) > 0
        assert kind != "permutation" or set(factor.ravel()) <= {0, 1}
    assert fit.value == pytest.approx(np.linalg.norm(C - fit.left @ A @ fit.right), rel=1e-9, abs=fit.resolution)


def best_turn(A, C, kind):
    U, _, Vt = np.linalg.svd(A.T @ C)
    if kind == "rotation" and np.linalg.det(U @ Vt) < 0:
        U[:, -1] *= -1
    return U @ Vt


@pytest.mark.parametrize(("left", "right"), list(itertools.product(TURNS, TURNS)))
def test_the_formula_is_as_good_as_alternation_from_many_starts(left, right):
    rng = np.random.default_rng(1)
    for shape in [(1, 1), (1, 3), (3, 1), (2, 2), (3, 3), (2, 4), (4, 3)] * 4:
        A, C = rng.normal(size=(2, *shape))
        fit = pp.fit_both_sides(A, C, left, right)
        assert_allowed(fit, A, C, left, right)
        assert (fit.status, fit.method) == ("optimal", "closed-form")
        for _ in range(3):
            R = best_turn(rng.normal(size=shape), C, right)
            for _ in range(10):
                L = best_turn((A @ R).T, C.T, left).T
                R = best_turn(L @ A, C, right)
            assert fit.lower_bound <= fit.value <= np.linalg.norm(C - L @ A @ R) + 1e-12


def test_two_rotations_cannot_change_the_sign_of_a_determinant():
    A, C = np.diag([3.0, 1.0]), np.diag([3.0, -1.0])
    assert pp.fit_both_sides(A, C, "rotation", "rotation").lower_bound == pytest.approx(2)
    assert pp.fit_both_sides(A, C, "rotation", "orthogonal").value == pytest.approx(0)


def test_complex_data_gets_unitary_factors():
    rng = np.random.default_rng(2)
    A = rng.normal(size=(4, 3)) + 1j * rng.normal(size=(4, 3))
    C = 2 * unitary_group.rvs(4, random_state=rng) @ A @ unitary_group.rvs(3, random_state=rng)
    fit = pp.fit_both_sides(A, C)
    assert_allowed(fit, A, C, "orthogonal", "orthogonal")
    assert fit.lower_bound == pytest.approx(np.linalg.norm(A))
    with pytest.raises(InputError, match="complex"):
        pp.fit_both_sides(A, C, "permutation")


@pytest.mark.parametrize("seed", range(24))
def test_two_permutations_equal_brute_force_in_fractions(seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 5, size=2)
    A, C = rng.integers(0, 3, size=(2, *shape)).astype(float) if seed % 3 == 0 else rng.normal(size=(2, *shape))
    if seed % 3 == 1:
        A, C = A + 1e9, C + 1e9
    if seed % 6 == 2:
        A[0, 0] = C[-1, -1] = 1e12
    ours, theirs = (np.vectorize(Fraction, otypes=[object])(M) for M in (A, C))
    least = min(
        ((theirs - ours[np.ix_(rows, columns)]) ** 2).sum()
        for rows in itertools.permutations(range(shape[0]))
        for columns in itertools.permutations(range(shape[1]))
    )
    fit = pp.fit_both_sides(A, C, "permutation", "permutation")
    assert_allowed(fit, A, C, "permutation", "permutation")
    assert fit.status == "optimal"
    assert Fraction(fit.lower_bound) ** 2 <= least
    assert fit.value**2 == pytest.approx(float(least), rel=1e-5)


@pytest.mark.parametrize("kind", TURNS)
@pytest.mark.parametrize("seed", range(5))
def test_a_permutation_and_a_turn_equal_brute_force(kind, seed):
    A, C = np.random.default_rng(seed).normal(size=(2, 5, 1 + seed % 3))
    orders = [list(order) for order in itertools.permutations(range(5))]
    least = min(np.linalg.norm(C - A[order] @ best_turn(A[order], C, kind)) for order in orders)
    for ours, theirs, kinds in (A, C, ("permutation", kind)), (A.T, C.T, (kind, "permutation")):
        fit = pp.fit_both_sides(ours, theirs, *kinds)
        assert_allowed(fit, ours, theirs, *kinds)
        assert fit.status == "optimal"
        assert fit.lower_bound <= least <= fit.value + 1e-12
        assert fit.value == pytest.approx(least, rel=1e-5)


def test_planted_factors_are_found_in_larger_matrices():
    rng = np.random.default_rng(3)
    bits = (rng.random((25, 15)) < 0.4).astype(float)
    shuffled = bits[rng.permutation(25)][:, rng.permutation(15)]
    assert pp.fit_both_sides(bits, shuffled, "permutation", "permutation").value == 0
    points = rng.normal(size=(60, 3))
    moved = points[rng.permutation(60)] @ special_ortho_group.rvs(3, random_state=rng)
    fit = pp.fit_both_sides(points, moved, "permutation", "rotation")
    assert fit.status == "optimal"
    assert np.allclose(fit.right, orthogonal_procrustes(fit.left @ points, moved)[0])
    assert fit.value < 1e-12


@pytest.mark.parametrize("factor", [2.0**-900, 2.0**900])
@pytest.mark.parametrize("kind", ["orthogonal", "permutation"])
def test_the_scale_of_the_data_changes_nothing(factor, kind):
    A, C = np.random.default_rng(4).normal(size=(2, 4, 3))
    plain, scaled = pp.fit_both_sides(A, C, kind, kind), pp.fit_both_sides(A * factor, C * factor, kind, kind)
    assert scaled.status == "optimal"
    assert scaled.value / factor == pytest.approx(plain.value)


def test_a_search_that_runs_out_returns_its_best_with_a_bound():
    A, C = np.random.default_rng(5).normal(size=(2, 30, 30))
    for timeout in 0, 0.2:
        fit = pickle.loads(pickle.dumps(pp.fit_both_sides(A, C, "permutation", "permutation", timeout=timeout)))
        assert_allowed(fit, A, C, "permutation", "permutation")
        assert fit.status == "timed-out"
        assert 0 <= fit.lower_bound < fit.value


def test_padding_and_open_directions_are_noted():
    fit = pp.fit_both_sides([[3.0]], [[0, 0], [0, 3.0]])
    assert fit.value == pytest.approx(0)
    assert fit.notes[0] == "A was padded with zeros from 1 x 1 to 2 x 2"
    assert "not unique" in fit.notes[1]
    assert not pp.fit_both_sides(np.diag([1.0, 2.0]), np.diag([3.0, 4.0])).notes


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([], [[1]]), "at least one entry"),
        (([[1, 2], [3]], [[1]]), "equal length"),
        (([[np.nan]], [[1]]), "NaN in row 1"),
        ((np.ones((30_000, 2)), [[1]]), "the limit is 20,000"),
        (([[1]], [[1]], "oblique"), 'no left factor "oblique"'),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        pp.fit_both_sides(*arguments)


@pytest.mark.parametrize("left", ["orthogonal", "permutation"])
def test_the_rounding_of_a_heavy_row_closes_no_gap(left):
    A, noise = np.random.default_rng(0).normal(size=(2, 5, 3))
    A[0] *= 1e15
    fit = pp.fit_both_sides(A, A[:, [1, 2, 0]] + 0.1 * noise, left)
    assert fit.gap == pytest.approx(1 - fit.lower_bound / fit.value, abs=1e-5)
    assert fit.status == "feasible"


def test_a_difference_whose_square_vanishes_beside_the_data_is_still_the_value():
    fit = pp.fit_both_sides([[1e200, 0], [0, 1]], [[1e200, 0], [0, 5]], "permutation", "permutation")
    assert fit.value == pytest.approx(4)
