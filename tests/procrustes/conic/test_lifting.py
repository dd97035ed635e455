"""The cone program against direct cvxpy models."""

import cvxpy as cp
import numpy as np
import pytest
from procrustes_oracles import (
    assert_solves,
    normal,
)

from graphiso import procrustes as pp
from graphiso.procrustes.conic import Lifting


def test_the_relaxation_is_the_papers():
    A, B, C = normal(3, (10, 4), (4, 3), (10, 3))
    X, Z = cp.Variable((4, 4)), cp.Variable((10, 10), symmetric=True)
    R = C - A @ X @ B
    cones = [cp.bmat([[np.eye(3), R.T], [R, Z]]) >> 0, cp.bmat([[np.eye(4), X], [X.T, np.eye(4)]]) >> 0]
    squared = cp.Problem(cp.Minimize(cp.trace(Z)), cones).solve(solver=cp.CLARABEL)
    solution = pp.Problem(pp.weighted(A, B, C), "fro", pp.Orthogonal()).solve("relaxation")
    assert solution.value == pytest.approx(squared**0.5, rel=1e-5)
    assert (solution.status, solution.epsilon_rank > 4) == ("not-found", True)


@pytest.mark.parametrize("wide", [False, True])
def test_long_spectral_residuals_are_compressed_without_loss(wide):
    A, C = normal(7, (24, 3), (24, 2))
    X = cp.Variable((3, 2))
    optimum = cp.Problem(cp.Minimize(cp.sigma_max(C - A @ X)), [X >= 0]).solve(cp.CLARABEL)
    long = pp.weighted(np.eye(2), A.T, C.T) if wide else pp.standard(A, C)
    problem = pp.Problem(long, "l2", pp.Convex(lambda X: [X >= 0]))
    assert (
        max(cone.side for cone in Lifting(pp.describe(problem), None).program.cones if cone.kind == "semidefinite") == 7
    )
    assert_solves(problem.solve(), optimum, 1e-6)
