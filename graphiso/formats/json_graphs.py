"""Graphs in JSON: tells the dialects apart. A file may hold a list of graphs, or one a line."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from graphiso.formats import cx, graphology, jgf, json_networkx, node_link
from graphiso.formats.json_values import documents
from graphiso.formats.source import Source
from graphiso.graph import Graph, from_matrix

# Formats that share keys with ours but mean something else by them, each by a key that gives it away.
_FOREIGN = {
    "incidences": "the Hypergraph Interchange Format",
    "nodeDataArray": "a GoJS model",
    "asset": "a glTF scene",
    "nbformat": "a Jupyter notebook",
    "last_node_id": "a LiteGraph or ComfyUI workflow",
    "osm3s": "OpenStreetMap data",
    "graphDataset": "a Gephi Lite workspace (export the graph from it as JSON or GEXF)",
}


def read(source: Source) -> Iterator[Graph]:
    for document in documents(source):
        if not isinstance(document, list):
            yield from _graphs(source, document)
        elif document and all(isinstance(row, list) for row in document):
            source.dialect = "matrix"
            with source.blaming("an adjacency matrix"):
                graph = from_matrix(document)
            source.direction_reason = f"since the matrix is {'not ' if graph.directed.any() else ''}symmetric"
            yield graph
        elif cx.recognises(document):
            yield from cx.read_aspects(source, document)
        elif any(_is_element(item) for item in document):
            yield node_link.read_cytoscape(source, {"elements": document})
        else:
            for item in document:
                yield from _graphs(source, item)


def _is_element(item: Any) -> bool:
    return isinstance(item, dict) and "data" in item and not {"elements", "nodes"} & set(item)


def _graphs(source: Source, document: Any) -> Iterator[Graph]:
    keys = set(document) if isinstance(document, dict) else set()
    source.direction_reason = "as the file says"
    for key, name in _FOREIGN.items():
        if key in keys:
            raise source.error(f'its key "{key}" marks it as {name}, which is not supported')
    if "elements" in keys:
        yield node_link.read_cytoscape(source, document)
    elif {"nodes", "adjacency"} <= keys:
        yield json_networkx.read_adjacency(source, document)
    elif "nodes" in keys and graphology.recognises(document):
        yield graphology.read_serialised(source, document)
    elif "nodes" in keys:
        yield node_link.read_node_link(source, document)
    elif keys & {"graph", "graphs"}:
        yield from jgf.read_graphs(source, document)
    elif {"id", "children"} <= keys:
        yield json_networkx.read_tree(source, document)
    else:
        raise source.error('this JSON is no graph: it needs "nodes" with "edges" or "links", "elements", or "graph"')
