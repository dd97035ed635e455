"""Graphviz's DOT. pydot leaves defaults, subgraph ends and `strict` to its caller, and parses in exponential time."""

from __future__ import annotations

from collections.abc import Iterator

from graphiso.formats._dot import Parser
from graphiso.formats.source import Source
from graphiso.graph import Graph


def read(source: Source) -> Iterator[Graph]:
    parser = Parser(source)
    while parser.next_graph():
        yield Graph(
            parser.index,
            parser.tails,
            parser.heads,
            directed=parser.directed,
            node_attrs=parser.node_attrs,
            edge_attrs=parser.edge_attrs,
        )
