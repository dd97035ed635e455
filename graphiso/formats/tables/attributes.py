"""The further columns of a table as attribute values."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import Any

from graphiso.formats.tables.cells import is_number
from graphiso.formats.tables.table import Table, column_of
from graphiso.formats.tables.vocabulary import LABELS, plain

_PADDED = re.compile(r"0\d+")
_NEO4J_TYPE = re.compile(r"(?i)(.+):(int|long|short|byte|float|double|boolean|string|char)")


def attribute_columns(
    table: Table, rows: Sequence[list[str]], names: Sequence[str] | None, taken: Collection[int]
) -> dict[str, list[Any]]:
    """Every column but those `taken`. Without a name, the first is "weight" or "label", and others "column4"."""
    width = max(map(len, rows), default=0)
    if names is not None:
        width = max(width, len(names))
    free = [i for i in range(width) if i not in taken]
    if free:
        table.limit_cells()
    columns: dict[str, list[Any]] = {}
    for i in free:
        name = names[i] if names is not None and i < len(names) else None
        is_text = i in table.quoted
        if name is not None and (declared := declared_type(name)):
            name, is_text = declared
        values = _values(table, column_of(rows, i), name or "", is_text)
        if name is None and i == free[0]:
            name = "label" if any(isinstance(value, str) for value in values) else "weight"
        columns[unused_name(name, i, columns)] = values
    return columns


def declared_type(name: str) -> tuple[str, bool] | None:
    """For a header such as Neo4j's "since:int": the attribute's own name, and whether it is text."""
    typed = _NEO4J_TYPE.fullmatch(name)
    return (typed[1], typed[2].lower() in ("string", "char")) if typed else None


def unused_name(name: str | None, index: int, used: Collection[str]) -> str:
    """A column without a name, or with that of an earlier one, goes by its number."""
    return name if name and name not in used else f"column{index + 1}"


def _values(table: Table, cells: list[str], name: str, is_text: bool) -> list[Any]:
    """Numbers if the whole column is numbers. Otherwise text, so that the labels 01 and 1 stay apart."""
    filled = set(cells) - {"", "NA"}  # R's word for a missing value
    if not is_text and filled and all(map(is_number, filled)) and not any(map(_PADDED.fullmatch, filled)):
        numbers = table.numbers([cell if cell != "NA" else "" for cell in cells])
        # As labels, 1.10 and 1e3 are not 1.1 and 1000.0.
        spelled = zip(cells, numbers, strict=True)
        if plain(name) not in LABELS or all(str(value) == cell for cell, value in spelled if value is not None):
            return numbers
    return [cell or None for cell in cells]
