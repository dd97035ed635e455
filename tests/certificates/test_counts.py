"""The rules "balls" and "cliques": the prover and both verifiers count alike, and forgeries fail."""

import random
from itertools import combinations

import networkx as nx
import pytest
from proofs import eager_proof, forged, rules_of

from graphiso import as_graph, check, verify
from graphiso.certificates import sealed
from graphiso.certificates.counts import ball_size, clique_counts
from graphiso.certificates.steps import MAX_CLIQUE_DEGREE
from graphiso.graph import NO_ATTRIBUTES
from graphiso.search import _proof_counts, encode
from graphiso.search._clock import Clock
from graphiso.suites import generators as make
from graphiso.suites.generators import relabelled

REFINEMENT = {"rule": "refinement"}
CLIQUES = {"rule": "cliques"}


def balls(reach):
    return {"rule": "balls", "reach": reach}


@pytest.mark.parametrize("seed", range(10))
def test_the_counts_are_those_of_networkx(seed):
    rng = random.Random(seed)
    graph = nx.gnp_random_graph(25, rng.choice([0.06, 0.15, 0.6]), seed)
    reach = rng.choice([1, 10, 60, 1000])
    arcs = {v: dict.fromkeys(graph[v], 0) for v in graph}
    coloured = encode(as_graph(graph), NO_ATTRIBUTES).graph
    sizes = _proof_counts.ball_sizes(coloured, reach, Clock())
    counts = _proof_counts.clique_counts(coloured, Clock())
    for v in graph:
        within = [
            nx.ego_graph(graph, v, radius) for radius in range(nx.eccentricity(nx.ego_graph(graph, v, 25), v) + 2)
        ]
        radius = sum(sum(graph.degree[u] for u in ball) <= reach for ball in within[:-1])
        assert ball_size(arcs, v, reach) == sizes[v] == len(within[radius])
        triples = combinations(graph[v], 3)
        cliques = sum(all(graph.has_edge(*pair) for pair in combinations(triple, 2)) for triple in triples)
        assert clique_counts(arcs, v) == divmod(counts[v], 1 << 16)[::-1] == (nx.triangles(graph, v), cliques)


@pytest.mark.parametrize(
    ("a", "b", "rule"),
    [
        (make.random_regular(3000, 3, 0), make.random_regular(3000, 3, 1), "balls"),
        (*(make.latin_square(make.random_latin_square(12, seed, 40)) for seed in (0, 1)), "cliques"),
    ],
)
def test_a_count_replaces_a_case_for_each_vertex(a, b, rule):
    proof = check(a, b, "search").certificate
    assert proof["version"] == 2
    assert rules_of(proof) == {rule, "refinement"}
    assert verify(proof, a, b)
    assert "version 1 has no rule" in verify(sealed(proof | {"version": 1}), a, b).reason


def test_version_1_is_written_where_it_suffices():
    cube = make.hypercube(3)
    for a, b in [(make.rook(4), make.shrikhande()), (make.cfi(cube), make.cfi(cube, twisted=True))]:
        assert check(a, b).certificate["version"] == 1
        assert check(a, relabelled(a, 0)).certificate["version"] == 1


@pytest.mark.parametrize("degree", [MAX_CLIQUE_DEGREE, MAX_CLIQUE_DEGREE + 1])
def test_cliques_pass_over_vertices_with_many_neighbours(degree):
    def with_leaves(graph):
        sources, targets = graph.sources.tolist(), graph.targets.tolist()
        extra = [(v, 16 + leaf) for v in range(16) for leaf in range(degree - 6)]
        return as_graph(nx.from_edgelist([*zip(sources, targets, strict=True), *extra]))

    a, b = with_leaves(make.rook(4)), with_leaves(make.shrikhande())
    assert verify(forged(a, b, [CLIQUES, REFINEMENT]), a, b).valid == (degree == MAX_CLIQUE_DEGREE)
    counts = _proof_counts.clique_counts(encode(a, NO_ATTRIBUTES).graph, Clock())
    assert counts.any() == (degree == MAX_CLIQUE_DEGREE)


def test_counts_within_a_piece_see_that_piece_alone():
    a, b = (make.union([make.rook(4), part], joined=True) for part in (make.rook(4), make.shrikhande()))
    proof = eager_proof(a, b)
    assert [step["rule"] for step in proof["steps"][:2]] == ["pieces", "cliques"]
    assert verify(proof, a, b)


@pytest.mark.parametrize("reference", [False, True])
@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ([balls(12), REFINEMENT], "does not tell"),
        ([CLIQUES, REFINEMENT], "does not tell"),
        ([CLIQUES], "still open"),
        ([CLIQUES] * 10_000, "step 2: its counts split no colour"),
        ([balls(1), REFINEMENT], "split no colour"),
        ([balls(0)], "from 1 to"),
        ([balls(10**9)], "from 1 to"),
        ([balls(True)], "not of type int"),
        ([{"rule": "balls"}], "is missing"),
    ],
)
def test_forged_counts(steps, reason, reference):
    a = as_graph(nx.frucht_graph())
    b = relabelled(a, 0)
    assert reason in verify(forged(a, b, steps), a, b, reference=reference).reason
