"""Matrices from tables and from NumPy, MATLAB and Matrix Market files."""

from __future__ import annotations

import re
from contextlib import closing
from typing import NamedTuple

import numpy as np

from graphiso._base import Matrix, PathLike, as_matrix
from graphiso.formats import arrays
from graphiso.formats.detection import format_of
from graphiso.formats.options import ReadOptions
from graphiso.formats.registry import FORMATS
from graphiso.formats.source import Source
from graphiso.formats.tables import Table, is_number, read_table

_GAPS = {"", "na", "n/a", "#n/a", "null", "none", "?", "-"}


class Labelled(NamedTuple):
    values: Matrix
    """With NaN where a cell is blank."""
    rows: list[str] | None
    columns: list[str] | None


def read_matrix(path: PathLike, options: ReadOptions | None = None, *, gaps: bool = False) -> Matrix:
    """The matrix in a file. "data.mat#A" picks a variable. Blank cells and NaN are allowed only as `gaps`."""
    file, name = arrays.split_name(str(path))
    with closing(Source(file, options or ReadOptions())) as source:
        kind = format_of(source)
        if kind in arrays.LOADERS:
            found = arrays.one_matrix(source, kind, name)
            source.limit("edges", found.shape[0] * found.shape[-1] if found.ndim else 1)
        elif FORMATS[kind].module == "tabular":
            found = labelled_matrix(read_table(source), square=False).values
        else:
            raise source.error(f"this is {kind}, but a matrix must be CSV, xlsx, NPY, NPZ, MAT or Matrix Market")
        return as_matrix(found, source.name, gaps=gaps)


def labelled_matrix(table: Table, *, square: bool) -> Labelled:
    """Take off a row and a column of names, where the table has them."""
    rows, lines, columns, names = table.rows, table.lines, None, None
    header = table.source.options.header
    if header or (header is None and _has_header(table, square)):
        columns, rows, lines = rows[0], rows[1:], lines[1:]
    if not rows:
        raise table.source.error("the table has names but no numbers")
    width = len(rows[0])
    for row, line in zip(rows, lines, strict=True):
        if len(row) != width:
            raise table.source.error(f"this row has {len(row)} cells, but the first has {width}", line)
    if columns is not None and len(columns) == width - 1:  # R leaves out the corner
        columns = ["", *columns]
    elif columns is not None and width > 1 and not columns[-1] and columns[0] and _are_names([r[0] for r in rows]):
        columns = ["", *columns[:-1]]
    first = [row[0] for row in rows]
    if width > 1 and (_are_names(first) or (columns is not None and (not columns[0] or first == columns[1:]))):
        names, rows, columns = first, [row[1:] for row in rows], columns and columns[1:]
    values = table.numbers([cell for row in rows for cell in row])
    for i, value in enumerate(values):
        if isinstance(value, str) and value.lower() not in _GAPS:
            row_index, column = divmod(i, len(rows[0]))
            place = f"column {column + 1 + (names is not None)}"
            raise table.source.error(f'{place} holds "{value}", which is not a number', lines[row_index])
    with table.source.blaming("a table of numbers"):
        numbers = np.array([np.nan if v is None or isinstance(v, str) else v for v in values], float)
    return Labelled(numbers.reshape(len(rows), -1), names, columns)


def _has_header(table: Table, square: bool) -> bool:
    first, rest = table.rows[0], table.rows[1:]
    if _are_names(first[1:] or first):
        return True
    # A symmetric matrix also repeats its first row as its first column, and its diagonal may be blank.
    names = [row[0] for row in rest]
    if names and first[1:] == names and not is_number(first[0]):
        whole = all(name.isdigit() for name in names) and len(set(names)) == len(names)
        return whole and (len(names) < 2 or any(row[i : i + 1] != first[:1] for i, row in enumerate(rest, 1)))
    labels = first[1:] if not first[0] else first
    if len(labels) < 2 or labels not in ([str(i + start) for i in range(len(labels))] for start in (0, 1)):
        return False
    # pandas numbers its columns 0, 1, 2, ..., which a row of data could do too.
    if square or not first[0]:
        return not first[0] or len(rest) == len(first)
    if labels[0] == "0" and rest and any(re.search(r"[.,]\d", cell) for cell in rest[0]):
        raise table.source.error(
            "the first row could be column numbers or data; say --header or --no-header", table.lines[0]
        )
    return False


def _are_names(cells: list[str]) -> bool:
    """Mostly text. One bad cell among numbers is a mistake to report, not a row of names."""
    return 2 * sum(not is_number(cell) and cell.lower() not in _GAPS for cell in cells) > len(cells)
