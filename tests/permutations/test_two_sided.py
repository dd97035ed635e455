"""Isomorphisms found by rank reduction alone."""

import networkx as nx
import pytest
from oracles import is_isomorphism

import graphiso
from graphiso.procrustes.structured import EigenbasisSubproblem
from graphiso.suites import generators as make

HEURISTICS = ["convex-iteration", "log-det"]
SMALL = {
    "C6": lambda seed: make.cycle(6),
    "Petersen": lambda seed: nx.petersen_graph(),
    "Frucht": lambda seed: nx.frucht_graph(),
    "Shrikhande": lambda seed: make.shrikhande(),
    "rook": lambda seed: make.rook(4),
    "Q4": lambda seed: make.hypercube(4),
    "grid": lambda seed: make.grid(5, 5),
    "Paley": lambda seed: make.paley(25),
    "cubic": lambda seed: nx.random_regular_graph(3, 24 - seed // 2 * 2, seed),
    "gnp": lambda seed: nx.gnp_random_graph(25 - seed, (0.1, 0.3, 0.5)[seed % 3], seed),
}
LARGE = {
    "tree": lambda seed: nx.random_labeled_tree(200 - 9 * seed, seed=seed),
    "grid": lambda seed: make.grid(14 - seed % 5, 14 - seed // 5),
    "hypercube": lambda seed: make.hypercube(5 + seed % 3),
    "regular": lambda seed: nx.random_regular_graph(3 + seed % 4, 200 - 8 * seed, seed),
}


def recovered(family, method, **options):
    count = 0
    for seed in range(20):
        a = graphiso.as_graph(family(seed))
        b = make.relabelled(a, seed)
        result = graphiso.check(a, b, method, **options)
        assert result.decided_by in ("presolve", method, None)
        count += result.verdict == "isomorphic" and is_isomorphism(a, b, result.mapping)
    return count


@pytest.mark.parametrize("method", HEURISTICS)
@pytest.mark.parametrize("name", SMALL)
def test_small_graphs_are_always_recovered(name, method):
    assert recovered(SMALL[name], method) == 20


@pytest.mark.parametrize("method", HEURISTICS)
@pytest.mark.parametrize("name", LARGE)
def test_large_graphs_are_nearly_always_recovered(name, method):
    assert recovered(LARGE[name], method) >= 19


@pytest.mark.parametrize("solver", ["clarabel", "scs"])
@pytest.mark.parametrize("method", HEURISTICS)
def test_the_printed_sdp_recovers_too(method, solver):
    assert recovered(lambda seed: make.grid(2, 3) if seed % 2 else make.cycle(6), method, solver=solver) == 20


def test_reweighting_steps_are_those_after_the_first_of_each_start(monkeypatch):
    calls = []
    step = EigenbasisSubproblem.step
    monkeypatch.setattr(EigenbasisSubproblem, "step", lambda *arguments: calls.append(1) or step(*arguments))
    stalled = graphiso.check(make.shrikhande(), make.rook(4), "log-det").reduction
    assert stalled.reweighting_steps == len(calls) > 0
    assert graphiso.check(nx.complete_graph(5), nx.complete_graph(5), "log-det").reduction.reweighting_steps == 0
