"""The edit distance by brute force, and random graphs to try it on."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations

from graphiso import EditCosts, Graph, Hyperedge

LABELS = {"node_attrs": "l", "edge_attrs": "l"}
COSTS = ("insert_node", "delete_node", "relabel_node", "insert_edge", "delete_edge", "relabel_edge")


def random_graph(rng, most_nodes=4, hyperedges=False):
    n = rng.randint(0, most_nodes)
    m = rng.randint(0, 2 * n)
    labels, arrows = rng.choice((1, 2, 3)), rng.choice((0, 0.5, 1))
    hubs = [
        Hyperedge(
            tuple((rng.randrange(n), rng.choice(("in", "undir", "undir"))) for _ in range(rng.randint(0, 3))),
            {"l": rng.randrange(labels)},
        )
        for _ in range(rng.randint(0, 3) if hyperedges and n else 0)
    ]
    return Graph(
        rng.sample(range(7), n),
        [rng.randrange(n) for _ in range(m)],
        [rng.randrange(n) for _ in range(m)],
        directed=[rng.random() < arrows for _ in range(m)],
        node_attrs={"l": [rng.randrange(labels) for _ in range(n)]},
        edge_attrs={"l": [rng.randrange(labels) for _ in range(m)]},
        hyperedges=hubs,
    )


def random_costs(rng):
    draw = rng.choice(
        (lambda: 1, lambda: rng.randint(0, 3), lambda: rng.choice((0, 0.1, 0.25, 1, 7)), lambda: 4 * rng.random() ** 3)
    )
    return EditCosts(**{name: draw() for name in COSTS})


def bundles(graph, names):
    """The labels of the edges and hyperedges that have the same ends."""
    found = {}
    for v, w, directed, label in zip(graph.sources, graph.targets, graph.directed, graph.edge_attrs["l"], strict=True):
        ends = (names[v], names[w]) if directed else frozenset((names[v], names[w]))
        found.setdefault(ends, Counter())[label] += 1
    for hyperedge in graph.hyperedges:
        ends = "hyperedge", *sorted((names[v], role) for v, role in hyperedge.ends)
        found.setdefault(ends, Counter())[hyperedge.attrs["l"]] += 1
    return found


def least_cost(a, b, costs, seeds=()):
    """Over all partial mappings that have the seeds, which are pairs of ids."""
    price = {name: Fraction(getattr(costs, name)) for name in COSTS}
    change = min(price["relabel_edge"], price["insert_edge"] + price["delete_edge"])
    theirs = bundles(b, range(b.node_count))
    fixed = [(a.nodes.index(v), b.nodes.index(w)) for v, w in seeds]

    def cost(mapping):
        ours = bundles(a, [mapping.get(v, -1 - v) for v in range(a.node_count)])
        counts = Counter(delete_node=a.node_count - len(mapping), insert_node=b.node_count - len(mapping))
        counts["relabel_node"] = sum(a.node_attrs["l"][v] != b.node_attrs["l"][w] for v, w in mapping.items())
        changed = 0
        for ends in ours.keys() | theirs.keys():
            old, new = ours.get(ends, Counter()), theirs.get(ends, Counter())
            gone, come = (old - new).total(), (new - old).total()
            changed += min(gone, come)
            counts.update(delete_edge=max(0, gone - come), insert_edge=max(0, come - gone))
        return changed * change + sum(price[name] * count for name, count in counts.items())

    mappings = (
        dict(zip(kept, image, strict=True))
        for size in range(min(a.node_count, b.node_count) + 1)
        for kept in combinations(range(a.node_count), size)
        for image in permutations(range(b.node_count), size)
    )
    return min(cost(mapping) for mapping in mappings if all(mapping.get(v) == w for v, w in fixed))
