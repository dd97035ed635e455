"""GDF, of GUESS and Gephi: a table after "nodedef>" and one after "edgedef>", with typed columns as in SQL."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from graphiso._base import counted
from graphiso.formats.direction import oriented
from graphiso.formats.source import BYTES_PER_CELL, Source
from graphiso.formats.values import boolean, converted
from graphiso.graph import Graph

# A quote ends a cell only before a comma, since writers leave the quotes inside a text as they are.
_CELL = re.compile(r"""\s*+(?:(["'])((?>\\\1(?!\s*+(?:,|\Z))|\1\1|.)*?)\1\s*+|(?!["'])([^,]*+))(,|\Z)""")
_COLUMN = re.compile(r"""(?:'[^']*+'|"[^"]*+"|\([^()]*+\)|[^,])++""")
_DEFAULT = re.compile(r"\sdefault\s", re.IGNORECASE)
_TYPES = {
    **dict.fromkeys(("varchar", "char", "text", "string", "date", "datetime", "timestamp"), "string"),
    **dict.fromkeys(("int", "integer", "tinyint", "smallint", "bigint", "long"), "integer"),
    **dict.fromkeys(("float", "double", "real", "decimal", "numeric"), "double"),
    **dict.fromkeys(("boolean", "bool", "bit"), "boolean"),
}
# GUESS knows the types of these columns without being told.
_KNOWN_TYPES = {
    **dict.fromkeys(("weight", "x", "y", "width", "height"), "double"),
    **dict.fromkeys(("visible", "labelvisible", "fixed"), "boolean"),
}


@dataclass
class _Column:
    name: str
    type: str | None
    default: str | None


@dataclass
class _Table:
    columns: list[_Column]
    rows: list[list[str | None]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def cells(self, place: int) -> list[str | None]:
        default = self.columns[place].default
        return [row[place] if place < len(row) and row[place] is not None else default for row in self.rows]


def read(source: Source) -> Iterator[Graph]:
    tables = _tables(source)
    nodes = tables.get("node", _Table([_Column("name", None, None)]))
    edges = tables.get("edge", _Table([_Column("node1", None, None), _Column("node2", None, None)]))
    (node_ids,), node_attrs = _parted(source, nodes, ["name"])
    (tails, heads), edge_attrs = _parted(source, edges, ["node1", "node2"])
    index: dict[str, int] = {}
    for name, line in zip(node_ids, nodes.lines, strict=True):
        if name in index:
            raise source.error(f'a second node has the id "{name}"', line)
        index[name] = len(index)
    ends = [index.setdefault(name, len(index)) for pair in zip(tails, heads, strict=True) for name in pair]
    if unlisted := len(index) - len(node_ids):
        source.note(f"{counted(unlisted, 'node')} named only by edges: added, as Gephi does")
        source.limit_memory(BYTES_PER_CELL * len(node_attrs) * len(index), "the attributes of its nodes")
        node_attrs = {name: column + [None] * unlisted for name, column in node_attrs.items()}
    flags = next((edge_attrs.pop(name) for name in list(edge_attrs) if name.lower() == "directed"), None)
    graph = Graph(index, ends[0::2], ends[1::2], node_attrs=node_attrs, edge_attrs=edge_attrs)
    yield oriented(source, graph) if flags is None else graph.replace(directed=_directions(source, flags, edges.lines))


def _tables(source: Source) -> dict[str, _Table]:
    tables: dict[str, _Table] = {}
    table = None
    for line, text in source.lines():
        if text[:8].lower() in ("nodedef>", "edgedef>"):
            kind = text[:4].lower()
            if kind in tables:
                raise source.error(f'this is a second "{kind}def>"', line)
            table = tables[kind] = _Table(_columns(source, text[8:], line))
        elif text.startswith("#") and (table is None or text[1:2] in ("", " ")):  # "#tag" is a name
            source.left_out["comment line"] += 1
        elif table is None:
            raise source.error('this is not GDF: it does not start with "nodedef>"', line)
        else:
            cells = _cells(source, text, line)
            if any(cells[len(table.columns) :]):
                raise source.error(
                    f"this row has {len(cells):,} cells for {counted(len(table.columns), 'column')}", line
                )
            table.rows.append(cells)
            table.lines.append(line)
    if not tables:
        raise source.error('this is not GDF: it has no "nodedef>"')
    return tables


def _columns(source: Source, text: str, line: int) -> list[_Column]:
    """Each is "NAME [TYPE] [default VALUE]". Gephi writes names with spaces as they are."""
    columns: dict[str, _Column] = {}
    for definition in _COLUMN.findall(text):
        declaration, *default = _DEFAULT.split(definition, maxsplit=1)
        words = declaration.split()
        typed = re.fullmatch(r"(.*\S)\s+(\w+) ?(?:\([\d, ]*\))?", " ".join(words))
        type_name = _TYPES.get(typed[2].lower()) if typed else None
        name = (typed[1] if typed and type_name else " ".join(words)).strip("'\"")
        if not name or name in columns:
            raise source.error(f'two columns are called "{name}"' if name else "a column has no name", line)
        value = _cells(source, default[0], line)[0] if default else None
        columns[name] = _Column(name, type_name or _KNOWN_TYPES.get(name.lower()), value)
    return list(columns.values())


def _cells(source: Source, text: str, line: int) -> list[str | None]:
    """None for a cell that is blank and has no quotes."""
    cells: list[str | None] = []
    at = 0
    while True:
        match = _CELL.match(text, at)
        if match is None:
            raise source.error("a quote is never closed", line)
        quote, quoted, bare, comma = match.groups()
        if quote:
            cells.append(quoted.replace(quote * 2, quote).replace("\\" + quote, quote))
        else:
            cells.append(bare.strip() or None)
        if not comma:
            return cells
        at = match.end()


def _parted(source: Source, table: _Table, id_names: list[str]) -> tuple[list[list[str]], dict[str, list[Any]]]:
    """The columns of ids and the attributes. The ids come first, unless later columns are named as the ends."""
    width = len(table.columns)
    if width < len(id_names):
        raise source.error(f"a table lacks its columns of ids: {', '.join(id_names)}")
    source.limit_memory(BYTES_PER_CELL * width * len(table.rows), f"its {width:,} columns")
    names = [column.name.lower() for column in table.columns]
    is_named = len(id_names) == 2 and set(id_names) <= set(names)
    places = [names.index(name) for name in id_names] if is_named else list(range(len(id_names)))
    ids = []
    for place in places:
        cells = table.cells(place)
        if None in cells:
            raise source.error(f'this row has no "{table.columns[place].name}"', table.lines[cells.index(None)])
        ids.append([str(cell) for cell in cells])
    attrs = {
        column.name: converted(table.cells(place), column.type or "string", column.name, source)
        for place, column in enumerate(table.columns)
        if place not in places
    }
    return ids, attrs


def _directions(source: Source, flags: list[Any], lines: list[int]) -> list[bool]:
    directed = []
    for flag, line in zip(flags, lines, strict=True):
        try:
            directed.append(flag is not None and bool(boolean(str(flag))))
        except ValueError:
            raise source.error(f'directed is "{str(flag)[:20]}", but must be "true" or "false"', line) from None
    return directed
