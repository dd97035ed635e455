"""The numbers and names of a table that is a matrix."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Matrix
from graphiso.formats.tables.cells import GAPS, TRUTHS
from graphiso.formats.tables.squares import MatrixLayout
from graphiso.formats.tables.table import Table
from graphiso.graph import Graph, from_labelled_matrix

MATRIX_DIRECTION = "by whether the matrix is symmetric"


class Labelled(NamedTuple):
    values: Matrix
    """With NaN where a cell is blank, or a word for a gap."""
    blank: NDArray[np.bool_]
    rows: list[str] | None
    columns: list[str] | None


def labelled_matrix(table: Table, layout: MatrixLayout, remedy: str = "") -> Labelled:
    """`remedy` ends the error for a cell that is no number."""
    source = table.source
    rows, lines = table.rows[layout.header :], table.lines[layout.header :]
    width = table.width if table.separator is not None else len(rows[0])
    for row, line in zip(rows, lines, strict=True):
        if table.separator is None and len(row) != width:
            raise source.error(f"this row has {len(row)} cells, but the first has {width}", line)
    table.limit_cells()
    size = width - layout.row_names
    cells = [cell for row in rows for cell in (row + [""] * (width - len(row)))[layout.row_names :]]
    values = table.numbers(cells)
    for i, value in enumerate(values):
        if isinstance(value, str):
            if value.lower() not in GAPS and value.lower() not in TRUTHS:
                row_index, column = divmod(i, size)
                place = f"column {column + 1 + layout.row_names}"
                raise source.error(f'{place} holds "{value}", which is not a number{remedy}', lines[row_index])
            values[i] = TRUTHS.get(value.lower())
    with source.blaming("a table of numbers"):
        numbers = np.array([np.nan if value is None else value for value in values], float)
    source.header = layout.header
    return Labelled(
        numbers.reshape(len(rows), size),
        np.array([not cell for cell in cells], bool).reshape(len(rows), size),
        [row[0] for row in rows] if layout.row_names else None,
        table.rows[0][-size:] if layout.header else None,
    )


def from_table(table: Table, layout: MatrixLayout) -> Graph:
    values, blank, rows, columns = labelled_matrix(table, layout, "; if these are edges, say --format edgelist")
    if blank.any():
        table.source.note("blank cells were read as 0")
        values[blank] = 0
    numbered = list(range(len(values)))
    table.source.dialect, table.source.direction_reason = "adjacency matrix", MATRIX_DIRECTION
    with table.source.blaming("an adjacency matrix"):
        return from_labelled_matrix(values, rows or numbered, columns or numbered)
