"""What happens to every graph that a reader gives: limits, the options that change it, and its description."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from typing import Any

from graphiso._base import printable
from graphiso.formats.detection import detect
from graphiso.formats.direction import with_direction
from graphiso.formats.options import Limits
from graphiso.formats.source import BYTES_PER_CELL, Source
from graphiso.formats.values import number_or_text, with_numbers
from graphiso.graph import Graph, Hyperedge, Reading, described


def finished(graph: Graph, source: Source, name: str) -> Graph:
    options = source.options
    source.limit("nodes", graph.node_count)
    source.limit("edges", graph.edge_count)
    if isinstance(graph.nodes, range) and options.limits.max_nodes == Limits.max_nodes:
        # A count costs nothing to read, but every comparison has arrays of that length.
        source.limit_memory(BYTES_PER_CELL * graph.node_count, f"its {graph.node_count:,} nodes")
    if options.source is not None and source.ends is None:
        error = source.error("--source and --target choose the columns of an edge list, and this is none")
        if not source.pass_over("source", error, quietly=True):
            raise error
    if options.nodes is not None:
        from graphiso.formats.node_tables import with_nodes

        graph = with_nodes(graph, source)
    if options.parse_numbers:
        graph = graph.replace(node_attrs=with_numbers(graph.node_attrs), edge_attrs=with_numbers(graph.edge_attrs))
        if graph.hyperedges:
            graph = graph.replace(hyperedges=list(map(_hyperedge_with_numbers, graph.hyperedges)))
    if options.directed is not None:
        source.direction_reason = "by --directed" if options.directed else "by --undirected"
        turned = with_direction(graph, options.directed)
        if turned.edge_count < graph.edge_count:
            source.left_out["opposite arc"] = graph.edge_count - turned.edge_count
        graph = turned
    for values in (graph.nodes, *graph.node_attrs.values(), *graph.edge_attrs.values()):
        if not isinstance(values, range):
            _note_spellings(source, values)
    return described(graph, name, source.notes, reading_of(source, _direction(graph)))


def reading_of(source: Source, direction: str | None = None) -> Reading:
    format, chosen_by = source.detected or detect(source)
    return Reading(
        format=format,
        chosen_by=chosen_by,
        dialect=source.dialect,
        sheet=source.sheet,
        header=source.header,
        ends=source.ends,
        direction=direction,
        direction_reason=source.direction_reason if direction else "",
        left_out=tuple((noun, count) for noun, count in source.left_out.items() if count),
        node_table=source.node_table,
    )


def _hyperedge_with_numbers(hyperedge: Hyperedge) -> Hyperedge:
    return Hyperedge(hyperedge.ends, {name: number_or_text(value) for name, value in hyperedge.attrs.items()})


def _direction(graph: Graph) -> str | None:
    if not graph.edge_count:
        return None
    if graph.directed.all():
        return "directed"
    return "mixed" if graph.directed.any() else "undirected"


def _note_spellings(source: Source, values: Iterable[Any]) -> None:
    """An accented letter may be one character or two. Such names look alike, but are different text."""
    texts = [value for value in values if type(value) is str and not value.isascii()]
    if unicodedata.is_normalized("NFC", " ".join(texts)):
        return
    spellings: dict[str, str] = {}
    for text in texts:
        if spellings.setdefault(unicodedata.normalize("NFC", text), text) != text:
            source.note(
                f'"{printable(text, 40)}" is spelled in two ways in Unicode, composed and decomposed; '
                "they count as different"
            )
            return
