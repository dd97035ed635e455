"""Lines that several commands' reports share."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

import graphiso
from graphiso._base import counted, printable
from graphiso.cli import terminal

if TYPE_CHECKING:
    from graphiso import Graph, Reading, ReadOptions
    from graphiso._base import Matrix


def describe(graph: Graph) -> str:
    sizes = [counted(graph.node_count, "node"), counted(graph.edge_count, "edge")]
    if directed := int(graph.directed.sum()):
        sizes[1] += " (directed)" if directed == graph.edge_count else f" ({directed:,} directed)"
    if graph.hyperedges:
        sizes.append(counted(len(graph.hyperedges), "hyperedge"))
    return f"{graph.name}: {', '.join(sizes)}"


def graph_facts(graphs: Sequence[Graph]) -> Iterator[tuple[str, str]]:
    yield from zip("AB", map(describe, graphs), strict=False)
    yield from reading_facts([graph.reading for graph in graphs])


def reading_facts(readings: Sequence[Reading | None]) -> Iterator[tuple[str, str]]:
    """Two inputs that were read alike share their lines."""
    alike = len(readings) == 2 and readings[0] == readings[1]
    for side, reading in zip(["both"] if alike else "AB", readings, strict=False):
        if reading is not None:
            first, *rest = reading.parts()
            parts = [f"{side} as {first}", *rest]
            rows = terminal.listing("read", parts, len(parts), "", len(parts), "; ")
            yield from ((label, f"  {text}" if i else text) for i, (label, text) in enumerate(rows))


class MatrixFiles:
    """Reads a command's matrices, and keeps how, for its report."""

    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.readings: dict[str, Reading] = {}
        self.notes: list[str] = []

    def read(self, path: str, gaps: bool = False) -> Matrix:
        def keep(reading: Reading, notes: tuple[str, ...]) -> None:
            self.readings[path] = reading
            self.notes += [f"{path}: {note}" for note in notes]

        return graphiso.read_matrix(path, self.options, gaps=gaps, report=keep)

    def facts(self) -> Iterator[tuple[str, str]]:
        yield from (("read", f"{path} as {reading}") for path, reading in self.readings.items())
        yield from (("note", note) for note in self.notes)

    def to_dict(self) -> dict[str, Any]:
        return {"reading": [reading.to_dict() for reading in self.readings.values()], "notes": self.notes}


def attribute_facts(label: str, node: tuple[str, ...], edge: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    for kind, keys in (("node", node), ("edge", edge)):
        if keys:
            names = ", ".join(printable(key, 40) for key in keys[:12]) + f" and {len(keys) - 12} more" * (
                len(keys) > 12
            )
            yield label, f"{kind} attributes: {names}" + f" (compare with --{kind}-attr)" * (label == "ignored")


def input_facts(graphs: tuple[Graph, ...], node: tuple[str, ...], edge: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    """The graphs, how they were read, and the attributes that were compared and ignored."""
    from graphiso.graph import attributes_of

    yield from graph_facts(graphs)
    yield from attribute_facts("compared", node, edge)
    present = attributes_of(*graphs)
    yield from attribute_facts(
        "ignored",
        *(tuple(k for k in keys if k not in named) for keys, named in zip(present, (node, edge), strict=True)),
    )


def mapping_facts(mapping: Mapping[Any, Any], verbose: bool) -> Iterator[tuple[str, str]]:
    limit = None if verbose else 30
    pairs = [f"{printable(v, limit)} -> {printable(w, limit)}" for v, w in islice(mapping.items(), limit)]
    return terminal.listing("mapping", pairs, len(mapping), "--verbose shows all", len(mapping) if verbose else 3)
