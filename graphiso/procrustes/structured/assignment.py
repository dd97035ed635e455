"""Linear and bottleneck assignment. costs[j, i] is the price of giving row j the column i; infinity forbids it."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from graphiso._base import Matrix, Monitor
from graphiso.procrustes.model import sum_below
from graphiso.procrustes.structured._hungarian import reduce_costs
from graphiso.procrustes.structured.exact import EXACT_BELOW, Integers, float_below
from graphiso.procrustes.structured.rounding import Order

_BITS = 60  # of the whole numbers that the kernel takes
_ZOOM = 1e-5  # a least sum below this share of the greatest is found again, with more digits
_BLOCK_ROWS = 256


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


def contested_pairs(allowed: NDArray[np.bool_], order: Order) -> NDArray[np.bool_]:
    """The allowed pairs in the rows that another assignment can change: those on a cycle of rows."""
    count, cycle_of_row = connected_components(sparse.csr_array(allowed)[:, order], connection="strong")
    if count == len(order):
        return np.zeros_like(allowed)
    is_shared = np.bincount(cycle_of_row)[cycle_of_row] > 1
    return allowed & is_shared[:, None] & np.equal.outer(cycle_of_row, cycle_of_row[np.argsort(order)])


class Cheapest(NamedTuple):
    order: Order
    bound: float
    """At most the least sum of the floats that were given."""
    near: NDArray[np.bool_]
    """Any assignment whose true sum is at most that of `order` lies within these pairs."""
    is_exact: bool
    """Those within `near` all have the least sum."""


def cheapest(costs: Matrix, error: float, monitor: Monitor, *, is_whole: bool = False) -> Cheapest | None:
    """No cost is negative, and each is within the share `error` of a true one. None if there is no assignment."""
    n = len(costs)
    ceiling = float(costs.max(axis=1, where=np.isfinite(costs), initial=0.0).sum())
    while True:
        scale = math.ldexp(1.0, min(_BITS - 1 - math.frexp(ceiling)[1], 900))
        extra = np.empty((n, n), np.int64)
        for start in range(0, n, _BLOCK_ROWS):
            monitor.poll()
            rows = slice(start, start + _BLOCK_ROWS)
            extra[rows] = np.minimum(costs[rows], 2**_BITS / scale) * scale
        total, order = reduce_costs(extra, 2**_BITS, monitor.poll)
        if order is None:
            return None
        reached = float(chosen(costs, order).sum())
        is_exact = is_whole and scale >= 1 and reached < EXACT_BELOW
        if is_exact or not 0 < reached < ceiling * _ZOOM:
            slack = 0 if is_exact else n + math.ceil(3 * error * (total + n))
            return Cheapest(order, float_below(total / Fraction(scale)), extra <= slack, is_exact)
        ceiling = 2 * reached  # large costs that are not used have taken up the digits


def least_sum_below(costs: Matrix, monitor: Monitor) -> float:
    """At most the least sum of finite costs."""
    least = costs.min(axis=1)
    found = cheapest(costs - least[:, None], 0.0, monitor)
    assert found is not None
    return float(sum_below(np.r_[least, found.bound]))


def greatest_sum(gains: Matrix) -> tuple[Order, float]:
    """An assignment whose sum is the greatest but for rounding, and at least that greatest sum."""
    n = len(gains)
    top = float(np.abs(gains).max()) or 1.0
    scale = math.ldexp(1.0, min(_BITS - 3 - math.frexp(n * top)[1], 900))
    ceiling = math.ceil(top * scale)
    total, order = reduce_costs(ceiling - (gains * scale).astype(np.int64, order="C"), 2**_BITS)
    assert order is not None
    return order, math.nextafter((n * (ceiling + 1) - total) / scale, math.inf)  # each gain was cut by less than 1


def exactly_cheapest(
    pairs: NDArray[np.bool_], costs: Integers, order: Order, monitor: Monitor
) -> tuple[Order, NDArray[np.bool_]]:
    """Improve `order` in the rows that have `pairs`, whose costs are listed by rows. Also return the pairs that tie.

    Each round solves for the leading bits. Taking off its prices leaves a problem with fewer bits.
    """
    rows = np.flatnonzero(pairs.any(axis=1))
    columns = np.sort(order[rows])
    block = np.ix_(rows, columns)
    left = np.full((len(rows), len(rows)), len(rows) * costs.max() + 1, object)
    left[pairs[block]] = costs
    while True:
        monitor.poll()
        shift = max(0, int(left.max()).bit_length() + len(rows).bit_length() - _BITS)
        leading = (left >> shift).astype(np.int64)
        extra = leading.copy()
        _, best = reduce_costs(extra, 2**_BITS, monitor.poll)
        assert best is not None
        if not shift:
            break
        left -= (leading - extra).astype(object) << shift
        left = np.minimum(left, np.array(chosen(left, best).sum() + 1, object))
    order = order.copy()
    order[rows] = columns[best]
    ties = np.zeros_like(pairs)
    ties[block] = (extra == 0) & pairs[block]
    return order, ties
