"""The kernels on graphs that refinement cannot decide, against bliss."""

import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import LABELS, as_igraph, brute_force, graphs, is_isomorphism, random_cover, similar_pairs

import graphiso
from graphiso import Graph, automorphisms, canonical_form, canonical_hash, check, isomorphisms, verify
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
    for seed in range(60):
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


def as_set(mappings):
    return sorted(sorted(mapping.items()) for mapping in mappings)


@given(graphs(), st.sampled_from([{}, LABELS]))
@settings(max_examples=200)
def test_groups_agree_with_brute_force(graph, attrs):
    expected, group = brute_force(graph, graph, **attrs), automorphisms(graph, **attrs)
    assert group.order == len(expected)
    assert as_set(group) == as_set(expected)
    assert all(generator in expected for generator in group.generators)
    assert {frozenset(orbit) for orbit in group.orbits} == {frozenset(m[v] for m in expected) for v in graph.nodes}
    copy = relabelled(graph, 0)
    assert as_set(isomorphisms(graph, copy, **attrs)) == as_set(brute_force(graph, copy, **attrs))


@given(similar_pairs(), st.sampled_from([{}, LABELS]))
@settings(max_examples=200)
def test_canonical_forms_agree_with_brute_force(pair, attrs):
    a, b = pair
    form = canonical_form(a, **attrs)
    assert brute_force(a, form, **attrs)
    assert form == canonical_form(relabelled(a, 1), **attrs)
    same = bool(brute_force(a, b, **attrs))
    assert (form == canonical_form(b, **attrs)) == same == (canonical_hash(a, **attrs) == canonical_hash(b, **attrs))


@pytest.mark.parametrize(
    "graph", [nx.petersen_graph(), make.shrikhande(), make.union([make.cycle(3)] * 3), nx.balanced_tree(2, 3)]
)
def test_isomorphisms_are_each_listed_once(graph):
    a = graphiso.as_graph(graph)
    b = relabelled(a, 0)
    found = list(isomorphisms(a, b))
    assert len({tuple(mapping.values()) for mapping in found}) == len(found) == as_igraph(a).count_automorphisms()
    assert all(is_isomorphism(a, b, mapping) for mapping in found)


def test_isomorphisms_are_lazy():
    star = nx.star_graph(3000)
    assert len({tuple(m.values()) for m in itertools.islice(isomorphisms(star, star), 50)}) == 50
    assert list(isomorphisms(Graph(1), Graph(2))) == []


def test_a_square_with_opposite_sides_doubled():
    assert automorphisms(Graph.from_edges(["ab", "ab", "bc", "cd", "cd", "da"])).order == 4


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


@pytest.mark.parametrize(("name", "count"), [("graph8c", 11117), ("sr351668", 3854)])
def test_hashes_count_the_classes(data, name, count):
    originals = list(graphiso.read_all(data / "srg" / f"{name}.g6"))
    hashes = list(map(canonical_hash, originals))
    assert len(set(hashes)) == count
    assert [canonical_hash(relabelled(graph, seed)) for seed, graph in enumerate(originals)] == hashes


@pytest.mark.parametrize("name", ["sr251256", "sr261034", "sr291467"])
def test_strongly_regular_pairs_have_certificates(data, name):
    for a, b in itertools.combinations(graphiso.read_all(data / "srg" / f"{name}.g6"), 2):
        assert verify(check(a, b, "search").certificate, a, b).verdict == "not-isomorphic"


@pytest.mark.parametrize(
    ("graph", "attrs", "digest"),
    [
        (Graph(0), {}, "2b3771f9012949fc158015ce4d7ef3b42ee4d93514107bba03396502bf76688d"),
        (make.generalised_petersen(5, 2), {}, "cd58409512431ac38bf82f449e5e5612c507339c78fba68e917c81a88deffd6c"),
        (make.generalised_petersen(50, 7), {}, "92f43546b8440004adcf3ce6ccd93956c3e7b197abd319234c95a37c88952390"),
        (
            make.cfi(make.generalised_petersen(12, 5), twisted=True),
            {},
            "f281abcca33774c6ac6573c97e0d5a71c4f09d4389d2cbf2cb46cefaab08a113",
        ),
        (
            make.switched_triangular([(0, 1), (2, 3), (4, 5), (6, 7)]),
            {},
            "927476bcb396347df7147bd54a42b9de516996511fe2b1d887a1024682771aa2",
        ),
        (
            make.union([make.rook(4), make.shrikhande(), make.rook(4)], joined=True),
            {},
            "8a4cbe5a609082a9ded81ac83bacf148c088b46affc9149cbfe1fb4676f4fd5d",
        ),
        (
            make.parity_graph([(i, (i + 1) % 30, (i * i + 7) % 31 + 30) for i in range(30)]),
            {},
            "10bb25939d575aaa08ef4adaab4a9e43edbcd4e7779652ed70382646c1edb893",
        ),
        (
            Graph(
                3,
                [0, 0, 1, 2],
                [1, 1, 2, 2],
                directed=[True, False, True, False],
                node_attrs={"colour": ["é", 0.5, None]},
                edge_attrs={"kind": [1, 2, 1, 1]},
                hyperedges=[graphiso.Hyperedge(((0, "in"), (2, "out")), {})],
            ),
            LABELS,
            "e03513fea575ecb15371157b0528e80a649e6fa8d60d18f584a908687977d601",
        ),
    ],
)
def test_stored_hashes_stay_valid(graph, attrs, digest):
    """Between them these reach every part that the scheme depends on. A change here breaks users' data."""
    assert canonical_hash(graph, **attrs) == canonical_hash(relabelled(graph, 1), **attrs) == f"graphiso1:{digest}"
