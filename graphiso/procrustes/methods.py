"""The routes through the engine, one for each `Method`."""

from __future__ import annotations

import math
from dataclasses import replace

from graphiso.errors import SolverError, TimedOutError
from graphiso.procrustes.bisection import bisect, polish
from graphiso.procrustes.closed_form import closed_form
from graphiso.procrustes.first_order import search_from, starting_points
from graphiso.procrustes.heuristics import EPSILON, rank_gap
from graphiso.procrustes.narrowing import Narrowing, narrow
from graphiso.procrustes.problem import Method
from graphiso.procrustes.run import Run
from graphiso.procrustes.solution import Solution

_MAX_LIFTED_ENTRIES = 100  # of X, for Shor's relaxation
_MAX_CONIC_SIDE = 40  # past this, a bisection takes minutes where first-order steps take seconds
_MAX_CONIC_ENTRIES = 50_000
_STARTS = 40


def solve(run: Run, method: Method) -> Solution:
    try:
        if method is Method.AUTO:
            _auto(run)
        elif _relax(run) and method is Method.RANK_REDUCTION:
            from graphiso.procrustes.rank_reduction import reduce_rank

            reduce_rank(run)
        elif _is_open(run) and method is not Method.RELAXATION:
            bisect(run, method.value)
    except TimedOutError:
        return run.solution(timed_out=True)
    return run.solution(timed_out=False)


def _is_open(run: Run) -> bool:
    return not (run.is_done or run.problem._is_convex or run.relaxed is None)


def _relax(run: Run) -> bool:
    """Solve the relaxation, and say whether anything is left to do."""
    run.monitor.begin("relaxation")
    run.relaxed, bound = run.subproblem.relax()
    run.prove(bound)
    run.solver_used = run.subproblem.free.last_solver
    if run.relaxed is not None:
        gap = sum(map(rank_gap, run.relaxed.eigenvalues, run.subproblem.ranks))
        if gap <= EPSILON:
            run.offer(run.relaxed.fit, "relaxation")
        run.record("relaxation", run.problem._objective.value(run.relaxed.fit), gap)
    return _is_open(run)


def _auto(run: Run) -> None:
    problem, objective = run.problem, run.problem._objective
    exact = closed_form(problem)
    if exact is not None and math.isfinite(run.offer(objective.least_squares(exact), "closed-form")):
        run.prove(run.value - 1e-12 * problem._value_unit)
        return
    if narrowing := narrow(problem):
        _solve_narrowed(run, narrowing)
        return
    liftable = math.prod(problem.shape) <= _MAX_LIFTED_ENTRIES and not objective.has_scale
    large = _is_large(run)
    if problem._manifold is not None and (large or objective.is_frobenius):
        _first_order(run)
        if run.is_done or large or not liftable:
            return
    try:
        if _relax(run):
            _close_gap(run, liftable)
    except SolverError:
        if run.best is None:
            raise


def _solve_narrowed(run: Run, narrowing: Narrowing) -> None:
    inner = replace(run, problem=narrowing.problem)
    try:
        _auto(inner)
    finally:
        run.prove(inner.lower_bound - 1e-12 * run.problem._value_unit)
        run.solver_used = inner.solver_used
        if inner.best is not None:
            run.offer(inner.best._replace(X=narrowing.widened(inner.best.X)), inner.method)


def _is_large(run: Run) -> bool:
    maps = [term.map for term in run.problem._objective.terms]
    return sum(run.problem.shape) > _MAX_CONIC_SIDE or sum(map.entry_count() for map in maps) > _MAX_CONIC_ENTRIES


def _first_order(run: Run) -> None:
    manifold = run.problem._manifold
    assert manifold is not None
    run.monitor.begin("first-order")
    for X in starting_points(run, _STARTS if run.problem._objective.is_frobenius else 1 + run.restarts):
        search_from(run, manifold, X)
        if run.is_done:
            return


def _close_gap(run: Run, liftable: bool) -> None:
    """The lifted bound first, since it often settles the problem; then bisection, a polish, and branching."""
    from graphiso.procrustes.branching import Brancher

    brancher = Brancher(run) if liftable else None
    if brancher is not None:
        brancher.explore(1)
    if not run.is_done:
        best = bisect(run, Method.CONVEX_ITERATION.value) or run.relaxed
        assert best is not None
        polish(run, best, Method.CONVEX_ITERATION.value)
    if brancher is not None:
        brancher.explore()
