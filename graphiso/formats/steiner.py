"""Steiner tree problems, as PACE 2018 and SteinLib write them: sections for the graph and for its terminals."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from graphiso.formats.source import BYTES_PER_CELL, Source
from graphiso.formats.values import number_or_text
from graphiso.graph import Graph

_Rows = list[tuple[int, list[str]]]


def read_sections(source: Source, rows: Iterator[tuple[int, list[str]]]) -> Graph:
    sections = _sections(source, rows)
    if "graph" not in sections:
        raise source.error('it has no "SECTION Graph"')
    graph = _graph(source, sections.pop("graph"))
    if "terminals" in sections:
        terminals = _terminals(source, sections.pop("terminals"), graph.node_count)
        graph = graph.replace(node_attrs={"terminal": terminals})
    if sections:
        source.note(f"these sections are not compared: {', '.join(list(sections)[:8])}")
    return graph


def _sections(source: Source, rows: Iterator[tuple[int, list[str]]]) -> dict[str, _Rows]:
    sections: dict[str, _Rows] = {}
    current = None
    for line, words in rows:
        keyword = words[0].lower()
        if keyword.startswith("#"):
            continue
        if keyword == "end":
            current = None
        elif current is not None:
            current.append((line, [keyword, *words[1:]]))
        elif keyword == "section":
            current = sections.setdefault(" ".join(words[1:]).lower(), [])
        elif keyword not in ("33d32945", "eof"):
            raise source.error('"SECTION" or "EOF" should stand here', line)
    if current is not None:
        raise source.error('the file is cut off: its last section has no "END"')
    return sections


def _graph(source: Source, rows: _Rows) -> Graph:
    n = None
    declared = 0
    ends: list[int] = []
    directed: list[bool] = []
    weights: list[Any] = []
    for line, (keyword, *words) in rows:
        if keyword == "nodes" and len(words) == 1 and n is None:
            n = source.integer(words[0], line)
            source.limit("nodes", n, line)
        elif keyword in ("edges", "arcs") and len(words) == 1:
            declared += source.integer(words[0], line)
        elif keyword in ("e", "a") and len(words) == 3 and n is not None:
            ends += [source.node_index(word, n, line, first=1) for word in words[:2]]
            directed.append(keyword == "a")
            weights.append(number_or_text(words[2]))
        else:
            raise source.error('the graph needs "Nodes N", "Edges M", then "E U V WEIGHT" for each edge', line)
    if declared != len(weights):
        raise source.error(f"it declares {declared:,} edges but lists {len(weights):,}")
    return Graph(range(1, (n or 0) + 1), ends[0::2], ends[1::2], directed=directed, edge_attrs={"weight": weights})


def _terminals(source: Source, rows: _Rows, n: int) -> list[bool]:
    source.limit_memory(BYTES_PER_CELL * n, f"its {n:,} nodes")
    is_terminal = [False] * n
    for line, (keyword, *words) in rows:
        if keyword == "t" and len(words) == 1:
            is_terminal[source.node_index(words[0], n, line, first=1)] = True
        elif keyword != "terminals":
            raise source.error(f'only "T NODE" is supported among the terminals, not "{keyword[:20]}"', line)
    return is_terminal
