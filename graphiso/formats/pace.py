"""The graphs of the PACE challenges: "p PROBLEM NODES EDGES", then "U V" for each edge.

| Problem | Differs in |
|---|---|
| ocr | "p ocr FIXED FREE EDGES [CUTWIDTH]". With a cutwidth, an order of the nodes precedes the edges |
| hs | Each line is a set of nodes |
| htd | Each line is the number of a hyperedge, then its nodes |
| Steiner tree | The sections of SteinLib's STP format |
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, islice

from graphiso.formats.handover import read_as
from graphiso.formats.registry import by_content
from graphiso.formats.source import BYTES_PER_CELL, Source
from graphiso.formats.steiner import read_sections
from graphiso.graph import Graph, Hyperedge

_Rows = Iterator[tuple[int, list[str]]]


def read(source: Source) -> Iterator[Graph]:
    other = None if source.options.format else _other_format(source)
    if other:
        yield from read_as(source, other)
        return
    rows = ((line, text.split()) for line, text in source.lines() if not text.startswith("c"))
    line, words = next(rows, (0, [""]))
    if words[0].upper() in ("SECTION", "33D32945"):
        yield read_sections(source, chain([(line, words)], rows))
        return
    if words[0] == "s":
        raise source.error("this is a solution, such as a tree decomposition, and not the graph that it is for", line)
    if words[0] != "p" or len(words) not in ((5, 6) if words[1:2] == ["ocr"] else (4,)):
        raise source.error('PACE needs "p PROBLEM NODES EDGES" or "p ocr FIXED FREE EDGES" here', line)
    problem = words[1]
    if problem in ("cnf", "wcnf"):
        raise source.error("this is a formula in DIMACS CNF, not a graph", line)
    sizes = [source.integer(word, line) for word in words[2:]]
    source.limit("nodes", sizes[0], line)
    source.direction_reason = "as always in PACE"
    if problem == "ocr":
        yield _two_layers(source, rows, *sizes)
    elif problem in ("hs", "htd"):
        yield _hypergraph(source, rows, sizes[0], sizes[1], is_numbered=problem == "htd")
    else:
        yield _graph(source, rows, *sizes)


def _other_format(source: Source) -> str | None:
    """DIMACS calls its shortest-path problems .gr too, and some years' graphs are plain lists."""
    name = by_content(source.head, source.text_head)
    if name is None and not re.match(r"\s*(c\s|[ps] [a-z]+ \d)", source.text_head):
        return "table"
    return None if name == "pace" else name


def _graph(source: Source, rows: _Rows, n: int, declared: int) -> Graph:
    ends: list[int] = []
    for line, words in rows:
        if len(words) != 2:
            raise source.error('PACE needs "U V" here; for lines such as "e U V", say --format dimacs', line)
        ends += [source.node_index(word, n, line, first=1) for word in words]
    _require_count(source, declared, len(ends) // 2)
    return Graph(range(1, n + 1), ends[0::2], ends[1::2], directed=bool(source.options.directed))


def _two_layers(source: Source, rows: _Rows, fixed: int, free: int, declared: int, width: int | None = None) -> Graph:
    n = fixed + free
    source.limit("nodes", n)
    source.limit_memory(BYTES_PER_CELL * n, f"its {n:,} nodes")
    if width is not None:
        source.note("the order of the nodes that shows its cutwidth is not compared")
        for line, words in islice(rows, n):
            if len(words) != 1:
                raise source.error("a cutwidth is declared, so one node of its order should stand here", line)
    return _graph(source, rows, n, declared).replace(node_attrs={"mode": [1] * fixed + [2] * free})


def _hypergraph(source: Source, rows: _Rows, n: int, declared: int, *, is_numbered: bool) -> Graph:
    hyperedges = []
    for line, words in rows:
        members = words[1:] if is_numbered else words
        ends = tuple((source.node_index(word, n, line, first=1), "undir") for word in members)
        hyperedges.append(Hyperedge(ends, {}))
    _require_count(source, declared, len(hyperedges))
    return Graph(range(1, n + 1), hyperedges=hyperedges)


def _require_count(source: Source, declared: int, listed: int) -> None:
    if listed != declared:
        raise source.error(f"it declares {declared:,} edges but lists {listed:,}; is it cut off?")
