"""Data so large or small that its squares leave the range of floats, brought near 1 by a power of two."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from graphiso.procrustes.methods.options import Options
from graphiso.procrustes.methods.solution import Solution
from graphiso.procrustes.model import Description, Products, Term, power_of_two

_SAFE = (1e-50, 1e50)  # the proofs take up to the sixth power of the data
_USUAL_WEIGHTS = (1e-10, 1e10)


def rescaled(problem: Description, options: Options) -> tuple[Description, Options, float] | None:
    """The problem and its options with every value divided by a unit, and that unit. None if there is no need."""
    terms = problem.objective.terms
    maps = [term.map for term in terms if isinstance(term.map, Products)]
    if len(maps) < len(terms) or any(A is None and B is None for map in maps for A, B in map.pairs):
        return None
    size = math.prod(float(np.abs(M).max()) for M in maps[0].pairs[0] if M is not None)
    if _SAFE[0] < size < _SAFE[1] or not 1e-300 < size < 1e300:
        return None
    unit = float(power_of_two(size))
    data = [M for map in maps for M in (map.C, *(B if A is None else A for A, B in map.pairs)) if M is not None]
    with np.errstate(over="ignore"):
        if not all(np.array_equal(M / unit * unit, M) for M in data):
            return None
    smaller = [Term(_divided(map, unit), term.norm, term.weight) for term, map in zip(terms, maps, strict=True)]
    problem = replace(problem, objective=replace(problem.objective, terms=smaller))
    return problem, in_smaller_units(options, unit), unit


def with_usual_weights(problem: Description) -> tuple[Description, float] | None:
    """The problem with its weights divided by a unit, and that unit, which leaves the translation as it is."""
    term, *penalties = problem.objective.terms
    mask = term.map.mask
    if mask is None or penalties:
        return None
    size = float(np.abs(mask).max())
    if _USUAL_WEIGHTS[0] < size < _USUAL_WEIGHTS[1] or not 1e-300 < size < 1e300:
        return None
    unit = float(power_of_two(size))
    if not np.array_equal(mask / unit * unit, mask):
        return None
    terms = [Term(term.map.with_mask(mask / unit), term.norm, term.weight)]
    return replace(problem, objective=replace(problem.objective, terms=terms)), unit


def in_smaller_units(options: Options, unit: float) -> Options:
    gamma, delta = (None if value is None else value / unit for value in (options.gamma, options.delta))
    return options._replace(gamma=gamma, delta=delta)


def in_users_units(solution: Solution, unit: float) -> Solution:
    history = [
        replace(step, value=unit * step.value, gamma=step.gamma and unit * step.gamma) for step in solution.history
    ]
    return replace(
        solution,
        value=unit * solution.value,
        lower_bound=unit * solution.lower_bound,
        resolution=unit * solution.resolution,
        translation=None if solution.translation is None else unit * solution.translation,
        history=tuple(history),
    )


def _divided(map: Products, unit: float) -> Products:
    pairs = [(A, None if B is None else B / unit) if A is None else (A / unit, B) for A, B in map.pairs]
    return Products(map.shape, map.C / unit, list(pairs), map.mask)
