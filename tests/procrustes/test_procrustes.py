"""The engine against closed forms, brute force and direct cvxpy models."""

import itertools

import cvxpy as cp
import numpy as np
import pytest
import scipy.io
from scipy.linalg import orthogonal_procrustes
from scipy.optimize import nnls

import graphiso
from graphiso import InputError
from graphiso import procrustes as pp
from graphiso.procrustes import backends, solvers
from graphiso.procrustes.lifting import Lifting

ORDERS = {"fro": "fro", "l1": 1, "l2": 2, "linf": np.inf}
HEURISTICS = ["log-det", "convex-iteration"]


def normal(seed, *shapes):
    rng = np.random.default_rng(seed)
    return [rng.standard_normal(shape) for shape in shapes]


def norms(R, norm):
    return np.linalg.norm(R, ORDERS[norm], axis=(-2, -1))


def circle(count):
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.stack([np.cos(angles), np.sin(angles)], axis=1)


def all_orthogonal():
    first = circle(20000)
    return np.concatenate([np.stack([first, sign * first[:, ::-1] * [-1, 1]], axis=2) for sign in (1, -1)])


def all_oblique():
    first, second = np.broadcast_arrays(circle(500)[:, None], circle(500)[None])
    return np.stack([first, second], axis=3).reshape(-1, 2, 2)


def all_projections():
    return np.concatenate([[np.zeros((2, 2)), np.eye(2)], np.einsum("ki,kj->kij", circle(20000), circle(20000))])


def all_permutations():
    return np.array([np.eye(4)[list(order)] for order in itertools.permutations(range(4))])


def assert_solves(solution, optimum, tolerance=2e-3):
    assert solution.violation < 1e-6
    assert solution.lower_bound <= optimum * (1 + 1e-7) + 1e-9
    assert solution.value == pytest.approx(optimum, rel=tolerance, abs=1e-6)


@pytest.mark.parametrize("norm", ORDERS)
@pytest.mark.parametrize(
    ("constraint", "members"),
    [
        (pp.Orthogonal(), all_orthogonal),
        (pp.Oblique(), all_oblique),
        (pp.Projection(), all_projections),
        (pp.Permutation(), all_permutations),
    ],
    ids=lambda value: getattr(value, "__name__", None),
)
@pytest.mark.parametrize("kind", ["standard", "weighted", "two-sided", "partial", "approximation", "affine"])
def test_every_map_norm_and_set_against_a_grid(kind, constraint, members, norm):
    Xs = members()
    n = Xs.shape[1]
    A, B, C, D, E = normal(1, (5, n), (n, 3), (5, 3), (n, n), (n, n))
    W = np.arange(15).reshape(5, 3) % 4 > 0
    map, residuals = {
        "standard": lambda: (pp.standard(A, A @ D), A @ D - A @ Xs),
        "weighted": lambda: (pp.weighted(A, B, C), C - A @ Xs @ B),
        "two-sided": lambda: (pp.two_sided(D, E), D @ Xs - Xs @ E),
        "partial": lambda: (pp.partial(A, B, np.where(W, C, np.nan)), W * (C - A @ Xs @ B)),
        "approximation": lambda: (pp.approximation(D), D - Xs),
        "affine": lambda: (
            pp.affine(lambda X: (D @ X + 2 * X.T - E)[:, 1:], (n, n)),
            (D @ Xs + 2 * Xs.mT - E)[..., 1:],
        ),
    }[kind]()
    solution = pp.Problem(map, norm, [constraint]).solve(max_nodes=60)
    assert solution.lower_bound - 1e-7 <= norms(residuals, norm).min() >= solution.value / 1.002
    assert np.abs(Xs - solution.X).max(axis=(1, 2)).min() < 0.01
    assert solution.value == pytest.approx(norms(map(solution.X), norm))
    assert solution.lower_bound >= 0.98 * solution.value - 1e-6


@pytest.mark.parametrize("norm", ORDERS)
@pytest.mark.parametrize("method", HEURISTICS)
@pytest.mark.parametrize("constraint", [pp.Orthogonal(), pp.Oblique()], ids=repr)
def test_heuristics_at_the_papers_size(constraint, method, norm):
    A, B, X, noise = normal(2, (10, 4), (4, 3), (4, 4), (10, 3))
    problem = pp.Problem(pp.weighted(A, B, A @ np.linalg.qr(X).Q @ B + noise / 2), norm, constraint)
    relaxed, found = problem.solve("relaxation"), problem.solve(method)
    assert (found.epsilon_rank, found.method) in ((4, method), (4, "relaxation"))
    assert found.violation < 1e-6
    assert found.lower_bound == pytest.approx(relaxed.value, rel=1e-5)  # a failed attempt raises no bound
    assert found.value <= problem.solve(max_nodes=1).value * 1.01


def test_the_relaxation_is_the_papers():
    A, B, C = normal(3, (10, 4), (4, 3), (10, 3))
    X, Z = cp.Variable((4, 4)), cp.Variable((10, 10), symmetric=True)
    R = C - A @ X @ B
    cones = [cp.bmat([[np.eye(3), R.T], [R, Z]]) >> 0, cp.bmat([[np.eye(4), X], [X.T, np.eye(4)]]) >> 0]
    squared = cp.Problem(cp.Minimize(cp.trace(Z)), cones).solve(solver=cp.CLARABEL)
    solution = pp.Problem(pp.weighted(A, B, C), "fro", pp.Orthogonal()).solve("relaxation")
    assert solution.value == pytest.approx(squared**0.5, rel=1e-5)
    assert (solution.status, solution.epsilon_rank > 4) == ("not-found", True)


@pytest.mark.parametrize("method", ["auto", "trace", *HEURISTICS])
def test_balanced_frobenius_against_scipy(method):
    A, C = normal(4, (8, 3), (8, 3))
    X, _ = orthogonal_procrustes(A, C)
    solution = pp.Problem(pp.standard(A, C), "fro", pp.Orthogonal()).solve(method, restarts=6)
    assert_solves(solution, np.linalg.norm(C - A @ X), {"auto": 1e-12, "trace": 0.5}.get(method, 2e-3))
    assert solution.method == ("closed-form" if method == "auto" else method)


@pytest.mark.parametrize("norm", ORDERS)
@pytest.mark.parametrize("wide", [False, True])
def test_unbalanced_against_a_grid_on_the_sphere(norm, wide):
    A, C = normal(5, (6, 3), (6, 1))
    heights = np.linspace(-1, 1, 500)[:, None, None]
    points = np.concatenate(np.broadcast_arrays(np.sqrt(1 - heights**2) * circle(700), heights), axis=2)[..., :3]
    residuals = C - A @ points.reshape(-1, 3, 1)
    map = pp.weighted(np.eye(1), A.T, C.T) if wide else pp.standard(A, C)
    solution = pp.Problem(map, norm, pp.Orthogonal()).solve()
    assert_solves(solution, norms(residuals.mT if wide else residuals, norm).min(), 1e-2)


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
    optimum = cp.Problem(cp.Minimize(cp.norm(C - A @ X, ORDERS[norm])), theirs(X)).solve(solver=cp.CLARABEL)
    solution = pp.Problem(pp.standard(A, C), norm, ours).solve()
    assert_solves(solution, optimum, 1e-5)
    assert (solution.status, len(solution.history)) == ("optimal", 1)


@pytest.mark.parametrize("wide", [False, True])
def test_long_spectral_residuals_are_compressed_without_loss(wide):
    A, C = normal(7, (24, 3), (24, 2))
    X = cp.Variable((3, 2))
    optimum = cp.Problem(cp.Minimize(cp.sigma_max(C - A @ X)), [X >= 0]).solve(cp.CLARABEL)
    long = pp.weighted(np.eye(2), A.T, C.T) if wide else pp.standard(A, C)
    problem = pp.Problem(long, "l2", pp.Convex(lambda X: [X >= 0]))
    assert max(cone.side for cone in Lifting(problem, None).program.cones if cone.kind == "semidefinite") == 7
    assert_solves(problem.solve(), optimum, 1e-6)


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


@pytest.mark.parametrize("norm", ORDERS)
def test_added_linear_constraints_and_penalties(norm):
    A, C = normal(10, (5, 2), (5, 2))
    Xs = all_orthogonal()
    values = norms(C - A @ Xs, norm) + 0.7 * norms(np.eye(2) - Xs, "l1")
    rules = [pp.Orthogonal(), pp.Linear([[0, 1], [0, 0]], ">=", 0.6)]
    problem = pp.Problem(pp.standard(A, C), norm, rules, penalties=[pp.Term(pp.approximation(np.eye(2)), "l1", 0.7)])
    assert_solves(problem.solve(), values[Xs[:, 0, 1] >= 0.6].min())


@pytest.mark.parametrize("norm", ORDERS)
@pytest.mark.parametrize("size", [3, 25])
def test_scale_and_translation(norm, size):
    A, X, t = normal(11, (2 * size + 2, size), (size, size), (size,))
    X = np.linalg.qr(X).Q
    solution = pp.Problem(pp.standard(A, 2 * A @ X + t), norm, pp.Orthogonal(), scale=True, translation=True).solve()
    assert (solution.status, solution.scale) == ("optimal", pytest.approx(2, abs=1e-4))
    assert np.allclose(solution.X, X, atol=1e-4)
    assert np.allclose(solution.translation, t, atol=1e-4)


@pytest.mark.parametrize("norm", ["fro", "l1"])
def test_translation_against_a_grid(norm):
    A, C = normal(12, (7, 2), (7, 2))
    R = C + 5 - A @ all_orthogonal()
    R -= (np.mean if norm == "fro" else np.median)(R, axis=1, keepdims=True)
    problem = pp.Problem(pp.partial(A, None, C + 5), norm, pp.Orthogonal(), translation=True)
    assert_solves(problem.solve(), norms(R, norm).min())


@pytest.mark.parametrize("norm", ["fro", "l1"])
def test_rank_reduction_stays_in_the_optimal_set(norm):
    A, X = normal(13, (2, 6), (6, 2))
    problem = pp.Problem(pp.standard(A, 0.4 * A @ np.linalg.qr(X).Q), norm, pp.Orthogonal())
    assert problem.solve("relaxation").epsilon_rank == 8
    solution = problem.solve("rank-reduction")
    assert (solution.method, solution.epsilon_rank) == ("rank-reduction", 6)
    assert_solves(solution, 0)


def test_gamma_asks_only_for_feasibility():
    A, C = normal(14, (6, 3), (6, 3))
    problem = pp.Problem(pp.standard(A, C), "l1", pp.Orthogonal())
    best = problem.solve().value
    assert problem.solve("log-det", gamma=1.2 * best).value <= 1.2 * best + 1e-6
    assert problem.solve("log-det", gamma=0.1 * best).status == "infeasible"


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


@pytest.mark.parametrize("factor", [1e-6, 1e6])
@pytest.mark.parametrize(
    ("norm", "method"), [("fro", "auto"), ("l2", "auto"), ("l1", "log-det"), ("linf", "relaxation")]
)
def test_scaling_the_data_scales_the_answer(factor, norm, method):
    A, C = normal(15, (6, 3), (6, 2))
    for maps, constraint, grows in (
        ([pp.standard(A * s, C * s) for s in (1, factor)], pp.Orthogonal(), 1),
        ([pp.standard(A, C * s) for s in (1, factor)], pp.Nonnegative(), factor),
    ):
        plain, scaled = (pp.Problem(map, norm, constraint).solve(method) for map in maps)
        assert scaled.status == plain.status
        assert (scaled.value, scaled.lower_bound) == pytest.approx(
            (plain.value * factor, plain.lower_bound * factor), rel=1e-5
        )
        assert np.allclose(scaled.X / grows, plain.X, atol=1e-3)


def test_bad_multipliers_give_a_weak_bound_and_never_a_false_one():
    A, C = normal(16, (6, 3), (6, 3))
    problem = pp.Problem(pp.standard(A, C), "l1", pp.Orthogonal())
    program, rng = Lifting(problem, None).program, np.random.default_rng(0)
    x, y = backends.PREPARERS["clarabel"](program)(program.c, program.b, np.inf, False)
    assert program.proved_bound(program.c, y, x) == pytest.approx(program.c @ x, rel=1e-5)
    for noise in np.logspace(-8, 1, 50):
        for wrong in (y * (1 + noise), y + noise * rng.standard_normal(len(y))):
            assert program.proved_bound(program.c, wrong, x) <= program.c @ x + 1e-8


def test_solvers_agree_and_fall_back(monkeypatch):
    A, C = normal(17, (6, 3), (6, 3))
    rules = [pp.Gram("<=", np.eye(3) / 9), pp.Convex(lambda X: cp.log_sum_exp(X) <= 2.1)]
    problem = pp.Problem(pp.standard(A, C), "fro", rules)
    expected = problem.solve(solver="clarabel").value
    assert_solves(problem.solve(solver="scs"), expected, 1e-6)

    # MOSEK's route, with another solver in its place.
    monkeypatch.setattr(solvers, "obstacle", lambda name: None)
    monkeypatch.setitem(backends.PREPARERS, "mosek", lambda program: backends.through_cvxpy(program, "CLARABEL"))
    solution = problem.solve()
    assert (solution.solver, solution.gap < 0.01) == ("mosek", True)
    assert_solves(solution, expected, 1e-6)

    def broken(program):
        raise graphiso.SolverError("numerical trouble")

    for name, following in (("mosek", "clarabel"), ("clarabel", "scs")):
        monkeypatch.setitem(backends.PREPARERS, name, broken)
        assert problem.solve().solver == following
    monkeypatch.setitem(backends.PREPARERS, "scs", broken)
    with pytest.raises(graphiso.SolverError, match="scs: numerical trouble"):
        problem.solve()


def test_timeout():
    A, C = normal(18, (6, 3), (6, 3))
    solution = pp.Problem(pp.standard(A, C), "l1", pp.Orthogonal()).solve(timeout=0)
    assert (solution.status, solution.X, solution.lower_bound) == ("timed-out", None, 0)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: pp.standard(np.ones((3, 2)), np.ones((4, 2))), "A is 3 x 2 and C is 4 x 2"),
        (lambda: pp.weighted(np.eye(2), np.eye(3), np.eye(2)), "columns must agree"),
        (lambda: pp.approximation([[1, np.nan]]), "C has NaN in row 1, column 2"),
        (lambda: pp.partial(None, None, [[np.inf]]), "infinity"),
        (lambda: pp.standard(1j * np.eye(2), np.eye(2)), "complex"),
        (lambda: pp.two_sided(np.ones((2, 3)), np.eye(2)), "square"),
        (lambda: pp.affine(lambda X: cp.square(X), (2, 2)), "affine"),
        (lambda: pp.Problem(pp.approximation(np.eye(2)), "l3"), "choose from fro"),
        (lambda: pp.Problem(pp.approximation(np.ones((2, 3))), "l1", pp.Semidefinite()), "square"),
        (
            lambda: pp.Problem(pp.approximation(np.ones((2, 3))), "l1", pp.Orthogonal("columns")),
            "cannot be orthonormal",
        ),
        (lambda: pp.Problem(pp.approximation(np.eye(2)), "l1", [pp.Orthogonal]), "no constraint"),
        (lambda: pp.Problem(pp.approximation(np.eye(2)), "l1", pp.Convex(lambda X: cp.norm(X) >= 1)), "convex"),
        (
            lambda: pp.Problem(pp.approximation(np.ones((900, 5))), "l1", pp.Orthogonal()).solve(
                "log-det", solver="clarabel"
            ),
            "too large for clarabel",
        ),
    ],
)
def test_bad_input(build, message):
    with pytest.raises(InputError, match=message):
        build()


@pytest.mark.parametrize("norm", ["fro", "l1"])
def test_regression_in_a_scikit_learn_pipeline(norm):
    from sklearn.datasets import load_wine
    from sklearn.model_selection import cross_val_score
    from sklearn.neighbors import NearestCentroid
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    X, y = load_wine(return_X_y=True)
    pipeline = make_pipeline(StandardScaler(), pp.OrthogonalRegression(norm), NearestCentroid())
    assert cross_val_score(pipeline, X, y, cv=2).mean() > 0.8
    model = pipeline.fit(X, y)[1]
    assert np.allclose(model.components_ @ model.components_.T, np.eye(3))
    assert model.transform(X).shape == (len(X), 3)


def test_the_yale_faces_are_solved_to_a_proved_optimum(data):
    faces = scipy.io.loadmat(data / "faces" / "Yale_32x32.mat")
    samples = faces["fea"].reshape(165, 16, 2, 16, 2).mean(axis=(2, 4)).reshape(165, 256) / 255
    model = pp.OrthogonalRegression().fit(samples, faces["gnd"].ravel())
    assert (model.solution_.status, model.solution_.method) == ("optimal", "first-order")
    assert (model.predict(samples) == faces["gnd"].ravel()).mean() > 0.95


def test_command(cli, tmp_path):
    A, C = normal(19, (6, 3), (6, 3))
    np.savetxt(tmp_path / "A.csv", A, delimiter=",")
    scipy.io.savemat(tmp_path / "both.mat", {"A": A, "C": C})
    files = tmp_path / "A.csv", f"{tmp_path}/both.mat#C"
    for name in ("X.csv", "X.npy", "X.mat"):
        assert cli("procrustes", *files, "-o", tmp_path / name).out.startswith("optimal")
        again = cli("procrustes", tmp_path / name, "--json").json
        assert np.allclose(again["X"], orthogonal_procrustes(A, C)[0])
    assert "rank gap" in cli("procrustes", *files, "--norm", "l2", "-c", "oblique", "-v").out
    done = cli("procrustes", *files, "-c", "orthogonal", "-c", "trace<=1", "--json")
    assert (done.status, done.json["status"], done.json["value"]) == (1, "infeasible", None)
    for wrong in ([files[0], tmp_path / "both.mat"], [*files, "-c", "rank>=1"], [*files, "-o", tmp_path / "X.txt"]):
        assert cli("procrustes", *wrong).status == 2
