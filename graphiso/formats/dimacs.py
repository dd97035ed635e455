"""DIMACS: "p edge N M", then "e U V" for each edge and "n V COLOUR" for coloured nodes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from graphiso.formats.direction import coincidences, merged_if_symmetric
from graphiso.formats.source import BYTES_PER_CELL, Source
from graphiso.formats.values import number_or_text
from graphiso.graph import Graph

# What the values after the ends of an edge mean, where the problem has more than a weight.
_VALUE_NAMES = {"min": ("lower", "capacity", "cost")}
_NO_VALUES: dict[str, Any] = {}


def read(source: Source) -> Iterator[Graph]:
    n = declared = None
    ends: list[int] = []
    directed: list[bool] = []
    value_names: tuple[str, ...] = ("weight",)
    values: list[dict[str, Any]] = []
    colours: dict[int, Any] = {}
    for line, text in source.lines():
        kind, *words = text.split()
        if kind[0] in "c%#":
            continue
        if kind == "p" and n is None and len(words) >= 2:
            if words[0] in ("cnf", "wcnf"):
                raise source.error("this is a formula in DIMACS CNF, not a graph", line)
            value_names = _VALUE_NAMES.get(words[0], value_names)
            n, declared = (source.integer(word, line) for word in words[-2:])
            source.limit("nodes", n, line)
        elif n is None or kind not in ("e", "a", "n") or len(words) < 2:
            wanted = '"p edge NODES EDGES"' if n is None else '"e U V" or "n V COLOUR"'
            hint = '; for lines such as "U V", say --format pace' if kind.isdigit() and n is not None else ""
            raise source.error(f"DIMACS needs {wanted} here{hint}", line)
        elif kind == "n":
            colours[source.node_index(words[0], n, line, first=1)] = number_or_text(words[1])
            if len(words) > 2:
                source.note("what follows the colour of a node is not compared")
        else:
            ends += source.node_index(words[0], n, line, first=1), source.node_index(words[1], n, line, first=1)
            directed.append(kind == "a" or source.options.directed is not None)
            values.append(_values(source, value_names, words[2:]) if len(words) > 2 else _NO_VALUES)
    if n is None or declared is None:
        raise source.error('this is not DIMACS: it has no line "p edge NODES EDGES"')
    if colours:
        source.limit_memory(BYTES_PER_CELL * n, f"the colours of its {n:,} nodes")
    graph = Graph(
        range(1, n + 1),
        ends[0::2],
        ends[1::2],
        directed=directed,
        node_attrs={"color": [colours.get(v, 0) for v in range(n)]} if colours else {},
        edge_attrs=source.columns(values),
    )
    if declared not in (graph.edge_count, 2 * graph.edge_count, graph.edge_count / 2):
        raise source.error(f"it declares {declared:,} edges but lists {graph.edge_count:,}; is it cut off?")
    if declared == 2 * graph.edge_count > 0:
        source.note(f"it declares {declared:,} edges and lists half as many")
    yield graph if np.any(directed) else _undirected(source, graph, declared)


def _undirected(source: Source, graph: Graph, declared: int) -> Graph:
    """Many files list each edge both ways, and count it either once or twice."""
    both_ways, _ = coincidences(graph)
    if both_ways and (merged := merged_if_symmetric(graph)):
        return merged
    if both_ways:
        source.note("some edges are listed both ways and count twice; see --directed and --undirected")
    if declared < graph.edge_count:
        source.note(f"it declares {declared:,} edges and lists twice as many")
    return graph


def _values(source: Source, names: tuple[str, ...], words: list[str]) -> dict[str, Any]:
    if len(words) > len(names):
        source.note(f"what follows the {names[-1]} of an edge is not compared")
    return dict(zip(names, map(number_or_text, words), strict=False))
