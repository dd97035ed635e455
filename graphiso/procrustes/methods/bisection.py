"""Bisection on the objective (Algorithm 1 of Fulova and Trnovska) over a rank heuristic, and a final polish."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING

from graphiso.procrustes.methods.heuristics import (
    HEURISTICS,
    convex_iteration,
    descend,
    empirical_epsilon,
    rank_gap,
    weighing,
)
from graphiso.procrustes.methods.run import Run

if TYPE_CHECKING:
    from graphiso.procrustes.conic import ConicIterate, ConicSubproblem

_MAX_STEPS = 100  # from one start
_PROGRESS = 0.03  # the share of the rank gap that a step must remove, or the start has stalled
_HEADROOM = 30  # in negligible differences
_MAX_POLISH_STEPS = 150
_MAX_PENALTY = 1e3  # past this the objective is lost in the solver's tolerance


def bisect(run: Run, subproblem: ConicSubproblem, heuristic: str) -> ConicIterate | None:
    """Return the best iterate of the right rank. A heuristic's failure narrows the interval, and proves nothing."""
    options, incumbent = run.options, run.incumbent
    attempt = partial(_attempt, run, subproblem, heuristic)
    if options.gamma is not None:
        # A little below gamma, since moving the answer onto the set may raise its value.
        aim = options.gamma - min(_HEADROOM * incumbent.negligible, (options.gamma - incumbent.lower_bound) / 2)
        return attempt(aim, incumbent.relaxed, options.restarts)
    low = incumbent.lower_bound
    # If the relaxation's optimal set holds a point of the right rank, this finds it at once.
    tight = low * (1 + options.gap / 8) + incumbent.negligible / 2
    best = attempt(tight, incumbent.relaxed, options.restarts if low <= incumbent.negligible else 0)
    if best is None:
        best = attempt(math.inf, incumbent.relaxed, 4 * options.restarts)
    while best is not None and not incumbent.is_done:
        best = _narrow(run, subproblem, heuristic, low, best)
        if incumbent.is_done or not options.restarts:
            break
        # That has found the bottom of one basin. Another may go deeper.
        deeper = attempt(incumbent.value * (1 - options.gap), None, options.restarts - 1)
        if deeper is None:
            break
        best = deeper
    return best


def _narrow(run: Run, subproblem: ConicSubproblem, heuristic: str, low: float, best: ConicIterate) -> ConicIterate:
    reweights = HEURISTICS[heuristic] is not None
    restarts = 0 if reweights else run.options.restarts  # the trace heuristic has only its starts to try
    high = run.incumbent.value
    delta = run.options.delta
    while high - low > (run.options.gap * high / 4 if delta is None else delta) + run.incumbent.negligible:
        gamma = (low + high) / 2
        found = _attempt(run, subproblem, heuristic, gamma, best, restarts)
        if found is None:
            low = gamma
            continue
        best = found
        high = min(gamma, run.incumbent.value)
        # From a local minimum every lower gamma would fail, so none need be tried.
        if reweights and polish(run, subproblem, best, heuristic, penalty=0.1):
            break
    return best


def _attempt(
    run: Run, subproblem: ConicSubproblem, heuristic: str, gamma: float, near: ConicIterate | None, restarts: int
) -> ConicIterate | None:
    """Look for a feasible X of value at most gamma: from `near` or a random start, then from more random ones."""
    weigh = weighing(heuristic, run.options.log_det_delta)
    subproblem.gamma = gamma
    subproblem.penalty = None
    for start in range(1 + restarts):
        if start == 0 and near is not None and weigh is not None:
            first = subproblem.step(near, list(map(weigh, near.eigenvalues, subproblem.ranks)))
            is_reweighted = True
        else:
            first = subproblem.start(run.rng)
            is_reweighted = False
        for iterate, gap in descend(subproblem, weigh, first, max_steps=_MAX_STEPS, patience=1, progress=_PROGRESS):
            if is_reweighted or iterate is not first:
                run.journal.reweighting_steps += 1
            run.record(heuristic, run.problem.objective.value(iterate.fit), gap, gamma)
            epsilon = empirical_epsilon(iterate, subproblem.ranks)
            if epsilon <= run.options.epsilon and math.isfinite(run.incumbent.offer(iterate.fit, heuristic, epsilon)):
                return iterate
    return None


def polish(run: Run, subproblem: ConicSubproblem, iterate: ConicIterate, method: str, penalty: float = 0.01) -> bool:
    """Descend from `iterate` on objective + penalty * rank gap. A large enough penalty is exact.

    A small one takes long steps, so it grows only while the rank is wrong. True if a local minimum is reached.
    """
    subproblem.gamma = math.inf
    subproblem.penalty = penalty
    previous = math.inf
    for _ in range(_MAX_POLISH_STEPS):
        following = subproblem.step(iterate, list(map(convex_iteration, iterate.eigenvalues, subproblem.ranks)))
        if following is None:
            break
        run.journal.reweighting_steps += 1
        iterate = following
        gap = sum(map(rank_gap, iterate.eigenvalues, subproblem.ranks))
        value = run.incumbent.offer(iterate.fit, method, empirical_epsilon(iterate, subproblem.ranks))
        run.record("polish", run.problem.objective.value(iterate.fit), gap)
        if gap > run.options.epsilon / 10 or math.isinf(value):
            subproblem.penalty *= 2
            if subproblem.penalty > _MAX_PENALTY:
                break
        elif value > previous * (1 - run.options.gap / 1000) - run.incumbent.negligible / 100:
            return True
        else:
            previous = value
    return False
