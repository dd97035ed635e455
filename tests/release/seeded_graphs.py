"""Families of graphs that reach every part of the scheme graphiso1. Each function makes one graph from its dice.

The records are of exactly these graphs. To cover more, add a family and record it from the release.
"""

import datetime
import enum
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import numpy as np

from graphiso import Graph, Hyperedge


class Cards:
    class Suit(enum.Enum):  # nested, so that its name and its qualified name differ
        HEARTS = 1


VALUES = [
    *(None, True, False, 0, 1, -7, 10, 2**64, 2**2047, 2**2048, -(2**2048)),
    *(1.0, -0.0, 0.1, -2.5, 1e300, float("nan"), float("inf"), float("-inf"), Fraction(1, 3), Decimal("0.1")),
    *("", "1", "a", "B", "grün", 'a "b"\n', "\U0001f600", b"", b"\x00\xfe", 2 + 0j, 1 - 2j, Cards.Suit.HEARTS),
    *((), (2, "a", None), [[1], 0.5], frozenset({10, 9, "a"}), {"b": 1, "a": [2]}),
    *(np.int8(3), np.float32(0.1), np.bool_(True), np.str_("a"), np.array([[1, 2], [3, 4]])),
    *(datetime.date(2020, 2, 29), datetime.time(1, 2, 3), datetime.datetime(2020, 1, 2, 3, 4, 5, 6)),
    datetime.datetime(2020, 1, 2, 3, tzinfo=datetime.timezone(datetime.timedelta(hours=2))),
]


def small(dice):
    n = dice.between(0, 12)
    return _graph(n, _random_edges(dice, n, dice.between(1, 9)))


def mixed(dice):
    """Directions, loops, parallel edges, hyperedges, and two attributes of each kind."""
    n = dice.between(1, 9)
    edges = [(dice.below(n), dice.below(n)) for _ in range(dice.between(1, 14))]
    hyperedges = []
    for _ in range(dice.pick([0, 0, 1, 3])):
        ends = tuple((dice.below(n), dice.pick(["in", "out", "undir"])) for _ in range(dice.between(1, 4)))
        hyperedges += [Hyperedge(tuple(dice.shuffled(ends)), {"w": dice.below(3)}) for _ in range(dice.between(1, 3))]
    return _graph(
        n,
        edges,
        directed=[dice.one_in(2) for _ in edges],
        node_attrs={key: [dice.pick([None, 9, 10]) for _ in range(n)] for key in ["z", "é"][: dice.below(3)]},
        edge_attrs={key: [dice.below(3) for _ in edges] for key in ["w", "k"][: dice.below(3)]},
        hyperedges=hyperedges,
    )


def values(dice):
    """A path with values of every type that has a token."""
    nodes = [dice.pick(VALUES) for _ in range(3)]
    edges = [dice.pick(VALUES) for _ in range(2)]
    return _graph(3, [(0, 1), (1, 2)], node_attrs={"value": nodes}, edge_attrs={"value": edges})


def regular(dice):
    """Around the cell size where invariants start, and the degree where they change."""
    n = dice.pick([8, 12, 16, 18, 19, 20, 21, 22, 30, 48])
    return _graph(n, _regular_edges(dice, n, dice.between(3, 7)))


def dense(dice):
    """Complements of sparse regular graphs, with degrees on both sides of 64, 128 and 192."""
    n, degree = dice.pick([(68, 3), (70, 4), (80, 3), (132, 3), (134, 4), (196, 3), (197, 4), (198, 4)])
    return _graph(n, _complement(n, _regular_edges(dice, n, degree)))


def covers(dice):
    """Many sheets over a small graph: refinement leaves a large cell for each of its nodes."""
    base, sheets = dice.between(1, 6), dice.pick([2, 3, 4, 6, 10, 19, 20, 21, 24])
    edges, directed, kinds = [], [], []
    has_directions, kind_count = dice.one_in(3), dice.pick([1, 1, 2, 3])
    for _ in range(dice.between(base, 3 * base + 2)):
        tail, head = dice.below(base) * sheets, dice.below(base) * sheets
        edges += [(tail + i, head + j) for i, j in enumerate(_derangement(dice, sheets))]
        directed += [has_directions and dice.one_in(2)] * sheets
        kinds += [dice.below(kind_count)] * sheets
    return _graph(base * sheets, edges, directed=directed, edge_attrs={"kind": kinds})


def pieces(dice):
    """Unions and joins, nested, of parts that refinement cannot tell apart."""
    return _graph(*_nested(dice, dice.between(1, 3), dice.between(2, 3)))


def majorities(dice):
    """Complete graphs whose edges have kinds, so that the usual relation between cells is now one and now none."""
    n = dice.between(4, 12)
    kind_of_step = [dice.below(3) for _ in range(n)]
    copies = dice.between(1, 2)
    edges, kinds = [], []
    for v, w in combinations(range(copies * n), 2):
        step = (w - v) % n
        kind = kind_of_step[min(step, n - step)] if v // n == w // n else kind_of_step[step]
        if kind:
            edges.append((v, w))
            kinds.append(kind)
    colours = [v // n for v in range(copies * n)]
    return _graph(copies * n, edges, node_attrs={"side": colours}, edge_attrs={"kind": kinds})


def trees(dice):
    n = dice.between(2, 60)
    return _graph(n, [(v, dice.below(1 + v // dice.between(2, 4))) for v in range(1, n)])


def circulants(dice):
    n = dice.between(5, 48)
    steps = sorted({dice.between(1, n // 2) for _ in range(dice.between(1, 6))})
    return _graph(n, [(v, (v + step) % n) for v in range(n) for step in steps], directed=dice.one_in(3))


def latin_squares(dice):
    """Strongly regular graphs, from a cyclic square in which some 2 x 2 subsquares are turned."""
    order = dice.pick([4, 6, 8])
    half = order // 2
    square = {(row, column): (row + column) % order for row in range(order) for column in range(order)}
    for _ in range(dice.below(6)):
        row, column = dice.below(half), dice.below(half)
        for r in (row, row + half):
            square[r, column], square[r, column + half] = square[r, column + half], square[r, column]
    cells = [(*place, symbol) for place, symbol in square.items()]
    pairs = combinations(range(len(cells)), 2)
    return _graph(len(cells), [(v, w) for v, w in pairs if any(cells[v][i] == cells[w][i] for i in range(3))])


def parity_gadgets(dice, sizes=(4, 6, 10, 16, 24)):
    """Cai, Fürer and Immerman's construction over a cubic graph, with one level of search for each cycle."""
    n = dice.pick(sizes)
    even_subsets = [(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0)]
    ports_used, edges = [0] * n, []
    for v, w in _regular_edges(dice, n, 3):
        twist = dice.below(2)
        for i, ours in enumerate(even_subsets):
            for j, theirs in enumerate(even_subsets):
                if ours[ports_used[v]] ^ theirs[ports_used[w]] == twist:
                    edges.append((4 * v + i, 4 * w + j))
        ports_used[v] += 1
        ports_used[w] += 1
    return _graph(4 * n, edges, node_attrs={"gadget": [v // 4 for v in range(4 * n)]} if n > 10 else None)


def deep(dice):
    """Search trees so deep that the target cell is chosen within a window."""
    return parity_gadgets(dice, sizes=(900, 1200, 1600))


def _graph(n, edges, **options):
    return Graph(n, [v for v, _ in edges], [w for _, w in edges], **options)


def _random_edges(dice, n, tenths):
    return [edge for edge in combinations(range(n), 2) if dice.below(10) < tenths]


def _complement(n, edges):
    present = {(min(edge), max(edge)) for edge in edges}
    return [edge for edge in combinations(range(n), 2) if edge not in present]


def _derangement(dice, n):
    while True:
        image = dice.shuffled(range(n))
        if all(v != w for v, w in enumerate(image)):
            return image


def _regular_edges(dice, n, degree):
    """A circulant, stirred by swapping the ends of edges. With n odd, an odd degree is rounded down."""
    edges = [(v, (v + step) % n) for v in range(n) for step in range(1, degree // 2 + 1)]
    if degree % 2 and n % 2 == 0:
        edges += [(v, v + n // 2) for v in range(n // 2)]
    present = set(map(frozenset, edges))
    for _ in range(2 * len(edges)):
        i, j = dice.below(len(edges)), dice.below(len(edges))
        (a, b), (c, d) = edges[i], edges[j]
        swapped = {frozenset((a, d)), frozenset((c, b))}
        if len({a, b, c, d}) == 4 and present.isdisjoint(swapped):
            present -= {frozenset((a, b)), frozenset((c, d))}
            present |= swapped
            edges[i], edges[j] = (a, d), (c, b)
    return edges


def _nested(dice, depth, degree):
    if depth == 0:
        n = dice.pick([4, 6, 8])
        return n, _random_edges(dice, n, 4) if dice.one_in(3) else _regular_edges(dice, n, degree)
    n, edges = 0, []
    for _ in range(dice.between(1, 2)):
        size, part = _nested(dice, depth - 1, degree)
        for _ in range(dice.between(1, 2)):
            edges += [(n + v, n + w) for v, w in part]
            n += size
    return n, _complement(n, edges) if dice.one_in(3) else edges
