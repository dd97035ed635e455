"""Saving records as they were read, with their names and other columns."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence

from graphiso._base import inert_cell, save
from graphiso.errors import InputError
from graphiso.formats.molecules.recognition import molecule_format
from graphiso.formats.molecules.records import MoleculeRecord
from graphiso.formats.registry import by_extension, extension_of

_ENDINGS = {"mol": "\n$$$$\n", "pdb": "\nEND\n"}


def write_records(records: Sequence[MoleculeRecord], path: str) -> None:
    """In the records' own format. The rows of tables can go to any kind of table, or to a SMILES file."""
    kind = molecule_format(path)
    if kind in ("smiles", "inchi"):
        save(path, (f"{line}\n".encode() for line in _lines(records, path)))
    elif kind == "pdbqt":
        save(path, (f"MODEL {i}\n{record.text}\nENDMDL\n".encode() for i, record in enumerate(records, 1)))
    elif kind is not None:
        save(path, ((record.text + _ENDINGS.get(kind, "\n")).encode() for record in records))
    elif by_extension(extension_of(path)) == "xlsx":
        save(path, [_workbook(_rows(records))])
    else:
        save(path, _delimited(_rows(records), "," if extension_of(path) == "csv" else "\t"))


def _lines(records: Sequence[MoleculeRecord], path: str) -> Iterator[str]:
    """Lines that are laid out in several ways would not read back as one file, so those get one layout."""
    layouts = {(record.heading, record.reading and record.reading.structure) for record in records}
    if len(layouts) == 1 and all(record.written is not None for record in records):
        if records[0].heading is not None:
            yield records[0].heading
        yield from (str(record.written) for record in records)
        return
    for record in records:
        if record.kind == "mol":
            raise InputError(f"{path}: {record.place} is a MOL block, which fits on no line; save a table instead")
        if record.written is not None and record.written.strip() == record.text:
            yield record.text
        else:
            others = [value for _, value in record.fields if value not in (record.text, record.title)]
            yield "\t".join(" ".join(cell.split()) for cell in (record.text, record.title, *others)).rstrip()


def _rows(records: Sequence[MoleculeRecord]) -> Iterator[list[str]]:
    """Under the names of all their columns. Each table's structures go into the first table's column for them."""
    rows = []
    shared = None
    for record in records:
        cells = dict(record.fields)
        own = (record.reading and record.reading.structure) or ""
        own = own if own in cells else f"column {own}"
        if shared is None:
            shared = own if record.reading and record.reading.header else "structure"
        if own != shared:
            cells = {shared if name == own else name: value for name, value in cells.items() if name != shared}
        rows.append(cells)
    names = list({name: None for cells in rows for name in cells})
    yield names
    yield from ([cells.get(name, "") for name in names] for cells in rows)


def _delimited(rows: Iterator[list[str]], separator: str) -> Iterator[bytes]:
    import csv

    for row in rows:
        text = io.StringIO()
        csv.writer(text, delimiter=separator).writerow("\n".join(map(inert_cell, cell.split("\n"))) for cell in row)
        yield text.getvalue().encode("utf-8", "backslashreplace")


def _workbook(rows: Iterator[list[str]]) -> bytes:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Compounds")
    for row in rows:
        cells = [WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", text)) for text in row]
        for cell in cells:
            cell.data_type = "s"  # never a formula
        sheet.append(cells)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
