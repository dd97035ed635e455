"""Whether a table is an adjacency matrix, and where its names stand."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from graphiso.formats.tables.cells import GAPS, TRUTHS, is_number, is_text, is_whole, value_of
from graphiso.formats.tables.table import Table
from graphiso.formats.tables.vocabulary import ATTRIBUTES, named_pairs, plain
from graphiso.graph import is_numbering, names_agree

LARGE = 10  # no edge list that leaves its ends unnamed is taken to have this many columns
_TYPOS = 0.1  # the share of a matrix's cells that may be text, so that the error can point at them
_SAMPLE_ROWS = 20


@dataclass(frozen=True)
class MatrixLayout:
    header: bool
    row_names: bool


def matrix_layout(table: Table) -> MatrixLayout:
    """Where the names stand in a table that is known to be a matrix, square or not."""
    header = table.source.options.header
    header = _has_column_names(table) if header is None else header
    body = table.rows[header:]
    if not body:
        raise table.source.error("the table has names but no numbers")
    first, columns = table.column(0, header), table.rows[0] if header else None
    if table.width == 1:
        return MatrixLayout(header, row_names=False)
    if columns is None:
        return MatrixLayout(header, _are_names(first))
    no_corner = not columns[0] or (len(columns) == table.width - 1 and min(map(len, body)) > len(columns))
    return MatrixLayout(header, no_corner or _are_names(first) or _same_names(columns[1:], first))


def square_layout(table: Table) -> MatrixLayout:
    """The same for an adjacency matrix, whose shape tells more."""
    layout = matrix_layout(table)
    height, first = len(table.rows), table.column(0)
    if layout == MatrixLayout(header=False, row_names=False):
        if table.width == height + 1 and len(set(first)) == height:
            return MatrixLayout(header=False, row_names=True)
        distinct = len(set(table.rows[0])) == table.width
        if height == table.width + 1 and distinct and table.source.options.header is None:
            return MatrixLayout(header=True, row_names=False)
    return layout


def find_matrix(table: Table) -> MatrixLayout | None:
    """None if the table is not a square of numbers, or is one only as a short edge list happens to be."""
    if abs(len(table.rows) - table.width) > 1 or (len(table.rows) == 1 and not _is_one_number(table.rows[0])):
        return None
    layout = square_layout(table)
    size = len(table.rows) - layout.header
    body = [row[layout.row_names :] for row in table.rows[layout.header : _SAMPLE_ROWS]]
    cells = [cell for row in body for cell in row]
    if size != table.width - layout.row_names or sum(map(_is_word, cells)) > _TYPOS * len(cells):
        return None
    rows = table.column(0, layout.header) if layout.row_names else None
    columns = table.rows[0][-size:] if layout.header else None
    if rows is not None and columns is not None:
        if size == 1 and table.rows[0][0]:
            return None  # as in the path x-b, b-5
        if names_agree(rows, columns) and not is_numbering(rows) and len(set(rows)) == size:
            return layout
        if table.rows[0][0] and len(table.rows[0]) > size and not names_agree(rows, columns):
            return None  # every column has its own name, and the rows have others
    square = Square([row + [""] * (size - len(row)) for row in body]) if size < LARGE else None
    if columns is not None and names_an_edge_list(columns, square):
        return None
    if square is None or size == 1:
        return layout if square is None or table.width == 1 or layout == MatrixLayout(True, True) else None
    return layout if _judge_small(table, layout, square) else None


def _judge_small(table: Table, layout: MatrixLayout, square: Square) -> bool:
    size = len(square.values)
    if len({cell.lower() in TRUTHS for row in square.cells for cell in row}) > 1:
        return False  # True among numbers is a name
    numbers_above = layout.header and not layout.row_names and not _are_names(table.rows[0])
    if numbers_above or (layout.row_names and not layout.header):
        # Only by giving up a row or a column is this a square, so it has to look like a graph's.
        if size > 3 or (size == 3 and layout.row_names):
            if square.is_graph_like or not Square(table.rows).could_be_edges:
                return True
            if not is_numbering(table.rows[0]):
                return False
        elif not (square.is_plainly_graph or (size == 3 and square.is_binary)):
            return False
    elif size > 3 or layout.row_names:
        if square.is_graph_like or not square.could_be_edges:
            return True
    elif len(set(map(len, table.rows))) > 1 and not square.is_graph_like:
        return False
    elif size == 3 and square.is_binary:
        return True  # as edges these would be three among two nodes, with weights of 0 and 1
    raise table.source.error(
        f"a {size} x {size} table of numbers could be edges or a matrix; say --format edgelist or --format matrix"
    )


def names_an_edge_list(columns: Sequence[str], square: Square | None) -> bool:
    """Whether these names above a square of numbers are those of ends and attributes, not those of nodes."""
    pairs = [] if is_numbering(columns) else named_pairs(columns)
    if any(pair.certain and not plain(columns[pair.ends[0]])[-1].isdigit() for pair in pairs):
        return True
    if square is None or square.is_plainly_graph or (square.is_binary and len(columns) > 2):
        return False
    if any(plain(name) in ATTRIBUTES for name in columns):
        return True
    return any(pair.certain or plain(columns[pair.ends[0]]) == "u" for pair in pairs) and square.could_be_edges


class Square:
    """What a few rows of numbers look like."""

    def __init__(self, cells: Sequence[Sequence[str]]) -> None:
        self.cells = cells
        self.values = [[_entry(cell) for cell in row] for row in cells]

    @property
    def is_binary(self) -> bool:
        return all(value in (0, 1) for row in self.values for value in row)

    @property
    def is_symmetric(self) -> bool:
        return self.values == [list(column) for column in zip(*self.values, strict=True)]

    @property
    def has_no_loops(self) -> bool:
        return not any(row[i] for i, row in enumerate(self.values))

    @property
    def is_plainly_graph(self) -> bool:
        return self.is_symmetric and self.has_no_loops

    @property
    def is_graph_like(self) -> bool:
        """Any two edges look so too easily for that to count."""
        return len(self.values) > 2 and (self.has_no_loops or self.is_symmetric or self.is_binary)

    @property
    def could_be_edges(self) -> bool:
        """Whole numbers in the first two columns, or behind row numbers, with at most one loop or repeat."""
        start = int(len(self.cells[0]) > 2 and is_numbering([row[0] for row in self.cells]))
        for first in {0, start}:
            pairs = [tuple(row[first : first + 2]) for row in self.cells]
            whole = all(len(pair) == 2 and all(is_whole(cell.removeprefix("-")) for cell in pair) for pair in pairs)
            if whole and len({pair for pair in pairs if pair[0] != pair[1]}) >= len(pairs) - 1:
                return True
        return False


def _entry(cell: str) -> Any:
    if cell.lower() in GAPS:
        return 0
    value = TRUTHS.get(cell.lower(), value_of(cell, "," in cell))
    return math.nan if isinstance(value, str) else value


def _is_one_number(row: list[str]) -> bool:
    return len(row) == 1 and is_number(row[0])


def _is_word(cell: str) -> bool:
    return is_text(cell) and cell.lower() not in TRUTHS


def _are_names(cells: Sequence[str]) -> bool:
    """Mostly text. One bad cell among numbers is a mistake to report, not a row of names."""
    return 2 * sum(map(_is_word, cells)) > len(cells)


def _same_names(columns: Sequence[str], rows: Sequence[str]) -> bool:
    return len(set(rows)) == len(rows) == len(columns) and set(rows) == set(columns)


def _has_column_names(table: Table) -> bool:
    first, rest = table.rows[0], table.rows[1:]
    names = [row[0] for row in rest]
    if _are_names(first[1:] or first):
        return True
    if len(first) == table.width - 1 and _same_names(first, names) and min(map(len, rest)) > len(first):
        return True  # R leaves out the corner
    if rest and _same_names(first[1:], names) and not is_number(first[0]):
        # A symmetric matrix also repeats its first row as its first column, and its diagonal may be blank.
        diagonal = [row[i] if i < len(row) else "" for i, row in enumerate(rest, 1)]
        return len(names) < 2 or any(cell != first[0] for cell in diagonal)
    # pandas numbers its columns 0, 1, 2, ..., which a row of data could do too.
    return not first[0] and len(first) > 2 and is_numbering(first[1:])
