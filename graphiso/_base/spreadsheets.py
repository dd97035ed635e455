"""CSV files that are safe to open in a spreadsheet or to print."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Sequence
from typing import Any

from graphiso._base.files import PathLike, save
from graphiso._base.text import without_controls


def write_csv(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    def line(row: Sequence[Any]) -> bytes:
        text = io.StringIO()
        csv.writer(text).writerow(map(inert_cell, row))
        return text.getvalue().encode("utf-8", "backslashreplace")

    save(path, map(line, itertools.chain([header], rows)))


def inert_cell(cell: Any) -> str:
    """Control characters are spelled out, and text that a spreadsheet would run gets an apostrophe in front."""
    text = "" if cell is None else str(cell)
    is_formula = re.match(r"\s*[=+@-]|[\t\r]", text) and not re.fullmatch(r"[+-]?\d+\.?\d*(e[+-]?\d+)?", text)
    return f"'{without_controls(text)}" if is_formula else without_controls(text)
