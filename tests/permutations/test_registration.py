"""`register`, against planted answers and against brute force with SciPy's fit."""

import itertools
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import orthogonal_procrustes
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from scipy.stats import special_ortho_group

from graphiso import InputError, register
from graphiso._base import Monitor
from graphiso.permutations.registration import pairing
from graphiso.permutations.registration.bounds import invariant_bound
from graphiso.permutations.registration.clouds import Cloud
from graphiso.permutations.registration.sets import Sets

TETRAHEDRON = np.array([[0.0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3]])


def normal(seed, *shape):
    return np.random.default_rng(seed).normal(size=shape)


def grid(*sides):
    return np.array(list(itertools.product(*map(range, sides))), float)


def planted(A, noise=0.0, count=None, seed=0):
    """Some of A, shuffled, turned and moved; their rows in A; and the length of the noise."""
    rng = np.random.default_rng(seed)
    order = rng.permutation(len(A))[:count]
    errors = noise * np.median(KDTree(A).query(A, 2)[0][:, 1]) * rng.normal(size=A[order].shape)
    turn = special_ortho_group.rvs(A.shape[1], random_state=rng)
    return (A[order] + errors) @ turn + 5, order, np.linalg.norm(errors)


def best_fit(A, C, reflection, scale):
    A, C = A - A.mean(axis=0), C - C.mean(axis=0)
    X, agreement = orthogonal_procrustes(A, C)
    if not reflection and np.linalg.det(X) < 0:
        agreement -= 2 * np.linalg.svd(A.T @ C, compute_uv=False)[-1]
    if scale:
        return (C**2).sum() - max(agreement, 0) ** 2 / (A**2).sum()
    return (A**2).sum() + (C**2).sum() - 2 * agreement


def brute_force(A, C, reflection, scale):
    orders = map(list, itertools.permutations(range(max(len(A), len(C))), min(len(A), len(C))))
    pairs = ((A[order], C) if len(A) >= len(C) else (A, C[order]) for order in orders)
    return math.sqrt(max(0, min(best_fit(*pair, reflection, scale) for pair in pairs)))


def residual(result):
    own, other = result.pairs.T
    A, C = result.shapes
    return np.linalg.norm(C[other] - result.scale * A[own] @ result.X - result.translation)


@pytest.mark.parametrize(("n", "d"), [(20, 3), (40, 10), (300, 5), (1500, 3)])
@pytest.mark.parametrize("kind", ["gaussian", "sphere"])
def test_a_noisy_copy_is_placed(kind, n, d):
    A = normal(n, n, d)
    if kind == "sphere":
        A /= np.linalg.norm(A, axis=1, keepdims=True)
    C, order, noise = planted(A, 0.1)
    result = register(A, C)
    assert (result.permutation == order).mean() >= 0.98
    assert (sorted(result.permutation), result.convincing, result.notes) == (list(range(n)), True, ())
    assert 0 < result.lower_bound <= result.value <= noise
    assert (result.value, np.linalg.det(result.X)) == pytest.approx((residual(result), 1))


@settings(max_examples=20)
@given(st.integers(0, 999), st.sampled_from([(5, 5), (5, 3), (3, 5)]), st.integers(1, 3), st.booleans(), st.booleans())
def test_small_sets_get_the_proved_optimum(seed, sizes, d, reflection, scale):
    A, C = normal(seed, sizes[0], d), normal(seed + 1000, sizes[1], d)
    best = brute_force(A, C, reflection, scale)
    result = register(A, C, reflection=reflection, scale=scale)
    assert (result.value, residual(result)) == pytest.approx((best, best))
    assert result.optimal
    assert result.lower_bound <= best * (1 + 1e-9)
    if len(A) == len(C):
        sets = Sets.of(A, C, reflection, scale)
        assert invariant_bound(sets) * sets.C.unit <= best * (1 + 1e-9)


@pytest.mark.parametrize(("unit", "offset"), [(2.0**-600, 0), (2.0**600, 0), (1, 2.0**45)])
def test_the_bound_holds_in_any_unit_and_place(unit, offset):
    A, C = (np.round(8 * normal(seed, 5, 2)) for seed in (1, 2))
    best = brute_force(A, C, False, False)
    result = register(A * unit + offset, C * unit - offset)
    assert best * (1 - 1e-9) <= result.lower_bound / unit <= best * (1 + 1e-14)


@pytest.mark.parametrize(
    ("shape", "turns", "all_symmetries"),
    [(grid(2, 2, 2), 24, 48), (grid(2, 3), 2, 4), (np.r_[np.eye(6), -np.eye(6)], 23040, 46080), (TETRAHEDRON, 1, 1)],
)
def test_symmetric_shapes_are_exact_and_their_pairings_counted(shape, turns, all_symmetries):
    for seed, (reflection, count) in enumerate([(False, turns), (False, turns), (True, all_symmetries)]):
        result = register(shape, 3 * planted(shape, seed=seed)[0], reflection=reflection, scale=True)
        assert (result.exact, result.optimal, result.method, result.unique) == (True, True, "isomorphism", count == 1)
        assert (residual(result), result.scale) == pytest.approx((0, 3), abs=1e-12)
        assert count == 1 or f"{count:,} pairings" in result.notes[-1]
        assert reflection or np.linalg.det(result.X) > 0


@pytest.mark.parametrize("noise", [0, 0.1])
def test_a_large_grid_is_not_left_between_its_points(noise):
    C, _, length = planted(grid(8, 8, 8), noise)
    result = register(grid(8, 8, 8), C)
    assert (len(result.pairs), result.value <= length + 1e-10) == (512, True)
    assert "unique" in result.notes[0]


@pytest.mark.parametrize(("A", "noise"), [(TETRAHEDRON, 0), (normal(0, 40, 3), 0.05)])
def test_a_mirror_image_is_named_and_fits_only_on_request(A, noise):
    C, order, length = planted(A * [1, 1, -1], noise)
    turned, mirrored = register(A, C), register(A, C, reflection=True)
    assert (np.linalg.det(turned.X), np.linalg.det(mirrored.X)) == pytest.approx((1, -1))
    assert "mirror image" in turned.notes[-1]
    assert (mirrored.permutation.tolist(), mirrored.value <= length + 1e-12) == (order.tolist(), True)
    assert "reflection" in mirrored.notes[0]


@pytest.mark.parametrize(("total", "count", "noise"), [(80, 50, 0.05), (200, 7, 0), (9, 4, 0)])
def test_a_part_is_found_either_way_round(total, count, noise):
    A = normal(3, total, 3)
    C, order, _ = planted(A, noise, count)
    forward, back = register(A, C), register(C, A)
    assert forward.permutation.tolist() == order.tolist()
    assert back.permutation[order].tolist() == list(range(count))
    assert forward.unmatched_a.tolist() == back.unmatched_c.tolist() == sorted(set(range(total)) - set(order))


def test_outliers_on_both_sides_get_no_partner():
    A = normal(4, 60, 3)
    C, order, _ = planted(A, 0.02, 45)
    C = 2 * np.r_[C, 5 + 3 * normal(5, 15, 3)]
    for options in ({}, {"max_distance": 0.2}):
        result = register(A, C, scale=True, **options)
        assert result.permutation.tolist() == [*order, *[-1] * 15]
        assert (result.scale, result.value) == pytest.approx((2, residual(result)), rel=0.01)
        assert "15 points of A and 15 points of C" in result.notes[0]


def test_outliers_along_a_curve():
    angles = np.random.default_rng(0).uniform(0, 6, 50)
    A = np.c_[np.cos(angles) * (2 + np.cos(3 * angles)), np.sin(angles) + angles / 4]
    C, order, _ = planted(A, 0.1, 44)
    result = register(A, np.r_[C, 5 + 3 * normal(1, 5, 2)])
    assert result.unmatched_c.tolist() == list(range(44, 49))
    assert (result.permutation[:44] == order).mean() > 0.85


def test_a_very_far_outlier_does_not_blur_the_rest():
    A = normal(2, 20, 2)
    C, order, noise = planted(A, 0.01)
    result = register(A, np.r_[C, [[1e30, 0]]])
    assert (result.permutation.tolist(), result.exact, result.value <= noise) == ([*order, -1], False, True)


def test_rounded_coordinates_are_proved_optimal():
    A = normal(2, 10, 3)
    result = register(A, planted(A)[0].round(7))
    assert (result.exact, result.optimal, 0 < result.lower_bound <= result.value < 1e-6) == (False, True, True)


def test_one_point_that_moved_a_little_keeps_its_partner():
    A = normal(6, 12, 2)
    C, order, _ = planted(A)
    C[0] += 0.01
    assert register(A, C).permutation.tolist() == order.tolist()
    C[0] += 9
    assert (register(A, C).unmatched_c.tolist(), len(register(A, C, outliers=False).pairs)) == ([0], 12)


def test_unrelated_sets_are_all_paired_and_say_so():
    result = register(normal(7, 10, 2), normal(8, 10, 2))
    assert (result.convincing, len(result.pairs), "unrelated" in result.notes[0]) == (False, 10, True)


@pytest.mark.parametrize(
    ("A", "place"),
    [
        ([[1, 2, 3]], "in one place"),
        ([[1, 2, 3]] * 3, "in one place"),
        ([[0, 0, 0], [1, 1, 1], [3, 3, 3]], "on a line"),
        ([[0, 0, 0], [2, 0, 0], [0, 1, 0], [5, 5, 0]], "in a plane"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"reflection": True, "scale": True}])
def test_degenerate_sets_fit_and_say_that_x_is_open(A, place, options):
    result = register(A, np.array(A)[::-1] @ special_ortho_group.rvs(3, random_state=0) + 1, **options)
    assert (result.exact, result.optimal, residual(result) < 1e-12) == (True, True, True)
    assert (place in result.notes[0], "not unique" in result.notes[0], np.linalg.det(result.X) > 0) == (True,) * 3


@pytest.mark.parametrize("scale", [False, True])
def test_one_point_goes_onto_one_of_many(scale):
    for A, C in itertools.permutations([[[1.0, 2]], normal(0, 4, 2)]):
        result = register(A, C, scale=scale)
        assert (len(result.pairs), residual(result) < 1e-12, result.unique) == (1, True, False)


@pytest.mark.parametrize(
    ("A", "C", "options", "cause"),
    [
        (np.zeros((0, 2)), [[1, 2]], {}, "at least one entry"),
        ([[1, 2]], [[1, 2, 3]], {}, "2 columns and C has 3"),
        ([[1, np.nan]], [[1, 2]], {}, "NaN in row 1"),
        ([[1j, 0]], [[1, 2]], {}, "complex"),
        ([[1e308, 0]], [[1, 2]], {}, "larger unit"),
        ([[0], [1], [2], [1e200]], [[1]], {}, "row 4 of A is too far"),
        ([[1, 2]], [[1, 2]], {"max_distance": -1}, "above zero"),
        ([[1, 2]], [[1, 2]], {"max_distance": 1, "outliers": False}, "must be allowed"),
        ([[1, 2]], [[1, 2]], {"outliers": 0.3}, "True or False"),
    ],
)
def test_bad_input(A, C, options, cause):
    with pytest.raises(InputError, match=cause):
        register(A, C, **options)


def test_a_timeout_returns_a_true_result_and_a_seed_repeats():
    A = normal(9, 50, 3)
    C = planted(A, 0.1)[0]
    hasty, full = register(A, C, timeout=0), register(A, C, seed=3)
    assert (hasty.status, hasty.method, hasty.value) == ("timed-out", "given order", pytest.approx(residual(hasty)))
    assert hasty.lower_bound <= full.value
    again = pickle.loads(pickle.dumps(register(A, C, seed=3)))
    assert (again.X.tolist(), repr(again)) == (full.X.tolist(), repr(full))


def test_large_assignments_agree_with_scipy(monkeypatch):
    fixed = normal(10, 500, 2)
    points = fixed[:400] + 0.02 * normal(11, 400, 2)
    costs = np.minimum(cdist(points, fixed, "sqeuclidean"), 0.05**2)
    partners = pairing.assign(points, Cloud(fixed, Monitor()), 0.05)
    assert len(set(partners[partners >= 0])) == (partners >= 0).sum()
    total = np.where(partners >= 0, costs[np.arange(400), partners], 0.05**2).sum()
    assert total == pytest.approx(costs[linear_sum_assignment(costs)].sum())
    monkeypatch.setattr(pairing, "_DENSE", 900)
    assert len(set(pairing.assign(points, Cloud(fixed, Monitor()), math.inf)) - {-1}) == 400


def test_the_long_tail_of_the_noise_keeps_its_partners():
    A = normal(3, 100, 3)
    C, order, _ = planted(A, 0.05)
    C[np.argmax(np.linalg.norm(C - C.mean(axis=0), axis=1))] += 0.4
    assert register(A, C).permutation.tolist() == order.tolist()
    C[0] += 9
    assert "outliers=False" in register(A, C).notes[0]


def test_the_rounding_of_a_far_point_makes_no_fit_exact():
    A, noise = np.random.default_rng(0).normal(size=(2, 6, 3))
    A[0] *= 1e15
    result = register(A, A[:, [1, 2, 0]] + 0.1 * noise, outliers=False)
    assert not result.exact
    assert result.gap == pytest.approx(1 - result.lower_bound / result.value, abs=1e-5)
