"""The sheets of an xlsx workbook as tables."""

from __future__ import annotations

import io
import re
import warnings
import zipfile

from graphiso._base import printable
from graphiso.formats.source import BYTES_PER_CELL, Source
from graphiso.formats.tables.cells import is_whole
from graphiso.formats.tables.table import Table, tidied

_EDGES_PER_CELL = 10  # a cell costs as much memory as this many edges
# A formula with no result beside it, as a script writes one. A result that is empty text has the type "str".
_UNCOMPUTED = re.compile(rb'<c (?![^>]*t="str")[^>]*+><f[^>]*+>[^<]*+</f>(?:<v ?/>|<v></v>)?</c>')


class Workbook:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.sheets = _read_sheets(source)
        self.filled = [title for title, rows in self.sheets.items() if any(rows)]
        if not self.filled:
            raise source.error("the file has no rows")

    def title_of(self, name: str) -> str:
        """The sheet that FILE#NAME means: by its title in any case, or by its number from 1."""
        titles = list(self.sheets)
        by_name = {title.casefold(): title for title in titles}
        if name.casefold() in by_name:
            return by_name[name.casefold()]
        if is_whole(name) and 1 <= int(name) <= len(titles):
            return titles[int(name) - 1]
        raise self.source.error(f'it has no sheet "{name}"; there is: {_listed(titles)}')

    def table(self, title: str) -> Table:
        rows = self.sheets[title]
        return tidied(self.source, rows, range(1, len(rows) + 1), "\t")

    def note_unread(self, *read: str) -> None:
        others = [title for title in self.filled if title not in read]
        if others:
            self.source.left_out["sheet"] += len(others)
            self.source.note(
                f'the sheet "{read[0]}" was read, not {_listed(others)}; '
                f"pick another as in {self.source.path}#{others[0]}"
            )


def _listed(titles: list[str]) -> str:
    return ", ".join(f'"{printable(title, 40)}"' for title in titles[:10]) + (" and more" if len(titles) > 10 else "")


def _read_sheets(source: Source) -> dict[str, list[list[str]]]:
    import openpyxl

    data = source.data()
    try:
        unpacked = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except Exception as error:
        raise source.error(f"this is not an xlsx workbook: {error}") from None
    source.limit("bytes", unpacked)
    source.limit_expansion(len(data), unpacked)
    sheets: dict[str, list[list[str]]] = {}
    cells = 0
    with source.blaming("an xlsx workbook"), warnings.catch_warnings(action="ignore"):
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
            sheet.reset_dimensions()  # the size that a sheet declares is often wrong
            rows = sheets[sheet.title] = []
            for row in sheet.iter_rows(values_only=True):
                cells += len(row) + 1
                source.limit("edges", _EDGES_PER_CELL * cells)
                source.limit_memory(BYTES_PER_CELL * cells, "its cells, with the blank ones between them,")
                texts = ["" if cell is None else str(cell).strip() for cell in row]
                rows.append(texts if any(texts) else [])
        if _has_uncomputed_formula(data):
            source.note("some formulas were never computed, so their cells are blank; save it from a spreadsheet")
    return sheets


def _has_uncomputed_formula(data: bytes) -> bool:
    """openpyxl gives either the results or the formulas, and cannot tell such a cell from a blank one."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = (archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/sheet"))
        return any(b"</f>" in part and _UNCOMPUTED.search(part) for part in parts)
