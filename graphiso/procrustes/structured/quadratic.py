"""A quadratic cost of permutations, held twice: in whole numbers that judge, and in floats that search.

Every term is at least zero, with a constant kept apart. Floats then lose only a small share of any sum, however
the data is scaled, and a term above the best value can simply be ruled out.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Matrix
from graphiso.procrustes.model import error_share
from graphiso.procrustes.structured.exact import EXACT_BELOW, Integers, as_integers, float_above
from graphiso.procrustes.structured.rounding import Order
from graphiso.procrustes.structured.symmetry import Symmetry, symmetry_of

MAX_QUADRATIC = 40
"""Rows, up to which a cost is searched. Its table of pairs has n^4 entries, and one eigendecomposition takes 1 s."""

_FLOAT_BITS = 200  # whole numbers are scaled to at most this, so that products and their squares stay finite


class Part(NamedTuple):
    """The permutations that complete some fixed pairs, in floats. Arrays are indexed by the free rows and columns."""

    order: Order  # of the whole problem, with -1 in the free rows
    columns: Order  # the free ones
    spent: float  # by the fixed pairs
    linear: Matrix  # [i, x]: of one more pair, with the fixed ones; infinite where it is ruled out
    pairs: Matrix  # [i, x, j, y]: what two more pairs cost together
    F: Matrix
    D: Matrix
    is_squared: bool
    row_symmetry: Symmetry
    column_symmetry: Symmetry

    def completed(self, free_order: Order) -> Order:
        order = self.order.copy()
        order[order < 0] = self.columns[free_order]
        return order

    def child(self, i: int, x: int) -> Part:
        order = self.order.copy()
        order[np.flatnonzero(order < 0)[i]] = self.columns[x]
        rows = np.delete(np.arange(len(self.linear)), i)
        columns = np.delete(np.arange(len(self.linear)), x)
        return Part(
            order,
            self.columns[columns],
            self.spent + self.linear[i, x],
            (self.linear + self.pairs[i, x])[np.ix_(rows, columns)],
            self.pairs[np.ix_(rows, columns, rows, columns)],
            self.F[np.ix_(rows, rows)],
            self.D[np.ix_(columns, columns)],
            self.is_squared,
            self.row_symmetry.restricted(rows),
            self.column_symmetry.restricted(columns),
        )


@dataclass(frozen=True, eq=False)
class Quadratic:
    """A permutation p has the value `constant` + cost(p) / `denominator`.

    The cost sums linear[i, p[i]], and for i != j either F[i, j] D[p[i], p[j]] or the square of their difference.
    Each of the `marks`, a pair of 0-1 matrices, adds 1 to the value wherever p brings two ones together.
    """

    F: Integers
    D: Integers
    is_squared: bool
    linear: Integers
    constant: Fraction
    denominator: int
    marks: Sequence[tuple[Matrix, Matrix]] = ()

    @classmethod
    def of_products(cls, A: Matrix, B: Matrix, linear: Matrix, free: int, seeded: Fraction) -> Quadratic:
        """The sum of A[i, j] B[p[i], p[j]] and linear[i, p[i]], where p moves only the first `free`.

        `seeded` is what the others cost among themselves.
        """
        k = free
        strips = A[:k], A[k:, :k].T, B[:k], B[k:, :k].T, linear[:k, :k]
        (A_out, A_in, B_out, B_in, own), scale = as_integers(*strips)
        F, D = A_out[:, :k], B_out[:, :k]
        own = own * scale + np.outer(F.diagonal(), D.diagonal()) + A_out[:, k:] @ B_out[:, k:].T + A_in @ B_in.T
        # Each entry of F meets one of D, so a number taken from all of either changes only the constant.
        apart = ~np.eye(k, dtype=bool)
        choices = [(sign * F - (sign * F)[apart].min(), sign * D - (sign * D)[apart].min()) for sign in (1, -1)]
        F_moved, D_moved = min(choices, key=lambda pair: pair[0][apart].sum() * pair[1][apart].sum())
        moved = (F * D - F_moved * D_moved)[apart].sum()
        # A symmetric matrix sees only the symmetric part of the other, whose sorted rows give a better bound.
        denominator = scale**2
        if np.array_equal(F, F.T) != np.array_equal(D, D.T):
            F_moved, D_moved = (M if np.array_equal(M, M.T) else M + M.T for M in (F_moved, D_moved))
            own, moved, denominator = 2 * own, 2 * moved, 2 * denominator
        own, least = _reduced(own)
        constant = seeded + Fraction(moved + least, denominator)
        return cls(F_moved * apart, D_moved * apart, False, own, constant, denominator)

    @classmethod
    def of_differences(
        cls,
        A: Matrix,
        B: Matrix,
        counts: Matrix,
        free: int,
        seeded: Fraction,
        marks: Sequence[tuple[Matrix, Matrix]] = (),
    ) -> Quadratic:
        """The sum of (A[i, j] - B[p[i], p[j]])^2 and counts[i, p[i]], with the rest as in `of_products`."""
        k = free
        (A_out, A_in, B_out, B_in, own), scale = as_integers(A[:k], A[k:, :k].T, B[:k], B[k:, :k].T, counts)
        F, D = A_out[:, :k], B_out[:, :k]
        ours = np.hstack([F.diagonal()[:, None], A_out[:, k:], A_in])
        theirs = np.hstack([D.diagonal()[:, None], B_out[:, k:], B_in])
        own = own * scale + (ours * ours).sum(axis=1)[:, None] + (theirs * theirs).sum(axis=1) - 2 * (ours @ theirs.T)
        own, least = _reduced(own)
        apart = ~np.eye(k, dtype=bool)
        marks = [(left * apart, right * apart) for left, right in marks]
        return cls(F * apart, D * apart, True, own, seeded + Fraction(least, scale**2), scale**2, marks)

    def cost(self, order: Order) -> int:
        block = np.ix_(order, order)
        terms = (self.F - self.D[block]) ** 2 if self.is_squared else self.F * self.D[block]
        marked = sum(int(np.vdot(left, right[block])) for left, right in self.marks)
        return int(terms.sum() + self.linear[np.arange(len(order)), order].sum() + marked * self.denominator)

    def value(self, cost: int) -> Fraction:
        return self.constant + Fraction(cost, self.denominator)

    @cached_property
    def step(self) -> int:
        """Any two permutations differ in cost by a multiple of this."""
        apart = ~np.eye(len(self.F), dtype=bool)
        # A square is a constant less twice a product, and symmetric matrices have each product twice.
        step = math.prod(math.gcd(*(M[apart] - M[0, 1])) for M in (self.F, self.D))
        if self.is_squared:
            step *= 2
        if np.array_equal(self.F, self.F.T) and np.array_equal(self.D, self.D.T):
            step *= 2
        return math.gcd(step, *self.linear.ravel(), self.denominator if self.marks else 0) or 1

    def limit(self, cost: int) -> float:
        """Where floats sum to at least this, the true cost is at least `cost`."""
        if cost <= 0:
            return 0.0
        if self._float_unit == 1 and cost <= EXACT_BELOW:
            return float(cost)
        return float_above(Fraction(cost, self._float_unit) * (1 + self._error) + self._underflow)

    def proved(self, bound: float) -> int:
        """The true cost is at least this, where floats sum to at least `bound`."""
        if self._float_unit == 1 and bound <= EXACT_BELOW:
            return math.ceil(bound)
        return math.ceil((Fraction(bound) - self._underflow) * self._float_unit / (1 + self._error))

    def whole(self) -> Part:
        """All permutations."""
        n = len(self.F)
        F, D = ((M / unit).astype(float) for M, unit in zip((self.F, self.D), self._units, strict=True))
        one_way = np.subtract.outer(F, D) ** 2 if self.is_squared else np.multiply.outer(F, D)
        if self.marks:
            left, right = np.array(self.marks).swapaxes(0, 1)
            one_way += np.tensordot(left, right, (0, 0)) * (self.denominator / self._float_unit)
        pairs = np.ascontiguousarray((one_way + one_way.transpose(1, 0, 3, 2)).swapaxes(1, 2))
        linear = (self.linear / self._float_unit).astype(float)
        rows = symmetry_of(_colours([self.F, *(left for left, _ in self.marks)], self.linear))
        columns = symmetry_of(_colours([self.D, *(right for _, right in self.marks)], self.linear.T))
        return Part(np.full(n, -1), np.arange(n), 0.0, linear, pairs, F, D, self.is_squared, rows, columns)

    @cached_property
    def _units(self) -> tuple[int, int]:
        """What 1 stands for in the floats of F and of D."""
        bits = [max(0, int(np.abs(M).max()).bit_length() - _FLOAT_BITS) for M in (self.F, self.D)]
        largest = max(int(self.linear.max()), self.denominator if self.marks else 0)
        lacking = max(0, largest.bit_length() - 2 * _FLOAT_BITS - sum(bits))
        if self.is_squared:
            bits = [max(bits)] * 2
        return 2 ** (bits[0] + (lacking + 1) // 2), 2 ** (bits[1] + (lacking + 1) // 2)

    @cached_property
    def _float_unit(self) -> int:
        return math.prod(self._units)

    @cached_property
    def _error(self) -> Fraction:
        return Fraction(error_share(len(self.F) ** 2 + len(self.marks) + 8))

    @property
    def _underflow(self) -> Fraction:
        """More than all entries that are too small for a float can add, each times the largest one."""
        return Fraction(1, 2**800)


def _reduced(linear: Integers) -> tuple[Integers, int]:
    """Without the least entry of each row and then of each column, and the sum of those."""
    of_rows = linear.min(axis=1, keepdims=True)
    of_columns = (linear - of_rows).min(axis=0)
    return linear - of_rows - of_columns, of_rows.sum() + of_columns.sum()


def _colours(layers: list[NDArray[Any]], linear: Integers) -> NDArray[np.intp]:
    """A number for each entry, equal where all layers are. The diagonal stands for the rows of `linear`."""
    n = len(linear)
    keys: list[tuple[Any, ...]] = list(zip(*(layer.ravel().tolist() for layer in layers), strict=True))
    keys[:: n + 1] = [("own", *row) for row in linear.tolist()]
    numbers: dict[tuple[Any, ...], int] = {}
    return np.reshape([numbers.setdefault(key, len(numbers)) for key in keys], (n, n))
