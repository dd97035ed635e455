"""The fast route for a long, regular edge list of two or three columns. The first rows decide its layout."""

from __future__ import annotations

import numpy as np

from graphiso.errors import InputError
from graphiso.formats._scanner import scan_edges
from graphiso.formats.source import Source
from graphiso.formats.tables import edges
from graphiso.formats.tables.attributes import declared_type
from graphiso.formats.tables.cells import is_whole
from graphiso.formats.tables.layout import EdgeLayout, decide
from graphiso.formats.tables.splitting import split_text
from graphiso.formats.tables.table import Table
from graphiso.formats.tables.vocabulary import LABELS, plain
from graphiso.graph import Graph

_SAMPLE_CHARACTERS = 1 << 13
_SAMPLE_ROWS = 20


def from_plain_text(source: Source, text: str, kind: str) -> Graph | None:
    """None where the careful route is needed, which is also the one to refuse a file."""
    cut = text.find("\n", _SAMPLE_CHARACTERS) if len(text) >= 2 * _SAMPLE_CHARACTERS else -1
    if cut < 0 or '"' in text[:cut]:
        return None
    notes, left_out = list(source.notes), source.left_out.copy()
    try:
        graph = _scanned(split_text(source, text[:cut]), text, kind)
    except InputError:
        graph = None
    if graph is None:
        source.notes, source.left_out = notes, left_out
    return graph


def _scanned(sample: Table, text: str, kind: str) -> Graph | None:
    first, width = sample.rows[0], len(sample.rows[-1])
    if len(sample.rows) <= _SAMPLE_ROWS or width not in (2, 3) or sample.separator not in (None, "\t", ",", ";"):
        return None
    if len(first) != width or not all(first) or (width == 3 and _has_distinct_starts(sample)):
        return None

    def scan_from(row: int) -> tuple[list[str], np.ndarray, list[float]] | None:
        lines = text[: 2 * _SAMPLE_CHARACTERS].split("\n")[: sample.lines[row] - 1]
        start = sum(len(line) + 1 for line in lines)
        return scan_edges(text[start:].encode(), ord(sample.separator or " "), width)

    scanned = scan_from(0)
    start = 0 if scanned is not None else 1  # a header's third cell is no number
    scanned = scanned or scan_from(1)
    if scanned is None:
        return None
    ids, pairs, weights = scanned
    later = pairs[2:] if start == 0 else pairs
    sample.later_names = {name for name in first[:2] if name in ids and (later == ids.index(name)).any()}
    if is_whole(first[-1]) and len(later) // 2 in (int(first[-1]), int(first[0]) if is_whole(first[0]) else None):
        return None  # the first row may count the others
    layout = decide(sample, kind)
    if not isinstance(layout, EdgeLayout) or layout.ends != (0, 1) or bool(layout.names) != layout.first_row:
        return None
    name, is_text = "weight", False
    if layout.names is not None:
        name, is_text = declared_type(first[-1]) or (first[-1], False)
    if layout.names is None:
        if start:
            return None
    elif sample.later_names or first[0] == first[1] or is_text or plain(name) in LABELS:
        return None
    elif start == 0:
        ids, pairs, weights = ids[2:], pairs[2:] - 2, weights[1:]
    columns = {name: weights} if width == 3 else {}
    return edges.finished(sample, layout, Graph(ids, pairs[0::2], pairs[1::2], edge_attrs=columns))


def _has_distinct_starts(sample: Table) -> bool:
    """Such a column may number the rows, which only all of it can tell."""
    starts = sample.column(0, 1)
    return (
        len(set(starts)) == len(starts)
        and all(map(is_whole, starts))
        and (max(map(int, starts)) <= len(starts) + 1 or starts == sorted(starts, key=int))
    )
