"""A Procrustes problem as a semidefinite program with rank constraints.

X'X = Y holds exactly when V = [[I, X], [X', Y]] is PSD with the rank of I. All constraints on X'X share one Y.
The program works in the problem's units, so its numbers are near 1 whatever the scale of the data.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from graphiso._base import Matrix, Shape, Vector
from graphiso.procrustes.cones import Cone, ConeProgram, compile_cones, triangle, unpack
from graphiso.procrustes.norms import Norm, epigraph
from graphiso.procrustes.objective import Fit
from graphiso.procrustes.solvers import Size, plan

if TYPE_CHECKING:
    from graphiso.procrustes.problem import Problem


@dataclass
class _Gram:
    Y: Any = None
    exact: bool = False


class Model:
    """What constraints write themselves into. `X` is the user's matrix divided by `unit`."""

    def __init__(self, shape: Shape, unit: float) -> None:
        self.shape, self.unit = shape, unit
        self.x = cp.Variable(shape[0] * shape[1])
        self.X = cp.reshape(self.x, shape, order="C")
        self.constraints: list[Any] = []
        self.variables: list[Any] = []
        self.grams: dict[bool, _Gram] = {}  # by whether it is XX' rather than X'X
        self.rank: int | None = None
        self.is_orthogonal = False

    def require(self, *constraints: Any) -> None:
        self.constraints += constraints

    def compare(self, left: Any, relation: str, right: Any) -> None:
        self.require(left <= right if relation == "<=" else left >= right if relation == ">=" else left == right)

    def require_symmetry(self) -> None:
        if self.shape[0] > 1:
            self.require(cp.upper_tri(self.X) == cp.upper_tri(self.X.T))

    def gram(self, *, exact: bool, of_rows: bool = False) -> Any:
        """Y with X'X <= Y. If `exact`, a rank constraint makes them equal."""
        gram = self.grams.setdefault(of_rows, _Gram())
        gram.exact |= exact
        if gram.Y is None:
            gram.Y = self.symmetric(self.shape[not of_rows])
        return gram.Y

    def fix_gram(self, G: Matrix, *, of_rows: bool = False) -> None:
        if of_rows in self.grams:
            upper = np.triu_indices(len(G))
            self.require(self.gram(exact=True, of_rows=of_rows)[upper] == G[upper])
        else:
            self.grams[of_rows] = _Gram(cp.Constant(G), exact=True)

    def bound_rank(self, rank: int) -> None:
        self.rank = min(rank, min(self.shape) if self.rank is None else self.rank)

    def symmetric(self, side: int) -> Any:
        rows, columns, _ = triangle(side)
        places = np.empty((side, side), int)
        places[rows, columns] = places[columns, rows] = np.arange(len(rows))
        self.variables.append(cp.Variable(len(rows)))
        return cp.reshape(self.variables[-1][places.ravel()], (side, side), order="C")

    def blocks(self) -> list[tuple[Any, int | None]]:
        """The PSD matrices, each with its rank or None: those of the Gram matrices, then that of a rank bound."""
        blocks: list[tuple[Any, int | None]] = []
        for of_rows, gram in self.grams.items():
            X = self.X.T if of_rows else self.X
            blocks.append((cp.bmat([[np.eye(X.shape[0]), X], [X.T, gram.Y]]), X.shape[0] if gram.exact else None))
            if self.rank is not None and gram.Y.is_constant() and np.linalg.matrix_rank(gram.Y.value) > self.rank:
                self.require(self.x[0] >= 1, self.x[0] <= 0)  # X has the rank of X'X, which no relaxation sees
        if self.rank is not None:  # X has rank k exactly when it is the corner of a PSD matrix of rank k
            left, right = map(self.symmetric, self.shape)
            blocks.append((cp.bmat([[left, self.X], [self.X.T, right]]), self.rank))
        return blocks


class Lifting:
    """The relaxation as a `ConeProgram`, and the way back from its variables to a `Fit`.

    Its columns are X by rows, the scale, the translation, one bound for each term's norm, and the rest.
    """

    def __init__(self, problem: Problem, solver: str | None) -> None:
        self.problem, objective = problem, problem._objective
        self.model = model = Model(problem.shape, problem._unit)
        for constraint in problem.constraints:
            constraint._impose(model)
        blocks = model.blocks()
        self.size = Size(
            [V.shape[0] for V, _ in blocks]
            + [rule.shape[0] for rule in model.constraints if isinstance(rule, cp.constraints.PSD)]
            + [sum(term.map.target.shape) for term in objective.terms if term.norm is Norm.L2],
            2 * sum(term.map.entry_count() + term.map.target.size for term in objective.terms),
        )
        self.solvers = plan(self.size, solver)

        one, bounds = cp.Variable(1), cp.Variable(len(objective.terms))
        shift = [cp.Variable(objective.mask.shape[1])] if objective.has_translation else []
        epigraphs = self._epigraphs(one, shift, bounds)
        named = [model.x, one, *shift, bounds, *model.variables]
        known = {variable.id for variable in named}
        named += {v.id: v for rule in epigraphs for v in rule.variables() if v.id not in known}.values()
        cones, width = compile_cones([V >> 0 for V, _ in blocks] + model.constraints + epigraphs, named)
        cones = self._settle_scale(cones, width)

        self.first_bound = model.x.size + 1 + sum(variable.size for variable in shift)
        c, extents = np.zeros(width), np.full(width, math.inf)
        c[self.first_bound : self.first_bound + bounds.size] = 1
        extents[: sum(variable.size for variable in named)] = self._extent()
        self.program = ConeProgram(c, cones, extents)
        self.block_cones = [cone for cone in cones if cone.kind == "semidefinite"][: len(blocks)]
        self.ranked = [
            (cone, rank) for cone, (_, rank) in zip(self.block_cones, blocks, strict=True) if rank is not None
        ]

    def fit(self, x: Vector) -> Fit:
        problem, size = self.problem, self.model.x.size
        X = x[:size].reshape(problem.shape) * problem._unit
        shift = x[size + 1 : self.first_bound] * self._shift_unit()
        scale = self.scale(x)
        return Fit(X / scale, scale * problem._scale_unit, shift if problem._objective.has_translation else None)

    def scale(self, x: Vector) -> float:
        return max(float(x[self.model.x.size]), 1e-12) if self.problem._objective.has_scale else 1.0

    def matrices(self, x: Vector) -> list[Matrix]:
        """The rank-constrained matrices at x."""
        return [unpack(cone.b - cone.A @ x) / self.scale(x) for cone, _ in self.ranked]

    def _shift_unit(self) -> float:
        objective = self.problem._objective
        return self.problem._value_unit / (objective.terms[0].weight * float(np.abs(objective.mask).max()) or 1.0)

    def _epigraphs(self, one: Any, shift: list[Any], bounds: Any) -> list[Any]:
        """The targets are multiplied by the variable `one`, to keep them apart from the constraints' constants."""
        problem, rules = self.problem, []
        for i, term in enumerate(problem._objective.terms):
            share, is_shifted = term.weight / problem._value_unit, bool(shift) and i == 0
            target, matrix = share * term.map.target, term.map.matrix() * (share * problem._unit * problem._scale_unit)
            if term.norm is Norm.L2 and not is_shifted:
                target, matrix = _compressed(target, matrix)
            p, q = target.shape
            residual = target.reshape(-1, 1) @ one - matrix @ self.model.x
            if is_shifted:
                weights = problem._objective.mask.ravel() * (share * self._shift_unit())
                residual -= sparse.csr_array((weights, (np.arange(p * q), np.tile(np.arange(q), p)))) @ shift[0]
            rules += epigraph(cp.reshape(residual, (p, q), order="C"), term.norm, bounds[i])
        return rules

    def _settle_scale(self, cones: list[Cone], width: int) -> list[Cone]:
        """Fix `one` at 1, and let its column stand for the scale s.

        With a free scale the variable is s X, so each constraint's constants are multiplied by s.
        """
        column = sparse.csr_array(([1.0], ([0], [self.model.x.size])), shape=(1, width))
        free, settled = self.problem._objective.has_scale, []
        for cone in cones:
            targets = (cone.A @ column.T).toarray().ravel()
            A = cone.A - sparse.csr_array((targets + free * cone.b)[:, None]) @ column
            settled.append(cone._replace(A=A, b=(not free) * cone.b - targets))
        return [
            *settled,
            Cone("nonnegative", -column, np.zeros(1)) if free else Cone("zero", column, np.ones(1)),
        ]

    def _extent(self) -> float:
        """A bound on each of our own variables at some optimum.

        Gram matrices are within radius^2. No entry of a residual exceeds its Frobenius norm, and no norm exceeds
        that times the root of its longer side. A translation need not pass the largest entry that it offsets.
        """
        problem, objective = self.problem, self.problem._objective
        radius = problem._radius / problem._unit
        if objective.has_scale or math.isinf(radius):
            return math.inf
        residual = (objective.target_size + objective.gain * problem._radius) / problem._value_unit
        side = max(max(term.map.target.shape) for term in objective.terms)
        sizes = np.abs(objective.mask[objective.mask != 0])
        spread = 2 * float(sizes.max() / sizes.min()) if objective.has_translation and sizes.size else 0.0
        return max(1.0, radius**2, residual * math.sqrt(side) * (1 + spread))


def _compressed(target: Matrix, matrix: Any) -> tuple[Matrix, Any]:
    """A residual in a basis of the space that its longer side can reach, since its cone costs that side to the sixth.

    This keeps the singular values. Rounding in the basis could only lower them, so bounds stay proved.
    """
    (p, q), whole = target.shape, sparse.hstack([target.reshape(-1, 1), matrix]).tocoo()
    lines, places = np.divmod(whole.row, q) if p >= q else np.divmod(whole.row, q)[::-1]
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
