"""METIS: "NODES EDGES [FMT [NCON]]", then line i lists the neighbours of node i. A blank line is a node without any.

The three digits of FMT say whether each line starts with a size, then has NCON weights, and whether a weight follows
each neighbour. PACE 2022 writes directed graphs in the same way, with each arc listed once and FMT 0.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from graphiso.formats.direction import merged_if_symmetric
from graphiso.formats.handover import read_as
from graphiso.formats.registry import by_content
from graphiso.formats.source import Source
from graphiso.formats.values import number
from graphiso.graph import Graph

_COMMENTS = ("%", "#")  # the second is Chaco's
_HINT = "if this is not METIS, name its format with --format"


class _Header(NamedTuple):
    nodes: int
    edges: int
    has_sizes: bool
    weights_per_node: int
    has_edge_weights: bool
    may_be_directed: bool


def read(source: Source) -> Iterator[Graph]:
    other = None if source.options.format else _other_format(source)
    if other:
        yield from read_as(source, other)
        return
    rows = ((line, text.split()) for line, text in source.raw_lines() if not text.lstrip().startswith(_COMMENTS))
    header = _header(source, *next(((line, words) for line, words in rows if words), (0, [])))
    yield _settled(source, header, _arcs(source, header, rows))


def _other_format(source: Source) -> str | None:
    """Other programs call their files .graph too."""
    if name := by_content(source.head, source.text_head):
        return name
    whole_lines = source.text_head.split("\n")[:-1] or [source.text_head]
    rows = [words for text in whole_lines if (words := text.split()) and not words[0].startswith(_COMMENTS)]
    if not rows:
        return None
    if not all(re.fullmatch(r"[0-9]{1,18}", word) for word in rows[0]):
        return "table"
    return "table" if _is_edge_list(rows) else None


def _is_edge_list(rows: list[list[str]]) -> bool:
    """Whether the first row is an edge like the others, and declares neither METIS's sizes nor the number of rows."""
    if len(rows) < 2 or {len(row) for row in rows} not in ({2}, {3}):
        return False
    nodes, edges = map(int, rows[0][:2])
    if len(rows) - 1 > nodes:
        return True
    could_declare = 2 * edges == len(rows[0]) * nodes or len(rows) - 1 in (nodes, edges)
    return rows[0][0] == rows[1][0] and not could_declare


def _header(source: Source, line: int, words: list[str]) -> _Header:
    code = words[2] if len(words) > 2 else "0"
    if not 2 <= len(words) <= 4 or not re.fullmatch("[01]{1,3}", code):
        raise source.error(
            f'METIS needs "NODES EDGES [FMT [NCON]]" here, FMT being up to three 0s or 1s; {_HINT}', line
        )
    nodes = source.integer(words[0], line)
    source.limit("nodes", nodes, line)
    has_sizes, has_weights, has_edge_weights = (digit == "1" for digit in code.zfill(3))
    weights_per_node = source.integer(words[3], line) if len(words) > 3 else 0
    if weights_per_node and not has_weights:
        raise source.error(f"it declares weights for the nodes, but its FMT of {code} says that they have none", line)
    return _Header(
        nodes,
        source.integer(words[1], line),
        has_sizes,
        weights_per_node or int(has_weights),
        has_edge_weights,
        may_be_directed=words[2:] == ["0"] or source.options.directed is not None,
    )


def _arcs(source: Source, header: _Header, rows: Iterator[tuple[int, list[str]]]) -> Graph:
    """One arc for each neighbour that is listed."""
    start = header.has_sizes + header.weights_per_node
    step = 2 if header.has_edge_weights else 1
    degrees: list[int] = []
    heads: list[int] = []
    edge_weights: list[Any] = []
    node_values: list[list[Any]] = []
    for line, words in rows:
        if len(degrees) == header.nodes:
            if words:
                raise source.error(f"more follows the last of its {header.nodes:,} nodes; {_HINT}", line)
            continue
        if len(words) < start or (len(words) - start) % step:
            raise source.error("this line lacks a size or a weight that the first line declares", line)
        neighbours = words[start::step]
        degrees.append(len(neighbours))
        heads += [source.node_index(word, header.nodes, line, first=1) for word in neighbours]
        if start:
            node_values.append(_numbers(source, words[:start], line))
        if header.has_edge_weights:
            edge_weights += _numbers(source, words[start + 1 :: 2], line)
    if len(degrees) < header.nodes:
        raise source.error(f"it declares {header.nodes:,} nodes but lists {len(degrees):,}; is it cut off? {_HINT}")
    return Graph(
        range(1, header.nodes + 1),
        np.repeat(np.arange(header.nodes), np.array(degrees, int)),
        heads,
        directed=True,
        node_attrs=_node_columns(header, node_values),
        edge_attrs={"weight": edge_weights} if header.has_edge_weights else {},
    )


def _numbers(source: Source, words: list[str], line: int) -> list[Any]:
    try:
        return [number(word) for word in words]
    except ValueError as error:
        raise source.error(f'a number should stand where there is "{str(error)[:20]}"', line) from None


def _node_columns(header: _Header, values: list[list[Any]]) -> dict[str, list[Any]]:
    columns = {}
    if header.has_sizes:
        columns["size"] = [row[0] for row in values]
    if header.weights_per_node == 1:
        columns["weight"] = [row[-1] for row in values]
    elif header.weights_per_node:
        columns["weight"] = [tuple(row[-header.weights_per_node :]) for row in values]
    return columns


def _settled(source: Source, header: _Header, arcs: Graph) -> Graph:
    """The declared number of edges tells an undirected graph from a directed one."""
    merged = merged_if_symmetric(arcs)
    if merged is not None and merged.edge_count == header.edges:
        source.direction_reason = "as always in METIS"
        return merged
    if header.may_be_directed and arcs.edge_count == header.edges:
        source.direction_reason = "since it counts each listed neighbour as an edge, as PACE 2022 does"
        return arcs
    if merged is None:
        cause = "METIS lists each edge at both its ends with one weight, and this file does not"
    else:
        cause = f"it declares {header.edges:,} edges but lists {merged.edge_count:,}"
    hint = "if each neighbour is an arc, say --directed" if arcs.edge_count == header.edges else _HINT
    raise source.error(f"{cause}; {hint}")
