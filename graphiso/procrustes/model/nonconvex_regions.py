"""Sets given by X'X and by the rank. Each lifts to linear constraints on a PSD matrix of bounded rank."""

from __future__ import annotations

import math
from abc import abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from graphiso._base import Matrix, Shape, Vector, dimensions
from graphiso.errors import InputError
from graphiso.procrustes.model.dyadic import power_of_two
from graphiso.procrustes.model.regions import Region, excess, require_square, spectral_map
from graphiso.procrustes.model.rigour import eigenvalue_below, error_share, length_above, round_up


class Quadratic(Region):
    """X'X, or a part of it, stands in a relation to constants. Only "<=" is convex."""

    def __init__(self, relation: str) -> None:
        self.relation = relation
        self.is_convex = relation == "<="

    def radius(self, shape: Shape) -> float:
        if self.relation == ">=":
            return math.inf
        return math.sqrt(max(self.trace(shape), 0.0)) * (1 + error_share(shape[1]))

    def least_radius(self, shape: Shape) -> float:
        if self.relation == "<=":
            return 0.0
        return math.sqrt(max(self.trace(shape), 0.0)) * (1 - error_share(shape[1]))

    def _within(self, lengths: Any, limits: Any, tolerance: float) -> bool:
        """Whether squared lengths keep their limits. A limit of zero takes its scale from the longest."""
        scales = np.where(limits == 0, tolerance * np.max(lengths), np.abs(limits))
        return bool((excess(lengths - limits, self.relation) <= tolerance * scales).all())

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
        return float(np.linalg.norm(tall.conj().T @ tall - np.eye(tall.shape[1])))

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
    """X'MX stands in a relation to G. The `metric` M is positive definite, or None for the identity."""

    def __init__(self, relation: str, G: Matrix, metric: Matrix | None = None) -> None:
        super().__init__(relation)
        self.G = G
        self.metric = metric
        weakest = 1.0 if metric is None else np.abs(metric.diagonal()).min() or 1.0
        self.unit = math.sqrt(np.abs(G).max() / weakest) or None

    @cached_property
    def metric_scales(self) -> Any:
        """D, for which M = D N D has a diagonal of N between 1/4 and 1."""
        return 1.0 if self.metric is None else power_of_two(np.sqrt(np.abs(self.metric.diagonal())))[:, None]

    @cached_property
    def definiteness(self) -> float:
        """At most the least eigenvalue of N."""
        if self.metric is None:
            return 1.0
        return eigenvalue_below(self.metric / self.metric_scales / self.metric_scales.T)

    def product(self, X: Matrix) -> Matrix:
        return X.T @ (X if self.metric is None else self.metric @ X)

    def scales(self, X: Matrix) -> Vector:
        """Of the columns of X. Each is measured on its own, so that a short one is not lost beside a long one."""
        squares = np.abs(self.G.diagonal())
        if self.relation == ">=":  # far from the boundary, only rounding is left to measure
            squares = np.maximum(squares, 1e-2 * self.product(X).diagonal())
        return np.sqrt(np.where(squares > 0, squares, 1e-6 * squares.max() or 1e-300))

    def violation(self, X: Matrix) -> float:
        return float(np.linalg.norm(excess(np.linalg.eigvalsh(self.product(X) - self.G), self.relation)))

    def holds(self, X: Matrix, tolerance: float) -> bool:
        scales = self.scales(X)
        difference = (self.product(X) - self.G) / scales / scales[:, None]
        if not np.isfinite(difference).all():
            return False
        return bool(excess(np.linalg.eigvalsh(difference), self.relation).max() <= tolerance)

    def check(self, shape: Shape) -> None:
        if len(self.G) != shape[1]:
            raise InputError(f"G is {dimensions(self.G.shape)}, but X'X is {shape[1]} x {shape[1]}")
        if self.metric is not None and len(self.metric) != shape[0]:
            raise InputError(f"M is {dimensions(self.metric.shape)}, but X has {shape[0]} rows")

    def trace(self, shape: Shape) -> float:
        return float(np.trace(self.G))

    def radius(self, shape: Shape) -> float:
        return float(super().radius(shape) * np.max(self._stretches()))

    def least_radius(self, shape: Shape) -> float:
        stretch = 1.0 if self.metric is None else float(_root_above(length_above(self.metric)))
        return super().least_radius(shape) / stretch if (self.G.diagonal() >= 0).all() else 0.0

    def extents(self, shape: Shape) -> Any:
        return math.inf if self.relation == ">=" else _root_above(self.G.diagonal()) * self._stretches()

    def project(self, X: Matrix) -> Matrix:
        if self.relation != "==":
            return X
        root = spectral_map(self.G, lambda values: np.sqrt(np.maximum(values, 0)))
        if self.metric is None:
            return _polar_factor(X @ root) @ root
        factor = np.linalg.cholesky(self.metric).T
        return np.linalg.solve(factor, _polar_factor(factor @ X @ root) @ root)

    def _stretches(self) -> Any:
        """For each row of X, a bound on its entries in a column x with x'Mx = 1."""
        if self.metric is None:
            return 1.0
        return (1 + error_share(4)) / (self.metric_scales * math.sqrt(self.definiteness))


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

    def holds(self, X: Matrix, tolerance: float) -> bool:
        return self._within((X * X).sum(axis=0), self.h, tolerance)

    def trace(self, shape: Shape) -> float:
        return float(np.maximum(self.h, 0).mean()) * shape[1]

    def extents(self, shape: Shape) -> Any:
        return math.inf if self.relation == ">=" else _root_above(self.h)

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

    def holds(self, X: Matrix, tolerance: float) -> bool:
        return self._within(np.vdot(X, X), self.g, tolerance)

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
        return float(_root_above(shape[0]))

    def least_radius(self, shape: Shape) -> float:
        return math.sqrt(self.rank or 0) * (1 - error_share(1))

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
        return float(_root_above(shape[0]))

    def least_radius(self, shape: Shape) -> float:
        return math.sqrt(shape[0]) * (1 - error_share(1))

    def project(self, X: Matrix) -> Matrix:
        from scipy.optimize import linear_sum_assignment

        nearest = np.zeros_like(X)
        nearest[linear_sum_assignment(X, maximize=True)] = 1
        return nearest


class RankRegion(Region):
    is_convex = False
    is_cone = True

    def __init__(self, bound: int) -> None:
        self.bound = bound

    def violation(self, X: Matrix) -> float:
        return float(np.linalg.norm(np.linalg.svd(X, compute_uv=False)[self.bound :]))

    def project(self, X: Matrix) -> Matrix:
        U, singular, Vt = np.linalg.svd(X, full_matrices=False)
        return (U[:, : self.bound] * singular[: self.bound]) @ Vt[: self.bound]


def _root_above(squares: Any) -> Any:
    return np.where(squares > 0, round_up(np.sqrt(np.abs(squares))), 0.0)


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
