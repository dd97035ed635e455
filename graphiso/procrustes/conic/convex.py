"""A convex problem, solved in passes. Each is posed around the last answer, in units that suit it.

A solver gives about nine digits of the numbers that it sees. Centring and equilibrating make those the digits that
matter. Neither is trusted: the bound is proved on the user's data.
"""

from __future__ import annotations

import enum
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np
from scipy import sparse

from graphiso._base import Monitor, Shape, Vector
from graphiso.procrustes.conic.backends import Backend
from graphiso.procrustes.conic.builder import Builder
from graphiso.procrustes.conic.cones import Cone, ConeProgram, compile_cones, homogenised
from graphiso.procrustes.conic.equilibration import equilibrated, variable_sizes, whitening
from graphiso.procrustes.conic.forms import epigraph, impose
from graphiso.procrustes.conic.proof import Lagrangian
from graphiso.procrustes.conic.residuals import Residuals, compression
from graphiso.procrustes.conic.solvers import Size, plan
from graphiso.procrustes.model import Description, Fit, Norm

_MISSED = 1e-8  # of the equations, in their own units: more than a solver leaves
_MAX_WHITENED = 3e8  # rows times columns squared, up to which a dense change of variables is affordable


class Units(enum.Enum):
    """How a pass scales its variables."""

    COLUMNS = enum.auto()  # each by its own effect on the value
    RESIDUALS = enum.auto()  # together, so that the residuals are orthonormal
    MAGNIFIED = enum.auto()  # as COLUMNS, with the curved boundaries near the centre seen close up
    FACE = enum.auto()  # together, so that the residuals and the tight constraints are orthonormal, and magnified
    CONSTRAINTS = enum.auto()  # as COLUMNS, but none larger than the constants of its constraints


class Pass(NamedTuple):
    point: Vector | None
    bound: float


class ConvexProgram:
    """A *point* holds scale * X by rows, the scale, the translation, and the variables that cvxpy adds."""

    def __init__(self, problem: Description, solver: str | None, monitor: Monitor) -> None:
        self.problem = problem
        self.monitor = monitor
        objective = problem.objective
        builder = Builder(problem.shape, 1.0, is_lifted=False)
        for region in problem.regions:
            impose(region, builder)
        self.solvers = plan(Size.of(objective, builder.semidefinite_sides()), solver)
        self.last_solver = self.solvers[0]
        self.size = builder.x.size
        self.first_helper = self.size + 1 + (objective.mask.shape[1] if objective.has_translation else 0)
        cones: list[Cone] = []
        self.width = self.first_helper
        if builder.constraints:
            others = cp.Variable(self.first_helper - self.size)
            cones, self.width = compile_cones(builder.constraints, [builder.x, others])
        extents = np.full(self.width, math.inf)
        self.with_scale = ConeProgram(np.zeros(self.width), homogenised(cones, self.size, self.width), extents)
        extents = np.r_[problem.extents.ravel(), extents[self.size :]]
        self.plain = ConeProgram(np.zeros(self.width), cones, extents)

    @cached_property
    def residuals(self) -> Residuals:
        return Residuals(self.problem, self.width)

    def point(self, fit: Fit, helpers: Vector | None = None) -> Vector:
        """`helpers` is a point without a scale, from which cvxpy's variables are taken."""
        point = np.zeros(self.width) if helpers is None else helpers * fit.scale
        shift = () if fit.translation is None else fit.translation
        point[: self.first_helper] = np.r_[fit.scale * fit.X.ravel(), fit.scale, shift]
        return point

    def find_feasible(self) -> Pass:
        """Any point of the set, in the set's own units. The bound is infinite if it is proved empty."""
        centre = np.zeros(self.width)
        sizes = variable_sizes(self.plain, centre, self.plain.extents, is_tight=True)
        T = sparse.diags_array(sizes, format="csr")
        exact, posed, _ = equilibrated(self.plain, centre, T)
        # Equations that contradict each other upset the solvers. So they may be missed, by as little as possible.
        count = sum(len(cone.b) for cone in posed if cone.kind == "zero")
        width = self.width + 1 + count
        cones = [cone.widened(width) for cone in posed]
        if count:
            cones[0] = cones[0]._replace(A=cones[0].A + sparse.eye_array(count, width, k=self.width + 1))
        # The last row is zero, since no solver takes a cone of one row.
        miss = Cone("second-order", -sparse.eye_array(2 + count, width, k=self.width), np.zeros(2 + count))
        c = np.eye(1, width, self.width).ravel()
        whole = ConeProgram(c, [*cones, miss], np.full(width, math.inf))
        x, y = self._solve(whole)
        if x is None or x[self.width] > _MISSED:
            lagrangian = Lagrangian(exact, centre, centre, self.monitor)
            if lagrangian.best_bound(y[whole.rows_of(cones)], np.zeros(0))[0] > 0:
                return Pass(None, math.inf)
        return Pass(None if x is None else sizes * x[: self.width], 0.0)

    def improve(self, centre: Vector, value: float, units: Units) -> Pass:
        """One pass, around a nearly feasible `centre`, for an optimum of at most about `value`."""
        residuals = self.residuals
        program = self.with_scale if self.problem.objective.has_scale else self.plain
        weights = residuals.term_weights / value
        matrix = sparse.diags_array(weights) @ residuals.matrix
        T = self._change_of_variables(program, centre, matrix, units)
        scaled = equilibrated(program, centre, T, magnify=units in (Units.MAGNIFIED, Units.FACE))
        operator, images, epigraphs = self._epigraphs(weights * residuals.at(centre), matrix @ T)
        width = epigraphs[0].A.shape[1]
        c = np.zeros(width)
        c[self.width : self.width + len(self.problem.objective.terms)] = 1
        posed = [cone.widened(width) for cone in scaled.posed]
        whole = ConeProgram(c, [*posed, *epigraphs], np.full(width, math.inf))
        x, y = self._solve(whole)
        if x is None:
            return Pass(None, 0.0)
        point = centre + T @ x[: self.width]
        Y = residuals.term_weights * (operator.T @ (images.T @ y[whole.rows_of(epigraphs)]))
        exact = replace(scaled.exact, extents=self._extents(value))
        lagrangian = Lagrangian(exact, np.zeros(self.width), point, self.monitor, residuals)
        bound, _ = lagrangian.best_bound(value * scaled.multipliers(y[whole.rows_of(posed)]), Y)
        return Pass(point, bound if self._is_small else min(bound, 2 * value))

    def _extents(self, value: float) -> Vector:
        """Where the value is at most twice `value`. They only save the proof a decomposition."""
        problem = self.problem
        extents = (self.with_scale if problem.objective.has_scale else self.plain).extents.copy()
        if not self._is_small:
            radius, _, shifts = problem.confinement(2 * value)
            extents[: self.size] = np.minimum(extents[: self.size], radius)
            extents[self.residuals.shifts] = shifts
        return extents

    @property
    def _is_small(self) -> bool:
        return bool((self.residuals.matrix.shape[0] + len(self.plain.b)) * self.width**2 <= _MAX_WHITENED)

    def _change_of_variables(self, program: ConeProgram, centre: Vector, matrix: Any, units: Units) -> Any:
        lengths = abs(matrix).max(axis=0).toarray().ravel()
        with np.errstate(divide="ignore"):
            sizes = np.minimum(1 / lengths, program.extents)
        sizes = variable_sizes(program, centre, sizes, is_tight=units is Units.CONSTRAINTS)
        if units in (Units.FACE, Units.RESIDUALS) and self._is_small:
            return sparse.csr_array(whitening(program, centre, matrix, sizes, on_face=units is Units.FACE))
        return sparse.diags_array(sizes, format="csr")

    def _epigraphs(self, residual: Vector, matrix: Any) -> tuple[Any, Any, list[Cone]]:
        """For the residuals `residual` - `matrix` @ x: their compression, their place in the cones, and the cones."""
        operators, layout = [], []
        start = 0
        for term, R in self.residuals.split(residual):
            operator, shape = sparse.eye_array(R.size), R.shape
            if term.norm is Norm.L2:
                operator, shape = compression(R, matrix[start : start + R.size])
            operators.append(operator)
            layout.append((shape, term.norm))
            start += R.size
        operator = sparse.block_diag(operators, format="csr")
        residual, matrix = operator @ residual, operator @ matrix
        images, cones = [], []
        for cone in _norm_cones(tuple(layout)):
            images.append(cone.A[:, : len(residual)])
            A = sparse.hstack([-images[-1] @ matrix, cone.A[:, len(residual) :]], format="csr")
            cones.append(cone._replace(A=A, b=cone.b - images[-1] @ residual))
        return operator, sparse.vstack(images), cones

    def _solve(self, program: ConeProgram) -> tuple[Vector | None, Vector]:
        backend = Backend(program, self.solvers, self.monitor)
        answer = backend.solve(program.c)
        self.last_solver = backend.last_solver
        return answer


@lru_cache(maxsize=8)
def _norm_cones(layout: Sequence[tuple[Shape, Norm]]) -> list[Cone]:
    """Their columns are the residuals, a bound on each one's norm, and the rest."""
    flat = [cp.Variable(math.prod(shape)) for shape, _ in layout]
    bounds = cp.Variable(len(layout))
    rules = []
    for i, (shape, norm) in enumerate(layout):
        rules += epigraph(cp.reshape(flat[i], shape, order="C"), norm, bounds[i])
    return compile_cones(rules, [*flat, bounds])[0]
