"""Sets given by X'X and by the rank. Each lifts to linear constraints on a PSD matrix of bounded rank."""

from __future__ import annotations

import math
from abc import abstractmethod

import numpy as np

from graphiso._base import Matrix, Shape, Vector, dimensions
from graphiso.errors import InputError
from graphiso.procrustes.model.regions import Region, excess, require_square, spectral_map


class Quadratic(Region):
    """X'X, or a part of it, stands in a relation to constants. Only "<=" is convex."""

    degree = 2

    def __init__(self, relation: str) -> None:
        self.relation = relation
        self.is_convex = relation == "<="

    def radius(self, shape: Shape) -> float:
        return math.inf if self.relation == ">=" else math.sqrt(max(self.trace(shape), 0.0))

    @abstractmethod
    def trace(self, shape: Shape) -> float:
        """The trace of X'X where the relation holds with equality."""


class Manifold(Quadratic):
    """A smooth set with an exact projection, on which first-order methods can move."""

    unit = 1.0

    def __init__(self) -> None:
        super().__init__("==")

    @abstractmethod
    def tangent(self, X: Matrix, D: Matrix) -> Matrix:
        """The part of D along the set at X."""

    @abstractmethod
    def support(self, D: Matrix) -> float:
        """The largest inner product of D with a member."""


class OrthogonalRegion(Manifold):
    def __init__(self, along: str | None = None) -> None:
        super().__init__()
        self.along = along

    def violation(self, X: Matrix) -> float:
        tall = X if X.shape[0] >= X.shape[1] else X.T
        return float(np.linalg.norm(tall.T @ tall - np.eye(tall.shape[1])))

    def check(self, shape: Shape) -> None:
        m, n = shape
        if (self.along == "columns" and n > m) or (self.along == "rows" and m > n):
            raise InputError(f"X is {dimensions(shape)}, so its {self.along} cannot be orthonormal")

    def trace(self, shape: Shape) -> float:
        return min(shape)

    def project(self, X: Matrix) -> Matrix:
        return _polar_factor(X)

    def tangent(self, X: Matrix, D: Matrix) -> Matrix:
        if X.shape[0] < X.shape[1]:
            return self.tangent(X.T, D.T).T
        product = X.T @ D
        return D - X @ ((product + product.T) / 2)

    def support(self, D: Matrix) -> float:
        return float(np.linalg.norm(D, "nuc"))


class ObliqueRegion(Manifold):
    def violation(self, X: Matrix) -> float:
        return float(np.abs((X * X).sum(axis=0) - 1).sum())

    def trace(self, shape: Shape) -> float:
        return shape[1]

    def project(self, X: Matrix) -> Matrix:
        return _unit_columns(X)

    def tangent(self, X: Matrix, D: Matrix) -> Matrix:
        tangent: Matrix = D - X * (X * D).sum(axis=0)
        return tangent

    def support(self, D: Matrix) -> float:
        return float(np.linalg.norm(D, axis=0).sum())


class GramRegion(Quadratic):
    def __init__(self, relation: str, G: Matrix) -> None:
        super().__init__(relation)
        self.G = G
        self.unit = math.sqrt(np.abs(G).max()) or None

    def violation(self, X: Matrix) -> float:
        return float(np.linalg.norm(excess(np.linalg.eigvalsh(X.T @ X - self.G), self.relation)))

    def check(self, shape: Shape) -> None:
        if len(self.G) != shape[1]:
            raise InputError(f"G is {dimensions(self.G.shape)}, but X'X is {shape[1]} x {shape[1]}")

    def trace(self, shape: Shape) -> float:
        return float(np.trace(self.G))

    def project(self, X: Matrix) -> Matrix:
        if self.relation != "==":
            return X
        root = spectral_map(self.G, lambda values: np.sqrt(np.maximum(values, 0)))
        return _polar_factor(X @ root) @ root


class GramDiagonalRegion(Quadratic):
    def __init__(self, relation: str, h: Vector) -> None:
        super().__init__(relation)
        self.h = h
        self.unit = math.sqrt(np.abs(h).max()) or None

    def violation(self, X: Matrix) -> float:
        return float(excess((X * X).sum(axis=0) - self.h, self.relation).sum())

    def check(self, shape: Shape) -> None:
        if len(self.h) not in (1, shape[1]):
            raise InputError(f"h has {len(self.h)} entries, but X has {shape[1]} columns")

    def trace(self, shape: Shape) -> float:
        return float(self.h.mean()) * shape[1]

    def project(self, X: Matrix) -> Matrix:
        wrong = excess((X * X).sum(axis=0) - self.h, self.relation) > 0
        return np.where(wrong, _unit_columns(X) * np.sqrt(np.abs(self.h)), X)


class GramTraceRegion(Quadratic):
    def __init__(self, relation: str, g: float) -> None:
        super().__init__(relation)
        self.g = g
        self.unit = math.sqrt(g) or None

    def violation(self, X: Matrix) -> float:
        return float(excess(np.vdot(X, X) - self.g, self.relation))

    def trace(self, shape: Shape) -> float:
        return self.g

    def project(self, X: Matrix) -> Matrix:
        if not self.violation(X):
            return X
        return _unit_columns(X.reshape(-1, 1)).reshape(X.shape) * math.sqrt(self.g)


class ProjectionRegion(Region):
    is_convex = False
    unit = 1.0

    def __init__(self, rank: int | None) -> None:
        self.rank = rank

    def violation(self, X: Matrix) -> float:
        wrong_rank = 0.0 if self.rank is None else abs(np.trace(X) - self.rank)
        return float(np.linalg.norm(X.T @ X - X) + wrong_rank)

    def check(self, shape: Shape) -> None:
        require_square("Projection", shape)

    def radius(self, shape: Shape) -> float:
        return math.sqrt(shape[0])

    def project(self, X: Matrix) -> Matrix:
        if self.rank is None:
            return spectral_map(X, lambda values: values > 0.5)
        is_leading = np.arange(len(X))[::-1] < self.rank
        return spectral_map(X, lambda values: is_leading)


class PermutationRegion(Region):
    is_convex = False
    unit = 1.0

    def violation(self, X: Matrix) -> float:
        if _is_permutation(X):  # the usual case, which needs no product
            return 0.0
        return OrthogonalRegion().violation(X) + float(np.linalg.norm(np.minimum(X, 0)))

    def check(self, shape: Shape) -> None:
        require_square("Permutation", shape)

    def radius(self, shape: Shape) -> float:
        return math.sqrt(shape[0])

    def project(self, X: Matrix) -> Matrix:
        from scipy.optimize import linear_sum_assignment

        nearest = np.zeros_like(X)
        nearest[linear_sum_assignment(X, maximize=True)] = 1
        return nearest


class RankRegion(Region):
    is_convex = False

    def __init__(self, bound: int) -> None:
        self.bound = bound

    def violation(self, X: Matrix) -> float:
        return float(np.linalg.norm(np.linalg.svd(X, compute_uv=False)[self.bound :]))

    def project(self, X: Matrix) -> Matrix:
        U, singular, Vt = np.linalg.svd(X, full_matrices=False)
        return (U[:, : self.bound] * singular[: self.bound]) @ Vt[: self.bound]


def _is_permutation(X: Matrix) -> bool:
    ones = X == 1
    fills_every_line = ones.any(axis=0).all() and ones.any(axis=1).all()
    return bool(fills_every_line and np.count_nonzero(X != 0) == min(X.shape))


def _polar_factor(X: Matrix) -> Matrix:
    """The nearest matrix with orthonormal columns or rows."""
    U, _, Vt = np.linalg.svd(X, full_matrices=False)
    return U @ Vt


def _unit_columns(X: Matrix) -> Matrix:
    X = np.where(X.any(axis=0), X, 1.0)  # a zero column is equally near to every direction
    scaled: Matrix = X / np.linalg.norm(X, axis=0)
    return scaled
