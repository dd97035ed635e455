"""When two attribute values are equal.

Each value has a *token*: text that is equal exactly for equal values, in any process. Certificates and
canonical hashes store tokens, so their spelling is fixed.
"""

# The specification is docs/certificates.md.

from __future__ import annotations

import datetime
import enum
import json
import numbers
from collections.abc import Mapping, Set
from typing import Any

import numpy as np

from graphiso.errors import InputError


def token(value: Any) -> str:
    """Text that stands for `value`. Numbers are equal by value, whatever their type.

    >>> token(1) == token(1.0) == token(True) != token("1")
    True
    >>> token(-0.0), token(0.5), token((None, "a"))
    ('0', '1/2', '[null,"a"]')
    """
    if value is None:
        return "null"
    if isinstance(value, str):
        return json.dumps(value)
    if isinstance(value, int):
        return _integer(value)
    if isinstance(value, np.generic | np.ndarray) and not isinstance(value, np.floating):
        return _numpy_token(value)
    if hasattr(value, "as_integer_ratio"):  # float, Fraction, Decimal
        return _real(value)
    if isinstance(value, list | tuple):
        return f"[{','.join(map(token, value))}]"
    if isinstance(value, Set):
        return f"set[{','.join(sorted(map(token, value)))}]"
    if isinstance(value, Mapping):
        return f"map[{','.join(sorted(map(token, value.items())))}]"
    return _rare_token(value)


def holds_times(dtype: np.dtype[Any]) -> bool:
    """Whether it has instants or durations, of which `tolist` may keep only a count without its unit."""
    if dtype.names:
        return any(holds_times(dtype[name].base) for name in dtype.names)
    return dtype.kind in "mM"


def same_values(first: Any, second: Any) -> bool:
    """Whether the tokens are equal. Values that have none are compared by their own ==."""
    try:
        return first is second or token(first) == token(second)
    except InputError:
        if isinstance(first, list | tuple) and isinstance(second, list | tuple):
            return len(first) == len(second) and all(map(same_values, first, second))
        if isinstance(first, Mapping) and isinstance(second, Mapping):
            return first.keys() == second.keys() and all(same_values(first[key], second[key]) for key in first)
        return bool(np.array_equal(first, second))


def _numpy_token(value: Any) -> str:
    if isinstance(value, np.complexfloating):  # `tolist` leaves the longest kind as it is
        return _rare_token(value)
    if not holds_times(value.dtype):
        return token(value.tolist())
    if value.ndim:
        return token(list(value))
    if value.dtype.names:
        return token([value[name] for name in value.dtype.names])
    from graphiso.graph.times import numpy_time_token

    return numpy_time_token(value[()])


def _integer(value: int) -> str:
    # Python refuses to print very long integers in decimal.
    return str(int(value)) if value.bit_length() <= 2048 else hex(value)


def _real(value: Any) -> str:
    try:
        numerator, denominator = value.as_integer_ratio()
    except ValueError:
        return "nan"
    except OverflowError:
        return "inf" if value > 0 else "-inf"
    return _integer(numerator) if denominator == 1 else f"{_integer(numerator)}/{_integer(denominator)}"


def _rare_token(value: Any) -> str:
    if isinstance(value, numbers.Complex):
        return token(value.real) if value.imag == 0 else f"complex{token([value.real, value.imag])}"
    if isinstance(value, bytes):
        return f"bytes[{value.hex()}]"
    if isinstance(value, enum.Enum):
        return f"enum{token([type(value).__qualname__, value.name])}"
    if isinstance(value, datetime.datetime) and value.tzinfo is not None:
        value = value.astimezone(datetime.UTC)
    if isinstance(value, datetime.date | datetime.time):
        return f"time[{value.isoformat()}]"
    if isinstance(value, datetime.timedelta):
        from graphiso.graph.times import duration_token

        return duration_token(value)
    raise InputError(f"values of type {type(value).__name__} cannot be compared exactly; use text or numbers")
