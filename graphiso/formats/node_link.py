"""JSON with a list of nodes and a list of edges: node-link (NetworkX, D3, vis.js) and Cytoscape's elements."""

from __future__ import annotations

from typing import Any

from graphiso.formats.builder import Builder
from graphiso.formats.direction import oriented
from graphiso.formats.json_values import (
    Record,
    flag_at,
    list_at,
    node_id,
    note_uncompared,
    other_content,
    without,
)
from graphiso.formats.source import Source
from graphiso.graph import Graph

_Edge = tuple[Any, Any, Record]

_LISTS = ("nodes", "edges", "links")
_ABOUT_THE_GRAPH = ("graph", "data", "meta", "metadata")
_END_KEYS = (("source", "target"), ("from", "to"))
_ID_LIKE_KEYS = ("name", "key", "Id", "ID", "_id", "node", "index")
_OWN_KEYS = frozenset({"id", "source", "from", "name", "key"})


def read_node_link(source: Source, document: Record) -> Graph:
    source.dialect = "node-link"
    nodes, edges = _lists(source, document)
    directed = flag_at(source, document, "directed")
    # NetworkX cannot mix directions, so in its files an edge's "directed" is an attribute like any other.
    is_mixed = "multigraph" not in document and any(isinstance(attrs.get("directed"), bool) for _, _, attrs in edges)
    if not is_mixed:
        graph = _graph(source, nodes, edges, [bool(directed)] * len(edges))
        return oriented(source, graph) if directed is None else graph
    flags = [flag_at(source, attrs, "directed") for _, _, attrs in edges]
    return _graph(source, nodes, edges, [bool(directed) if flag is None else flag for flag in flags])


def read_cytoscape(source: Source, document: Record) -> Graph:
    source.dialect = "cytoscape"
    elements = document["elements"]
    if isinstance(elements, list):
        elements = _grouped(source, elements)
    if not isinstance(elements, dict) or (elements and not set(_LISTS) & set(elements)):
        raise source.error('this JSON is no graph: its "elements" hold neither "nodes" nor "edges"')
    nodes, edges = _lists(source, {"edges": []} | elements if "links" not in elements else elements)
    note_uncompared(source, other_content(document, ("elements", *_ABOUT_THE_GRAPH)))
    if any("parent" in node for node in nodes):
        source.note('which node holds which counts only through the attribute "parent"')
    if "multigraph" in document and all("value" in node and "id" in node for node in nodes):
        # NetworkX turns the ids into text, but names the ends of edges by the nodes' "value".
        id_of = {node_id(source, node["value"]): node_id(source, node["id"]) for node in nodes}
        edges = [(id_of.get(tail, tail), id_of.get(head, head), attrs) for tail, head, attrs in edges]
    directed = flag_at(source, document, "directed")
    if directed is None:
        source.direction_reason = "as is Cytoscape's default"
    return _graph(source, nodes, edges, [directed is not False] * len(edges))


def _grouped(source: Source, elements: list[Any]) -> Record:
    groups: Record = {"nodes": [], "edges": []}
    for element in elements:
        data = _unwrapped(element)
        is_edge = isinstance(data, dict) and (element.get("group") == "edges" or {"source", "target"} <= set(data))
        groups["edges" if is_edge else "nodes"].append(element)
    if not groups["edges"] and not all(_unwrapped(node) is not node and "id" in node["data"] for node in elements):
        raise source.error('this JSON is no graph: each of Cytoscape\'s elements needs "data" with an "id"')
    return groups


def _unwrapped(item: Any) -> Any:
    """Cytoscape keeps all under "data". Beside an id or an end, that is only one more attribute."""
    is_wrapped = isinstance(item, dict) and isinstance(item.get("data"), dict) and _OWN_KEYS.isdisjoint(item)
    return item["data"] if is_wrapped else item


def _lists(source: Source, document: Record) -> tuple[list[Record], list[_Edge]]:
    nodes = [_unwrapped(item) for item in list_at(source, document, "nodes")]
    edges, links = list_at(source, document, "edges"), list_at(source, document, "links")
    if edges and links and edges != links:
        raise source.error('it has both "edges" and "links", and they differ')
    if document.get("hyperedges"):
        raise source.error('"hyperedges" are read only from JSON Graph Format, which has all of this inside "graph"')
    others = other_content(document, (*_LISTS, *_ABOUT_THE_GRAPH))
    if not {"edges", "links"} & set(document):
        # The edges may well be there, under another name or inside the nodes.
        suspects = others + [key for node in nodes if isinstance(node, dict) for key in other_content(node, ("id",))]
    else:
        suspects = [] if edges or links else [key for key in others if isinstance(document[key], list)]
    if suspects:
        raise source.error(f'its edges must be called "edges" or "links", not "{suspects[0][:40]}"')
    note_uncompared(source, others)
    return (
        [node if isinstance(node, dict) else _bare_node(node) for node in nodes],
        [_edge(source, _unwrapped(item), number) for number, item in enumerate(edges or links, 1)],
    )


def _bare_node(item: Any) -> Record:
    """An id, or a pair of an id and attributes."""
    if isinstance(item, list) and len(item) == 2 and isinstance(item[1], dict):
        return item[1] | {"id": item[0]}
    return {"id": item}


def _edge(source: Source, item: Any, number: int) -> _Edge:
    if isinstance(item, list):
        if len(item) > 3:
            raise source.error(f"edge {number} is a list of {len(item):,} values, not two ends and a weight")
        attrs = (
            item[2] if len(item) == 3 and isinstance(item[2], dict) else dict(zip(["weight"], item[2:], strict=False))
        )
        item = attrs | dict(zip(_END_KEYS[0], item, strict=False))
    for keys in _END_KEYS:
        if isinstance(item, dict) and keys[0] in item and keys[1] in item:
            return node_id(source, item[keys[0]]), node_id(source, item[keys[1]]), without(item, keys)
    raise source.error(f'edge {number} has no "source" or no "target"')


def _graph(source: Source, nodes: list[Record], edges: list[_Edge], directed: list[bool]) -> Graph:
    ids = [node_id(source, node.get("id", position)) for position, node in enumerate(nodes)]
    ends = {end for tail, head, _ in edges for end in (tail, head)}
    has_ids = any("id" in node for node in nodes)
    meant = _other_names(nodes, ids, ends) if has_ids else _positions(source, nodes, ends)
    builder = Builder(source)
    for name, node in zip(ids, nodes, strict=True):
        builder.node(name, without(node, ("id",)))
    for (tail, head, attrs), flag in zip(edges, directed, strict=True):
        builder.edge(meant.get(tail, tail), meant.get(head, head), flag, attrs)
    return builder.graph()


def _other_names(nodes: list[Record], ids: list[Any], ends: set[Any]) -> dict[Any, Any]:
    """The ids that ends stand for which are none: D3's links may count positions, or use the nodes' names."""
    unknown = ends - {*ids, *map(str, ids)}
    if not unknown:
        return {}
    meant: dict[Any, Any] = {}
    if all(isinstance(name, str) and not name.isdigit() for name in ids):
        meant.update(enumerate(ids))
    repeated = set()
    for name, node in zip(ids, nodes, strict=True):
        if isinstance(node.get("name"), str) and meant.setdefault(node["name"], name) != name:
            repeated.add(node["name"])
    return {end: meant[end] for end in unknown - repeated if end in meant}


def _positions(source: Source, nodes: list[Record], ends: set[Any]) -> dict[Any, int]:
    """For nodes without ids: where the node stands that each end names. Ends that are left out are positions."""
    are_positions = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    for key in _ID_LIKE_KEYS:
        place = {node[key]: i for i, node in enumerate(nodes) if isinstance(node.get(key), str | int)}
        if len(place) < len(nodes) or not ends <= set(place):
            continue
        if are_positions and any(place[end] != end for end in ends):
            raise source.error(f'the ends of its edges could be positions or the nodes\' "{key}"; give each an "id"')
        return place
    return _other_names(nodes, list(range(len(nodes))), ends)
