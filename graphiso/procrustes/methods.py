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
from graphiso.procrustes.norms import Norm
from graphiso.procrustes.problem import Method
from graphiso.procrustes.run import Run
from graphiso.procrustes.solution import Solution

_SMALL = 27  # entries of X, up to which Shor's relaxation takes under a second
_MAX_LIFTED = 100  # and up to which it is tried where a single solve is likely to be tight
_MAX_CONIC_SIDE = 40  # past this, a bisection takes minutes where first-order steps take seconds
_MAX_CONIC_ENTRIES = 50_000
_MAX_BISECTED_CELLS = 250  # of the residual, where first-order steps have a solution already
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
    entries, smooth = math.prod(problem.shape), objective.terms[0].norm in (Norm.FROBENIUS, Norm.L2)
    liftable = entries <= (_MAX_LIFTED if smooth else _SMALL) and not objective.has_scale
    large = _is_large(run)
    if problem._manifold is not None and (large or objective.is_frobenius or entries > _SMALL):
        run.monitor.begin("first-order")
        search_from(
            run, problem._manifold, starting_points(run, _STARTS if objective.is_frobenius else 1 + run.restarts)
        )
        if run.is_done or large or (objective.is_frobenius and not liftable):
            return
    try:
        cells = sum(term.map.target.size for term in objective.terms if term.norm is not Norm.FROBENIUS)
        if _relax(run) and (run.best is None or cells <= _MAX_BISECTED_CELLS):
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
    terms = run.problem._objective.terms
    sides = [sum(run.problem.shape), *(sum(term.map.target.shape) for term in terms if term.norm is Norm.L2)]
    entries = sum(term.map.entry_count() for term in terms)
    return max(sides) > _MAX_CONIC_SIDE or entries > _MAX_CONIC_ENTRIES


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
