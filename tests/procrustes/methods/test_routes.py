"""The method auto against closed forms and grids."""

import numpy as np
import pytest
from procrustes_oracles import (
    HEURISTICS,
    ORDERS,
    all_oblique,
    all_orthogonal,
    all_permutations,
    all_projections,
    assert_solves,
    circle,
    normal,
    norms,
)
from scipy.linalg import orthogonal_procrustes

from graphiso import procrustes as pp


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
