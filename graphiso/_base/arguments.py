"""Users' matrices and options, checked once at the door."""

import enum
import math
import numbers
from collections.abc import Iterable
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from graphiso.errors import InputError

Matrix: TypeAlias = NDArray[np.float64]
Vector: TypeAlias = NDArray[np.float64]
Shape: TypeAlias = tuple[int, int]

_Choice = TypeVar("_Choice", bound=enum.StrEnum)


def as_matrix(data: Any, name: str, *, gaps: bool = False, empty: bool = False) -> Matrix:
    """A copy as real numbers, with a vector as one column. NaN is allowed only where it marks `gaps`."""
    try:
        array = np.asarray(data.toarray() if hasattr(data, "toarray") else data)
        matrix = array.real.astype(float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a matrix of numbers, with rows of equal length") from None
    except OverflowError:
        raise InputError(f"{name} has a number that is too large for floating point") from None
    if array.dtype.kind == "c":
        raise InputError(f"{name} holds complex numbers; only real data is supported")
    if matrix.ndim == 1:
        matrix = matrix[:, None]
    if matrix.ndim != 2 or not (empty or matrix.size):
        raise InputError(f"{name} must be a matrix with at least one entry, but its shape is {array.shape}")
    bad = np.isinf(matrix) if gaps else ~np.isfinite(matrix)
    if bad.any():
        row, column = np.argwhere(bad)[0]
        cause = "NaN" if np.isnan(matrix[row, column]) else "infinity"
        raise InputError(f"{name} has {cause} in row {row + 1}, column {column + 1}")
    return matrix


def is_iterable(value: Any) -> bool:
    """As `for` sees it: a sequence needs only `__getitem__`, and an array needs an axis."""
    if isinstance(value, Iterable):  # its own `__iter__` may start reading, so it is not tried
        return getattr(value, "ndim", None) != 0
    try:
        iter(value)
    except TypeError:
        return False
    return True


def as_list(texts: str | Iterable[str] | None) -> list[str]:
    """An argument that is one text or several. Anything else counts as one, for the caller to refuse."""
    if isinstance(texts, str):
        return [texts]
    if texts is not None and is_iterable(texts):
        return list(texts)
    return [cast(str, texts)] if texts else []


def choice(options: type[_Choice], value: str, name: str) -> _Choice:
    try:
        return options(value)
    except ValueError:
        raise InputError(f'there is no {name} "{value}"; choose from {", ".join(options)}') from None


def nonnegative(value: float, name: str) -> float:
    if not isinstance(value, numbers.Real) or not 0 <= value < math.inf:
        raise InputError(f"{name} must be a finite number, zero or more, not {value!r}")
    try:
        return float(value)
    except OverflowError:
        raise InputError(f"{name} is too large for floating point") from None


def whole(value: int, name: str) -> int:
    is_integer = type(value) is int or isinstance(value, numbers.Integral)  # the first test is far quicker
    if not is_integer or not 0 <= int(value) < 2**63:
        raise InputError(f"{name} must be a whole number, zero or more, not {value!r}")
    return int(value)
