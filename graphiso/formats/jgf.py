"""JSON Graph Format. Version 1 lists the nodes; version 2 keys them by id, and adds hyperedges."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from graphiso.formats.builder import Builder
from graphiso.formats.json_values import (
    Record,
    flag_at,
    list_at,
    node_id,
    note_uncompared,
    other_content,
    record_at,
    records_at,
    required_id,
    without,
)
from graphiso.formats.source import BYTES_PER_CELL, Source
from graphiso.graph import Graph, Hyperedge

_PARTS = ("nodes", "edges", "hyperedges")
_ROLES = {"source": "out", "target": "in", "nodes": "undir"}


def read_graphs(source: Source, document: Record) -> Iterator[Graph]:
    source.dialect = "jgf"
    if {"graph", "graphs"} <= set(document):
        raise source.error('it has both "graph" and "graphs"')
    note_uncompared(source, other_content(document, ("graph", "graphs", "metadata")))
    graphs = [record_at(source, document, "graph")] if "graph" in document else records_at(source, document, "graphs")
    for graph in graphs:
        yield _graph(source, graph)


def _graph(source: Source, document: Record) -> Graph:
    if not set(_PARTS) & set(document):
        raise source.error('this JSON is no graph: its "graph" has neither "nodes" nor "edges"')
    if others := other_content(document, (*_PARTS, "metadata")):
        raise source.error(f'this is not JSON Graph Format: its graph holds "{others[0][:40]}"')
    default = flag_at(source, document, "directed")
    source.direction_reason = "as is JSON Graph Format's default" if default is None else "as the file says"
    builder = Builder(source)
    for name, node in _nodes(source, document):
        builder.node(name, _attributes(source, node, ("id",)))
    for number, edge in enumerate(records_at(source, document, "edges"), 1):
        tail = required_id(source, edge, "source", f"edge {number}")
        head = required_id(source, edge, "target", f"edge {number}")
        flag = flag_at(source, edge, "directed")
        directed = default is not False if flag is None else flag
        builder.edge(tail, head, directed, _attributes(source, edge, ("source", "target", "directed")))
    graph = builder.graph()
    hyperedges = records_at(source, document, "hyperedges")
    if not hyperedges:
        return graph
    return graph.replace(hyperedges=_hyperedges(source, hyperedges, graph, directed=default is not False))


def _nodes(source: Source, document: Record) -> list[tuple[Any, Record]]:
    nodes = document.get("nodes")
    if isinstance(nodes, dict):
        return [(name, record_at(source, nodes, name)) for name in nodes]
    listed = enumerate(records_at(source, document, "nodes"), 1)
    return [(required_id(source, node, "id", f"node {number}"), node) for number, node in listed]


def _attributes(source: Source, item: Record, structural: tuple[str, ...]) -> Record:
    """The keys of "metadata" stand beside "label" and "relation". One that clashes keeps "metadata." in front."""
    attrs = without(item, (*structural, "metadata"))
    for key, value in record_at(source, item, "metadata").items():
        attrs[f"metadata.{key}" if key in attrs else key] = value
    return attrs


def _hyperedges(source: Source, items: list[Record], graph: Graph, *, directed: bool) -> list[Hyperedge]:
    index = {str(name): i for i, name in enumerate(graph.nodes)}
    records = [_attributes(source, item, tuple(_ROLES)) for item in items]
    names = len({key for record in records for key in record})
    source.limit_memory(BYTES_PER_CELL * names * len(records), f"its {names:,} different attributes")
    hyperedges = []
    for number, (item, attrs) in enumerate(zip(items, records, strict=True), 1):
        if set(_ROLES) & set(item) not in ({"nodes"}, {"source", "target"}):
            raise source.error(f'hyperedge {number} needs either "nodes", or "source" and "target"')
        ends = []
        for key, role in _ROLES.items():
            for end in list_at(source, item, key):
                name = str(node_id(source, end))
                if name not in index:
                    raise source.error(f'hyperedge {number} ends at "{name}", but the file has no such node')
                ends.append((index[name], role if directed else "undir"))
        hyperedges.append(Hyperedge(tuple(ends), attrs))
    return hyperedges
