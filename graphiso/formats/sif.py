"""Cytoscape's SIF: on each line a node, a kind of interaction, and the nodes that it has that interaction with."""

from __future__ import annotations

import re
from collections.abc import Iterator

from graphiso.formats.direction import oriented
from graphiso.formats.source import Source
from graphiso.graph import Graph

# SIF has no header, but scripts that save a table under this extension write one.
_HEADER_ENDS = {("source", "target"), ("from", "to"), ("node1", "node2"), ("participant_a", "participant_b")}
_LIKE_A_ROW = re.compile(r"[ ,;][^ ,;]++[ ,;]")  # three words or more


def read(source: Source) -> Iterator[Graph]:
    nodes: dict[str, None] = {}
    interactions: dict[tuple[str, str, str], None] = {}
    lone_rows = []
    for line, (tail, *rest) in _rows(source):
        if len(rest) == 1:
            cause = "SIF needs a node, an interaction and its targets, but this line has two names"
            raise source.error(f"{cause}; if they are the ends of an edge, say --format edgelist", line)
        if not rest and _LIKE_A_ROW.search(tail):
            lone_rows.append(line)
        nodes.setdefault(tail)
        for head in rest[1:]:
            nodes.setdefault(head)
            if (tail, head, rest[0]) in interactions:
                source.left_out["repeated interaction"] += 1
            interactions[tail, head, rest[0]] = None
    if lone_rows:
        source.note(f"line {lone_rows[0]} was read as one name: names are parted by tabs, or else by spaces")
    graph = Graph.from_edges(
        [(tail, head) for tail, head, _ in interactions],
        nodes=nodes,
        edge_attrs={"interaction": [kind for _, _, kind in interactions]},
    )
    yield oriented(source, graph)


def _rows(source: Source) -> list[tuple[int, list[str]]]:
    """One tab anywhere in the file makes tabs the separator, and spaces part of the names."""
    lines = list(source.raw_lines())
    separator = "\t" if any("\t" in text for _, text in lines) else " "
    rows = []
    for line, text in lines:
        names = [name for cell in text.split(separator) if (name := cell.strip())]
        if text.split(maxsplit=1)[:1] == ["#"]:
            source.left_out["comment line"] += 1
        elif names:
            rows.append((line, names))
    if rows and _is_header(source, *rows[0]):
        source.left_out["header line"] += 1
        return rows[1:]
    return rows


def _is_header(source: Source, line: int, names: list[str]) -> bool:
    is_header = source.options.header
    if is_header is None:
        is_header = len(names) > 2 and (names[0].lower(), names[2].lower()) in _HEADER_ENDS
    if is_header and len(names) > 3:
        cause = "this is extended SIF, whose further columns are no nodes"
        raise source.error(f"{cause}; say --format edgelist, with --source and --target", line)
    return is_header
