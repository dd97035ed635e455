"""Rows of very different sizes: the rounding of a heavy one must not hide how a light one fits."""

from __future__ import annotations

import numpy as np

from graphiso._base import Matrix, Vector
from graphiso.procrustes.model.rigour import length_above

_FITS = 1e-9  # of a row's size: it may miss by this much, since the rounding of X spreads from row to row
_JUMP = 13  # bits between the sizes of two rows with none between them, from which the larger one is heavy


def excusable(resolution: float, misses: Vector, sizes: Vector, weights: Vector | float = 1.0) -> float:
    """As much of `resolution` as may count against a gap.

    That is all of it if each row fits on its own scale. Otherwise the fit is no exact one, and the rows that miss set
    the scale. `sizes` are the rows' sizes before the `weights`, and `misses` their residuals' after them.
    """
    nonzero = sizes[sizes > 0]
    if not len(nonzero):
        return resolution
    # A point near the origin is as much rounding as data, so no row counts as smaller than a typical one.
    middle = (len(nonzero) - 1) // 2
    typical = np.partition(nonzero, middle)[middle]
    allowed = _FITS * weights * np.maximum(sizes, typical)
    is_missed = misses > allowed
    return min(resolution, length_above(allowed[is_missed])) if is_missed.any() else resolution


def fits_every_row(value: float, C: Matrix) -> bool:
    """A quick test that `excusable` would take nothing away: the whole value is too small for a typical row of C."""
    return 2 * int(np.count_nonzero(np.abs(C[:, 0]) >= value / _FITS)) > len(C)


def lighter_rows(sizes: Vector, most: int, lead: int) -> Vector:
    """For each row a power of two, which is 1 unless it is one of at most `most` heavy rows.

    Times these, each wide jump in the sorted `sizes` shrinks to about `lead` bits.
    """
    largest = np.argsort(-sizes)[: min(most + 1, np.count_nonzero(sizes))]
    jumps = -np.diff(np.log2(sizes[largest]))
    cuts = np.where(jumps > max(_JUMP, lead), np.floor(jumps) - lead, 0).astype(int)
    shares = np.ones(len(sizes))
    shares[largest[:-1]] = np.ldexp(1.0, -np.cumsum(cuts[::-1])[::-1])  # a row takes the cuts of all jumps below it
    return shares
