"""The objective: a weighted sum of norms, where the first term may have a free scale and translation."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from graphiso._base import Matrix, Vector, choice, nonnegative
from graphiso.errors import InputError
from graphiso.procrustes.model.decompositions import least_singular_value
from graphiso.procrustes.model.dyadic import Dyadic
from graphiso.procrustes.model.grading import excusable
from graphiso.procrustes.model.maps import Map, Products
from graphiso.procrustes.model.medians import column_medians, geometric_median
from graphiso.procrustes.model.norms import Norm, norm_of
from graphiso.procrustes.model.rigour import error_share, length_above

_INACCURATE = 1e-7  # of a residual: a larger rounding error is worth exact arithmetic
_MAX_EXACT_WORK = 4e6  # products of Python's integers: under a second
_MAX_DENSE_WORK = 1e10  # rows times columns squared, of a map whose singular values are taken: a few seconds


class Term:
    """A penalty for `Problem`: weight * ||map(X)||.

    Parameters
    ----------
    map : Map
        Of the same X as the problem's own.
    norm : str
        One of those that `Problem` takes.
    weight : float
        Zero or more.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> sparse = pp.Term(pp.approximation([[0, 0]]), "entries", 2)
    >>> solution = pp.Problem(pp.approximation([[3, 4]]), penalties=[sparse]).solve()
    >>> round(solution.value, 3)
    5.0
    """

    def __init__(self, map: Map, norm: str = "fro", weight: float = 1.0) -> None:
        if not isinstance(map, Map):
            raise InputError(f"expected a map such as standard(A, C), not a {type(map).__name__}")
        self.map = map
        self.norm = choice(Norm, norm, "norm")
        self.weight = nonnegative(weight, "the weight of a term")


class Fit(NamedTuple):
    """A candidate. Every term sees scale * X; `translation` is added to each row of the first one's image."""

    X: Matrix
    scale: float = 1.0
    translation: Vector | None = None


@dataclass(frozen=True)
class Objective:
    terms: Sequence[Term]
    has_scale: bool
    has_translation: bool

    @property
    def is_frobenius(self) -> bool:
        return len(self.terms) == 1 and self.terms[0].norm is Norm.FROBENIUS

    @property
    def is_complex(self) -> bool:
        return self.terms[0].map.is_complex or (len(self.terms) > 1 and any(term.map.is_complex for term in self.terms))

    @property
    def is_centring_best(self) -> bool:
        """Whether the mean is the best translation. With one weight a row it is a projection, which suits l2 too."""
        norm = self.terms[0].norm
        return norm is Norm.FROBENIUS or (norm is Norm.L2 and bool((self.mask == self.mask[:, :1]).all()))

    @property
    def is_small(self) -> bool:
        """Whether exact arithmetic is affordable."""
        work = sum((term.map.target.size + math.prod(term.map.shape)) * max(term.map.shape) for term in self.terms)
        return work <= _MAX_EXACT_WORK

    @cached_property
    def mask(self) -> Matrix:
        first = self.terms[0].map
        return np.ones(first.target.shape) if first.mask is None else first.mask

    @cached_property
    def target_size(self) -> float:
        return sum(term.weight * norm_of(term.map.target, Norm.FROBENIUS) for term in self.terms)

    @cached_property
    def gain(self) -> float:
        return sum(term.weight * term.map.gain() for term in self.terms)

    @cached_property
    def absolute_maps(self) -> list[Map]:
        return [term.map.entrywise(np.abs) for term in self.terms]

    @cached_property
    def rounding_share(self) -> float:
        """Of `magnitude`: at least what evaluating or centring the residuals in floating point may lose."""
        sides = [max(term.map.target.shape) + sum(term.map.shape) for term in self.terms]
        sides += [math.prod(term.map.shape) for term in self.terms if not isinstance(term.map, Products)]
        return error_share(4 * max(sides))

    @cached_property
    def least_gain(self) -> float:
        """At most the first term's ||image(X)|| / ||X|| in the Frobenius norm, after the best translation."""
        map = self.terms[0].map
        if isinstance(map, Products) and len(map.pairs) == 1 and map.mask is None:
            A, B = map.pairs[0]
            right = 1.0 if B is None else least_singular_value(B.T)
            if A is None:
                return 0.0 if self.has_translation else right
            if self.has_translation:
                A = A - A.mean(axis=0)  # a second pass removes what rounding left of the mean
                left = least_singular_value(A - A.mean(axis=0), error_share(2 * len(A)) * length_above(A))
            else:
                left = least_singular_value(A)
            return left * right * (1 - error_share(1))
        if map.target.size * math.prod(map.shape) ** 2 > _MAX_DENSE_WORK:
            return 0.0
        matrix = map.matrix().toarray()
        columns = [self.centred(column.reshape(map.target.shape)).ravel() for column in matrix.T]
        return least_singular_value(np.transpose(columns), self.rounding_share * length_above(matrix))

    def magnitude(self, fit: Fit) -> float:
        """The value if nothing cancelled. Rounding errors are in proportion to it."""
        sizes = [map.target + map.image(fit.scale * np.abs(fit.X)) for map in self.absolute_maps]
        if fit.translation is not None:
            sizes[0] = sizes[0] + np.abs(self.mask * fit.translation)
        return self._total(sizes)

    def row_sizes(self, index: int, extent: float) -> tuple[Vector, Vector]:
        """Each row's weight in one term, and its size before that if nothing cancelled and all of X were `extent`."""
        map = self.absolute_maps[index]
        weights = np.ones(len(map.C)) if map.mask is None else map.mask.max(axis=1)
        sizes = (map.target + map.image(np.full(map.shape, extent))).max(axis=1)
        return weights, sizes / np.where(weights > 0, weights, 1.0)

    def excusable(self, fit: Fit, resolution: float) -> float:
        """As much of `resolution` as may count against a gap: a heavy row's rounding excuses no light row."""
        extent = fit.scale * float(np.abs(fit.X).max())
        misses, sizes, weights = [], [], []
        for index, (term, R) in enumerate(zip(self.terms, self.residuals(fit), strict=True)):
            own_weights, own_sizes = self.row_sizes(index, extent)
            misses.append(term.weight * np.abs(R).max(axis=1))
            sizes.append(own_sizes)
            weights.append(term.weight * own_weights)
        return excusable(resolution, np.concatenate(misses), np.concatenate(sizes), np.concatenate(weights))

    def exact_residuals(self, fit: Fit) -> list[Dyadic]:
        scaled = Dyadic.of(fit.X) * Dyadic.of(fit.scale)
        residuals = [term.map.exact_target() - term.map.exact_image(scaled) for term in self.terms]
        if fit.translation is not None:
            residuals[0] = residuals[0] - Dyadic.of(self.mask) * Dyadic.of(fit.translation)
        return residuals

    def accurate_value(self, fit: Fit) -> float:
        """Right to the last few digits, however much cancels."""
        return self._total([R.rounded() for R in self.exact_residuals(fit)])

    def residuals(self, fit: Fit) -> list[Matrix]:
        residuals = [term.map(fit.scale * fit.X) for term in self.terms]
        if fit.translation is not None:
            residuals[0] = residuals[0] - self.mask * fit.translation
        return residuals

    def value(self, fit: Fit) -> float:
        return self._total(self.residuals(fit))

    def enclosed_residual(self, fit: Fit) -> tuple[Matrix, float]:
        """The first term's residual after the best translation, and a bound on its error in the Frobenius norm."""
        map = self.absolute_maps[0]
        R = self.residuals(fit)[0]
        error = self.rounding_share * length_above(map.target + map.image(fit.scale * np.abs(fit.X)))
        if error > _INACCURATE * length_above(R) and self.is_small:
            R, error = self.exact_residuals(fit)[0].rounded(), 0.0
        return self.centred(R), error + self.rounding_share * length_above(R)

    def least_squares(self, X: Matrix) -> Fit:
        """X with the scale and translation that suit the first term best in the Frobenius norm."""
        if not (self.has_scale or self.has_translation):
            return Fit(X)
        first = self.terms[0].map
        scale = 1.0
        if self.has_scale:
            image = self.centred(first.image(X))
            scale = max(0.0, float(np.vdot(image, self.centred(first.target)) / (np.vdot(image, image) or 1.0)))
        return Fit(X, scale, self.offset(first(scale * X)) if self.has_translation else None)

    def refitted(self, fit: Fit) -> Fit | None:
        """With the scale and translation that suit X best, or in some norms the translation; otherwise None."""
        norm = self.terms[0].norm
        if self.is_frobenius and (self.has_scale or self.has_translation):
            return self.least_squares(fit.X)
        if norm is Norm.L2 and self.has_translation and self.is_centring_best:
            return fit._replace(translation=self.offset(self.terms[0].map(fit.scale * fit.X)))
        if not (norm.is_robust and self.has_translation):
            return None
        median = geometric_median if norm is Norm.ROWS else column_medians
        shift = median(self.residuals(fit)[0], self.mask)
        return fit._replace(translation=shift if fit.translation is None else fit.translation + shift)

    def offset(self, R: Matrix) -> Vector:
        """The translation that explains most of the first term's residual R."""
        weights = (self.mask**2).sum(axis=0)
        offset: Vector = (self.mask * R).sum(axis=0) / np.where(weights > 0, weights, 1.0)
        return offset

    def centred(self, R: Matrix) -> Matrix:
        return R - self.mask * self.offset(R) if self.has_translation else R

    def _total(self, residuals: Sequence[Matrix]) -> float:
        return sum(term.weight * norm_of(R, term.norm) for term, R in zip(self.terms, residuals, strict=True))
