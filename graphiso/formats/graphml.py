"""GraphML, streamed."""

# docs/formats.md says what nesting, ports, hyperedges and several graphs mean.

from __future__ import annotations

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from graphiso._base import counted
from graphiso.formats.graphml_data import OWNERS, PORTS, YED_LABEL, Attributes, Content
from graphiso.formats.source import Source
from graphiso.formats.values import boolean
from graphiso.formats.xml import XmlReader, local_name
from graphiso.graph import Graph, Hyperedge

_Attrs = dict[str, str]


def read(source: Source) -> Iterator[Graph]:
    """Each top-level graph by itself."""
    document = _Document(source)
    for start, end in zip(document.starts, [*document.starts[1:], document.counts()], strict=True):
        yield document.graph(start, end)


def read_whole(source: Source) -> Graph:
    """All top-level graphs side by side, since edges may join them."""
    document = _Document(source)
    if len(document.starts) > 1:
        source.note(f"its {len(document.starts)} graphs were read as one; to pick one, add #1, #2, ... to its name")
        document.tell_ids_apart()
    return document.graph((0, 0, 0), document.counts())


class _Document(XmlReader):
    """The whole file as flat lists. Graph i holds the nodes, edges and hyperedges from `starts[i]` on."""

    def __init__(self, source: Source) -> None:
        super().__init__(source, "GraphML")
        self.attributes = Attributes(source)
        self.content = Content(self, self._keep, self._start, self._end)
        self.ids: list[str] = []
        self.index: dict[str, int] = {}  # of the current top-level graph
        self.earlier: dict[str, int] = {}  # of those before it
        self.ends = array("i")  # source, target, source, ...
        self.directed = bytearray()
        self.hyperedges: list[list[tuple[int, str]]] = []  # the ends of each
        self.columns: dict[str, dict[str, list[Any]]] = {}
        self.hyperedge_ports: dict[int, list[str]] = defaultdict(list)
        self.starts: list[tuple[int, int, int]] = []
        self.waiting: list[tuple[Callable[[int], None], str, str, int]] = []  # ends that precede their node
        self.seen: Counter[str] = Counter()
        self.uncompared: dict[str, None] = {}
        # Each open element: its tag, the index of what it declares, and the edge direction in force.
        self.open: list[tuple[str, Any, bool]] = []
        self.starters: dict[str, Callable[[_Attrs], Any]] = {
            "key": self._key, "default": self._default, "graph": self._graph, "node": self._node,
            "edge": self._edge, "data": self._data, "hyperedge": self._hyperedge, "endpoint": self._endpoint,
            "port": self._port,
        }  # fmt: skip
        self.parser.StartElementHandler = self._start_root
        self.parse()
        self._finish()

    def counts(self) -> tuple[int, int, int]:
        return len(self.ids), len(self.directed), len(self.hyperedges)

    def graph(self, start: tuple[int, int, int], end: tuple[int, int, int]) -> Graph:
        nodes, edges, hyperedges = map(slice, start, end)
        ends = np.frombuffer(self.ends, np.intc).reshape(-1, 2)[edges]
        members = np.array([node for ends in self.hyperedges[hyperedges] for node, _ in ends])
        if any(((part < start[0]) | (part >= end[0])).any() for part in (ends, members)):
            raise self.source.error("edges join its graphs, so they cannot be read one by one")
        return Graph(
            self.ids[nodes],
            ends[:, 0] - start[0],
            ends[:, 1] - start[0],
            directed=np.frombuffer(self.directed, np.bool_)[edges],
            node_attrs={name: column[nodes] for name, column in self.columns["node"].items()},
            edge_attrs={name: column[edges] for name, column in self.columns["edge"].items()},
            hyperedges=[
                Hyperedge(
                    tuple((node - start[0], role) for node, role in self.hyperedges[i]),
                    {name: column[i] for name, column in self.columns["hyperedge"].items()},
                )
                for i in range(start[2], end[2])
            ],
        )

    def tell_ids_apart(self) -> None:
        """An id that several graphs use gets the graph's number in front."""
        uses = Counter(self.ids)
        bounds = [start for start, _, _ in self.starts] + [len(self.ids)]
        for number in range(1, len(bounds)):
            for i in range(bounds[number - 1], bounds[number]):
                while uses[self.ids[i]] > 1:
                    self.ids[i] = f"{number}:{self.ids[i]}"
                    uses[self.ids[i]] += 1

    def _start_root(self, tag: str, _: _Attrs) -> None:
        if local_name(tag) != "graphml":
            raise self.error(f"this is not GraphML: its root element is <{tag}>, not <graphml>")
        self.open.append(("graphml", None, False))
        self.content.release()

    def _start(self, tag: str, attrs: _Attrs) -> None:
        starter = self.starters.get(tag) or self.starters.get(local_name(tag))
        if starter is None:
            if local_name(tag) != "desc":
                self.uncompared[f"<{tag}> elements"] = None
            self.content.capture(None)
            return
        try:
            starter(attrs)
        except KeyError as missing:
            raise self.error(f'<{tag}> has no "{missing.args[0]}" attribute') from None

    def _end(self, _: str) -> None:
        self.open.pop()

    def _inside_graph(self, tag: str) -> bool:
        parent, _, directed = self.open[-1]
        if parent != "graph":
            raise self.error(f"<{tag}> must stand in a <graph>, not in a <{parent}>")
        return directed

    def _key(self, attrs: _Attrs) -> None:
        self.open.append(("key", self.attributes.declare(attrs), False))

    def _default(self, _attrs: _Attrs) -> None:
        if self.open[-1][0] != "key":
            raise self.error("<default> must stand in a <key>")
        self.content.capture("default")

    def _graph(self, attrs: _Attrs) -> None:
        parent, _, directed = self.open[-1]
        if parent == "graphml":
            self._resolve(self.index)
            self.earlier.update(self.index)
            self.index = {}
            self.starts.append(self.counts())
        else:
            self.seen["nested"] += 1
            self.source.limit("depth", len(self.open) // 2, self.line)
        if parent == "graphml" and "edgedefault" not in attrs:
            self.source.direction_reason = "since the file does not say"
        default = attrs.get("edgedefault", "directed" if directed else "undirected").strip().lower()
        if default not in ("directed", "undirected"):
            raise self.error(f'edgedefault is "{default}", but must be "directed" or "undirected"')
        self.open.append(("graph", None, default == "directed"))

    def _node(self, attrs: _Attrs) -> None:
        directed, name, node = self._inside_graph("node"), attrs["id"], len(self.ids)
        if self.index.setdefault(name, node) != node:
            raise self.error(f'a second node has the id "{name}"')
        self.ids.append(name)
        self.open.append(("node", node, directed))

    def _edge(self, attrs: _Attrs) -> None:
        default = directed = self._inside_graph("edge")
        edge = len(self.directed)
        try:
            tail, head = self.index[attrs["source"]], self.index[attrs["target"]]
        except KeyError:
            tail = head = -1
            for place, end in enumerate((attrs["source"], attrs["target"]), 2 * edge):
                self._await(partial(self.ends.__setitem__, place), end, "edge", attrs)
        self.ends.append(tail)
        self.ends.append(head)
        if len(attrs) > 2:
            if "directed" in attrs:
                directed = self._flag(attrs["directed"], default)
            if "sourceport" in attrs or "targetport" in attrs:
                ports = [attrs.get("sourceport", ""), attrs.get("targetport", "")]
                self.attributes.store("edge", edge, PORTS, tuple(ports if directed else sorted(ports)))
        self.directed.append(directed)
        self.open.append(("edge", edge, default))

    def _flag(self, text: str, default: bool) -> bool:
        try:
            flag = boolean(text)
        except ValueError:
            raise self.error(f'directed is "{text}", but must be "true" or "false"') from None
        return default if flag is None else flag

    def _hyperedge(self, _: _Attrs) -> None:
        self.open.append(("hyperedge", len(self.hyperedges), self._inside_graph("hyperedge")))
        self.hyperedges.append([])

    def _endpoint(self, attrs: _Attrs) -> None:
        parent, hyperedge, directed = self.open[-1]
        role = attrs.get("type", "undir").strip()
        if parent != "hyperedge" or role not in ("in", "out", "undir"):
            raise self.error('<endpoint> must stand in a <hyperedge>, with type "in", "out" or "undir"')
        if "port" in attrs:
            self.hyperedge_ports[hyperedge].append(attrs["port"])
            self.attributes.store(parent, hyperedge, PORTS, tuple(sorted(self.hyperedge_ports[hyperedge])))
        self._await(lambda node: self.hyperedges[hyperedge].append((node, role)), attrs["node"], "hyperedge", {})
        self.open.append(("endpoint", None, directed))

    def _port(self, _: _Attrs) -> None:
        self.seen["port"] += 1
        self.source.limit("depth", len(self.open) // 2, self.line)
        self.open.append(("port", None, self.open[-1][2]))

    def _data(self, attrs: _Attrs) -> None:
        self.content.capture(attrs["key"])

    def _keep(self, key: str | None, text: str, label: str | None) -> None:
        """Called with the content of an element that `content` has captured."""
        owner, item, _ = self.open[-1]
        if key is None:
            return
        if owner in OWNERS:
            self.attributes.store(owner, item, key, text)
            if label:
                self.attributes.store(owner, item, YED_LABEL, label)
        elif owner == "key":
            item.default = text
        elif text.strip() and owner != "graphml":
            self.uncompared[f"{owner} data"] = None

    def _await(self, assign: Callable[[int], None], name: str, kind: str, attrs: _Attrs) -> None:
        self.waiting.append((assign, name, f"{kind} {attrs['id']}" if "id" in attrs else f"this {kind}", self.line))

    def _resolve(self, index: dict[str, int]) -> None:
        for assign, name, _, _ in self.waiting:
            if name in index:
                assign(index[name])
        self.waiting = [end for end in self.waiting if end[1] not in index]

    def _finish(self) -> None:
        if not self.starts:
            raise self.source.error("the file has no <graph> element")
        self._resolve(self.index)
        self._resolve(self.earlier)
        for _, name, edge, line in self.waiting:
            raise self.source.error(f'{edge} ends at "{name}", but the file has no such node', line)
        for owner, length in zip(OWNERS, self.counts(), strict=True):
            self.columns[owner] = self.attributes.columns(owner, length)
        if self.seen["nested"]:
            nested = counted(self.seen["nested"], "nested graph")
            self.source.note(f"{nested} flattened: all nodes and edges count, but not which node holds which")
        if self.seen["port"]:
            ports = counted(self.seen["port"], "port")
            self.source.note(f'{ports}: edges join the nodes, and the edge attribute "ports" names the ports')
        if self.uncompared:
            self.source.note(f"never compared: {', '.join(self.uncompared)}")
