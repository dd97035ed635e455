"""The last digits of a value that is tiny beside the data, which the cone solvers cannot see."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from graphiso._base import Vector
from graphiso.procrustes.methods.closed_form import closed_form
from graphiso.procrustes.methods.first_order import search_from
from graphiso.procrustes.methods.repair import MAX_NEWTON_ENTRIES, linearised, repaired
from graphiso.procrustes.methods.run import Journal, Run
from graphiso.procrustes.model import Description, Fit, Term, power_of_two

_TINY = 1e-4  # in the problem's units
_STEPS = 12
_MAX_JACOBIAN = 4e6  # entries


def sharpen(run: Run) -> None:
    """Near zero all norms agree, so least squares leads the way for each. The step that found X keeps the credit."""
    problem, incumbent = run.problem, run.incumbent
    fit, method = incumbent.best, incumbent.method
    if fit is None or incumbent.is_settled or not is_tiny(run):
        return
    terms = [Term(term.map, "fro", term.weight) for term in problem.objective.terms]
    squares = replace(problem, objective=replace(problem.objective, terms=terms))
    if _has_small_jacobian(problem):
        run.monitor.poll()
        for step in newton_steps(squares, fit, squares):
            if math.isinf(incumbent.offer(step, method)) or incumbent.is_settled:
                return
            run.monitor.poll()
    elif problem.manifold is not None:
        inner = Run.begin(squares, run.options._replace(gamma=None), run.monitor, Journal(), negligible=0.0)
        exact = closed_form(squares)
        search_from(inner, problem.manifold, [fit.X if exact is None else exact])
        if inner.incumbent.best is not None:
            incumbent.offer(inner.incumbent.best, method)


def is_tiny(run: Run) -> bool:
    """Whether the best value is so small beside the data that the methods may have missed its digits."""
    return run.incumbent.value <= _TINY * run.problem.value_unit


def newton_steps(problem: Description, fit: Fit, measure: Description) -> Iterator[Fit]:
    """Feasible fits on the way from `fit` to a least sum of squares. There are none if the problem is too large.

    Where `problem` leaves a choice, a step is short as judged by its effect on the residuals of `measure`.
    """
    for _ in range(_STEPS if _has_small_jacobian(problem) else 0):
        step = _gauss_newton(problem, fit, measure)
        if step is None:
            return
        fit = step
        yield fit


def _has_small_jacobian(problem: Description) -> bool:
    entries = math.prod(problem.shape)
    cells = sum(term.map.target.size for term in problem.objective.terms)
    return entries <= MAX_NEWTON_ENTRIES and cells * entries <= _MAX_JACOBIAN


def _gauss_newton(problem: Description, fit: Fit, measure: Description) -> Fit | None:
    """The step that makes the residuals least while it keeps the tight constraints, to first order."""
    objective = problem.objective
    if not fit.scale:
        return None
    lengths = measure.column_lengths
    sizes = 1 / np.maximum(lengths, 1e-6 * lengths.max() or 1.0)
    J, excess = linearised(problem, fit.X, sizes)
    _, singular, Vt = np.linalg.svd(J)
    free = sizes.reshape(-1, 1) * Vt[(singular > 1e-13).sum() :].T
    onto = sizes * np.linalg.lstsq(J, -excess, rcond=1e-13)[0].reshape(fit.X.shape)
    M = np.vstack([term.weight * term.map.matrix().toarray() for term in objective.terms])
    residuals = zip(objective.terms, objective.exact_residuals(fit), strict=True)
    R = np.concatenate([term.weight * R.rounded().ravel() for term, R in residuals]) - fit.scale * M @ onto.ravel()
    shifts = np.zeros((len(M), 0 if fit.translation is None else len(fit.translation)))
    if fit.translation is not None:
        mask = objective.terms[0].weight * objective.mask
        shifts[: mask.size] = np.vstack([np.diag(row) for row in mask])
    jacobian = np.c_[fit.scale * M @ free, M @ fit.X.ravel() * objective.has_scale, shifts]
    units = power_of_two(np.r_[np.full(free.shape[1], fit.scale), _effects(measure, fit)])
    step = np.linalg.lstsq(jacobian / units, R, rcond=1e-14)[0] / units
    along, growth, shift = np.split(step, [free.shape[1], free.shape[1] + 1])
    X = repaired(problem, fit.X + onto + (free @ along).reshape(fit.X.shape))
    if X is None:
        return None
    scale = max(0.0, fit.scale + growth.item()) if objective.has_scale else 1.0
    return Fit(X, scale, None if fit.translation is None else fit.translation + shift)


def _effects(problem: Description, fit: Fit) -> Vector:
    """The most that a residual changes for each unit of the scale, and then of each entry of the translation."""
    terms = problem.objective.terms
    of_scale = max(term.weight * np.abs(term.map.image(fit.X)).max() for term in terms)
    if fit.translation is None:
        return np.array([of_scale])
    return np.append(of_scale, terms[0].weight * np.abs(problem.objective.mask).max(axis=0))
