"""Shapes as they come: with rows left out, far from the origin, flat or thin."""

import numpy as np
import pytest
from scipy.stats import special_ortho_group

from graphiso import procrustes as pp
from graphiso.errors import InputError

TURN = special_ortho_group.rvs(3, random_state=1)
POINTS, NOISE = np.random.default_rng(0).normal(size=(2, 12, 3))


def fit(A, C, norm, constraint=None, **options):
    return pp.Problem(pp.standard(A, C), norm, constraint or pp.Rotation(), **options).solve()


@pytest.mark.parametrize("norm", ["rows", "entries", "l2"])
@pytest.mark.parametrize("filler", [0, -1e25])
def test_a_row_of_weight_zero_is_left_out(norm, filler):
    A = 100 * POINTS + [5e5, 5e6, 300]
    C = A @ TURN + 0.05 * NOISE
    A[0] = C[0] = filler
    solution = fit(A, C, norm, weights=[0] + [1] * 11, translation=True)
    assert solution.gap < 2e-3
    assert solution.value == pytest.approx(fit(A[1:], C[1:], norm, translation=True).value, rel=2e-3)


def test_a_heavy_row_pins_the_translation():
    C = POINTS @ TURN + 0.05 * NOISE + 3
    solution = fit(POINTS, C, "rows", weights=[1e9] + [1] * 11, translation=True)
    assert solution.status == "optimal"
    assert solution.value == pytest.approx(fit(POINTS - POINTS[0], C - C[0], "rows").value, rel=2e-3)


@pytest.mark.parametrize("weight", [1e-250, 1e250])
def test_the_unit_of_the_weights_only_scales_the_value(weight):
    C = POINTS @ TURN + 0.05 * NOISE + 3
    plain = fit(POINTS, C, "rows", translation=True)
    solution = fit(POINTS, C, "rows", weights=[weight] * 12, translation=True)
    assert solution.status == "optimal"
    assert solution.value / weight == pytest.approx(plain.value, rel=1e-3)
    assert solution.translation == pytest.approx(plain.translation, abs=1e-3)


@pytest.mark.parametrize("norm", ["entries", "linf"])
def test_a_thin_shape_is_turned_about_its_long_axis(norm):
    A = POINTS * [1e-6, 1, 1e6]
    assert fit(A, A @ TURN + 1e-3 * NOISE, norm).value < 2e-3 * np.abs(NOISE).sum()


@pytest.mark.parametrize("seed", range(6))
def test_a_flat_shape_off_the_origin_gets_a_rotation(seed):
    A = np.random.default_rng(seed).normal(size=(8, 2)) @ TURN[:2] + 7
    solution = fit(A, A @ TURN, "entries", pp.Orthogonal(), translation=True)
    assert solution.status == "optimal"
    assert np.linalg.det(solution.X) > 0


def test_a_plane_shape_is_placed_in_space_with_a_proof():
    solution = fit(POINTS[:, :2], NOISE, "entries", pp.Orthogonal())
    sample = special_ortho_group.rvs(3, size=2000, random_state=0)[:, :2]
    assert solution.status == "optimal"
    assert solution.X.shape == (2, 3)
    assert solution.lower_bound <= np.abs(NOISE - POINTS[:, :2] @ sample).sum(axis=(1, 2)).min()


def test_a_scale_of_zero_is_noted():
    solution = fit(np.eye(3), -np.ones((3, 3)), "fro", pp.Permutation(), scale=True)
    assert solution.scale == 0
    assert "shrunk to a point" in solution.notes[0]


@pytest.mark.parametrize("options", [{"scale": 2}, {"scale": 1.0}, {"translation": np.ones(3)}])
def test_a_known_scale_or_translation_is_not_taken_for_a_free_one(options):
    with pytest.raises(InputError, match="True or False"):
        fit(POINTS, NOISE, "fro", **options)


@pytest.mark.parametrize("constraint", ["rotation", pp.Rotation])
def test_a_name_or_a_class_is_no_constraint(constraint):
    with pytest.raises(InputError, match="with its brackets"):
        fit(POINTS, NOISE, "fro", constraint)
