"""Tables of coordinates: columns of labels, complex numbers, and many shapes below each other."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphiso._base import printable
from graphiso.formats.tables.adjacency import labelled_matrix
from graphiso.formats.tables.cells import is_text
from graphiso.formats.tables.squares import MatrixLayout, matrix_layout
from graphiso.formats.tables.table import Table
from graphiso.formats.tables.vocabulary import plain

_NUMBER = r"(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?"
_COMPLEX = re.compile(rf"\(?(?:([+-]?{_NUMBER}) ?(?=[+-]))?([+-]?) ?({_NUMBER}) ?(?:[ij]|im)\)?")
_WHOLE = re.compile(r"\d+(?:[.,]0+)?")
_SUMMARIES = ("total", "totals", "grandtotal", "sum")
_LABEL_TITLE = re.compile(
    r"(?:point|landmark|row|node|vertex|atom|marker|shape|specimen|sample|subject|frame)(?:id|no|nr|number|name)?"
    r"|id|index|idx|name|label|no|nr|lm|unnamed0"
)


class Numbers(NamedTuple):
    values: NDArray[Any]
    labels: list[list[str]]
    """The columns that were left out, from left to right."""


class IdRule(NamedTuple):
    """When whole numbers under a title such as "id" are labels. "ID" can also be Idaho, and "NO" a gas."""

    wanted: bool | None
    """None asks for numbers that count the rows."""
    may_repeat: bool

    def accepts(self, cells: list[str]) -> bool:
        numbers = {float(cell.replace(",", ".")) for cell in cells}
        if self.wanted is None:
            return max(numbers) - min(numbers) + 1 == len(numbers) == len(cells)
        return self.wanted and (self.may_repeat or len(numbers) == len(cells))


def numbers_of(table: Table, allow_complex: bool, ids: IdRule) -> Numbers:
    if not allow_complex or not any(_COMPLEX.fullmatch(cell) for row in table.rows for cell in row[1:] or row):
        return _real_numbers(table, _layout(table), ids)
    real, imaginary = (replace(table, rows=[[_part(c, part) for c in row] for row in table.rows]) for part in (0, 1))
    layout = _layout(real)
    values, labels = _real_numbers(real, layout, ids)
    dropped = _label_columns(real, layout, ids)
    kept = [j for j in range(layout.row_names, real.width) if j not in dropped]
    rows = [[row[j] if j < len(row) else "0" for j in kept] for row in imaginary.rows[layout.header :]]
    parts = np.array(table.numbers([cell for row in rows for cell in row]), float).reshape(values.shape)
    return Numbers(values + 1j * parts if parts.any() else values, labels)


def stacked(table: Table, numbers: Numbers) -> tuple[NDArray[Any], list[str] | None]:
    """The shapes of a table whose first labels say whose each row is, and the landmarks' names if it has them."""
    values, labels = numbers
    if not labels or len(set(labels[0])) == len(values):
        return values[None], labels[0] if labels else None
    shapes = {name: i for i, name in enumerate(dict.fromkeys(labels[0]))}
    owners = np.array([shapes[name] for name in labels[0]])
    table.source.note(f"its first column of labels parts it into {len(shapes):,} shapes")
    # Further labels, such as a species, say nothing of which landmark a row is.
    names = next((own for own in labels[1:] if len(set(zip(labels[0], own, strict=True))) == len(values)), None)
    if names is None:
        if len(set(np.bincount(owners))) > 1:
            raise table.source.error("its shapes differ in their numbers of rows, and no column tells which is which")
        return values[np.argsort(owners, kind="stable")].reshape(len(shapes), -1, values.shape[1]), None
    landmarks = {name: j for j, name in enumerate(dict.fromkeys(names))}
    if len(landmarks) == len(values):
        raise table.source.error("no two of its shapes have a landmark of the same name")
    table.source.limit_memory(8 * len(shapes) * len(landmarks) * values.shape[1], "its shapes and landmarks")
    stack = np.full((len(shapes), len(landmarks), values.shape[1]), np.nan, values.dtype)
    stack[owners, [landmarks[name] for name in names]] = values
    return stack, list(landmarks)


def _part(cell: str, part: int) -> str:
    """The real part of a complex number, or with `part` 1 its imaginary one."""
    match = _COMPLEX.fullmatch(cell)
    if match is None:
        return "0" if part else cell
    return match[2] + match[3] if part else match[1] or "0"


def _layout(table: Table) -> MatrixLayout:
    layout = matrix_layout(table)
    if table.source.options.header is not None:
        return layout
    if not layout.header:
        _doubt_column_numbers(table)
    elif table.width > 1 and all(map(_is_name, table.column(table.width - 1))):
        # Labels behind the numbers can make a first row of data look like names.
        first = [cell for j, cell in enumerate(table.rows[0]) if not all(map(_is_name, table.column(j, 1)))]
        if first and all(first) and not any(map(is_text, first)):
            return replace(layout, header=False)
    return layout


def _real_numbers(table: Table, layout: MatrixLayout, ids: IdRule) -> Numbers:
    source = table.source
    if len(table.rows) - layout.header > 2 and plain(table.rows[-1][0]) in _SUMMARIES:
        source.note(f'line {table.lines[-1]}, "{table.rows[-1][0]}", looks like a row of totals, but was read as data')
    dropped = _label_columns(table, layout, ids)
    for j in _label_columns(table, layout, IdRule(True, ids.may_repeat)):
        if j not in dropped:
            source.note(f"{_column_name(table, layout, j)} was read as data; ids=True (--ids) leaves it out")
    labels = [table.column(j, layout.header) for j in [*range(layout.row_names), *dropped]]
    source.left_out["column of row names"] += layout.row_names
    rows = table.rows
    if dropped:
        rows = rows[: layout.header] + [
            ["0" if j in dropped else cell for j, cell in enumerate(row)] for row in rows[layout.header :]
        ]  # so that errors still count the columns as the file does
        for j in dropped:
            remedy = "" if _is_name(table.rows[-1][j]) else "; ids=False (--no-ids) keeps it"
            source.note(f"{_column_name(table, layout, j)} was taken as labels and left out{remedy}")
    values = labelled_matrix(replace(table, rows=rows), layout).values
    return Numbers(np.delete(values, [j - layout.row_names for j in dropped], axis=1), labels)


def _column_name(table: Table, layout: MatrixLayout, j: int) -> str:
    return f'column {j + 1}, "{printable(_titles(table)[j], 40)}",' if layout.header else f"column {j + 1}"


def _label_columns(table: Table, layout: MatrixLayout, ids: IdRule) -> list[int]:
    """Columns of words, and those of whole numbers that are titled "id", or stand first under a title like it."""
    if len(table.rows) - layout.header < 2:
        return []
    found: list[int] = []
    is_grid = not {"col", "column"}.isdisjoint(map(plain, table.rows[0]))  # then "row" is a coordinate
    for j in range(layout.row_names, table.width):
        cells = table.column(j, layout.header)
        is_leading = len(found) == j - layout.row_names
        title = plain(_titles(table)[j]) if layout.header else ""
        is_titled = title == "id" or (is_leading and _LABEL_TITLE.fullmatch(title) and not (is_grid and title == "row"))
        if all(map(_is_name, cells)) or (is_titled and all(map(_WHOLE.fullmatch, cells)) and ids.accepts(cells)):
            found.append(j)
    return found if len(found) + layout.row_names < table.width else []


def _titles(table: Table) -> list[str]:
    """R leaves out the corner."""
    return [""] * (table.width - len(table.rows[0])) + table.rows[0]


def _is_name(cell: str) -> bool:
    """A number with a unit or a currency is refused, not dropped as a label."""
    return cell[:1].isalpha() and is_text(cell) and cell.lower() not in ("true", "false")


def _doubt_column_numbers(table: Table) -> None:
    """pandas numbers its columns 0, 1, 2, ... Above fractions, that is hardly a row of data."""
    first, rest = table.rows[0], table.rows[1:]
    numbered = len(first) > 1 and first == [str(i) for i in range(len(first))]
    if numbered and rest and any(re.search(r"[.,]\d", cell) for cell in rest[0]):
        raise table.source.error(
            "the first row could be column numbers or data; say --header or --no-header", table.lines[0]
        )
