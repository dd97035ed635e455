"""Trivial Graph Format: "ID LABEL" for each node, a line "#", then "ID ID LABEL" for each edge."""

from __future__ import annotations

from collections.abc import Iterator

from graphiso.formats.builder import Builder
from graphiso.formats.direction import oriented
from graphiso.formats.source import Source
from graphiso.graph import Graph


def read(source: Source) -> Iterator[Graph]:
    builder = Builder(source)
    in_edges = False
    for line, text in source.lines():
        if text == "#":
            if in_edges:
                raise source.error('TGF has one line "#", between the nodes and the edges, but this is a second', line)
            in_edges = True
        elif in_edges:
            words = text.split(maxsplit=2)
            if len(words) < 2:
                raise source.error("this edge lacks one of its ends", line)
            builder.edge(words[0], words[1], False, _label(words[2:]), line)
        elif text.split(maxsplit=1)[0] == "#":
            raise source.error('the "#" that ends the nodes must stand alone on its line', line)
        else:
            name, *rest = text.split(maxsplit=1)
            builder.node(name, _label(rest), line)
    if not in_edges:
        source.note('it has no line "#", so every line was read as a node')
    yield oriented(source, builder.graph())


def _label(rest: list[str]) -> dict[str, str]:
    return {"label": rest[0]} if rest else {}
