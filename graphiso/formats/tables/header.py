"""Whether the first row of an edge list names its columns."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cached_property

from graphiso._base import printable
from graphiso.errors import InputError
from graphiso.formats.tables.cells import GAPS, is_dict, is_number, is_text, is_whole
from graphiso.formats.tables.table import SAMPLE, Table
from graphiso.formats.tables.vocabulary import NamedPair, is_column_word, named_pairs, plain

_RECURRING = 0.7  # below this share of distinct names, a first row whose names never come back stands out


def with_commented_header(table: Table) -> Table | None:
    """The table with the comment above it as its first row, where that comment has names that matter.

    Above two ends and a weight it stays a comment, so the third column is "weight" whatever it is called there.
    """
    names, options = table.commented_header, table.source.options
    if names is None or options.header is False or options.comments or _starts_with_words(table):
        return None
    pairs = named_pairs(names)
    asked_for = options.header or options.source in names or str(options.source).lstrip("#%") in names
    ends_elsewhere = bool(pairs) and all(pair.ends != (0, 1) for pair in pairs)
    is_wide = len(names) > 3 and table.separator is not None
    if not (asked_for or ends_elsewhere or is_wide):
        return None
    table.source.left_out["comment line"] -= 1
    table.source.note("the comment above its rows was read as their header; --no-header leaves it out")
    return replace(table, rows=[names, *table.rows], lines=[table.lines[0] - 1, *table.lines])


def _starts_with_words(table: Table) -> bool:
    """Whether the first row is a header itself: it names two ends, or has a word where the second has a number."""
    first, second = table.rows[0], table.rows[1] if len(table.rows) > 1 else []
    if any(pair.certain for pair in named_pairs(first)):
        return True
    return any(is_text(cell) and is_number(below) for cell, below in zip(first, second, strict=False))


def has_header(table: Table) -> bool:
    """By the option, then by the first row's words, its kinds of cells, and whether its names come back."""
    options = table.source.options
    if options.header is not None:
        return options.header
    if any(isinstance(name, str) and not is_whole(name) for name in (options.source, options.target)):
        return True
    return _FirstRow(table).is_header()


class _FirstRow:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.cells = table.rows[0]
        self.sample = [row for row in table.rows[1:SAMPLE] if row != self.cells]

    def is_header(self) -> bool:
        cells = self.cells
        if len(cells) < 2 or is_dict(cells[-1]):
            return False
        if not cells[0] and (len(cells) > 2 or self._rows_are_numbered):
            return True  # pandas and R leave the corner above their row numbers blank
        if cells == [str(i) for i in range(len(cells))] and self.sample and self.table.separator is not None:
            return self._is_pandas_numbering()
        pairs = named_pairs(cells)
        over_numbers = [cell for i, cell in enumerate(cells) if self._is_numeric(i)]
        if any(map(is_number, over_numbers)) and not (pairs and pairs[0].certain and not self._recurs(pairs[0].ends)):
            self._doubt_counts()
            return False
        if self._is_one_short and self._rows_are_numbered and all(map(is_text, cells)):
            return True  # R's write.table has no corner at all
        if any(is_text(cell) and self._is_numeric(i) for i, cell in enumerate(cells) if i >= 2):
            return True
        if pairs and (verdict := self._judge_named(pairs[0])) is not None:
            return verdict
        if self._recurs((0, 1)) or not self.sample:
            return False
        if any(map(is_text, over_numbers)):
            return True
        self._doubt_lone_names()
        return False

    def _judge_named(self, pair: NamedPair) -> bool | None:
        """For a row that has the names of two ends. None if those tell nothing."""
        names = [self.cells[i] for i in pair.ends]
        alike = self._look_like_ids(pair.ends)
        if not self._recurs(pair.ends) and not alike:
            if not pair.certain and (not self.sample or plain(names[0]) in ("a", "s") or pair.ends != (0, 1)):
                return None
            return True
        if list(map(plain, names)) == ["source", "target"] and self.table.separator is not None:
            self.table.source.note(f"{self._quoted(pair.ends)} name columns and also nodes; see --no-header")
            return True
        if pair.certain and self.table.separator is not None:
            raise self._ambiguous(pair.ends)
        if plain(names[0]) != "a":
            self._note_first_edge(pair.ends)
        return False

    def _is_pandas_numbering(self) -> bool:
        """A frame without column names is saved under "0,1", which is also the commonest first edge."""
        ids = [cell for row in self.sample for cell in row[:2]]
        if not any(map(is_number, ids)):
            return True
        repeated = self.cells in self.table.rows[1:] and len(set(map(tuple, self.sample))) == len(self.sample)
        if repeated or (not self._recurs((0, 1)) and len(set(ids)) < _RECURRING * len(ids)):
            raise self._ambiguous((0, 1))
        self.table.source.note("the first row, 0 and 1, was read as an edge; if it numbers the columns, say --header")
        return False

    def _doubt_counts(self) -> None:
        """Many programs start an edge list with the numbers of nodes and edges."""
        rows = self.table.rows
        if not all(map(is_whole, self.cells)) or len(self.cells) > 3 or len(set(self.cells[:-1])) > 1:
            return
        nodes, edges = int(self.cells[0]), int(self.cells[-1])
        if edges != len(rows) - 1 or edges < 2:
            return
        ids = {cell for row in rows[1:] for cell in row[:2]}
        if all(map(is_whole, ids)) and len(ids) <= nodes and max(map(int, ids)) in (nodes - 1, nodes):
            raise self.table.source.error(
                f"this row could count {nodes:,} nodes and {edges:,} edges, or be the first edge; "
                "say --header to leave it out, or --no-header",
                self.table.lines[0],
            )

    def _doubt_lone_names(self) -> None:
        """Two names that never come back are a header, or an edge apart from all others."""
        if any(map(is_number, self.cells)) or self._look_like_ids((0, 1)):
            return
        later = [name for row in self.table.rows[1:] for name in row[:2]]
        shapes = {_shape(name) for row in self.sample for name in row[:2]}
        stands_out = len(shapes) == 1 and len(self.sample) > 2 and shapes.isdisjoint(map(_shape, self.cells[:2]))
        recurring = len(set(later)) < _RECURRING * len(later)
        # NetworkX and igraph part names by spaces and write no header, so there it takes more to raise a doubt.
        worded = any(is_column_word(cell) and not self._recurs((i, i)) for i, cell in enumerate(self.cells[:SAMPLE]))
        if stands_out or worded or (recurring and self.table.separator is not None):
            raise self._ambiguous((0, 1))
        self._note_first_edge((0, 1))

    @cached_property
    def _is_one_short(self) -> bool:
        return bool(self.sample) and max(map(len, self.sample)) == len(self.cells) + 1

    @cached_property
    def _rows_are_numbered(self) -> bool:
        numbers = [row[0] for row in self.sample]
        return all(map(is_whole, numbers)) and len(set(numbers)) == len(numbers)

    def _is_numeric(self, column: int) -> bool:
        cells = [row[column] for row in self.sample if column < len(row) and row[column].lower() not in GAPS]
        return bool(cells) and all(map(is_number, cells))

    def _recurs(self, columns: tuple[int, int]) -> bool:
        names = {self.cells[i] for i in columns}
        if any(name in self.table.later_names for name in names):
            return True
        rows = (row for row in self.table.rows[1:] if row != self.cells)
        return any(row[i] in names for row in rows for i in columns if i < len(row))

    def _look_like_ids(self, columns: tuple[int, int]) -> bool:
        """As n1 and n2 do above n3 and n4."""
        below = {re.sub(r"\d+", "0", row[i]) for row in self.sample for i in columns if i < len(row)}
        own = {re.sub(r"\d+", "0", self.cells[i]) for i in columns}
        return own <= below and all("0" in name for name in own)

    def _quoted(self, columns: tuple[int, int]) -> str:
        return " and ".join(f'"{printable(self.cells[i], 40)}"' for i in columns)

    def _note_first_edge(self, columns: tuple[int, int]) -> None:
        self.table.source.note(
            f"{self._quoted(columns)} were read as the first edge; if they name the columns, say --header"
        )

    def _ambiguous(self, columns: tuple[int, int]) -> InputError:
        cause = f"{self._quoted(columns)} could be column names or the first edge; say --header or --no-header"
        return self.table.source.error(cause, self.table.lines[0])


def _shape(name: str) -> str:
    """Alike for n12 and v7, for a and b, and for all longer words."""
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d]", "a", re.sub(r"[^\W\d]{2,}", "word", name)))
