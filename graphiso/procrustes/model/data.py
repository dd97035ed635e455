"""Users' matrices as floats, with no integer rounded on the way."""

from __future__ import annotations

import math
from contextlib import suppress
from numbers import Integral
from typing import Any

import numpy as np

from graphiso._base import Matrix, as_matrix
from graphiso.errors import InputError

_ALL_HELD = 2**53  # floats hold every integer below this


def as_real_or_complex(data: Any, name: str, *, gaps: bool = False) -> Matrix:
    """As `as_unrounded`, but complex numbers stay what they are."""
    if type(data) is not np.ndarray or data.dtype.kind == "c":
        array = None
        with suppress(TypeError, ValueError):  # `as_matrix` has the words for these
            array = np.asarray(data.toarray() if hasattr(data, "toarray") else data)
        if array is not None and array.dtype.kind == "c":
            return as_unrounded(array.real, name, gaps=gaps) + 1j * as_unrounded(array.imag, name, gaps=gaps)
    return as_unrounded(data, name, gaps=gaps)


def as_unrounded(data: Any, name: str, *, gaps: bool = False) -> Matrix:
    """As `as_matrix`, but an integer that a float cannot hold is refused: the answer would be about other data."""
    if type(data) is np.ndarray and data.dtype == np.float64 and 0 < data.ndim <= 2 and data.size:
        matrix = data.copy() if data.ndim == 2 else data[:, None].copy()
        if math.isfinite(np.vdot(matrix, matrix)):  # the usual case, in the quickest pass that there is
            return matrix
    matrix = as_matrix(data, name, gaps=gaps)
    if getattr(data, "dtype", None) == np.float64:
        return matrix
    places = np.argwhere(np.abs(matrix) >= _ALL_HELD)
    if not len(places):
        return matrix
    given = np.asarray(data.toarray() if hasattr(data, "toarray") else data, object).reshape(matrix.shape)
    for row, column in places:
        entry = given[row, column]
        if isinstance(entry, Integral) and int(entry) != int(matrix[row, column]):
            raise InputError(
                f"{name} has an integer in row {row + 1}, column {column + 1} that a float cannot hold exactly; "
                "subtract an offset, or convert the data to floats"
            )
    return matrix
