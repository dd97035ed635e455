"""The columns of an edge list, and what their cells show."""

from __future__ import annotations

import re
from itertools import pairwise

from graphiso._base import printable
from graphiso.errors import InputError
from graphiso.formats.tables.cells import is_fraction, is_text, is_whole
from graphiso.formats.tables.table import SAMPLE, Table, column_of, overlap
from graphiso.formats.tables.vocabulary import (
    plain,
)

Ends = tuple[int, int]

SAME_IDS = 0.25  # numbers share values by chance, so it takes this overlap for two such columns to be alike
DATE = re.compile(r"([12]\d{3}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})([ T].*)?|\d\d?:\d\d(:\d\d)?")
_RISING_ROWS = 3  # fewer rise by chance


class Columns:
    """The rows of an edge list below its header, and what their columns show."""

    def __init__(self, table: Table, header: bool) -> None:
        self.table = table
        self.rows = table.rows[header:]
        self.names = table.rows[0] if header else None
        self._cells: dict[int, list[str]] = {}
        self.width = table.width
        self.start = 0  # the first column that does not number the rows

    def __getitem__(self, index: int) -> list[str]:
        if index not in self._cells:
            self._cells[index] = column_of(self.rows, index)
        return self._cells[index]

    def title(self, index: int) -> str:
        """As --source and --target take it."""
        name = self.names[index] if self.names is not None and index < len(self.names) else ""
        return name if name and not is_whole(name) else str(index + 1)

    def word(self, index: int) -> str:
        return plain(self.names[index]) if self.names is not None and index < len(self.names) else ""

    def sample(self, index: int) -> list[str]:
        return [cell for cell in column_of(self.rows[:SAMPLE], index) if cell]

    def is_numeric(self, index: int) -> bool:
        return not any(map(is_text, self.sample(index)))

    def is_measured(self, index: int) -> bool:
        """Mostly fractions, as weights are and ids seldom."""
        return 2 * sum(map(is_fraction, self.sample(index))) > len(self.sample(index))

    def is_measurement(self, index: int) -> bool:
        """The same, and not merely one hub with a name such as 1.5."""
        return self.is_measured(index) and (len(set(self.sample(index))) > 1 or len(self.rows) == 1)

    def share(self, ends: Ends) -> bool:
        return not (set(self[ends[0]]) - {""}).isdisjoint(self[ends[1]])

    def share_text(self, ends: Ends) -> bool:
        if self.is_numeric(ends[0]) or self.is_numeric(ends[1]):
            return False
        return any(map(is_text, set(self[ends[0]]).intersection(self[ends[1]])))

    def counts_rows(self, index: int) -> bool:
        """Whether it holds 0, 1, 2, ... or 1, 2, 3, ..., in any order."""
        if not self.rows or not self.is_distinct(index) or not all(map(is_whole, self[index])):
            return False
        numbers = list(map(int, self[index]))
        return min(numbers) in (0, 1) and max(numbers) - min(numbers) == len(numbers) - 1

    def is_rising(self, index: int) -> bool:
        """Whether it holds whole numbers that only grow, as the index of a part of a frame does."""
        if len(self.rows) < _RISING_ROWS or not self.is_distinct(index) or not all(map(is_whole, self[index])):
            return False
        return all(int(own) < int(following) for own, following in pairwise(self[index]))

    def overlap(self, ends: Ends) -> float:
        return overlap(self[ends[0]], self[ends[1]])

    def is_distinct(self, index: int) -> bool:
        sample = self.sample(index)
        return len(set(sample)) == len(sample) and len(set(self[index])) == len(self.rows)

    def ambiguous(self, first: Ends, second: Ends) -> InputError:
        shown = [" and ".join(f'"{printable(self.title(i), 30)}"' for i in ends) for ends in (first, second)]
        cause = f"the ends of the edges could be the columns {shown[0]}, or {shown[1]}"
        return self.table.source.error(re.sub(r'"(\d+)"', r"\1", cause) + "; say which with --source and --target")
