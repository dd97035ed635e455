"""The reader for every kind of table."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from graphiso.formats.detection import format_of, refuse_foreign
from graphiso.formats.source import Source
from graphiso.formats.tables import adjacency, edges, scanning
from graphiso.formats.tables.ends import MissingColumnError
from graphiso.formats.tables.layout import EdgeLayout, decide
from graphiso.formats.tables.splitting import split_text
from graphiso.formats.tables.table import Table
from graphiso.formats.tables.vocabulary import named_pairs, plain
from graphiso.graph import Graph

_NODE_SHEETS = ("nodes", "vertices", "elements", "nodelist")
_EDGE_SHEETS = ("edges", "links", "connections", "relationships", "edgelist")


def read(source: Source) -> Iterator[Graph]:
    if _is_workbook(source):
        yield read_named(source, None)
        return
    kind, text = format_of(source), source.text()
    refuse_foreign(source)
    graph = None if kind == "matrix" else scanning.from_plain_text(source, text, kind)
    yield from_table(split_text(source, text), kind) if graph is None else graph


def read_named(source: Source, name: str | None) -> Graph:
    """A sheet of a workbook. Without a name: the sheet of edges, with the sheet of nodes if there is one."""
    from graphiso.formats.tables.nodes import ForeignNodesError, with_node_table
    from graphiso.formats.tables.workbook import Workbook

    if not _is_workbook(source):
        raise source.error(f'it is no workbook, so it has no sheet "{name}"')
    book = Workbook(source)
    title = _edge_sheet(book.filled, book.sheets) if name is None else book.title_of(name)
    graph = from_table(book.table(title), format_of(source))
    source.sheet = title
    node_sheets = [other for other in book.filled if plain(other) in _NODE_SHEETS and other != title]
    if name is None and node_sheets and source.options.nodes is None:
        with suppress(ForeignNodesError):  # then it is only one more sheet
            graph = with_node_table(graph, book.table(node_sheets[0]), source)
            source.node_table = f"{source.name}#{node_sheets[0]}"
    if name is None:
        book.note_unread(title, *(node_sheets[:1] if source.node_table else ()))
    return graph


def _edge_sheet(titles: list[str], sheets: dict[str, list[list[str]]]) -> str:
    """The one that is called so, or the first whose header names two ends, or the first."""
    called = [title for title in titles if plain(title) in _EDGE_SHEETS]
    others = [title for title in titles if plain(title) not in _NODE_SHEETS] or titles
    first_rows = [row for row in sheets[others[0]] if row]
    if not called and sum(sum(map(bool, row)) > 2 for row in first_rows) > 2 and not first_rows[0][0]:
        return others[0]  # a blank corner: a matrix, or a frame with its index
    headed = [title for title in others if any(pair.certain for row in sheets[title][:5] for pair in named_pairs(row))]
    return (called or headed or others)[0]


def from_table(table: Table, kind: str) -> Graph:
    source = table.source
    try:
        layout = decide(table, kind)
    except MissingColumnError as error:
        if not source.pass_over("source", error):
            raise
        layout = decide(table, kind)
    if isinstance(layout, EdgeLayout):
        return edges.from_table(table, layout)
    return adjacency.from_table(table, layout)


def read_table(source: Source, sheet: str | None = None) -> Table:
    """The cells of a text table, or of one sheet of a workbook: by default its first."""
    if not _is_workbook(source):
        if sheet is not None:
            raise source.error(f'it is no workbook, so it has no sheet "{sheet}"')
        return split_text(source, source.text())
    from graphiso.formats.tables.workbook import Workbook

    book = Workbook(source)
    source.sheet = book.filled[0] if sheet is None else book.title_of(sheet)
    if sheet is None:
        book.note_unread(source.sheet)
    return book.table(source.sheet)


def _is_workbook(source: Source) -> bool:
    return source.head.startswith(b"PK\x03\x04")
