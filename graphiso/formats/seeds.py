"""A table of seeds: pairs of nodes, one of each of two graphs."""

from __future__ import annotations

from contextlib import closing

from graphiso._base import PathLike, inert_cell
from graphiso.formats.options import ReadOptions
from graphiso.formats.source import Source
from graphiso.formats.tables.graphs import read_table
from graphiso.graph import Graph, Node

_OWN_HEADER = ["a", "b"]  # of a saved mapping


def read_seeds(path: PathLike, a: Graph, b: Graph) -> tuple[list[tuple[Node, Node]], list[str]]:
    """The pairs, and notes on the file. A mapping that graphiso saved can be read back."""
    with closing(Source(path, ReadOptions())) as source:
        table = read_table(source)
    first, second = _by_text(a), _by_text(b)
    pairs = []
    for i, (row, line) in enumerate(zip(table.rows, table.lines, strict=True)):
        if len(row) != 2:
            raise source.error("a seed is two cells: a node of A and a node of B", line)
        if i == 0 and _has_header(table.rows, first, second):
            if row != _OWN_HEADER:
                source.note("its first row names no nodes, so it was taken as a header")
            continue
        for cell, known, side in zip(row, (first, second), "AB", strict=True):
            if cell not in known:
                raise source.error(f'"{cell}" is no node of {side}', line)
        pairs.append((first[row[0]], second[row[1]]))
    return pairs, [f"{source.name}: {note}" for note in source.notes]


def _has_header(rows: list[list[str]], first: dict[str, Node], second: dict[str, Node]) -> bool:
    (left, right), *rest = rows
    if not rest:
        return False
    if rows[0] != _OWN_HEADER:
        return left not in first and right not in second
    # The graphs may have nodes named like our own titles. The row is a seed only if it can be one beside the others.
    return left not in first or right not in second or any(row[:1] == [left] or row[1:] == [right] for row in rest)


def _by_text(graph: Graph) -> dict[str, Node]:
    """Each node by its text, and by that text as `write_csv` makes it inert."""
    return {inert_cell(node): node for node in graph.nodes} | {str(node): node for node in graph.nodes}
