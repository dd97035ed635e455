"""The last digits of a robust fit on a manifold, by reweighted least squares.

Outliers make up most of a robust value, so a small gap says little about how well X fits the other rows. These steps
weigh each row by its own residual, and so are the same however gross the outliers are.
"""

from __future__ import annotations

import math

import numpy as np

from graphiso._base import Matrix
from graphiso.procrustes.methods.run import Run
from graphiso.procrustes.model import Description, Fit, Manifold, Norm, row_lengths

_MAX_STEPS = 200
_MAX_WORK = 2e9  # products, over all the steps: about a second
_MIN_STEPS = 20  # with fewer affordable, none is taken
_FLOOR = 1e-7  # of the median residual: a smaller one gets no larger weight
_LENGTHS = (1.0, 0.3, 0.1, 0.01)  # of a step, tried in turn
_STILL = 1e-9  # of the median residual: a step that gains less for each row is the last


def reweigh(run: Run) -> None:
    """Improve the best fit, if the objective is one robust norm. The step that found it keeps the credit."""
    problem, incumbent = run.problem, run.incumbent
    objective, manifold, fit = problem.objective, problem.manifold, incumbent.best
    term = objective.terms[0]
    if fit is None or manifold is None or len(objective.terms) > 1 or not term.norm.is_robust:
        return
    steps = min(_MAX_STEPS, int(_MAX_WORK / (term.map.target.size * (fit.X.size + term.map.target.shape[1]) ** 2)))
    if steps < _MIN_STEPS:
        return
    sizes = _sizes(problem, fit)
    for _ in range(steps):
        run.monitor.poll()
        typical = float(np.median(sizes[sizes > 0])) if sizes.any() else 0.0
        if not typical > 1e-300:
            break
        step = _step(problem, manifold, fit, typical / np.maximum(sizes, _FLOOR * typical))
        for length in _LENGTHS:
            trial = _moved(manifold, fit, step, length)
            trial_sizes = _sizes(problem, trial)
            gain = float((sizes - trial_sizes).sum())
            if gain > 0:
                fit, sizes = trial, trial_sizes
                break
        if not gain > _STILL * typical * len(sizes):
            break
    incumbent.offer(fit, incumbent.method)


def _sizes(problem: Description, fit: Fit) -> Matrix:
    R = problem.objective.residuals(fit)[0]
    return row_lengths(R)[:, None] if problem.objective.terms[0].norm is Norm.ROWS else np.abs(R)


def _step(problem: Description, manifold: Manifold, fit: Fit, weights: Matrix) -> Fit:
    """Gauss and Newton's, along the manifold, for the sum of the squares with these weights."""
    objective = problem.objective
    map = objective.terms[0].map
    along = [manifold.tangent(fit.X, E) for E in np.eye(fit.X.size).reshape(-1, *fit.X.shape)]
    images = [fit.scale * map.image(D) for D in along]
    images.append(map.image(fit.X) * objective.has_scale)
    if fit.translation is not None:
        images += [objective.mask * axis for axis in np.eye(len(fit.translation))]
    roots = np.sqrt(weights)
    J = (np.array(images) * roots).reshape(len(images), -1)
    units = np.abs(J).max(axis=1)
    units[: len(along)] = units[: len(along)].max()  # some are zero but for rounding
    units[units == 0] = 1
    J /= units[:, None]
    x = np.linalg.lstsq(J @ J.T, J @ (objective.residuals(fit)[0] * roots).ravel(), rcond=1e-13)[0] / units
    return Fit(np.tensordot(x[: len(along)], along, 1), x[len(along)], x[len(along) + 1 :])


def _moved(manifold: Manifold, fit: Fit, step: Fit, length: float) -> Fit:
    scale = fit.scale + length * step.scale
    shift = None if fit.translation is None or step.translation is None else fit.translation + length * step.translation
    return Fit(manifold.project(fit.X + length * step.X), scale if 0 < scale < math.inf else fit.scale / 2, shift)
