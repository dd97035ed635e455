"""From an open file to its records."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial

from graphiso.formats.molecules import blocks
from graphiso.formats.molecules.recognition import format_by_content, molecule_format, table_format
from graphiso.formats.molecules.records import Cut, MoleculeReading, MoleculeRecord
from graphiso.formats.names import pick, split_part
from graphiso.formats.options import ReadOptions
from graphiso.formats.registry import by_extension, extension_of
from graphiso.formats.source import Source

_BLOCKS: dict[str, Callable[[Source], Iterator[Cut]]] = {
    "mol": blocks.sd_records,
    "mol2": blocks.mol2_records,
    "pdb": partial(blocks.pdb_records, kind="pdb"),
    "pdbqt": partial(blocks.pdb_records, kind="pdbqt"),
    "xyz": blocks.xyz_records,
}


def molecule_records(source: Source, sheet: str | None = None) -> Iterator[MoleculeRecord]:
    """A record that is plainly bad comes with its `problem`, so that the next can still be read."""
    reading = _reading(source)
    if sheet is not None and reading.format != "xlsx":
        raise source.error(f'its records have no names such as "{sheet}"; pick one by its number, from 1')
    file = source.name if sheet is None else f"{source.name}#{sheet}"
    unit = "row" if reading.format == "xlsx" else "line"
    noted = 0
    for number, (line, record) in enumerate(_cuts(source, reading, sheet), 1):
        yield record._replace(
            name=f"{file}#{number}",
            place=f"{file}, record {number} ({unit} {line})",
            reading=record.reading or reading,
            notes=tuple(source.notes[noted:]),
        )
        noted = len(source.notes)


def picked_record(source: Source, sheet: str | None, number: int | None) -> MoleculeRecord:
    """Record `number`, or the only one, with all the notes on the file up to there."""
    record = pick(molecule_records(source, sheet), number, source, "molecule")
    name = record.name if number else record.name.removesuffix("#1")
    return record._replace(name=name, notes=tuple(source.notes))


def records_of(path: str, options: ReadOptions) -> Iterator[MoleculeRecord]:
    """All the records of a file or sheet, or the one that "FILE#3" picks."""
    file, sheet, number = split_part(path)
    with closing(Source(file, options)) as source:
        if number is None:
            yield from molecule_records(source, sheet)
        else:
            yield picked_record(source, sheet, number)


def stored_format(path: str, options: ReadOptions) -> str:
    """The format of a file of molecules, with "table" for a workbook too. Only a regular file is opened."""
    file = split_part(path)[0]
    kind = molecule_format(file, options.format) or table_format(file, options.format)
    if kind is not None or not os.path.isfile(file):
        return kind or "table"
    with closing(Source(file, options)) as source:
        return _reading(source).format.replace("xlsx", "table")


def _reading(source: Source) -> MoleculeReading:
    option = source.options.format
    kind = molecule_format(source.path, option)
    if kind is not None:
        return MoleculeReading(format=kind, chosen_by="option" if option else "extension")
    kind = format_by_content(source)
    if kind is not None and option is None:
        return MoleculeReading(format=kind, chosen_by="content")
    is_workbook = source.head.startswith(b"PK\x03\x04")
    is_piped_table = source.options.structure is not None and not os.path.isfile(source.path)
    if table_format(source.path, option) == "table" or is_workbook or is_piped_table:
        chosen_by = "option" if option else "extension" if by_extension(extension_of(source.path)) else "content"
        return MoleculeReading(format="xlsx" if is_workbook else "table", chosen_by=chosen_by)
    return MoleculeReading(format="smiles", chosen_by="content")


def _cuts(source: Source, reading: MoleculeReading, sheet: str | None) -> Iterator[Cut]:
    if reading.format in _BLOCKS:
        return _BLOCKS[reading.format](source)
    from graphiso.formats.molecules import lines, tables

    return tables.read(source, reading, sheet) if reading.format in ("table", "xlsx") else lines.read(source, reading)
