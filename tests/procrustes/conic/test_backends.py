"""The solvers, and the bounds that their multipliers prove."""

import cvxpy as cp
import numpy as np
import pytest
from procrustes_draws import draw, faults, solve
from procrustes_oracles import (
    assert_solves,
    normal,
)

import graphiso
from graphiso import procrustes as pp
from graphiso._base import Monitor
from graphiso.procrustes.conic import Lifting, backends, proved_bound, solvers


def test_bad_multipliers_give_a_weak_bound_and_never_a_false_one():
    A, C = normal(16, (6, 3), (6, 3))
    problem = pp.Problem(pp.standard(A, C), "l1", pp.Orthogonal())
    program, rng = Lifting(pp.describe(problem), None).program, np.random.default_rng(0)
    x, y = backends.PREPARERS["clarabel"](program)(program.c, program.b, np.inf, False)
    assert proved_bound(program, program.c, y, Monitor()) == pytest.approx(program.c @ x, rel=1e-5)
    for noise in np.logspace(-8, 1, 50):
        for wrong in (y * (1 + noise), y + noise * rng.standard_normal(len(y))):
            assert proved_bound(program, program.c, wrong, Monitor()) <= program.c @ x + 1e-8


def test_solvers_agree_and_fall_back(monkeypatch):
    A, C = normal(17, (6, 3), (6, 3))
    rules = [pp.Gram("<=", np.eye(3) / 9), pp.Convex(lambda X: cp.log_sum_exp(X) <= 2.1)]
    problem = pp.Problem(pp.standard(A, C), "fro", rules)
    expected = problem.solve(solver="clarabel").value
    assert_solves(problem.solve(solver="scs"), expected, 1e-6)

    # MOSEK's route, with another solver in its place.
    monkeypatch.setattr(solvers, "obstacle", lambda name: None)
    monkeypatch.setitem(backends.PREPARERS, "mosek", lambda program: backends.through_cvxpy(program, "CLARABEL"))
    solution = problem.solve()
    assert (solution.solver, solution.gap < 0.01) == ("mosek", True)
    assert_solves(solution, expected, 1e-6)

    def broken(program):
        raise graphiso.SolverError("numerical trouble")

    for name, following in (("mosek", "clarabel"), ("clarabel", "scs")):
        monkeypatch.setitem(backends.PREPARERS, name, broken)
        assert problem.solve().solver == following
    monkeypatch.setitem(backends.PREPARERS, "scs", broken)
    with pytest.raises(graphiso.SolverError, match="scs: numerical trouble"):
        problem.solve()


def test_a_program_that_is_only_just_infeasible_causes_no_panic(capfd):
    case = draw(1494)  # on two steps of its bisection, Clarabel's iterate grows until it would overflow
    assert not list(faults(case, *solve(case, 1494)))
    assert not capfd.readouterr().err
