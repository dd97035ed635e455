"""Linear and bottleneck assignment. costs[j, i] is the price of giving row j the column i; infinity forbids it."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from graphiso._base import Matrix

Permutation: TypeAlias = NDArray[np.intp]


def least_sum(costs: Matrix) -> Permutation | None:
    try:
        return linear_sum_assignment(costs)[1]
    except ValueError:  # every assignment is forbidden
        return None


def least_maximum(costs: Matrix) -> Permutation | None:
    """The least largest cost, and among such assignments the least sum."""
    first = least_sum(costs)
    if first is None or not len(costs):
        return first
    high, low = chosen(costs, first).max(), max(costs.min(axis=0).max(), costs.min(axis=1).max())
    levels = np.unique(costs[(costs >= low) & (costs <= high)])
    start, end = 0, len(levels) - 1
    while start < end:
        middle = (start + end) // 2
        start, end = (start, middle) if (matching(costs <= levels[middle]) >= 0).all() else (middle + 1, end)
    return first if levels[end] == high else least_sum(np.where(costs <= levels[end], costs, np.inf))


def chosen(costs: NDArray[Any], permutation: Permutation) -> NDArray[Any]:
    return costs[np.arange(len(costs)), permutation]


def matching(allowed: NDArray[np.bool_]) -> NDArray[Any]:
    """For each row its column in a maximum matching, or -1."""
    return maximum_bipartite_matching(sparse.csr_array(allowed), perm_type="column")


def has_rival(allowed: NDArray[np.bool_], permutation: Permutation) -> bool:
    """Whether another assignment uses only allowed pairs: it would differ by a cycle of rows."""
    return bool(connected_components(sparse.csr_array(allowed[:, permutation]), connection="strong")[0] < len(allowed))


def tight_pairs(costs: Matrix, best: Permutation, tolerance: float) -> NDArray[np.bool_]:
    """The pairs of zero reduced cost. The assignments of least sum are exactly those within them."""
    extra = costs - chosen(costs, best)[:, None]
    prices, rows = np.zeros(len(costs)), np.arange(len(costs))
    owner = np.argsort(best)
    for _ in range(len(costs)):  # Bellman and Ford, from the rows whose own column has just become cheaper
        offers = (extra[rows] + prices[best[rows], None]).min(axis=0)
        cheaper = np.flatnonzero(offers < prices - tolerance / 4)
        if not len(cheaper):
            break
        prices[cheaper], rows = offers[cheaper], owner[cheaper]
    return extra + prices[best, None] - prices <= tolerance


def crowded_rows(allowed: NDArray[np.bool_]) -> list[int] | None:
    """Rows that have fewer columns between them than they are (Hall), or None if all rows can be matched."""
    columns = matching(allowed)
    if (columns >= 0).all():
        return None
    row_of = {column: row for row, column in enumerate(columns.tolist())}
    rows, seen = [int(np.argmin(columns))], np.zeros(allowed.shape[1], bool)
    for row in rows:
        fresh = np.flatnonzero(allowed[row] & ~seen)
        seen[fresh] = True
        rows += [row_of[column] for column in fresh.tolist()]
    return rows
