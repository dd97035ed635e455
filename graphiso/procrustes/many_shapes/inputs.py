"""The shapes and weights of `generalised`, checked."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphiso._base import Matrix, Vector, counted, dimensions
from graphiso.errors import InputError
from graphiso.procrustes.model import as_unrounded

_LARGEST = 1e300  # a coordinate whose differences and sums still fit in a float
_WEIGHT_RANGE = 1e9  # beyond it, the light landmarks that link two shapes are lost in the rounding of the heavy ones


def stacked(shapes: Iterable[ArrayLike]) -> Matrix:
    if not isinstance(shapes, Iterable) or isinstance(shapes, str) or getattr(shapes, "ndim", 3) in (0, 2):
        raise InputError("the shapes must be a list of matrices, or an array of shapes x landmarks x dimensions")
    matrices = [as_unrounded(shape, f"shape {i}", gaps=True) for i, shape in enumerate(shapes, 1)]
    if not matrices:
        raise InputError("there are no shapes")
    for i, matrix in enumerate(matrices, 1):
        if np.iscomplexobj(matrix):
            raise InputError(f"shape {i} holds complex numbers; give their real and imaginary parts as two columns")
        if matrix.shape != matrices[0].shape:
            raise InputError(
                f"shape 1 is {dimensions(matrices[0].shape)} and shape {i} is {dimensions(matrix.shape)}: "
                "they must agree, with a row of NaN for a missing landmark"
            )
        if np.isnan(matrix).any(axis=1).all():
            raise InputError(f"shape {i} has no landmark with all its coordinates")
        if np.nanmax(np.abs(matrix)) > _LARGEST:
            raise InputError(f"shape {i} has a coordinate beyond {_LARGEST:g}; use a larger unit")
    return np.stack(matrices)


def require_links(is_seen: NDArray[np.bool_]) -> None:
    is_linked = np.arange(len(is_seen)) == 0
    while not is_linked.all():
        grown = is_seen[:, is_seen[is_linked].any(axis=0)].any(axis=1)
        if grown.sum() == is_linked.sum():
            raise InputError(f"no chain of shared landmarks links shape {is_linked.argmin() + 1} to shape 1")
        is_linked = grown


def landmark_weights(weights: ArrayLike | None, is_seen: NDArray[np.bool_]) -> Vector:
    count = is_seen.shape[1]
    if weights is None:
        return np.ones(count)
    row = as_unrounded([weights], "the list of weights")[0]
    if len(row) != count:
        raise InputError(f"there must be a weight for each of the {counted(count, 'landmark')}, not {len(row):,}")
    if row.min() < 0:
        raise InputError(f"the weight of landmark {row.argmin() + 1} is negative")
    if not (has_weight := (is_seen & (row > 0)).any(axis=1)).all():
        raise InputError(f"shape {has_weight.argmin() + 1} has no landmark with a weight above 0")
    if row.max() / _WEIGHT_RANGE > row[row > 0].min():
        raise InputError(
            f"the weights differ by a factor of over {_WEIGHT_RANGE:g}; a weight of 0 leaves a landmark out"
        )
    return row
