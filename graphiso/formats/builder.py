"""Collects nodes and edges one at a time, for the formats that list them with their attributes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from graphiso.formats.source import Source
from graphiso.graph import Graph, Node


class Builder:
    """An edge may come before its nodes. Unless `implicit`, they must come at some point."""

    def __init__(self, source: Source, *, implicit: bool = False) -> None:
        self.source, self.implicit = source, implicit
        self.nodes: dict[Node, dict[str, Any]] = {}
        self.edges: list[tuple[Node, Node, bool, int | None]] = []
        self.edge_attrs: list[Mapping[str, Any]] = []

    def node(self, name: Node, attrs: Mapping[str, Any], line: int | None = None) -> None:
        if name in self.nodes and not self.implicit:
            raise self.source.error(f'a second node has the id "{name}"', line)
        self.nodes.setdefault(name, {}).update(attrs)

    def edge(self, tail: Node, head: Node, directed: bool, attrs: Mapping[str, Any], line: int | None = None) -> None:
        self.edges.append((tail, head, directed, line))
        self.edge_attrs.append(attrs)
        if self.implicit:
            self.nodes.setdefault(tail, {})
            self.nodes.setdefault(head, {})

    def graph(self) -> Graph:
        index = {name: i for i, name in enumerate(self.nodes)}
        # Writers mix 1 and "1" for one id.
        loose = {str(name): i for name, i in index.items()} | index
        ends = []
        for number, (tail, head, _, line) in enumerate(self.edges, 1):
            for end in (tail, head):
                ends.append(loose.get(end, loose.get(str(end), -1)))
                if ends[-1] < 0:
                    raise self.source.error(f'edge {number} ends at "{end}", but the file has no such node', line)
        return Graph(
            index,
            ends[0::2],
            ends[1::2],
            directed=[edge[2] for edge in self.edges],
            node_attrs=self.source.columns(self.nodes.values()),
            edge_attrs=self.source.columns(self.edge_attrs),
        )
