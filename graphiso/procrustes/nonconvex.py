"""Constraints on X'X and on the rank. Each lifts to linear constraints on a PSD matrix of bounded rank."""

from __future__ import annotations

import math
from abc import abstractmethod
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from graphiso._base import Matrix, Shape, as_matrix, dimensions, nonnegative, whole
from graphiso.errors import InputError
from graphiso.procrustes.constraints import Constraint, checked_relation, excess, require_square, spectral_map

if TYPE_CHECKING:
    from graphiso.procrustes.lifting import Model


class Quadratic(Constraint):
    """X'X, or a part of it, stands in a relation to constants. Only "<=" is convex."""

    def __init__(self, relation: str) -> None:
        self._relation = checked_relation(relation)
        self._is_convex = self._relation == "<="

    def _radius(self, shape: Shape) -> float:
        return math.inf if self._relation == ">=" else math.sqrt(max(self._trace(shape), 0.0))

    @abstractmethod
    def _trace(self, shape: Shape) -> float:
        """The trace of X'X where the relation holds with equality."""

    def _degree(self) -> int:
        return 2


class Manifold(Quadratic):
    """A smooth set with an exact projection, on which first-order methods can move."""

    def __init__(self) -> None:
        super().__init__("==")

    @abstractmethod
    def _tangent(self, X: Matrix, D: Matrix) -> Matrix:
        """The part of D along the set at X."""

    @abstractmethod
    def _support(self, D: Matrix) -> float:
        """The largest inner product of D with a member."""

    def _unit(self) -> float:
        return 1.0


class Orthogonal(Manifold):
    """X has orthonormal "columns" (X'X = I) or "rows" (XX' = I). By default, whichever its shape allows."""

    def __init__(self, along: str | None = None) -> None:
        super().__init__()
        if along not in (None, "columns", "rows"):
            raise InputError(f'Orthogonal takes "columns" or "rows", not {along!r}')
        self._along = along

    def violation(self, X: Matrix) -> float:
        tall = _tall(X)
        return float(np.linalg.norm(tall.T @ tall - np.eye(tall.shape[1])))

    def _impose(self, model: Model) -> None:
        m, n = model.shape
        model.fix_gram(np.eye(min(m, n)) / model.unit**2, of_rows=m < n)
        model.is_orthogonal = True

    def _check(self, shape: Shape) -> None:
        if self._along is not None and shape[self._along == "columns"] > min(shape):
            raise InputError(f"X is {dimensions(shape)}, so its {self._along} cannot be orthonormal")

    def _trace(self, shape: Shape) -> float:
        return min(shape)

    def _project(self, X: Matrix) -> Matrix:
        return polar_factor(X)

    def _tangent(self, X: Matrix, D: Matrix) -> Matrix:
        if X.shape[0] < X.shape[1]:
            return self._tangent(X.T, D.T).T
        product = X.T @ D
        return D - X @ ((product + product.T) / 2)

    def _support(self, D: Matrix) -> float:
        return float(np.linalg.norm(D, "nuc"))


class Oblique(Manifold):
    """Every column of X has length 1."""

    def violation(self, X: Matrix) -> float:
        return float(np.abs((X * X).sum(axis=0) - 1).sum())

    def _impose(self, model: Model) -> None:
        GramDiagonal("==", 1.0)._impose(model)

    def _trace(self, shape: Shape) -> float:
        return shape[1]

    def _project(self, X: Matrix) -> Matrix:
        return _unit_columns(X)

    def _tangent(self, X: Matrix, D: Matrix) -> Matrix:
        tangent: Matrix = D - X * (X * D).sum(axis=0)
        return tangent

    def _support(self, D: Matrix) -> float:
        return float(np.linalg.norm(D, axis=0).sum())


class Gram(Quadratic):
    """X'X is "<=", "==" or ">=" the symmetric matrix G, in the semidefinite order."""

    def __init__(self, relation: str, G: ArrayLike) -> None:
        super().__init__(relation)
        self._G = as_matrix(G, "G")
        if self._G.shape != self._G.T.shape or np.abs(self._G - self._G.T).max() > 1e-9 * np.abs(self._G).max():
            raise InputError("G must be square and symmetric")

    def violation(self, X: Matrix) -> float:
        return float(np.linalg.norm(excess(np.linalg.eigvalsh(X.T @ X - self._G), self._relation)))

    def _impose(self, model: Model) -> None:
        G = (self._G + self._G.T) / (2 * model.unit**2)
        if self._relation == "==":
            model.fix_gram(G)
        else:
            Y = model.gram(exact=not self._is_convex)
            model.require(G - Y >> 0 if self._is_convex else Y - G >> 0)

    def _check(self, shape: Shape) -> None:
        if len(self._G) != shape[1]:
            raise InputError(f"G is {dimensions(self._G.shape)}, but X'X is {shape[1]} x {shape[1]}")

    def _trace(self, shape: Shape) -> float:
        return float(np.trace(self._G))

    def _unit(self) -> float | None:
        return math.sqrt(np.abs(self._G).max()) or None

    def _project(self, X: Matrix) -> Matrix:
        if self._relation != "==":
            return X
        root = spectral_map(self._G, lambda values: np.sqrt(np.maximum(values, 0)))
        return polar_factor(X @ root) @ root


class GramDiagonal(Quadratic):
    """The squared length of each column is "<=", "==" or ">=" h: one number, or one for each column."""

    def __init__(self, relation: str, h: ArrayLike) -> None:
        super().__init__(relation)
        self._h = as_matrix(np.ravel(h), "h").ravel()

    def violation(self, X: Matrix) -> float:
        return float(excess((X * X).sum(axis=0) - self._h, self._relation).sum())

    def _impose(self, model: Model) -> None:
        Y, places = model.gram(exact=not self._is_convex), np.arange(model.shape[1])
        model.compare(Y[places, places], self._relation, self._h / model.unit**2)

    def _check(self, shape: Shape) -> None:
        if len(self._h) not in (1, shape[1]):
            raise InputError(f"h has {len(self._h)} entries, but X has {shape[1]} columns")

    def _trace(self, shape: Shape) -> float:
        return float(self._h.mean()) * shape[1]

    def _unit(self) -> float | None:
        return math.sqrt(np.abs(self._h).max()) or None

    def _project(self, X: Matrix) -> Matrix:
        wrong = excess((X * X).sum(axis=0) - self._h, self._relation) > 0
        return np.where(wrong, _unit_columns(X) * np.sqrt(np.abs(self._h)), X)


class GramTrace(Quadratic):
    """The sum of the squares of X is "<=", "==" or ">=" g."""

    def __init__(self, relation: str, g: float) -> None:
        super().__init__(relation)
        self._g = nonnegative(g, "g")

    def violation(self, X: Matrix) -> float:
        return float(excess(np.vdot(X, X) - self._g, self._relation))

    def _impose(self, model: Model) -> None:
        model.compare(model.gram(exact=not self._is_convex).trace(), self._relation, self._g / model.unit**2)

    def _trace(self, shape: Shape) -> float:
        return self._g

    def _unit(self) -> float | None:
        return math.sqrt(self._g) or None

    def _project(self, X: Matrix) -> Matrix:
        return _unit_columns(X.reshape(-1, 1)).reshape(X.shape) * math.sqrt(self._g) if self.violation(X) else X


class Projection(Constraint):
    """X is an orthogonal projection, X'X = X; with `rank`, onto a space of that dimension."""

    _is_convex = False

    def __init__(self, rank: int | None = None) -> None:
        self._rank = None if rank is None else whole(rank, "the rank")

    def violation(self, X: Matrix) -> float:
        wrong_rank = 0.0 if self._rank is None else abs(np.trace(X) - self._rank)
        return float(np.linalg.norm(X.T @ X - X) + wrong_rank)

    def _impose(self, model: Model) -> None:
        model.require_symmetry()
        upper = np.triu_indices(model.shape[0])
        model.require(model.gram(exact=True)[upper] == model.X[upper] / model.unit)
        if self._rank is not None:
            model.require(model.X.trace() == self._rank / model.unit)

    def _check(self, shape: Shape) -> None:
        require_square(self, shape)

    def _radius(self, shape: Shape) -> float:
        return math.sqrt(shape[0])

    def _unit(self) -> float:
        return 1.0

    def _project(self, X: Matrix) -> Matrix:
        rank = self._rank
        return spectral_map(X, lambda values: values > 0.5 if rank is None else np.arange(len(X))[::-1] < rank)


class Permutation(Constraint):
    """X is a permutation matrix: orthogonal and nonnegative, with the unit sums that tighten the relaxation."""

    _is_convex = False

    def violation(self, X: Matrix) -> float:
        return Orthogonal().violation(X) + float(np.linalg.norm(np.minimum(X, 0)))

    def _impose(self, model: Model) -> None:
        Orthogonal()._impose(model)
        model.require(model.X >= 0, model.X.sum(0) == 1 / model.unit, model.X.sum(1) == 1 / model.unit)

    def _check(self, shape: Shape) -> None:
        require_square(self, shape)

    def _radius(self, shape: Shape) -> float:
        return math.sqrt(shape[0])

    def _unit(self) -> float:
        return 1.0

    def _project(self, X: Matrix) -> Matrix:
        from scipy.optimize import linear_sum_assignment

        nearest = np.zeros_like(X)
        nearest[linear_sum_assignment(X, maximize=True)] = 1
        return nearest


class Rank(Constraint):
    """The rank of X is at most `bound`."""

    _is_convex = False

    def __init__(self, bound: int) -> None:
        self.bound = whole(bound, "the rank")

    def violation(self, X: Matrix) -> float:
        return float(np.linalg.norm(np.linalg.svd(X, compute_uv=False)[self.bound :]))

    def _impose(self, model: Model) -> None:
        model.bound_rank(self.bound)

    def _project(self, X: Matrix) -> Matrix:
        U, singular, Vt = np.linalg.svd(X, full_matrices=False)
        return (U[:, : self.bound] * singular[: self.bound]) @ Vt[: self.bound]


def polar_factor(X: Matrix) -> Matrix:
    """The nearest matrix with orthonormal columns or rows."""
    U, _, Vt = np.linalg.svd(X, full_matrices=False)
    return U @ Vt


def _tall(X: Matrix) -> Matrix:
    return X if X.shape[0] >= X.shape[1] else X.T


def _unit_columns(X: Matrix) -> Matrix:
    X = np.where(X.any(axis=0), X, 1.0)
    scaled: Matrix = X / np.linalg.norm(X, axis=0)
    return scaled
