"""Every permutation of a few rows in turn, for the differences that are too fine for a solver to see."""

from __future__ import annotations

import itertools
import math

import numpy as np

from graphiso.procrustes import model
from graphiso.procrustes.methods.run import Run
from graphiso.procrustes.model import Description, Fit

_MAX_ROWS = 6  # 720 permutations
_MAX_CELLS = 600  # of the residuals, which are worked out exactly for each permutation
_ROUNDING = 1e-13  # of a value or a constraint's scale: what a norm or a sum of so few numbers may lose
_PLAIN = (
    model.PermutationRegion,
    model.LinearRegion,
    model.SumsRegion,
    model.NonnegativeRegion,
    model.PatternRegion,
    model.RotationRegion,
    model.SymmetricRegion,
)


def is_enumerable(problem: Description) -> bool:
    objective = problem.objective
    if problem.permutations is None or objective.has_scale or objective.has_translation:
        return False
    cells = sum(term.map.target.size for term in objective.terms)
    is_small = problem.shape[0] <= _MAX_ROWS and cells <= _MAX_CELLS
    return is_small and all(isinstance(region, _PLAIN) for region in problem.regions)


def enumerate_permutations(run: Run) -> None:
    problem = run.problem
    run.monitor.begin("enumeration")
    least = math.inf
    for rows in itertools.permutations(np.eye(problem.shape[0])):
        run.monitor.poll()
        fit = Fit(np.array(rows))
        if problem.holds(fit.X, _ROUNDING):
            value = problem.objective.accurate_value(fit)
            run.incumbent.keep(fit, value, "enumeration")
            least = min(least, value)
    run.incumbent.prove(least * (1 - _ROUNDING))
    run.record("enumeration", least)
