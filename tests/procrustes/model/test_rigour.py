"""The rounding-safe tools, against arithmetic in fractions."""

import math
from fractions import Fraction

import numpy as np
import pytest

from graphiso.procrustes import model

exact = np.vectorize(Fraction, otypes=[object])


def wild(rng, *shape):
    return rng.standard_normal(shape) * 10.0 ** rng.integers(-9, 10, shape)


def is_positive_definite(S):
    S = S.copy()
    for k in range(len(S)):
        if S[k, k] <= 0:
            return False
        S[k + 1 :] -= np.outer(S[k + 1 :, k] / S[k, k], S[k])
    return True


@pytest.mark.parametrize("seed", range(20))
def test_sums_products_and_lengths_enclose_the_true_ones(seed):
    rng = np.random.default_rng(seed)
    A, B = wild(rng, 4, 6), wild(rng, 6, 4)
    assert model.sum_below(A * B.T) <= (exact(A) * exact(B.T)).sum() <= model.sum_above(A * B.T)
    assert (abs(exact(A @ B) - exact(A) @ exact(B)) <= exact(model.product_error(A, B))).all()
    assert Fraction(model.length_above(A)) ** 2 >= (exact(A) ** 2).sum()
    assert Fraction(model.root_below(abs(A[0, 0]))) ** 2 <= abs(A[0, 0])


@pytest.mark.parametrize("seed", range(20))
def test_the_extreme_eigenvalues_are_enclosed_closely(seed):
    rng = np.random.default_rng(seed)
    F = wild(rng, 5, 1 + seed % 5)
    S = F @ F.T if seed % 2 else F @ F[::-1].T
    S = np.triu(S) + np.triu(S, 1).T
    low, high = model.eigenvalue_below(S), model.eigenvalue_above(S)
    assert is_positive_definite(exact(S) - exact(low * np.eye(5)))
    assert is_positive_definite(exact(high * np.eye(5)) - exact(S))
    assert np.allclose([low, high], np.linalg.eigvalsh(S)[[0, -1]], rtol=0, atol=1e-13 * np.abs(S).max() * 5)


def test_a_wrong_estimate_cannot_make_the_bound_false():
    assert model.eigenvalue_below(np.diag([1.0, 2.0]), estimate=1.5) <= 1


def test_optimal_means_that_the_reported_gap_is_within_the_asked_one():
    assert model.relative_gap(100, 99) == 0.01
    assert model.relative_gap(-100, -101) == 0.01
    assert model.relative_gap(math.inf, 1) == math.inf
    assert not model.is_within_gap(1e-20, 0, 1e-3)
    assert model.is_within_gap(1e-20, 0, 0, resolution=1e-19)
