"""Pajek networks. NetworkX's reader knows no lists, and makes edges of a mixed network directed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from graphiso.formats.source import Source
from graphiso.formats.values import number_or_text
from graphiso.graph import Graph, columns_of

_WORD = re.compile(r'"[^"]*"|\S+')
_EDGE_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")


def read(source: Source) -> Iterator[Graph]:
    network, section, skipping = None, "", False
    for line, text in source.lines():
        words = _WORD.findall(text)
        if text.startswith("*"):
            section = words[0][1:].lower()
            # A project file goes on with partitions and vectors, each with a *Vertices line of its own.
            skipping = (skipping or section not in (*_EDGE_SECTIONS, "vertices", "nodes")) and section != "network"
            if skipping:
                source.note("only its networks were read, not its partitions or vectors")
            elif section in ("vertices", "nodes"):
                yield from [network.graph()] if network else []
                network = _Network(source, words[1:], line)
            elif network is not None:
                network.begin(section, words[1:], line)
        elif network is not None and not skipping and not text.startswith("%"):
            network.add(section, words, line)
    if network is None:
        raise source.error("this is not Pajek: it has no *Vertices line")
    yield network.graph()


class _Network:
    def __init__(self, source: Source, sizes: list[str], line: int) -> None:
        self.source = source
        self.n, *first_mode = [source.integer(word, line) for word in sizes[:2] or [""]]
        source.limit("nodes", self.n, line)
        self.first_mode = min(first_mode[0], self.n) if first_mode else None
        self.nodes: dict[int, dict[str, Any]] = {}
        self.edges: list[tuple[int, int, bool]] = []
        self.edge_attrs: list[dict[str, Any]] = []
        self.relation: dict[str, Any] = {}
        self.cells: int | None = None  # of the matrix being read

    def begin(self, section: str, words: list[str], line: int) -> None:
        self._end_matrix()
        self.relation = {"relation": number_or_text(words[0][1:])} if words and words[0].startswith(":") else {}
        self.cells = 0 if section == "matrix" else None

    def add(self, section: str, words: list[str], line: int) -> None:
        if section in ("vertices", "nodes"):
            self.nodes[self._node(words[0], line)] = _described(words[1:], ("x", "y", "z"), labelled=True)
        elif section == "matrix":
            for word in words:
                self._add_cell(word, line)
        elif section.endswith("list"):
            for word in words[1:]:
                self._add_edge(
                    self._node(words[0], line), self._node(word.lstrip("-"), line), section == "arcslist", {}
                )
        elif section in ("arcs", "edges"):
            relation = {"relation": number_or_text(words.pop(0)[:-1])} if words[0].endswith(":") else {}
            tail, head = (self._node(word, line) for word in [*words, "", ""][:2])
            self._add_edge(tail, head, section == "arcs", relation | _described(words[2:], ("weight",)))

    def graph(self) -> Graph:
        self._end_matrix()
        sparse = {key: None for attrs in self.nodes.values() for key in attrs}
        columns: dict[str, list[Any]] = {key: [self.nodes.get(v, {}).get(key) for v in range(self.n)] for key in sparse}
        tails, heads, directed = zip(*self.edges, strict=True) if self.edges else ((), (), ())
        if self.first_mode is not None:
            columns["mode"] = [1] * self.first_mode + [2] * (self.n - self.first_mode)
        edge_attrs = columns_of(self.edge_attrs)
        return Graph(range(1, self.n + 1), tails, heads, directed=directed, node_attrs=columns, edge_attrs=edge_attrs)

    @property
    def _matrix_shape(self) -> tuple[int, int]:
        return (self.n, self.n) if self.first_mode is None else (self.first_mode, self.n - self.first_mode)

    def _add_cell(self, word: str, line: int) -> None:
        assert self.cells is not None
        (height, width), weight = self._matrix_shape, number_or_text(word)
        if isinstance(weight, str) or self.cells >= height * width:
            raise self.source.error(f'"{word}" does not fit a matrix of {height} x {width} numbers', line)
        row, column = divmod(self.cells, width)
        self.cells += 1
        if weight:
            self._add_edge(row, column + (self.first_mode or 0), self.first_mode is None, {"weight": weight})

    def _end_matrix(self) -> None:
        height, width = self._matrix_shape
        if self.cells is not None and self.cells < height * width:
            raise self.source.error(f"its matrix has {self.cells:,} of {height} x {width} entries")

    def _add_edge(self, tail: int, head: int, directed: bool, attrs: dict[str, Any]) -> None:
        self.edges.append((tail, head, directed))
        self.edge_attrs.append(self.relation | attrs)

    def _node(self, word: str, line: int) -> int:
        return self.source.node_index(word, self.n, line, first=1)


def _described(words: list[str], numbers: tuple[str, ...], *, labelled: bool = False) -> dict[str, Any]:
    """A label, then leading numbers, then drawing options, which stay one text."""
    attrs: dict[str, Any] = {"label": words.pop(0).strip('"')} if labelled and words else {}
    for name in numbers:
        if words and not isinstance(number_or_text(words[0]), str):
            attrs[name] = number_or_text(words.pop(0))
    if not labelled and "l" in words[:-1]:
        attrs["label"] = words[words.index("l") + 1].strip('"')
    return attrs | ({"style": " ".join(words)} if words else {})
