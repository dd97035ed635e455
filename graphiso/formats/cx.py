"""CX and CX2, of NDEx and Cytoscape: a list of fragments, each with some elements of one aspect, such as "nodes"."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from graphiso.formats.builder import Builder
from graphiso.formats.json_values import Record, list_at, node_id, note_uncompared, record_at, records_at, required_id
from graphiso.formats.source import Source
from graphiso.formats.values import converted
from graphiso.graph import Graph

_Elements = dict[Any, Record]  # the attributes of nodes or of edges, by id

_MARKS = ("numberVerification", "CXVersion", "metaData")
_FRAME = (*_MARKS, "hasFragments", "status")
_READ_ASPECTS = {
    1: ("nodes", "edges", "nodeAttributes", "edgeAttributes", "cySubNetworks", "subNetworks"),
    2: ("nodes", "edges", "attributeDeclarations"),
}
_SHORT_NAMES = {"n": "name", "r": "represents", "i": "interaction"}
_BYTES_PER_VALUE = 60  # in a dict, then in a column


def recognises(document: list[Any]) -> bool:
    if not document or not all(isinstance(fragment, dict) for fragment in document):
        return False
    if any(mark in document[0] for mark in _MARKS) and "nodes" not in document[0]:
        return True
    lists = [fragment["nodes"] for fragment in document if isinstance(fragment.get("nodes"), list)]
    return any(nodes and isinstance(nodes[0], dict) and "@id" in nodes[0] for nodes in lists)


def read_aspects(source: Source, fragments: list[Record]) -> Iterator[Graph]:
    version = str(fragments[0].get("CXVersion", 1)).partition(".")[0]
    if version not in ("1", "2"):
        raise source.error(f"version {version[:20]} of CX is not supported")
    source.dialect = "cx2" if version == "2" else "cx"
    source.direction_reason = "since each edge of CX has a source and a target"
    aspects: dict[str, list[Record]] = {name: [] for name in _READ_ASPECTS[int(version)]}
    others: dict[str, None] = {}
    for fragment in fragments:
        for name in fragment:
            if name in aspects:
                aspects[name] += records_at(source, fragment, name)
            elif name not in _FRAME:
                others[name] = None
        for status in records_at(source, fragment, "status"):
            if status.get("success") is False:
                raise source.error(f"its writer says that it failed: {str(status.get('error'))[:200]}")
    if not any(name in fragment for fragment in fragments for name in ("nodes", "numberVerification", "CXVersion")):
        raise source.error('this JSON is no graph: it has "metaData" like CX, but no "nodes"')
    note_uncompared(source, others)
    if version == "2":
        nodes, edges = (_with_declared_values(source, aspects, kind) for kind in ("nodes", "edges"))
        yield _graph(source, nodes, edges, _ends(source, aspects["edges"], "id"))
    else:
        yield from _networks(source, aspects)


def _by_id(source: Source, elements: list[Record], key: str, kind: str) -> _Elements:
    found: _Elements = {}
    for number, element in enumerate(elements, 1):
        name = required_id(source, element, key, f"{kind} {number}")
        if name in found:
            raise source.error(f'a second {kind} has the id "{name}"')
        found[name] = element
    return found


def _ends(source: Source, edges: list[Record], key: str) -> dict[Any, tuple[Any, Any]]:
    return {
        name: (required_id(source, edge, "s", f"edge {name}"), required_id(source, edge, "t", f"edge {name}"))
        for name, edge in _by_id(source, edges, key, "edge").items()
    }


def _graph(source: Source, nodes: _Elements, edges: _Elements, ends: dict[Any, tuple[Any, Any]]) -> Graph:
    builder = Builder(source)
    for name, attrs in nodes.items():
        builder.node(name, attrs)
    for name, attrs in edges.items():
        builder.edge(*ends[name], True, attrs)
    return builder.graph()


def _with_declared_values(source: Source, aspects: dict[str, list[Record]], kind: str) -> _Elements:
    """CX2 declares for each attribute a default, and a short alias that the elements use."""
    name_of_alias: dict[str, str] = {}
    defaults: Record = {}
    for declarations in aspects["attributeDeclarations"]:
        declared = record_at(source, declarations, kind)
        for name in declared:
            declaration = record_at(source, declared, name)
            if "a" in declaration:
                name_of_alias[str(declaration["a"])] = name
            if "v" in declaration:
                defaults[name] = declaration["v"]
    source.limit_memory(_BYTES_PER_VALUE * len(defaults) * len(aspects[kind]), f"its {len(defaults):,} defaults")
    elements = {}
    for name, element in _by_id(source, aspects[kind], "id", kind.removesuffix("s")).items():
        place = {axis: element[axis] for axis in "xyz" if axis in element}
        values = {name_of_alias.get(key, key): value for key, value in record_at(source, element, "v").items()}
        elements[name] = place | defaults | values
    return elements


def _networks(source: Source, aspects: dict[str, list[Record]]) -> Iterator[Graph]:
    """A collection of Cytoscape holds several networks, which share nodes and edges."""
    ends = _ends(source, aspects["edges"], "@id")
    for network in aspects["cySubNetworks"] + aspects["subNetworks"] or [{"nodes": "all", "edges": "all"}]:
        nodes, edges = (_members(source, aspects, network, kind) for kind in ("node", "edge"))
        yield _graph(source, nodes, edges, ends)


def _members(source: Source, aspects: dict[str, list[Record]], network: Record, kind: str) -> _Elements:
    elements = _by_id(source, aspects[f"{kind}s"], "@id", kind)
    is_whole = network.get(f"{kind}s") in ("all", ["all"])
    members: _Elements = {}
    for name in elements if is_whole else [node_id(source, item) for item in list_at(source, network, f"{kind}s")]:
        if name not in elements:
            raise source.error(f'a network holds the {kind} "{name}", but the file has no such {kind}')
        members[name] = {long: elements[name][short] for short, long in _SHORT_NAMES.items() if short in elements[name]}
    if len(members) < len(elements):
        source.note(f"some {kind}s of the collection are not part of this network")
    for attribute in aspects[f"{kind}Attributes"]:
        if "@id" in network and attribute.get("s") not in (None, network["@id"]):
            continue
        if not isinstance(attribute.get("n"), str) or "po" not in attribute:
            raise source.error(f'an entry of "{kind}Attributes" has no "n" or no "po"')
        value = _typed(source, attribute)
        for item in attribute["po"] if isinstance(attribute["po"], list) else [attribute["po"]]:
            owner = node_id(source, item)
            if owner in members:
                members[owner][attribute["n"]] = value
            elif owner not in elements:
                source.note(f"attributes of {kind}s that the file lacks were left out")
    return members


def _typed(source: Source, attribute: Record) -> Any:
    """Version 1 writes numbers as text, with their type beside them."""
    type_name = str(attribute.get("d", "string")).removeprefix("list_of_")

    def typed(value: Any) -> Any:
        return converted([value], type_name, attribute["n"], source)[0] if isinstance(value, str) else value

    value = attribute.get("v")
    return [typed(item) for item in value] if isinstance(value, list) else typed(value)
