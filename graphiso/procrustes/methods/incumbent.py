"""The best feasible point and the best proved bound so far, and whether they answer what was asked."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from graphiso.procrustes.methods.options import Options
from graphiso.procrustes.methods.repair import repaired
from graphiso.procrustes.methods.solution import Status
from graphiso.procrustes.model import Description, Fit, is_within_gap

if TYPE_CHECKING:
    from graphiso.procrustes.conic import ConicIterate

_SAFELY = 0.999  # of the gap: a search aims at this, so that rounding cannot leave it just short
_WELL_BELOW = 1e-4  # of a bound: a value further below it shows that the point only seemed feasible
_BLUR = 1e-12  # of a value's magnitude: what a point gains that is feasible but for rounding
_TRUSTED = 1e-10  # of a value: with a larger rounding error, it is worked out exactly


class Incumbent:
    """A search cannot tell apart values that differ by no more than `negligible`. The status can."""

    def __init__(self, problem: Description, options: Options, negligible: float) -> None:
        self._problem = problem
        self._gamma = options.gamma
        self._gap = options.gap
        self._resolution: float | None = None
        self.negligible = negligible
        self.best: Fit | None = None
        self.value = math.inf  # of `best`
        self.method = "relaxation"  # the step that found `best`
        self.empirical_epsilon = 0.0  # of the iterate that `best` was made from
        self.lower_bound = 0.0
        self.relaxed: ConicIterate | None = None  # the relaxation's solution, which stands in while there is no `best`
        self.on_change: Callable[[], None] = lambda: None

    def offer(self, fit: Fit, method: str, empirical_epsilon: float = 0.0) -> float:
        """Move a candidate onto the feasible set, and keep it if it is the best. Return its value, or infinity."""
        X = repaired(self._problem, fit.X)
        if X is None:
            return math.inf
        objective = self._problem.objective
        fit = fit._replace(X=X)
        value = self._value(fit) if not objective.has_translation or fit.translation is not None else math.inf
        refitted = objective.refitted(fit)
        if refitted is not None and (refitted_value := self._value(refitted)) < value:
            fit, value = refitted, refitted_value
        if self._is_refuted(fit, value):
            return math.inf
        self.keep(fit, value, method, empirical_epsilon)
        return value

    def keep(self, fit: Fit, value: float, method: str, empirical_epsilon: float = 0.0) -> None:
        """As `offer`, for a candidate that is feasible by construction and whose value is known."""
        if not value < self.value:
            return
        # A step that only polishes the last digits does not take the credit.
        dust = 0.0 if self._problem.permutations is not None else self.negligible / 100
        if value < self.value * (1 - 1e-9) - dust:
            self.method = method
            self.empirical_epsilon = empirical_epsilon
        self.best = fit
        self.value = value
        self._resolution = None
        self.on_change()

    def exchange(self, fit: Fit, method: str | None = None) -> None:
        """Take a feasible candidate in place of the best, if only rounding makes it worse."""
        value = self._value(fit)
        if value <= self.value + self._problem.resolution(fit) / 2:
            self.method = method or self.method
            self.best = fit
            self.value = value
            self._resolution = None
            self.on_change()

    def prove(self, bound: float) -> None:
        if bound > self.lower_bound:
            self.lower_bound = float(bound)
            if self.best is not None and self._is_refuted(self.best, self.value):
                self.best = None
                self.value = math.inf
            self.on_change()

    @property
    def resolution(self) -> float:
        """What rounding may have added to the value. It is worked out only where it can matter."""
        floor = max(self.lower_bound, self._gamma if self._gamma is not None and self._gamma < self.value else 0.0)
        if self.best is None or not 0 < self.value - floor <= self.negligible:
            return 0.0
        if self._resolution is None:
            resolution = min(self.negligible, self._problem.resolution(self.best))
            self._resolution = self._problem.objective.excusable(self.best, resolution)
        return self._resolution

    @property
    def enough(self) -> float:
        """A lower bound this high ends a search."""
        allowed = _SAFELY * self._gap * self.value if math.isfinite(self.value) else 0.0
        enough = self.value - max(allowed, self.negligible)
        if self._gamma is not None and self.value > self._gamma:
            return min(enough, self._gamma + self.negligible)
        return enough

    @property
    def is_done(self) -> bool:
        """Whether a search has nothing left to gain."""
        if self._gamma is not None and self.value > self._gamma:
            return self.lower_bound > self._gamma or self.value - self.lower_bound <= self.negligible
        return self._gamma is not None or self.lower_bound >= self.enough

    @property
    def is_settled(self) -> bool:
        """Whether the status is the answer to what was asked."""
        if self._gamma is not None:
            return self.status is not Status.NOT_FOUND
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)

    @property
    def status(self) -> Status:
        if self._gamma is not None and self.value > self._gamma + self.resolution:
            return Status.INFEASIBLE if self.lower_bound > self._gamma else Status.NOT_FOUND
        if self.best is None:
            return Status.INFEASIBLE if math.isinf(self.lower_bound) else Status.NOT_FOUND
        is_closed = is_within_gap(self.value, self.lower_bound, self._gap, self.resolution)
        return Status.OPTIMAL if is_closed else Status.FEASIBLE

    def _is_refuted(self, fit: Fit, value: float) -> bool:
        """Feasibility is judged within a tolerance, and the bound is proved. Where they disagree, the bound wins."""
        shortfall = self.lower_bound * (1 - _WELL_BELOW) - value
        return shortfall > 0 and shortfall > _BLUR * self._problem.objective.magnitude(fit)

    def _value(self, fit: Fit) -> float:
        objective = self._problem.objective
        value = objective.value(fit)
        if value > self.value + self.negligible or not math.isfinite(value):
            return value
        error = objective.rounding_share * objective.magnitude(fit)
        if error > _TRUSTED * value and (objective.is_small or error > self.negligible):
            return objective.accurate_value(fit)
        return value
