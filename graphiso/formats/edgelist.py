"""Edge lists: plain, SNAP, CSV, TSV and spreadsheets."""

from __future__ import annotations

import ast
import re
from typing import Any

from graphiso._base import counted
from graphiso.formats._scanner import scan_edges
from graphiso.formats.direction import oriented
from graphiso.formats.source import Source
from graphiso.formats.tables import Table, is_number, read_table
from graphiso.graph import Graph, columns_of

_END_NAMES = (
    "source target, from to, src dst, src dest, src tgt, src trg, source destination, start end, tail head, head tail, "
    "parent child, origin destination, sender receiver, sender recipient, node1 node2, nodea nodeb, vertex1 vertex2, "
    "id1 id2, fromnode tonode, sourcenode targetnode, sourceid targetid, fromid toid, fromnodeid tonodeid, "
    "protein1 protein2, gene1 gene2, pre post, quelle ziel, von nach, source cible, origen destino"
)
_ENDS = [tuple(pair.split()) for pair in _END_NAMES.split(", ")]
_PLAIN_SIZE = 1 << 14  # smaller files take the careful route, which can also tell a matrix


def named_ends(row: list[str]) -> tuple[int, int] | None:
    """The columns of the two ends, if the row is a header that names them."""
    names = [re.sub(r"[\W_]", "", cell.lower()) for cell in row]
    return next(((names.index(a), names.index(b)) for a, b in _ENDS if a in names and b in names), None)


def from_plain_text(source: Source, text: str) -> Graph | None:
    """The fast route for a large, regular list of two or three columns. None where care is needed."""
    if len(text) < _PLAIN_SIZE:
        return None
    cut = text.find("\n", _PLAIN_SIZE // 2)
    if cut < 0 or '"' in text[:cut]:
        return None
    notes, sample = list(source.notes), read_table(source, text[:cut])
    width = len(sample.rows[-1])
    if len(sample.rows) > 20 and width in (2, 3) and sample.separator in (None, "\t", ",", ";"):
        names, ends = _header(sample)
        start = sum(len(line) + 1 for line in text[:cut].split("\n")[: sample.lines[names is not None] - 1])
        scanned = scan_edges(text[start:].encode(), ord(sample.separator or " "), width) if ends == (0, 1) else None
        if scanned is not None:
            ids, pairs, weights = scanned
            columns = {names[2] if names else "weight": weights} if width == 3 else {}
            return oriented(
                source, Graph(ids, pairs[0::2], pairs[1::2], edge_attrs=columns), _declares_direction(sample.comments)
            )
    source.notes = notes
    return None


def from_table(table: Table) -> Graph:
    names, (tail, head) = _header(table)
    rows, lines = table.rows[names is not None :], table.lines[names is not None :]
    index: dict[str, int] = {}
    ends, kept, alone = [], [], 0
    for row, line in zip(rows, lines, strict=True):
        pair = [row[column] for column in (tail, head) if column < len(row) and row[column]]
        if not pair or (len(pair) == 1 and sum(map(bool, row)) > 1):
            raise table.source.error("this edge lacks one of its ends", line)
        nodes = [index.setdefault(name, len(index)) for name in pair]
        alone += len(pair) == 1
        if len(pair) == 2:
            ends += nodes
            kept.append(row)
    if rows and not kept:
        raise table.source.error("no row has two cells, so this is no edge list; name its format with --format")
    if alone:
        table.source.note(f"{counted(alone, 'row')} with one name only: read as a node, with no edge")
    columns = _attributes(table, kept, names, (tail, head))
    graph = Graph(index, ends[0::2], ends[1::2], edge_attrs=columns)
    kinds = {str(kind).lower() for kind in columns.get("Type", ())}
    if kinds and kinds <= {"directed", "undirected"}:  # Gephi's column
        directed = [kind.lower() == "directed" for kind in columns.pop("Type")]
        return graph.replace(directed=directed, edge_attrs=columns)
    return oriented(table.source, graph, _declares_direction(table.comments))


def _header(table: Table) -> tuple[list[str] | None, tuple[int, int]]:
    first, rest, header = table.rows[0], table.rows[1:200], table.source.options.header
    ends = named_ends(first)
    if header is None and ends is None and rest:
        header = any(cell and not is_number(cell) and _is_numeric(rest, i) for i, cell in enumerate(first))
        if not header and table.separator is not None:
            _doubt_first_row(table)
    return (first, ends or (0, 1)) if header or (header is None and ends) else (None, (0, 1))


def _is_numeric(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows if column < len(row) and row[column]]
    return bool(cells) and all(map(is_number, cells))


def _doubt_first_row(table: Table) -> None:
    """Text whose names never come back may be a header. Above rows whose names mostly do, it likely is."""
    first, later = table.rows[0], [name for row in table.rows[1:] for name in row[:2]]
    if len(first) < 2 or any(map(is_number, first)) or not set(first[:2]).isdisjoint(later):
        return
    names = f'"{first[0]}" and "{first[1]}"'
    if len(set(later)) < 0.7 * len(later):
        raise table.source.error(
            f"{names} could be column names or the first edge; say --header or --no-header", table.lines[0]
        )
    table.source.note(f"{names} were read as the first edge; if they name the columns, say --header")


def _attributes(
    table: Table, rows: list[list[str]], names: list[str] | None, ends: tuple[int, int]
) -> dict[str, list[Any]]:
    width = max(map(len, rows), default=0)
    if names is None and width == 3 and all(row[-1].startswith("{") for row in rows):
        with table.source.blaming("an edge list with a dict for each edge"):  # NetworkX's own kind
            return columns_of(dict(ast.literal_eval(row[2])) for row in rows)
    columns: dict[str, list[Any]] = {}
    for i in range(width):
        if i in ends:
            continue
        values = table.numbers([row[i] if i < len(row) else "" for row in rows])
        name = names[i] if names is not None and i < len(names) else None
        if name is None and i == 2:
            name = "label" if any(isinstance(value, str) for value in values) else "weight"
        columns[name if name and name not in columns else f"column{i + 1}"] = values
    return columns


def _declares_direction(comments: list[str]) -> bool:
    """As SNAP and KONECT do in their first comment."""
    return bool(comments) and re.match(r"#\s*directed\b|%\s*asym\b", comments[0], re.IGNORECASE) is not None
