"""GEXF 1.1 to 1.3. NetworkX's reader refuses mixed graphs, and merges edges that share an id."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from graphiso._base import counted
from graphiso.formats.builder import Builder
from graphiso.formats.source import BYTES_PER_CELL, Source
from graphiso.formats.values import converted, number_or_text
from graphiso.formats.xml import XmlReader, local_name
from graphiso.graph import Columns, Graph

_TIMES = ("start", "end", "timestamp", "timestamps", "intervals")
_EDGE_TYPES = ("directed", "undirected", "mutual")
_DEFAULT_WEIGHT = 1  # of the specification
_VISUALS = ("color", "position", "size", "shape", "thickness")
# Elements that only hold others, describe the file, or give times, which have a note of their own.
_FRAME = frozenset({
    "gexf", "meta", "attributes", "options", "nodes", "edges", "attvalues", "spells", "spell", "slices", "slice",
})  # fmt: skip
_FLATTENED = "its hierarchy was flattened: all nodes count, but not which holds which"


def read(source: Source) -> Iterator[Graph]:
    document = _Document(source)
    document.parse()
    yield document.graph()


class _Document(XmlReader):
    def __init__(self, source: Source) -> None:
        super().__init__(source, "GEXF")
        self.builder = Builder(source)
        self.edge_type: str | None = None  # the default, once <graph> is open
        self.mutual: list[int] = []  # indices of edges
        self.declared: dict[str, dict[str, dict[str, Any]]] = {"node": {}, "edge": {}}
        self.open: list[tuple[str, dict[str, Any]]] = []  # each element's tag and what it has gathered
        self.text: list[str] = []
        self.uncompared: dict[str, None] = {}
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end

    def graph(self) -> Graph:
        if self.edge_type is None:
            raise self.source.error("the file has no <graph> element")
        if self.uncompared:
            self.source.note(f"not compared: {', '.join(list(self.uncompared)[:8])}")
        builder = self.builder
        self._take_declared_weights()
        self._settle_mutual_edges()
        graph = builder.graph()
        edge_defaults = {"weight": _DEFAULT_WEIGHT} | self._defaults("edge")
        return graph.replace(
            node_attrs=self._filled(graph.node_attrs, builder.nodes.values(), self._defaults("node")),
            edge_attrs=self._filled(graph.edge_attrs, builder.edge_attrs, edge_defaults),
        )

    def _take_declared_weights(self) -> None:
        """Gephi keeps a weight that changes over time in the attribute with the id "weight", whatever its title."""
        title = self.declared["edge"].get("weight", {}).get("title", "weight")
        records = self.builder.edge_attrs
        for edge, record in enumerate(records):
            if title in record and "weight" not in record:
                records[edge] = {**record, "weight": record[title]}

    def _settle_mutual_edges(self) -> None:
        """Among arcs a mutual edge is an arc each way, and elsewhere an undirected edge, as NetworkX reads it."""
        if not self.mutual:
            return
        builder = self.builder
        mutual = counted(len(self.mutual), "mutual edge")
        if self.edge_type != "directed" and not any(directed for _, _, directed, _ in builder.edges):
            self.source.note(f"{mutual} read as undirected; --directed gives an arc each way")
            return
        self.source.note(f"{mutual} read as an arc each way")
        for edge in self.mutual:
            tail, head, _, line = builder.edges[edge]
            builder.edges[edge] = (tail, head, True, line)
            if tail != head:
                builder.edge(head, tail, True, builder.edge_attrs[edge], line)

    def _defaults(self, owner: str) -> dict[str, Any]:
        declarations = self.declared[owner].values()
        return dict(self._converted(own, own["default"]) for own in declarations if "default" in own)

    def _filled(self, given: Columns, records: Collection[Mapping[str, Any]], defaults: dict[str, Any]) -> Columns:
        """The columns, with a default wherever a node or an edge has no value of its own."""
        count = len({*defaults, *given})
        self.source.limit_memory(BYTES_PER_CELL * count * len(records), f"its {count:,} different attributes")
        if not records:
            return given
        return dict(given) | {
            title: [record.get(title, default) for record in records] if title in given else [default] * len(records)
            for title, default in defaults.items()
        }

    def _start(self, tag: str, attrs: dict[str, str]) -> None:
        name = local_name(tag)
        if not self.open and name != "gexf":
            raise self.error(f"this is not GEXF: its root element is <{tag}>, not <gexf>")
        if any(time in attrs for time in _TIMES):
            self.source.note("it changes over time; all nodes and edges count, whenever they exist")
        self.source.limit("depth", len(self.open) // 2, self.line)
        try:
            self.open.append((name, self._gather(name, attrs)))
        except KeyError as missing:
            raise self.error(f'<{tag}> has no "{missing.args[0]}" attribute') from None

    def _gather(self, name: str, attrs: dict[str, str]) -> dict[str, Any]:
        if name == "graph":
            if self.edge_type is not None:
                raise self.error("GEXF holds one graph, but here is a second <graph>")
            self.edge_type = self._edge_type(attrs.get("defaultedgetype") or "undirected")
            if "defaultedgetype" not in attrs:
                self.source.direction_reason = "as is GEXF's default"
        elif name == "attribute":
            self.declared.setdefault(self.open[-1][1].get("class", "node"), {})[attrs["id"]] = attrs
        elif name == "default":
            self.parser.CharacterDataHandler = self.text.append
        elif name == "node":
            if "pid" in attrs or any(tag == "node" for tag, _ in self.open):
                self.source.note(_FLATTENED)
            self.builder.node(attrs["id"], self._own_attributes(attrs), self.line)
            return self.builder.nodes[attrs["id"]]
        elif name == "edge":
            edge_type = self._edge_type(attrs.get("type") or self.edge_type or "undirected")
            if attrs.get("type"):
                self.source.direction_reason = "as the file says"
            if edge_type == "mutual":
                self.mutual.append(len(self.builder.edges))
            values = self._own_attributes(attrs)
            self.builder.edge(attrs["source"], attrs["target"], edge_type == "directed", values, self.line)
            return values
        elif len(self.open) > 1 and name == "attvalue":
            self._add_value(attrs.get("for") or attrs["id"], attrs)
        elif name in _VISUALS and self.open[-1][0] in self.declared:
            self.open[-1][1].update({f"viz.{name}.{key}": number_or_text(value) for key, value in attrs.items()})
        elif name in ("parents", "parent"):
            self.source.note(_FLATTENED)
        elif name not in _FRAME and not any(tag == "meta" for tag, _ in self.open):
            self.uncompared[f"<{name}>"] = None
        return attrs

    def _edge_type(self, text: str) -> str:
        edge_type = text.strip().lower()
        if edge_type not in _EDGE_TYPES:
            raise self.error(f'an edge\'s type is "{text[:20]}", but must be directed, undirected or mutual')
        return edge_type

    @staticmethod
    def _own_attributes(attrs: dict[str, str]) -> dict[str, Any]:
        values: dict[str, Any] = {key: attrs[key] for key in ("label", "kind") if key in attrs}
        return values | {key: number_or_text(attrs[key]) for key in ("weight", *_TIMES) if attrs.get(key, "").strip()}

    def _add_value(self, key: str, attrs: dict[str, str]) -> None:
        """A value that holds for a time only is kept with that time, and with the others of its attribute."""
        owner, values = self.open[-1] if self.open[-1][0] in self.declared else self.open[-2]  # without <attvalues>
        if owner in self.declared:
            declaration = self.declared[owner].get(key, {"id": key})
            title, value = self._converted(declaration, attrs["value"])
            times = tuple(number_or_text(attrs[time]) for time in _TIMES if time in attrs)
            earlier = values.get(title)
            values[title] = (earlier if isinstance(earlier, tuple) else ()) + ((*times, value),) if times else value

    def _converted(self, declaration: dict[str, Any], text: str) -> tuple[str, Any]:
        title = declaration.get("title") or declaration["id"]
        return title, converted([text], declaration.get("type", "string"), title, self.source)[0]

    def _end(self, _tag: str) -> None:
        name, _ = self.open.pop()
        if name == "default":
            self.open[-1][1]["default"], self.parser.CharacterDataHandler = "".join(self.text), None
            self.text.clear()
