"""Tokens of dates, instants and durations, each of which is equal whatever unit it is counted in.

As in Python, a date is not the instant at which it starts. NumPy calls a `datetime64` in days equal to both, which no
hash can follow. It counts as the date that its `item` gives, and stored hashes depend on that.
"""

from __future__ import annotations

import datetime
from fractions import Fraction
from typing import Any

import numpy as np

_MONTHS = {"Y": 12, "M": 1}
_DATE_UNITS = ("Y", "M", "W", "D")
_SECONDS = {
    "W": Fraction(7 * 86400),
    "D": Fraction(86400),
    "h": Fraction(3600),
    "m": Fraction(60),
    "s": Fraction(1),
    "ms": Fraction(1, 10**3),
    "us": Fraction(1, 10**6),
    "ns": Fraction(1, 10**9),
    "ps": Fraction(1, 10**12),
    "fs": Fraction(1, 10**15),
    "as": Fraction(1, 10**18),
}
_EPOCH = datetime.datetime(1970, 1, 1)
_CYCLE_YEARS = 400  # after which the calendar repeats, so that any year can be moved into Python's range
_CYCLE_SECONDS = 146097 * 86400
_FEWEST_DECIMALS = 6  # of a second, as Python writes them; pandas goes on in threes


def numpy_time_token(value: np.datetime64 | np.timedelta64) -> str:
    """That of the equal `date`, `datetime` or `timedelta`, if there is one. NumPy's own casts overflow silently."""
    if np.isnat(value):
        return "null"
    unit, step = np.datetime_data(value.dtype)
    count = int(value.astype(np.int64)) * step
    if unit == "generic":
        return str(count)
    if isinstance(value, np.datetime64):
        text = _instant(_start_of_month(count * _MONTHS[unit]) if unit in _MONTHS else count * _SECONDS[unit])
        return f"time[{text.partition('T')[0] if unit in _DATE_UNITS else text}]"
    if unit in _MONTHS:  # which have no length in seconds
        return f"months[{count * _MONTHS[unit]}]"
    return f"seconds[{count * _SECONDS[unit]}]"


def duration_token(value: Any) -> str:
    """For a `datetime.timedelta`, or pandas' subclass with its nanoseconds."""
    if hasattr(value, "to_timedelta64"):
        return numpy_time_token(value.to_timedelta64())
    return f"seconds[{value // datetime.timedelta(microseconds=1) * _SECONDS['us']}]"


def _start_of_month(months: int) -> Fraction:
    """In seconds. Both count from the epoch."""
    years, month = divmod(months, 12)
    cycles, years = divmod(years, _CYCLE_YEARS)
    start = datetime.datetime(_EPOCH.year + years, month + 1, 1)
    return cycles * _CYCLE_SECONDS + (start - _EPOCH).days * _SECONDS["D"]


def _instant(seconds: Fraction) -> str:
    whole, part = divmod(seconds, 1)
    cycles, whole = divmod(whole, _CYCLE_SECONDS)
    moment = _EPOCH + datetime.timedelta(seconds=whole)
    text = f"{moment.year + cycles * _CYCLE_YEARS:04}{moment:-%m-%dT%H:%M:%S}"
    if part:
        decimals = _FEWEST_DECIMALS
        while (part * 10**decimals).denominator > 1:
            decimals += 3
        text += f".{int(part * 10**decimals):0{decimals}}"
    return text
