"""Weights for the rows of a residual. A row of weight 2 counts as two copies of it."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from graphiso._base import dimensions
from graphiso.errors import InputError
from graphiso.procrustes.model.data import as_unrounded
from graphiso.procrustes.model.norms import Norm
from graphiso.procrustes.model.objective import Term
from graphiso.procrustes.model.rigour import ROUNDOFF, error_share

_HALF_DIGITS = (1 << 27) - 1  # a float without these bits has a square that is not rounded


def with_row_weights(term: Term, weights: ArrayLike) -> Term:
    """What has to be rounded is rounded down. No norm grows when a row shrinks, so a bound stays true."""
    map = term.map
    factors = as_unrounded(weights, "the weights")
    p, q = map.target.shape
    if factors.shape != (p, 1):
        raise InputError(f"{p} rows need a list of {p} weights, but the weights are {dimensions(factors.shape)}")
    least = factors.min()
    if least < 0:
        raise InputError(f"the weight of row {factors.argmin() + 1} is negative")
    if least == 0 and not factors.any():
        raise InputError("all the weights are zero")
    if term.norm in (Norm.FROBENIUS, Norm.L2):  # these add up squares
        roots = np.sqrt(factors)
        is_exact = (roots.view(np.int64) & _HALF_DIGITS == 0) & (roots * roots == factors)
        factors = np.where(is_exact, roots, roots * (1 - 2 * ROUNDOFF))
    mask = np.broadcast_to(factors, (p, q))
    if map.mask is not None:
        mask = mask * map.mask
        if not np.isin(map.mask, (0, 1)).all():  # each entry is rounded on its own, which l2 may feel more
            mask *= 1 - error_share(1) * math.sqrt(min(p, q))
    return Term(map.with_mask(mask), term.norm, term.weight)
