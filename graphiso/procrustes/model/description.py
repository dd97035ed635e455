"""What a problem is, in the one form that every part of the engine reads."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from graphiso._base import Matrix, Shape
from graphiso.procrustes.model.nonconvex_regions import Manifold
from graphiso.procrustes.model.objective import Objective
from graphiso.procrustes.model.regions import Region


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

    @property
    def is_convex(self) -> bool:
        return all(region.is_convex for region in self.regions)

    @property
    def manifold(self) -> Manifold | None:
        """The feasible set, if first-order methods can move on it."""
        if len(self.regions) == 1 and isinstance(self.regions[0], Manifold):
            return self.regions[0]
        return None

    @cached_property
    def radius(self) -> float:
        """A bound on the Frobenius norm of X, in the relaxation too."""
        return min((region.radius(self.shape) for region in self.regions), default=math.inf)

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
        return min([natural, *caps])

    @cached_property
    def scale_unit(self) -> float:
        """Of the free scale."""
        return self.natural_size / self.unit if self.objective.has_scale else 1.0

    @cached_property
    def value_unit(self) -> float:
        """Of the objective."""
        return max(self.objective.target_size, self.objective.gain * self.unit * self.scale_unit) or 1.0
