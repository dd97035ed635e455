"""GEXF 1.1 to 1.3. NetworkX's reader refuses mixed graphs, and merges edges that share an id."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from graphiso.formats.builder import Builder
from graphiso.formats.source import Source
from graphiso.formats.values import converted, number_or_text
from graphiso.formats.xml import XmlReader, local_name
from graphiso.graph import Graph

_TIMES = ("start", "end", "timestamp", "timestamps", "intervals")


def read(source: Source) -> Iterator[Graph]:
    document = _Document(source)
    document.parse()
    if document.directed is None:
        raise source.error("the file has no <graph> element")
    yield document.builder.graph()


class _Document(XmlReader):
    def __init__(self, source: Source) -> None:
        super().__init__(source, "GEXF")
        self.builder = Builder(source)
        self.directed: bool | None = None
        self.declared: dict[str, dict[str, dict[str, Any]]] = {"node": {}, "edge": {}}
        self.open: list[tuple[str, dict[str, Any]]] = []  # each element's tag and what it has gathered
        self.text: list[str] = []
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end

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
            self.directed = attrs.get("defaultedgetype") == "directed"
        elif name == "attribute":
            self.declared.setdefault(self.open[-1][1].get("class", "node"), {})[attrs["id"]] = attrs
        elif name == "default":
            self.parser.CharacterDataHandler = self.text.append
        elif name == "node":
            if "pid" in attrs or any(tag == "node" for tag, _ in self.open):
                self.source.note("its hierarchy was flattened: all nodes count, but not which holds which")
            self.builder.node(attrs["id"], self._own_attributes(attrs), self.line)
            return self.builder.nodes[attrs["id"]]
        elif name == "edge":
            directed = attrs["type"] == "directed" if "type" in attrs else bool(self.directed)
            values = self._own_attributes(attrs)
            self.builder.edge(attrs["source"], attrs["target"], directed, values, self.line)
            return values
        elif len(self.open) > 1 and name == "attvalue":
            self._add_value(attrs.get("for") or attrs["id"], attrs)
        elif name in ("color", "position", "size", "shape", "thickness") and self.open[-1][0] in self.declared:
            self.open[-1][1].update({f"viz.{name}.{key}": number_or_text(value) for key, value in attrs.items()})
        return attrs

    @staticmethod
    def _own_attributes(attrs: dict[str, str]) -> dict[str, Any]:
        values: dict[str, Any] = {key: attrs[key] for key in ("label", "kind") if key in attrs}
        return values | {key: number_or_text(attrs[key]) for key in ("weight", *_TIMES) if key in attrs}

    def _add_value(self, key: str, attrs: dict[str, str]) -> None:
        """A value that holds for a time only is kept with that time, and with the others of its attribute."""
        owner, values = self.open[-2]
        if owner in self.declared:
            declaration = self.declared[owner].get(key, {"id": key})
            title, value = self._converted(declaration, attrs["value"])
            times = tuple(number_or_text(attrs[time]) for time in _TIMES if time in attrs)
            earlier = values.get(title)
            values[title] = (earlier if isinstance(earlier, tuple) else ()) + ((*times, value),) if times else value

    def _converted(self, declaration: dict[str, Any], text: str) -> tuple[str, Any]:
        title = declaration.get("title") or declaration["id"]
        return title, converted([text], declaration.get("type", "string"), title, self.source)[0]

    def _end(self, _: str) -> None:
        name, values = self.open.pop()
        if name == "default":
            self.open[-1][1]["default"], self.parser.CharacterDataHandler = "".join(self.text), None
            self.text.clear()
        elif name in ("node", "edge"):
            for declaration in self.declared[name].values():
                if "default" in declaration:
                    values.setdefault(*self._converted(declaration, declaration["default"]))
