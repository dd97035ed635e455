"""Random graphs as arrays of edges, and shuffled copies with a known number of edits."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree


class Edges(NamedTuple):
    """A simple undirected graph."""

    n: int
    ends: np.ndarray


def simple(n: int, ends: np.ndarray) -> Edges:
    ends = np.sort(ends, axis=1)
    keys = np.sort(ends[ends[:, 0] != ends[:, 1]] @ np.array([n, 1]))
    keys = keys[np.diff(keys, prepend=-1) > 0]
    return Edges(n, np.stack(np.divmod(keys, n), axis=1))


def tree(n: int, rng: np.random.Generator) -> Edges:
    """Uniform among the labelled trees: each node hangs from where a random walk first came from."""
    walk = rng.integers(n, size=int(n * (np.log(n) + 12)))
    walk = np.r_[walk, np.arange(n)]
    first = np.empty(n, int)
    first[walk[::-1]] = np.arange(len(walk))[::-1]
    first = first[first > 0]
    return simple(n, np.c_[walk[first - 1], walk[first]])


def binary_tree(n: int, _: np.random.Generator) -> Edges:
    return simple(n, np.c_[np.arange(n - 1) // 2, np.arange(1, n)])


def grid(n: int, rng: np.random.Generator) -> Edges:
    """Square or oblong."""
    rows = round(n**0.5 * rng.choice([1, 0.7]))
    places = np.arange(rows * round(n / rows)).reshape(rows, -1)
    across, down = np.c_[places[:, :-1].ravel(), places[:, 1:].ravel()], np.c_[places[:-1].ravel(), places[1:].ravel()]
    return simple(places.size, np.r_[across, down])


def regular(n: int, rng: np.random.Generator) -> Edges:
    """Of degree 3 or 4."""
    degree = int(rng.choice([3, 3, 4]))
    while True:
        graph = simple(n, rng.permutation(np.repeat(np.arange(n), degree)).reshape(-1, 2))
        if 2 * len(graph.ends) == n * degree:
            return graph


def geometric(n: int, rng: np.random.Generator) -> Edges:
    """Of mean degree 5 to 10."""
    radius = (rng.uniform(5, 10) / np.pi / n) ** 0.5
    return simple(n, KDTree(rng.random((n, 2))).query_pairs(radius, output_type="ndarray"))


def attachment(n: int, rng: np.random.Generator) -> Edges:
    """Each new node has 2 or 3 edges, each to an end of a random earlier edge."""
    each = int(rng.choice([2, 3]))
    ends = [0, 1]
    for node, draws in enumerate(rng.random((n - 2, each)).tolist(), 2):
        count = len(ends)
        for draw in draws:
            ends += node, ends[int(draw * count)]
    return simple(n, np.array(ends).reshape(-1, 2))


def uniform(n: int, rng: np.random.Generator) -> Edges:
    """Of mean degree 6."""
    return simple(n, rng.integers(n, size=(3 * n, 2)))


def shuffled(graph: Edges, rng: np.random.Generator) -> Edges:
    return Edges(graph.n, rng.permutation(graph.n)[graph.ends][rng.permutation(len(graph.ends))])


def with_edges_changed(graph: Edges, removed: int, added: int, rng: np.random.Generator) -> Edges:
    n = graph.n
    new = simple(n, rng.integers(n, size=(3 * added + 20, 2))).ends
    new = new[~np.isin(new @ np.array([n, 1]), graph.ends @ np.array([n, 1]), assume_unique=True)]
    kept = graph.ends[rng.permutation(len(graph.ends))[removed:]]
    return Edges(n, np.r_[kept, new[rng.permutation(len(new))[:added]]])


def with_share_changed(graph: Edges, share: float, rng: np.random.Generator) -> tuple[Edges, int]:
    """A shuffled copy with that share of its edges removed or added, half of each, and the number of edits."""
    count = max(1, round(share * len(graph.ends)))
    return shuffled(with_edges_changed(graph, count - count // 2, count // 2, rng), rng), count


def with_few_edits(graph: Edges, rng: np.random.Generator) -> tuple[Edges, int]:
    """A shuffled copy after 1 to 10 edits of nodes and edges, and their number. A node's edges count as edits too."""
    made = left = int(rng.integers(1, 11))
    n, ends = graph
    victim = rng.integers(n)
    touching = (ends == victim).any(axis=1)
    if rng.random() < 0.4 and touching.sum() < left:
        left -= 1 + int(touching.sum())
        ends = ends[~touching]
        n, ends = n - 1, ends - (ends > victim)
    links = np.zeros((0, 2), int)
    has_new_node = rng.random() < 0.4 and left > 0
    if has_new_node:
        count = int(rng.integers(min(left, 4)))
        links = np.c_[rng.choice(n, count, replace=False), np.full(count, n)]
        left -= 1 + count
    removed = int(rng.binomial(left, 0.5))
    changed = with_edges_changed(Edges(n, ends), removed, left - removed, rng)
    return shuffled(Edges(n + has_new_node, np.r_[changed.ends, links]), rng), made
