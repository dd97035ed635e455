"""The translations that suit the robust norms, as the mean suits the Frobenius norm."""

from __future__ import annotations

import numpy as np

from graphiso._base import Matrix, Vector
from graphiso.procrustes.model.norms import row_lengths

_MAX_STEPS = 100
_LAST_GAIN = 1e-12  # of the value


def column_medians(R: Matrix, W: Matrix) -> Vector:
    """The t that makes the sum of |R - W o t| least."""
    places = np.divide(R, W, out=np.zeros_like(R), where=W != 0)
    order = places.argsort(axis=0)
    totals = np.take_along_axis(np.abs(W), order, axis=0).cumsum(axis=0)
    middle = (totals >= totals[-1] / 2).argmax(axis=0)
    columns = np.arange(R.shape[1])
    return places[order[middle, columns], columns]


def geometric_median(R: Matrix, W: Matrix) -> Vector:
    """The t that makes the sum of the lengths of the rows of R - W o t least, by Weiszfeld's steps from 0."""
    t = np.zeros(R.shape[1])
    pulls, squares = W * R, W * W
    lengths = row_lengths(R)
    for _ in range(_MAX_STEPS):
        value = lengths.sum()
        if not value:
            break
        shares = 1 / np.maximum(lengths / value, _LAST_GAIN / len(R))
        totals = shares @ squares
        t = shares @ pulls / np.where(totals > 0, totals, 1.0)
        lengths = row_lengths(R - W * t)
        if lengths.sum() >= value * (1 - _LAST_GAIN):
            break
    # The steps only creep towards a median that is one of the points.
    nearest = np.where(squares.any(axis=1), lengths, np.inf).argmin()
    point = np.divide(R[nearest], W[nearest], out=t.copy(), where=W[nearest] != 0)
    return point if row_lengths(R - W * point).sum() < lengths.sum() else t
