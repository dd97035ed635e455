"""Bounds and statuses of `quadratic_assignment` and `match`, against brute force in fractions."""

from fractions import Fraction

import numpy as np
import pytest
from permutation_oracles import awkward, draws, every_order, fractions, is_whole, levels

from graphiso import Graph, InputError, match, quadratic_assignment
from graphiso._base import Monitor
from graphiso.matching.costs import Distances, Products
from graphiso.matching.instance import Instance
from graphiso.procrustes import QuadraticSearch


def draw_pair(rng, largest):
    n = rng.integers(2, largest + 1)
    A, B = awkward(rng, (n, n), 2) if rng.random() < 0.5 else (awkward(rng, (n, n), 1)[0] for _ in "AB")
    A, B = (np.triu(M) + np.triu(M, 1).T if rng.random() < 0.5 else M for M in (A, B))
    return n, A, B


def test_quadratic_assignment_is_exact_at_every_scale():
    for seed in draws(100):
        rng = np.random.default_rng(seed)
        n, A, B = draw_pair(rng, 5)
        linear = awkward(rng, (n, n), 1)[0] * (seed % 3 == 0)
        seeds = np.array([rng.permutation(n), rng.permutation(n)]).T[: rng.choice([0, 0, 1, 2])]
        sign = -1 if seed % 4 == 0 else 1
        F, D, own = map(fractions, (A, B, linear))
        costs = {tuple(p): (F * D[np.ix_(p, p)]).sum() + own[range(n), p].sum() for p in every_order(n)}
        optimum = sign * min(sign * cost for p, cost in costs.items() if all(p[i] == x for i, x in seeds))
        found = quadratic_assignment(A, B, seeds=seeds, linear=linear, maximize=sign < 0, effort=seed % 2 / 10)
        assert all(found.permutation[i] == x for i, x in seeds), seed
        assert (costs[tuple(found.permutation)], found.value, found.optimal) == (optimum, float(optimum), True), seed
        assert found.lower_bound <= optimum <= found.upper_bound, seed
        assert found.upper_bound - found.lower_bound <= 1e-15 * abs(found.value), seed

        free = max(2, n - seed % 3)
        least = min(cost for p, cost in costs.items() if p[free:] == tuple(range(free, n)))
        products = Products(A, B, linear, free)
        assert max(products.quick_bound(Monitor()), products.floor()) <= least, seed


@pytest.mark.parametrize("norm", ["fro", "l1", "l2", "linf"])
def test_match_is_true_at_every_scale(norm):
    power = 1 if norm in ("l1", "linf") else 2
    for seed in draws(80 if norm == "fro" else 15):
        rng = np.random.default_rng(seed)
        n, A, B = draw_pair(rng, 4 if norm == "l2" else 5)
        seeds = {n - 1: n - 1} if seed % 3 == 0 and n > 2 else {}
        orders = [p for p in every_order(n) if not seeds or p[-1] == n - 1]
        F, D = fractions(A), fractions(B)
        values = dict(zip(map(tuple, orders), levels([F - D[np.ix_(p, p)] for p in orders], norm), strict=True))
        optimum = min(values.values())
        found = match(A, B, seeds, norm=norm, effort=seed % 2 / 10)
        reached = values[tuple(found.mapping[v] for v in range(n))]
        assert Fraction(found.lower_bound) ** power <= optimum, seed
        assert found.value**power == pytest.approx(float(reached), rel=1e-12, abs=0), seed
        assert found.optimal, seed
        is_exact = norm == "fro" or (power == 1 and is_whole(A, B) and optimum < 2**51)
        assert reached <= optimum * (1 if is_exact else 1 + Fraction(1, 10**12)), seed
        if norm == "fro":
            assert Distances(Instance(A, B, n - len(seeds))).quick_bound(Monitor()) <= optimum, seed


def test_labels_and_seeds_are_counted_exactly():
    for seed in draws(30):
        rng = np.random.default_rng(seed)
        A, B = rng.integers(0, 3, (2, 6, 6)) / rng.choice([1, 10])
        nodes, edges = rng.integers(0, 3, (2, 6)), rng.integers(0, 4, (2, 6, 6))
        instance = Instance(A, B, 4, tuple(nodes), tuple(edges))
        quadratic = Distances(instance).quadratic()
        values = []
        for order in every_order(4):
            p = np.r_[order, 4, 5]
            pairs = [(nodes[0], nodes[1][p]), (edges[0], edges[1][np.ix_(p, p)])]
            unlike = sum(int(((ours != theirs) & (ours * theirs > 0)).sum()) for ours, theirs in pairs)
            values.append(((fractions(A) - fractions(B)[np.ix_(p, p)]) ** 2).sum() + unlike)
            assert quadratic.value(quadratic.cost(order)) == values[-1], seed
        search = QuadraticSearch(quadratic, np.arange(4), Monitor())
        search.exhaust(10**9)
        assert search.lower_bound == search.value == min(values), seed


def test_a_penalty_hides_no_better_assignment():
    found = quadratic_assignment([[0, 1e7, 3], [2, 0, 0], [0, 6, 0]], [[0, 0, 3], [0, 0, 1e7], [0, 0, 0]])
    assert (found.value, found.lower_bound, found.optimal) == (6, 6, True)


@pytest.mark.parametrize("scale", [2.0**-600, 2.0**228])
def test_extreme_scales_neither_vanish_nor_overflow(scale):
    A, B = np.random.default_rng(0).normal(size=(2, 6, 6))
    assert match(scale * A, scale * B).value == scale * match(A, B).value
    assert quadratic_assignment(scale * A, B).value == scale * quadratic_assignment(A, B).value


@pytest.mark.parametrize("n", [11, 18])
def test_offsets_change_no_answer(n):
    rng = np.random.default_rng(n)
    A, B = rng.integers(0, 10, (2, n, n))
    plain, moved = quadratic_assignment(A, B, effort=0.3), quadratic_assignment(A + 10**9, B - 10**10, effort=0.3)
    assert (A * B[np.ix_(moved.permutation, moved.permutation)]).sum() <= 1.005 * plain.value
    assert moved.optimal == plain.optimal == (n == 11)


def test_a_gap_proves_what_the_usual_search_leaves_open():
    rng = np.random.default_rng(0)
    A, B = rng.integers(0, 50, (2, 13, 13))
    usual, proved = (quadratic_assignment(A, B, effort=0, gap=gap) for gap in (None, 0))
    assert not usual.optimal
    assert (proved.optimal, proved.lower_bound) == (True, proved.value)
    assert proved.value == quadratic_assignment(A, B).value
    near = match(A, B, effort=0, gap=0.05)
    assert near.optimal
    assert 0.95 * near.value <= near.lower_bound <= match(A, B).value


def test_the_bound_holds_wherever_the_search_is_stopped():
    rng = np.random.default_rng(1)
    A, B = rng.integers(0, 50, (2, 22, 22))
    polls = iter(range(30))

    def interrupt(step, _):
        if step == "semidefinite bound" and next(polls, None) is None:
            raise KeyboardInterrupt

    usual = quadratic_assignment(A, B, effort=0.1)
    found = quadratic_assignment(A, B, effort=0.1, gap=0, progress=interrupt)
    assert (found.stopped, found.optimal) == ("interrupted", False)
    assert usual.lower_bound < found.lower_bound < found.value <= usual.value
    late = quadratic_assignment(A, -B, timeout=0)
    assert (late.stopped, late.optimal) == ("timed-out", False)
    assert late.lower_bound <= quadratic_assignment(A, -B, effort=0.1).value


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seeds": [(0, 1), (2, 1)]}, "row 1 of B has two partners"),
        ({"seeds": {0: 3}}, "from 0 to 2"),
        ({"seeds": 1}, "pairs of indices"),
        ({"linear": np.eye(2)}, "linear term is 2 x 2"),
        ({"linear": np.full((3, 3), 2**60 + 1)}, "cannot hold exactly"),
        ({"linear": np.full((3, 3), 1e200)}, "too large"),
        ({"gap": -1}, "the gap"),
    ],
)
def test_bad_assignment(options, message):
    with pytest.raises(InputError, match=message):
        quadratic_assignment(np.eye(3), np.eye(3), **options)


@pytest.mark.parametrize("unit", [1, 0.25, 0.1])
@pytest.mark.parametrize("maximize", [False, True])
def test_matrices_that_are_read_in_blocks(unit, maximize):
    rng, n = np.random.default_rng(0), 300
    counts = rng.integers(-9, 100, (3, n, n))
    A, B, linear = counts * unit
    for seeds in ({}, {0: 299, 150: 3}):
        found = quadratic_assignment(A, B, linear=linear, seeds=seeds, maximize=maximize, timeout=0)
        p = found.permutation
        value = (counts[0] * counts[1][np.ix_(p, p)]).sum() * unit**2 + counts[2][range(n), p].sum() * unit
        assert found.value == pytest.approx(value, rel=0 if unit == 1 else 1e-10)
        assert found.lower_bound <= found.value <= found.upper_bound
        assert all(p[i] == x for i, x in seeds.items())


def test_matrices_are_only_read():
    matrices = np.random.default_rng(0).random((3, 7, 7))
    expected = quadratic_assignment(*matrices[:2].tolist(), linear=matrices[2].tolist(), gap=0)
    matrices.flags.writeable = False
    assert quadratic_assignment(*matrices[:2], linear=matrices[2], gap=0).value == expected.value


def bundle(*weights):
    return Graph(2, [0] * len(weights), [1] * len(weights), edge_attrs={"w": weights})


@pytest.mark.parametrize("weights", [(0.1, 0.2, 0.3), (1e30, 1.0, -1e30), (2**53, 1, 1)])
def test_the_order_of_parallel_edges_is_no_distance(weights):
    total = float(sum(map(Fraction, weights)))
    for order in every_order(3):
        found = match(bundle(*(weights[i] for i in order)), bundle(total), weight="w")
        assert (found.value, found.lower_bound) == (0, 0)


def test_parallel_edges_whose_sum_no_float_holds():
    with pytest.raises(InputError, match="cannot hold exactly"):
        match(bundle(2**52 + 1, 2**52), bundle(2**53), weight="w")
    with pytest.raises(InputError, match="too large"):
        match(bundle(1e308, 1e308, 1e308), bundle(1.0), weight="w")
