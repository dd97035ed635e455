"""Assignments for the pipelines: the cheapest one, or the reason that there is none."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from graphiso.procrustes import Order, maximum_matching
from graphiso.procrustes import least_sum as least_sum

Permutation: TypeAlias = Order


def crowded_rows(allowed: NDArray[np.bool_]) -> list[int] | None:
    """Rows that have fewer columns between them than they are (Hall), or None if all rows can be matched."""
    columns = maximum_matching(allowed)
    if (columns >= 0).all():
        return None
    row_of = {column: row for row, column in enumerate(columns.tolist())}
    rows = [int(np.argmin(columns))]  # an unmatched row, then all that alternating paths reach from it
    seen = np.zeros(allowed.shape[1], bool)
    for row in rows:
        fresh = np.flatnonzero(allowed[row] & ~seen)
        seen[fresh] = True
        rows += [row_of[column] for column in fresh.tolist()]
    return rows
