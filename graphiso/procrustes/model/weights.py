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


def with_row_weights(term: Term, weights: ArrayLike) -> Term:
    """What has to be rounded is rounded down. No norm grows when a row shrinks, so a bound stays true."""
    map = term.map
    factors = np.ascontiguousarray(as_unrounded(weights, "the weights"))
    p, q = map.C.shape
    if factors.shape != (p, 1):
        raise InputError(f"{p} rows need a list of {p} weights, but the weights are {dimensions(factors.shape)}")
    least = factors.item(factors.argmin())
    if least < 0:
        raise InputError(f"the weight of row {factors.argmin() + 1} is negative")
    if least == 0 and not factors.any():
        raise InputError("all the weights are zero")
    is_selection = least in (0, 1) and np.isin(factors, (0, 1)).all()
    if term.norm in (Norm.FROBENIUS, Norm.L2) and not is_selection:  # these norms add up squares
        factors = np.sqrt(factors) * (1 - 2 * ROUNDOFF)
    mask = np.ndarray((p, q), float, factors, strides=(factors.itemsize, 0))  # each weight is repeated, not copied
    if map.mask is not None:
        mask = mask * map.mask
        if not np.isin(map.mask, (0, 1)).all():  # each entry is rounded on its own, which l2 may feel more
            mask *= 1 - error_share(1) * math.sqrt(min(p, q))
    return Term(map.with_mask(mask), term.norm, term.weight)
