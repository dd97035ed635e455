"""The semidefinite bound for permutations and the search on it, against brute force."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from permutation_oracles import awkward, draws, every_order, fractions

from graphiso import match
from graphiso import procrustes as pp
from graphiso._base import Monitor
from graphiso.procrustes.structured import Quadratic, QuadraticSearch, quadratic_search
from graphiso.procrustes.structured._gilmore_lawler import Tree
from graphiso.procrustes.structured.semidefinite import SemidefiniteSubproblem
from graphiso.procrustes.structured.symmetry import symmetry_of


def draw(seed, n):
    """A cost and, from its definition, the value of each permutation. Every third has symmetries."""
    rng = np.random.default_rng(seed)
    A, B = awkward(rng, (n, n), 2)
    if seed % 3 == 0:
        A, B = (np.triu(rng.random((n, n)) < 0.4, 1) * 1.0 for _ in "AB")
        A, B = A + A.T, nx.to_numpy_array(nx.cycle_graph(n)) if seed % 4 else B + B.T
    build = Quadratic.of_products if seed % 2 else Quadratic.of_differences
    F, D = fractions(A), fractions(B)
    terms = {tuple(p): F * D[np.ix_(p, p)] if seed % 2 else (F - D[np.ix_(p, p)]) ** 2 for p in every_order(n)}
    return build(A, B, np.zeros((n, n)), n, Fraction(0)), {p: each.sum() for p, each in terms.items()}


def test_every_iterate_bounds_every_pair():
    for seed in draws(24):
        quadratic, values = draw(seed, 5)
        worst = quadratic.cost(np.array(max(values, key=values.get)))
        subproblem = SemidefiniteSubproblem(quadratic.whole(), quadratic.limit(worst + 1), None)
        for steps in (0, 3, 60):
            for _ in range(steps):
                subproblem.step()
            for (i, x), bound in np.ndenumerate(subproblem.prove().with_pair):
                least = min(value for p, value in values.items() if p[i] == x)
                assert quadratic.value(quadratic.proved(bound)) <= least, seed


def test_a_child_starts_where_its_parent_ended():
    A, B = np.random.default_rng(0).integers(0, 50, (2, 10, 10)) * 1.0
    whole = Quadratic.of_products(A, B, 0 * A, 10, Fraction(0)).whole()
    parent = SemidefiniteSubproblem(whole, 1e9, None)
    for _ in range(150):
        parent.step()
    child = SemidefiniteSubproblem(whole.child(2, 5), 1e9, parent.iterate.child(2, 5))
    assert child.prove().bound >= 0.999 * parent.prove().bound


def test_a_start_on_another_scale_is_left_out():
    A, B = np.random.default_rng(0).integers(1, 50, (2, 5, 5)) * 1.0
    A[0, 1] = 1e50
    whole = Quadratic.of_products(A, B, 0 * A, 5, Fraction(0)).whole()
    parent = SemidefiniteSubproblem(whole, 1e150, None)
    parent.step()
    part = whole.child(0, 0)
    part = part._replace(spent=0.0, linear=0 * part.linear)
    warm, cold = (SemidefiniteSubproblem(part, 1e150, start) for start in (parent.iterate.child(0, 0), None))
    assert warm.prove().bound == cold.prove().bound


@pytest.mark.parametrize("gap", [0, 0.2])
def test_branching_on_the_bound_alone_finds_the_optimum(monkeypatch, gap):
    """The quick tree would settle these at once, and the bound nearly so, so both are held back."""
    monkeypatch.setattr(quadratic_search, "_ALWAYS_EXHAUSTED", 2)
    monkeypatch.setattr(quadratic_search, "_TREE_WORK", 0)
    monkeypatch.setattr(quadratic_search, "_ROUND_STEPS", 1)
    monkeypatch.setattr(quadratic_search, "_MAX_ROUNDS", 1)
    for seed in draws(24):
        quadratic, values = draw(seed, 5)
        optimum = min(values.values())
        search = QuadraticSearch(quadratic, np.array(max(values, key=values.get)), Monitor())
        search.gap = gap
        for max_nodes in (3, 10**6):
            search.branch(max_nodes)
            assert search.lower_bound <= optimum <= search.value == values[tuple(search.best)], seed
        assert search.value - search.lower_bound <= Fraction(gap) * abs(search.value), seed


def test_symmetry_shrinks_the_tree():
    cube = nx.floyd_warshall_numpy(nx.hypercube_graph(3))
    assert len(symmetry_of(cube.astype(np.intp)).automorphisms) == 48
    star = nx.to_numpy_array(nx.star_graph(7))
    assert symmetry_of(star.astype(np.intp)).twins.tolist() == [0, 1, 1, 1, 1, 1, 1, 1]
    shown = []
    whole = Quadratic.of_products(star, cube, 0 * star, 8, Fraction(0)).whole()
    assert Tree(whole, lambda order: shown.append(order) or 1e9, lambda: None).exhaust(0, 1e9, 10**9)
    assert 0 < len(shown) <= 8  # of 40,320


def test_the_engine_takes_two_sided_problems_there():
    A, B = np.random.default_rng(2).normal(size=(2, 11, 11))
    problem = pp.Problem(pp.two_sided(B, A), "fro", [pp.Permutation()])
    solution, optimum = problem.solve(), match(A, B).value
    assert (solution.status, solution.solver) == ("optimal", "structured")
    assert solution.value == pytest.approx(np.linalg.norm(B @ solution.X - solution.X @ A)) == pytest.approx(optimum)
    assert problem.solve(gamma=0.999 * optimum).status == "infeasible"
    assert problem.solve(gamma=1.001 * optimum).value <= 1.001 * optimum
