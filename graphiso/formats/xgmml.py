"""XGMML 1.0, with Cytoscape's additions: a direction for each edge, lists, and groups as nested graphs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from graphiso.formats.builder import Builder
from graphiso.formats.direction import oriented
from graphiso.formats.source import Source
from graphiso.formats.values import boolean, converted, number_or_text
from graphiso.formats.xml import XmlReader, local_name
from graphiso.graph import Graph

_TYPES = {"real": "double"}  # the other names are GraphML's
_NO_ATTRIBUTES = ("id", "source", "target", "directed")


def read(source: Source) -> Iterator[Graph]:
    document = _Document(source)
    document.parse()
    graph = document.graph()
    if document.uncompared:
        source.note(f"not compared: {', '.join(list(document.uncompared)[:8])}")
    yield graph if document.states_direction else oriented(source, graph)


class _Open(NamedTuple):
    """An element whose end is yet to come."""

    name: str
    attrs: dict[str, str]
    line: int
    values: dict[str, Any]
    """Of a node or an edge: its attributes."""
    items: list[tuple[str | None, Any]]
    """Of an <att>: the names and values of those inside it."""


class _Document(XmlReader):
    def __init__(self, source: Source) -> None:
        super().__init__(source, "XGMML")
        self.states_direction = False
        self.uncompared: dict[str, None] = {}
        self.open: list[_Open] = []
        self.graphs: list[tuple[int, bool]] = []  # of each open graph, its number and the direction of its edges
        self.graph_count = 0
        self.nodes: list[_Open] = []
        self.edges: list[tuple[_Open, bool]] = []
        self.graph_of_edge: dict[tuple[str, str, str], int] = {}  # by id and ends
        self.references: list[_Open] = []
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text

    def graph(self) -> Graph:
        builder = Builder(self.source)
        for node in self.nodes:
            builder.node(node.attrs["id"], node.values, node.line)
        for edge, directed in self.edges:
            builder.edge(edge.attrs["source"], edge.attrs["target"], directed, edge.values, edge.line)
        ids = {("node", node.attrs["id"]) for node in self.nodes}
        ids |= {("edge", edge_id) for edge_id, _, _ in self.graph_of_edge}
        for element in self.references:
            link = element.attrs["href"]
            if not link.startswith("#") or (element.name, link[1:]) not in ids:
                cause = f'this {element.name} stands for "{link[:40]}", which is not in the file'
                raise self.source.error(cause, element.line)
        return builder.graph()

    def _start(self, tag: str, given: dict[str, str]) -> None:
        name = local_name(tag)
        attrs = {local_name(key): value for key, value in given.items() if not key.startswith("xmlns")}
        attrs |= {key: value for key, value in given.items() if key in attrs}  # "type" wins over "cy:type"
        element = _Open(name, attrs, self.line, {}, [])
        parent = self.open[-1].name if self.open else None
        if parent is None and name != "graph":
            raise self.error(f"this is not XGMML: its root element is <{tag}>, not <graph>")
        self.source.limit("depth", len(self.open) // 3, self.line)
        if name == "graph":
            self._graph(element)
        elif name in ("node", "edge"):
            if parent != "graph":
                raise self.error(f"this is not XGMML: <{tag}> stands in <{parent}>, not in <graph>")
            self._member(element)
        elif name == "graphics" and parent in ("node", "edge"):
            self.open[-1].values.update({f"graphics.{key}": number_or_text(value) for key, value in attrs.items()})
        elif parent == "graph" and name not in ("att", "graphics"):
            raise self.error(f"this is not XGMML: its graph holds <{tag}>")
        elif name != "att" and parent in ("node", "edge", "att", "graphics", "graph"):
            self.uncompared[f"<{tag}>"] = None
        self.open.append(element)

    def _graph(self, element: _Open) -> None:
        if "edgedefault" in element.attrs:
            raise self.error("this is a piece of GraphML, without the <graphml> around it")
        if self.graphs:
            self.source.note("its nested graphs were flattened: all nodes count, but not which holds which")
        if "href" in element.attrs:
            self.uncompared["links to other graphs"] = None
        inherited = self.graphs[-1][1] if self.graphs else False
        self.graph_count += 1
        self.graphs.append((self.graph_count, self._direction(element, inherited)))

    def _direction(self, element: _Open, default: bool) -> bool:
        text = element.attrs.get("directed", "")
        try:
            flag = boolean(text)
        except ValueError:
            raise self.error(f'directed is "{text[:20]}", but must be "0" or "1"') from None
        if flag is None:
            return default
        self.states_direction = True
        return flag

    def _member(self, element: _Open) -> None:
        attrs = element.attrs
        if "href" in attrs and not {"id", "source"} & set(attrs):
            self.references.append(element)
            return
        element.values.update({key: value for key, value in attrs.items() if key not in _NO_ATTRIBUTES})
        if "weight" in attrs:
            element.values["weight"] = number_or_text(attrs["weight"])
        if element.name == "node" and "label" in attrs:
            attrs.setdefault("id", attrs["label"])
        for key in ("id",) if element.name == "node" else ("source", "target"):
            if key not in attrs:
                raise self.error(f'<{element.name}> has no "{key}" attribute')
        if element.name == "node":
            self.nodes.append(element)
            return
        number, default = self.graphs[-1]
        identity = (attrs.get("id", ""), attrs["source"], attrs["target"])
        if "id" in attrs and self.graph_of_edge.setdefault(identity, number) != number:
            self.source.left_out["repeated edge"] += 1  # a group lists it again
        else:
            self.edges.append((element, self._direction(element, default)))

    def _text(self, text: str) -> None:
        if text.strip() and self.open[-1].name in ("att", "node", "edge", "graph"):
            self.uncompared[f"text in <{self.open[-1].name}>"] = None

    def _end(self, _: str) -> None:
        element = self.open.pop()
        if element.name == "graph":
            self.graphs.pop()
        elif element.name == "att":
            self._keep(element, self.open[-1])

    def _keep(self, att: _Open, parent: _Open) -> None:
        name = att.attrs.get("name")
        value = self._value(att)
        if parent.name == "att":
            parent.items.append((name, value))
        elif value is None:
            return
        elif parent.name in ("node", "edge") and name is not None:
            if parent.values.setdefault(name, value) != value:
                self.source.note(f'some {parent.name}s give "{name}" twice; the later value counts')
                parent.values[name] = value
        else:
            self.uncompared["the graph's attributes" if parent.name == "graph" else f"<att> in <{parent.name}>"] = None

    def _value(self, att: _Open) -> Any:
        type_name = att.attrs.get("type", "string")
        items = [(name, value) for name, value in att.items if value is not None]
        if type_name == "list":
            return tuple(value for _, value in items)
        if items:
            return tuple(items)
        text = att.attrs.get("value")
        return converted([text], _TYPES.get(type_name, type_name), att.attrs.get("name", "att"), self.source)[0]
