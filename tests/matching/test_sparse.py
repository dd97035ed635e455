"""The sparse aligner, judged by a cost that is counted here from the edges alone."""

import itertools
import random
from collections import Counter, defaultdict

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graphiso._base import Monitor
from graphiso.matching import EditCosts, Side, align

UNIT = EditCosts()


def side(labels, edges):
    """Each edge is (source, target, directed, label)."""
    columns = np.array(edges, np.int32).reshape(-1, 4).T
    return Side(np.array(labels, np.int32), columns[0], columns[1], columns[2].astype(bool), columns[3])


def plain(graph, seed):
    """Shuffled."""
    place = dict(zip(graph, random.Random(seed).sample(range(len(graph)), len(graph)), strict=True))
    return side([0] * len(graph), [(place[v], place[w], 0, 0) for v, w in graph.edges()])


def bundles(graph, names):
    found = defaultdict(Counter)
    columns = graph.sources, graph.targets, graph.directed, graph.edge_labels
    for v, w, directed, label in zip(*(column.tolist() for column in columns), strict=True):
        ends = names[v], names[w]
        found[directed, *(ends if directed else sorted(ends))][label] += 1
    return found


def cost(first, second, partners, costs=UNIT):
    partners = list(map(int, partners))
    pairs = [(v, w) for v, w in enumerate(partners) if w >= 0]
    assert len(partners) == len(first.node_labels)
    assert len({w for _, w in pairs}) == len(pairs)
    total = (len(partners) - len(pairs)) * costs.delete_node + (
        len(second.node_labels) - len(pairs)
    ) * costs.insert_node
    total += costs.relabel_node * sum(first.node_labels[v] != second.node_labels[w] for v, w in pairs)
    ours = bundles(first, [w if w >= 0 else -1 - v for v, w in enumerate(partners)])
    theirs = bundles(second, range(len(second.node_labels)))
    for key in ours.keys() | theirs.keys():
        gone, new = (ours[key] - theirs[key]).total(), (theirs[key] - ours[key]).total()
        total += gone * costs.delete_edge + new * costs.insert_edge
        total -= min(gone, new) * max(0, costs.delete_edge + costs.insert_edge - costs.relabel_edge)
    return total


def edited(graph, count, seed):
    """After that many edits of edges."""
    rng, changed = random.Random(seed), graph.copy()
    changed.remove_edges_from(rng.sample(list(graph.edges), count - count // 2))
    changed.add_edges_from(rng.sample(list(graph), 2) for _ in range(count // 2))
    return changed


@st.composite
def sides(draw, most):
    labels = draw(st.lists(st.integers(0, 2), max_size=most))
    node = st.integers(0, max(0, len(labels) - 1))
    edge = st.tuples(node, node, st.booleans(), st.integers(0, 2))
    return side(labels, draw(st.lists(edge, max_size=3 * len(labels))))


PRICES = st.builds(EditCosts, **dict.fromkeys(vars(UNIT), st.sampled_from([0, 0.5, 1, 1, 7])))


@settings(max_examples=120, deadline=None, derandomize=True)
@given(sides(12), sides(12), PRICES, st.randoms(use_true_random=False))
def test_seeds_are_kept_and_the_hint_is_never_better(first, second, costs, rng):
    n, m = len(first.node_labels), len(second.node_labels)
    hint = rng.sample([*range(m), *[-1] * n], n)
    seeds = [(v, w) for v, w in enumerate(hint) if w >= 0 and rng.random() < 0.3]
    found = align(first, second, costs, Monitor(), seeds=seeds, hint=hint, effort=0.1)
    assert found.dtype == np.int32
    assert all(found[v] == w for v, w in seeds)
    assert cost(first, second, found, costs) <= cost(first, second, hint, costs)


def test_small_multigraphs_mostly_get_their_least_cost():
    rng, exact = random.Random(0), 0
    for _ in range(40):
        first, second = (
            side(rng.choices([0, 1], k=4), [(*rng.choices(range(4), k=2), *rng.choices([0, 1], k=2)) for _ in range(7)])
            for _ in "ab"
        )
        costs = EditCosts(relabel_node=rng.choice([1, 5]), relabel_edge=rng.choice([1, 5]), insert_edge=2)
        every = set(itertools.permutations([*range(4), *[-1] * 4], 4))
        least = min(cost(first, second, partners, costs) for partners in every)
        exact += cost(first, second, align(first, second, costs, Monitor()), costs) == least
    assert exact >= 34


FAMILIES = {
    "tree": lambda: nx.random_labeled_tree(600, seed=1),
    "binary tree": lambda: nx.balanced_tree(2, 8),
    "grid": lambda: nx.grid_2d_graph(20, 20),
    "oblong grid": lambda: nx.grid_2d_graph(15, 40),
    "torus": lambda: nx.grid_2d_graph(15, 20, periodic=True),
    "cubic": lambda: nx.random_regular_graph(3, 500, seed=1),
    "geometric": lambda: nx.random_geometric_graph(400, 0.06, seed=1),
    "attachment": lambda: nx.barabasi_albert_graph(600, 2, seed=1),
    "hubs": lambda: nx.disjoint_union(nx.star_graph(1500), nx.wheel_graph(300)),
    "pieces": lambda: nx.disjoint_union_all([nx.cycle_graph(3 + i % 5) for i in range(100)]),
}


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("count", [0, 3, 8])
def test_no_more_edits_than_were_made(family, count):
    graph = FAMILIES[family]()
    first, second = plain(graph, 0), plain(edited(graph, count, count), 1)
    assert cost(first, second, align(first, second, UNIT, Monitor())) <= count


def test_nodes_come_and_go():
    graph = nx.grid_2d_graph(12, 14)
    changed = graph.copy()
    changed.remove_nodes_from([(0, 0), (5, 5)])
    first, second = plain(graph, 0), plain(changed, 1)
    assert cost(first, second, align(first, second, UNIT, Monitor())) == 8
    assert cost(second, first, align(second, first, UNIT, Monitor())) == 8


def test_directions_and_labels_tell_a_ring_its_place():
    n = 200
    first = side([v == 7 for v in range(n)], [(v, (v + 1) % n, 1, v == 50) for v in range(n)])
    second = side([v == 100 for v in range(n)], [(v, (v - 1) % n, 1, 0) for v in range(n)])
    found = align(first, second, UNIT, Monitor())
    assert (found.tolist(), cost(first, second, found)) == ([(107 - v) % n for v in range(n)], 1)


def test_a_hint_wins_where_it_is_as_good():
    ring = side([0] * 30, [(v, (v + 1) % 30, 0, 0) for v in range(30)])
    path = side([0] * 30, [(v, v + 1, 0, 0) for v in range(29)] + [(3, 20, 0, 0)])
    assert align(ring, path, UNIT, Monitor(), hint=np.arange(30)).tolist() == list(range(30))


def test_a_seed_gives_one_result():
    first, second = (plain(nx.gnm_random_graph(80, 200, seed), 0) for seed in (0, 1))
    results = [align(first, second, UNIT, Monitor(), seed=seed, effort=0.02).tolist() for seed in (5, 5, 6)]
    assert results[0] == results[1] != results[2]


@pytest.mark.parametrize("polls", [1, 3, 5, 9])
def test_the_best_so_far_outlives_an_interrupt(polls):
    first, second = (plain(nx.gnm_random_graph(500, 1500, seed), 0) for seed in (0, 1))
    counter, stops, hint = itertools.count(1), [], np.arange(500)

    def interrupt(*_):
        if next(counter) == polls:
            raise KeyboardInterrupt

    for monitor in (Monitor(progress=interrupt), Monitor(0)):
        found = align(first, second, UNIT, monitor, seeds=[(4, 4)], hint=hint, on_stop=stops.append)
        assert found[4] == 4
        assert cost(first, second, found) <= cost(first, second, hint)
    assert stops == ["interrupted", "timed-out"]


@pytest.mark.parametrize(
    "arguments",
    [{"seeds": [(0, 0), (1, 0)]}, {"seeds": [(0, 0), (0, 1)]}, {"seeds": [(0, 2)]}, {"hint": [1, 1]}, {"hint": [0]}],
)
def test_seeds_and_hints_that_are_no_mapping_are_refused(arguments):
    pair = side([0, 0], [])
    with pytest.raises(ValueError, match=r"seed|hint"):
        align(pair, pair, UNIT, Monitor(), **arguments)
