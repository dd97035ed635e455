"""Graphs that are mostly long chains. The edits that were made are the oracle: no answer may need more."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

from graphiso import EditCosts, Graph, diff, match
from graphiso._base import Monitor
from graphiso.graph import Attributes
from graphiso.matching import sides_of
from graphiso.matching.sparse import Prices, skeleton
from graphiso.matching.sparse.layout import lay_out


def subdivided(graph, lengths):
    chains = graph.__class__()
    chains.add_nodes_from(graph)
    for number, ((v, w), length) in enumerate(zip(graph.edges(), lengths, strict=False)):
        nx.add_path(chains, [v, *((number, step) for step in range(length)), w])
    return nx.convert_node_labels_to_integers(chains)


def edited(graph, removed, added, rng):
    changed = graph.copy()
    changed.remove_edges_from(rng.sample(list(graph.edges), removed))
    changed.add_edges_from(rng.sample(list(graph), 2) for _ in range(added))
    return changed


def shuffled(graph, rng):
    place = dict(zip(graph, rng.sample(range(len(graph)), len(graph)), strict=True))
    ends = np.array([(place[v], place[w]) for v, w in graph.edges()], int).reshape(-1, 2)
    return Graph(len(graph), *ends.T, directed=graph.is_directed())


FAMILIES = {
    "path": lambda: nx.path_graph(2000),
    "directed path": lambda: nx.path_graph(2000, nx.DiGraph),
    "ring": lambda: nx.cycle_graph(2000),
    "paths": lambda: nx.disjoint_union_all(map(nx.path_graph, (150, 310, 420, 555, 700))),
    "rings": lambda: nx.disjoint_union_all(map(nx.cycle_graph, (150, 310, 420, 555, 700))),
    "spider": lambda: subdivided(nx.star_graph(5), range(200, 900, 101)),
    "unevenly subdivided": lambda: subdivided(nx.complete_graph(4), range(150, 900, 77)),
    "evenly subdivided": lambda: subdivided(nx.random_regular_graph(3, 20, seed=1), itertools.repeat(70)),
}


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("removed", "added"), [(6, 0), (5, 5)])
def test_no_more_edits_than_were_made(family, removed, added):
    graph, rng = FAMILIES[family](), random.Random(added)
    pair = [shuffled(graph, rng), shuffled(edited(graph, removed, added, rng), rng)]
    assert diff(*(pair if added else pair[::-1])).distance <= removed + added


def test_a_path_with_many_edits_and_nodes_that_come_and_go():
    path, rng = nx.path_graph(3000), random.Random(0)
    changed = edited(path, 15, 15, rng)
    made = 30 + 1 + changed.degree(1000) + 1 + 3
    changed.remove_node(1000)
    changed.add_edges_from(("new", v) for v in (500, 1500, 2500))
    assert diff(shuffled(path, rng), shuffled(changed, rng)).distance <= made


def test_match_packs_chains_too():
    path, rng = nx.path_graph(2500), random.Random(0)
    assert len(match(shuffled(path, rng), shuffled(edited(path, 8, 8, rng), rng)).edits) <= 16


def test_every_proposal_is_a_mapping_that_keeps_the_seeds(monkeypatch):
    """The kernel takes that on trust. Junctions are paired at random here, so that little fits."""
    monkeypatch.setattr(skeleton, "_MIN_NODES", 0)
    monkeypatch.setattr(skeleton, "_CHAINED", 0)
    rng = random.Random(0)

    def tangle():
        base = nx.empty_graph(rng.randint(1, 8), rng.choice([nx.MultiGraph, nx.MultiDiGraph]))
        base.add_edges_from(rng.choices(list(base), k=2) for _ in range(rng.randrange(12)))
        return shuffled(subdivided(base, rng.choices(range(6), k=12)), rng)

    def at_random(first, second, seeds, _):
        kept = dict(seeds)
        rest = [w for w in range(len(second.node_labels)) if w not in kept.values()] + [-1] * len(first.node_labels)
        rng.shuffle(rest)
        return np.array([kept[v] if v in kept else rest.pop() for v in range(len(first.node_labels))])

    for trial in range(150):
        a, b = tangle(), tangle()
        count = rng.randint(0, min(2, a.node_count, b.node_count))
        seeds = list(zip(*(rng.sample(range(graph.node_count), count) for graph in (a, b)), strict=True))
        layout = lay_out(*sides_of(a, b, Attributes((), ())), Prices.of_edits(EditCosts()))
        (partners,) = skeleton.chain_mappings(layout, seeds, at_random, 0.01, trial, Monitor())
        paired = partners[partners != -1].tolist()
        assert len(set(paired) & set(range(b.node_count))) == len(paired) == min(a.node_count, b.node_count)
        assert all(partners[v] == w for v, w in seeds)
