"""The state of one solve: the best feasible point, the best proved bound, and the history."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from graphiso._base import Matrix, Monitor
from graphiso.procrustes.heuristics import EPSILON
from graphiso.procrustes.nonconvex import Orthogonal, Rank
from graphiso.procrustes.objective import Fit
from graphiso.procrustes.problem import Problem
from graphiso.procrustes.solution import Iteration, Solution, Status

if TYPE_CHECKING:
    from graphiso.procrustes.subproblem import ConicIterate, ConicSubproblem

_FEASIBLE = 2e-7  # the violation allowed, in the problem's units
_NEGLIGIBLE = 1e-7  # a difference of values that no solver resolves, likewise


@dataclass(eq=False)
class Run:
    problem: Problem
    monitor: Monitor
    solver: str | None
    gamma: float | None
    gap: float
    restarts: int
    max_nodes: int | None
    rng: np.random.Generator

    best: Fit | None = None
    value: float = math.inf
    method: str = "relaxation"
    lower_bound: float = 0.0
    relaxed: ConicIterate | None = None
    solver_used: str | None = None
    history: list[Iteration] = field(default_factory=list)

    @cached_property
    def subproblem(self) -> ConicSubproblem:
        from graphiso.procrustes.lifting import Lifting
        from graphiso.procrustes.subproblem import ConicSubproblem

        return ConicSubproblem(Lifting(self.problem, self.solver), self.monitor)

    @property
    def negligible(self) -> float:
        return _NEGLIGIBLE * self.problem._value_unit

    @property
    def enough(self) -> float:
        """A lower bound this high ends the run."""
        if self.gamma is not None and self.value > self.gamma:
            return min(self.value * (1 - self.gap), self.gamma + self.negligible)
        return self.value * (1 - self.gap) - self.negligible

    @property
    def is_done(self) -> bool:
        if self.gamma is not None and self.value <= self.gamma + self.negligible:
            return True
        return self.lower_bound >= self.enough

    def prove(self, bound: float) -> None:
        self.lower_bound = max(self.lower_bound, bound)

    def record(self, step: str, value: float, rank_gap: float = 0.0, gamma: float | None = None) -> None:
        self.history.append(Iteration(step, value, rank_gap, gamma))
        self.monitor.step = step
        self.monitor.poll(f"value {self.value:.6g}, bound {self.lower_bound:.6g}")

    def offer(self, fit: Fit, method: str) -> float:
        """Move a candidate onto the feasible set, and keep it if it is the best. Return its value, or infinity."""
        X = self._repaired(fit.X)
        if X is None:
            return math.inf
        objective = self.problem._objective
        fit = objective.least_squares(X) if objective.is_frobenius else fit._replace(X=X)
        value = objective.value(fit)
        if value < self.value:
            # A step that only polishes the last digits does not take the credit.
            self.method = method if value < self.value * (1 - 1e-9) - self.negligible / 100 else self.method
            self.best, self.value = fit, value
        return value

    def solution(self, *, timed_out: bool) -> Solution:
        fit, status = self.best, self._status()
        if status is Status.INFEASIBLE:
            fit = None
        elif fit is None and self.relaxed is not None:
            fit = self.relaxed.fit
        value = math.inf if fit is None else self.problem._objective.value(fit)
        return Solution(
            X=None if fit is None else fit.X,
            value=value,
            lower_bound=min(self.lower_bound, self.value) if fit is not None else self.lower_bound,
            status=Status.TIMED_OUT if timed_out else status,
            method=self.method,
            violation=math.inf if fit is None else self.problem.violation(fit.X),
            epsilon_rank=None if fit is None else self._epsilon_rank(fit.X),
            scale=1.0 if fit is None else fit.scale,
            translation=None if fit is None else fit.translation,
            history=tuple(self.history),
            solver=self.solver_used,
            seconds=self.monitor.elapsed,
        )

    def _status(self) -> Status:
        if self.gamma is not None and self.value > self.gamma + self.negligible:
            return Status.INFEASIBLE if self.lower_bound > self.gamma else Status.NOT_FOUND
        if self.best is None:
            return Status.INFEASIBLE if math.isinf(self.lower_bound) else Status.NOT_FOUND
        closed = self.lower_bound >= self.value * (1 - self.gap) - self.negligible
        return Status.OPTIMAL if closed else Status.FEASIBLE

    def _repaired(self, X: Matrix) -> Matrix | None:
        """X projected on each set in turn if that meets them all, or else X itself if it does."""
        projected = X
        for constraint in sorted(self.problem.constraints, key=lambda constraint: not constraint._is_convex):
            projected = constraint._project(projected)
        return next((candidate for candidate in (projected, X) if self._is_feasible(candidate)), None)

    def _is_feasible(self, X: Matrix) -> bool:
        unit = self.problem._unit
        size = max(unit, float(np.abs(X).max()))
        return all(rule.violation(X) <= _FEASIBLE * size ** rule._degree() for rule in self.problem.constraints)

    def _epsilon_rank(self, X: Matrix) -> int | None:
        if self.problem._is_convex:
            return None
        if self.best is None and self.relaxed is not None:
            return int((self.relaxed.eigenvalues[0] > EPSILON).sum())
        # At a feasible X, the lifted matrix is [I, X]'[I, X]; a rank bound's has twice X's singular values.
        kinds = [type(rule) for rule in self.problem.constraints if not rule._is_convex]
        if set(kinds) == {Rank}:
            return int((2 * np.linalg.svd(X / self.problem._unit, compute_uv=False) > EPSILON).sum())
        return max(X.shape) if Orthogonal in kinds else len(X)
