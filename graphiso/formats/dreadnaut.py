"""The commands of nauty's dreadnaut that describe a graph: $, n, d, g and f."""

from __future__ import annotations

import re
from collections.abc import Iterator

from graphiso.formats.source import Source
from graphiso.graph import Graph

_COMMAND = re.compile(
    r"""![^\n]* | "[^"]*" | \$\$ | (?P<setting>[$n])\s*=?\s*(?P<value>\d+) | (?P<digraph>[+-]?d)
    | g(?P<lists>(?:![^\n]*|[\d\s:;,-])*+)\.? | f\s*=?\s*\[(?P<cells>[^\]]*)\] | A[a-z+]* | \S""",
    re.VERBOSE,
)


def read(source: Source) -> Iterator[Graph]:
    text, settings, directed, graph, line, at = source.text(), {"$": 0}, False, None, 1, 0
    for command in _COMMAND.finditer(text):
        line, at = line + text.count("\n", at, command.start()), command.start()
        if command["setting"]:
            settings[command["setting"]] = source.integer(command["value"], line)
        elif command["digraph"]:
            directed = command["digraph"] != "-d"
        elif command["lists"] is not None:
            if "n" not in settings:
                raise source.error('dreadnaut needs "n=" before "g"', line)
            source.limit("nodes", settings["n"], line)
            yield from [] if graph is None else [graph]
            graph = _graph(source, command, settings["n"], settings["$"], directed, line)
        elif command["cells"] is not None and graph is not None:
            graph = graph.replace(node_attrs={"color": _colours(source, command["cells"], graph, line)})
        elif command[0] == "e":
            raise source.error('the dreadnaut command "e" edits the graph, which is not supported', line)
    if graph is None:
        raise source.error('this is not dreadnaut: it has no command "g"')
    yield graph


def _graph(source: Source, command: re.Match[str], n: int, first: int, directed: bool, line: int) -> Graph:
    """ "v:" moves to vertex v, ";" to the next one, "w" adds an edge to w and "-w" removes it."""
    edges: dict[tuple[int, int], None] = {}
    v = 0
    for token in re.finditer(r"![^\n]*|\n|;|(-?)(\d+)([ \t]*:)?", command["lists"]):
        line += token[0] == "\n"
        v += token[0] == ";"
        if token[2] is None or v >= n:
            continue
        w = source.node_index(token[2], n, line, first=first)
        edge = (v, w) if directed or v < w else (w, v)
        if token[3]:
            v = w
        elif token[1]:
            edges.pop(edge, None)
        else:
            edges[edge] = None
    if v < n and not command[0].endswith("."):
        raise source.error('the file is cut off: the graph does not end with "."', line)
    return Graph(range(first, first + n), [e[0] for e in edges], [e[1] for e in edges], directed=directed)


def _colours(source: Source, text: str, graph: Graph, line: int) -> list[int]:
    """Cells are parted by "|". The vertices that none names make one more."""
    cells = text.split("|")
    colours = [len(cells)] * graph.node_count
    for colour, cell in enumerate(cells):
        for span in re.findall(r"(\d+)(?:\s*:\s*(\d+))?", cell):
            low, high = (
                source.node_index(w or span[0], len(colours), line, first=graph.nodes[0] if colours else 0)
                for w in span
            )
            colours[low : high + 1] = [colour] * (high + 1 - low)
    return colours
