"""From a matrix to a permutation."""

import numpy as np

from graphiso.procrustes.structured import round_greedily


def test_rounding_always_gives_a_permutation():
    rng = np.random.default_rng(0)
    order = rng.permutation(30)
    assert round_greedily(np.eye(30)[:, order] + 0.4 * rng.random((30, 30))).tolist() == order.tolist()
    for P in (np.ones((30, 30)), np.zeros((30, 30)), rng.random((30, 30))):
        assert sorted(round_greedily(P)) == list(range(30))
