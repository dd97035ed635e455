"""Answers that owe nothing to graphiso's search, and the random graphs to ask about."""

from collections import Counter
from itertools import permutations

import igraph
from hypothesis import strategies as st

from graphiso import Graph, Hyperedge

LABELS = {"node_attrs": ["colour"], "edge_attrs": ["kind"]}


def image_of(graph, mapping, node_attrs=(), edge_attrs=()):
    """The graph under a mapping of its ids, in a form that is equal for equal graphs."""
    names = [mapping[node] for node in graph.nodes]
    nodes = {name: tuple(graph.node_attrs[key][i] for key in node_attrs) for i, name in enumerate(names)}
    edges = Counter(
        (
            (tuple if directed else frozenset)((names[s], names[t])),
            *(graph.edge_attrs[key][i] for key in edge_attrs),
        )
        for i, (s, t, directed) in enumerate(zip(graph.sources, graph.targets, graph.directed, strict=True))
    )
    hyperedges = Counter(
        (
            frozenset(Counter((names[v], role) for v, role in edge.ends).items()),
            *map(edge.attrs.get, edge_attrs),
        )
        for edge in graph.hyperedges
    )
    return nodes, edges, hyperedges


def is_isomorphism(a, b, mapping, **attrs):
    return len(mapping) == a.node_count == b.node_count and (
        image_of(a, mapping, **attrs) == image_of(b, {node: node for node in b.nodes}, **attrs)
    )


def brute_force(a, b, **attrs):
    if a.node_count != b.node_count:
        return []
    wanted = image_of(b, {node: node for node in b.nodes}, **attrs)
    mappings = (dict(zip(a.nodes, order, strict=True)) for order in permutations(b.nodes))
    return [mapping for mapping in mappings if image_of(a, mapping, **attrs) == wanted]


def for_bliss(graph, palette, node_attrs=(), edge_attrs=()):
    """A simple coloured graph with the same isomorphisms: each edge becomes a path through two more vertices."""
    colours = [("node", *(graph.node_attrs[key][i] for key in node_attrs)) for i in range(graph.node_count)]
    edges = []
    for i, (s, t, directed) in enumerate(
        zip(graph.sources.tolist(), graph.targets.tolist(), graph.directed, strict=True)
    ):
        label, at = tuple(graph.edge_attrs[key][i] for key in edge_attrs), len(colours)
        colours += [("tail" if directed else "end", label), ("head" if directed else "end", label)]
        edges += [(s, at), (at, at + 1), (at + 1, t)]
    return igraph.Graph(len(colours), edges), [palette.setdefault(colour, len(palette)) for colour in colours]


def bliss_says(a, b, **attrs):
    palette = {}
    (first, colours_a), (second, colours_b) = (for_bliss(graph, palette, **attrs) for graph in (a, b))
    return sorted(colours_a) == sorted(colours_b) and first.isomorphic_bliss(second, color1=colours_a, color2=colours_b)


def as_igraph(graph):
    return igraph.Graph(graph.node_count, list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True)))


def random_cover(rng, base_size, sheets, *, plain=False):
    """Two random covers of one labelled mixed multigraph. Refinement cannot tell them apart."""
    base = [
        (
            rng.randrange(base_size),
            rng.randrange(base_size),
            not plain and rng.random() < 0.5,
            rng.randrange(2),
        )
        for _ in range(rng.randint(base_size, 2 * base_size + 1))
    ]
    colours = [rng.randrange(2) for _ in range(base_size)]

    def cover():
        rows = [
            (s * sheets + i, t * sheets + j, directed, kind)
            for s, t, directed, kind in base
            for i, j in enumerate(rng.sample(range(sheets), sheets))
        ]
        sources, targets, directed, kinds = zip(*rows, strict=True)
        node_attrs = {"colour": [colour for colour in colours for _ in range(sheets)]}
        return Graph(
            len(node_attrs["colour"]),
            sources,
            targets,
            directed=directed,
            node_attrs=node_attrs,
            edge_attrs={"kind": kinds},
        )

    return cover(), cover()


@st.composite
def graphs(draw, nodes=None, edges=None, hyper=True):
    n = draw(st.integers(0, 5)) if nodes is None else nodes
    m = 0 if not n else draw(st.integers(0, 7)) if edges is None else edges
    node, bit = st.integers(0, max(n - 1, 0)), st.integers(0, 1)

    def column(values, length):
        return draw(st.lists(values, min_size=length, max_size=length))

    ends = st.lists(st.tuples(node, st.sampled_from(["in", "out", "undir"])), max_size=3).map(tuple)
    hyperedges = st.lists(
        st.builds(Hyperedge, ends, st.fixed_dictionaries({"kind": bit})), max_size=2 * bool(n and hyper)
    )
    return Graph(
        [f"n{i}" for i in range(n)],
        column(node, m),
        column(node, m),
        directed=column(st.booleans(), m),
        node_attrs={"colour": column(bit, n)},
        edge_attrs={"kind": column(bit, m)},
        hyperedges=draw(hyperedges),
    )


@st.composite
def similar_pairs(draw):
    a = draw(graphs())
    return a, draw(graphs(a.node_count, a.edge_count))
