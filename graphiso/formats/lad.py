"""LAD and MIVIA's binary ARG: the number of nodes, then for each its number of successors and those."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from graphiso.formats.detection import format_of
from graphiso.formats.direction import merged_if_symmetric
from graphiso.formats.source import Source
from graphiso.graph import Graph


def read(source: Source) -> Iterator[Graph]:
    if format_of(source) == "arg":
        data = source.data()
        if len(data) % 2:
            raise source.error("this is not ARG, or it is cut off: it has an odd number of bytes")
        source.direction_reason = "as always in ARG"
        yield from_successors(source, np.frombuffer(data, "<u2").tolist())
        return
    graph = from_successors(
        source, [source.integer(word, line) for line, text in source.lines() for word in text.split()]
    )
    # LAD has no mark for direction: an undirected graph lists each edge at both ends.
    merged = None if source.options.directed else merged_if_symmetric(graph)
    source.direction_reason = f"since {'not ' if merged is None else ''}every edge is listed at both ends"
    yield graph if merged is None else merged


def from_successors(source: Source, numbers: Sequence[int]) -> Graph:
    n = numbers[0] if numbers else 1  # so that a file without numbers counts as cut off
    at = 1
    source.limit("nodes", n)
    degrees: list[int] = []
    heads: list[int] = []
    while len(degrees) < n and at < len(numbers):
        degrees.append(numbers[at])
        heads += numbers[at + 1 : at + 1 + numbers[at]]
        at += 1 + numbers[at]
    if len(degrees) < n or at > len(numbers):
        raise source.error(f"the file is cut off: it declares {n:,} nodes and ends at node {len(degrees):,}")
    if at < len(numbers):
        raise source.error(f"numbers follow the last of its {n:,} nodes; the labelled variants are not supported")
    if heads and max(heads) >= n:
        raise source.error(f"an edge ends at node {max(heads)}, but the nodes run from 0 to {n - 1}")
    return Graph(n, np.repeat(np.arange(n), degrees), heads, directed=True)
