"""Each bound and each pruning rule of `diff` by itself, since the search would hide one that is too high."""

import random

import networkx as nx
import numpy as np
import pytest
from edit_oracles import LABELS, least_cost, random_costs, random_graph

import graphiso
from graphiso import Graph, diff
from graphiso._base import Monitor
from graphiso.graph import Attributes
from graphiso.matching.arguments import seeded_pairs
from graphiso.matching.edits import gains
from graphiso.matching.edits.counts import Counts
from graphiso.matching.edits.dense import DenseSearch
from graphiso.matching.edits.exact import ExactSearch
from graphiso.matching.edits.incumbent import Incumbent
from graphiso.matching.edits.question import Question
from graphiso.matching.edits.sites import count_sites


def question_of(a, b, costs, seeds=()):
    return Question((a, b), Attributes(("l",), ("l",)), costs, seeded_pairs((a, b), seeds, None))


def graph_of(labels, edges):
    sources, targets, directed, marks = zip(*edges, strict=True)
    return Graph(len(labels), sources, targets, directed=directed, node_attrs={"l": labels}, edge_attrs={"l": marks})


def near_pair(rng):
    n, kinds, arrows = rng.randint(8, 20), rng.choice((1, 1, 2)), rng.choice((0, 0, 0.5))
    edges = [(rng.randrange(n), rng.randrange(n), rng.random() < arrows, rng.randrange(kinds)) for _ in range(n + 4)]
    labels = [rng.randrange(kinds) for _ in range(n)]
    return graph_of(labels, edges[: -rng.randint(1, 2)]), graph_of([0, *labels[1:]], edges[rng.randint(0, 2) :])


def test_counts_and_sites_stay_below_the_distance():
    lifted = 0
    for seed in range(90):
        rng = random.Random(seed)
        (a, b), costs, seeds = near_pair(rng), random_costs(rng), [(1, 1)] * (seed % 2)
        question = question_of(a, b, costs, seeds)
        counts = Counts(question)
        bound = max(map(counts.bound, count_sites(question, Monitor())))
        assert counts.bound() <= bound <= diff(a, b, costs=costs, seeds=seeds, **LABELS).distance * (1 + 1e-15)
        lifted += bound > counts.bound()
    assert lifted >= 3


def test_refinement_proves_what_degrees_cannot():
    whole = nx.gnm_random_graph(5000, 12000, 0)
    edges = random.Random(0).sample(list(whole.edges), 8)
    found = diff(*(nx.Graph(nx.restricted_view(whole, [], half)) for half in (edges[:4], edges[4:])))
    assert (found.distance, found.optimal, found.bound_method) == (8, True, "refinement")


def test_the_isomorphism_search_proves_one_moved_edge():
    def broom(place):
        return nx.Graph([*nx.path_graph(600).edges, (place, "leaf")])

    found = diff(broom(200), broom(250))
    assert (found.distance, found.optimal, found.bound_method) == (2, True, "isomorphism")


@pytest.mark.parametrize("way", ["run", "climb"])
def test_the_lagrangian_search_from_a_poor_start(way):
    tried = 0
    for seed in range(90):
        rng = random.Random(seed)
        a, b, costs = random_graph(rng, 4, seed % 3 == 0), random_graph(rng, 4, seed % 3 == 0), random_costs(rng)
        if a.node_count and b.node_count:
            question = question_of(a, b, costs)
            best = Incumbent(question, question.seeded, "nothing")
            search = ExactSearch(best, Monitor())
            search.tighten()
            search.run(0)
            getattr(search, way)(10**9)
            assert best.is_optimal
            assert best.script.cost == pytest.approx(least_cost(a, b, costs), rel=1e-9)
            tried += 1
    assert tried > 40


def test_symmetry_prunes_nothing_that_is_needed(monkeypatch):
    def symmetric(rng):
        makers = nx.cycle_graph, nx.path_graph, nx.complete_graph, lambda n: nx.cycle_graph(n, nx.DiGraph)
        edges, size = [], 0
        while size < 6:
            piece = rng.choice(makers)(rng.randint(2, 4))
            for _ in range(2 if size == 0 else 1):
                edges += [(v + size, w + size, piece.is_directed(), 0) for v, w in piece.edges]
                size += len(piece)
        return graph_of([0] * size, edges)

    cases = [(symmetric(rng), symmetric(rng), random_costs(rng)) for rng in map(random.Random, range(30))]
    pruned = [diff(a, b, costs=costs).distance for a, b, costs in cases]
    monkeypatch.setattr(gains, "twins_of", lambda kinds, _: np.arange(len(kinds), dtype=np.int32))
    monkeypatch.setattr(gains, "generators_of", lambda kinds, *_: np.zeros((0, len(kinds)), np.int32))
    assert [diff(a, b, costs=costs).distance for a, b, costs in cases] == pytest.approx(pruned)


def test_the_dense_route_minimises_the_given_costs():
    exact = 0
    for seed in range(20):
        rng = random.Random(seed)
        (a, b), costs = near_pair(rng), graphiso.EditCosts(relabel_node=0.5, delete_edge=2, relabel_edge=0.25)
        b = b.reordered(rng.sample(range(b.node_count), b.node_count))
        question = question_of(a, b, costs, [(1, 1)] * (seed % 2))
        best = Incumbent(question, question.seeded, "nothing")
        DenseSearch(best, Monitor(), 0).run(0.2)
        exact += best.script.cost == diff(a, b, costs=costs, seeds=[(1, 1)] * (seed % 2), **LABELS).distance
    assert exact >= 17
