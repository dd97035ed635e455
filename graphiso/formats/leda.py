"""LEDA's native format: the types of the values, the direction, then the nodes and the edges, each with its count."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from graphiso.formats.direction import oriented
from graphiso.formats.source import Source
from graphiso.formats.values import converted
from graphiso.graph import Graph

_DIRECTED = {"-1": True, "-2": False}
_NUMBER_TYPES = ("int", "integer", "long", "short", "float", "double")
_EDGE = re.compile(r"(\S+)\s+(\S+)(?:\s+(\d+))?\s*(\|\{.*)?")


def read(source: Source) -> Iterator[Graph]:
    lines = _Lines(source)
    if lines.take('"LEDA.GRAPH"') != "LEDA.GRAPH":
        raise source.error('this is not LEDA: it does not start with "LEDA.GRAPH"', lines.line)
    node_type = lines.take("the type of the nodes")
    edge_type = lines.take("the type of the edges")
    word = lines.take("the number of nodes")
    directed = _DIRECTED.get(word)  # early versions lack this line
    if directed is not None:
        word = lines.take("the number of nodes")
    n = source.integer(word, lines.line)
    source.limit("nodes", n, lines.line)
    labels = [lines.value(lines.take(f"node {node + 1:,} of {n:,}")) for node in range(n)]
    ends, values = _edges(lines, n)
    lines.finish()
    graph = Graph(
        range(1, n + 1),
        ends[0::2],
        ends[1::2],
        directed=bool(directed),
        node_attrs=_column(source, "label", node_type, labels),
        edge_attrs=_column(source, "weight" if edge_type in _NUMBER_TYPES else "label", edge_type, values),
    )
    yield oriented(source, graph, declared=True) if directed is None else graph


def _edges(lines: _Lines, n: int) -> tuple[list[int], list[str]]:
    source = lines.source
    count = source.integer(lines.take("the number of edges"), lines.line)
    source.limit("edges", count, lines.line)
    ends, values = [], []
    for edge in range(count):
        match = _EDGE.fullmatch(lines.take(f"edge {edge + 1:,} of {count:,}"))
        if match is None:
            raise source.error('LEDA needs "SOURCE TARGET REVERSAL |{VALUE}|" here', lines.line)
        tail, head, reversal, value = match.groups()
        ends += [source.node_index(end, n, lines.line, first=1) for end in (tail, head)]
        values.append(lines.value(value) if value else "")
        if reversal not in (None, "0"):
            source.note("an edge and its reversal count as two edges; which reverses which is not compared")
    return ends, values


def _column(source: Source, name: str, type_name: str, texts: list[str]) -> dict[str, list[Any]]:
    return {name: converted(texts, type_name, name, source)} if any(texts) else {}


class _Lines:
    """The lines that are no comments, one at a time."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.line = 0
        self._rest = ((line, text) for line, text in source.lines() if not text.startswith("#"))

    def take(self, expected: str) -> str:
        self.line, text = next(self._rest, (0, ""))
        if not text:
            raise self.source.error(f"the file is cut off: it ends before {expected}")
        return text

    def value(self, text: str) -> str:
        if not (text.startswith("|{") and text.endswith("}|")):
            raise self.source.error(f'a value in "|{{" and "}}|" should stand where there is "{text[:20]}"', self.line)
        return text[2:-2]

    def finish(self) -> None:
        line, text = next(self._rest, (0, ""))
        if text.startswith("GraphWin"):
            self.source.note("GraphWin's drawing, with the labels in it, is not compared")
        elif text:
            raise self.source.error("more follows the last of the edges that it declares", line)
