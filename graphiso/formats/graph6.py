"""graph6, sparse6 and digraph6: one graph a line, six bits a character."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphiso.errors import InputError
from graphiso.formats.source import Source
from graphiso.graph import Graph

_HEADERS = (">>graph6<<", ">>sparse6<<", ">>digraph6<<")
_KINDS = {"": "graph6", ":": "sparse6", "&": "digraph6"}  # by prefix


def read(source: Source) -> Iterator[Graph]:
    for number, line in source.lines():
        if line not in _HEADERS:
            yield parse_line(source, line, number)


def parse_line(source: Source, line: str, number: int) -> Graph:
    for header in _HEADERS:
        line = line.removeprefix(header)
    if line.startswith(";"):
        raise source.error("incremental sparse6 is not supported; convert it with nauty's copyg -s", number)
    if line.startswith("+"):
        raise source.error('"+" is the old prefix of digraph6, which is not supported; today it is "&"', number)
    kind = line[0] if line.startswith((":", "&")) else ""
    digits = np.frombuffer(line[len(kind) :].encode("utf-8", "replace"), np.uint8) - np.uint8(63)
    if not len(digits) or digits.max() > 63:
        raise source.error("this is not graph6: only the characters from ? to ~ may appear", number)
    start, end = _place_of_size(digits)
    if len(digits) < end:
        raise source.error("the line is cut off within its count of nodes", number)
    n = sum(digit << 6 * place for place, digit in enumerate(reversed(digits[start:end].tolist())))
    source.limit("nodes", n, number)
    bits = np.unpackbits(digits[end:, None], axis=1)[:, 2:].ravel()
    source.direction_reason = f"as always in {_KINDS[kind]}"
    if kind == ":":
        return Graph(n, *_sparse_edges(n, bits))
    size = n * n if kind else n * (n - 1) // 2
    if len(digits) - end != (size + 5) // 6:
        needed, found = (size + 5) // 6, len(digits) - end
        raise source.error(f"{n:,} nodes need {needed:,} characters of edges, but the line has {found:,}", number)
    places = np.flatnonzero(bits[:size])
    if kind:
        return Graph(n, *np.divmod(places, max(n, 1)), directed=True)
    column_starts = np.arange(n) * (np.arange(n) - 1) // 2
    columns = np.searchsorted(column_starts, places, side="right") - 1
    return Graph(n, places - column_starts[columns], columns)


def _place_of_size(digits: NDArray[np.uint8]) -> tuple[int, int]:
    """The number of nodes has one digit; or three after the mark 63; or six after two marks."""
    if digits[0] < 63:
        return 0, 1
    return (2, 8) if digits[1:2].tolist() == [63] else (1, 4)


def _sparse_edges(n: int, bits: NDArray[np.uint8]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Each item is a bit b and a number x: v += b; then x > v moves v to x, and otherwise xv is an edge."""
    width = (n - 1).bit_length() if n else 0
    items = bits[: len(bits) - len(bits) % (width + 1)].reshape(-1, width + 1)
    x = np.zeros(len(items), np.int64)
    for column in items.T[1:]:
        x = 2 * x + column
    steps = np.cumsum(items[:, 0], dtype=np.int64)
    jumps = np.maximum.accumulate(np.r_[0, x - steps])  # v - steps only ever rises, and only by a move
    v = steps + jumps[:-1]
    kept = (x <= v) & (v < n)
    return x[kept], v[kept]


def encode(graph: Graph, kind: str) -> bytes:
    """One line of "graph6", "sparse6" or "digraph6". What the format cannot hold is refused."""
    n = graph.node_count
    tails, heads = graph.sources.astype(np.int64), graph.targets.astype(np.int64)
    if graph.hyperedges or (graph.directed != (kind == "digraph6")).any():
        wanted = "directed" if kind == "digraph6" else "undirected"
        raise InputError(f"{kind} holds only {wanted} edges; GraphML holds any")
    low, high = np.minimum(tails, heads), np.maximum(tails, heads)
    if kind == "sparse6":
        return b":" + _characters(np.r_[_size_bits(n), _sparse_bits(n, low, high)])
    places = tails * n + heads if kind == "digraph6" else high * (high - 1) // 2 + low
    if (kind == "graph6" and (low == high).any()) or len(np.unique(places)) < len(places):
        raise InputError(f"{kind} cannot hold this graph's loops or parallel edges; sparse6 or GraphML can")
    bits = np.zeros(n * n if kind == "digraph6" else n * (n - 1) // 2, np.uint8)
    bits[places] = 1
    prefix = b"&" if kind == "digraph6" else b""
    return prefix + _characters(np.r_[_size_bits(n), bits])


def _sparse_bits(n: int, low: NDArray[Any], high: NDArray[Any]) -> NDArray[np.uint8]:
    width = (n - 1).bit_length() if n else 0
    order = np.lexsort((low, high))
    low, high = low[order], high[order]
    gaps = np.diff(high, prepend=0)
    items = np.stack([1 << width | high, (gaps == 1).astype(np.int64) << width | low], axis=1)
    bits = _bits(items[np.stack([gaps > 1, np.ones_like(gaps, bool)], axis=1)], width + 1)
    padding = np.ones(-len(bits) % 6, np.uint8)
    if n == 1 << width and len(high) and high[-1] == n - 2 and len(padding) > width:
        padding[0] = 0  # all ones would read as a loop at the last node
    return np.concatenate([bits, padding])


def _size_bits(n: int) -> NDArray[np.uint8]:
    """As `_place_of_size` reads them. The first digit of a size must not be the mark 63."""
    if n < 63:
        return _bits(np.array([n]), 6)
    marks, width = (6, 18) if n < 63 << 12 else (12, 36)
    return np.concatenate([np.ones(marks, np.uint8), _bits(np.array([n]), width)])


def _bits(values: NDArray[Any], width: int) -> NDArray[np.uint8]:
    return np.unpackbits(values.astype(">u8")[:, None].view(np.uint8), axis=1)[:, 64 - width :].ravel()


def _characters(bits: NDArray[np.uint8]) -> bytes:
    rows = np.concatenate([bits, np.zeros(-len(bits) % 6, np.uint8)]).reshape(-1, 6)
    return ((np.packbits(rows, axis=1) >> 2) + 63).tobytes() + b"\n"
