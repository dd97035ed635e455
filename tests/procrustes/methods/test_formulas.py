"""Closed forms, weights, complex data and notes, against SciPy and NumPy."""

import pickle

import numpy as np
import pytest
from procrustes_draws import draw, faults, solve
from procrustes_oracles import NORMS, normal, norms
from scipy import linalg, spatial
from scipy.spatial.transform import Rotation

from graphiso import InputError
from graphiso import procrustes as pp

TETRAHEDRON = np.array([[1.0, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])


def fit(A, C, *constraints, norm="fro", **options):
    solution = pp.Problem(pp.standard(A, C), norm, constraints, **options).solve()
    assert solution.status == "optimal"
    return solution


def assert_closed(solution, optimum):
    assert solution.method == "closed-form"
    assert solution.value == pytest.approx(optimum, rel=1e-9)
    assert optimum * (1 - 1e-6) <= solution.lower_bound <= optimum


def complex_normal(seed, *shapes):
    return [real + 1j * imag for real, imag in zip(normal(seed, *shapes), normal(seed + 100, *shapes), strict=True)]


@pytest.mark.parametrize("shape", [(5, 2), (30, 3), (3000, 3), (12, 16), (40, 17)])
def test_orthogonal_as_scipy(shape):
    A, C = normal(0, shape, shape)
    X = linalg.orthogonal_procrustes(A, C)[0]
    assert_closed(fit(A, C, pp.Orthogonal()), np.linalg.norm(C - A @ X))
    similar = fit(A + 1e4, C, pp.Orthogonal(), translation=True, scale=True)
    assert_closed(similar, np.sqrt(spatial.procrustes(C, A + 1e4)[2]) * np.linalg.norm(C - C.mean(axis=0)))
    assert np.linalg.norm(C - similar.scale * (A + 1e4) @ similar.X - similar.translation) == pytest.approx(
        similar.value
    )
    for solution in (similar, fit(A, -C, pp.Orthogonal()), fit(A, C, pp.Rotation())):
        assert solution.is_reflection == (np.linalg.det(solution.X) < 0)


@pytest.mark.parametrize("seed", range(4))
def test_weighted_rotation_as_scipy(seed):
    A, C, weights = normal(seed, (9, 3), (9, 3), 9)
    turn, value = Rotation.align_vectors(C, A, np.abs(weights))
    solution = fit(A, C, pp.Rotation(), weights=np.abs(weights))
    assert_closed(solution, value)
    assert pytest.approx(solution.X) == turn.as_matrix().T


@pytest.mark.parametrize("rows", [2, 9])
@pytest.mark.parametrize("last", [None, [0, 0, 0], [1, 0, 0], [2, -3, 0]])
def test_symmetric_at_any_rank(rows, last):
    A, C = (np.round(8 * M) for M in normal(1, (rows, 4), (rows, 4)))
    if last is not None:
        A[:, 3] = A[:, :3] @ last
    images = [(A @ (E + E.T)).ravel() for E in np.eye(16).reshape(16, 4, 4)]
    optimum = np.linalg.norm(C.ravel() - np.linalg.lstsq(np.transpose(images), C.ravel())[0] @ images)
    solution = fit(A, C, pp.Symmetric())
    assert_closed(solution, optimum)
    assert np.array_equal(solution.X, solution.X.T)
    assert bool(solution.notes) == (rows < 4 or last is not None)


def test_least_squares_with_a_repeated_column_or_one_that_only_rounding_parts():
    A, C = normal(2, (300, 20), (300, 2))
    optimum = np.linalg.norm(C - A @ np.linalg.lstsq(A, C)[0])
    assert_closed(fit(np.c_[A, A[:, 0]], C), optimum)
    solution = pp.Problem(pp.standard(np.c_[A[:9, :2], A[:9, :2] @ [0.1, 0.7]], C[:9])).solve()
    assert solution.status == "feasible"
    assert "leave one of them out" in solution.notes[-1]


@pytest.mark.parametrize("set_name", ["rotation", "orthogonal", "symmetric", "free", "permutation"])
def test_formulas_on_awkward_numbers(set_name):
    for seed in range(6):
        case = draw(seed, set_name=set_name, kind="standard", norm="fro")
        assert not list(faults(case, *solve(case, seed))), (seed, case.name)


@pytest.mark.parametrize("norm", [norm for norm in NORMS if norm != "linf"])
def test_a_weight_counts_copies(norm):
    A, C = normal(3, (6, 2), (6, 2))
    counts = [2, 0, 1, 3, 1, 1]
    copied = fit(A.repeat(counts, axis=0), C.repeat(counts, axis=0), pp.Symmetric(), norm=norm, translation=True)
    for map in (pp.standard(A, C), pp.affine(lambda X: C - A @ X, (2, 2))):
        solution = pp.Problem(map, norm, pp.Symmetric(), translation=True, weights=counts).solve()
        assert (solution.value, solution.lower_bound) == pytest.approx((copied.value, copied.value), rel=1e-3)


@pytest.mark.parametrize(
    ("weights", "cause"),
    [([1, 2], "4 weights"), ([1, -1, 1, 1], "row 2 is negative"), ([0] * 4, "zero"), ([1, np.nan, 1, 1], "NaN")],
)
def test_bad_weights(weights, cause):
    with pytest.raises(InputError, match=cause):
        fit(TETRAHEDRON, TETRAHEDRON, weights=weights)


class TestComplexData:
    def test_closed_forms(self):
        A, C = complex_normal(4, (8, 3), (8, 3))
        X = linalg.orthogonal_procrustes(A, C)[0]
        assert_closed(fit(A, C, pp.Orthogonal()), np.linalg.norm(C - A @ X))
        assert_closed(fit(A.real, C), np.linalg.norm(C - A.real @ np.linalg.lstsq(A.real, C)[0]))
        S, T = A.conj().T @ A, C.conj().T @ C
        apart = np.linalg.norm(np.linalg.eigvalsh(S) - np.linalg.eigvalsh(T))
        assert_closed(pp.Problem(pp.two_sided(S, T), "fro", pp.Orthogonal()).solve(), apart)

    @pytest.mark.parametrize(("norm", "translation"), [("fro", False), ("fro", True), ("l2", False), ("rows", True)])
    @pytest.mark.parametrize("constraints", [[], [pp.Orthogonal()]])
    def test_through_the_embedding(self, norm, translation, constraints):
        A, B, noise = complex_normal(5, (6, 1), (2, 2), (6, 2))
        C = A @ [[0.6j, 0.8]] @ B + 0.1 * noise + translation * (2 - 3j)
        map = pp.weighted(A, B, C)
        solution = pp.Problem(map, norm, constraints, translation=translation).solve(max_nodes=1, restarts=0)
        assert solution.value == pytest.approx(
            norms(map(solution.X) - (solution.translation if translation else 0), norm)
        )
        assert 0.8 * solution.value < solution.lower_bound <= solution.value <= norms(0.1 * noise, norm)
        assert solution.violation < 1e-9

    @pytest.mark.parametrize(
        ("norm", "constraint"), [("entries", pp.Orthogonal()), ("fro", pp.Rotation()), ("fro", pp.Nonnegative())]
    )
    def test_the_rest_is_refused(self, norm, constraint):
        with pytest.raises(InputError, match="complex data takes"):
            pp.Problem(pp.approximation([[1j]]), norm, constraint)


@pytest.mark.parametrize("norm", ["fro", "rows"])
class TestNotes:
    def test_a_mirrored_tetrahedron(self, norm):
        solution = pickle.loads(pickle.dumps(fit(TETRAHEDRON, TETRAHEDRON * [1, 1, -1], pp.Orthogonal(), norm=norm)))
        assert solution.is_reflection
        assert solution.value < 1e-12
        assert "reflection" in solution.notes[0]

    @pytest.mark.parametrize(
        ("span", "constraint", "words"),
        [
            (0, pp.Rotation(), "one distinct point"),
            (1, pp.Rotation(), "on one line"),
            (2, pp.Orthogonal(), "in one plane"),
            (2, pp.Rotation(), None),
            (3, pp.Orthogonal(), None),
        ],
    )
    def test_flat_shapes(self, norm, span, constraint, words):
        points, axes = normal(6, (7, span), (span, 3))
        A = points @ axes + [10, 20, 30]
        solution = fit(A, A[:, [1, 2, 0]], constraint, norm=norm, translation=True)
        assert solution.value < 1e-11
        assert not solution.is_reflection
        assert [words in note for note in solution.notes] == ([True] if words else [])


def test_a_regular_shape_and_its_mirror_image_leave_the_rotation_open():
    solution = fit(TETRAHEDRON, TETRAHEDRON * [1, 1, -1], pp.Rotation())
    assert_closed(solution, 4)
    assert "not unique" in solution.notes[0]


def test_shapes_without_points_and_rotations_that_are_not_square():
    with pytest.raises(InputError, match="at least one entry"):
        pp.standard(np.zeros((0, 3)), np.zeros((0, 3)))
    with pytest.raises(InputError, match="Rotation needs a square X"):
        fit(TETRAHEDRON, TETRAHEDRON[:, :2], *pp.parse_constraints(["rotation", "symmetric"]))
