"""pandas and polars frames, as edge lists or labelled matrices, by the rules for tables. Neither is imported."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from graphiso.formats.source import Source
from graphiso.formats.tables import edges
from graphiso.formats.tables.adjacency import MATRIX_DIRECTION
from graphiso.formats.tables.attributes import unused_name
from graphiso.formats.tables.cells import as_id
from graphiso.formats.tables.ends import MissingColumnError
from graphiso.formats.tables.layout import EdgeLayout, edge_layout
from graphiso.formats.tables.squares import LARGE, Square, names_an_edge_list
from graphiso.formats.tables.table import Table
from graphiso.formats.tables.vocabulary import names_ends
from graphiso.graph import Graph, from_labelled_matrix, is_numbering, names_agree

_DECIDING_ROWS = 10_000


def read_frame(frame: Any, source: Source) -> Graph:
    kind = source.options.format
    with source.blaming("a table"):
        if kind != "edgelist" and source.options.source is None and (graph := _as_matrix(frame, source)) is not None:
            return graph
        try:
            return _as_edges(frame, source)
        except MissingColumnError as error:
            if not source.pass_over("source", error):
                raise
    return read_frame(frame, source)


def _as_matrix(frame: Any, source: Source) -> Graph | None:
    names, (height, width) = list(frame.columns), frame.shape
    rows = list(getattr(frame, "index", range(height)))
    first = list(map(_hashable, _column(frame, 0))) if width == height + 1 and height else None
    if first and names_agree(first, names[1:]) and not (is_numbering(first) and is_numbering(names)):
        rows, names = first, names[1:]  # polars has no index, so a column holds the names
        frame = frame.iloc[:, 1:] if hasattr(frame, "iloc") else frame[:, 1:]
    if source.options.format != "matrix" and not _is_matrix(frame, rows, names, source):
        return None
    source.dialect, source.direction_reason = "adjacency matrix", MATRIX_DIRECTION
    return from_labelled_matrix(frame.to_numpy(), rows, names)


def _is_matrix(frame: Any, rows: list[Any], names: list[Any], source: Source) -> bool:
    texts = list(map(str, names))
    if len(rows) != len(names):
        labelled = any(isinstance(row, str) for row in rows[:1]) and not any(getattr(frame.index, "names", ()))
        return labelled and not names_ends(texts) and _holds_numbers(frame)
    if not rows or (names_agree(rows, names) and not is_numbering(rows)):
        return True
    if not _holds_numbers(frame):
        return False
    square = (
        Square([list(map(str, row)) for row in zip(*(_column(frame, i) for i in range(len(names))), strict=True)])
        if len(rows) < LARGE
        else None
    )
    if names_an_edge_list(texts, square):
        return False
    if square is None or square.is_graph_like or not square.could_be_edges:
        return True
    doubt = f"a {len(rows)} x {len(rows)} frame of numbers could be edges or a matrix"
    if not is_numbering(names):
        raise source.error(f'{doubt}; say format="edgelist" or format="matrix"')
    source.note(f'{doubt}. Without names it is a matrix, as an array is; see format="edgelist"')
    return True


def _holds_numbers(frame: Any) -> bool:
    values = np.asarray(frame.head(LARGE).to_numpy())
    return values.dtype.kind in "biuf" or not any(isinstance(value, str | tuple) for value in values.flat)


def _as_edges(frame: Any, source: Source) -> Graph:
    if any(name is not None for name in getattr(getattr(frame, "index", None), "names", ())):
        frame = frame.reset_index(allow_duplicates=True)  # an index with a name may hold an end
    names = list(map(str, frame.columns))
    if len(names) < 2:
        raise source.error("an edge list needs two columns, and an adjacency matrix must be square")
    columns = [_column(frame, i) for i in range(len(names))]
    sample = [names, *_texts([column[:_DECIDING_ROWS] for column in columns])]
    table = Table(source, sample, range(len(sample)), ",")
    layout = edge_layout(table, header=True, insisted=source.options.format == "edgelist")
    ids, ends, kept = edges.number_ends(source, _end_rows(columns, layout), range(1, len(frame) + 1), layout)
    if len(set(map(str, ids))) < len(ids):
        source.note('some ids are numbers in one place and text in another; 1 and "1" are different nodes')
    attributes: dict[str, list[Any]] = {}
    for i, (name, column) in enumerate(zip(names, columns, strict=True)):
        if i not in layout.ends and i not in layout.row_numbers:
            attributes[unused_name(name, i, attributes)] = [column[row] for row in kept]
    return edges.finished(table, layout, Graph(ids, ends[0::2], ends[1::2], edge_attrs=attributes))


def _end_rows(columns: list[list[Any]], layout: EdgeLayout) -> list[tuple[Any, ...]]:
    """Rows with "" for each gap, and lists as tuples, since an id must be hashable."""

    def cell(value: Any, is_end: bool) -> Any:
        if value is None:
            return ""
        if not is_end:
            return "filled"
        return as_id(value)

    cells = [[cell(value, i in layout.ends) for value in column] for i, column in enumerate(columns)]
    return list(zip(*cells, strict=True))


def frame_table(frame: Any, source: Source) -> tuple[Table, list[list[Any]]]:
    """A frame of nodes as text, with its index as a column, and the same columns with their own values."""
    if hasattr(frame, "reset_index"):
        frame = frame.reset_index(allow_duplicates=True)
    names = list(map(str, frame.columns))
    if not names:
        raise source.error("it has no columns")
    columns = [_column(frame, i) for i in range(len(names))]
    rows = [names, *_texts(columns)]
    return Table(source, rows, range(len(rows)), ","), columns


def _column(frame: Any, index: int) -> list[Any]:
    """As Python's own values, with None for each gap."""
    if not hasattr(frame, "iloc"):
        return [None if value != value else value for value in frame.to_series(index).to_list()]
    series = frame.iloc[:, index]
    return [None if gap else value for value, gap in zip(series.tolist(), series.isna().tolist(), strict=True)]


def _hashable(value: Any) -> Any:
    return as_id(value) if isinstance(value, list) else value


def _texts(columns: Sequence[Sequence[Any]]) -> list[list[str]]:
    return [["" if value is None else str(as_id(value)) for value in row] for row in zip(*columns, strict=True)]
