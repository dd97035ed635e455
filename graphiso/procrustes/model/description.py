"""What a problem is, in the one form that every part of the engine reads."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from graphiso._base import Matrix, Shape, Vector
from graphiso.procrustes.model.grading import lighter_rows
from graphiso.procrustes.model.nonconvex_regions import Manifold, OrthogonalRegion, PermutationRegion
from graphiso.procrustes.model.norms import frobenius_ratio, norm_ratio
from graphiso.procrustes.model.objective import Fit, Objective
from graphiso.procrustes.model.paired import Paired
from graphiso.procrustes.model.regions import NonnegativeRegion, Region, SumsRegion, is_binary
from graphiso.procrustes.model.rigour import ROUNDOFF, error_share, length_above

_SPARE = 1 + 1e-9  # covers the rounding in a bound that is a few sums and products of positive numbers
_LAST_DIGITS = 8 * ROUNDOFF  # of a value's magnitude: what storing X in floats, and its last step, may cost
_SAME_DIGITS = 1e-12  # of a value: what the checks of a bound may cost it
_MAX_CANCELLATION = 1e3  # in units of the value: an X that needs more earns no more allowance for rounding


class Confinement(NamedTuple):
    """Bounds on the variables wherever the value is at most some ceiling. Each is infinite if none is known."""

    radius: float  # of scale * X, in the Frobenius norm
    scale: float
    translation: Vector


@dataclass(frozen=True, eq=False)
class Description:
    """Minimise `objective` over the matrices of this `shape` that lie in all `regions`.

    The units bring the problem's numbers near 1. They are worked out on first use, because they take singular
    values, which can cost more than a whole structured solve.
    """

    shape: Shape
    objective: Objective
    regions: tuple[Region, ...]

    def violation(self, X: Matrix) -> float:
        return max((region.violation(X) for region in self.regions), default=0.0)

    def holds(self, X: Matrix, tolerance: float) -> bool:
        """Whether X is within `tolerance` of every region, on that region's own scale."""
        return all(region.holds(X, tolerance) for region in self.regions)

    def resolution(self, fit: Fit) -> float:
        """How far rounding alone may put the value at `fit` above the optimum. A permutation is not rounded."""
        objective = self.objective
        X = np.abs(fit.X)
        is_discrete = self.permutations is not None or is_binary(X)
        if is_discrete and not (objective.has_scale or objective.has_translation):
            if all(term.map.has_whole_data() for term in objective.terms):
                return min(_SAME_DIGITS * objective.value(fit), 1e-3)
            if self.permutations is not None:
                return _SAME_DIGITS * objective.value(fit)
        if not is_discrete and not self.is_convex:  # a decomposition spreads its error over all the entries
            X = X + X.max()
        magnitude = min(objective.magnitude(fit._replace(X=X)), _MAX_CANCELLATION * self.value_unit)
        return _LAST_DIGITS * magnitude + _SAME_DIGITS * objective.value(fit)

    def lighter_rows(self, lead: int) -> Vector:
        """Factors for the first term's rows, with which any heavy ones outweigh the rest by about `lead` bits."""
        weights, sizes = self.objective.row_sizes(0, self.unit * self.scale_unit)
        # Heavy rows are the minority, or too few to fix X. Otherwise the light ones are dust, which is best ignored.
        most = max(len(sizes) // 2, self.shape[0] + self.objective.has_translation)
        return lighter_rows(weights * sizes, most, lead)

    def confinement(self, ceiling: float) -> Confinement:
        """Where the set does not bound X, a map without a null space does: a long X has a large value."""
        objective = self.objective
        first = objective.terms[0]
        # At least the length of the first term's image, with the translation.
        reached = ceiling * frobenius_ratio(first.map.target.shape, first.norm) / first.weight
        reached = (reached + length_above(first.map.target)) * _SPARE
        radius, scale = self.radius, 1.0
        if objective.has_scale or math.isinf(radius):
            radius = reached / self._least_gain * _SPARE if self._least_gain else math.inf
        if objective.has_scale:
            scale = radius / self.least_radius * _SPARE if self.least_radius else math.inf
        if not objective.has_translation:
            return Confinement(radius, scale, np.zeros(0))
        weights = np.abs(objective.mask).max(axis=0)
        shift = (reached + first.map.gain() * radius) * _SPARE if math.isfinite(radius) else math.inf
        return Confinement(radius, scale, np.where(weights > 0, shift / np.where(weights > 0, weights, 1.0), 0.0))

    def rounding_within(self, radius: float) -> float:
        """At least what a few roundings of the data can change the value by, while ||scale * X|| <= `radius`."""
        objective = self.objective
        total = 0.0
        for term, map in zip(objective.terms, objective.absolute_maps, strict=True):
            ratio = norm_ratio(map.target.shape, term.norm)
            total += term.weight * (length_above(map.target) + map.gain() * radius) * ratio
        return math.inf if math.isnan(total) else objective.rounding_share * total

    @property
    def is_convex(self) -> bool:
        return all(region.is_convex for region in self.regions)

    @property
    def permutations(self) -> PermutationRegion | None:
        """The region that makes X a permutation, if there is one."""
        return next((region for region in self.regions if isinstance(region, PermutationRegion)), None)

    @property
    def manifold(self) -> Manifold | None:
        """The feasible set, if first-order methods can move on it."""
        if len(self.regions) == 1 and isinstance(self.regions[0], Manifold):
            return self.regions[0]
        return None

    @cached_property
    def radius(self) -> float:
        """A bound on the Frobenius norm of X, in the relaxation too."""
        return min([length_above(self.extents), *(region.radius(self.shape) for region in self.regions)])

    @cached_property
    def _least_gain(self) -> float:
        """Over the set. A square orthogonal X keeps the size of a flat shape too, which other matrices can wipe out."""
        m, n = self.shape
        is_turned = m == n and any(isinstance(region, OrthogonalRegion) for region in self.regions)
        paired = Paired.of(self.objective) if is_turned else None
        if paired is None:
            return self.objective.least_gain
        shape = paired.enclosed(paired.A)
        size = shape.size * (1 - 2 * error_share(shape.points.size + 8)) - shape.error
        return max(0.0, size / math.sqrt(n) / _SPARE)

    @cached_property
    def least_radius(self) -> float:
        return max((region.least_radius(self.shape) for region in self.regions), default=0.0)

    @cached_property
    def extents(self) -> Matrix:
        """A bound on the size of each entry of X."""
        extents = np.full(self.shape, math.inf)
        is_nonnegative = any(isinstance(region, NonnegativeRegion) for region in self.regions)
        for region in self.regions:
            extents = np.minimum(extents, region.extents(self.shape))
            if is_nonnegative and isinstance(region, SumsRegion):
                for axis, sums in region.sums_along.items():
                    extents = np.minimum(extents, np.expand_dims(np.abs(sums), axis))
        return extents

    @cached_property
    def column_lengths(self) -> Matrix:
        """For each entry of X, roughly how much the value can change for each unit that it moves."""
        squares = np.zeros(self.shape)
        for term in self.objective.terms:
            squares += term.weight**2 * term.map.entrywise(np.square).adjoint(np.ones(term.map.target.shape))
        return np.sqrt(squares)

    @cached_property
    def natural_size(self) -> float:
        """The size of an X whose image is as large as the target."""
        objective = self.objective
        return objective.target_size / objective.gain if objective.target_size and objective.gain else 1.0

    @cached_property
    def unit(self) -> float:
        """Of X. A convex set only caps X, so one far larger than the data asks for does not set it."""
        firm = [region.unit for region in self.regions if region.unit and not region.is_convex]
        if firm:
            return max(firm)
        caps = [region.unit for region in self.regions if region.unit]
        natural = 1.0 if self.objective.has_scale else self.natural_size
        capped = min([natural, *caps, float(self.extents.max()) or math.inf])
        return max(capped, self.least_radius / math.sqrt(self.shape[1]))

    @cached_property
    def scale_unit(self) -> float:
        """Of the free scale."""
        return self.natural_size / self.unit if self.objective.has_scale else 1.0

    @cached_property
    def value_unit(self) -> float:
        """Of the objective."""
        return max(self.objective.target_size, self.objective.gain * self.unit * self.scale_unit) or 1.0
