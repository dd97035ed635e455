"""graphology's JSON, which Gephi Lite and sigma.js write: nodes have a "key", and all data is under "attributes"."""

from __future__ import annotations

from graphiso.formats.builder import Builder
from graphiso.formats.json_values import (
    Record,
    flag_at,
    note_uncompared,
    other_content,
    record_at,
    records_at,
    required_id,
    without,
)
from graphiso.formats.source import Source
from graphiso.graph import Graph

_TYPES = ("mixed", "directed", "undirected")


def recognises(document: Record) -> bool:
    nodes = document["nodes"]
    if not isinstance(nodes, list) or {"links", "directed"} & set(document):
        return False
    if not all(isinstance(node, dict) and "key" in node and "id" not in node for node in nodes):
        return False
    return "options" in document or (bool(nodes) and all(set(node) <= {"key", "attributes"} for node in nodes))


def read_serialised(source: Source, document: Record) -> Graph:
    source.dialect = "graphology"
    options = record_at(source, document, "options")
    kind = options.get("type", "mixed")
    if kind not in _TYPES:
        raise source.error(f'its type is "{str(kind)[:20]}", but must be one of {", ".join(_TYPES)}')
    if "type" not in options:
        source.direction_reason = 'as graphology has it: directed unless marked "undirected"'
    others = other_content(document, ("nodes", "edges", "options", "attributes"))
    if others and "edges" not in document:
        raise source.error(f'its edges must be called "edges", not "{others[0][:40]}"')
    note_uncompared(source, others)
    builder = Builder(source)
    for node in records_at(source, document, "nodes"):
        builder.node(required_id(source, node, "key", "a node"), _attributes(source, node))
    for number, edge in enumerate(records_at(source, document, "edges"), 1):
        tail = required_id(source, edge, "source", f"edge {number}")
        head = required_id(source, edge, "target", f"edge {number}")
        undirected = flag_at(source, edge, "undirected")
        if undirected and kind == "directed":
            raise source.error(f"edge {number} is undirected, but the graph's type is directed")
        builder.edge(tail, head, kind != "undirected" and not undirected, _attributes(source, edge))
    return builder.graph()


def _attributes(source: Source, item: Record) -> Record:
    return without(item, ("key", "source", "target", "undirected", "attributes")) | record_at(
        source, item, "attributes"
    )
