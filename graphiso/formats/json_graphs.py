"""Graphs in JSON: node-link (NetworkX, D3) and Cytoscape. A file may hold a list of them, or one a line."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

from graphiso.formats.builder import Builder
from graphiso.formats.source import Source
from graphiso.graph import Graph, from_matrix


def read(source: Source) -> Iterator[Graph]:
    for document in _documents(source):
        if isinstance(document, list) and document and all(isinstance(row, list) for row in document):
            with source.blaming("an adjacency matrix"):
                graph = from_matrix(document)
            yield graph
        elif isinstance(document, list) and not any(isinstance(item, dict) and "data" in item for item in document):
            yield from (_graph(source, item) for item in document)
        else:
            yield _graph(source, {"elements": document} if isinstance(document, list) else document)


def _documents(source: Source) -> Iterator[Any]:
    text, at, decoder = source.text().rstrip(), 0, json.JSONDecoder()
    while at < len(text):
        if text[at].isspace():
            at += 1
            continue
        try:
            document, at = decoder.raw_decode(text, at)
        except json.JSONDecodeError as error:
            cause = (
                "the file is cut off" if error.pos >= len(text) or "Unterminated" in error.msg else "this is not JSON"
            )
            raise source.error(f"{cause}: {error.msg.removesuffix(' at').lower()}", error.lineno) from None
        except (ValueError, RecursionError):
            raise source.error("its JSON nests too deeply or holds too long a number") from None
        level, depth = [document], 0
        while level := [
            v
            for item in level
            if isinstance(item, dict | list)
            for v in (item.values() if isinstance(item, dict) else item)
        ]:
            source.limit("depth", depth := depth + 1)
        yield document


def _graph(source: Source, document: Any) -> Graph:
    if not isinstance(document, dict) or not {"nodes", "elements"} & set(document):
        raise source.error('this JSON is no graph: it needs "nodes" with "edges" or "links", or "elements"')
    if "adjacency" in document:
        raise source.error("this is NetworkX's adjacency JSON; save it with node_link_data instead")
    cytoscape = "elements" in document
    nodes, edges = _elements(source, document["elements"]) if cytoscape else _lists(source, document)
    builder = Builder(source)
    for position, node in enumerate(nodes):
        attrs = dict(node) if isinstance(node, dict) else {"id": node}
        builder.node(_id(source, attrs.pop("id", position)), attrs)
    # D3's links may count positions in the list of nodes, or use the nodes' names.
    names = dict(enumerate(builder.nodes)) | {
        a["name"]: v for v, a in builder.nodes.items() if isinstance(a.get("name"), str)
    }
    known = {*builder.nodes, *map(str, builder.nodes)}
    by_position = all(isinstance(name, str) and not name.isdigit() for name in builder.nodes)
    default = bool(document.get("directed", cytoscape))
    for number, edge in enumerate(edges, 1):
        attrs = (
            dict(edge)
            if isinstance(edge, dict)
            else dict(zip(("source", "target", "weight"), edge, strict=False))
            if isinstance(edge, list)
            else {}
        )
        keys = next((pair for pair in (("source", "target"), ("from", "to")) if set(pair) <= set(attrs)), None)
        if keys is None:
            raise source.error(f'edge {number} has no "source" or no "target"')
        ends = [_id(source, attrs.pop(key)) for key in keys]
        tail, head = (
            end if end in known or not (by_position or isinstance(end, str)) else names.get(end, end) for end in ends
        )
        builder.edge(tail, head, default, attrs)
    return builder.graph()


def _lists(source: Source, document: dict[str, Any]) -> tuple[list[Any], list[Any]]:
    nodes, edges = document.get("nodes", []), document.get("edges", document.get("links", []))
    if not isinstance(nodes, list) or not isinstance(edges, list):
        raise source.error('"nodes" and "edges" must be lists')
    others = [
        key
        for key, value in document.items()
        if isinstance(value, list) and value and value is not nodes and value is not edges
    ]
    if others and not edges:
        raise source.error(f'its edges must be called "edges" or "links", not "{others[0]}"')
    unwrapped = [
        [
            item["data"]
            if isinstance(item, dict)
            and "id" not in item
            and "source" not in item
            and isinstance(item.get("data"), dict)
            else item
            for item in items
        ]
        for items in (nodes, edges)
    ]
    return unwrapped[0], unwrapped[1]


def _elements(source: Source, elements: Any) -> tuple[list[Any], list[Any]]:
    if isinstance(elements, dict):
        return _lists(source, elements)
    items, _ = _lists(source, {"nodes": elements})
    is_edge = [isinstance(item, dict) and "source" in item and "target" in item for item in items]
    return [i for i, edge in zip(items, is_edge, strict=True) if not edge], [
        i for i, edge in zip(items, is_edge, strict=True) if edge
    ]


def _id(source: Source, value: Any) -> Any:
    """JSON turns a tuple into a list, and D3 replaces an end by its node."""
    if isinstance(value, dict) and "id" in value:
        value = value["id"]
    if isinstance(value, dict) or value is None:
        raise source.error(f"{json.dumps(value)[:30]} cannot be the id of a node")
    return tuple(_id(source, item) for item in value) if isinstance(value, list) else value
