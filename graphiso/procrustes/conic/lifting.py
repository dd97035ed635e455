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
from graphiso.procrustes.conic.solvers import Size, plan
from graphiso.procrustes.model import Description, Fit, Norm


class Lifting:
    """The relaxation as a `ConeProgram`, and the way back from its variables to a `Fit`.

    Its columns are X by rows, the scale, the translation, one bound for each term's norm, and the rest.
    """

    def __init__(self, problem: Description, solver: str | None) -> None:
        self.problem = problem
        objective = problem.objective
        self.builder = builder = Builder(problem.shape, problem.unit)
        for region in problem.regions:
            impose(region, builder)
        blocks = builder.blocks()
        self.size = Size(
            [V.shape[0] for V, _ in blocks]
            + [rule.shape[0] for rule in builder.constraints if isinstance(rule, cp.constraints.PSD)]
            + [sum(term.map.target.shape) for term in objective.terms if term.norm is Norm.L2],
            2 * sum(term.map.entry_count() + term.map.target.size for term in objective.terms),
        )
        self.solvers = plan(self.size, solver)

        one = cp.Variable(1)
        bounds = cp.Variable(len(objective.terms))
        shift = [cp.Variable(objective.mask.shape[1])] if objective.has_translation else []
        epigraphs = self._epigraphs(one, shift, bounds)
        named = [builder.x, one, *shift, bounds, *builder.variables]
        known = {variable.id for variable in named}
        named += {v.id: v for rule in epigraphs for v in rule.variables() if v.id not in known}.values()
        cones, width = compile_cones([V >> 0 for V, _ in blocks] + builder.constraints + epigraphs, named)
        cones = self._settle_scale(cones, width)

        self.first_bound = builder.x.size + 1 + sum(variable.size for variable in shift)
        c = np.zeros(width)
        c[self.first_bound : self.first_bound + bounds.size] = 1
        extents = np.full(width, math.inf)
        extents[: sum(variable.size for variable in named)] = self._extent()
        self.program = ConeProgram(c, cones, extents)
        self.block_cones = [cone for cone in cones if cone.kind == "semidefinite"][: len(blocks)]
        self.ranked = [
            (cone, rank) for cone, (_, rank) in zip(self.block_cones, blocks, strict=True) if rank is not None
        ]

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
                target, matrix = _compressed(target, matrix)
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

    def _extent(self) -> float:
        """A bound on each of our own variables at some optimum.

        Gram matrices are within radius^2. No entry of a residual exceeds its Frobenius norm, and no norm exceeds
        that times the root of its longer side. A translation need not pass the largest entry that it offsets.
        """
        problem, objective = self.problem, self.problem.objective
        radius = problem.radius / problem.unit
        if objective.has_scale or math.isinf(radius):
            return math.inf
        residual = (objective.target_size + objective.gain * problem.radius) / problem.value_unit
        side = max(max(term.map.target.shape) for term in objective.terms)
        sizes = np.abs(objective.mask[objective.mask != 0])
        spread = 2 * float(sizes.max() / sizes.min()) if objective.has_translation and sizes.size else 0.0
        return max(1.0, radius**2, residual * math.sqrt(side) * (1 + spread))


def _compressed(target: Matrix, matrix: Any) -> tuple[Matrix, Any]:
    """A residual in a basis of the space that its longer side can reach, since its cone costs that side to the sixth.

    This keeps the singular values. Rounding in the basis could only lower them, so bounds stay proved.
    """
    p, q = target.shape
    whole = sparse.hstack([target.reshape(-1, 1), matrix]).tocoo()
    rows, columns = np.divmod(whole.row, q)
    lines, places = (rows, columns) if p >= q else (columns, rows)
    spanning = sparse.csr_array(
        (whole.data, (lines, places * whole.shape[1] + whole.col)), shape=(max(p, q), min(p, q) * whole.shape[1])
    )
    values, vectors = np.linalg.eigh((spanning @ spanning.T).toarray())
    basis = vectors[:, values > 1e-15 * len(values) * values[-1]].T
    if not 0 < len(basis) <= 0.8 * len(values):  # too little gain to pay for a dense map
        return target, matrix
    if p >= q:
        return basis @ target, sparse.kron(basis, sparse.eye(q), format="csr") @ matrix
    return target @ basis.T, sparse.kron(sparse.eye(p), basis, format="csr") @ matrix
