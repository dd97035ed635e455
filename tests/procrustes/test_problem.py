"""Bad input and time limits."""

import cvxpy as cp
import numpy as np
import pytest
from procrustes_oracles import (
    normal,
)

from graphiso import InputError
from graphiso import procrustes as pp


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
        (lambda: pp.Linear(1j * np.eye(2), "<=", 1), "complex"),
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
