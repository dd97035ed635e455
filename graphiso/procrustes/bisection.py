"""Bisection on the objective (Algorithm 1 of Fulova and Trnovska) over a rank heuristic, and a final polish."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from graphiso.procrustes.heuristics import EPSILON, HEURISTICS, convex_iteration, descend, rank_gap
from graphiso.procrustes.run import Run

if TYPE_CHECKING:
    from graphiso.procrustes.subproblem import ConicIterate

_MAX_STEPS = 100
_MAX_POLISH_STEPS = 150


def bisect(run: Run, heuristic: str) -> ConicIterate | None:
    """Return the best iterate of the right rank. A heuristic's failure narrows the interval, and proves nothing."""
    if run.gamma is not None:
        return _attempt(run, heuristic, run.gamma, run.relaxed, run.restarts)
    low = run.lower_bound
    # If the relaxation's optimal set holds a point of the right rank, this finds it at once.
    tight = low * (1 + run.gap / 8) + run.negligible / 2
    best = _attempt(run, heuristic, tight, run.relaxed, run.restarts if low <= run.negligible else 0)
    best = best or _attempt(run, heuristic, math.inf, run.relaxed, 4 * run.restarts)
    while best is not None and not run.is_done:
        best = _narrow(run, heuristic, low, best)
        # That has found the bottom of one basin. Another may go deeper.
        gamma = run.value * (1 - run.gap)
        deeper = None if run.is_done or not run.restarts else _attempt(run, heuristic, gamma, None, run.restarts - 1)
        if deeper is None:
            break
        best = deeper
    return best


def _narrow(run: Run, heuristic: str, low: float, best: ConicIterate) -> ConicIterate:
    high = run.value
    while high - low > run.gap * high / 4 + run.negligible:
        gamma = (low + high) / 2
        found = _attempt(run, heuristic, gamma, best, run.restarts if HEURISTICS[heuristic] is None else 0)
        if found is None:
            low = gamma
        else:
            best, high = found, min(gamma, run.value)
            # From a local minimum every lower gamma would fail, so none need be tried.
            if HEURISTICS[heuristic] is not None and polish(run, best, heuristic, penalty=0.1):
                break
    return best


def _attempt(run: Run, heuristic: str, gamma: float, near: ConicIterate | None, restarts: int) -> ConicIterate | None:
    """Look for a feasible X of value at most gamma: from `near` or a random start, then from more random ones."""
    subproblem, weigh = run.subproblem, HEURISTICS[heuristic]
    subproblem.gamma, subproblem.penalty = gamma, None
    for origin in [near, *[None] * restarts]:
        if origin is None or weigh is None:
            first = subproblem.start(run.rng)
        else:
            first = subproblem.step(origin, list(map(weigh, origin.eigenvalues, subproblem.ranks)))
        for iterate, gap in descend(subproblem, weigh, first, max_steps=_MAX_STEPS, patience=1, progress=0.03):
            run.record(heuristic, run.problem._objective.value(iterate.fit), gap, gamma)
            if gap <= EPSILON and math.isfinite(run.offer(iterate.fit, heuristic)):
                return iterate
    return None


def polish(run: Run, iterate: ConicIterate, method: str, penalty: float = 0.01) -> bool:
    """Descend from `iterate` on objective + penalty * rank gap. A large enough penalty is exact.

    A small one takes long steps, so it grows only while the rank is wrong. True if a local minimum is reached.
    """
    subproblem = run.subproblem
    subproblem.gamma, subproblem.penalty = math.inf, penalty
    previous = math.inf
    for _ in range(_MAX_POLISH_STEPS):
        following = subproblem.step(iterate, list(map(convex_iteration, iterate.eigenvalues, subproblem.ranks)))
        if following is None:
            break
        iterate = following
        gap = sum(map(rank_gap, iterate.eigenvalues, subproblem.ranks))
        value = run.offer(iterate.fit, method)
        run.record("polish", run.problem._objective.value(iterate.fit), gap)
        if gap > EPSILON / 10 or math.isinf(value):
            subproblem.penalty *= 2
            if subproblem.penalty > 1e3:
                break
        elif value > previous * (1 - run.gap / 1000) - run.negligible / 100:
            return True
        else:
            previous = value
    return False
