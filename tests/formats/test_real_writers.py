"""What the writers of NetworkX, pydot and igraph save comes back as the same graph, with the same names."""

import random
from collections import Counter

import igraph
import networkx as nx
import pytest

from graphiso import read

pytestmark = pytest.mark.filterwarnings("ignore")

NUMERIC = [0, 1, 2, 7, 10, -3, 2.5, 10**12]
TEXT = ["a", "B", "node7", "Zürich", "東京", "x_y", "nan", "007"]
ODD = [
    "a b",
    " x ",
    'q"t',
    'say "hi" now',
    "it's",
    "b\\s",
    "c\\",
    "#h",
    "%p",
    "*s",
    "a&amp;b",
    "<",
    "[x]",
    "a;b",
    "1e3",
]
TUPLES = [(0, 1), (1, 0), ("a", 2), (1, (2, 3))]
WEIGHTS = [1.0, 2.0, 0.5, -3.25, 1e-07, 1e20, 0.0]


def random_graph(rng, pool):
    G = rng.choice([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])()
    G.add_nodes_from(rng.sample(pool, rng.randrange(2, len(pool) + 1)))
    weighted = rng.random() < 0.5
    for _ in range(rng.randrange(1, 15)):
        G.add_edge(*rng.choices(list(G), k=2), **({"weight": rng.choice(WEIGHTS)} if weighted else {}))
    return G


def with_igraph(kind):
    def write(G, path):
        peer = igraph.Graph(directed=G.is_directed())
        peer.add_vertices([str(node) for node in G])
        peer.add_edges([(str(v), str(w)) for v, w in G.edges()])
        if nx.is_weighted(G):
            peer.es["weight"] = [weight for *_, weight in G.edges(data="weight")]
        peer.write(str(path), kind)

    return write


def as_in_dot(node):
    """Graphviz keeps both backslashes of the pair that igraph writes for one."""
    return str(node).replace("\\", "\\\\")


def as_in_gml(node):
    return f"({','.join(map(repr, node))})" if isinstance(node, tuple) else str(node)


# The extension, the writer, the attribute that holds the names, and how it spells a node.
WRITERS = {
    "networkx gml": ("gml", nx.write_gml, "label", as_in_gml),
    "networkx gexf": ("gexf", nx.write_gexf, None, str),
    "networkx pajek": ("net", nx.write_pajek, "label", str),
    "networkx graphml": ("graphml", nx.write_graphml_xml, None, str),
    "pydot": ("dot", nx.nx_pydot.write_dot, None, str),
    "igraph gml": ("gml", with_igraph("gml"), "name", str),
    "igraph pajek": ("net", with_igraph("pajek"), "label", str),
    "igraph dot": ("dot", with_igraph("dot"), "name", as_in_dot),
    "igraph graphml": ("graphml", with_igraph("graphml"), "name", str),
}
NOT_DOT = ['q"t', "c\\"]  # pydot writes these so that Graphviz cannot read them either


def edge_counts(edges, directed):
    return Counter((*(ends if directed else sorted(ends)), weight) for *ends, weight in edges)


@pytest.mark.parametrize("writer", WRITERS)
def test_random_graphs_come_back(tmp_path, writer):
    extension, write, name_attribute, spelled = WRITERS[writer]
    rng = random.Random(writer)
    path = tmp_path / f"g.{extension}"
    for _ in range(60):
        pool = rng.choice([NUMERIC, TEXT, ODD, TUPLES, NUMERIC + TEXT + ODD + TUPLES])
        G = random_graph(rng, [node for node in pool if writer != "pydot" or node not in NOT_DOT])
        write(G, path)
        graph = read(path)
        names = [str(name) for name in (graph.node_attrs[name_attribute] if name_attribute else graph.nodes)]
        assert sorted(names) == sorted(map(spelled, G))
        assert set(graph.directed) == {G.is_directed()}
        weights = graph.edge_attrs.get("weight", [1] * graph.edge_count)
        ours = [(names[v], names[w], x) for v, w, x in zip(graph.sources, graph.targets, weights, strict=True)]
        theirs = [(spelled(v), spelled(w), x) for v, w, x in G.edges(data="weight", default=1)]
        assert edge_counts(ours, G.is_directed()) == edge_counts(theirs, G.is_directed())
