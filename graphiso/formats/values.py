"""Attribute values from text."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from graphiso.formats.source import Source

_INTEGER = re.compile(r"[+-]?\d{1,600}", re.ASCII)
_REAL = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf(inity)?|nan)", re.ASCII | re.IGNORECASE)
_HEXADECIMAL = re.compile(r"[+-]?0x[01](\.[\da-f]*)?p(-\d{1,4}|\+?(\d{1,3}|10[01]\d|102[0-3]))", re.ASCII)
_BOOLEANS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}


def number(text: str) -> int | float | None:
    """The number that `text` spells, or None if it is blank. Raises ValueError otherwise."""
    text = text.strip()
    if _INTEGER.fullmatch(text):
        return int(text)
    if _REAL.fullmatch(text):
        return float(text)
    if text:
        raise ValueError(text)
    return None


def _declared_number(text: str) -> int | float | None:
    """graph-tool writes its floats in hexadecimal, to lose no bit."""
    return float.fromhex(text) if _HEXADECIMAL.fullmatch(text.strip()) else number(text)


def number_or_text(value: Any) -> Any:
    try:
        return number(value) if isinstance(value, str) else value
    except ValueError:
        return value


def with_numbers(columns: Mapping[str, Sequence[Any]]) -> dict[str, list[Any]]:
    return {key: list(map(number_or_text, column)) for key, column in columns.items()}


def boolean(text: str) -> bool | None:
    text = text.strip().lower()
    if text and text not in _BOOLEANS:
        raise ValueError(text)
    return _BOOLEANS.get(text)


def converted(texts: list[Any], type_name: str, name: str, source: Source) -> list[Any]:
    """A column as values of a type that GraphML or GEXF names. What does not fit the type stays text."""
    convert = _CONVERTERS.get(type_name.strip().lower())
    if convert is None:
        return texts
    values: dict[str | None, Any] = {None: None}
    for text in set(texts) - {None}:
        try:
            values[text] = convert(text)
        except ValueError:
            values[text] = text
            source.note(f'"{name}" is declared {type_name}, but some values are not; they stay text')
    return list(map(values.__getitem__, texts))


_CONVERTERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("int", "integer", "long", "short", "byte", "float", "double"), _declared_number),
    **dict.fromkeys(("boolean", "bool"), boolean),
}
