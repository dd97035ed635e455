"""A table as a graph: decides whether it lists edges or is an adjacency matrix."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from graphiso.formats import edgelist
from graphiso.formats.detection import format_of
from graphiso.formats.matrices import labelled_matrix
from graphiso.formats.source import Source
from graphiso.formats.tables import Table, is_number, read_table
from graphiso.graph import Graph, from_labelled_matrix


def read(source: Source) -> Iterator[Graph]:
    kind = format_of(source)
    text = None if source.head.startswith(b"PK\x03\x04") else source.text()
    graph = None if text is None or kind == "matrix" else edgelist.from_plain_text(source, text)
    if graph is None:
        table = read_table(source, text)
        as_matrix = kind == "matrix" or (kind != "edgelist" and _is_matrix(table))
        graph = _adjacency(table) if as_matrix else edgelist.from_table(table)
    yield graph


def _is_matrix(table: Table) -> bool:
    first, rest = table.rows[0], table.rows[1:]
    height, width = len(table.rows), len(table.rows[-1])
    if edgelist.named_ends(first) is not None:
        return False
    names = [row[0] for row in rest]
    if width > 2 and names and set(names) <= set(first) and not any(map(is_number, names)):
        return True
    if width > 2 and first[1:] == names and not is_number(first[0]):
        return True
    cells = [cell for row in rest[:20] or [first] for cell in row[1:]]
    if sum(bool(cell) and not is_number(cell) for cell in cells) > len(cells) // 10:  # a few may be typos
        return False
    if width > 3:  # numbers past the third column: too many for an edge list without a header
        return abs(height - width) <= 1 or (all(map(is_number, first)) and height < 2 * width)
    if not all(is_number(row[0]) for row in rest or [first]) or len(set(map(len, table.rows))) > 1:
        return False
    headed = not any(map(is_number, first)) if table.source.options.header is None else table.source.options.header
    if height - headed != width or width == 1:
        return width == 1 and height - headed == 1
    if all(cell in ("0", "1") for row in table.rows[headed:] for cell in row) and width == 3:
        return True  # as edges these would be three among two nodes, with weights of 0 and 1
    raise table.source.error(
        f"a {width} x {width} table of numbers could be edges or a matrix; say --format edgelist or --format matrix"
    )


def _adjacency(table: Table) -> Graph:
    values, rows, columns = labelled_matrix(table, square=True)
    blank = np.array([not cell for row in table.rows[-len(values) :] for cell in row[-values.shape[1] :]])
    if blank.any():
        table.source.note("blank cells were read as 0")
        values[blank.reshape(values.shape)] = 0
    numbered = list(range(len(values)))
    with table.source.blaming("an adjacency matrix"):
        return from_labelled_matrix(values, rows or numbered, columns or numbered)
