"""min ||B P - P A|| over permutations where the answer may be near zero: a presolve, then the eigenbasis ADMM."""

from __future__ import annotations

import numpy as np

from graphiso._base import Monitor
from graphiso.errors import TimedOutError
from graphiso.procrustes import structured
from graphiso.procrustes.methods.options import Method, Options
from graphiso.procrustes.methods.quadratic import is_quadratic, solve_quadratic
from graphiso.procrustes.methods.run import Journal, Run
from graphiso.procrustes.methods.solution import Solution, Status
from graphiso.procrustes.methods.stepping import affordable_starts, iterates
from graphiso.procrustes.model import Description, Fit, error_share, norm_of
from graphiso.procrustes.structured import STRUCTURED, Bands, Order, TwoSided

_METHODS = (Method.AUTO, Method.LOG_DET, Method.CONVEX_ITERATION)
_STARTS_PER_RESTART = 30  # a structured start is so cheap that one restart of the user's buys many
_ROUNDING = 1e-13  # relative: what arithmetic may have left in the entries, or may lose in a norm


def solve_two_sided(problem: Description, options: Options, monitor: Monitor, journal: Journal) -> Solution | None:
    """The solution, or None if the problem has another structure or the general methods may yet do better."""
    pair = structured.as_two_sided(problem) if options.method in _METHODS else None
    if pair is None:
        return None
    if options.gamma is None:  # look for a value of zero, up to rounding
        tolerance = negligible = _ROUNDING * max(np.abs(pair.A).max(), np.abs(pair.B).max())
    else:  # no solver's error enters the value of a permutation, so gamma gets no slack
        tolerance, negligible = options.gamma, 0.0
    run = Run.begin(problem, options, monitor, journal, float(negligible))
    try:
        monitor.begin("presolve")
        journal.solver = STRUCTURED
        bands = Bands(pair, tolerance)
        # Where any P that keeps the bands is within gamma, a cone would only pose the same subproblem again.
        is_last_word = options.solver == STRUCTURED or (options.gamma is not None and bands.are_tight)
        _search(run, pair, bands)
        if options.method is Method.AUTO and is_quadratic(run, pair) and not _is_settled(run):
            solve_quadratic(run, pair)
            is_last_word = True
    except TimedOutError:
        return run.solution(timed_out=True)
    if is_last_word or _is_settled(run):
        return run.solution(timed_out=False)
    return None


def _is_settled(run: Run) -> bool:
    if run.options.gamma is None:
        return run.incumbent.status is Status.OPTIMAL
    return run.incumbent.status is not Status.NOT_FOUND


def _search(run: Run, pair: TwoSided, bands: Bands) -> None:
    incumbent = run.incumbent
    incumbent.method = "presolve"
    refined = structured.refine(bands.labelled, run.monitor)
    if refined is None:
        incumbent.prove(bands.separation)
    elif refined.is_discrete:
        # Only this permutation can keep the bands, and any other costs their separation.
        value = _offer(run, pair, refined.order(), "presolve")
        incumbent.prove(min(value * (1 - max(_ROUNDING, error_share(pair.A.size))), bands.separation))
    else:
        _reduce_rank(run, pair, bands, refined)
        if not _is_settled(run) and structured.spectra_differ(refined, run.monitor):
            incumbent.prove(bands.separation)


def _reduce_rank(run: Run, pair: TwoSided, bands: Bands, refined: TwoSided) -> None:
    """Round each iterate of the heuristic, on the rows and columns that the presolve left open."""
    options = run.options
    method = Method.CONVEX_ITERATION if options.method is Method.AUTO else options.method
    run.monitor.begin(method.value)
    rows, columns = refined.open_lines()
    if bands.are_narrow:  # their numbers are free of noise, and of one scale whatever that of the entries
        source, gamma = refined, 0.0
    else:
        source, gamma = refined._replace(A=pair.A, B=pair.B), bands.tolerance
    starts = 1 + options.restarts
    if bands.are_narrow:
        starts = max(starts, min(1 + _STARTS_PER_RESTART * options.restarts, affordable_starts(len(rows))))
    order = refined.order()
    open_problem = source.restricted(rows, columns).description()
    for step in iterates(
        open_problem,
        method,
        solver=STRUCTURED,
        gamma=gamma,
        seed=options.seed,
        starts=starts,
        monitor=run.monitor,
        log_det_delta=options.log_det_delta,
    ):
        order[columns] = rows[structured.round_greedily(step.X)]
        value = _offer(run, pair, order, method.value)
        if step.is_reweighted:
            run.journal.reweighting_steps += 1
        run.record(method.value, value, step.rank_gap, options.gamma)
        if value <= bands.tolerance:
            return


def _offer(run: Run, pair: TwoSided, order: Order, method: str) -> float:
    term = run.problem.objective.terms[0]
    value = term.weight * norm_of(pair.residual(order), term.norm)
    if value < run.incumbent.value:
        run.incumbent.keep(Fit(structured.permutation_matrix(order)), value, method)
    return value
