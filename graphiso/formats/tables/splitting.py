"""Delimited text as a `Table`, however it was saved."""

from __future__ import annotations

import csv
import re
from functools import partial
from itertools import pairwise

from graphiso.formats.source import Source
from graphiso.formats.tables.cells import is_number, is_text
from graphiso.formats.tables.comments import MARKS, CommentJudge, is_plainly_comment
from graphiso.formats.tables.separators import find_separator, named_separator
from graphiso.formats.tables.table import SAMPLE, Table, tidied
from graphiso.formats.tables.words import TUPLE, quoted_words, split_dict, split_python, split_words

_SPECIAL = re.compile(r'["{(]|\s#')  # without these, a line's words are what `str.split` gives


def split_text(source: Source, text: str) -> Table:
    if "\0" in text:
        raise source.error("this is binary data in no known format; name one with --format")
    lines = text.split("\n")
    hint = re.fullmatch(r'"?sep=([^"])"?', lines[0])  # Excel's own
    if hint:
        lines[0] = ""
    _drop_fence(lines)
    marked = {} if source.options.comments is False else _marked_lines(lines)
    named = source.options.separator or (hint and hint[1])
    separator = named_separator(source, named) if named else find_separator(source, _sample(lines, marked))
    comments = _comments(source, lines, marked, separator)
    for i in comments:
        lines[i] = ""
    source.left_out["comment line"] += len(comments)
    table = tidied(source, *_rows(source, lines, separator), separator)
    table.comments = [marked[i] for i in comments]
    if above := [marked[i] for i in comments if i < table.lines[0]]:
        cells = _split_line(above[-1].lstrip("#%/ "), separator)
        if len(cells) == table.width and all(map(is_text, cells)):
            table.commented_header = cells
    if '"' in text:
        table.quoted = _quoted_columns(lines[table.lines[-1] - 1], table.rows[-1], separator)
    return table


def _drop_fence(lines: list[str]) -> None:
    """A table that was copied from Markdown may still stand between two lines of backticks."""
    last = next((i for i in reversed(range(len(lines))) if lines[i].strip()), 0)
    if lines[0].startswith("```") and lines[last].strip() == "```":
        lines[0] = lines[last] = ""


def _marked_lines(lines: list[str]) -> dict[int, str]:
    """By their indices, the lines that start with a comment's mark, unless that is inside a quoted cell."""
    marked, in_cell = {}, False
    for i, line in enumerate(lines):
        if not in_cell and line.lstrip().startswith(MARKS):
            marked[i] = line.strip()
        elif '"' in line and line.count('"') % 2:
            in_cell = not in_cell and re.search(r'(^|[,;|\t])"(?:[^"]|"")*+$', line) is not None
    return marked


def _sample(lines: list[str], marked: dict[int, str]) -> list[str]:
    """Lines that surely are rows, or if there are none, those that may be."""
    sample = []
    for i, line in enumerate(lines):
        if i not in marked and line.strip():
            sample.append(line)
            if len(sample) == SAMPLE:
                break
    return sample or [line for line in marked.values() if not is_plainly_comment(line)][:SAMPLE]


def _comments(source: Source, lines: list[str], marked: dict[int, str], separator: str | None) -> list[int]:
    if source.options.comments or not marked:
        return list(marked)
    split = partial(_split_line, separator=separator)
    plain = [i for i, line in enumerate(lines) if i not in marked and line.strip()]
    # Beyond a sample, only a row that holds a mark can tell about a line whose mark stands apart.
    all_plain = all(map(is_plainly_comment, marked.values()))
    telling = [i for n, i in enumerate(plain) if n < SAMPLE or not all_plain or re.search("[#%]|//", lines[i])]
    judge = CommentJudge(source, [split(lines[i]) for i in telling], list(marked.values()), split, separator)
    comments, above_rows = [], True
    for i, line in marked.items():
        above_rows = above_rows and (not plain or i < plain[0])
        if judge.is_comment(line, i + 1, above_rows=above_rows):
            comments.append(i)
        else:
            above_rows = False
    return comments


def _split_line(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return split_words(line)
    try:
        cells = split_python(line, separator) if _is_python(line) else next(csv.reader([line], delimiter=separator))
    except csv.Error:
        return [line]
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_python(line: str) -> bool:
    return bool(split_dict(line.strip())[2]) or ('"' not in line and re.search(rf"(^|[,;|]){TUPLE}", line) is not None)


def _rows(source: Source, lines: list[str], separator: str | None) -> tuple[list[list[str]], list[int]]:
    numbers = list(range(1, len(lines) + 1))
    if separator is None:
        return [split_words(line) if _SPECIAL.search(line) else line.split() for line in lines], numbers
    sample = [line for line in lines[:SAMPLE] if line.strip()]
    if separator != "\t" and sample and all(map(_is_python, sample[len(sample) > 1 :])):
        return [split_python(line, separator) for line in lines], numbers
    rows, numbers = _csv_rows(source, lines, separator)
    stripped = [list(map(str.strip, row)) for row in rows]
    if stripped != rows:
        _note_spaces(source, rows)
    return stripped, numbers


def _csv_rows(source: Source, lines: list[str], separator: str) -> tuple[list[list[str]], list[int]]:
    text = "\n".join(lines)
    mark = re.escape(separator)
    # R's write.table escapes a quotation mark with a backslash. Under the usual rule such a mark would end the cell.
    if re.search(rf'\\"(?!["\n]|{mark}|$)', text) and '""' not in text.replace('\\"', "").removeprefix('""'):
        lines = re.sub(rf'\\"(?!\n|{mark}|$)', '""', text).split("\n")
    padded = re.search(rf'{mark} +"', text) is not None
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=padded)
    rows, numbers = [], []
    try:
        for row in reader:
            rows.append(row)
            numbers.append(reader.line_num)
    except csv.Error as error:
        raise source.error(f"the table cannot be read: {error}", reader.line_num) from None
    if text.count('"') % 2 and any("\n" in cell for cell in rows[-1]):
        raise source.error("a quotation mark is never closed", numbers[-2] + 1 if len(numbers) > 1 else 1)
    if len(rows) < len(lines):
        _require_no_stray_quote(source, lines, numbers, mark)
    return rows, numbers


def _require_no_stray_quote(source: Source, lines: list[str], last_lines: list[int], mark: str) -> None:
    """A quoted cell may span lines. One that does not end at its closing mark has swallowed other rows."""
    cell = rf'(?> *"(?:[^"]|"")*+" *(?={mark}|\Z)|[^{mark}\n]*+)'
    row = re.compile(rf"{cell}(?:{mark}{cell})*+")
    for start, end in pairwise([0, *last_lines]):
        if end - start > 1 and not row.fullmatch("\n".join(lines[start:end])):
            raise source.error("a quotation mark is never closed", start + 1)


def _note_spaces(source: Source, rows: list[list[str]]) -> None:
    """Spaces around a cell do not count. That matters where one column spells a name both with and without."""
    spellings: dict[tuple[int, str], str] = {}
    for row in rows:
        for i, cell in enumerate(row[:3]):
            name = cell.strip()
            if spellings.setdefault((i, name), cell) != cell and name and not is_number(name):
                source.note(f'spaces around a cell do not count, so "{spellings[i, name]}" and "{cell}" are one name')
                return


def _quoted_columns(line: str, cells: list[str], separator: str | None) -> list[int]:
    """Where the last row quotes some cells but not its numbers, quotation marks mean text."""
    if separator is None:
        quoted = quoted_words(line)
    else:
        mark = re.escape(separator)
        quoted = [cell.startswith('"') for cell in re.findall(rf'(?:^|{mark}) *("(?:[^"]|"")*+"|[^{mark}]*)', line)]
    pairs = list(zip(cells, quoted, strict=False))
    if not any(is_number(cell) and not in_quotes for cell, in_quotes in pairs):
        return []
    return [i for i, (cell, in_quotes) in enumerate(pairs) if in_quotes and not re.search(r"[,\s]", cell)]
