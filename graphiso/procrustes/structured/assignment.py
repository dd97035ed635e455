"""Linear and bottleneck assignment. costs[j, i] is the price of giving row j the column i; infinity forbids it."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from graphiso._base import Matrix
from graphiso.procrustes.structured.rounding import Order


def least_sum(costs: Matrix) -> Order | None:
    try:
        return linear_sum_assignment(costs)[1]
    except ValueError:  # every assignment is forbidden
        return None


def least_maximum(costs: Matrix) -> Order | None:
    """The least largest cost, and among such assignments the least sum."""
    first = least_sum(costs)
    if first is None or not len(costs):
        return first
    high = chosen(costs, first).max()
    low = max(costs.min(axis=0).max(), costs.min(axis=1).max())
    levels = np.unique(costs[(costs >= low) & (costs <= high)])
    start, end = 0, len(levels) - 1
    while start < end:
        middle = (start + end) // 2
        if (maximum_matching(costs <= levels[middle]) >= 0).all():
            end = middle
        else:
            start = middle + 1
    return first if levels[end] == high else least_sum(np.where(costs <= levels[end], costs, np.inf))


def chosen(costs: NDArray[Any], permutation: Order) -> NDArray[Any]:
    return costs[np.arange(len(costs)), permutation]


def maximum_matching(allowed: NDArray[np.bool_]) -> NDArray[Any]:
    """For each row its column in a maximum matching, or -1."""
    return maximum_bipartite_matching(sparse.csr_array(allowed), perm_type="column")


def has_rival(allowed: NDArray[np.bool_], permutation: Order) -> bool:
    """Whether another assignment uses only allowed pairs: it would differ by a cycle of rows."""
    return bool(connected_components(sparse.csr_array(allowed[:, permutation]), connection="strong")[0] < len(allowed))


def tight_pairs(costs: Matrix, best: Order, tolerance: float) -> NDArray[np.bool_]:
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
