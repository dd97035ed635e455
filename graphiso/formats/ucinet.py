"""UCINET's DL. Whatever its layout, a file holds matrices, and each is one graph. igraph reads three layouts only."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np

from graphiso._base import counted
from graphiso.formats.direction import merged_if_symmetric, oriented
from graphiso.formats.source import Source
from graphiso.formats.ucinet_header import WORD, Header, read_header
from graphiso.formats.values import number
from graphiso.graph import Graph

_Rows = list[tuple[int, list[str]]]

_BYTES_PER_NODE = 100  # an id, a label and a mode, with the set that shows the ids to differ
_BYTES_PER_MATRIX = 2000  # an empty graph
_MISSING = (".", "na", "nan")
_MISSING_FROM = 1e37  # UCINET stores a missing value as 1e38
_NEXT_MATRIX = (["!"], ["|"])


class _Axis:
    """The rows or the columns. Labels are the same whatever their case, as UCINET turns them into capitals."""

    def __init__(self, source: Source, size: int, labels: list[str]) -> None:
        self.source = source
        self.size = size
        self.labels = list(labels)
        self._places = {label.upper(): place for place, label in enumerate(labels)}

    def place(self, word: str, line: int, is_label: bool) -> int:
        if not is_label:
            return self.source.node_index(word, self.size, line, first=1)
        if word.upper() not in self._places:
            if len(self.labels) == self.size:
                raise self.source.error(f'"{word[:30]}" is one label more than the {self.size:,} declared', line)
            self._places[word.upper()] = len(self.labels)
            self.labels.append(word)
        place = self._places[word.upper()]
        if self.labels[place] != word:
            self.source.note("labels that differ only in case name one node, as in UCINET")
        return place


@dataclass
class _Matrix:
    """The cells that are not 0."""

    row_labels: list[str]
    column_labels: list[str]
    rows: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)
    values: list[Any] = field(default_factory=list)

    def add(self, row: int, column: int, value: Any) -> None:
        self.rows.append(row)
        self.columns.append(column)
        self.values.append(value)


def read(source: Source) -> Iterator[Graph]:
    text = source.text()
    header = read_header(source, text)
    first_line = text.count("\n", 0, header.end) + 1
    lines = enumerate(text[header.end :].split("\n"), first_line)
    rows = [(line, words) for line, content in lines if (words := _words(content))]
    count = header.size("matrix")
    if count > len(text):
        raise source.error(f"it declares {count:,} matrices, more than it has characters; is it cut off?")
    needed = _BYTES_PER_MATRIX + _BYTES_PER_NODE * max(header.size("row"), header.size("column"))
    source.limit_memory(needed * count, "the nodes and matrices that it declares")
    if count > 1 and "matrix" in header.labels:
        source.note(f"its matrices are, in order: {', '.join(header.labels['matrix'][:20])}")
    matrices = _listed(source, header, rows) if "list" in header.layout else _dense(source, header, rows)
    for matrix in matrices:
        yield _graph(source, header, matrix)


def _words(text: str) -> list[str]:
    return [bare or quoted[1:-1] for quoted, bare in WORD.findall(text)]


def _value(source: Source, word: str, line: int) -> Any:
    """0 where there is no edge."""
    try:
        value = None if word.lower() in _MISSING else number(word)
    except ValueError:
        raise source.error(f'a number should stand where there is "{word[:20]}"', line) from None
    if value is None or value >= _MISSING_FROM:
        source.left_out["missing value"] += 1
        return 0
    return value


def _dense(source: Source, header: Header, rows: _Rows) -> list[_Matrix]:
    """Line ends mean nothing here: a row may run over several lines."""
    words = ((line, word) for line, row in rows if row not in _NEXT_MATRIX for word in row)

    def take() -> tuple[int, str]:
        line, word = next(words, (0, ""))
        if not line:
            raise source.error("it has fewer values than it declares; is it cut off?")
        return line, word

    matrices = []
    for _ in range(header.size("matrix")):
        matrix = _Matrix(header.labels.get("row", []), header.labels.get("column", []))
        if "column" in header.embedded:
            matrix.column_labels = [take()[1] for _ in range(header.size("column"))]
        if "row" in header.embedded:
            matrix.row_labels = []
        for row in range(header.size("row")):
            if "row" in header.embedded:
                matrix.row_labels.append(take()[1])
            for column in _columns_of_row(header, row):
                line, word = take()
                if word != "0" and (value := _value(source, word, line)):
                    matrix.add(row, column, value)
        matrices.append(matrix)
    if surplus := next(words, None):
        raise source.error("it has more values than it declares", surplus[0])
    return matrices


def _columns_of_row(header: Header, row: int) -> Iterator[int]:
    before = range(0 if header.layout == "upperhalf" else min(row, header.size("column")))
    diagonal = [row] if header.has_diagonal and row < header.size("column") else []
    after = range(row + 1, 0 if header.layout == "lowerhalf" else header.size("column"))
    return chain(before, diagonal, after)


def _listed(source: Source, header: Header, rows: _Rows) -> list[_Matrix]:
    row_labels, column_labels = header.labels.get("row", []), header.labels.get("column", [])
    if header.layout.endswith("2"):
        tails = _Axis(source, header.size("row"), row_labels)
        heads = _Axis(source, header.size("column"), column_labels)
    else:
        if row_labels and column_labels and _folded(row_labels) != _folded(column_labels):
            raise source.error(f"its rows and columns have different labels, which {header.layout} does not allow")
        tails = heads = _Axis(source, header.size("row"), row_labels or column_labels)
    matrices = []
    for part in _parts(source, header, rows):
        matrix = _Matrix(tails.labels, heads.labels)
        if header.layout == "nodelist1b":
            part = _with_row_numbers(source, header, part)
        for line, (first, *rest) in part:
            tail = tails.place(first, line, "row" in header.embedded)
            value = None
            if header.layout.startswith("edgelist"):
                if len(rest) > 2:
                    raise source.error("an edge has two ends and at most one value; quote labels with spaces", line)
                value = _value(source, rest.pop(), line) if len(rest) == 2 else None
            for word in rest:
                head = heads.place(word, line, "column" in header.embedded)
                if value == 0:
                    source.note("a pair whose value is 0 or missing is no edge, as in UCINET")
                else:
                    matrix.add(tail, head, value)
        matrices.append(matrix)
    return matrices


def _parts(source: Source, header: Header, rows: _Rows) -> list[_Rows]:
    """The rows of each matrix."""
    parts: list[_Rows] = [[]]
    for line, words in rows:
        if words in _NEXT_MATRIX:
            parts.append([])
        else:
            parts[-1].append((line, words))
    declared = header.size("matrix")
    if len(parts) == declared + 1 and not parts[-1]:
        parts.pop()
    if len(parts) != declared:
        raise source.error(f'NM is {declared:,}, but it has {counted(len(parts), "list")}; a line "!" ends each')
    return parts


def _with_row_numbers(source: Source, header: Header, rows: _Rows) -> _Rows:
    """In nodelist1b, line i starts with the number of neighbours of node i."""
    if header.embedded or len(rows) != header.size("row"):
        raise source.error("nodelist1b needs one line for each node, and no embedded labels")
    for line, words in rows:
        if source.integer(words[0], line) != len(words) - 1:
            raise source.error(f"this line declares {words[0]} neighbours but lists {len(words) - 1:,}", line)
    return [(line, [str(row), *words[1:]]) for row, (line, words) in enumerate(rows, 1)]


def _folded(labels: list[str]) -> list[str]:
    return [label.upper() for label in labels]


def _row_of_column(header: Header, matrix: _Matrix) -> list[int] | None:
    """Which row is the same node as each column. None if they are two kinds of node."""
    n = header.size("row")
    if header.layout.endswith("2") or n != header.size("column"):
        return None
    rows, columns = _folded(matrix.row_labels), _folded(matrix.column_labels)
    if header.layout != "fullmatrix" or (rows and rows == columns):
        return list(range(n))
    if not rows or not columns:
        return list(range(n)) if "n" in header.sizes or not header.has_diagonal else None
    place = {label: row for row, label in enumerate(rows)}
    if len(place) == len(columns) == n and set(place) == set(columns):
        return [place[label] for label in columns]
    return None


def _graph(source: Source, header: Header, matrix: _Matrix) -> Graph:
    is_list = "list" in header.layout
    is_weighted = any(value is not None and (is_list or value != 1) for value in matrix.values)
    weights = {"weight": [1 if value is None else value for value in matrix.values]} if is_weighted else {}
    row_count, column_count = header.size("row"), header.size("column")
    row_of_column = _row_of_column(header, matrix)
    if row_of_column is None:
        source.note('its rows and its columns are different nodes, which the attribute "mode" tells apart')
        source.direction_reason = "since it is a two-mode network"
        ids, attrs = _nodes(_padded(matrix.row_labels, row_count) + _padded(matrix.column_labels, column_count))
        attrs["mode"] = [1] * row_count + [2] * column_count
        heads = np.array(matrix.columns, int) + row_count
        directed = bool(source.options.directed)
        return Graph(ids, matrix.rows, heads, directed=directed, node_attrs=attrs, edge_attrs=weights)
    ids, attrs = _nodes(_padded(matrix.row_labels or matrix.column_labels, row_count))
    heads = np.array([row_of_column[column] for column in matrix.columns], int)
    graph = Graph(ids, matrix.rows, heads, node_attrs=attrs, edge_attrs=weights)
    if is_list:
        graph = oriented(source, graph, declared=True)
        if source.options.directed is None and graph.directed.any():
            source.direction_reason = "since DL lists the cells of a matrix, and this one is not symmetric"
        return graph
    if header.layout != "fullmatrix":
        source.direction_reason = "since it gives half of a symmetric matrix"
        return graph
    merged = merged_if_symmetric(graph)
    source.direction_reason = "since the matrix is not symmetric" if merged is None else "since the matrix is symmetric"
    return graph.replace(directed=True) if merged is None else merged


def _padded(labels: list[str], size: int) -> list[str | None]:
    return [*labels, *[None] * (size - len(labels))]


def _nodes(labels: list[str | None]) -> tuple[Any, dict[str, list[Any]]]:
    """The ids and the attributes. The labels serve as ids if each node has one of its own."""
    numbers = range(1, len(labels) + 1)
    distinct = set(labels) - {None}
    if not distinct:
        return numbers, {}
    return labels if len(distinct) == len(labels) else numbers, {"label": labels}
