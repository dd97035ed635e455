"""The kernels on graphs that refinement cannot decide, against bliss."""

import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest
from oracles import as_igraph, random_cover

import graphiso
from graphiso import Graph, automorphisms, canonical_form, canonical_hash, check, verify
from graphiso.graph import NO_ATTRIBUTES
from graphiso.search._canonical import canonical_order
from graphiso.search._clock import Clock
from graphiso.search._group import Group
from graphiso.search._pair import Pair
from graphiso.search.encoding import encode
from graphiso.suites import generators as make
from graphiso.suites.generators import relabelled


def simple(graph):
    made = nx.Graph(graph.edges())
    made.add_nodes_from(graph.nodes)
    made.remove_edges_from(list(nx.selfloop_edges(made)))
    return graphiso.as_graph(nx.convert_node_labels_to_integers(made))


def complement(graph):
    return graphiso.as_graph(as_igraph(graph).complementer(loops=False))


def hard_pair(rng, depth=0):
    """Two simple graphs that are alike to refinement, built from several kinds of symmetry in layers."""
    kind = rng.randrange(9 if depth < 2 else 5)
    if kind == 0:
        n = 2 * rng.randint(3, 6 if depth else 45)
        return [make.random_regular(n, 3, rng.randrange(3)) for _ in "ab"]
    if kind == 1:
        base = make.random_regular(2 * rng.randint(2, 4 if depth else 12), 3, rng.randrange(99))
        return [make.cfi(base, twisted=rng.random() < 0.5) for _ in "ab"]
    if kind == 2:
        return [simple(graph) for graph in random_cover(rng, rng.randint(2, 5), rng.randint(2, 5), plain=True)]
    if kind == 3:
        side = rng.randint(4, 4 if depth else 8)
        return [make.latin_square(make.random_latin_square(side, rng.randrange(3), rng.randrange(4))) for _ in "ab"]
    if kind == 4:
        size = rng.randint(4, 6 if depth else 20)
        equations = [rng.sample(range(size), 3) for _ in range(rng.randint(size, 3 * size // 2))]
        return [make.parity_graph(equations, rng.sample(range(size), rng.randrange(2))) for _ in "ab"]
    pair = hard_pair(rng, depth + 1)
    if kind == 5:
        return list(map(complement, pair))
    if kind == 6:  # twin leaves at every node
        return [
            Graph(
                3 * g.node_count,
                np.r_[g.sources, np.arange(g.node_count, 3 * g.node_count)],
                np.r_[g.targets, np.tile(np.arange(g.node_count), 2)],
            )
            for g in pair
        ]
    count, joined = rng.randint(2, 4), rng.random() < 0.5
    return [make.union(rng.choices(pair, k=count), joined=joined) for _ in "ab"]


@pytest.mark.parametrize("batch", range(8))
def test_hard_pairs_agree_with_bliss(batch):
    rng, answers = random.Random(batch), set()
    for seed in range(35):
        a, b = (relabelled(graph, seed + i) for i, graph in enumerate(hard_pair(rng)))
        dense = a.edge_count > a.node_count**2 / 4
        peers = [as_igraph(complement(graph) if dense else graph) for graph in (a, b)]
        expected = peers[0].isomorphic_bliss(peers[1])
        answers.add(expected)
        result = check(a, b, "search", seed=seed)
        assert bool(result) == expected == (canonical_hash(a) == canonical_hash(b))
        assert verify(result.certificate, a, b)
        assert automorphisms(a).order == peers[0].count_automorphisms()
        assert canonical_form(a) == canonical_form(relabelled(a, seed))
    assert answers == {True, False}


@pytest.mark.parametrize("bits", [0, 2])
def test_hash_collisions_change_no_answer(bits):
    rng = random.Random(bits)
    for seed in range(120):
        a, b = hard_pair(rng, 2)
        first, second, copy = (encode(g, NO_ATTRIBUTES).graph for g in (a, relabelled(b, seed), relabelled(a, seed)))
        found = Pair(first, second, Clock(hash_bits=bits)).search()
        assert (found is not None) == as_igraph(a).isomorphic_bliss(as_igraph(b))
        assert math.prod(Group(first, Clock(hash_bits=bits)).chain()[1]) == as_igraph(a).count_automorphisms()
        assert len({graph.serialise(canonical_order(graph, Clock(hash_bits=bits))) for graph in (first, copy)}) == 1


def test_depth_needs_no_stack():
    n = 60_000
    star = Graph(n + 1, np.zeros(n, int), np.arange(1, n + 1))
    assert automorphisms(star).order == math.factorial(n)
    for graph in (star, make.random_tree(n, 0), make.grid(1, n), make.union([make.cycle(5)] * (n // 5))):
        copy = relabelled(graph, 0)
        assert graphiso.is_isomorphic(graph, copy)
        assert canonical_hash(graph) == canonical_hash(copy)


def test_many_fragments_with_one_swapped_for_an_isomer():
    parts = [make.generalised_petersen(5, 2), make.generalised_petersen(5, 1)]
    a, b = make.union([parts[0]] * 300), relabelled(make.union([parts[0]] * 299 + [parts[1]]), 0)
    result = check(a, b)
    assert "A has 300 parts" in result.reason
    assert verify(result.certificate, a, b)


@pytest.mark.parametrize("name", ["sr251256", "sr261034", "sr291467"])
def test_strongly_regular_pairs_have_certificates(data, name):
    for a, b in itertools.combinations(graphiso.read_all(data / "srg" / f"{name}.g6"), 2):
        assert verify(check(a, b, "search").certificate, a, b).verdict == "not-isomorphic"
