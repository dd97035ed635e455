"""Forged proofs of a difference, and those of solvers with deliberate bugs."""

import random

import pytest
from oracles import LABELS, bliss_says, random_cover
from proofs import forged

import graphiso
from graphiso import check, verify
from graphiso.certificates.colouring import side_by_side, vertex
from graphiso.graph import name_attributes
from graphiso.suites import generators as make

FRUCHT_LIKE = make.random_regular(12, 3, 0)


TRIANGLES = make.union([make.cycle(3)] * 2)


def cases(v, refined=(), cases=(), automorphisms=()):
    lists = {"refined": list(refined), "cases": list(cases), "automorphisms": list(automorphisms)}
    return {"rule": "cases", "graph": "a", "vertex": v, **lists}


def test_forgeries_for_an_isomorphic_pair():
    graph = FRUCHT_LIKE
    others = sorted(set(range(12)) - set(graphiso.automorphisms(graph).orbits[0]))
    rotation = {"graph": "b", "cycles": [list(range(12))]}
    attempts = {
        "does not tell": forged(graph, graph, [{"rule": "refinement"}]),
        "is not covered": forged(graph, graph, [cases(0, others)]),
        "does not refute": forged(graph, graph, [cases(0, range(12))]),
        "still open": forged(graph, graph, [cases(0, others, set(range(12)) - set(others))]),
        "does not keep the edges": forged(graph, graph, [cases(0, others[:1], automorphisms=[0])], [rotation]),
        "numbers from 0": forged(graph, graph, [cases(0, [-1])]),
        "does not have here": forged(graph, graph, [cases(12)]),
    }
    for reason, certificate in attempts.items():
        assert reason in verify(certificate, graph, graph).reason


def test_an_automorphism_must_fix_the_path():
    graph = make.shrikhande()
    moves = [
        {"graph": "b", "cycles": [list(cycle) for cycle in cycles]} for cycles in graphiso.automorphisms(graph).cycles
    ]
    everything = range(len(moves))
    steps = [cases(0, cases=[0], automorphisms=everything), cases(2, [2], automorphisms=everything)]
    assert "moves the path" in verify(forged(graph, graph, steps, moves), graph, graph).reason


@pytest.mark.parametrize(
    ("copies", "rivals", "reason"),
    [
        ([[0, 1, 2]], [], "enough pieces"),
        ([[0, 1, 2], [3, 4, 5]], [], "enough pieces"),
        ([[0, 1, 2], [3, 4, 5], [1, 2, 0]], [], "twice"),
        ([[0, 1]], [], "not a whole piece"),
        ([[0, 1, 2], [3, 4, 5]], [0], "does not tell"),
        ([], [], "not a whole piece"),
    ],
)
def test_forged_pieces(copies, rivals, reason):
    steps = [{"rule": "pieces", "graph": "a", "copies": copies, "rivals": rivals}, {"rule": "refinement"}]
    assert reason in verify(forged(TRIANGLES, TRIANGLES, steps), TRIANGLES, TRIANGLES).reason


def test_unlike_pieces_are_no_copies():
    graph = make.union([make.rook(4), make.shrikhande()])
    proof = check(make.rook(4), make.shrikhande()).certificate
    step = {"rule": "pieces", "graph": "a", "copies": [list(range(16)), list(range(16, 32))], "rivals": [16]}
    assert "not isomorphic in the order" in verify(forged(graph, graph, [step, *proof["steps"]]), graph, graph).reason


def broken_solver(a, b, attributes, bug):
    """Plain backtracking that writes a proof, and hides any isomorphism that it meets by way of `bug`."""
    colouring, table = side_by_side(a, b, attributes), []

    def refute():
        if not colouring.is_balanced:
            return [{"rule": "refinement"}]
        members = next((sorted(members) for members in colouring.classes if len(members) > 2), None)
        if members is None:
            return None
        v, candidates = next(u for u in members if u % 2 == 0) // 2, [w // 2 for w in members if w % 2]
        step, below, count = cases(v), [], len(colouring.classes)
        for w in candidates:
            colouring.pair(vertex(0, v), vertex(1, w))
            proof = refute()
            colouring.undo(count)
            if proof is not None:
                step["cases"].append(w)
                below += proof
            elif bug == "calls it refined":
                step["refined"].append(w)
            elif bug == "invents a swap":
                step["automorphisms"].append(len(table))
                table.append({"graph": "b", "cycles": [[w, next(u for u in candidates if u != w)]]})
        return [step, *below]

    return forged(a, b, refute() or [{"rule": "refinement"}], table, attributes)


@pytest.mark.parametrize("bug", ["drops the case", "calls it refined", "invents a swap"])
def test_broken_solvers_convince_only_when_right(bug):
    rng, outcomes = random.Random(1), set()
    for _ in range(150):
        a, b = random_cover(rng, rng.randint(1, 3), rng.randint(2, 3))
        accepted = bool(verify(broken_solver(a, b, name_attributes(**LABELS), bug), a, b))
        assert accepted != bliss_says(a, b, **LABELS)
        outcomes.add(accepted)
    assert outcomes == {True, False}
