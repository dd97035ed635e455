"""One row that outweighs all the others."""

import numpy as np
import pytest
from procrustes_oracles import normal
from procrustes_sets import exact
from scipy.spatial.transform import Rotation

from graphiso import procrustes as pp

TURN = Rotation.from_rotvec([0.3, -1.1, 0.7]).as_matrix()
SETS = {"orthogonal": [pp.Orthogonal()], "rotation": [pp.Rotation()], "free": []}


def shapes(noise):
    """The first row has no noise."""
    A, errors = normal(0, (8, 3), (8, 3))
    errors[0] = 0
    return A, A @ TURN + noise * errors


def pinned_turn(A, C):
    """The best rotation that fits the first row, by SciPy."""
    return Rotation.align_vectors(C, A, [np.inf] + [1] * (len(A) - 1))[0].as_matrix().T


def pinned_optimum(A, C, name, translation, scale):
    """The limit of the value as the first row's weight grows."""
    if translation:
        A, C = A[1:] - A[0], C[1:] - C[0]
        X = np.linalg.lstsq(A, C)[0] if name == "free" else Rotation.align_vectors(C, A)[0].as_matrix().T
        image = A @ X
        return np.linalg.norm(C - image * (np.vdot(image, C) / np.vdot(image, image) if scale else 1))
    if name != "free":
        return np.linalg.norm(C - A @ pinned_turn(A, C))
    across = A @ np.linalg.svd(A[:1]).Vh[1:].T
    rest = C - A @ TURN
    return np.linalg.norm(rest - across @ np.linalg.lstsq(across, rest)[0])


@pytest.mark.parametrize("scale", [False, True])
@pytest.mark.parametrize("translation", [False, True])
@pytest.mark.parametrize("name", SETS)
def test_a_huge_weight_pins_its_row(name, translation, scale):
    A, C = shapes(0.01)
    weights = [1e18] + [1] * 7
    problem = pp.Problem(pp.standard(A, C), "fro", SETS[name], translation=translation, scale=scale, weights=weights)
    solution, optimum = problem.solve(), pinned_optimum(A, C, name, translation, scale)
    assert (solution.status, solution.notes) == ("optimal", ())
    assert solution.value == pytest.approx(optimum, rel=1e-3)
    assert optimum * (1 - 1e-3) <= solution.lower_bound <= optimum * (1 + 1e-9)


@pytest.mark.parametrize("name", SETS)
def test_a_row_of_the_data_counts_as_its_weight_would(name):
    A, C = shapes(0.01)
    sizes = np.c_[[2.0**30] + [1] * 7]
    solution = pp.Problem(pp.standard(sizes * A, sizes * C), "fro", SETS[name]).solve()
    assert solution.status == "optimal"
    assert solution.value == pytest.approx(pinned_optimum(A, C, name, False, False), rel=1e-3)


@pytest.mark.parametrize("weight", [2.0**100, 2.0**200])
def test_the_rounding_of_a_heavy_row_closes_no_gap(weight):
    A, C = shapes(0.01)
    solution = pp.Problem(pp.standard(A, C), "fro", pp.Rotation(), weights=[weight] + [1] * 7).solve()
    assert pytest.approx(pinned_turn(A, C), abs=1e-4) == solution.X
    misses = (exact(C) - exact(A) @ exact(solution.X)).astype(float) * np.c_[[weight**0.5] + [1] * 7]
    assert solution.value == pytest.approx(np.linalg.norm(misses))
    assert solution.gap == pytest.approx(1 - solution.lower_bound / solution.value, abs=1e-5)
    assert (solution.status == "optimal") == (solution.gap <= 1e-3)


@pytest.mark.parametrize("weights", [[1e18] + [1] * 7, 10.0 ** -np.arange(0, 160, 20)])
def test_an_exact_fit_is_optimal_under_any_weights(weights):
    solution = pp.Problem(pp.standard(*shapes(0)), "fro", pp.Rotation(), weights=weights).solve()
    assert solution.status == "optimal"
    assert pytest.approx(TURN, abs=1e-8) == solution.X


def test_a_point_that_rounding_keeps_from_the_origin_spoils_no_exact_fit():
    A, C = shapes(0)
    A[3], C[3] = 0, 1e-17
    assert pp.Problem(pp.standard(A, C), "fro", pp.Rotation()).solve().status == "optimal"
