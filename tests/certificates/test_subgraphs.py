"""Certificates of subgraphs: honest ones hold, forged ones do not, and the two verifiers agree on both."""

import random

import networkx as nx
import pytest
from subgraph_cases import ATTRIBUTES, only, random_pair

import graphiso
from graphiso import Graph, as_graph, find_subgraph, verify
from graphiso.certificates import issue, sealed
from graphiso.graph import NO_ATTRIBUTES, name_attributes
from graphiso.subgraphs import ProofTooLargeError

PATH, TRIANGLE, PETERSEN = (as_graph(graph) for graph in (nx.path_graph(3), nx.cycle_graph(3), nx.petersen_graph()))
ABSENT = [
    (nx.cycle_graph(7), nx.petersen_graph()),
    (nx.complete_graph(5), nx.turan_graph(10, 4)),
    (nx.disjoint_union_all([nx.path_graph(2)] * 3), nx.disjoint_union_all([nx.cycle_graph(3)] * 2)),
    (nx.complete_bipartite_graph(2, 3), nx.circular_ladder_graph(5)),
    (nx.bull_graph(), nx.disjoint_union(nx.lollipop_graph(3, 2), nx.star_graph(3))),
    (nx.star_graph(3), nx.complete_graph(4)),
]


def judged(certificate, pattern, target):
    compiled, plain = (verify(certificate, pattern, target, reference=reference) for reference in (False, True))
    assert compiled.valid == plain.valid, (compiled.reason, plain.reason)
    return compiled


def claim(pattern, target, cases, induced=False, automorphisms=(), attributes=NO_ATTRIBUTES):
    proof = {"induced": induced, "paths": True, "automorphisms": list(automorphisms), "cases": cases}
    return issue("absent", pattern, target, attributes, **proof)


def proofs(route):
    for pattern, target in ABSENT:
        pattern, target = as_graph(pattern), as_graph(target)
        with only(route):
            result = find_subgraph(pattern, target) and find_subgraph(pattern, target, induced=True)
            certificate = result.certificate
        yield certificate, pattern, target


def mutated(cases, dice):
    cases, at = list(cases), dice.randrange(len(cases))
    new = dice.choice([[], [dice.randint(-4, 9)], [-1, dice.randrange(3)], [-3, dice.randrange(3)], [-2, 2, 0, 1]])
    cases[at : at + dice.choice([0, 1, 2, 4])] = new
    return cases


@pytest.mark.parametrize("route", ["sparse", "bitset", "both"])
def test_mutated_proofs(route):
    """A change may leave a proof valid. None does once the target holds the pattern."""
    dice, rejected = random.Random(0), 0
    for certificate, pattern, target in proofs(route):
        assert judged(certificate, pattern, target).verdict == "absent"
        cases, rest = certificate.get("cases", [-1, 0]), (certificate["induced"], certificate.get("automorphisms", ()))
        images = dice.sample(range(target.node_count), pattern.node_count)
        kept = [(v, w) for v, w in target.edges() if not (v in images and w in images)]
        planted = Graph.from_edges(kept + [(images[v], images[w]) for v, w in pattern.edges()], nodes=target.nodes)
        assert not judged(claim(pattern, planted, cases, *rest), pattern, planted)
        for _ in range(8):
            changed = mutated(cases, dice)
            rejected += not judged(claim(pattern, target, changed, *rest), pattern, target)
            assert not judged(claim(pattern, planted, changed, *rest), pattern, planted)
    assert rejected > 24


def test_no_steps_hide_a_mapping():
    """Grow a proof by any random steps that the verifier lets pass. Its end must never come if there is a mapping."""
    dice, attributes, finished = random.Random(1), name_attributes(*ATTRIBUTES.values()), 0
    for seed in range(24):
        (pattern, target), induced, cases = random_pair(seed, 4), seed % 2 == 1, []
        for _ in range(25):
            node, nodes = dice.randrange(pattern.node_count), range(pattern.node_count)
            group = dice.sample(nodes, dice.randint(1, len(nodes)))
            steps = [[node, dice.randrange(target.node_count)], [-1, node], [-1, node], [-2, len(group), *group]]
            step = dice.choice([*steps, [-3, node], [-4, 1, 1, node]])
            certificate = claim(pattern, target, cases + step, induced, attributes=attributes)
            outcome = judged(certificate, pattern, target)
            if outcome:
                assert not find_subgraph(pattern, target, induced, **ATTRIBUTES)
                finished += 1
                break
            if "ends too soon" in outcome.reason:
                cases += step
    assert finished > 2


@pytest.mark.parametrize(
    ("cases", "automorphisms", "reason"),
    [
        ([], [], "ends too soon"),
        ([-1, 0], [], "still has a candidate"),
        ([-2, 2, 0, 0], [], "named twice"),
        ([-2, 2, 0, 1], [], "more candidates"),
        ([0, 0, 1, 0], [], "free node"),
        ([0, 0, -1, 0], [], "placed already"),
        ([0, 3], [], "out of range"),
        ([-4, 3], [], "out of range"),
        ([-4, 1, 3, 0, 1, 2], [], "one colour"),
        ([-4, 2, 1, 0, 1, 1], [], "no colour"),
        ([0.0, 0], [], "whole numbers"),
        ([2**40], [], "whole numbers"),
        ([-1, 0], [[[0, 1], [1, 2]]], "not a permutation"),
        ([-1, 0], [[0, 1]], "must be a list"),
    ],
)
def test_each_rule_is_enforced(cases, automorphisms, reason):
    certificate = claim(TRIANGLE, TRIANGLE, cases, automorphisms=automorphisms)
    assert reason in judged(certificate, TRIANGLE, TRIANGLE).reason


def test_a_false_symmetry_or_clique_is_rejected():
    assert "not an automorphism" in judged(claim(PATH, PATH, [], automorphisms=[[[0, 1], [1, 0]]]), PATH, PATH).reason
    assert "not joined" in judged(claim(PATH, PATH, [-4, 2, 2, 0, 2, 1, 1, -1, 0]), PATH, PATH).reason


@pytest.mark.parametrize("count", ["degrees", "odd cycles", "luck"])
@pytest.mark.parametrize(("pattern", "target"), [(PATH, PATH), (TRIANGLE, TRIANGLE), (PATH, PETERSEN)])
def test_a_false_count_is_rejected(count, pattern, target):
    assert not verify(issue("absent", pattern, target, NO_ATTRIBUTES, induced=False, count=count), pattern, target)


@pytest.mark.parametrize("mapping", [[0, 1], [0, 1, 0], [0, 1, 10], [0, 2, 1], None])
def test_a_false_mapping_is_rejected(mapping):
    assert not verify(issue("found", PATH, PETERSEN, NO_ATTRIBUTES, induced=False, mapping=mapping), PATH, PETERSEN)


def test_a_mapping_must_keep_labels_and_directions():
    pattern = Graph(2, [0], [1], directed=True, node_attrs={"n": "ab"}, edge_attrs={"e": [1]})
    others = {"sources": [1], "targets": [0]}, {"node_attrs": {"n": "aa"}}, {"edge_attrs": {"e": [2]}}
    for changes in ({}, *others):
        target = pattern.replace(**changes)
        certificate = issue("found", pattern, target, name_attributes("n", "e"), induced=False, mapping=[0, 1])
        assert verify(certificate, pattern, target).valid == (not changes)


@pytest.mark.parametrize("induced", [False, True])
def test_a_proof_answers_only_its_own_question(induced):
    certificate = find_subgraph(PATH, TRIANGLE, induced).certificate
    assert verify(certificate, PATH, TRIANGLE, induced=induced, subgraph=True, node_attrs=()).induced == induced
    assert not verify(sealed(certificate | {"induced": not induced}), PATH, TRIANGLE)
    assert "other order" in verify(certificate, TRIANGLE, PATH).reason
    assert "the target differs" in verify(certificate, PATH, PETERSEN).reason
    assert "checksum" in verify(certificate | {"remark": 1}, PATH, TRIANGLE).reason
    for question in ({"induced": not induced}, {"subgraph": False}, {"node_attrs": "x"}, {"molecules": True}):
        assert not verify(certificate, PATH, TRIANGLE, **question)
    assert not verify(graphiso.check(PATH, PATH).certificate, PATH, PATH, induced=induced)


def test_limits():
    result = find_subgraph(nx.cycle_graph(7), PETERSEN)
    with pytest.raises(ProofTooLargeError, match="limit of 10 numbers"):
        result.prove(max_size=10)
    with pytest.raises(graphiso.TimedOutError):
        result.prove(timeout=0)
    assert verify(result.certificate, result.pattern, PETERSEN)


def test_the_command(cli, file, tmp_path):
    paths = file("path.edges", "a b\nb c\n"), file("triangle.edges", "x y\ny z\nz x\n")
    proof = tmp_path / "proof.json"
    find_subgraph(*paths, induced=True).certificate.save(proof)
    assert "valid: the pattern is not an induced subgraph of the target" in cli("verify", proof, *paths).out
    data = cli("verify", proof, *paths, "--induced", "--strict", "--json").json
    assert (data["valid"], data["verdict"], data["induced"]) == (True, "absent", True)
    assert cli("verify", proof, *paths, "--strict").status == 1
    find_subgraph(*paths).certificate.save(proof)
    assert [cli("verify", proof, *paths, *flags).status for flags in ([], ["--strict"], ["--induced"])] == [0, 0, 1]
