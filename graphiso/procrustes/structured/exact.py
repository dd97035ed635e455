"""Floats as exact numbers, and back. A float is a whole number times a power of two, so sums need no rounding."""

from __future__ import annotations

import math
import sys
from fractions import Fraction
from itertools import accumulate
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Matrix
from graphiso.procrustes.model import Dyadic

Integers: TypeAlias = NDArray[np.object_]
"""An array of Python's own integers, which never overflow."""

EXACT_BELOW = 2**53
"""Floats hold every whole number up to this."""

ROUNDING_GAP = 1e-9
"""The gap within which a permutation is optimal, if the data are not whole numbers and no gap was asked for."""

_MAX_EXACT_ORDER = 10  # of matrices whose eigenvalues are compared exactly, which costs its fourth power
_MAX_BISECTIONS = 1000  # each adds a bit to every number; this many take a tenth of a second


def are_whole(*matrices: Matrix) -> bool:
    return all(np.array_equal(M, np.rint(M)) for M in matrices)


def as_integers(*matrices: Matrix) -> tuple[list[Integers], int]:
    """The matrices times a common denominator, and that denominator."""
    if are_whole(*matrices) and all(np.abs(M).max(initial=0.0) <= EXACT_BELOW for M in matrices):
        return [M.astype(np.int64).astype(object) for M in matrices], 1
    parts = [Dyadic.of(M) for M in matrices]
    exponent = min(0, *(part.exponent for part in parts))
    return [part.at(exponent) for part in parts], 2**-exponent


def float_below(number: Fraction) -> float:
    """The greatest float that is not above the number."""
    if abs(number) > sys.float_info.max:
        return sys.float_info.max if number > 0 else -math.inf
    nearest = float(number)
    return nearest if nearest <= number else math.nextafter(nearest, -math.inf)


def float_above(number: Fraction) -> float:
    return 0.0 - float_below(-number)


def exact_root(square: Fraction) -> Fraction:
    """The root if a float can hold it, and otherwise a number below it by far less than a float resolves."""
    if square <= 0:
        return Fraction(0)
    guard = 2**80
    return Fraction(math.isqrt(square.numerator * square.denominator * guard**2), square.denominator * guard)


def compare_top_eigenvalues(S: Integers, T: Integers) -> int | None:
    """The sign of the difference of two PSD matrices' greatest eigenvalues, or None if that would take too long."""
    if np.array_equal(S, T):
        return 0
    order, height = len(S), 1 + max(S.trace(), T.trace())
    if order > _MAX_EXACT_ORDER:
        return None
    ours, theirs = _characteristic(S), _characteristic(T)
    if ours == theirs:
        return 0
    # The difference is an algebraic integer. If it is not zero, its order^2 conjugates have a product of at least 1.
    needed = order**2 * (height.bit_length() + 1)
    low, high = 0, height  # both eigenvalues lie from low / 2^step to high / 2^step
    for step in range(1, min(needed, _MAX_BISECTIONS) + 1):
        middle = low + high
        ours_below, theirs_below = (_is_above_roots(polynomial, middle, step) for polynomial in (ours, theirs))
        if ours_below != theirs_below:
            return -1 if ours_below else 1
        low, high = (2 * low, middle) if ours_below else (middle, 2 * high)
    return 0 if needed <= _MAX_BISECTIONS else None


def _characteristic(S: Integers) -> list[int]:
    """The coefficients of det(x I - S), highest first, by the recursion of Faddeev and LeVerrier."""
    identity = np.eye(len(S), dtype=int).astype(object)
    coefficients, M = [1], 0 * S
    for k in range(1, len(S) + 1):
        M = S @ (M + coefficients[-1] * identity)
        coefficients.append(-M.trace() // k)
    return coefficients


def _is_above_roots(coefficients: list[int], top: int, shift: int) -> bool:
    """Of top / 2^shift. Where all roots are real, that holds exactly if every derivative is positive there."""
    row = [coefficient << (shift * k) for k, coefficient in enumerate(coefficients)]
    while len(row) > 1:
        row = list(accumulate(row, lambda total, coefficient: total * top + coefficient))
        if row.pop() <= 0:
            return False
    return True
