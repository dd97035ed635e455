"""Neo4j's tables: APOC's export of nodes and relationships in one, and the relationship files of neo4j-admin."""

from __future__ import annotations

from collections.abc import Sequence

from graphiso.formats.source import Source
from graphiso.formats.tables.attributes import attribute_columns
from graphiso.formats.tables.sides import with_sides_apart
from graphiso.formats.tables.table import Table, column_of
from graphiso.formats.tables.vocabulary import id_space
from graphiso.graph import Graph

_DIRECTION = "as Neo4j's relationships are"


def has_node_rows(names: Sequence[str]) -> bool:
    return {"_id", "_start", "_end"} <= set(names)


def from_export(table: Table, rows: list[list[str]], lines: Sequence[int], names: list[str]) -> Graph:
    """A row is a node or a relationship. The nodes' columns come first, and the relationships' start at _start."""
    source = table.source
    key, start, end = (names.index(name) for name in ("_id", "_start", "_end"))
    ids: dict[str, int] = {}
    node_rows, edge_rows = [], []
    for row, line, name, tail, head in zip(rows, lines, *(column_of(rows, i) for i in (key, start, end)), strict=True):
        if tail and head:
            edge_rows.append(row)
        elif tail or head or not name:
            raise source.error("this row has neither an _id, nor both a _start and an _end", line)
        elif name in ids:
            raise source.error(f'a second node has the id "{name}"', line)
        else:
            ids[name] = len(ids)
            node_rows.append(row)
    listed = len(ids)
    ends = [ids.setdefault(row[i], len(ids)) for row in edge_rows for i in (start, end)]
    if listed and len(ids) > listed:
        source.note("some relationships end at nodes that have no row; those nodes have no attributes")
    node_rows += [[] for _ in range(len(ids) - listed)]
    source.dialect, source.direction_reason = "Neo4j export", _DIRECTION
    return Graph(
        ids,
        ends[0::2],
        ends[1::2],
        directed=True,
        node_attrs=attribute_columns(table, node_rows, names, {key, *range(start, table.width)}),
        edge_attrs=attribute_columns(table, edge_rows, names, {end, *range(start + 1)}),
    )


def finished(source: Source, graph: Graph, start_name: str, end_name: str) -> Graph:
    spaces = id_space(start_name), id_space(end_name)
    if spaces[0] != spaces[1] and graph.edge_count:
        with source.blaming("Neo4j's relationships"):
            graph, _ = with_sides_apart(graph, (f"{spaces[0]}:", f"{spaces[1]}:"))
        source.note(f"its ends are in two id spaces, so each id starts with its own: {graph.nodes[0]}")
    source.dialect, source.direction_reason = "Neo4j relationships", _DIRECTION
    return graph.replace(directed=True)
