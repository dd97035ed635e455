"""The rule "partners", which lets a proof about weights count components and use symmetry."""

import random

import pytest
from proofs import mutated, rules_of

from graphiso import Graph, check, verify
from graphiso.certificates import issue, sealed
from graphiso.graph import NO_ATTRIBUTES
from graphiso.isomorphism import tolerance, weighted
from graphiso.suites.generators import relabelled

ONE, OTHER = [1, 1, 1, 2, 3, 3], [1, 3, 2, 0, 1, 3]  # no turn of one ring is within 2 of the other


def graph_of(edges, directed=False):
    tails, heads, weights = zip(*edges, strict=True)
    return Graph(max(tails + heads) + 1, tails, heads, directed=directed, edge_attrs={"w": weights})


def rings(*lists):
    return graph_of([(6 * k + i, 6 * k + (i + 1) % 6, x) for k, ring in enumerate(lists) for i, x in enumerate(ring)])


def spider(legs):
    return graph_of([edge for i, (x, y) in enumerate(legs) for edge in ((0, 2 * i + 1, x), (2 * i + 1, 2 * i + 2, y))])


def forged(a, b, steps, cycles=(), gamma=1.0):
    table = [{"graph": "b", "cycles": own} for own in cycles]
    return issue("not-isomorphic", a, b, NO_ATTRIBUTES, weight="w", gamma=gamma, steps=steps, automorphisms=table)


def partners(vertices, cases=(), automorphisms=()):
    lists = {"vertices": vertices, "cases": list(cases), "automorphisms": list(automorphisms)}
    return {"rule": "partners", "graph": "a", **lists}


def test_a_proof_about_many_copies_is_short():
    a, b = rings(*[ONE] * 8), rings(*[ONE] * 7, OTHER)
    certificate = check(a, b, "search", weight="w", gamma=2).certificate
    assert certificate["version"] == 2
    assert len(certificate["steps"]) < 200
    assert verify(certificate, a, b)
    assert 'no rule "partners"' in verify(sealed(certificate | {"version": 1}), a, b).reason


@pytest.mark.parametrize(
    ("a", "b", "gamma"),
    [
        (rings(ONE, ONE, ONE), rings(ONE, OTHER, ONE), 2),
        (spider([(0, 0), (1, 4)] * 3 + [(1, 2)]), spider([(1, 0), (0, 4)] * 3 + [(1, 2)]), 3),
    ],
    ids=["components", "symmetry"],
)
def test_mutations_never_refute_a_pair_within_gamma(a, b, gamma, monkeypatch):
    monkeypatch.setattr(tolerance, "_WORTH_A_GROUP", 1)
    monkeypatch.setattr(weighted, "_LISTED_CASES", 0)
    b, rng = relabelled(b, 0), random.Random(0)
    proof = check(a, b, "search", weight="w", gamma=gamma).certificate
    assert "partners" in rules_of(proof)
    assert verify(proof, a, b)
    wider = next(float(bound) for bound in range(gamma, 10) if check(a, b, "search", weight="w", gamma=bound))
    outcomes = set()
    for _ in range(100):
        damaged = mutated(proof, rng)
        outcomes.add(verify(sealed(damaged), a, b).valid)
        assert not verify(sealed(damaged | {"gamma": wider}), a, b)
        assert not verify(sealed(damaged | {"a": proof["b"]}), b, b)
    assert False in outcomes


@pytest.mark.parametrize("directed", [False, True])
def test_an_automorphism_must_keep_the_weights(directed):
    """The weights form one band. With directions, only the columns of vertices that stay put see them."""
    star = graph_of([(1, 0, 0), (2, 0, 1), (3, 0, 2)], directed)
    steps = [partners([1], [[1, 3]], [0]), {"rule": "weights", "graph": "a", "vertices": [1]}]
    assert "does not keep the weights" in verify(forged(star, star, steps, [[[1, 2, 3]]]), star, star).reason


def test_the_rule_cases_may_not_borrow_an_automorphism():
    star = graph_of([(0, 1, 0), (0, 2, 1), (0, 3, 2)])
    cases = {"rule": "cases", "graph": "a", "vertex": 1, "refined": [], "cases": [3], "automorphisms": [0]}
    assert "except in" in verify(forged(star, star, [cases, partners([1])], [[[1, 2, 3]]]), star, star).reason


@pytest.mark.parametrize(
    ("step", "fault"),
    [
        (partners([0, 1]), "in one component"),
        (partners([0]), "enough partners"),
        (partners([]), "enough partners"),
        (partners([0], [[1, 1]]), "not one of its vertices"),
        (partners([0], [[0]]), "a pair of vertices"),
        (partners([0], [[0, w] for w in range(6)]), "still open"),
    ],
)
def test_forgeries(step, fault):
    ring = rings([1] * 6)
    assert fault in verify(forged(ring, ring, [step]), ring, ring).reason


def test_it_needs_a_weight():
    ring = rings(ONE)
    certificate = issue("not-isomorphic", ring, ring, NO_ATTRIBUTES, steps=[partners([0])], automorphisms=[])
    assert "needs a weight" in verify(certificate, ring, ring).reason
