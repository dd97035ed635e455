"""||C - A X|| for permutations X: in floats with a known error, and exactly where floats cannot decide.

Each norm, or its square, is the largest of some sums over the pairs (column of C, column of A): one sum for
Frobenius and "entries", one for each column for l1, one for each row for l-infinity, one for each unit vector for l2,
and one for each matrix of unit rows for "rows". The differences are taken first, so an offset that A and C share costs
no precision.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from graphiso._base import Matrix, Monitor
from graphiso.procrustes.model import (
    LinearRegion,
    Norm,
    eigenvalue_above,
    error_share,
    length_above,
    norm_of,
    product_error,
    row_lengths,
)
from graphiso.procrustes.structured.assignment import chosen
from graphiso.procrustes.structured.exact import (
    EXACT_BELOW,
    Integers,
    are_whole,
    as_integers,
    compare_top_eigenvalues,
    exact_root,
    float_below,
)
from graphiso.procrustes.structured.recognition import Columns
from graphiso.procrustes.structured.rounding import Order

_SAFE_EXPONENT = 200  # data beyond 2 to this power, or all below its inverse, is scaled before it is squared
_UNDERFLOW = 2.0**-1000  # more than all squares that are too small for a float can add up to
_ROOT_BITS = 128  # after the point, in a length that is compared as a whole number
_BLOCK_WORK = 2 * 10**7  # differences between two looks at the clock
_MAX_EXACT_WORK = 2 * 10**6  # operations on Python's integers: a fraction of a second


class ColumnCosts:
    """Floats here are in `unit`s. A *level* is a norm to the `power` that makes it a sum."""

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        self.known = columns.known
        self.norm = columns.norm
        self.power = 2 if self.norm in (Norm.FROBENIUS, Norm.L2) else 1
        C = np.where(self.known, columns.C, 0.0)
        exponent = math.frexp(max(np.abs(columns.A).max(), np.abs(C).max()))[1]
        self.unit = math.ldexp(1.0, exponent - 1) if abs(exponent) > _SAFE_EXPONENT else 1.0
        self.A = columns.A / self.unit
        self.C = C / self.unit
        self.is_whole = self.unit == 1 and self.norm is not Norm.ROWS and are_whole(self.A, self.C)  # roots are not
        m, n = self.A.shape
        self.error = error_share(m + n + 4)  # of a level, or of a pair's cost, as a share of it
        if self.norm is Norm.L2:  # these errors are shares of the Frobenius norm
            self.error *= 4 * min(m, n)
        self._underflow = _UNDERFLOW
        if self.norm is Norm.ROWS:  # the unit rows of `largest_sum` are rounded too
            self.error *= 3
            self._underflow = math.sqrt(_UNDERFLOW)
        self._is_absolute = self.norm in (Norm.L1, Norm.ENTRIES)  # a pair costs the sum of its absolute differences
        self._is_length = self.norm is Norm.ROWS and columns.is_transposed  # or their length; otherwise its square

    def residual(self, order: Order) -> Matrix:
        return np.where(self.known, self.C - self.A[:, order], 0.0)

    def is_exact(self, order: Order) -> bool:
        return bool(((self.columns.A[:, order] == self.columns.C) | ~self.known).all())

    def equal_pairs(self, among: NDArray[np.bool_], monitor: Monitor) -> NDArray[np.bool_]:
        """Of some pairs, those whose columns agree in every known entry."""
        A, C = self.columns.A, self.columns.C
        equal = np.zeros_like(among)
        for j in np.flatnonzero(among.any(axis=1)):
            monitor.poll()
            row = among[j]
            equal[j, row] = ((A[:, row] == C[:, j, None]) | ~self.known[:, j, None]).all(axis=0)
        return equal

    def value(self, order: Order) -> float:
        """In the user's units."""
        R = self.residual(order)
        size = math.ldexp(1.0, math.frexp(np.abs(R).max())[1])
        return norm_of(R.T / size if self._is_length else R / size, self.norm) * size * self.unit

    def level(self, order: Order) -> float:
        """Within `error` of the true one. For l2 it is that of one unit vector, so it is never too high."""
        return self._level_of(self.residual(order))

    def own_value_below(self, order: Order) -> float:
        """In the user's units, at most this permutation's value, even where its level underflows."""
        R = self.residual(order)
        size = math.ldexp(1.0, math.frexp(np.abs(R).max())[1])
        level = Fraction(self._level_of(R / size) * (1 - 2 * self.error))
        root = exact_root(level) if self.power == 2 else level
        lost = R.size * Fraction(2 * math.ulp(0.0))  # where dividing by the unit has rounded the smallest entries
        return float_below((root * Fraction(size) - lost) * Fraction(self.unit))

    def _level_of(self, R: Matrix) -> float:
        if self.norm is Norm.FROBENIUS:
            return float((R * R).sum(axis=0).sum())
        if self.norm is Norm.L2:
            return float(((self._top_vector(R) @ R) ** 2).sum())
        if self.norm is Norm.ENTRIES:
            return float(np.abs(R).sum(axis=0).sum())
        return norm_of(R.T if self._is_length else R, self.norm)

    def level_above(self, order: Order) -> float:
        if self.norm is not Norm.L2:
            return self.above(self.level(order))
        R = self.residual(order)
        R = R if len(R) < R.shape[1] else R.T
        return self.above(eigenvalue_above(R @ R.T, length_above(product_error(R, R.T))))

    def is_summed_exactly(self, level: float) -> bool:
        return self.is_whole and self.norm is not Norm.L2 and level < EXACT_BELOW

    def above(self, level: float) -> float:
        """At least any true level that floats give as this one, and the other way round."""
        return level if self.is_summed_exactly(level) else level * (1 + self.error) + self._underflow

    def value_below(self, level: float) -> float:
        """In the user's units, at most any norm whose level floats give as at least this one."""
        if not self.is_summed_exactly(level):
            level = max(0.0, level * (1 - self.error) - self._underflow)
        if self.is_whole and self.norm is not Norm.L2:
            level = math.ceil(level)
        return float_below((exact_root(Fraction(level)) if self.power == 2 else Fraction(level)) * Fraction(self.unit))

    def compare(self, ours: Order, theirs: Order) -> int | None:
        """The sign of the exact difference of two values, or None if that would take too long."""
        if self.A.size * (min(self.A.shape) if self.norm is Norm.L2 else 1) > _MAX_EXACT_WORK:
            return None
        every = np.arange(len(ours))
        R, S = (self._exact_differences(every, order) for order in (ours, theirs))
        if self.norm is Norm.L2:
            R, S = (R, S) if len(R) < R.shape[1] else (R.T, S.T)
            return compare_top_eigenvalues(R @ R.T, S @ S.T)
        if self.norm is Norm.ROWS:
            return _compare_sums_of_roots(*((M * M).sum(axis=0 if self._is_length else 1) for M in (R, S)))
        if self.norm is Norm.FROBENIUS:
            difference = (R * R).sum() - (S * S).sum()
        elif self.norm is Norm.ENTRIES:
            difference = np.abs(R).sum() - np.abs(S).sum()
        else:
            axis = 0 if self.norm is Norm.L1 else 1
            difference = np.abs(R).sum(axis).max() - np.abs(S).sum(axis).max()
        return (difference > 0) - (difference < 0)

    def pair_costs(self, monitor: Monitor) -> Matrix:
        """[j, i]: the distance of column j of C from column i of A."""
        metric = "cityblock" if self._is_absolute else "euclidean" if self._is_length else "sqeuclidean"
        A, C = np.ascontiguousarray(self.A.T), np.ascontiguousarray(self.C.T)
        costs = np.zeros((len(A), len(A)))
        if self.known.all():
            block = max(1, _BLOCK_WORK // A.size)
            for start in range(0, len(A), block):
                monitor.poll()
                cdist(C[start : start + block], A, metric, out=costs[start : start + block])
        else:
            for j, known in enumerate(self.known.T):
                monitor.poll()
                costs[j] = cdist(C[None, j], A, metric, w=known * 1.0)[0] if known.any() else 0
        costs[~self.columns.allowed] = np.inf
        return costs

    def exact_pair_costs(self, js: Order, partners: Order) -> Integers | None:
        """Some entries of `pair_costs`, in a unit of their own. None if that would take too long."""
        if max(len(js) * len(self.A), self.A.size) > _MAX_EXACT_WORK:
            return None
        differences = self._exact_differences(js, partners)
        costs = (np.abs(differences) if self._is_absolute else differences * differences).sum(axis=0)
        return _roots(costs) if self._is_length else costs

    def largest_sum(self, order: Order) -> Matrix:
        """For l2, l-infinity and "rows", the sum that sets the norm at this permutation, as a cost for each pair.

        No permutation's sum is above its level, but for the share `error`.
        """
        R = self.residual(order)
        if self.norm is Norm.LINF:
            row = np.abs(R).sum(axis=1).argmax()
            return np.abs(self.C[row, :, None] - self.A[row]) * self.known[row, :, None]
        if self.norm is Norm.ROWS:
            shares = np.abs(R) / np.maximum(row_lengths(R), self._underflow)[:, None]
            A = np.ascontiguousarray(self.A.T)
            return np.array([np.abs(A - column) @ share for column, share in zip(self.C.T, shares.T, strict=True)])
        u = self._top_vector(R)[:, None] * self.known
        A, C = self._centred
        along = np.abs((u * C).sum(axis=0)[:, None] - u.T @ A)
        sizes = np.abs(u * C).sum(axis=0)[:, None] + np.abs(u.T) @ np.abs(A)
        return np.maximum(along - error_share(len(A) + 3) * sizes, 0) ** 2

    @cached_property
    def _centred(self) -> tuple[Matrix, Matrix]:
        centres = np.median(self.A, axis=1, keepdims=True)
        return self.A - centres, self.C - centres

    @staticmethod
    def _top_vector(R: Matrix) -> Matrix:
        u = np.linalg.svd(R, full_matrices=False).U[:, 0]
        return u / length_above(u)

    @cached_property
    def _integers(self) -> list[Integers]:
        return as_integers(self.columns.A, np.where(self.known, self.columns.C, 0.0))[0]

    def _exact_differences(self, js: Order, partners: Order) -> Integers:
        A, C = self._integers
        return np.where(self.known[:, js], C[:, js] - A[:, partners], 0)


def _roots(squares: Integers) -> Integers:
    return np.array([math.isqrt(int(square) << 2 * _ROOT_BITS) for square in squares], object)


def _compare_sums_of_roots(ours: Integers, theirs: Integers) -> int | None:
    if sorted(ours) == sorted(theirs):
        return 0
    difference = _roots(ours).sum() - _roots(theirs).sum()
    if abs(difference) <= len(ours):  # each root is short by less than 1
        return None
    return 1 if difference > 0 else -1


def meets(rule: LinearRegion, order: Order) -> bool:
    """Up to the rounding of the terms themselves: 0.1 + 0.2 <= 0.3 holds, and whole numbers get no slack."""
    terms = np.r_[chosen(rule.coefficients.T, order), -rule.value]
    difference = math.fsum(terms)
    slack = 2.0**-53 * math.fsum(np.abs(terms))
    return (rule.relation == ">=" or difference <= slack) and (rule.relation == "<=" or difference >= -slack)


def as_capacities(rule: LinearRegion, allowed: NDArray[np.bool_]) -> list[tuple[Matrix, float]]:
    """Sums of costs that are never negative, and capacities within which they stay wherever the rule is met."""
    signs = {"<=": [1], ">=": [-1]}.get(rule.relation, [1, -1])
    capacities = []
    for sign in signs:
        costs = np.where(allowed, sign * rule.coefficients.T, np.inf)
        least = costs.min(axis=1)
        room = math.fsum([sign * rule.value, *-least])
        # The terms of a permutation that nearly meets the rule are no larger in sum than this.
        size = abs(rule.value) + np.abs(least).sum() + abs(room)
        capacities.append((np.where(allowed, costs - least[:, None], 0.0), room + error_share(4) * size))
    return capacities
