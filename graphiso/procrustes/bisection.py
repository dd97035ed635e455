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
    tight = low * (1 + run.gap / 2) + run.negligible / 2
    best = _attempt(run, heuristic, tight, run.relaxed, run.restarts if low <= run.negligible else 0)
    best = best or _attempt(run, heuristic, math.inf, run.relaxed, 4 * run.restarts)
    if best is None:
        return None
    high = run.value
    while high - low > run.gap * high / 4 + run.negligible and not run.is_done:
        gamma = (low + high) / 2
        # Far from the best value another basin may do better; next to it, only its own can.
        restarts = run.restarts if high - gamma > 10 * run.gap * high else 0
        found = _attempt(run, heuristic, gamma, best, restarts)
        if found is None:
            low = gamma
        else:
            best, high = found, min(gamma, run.value)
    return best


def _attempt(run: Run, heuristic: str, gamma: float, near: ConicIterate | None, restarts: int) -> ConicIterate | None:
    """Look for a feasible X of value at most gamma: from `near`, from the relaxation, then from random starts."""
    subproblem, weigh = run.subproblem, HEURISTICS[heuristic]
    subproblem.gamma, subproblem.penalty = gamma, None
    origins = [near, run.relaxed if near is not run.relaxed else None] if weigh is not None else []
    for origin in [*origins, *[None] * (restarts + 1)][: restarts + 1]:
        if origin is None or weigh is None:
            first = subproblem.start(run.rng)
        else:
            first = subproblem.step(origin, list(map(weigh, origin.eigenvalues, subproblem.ranks)))
        for iterate, gap in descend(subproblem, weigh, first, max_steps=_MAX_STEPS, patience=1, progress=0.03):
            run.record(heuristic, run.problem._objective.value(iterate.fit), gap, gamma)
            if gap <= EPSILON and math.isfinite(run.offer(iterate.fit, heuristic)):
                return iterate
    return None


def polish(run: Run, iterate: ConicIterate, method: str) -> None:
    """Descend from `iterate` on objective + penalty * rank gap. A large enough penalty is exact.

    A small one takes long steps, so it grows only while the rank is wrong.
    """
    subproblem = run.subproblem
    subproblem.gamma, subproblem.penalty = math.inf, 0.01
    previous = math.inf
    for _ in range(_MAX_POLISH_STEPS):
        following = subproblem.step(iterate, list(map(convex_iteration, iterate.eigenvalues, subproblem.ranks)))
        if following is None:
            return
        iterate = following
        gap = sum(map(rank_gap, iterate.eigenvalues, subproblem.ranks))
        value = run.offer(iterate.fit, method)
        run.record("polish", run.problem._objective.value(iterate.fit), gap)
        if gap > EPSILON / 10 or math.isinf(value):
            subproblem.penalty *= 2
            if subproblem.penalty > 1e3:
                return
        elif value > previous * (1 - run.gap / 1000) - run.negligible / 100:
            return
        else:
            previous = value
