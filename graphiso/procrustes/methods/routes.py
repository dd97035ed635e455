"""The routes through the engine: the problem's structure first, then the `Method` that was asked for."""

from __future__ import annotations

import math

from graphiso._base import Monitor
from graphiso.errors import InputError, SolverError, TimedOutError
from graphiso.procrustes import conic, structured
from graphiso.procrustes.methods.bisection import bisect, polish
from graphiso.procrustes.methods.closed_form import closed_form
from graphiso.procrustes.methods.first_order import search_from, starting_points
from graphiso.procrustes.methods.heuristics import EPSILON, rank_gap
from graphiso.procrustes.methods.narrowing import Narrowing, narrow
from graphiso.procrustes.methods.options import Method, Options
from graphiso.procrustes.methods.run import Journal, Run
from graphiso.procrustes.methods.solution import Solution
from graphiso.procrustes.methods.two_sided import solve_two_sided
from graphiso.procrustes.model import Description, Fit, Norm
from graphiso.procrustes.structured import STRUCTURED

_SMALL = 27  # entries of X, up to which Shor's relaxation takes under a second
_MAX_LIFTED = 100  # and up to which it is tried where a single solve is likely to be tight
_MAX_CONIC_SIDE = 40  # past this, a bisection takes minutes where first-order steps take seconds
_MAX_CONIC_ENTRIES = 50_000
_MAX_BISECTED_CELLS = 250  # of the residual, where first-order steps have a solution already
_STARTS = 40  # of first-order descent in the Frobenius norm, where each is cheap
_ROUNDING = 1e-12  # what an exact formula may lose, in the problem's units


def solve(problem: Description, options: Options, monitor: Monitor) -> Solution:
    journal = Journal()
    if options.solver in (None, STRUCTURED):
        solution = solve_two_sided(problem, options, monitor, journal)
        if solution is not None:
            return solution
    run = Run.begin(problem, options, monitor, journal)
    try:
        if options.solver == STRUCTURED:
            _solve_structured(run)
        elif options.method is Method.AUTO:
            _auto(run)
        else:
            _solve_conic(run)
    except TimedOutError:
        return run.solution(timed_out=True)
    return run.solution(timed_out=False)


def _solve_structured(run: Run) -> None:
    if run.options.method is not Method.AUTO or not _assign(run):
        raise InputError(
            'the solver "structured" takes two_sided(C, A) over permutations, by "auto", "log-det" or '
            '"convex-iteration", and standard(A, C) over permutations in "fro" or "l1", by "auto"; '
            "for this problem, leave the solver out"
        )


def _solve_conic(run: Run) -> None:
    """A named method, on the lifted problem."""
    subproblem = _relax(run)
    if subproblem is None or run.options.method is Method.RELAXATION:
        return
    if run.options.method is Method.RANK_REDUCTION:
        from graphiso.procrustes.methods.rank_reduction import reduce_rank

        reduce_rank(run, subproblem)
    else:
        bisect(run, subproblem, run.options.method.value)


def _relax(run: Run) -> conic.ConicSubproblem | None:
    """Solve the relaxation. If that leaves anything to do, return the subproblem on which to do it."""
    problem, incumbent = run.problem, run.incumbent
    run.monitor.begin("relaxation")
    subproblem = conic.ConicSubproblem(conic.Lifting(problem, run.options.solver), run.monitor)
    relaxed, bound = subproblem.relax()
    incumbent.prove(bound)
    incumbent.relaxed = relaxed
    run.journal.solver = subproblem.free.last_solver
    if relaxed is None:
        return None
    gap = sum(map(rank_gap, relaxed.eigenvalues, subproblem.ranks))
    if gap <= EPSILON:
        incumbent.offer(relaxed.fit, "relaxation")
    run.record("relaxation", problem.objective.value(relaxed.fit), gap)
    return None if incumbent.is_done or problem.is_convex else subproblem


def _auto(run: Run) -> None:
    problem, objective, incumbent = run.problem, run.problem.objective, run.incumbent
    exact = closed_form(problem)
    if exact is not None and math.isfinite(incumbent.offer(objective.least_squares(exact), "closed-form")):
        incumbent.prove(incumbent.value - _ROUNDING * problem.value_unit)
        return
    if run.options.solver is None and _assign(run):
        return
    if narrowing := narrow(problem):
        _solve_narrowed(run, narrowing)
        return
    entries = math.prod(problem.shape)
    smooth = objective.terms[0].norm in (Norm.FROBENIUS, Norm.L2)
    liftable = entries <= (_MAX_LIFTED if smooth else _SMALL) and not objective.has_scale
    large = _is_large(problem)
    if problem.manifold is not None and (large or objective.is_frobenius or entries > _SMALL):
        run.monitor.begin("first-order")
        count = _STARTS if objective.is_frobenius else 1 + run.options.restarts
        search_from(run, problem.manifold, starting_points(run, count))
        if incumbent.is_done or large or (objective.is_frobenius and not liftable):
            return
    try:
        cells = sum(term.map.target.size for term in objective.terms if term.norm is not Norm.FROBENIUS)
        subproblem = _relax(run)
        if subproblem is not None and (incumbent.best is None or cells <= _MAX_BISECTED_CELLS):
            _close_gap(run, subproblem, liftable)
    except SolverError:
        if incumbent.best is None:
            raise


def _assign(run: Run) -> bool:
    """Solve the problem if it is one assignment of columns, and say whether it is."""
    columns = structured.as_columns(run.problem)
    if columns is None or not columns.is_one_assignment:
        return False
    run.monitor.begin("assignment")
    run.journal.solver = STRUCTURED
    search = structured.ColumnSearch(columns, run.monitor)
    search.solve()
    if search.best is not None:
        run.incumbent.keep(Fit(structured.permutation_matrix(search.best)), search.value, search.method)
    run.incumbent.prove(search.lower_bound - _ROUNDING * run.problem.value_unit)
    return True


def _solve_narrowed(run: Run, narrowing: Narrowing) -> None:
    # The narrow problem has units of its own, and so its own idea of what is negligible.
    inner = Run.begin(narrowing.problem, run.options, run.monitor, run.journal)
    try:
        _auto(inner)
    finally:
        found = inner.incumbent
        run.incumbent.prove(found.lower_bound - _ROUNDING * run.problem.value_unit)
        if found.best is not None:
            run.incumbent.offer(found.best._replace(X=narrowing.widened(found.best.X)), found.method)


def _is_large(problem: Description) -> bool:
    terms = problem.objective.terms
    sides = [sum(problem.shape), *(sum(term.map.target.shape) for term in terms if term.norm is Norm.L2)]
    entries = sum(term.map.entry_count() for term in terms)
    return max(sides) > _MAX_CONIC_SIDE or entries > _MAX_CONIC_ENTRIES


def _close_gap(run: Run, subproblem: conic.ConicSubproblem, liftable: bool) -> None:
    """The lifted bound first, since it often settles the problem; then bisection, a polish, and branching."""
    from graphiso.procrustes.methods.branching import Brancher

    brancher = Brancher(run, subproblem) if liftable else None
    if brancher is not None:
        brancher.explore(1)
    if not run.incumbent.is_done:
        best = bisect(run, subproblem, Method.CONVEX_ITERATION.value) or run.incumbent.relaxed
        assert best is not None
        polish(run, subproblem, best, Method.CONVEX_ITERATION.value)
    if brancher is not None:
        brancher.explore()
