"""The best feasible point and the best proved bound so far, and whether they answer what was asked."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from graphiso.procrustes.methods.options import Options
from graphiso.procrustes.methods.repair import repaired
from graphiso.procrustes.methods.solution import Status
from graphiso.procrustes.model import Description, Fit

if TYPE_CHECKING:
    from graphiso.procrustes.conic import ConicIterate


class Incumbent:
    """Values that differ by no more than `negligible` count as equal."""

    def __init__(self, problem: Description, options: Options, negligible: float) -> None:
        self._problem = problem
        self._gamma = options.gamma
        self._gap = options.gap
        self.negligible = negligible
        self.best: Fit | None = None
        self.value = math.inf  # of `best`
        self.method = "relaxation"  # the step that found `best`
        self.lower_bound = 0.0
        self.relaxed: ConicIterate | None = None  # the relaxation's solution, which stands in while there is no `best`

    def offer(self, fit: Fit, method: str) -> float:
        """Move a candidate onto the feasible set, and keep it if it is the best. Return its value, or infinity."""
        X = repaired(self._problem, fit.X)
        if X is None:
            return math.inf
        objective = self._problem.objective
        fit = objective.least_squares(X) if objective.is_frobenius else fit._replace(X=X)
        value = objective.value(fit)
        self.keep(fit, value, method)
        return value

    def keep(self, fit: Fit, value: float, method: str) -> None:
        """As `offer`, for a candidate that is feasible by construction and whose value is known."""
        if not value < self.value:
            return
        # A step that only polishes the last digits does not take the credit.
        if value < self.value * (1 - 1e-9) - self.negligible / 100:
            self.method = method
        self.best = fit
        self.value = value

    def prove(self, bound: float) -> None:
        self.lower_bound = max(self.lower_bound, bound)

    @property
    def enough(self) -> float:
        """A lower bound this high ends the run."""
        if self._gamma is not None and self.value > self._gamma:
            return min(self.value * (1 - self._gap), self._gamma + self.negligible)
        return self.value * (1 - self._gap) - self.negligible

    @property
    def is_done(self) -> bool:
        if self._gamma is not None and self.value <= self._gamma + self.negligible:
            return True
        return self.lower_bound >= self.enough

    @property
    def status(self) -> Status:
        if self._gamma is not None and self.value > self._gamma + self.negligible:
            return Status.INFEASIBLE if self.lower_bound > self._gamma else Status.NOT_FOUND
        if self.best is None:
            return Status.INFEASIBLE if math.isinf(self.lower_bound) else Status.NOT_FOUND
        closed = self.lower_bound >= self.value * (1 - self._gap) - self.negligible
        return Status.OPTIMAL if closed else Status.FEASIBLE
