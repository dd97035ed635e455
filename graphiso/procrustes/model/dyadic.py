"""Sums and products of floats without any rounding, for the few places where cancellation decides a bound."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Matrix

_DIGITS = 53  # of a float's mantissa
_MAX_ELIMINATION = 2e10  # products of 64-bit words, with Python's overhead counted in: a few seconds


@dataclass(frozen=True, eq=False)
class Dyadic:
    """The array `whole` * 2**`exponent`, where `whole` holds Python's integers."""

    whole: Any
    exponent: int

    @classmethod
    def of(cls, values: Any) -> Dyadic:
        fractions, exponents = np.frexp(np.atleast_1d(np.asarray(values, float)))
        is_used = fractions != 0
        least = int(exponents[is_used].min()) if is_used.any() else 0
        mantissas = np.ldexp(fractions, _DIGITS).astype(np.int64).astype(object)
        return cls(mantissas << np.where(is_used, exponents - least, 0).astype(object), least - _DIGITS)

    @classmethod
    def joined(cls, parts: Sequence[Dyadic], axis: int = 0) -> Dyadic:
        least = min(part.exponent for part in parts)
        return cls(np.concatenate([part.at(least) for part in parts], axis), least)

    def at(self, exponent: int) -> Any:
        """The integers for an exponent that is no larger than this array's own."""
        return self.whole << (self.exponent - exponent)

    def rounded(self) -> Matrix:
        """Each entry as the nearest float."""
        if self.exponent >= 0:
            return self.at(0).astype(float)
        return (self.whole / (1 << -self.exponent)).astype(float)

    @property
    def T(self) -> Dyadic:
        return Dyadic(self.whole.T, self.exponent)

    def reshape(self, *shape: int) -> Dyadic:
        return Dyadic(self.whole.reshape(shape), self.exponent)

    def premultiplied(self, sparse_matrix: Any) -> Dyadic:
        """`sparse_matrix` @ self."""
        entries = sparse_matrix.tocoo()
        factors = Dyadic.of(entries.data)
        total = np.zeros((entries.shape[0], *self.whole.shape[1:]), object)
        np.add.at(total, entries.row, (self.whole[entries.col].T * factors.whole).T)
        return Dyadic(total, self.exponent + factors.exponent)

    def independent_columns(self) -> NDArray[np.intp] | None:
        """The first columns that span all the others, by Bareiss's elimination. None if that would take too long."""
        rows = self.whole[(self.whole != 0).any(axis=1)]
        if not len(rows):
            return np.zeros(0, np.intp)
        rows = rows // np.gcd.reduce(rows, axis=1)[:, None]
        rows = rows // np.maximum(np.abs(np.gcd.reduce(rows, axis=0)), 1)
        steps = min(rows.shape)
        words = steps * int(np.abs(rows).max()).bit_length() / 64
        if rows.size * steps * (words + 30) ** 2 > _MAX_ELIMINATION:
            return None
        found, previous = [], 1
        for column in range(self.whole.shape[1]):
            candidates = np.flatnonzero(rows[:, 0] != 0)
            if not len(candidates):
                rows = rows[:, 1:]
                continue
            pivot = rows[candidates[0]]
            rows = np.delete(rows, candidates[0], axis=0)
            rows = (rows[:, 1:] * pivot[:1] - rows[:, :1] * pivot[1:]) // previous
            previous = pivot[0]
            found.append(column)
        return np.array(found, np.intp)

    def __getitem__(self, index: Any) -> Dyadic:
        return Dyadic(self.whole[index], self.exponent)

    def __add__(self, other: Dyadic) -> Dyadic:
        least = min(self.exponent, other.exponent)
        return Dyadic(self.at(least) + other.at(least), least)

    def __neg__(self) -> Dyadic:
        return Dyadic(-self.whole, self.exponent)

    def __sub__(self, other: Dyadic) -> Dyadic:
        return self + -other

    def __mul__(self, other: Dyadic) -> Dyadic:
        return Dyadic(self.whole * other.whole, self.exponent + other.exponent)

    def __matmul__(self, other: Dyadic) -> Dyadic:
        return Dyadic(self.whole @ other.whole, self.exponent + other.exponent)


def power_of_two(sizes: Any) -> Any:
    """The least power of two above each size, or 1 for a size of 0. Scaling by it rounds nothing."""
    return np.ldexp(1.0, np.frexp(sizes)[1])
