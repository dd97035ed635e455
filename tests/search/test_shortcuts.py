"""The quick routes: sampled automorphisms, other target cells, guessed invariants, the sieve, and tiny keys."""

import math

import igraph
import networkx as nx
import numpy as np
import pytest

import graphiso
from graphiso import Graph
from graphiso.graph import NO_ATTRIBUTES
from graphiso.search import encode, group_of, tiny_graph6_keys, tiny_key
from graphiso.suites import generators as make


def multipede(seed):
    rng = np.random.default_rng(seed)
    return make.parity_graph([rng.choice(60, 3, replace=False).tolist() for _ in range(66)], ())


def paley_matrix(q):
    squares = {x * x % q for x in range(q)}
    H = np.ones((q + 1, q + 1), int)
    H[1:, 1:] = [[1 if i != j and (i - j) % q in squares else -1 for j in range(q)] for i in range(q)]
    return H


def hadamard(H):
    """Its cells hold several orbits."""
    rows, columns = np.nonzero(np.block([[H, -H], [-H, H]]) > 0)
    return Graph(4 * len(H), rows, columns + 2 * len(H))


def doubled(q, seed):
    """A Hadamard matrix of order 2q + 2, with little symmetry."""
    H = paley_matrix(q)
    shuffled = np.random.default_rng(seed).permutation(H)
    return np.block([[H, shuffled], [H, -shuffled]])


def with_one_switch(graph):
    """Two edges trade ends, so that the graph stays regular and only a few vertices lie in other cliques."""
    edges = {frozenset(edge) for edge in np.c_[graph.sources, graph.targets].tolist()}
    tails, heads = graph.sources, graph.targets.copy()
    other = next(
        i
        for i in range(len(tails))
        if len({tails[0], heads[0], tails[i], heads[i]}) == 4
        and edges.isdisjoint([frozenset((tails[0], heads[i])), frozenset((tails[i], heads[0]))])
    )
    heads[[0, other]] = heads[[other, 0]]
    return Graph(graph.node_count, tails, heads)


def circulant(n):
    return graphiso.as_graph(nx.circulant_graph(n, [1, 2, 3, 4]))


GRAPHS = {
    "hadamard": lambda: hadamard(paley_matrix(43)),
    "right guess": lambda: circulant(200),
    "wrong guess": lambda: with_one_switch(circulant(200)),
    "rook": lambda: make.rook(9),
    "triangular": lambda: graphiso.as_graph(nx.line_graph(nx.complete_graph(11))),
    "plane": lambda: make.projective_plane(11),
    "product": lambda: graphiso.as_graph(nx.cartesian_product(nx.complete_graph(12), nx.petersen_graph())),
    "long cycles": lambda: graphiso.as_graph(nx.strong_product(nx.cycle_graph(90), nx.complete_graph(5))),
    "multipede": lambda: multipede(0),
    "another multipede": lambda: multipede(1),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_groups_are_those_of_bliss_and_hashes_ignore_the_numbering(name):
    original = GRAPHS[name]()
    order = igraph.Graph(original.node_count, np.c_[original.sources, original.targets].tolist()).count_automorphisms()
    hashes = set()
    for seed in range(3):
        graph = make.relabelled(original, seed)
        encoding = encode(graph, NO_ATTRIBUTES)
        group = group_of(encoding)
        assert math.prod(group.orbit_lengths) == order
        for g in range(len(group.levels)):
            moves = group.moves(g)
            image = np.array([moves.get(v, v) for v in range(graph.node_count)])
            assert encoding.graph.is_isomorphism(encoding.graph, image)
        hashes.add(graphiso.canonical_hash(graph))
    assert len(hashes) == 1


@pytest.mark.parametrize(("name", "end"), [("right guess", "d5571eb6fbbd"), ("wrong guess", "925d57da0afd")])
def test_a_guess_changes_no_hash(name, end):
    """These were made by counting the cliques of every vertex."""
    assert graphiso.canonical_hash(GRAPHS[name]()).endswith(end)


def test_the_sieve_rules_out_no_isomorphism():
    graph = hadamard(doubled(19, 0))
    order = igraph.Graph(graph.node_count, np.c_[graph.sources, graph.targets].tolist()).count_automorphisms()
    for seed in range(3):
        assert graphiso.automorphisms(make.relabelled(graph, seed)).order == order
        assert graphiso.is_isomorphic(graph, make.relabelled(graph, seed))


def key(graph):
    return tiny_key(encode(graphiso.as_graph(graph), NO_ATTRIBUTES))


def test_tiny_keys_tell_the_atlas_apart_and_are_the_same_from_graph6():
    atlas = nx.graph_atlas_g()
    keys = [key(make.relabelled(graphiso.as_graph(graph), seed)) for seed, graph in enumerate(atlas)]
    assert len(set(keys)) == len(atlas)
    assert keys == tiny_graph6_keys(nx.to_graph6_bytes(graph, header=False).decode().strip() for graph in atlas)


def test_tiny_keys_agree_with_hashes_on_regular_graphs():
    shapes = [(3, 10), (4, 10), (2, 11), (4, 11), (8, 11), (1, 10), (10, 11)]
    graphs = [nx.random_regular_graph(degree, n, seed) for degree, n in shapes for seed in range(40)]
    keys, hashes = list(map(key, graphs)), list(map(graphiso.canonical_hash, graphs))
    assert len(set(keys)) == len(set(hashes)) == len(set(zip(keys, hashes, strict=True)))


def test_only_plain_tiny_graphs_have_tiny_keys():
    others = [Graph(12), Graph(2, [0], [0]), Graph(2, [0], [1], directed=True), Graph(2, [0, 0], [1, 1])]
    assert [key(graph) for graph in others] == [None] * len(others)
    assert tiny_graph6_keys(["", "A", "A__", "A\x1f", "Aé", ":An", "K" + "?" * 11]) == [None] * 7
