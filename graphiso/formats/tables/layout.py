"""The one place that decides what a table's rows and columns mean.

Options count first, then what the file declares, then the header's words, then the cells. Where two readings
remain that give different graphs, the table is refused with the option that settles it.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from graphiso.formats.tables import regularity
from graphiso.formats.tables.columns import Ends
from graphiso.formats.tables.ends import chosen_ends, named_ends
from graphiso.formats.tables.header import has_header, with_commented_header
from graphiso.formats.tables.row_numbers import columns_of_table
from graphiso.formats.tables.squares import LARGE, MatrixLayout, find_matrix, square_layout
from graphiso.formats.tables.table import Table
from graphiso.formats.tables.unnamed_ends import unnamed_ends
from graphiso.formats.tables.vocabulary import named_pairs, names_ends


@dataclass(frozen=True)
class EdgeLayout:
    names: list[str] | None
    """One for each column, if there is a header."""
    first_row: int
    """The index of the first row that is no header."""
    ends: Ends
    titles: tuple[str, str]
    """The ends as --source and --target take them."""
    row_numbers: range
    """The columns that only number or name the rows."""


def decide(table: Table, kind: str) -> EdgeLayout | MatrixLayout:
    """`kind` is the format: "matrix", "edgelist", or any other for a table that may be either."""
    options = table.source.options
    if kind == "matrix":
        return square_layout(table)
    if konect_words(table) and options.source is None and options.header is None:
        return EdgeLayout(None, 0, (0, 1), ("1", "2"), range(0))
    insisted = options.source is not None or (kind == "edgelist" and options.format is not None)
    may_be_matrix = not insisted and kind != "edgelist" and not names_ends(table.commented_header or [])
    if may_be_matrix and (matrix := find_matrix(table)):
        return matrix
    if len(table.rows[0]) >= LARGE:  # each name in a header may make its whole column be looked at
        table.limit_cells()
    if headed := with_commented_header(table):
        return replace(edge_layout(headed, header=True, insisted=insisted), first_row=0)
    if not insisted and not any(pair.certain for pair in named_pairs(table.rows[0])):
        regularity.require_no_other_format(table)
    return edge_layout(table, has_header(table), insisted=insisted)


def edge_layout(table: Table, header: bool, *, insisted: bool) -> EdgeLayout:
    """For a table that lists edges. Unless the user `insisted` on that, it also has to look as if it did."""
    columns = columns_of_table(table, header)
    ends = chosen_ends(columns)
    if ends is not None:
        regularity.note_long_row(columns)
    else:
        regularity.require_rows_fit(columns)
        if not insisted and not names_ends(columns.names or []):
            regularity.require_no_matrix(columns)
        ends = named_ends(columns)
    if ends is None:
        ends = unnamed_ends(columns)
        if not insisted:
            regularity.require_edge_list(columns, ends)
    numbered = columns.start
    if not header and min(ends) == 1 and columns.counts_rows(0):
        numbered = 1
    titles = columns.title(ends[0]), columns.title(ends[1])
    return EdgeLayout(columns.names, int(header), ends, titles, range(min(numbered, *ends)))


def konect_words(table: Table) -> str | None:
    """ "sym", "asym" or "bip", if the first comment says so as KONECT's files do."""
    match = re.match(r"%\s*(a?sym|bip)\b", table.comments[0], re.IGNORECASE) if table.comments else None
    return match[1].lower() if match else None
