"""KONECT's edge lists. The first comment gives the kind, and the second may count edges, left and right nodes."""

from __future__ import annotations

import re

import numpy as np

from graphiso._base import counted
from graphiso.formats.direction import oriented
from graphiso.formats.source import Source
from graphiso.formats.tables.cells import is_whole
from graphiso.formats.tables.sides import with_sides_apart
from graphiso.graph import Graph

_BYTES_PER_NAME = 128  # a short text, and its places in a set and a tuple


def finished(source: Source, graph: Graph, kind: str, comments: list[str]) -> Graph:
    source.dialect = "KONECT edge list"
    counts = re.fullmatch(r"%\s*(\d{1,18})\s+(\d{1,18})\s+(\d{1,18})", comments[1]) if len(comments) > 1 else None
    edges, left, right = map(int, counts.groups()) if counts else (graph.edge_count, 0, 0)
    if edges != graph.edge_count:
        source.note(f"it declares {counted(edges, 'edge')} but lists {graph.edge_count:,}; is it cut off?")
    if kind == "bip":
        graph = _bipartite(source, graph, left, right)
    else:
        graph = graph.replace(nodes=[*graph.nodes, *_unlisted(source, list(graph.nodes), left)])
    if kind == "asym":
        graph = graph.replace(directed=True)
    elif kind == "sym" or source.options.directed is not None:
        graph = oriented(source, graph)
    source.direction_reason = "as its first comment says"
    return graph


def _bipartite(source: Source, graph: Graph, left: int, right: int) -> Graph:
    """Both sides count from 1. Where their numbers meet, L and R tell them apart."""
    listed = [[graph.nodes[v] for v in np.unique(ends).tolist()] for ends in (graph.sources, graph.targets)]
    unlisted = [_unlisted(source, own, count) for own, count in zip(listed, (left, right), strict=True)]
    meet = not {*listed[0], *unlisted[0]}.isdisjoint([*listed[1], *unlisted[1]])
    prefixes = ("L", "R") if meet else ("", "")
    graph, modes = with_sides_apart(graph, prefixes)
    ids = list(graph.nodes)
    for mode, prefix, names in zip((1, 2), prefixes, unlisted, strict=True):
        ids += [prefix + name for name in names]
        modes += [mode] * len(names)
    if meet:
        source.note("it is bipartite, and each side has its own numbers: L1 is not R1")
    with source.blaming("a bipartite KONECT file"):
        return graph.replace(nodes=ids, node_attrs={"mode": modes})


def _unlisted(source: Source, names: list[str], count: int) -> list[str]:
    """The nodes from 1 to `count` that have no edge."""
    if count <= len(names) or not all(is_whole(name) and 1 <= int(name) <= count for name in names):
        return []
    source.limit("nodes", count)
    source.limit_memory(_BYTES_PER_NAME * count, f"its {count:,} nodes")
    listed = set(map(int, names))
    source.note("its second comment counts nodes that have no edge; they are part of the graph")
    return [str(number) for number in range(1, count + 1) if number not in listed]
