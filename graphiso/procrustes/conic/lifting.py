"""A Procrustes problem as a semidefinite program with rank constraints.

The program works in the problem's units, so its numbers are near 1 whatever the scale of the data.
"""

from __future__ import annotations

import math
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from graphiso._base import Matrix, Vector
from graphiso.procrustes.conic.builder import Builder
from graphiso.procrustes.conic.cones import Cone, ConeProgram, compile_cones, unpack
from graphiso.procrustes.conic.forms import epigraph, impose
from graphiso.procrustes.conic.residuals import compression
from graphiso.procrustes.conic.solvers import Size, plan
from graphiso.procrustes.model import Description, Fit, Norm, error_share, norm_ratio, subgradient, sum_error

_GENEROUS = 2  # times the unit of X: where the set has no radius, values above those of such an X are not proved
_SPARE = 1 + 1e-9  # covers the rounding in a bound that is a few sums and products of positive numbers


class Lifting:
    """The relaxation as a `ConeProgram`, and the way back from its variables to a `Fit`.

    Its columns are X by rows, the scale, the translation, one bound for each term's norm, and the rest. Without
    `has_norms` nothing ties those bounds to X, and the caller adds `tangents` in place of the norms' large cones.
    """

    def __init__(self, problem: Description, solver: str | None, *, has_norms: bool = True) -> None:
        self.problem = problem
        objective = problem.objective
        self.builder = builder = Builder(problem.shape, problem.unit)
        for region in problem.regions:
            impose(region, builder)
        blocks = builder.blocks()
        sides = [V.shape[0] for V, _ in blocks] + builder.semidefinite_sides()
        self.size = Size.of(objective, sides) if has_norms else Size(sides, 0)
        self.solvers = plan(self.size, solver)

        one = cp.Variable(1)
        bounds = cp.Variable(len(objective.terms))
        shift = [cp.Variable(objective.mask.shape[1])] if objective.has_translation else []
        epigraphs = self._epigraphs(one, shift, bounds) if has_norms else [bounds >= 0]
        named = [builder.x, one, *shift, bounds, *builder.variables]
        known = {variable.id for variable in named}
        named += {v.id: v for rule in epigraphs for v in rule.variables() if v.id not in known}.values()
        cones, width = compile_cones([V >> 0 for V, _ in blocks] + builder.constraints + epigraphs, named)
        cones = self._settle_scale(cones, width)

        self.first_bound = builder.x.size + 1 + sum(variable.size for variable in shift)
        c = np.zeros(width)
        c[self.first_bound : self.first_bound + bounds.size] = 1
        self.ceiling: float  # the program speaks only of the points of at most this value
        self.error: float  # what the rounding of its data can change a value by
        self.radius: float  # of its X at those points
        self.program = ConeProgram(c, cones, self._confine(width, sum(variable.size for variable in named)))
        self.block_cones = [cone for cone in cones if cone.kind == "semidefinite"][: len(blocks)]
        self.ranked = [
            (cone, rank) for cone, (_, rank) in zip(self.block_cones, blocks, strict=True) if rank is not None
        ]

    def proved(self, bound: float) -> float:
        """From a bound on the program's value to one on the user's."""
        problem = self.problem
        if bound == math.inf and math.isfinite(problem.radius) and not problem.objective.has_scale:
            return math.inf  # no feasible point is above the ceiling
        return max(0.0, min(bound * problem.value_unit * (1 - error_share(2)), self.ceiling) - self.error)

    def fit(self, x: Vector) -> Fit:
        problem, size = self.problem, self.builder.x.size
        X = x[:size].reshape(problem.shape) * problem.unit
        shift = x[size + 1 : self.first_bound] * self._shift_unit()
        scale = self.scale(x)
        return Fit(X / scale, scale * problem.scale_unit, shift if problem.objective.has_translation else None)

    def scale(self, x: Vector) -> float:
        return max(float(x[self.builder.x.size]), 1e-12) if self.problem.objective.has_scale else 1.0

    def matrices(self, x: Vector) -> list[Matrix]:
        """The rank-constrained matrices at x."""
        return [unpack(cone.b - cone.A @ x) / self.scale(x) for cone, _ in self.ranked]

    def tangents(self, fit: Fit) -> Matrix:
        """For each term a row (b, a) with a'x <= b throughout, which touches the term's norm at `fit`."""
        problem, objective = self.problem, self.problem.objective
        size = self.builder.x.size
        shifts = slice(size + 1, self.first_bound)
        rows = np.zeros((len(objective.terms), 1 + len(self.program.c)))
        for i, (term, R) in enumerate(zip(objective.terms, objective.residuals(fit), strict=True)):
            Y = subgradient(R, term.norm) * (term.weight / problem.value_unit)
            a = rows[i, 1:]
            a[:size] = -term.map.adjoint(Y).ravel() * (problem.unit * problem.scale_unit)
            a[self.first_bound + i] = -1
            rows[i, 0] = -(Y * term.map.target).sum(axis=0).sum()
            if objective.has_translation and i == 0:  # `error` covers the rounding of the other parts
                pulls = objective.mask * Y * self._shift_unit()
                a[shifts] = -pulls.sum(axis=0)
                doubt = sum_error(pulls, axis=0) @ self.program.extents[shifts]
                rows[i, 0] += 4 * doubt if math.isfinite(doubt) else 0.0  # without extents nothing is proved
        return rows

    def _shift_unit(self) -> float:
        objective = self.problem.objective
        return self.problem.value_unit / (objective.terms[0].weight * float(np.abs(objective.mask).max()) or 1.0)

    def _epigraphs(self, one: Any, shift: list[Any], bounds: Any) -> list[Any]:
        """The targets are multiplied by the variable `one`, to keep them apart from the constraints' constants."""
        problem = self.problem
        rules = []
        for i, term in enumerate(problem.objective.terms):
            share = term.weight / problem.value_unit
            is_shifted = bool(shift) and i == 0
            target = share * term.map.target
            matrix = term.map.matrix() * (share * problem.unit * problem.scale_unit)
            if term.norm is Norm.L2 and not is_shifted:
                operator, shape = compression(target, matrix)
                target, matrix = (operator @ target.ravel()).reshape(shape), operator @ matrix
            p, q = target.shape
            residual = target.reshape(-1, 1) @ one - matrix @ self.builder.x
            if is_shifted:
                weights = problem.objective.mask.ravel() * (share * self._shift_unit())
                residual -= sparse.csr_array((weights, (np.arange(p * q), np.tile(np.arange(q), p)))) @ shift[0]
            rules += epigraph(cp.reshape(residual, (p, q), order="C"), term.norm, bounds[i])
        return rules

    def _settle_scale(self, cones: list[Cone], width: int) -> list[Cone]:
        """Fix `one` at 1, and let its column stand for the scale s.

        With a free scale the variable is s X, so each constraint's constants are multiplied by s.
        """
        column = sparse.csr_array(([1.0], ([0], [self.builder.x.size])), shape=(1, width))
        is_free = self.problem.objective.has_scale
        settled = []
        for cone in cones:
            targets = (cone.A @ column.T).toarray().ravel()
            scaled = cone.b if is_free else np.zeros_like(cone.b)  # the constants that move into the column
            A = cone.A - sparse.csr_array((targets + scaled)[:, None]) @ column
            settled.append(cone._replace(A=A, b=cone.b - scaled - targets))
        if is_free:
            return [*settled, Cone("nonnegative", -column, np.zeros(1))]
        return [*settled, Cone("zero", column, np.ones(1))]

    def _confine(self, width: int, named: int) -> Vector:
        """Set the ceiling, and return a bound on each variable at the feasible points whose value is below it.

        Gram matrices are within ||X||^2 and the blocks of a rank bound within ||X||, each times the scale. No entry
        of a residual exceeds its norm. The variables that cvxpy adds for a user's atoms have no such bound.
        """
        problem, objective = self.problem, self.problem.objective
        longest = problem.radius
        if objective.has_scale or math.isinf(longest):
            longest = _GENEROUS * problem.unit * problem.scale_unit * math.sqrt(max(problem.shape))
        ratio = max(norm_ratio(term.map.target.shape, term.norm) for term in objective.terms)
        self.ceiling = (objective.target_size + objective.gain * longest) * ratio * _SPARE
        radius, scale, shifts = problem.confinement(self.ceiling)
        self.error = problem.rounding_within(radius)
        self.radius = radius / (problem.unit * problem.scale_unit) * _SPARE
        scale = scale / problem.scale_unit * _SPARE
        if not math.isfinite(self.radius + scale):
            return np.full(width, math.inf)
        unscaled = problem.radius / problem.unit * _SPARE if objective.has_scale else self.radius
        extents = np.full(width, math.inf)
        extents[:named] = (self.ceiling + self.error) / problem.value_unit * _SPARE
        size = self.builder.x.size
        extents[: self.first_bound] = np.r_[np.full(size, self.radius), scale, shifts / self._shift_unit() * _SPARE]
        start = self.first_bound + len(objective.terms)
        end = start + sum(variable.size for variable in self.builder.variables)
        extents[start:end] = self.radius * max(1.0, unscaled * max(1.0, self.builder.metric_extent))
        return extents
