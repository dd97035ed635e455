"""Whether a line that starts with #, % or // is a comment, or a row whose first name starts so."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable

from graphiso._base import printable
from graphiso.formats.source import Source
from graphiso.formats.tables.cells import is_dict, is_number
from graphiso.formats.tables.table import SAMPLE, column_of
from graphiso.formats.tables.vocabulary import named_pairs

MARKS = ("#", "%", "//")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!)")
_LONE_MARK = re.compile(r"[#%](?:$|\s|[#%])|//(?:$|\s|/)")


def is_plainly_comment(line: str) -> bool:
    """Its mark stands apart, as no name's first character would."""
    return _LONE_MARK.match(line.lstrip()) is not None


class CommentJudge:
    """Holds marked lines against the rows that have no mark."""

    def __init__(
        self,
        source: Source,
        plain: list[list[str]],
        marked: list[str],
        split: Callable[[str], list[str]],
        separator: str | None,
    ) -> None:
        self.source, self.split, self.separator = source, split, separator
        rows = [split(line) for line in marked if not is_plainly_comment(line)]
        self.has_plain_rows = bool(plain)
        sample = plain[1:SAMPLE] or plain or rows[:SAMPLE]  # the first row may be a header
        self.widths = Counter(map(len, sample))
        self.width = self.widths.most_common(1)[0][0] if sample else 0
        self.numeric = [all(map(is_number, column_of(sample, i))) for i in range(min(self.width, 3))]
        self.numeric[1:2] = [all(self.numeric[:2])]  # ids are numbers only if both ends are
        self.names = {cell for row in plain for cell in row[:3]}.union(*plain[:1])  # a matrix names all above it
        self.marked_targets = {row[1] for row in rows if len(row) > 1 and row[1] != row[0]}
        self.has_marked_names = any(name.startswith(MARKS) for name in self.names)
        self.recurring = {name for name, count in Counter(c for row in rows for c in row[:2]).items() if count > 1}

    def is_comment(self, line: str, number: int, *, above_rows: bool) -> bool:
        if _SPREADSHEET_ERROR.match(line):
            return False
        cells = self.split(line)
        if len(cells) < 2 or len(cells) not in self.widths:
            return True
        if len(cells) == 3 and is_dict(cells[2]):  # NetworkX writes names as they are
            return False
        if cells[0] in self.names or cells[0] in self.marked_targets:
            return False
        if is_plainly_comment(line):
            if not above_rows and self.separator is not None:
                self._note_left_out(line, number)
            return True
        if not all(is_number(cell) for cell, numeric in zip(cells[1:], self.numeric[1:], strict=False) if numeric):
            return True
        if above_rows and not self.names & set(cells[:2]) and any(pair.certain for pair in named_pairs(cells)):
            return True  # a header that was commented out
        if self.has_marked_names or not self.has_plain_rows:
            return False
        return self._judge_by_names(cells, line, number, above_rows)

    def _judge_by_names(self, cells: list[str], line: str, number: int, above_rows: bool) -> bool:
        """For a line that fits the table, which has no name like its first."""
        unmarked = cells[0].lstrip("#%/")
        if self.numeric[0] and (is_number(unmarked) or (above_rows and cells[0] not in self.recurring)):
            if not above_rows or cells[1] in self.names:
                self._note_left_out(line, number)
            return True
        if unmarked not in self.names:
            if cells[1] in self.names or self.recurring & set(cells[:2]) or any(self.numeric[2:]):
                return False
            if above_rows:
                self._note_left_out(line, number)
                return True
            if self.separator is not None:
                return False
        raise self.source.error(
            f'"{printable(line, 40)}" could be a comment or an edge; say --comments or --no-comments', number
        )

    def _note_left_out(self, line: str, number: int) -> None:
        if not any("--no-comments" in note for note in self.source.notes):
            self.source.note(
                f'line {number}, "{printable(line, 40)}", was taken as a comment; if it is an edge, say --no-comments'
            )
