"""Lines that several commands' reports share."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import TYPE_CHECKING, Any

from graphiso._base import counted, printable
from graphiso.cli import terminal

if TYPE_CHECKING:
    from graphiso import Graph


def describe(graph: Graph) -> str:
    sizes = [counted(graph.node_count, "node"), counted(graph.edge_count, "edge")]
    if directed := int(graph.directed.sum()):
        sizes[1] += " (directed)" if directed == graph.edge_count else f" ({directed:,} directed)"
    if graph.hyperedges:
        sizes.append(counted(len(graph.hyperedges), "hyperedge"))
    return f"{graph.name}: {', '.join(sizes)}"


def attribute_facts(label: str, node: tuple[str, ...], edge: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    for kind, keys in (("node", node), ("edge", edge)):
        if keys:
            names = ", ".join(printable(key, 40) for key in keys[:12]) + f" and {len(keys) - 12} more" * (
                len(keys) > 12
            )
            yield label, f"{kind} attributes: {names}" + f" (compare with --{kind}-attr)" * (label == "ignored")


def input_facts(graphs: tuple[Graph, ...], node: tuple[str, ...], edge: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    """The graphs, the attributes that were compared and ignored, and how the files were read."""
    from graphiso.graph import attributes_of

    yield from zip("AB", map(describe, graphs), strict=False)
    yield from attribute_facts("compared", node, edge)
    present = attributes_of(*graphs)
    yield from attribute_facts(
        "ignored",
        *(tuple(k for k in keys if k not in named) for keys, named in zip(present, (node, edge), strict=True)),
    )
    yield from (("note", f"{side}: {note}") for side, graph in zip("AB", graphs, strict=False) for note in graph.notes)


def mapping_facts(mapping: Mapping[Any, Any], verbose: bool) -> Iterator[tuple[str, str]]:
    limit = None if verbose else 30
    pairs = [f"{printable(v, limit)} -> {printable(w, limit)}" for v, w in islice(mapping.items(), limit)]
    return terminal.listing("mapping", pairs, len(mapping), "--verbose shows all", len(mapping) if verbose else 3)
