"""The rank heuristics on the conic subproblem."""

import numpy as np
import pytest
from procrustes_oracles import (
    HEURISTICS,
    ORDERS,
    assert_solves,
    normal,
)

from graphiso import procrustes as pp
from graphiso.procrustes.conic import ConicSubproblem


@pytest.mark.parametrize("norm", ORDERS)
@pytest.mark.parametrize("method", HEURISTICS)
@pytest.mark.parametrize("constraint", [pp.Orthogonal(), pp.Oblique()], ids=repr)
def test_heuristics_at_the_papers_size(constraint, method, norm):
    A, B, X, noise = normal(2, (10, 4), (4, 3), (4, 4), (10, 3))
    problem = pp.Problem(pp.weighted(A, B, A @ np.linalg.qr(X).Q @ B + noise / 2), norm, constraint)
    relaxed, found = problem.solve("relaxation"), problem.solve(method)
    assert (found.epsilon_rank, found.method) in ((4, method), (4, "relaxation"))
    assert found.violation < 1e-6
    assert found.lower_bound == pytest.approx(relaxed.value, rel=1e-5)  # a failed attempt raises no bound
    assert found.value <= problem.solve(max_nodes=1).value * 1.01


@pytest.mark.parametrize("norm", ["fro", "l1"])
def test_rank_reduction_stays_in_the_optimal_set(norm):
    A, X = normal(13, (2, 6), (6, 2))
    problem = pp.Problem(pp.standard(A, 0.4 * A @ np.linalg.qr(X).Q), norm, pp.Orthogonal())
    assert problem.solve("relaxation").epsilon_rank == 8
    solution = problem.solve("rank-reduction")
    assert (solution.method, solution.epsilon_rank) == ("rank-reduction", 6)
    assert_solves(solution, 0)


def test_gamma_asks_only_for_feasibility():
    A, C = normal(14, (6, 3), (6, 3))
    problem = pp.Problem(pp.standard(A, C), "l1", pp.Orthogonal())
    best = problem.solve().value
    assert problem.solve("log-det", gamma=1.2 * best).value <= 1.2 * best + 1e-6
    assert problem.solve("log-det", gamma=0.1 * best).status == "infeasible"


@pytest.mark.parametrize("method", ["relaxation", "trace", *HEURISTICS])
def test_reweighting_steps_are_counted(method, monkeypatch):
    solved = []
    step = ConicSubproblem.step

    def counted(*arguments):
        solved.append(step(*arguments))
        return solved[-1]

    monkeypatch.setattr(ConicSubproblem, "step", counted)
    A, C = normal(4, (6, 2), (6, 2))
    solution = pp.Problem(pp.standard(A, C), "l1", pp.Orthogonal()).solve(method)
    assert solution.reweighting_steps == sum(iterate is not None for iterate in solved)
    assert (solution.reweighting_steps > 0) == (method in HEURISTICS)
