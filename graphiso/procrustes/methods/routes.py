"""The routes through the engine: the problem's structure first, then the `Method` that was asked for."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from graphiso._base import Matrix, Monitor, processes
from graphiso.errors import InputError, SolverError, TimedOutError
from graphiso.procrustes import conic, structured
from graphiso.procrustes.methods.bisection import bisect, polish
from graphiso.procrustes.methods.closed_form import solve_closed_form
from graphiso.procrustes.methods.convex import prove_by_convex_part, solve_convex
from graphiso.procrustes.methods.direct import solve_directly
from graphiso.procrustes.methods.enumeration import enumerate_permutations, is_enumerable
from graphiso.procrustes.methods.first_order import search_from, starting_points
from graphiso.procrustes.methods.heuristics import empirical_epsilon, rank_gap
from graphiso.procrustes.methods.isolation import isolated
from graphiso.procrustes.methods.large_bounds import bound_early, bound_on_manifold
from graphiso.procrustes.methods.options import Method, Options
from graphiso.procrustes.methods.projected import descend_projected
from graphiso.procrustes.methods.reductions import Reduction, centre, narrow, pad
from graphiso.procrustes.methods.remarks import remarked
from graphiso.procrustes.methods.rescaling import Units, with_usual_data, with_usual_weights
from graphiso.procrustes.methods.reweighting import reweigh
from graphiso.procrustes.methods.run import Journal, Run
from graphiso.procrustes.methods.sharpening import sharpen
from graphiso.procrustes.methods.solution import Solution
from graphiso.procrustes.methods.tempering import temper
from graphiso.procrustes.methods.turning import is_turning, turn
from graphiso.procrustes.methods.two_sided import solve_two_sided
from graphiso.procrustes.methods.unmirroring import unmirror
from graphiso.procrustes.model import (
    Description,
    Fit,
    Manifold,
    Norm,
    SymmetricRegion,
    embedded,
    from_blocks,
)
from graphiso.procrustes.structured import STRUCTURED

_SMALL = 27  # entries of X, up to which Shor's relaxation takes under a second
_MAX_LIFTED = 100  # and up to which it is tried where a single solve is likely to be tight
_MAX_CONIC_SIDE = 40  # past this, a bisection takes minutes where first-order steps take seconds
_MAX_CONIC_ENTRIES = 50_000
_MAX_RELAXED_ENTRIES = 200_000  # up to here one solve of the relaxation, in the Frobenius norm, takes about a second
_MAX_BISECTED_CELLS = 250  # of the residual, where first-order steps have a solution already
_MAX_BRIEF_CELLS = 150  # of the residuals: with no more, and a small X, no native call lasts long
_EARLY_SHARE = 8  # one in this many starts is made before the bound
_STARTS = 40  # of first-order descent in the Frobenius norm, where each is cheap


def solve(problem: Description, options: Options, monitor: Monitor) -> Solution:
    if solution := solve_directly(problem, options, monitor):
        return solution
    return remarked(problem, (_solve_complex if problem.objective.is_complex else _solve)(problem, options, monitor))


def _solve_complex(problem: Description, options: Options, monitor: Monitor) -> Solution:
    real, factor = embedded(problem)
    units = Units(factor=factor)
    solution = units.restored(_solve(real, units.applied_to(options), monitor))
    if solution.X is None:
        return solution
    X = from_blocks(solution.X)
    shift = None if solution.translation is None else solution.translation.reshape(2, -1).T @ [1, 1j]
    return replace(solution, X=X, translation=shift, violation=problem.violation(X))


def _solve(problem: Description, options: Options, monitor: Monitor) -> Solution:
    journal = Journal()
    if options.solver in (None, STRUCTURED):
        solution = solve_two_sided(problem, options, monitor, journal)
        if solution is not None:
            return solution
    if weighed := with_usual_weights(problem):
        problem, units = weighed
        return units.restored(_solve(problem, units.applied_to(options), monitor))
    if rescaled := with_usual_data(problem):
        problem, units = rescaled
        return units.restored(_solve_in_time(problem, units.applied_to(options), journal, monitor))
    return _solve_in_time(problem, options, journal, monitor)


def _solve_in_time(problem: Description, options: Options, journal: Journal, monitor: Monitor) -> Solution:
    work = partial(_solve_general, problem, options, journal)
    cells = sum(term.map.target.size for term in problem.objective.terms)
    is_brief = math.prod(problem.shape) <= _SMALL and cells <= _MAX_BRIEF_CELLS
    if monitor.timeout is None or is_brief or not processes.FORKS:
        return work(monitor, None)
    return isolated(work, monitor, Run.begin(problem, options, monitor, journal, 0.0).solution(timed_out=True))


def _solve_general(
    problem: Description,
    options: Options,
    journal: Journal,
    monitor: Monitor,
    publish: Callable[[Solution], None] | None,
) -> Solution:
    run = Run.begin(problem, options, monitor, journal)
    if publish is not None:
        run.incumbent.on_change = lambda: publish(run.solution(timed_out=True))
    try:
        if options.solver == STRUCTURED:
            _solve_structured(run)
        else:
            _solve_centred(run)
            if options.method is Method.AUTO:
                temper(run, _solve_centred)
    except TimedOutError:
        relaxed = run.incumbent.relaxed
        if run.incumbent.best is None and relaxed is not None and problem.permutations is not None:
            run.incumbent.offer(relaxed.fit, "relaxation")  # rounding takes only an assignment
        return run.solution(timed_out=not run.incumbent.is_settled)
    return run.solution(timed_out=False)


def _solve_centred(run: Run) -> None:
    problem = run.problem
    # A convex problem is centred pass by pass, and proved on the user's own data.
    reduction = None if problem.is_convex else centre(problem)
    route = _auto if run.options.method is Method.AUTO else _solve_conic
    if reduction is None:
        route(run)
    else:
        _solve_reduced(run, reduction, route)
    if route is _auto and not run.incumbent.is_settled and is_enumerable(problem):
        enumerate_permutations(run)
    sharpen(run)
    if route is _auto:
        unmirror(run)  # last, and on the user's own data: centring hides how much of a thickness is rounding
    is_unconfined = math.isinf(problem.radius) or problem.objective.has_scale
    if is_unconfined and not (problem.is_convex or run.incumbent.is_done or _is_large(problem)):
        with suppress(SolverError):
            prove_by_convex_part(run)


def _solve_structured(run: Run) -> None:
    if run.options.method is not Method.AUTO or not _assign(run):
        raise InputError(
            'the solver "structured" takes two_sided(C, A) over permutations, by "auto", "log-det" or '
            '"convex-iteration", and standard(A, C) over permutations in "fro", "l1", "rows" or "entries", '
            'by "auto"; for this problem, leave the solver out'
        )


def _solve_conic(run: Run) -> None:
    """A named method, on the lifted problem."""
    if run.problem.is_convex:
        solve_convex(run)
        return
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
    incumbent.relaxed = relaxed
    run.journal.solver = subproblem.free.last_solver
    incumbent.prove(bound)
    if relaxed is None:
        return None
    gap = sum(map(rank_gap, relaxed.eigenvalues, subproblem.ranks))
    epsilon = empirical_epsilon(relaxed, subproblem.ranks)
    if epsilon <= run.options.epsilon:
        incumbent.offer(relaxed.fit, "relaxation", epsilon)
    run.record("relaxation", problem.objective.value(relaxed.fit), gap)
    return None if incumbent.is_done else subproblem


def _auto(run: Run) -> None:
    _search(run)
    reweigh(run)


def _search(run: Run) -> None:
    problem, objective, incumbent = run.problem, run.problem.objective, run.incumbent
    solve_closed_form(run)
    if incumbent.is_settled:
        return
    if run.options.solver is None and _assign(run):
        return
    if incumbent.best is not None and (incumbent.is_done or _is_beyond_solvers(problem)):
        return
    if problem.is_convex:
        if _is_large(problem):
            descend_projected(run)
        solve_convex(run)
        return
    if is_turning(problem):
        turn(run)
        return
    if reduction := narrow(problem) or pad(problem):
        _solve_reduced(run, reduction, _auto)
        return
    entries = math.prod(problem.shape)
    smooth = objective.terms[0].norm in (Norm.FROBENIUS, Norm.L2)
    liftable = entries <= (_MAX_LIFTED if smooth else _SMALL) and not objective.has_scale
    large = _is_large(problem)
    first = objective.terms[0]
    if problem.manifold is not None and first.norm.is_robust and first.map.target.size > _MAX_BISECTED_CELLS:
        large = True
    if problem.manifold is not None and (large or objective.is_frobenius or first.norm.is_robust or entries > _SMALL):
        run.monitor.begin("first-order")
        count = _STARTS if objective.is_frobenius else 1 + run.options.restarts
        starts = starting_points(run, count)
        if large or (objective.is_frobenius and not liftable):
            _search_and_bound(run, problem.manifold, starts)
            return
        if not liftable:
            starts[0] = bound_early(run, problem.manifold, starts[0])
            run.monitor.begin("first-order")
        search_from(run, problem.manifold, starts)
        if not (liftable or incumbent.is_done):
            bound_on_manifold(run, problem.manifold)
        if incumbent.is_done:
            return
    elif large:
        descend_projected(run)
    try:
        cells = sum(term.map.target.size for term in objective.terms if term.norm is not Norm.FROBENIUS)
        subproblem = _relax(run)
        if subproblem is not None and (incumbent.best is None or cells <= _MAX_BISECTED_CELLS):
            _close_gap(run, subproblem, liftable)
    except SolverError:
        if incumbent.best is None:
            raise


def _is_beyond_solvers(problem: Description) -> bool:
    """After a formula. No solver sees more digits, unless X is symmetric or the rows have weights."""
    if _is_large(problem):
        return not is_turning(problem)
    is_symmetric = any(isinstance(region, SymmetricRegion) for region in problem.regions)
    return problem.is_convex and not is_symmetric and problem.objective.terms[0].map.mask is None


def _assign(run: Run) -> bool:
    """Solve the problem if it is one assignment of columns, or a robust norm of such, and say whether it is."""
    columns = structured.as_columns(run.problem)
    if columns is None or not (columns.is_one_assignment or columns.norm.is_robust):
        return False
    run.monitor.begin("assignment")
    run.journal.solver = STRUCTURED
    search = structured.ColumnSearch(columns, run.monitor)
    search.solve()
    if search.best is not None:
        run.incumbent.keep(Fit(structured.permutation_matrix(search.best)), search.value, search.method)
    run.incumbent.prove(search.lower_bound)
    return True


def _search_and_bound(run: Run, manifold: Manifold, starts: list[Matrix]) -> None:
    """The bound comes before most of the starts, which seldom gain as much, so that a time limit cannot cut it off."""
    early = 1 + len(starts) // _EARLY_SHARE
    first = bound_early(run, manifold, starts[0])
    if not run.incumbent.is_done:
        run.monitor.begin("first-order")
        search_from(run, manifold, [first, *starts[1:early]])
    if not (run.incumbent.is_done or bound_on_manifold(run, manifold)):
        _bound_without_lifting(run)
    if not run.incumbent.is_done:
        run.monitor.begin("first-order")
        search_from(run, manifold, starts[early:])


def _bound_without_lifting(run: Run) -> None:
    """First-order steps have found X, and the problem is too large to lift or to bisect. Only the bound can improve."""
    if not _is_large(run.problem, _MAX_RELAXED_ENTRIES if run.problem.objective.is_frobenius else _MAX_CONIC_ENTRIES):
        with suppress(SolverError):
            _relax(run)


def _solve_reduced(run: Run, reduction: Reduction, route: Callable[[Run], None]) -> None:
    # The reduced problem has units of its own, and so its own idea of what is negligible.
    inner = Run.begin(reduction.problem, run.options, run.monitor, run.journal)
    found = inner.incumbent
    offered = None

    def carry_back() -> None:
        nonlocal offered
        if found.best is not None and found.best is not offered:
            offered = found.best
            run.incumbent.offer(reduction.restored(offered), found.method, found.empirical_epsilon)
        run.incumbent.prove(reduction.proved(found.lower_bound))

    found.on_change = carry_back
    try:
        route(inner)
        sharpen(inner)
    finally:
        if found.relaxed is not None:
            run.incumbent.relaxed = replace(found.relaxed, fit=reduction.restored(found.relaxed.fit))


def _is_large(problem: Description, max_entries: int = _MAX_CONIC_ENTRIES) -> bool:
    terms = problem.objective.terms
    sides = [sum(problem.shape), *(sum(term.map.target.shape) for term in terms if term.norm is Norm.L2)]
    entries = sum(term.map.entry_count() for term in terms)
    return max(sides) > _MAX_CONIC_SIDE or entries > max_entries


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
