"""Lines that several commands' reports share."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

from graphiso._base import counted, printable
from graphiso.cli import terminal

if TYPE_CHECKING:
    from graphiso import Graph, Reading

_ATTRIBUTES_SHOWN = 12
_PAIRS_SHOWN = 30  # more than three lines can hold
_ID_LENGTH = 30  # characters


def describe(graph: Graph) -> str:
    edges = counted(graph.edge_count, "edge")
    if directed := int(graph.directed.sum()):
        edges += " (directed)" if directed == graph.edge_count else f" ({directed:,} directed)"
    sizes = [counted(graph.node_count, "node"), edges]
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


def reweighting_fact(steps: int) -> tuple[str, str]:
    return "reweighting", counted(steps, "step") if steps else "no steps"


def attribute_facts(
    label: str, node: Sequence[str], edge: Sequence[str], weight: str | None = None
) -> Iterator[tuple[str, str]]:
    if weight:
        edge = [*edge, weight]
    for kind, keys in (("node", node), ("edge", edge)):
        if not keys:
            continue
        text = ", ".join(printable(key, 40) for key in keys[:_ATTRIBUTES_SHOWN])
        if len(keys) > _ATTRIBUTES_SHOWN:
            text += f" and {len(keys) - _ATTRIBUTES_SHOWN} more"
        if label == "ignored":
            text += f" (compare with --{kind}-attr)"
        yield label, f"{kind} attributes: {text}"


def input_facts(
    graphs: Sequence[Graph], node: Sequence[str], edge: Sequence[str], weight: str | None = None
) -> Iterator[tuple[str, str]]:
    """The graphs, how they were read, and the attributes that were compared and ignored."""
    on_nodes: set[str] = set()
    on_edges: set[str] = set()
    for graph in graphs:
        on_nodes.update(graph.node_attrs)
        on_edges.update(graph.edge_attrs, *(hyperedge.attrs for hyperedge in graph.hyperedges))
    yield from graph_facts(graphs)
    yield from attribute_facts("compared", node, edge, weight)
    yield from attribute_facts("ignored", sorted(on_nodes - {*node}), sorted(on_edges - {*edge, weight}))


def mapping_facts(mapping: Mapping[Any, Any], verbose: bool) -> Iterator[tuple[str, str]]:
    if verbose:
        pairs = [f"{printable(v)} -> {printable(w)}" for v, w in mapping.items()]
        return terminal.listing("mapping", pairs, len(pairs), "", lines=len(pairs))
    first = islice(mapping.items(), _PAIRS_SHOWN)
    pairs = [f"{printable(v, _ID_LENGTH)} -> {printable(w, _ID_LENGTH)}" for v, w in first]
    return terminal.listing("mapping", pairs, len(mapping), "--verbose shows all")
