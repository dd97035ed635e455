"""Bounds and statuses of `recover_permutation`, against brute force in fractions."""

from fractions import Fraction

import numpy as np
import pytest
from permutation_oracles import awkward, draws, every_order, fractions, is_whole, levels

from graphiso import InputError, recover_permutation
from graphiso import procrustes as pp

NORMS = ["fro", "l1", "l2", "linf"]


def draw(rng, largest):
    """A, C, the arguments that narrow the choice, and the permutations that they leave."""
    m, n = rng.integers(1, 4), rng.integers(1, largest + 1)
    A, C = awkward(rng, (m, n), 2)
    if rng.random() < 0.4:  # a copy, but for a few entries
        C = np.where(rng.random((m, n)) < 0.15, C, A[:, rng.permutation(n)])
    C[rng.random((m, n)) < rng.choice([0, 0, 0.2])] = np.nan
    orders, options = every_order(n), {}
    if rng.random() < 0.25:
        options["forbidden"] = [tuple(pair) for pair in rng.integers(n, size=(n, 2))]
        orders = [p for p in orders if all(p[j] != i for j, i in options["forbidden"])]
    for _ in range(rng.choice([0, 0, 1, 2])):
        weights = rng.integers(-3, 4, (n, n)) * 10 ** rng.choice([0, 0, 0, 9], (n, n))
        relation = rng.choice(["<=", "==", ">="])
        value = weights[rng.permutation(n), range(n)].sum() + rng.integers(-1, 2)
        options.setdefault("constraints", []).append(pp.Linear(weights * 2.0**-30, relation, value * 2.0**-30))
        signs = {"<=": (-1, 0), "==": (0,), ">=": (0, 1)}[relation]
        orders = [p for p in orders if np.sign(weights[p, range(n)].sum() - value) in signs]
    return A, C, options, orders


@pytest.mark.parametrize("norm", NORMS)
def test_recovery_is_true_at_every_scale(norm):
    power = 1 if norm in ("l1", "linf") else 2
    for seed in draws(50 if norm == "l2" else 120):
        A, C, options, orders = draw(np.random.default_rng(seed), 4 if norm == "l2" else 5)
        found = recover_permutation(A, C, norm, missing=True, **options)
        if not orders:
            assert (found.status, found.permutation) == ("infeasible", None), seed
            continue
        ours, theirs = fractions(A), fractions(np.nan_to_num(C))
        residuals = [(theirs - ours[:, p]) * ~np.isnan(C) for p in orders]
        values = dict(zip(map(tuple, orders), levels(residuals, norm), strict=True))
        optimum = min(values.values())
        best = [p for p, value in values.items() if value <= optimum * (1 + Fraction(norm == "l2", 2**145))]
        assert (found.status, tuple(found.permutation) in best) == ("optimal", True), seed
        assert found.value**power == pytest.approx(float(optimum), rel=1e-12, abs=0), seed
        assert optimum * (1 - Fraction(1, 10**11)) <= Fraction(found.lower_bound) ** power <= optimum, seed
        assert found.exact == (optimum == 0), seed
        if found.unique is None:
            assert not is_whole(A, C), seed
            assert sorted(values.values())[1] <= optimum * (1 + Fraction(1, 10**9)), seed
        else:
            assert found.unique == (len(best) == 1), seed


@pytest.mark.parametrize("norm", NORMS)
def test_times_that_differ_a_little_are_not_equal(norm):
    for start in (1.6e12, 1_600_000_000_000_000_001):
        found = recover_permutation([[start, start + 500]], [[start + 500, start + 2]], norm)
        assert (found.permutation.tolist(), found.value, found.exact, found.unique) == ([1, 0], 2, False, True)
    with pytest.raises(InputError, match="cannot hold exactly"):
        recover_permutation([[0, 2**60 + 1]], [[0, 2**60]], norm)


@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_squares_neither_vanish_nor_overflow(norm, scale):
    A, C = np.random.default_rng(0).normal(size=(2, 3, 6))
    plain, scaled = recover_permutation(A, C, norm), recover_permutation(scale * A, scale * C, norm)
    assert (scaled.value / scale, scaled.optimal, scaled.exact) == (pytest.approx(plain.value), True, False)


def test_a_huge_entry_leaves_the_other_columns_their_order():
    rng = np.random.default_rng(0)
    A, order = rng.integers(0, 100, (6, 60)), rng.permutation(60)
    C = A[:, order]
    A[0, order[0]] = 10**15
    C[0] = np.minimum(C[0], C[0, 0])
    found = recover_permutation(A, C, "fro")
    assert found.optimal
    assert (found.permutation == order).mean() > 0.8


@pytest.mark.parametrize("norm", ["l2", "linf"])
def test_noise_is_solved_in_silence(norm, capfd):
    A, C = np.random.default_rng(3).normal(size=(2, 4, 9)).round(1)
    assert recover_permutation(A, C, norm).optimal
    assert capfd.readouterr() == ("", "")


def test_a_timeout_leaves_a_permutation():
    A, C = np.random.default_rng(0).normal(size=(2, 3, 6))
    found = recover_permutation(A, C, timeout=0)
    assert (found.status, sorted(found.permutation), found.lower_bound) == ("timed-out", list(range(6)), 0)


@pytest.mark.parametrize("norm", ["fro", "l1", "entries"])
def test_an_optimum_far_below_the_data_is_its_own_bound(norm):
    found = recover_permutation([[1e200, 0], [0, 1]], [[1e200, 0], [0, 5]], norm)
    assert found.optimal
    assert 4 * (1 - 1e-9) <= found.lower_bound <= 4
