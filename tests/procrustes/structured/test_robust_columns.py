"""The robust norms over permutations, against brute force."""

import itertools

import numpy as np
import pytest
from procrustes_oracles import norms

import graphiso
from graphiso import procrustes as pp


@pytest.mark.parametrize("rows", [False, True])
@pytest.mark.parametrize("norm", ["rows", "entries"])
class TestRecovery:
    def test_optimum_and_ties(self, norm, rows):
        orders = np.array(list(itertools.permutations(range(4))))
        for seed in range(25):
            rng = np.random.default_rng(seed)
            A, C = rng.integers(0, 4, (2, 4, 4)) * rng.choice([1, 0.37, 1e-170, 1e170])
            known = rng.random((4, 4)) < 0.9
            unit = np.abs(A).max()
            values = np.sort([norms(known * (C - (A[p] if rows else A[:, p])) / unit, norm) for p in orders[:-6]])
            found = graphiso.recover_permutation(A, C, norm, rows=rows, mask=known, forbidden=[(0, 3)])
            assert found.optimal
            assert found.lower_bound / unit <= values[0] * (1 + 1e-14)
            assert found.value / unit == pytest.approx(values[0])
            assert found.unique in (None, values[1] - values[0] > 1e-9)

    def test_the_conic_way(self, norm, rows):
        A = np.random.default_rng(0).normal(size=(4, 4))
        order = [2, 0, 3, 1]
        found = graphiso.recover_permutation(A, A[order] if rows else A[:, order], norm, rows=rows, method="relaxation")
        assert (found.permutation.tolist(), found.exact) == (order, True)


@pytest.mark.parametrize("norm", ["rows", "entries"])
def test_the_engine_needs_no_cone(norm):
    A, C = np.random.default_rng(1).normal(size=(2, 4, 7))
    solution = pp.Problem(pp.standard(A, C), norm, pp.Permutation()).solve()
    best = norms(C - A[:, list(itertools.permutations(range(7)))].swapaxes(0, 1), norm).min()
    assert (solution.status, solution.solver, solution.value) == ("optimal", "structured", pytest.approx(best))


def test_a_match_refuses_the_norms_that_it_cannot_bound():
    with pytest.raises(graphiso.InputError, match=r"choose from fro, l1, l2, linf$"):
        graphiso.match(np.eye(2), np.eye(2), norm="rows")
