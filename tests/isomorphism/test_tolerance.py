"""The search within a tolerance: against every isomorphism, and where it needs pieces, symmetry or little memory."""

import itertools
import math
import tracemalloc
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import graphiso
from graphiso import Graph
from graphiso.isomorphism import distances, tolerance
from graphiso.isomorphism import weighted as pipeline
from graphiso.suites.generators import relabelled

SHAPES = [nx.cycle_graph(3), nx.cycle_graph(4), nx.path_graph(2), nx.path_graph(3), nx.star_graph(3), nx.empty_graph(1)]


def weighted(edges, n=None, directed=False):
    tails, heads, weights = zip(*edges, strict=True)
    return Graph(n or max(tails + heads) + 1, tails, heads, directed=directed, edge_attrs={"w": weights})


def cycles(*rings, start=0):
    edges = []
    for ring in rings:
        edges += [(start + i, start + (i + 1) % len(ring), weight) for i, weight in enumerate(ring)]
        start += len(ring)
    return edges


def decide(a, b, gamma):
    return graphiso.check(a, b, method="search", weight="w", gamma=gamma)


def matrix(graph):
    A = np.zeros((graph.node_count,) * 2)
    for v, w, directed, weight in zip(graph.sources, graph.targets, graph.directed, graph.edge_attrs["w"], strict=True):
        for place in {(v, w)} if directed else {(v, w), (w, v)}:
            A[place] += weight
    return A


def random_pair(seed):
    """Copies of small shapes, perhaps with a hub, loops or directions, under two weightings that are much alike."""
    rng = np.random.default_rng(seed)
    first, second = (SHAPES[i] for i in rng.integers(len(SHAPES), size=2))
    copies = 3 if len(first) < 4 else 2
    shape = nx.disjoint_union_all([first] * copies + [second, nx.path_graph(2)])
    edges = list(shape.edges)
    anchors = range(0, copies * len(first), len(first))
    if rng.random() < 0.5:
        edges += [(len(shape), v) for v in anchors]
    if rng.random() < 0.3:
        edges += [(v, v) for v in anchors]
    ours = rng.integers(4, size=len(edges))
    theirs = rng.permutation(ours) if rng.random() < 0.6 else ours + rng.integers(-1, 2, size=len(edges))
    directed = rng.random() < 0.3
    a, b = (
        weighted([(*edge, weight) for edge, weight in zip(edges, own.tolist(), strict=True)], len(shape) + 1, directed)
        for own in (ours, theirs)
    )
    return a, relabelled(b, seed)


def least_distance(a, b):
    A, B = matrix(a), matrix(b)
    images = np.array([list(mapping.values()) for mapping in graphiso.isomorphisms(a, b)])
    return np.abs(A - B[images[:, :, None], images[:, None]]).sum(axis=1).max(axis=1).min()


@pytest.mark.parametrize("seed", range(60))
def test_the_verdict_turns_at_the_least_distance(seed, monkeypatch):
    monkeypatch.setattr(tolerance, "_WORTH_A_GROUP", 1)
    if seed % 3:
        monkeypatch.setattr(pipeline, "_LISTED_CASES", 0)
    if seed % 2:  # the route of large cells, which prunes less and guesses worse
        monkeypatch.setattr(distances, "_TINY_CELL", 1)
        monkeypatch.setattr(distances, "_TABLE_CELL", 1)
    a, b = random_pair(seed)
    least = least_distance(a, b)
    for gamma in (least, max(0, least - 1e-12), max(0, least - 0.5)):
        result = decide(a, b, gamma)
        assert bool(result) == (gamma >= least)
        assert graphiso.verify(result.certificate, a, b)


def test_symmetry_beside_the_difference_costs_nothing():
    spine = [(v, v + 1, 1) for v in range(13)]
    leaves = [(1 + i // 2, 14 + i, 1) for i in range(24)]
    a, b = (weighted(spine + leaves + cycles(ring, start=38)) for ring in ([1, 1, 1, 2, 3, 3], [1, 3, 2, 0, 1, 3]))
    result = decide(a, b, 2)
    assert not result
    assert len(result.certificate["steps"]) < 20
    assert graphiso.verify(result.certificate, a, b)


@pytest.mark.parametrize("copies", [2, 12])
def test_pieces_are_counted(copies):
    """The two rings have the same columns, and no two copies are quite equal."""
    rng = np.random.default_rng(0)
    one, other = np.array([0, 0, 1, 1, 2, 2, 1, 1]), np.array([0, 0, 1, 2, 2, 1, 1, 1])

    def graph(ones):
        rings = [one] * ones + [other] * (2 * copies - ones)
        bridge = np.arange(0, 2.1, 0.25)  # joins the weights into one band
        return weighted(cycles(*(ring + rng.random(8) / 20 for ring in rings), bridge))

    a, b = graph(copies), graph(copies - 1)
    assert decide(a, relabelled(graph(copies), 0), 0.3)
    result = decide(a, b, 0.3)
    assert not result
    assert result.certificate["version"] == (1 if copies == 2 else 2)
    assert graphiso.verify(result.certificate, a, b)


def test_equal_partners_are_tried_once():
    """The hub's column ties the legs together, and either leg's own weights are within gamma of any other's."""

    def spider(legs):
        ends = itertools.count(1, 2)
        return weighted([edge for (x, y), v in zip(legs, ends, strict=False) for edge in ((0, v, x), (v, v + 1, y))])

    a = spider([(0, 0)] * 6 + [(1, 4)] * 6 + [(1, 2)])
    b = spider([(1, 0)] * 6 + [(0, 4)] * 6 + [(1, 2)])
    result = decide(a, b, 3)
    assert not result
    assert graphiso.verify(result.certificate, a, b)


@pytest.mark.parametrize("noise", [0, 0.002])
def test_memory_is_linear_on_a_long_cycle(noise):
    rng = np.random.default_rng(0)
    ring = rng.random(5000)
    a = weighted(cycles(ring))
    b = relabelled(weighted(cycles(ring + noise * rng.random(len(ring)))), 0)
    tracemalloc.start()
    try:
        assert decide(a, b, 0.01)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 8 * len(ring) ** 2 / 4  # a quarter of one table of all pairs


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("unit", "parts"), [(2.0**1021, 1), (2.0**-1074, 2)], ids=["huge", "tiny"])
def test_the_verdict_holds_at_both_ends_of_floating_point(unit, parts):
    """Sums of the huge weights overflow, and the tiny ones lie between two doubles."""
    for seed in range(30):
        a, b = random_pair(seed)
        enough = math.ceil(least_distance(a, b) / parts)
        a, b = (
            graph.replace(edge_attrs={"w": [Fraction(unit) * weight / parts for weight in graph.edge_attrs["w"]]})
            for graph in (a, b)
        )
        for units in range(max(enough - 1, 0), enough + 1):
            result = decide(a, b, units * unit)
            assert bool(result) == (units == enough)
            assert graphiso.verify(result.certificate, a, b)
