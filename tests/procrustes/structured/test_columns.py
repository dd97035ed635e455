"""C - A X over permutations, where the engine needs only an assignment."""

import numpy as np
import pytest
from procrustes_oracles import all_permutations, assert_solves, normal, norms

from graphiso import procrustes as pp


@pytest.mark.parametrize(("norm", "method"), [("l1", "bottleneck-assignment"), ("fro", "linear-assignment")])
@pytest.mark.parametrize("seed", range(5))
def test_an_assignment_against_brute_force(norm, method, seed):
    A, C, draws = normal(seed, (6, 4), (6, 4), (6, 4))
    known = draws < 1
    solution = pp.Problem(pp.partial(A, None, C, known), norm, pp.Permutation()).solve()
    assert_solves(solution, norms(known * (C - A @ all_permutations()), norm).min(), 1e-12)
    assert (solution.status, solution.method, solution.solver) == ("optimal", method, "structured")


def test_weights_are_not_taken_for_gaps():
    A, C, W = normal(0, (6, 4), (6, 4), (6, 4))
    solution = pp.Problem(pp.partial(A, None, C, W), "fro", pp.Permutation()).solve()
    assert_solves(solution, norms(W * (C - A @ all_permutations()), "fro").min())
    assert np.isclose(solution.value, norms(W * (C - A @ solution.X), "fro"))
