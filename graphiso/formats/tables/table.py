"""Rows of text cells, wherever they came from."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from graphiso._base import printable
from graphiso.formats.source import BYTES_PER_CELL, Source
from graphiso.formats.tables.cells import DECIMAL_COMMA, GROUPED, is_number, is_text, value_of
from graphiso.formats.tables.vocabulary import is_column_word, names_ends

SAMPLE = 200  # rows that are looked at where looking at all would tell no more
_MAX_TITLES = 3


@dataclass
class Table:
    source: Source
    rows: list[list[str]]
    """None is blank, or ends in a blank cell. They are not padded, since one long row would make all long."""
    lines: Sequence[int]
    """The line that each row came from."""
    separator: str | None
    """None for white space."""
    comments: list[str] = field(default_factory=list)
    commented_header: list[str] | None = None
    """The cells of the comment just above the rows, if it has as many words as they have cells."""
    quoted: Sequence[int] = ()
    """The columns that are in quotation marks, in a file that leaves its numbers bare, as R does."""
    later_names: Collection[str] = ()
    """Where `rows` is only the start of a long edge list: the ends in every row but the first."""

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows))

    def column(self, index: int, start: int = 0, stop: int | None = None) -> list[str]:
        return column_of(self.rows[start:stop], index)

    def limit_cells(self) -> None:
        """Call before anything is made that has a place for each row and column."""
        longest = max(range(len(self.rows)), key=lambda row: len(self.rows[row]))
        needed = BYTES_PER_CELL * self.width * len(self.rows)
        self.source.limit_memory(needed, f"a table with this row's {self.width:,} columns", self.lines[longest])

    def numbers(self, cells: list[str]) -> list[Any]:
        """The cells as numbers where they are such, None where blank, and otherwise text."""
        distinct = set(cells)
        comma = self._has_decimal_comma(distinct)
        values = {cell: value_of(cell, comma) for cell in distinct}
        return list(map(values.__getitem__, cells))

    def _has_decimal_comma(self, cells: set[str]) -> bool:
        with_comma = sorted(c for c in cells if "," in c and (DECIMAL_COMMA.fullmatch(c) or GROUPED.fullmatch(c)))
        if not with_comma:
            return False
        if any(re.search(r",(\d{1,2}|\d{4,})$|,\d+[eE]|^[+-]?(0|\d{4,})?,|\..*,", cell) for cell in with_comma):
            return True
        if any(re.search(r",.*[,.]|^[+-]?\d*\.\d+$", cell) for cell in cells):
            return False
        if self.separator != ";":  # semicolons are what a spreadsheet uses when its decimal mark is the comma
            places = (line for line, row in zip(self.lines, self.rows, strict=True) if with_comma[0] in row)
            line = next(places, None)  # none if it is only a part of a complex number
            raise self.source.error(
                f'the comma in "{with_comma[0]}" could mark decimals or thousands; write the number without it', line
            )
        return True


def column_of(rows: Sequence[list[str]], index: int) -> list[str]:
    return [row[index] if index < len(row) else "" for row in rows]


def overlap(first: Collection[str], second: Collection[str]) -> float:
    """The share of two columns' names that stand in both. The two ends of a graph's edges mostly have some."""
    own, other = set(first) - {""}, set(second) - {""}
    return len(own & other) / max(1, len(own | other))


def tidied(source: Source, rows: list[list[str]], lines: Sequence[int], separator: str | None) -> Table:
    """A table of these rows, without blank rows, blank columns at either side, and titles."""
    for row in rows:
        while row and not row[-1]:
            row.pop()
    kept = [i for i, row in enumerate(rows) if row]
    if not kept:
        raise source.error("the file has no rows")
    if len(kept) < len(rows):
        rows, lines = [rows[i] for i in kept], [lines[i] for i in kept]
    titles = 0
    while titles < min(_MAX_TITLES, len(rows) - 1) and _is_title(rows[titles], rows[titles + 1 : SAMPLE], separator):
        source.note(
            f'line {lines[titles]} was taken as a title: "{printable(" ".join(filter(None, rows[titles])), 40)}"'
        )
        source.left_out["title row"] += 1
        titles += 1
    rows, lines = rows[titles:], lines[titles:]
    if not rows[-1][0] and len(rows) > 1:  # a lone row may be a header with a blank corner
        margin = min(next(i for i, cell in enumerate(row) if cell) for row in rows)
        rows = [row[margin:] for row in rows]
    return Table(source, rows, lines, separator)


def _is_title(row: list[str], below: list[list[str]], separator: str | None) -> bool:
    """A lone cell above wider rows, or a sentence above rows of a few words. Its words name no nodes."""
    width = Counter(map(len, reversed(below))).most_common(1)[0][0]
    if width < 2 or all(is_number(cell) for cell in row if cell):
        return False
    if "" in row and names_ends(below[0]) and not names_ends(row) and all(below[0]) and row[0]:
        return True  # the upper row of a header in two
    if not row[0]:  # titles of groups of columns, as NodeXL has them
        is_sparse = 2 * sum(map(bool, row)) <= sum(map(bool, below[0]))
        return is_sparse and all(map(is_text, below[0])) and any(map(is_column_word, below[0]))
    if any(row[0] in other for other in below):
        return False
    return len(row) == 1 if separator is not None else len(row) > width + 1
