"""The conic form of each region and each norm."""

from __future__ import annotations

import math
from functools import singledispatch
from typing import Any

import cvxpy as cp
import numpy as np

from graphiso._base import Matrix
from graphiso.procrustes import model
from graphiso.procrustes.conic.builder import Builder
from graphiso.procrustes.model import Norm

_MAX_HULL_SIDE = 5  # of a rotation: the matrix that describes their hull has 2^(n - 1) rows


def epigraph(R: Any, norm: Norm, t: Any) -> list[Any]:
    """cvxpy constraints for ||R|| <= t, as in Proposition 1 of Fulova and Trnovska.

    Their Frobenius form, tr Z <= t^2 with [[I, R'], [R, Z]] PSD, is the second-order cone written large.
    """
    p, q = R.shape
    if norm is Norm.FROBENIUS:
        return [cp.SOC(t, cp.vec(R, order="C"))]
    if norm is Norm.L2:
        return [cp.bmat([[t * np.eye(p), R], [R.T, t * np.eye(q)]]) >> 0]
    if norm is Norm.ROWS:
        lengths = cp.Variable(p)
        return [cp.SOC(lengths, R, axis=1), cp.sum(lengths) <= t]
    S = cp.Variable((p, q))
    return [-S <= R, R <= S, cp.sum(S, axis={Norm.L1: 0, Norm.LINF: 1}.get(norm)) <= t]


@singledispatch
def impose(region: model.Region, builder: Builder) -> None:
    """Write the region into `builder`, whose X is in the problem's units."""
    raise NotImplementedError(f"{type(region).__name__} has no conic form")


@impose.register
def _nonnegative(region: model.NonnegativeRegion, builder: Builder) -> None:
    builder.require(builder.X >= 0)


@impose.register
def _symmetric(region: model.SymmetricRegion, builder: Builder) -> None:
    builder.require_symmetry()


@impose.register
def _semidefinite(region: model.SemidefiniteRegion, builder: Builder) -> None:
    builder.require_symmetry()
    builder.require(builder.X >> 0)


@impose.register
def _sums(region: model.SumsRegion, builder: Builder) -> None:
    for axis, sums in region.sums_along.items():
        builder.require(builder.X.sum(axis) == sums / builder.unit)


@impose.register
def _linear(region: model.LinearRegion, builder: Builder) -> None:
    builder.compare(region.coefficients.ravel() @ builder.x, region.relation, region.value / builder.unit)


@impose.register
def _pattern(region: model.PatternRegion, builder: Builder) -> None:
    if not region.allowed.all():
        builder.require(builder.X[~region.allowed] == 0)


@impose.register
def _cvxpy(region: model.CvxpyRegion, builder: Builder) -> None:
    builder.require(*region.rules(builder.unit * builder.X))


@impose.register
def _orthogonal(region: model.OrthogonalRegion, builder: Builder) -> None:
    m, n = builder.shape
    builder.fix_gram(np.eye(min(m, n)) / builder.unit**2, of_rows=m < n)
    builder.is_orthogonal = True


@impose.register
def _rotation(region: model.RotationRegion, builder: Builder) -> None:
    """The convex hull of the rotations, where its matrix is small, and otherwise that of all orthogonal matrices."""
    _orthogonal(region, builder)
    n = builder.shape[0]
    X = builder.X @ region.mirror(n)
    if n == 1:
        builder.require(1 / builder.unit == X)
    elif n == 2:
        builder.require(X[0, 0] == X[1, 1], X[0, 1] == -X[1, 0])
    elif n <= _MAX_HULL_SIDE:
        forms = model.spin_forms(n, is_odd=True)
        side = forms.shape[-1]
        agreement = cp.reshape(forms.reshape(n * n, -1).T @ cp.vec(X, order="C"), (side, side), order="C")
        builder.require((n - 2) / builder.unit * np.eye(side) - agreement >> 0)


@impose.register
def _complex(region: model.ComplexRegion, builder: Builder) -> None:
    m, n = (side // 2 for side in builder.shape)
    X = builder.X
    builder.require(X[:m, :n] == X[m:, n:], X[:m, n:] == -X[m:, :n])


@impose.register
def _unitary(region: model.UnitaryRegion, builder: Builder) -> None:
    _orthogonal(region, builder)
    _complex(model.ComplexRegion(), builder)


@impose.register
def _oblique(region: model.ObliqueRegion, builder: Builder) -> None:
    impose(model.GramDiagonalRegion("==", np.ones(1)), builder)


@impose.register
def _gram(region: model.GramRegion, builder: Builder) -> None:
    G = region.G / builder.unit**2
    if not builder.is_lifted:
        _gram_at_most(region, builder)
    elif region.metric is not None:
        _gram_in_metric(region, region.metric, builder)
    elif region.relation == "==":
        builder.fix_gram(G)
    elif region.relation == "<=":
        builder.require(G - builder.gram(exact=False) >> 0)
    else:
        builder.require(builder.gram(exact=True) - G >> 0)


def _gram_at_most(region: model.GramRegion, builder: Builder) -> None:
    """By Schur's complement. The diagonal is raised by as much as rounding the other entries could take away."""
    m, n = builder.shape
    M = np.eye(m) if region.metric is None else region.metric
    spare = model.error_share(4) * (m + n) * math.sqrt(m / region.definiteness)
    left, right = (S + np.diag(spare * np.abs(S.diagonal())) for S in (M, region.G))
    image = builder.X if region.metric is None else M @ builder.X
    builder.require(cp.bmat([[left, image], [image.T, right]]) >> 0)


def _gram_in_metric(region: model.GramRegion, M: Matrix, builder: Builder) -> None:
    """[T, X]' M [T, X] is PSD with the rank of M, whatever T is. T is chosen to make its first block about I."""
    G = region.G / builder.unit**2
    size = float(np.abs(G).max()) or float(M.max())
    T = model.Dyadic.of(np.linalg.inv(np.linalg.cholesky(M)).T)
    pulled = T.T @ model.Dyadic.of(M)
    image = (pulled.rounded() / math.sqrt(size)) @ builder.X
    Y = G / size
    if region.relation == ">=":
        Y = builder.symmetric(len(G))
        builder.require(Y - G / size >> 0)
        builder.metric_extent = max(builder.metric_extent, model.length_above(M) / size)
    block = cp.bmat([[(pulled @ T).rounded(), image], [image.T, Y]])
    builder.metric_blocks.append((block, None if region.is_convex else len(M)))


@impose.register
def _gram_diagonal(region: model.GramDiagonalRegion, builder: Builder) -> None:
    if not builder.is_lifted:
        lengths = np.where(region.h < 0, -1.0, region.extents(builder.shape))  # no length is below a negative h
        builder.require(cp.SOC(cp.Constant(np.broadcast_to(lengths, builder.shape[1])), builder.X, axis=0))
        return
    Y = builder.gram(exact=not region.is_convex)
    places = np.arange(builder.shape[1])
    builder.compare(Y[places, places], region.relation, region.h / builder.unit**2)


@impose.register
def _gram_trace(region: model.GramTraceRegion, builder: Builder) -> None:
    if not builder.is_lifted:
        builder.require(cp.SOC(cp.Constant(region.radius(builder.shape)), builder.x))
        return
    builder.compare(builder.gram(exact=not region.is_convex).trace(), region.relation, region.g / builder.unit**2)


@impose.register
def _projection(region: model.ProjectionRegion, builder: Builder) -> None:
    builder.require_symmetry()
    upper = np.triu_indices(builder.shape[0])
    builder.require(builder.gram(exact=True)[upper] == builder.X[upper] / builder.unit)
    if region.rank is not None:
        builder.require(builder.X.trace() == region.rank / builder.unit)


@impose.register
def _permutation(region: model.PermutationRegion, builder: Builder) -> None:
    impose(model.OrthogonalRegion(), builder)
    # The sums follow from the rest, but not in the relaxation, which X = 0 would solve without them.
    builder.require(builder.X >= 0, builder.X.sum(0) == 1 / builder.unit, builder.X.sum(1) == 1 / builder.unit)


@impose.register
def _rank(region: model.RankRegion, builder: Builder) -> None:
    builder.bound_rank(region.bound)
