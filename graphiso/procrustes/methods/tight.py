"""The equations of each region that X breaks or only just keeps, linearised for Newton's method."""

from __future__ import annotations

from collections.abc import Iterator
from functools import singledispatch
from typing import Any, TypeAlias

import numpy as np

from graphiso._base import Matrix, Vector
from graphiso.procrustes import model

_NEAR = 1e-13  # on a constraint's own scale: with less slack, an inequality is kept as an equation

Equations: TypeAlias = Iterator[tuple[Matrix, float]]
"""Each is a normal N and an excess e: a step D should have <N, D> = -e."""


@singledispatch
def tight_equations(region: model.Region, X: Matrix) -> Equations:
    """None, for a set that only cvxpy understands."""
    yield from ()


@tight_equations.register
def _nonnegative(region: model.NonnegativeRegion, X: Matrix) -> Equations:
    return _entries(X, X <= 0)


@tight_equations.register
def _pattern(region: model.PatternRegion, X: Matrix) -> Equations:
    return _entries(X, ~region.allowed)


@tight_equations.register
def _permutation(region: model.PermutationRegion, X: Matrix) -> Equations:
    return _entries(X - region.project(X), np.ones(X.shape, bool))


@tight_equations.register
def _sums(region: model.SumsRegion, X: Matrix) -> Equations:
    for axis, sums in region.sums_along.items():
        for line, excess in zip(np.eye(X.shape[1 - axis]), X.sum(axis) - sums, strict=True):
            yield np.broadcast_to(np.expand_dims(line, axis), X.shape), excess


@tight_equations.register
def _linear(region: model.LinearRegion, X: Matrix) -> Equations:
    terms = region.coefficients * X
    if _is_tight(terms.sum() - region.value, region.relation, np.abs(terms).sum()):
        yield region.coefficients, terms.sum() - region.value


@tight_equations.register
def _symmetric(region: model.SymmetricRegion, X: Matrix) -> Equations:
    return _symmetry(X)


@tight_equations.register
def _semidefinite(region: model.SemidefiniteRegion, X: Matrix) -> Equations:
    yield from _symmetry(X)
    values, vectors = np.linalg.eigh((X + X.T) / 2)
    for u, v in _pairs(vectors[:, values <= _NEAR * np.abs(values).max()]):
        normal = np.outer(u, v) + np.outer(v, u)
        yield normal, float(np.vdot(normal, X))


@tight_equations.register
def _orthogonal(region: model.OrthogonalRegion, X: Matrix) -> Equations:
    if len(X) < X.shape[1]:
        return ((normal.T, excess) for normal, excess in _orthogonal(region, X.T))
    return _gram(model.GramRegion("==", np.eye(X.shape[1])), X)


@tight_equations.register
def _complex(region: model.ComplexRegion, X: Matrix) -> Equations:
    for E in np.eye(X.size)[: X.size // 2].reshape(-1, *X.shape):
        normal = E - region.project(E)
        yield normal, float(np.vdot(normal, X))


@tight_equations.register
def _unitary(region: model.UnitaryRegion, X: Matrix) -> Equations:
    yield from _orthogonal(region, X)
    yield from _complex(model.ComplexRegion(), X)


@tight_equations.register
def _oblique(region: model.ObliqueRegion, X: Matrix) -> Equations:
    return _gram_diagonal(model.GramDiagonalRegion("==", np.ones(1)), X)


@tight_equations.register
def _gram(region: model.GramRegion, X: Matrix) -> Equations:
    difference = region.product(X) - region.G
    scales = region.scales(X)
    directions = np.diag(1 / scales)
    if region.relation != "==":
        values, vectors = np.linalg.eigh(difference / scales / scales[:, None])
        directions = directions @ vectors[:, _is_tight(values, region.relation, 1.0)]
    image = X if region.metric is None else region.metric @ X
    for u, v in _pairs(directions):
        yield image @ (np.outer(u, v) + np.outer(v, u)), float(u @ difference @ v)


@tight_equations.register
def _gram_diagonal(region: model.GramDiagonalRegion, X: Matrix) -> Equations:
    excesses = (X * X).sum(axis=0) - region.h
    for column in np.flatnonzero(_is_tight(excesses, region.relation, region.h)):
        yield 2 * X * (np.arange(X.shape[1]) == column), excesses[column]


@tight_equations.register
def _gram_trace(region: model.GramTraceRegion, X: Matrix) -> Equations:
    if _is_tight(np.vdot(X, X) - region.g, region.relation, region.g):
        yield 2 * X, float(np.vdot(X, X) - region.g)


@tight_equations.register
def _projection(region: model.ProjectionRegion, X: Matrix) -> Equations:
    yield from _symmetry(X)
    nearest = region.project(X)
    vectors = np.linalg.eigh(nearest).eigenvectors
    nullity = len(X) - round(np.trace(nearest))
    for space in (vectors[:, :nullity], vectors[:, nullity:]):
        for u, v in _pairs(space):
            normal = np.outer(u, v) + np.outer(v, u)
            yield normal, float(np.vdot(normal, X - nearest))


@tight_equations.register
def _rank(region: model.RankRegion, X: Matrix) -> Equations:
    U, _, Vt = np.linalg.svd(X)
    for u in U.T[region.bound :]:
        for v in Vt[region.bound :]:
            yield np.outer(u, v), float(u @ X @ v)


def _is_tight(excess: Any, relation: str, scale: Any) -> Any:
    slack = {"<=": -excess, "==": 0 * excess, ">=": excess}[relation]
    return slack <= _NEAR * np.abs(scale)


def _entries(excess: Matrix, chosen: Any) -> Equations:
    for place in np.flatnonzero(chosen).tolist():
        yield np.eye(1, excess.size, place).reshape(excess.shape), excess.flat[place]


def _symmetry(X: Matrix) -> Equations:
    for i, j in zip(*np.triu_indices(len(X), 1), strict=True):
        normal = np.zeros(X.shape)
        normal[i, j], normal[j, i] = 1, -1
        yield normal, X[i, j] - X[j, i]


def _pairs(vectors: Matrix) -> Iterator[tuple[Vector, Vector]]:
    for i, u in enumerate(vectors.T):
        for v in vectors.T[: i + 1]:
            yield u, v
