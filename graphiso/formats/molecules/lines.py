"""SMILES and InChI files: a molecule a line, with or without a header, the structure in any column."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from graphiso.formats.molecules import columns
from graphiso.formats.molecules.records import Cut, MoleculeReading, cut
from graphiso.formats.source import Source
from graphiso.formats.tables.separators import named_separator

_SAMPLE = 200  # lines that settle the layout
_LAST = -1  # as a column: the last word, after a name of any length
_WORD = re.compile(r"\S+(?:\s+\|[^|]*\|(?!\S))?")  # a CXSMILES is one, with its extension
_BARE_HEADER = re.compile(r"(?i)(canonical_|isomeric_)?(smiles|inchi)(\s|$)")  # recurs where files were joined


def read(source: Source, reading: MoleculeReading) -> Iterator[Cut]:
    lines = _lines(source)
    sample = list(islice(lines, _SAMPLE))
    if not sample:
        return
    separator = _separator(source, [text for _, text in sample])
    rows = [_cells(text, separator) for _, text in sample]
    has_header = _is_header(rows[0], source) if source.options.header is None else source.options.header
    header = rows[0] if has_header else []
    heading = sample[0][1] if has_header else None
    column = _structure_column(source, header, rows[has_header:], separator)
    titles = columns.title_columns(header, column)
    if header or column:
        label = "last" if column == _LAST else str(column + 1)
        reading = replace(reading, header=has_header, structure=header[column] if 0 <= column < len(header) else label)
        reading = replace(reading, names=header[titles[0]] if titles else None)
    for line, text in chain(sample[has_header:], lines):
        if text == heading or (not column and _BARE_HEADER.match(text)):
            continue
        cells = _cells(text, separator)
        if separator is None:
            cells = _with_whole_name(cells, column, len(header))
        own = len(cells) - 1 if column == _LAST else column
        cells += [""] * (max(len(header), own + 1) - len(cells))
        if not own and separator == "\t" and not header:  # a name may still follow a space
            cells[:1] = _with_whole_name(_cells(cells[0], None), 0, 0) or [""]
        kind, structure, problem = columns.parsed_cell(cells[own])
        others = cells[:own] + cells[own + 1 :]
        title = next((cells[i] for i in titles if cells[i]), "") if titles else "".join(others[:1])
        fields: tuple[tuple[str, str], ...] = ()
        if header or len(others) > 1:
            fields = tuple(zip(columns.column_names(header, len(cells)), cells, strict=True))
        if not own and separator in (None, "\t") and not problem:
            structure = text.strip()  # the scheme graphiso-mol1 takes the whole line
        details = {"title": title, "fields": fields, "written": text, "heading": heading, "problem": problem}
        yield cut(line, kind, structure, reading=reading, **details)


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    """A leading tab is kept, since it ends an empty cell."""
    for line, raw in source.raw_lines():
        text = raw.rstrip().removesuffix("\x1a").lstrip(" ")
        if text and (source.options.comments is False or not text.lstrip().startswith("#")):
            yield line, text


def _separator(source: Source, lines: list[str]) -> str | None:
    """None for white space. No SMILES has a comma or a semicolon in it, but an InChI and a name may."""
    if source.options.separator is not None:
        return named_separator(source, source.options.separator)
    if 2 * sum("\t" in line.strip() for line in lines) > len(lines):
        return "\t"

    def fit(mark: str | None) -> int:
        rows = (_cells(line, mark) for line in lines)
        return sum(any(map(columns.looks_like_structure, row)) for row in rows)

    return max((None, *(mark for mark in ",;" if mark in lines[-1] or mark in lines[0])), key=fit)


def _cells(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return _WORD.findall(line)
    cells = line.split(separator)
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            return [line]
    joined: list[str] = []
    for cell in map(str.strip, cells):
        if joined and re.fullmatch(r"\S+ \|[^|]*", joined[-1]) and separator != "\t":
            joined[-1] += separator + cell
        elif joined and re.fullmatch(r"\|.*\|", cell):
            joined[-1] += f" {cell}"
        else:
            joined.append(cell)
    return joined


def _with_whole_name(words: list[str], column: int, width: int) -> list[str]:
    """The words that are left over make one cell."""
    if column == _LAST:
        return [" ".join(words[:-1]), words[-1]]
    last = max(width - 1, column + 1)
    return [*words[:last], " ".join(words[last:])] if len(words) > last else words


def _is_header(cells: list[str], source: Source) -> bool:
    if source.options.structure in cells and not str(source.options.structure).isdigit():
        return True
    if any(map(columns.looks_like_structure, cells)):
        return columns.structure_rank(cells[0]) is not None and not columns.looks_like_structure(cells[0])
    if any(re.search(r"[Cc][Cc\d(=]{2}|^InChI=", cell) for cell in cells):
        return False  # a bad record, whose name may be "compound 1"
    return any(map(columns.is_column_name, cells))


def _structure_column(source: Source, header: list[str], rows: list[list[str]], separator: str | None) -> int:
    width = max(map(len, [header, *rows]))
    if source.options.structure is not None:
        return columns.chosen_column(source, header, width)

    def cells_in(column: int) -> list[str]:
        return [row[column] for row in rows if column < len(row)]

    def fit(column: int) -> int:
        return sum(columns.looks_like_structure(_WORD.findall(cell)[0]) for cell in cells_in(column) if cell)

    named = [(rank, i) for i, name in enumerate(header) if (rank := columns.structure_rank(name)) is not None]
    candidates = [i for _, i in sorted(named)] + list(range(min(width, _SAMPLE)))
    if separator is None:
        candidates.append(_LAST)
    best = max(candidates, key=fit)
    if named and fit(candidates[0]) >= columns.MOST * fit(best):
        return candidates[0]
    if not header and fit(0) == fit(1) > 0 and best == 0:
        first, second = (any(map(columns.is_telling, cells_in(i))) for i in (0, 1))
        if second and not first:
            raise source.error("its first two columns could both be SMILES; say --structure 1 or --structure 2")
    # A bad SMILES beside a name that happens to be one, such as CO, is a bad record.
    if not header and any(re.search(r"[Cc][(=]|[Cc]\d[Cc]", cell) for cell in cells_in(0)) and fit(best) < 2:
        return best if any(map(columns.is_telling, cells_in(best))) else 0
    return best
