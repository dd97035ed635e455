"""L-BFGS on the orthogonal or oblique manifold, for problems too large to lift, with a dual bound."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterable

import numpy as np

from graphiso._base import Matrix, Vector
from graphiso.procrustes.methods.manifold_bound import ManifoldBound
from graphiso.procrustes.methods.run import Run
from graphiso.procrustes.model import Fit, Manifold, Products, smoothed

_MEMORY = 10  # steps from which L-BFGS estimates the curvature
_MAX_STEPS = 4000
_SQUARABLE = 1e-140  # the square of a much smaller number is 0
_MAX_SPECTRUM = 3000  # columns of A, past which the preconditioner's decomposition costs more than it saves
_WIDTHS = (3e-2, 1e-2, 3e-3, 1e-3, 3e-4, 1e-4)  # of the rounded corners, as fractions of the value


def search_from(run: Run, manifold: Manifold, starts: Iterable[Matrix], method: str = "first-order") -> None:
    """Descend from each start to a local minimum, offer it, and prove what its gradient proves."""
    objective = run.problem.objective
    landscape = _Landscape(run, manifold)
    least = math.inf
    for X in starts:
        fit = objective.least_squares(manifold.project(X))
        if run.incumbent.best is None:  # in case the time runs out
            run.incumbent.offer(fit, method)
        for width in (1e-9,) if objective.is_frobenius else _WIDTHS:
            landscape.width = width * max(
                objective.value(fit), run.incumbent.negligible, 1e-16 * run.problem.value_unit
            )
            fit = landscape.fit(_minimise(landscape, landscape.point(fit)))
            value = run.incumbent.offer(fit, method)
            if not objective.is_frobenius or value < least * (1 - 1e-9):  # a minimum met before proves no more
                least = value
                run.incumbent.prove(landscape.bound(fit))
            run.record(method, value)
            if run.incumbent.is_done:
                return


def starting_points(run: Run, count: int) -> list[Matrix]:
    """The X that aligns best with the target, then random ones."""
    first = run.problem.objective.terms[0].map
    aligned = first.adjoint(run.problem.objective.centred(first.target))
    # A little noise leaves the subspace that the data spans, where a saddle point may wait.
    noise = [run.rng.standard_normal(first.shape) for _ in range(count)]
    return [aligned + noise[0] * (1e-2 * float(np.abs(aligned).mean()) or 1.0), *noise[1:]]


class _Landscape:
    """The smoothed objective on flat vectors: X, then the scale and translation in the problem's units."""

    def __init__(self, run: Run, manifold: Manifold) -> None:
        self.run, self.manifold = run, manifold
        self.problem, self.objective = run.problem, run.problem.objective
        self.size = math.prod(self.problem.shape)
        self.width = 1.0
        self.bounds = ManifoldBound(self.problem, manifold)
        first = self.objective.terms[0].map
        self.factors = first.pairs[0] if isinstance(first, Products) and len(first.pairs) == 1 else None
        A = self.factors[0] if self.factors is not None and self.objective.is_frobenius else None
        self.spectrum = None
        if A is not None and A.shape[1] <= _MAX_SPECTRUM and np.abs(A).max() > _SQUARABLE:
            self.spectrum = np.linalg.eigh(A.T @ A)
        self.shift_unit = self.objective.gain * self.problem.scale_unit / (np.linalg.norm(self.objective.mask) or 1.0)

    def point(self, fit: Fit) -> Vector:
        shift = () if fit.translation is None else fit.translation / (self.shift_unit or 1.0)
        return np.concatenate([fit.X.ravel(), [math.sqrt(fit.scale / self.problem.scale_unit)], shift])

    def fit(self, point: Vector) -> Fit:
        X = self._matrix(point)
        if self.objective.is_frobenius:
            return self.objective.least_squares(X)
        shift = point[self.size + 1 :] * (self.shift_unit or 1.0) if self.objective.has_translation else None
        return Fit(X, float(point[self.size]) ** 2 * self.problem.scale_unit, shift)  # squared to stay positive

    def retract(self, point: Vector) -> Vector:
        point[: self.size] = self.manifold.project(self._matrix(point)).ravel()
        return point

    def tangent(self, point: Vector, direction: Vector) -> Vector:
        direction[: self.size] = self.manifold.tangent(self._matrix(point), self._matrix(direction)).ravel()
        return direction

    def evaluate(self, point: Vector) -> tuple[float, Vector]:
        """The value and its gradient along the manifold."""
        fit = self.fit(point)
        value, duals = self._duals(fit)
        pull = self._pull(duals)
        gradient = np.zeros_like(point)
        gradient[: self.size] = -fit.scale * pull.ravel()
        if self.objective.has_scale and not self.objective.is_frobenius:
            gradient[self.size] = -2 * point[self.size] * self.problem.scale_unit * np.vdot(pull, fit.X)
        if self.objective.has_translation and not self.objective.is_frobenius:
            gradient[self.size + 1 :] = -self.shift_unit * (self.objective.mask * duals[0]).sum(axis=0)
        return value, self.tangent(point, gradient)

    def preconditioner(self, point: Vector) -> Callable[[Vector], Vector]:
        """For C - A X the Hessian is near A'A plus the manifold's curvature, which the multipliers measure."""
        if self.spectrum is None:
            return lambda direction: direction
        values, vectors = self.spectrum
        fit = self.fit(point)
        pull = self.objective.terms[0].map.adjoint(self.objective.residuals(fit)[0])
        bend = np.linalg.norm(pull) / (math.sqrt(min(fit.X.shape)) * (fit.scale or 1.0)) + 1e-9 * values[-1]
        weights = ((values[-1] + bend) / (values + bend))[:, None]

        def apply(direction: Vector) -> Vector:
            result = direction.copy()
            result[: self.size] = (vectors @ (weights * (vectors.T @ self._matrix(direction)))).ravel()
            return self.tangent(point, result)

        return apply

    def bound(self, fit: Fit) -> float:
        linear = self.bounds.linear(self._duals(fit)[1])
        return max(linear, self.bounds.quadratic(fit))

    def _duals(self, fit: Fit) -> tuple[float, list[Matrix]]:
        total, duals = 0.0, []
        for term, R in zip(self.objective.terms, self.objective.residuals(fit), strict=True):
            value, Y = smoothed(R, term.norm, max(self.width / term.weight, _SQUARABLE))
            total += term.weight * value
            duals.append(term.weight * Y)
        return total, duals

    def _pull(self, duals: list[Matrix]) -> Matrix:
        pulls = [term.map.adjoint(Y) for term, Y in zip(self.objective.terms, duals, strict=True)]
        return sum(pulls[1:], pulls[0])

    def _matrix(self, point: Vector) -> Matrix:
        return point[: self.size].reshape(self.problem.shape)


def _minimise(landscape: _Landscape, point: Vector) -> Vector:
    """L-BFGS with backtracking. It descends on the square, which is smooth even where the value is zero."""

    def evaluate(at: Vector) -> tuple[float, Vector]:
        value, gradient = landscape.evaluate(at)
        return (value / unit) ** 2, gradient * (2 * (value / unit) / unit)

    unit = landscape.problem.value_unit
    # A smoothed norm is only a stand-in, so its minimum is not worth finding precisely.
    least_gain = 1e-11 if landscape.objective.is_frobenius else 1e-6
    value, gradient = evaluate(point)
    pairs: deque[tuple[Vector, Vector, float]] = deque(maxlen=_MEMORY)
    recent = deque([math.inf] * 10, maxlen=10)
    for _ in range(_MAX_STEPS):
        landscape.run.monitor.poll(f"value {unit * math.sqrt(value):.6g}")
        direction = landscape.tangent(point, _newton_like(gradient, pairs, landscape.preconditioner(point)))
        slope = float(direction @ gradient)
        if slope <= 0 or value < 1e-33 or recent[0] - value <= least_gain * value:
            break
        recent.append(value)
        length = 1.0
        while True:
            trial = landscape.retract(point - length * direction)
            trial_value, trial_gradient = evaluate(trial)
            if trial_value <= value - 1e-4 * length * slope:
                break
            length /= 3
            if length < 1e-10:
                return point
        step, change = trial - point, trial_gradient - landscape.tangent(trial, gradient)
        curvature = float(step @ change)
        if curvature > 1e-10 * np.linalg.norm(step) * np.linalg.norm(change):
            pairs.append((step, change, curvature))
        point, value, gradient = trial, trial_value, trial_gradient
    return point


def _newton_like(
    gradient: Vector, pairs: deque[tuple[Vector, Vector, float]], precondition: Callable[[Vector], Vector]
) -> Vector:
    """The two-loop recursion: the gradient times the inverse Hessian that the recent steps suggest."""
    direction, shares = gradient.copy(), []
    for step, change, curvature in reversed(pairs):
        shares.append(step @ direction / curvature)
        direction -= shares[-1] * change
    direction = precondition(direction)
    if pairs:
        _, change, curvature = pairs[-1]
        if square := change @ precondition(change):  # beside a very heavy row, it can underflow
            direction *= curvature / square
    for (step, change, curvature), share in zip(pairs, reversed(shares), strict=True):
        direction += (share - change @ direction / curvature) * step
    return direction
