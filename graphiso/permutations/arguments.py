"""Arguments of the permutation problems: pairs of indices, and matrices whose whole numbers must not be rounded."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from graphiso._base import Matrix, as_matrix, is_iterable
from graphiso.errors import InputError
from graphiso.procrustes import EXACT_BELOW, as_unrounded

Pairs: TypeAlias = Mapping[int, int] | Iterable[tuple[int, int]]


def index_pairs(pairs: Any, n: int) -> list[tuple[int, int]]:
    if not is_iterable(pairs):
        raise InputError(f"expected pairs of indices, not {pairs!r}")
    listed = list(pairs.items() if isinstance(pairs, Mapping) else pairs)
    for pair in listed:
        if np.shape(pair) != (2,) or not all(isinstance(index, int | np.integer) and 0 <= index < n for index in pair):
            raise InputError(f"{pair!r} is not a pair of indices from 0 to {n - 1}")
    return [(int(first), int(second)) for first, second in listed]


def as_exact_pair(A: ArrayLike, C: ArrayLike, *, rows: bool, gaps: bool) -> tuple[Matrix, Matrix]:
    """For C - A X, or with `rows` for C - X A. Long integers, such as times in nanoseconds, lose a shared offset."""
    first, second = as_matrix(A, "A"), as_matrix(C, "C", gaps=gaps)
    if first.shape != second.shape or not (_first_rounded(A, first) or _first_rounded(C, second)):
        return first, second
    ours, theirs = _as_given(A, first), _as_given(C, second)
    offsets = ours[:1] if rows else ours[:, :1]
    is_whole = np.vectorize(lambda entry: isinstance(entry, int) or entry != entry, otypes=[bool])  # or a gap
    can_move = (is_whole(ours) & is_whole(theirs)).all(axis=0 if rows else 1, keepdims=True)
    offsets = np.where(can_move, offsets, 0)
    return as_unrounded(ours - offsets, "A"), as_unrounded(theirs - offsets, "C", gaps=gaps)


def _as_given(data: Any, matrix: Matrix) -> Any:
    """The entries as Python's own numbers."""
    entries = np.asarray(data.toarray() if hasattr(data, "toarray") else data, object).reshape(matrix.shape)
    return np.frompyfunc(lambda entry: entry.item() if isinstance(entry, np.generic) else entry, 1, 1)(entries)


def _first_rounded(data: Any, matrix: Matrix) -> tuple[int, int] | None:
    if getattr(data, "dtype", None) == np.float64:
        return None
    places = np.argwhere(np.abs(matrix) >= EXACT_BELOW)
    if not len(places):
        return None
    given = _as_given(data, matrix)
    for row, column in places.tolist():
        if isinstance(given[row, column], int) and given[row, column] != matrix[row, column].item():
            return row, column
    return None
