"""A graph from the rows of an edge list, once their layout is decided."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from graphiso._base import counted
from graphiso.formats.direction import oriented
from graphiso.formats.source import Source
from graphiso.formats.tables import konect, neo4j, vocabulary
from graphiso.formats.tables.attributes import attribute_columns
from graphiso.formats.tables.cells import is_dict, is_whole, parse_dict
from graphiso.formats.tables.layout import EdgeLayout, konect_words
from graphiso.formats.tables.table import Table
from graphiso.graph import Graph

_FLOAT_ID = re.compile(r"\d{1,15}\.0")  # pandas, where a column of whole numbers has a gap
_EXPONENT_ID = re.compile(r"\d(\.\d{1,10})?e\+(0\d|1[0-4])")  # R, for 100000


def from_table(table: Table, layout: EdgeLayout) -> Graph:
    source, names = table.source, layout.names
    rows, lines = _body(table, layout)
    if names is not None and neo4j.has_node_rows(names):
        describe(source, layout)
        return neo4j.from_export(table, rows, lines, names)
    ids, ends, kept = number_ends(source, rows, lines, layout)
    edge_rows = [rows[i] for i in kept]
    if names is None and edge_rows and all(len(row) == 2 or (len(row) == 3 and is_dict(row[2])) for row in edge_rows):
        columns = _dict_columns(source, edge_rows, [lines[i] for i in kept])
    else:
        columns = attribute_columns(table, edge_rows, names, {*layout.ends, *layout.row_numbers})
    return finished(table, layout, Graph(ids, ends[0::2], ends[1::2], edge_attrs=columns))


def _body(table: Table, layout: EdgeLayout) -> tuple[list[list[str]], Sequence[int]]:
    """The rows below the header, without its repeats in files that were joined, or Markdown's rule under it."""
    if not layout.first_row:
        return table.rows, table.lines
    header = table.rows[0]
    kept = [i for i, row in enumerate(table.rows) if row != header]
    if kept and table.separator == "|" and all(re.fullmatch(":?-+:?", cell) for cell in table.rows[kept[0]]):
        return [table.rows[i] for i in kept[1:]], [table.lines[i] for i in kept[1:]]
    if len(kept) == len(table.rows) - 1 or all(map(is_whole, header)) or _name_nodes(table, layout, kept):
        return table.rows[1:], table.lines[1:]
    repeats = len(table.rows) - 1 - len(kept)
    table.source.left_out["repeated header row"] += repeats
    table.source.note(f"{counted(repeats, 'row')} repeating the header: left out")
    return [table.rows[i] for i in kept], [table.lines[i] for i in kept]


def _name_nodes(table: Table, layout: EdgeLayout, others: list[int]) -> bool:
    """Whether the header's words are also nodes, so that a row like it may well be an edge."""
    words = set(layout.titles)
    return table.width == 2 and any(not words.isdisjoint(table.rows[i]) for i in others)


def number_ends(
    source: Source, rows: Sequence[Sequence[Any]], lines: Sequence[int], layout: EdgeLayout
) -> tuple[dict[Any, int], list[int], list[int]]:
    """Each id's index, the indices of every edge's ends in turn, and which rows are edges. "" is a blank cell."""
    tail, head = layout.ends
    ids: dict[Any, int] = {}
    ends: list[int] = []
    kept, alone = [], 0
    for i, row in enumerate(rows):
        pair = [row[column] for column in (tail, head) if column < len(row) and row[column] != ""]
        if len(pair) == 2:
            ends += ids.setdefault(pair[0], len(ids)), ids.setdefault(pair[1], len(ids))
            kept.append(i)
        elif pair and sum(cell not in ("", "NA") for cell in row[len(layout.row_numbers) :]) <= 1:
            ids.setdefault(pair[0], len(ids))
            alone += 1
        else:
            cause = f"this edge lacks one of its ends, which are in the columns {' and '.join(layout.titles)}"
            raise source.error(f"{cause} (see --source and --target)", lines[i])
    if rows and not kept and layout.names is None:
        raise source.error("no row has two cells, so this is no edge list; see --format and --separator")
    if alone:
        source.note(f"{counted(alone, 'row')} with one name only: read as a node, with no edge")
    return ids, ends, kept


def _dict_columns(source: Source, rows: list[list[str]], lines: list[int]) -> dict[str, list[Any]]:
    parsed: dict[str, dict[Any, Any]] = {"{}": {}}
    cells = [row[2] if len(row) > 2 else "{}" for row in rows]
    for cell, line in zip(cells, lines, strict=True):
        if cell not in parsed:
            try:
                parsed[cell] = parse_dict(cell)
            except ValueError:
                raise source.error("the attributes of this edge are no Python dict of plain values", line) from None
    return source.columns([parsed[cell] for cell in cells])


def finished(table: Table, layout: EdgeLayout, graph: Graph) -> Graph:
    """Settle what the rows alone leave open: which spellings are one node, and the direction."""
    source, names = table.source, layout.names or []
    describe(source, layout)
    graph = _with_numbers_merged(source, graph)
    for gap in ("NA", "nan", "NaN", "null", "None"):
        if gap in graph.nodes:
            source.note(f'"{gap}" was read as the name of a node, not as a missing value')
    if words := konect_words(table):
        return konect.finished(source, graph, words, table.comments)
    if vocabulary.neo4j_ends(names) == layout.ends:
        return neo4j.finished(source, graph, names[layout.ends[0]], names[layout.ends[1]])
    if by_column := _directed_by_column(source, graph):
        return by_column
    declared = re.match(r"(?i)#\s*(un)?directed\b", table.comments[0]) if table.comments else None  # as SNAP does
    graph = oriented(source, graph, declared is not None and not declared[1])
    if declared and declared[1]:
        source.direction_reason = "as its first comment says"
    return graph


def describe(source: Source, layout: EdgeLayout) -> None:
    source.dialect = "edge list"
    source.ends = layout.titles
    source.header = layout.names is not None
    source.left_out["column of row names"] += len(layout.row_numbers)


def _directed_by_column(source: Source, graph: Graph) -> Graph | None:
    """The graph with the directions that a column such as Gephi's Type gives."""
    for name, column in graph.edge_attrs.items():
        if vocabulary.plain(name) not in vocabulary.DIRECTION_COLUMNS:
            continue
        meanings = {value: _direction(name, value) for value in set(map(str, column))}
        if all(meaning is None or value.lower() == "mutual" for value, meaning in meanings.items()):
            continue
        unknown = sorted(value for value, meaning in meanings.items() if meaning is None)
        if unknown and source.options.directed is None:
            found = "a blank" if unknown[0] == "None" else f'"{unknown[0]}"'
            raise source.error(
                f'its column "{name}" gives some edges a direction, but has {found} for others; '
                "say --directed or --undirected"
            )
        source.direction_reason = f'as its column "{name}" says'
        attributes = dict(graph.edge_attrs)
        if name == "Type":  # Gephi's own, which is no attribute there
            del attributes[name]
        return graph.replace(directed=[meanings[str(value)] is not False for value in column], edge_attrs=attributes)
    return None


def _direction(column: str, value: str) -> bool | None:
    word = vocabulary.plain(value)
    if vocabulary.plain(column) == "directed":
        return {"true": True, "1": True, "false": False, "0": False}.get(word)
    if word in vocabulary.DIRECTED or word in vocabulary.UNDIRECTED:
        return word in vocabulary.DIRECTED
    return None


def _with_numbers_merged(source: Source, graph: Graph) -> Graph:
    """One column may spell whole numbers as 7.0 or 1e+05 while the other does not. Those are the same nodes."""
    ids = graph.nodes
    if not ids or not isinstance(ids[0], str) or not re.search(r"\.0\n|e\+", "\n".join(map(str, ids)) + "\n"):
        return graph
    sides = [{str(ids[v]) for v in np.unique(ends).tolist()} for ends in (graph.sources, graph.targets)]
    for own, other in (sides, sides[::-1]):
        if all(map(is_whole, other)) and (all(map(_FLOAT_ID.fullmatch, own)) or _is_from_r(own)):
            respelled = {name: str(int(float(name))) for name in own if not is_whole(name)}
            if met := [name for name in sorted(respelled) if respelled[name] in other]:
                source.note(f"its two columns spell numbers differently; {met[0]} and {respelled[met[0]]} are one node")
                return _renamed(graph, respelled)
    return graph


def _is_from_r(names: set[str]) -> bool:
    short = {name for name in names if not is_whole(name)}
    return all(map(_EXPONENT_ID.fullmatch, short)) and not {str(int(float(name))) for name in short} & names


def _renamed(graph: Graph, changes: Mapping[str, str]) -> Graph:
    """Nodes that get the same name become one."""
    index: dict[str, int] = {}
    new = np.array([index.setdefault(changes.get(name, name), len(index)) for name in graph.nodes])
    return graph.replace(nodes=index, sources=new[graph.sources], targets=new[graph.targets])
