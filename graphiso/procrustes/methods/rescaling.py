"""Data so large or small that its squares leave the range of floats, brought near 1 by powers of two."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from graphiso._base import Matrix
from graphiso.errors import InputError
from graphiso.procrustes.methods.options import Options
from graphiso.procrustes.methods.solution import Solution
from graphiso.procrustes.model import ROUNDOFF, Description, Explicit, Map, Products, Term

# All are exponents of two.
_SAFE = 166  # about 1e50: the proofs take up to the sixth power of the data
_SQUARABLE = 465  # about 1e140: up to here, data that cannot be rescaled is tried as it is
_USUAL_WEIGHTS = 33  # about 1e10


class Units(NamedTuple):
    """What turns a rescaled problem's answer into the user's: the exponent of a power of two for each part."""

    value: int = 0
    translation: int = 0
    scale: int = 0
    X: int = 0
    factor: float = 1.0  # of the value, besides its power of two. It allows for the rounding of the product

    def applied_to(self, options: Options) -> Options:
        """The options for the rescaled problem."""
        gamma, delta = (
            None if value is None else float(_shifted(value / self.factor, -self.value))
            for value in (options.gamma, options.delta)
        )
        return options._replace(gamma=gamma, delta=delta)

    def restored(self, solution: Solution) -> Solution:
        """In the user's units. Raises `InputError` if floats cannot hold it there."""

        def in_units(value: float) -> float:
            return float(_shifted(value * self.factor, self.value))

        bound = in_units(solution.lower_bound)
        if _shifted(bound, -self.value) > solution.lower_bound * self.factor:  # no shift is exact near 0 or infinity
            bound = math.nextafter(bound, 0.0)
        history = [
            replace(step, value=in_units(step.value), gamma=step.gamma and in_units(step.gamma))
            for step in solution.history
        ]
        solution = replace(solution, lower_bound=bound, history=tuple(history))
        if solution.X is None:
            return solution
        value = in_units(solution.value)
        translation = None if solution.translation is None else _shifted(solution.translation, self.translation)
        if math.isinf(value) or (translation is not None and np.isinf(translation).any()):
            raise InputError("the answer is too large for a float; use a larger unit or smaller weights")
        return replace(
            solution,
            X=_held(solution.X, self.X, "X"),
            scale=_held(np.array(solution.scale), self.scale, "the scale").item(),
            translation=translation,
            value=value,
            violation=float(_shifted(solution.violation, self.X)),
            resolution=in_units(solution.resolution),
        )


def with_usual_data(problem: Description) -> tuple[Description, Units] | None:
    """The problem with its targets and images in units that suit floats, and those units. None if there is no need.

    A free scale, or an X in a cone, makes up for any ratio of the two. Otherwise they must share one unit.
    """
    objective = problem.objective
    first = objective.terms[0].map
    image = _image_exponent(first)
    target = _exponent(first.C) if first.C.any() else image
    if max(abs(image), abs(target)) <= _SAFE:
        return None
    is_squarable = max(abs(image), abs(target)) <= _SQUARABLE
    if objective.has_scale:
        units = Units(target, target, scale=target - image)
    elif all(region.is_cone for region in problem.regions):
        units = Units(target, target, X=target - image)
    elif is_squarable and _is_identity(first):  # it has formulas that its multiples lack
        return None
    elif target - image > _SAFE and math.isfinite(problem.radius):  # no X can bring the image up to the target
        target = image = target - _SAFE
        units = Units(target, target)
    elif abs(image) > _SAFE:
        target = image
        units = Units(target, target)
    else:
        return None
    terms = []
    for term in objective.terms:
        map = _divided(term.map, target, image)
        if map is None and is_squarable:
            return None
        if map is None:
            raise InputError("the data's largest and smallest numbers are too far apart to compute with in floats")
        terms.append(Term(map, term.norm, term.weight))
    return replace(problem, objective=replace(objective, terms=terms)), units


def with_usual_weights(problem: Description) -> tuple[Description, Units] | None:
    """The problem with its largest weight near 1, and the units that this takes. None if there is no need."""
    term, *penalties = problem.objective.terms
    if term.map.mask is None or penalties:
        return None
    exponent = _exponent(term.map.mask)
    mask = None if abs(exponent) <= _USUAL_WEIGHTS else _exactly(term.map.mask, -exponent)
    if mask is None:
        return None
    terms = [Term(term.map.with_mask(mask), term.norm, term.weight)]
    return replace(problem, objective=replace(problem.objective, terms=terms)), Units(exponent)


def _exponent(M: Matrix) -> int:
    return math.frexp(np.abs(M).max(initial=0.0))[1]


def _image_exponent(map: Map) -> int:
    if isinstance(map, Products):
        return max(sum(_exponent(M) for M in pair if M is not None) for pair in map.pairs)
    return _exponent(map.plain.data) if isinstance(map, Explicit) else 0


def _is_identity(map: Map) -> bool:
    return isinstance(map, Products) and any(A is None and B is None for A, B in map.pairs)


def _divided(map: Map, target: int, image: int) -> Map | None:
    """With its target and its image divided by these powers of two. None if that would round an entry."""
    C = _exactly(map.C, -target)
    if C is None:
        return None
    if isinstance(map, Explicit):
        entries = _exactly(map.plain.data, -image)
        if entries is None:
            return None
        matrix = map.plain.copy()
        matrix.data = entries
        return Explicit(map.shape, C, matrix, map.mask)
    if not isinstance(map, Products):
        return None
    pairs = []
    for A, B in map.pairs:
        if A is None and B is None and image:
            A = np.eye(map.shape[0])
        of_right = image if A is None else 0  # the part of the exponent that B takes
        if A is not None and B is not None:
            of_right = _exponent(B)
        left = None if A is None else _exactly(A, of_right - image)
        right = None if B is None else _exactly(B, -of_right)
        if (left is None) != (A is None) or (right is None) != (B is None):
            return None
        pairs.append((left, right))
    return Products(map.shape, C, pairs, map.mask)


def _shifted(values: Matrix | float, exponent: int) -> Matrix:
    with np.errstate(over="ignore"):
        return np.ldexp(values, exponent)


def _exactly(M: Matrix, exponent: int) -> Matrix | None:
    shifted = _shifted(M, exponent)
    return shifted if np.array_equal(_shifted(shifted, -exponent), M) else None


def _held(M: Matrix, exponent: int, name: str) -> Matrix:
    """Shifted, if that loses no more than a rounding of the largest entry."""
    shifted = _shifted(M, exponent)
    if np.abs(_shifted(shifted, -exponent) - M).max() > ROUNDOFF * np.abs(M).max():
        power = round(math.log10(np.abs(M).max()) + exponent * math.log10(2))
        raise InputError(f"{name} would be about 1e{power}, which is beyond the range of a float; use other units")
    return shifted
