"""Delimited text and spreadsheets as rows of text, however they were saved.

A table holds edges or a matrix. This module finds its separator, drops comments, titles and blank lines, and
settles the decimal mark; what the cells mean is left to `edgelist` and `matrices`.
"""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

from graphiso._base import printable
from graphiso.formats.source import Source
from graphiso.formats.values import number

_SAMPLE = 200  # lines that decide the separator
_COMMENT = re.compile(r"[#%](?:$|\s|[#%])|//")
_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+(?:[eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:([,. \u00a0\u202f'])\d{3})(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")


@dataclass
class Table:
    source: Source
    rows: list[list[str]]
    lines: list[int]
    """The line that each row came from."""
    separator: str | None
    """None for white space."""
    comments: list[str]

    def numbers(self, cells: list[str]) -> list[int | float | str | None]:
        """The cells as numbers where they are such, None where blank, and otherwise text."""
        distinct = set(cells)
        comma = self._has_decimal_comma(distinct)
        values = {cell: _value(cell, comma) for cell in distinct}
        return list(map(values.__getitem__, cells))

    def _has_decimal_comma(self, cells: set[str]) -> bool:
        with_comma = [
            cell for cell in cells if "," in cell and (_DECIMAL_COMMA.fullmatch(cell) or _GROUPED.fullmatch(cell))
        ]
        if not with_comma:
            return False
        if any(re.search(r",(\d{1,2}|\d{4,})$|,\d+[eE]|^[+-]?(0|\d{4,})?,|\..*,", cell) for cell in with_comma):
            return True
        if any(re.search(r",.*[,.]|^[+-]?\d*\.\d+$", cell) for cell in cells):
            return False
        if self.separator != ";":  # semicolons are what a spreadsheet uses when its decimal mark is the comma
            line = next(line for line, row in zip(self.lines, self.rows, strict=True) if with_comma[0] in row)
            raise self.source.error(
                f'the comma in "{with_comma[0]}" could mark decimals or thousands; write the number without it', line
            )
        return True


def _value(cell: str, decimal_comma: bool) -> Any:
    text = cell.replace("\u2212", "-")
    grouped = _GROUPED.fullmatch(text)
    if grouped and grouped[1] != ("," if decimal_comma else "."):
        text = text.replace(grouped[1], "")
    try:
        return number(text.replace(",", ".") if decimal_comma else text)
    except ValueError:
        return cell


def is_number(cell: str) -> bool:
    return any(isinstance(_value(cell, comma), int | float) for comma in (False, True))


def read_table(source: Source, text: str | None = None) -> Table:
    table = _spreadsheet(source) if source.head.startswith(b"PK\x03\x04") else _delimited(source, text or source.text())
    _tidy(table)
    if not table.rows:
        raise source.error("the file has no rows")
    return table


def _delimited(source: Source, text: str) -> Table:
    if "\0" in text:
        raise source.error("this is binary data in no known format; name one with --format")
    lines, comments = text.split("\n"), []
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0])  # Excel's own hint
    lines[0] = "" if declared else lines[0]
    for i, line in enumerate(lines):
        stripped = line.lstrip()
        # "#python,#java" is an edge between hashtags, so a comment's mark must stand alone.
        if stripped[:1] in ("#", "%", "/") and (_COMMENT.match(stripped) or _is_remark(stripped, lines)):
            comments.append(stripped)
            lines[i] = ""
    separator = (
        declared[1] if declared else _separator([line for line in lines[: 5 * _SAMPLE] if line.strip()][:_SAMPLE])
    )
    if separator is None:
        split = _split_words if '"' in text or "{" in text or " #" in text else str.split
        return Table(source, list(map(split, lines)), list(range(1, len(lines) + 1)), None, comments)
    table = Table(source, [], [], separator, comments)
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=separator != " ")
    try:
        for row in reader:
            table.rows.append(list(map(str.strip, row)))
            table.lines.append(reader.line_num)
    except csv.Error as error:
        raise source.error(f"the table cannot be read: {error}", reader.line_num) from None
    if text.count('"') % 2 and any("\n" in cell for cell in table.rows[-1]):
        raise source.error("a quotation mark is never closed", table.lines[-2] + 1 if len(table.lines) > 1 else 1)
    return table


def _is_remark(line: str, lines: list[str]) -> bool:
    """A line such as "#nodes 34" is a comment unless the table's other cells start with its mark too."""
    if re.match(r"#(N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!)", line):  # a spreadsheet's error, in the first cell
        return False
    return line[0] != "/" and not any(re.search(rf"[\s,;]{line[0]}\w", other) for other in lines[:_SAMPLE])


def _split_words(line: str) -> list[str]:
    words = re.findall(r'"(?:[^"]|"")*"(?!\S)|\{.*\}|(?<!\S)#(?:\s.*|$)|\S+', line)
    return [
        w[1:-1].replace('""', '"') if w[0] == w[-1] == '"' and len(w) > 1 else w
        for w in words
        if not re.match(r"#(\s|$)", w)
    ]


def _separator(lines: list[str]) -> str | None:
    """The first mark that nearly every line has. The comma comes last, since it may be a decimal mark."""
    bare = [re.sub(r'"[^"]*"|\{.*\}', "x", line).strip(" ") for line in lines]
    body = bare[min(2, len(bare) // 2) :]  # the first lines may be titles
    for separator in "\t;|,":
        if body and sum(separator in line for line in body) > 0.7 * len(body):
            spaced = all(len(line.split()) > 1 and not re.search(r",\s|\s,", line) for line in body)
            if separator == "," and spaced and all(is_number(w) or "," not in w for line in body for w in line.split()):
                return None
            return separator
    return None


def _spreadsheet(source: Source) -> Table:
    import warnings
    import zipfile

    import openpyxl

    data = source.data()
    try:
        unpacked = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except Exception as error:
        raise source.error(f"this is not an xlsx workbook: {error}") from None
    source.limit("bytes", unpacked)
    source.limit_expansion(len(data), unpacked)
    with source.blaming("an xlsx workbook"), warnings.catch_warnings(action="ignore"):
        sheets = []
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
            sheet.reset_dimensions()  # the size that a sheet declares is often wrong
            rows, cells = [], 0
            for row in sheet.iter_rows(values_only=True):
                rows.append(["" if cell is None else str(cell).strip() for cell in row])
                cells += len(row) + 1
                source.limit("edges", 10 * cells)
            sheets += [(sheet.title, rows)] * any(map(any, rows))
    if len(sheets) > 1:
        source.note(f'only the first of its {len(sheets)} sheets was read: "{sheets[0][0]}"')
    rows = sheets[0][1] if sheets else []
    return Table(source, rows, list(range(1, len(rows) + 1)), "\t", [])


def _tidy(table: Table) -> None:
    """Drop blank rows and blank columns at either side, and titles: lone cells above wider rows."""
    kept = [i for i, row in enumerate(table.rows) if any(row)]
    rows, lines = [table.rows[i] for i in kept], [table.lines[i] for i in kept]
    width = Counter(map(_used_width, rows[:_SAMPLE][::-1])).most_common(1)[0][0] if rows else 0
    titles = 0
    while titles < min(3, len(rows) - 1) and _is_title(rows[titles], width, table.separator):
        table.source.note(
            f'line {lines[titles]} was taken as a title: "{printable(" ".join(rows[titles]).strip(), 40)}"'
        )
        titles += 1
    rows, lines = rows[titles:], lines[titles:]
    if table.separator is not None and rows:
        start = 0 if rows[-1][0] else min(next(i for i, cell in enumerate(row) if cell) for row in rows)
        end = max(map(_used_width, rows))
        rows = [row if not start and len(row) == end else (row + [""] * end)[start:end] for row in rows]
    table.rows, table.lines = rows, lines


def _used_width(row: list[str]) -> int:
    width = len(row)
    while not row[width - 1]:
        width -= 1
    return width


def _is_title(row: list[str], width: int, separator: str | None) -> bool:
    filled = [cell for cell in row if cell]
    if width < 2 or all(map(is_number, filled)):
        return False
    return len(filled) == 1 and bool(row[0]) if separator is not None else len(filled) > width + 1
