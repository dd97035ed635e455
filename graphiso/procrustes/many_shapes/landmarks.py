"""The shapes as one matrix H: for turns Y, the least sum of squares is the shapes' own, less ||H Y||^2.

Let B hold the centred shapes side by side, with zeros for missing landmarks, and let L be the sum of the matrices
that centre each shape's landmarks. The best mean solves L M = B Y. So H = F B, for any F with F'F = L^+ on L's range.
With weights, the centres are weighted ones, and each row of B and of those matrices is multiplied by its weight.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Matrix, Vector
from graphiso.procrustes.model import (
    eigenvalue_below,
    error_share,
    length_above,
    power_of_two,
    product_error,
    root_below,
    round_up,
)


class Factor(NamedTuple):
    """F is diag(`diagonal`) above `dense`. Either may have no rows."""

    diagonal: Vector
    dense: Matrix
    dense_error: float
    """In the Frobenius norm."""
    excess: float
    """For any b in L's range, the root of b' L^+ b is at most this times ||F b||."""

    def times(self, B: Matrix) -> Matrix:
        return np.vstack([self.diagonal[:, None] * B[: len(self.diagonal)], self.dense @ B])

    def transposed_times(self, Z: Matrix) -> Matrix:
        split = len(self.diagonal)
        product = self.dense.T @ Z[split:]
        product[:split] += self.diagonal[:, None] * Z[:split]
        return product


@dataclass(frozen=True)
class Landmarks:
    """Shape i is about centres[i] + units[i] * centred[i]. Each unit is a power of two."""

    centred: Matrix
    """Of shape (shapes, landmarks, dimensions), with zeros where a landmark is missing."""
    weights: Vector
    """One for each landmark, above 0 and at most 1."""
    weighted: Matrix
    """`centred`, with each row times the root of its weight."""
    errors: Vector
    """How far each weighted shape is from the exact one, in the Frobenius norm."""
    is_seen: NDArray[np.bool_]
    is_centred: bool
    """False if the shapes may not be translated."""
    centres: Matrix
    units: Vector
    factor: Factor
    H: Matrix
    H_error: float
    """In the Frobenius norm."""

    @property
    def squares(self) -> Vector:
        return np.asarray((self.weighted**2).sum(axis=(1, 2)))

    def mean(self, Y: Matrix) -> Matrix:
        return self.factor.transposed_times(self.H @ Y.reshape(-1, Y.shape[-1]))


def seen_in(shapes: Matrix) -> NDArray[np.bool_]:
    """Which landmarks each shape has, with all their coordinates."""
    return np.asarray(~np.isnan(shapes).any(axis=2))


def landmarks_of(shapes: Matrix, weights: Vector, translation: bool, scale: bool) -> Landmarks:
    """Each landmark must be in some shape, and with `translation` shared landmarks must link all shapes."""
    is_seen = seen_in(shapes)
    k, p, d = shapes.shape
    seen = is_seen[:, :, None]
    # Moving a landmark to the origin first keeps the errors in proportion to the shape, wherever it lies.
    origins = shapes[np.arange(k), is_seen.argmax(axis=1)] if translation else np.zeros((k, d))
    moved = np.where(seen, shapes - origins[:, None], 0.0)
    extents = np.abs(moved).max(axis=(1, 2))
    units = power_of_two(extents if scale else np.full(k, extents.max()))
    moved /= units[:, None, None]
    means = weights @ moved / (is_seen @ weights)[:, None] if translation else np.zeros((k, d))
    centred = np.where(seen, moved - means[:, None], 0.0)
    # Roundings in a sum of weights and in the products with them. Sums of ones are exact.
    extra = 0 if (weights == 1).all() else p + k + 8
    roots = np.sqrt(weights)[:, None]
    weighted = roots * centred
    errors = error_share(p + 4 + extra) * np.array([length_above(shape) for shape in roots * moved]) + 2.0**-1000
    factor = _factor(is_seen.T * weights[:, None], translation, extra)
    B = (roots * weighted).transpose(1, 0, 2).reshape(p, k * d)
    stretch = float(factor.diagonal.max(initial=0.0)) + _spectral_above(factor.dense) + factor.dense_error
    slips = [
        stretch * length_above(errors),
        (error_share(3 + extra) * stretch + factor.dense_error) * length_above(B),
        length_above(product_error(factor.dense, B)),
    ]
    centres = origins + units[:, None] * means
    H_error = 1.01 * math.fsum(slips)
    H = factor.times(B)
    return Landmarks(centred, weights, weighted, errors, is_seen, translation, centres, units, factor, H, H_error)


def _factor(W: Matrix, translation: bool, extra: int) -> Factor:
    """L = D - W N^-1 W', where W holds the weights of each shape's landmarks, and D and N sum its rows and columns."""
    p, k = W.shape
    D, N = W.sum(axis=1), W.sum(axis=0)
    if not translation or W.all():
        return Factor(1 / np.sqrt(D), np.zeros((0, p)), 0.0, 1.0)
    if p <= k:
        T, excess = _inverse_root(D, W, N, extra)
        return Factor(np.zeros(0), T, 0.0, excess)
    # With fewer shapes than landmarks, Woodbury's identity gives a smaller matrix to invert.
    T, excess = _inverse_root(N, W.T, D, extra)
    shares = W.T / D
    error = 2 * length_above(product_error(T, shares)) + error_share(extra) * length_above(np.abs(T) @ shares)
    return Factor(1 / np.sqrt(D), T @ shares, error, max(1.0, excess))


def _inverse_root(D: Vector, W: Matrix, N: Vector, extra: int) -> tuple[Matrix, float]:
    """T and a number e with b' L^+ b <= (e ||T b||)^2, for the Laplacian L = D - W N^-1 W' and b summing to 0."""
    n = len(D)
    shared = (W / N) @ W.T
    lift = float(D.mean()) / n  # of the constant vector, which is L's null space and which no b sees
    L = np.diag(D) - shared + lift
    error = error_share(len(N) + 4 + extra) * _spectral_above(np.diag(D) + shared + lift)
    T = np.linalg.inv(np.linalg.cholesky(L))
    half = T @ L
    size = _spectral_above(T)
    slip = error * size**2 + length_above(product_error(T, L)) * size + length_above(product_error(half, T.T))
    least = root_below(eigenvalue_below(half @ T.T, 1.01 * slip))
    return T, float(round_up(1 / least)) if least else math.inf


def _spectral_above(M: Matrix) -> float:
    sums = np.abs(M).sum(axis=0).max(initial=0.0) * np.abs(M).sum(axis=1).max(initial=0.0)
    return min(length_above(M), math.sqrt(sums) * (1 + error_share(sum(M.shape))))
