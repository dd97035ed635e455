"""The rule "parity": it refutes gadgets over any small prime, and no sum of its equations refutes an isomorphism."""

import random

import pytest
from oracles import bliss_says
from proofs import eager_proof, forged, gadgets, multipedes, rules_of

from graphiso import Graph, check, verify
from graphiso.graph import name_attributes
from graphiso.search import encode, prove
from graphiso.suites import generators as make
from graphiso.suites.generators import relabelled

COLOUR = name_attributes("colour", ())
K4 = [[0, 1, 2], [0, 3, 4], [1, 3, 5], [2, 4, 5]]  # each variable is in two equations


def parity(modulus=2, rows=(), columns=(), arcs=()):
    return {"rule": "parity", "modulus": modulus, "rows": list(rows), "columns": list(columns), "arcs": list(arcs)}


@pytest.mark.parametrize(("variables", "modulus"), [(24, 2), (18, 3), (14, 5)])
def test_multipedes(variables, modulus):
    used = set()
    for seed in range(3):
        a, b = multipedes(variables, modulus, seed)
        if not bliss_says(a, b, node_attrs=["colour"], edge_attrs=[]):
            b = relabelled(b, seed)
            proof = eager_proof(a, b, COLOUR)
            assert verify(proof, a, b)
            used |= {step["modulus"] for step in proof["steps"] if step["rule"] == "parity"}
    assert used == {modulus}


def test_a_large_multipede_takes_one_elimination():
    a, b = multipedes(250, 2, 0)
    proof = forged(a, b, **prove(encode(a, COLOUR), encode(b, COLOUR)), attributes=COLOUR)
    assert "parity" in rules_of(proof)
    assert len(proof["steps"]) < 10
    assert verify(proof, a, b)


def test_relations_tell_the_equations_apart():
    """Each variable's two nodes are joined to all solutions, and only direction and label say which is meant."""

    def completed(graph):
        ends = list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))
        ends += [(value ^ 1, solution) for solution, value in ends]
        return Graph(graph.node_count, *zip(*ends, strict=True), directed=True, node_attrs=graph.node_attrs)

    a, b = (completed(gadgets(K4, [total, 0, 0, 0], 2)) for total in (0, 1))
    proof = eager_proof(a, b, COLOUR)
    assert rules_of(proof) == {"parity"}
    assert verify(proof, a, b)
    assert not verify(forged(a, a, proof["steps"], attributes=COLOUR), a, a)


def test_each_term_is_needed():
    a, b = (gadgets(K4, [total, 0, 0, 0], 2) for total in (0, 1))
    (step,) = eager_proof(a, b, COLOUR)["steps"]
    assert verify(forged(a, b, [step], attributes=COLOUR), a, b)
    for key in ("rows", "columns", "arcs"):
        for i in range(len(step[key])):
            shorter = step | {key: step[key][:i] + step[key][i + 1 :]}
            assert "do not cancel" in verify(forged(a, b, [shorter], attributes=COLOUR), a, b).reason


def test_a_proof_holds_for_odd_twists_only():
    a = gadgets(K4, [0, 0, 0, 0], 2)
    steps = eager_proof(a, gadgets(K4, [1, 0, 0, 0], 2), COLOUR)["steps"]
    for sums in ([0, 0, 0, 0], [1, 1, 0, 0], [1, 0, 1, 0], [1, 0, 0, 1], [1, 1, 1, 1]):
        b = gadgets(K4, sums, 2)
        assert check(a, b, node_attrs="colour")
        assert not verify(forged(a, b, steps, attributes=COLOUR), a, b)


@pytest.mark.parametrize("modulus", [2, 3, 4])
def test_no_sum_refutes_an_isomorphic_pair(modulus):
    """On two nodes there are so few equations that random sums often cancel."""
    graph, rng, reasons = Graph(2, [0], [1]), random.Random(modulus), set()

    def some(terms):
        return [[*term, factor] for term in terms if (factor := rng.randrange(modulus))]

    for _ in range(400):
        arcs = some([v, 1 - v, w] for v in (0, 1) for w in (0, 1))
        outcome = verify(
            forged(graph, graph, [parity(modulus, some([[0], [1]]), some([[0], [1]]), arcs)]), graph, graph
        )
        assert not outcome
        reasons.add(outcome.reason)
    assert reasons == {"step 1: the unknowns do not cancel", "step 1: the equations add up to no contradiction"}


@pytest.mark.parametrize("reference", [False, True])
@pytest.mark.parametrize(
    ("nodes", "step", "reason"),
    [
        (6, parity(), "no contradiction"),
        (6, parity(1), "from 2 to"),
        (6, parity(10**40), "from 2 to"),
        (6, parity(rows=[[0, 1]]), "do not cancel"),
        (6, parity(rows=[[0, 2]]), "the last from 1 to 1"),
        (6, parity(rows=[[0]]), "must be 2 numbers"),
        (6, parity(columns=[[6, 1]]), "does not have here"),
        (6, parity(columns=[[-1, 1]]), "numbers from 0"),
        (6, parity(arcs=[[0, 3, 0, 1]]), "not an arc"),
        (6, parity(arcs=[[0, 0, 0, 1]]), "not an arc"),
        (65, parity(rows=[[0, 1]]), "more than 64"),
    ],
)
def test_forged_parity(nodes, step, reason, reference):
    graph = make.cycle(nodes)
    assert reason in verify(forged(graph, graph, [step]), graph, graph, reference=reference).reason
