"""A Procrustes problem: an objective, constraints, and the units in which to judge both."""

from __future__ import annotations

import enum
import math
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from graphiso._base import Matrix, Monitor, Progress, Shape, choice, dimensions, nonnegative, whole
from graphiso.errors import InputError
from graphiso.procrustes.constraints import Constraint
from graphiso.procrustes.maps import Map
from graphiso.procrustes.nonconvex import Manifold
from graphiso.procrustes.objective import Objective, Term
from graphiso.procrustes.solution import Solution
from graphiso.procrustes.solvers import require_solver


class Method(enum.StrEnum):
    AUTO = "auto"
    RELAXATION = "relaxation"
    TRACE = "trace"
    LOG_DET = "log-det"
    CONVEX_ITERATION = "convex-iteration"
    RANK_REDUCTION = "rank-reduction"


class Problem:
    """Minimise ||map(X)|| plus any `penalties` over the matrices X that meet all `constraints`.

    With `scale`, X is multiplied by a free number s >= 0 wherever the objective uses it. With `translation`, a
    free row vector is added to each row of the map's image: C - (s A X + 1 t').
    """

    def __init__(
        self,
        map: Map,
        norm: str = "fro",
        constraints: Constraint | Iterable[Constraint] = (),
        *,
        penalties: Iterable[Term] = (),
        translation: bool = False,
        scale: bool = False,
    ) -> None:
        terms = [Term(map, norm), *penalties]
        self.shape: Shape = map.shape
        self.constraints: Sequence[Constraint] = tuple(
            [constraints] if isinstance(constraints, Constraint) else constraints
        )
        for term in terms:
            if not isinstance(term, Term):
                raise InputError("each penalty must be a Term(map, norm, weight)")
            if term.map.shape != self.shape:
                raise InputError(f"a penalty takes an X of {dimensions(term.map.shape)}, not {dimensions(self.shape)}")
        for constraint in self.constraints:
            if not isinstance(constraint, Constraint):
                raise InputError(f"{constraint!r} is no constraint; write Orthogonal(), or Convex(lambda X: ...)")
            constraint._check(self.shape)
        self._objective = Objective([term for term in terms if term.weight], scale, translation)

    def solve(
        self,
        method: str = "auto",
        *,
        solver: str | None = None,
        gamma: float | None = None,
        gap: float = 1e-3,
        restarts: int = 2,
        max_nodes: int | None = None,
        seed: int = 0,
        timeout: float | None = None,
        progress: Progress | None = None,
    ) -> Solution:
        """Solve by `method`; docs/procrustes.md describes each.

        A solution within the relative `gap` of the proved bound is optimal. With `gamma`, any feasible X of at most
        that value will do, and there is no bisection. A heuristic that stalls gets `restarts` new starts.
        `max_nodes` bounds the branching by which "auto" raises its lower bound.
        """
        from graphiso.procrustes.methods import solve
        from graphiso.procrustes.run import Run

        run = Run(
            self,
            Monitor(timeout, progress),
            solver=None if solver is None else require_solver(solver),
            gamma=None if gamma is None else nonnegative(gamma, "gamma"),
            gap=nonnegative(gap, "the gap"),
            restarts=whole(restarts, "the number of restarts"),
            max_nodes=None if max_nodes is None else whole(max_nodes, "the number of nodes"),
            rng=np.random.default_rng(whole(seed, "the seed")),
        )
        return solve(run, choice(Method, method, "method"))

    def violation(self, X: Matrix) -> float:
        """The largest violation of a constraint."""
        return max((constraint.violation(X) for constraint in self.constraints), default=0.0)

    @property
    def _is_convex(self) -> bool:
        return all(constraint._is_convex for constraint in self.constraints)

    @property
    def _manifold(self) -> Manifold | None:
        only = self.constraints[0] if len(self.constraints) == 1 else None
        return only if isinstance(only, Manifold) else None

    @cached_property
    def _radius(self) -> float:
        return min((constraint._radius(self.shape) for constraint in self.constraints), default=math.inf)

    @cached_property
    def _natural_size(self) -> float:
        """The size of an X whose image is as large as the target."""
        objective = self._objective
        return objective.target_size / objective.gain if objective.target_size and objective.gain else 1.0

    @cached_property
    def _unit(self) -> float:
        """Of X. An upper bound far above what the data asks for does not set it."""
        own = [(constraint._unit(), constraint._is_convex) for constraint in self.constraints]
        firm = [unit for unit, is_cap in own if unit and not is_cap]
        natural = 1.0 if self._objective.has_scale else self._natural_size
        return max(firm) if firm else min([natural, *(unit for unit, _ in own if unit)])

    @cached_property
    def _scale_unit(self) -> float:
        return self._natural_size / self._unit if self._objective.has_scale else 1.0

    @cached_property
    def _value_unit(self) -> float:
        return max(self._objective.target_size, self._objective.gain * self._unit * self._scale_unit) or 1.0
