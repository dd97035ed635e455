"""`generalised`, against grids of angles, SciPy, qc-procrustes and the relaxation as cvxpy solves it."""

import itertools
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation
from scipy.stats import special_ortho_group

from graphiso import InputError
from graphiso import procrustes as pp


def family(seed, k, p, d, noise, missing=0.0):
    rng = np.random.default_rng(seed)
    shapes = (rng.normal(size=(p, d)) + noise * rng.normal(size=(k, p, d))) @ special_ortho_group.rvs(d, k, rng)
    shapes += 3 * rng.normal(size=(k, 1, d))
    shapes[:, d:][rng.random((k, p - d)) < missing] = np.nan
    return shapes


def residual_map(shapes, translation=True):
    """Q with the least sum of squares trace(Y' Q Y), by plain least squares over the mean and the translations."""
    k, p, d = shapes.shape
    owners, landmarks = np.nonzero(~np.isnan(shapes[:, :, 0]))
    free = np.c_[np.eye(p)[landmarks], np.eye(k)[owners] * translation]
    points = (np.eye(k)[owners][:, :, None] * shapes[owners, landmarks][:, None]).reshape(-1, k * d)
    left = points - free @ np.linalg.lstsq(free, points)[0]
    return left.T @ left


def best_on_a_grid(shapes, reflection, translation, scale):
    """For three shapes in the plane. With scales, the least generalised eigenvalue with a positive vector."""
    angles = np.linspace(0, 2 * np.pi, 36, endpoint=False)
    turns = np.array([[np.cos(angles), np.sin(angles)], [-np.sin(angles), np.cos(angles)]]).transpose(2, 0, 1)
    turns = np.r_[turns, turns * [1, -1]] if reflection else turns
    Y = turns[np.array([(0, *pair) for pair in itertools.product(range(len(turns)), repeat=2)])]
    Q = residual_map(shapes, translation).reshape(3, 2, 3, 2)
    forms = np.einsum("hiac,iajb,hjbc->hij", Y, Q, Y, optimize=True)
    if not scale:
        return np.sqrt(forms.sum(axis=(1, 2)).min())
    sizes = np.nansum((shapes - translation * np.nanmean(shapes, axis=1, keepdims=True)) ** 2, axis=(1, 2))
    return np.sqrt(np.linalg.eigvalsh(forms / np.sqrt(np.outer(sizes, sizes)))[:, 0].min() * sizes.sum())


def check_consistent(fit):
    assert np.allclose(
        fit.aligned, fit.scales[:, None, None] * fit.shapes @ fit.X + fit.translations[:, None], equal_nan=True
    )
    assert np.allclose(fit.X @ fit.X.mT, np.eye(fit.X.shape[1]))
    used = ~np.isnan(fit.mean[:, 0])
    assert np.allclose(fit.mean[used], np.nanmean(fit.aligned[:, used], axis=0))
    assert fit.value == pytest.approx(np.linalg.norm(fit.distances), abs=1e-12)


@settings(max_examples=20)
@given(st.integers(0, 999), st.sampled_from([0.3, 5]), st.sampled_from([0, 0.3]), *[st.booleans()] * 3)
def test_no_grid_of_angles_does_better(seed, noise, missing, reflection, translation, scale):
    shapes = family(seed, 3, 6, 2, noise, missing)
    fit = pp.generalised(shapes, reflection=reflection, translation=translation, scale=scale)
    check_consistent(fit)
    assert 0 < fit.lower_bound <= fit.value <= best_on_a_grid(shapes, reflection, translation, scale) * (1 + 1e-9)
    assert reflection or (np.linalg.det(fit.X) > 0).all()


@pytest.mark.parametrize(("k", "p"), [(6, 20), (25, 8)])
@pytest.mark.parametrize("scale", [False, True])
def test_the_certificate_is_tight_for_similar_shapes_with_gaps(k, p, scale):
    fit = pp.generalised(family(0, k, p, 3, 0.1, missing=0.3), scale=scale, reflection=False)
    check_consistent(fit)
    assert fit.optimal
    assert 0 < fit.gap < 1e-8
    assert pp.generalised(family(0, k, p, 3, 0, missing=0.3), scale=scale).value < 1e-12


def test_a_loose_bound_is_the_relaxations():
    cp = pytest.importorskip("cvxpy")
    shapes = family(1, 7, 6, 2, 100, missing=0.2) / 100
    Z = cp.Variable((14, 14), PSD=True)
    blocks = [Z[i : i + 2, i : i + 2] == np.eye(2) for i in range(0, 14, 2)]
    relaxed = np.sqrt(cp.Problem(cp.Minimize(cp.trace(residual_map(shapes) @ Z)), blocks).solve("CLARABEL"))
    fit = pp.generalised(shapes)
    assert (fit.status, fit.lower_bound) == ("feasible", pytest.approx(relaxed, rel=1e-5))


@pytest.mark.parametrize(("unit", "offset"), [(2.0**-600, 0), (2.0**600, 0), (1, 2.0**45)])
@pytest.mark.parametrize("scale", [False, True])
def test_the_bound_holds_in_any_unit_and_place(unit, offset, scale):
    shapes = np.round(8 * family(2, 4, 7, 3, 0.2, missing=0.2))
    best = pp.generalised(shapes, scale=scale).value
    fit = pp.generalised(shapes * unit + offset, scale=scale)
    assert best * (1 - 1e-8) <= fit.lower_bound / unit <= best


def test_a_mirrored_shape_is_named_or_left_unmirrored():
    A = np.array([[0.0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3]])
    A -= A.mean(axis=0)
    free, turned = (pp.generalised([A, A * [1, 1, -1]], reflection=flag) for flag in (True, False))
    assert (free.value < 1e-14, "mirrors shape 2" in free.notes[0]) == (True, True)
    assert (turned.optimal, turned.notes) == (True, ())
    assert turned.value == pytest.approx(Rotation.align_vectors(A, A * [1, 1, -1])[1] / np.sqrt(2))


@pytest.mark.parametrize("noise", [0.1, 10])
def test_no_worse_than_qc_procrustes(noise):
    peer = pytest.importorskip("procrustes.generalized", reason="needs qc-procrustes")
    shapes = family(3, 6, 9, 3, noise)
    aligned = np.array(peer.generalized(list(shapes))[0])
    assert pp.generalised(shapes, translation=False).value <= np.linalg.norm(aligned - aligned.mean(axis=0)) + 1e-9


@pytest.mark.parametrize(
    ("shape", "place"),
    [
        ([[1, 2, 3]], "in one place"),
        ([[0, 0, 0], [1, 1, 1], [3, 3, 3]], "on a line"),
        ([[0, 0, 0], [2, 0, 0], [0, 1, 0], [5, 5, 0]], "in a plane"),
    ],
)
def test_degenerate_shapes_fit_unmirrored_and_say_that_x_is_open(shape, place):
    fit = pp.generalised(np.array(shape) @ special_ortho_group.rvs(3, 4, 0) + 2)
    check_consistent(fit)
    assert (fit.optimal, fit.value < 1e-12, (np.linalg.det(fit.X) > 0).all()) == (True, True, True)
    assert ("not unique" in fit.notes[0], place in fit.notes[0]) == (True, True)


def test_one_shape_and_landmarks_that_nobody_has():
    fit = pp.generalised([[[0, 0], [2, 0], [np.nan, 1]]])
    assert np.array_equal(fit.mean, [[-1, 0], [1, 0], [np.nan] * 2], equal_nan=True)
    assert ("only some coordinates" in fit.notes[0], "landmark 3" in fit.notes[1], fit.optimal) == (True,) * 3
    assert pickle.loads(pickle.dumps(fit)).to_dict()["mean"][2] == [None, None]


@pytest.mark.parametrize(
    ("shapes", "options", "cause"),
    [
        ([], {}, "no shapes"),
        (np.eye(3), {}, "list of matrices"),
        ([np.zeros((0, 2))], {}, "at least one entry"),
        ([np.eye(2), np.eye(3)], {}, "shape 2 is 3 x 3"),
        ([np.eye(2), np.full((2, 2), np.nan)], {}, "shape 2 has no landmark"),
        ([[[1], [np.nan]], [[np.nan], [1]]], {}, "links shape 2"),
        ([np.eye(2), np.ones((2, 2))], {"scale": True}, "shape 2 has no extent"),
        ([np.eye(2), 1j * np.eye(2)], {}, "complex"),
    ],
)
def test_bad_input(shapes, options, cause):
    with pytest.raises(InputError, match=cause):
        pp.generalised(shapes, **options)


def test_a_timeout_returns_a_true_result():
    fit = pp.generalised(family(4, 4, 6, 3, 0.1), timeout=0)
    check_consistent(fit)
    assert (fit.status, fit.method, fit.lower_bound) == ("timed-out", "given pose", 0)


@pytest.mark.parametrize("options", [{}, {"scale": True, "reflection": False}, {"translation": False}])
@pytest.mark.parametrize(("k", "p", "missing"), [(4, 9, 0), (4, 9, 0.1), (12, 9, 0.1)])
def test_a_weight_counts_a_landmark_so_many_times(k, p, missing, options):
    shapes, counts = family(1, k, p, 3, 0.1, missing), np.arange(p) % 5
    copied = pp.generalised(np.repeat(shapes, counts, axis=1), **options)
    for factor in (1, 1e-13, 3e20):
        fit = pp.generalised(shapes, weights=factor * counts, **options)
        assert fit.optimal
        assert [fit.value, np.linalg.norm(fit.distances)] == pytest.approx([copied.value * factor**0.5] * 2, rel=1e-9)
        assert fit.lower_bound < fit.value
        assert np.allclose(np.repeat(fit.mean, counts, axis=0), copied.mean, atol=1e-6)
        moved = fit.scales[:, None, None] * shapes @ fit.X + fit.translations[:, None]
        assert np.allclose(fit.aligned, moved, equal_nan=True)


@pytest.mark.parametrize(
    ("weights", "cause"),
    [([1, 1], "each of the 3"), ([1, -1, 1], "negative"), ([0, 0, 0], "above 0"), ([1, 1, 1e-30], "differ")],
)
def test_bad_weights(weights, cause):
    with pytest.raises(InputError, match=cause):
        pp.generalised(family(0, 2, 3, 2, 0.1), weights=weights)


def test_the_rounding_of_a_far_landmark_closes_no_gap():
    A, noise = np.random.default_rng(0).normal(size=(2, 8, 3))
    A[0] *= 1e15
    fit = pp.generalised([A, A[:, [1, 2, 0]] + 0.1 * noise])
    assert (fit.status, fit.gap) == ("feasible", pytest.approx(1 - fit.lower_bound / fit.value))
