"""Common subgraphs by brute force, and random graphs of every kind to try them on."""

from collections import Counter
from itertools import combinations, permutations

import networkx as nx

from graphiso import Graph

ATTRIBUTES = {"node_attrs": "colour", "edge_attrs": "kind"}


def random_pair(rng, most_nodes):
    """Both have the same mix of labels, directions, loops and parallel edges."""
    colours, kinds = rng.choice([1, 1, 2, 3]), rng.choice([1, 1, 2])
    arrows, loops, copies = rng.choice([0, 0, 0.5, 1]), rng.choice([0, 0, 0.3]), rng.choice([1, 1, 1, 3])

    def graph():
        n, density = rng.choice([rng.randint(0, most_nodes), most_nodes]), rng.choice([0.2, 0.4, 0.6, 0.9])
        pairs = [pair for pair in combinations(range(n), 2) if rng.random() < density]
        pairs += [(v, v) for v in range(n) if rng.random() < loops]
        edges = [rng.sample(pair, 2) for pair in pairs for _ in range(rng.randint(1, copies))]
        rng.shuffle(edges)
        return Graph(
            n,
            [v for v, _ in edges],
            [w for _, w in edges],
            directed=[rng.random() < arrows for _ in edges],
            node_attrs={"colour": [rng.randrange(colours) for _ in range(n)]},
            edge_attrs={"kind": [rng.randrange(kinds) for _ in edges]},
        )

    return graph(), graph()


def described_edges(graph):
    kinds = graph.edge_attrs.get("kind", [0] * graph.edge_count)
    return [
        (*ends, arrow, kind) for ends, arrow, kind in zip(graph.edges(), graph.directed.tolist(), kinds, strict=True)
    ]


def renamed(edges, name):
    """The multiset of those between the named nodes."""
    return Counter(
        (name[v], name[w], arrow, kind) if arrow or name[v] < name[w] else (name[w], name[v], arrow, kind)
        for v, w, arrow, kind in edges
        if v in name and w in name
    )


def colours_of(graph):
    return dict(zip(graph.nodes, graph.node_attrs.get("colour", [0] * graph.node_count), strict=True))


def pieces(nodes, edges):
    piece = {v: {v} for v in nodes}
    for v, w, *_ in edges:
        joined = piece[v] | piece[w]
        piece.update(dict.fromkeys(joined, joined))
    return {frozenset(nodes) for nodes in piece.values()}


def brute_force(a, b):
    """The four sizes, by what is maximised and whether it is connected."""
    best = dict.fromkeys([(measure, connected) for measure in ("nodes", "edges") for connected in (False, True)], 0)
    edges_a, edges_b, colours_a, colours_b = described_edges(a), described_edges(b), colours_of(a), colours_of(b)
    for size in range(1, min(a.node_count, b.node_count) + 1):
        for images in combinations(b.nodes, size):
            other = renamed(edges_b, {w: w for w in images})
            for nodes in permutations(a.nodes, size):
                if any(colours_a[v] != colours_b[w] for v, w in zip(nodes, images, strict=True)):
                    continue
                own = renamed(edges_a, dict(zip(nodes, images, strict=True)))
                shared = own & other
                sizes = {"edges": shared.total(), "nodes": size if own == other else 0}
                for measure, value in sizes.items():
                    best[measure, False] = max(best[measure, False], value)
                    if value > best[measure, True] and len(pieces(images, shared)) == 1:
                        best[measure, True] = value
    return best


def assert_valid(result):
    """The mapping is a common part of the kind and size that the result claims."""
    a, b, mapping = result.first, result.second, result.mapping
    assert len(set(mapping.values())) == len(mapping)
    colours_a, colours_b = colours_of(a), colours_of(b)
    assert all(colours_a[v] == colours_b[w] for v, w in mapping.items())
    edges_a, edges_b, same = described_edges(a), described_edges(b), {w: w for w in mapping.values()}
    own, other = renamed(edges_a, mapping), renamed(edges_b, same)
    shared = own & other
    assert len(set(result.edge_mapping.values())) == len(result.edge_mapping)
    for i, j in result.edge_mapping.items():
        assert renamed([edges_a[i]], mapping) == renamed([edges_b[j]], same) != Counter()
    if result.maximise == "nodes":
        assert own == other
        assert (result.size, len(result.edge_mapping)) == (len(mapping), shared.total())
    else:
        assert result.size == len(result.edge_mapping) == shared.total()
    if result.connected and mapping:
        assert nx.is_connected(nx.Graph([*((v, v) for v in mapping), *result.edges]))
    assert result.size <= result.upper_bound
    assert result.optimal == (result.size == result.upper_bound)
