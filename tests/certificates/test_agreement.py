"""The compiled verifier beside the reference, on good and damaged proofs. `conftest.py` holds them to one judgement."""

import random

import pytest
from oracles import LABELS, bliss_says, random_cover
from proofs import eager_proof, forged, mutated, pairs_by_rule, rules_of

from graphiso import Graph, Hyperedge, check, verify
from graphiso.certificates import sealed
from graphiso.graph import name_attributes
from graphiso.search import encode
from graphiso.suites import generators as make
from graphiso.suites.generators import relabelled

PAIRS = pairs_by_rule()


@pytest.mark.parametrize("rule", PAIRS)
def test_mutations_never_refute_an_isomorphic_pair(rule):
    a, b = PAIRS[rule]
    rng, outcomes = random.Random(0), set()
    proofs = [eager_proof(a, b), check(a, b, "search").certificate]
    assert rule in rules_of(proofs[0]) | rules_of(proofs[1])
    for proof in proofs:
        assert verify(proof, a, b)
        for _ in range(60):
            damaged = mutated(proof, rng)
            outcomes.add(verify(sealed(damaged), a, b).valid)
            assert not verify(sealed(damaged | {"a": proof["b"]}), b, b)
    assert False in outcomes


@pytest.mark.parametrize("plain", [False, True])
def test_random_covers(plain):
    """Loops, parallel edges, directions and labels, in graphs that refinement cannot tell apart."""
    rng, attributes, rules = random.Random(2), name_attributes(**LABELS), set()
    for _ in range(150):
        a, b = random_cover(rng, rng.randint(1, 4), rng.choice([2, 3, 4, 5, 12]), plain=plain)
        if bliss_says(a, b, **LABELS) or encode(a, attributes).legend != encode(b, attributes).legend:
            continue
        for count in ({"rule": "cliques"}, {"rule": "balls", "reach": rng.randint(2, 20)}):
            verify(forged(a, b, [count, {"rule": "refinement"}], attributes=attributes), a, b)
        for proof in (eager_proof(a, b, attributes), check(a, b, "search", **LABELS).certificate):
            assert verify(proof, a, b)
            assert not verify(sealed(proof | {"a": proof["b"]}), b, b)
            verify(sealed(mutated(proof, rng)), a, b)
            rules |= rules_of(proof)
    assert rules >= {"refinement", "cases", "pieces", "parity"}


def test_hyperedges_and_their_roles():
    rng = random.Random(3)

    def hypergraph():
        orders = [rng.sample(range(6), 6) for _ in range(3)]
        ends = [tuple(zip(nodes, ["in", "in", "out"], strict=True)) for nodes in zip(*orders, strict=True)]
        return Graph(6, hyperedges=[Hyperedge(own, {}) for own in ends])

    for _ in range(60):
        a, b = hypergraph(), hypergraph()
        result = check(a, b, "search")
        assert verify(result.certificate, a, b)
        twin = relabelled(a, 0)
        assert "does not tell" in verify(forged(a, twin, [{"rule": "refinement"}]), a, twin).reason


def test_weights():
    rng, rules = random.Random(4), set()
    for _ in range(80):
        a, b = (make.cycle(6).replace(edge_attrs={"w": [rng.randrange(5) for _ in range(6)]}) for _ in "ab")
        proof = check(a, b, "search", weight="w", gamma=2).certificate
        assert verify(proof, a, b)
        if "steps" in proof:
            rules |= rules_of(proof)
            assert not verify(sealed(mutated(proof, rng) | {"gamma": 8.0}), a, b)
    assert {"weights", "cases"} <= rules


def test_pieces_within_pieces():
    def nested(part):
        inner = make.union([make.rook(4), part], joined=True)
        return make.union([inner, make.union([make.shrikhande()] * 2, joined=True)])

    a, b = nested(make.rook(4)), relabelled(nested(make.shrikhande()), 0)
    proof = check(a, b, "search").certificate
    assert [step["rule"] for step in proof["steps"][:2]] == ["pieces", "pieces"]
    assert verify(proof, a, b)


@pytest.mark.parametrize(("first", "second"), [(0, 0), (0, 1), (1, 1), (3, 2)])
@pytest.mark.parametrize("step", [{"rule": "refinement"}, {"rule": "cliques"}, {"rule": "balls", "reach": 5}])
def test_graphs_without_edges(first, second, step):
    a, b = Graph(first), Graph(second)
    assert verify(forged(a, b, [step]), a, b).valid == (first != second and step["rule"] == "refinement")
