"""Penalties, scale, translation and units."""

import numpy as np
import pytest
from procrustes_oracles import (
    ORDERS,
    all_orthogonal,
    assert_solves,
    normal,
    norms,
)

from graphiso import procrustes as pp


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
