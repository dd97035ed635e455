"""Rotations in every norm, against samples of rotations and planted ones."""

import numpy as np
import pytest
from procrustes_oracles import NORMS, all_orthogonal, assert_solves, normal, norms
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

from graphiso import procrustes as pp
from graphiso.procrustes.conic import Chords, Lifting, Quaternions, unpack
from graphiso.procrustes.methods.sweep import Landscape
from graphiso.procrustes.model import Fit, RotationRegion, spin_forms
from graphiso.procrustes.structured.hull import into_rotations_hull

SAMPLE = Rotation.random(4000, rng=0).as_matrix()
TURNS = all_orthogonal()[:20000:4]


def degrees_apart(X, Y):
    return np.degrees(Rotation.from_matrix(X @ Y.T).magnitude())


@pytest.mark.parametrize("norm", NORMS)
class TestEveryNorm:
    def test_a_mirror_image_in_space(self, norm):
        A, noise = normal(1, (7, 3), (7, 3))
        C = A * [1, 1, -1] + 0.1 * noise
        solution = pp.Problem(pp.standard(A, C), norm, pp.Rotation()).solve()
        assert (solution.status, solution.is_reflection) == ("optimal", False)
        assert np.linalg.det(solution.X) == pytest.approx(1)
        assert solution.value == pytest.approx(norms(C - A @ solution.X, norm))
        assert solution.lower_bound <= norms(C - A @ SAMPLE, norm).min()

    def test_another_constraint_in_the_plane(self, norm):
        A, B, C = normal(2, (5, 2), (2, 3), (5, 3))
        values = norms(C - A @ TURNS @ B, norm)
        direction = TURNS[values.argmin()]
        rules = [pp.Rotation(), pp.Linear(direction, "<=", 1)]  # which cuts the best one off
        solution = pp.Problem(pp.weighted(A, B, C), norm, rules).solve()
        assert solution.status == "optimal"
        assert_solves(solution, values[np.tensordot(TURNS, direction) <= 1].min())

    def test_scale_and_translation_of_a_flat_shape(self, norm):
        A, noise = normal(3, (8, 3), (8, 3))
        A[:, 2] = 0
        C = 3 * A @ SAMPLE[0] + [5, 6, 7] + 0.05 * noise
        solution = pp.Problem(pp.standard(A, C), norm, pp.Rotation(), translation=True, scale=True).solve()
        assert solution.status == "optimal"
        assert solution.value <= norms(0.05 * noise, norm)
        assert solution.scale == pytest.approx(3, rel=0.05)
        assert degrees_apart(solution.X, SAMPLE[0]) < 3

    @pytest.mark.parametrize("n", [2, 3])
    def test_no_rotation_in_a_cell_is_below_its_bound(self, norm, n):
        rng = np.random.default_rng(4)
        A, B, C = normal(4, (6, n), (n, 2), (6, 2))
        problem = pp.Problem(pp.weighted(A, B, C), norm, pp.Rotation(), weights=rng.random(6))
        landscape = Landscape(pp.describe(problem))
        centres = rng.uniform(-1, 1, (500, landscape.side))
        widths, signs = np.geomspace(1e-4, 1, 500), rng.choice([-1.0, 1], 500)
        centres[:, 0] = 1
        corners = centres + widths[:, None] * rng.choice([-1, 1], centres.shape) * (np.arange(landscape.side) > 0)
        bounds = landscape.examine(centres, widths, signs, np.zeros((500, 0)))[2]
        rotations = landscape.examine(corners, widths, signs, np.zeros((500, 0)))[0]
        values = np.array([pp.describe(problem).objective.value(Fit(X)) for X in rotations])
        assert np.linalg.det(rotations) == pytest.approx(signs)
        assert (bounds <= values).all()
        assert bounds[:20] == pytest.approx(values[:20], rel=1e-2)

    def test_tangents_touch_the_norm_from_below(self, norm):
        A, C, shifts = normal(5, (9, 3), (9, 3), (50, 3))
        problem = pp.describe(pp.Problem(pp.standard(A, C), norm, pp.Rotation(), translation=True))
        lifting = Lifting(problem, None, has_norms=False)
        points = np.zeros((50, len(lifting.program.c)))
        points[:, :13] = np.c_[SAMPLE[:50].reshape(50, 9), np.ones(50), shifts]
        points[:, 13] = [problem.objective.value(lifting.fit(x)) / problem.value_unit for x in points]
        (tangent,) = lifting.tangents(lifting.fit(points[0]))
        slack = tangent[0] - points @ tangent[1:]
        assert slack[0] == pytest.approx(0, abs=1e-9)
        assert slack[1:].min() > 0


@pytest.mark.parametrize("norm", ["fro", "l2"])
@pytest.mark.parametrize("scale", [1, 1.7])
def test_chords_are_tight_at_both_ends(norm, scale):
    A, C = normal(6, (9, 3), (9, 3))
    problem = pp.describe(pp.Problem(pp.standard(A, C), norm, pp.Rotation(), translation=True, scale=scale != 1))
    lifting = Lifting(problem, None, has_norms=False)
    R = C - scale * A @ SAMPLE[0]
    value = norms(R - R.mean(axis=0), norm)
    x = np.zeros(len(lifting.program.c))
    x[:10] = np.r_[SAMPLE[0].ravel(), 1] * scale / problem.scale_unit
    x[lifting.first_bound] = value / problem.value_unit

    def room(low, high):
        (cone,) = Chords.of(lifting).between(low * value, high * value)
        return np.linalg.eigvalsh(unpack(cone.b - cone.A @ x))[0]

    assert 0 <= room(1, 2) < 1e-9
    assert 0 <= room(0, 1) < 1e-9
    assert room(0.5, 0.99) < 0 < room(0.9, 1.1)


@pytest.mark.parametrize("norm", ["l1", "rows", "entries"])
def test_a_cell_is_bounded_under_its_best_translation(norm):
    A, C, W = normal(11, (8, 3), (8, 3), (8, 3))
    map = pp.partial(A, None, C, W * (np.abs(W) > 0.2))
    landscape = Landscape(pp.describe(pp.Problem(map, norm, pp.Rotation(), translation=True)))
    shifts = np.zeros((1, 3))
    for _ in range(5):
        (X,), _, (bound,) = landscape.examine(np.array([[1, 0.5, 0.2, 0]]), np.zeros(1), np.ones(1), shifts)
    best = pp.Problem(pp.partial(np.ones((8, 1)), None, C - A @ X, map.mask), norm).solve(gap=1e-7)
    assert best.value * (1 - 1e-3) <= bound <= best.value


def test_cells_cover_the_rotations_as_they_are_cut():
    region = RotationRegion()
    lifting = Lifting(pp.describe(pp.Problem(pp.approximation(np.eye(3)), "l1", pp.Rotation())), None)
    quaternions = Quaternions(lifting, region)
    points = np.c_[SAMPLE[:200].reshape(-1, 9), np.ones(200)]
    matrices = np.array([quaternions.matrix(x) for x in points])

    def holds(cell):
        return (cell @ matrices @ cell.T >= -1e-12).all(axis=(1, 2))

    cells = quaternions.around(SAMPLE[-1])
    halves = [half for cell in cells for half in quaternions.halves(cell, points[holds(cell)].mean(axis=0))]
    assert len(halves) == 16
    assert (sum(map(holds, halves)) == 1).all()


@pytest.mark.parametrize("n", [3, 4, 5])
def test_the_hull_holds_rotations_and_no_reflection(n):
    X, far = normal(n, (n, n), (n, n))
    rotation, reflection = RotationRegion().project(X), RotationRegion(-1).project(X)

    def excess(X):
        return np.linalg.eigvalsh(np.tensordot(X, spin_forms(n, is_odd=True)))[-1] - (n - 2)

    assert (excess(rotation), excess(reflection)) == pytest.approx((0, 2), abs=1e-12)
    assert into_rotations_hull(0.3 * reflection) == pytest.approx(0.3 * reflection)
    point = reflection + 0.2 * far
    nearest = into_rotations_hull(point)
    assert excess(nearest) < 1e-12
    assert np.vdot(point - nearest, nearest) == pytest.approx(RotationRegion().support_above(point - nearest))


@pytest.mark.parametrize("norm", ["rows", "entries"])
class TestOutliers:
    @pytest.mark.parametrize("size", [10, 1e7])
    def test_the_rotation_is_recovered(self, norm, size):
        A, noise, junk = normal(7, (60, 3), (60, 3), (18, 3))
        C = A @ SAMPLE[1] + [1, 2, 3] + 0.01 * noise
        C[:18] = size * junk
        solution = pp.Problem(pp.standard(A, C), norm, pp.Rotation(), translation=True).solve()
        assert solution.status == "optimal"
        assert degrees_apart(solution.X, SAMPLE[1]) < 1
        assert solution.translation == pytest.approx([1, 2, 3], abs=0.02)

    def test_in_six_dimensions(self, norm):
        A, X, junk = normal(8, (80, 6), (6, 6), (24, 6))
        turn = RotationRegion().project(X)
        C = np.r_[10 * junk, A[24:] @ turn]
        solution = pp.Problem(pp.standard(A, C), norm, pp.Rotation()).solve()
        assert solution.status == "optimal"
        assert np.abs(solution.X - turn).max() < 1e-4

    def test_an_orthogonal_fit_may_mirror(self, norm):
        A, C = normal(9, (6, 2), (6, 2))
        C[:4] = A[:4] * [1, -1]
        solution = pp.Problem(pp.standard(A, C), norm, pp.Orthogonal()).solve()
        assert solution.is_reflection
        assert_solves(solution, norms(C - A @ all_orthogonal(), norm).min())

    def test_the_translation_suits_the_norm(self, norm):
        A, C = normal(10, (7, 3), (7, 3))
        solution = pp.Problem(pp.standard(A, C), norm, pp.Permutation(), translation=True).solve(max_nodes=0)
        R = C - A @ solution.X
        best = minimize(lambda t: norms(R - t, norm), np.median(R, axis=0), method="Nelder-Mead", tol=1e-10)
        assert solution.value == pytest.approx(best.fun, rel=1e-7)


def test_even_permutations_are_the_rotations_among_them():
    swap = np.eye(3)[[1, 0, 2]]
    solution = pp.Problem(pp.approximation(swap), "entries", [pp.Permutation(), pp.Rotation()]).solve()
    assert (solution.status, solution.value, np.linalg.det(solution.X)) == ("optimal", 4, 1)


def test_no_rotation_has_the_trace_of_a_point_reflection():
    rules = [pp.Rotation(), pp.Linear(np.eye(3), "<=", -1.5)]
    assert pp.Problem(pp.approximation(np.eye(3)), "fro", rules).solve().status == "infeasible"
