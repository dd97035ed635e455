"""Shor's relaxation: a far tighter bound for small problems.

Let z = (1, X by rows), and replace z z' by any PSD matrix M. Whatever is quadratic in X becomes linear in M: the
constraints on X'X and XX', the square of the objective, and products of linear constraints.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from graphiso._base import Matrix, Vector
from graphiso.procrustes.conic.cones import Cone, ConeProgram, Kind, pack, triangle, unpack
from graphiso.procrustes.conic.lifting import Lifting
from graphiso.procrustes.model import Norm, error_share, root_below

_MAX_PRODUCT_ROWS = 40  # of linear inequalities that are multiplied pairwise
_DRAWS = 200


class Moments:
    """The lifting's program with more columns: the packed M, then a bound on the squared objective.

    A *form* is a vector f that stands for the affine function f'z. Where `is_squared`, the program minimises the
    square of the objective, and otherwise the objective as before.
    """

    def __init__(self, lifting: Lifting) -> None:
        self.lifting = lifting
        problem = lifting.problem
        base = lifting.program
        objective = problem.objective
        self.side = math.prod(problem.shape) + 1
        self.start = len(base.c)  # the first column of M
        self.packed = self.side * (self.side + 1) // 2
        self.width = self.start + self.packed + 1
        self.norm = objective.terms[0].norm
        self.is_squared = len(objective.terms) == 1 and (objective.is_frobenius or not objective.has_translation)
        self.entries = np.eye(self.side)[1:].reshape(*problem.shape, self.side)  # the form of each entry of X
        self.inequalities = self._linear_forms("nonnegative")[:_MAX_PRODUCT_ROWS]

        cones = [cone.widened(self.width) for cone in base.cones]
        cones += [self._cone("semidefinite", np.eye(self.packed)), self._first_row(), *self._gram_links()]
        cones += self._products()
        c = np.r_[base.c, np.zeros(self.packed + 1)]
        self.residual = self._residual_forms()
        if self.is_squared:
            cones += self._square_bounds()
            c = np.eye(1, self.width, self.width - 1).ravel()
        products = np.full(self.packed, 2 * max(1.0, lifting.radius) ** 2)
        extents = np.r_[base.extents, products, 2 * base.extents[lifting.first_bound] ** 2]
        ball = slice(self.start, -1), 1 + lifting.radius**2  # ||z z'|| = z'z
        row_error = error_share(self.side + self.residual[..., 0].size)
        self.program = ConeProgram(c, [], extents, row_error, ball).extended(*cones)

    def below(self, value: float) -> ConeProgram:
        """The program, with the extents that hold where the objective is at most `value`."""
        lifting = self.lifting
        most = (value + lifting.error) / lifting.problem.value_unit * (1 + error_share(4))
        extents = self.program.extents.copy()
        places = [lifting.first_bound, -1]
        extents[places] = np.minimum(extents[places], [most, most * most])
        return replace(self.program, extents=extents)

    def matrix(self, x: Vector) -> Matrix:
        return unpack(x[self.start : -1])

    def value(self, bound: float) -> float:
        """A bound of the program's, in the user's units."""
        return self.lifting.proved(root_below(bound) if self.is_squared else bound)

    def nonnegative_products(self, pairs: Sequence[tuple[Vector, Vector]]) -> Cone:
        left, right = (np.reshape([pair[i] for pair in pairs], (-1, self.side)) for i in (0, 1))
        return self._cone("nonnegative", _product(left, right))

    def squares_within_bound(self, forms: Sequence[Vector]) -> Cone:
        stacked = np.reshape(forms, (-1, self.side))
        return self._cone("nonnegative", -_product(stacked, stacked), square=1.0)

    def localised(self, form: Vector) -> Cone:
        """Where `form` is not negative, its product with the bound on the size of X must hold too.

        A mixture whose mean makes the form zero is then left no room to vary in it.
        """
        problem = self.lifting.problem
        products = _product(np.tile(form, (self.side, 1)), np.eye(self.side))  # the mean of form * z
        if not self.lifting.builder.is_orthogonal:
            if math.isinf(problem.radius):  # nothing bounds X, so the cone has no rows
                return self._cone("second-order", products[:0])
            products[0] *= problem.radius / problem.unit
            return self._cone("second-order", products)
        m, n = problem.shape
        V = np.zeros((self.packed, m + n, m + n))
        V[:, np.arange(m + n), np.arange(m + n)] = products[0][:, None]
        V[:, :m, m:] = products[1:].T.reshape(-1, m, n) * problem.unit
        return self._cone("semidefinite", pack(V).T)

    def shortfall(self, forms: Matrix, M: Matrix) -> Vector:
        """By how much M violates `localised` for each form."""
        problem = self.lifting.problem
        means = forms @ M
        if not self.lifting.builder.is_orthogonal:
            return np.linalg.norm(means[:, 1:], axis=1) / (problem.radius / problem.unit) - means[:, 0]
        matrices = means[:, 1:].reshape(-1, *problem.shape) * problem.unit
        return np.linalg.norm(matrices, 2, axis=(1, 2)) - means[:, 0]

    def signed_sums(self, M: Matrix, rng: np.random.Generator) -> Matrix:
        """Forms that never exceed the objective: sums along a line of the residual, or in a robust norm over all of it.

        The signs are those that the residual takes at points drawn around the mixture M.
        """
        if not self.is_squared or self.norm in (Norm.FROBENIUS, Norm.L2):
            return np.zeros((0, self.side))
        values, vectors = np.linalg.eigh(M - np.outer(M[0], M[0]))
        points = M[0] + rng.standard_normal((_DRAWS, self.side)) @ (vectors * np.sqrt(np.abs(values))).T
        if self.norm.is_robust:
            R = np.einsum("ijk,dk->dij", self.residual, points)
            sizes = np.linalg.norm(R, axis=2, keepdims=True) if self.norm is Norm.ROWS else np.abs(R)
            return np.unique(np.tensordot(R / (sizes + 1e-100), self.residual), axis=0)
        lines = self.residual.swapaxes(0, 1) if self.norm is Norm.L1 else self.residual
        return np.vstack([np.unique(np.where(points @ line.T < 0, -1.0, 1.0), axis=0) @ line for line in lines])

    def binding_residual(self, x: Vector) -> Matrix:
        """The residual's forms. For l1 and l-infinity, lines that do not set the value at x are scaled down."""
        lines = self.residual.swapaxes(0, 1) if self.norm is Norm.L1 else self.residual
        if self.norm in (Norm.L1, Norm.LINF):
            sums = np.abs(lines @ self.matrix(x)[0]).sum(axis=1)
            lines = lines * np.where(sums >= sums.max() * (1 - 1e-4), 1.0, 0.15)[:, None, None]
        return lines.reshape(-1, self.side)

    def _cone(self, kind: Kind, rows: Matrix, square: Vector | float = 0.0) -> Cone:
        """rows @ packed M + square * (the bound on the squared objective) lies in a cone."""
        A = np.zeros((len(rows), self.width))
        A[:, self.start : -1], A[:, -1] = -rows, -square
        return Cone(kind, sparse.csr_array(A), np.zeros(len(rows)))

    def _first_row(self) -> Cone:
        """The first row of M is z."""
        identity = np.eye(self.side)
        link = self._cone("zero", _product(identity[[0] * self.side], identity))
        return Cone("zero", link.A + sparse.eye(self.side, self.width, k=-1), -identity[0])

    def _gram_links(self) -> Iterator[Cone]:
        """Each Y of the lifting is at least the mean of X'X, and equal to it under a rank constraint."""
        builder = self.lifting.builder
        for (of_rows, gram), block in zip(builder.grams.items(), self.lifting.block_cones, strict=False):
            entries = self.entries.swapaxes(0, 1) if of_rows else self.entries
            corner = triangle(block.side)[0] >= len(entries)
            mean = self._cone("zero", _gram(entries))
            A = block.widened(self.width).A[corner] - mean.A
            yield Cone("zero" if gram.exact else "semidefinite", A, block.b[corner])
        if builder.is_orthogonal:  # the other product is a projection, and the identity if X is square
            m, n = builder.shape
            other = self._cone("zero", -_gram(self.entries if m < n else self.entries.swapaxes(0, 1)))
            identity = pack(np.eye(max(m, n))) / builder.unit**2
            if m == n:  # the traces agree already, and a dependent row would upset the solver
                yield Cone("zero", other.A[1:], identity[1:])
            else:
                yield Cone("semidefinite", other.A, identity)

    def _linear_forms(self, kind: Kind) -> Matrix:
        """The lifting's rows of this kind that involve X alone."""
        forms = [np.zeros((0, self.side))]
        for cone in self.lifting.program.cones:
            if cone.kind == kind:
                A = cone.A.toarray()
                own = ~A[:, self.side - 1 :].any(axis=1) & A.any(axis=1)
                forms.append(np.c_[cone.b[own], -A[own, : self.side - 1]])
        return np.vstack(forms)

    def _products(self) -> list[Cone]:
        """An equation's square is zero, and a product of two inequalities is not negative."""
        equations = self._linear_forms("zero")
        i, j = np.triu_indices(len(self.inequalities), 1)
        squares = _product(equations, equations).sum(axis=0, keepdims=True)[: len(equations)]
        products = _product(self.inequalities[i], self.inequalities[j])
        return [self._cone("nonnegative", np.vstack([-squares, products]))]

    def _residual_forms(self) -> Matrix:
        problem = self.lifting.problem
        objective, first = problem.objective, problem.objective.terms[0].map
        basis = np.eye(self.side - 1).reshape(-1, *problem.shape) * problem.unit
        parts = [first.target, *(-first.image(E) for E in basis)]
        return np.stack([objective.centred(part) for part in parts], axis=-1) / problem.value_unit

    def _square_bounds(self) -> list[Cone]:
        R = self.residual
        if self.norm is Norm.FROBENIUS:
            forms = R.reshape(-1, self.side)
            cones = [self._cone("nonnegative", -pack(forms.T @ forms)[None], square=1.0)]
        elif self.norm is Norm.L2:
            sides = (R, R.swapaxes(0, 1))
            cones = [self._cone("semidefinite", -_gram(S), pack(np.eye(S.shape[1]))) for S in sides]
        else:
            cones = []
        # The square is also at least that of the lifting's own bound t: ||(2t, s - 1)|| <= s + 1.
        A = np.zeros((3, self.width))
        A[0, -1], A[1, self.lifting.first_bound], A[2, -1] = -1, -2, -1
        return [*cones, Cone("second-order", sparse.csr_array(A), np.array([1.0, 0.0, -1.0]))]


def _product(left: Matrix, right: Matrix) -> Matrix:
    """Row k gives the mean of (left[k]'z)(right[k]'z) from the packed M."""
    rows, columns, weights = triangle(left.shape[1])
    product: Matrix = (left[:, rows] * right[:, columns] + left[:, columns] * right[:, rows]) * (weights / 2)
    return product


def _gram(forms: Matrix) -> Matrix:
    """For a matrix F of forms, the rows that give the packed mean of F'F."""
    rows, columns, weights = triangle(forms.shape[1])
    outer = np.einsum("kia,kib->iab", forms[:, rows], forms[:, columns])
    return pack((outer + outer.swapaxes(1, 2)) / 2) * weights[:, None]
