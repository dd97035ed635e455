"""The iterates of a rank heuristic at a fixed gamma, for callers that round and judge each one themselves."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from graphiso._base import Matrix, Monitor
from graphiso.errors import InputError
from graphiso.procrustes import conic, structured
from graphiso.procrustes.methods.heuristics import LOG_DET_DELTA, descend, rank_gap, weighing
from graphiso.procrustes.model import Description
from graphiso.procrustes.structured import STRUCTURED

_MAX_STEPS = 100  # from one start
_PROGRESS = 0.02  # the share of the rank gap that a step must remove, or it is idle
_STRUCTURED_PATIENCE = 3  # idle steps: its solves are inexact, so a later one may still gain
_CONIC_PATIENCE = 1  # exact solves: one that gains nothing is a fixed point
_START_ENTRIES = 400_000  # of X, over all the starts: about a second of structured steps


class Step(NamedTuple):
    """One subproblem's solution."""

    start: int
    X: Matrix
    rank_gap: float
    is_reweighted: bool  # False for the first iterate of a start, whose direction is random


def affordable_starts(size: int) -> int:
    """How many starts are worth their time, where X has `size` rows and columns."""
    return _START_ENTRIES // size**2


def iterates(
    problem: Description,
    method: str,
    *,
    solver: str,
    gamma: float,
    seed: int,
    starts: int,
    monitor: Monitor,
    log_det_delta: float = LOG_DET_DELTA,
) -> Iterator[Step]:
    """The iterates of "relaxation" or of a rank heuristic at `gamma`, from up to `starts` random starts.

    The structured solver counts on a presolve: the problem's cells must be equitable.
    """
    rng = np.random.default_rng(seed)
    subproblem = _subproblem(problem, solver, gamma, rng, monitor)
    if method == "relaxation":
        relaxed, _ = subproblem.relax()
        if relaxed is not None:
            yield Step(0, relaxed.X, sum(map(rank_gap, relaxed.eigenvalues, subproblem.ranks)), False)
        return
    patience = _STRUCTURED_PATIENCE if solver == STRUCTURED else _CONIC_PATIENCE
    for start in range(starts):
        first = subproblem.start(rng)
        if first is None:
            return
        descent = descend(
            subproblem,
            weighing(method, log_det_delta),
            first,
            max_steps=_MAX_STEPS,
            patience=patience,
            progress=_PROGRESS,
        )
        for iterate, gap in descent:
            yield Step(start, iterate.X, gap, iterate is not first)


def _subproblem(problem: Description, solver: str, gamma: float, rng: np.random.Generator, monitor: Monitor) -> Any:
    if solver != STRUCTURED:
        # Even importing cvxpy takes long enough to need interrupting.
        return monitor.wait_for(lambda: conic.ConicSubproblem(conic.Lifting(problem, solver), monitor, gamma))
    pair = structured.as_two_sided(problem)
    if pair is None:
        raise InputError("the structured subproblem needs a two-sided problem over permutations")
    return structured.EigenbasisSubproblem(pair, gamma, rng, monitor)
