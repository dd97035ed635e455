"""What NetworkX's `adjacency_data` and `tree_data` write."""

from __future__ import annotations

from graphiso.formats.builder import Builder
from graphiso.formats.direction import merged_if_symmetric, oriented
from graphiso.formats.json_values import (
    Record,
    flag_at,
    list_at,
    note_uncompared,
    other_content,
    records_at,
    required_id,
    without,
)
from graphiso.formats.source import Source
from graphiso.graph import Graph


def read_adjacency(source: Source, document: Record) -> Graph:
    source.dialect = "adjacency"
    nodes = records_at(source, document, "nodes")
    lists = list_at(source, document, "adjacency")
    if len(lists) != len(nodes):
        raise source.error(f'it has {len(nodes):,} nodes, but "adjacency" has a list for {len(lists):,}')
    if document.get("edges") or document.get("links"):
        raise source.error('it has both "adjacency" and a list of edges')
    note_uncompared(source, other_content(document, ("nodes", "adjacency", "graph")))
    builder = Builder(source)
    for number, (node, neighbours) in enumerate(zip(nodes, lists, strict=True), 1):
        tail = required_id(source, node, "id", f"node {number}")
        builder.node(tail, without(node, ("id",)))
        for edge in records_at(source, {"adjacency": neighbours}, "adjacency"):
            head = required_id(source, edge, "id", f"a neighbour of node {number}")
            builder.edge(tail, head, True, without(edge, ("id",)))
    arcs = builder.graph()
    directed = flag_at(source, document, "directed")
    if directed is None:
        return oriented(source, arcs.replace(directed=False))
    graph = arcs if directed else merged_if_symmetric(arcs)
    if graph is None:
        raise source.error("it is undirected, but does not list each edge at both its ends")
    return graph


def read_tree(source: Source, root: Record) -> Graph:
    source.dialect = "tree"
    source.direction_reason = "from parent to child, as in NetworkX's trees"
    builder = Builder(source)
    waiting = [root]
    while waiting:
        node = waiting.pop()
        parent = required_id(source, node, "id", "a node of the tree")
        if node.get("edges") or node.get("links"):
            raise source.error('it has both "children" and a list of edges, so it is not one of NetworkX\'s trees')
        builder.node(parent, without(node, ("id", "children")))
        children = records_at(source, node, "children")
        for child in children:
            builder.edge(parent, required_id(source, child, "id", "a node of the tree"), True, {})
        waiting += reversed(children)
    return builder.graph()
