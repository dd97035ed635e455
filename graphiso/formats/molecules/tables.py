"""Tables with a column of structures, and how they are told from tables of edges."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from graphiso._base import printable
from graphiso.errors import InputError
from graphiso.formats.molecules import columns
from graphiso.formats.molecules.records import Cut, MoleculeReading, cut
from graphiso.formats.source import Source
from graphiso.formats.tables.cells import is_number
from graphiso.formats.tables.splitting import split_text
from graphiso.formats.tables.table import SAMPLE, Table, overlap
from graphiso.formats.tables.vocabulary import named_pairs

_TOP_LINES = 10  # among which the header stands, below any titles and comments
_ASSAY_ROW = re.compile(r"RESULT_[A-Z_]+")  # PubChem describes an assay's columns in rows below the header


class Layout(NamedTuple):
    column: int
    has_header: bool
    doubt: str | None = None
    """Why it could as well be a table of edges."""


def split(source: Source, text: str) -> Table:
    """A header that names structures settles the separator, which names and InChIs would obscure."""
    if source.options.separator is None and (mark := _header_separator(text)):
        source.options = replace(source.options, separator=mark)
    if source.options.comments is None and re.match(r"#\w[^\n]*[,;\t]|#[,;\t]", text):
        names = re.split(r"[,;\t]", text.partition("\n")[0])
        if any(columns.structure_rank(name) is not None for name in names):
            source.options = replace(source.options, comments=False)
    return split_text(source, text)


def _header_separator(text: str) -> str | None:
    for line in text.split("\n", _TOP_LINES)[:_TOP_LINES]:
        mark = max("\t;,|", key=re.sub(r'"[^"]*"', "", line).count)
        cells = line.split(mark)
        if line.startswith(("# ", "%", "//")) or all(columns.structure_rank(cell) is None for cell in cells):
            continue
        if len(cells) > 1:
            return mark
        if len(text.split(maxsplit=1)[0]) == len(line.strip()) and text.startswith(line):
            return "\t"  # a single column, whose cells may hold commas and spaces
    return None


def layout_of(table: Table) -> Layout | None:
    """None unless some column holds structures, and is no end of an edge."""
    first = table.rows[0]
    header = table.source.options.header
    if table.source.options.structure is not None:
        column = columns.chosen_column(table.source, first if header is not False else [], table.width)
        by_name = not str(table.source.options.structure).isdigit()
        return Layout(column, (by_name or _has_header(table, column)) if header is None else header)
    body = [table.column(i, len(table.rows) > 1, SAMPLE) for i in range(min(table.width, SAMPLE))]
    shares = [columns.structure_share(cells) for cells in body]
    named = [] if header is False else _named_columns(first, shares, is_bare=len(table.rows) == 1)
    alike = [i for i, share in enumerate(shares) if share >= columns.MOST]
    telling = [i for i in alike if any(map(columns.is_telling, table.column(i, 0, SAMPLE)))]
    chains = [i for i in alike if shares[i] == 1 and 2 * sum("CC" in cell for cell in body[i]) >= len(body[i])]
    candidates = named or telling or chains
    if not candidates:
        return None
    column = candidates[0]
    if header is None:
        header = bool(named) or _has_header(table, column)
    layout = Layout(column, header)
    for pair in named_pairs(first) if header else ():
        if max(pair.ends) >= len(body):
            continue
        if column in pair.ends and (pair.certain or set(pair.ends) <= set(alike)):
            return None
        if pair.certain and (overlap(*(body[end] for end in pair.ends)) or not shares[column]):
            return None
        if pair.certain:
            ends = " and ".join(f'"{printable(first[end], 30)}"' for end in pair.ends)
            return layout._replace(doubt=f"the columns {ends} could be the ends of edges")
    if named:
        return layout._replace(doubt=_pairing_doubt(table, column, body))
    if column < 2 and len(body) > 1 and (overlap(body[0], body[1]) or {0, 1} <= set(alike)):
        return None
    if not telling or (column > 1 and overlap(body[0], body[1])):
        return layout._replace(doubt="no header says that its cells are structures")
    return layout._replace(doubt=_pairing_doubt(table, column, body))


def _named_columns(header: list[str], shares: list[float], *, is_bare: bool) -> list[int]:
    ranked = []
    for i, (name, share) in enumerate(zip(header, shares, strict=False)):
        rank = columns.structure_rank(name)
        if rank is not None and (share or is_bare or name.lower() == "smiles"):
            ranked.append((not share, rank, i))
    vague = [i for i, name in enumerate(header[: len(shares)]) if name.lower() == "structure" and shares[i] == 1]
    return [i for *_, i in sorted(ranked)] or vague


def _has_header(table: Table, column: int) -> bool:
    """A first row without a structure is a header, unless it is a bad record like the rows below."""
    first = table.rows[0]
    cell = first[column] if column < len(first) else ""
    if columns.looks_like_structure(cell):
        return False
    is_words = re.fullmatch(r"[^\W\d][\w .-]+", cell) is not None and not any(map(is_number, first))
    return any(map(columns.is_column_name, first)) or (is_words and not re.match(r"[Cc][Cc\d]", cell))


def _pairing_doubt(table: Table, column: int, body: list[list[str]]) -> str | None:
    """Two columns that pair many with many, as drugs with their targets, are as much a bipartite graph."""
    if len(body) != 2 or columns.title_columns(table.rows[0], column) or any(map(is_number, body[1 - column])):
        return None
    pairs = {pair for pair in zip(*body, strict=True) if all(pair)}
    if all(len({pair[side] for pair in pairs}) < len(pairs) for side in (0, 1)):
        return "its two columns pair many with many, as the ends of edges do"
    return None


def either_way(table: Table, layout: Layout) -> InputError:
    column = printable(_label(table, layout, layout.column), 40)
    return table.source.error(
        f'it could hold molecules or a graph: {layout.doubt}; say --structure "{column}" for molecules, '
        "or name the ends with --source and --target"
    )


def _label(table: Table, layout: Layout, column: int) -> str:
    header = table.rows[0] if layout.has_header else []
    return header[column] if column < len(header) and header[column] else str(column + 1)


def sheet_of_molecules(source: Source, sheet: str | None) -> Table | None:
    """The named sheet, or the first with structures. A workbook with a sheet of edges is a graph."""
    from graphiso.formats.tables.workbook import Workbook

    book = Workbook(source)
    if sheet is not None:
        source.sheet = book.title_of(sheet)
        return book.table(source.sheet)
    misfit = None
    found = []
    for title in book.filled:
        table = book.table(title)
        try:
            layout = layout_of(table)
        except InputError as error:
            misfit = misfit or error
            continue
        if layout is not None:
            found.append((title, table))
        elif source.options.structure is None and any(pair.certain for pair in named_pairs(table.rows[0])):
            return None
    if not found:
        if misfit is not None:
            raise misfit
        return None
    source.sheet, table = found[0]
    book.note_unread(source.sheet)
    return table


def read(source: Source, reading: MoleculeReading, sheet: str | None) -> Iterator[Cut]:
    table = sheet_of_molecules(source, sheet) if reading.format == "xlsx" else split(source, source.text())
    layout = None if table is None else layout_of(table)
    if table is None or layout is None:
        raise source.error("no column of it was found to hold structures; name one with --structure")
    if layout.doubt is not None:
        raise either_way(table, layout)
    header = table.rows[0] if layout.has_header else []
    names = columns.column_names(header, len(header) or table.width)
    titles = columns.title_columns(header, layout.column)
    if not header:
        titles = [i for i in range(min(2, table.width)) if i != layout.column]
    if source.options.structure is None:
        _note_rivals(table, layout)
    start = int(layout.has_header)
    while header[:1] == ["PUBCHEM_RESULT_TAG"] and table.rows[start:] and _ASSAY_ROW.fullmatch(table.rows[start][0]):
        source.left_out["description row"] += 1
        start += 1
    reading = replace(
        reading,
        sheet=source.sheet,
        header=layout.has_header,
        structure=_label(table, layout, layout.column),
        names=_label(table, layout, titles[0]) if titles else None,
        left_out=tuple((noun, count) for noun, count in source.left_out.items() if count),
    )
    for line, row in zip(table.lines[start:], table.rows[start:], strict=True):
        cells = row + [""] * (max(len(names), layout.column + 1) - len(row))
        kind, text, problem = columns.parsed_cell(cells[layout.column])
        may_be_shifted = layout.column > 0 or kind != "smiles" or "|" in text
        if len(row) > len(names) and may_be_shifted and reading.format != "xlsx" and layout.column < len(names):
            problem = f"it has {len(row)} cells under {len(names)} names; put a cell with a separator in quotes"
        own_names = names if len(cells) == len(names) else columns.column_names(header, len(cells))
        title = next((cells[i] for i in titles if cells[i]), "")
        fields = tuple(zip(own_names, cells, strict=True))
        yield cut(line, kind, text, title=title, fields=fields, problem=problem, reading=reading)


def _note_rivals(table: Table, layout: Layout) -> None:
    """An InChI beside a SMILES is the same compound. Another column of SMILES may well be another."""
    for i in range(min(table.width, SAMPLE)):
        cells = table.column(i, layout.has_header, SAMPLE)
        if i == layout.column or columns.structure_share(cells) < columns.MOST:
            continue
        if any(columns.is_telling(cell) and not cell.startswith("InChI=") for cell in cells):
            other = printable(_label(table, layout, i), 40)
            table.source.note(f'the column "{other}" holds structures too, and was not compared (see --structure)')
