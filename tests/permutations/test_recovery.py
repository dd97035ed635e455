"""`recover_permutation` against brute force."""

import itertools

import numpy as np
import pytest

from graphiso import InputError, recover_permutation
from graphiso import procrustes as pp

ORDERS = {"fro": "fro", "l1": 1, "l2": 2, "linf": np.inf}


def every_order(n):
    return np.array(list(itertools.permutations(range(n))))


@pytest.mark.parametrize("rows", [False, True])
@pytest.mark.parametrize("norm", ORDERS)
def test_recovery_equals_brute_force(norm, rows):
    rng = np.random.default_rng(1)
    for trial in range(24):
        n = rng.integers(2, 7)
        A = rng.integers(0, 3, (4, n)) * 1.0 if trial % 2 else rng.normal(size=(4, n))
        C = A[:, rng.permutation(n)] + (rng.integers(-1, 2, A.shape) if trial % 2 else rng.normal(size=A.shape)) * (
            trial % 3 > 0
        )
        C[rng.random(C.shape) < 0.15 * (trial % 4 == 0)] = np.nan
        orders, options, costs = every_order(n), {}, rng.integers(0, 3, (n, n))
        if trial % 5 == 1:
            orders, options = orders[orders[:, 0] != 0], {"forbidden": [(0, 0)]}
        elif trial % 5 == 2:
            orders = orders[costs[np.arange(n), orders].sum(axis=1) <= n]
            options = {"constraints": [pp.Linear(costs if rows else costs.T, "<=", n)]}
        residuals = np.nan_to_num(C - A[:, orders].swapaxes(0, 1))
        found = recover_permutation(*(M.T if rows else M for M in (A, C)), norm, rows=rows, missing=True, **options)
        if not len(orders):
            assert (found.status, found.permutation) == ("infeasible", None)
            continue
        values = np.linalg.norm(residuals.mT if rows else residuals, ORDERS[norm], axis=(1, 2))
        assert (found.value, found.optimal) == (pytest.approx(values.min()), True), trial
        assert found.lower_bound <= values.min() + 1e-12
        assert found.exact == (values.min() == 0)
        assert found.unique == ((values <= values.min() + 1e-9).sum() == 1), trial


@pytest.mark.parametrize("method", ["auto", "relaxation", "log-det", "convex-iteration"])
def test_every_route_recovers(method):
    rng = np.random.default_rng(2)
    A, order = rng.normal(size=(20, 5)), rng.permutation(5)
    found = recover_permutation(A, A[:, order], method=method, fixed={0: order[0]})
    assert (found.permutation.tolist(), found.exact, found.optimal) == (order.tolist(), True, True)
    assert np.array_equal(A @ found.matrix, A[:, order])
    assert recover_permutation(A[:, [0, 0, 1]], A[:, [1, 0, 0]], method=method).unique is False


@pytest.mark.parametrize(
    ("C", "options", "message"),
    [
        (np.eye(2), {}, "A is 3 x 3 and C is 2 x 2"),
        (np.full((3, 3), np.nan), {}, "NaN in row 1"),
        (np.eye(3), {"fixed": [(0, 1), (2, 1)]}, "conflicts"),
        (np.eye(3), {"forbidden": [(0, 3)]}, "from 0 to 2"),
    ],
)
def test_bad_recovery(C, options, message):
    with pytest.raises(InputError, match=message):
        recover_permutation(np.eye(3), C, **options)
