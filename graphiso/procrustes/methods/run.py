"""What every method is handed, and how it becomes a `Solution`."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from graphiso._base import Matrix, Monitor
from graphiso.procrustes.methods.heuristics import empirical_epsilon
from graphiso.procrustes.methods.incumbent import Incumbent
from graphiso.procrustes.methods.options import Options
from graphiso.procrustes.methods.solution import Iteration, Solution, Status
from graphiso.procrustes.model import Description, OrthogonalRegion, RankRegion

_NEGLIGIBLE = 1e-7  # a difference of values that no solver resolves, in the problem's units


class Journal:
    """What ran. The runs that make up one solve share it."""

    def __init__(self) -> None:
        self.history: list[Iteration] = []
        self.solver: str | None = None
        self.reweighting_steps = 0


class Run(NamedTuple):
    """One attempt on one problem. The methods change only its incumbent and its journal."""

    problem: Description
    options: Options
    monitor: Monitor
    rng: np.random.Generator
    incumbent: Incumbent
    journal: Journal

    @classmethod
    def begin(
        cls, problem: Description, options: Options, monitor: Monitor, journal: Journal, negligible: float | None = None
    ) -> Run:
        if negligible is None:
            negligible = _NEGLIGIBLE * problem.value_unit
        rng = np.random.default_rng(options.seed)
        return cls(problem, options, monitor, rng, Incumbent(problem, options, negligible), journal)

    def record(self, step: str, value: float, rank_gap: float = 0.0, gamma: float | None = None) -> None:
        self.journal.history.append(Iteration(step, value, rank_gap, gamma))
        self.monitor.step = step
        self.monitor.poll(f"value {self.incumbent.value:.6g}, bound {self.incumbent.lower_bound:.6g}")

    def solution(self, *, timed_out: bool) -> Solution:
        problem, incumbent = self.problem, self.incumbent
        relaxed = incumbent.relaxed
        fit, value, epsilon_rank, empirical = None, math.inf, None, None
        epsilon = self.options.epsilon
        if incumbent.status is not Status.INFEASIBLE:
            if incumbent.best is not None:
                fit, value = incumbent.best, incumbent.value
                epsilon_rank = _epsilon_rank(problem, fit.X, epsilon)
                empirical = None if problem.is_convex else incumbent.empirical_epsilon
            elif relaxed is not None and not timed_out:
                fit, value = relaxed.fit, problem.objective.value(relaxed.fit)
                epsilon_rank = int((relaxed.eigenvalues[0] > epsilon).sum())
                empirical = empirical_epsilon(relaxed, relaxed.ranks)
        return Solution(
            X=None if fit is None else fit.X,
            value=value,
            lower_bound=incumbent.lower_bound if fit is None else min(incumbent.lower_bound, incumbent.value),
            status=Status.TIMED_OUT if timed_out else incumbent.status,
            method=incumbent.method,
            violation=math.inf if fit is None else problem.violation(fit.X),
            epsilon_rank=epsilon_rank,
            scale=1.0 if fit is None else fit.scale,
            translation=None if fit is None else fit.translation,
            history=tuple(self.journal.history),
            solver=self.journal.solver,
            seconds=self.monitor.elapsed,
            reweighting_steps=self.journal.reweighting_steps,
            empirical_epsilon=empirical,
            resolution=incumbent.resolution,
        )


def _epsilon_rank(problem: Description, X: Matrix, epsilon: float) -> int | None:
    """At a feasible X the lifted matrix is [I, X]'[I, X], and a rank bound's has twice X's singular values."""
    if problem.is_convex:
        return None
    kinds = {type(region) for region in problem.regions if not region.is_convex}
    if kinds == {RankRegion}:
        return int((2 * np.linalg.svd(X / problem.unit, compute_uv=False) > epsilon).sum())
    return max(X.shape) if any(issubclass(kind, OrthogonalRegion) for kind in kinds) else len(X)
