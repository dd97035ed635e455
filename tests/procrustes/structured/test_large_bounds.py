"""The bounds for large orthogonal problems, against planted points, a grid of angles and the conic relaxation."""

from fractions import Fraction

import numpy as np
import pytest
from permutation_oracles import awkward, draws, fractions, level

from graphiso import procrustes as pp
from graphiso.procrustes.methods.manifold_bound import ManifoldBound
from graphiso.procrustes.model import Fit
from graphiso.procrustes.structured import HullSubproblem, ShorSubproblem, Squares, SquaresSubproblem

NORMS = ["fro", "l1", "l2", "linf"]


def noisy(seed, n, p, q):
    rng = np.random.default_rng(seed)
    A, B = rng.normal(size=(p, n)), rng.normal(size=(n, q))
    return A, B, A @ np.linalg.qr(rng.normal(size=(n, n))).Q @ B + 0.5 * rng.normal(size=(p, q))


def rational_orthogonal(rng, m, n):
    """A product of reflections, in fractions."""
    X = fractions(np.eye(max(m, n)))
    for _ in range(2):
        v = fractions(rng.integers(1, 9, len(X)))
        X = X - 2 * np.outer(X @ v, v) / (v @ v)
    return X[:m, :n]


def bounds_along(subproblem, steps):
    for _ in range(steps):
        yield subproblem.bound()
        subproblem.step()


def test_no_iterate_passes_a_planted_point():
    """With little noise the point is nearly the best, so any slip in rounding would show."""
    for seed in draws(30):
        rng = np.random.default_rng(seed)
        m, n, p, q = rng.integers(1, 5, 4)
        A, B, X = awkward(rng, (p, m), 1)[0], awkward(rng, (n, q), 1)[0], rational_orthogonal(rng, m, n)
        image = fractions(A) @ X @ fractions(B)
        is_moved = seed % 3 == 0
        C = image.astype(float) * (1 + rng.choice([0, 1e-9, 1e-3]) * rng.normal(size=(p, q))) + 1e6 * is_moved
        R = fractions(C) - image
        R = R - R.sum(axis=0) / Fraction(int(p)) * is_moved
        squares = Squares.of(
            pp.describe(pp.Problem(pp.weighted(A, B, C), "fro", pp.Orthogonal(), translation=is_moved))
        )
        if squares is not None:
            bounds = [*bounds_along(SquaresSubproblem(squares), 60), *bounds_along(ShorSubproblem(squares), 25)]
            assert Fraction(max(bounds)) ** 2 <= level(R, "fro"), seed


@pytest.mark.parametrize("seed", range(4))
def test_the_bounds_reach_the_best_angle(seed):
    A, B, C = np.random.default_rng(seed).normal(size=(3, 2, 2))
    angles = np.linspace(0, 2 * np.pi, 20_000)
    turns = np.array([[np.cos(angles), -np.sin(angles)], [np.sin(angles), np.cos(angles)]]).transpose(2, 0, 1)
    least = np.linalg.norm(C - A @ np.vstack([turns, turns * [1, -1]]) @ B, axis=(1, 2)).min()
    squares = Squares.of(pp.describe(pp.Problem(pp.weighted(A, B, C), "fro", pp.Orthogonal())))
    first, second = max(bounds_along(SquaresSubproblem(squares), 300)), max(bounds_along(ShorSubproblem(squares), 25))
    assert 0.7 * least < first <= second * (1 + 1e-6)
    assert second <= least


@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.parametrize("constraint", [pp.Orthogonal(), pp.Oblique()])
def test_the_hull_proves_what_the_relaxation_does(norm, constraint):
    A, B, C = noisy(0, 4, 8, 5)
    weights = np.random.default_rng(0).choice([0, 1, 2], C.shape)
    penalty = pp.Term(pp.approximation(np.ones((4, 4))), "l1", 0.1)
    mixed = pp.Problem(pp.partial(A, B, C + 3, weights), norm, constraint, translation=True, penalties=[penalty])
    for problem, tolerance in ((pp.Problem(pp.weighted(A, B, C), norm, constraint), 1e-3), (mixed, 2e-2)):
        described = pp.describe(problem)
        subproblem = HullSubproblem(described, Fit(np.eye(4)))
        for count in (25, 25, 50, 100, 200, 400):
            for _ in range(count):
                subproblem.step()
            subproblem.rebalance()
        bound = ManifoldBound(described, described.manifold).linear(subproblem.duals)
        assert bound == pytest.approx(problem.solve("relaxation").lower_bound, rel=tolerance)


def test_auto_nearly_closes_a_problem_too_large_to_lift():
    solution = pp.Problem(pp.weighted(*noisy(1, 12, 16, 12)), "fro", pp.Orthogonal()).solve(gap=0.04)
    assert solution.status == "optimal"


@pytest.mark.parametrize("norm", NORMS[1:])
def test_a_target_inside_the_hull_still_has_a_bound(norm):
    A, B, _ = noisy(2, 6, 50, 30)
    problem = pp.Problem(pp.weighted(A, B, A @ B / 9), norm, pp.Orthogonal())
    solution = problem.solve(restarts=0, gap=0.9, timeout=600)
    assert 0.1 * solution.value <= solution.lower_bound <= solution.value
