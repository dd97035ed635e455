"""Accelerated projected gradients: a good X soon, for a large problem on a set with an easy projection."""

from __future__ import annotations

import math

import numpy as np

from graphiso.procrustes.methods.run import Run
from graphiso.procrustes.model import Fit

_ROUNDS = 12  # each is twice as long as the last, and ends with an offer
_STALL = 1e-4  # of the value: a round that gains less is the last
_MAX_WORK = 4e9  # products, in all: about a second


def descend_projected(run: Run) -> None:
    """On the first term's sum of squares, whatever the norm: this only has to stand in until a cone is solved."""
    problem, objective = run.problem, run.problem.objective
    map = objective.terms[0].map
    run.monitor.begin("first-order")
    length = 1 / (map.gain() ** 2 or 1.0)
    work = 2 * (map.target.size + math.prod(map.shape)) * max(map.shape)
    X = ahead = np.zeros(problem.shape)
    steps = 0
    previous = math.inf
    for count in 2 ** np.arange(_ROUNDS):
        for _ in range(count):
            run.monitor.poll()
            following = ahead + length * map.adjoint(objective.centred(map(ahead)))
            for region in problem.regions:
                following = region.project(following)
            steps += 1
            X, ahead = following, following + (steps - 1) / (steps + 2) * (following - X)
        fit: Fit = objective.least_squares(X)
        value = run.incumbent.offer(fit, "first-order")
        if not value < previous * (1 - _STALL) or steps * work > _MAX_WORK:
            break
        previous = value
    run.record("first-order", run.incumbent.value)
