"""Graphs whose relations are known from how they are built. Whatever is random takes a seed."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, product
from typing import Any

import numpy as np

from graphiso.graph import Graph


def related(points: Iterable[Any], adjacent: Callable[[Any, Any], bool]) -> Graph:
    listed = list(points)
    edges = [(i, j) for i, j in combinations(range(len(listed)), 2) if adjacent(listed[i], listed[j])]
    return Graph.from_edges(edges, nodes=range(len(listed)))


def numbered(edges: Iterable[tuple[Any, Any]]) -> Graph:
    graph = Graph.from_edges(edges)
    return graph.replace(nodes=graph.node_count)


def relabelled(graph: Graph, seed: int) -> Graph:
    """An isomorphic copy: nodes shuffled and numbered anew, edges shuffled, undirected ones turned at random."""
    rng = np.random.default_rng(seed)
    graph = graph.reordered(rng.permutation(graph.node_count))
    order = rng.permutation(graph.edge_count)
    turned = ~graph.directed & (rng.random(graph.edge_count) < 0.5)
    return graph.replace(
        nodes=graph.node_count,
        sources=np.where(turned, graph.targets, graph.sources)[order],
        targets=np.where(turned, graph.sources, graph.targets)[order],
        directed=graph.directed[order],
        edge_attrs={key: [column[i] for i in order.tolist()] for key, column in graph.edge_attrs.items()},
        name="",
    )


def union(graphs: Sequence[Graph], *, joined: bool = False) -> Graph:
    """Side by side; if `joined`, with every edge between different ones."""
    owner = np.repeat(np.arange(len(graphs)), [graph.node_count for graph in graphs])
    starts = np.searchsorted(owner, np.arange(len(graphs)))
    ends = [np.stack([graph.sources, graph.targets]) + start for graph, start in zip(graphs, starts, strict=True)]
    if joined:
        ends.append(np.stack(np.nonzero(owner[:, None] < owner)))
    return Graph(len(owner), *np.hstack(ends))


def cycle(n: int) -> Graph:
    return Graph(n, np.arange(n), (np.arange(n) + 1) % n)


def grid(rows: int, columns: int) -> Graph:
    places = np.arange(rows * columns).reshape(rows, columns)
    tails = np.r_[places[:-1].ravel(), places[:, :-1].ravel()]
    heads = np.r_[places[1:].ravel(), places[:, 1:].ravel()]
    return Graph(rows * columns, tails, heads)


def hypercube(dimension: int) -> Graph:
    return related(range(1 << dimension), lambda x, y: (x ^ y).bit_count() == 1)


def generalised_petersen(n: int, k: int) -> Graph:
    spokes = [(i, n + i) for i in range(n)]
    return numbered(spokes + [(i, (i + 1) % n) for i in range(n)] + [(n + i, n + (i + k) % n) for i in range(n)])


def random_tree(n: int, seed: int) -> Graph:
    """Each node hangs from a random earlier one."""
    children = np.arange(1, n)
    return Graph(n, np.random.default_rng(seed).integers(children), children)


def random_regular(n: int, degree: int, seed: int) -> Graph:
    """Random pairings until one is simple, which is quick for degrees up to about 5."""
    rng = np.random.default_rng(seed)
    while True:
        low, high = np.sort(rng.permutation(np.repeat(np.arange(n), degree)).reshape(2, -1), axis=0)
        if (low < high).all() and len(np.unique(low * n + high)) == len(low):
            return Graph(n, low, high)


def rook(side: int) -> Graph:
    return related(product(range(side), repeat=2), lambda x, y: x[0] == y[0] or x[1] == y[1])


def shrikhande() -> Graph:
    """It has the parameters of rook(4), but each neighbourhood is a hexagon rather than two triangles."""
    steps = {(0, 1), (0, 3), (1, 0), (3, 0), (1, 1), (3, 3)}
    return related(product(range(4), repeat=2), lambda x, y: ((x[0] - y[0]) % 4, (x[1] - y[1]) % 4) in steps)


def paley(order: int) -> Graph:
    """For a prime that is 1 modulo 4, or the square of an odd prime."""
    p = math.isqrt(order) if math.isqrt(order) ** 2 == order else order
    field = list(product(range(p), range(order // p)))  # a + b sqrt(d)
    d = min(set(range(p)) - {x * x % p for x in range(p)})
    squares = {((a * a + d * b * b) % p, 2 * a * b % p) for a, b in field}
    return related(field, lambda x, y: ((x[0] - y[0]) % p, (x[1] - y[1]) % p) in squares)


def switched_triangular(switched: Iterable[tuple[int, int]] = ()) -> Graph:
    """The line graph of K8, with adjacency reversed between `switched` and the rest: the Chang graphs."""
    chosen = set(map(frozenset, switched))
    pairs = map(frozenset, combinations(range(8), 2))
    return related(pairs, lambda x, y: bool(x & y) != ((x in chosen) != (y in chosen)))


def latin_square(square: Sequence[Sequence[int]]) -> Graph:
    cells = [(row, column, symbol) for row, line in enumerate(square) for column, symbol in enumerate(line)]
    return related(cells, lambda x, y: x[0] == y[0] or x[1] == y[1] or x[2] == y[2])


def random_latin_square(side: int, seed: int, switches: int = 0) -> list[list[int]]:
    """The cyclic square after some switches, each of which swaps two rows or columns along one cycle."""
    rng = random.Random(seed)
    square = [[(row + column) % side for column in range(side)] for row in range(side)]
    for _ in range(switches):
        first, second = rng.sample(square, 2)
        columns = [rng.randrange(side)]
        while (column := first.index(second[columns[-1]])) != columns[0]:
            columns.append(column)
        for column in columns:
            first[column], second[column] = second[column], first[column]
        square = [list(line) for line in zip(*square, strict=True)]
    return square


def projective_plane(p: int) -> Graph:
    """The incidence graph of the plane over a prime field."""
    points = np.array([(1, a, b) for a in range(p) for b in range(p)] + [(0, 1, a) for a in range(p)] + [(0, 0, 1)])
    on, lines = np.nonzero(points @ points.T % p == 0)
    return Graph(2 * len(points), on, lines + len(points))


def parity_graph(equations: Sequence[Sequence[Any]], odd: Iterable[int] = ()) -> Graph:
    """A pair of nodes for each variable, and a node for each solution of each equation over GF(2).

    The variables of an equation add up to 1 if its index is in `odd`, and otherwise to 0.
    """
    odd = set(odd)
    return numbered(
        ((index, bits), (variable, "is", bit))
        for index, variables in enumerate(equations)
        for bits in product((0, 1), repeat=len(variables))
        if sum(bits) % 2 == (index in odd)
        for variable, bit in zip(variables, bits, strict=True)
    )


def cfi(base: Graph, *, twisted: bool = False) -> Graph:
    """Cai, Furer and Immerman's graph. Over a connected base of degree 3 or more, one twist changes its class."""
    incident: list[list[int]] = [[] for _ in base.nodes]
    for edge, ends in enumerate(zip(base.sources.tolist(), base.targets.tolist(), strict=True)):
        for end in ends:
            incident[end].append(edge)
    return parity_graph(incident, [0] if twisted else [])
