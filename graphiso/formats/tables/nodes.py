"""A table of nodes: their attributes, and those that have no edge."""

from __future__ import annotations

import re
from collections import Counter
from typing import Any

from graphiso._base import counted
from graphiso.errors import InputError
from graphiso.formats.source import Source
from graphiso.formats.tables.attributes import attribute_columns, unused_name
from graphiso.formats.tables.cells import as_id, is_number, is_text, is_whole
from graphiso.formats.tables.columns import Columns
from graphiso.formats.tables.regularity import note_long_row
from graphiso.formats.tables.table import SAMPLE, Table, column_of
from graphiso.formats.tables.vocabulary import id_space, is_column_word, names_row_numbers, plain
from graphiso.graph import Graph

_ID_NAMES = ("id", "nodeid", "vertexid", "node", "vertex", "key", "name", "label")  # the most telling first
_SEARCHED_COLUMNS = 50


class ForeignNodesError(InputError):
    """A node table names none of a graph's nodes."""


def with_node_table(graph: Graph, table: Table, source: Source, values: list[list[Any]] | None = None) -> Graph:
    """Rows go with nodes by the text of their ids.

    `source` is the graph's, and gets the notes. `values` are a frame's own columns, of which `table` is the text.
    """
    place = {str(node): i for i, node in enumerate(graph.nodes)}
    header = _has_header(table, place)
    rows, lines = table.rows[header:], table.lines[header:]
    names = table.rows[0] if header else None
    if names is not None and len(names) == table.width - 1 and min(map(len, rows)) > len(names):
        names = ["", *names]  # R leaves out the corner
    elif names is not None:
        note_long_row(Columns(table, header))
    key, ids = _id_column(table, rows, names, place)
    found = len(place.keys() & set(ids))
    is_called_id = names is not None and key < len(names) and _rank(names[key]) < len(_ID_NAMES)
    # In a column that is not called id, a few numbers may meet the ids by chance.
    if place and (not found or (not is_called_id and 2 * found <= min(len(place), len(ids)))):
        raise ForeignNodesError(str(table.source.error(f"none of its columns names the nodes of {source.name}")))
    if not is_called_id and table.width > 1:
        source.note(f"the ids in {table.source.name} were taken from its column {key + 1}")
    seen = Counter(ids)
    for name, line in zip(reversed(ids), reversed(lines), strict=True):
        if not name or seen[name] > 1:
            raise table.source.error(f'a second node has the id "{name}"' if name else "this node has no id", line)
    added = [name for name in ids if name not in place]
    if missing := len(place.keys() - seen.keys()):
        source.note(f"{counted(missing, 'node')} without a row in {table.source.name}: no attributes from there")
    if added:
        source.note(f"{counted(len(added), 'node')} only in {table.source.name}: read as having no edge")
    row_of = {name: i for i, name in enumerate(ids)}
    order = [row_of.get(name) for name in (*map(str, graph.nodes), *added)]
    taken = {key, 0} if names and _numbers_rows(names[0], rows, is_frame=values is not None) else {key}
    if values is None:
        given = attribute_columns(table, [[] if row is None else rows[row] for row in order], names, taken)
    else:
        given = {}
        for i, (name, column) in enumerate(zip(table.rows[0], values, strict=True)):
            if i not in taken:
                given[unused_name(name, i, given)] = [None if row is None else column[row] for row in order]
        added = [as_id(values[key][row_of[name]]) for name in added]
    for name in given.keys() & graph.node_attrs.keys():
        source.note(f'the node attribute "{name}" comes from {table.source.name}, not from the graph\'s own file')
    own = {name: [*column, *[None] * len(added)] for name, column in graph.node_attrs.items()}
    return graph.replace(nodes=[*graph.nodes, *added], node_attrs=own | given)


def _numbers_rows(name: str, rows: list[list[str]], *, is_frame: bool) -> bool:
    """Whether a first column of this name is no attribute. "row" may be a place in a grid, and "index" a word."""
    if plain(name) == "row":
        return len({row[0] for row in rows}) == len(rows)
    if plain(name) == "index" and not is_frame:
        return all(is_whole(row[0]) for row in rows)
    return names_row_numbers(name)


def _has_header(table: Table, nodes: dict[str, int]) -> bool:
    if table.source.options.header is not None:
        return table.source.options.header
    first, rest = table.rows[0], table.rows[1:SAMPLE]
    for i, cell in enumerate(first[:_SEARCHED_COLUMNS]):
        below = [other for other in column_of(rest, i) if other]
        if not cell or _is_neo4j_id(cell) or (is_text(cell) and below and all(map(is_number, below))):
            return True
    if any(is_column_word(cell) and cell not in nodes for cell in first):
        return True
    if any(cell in nodes or is_number(cell) for cell in first):
        return False
    if len(first) == 1:
        raise table.source.error(f'"{first[0]}" could name the column or a node; put "id" above the nodes', 1)
    return True


def _id_column(
    table: Table, rows: list[list[str]], names: list[str] | None, nodes: dict[str, int]
) -> tuple[int, list[str]]:
    """The column that names most of the graph's nodes, and its ids. Between equals, the header's words decide."""
    candidates = []
    for i in range(min(table.width, _SEARCHED_COLUMNS)):
        name = names[i] if names is not None and i < len(names) else None
        ids = column_of(rows, i)
        if name and id_space(name) and any(f"{id_space(name)}:{cell}" in nodes for cell in ids):
            ids = [f"{id_space(name)}:{cell}" for cell in ids]
        found = len(nodes.keys() & set(ids))
        rank = _rank(name)
        # Numbers meet by chance, so a column that is called id beats one that holds a few more nodes.
        candidates.append(((bool(found) and rank == 0, found, len(set(ids)), -rank, -i), i, ids))
    _, key, ids = max(candidates)
    return key, ids


def _rank(name: str | None) -> int:
    if name is None:
        return len(_ID_NAMES)
    if _is_neo4j_id(name):
        return 0
    if plain(name) in _ID_NAMES:
        return _ID_NAMES.index(plain(name))
    return len(_ID_NAMES) + names_row_numbers(name)


def _is_neo4j_id(name: str) -> bool:
    return re.fullmatch(r".*:ID(\(.*\))?", name) is not None
