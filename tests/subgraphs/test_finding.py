"""`find_subgraph`, `subgraph_mappings` and `count_subgraphs` as a user meets them."""

import json
import math
import pickle
import threading
from itertools import islice
from types import SimpleNamespace

import networkx as nx
import pytest

import graphiso
from graphiso import Graph, count_subgraphs, find_subgraph, prepare_target, subgraph_mappings, verify
from graphiso.subgraphs.finding.racing import Race

PATH, TRIANGLE, EDGE = nx.path_graph(3), nx.cycle_graph(3), nx.path_graph(2)
HARD = nx.gnp_random_graph(40, 0.5, 1), nx.gnp_random_graph(300, 0.6, 2)  # beyond any time limit


def edges(count):
    return nx.disjoint_union_all([EDGE] * count)


@pytest.mark.parametrize("target", [Graph(0), TRIANGLE])
@pytest.mark.parametrize("induced", [False, True])
def test_the_empty_pattern_has_one_mapping(target, induced):
    result = find_subgraph(Graph(0), target, induced)
    assert (result.verdict, result.mapping) == ("found", {})
    assert verify(result.certificate, Graph(0), target)
    assert list(subgraph_mappings(Graph(0), target, induced, True)) == [{}]
    assert count_subgraphs(Graph(0), target, induced) == 1


@pytest.mark.parametrize("target", [Graph(0), EDGE])
def test_a_larger_pattern_is_absent(target):
    result = find_subgraph(Graph(3), target)
    assert (result.verdict, result.mapping, result.method) == ("absent", None, "counting")
    assert "more nodes than the target" in result.notes[0]
    assert verify(result.certificate, Graph(3), target)
    assert (list(subgraph_mappings(Graph(3), target)), count_subgraphs(Graph(3), target)) == ([], 0)


def test_a_path_is_in_a_triangle_but_not_induced():
    assert repr(find_subgraph(PATH, TRIANGLE)) == "<SubgraphResult: found as a subgraph, not necessarily induced>"
    assert repr(find_subgraph(PATH, TRIANGLE, induced=True)) == "<SubgraphResult: absent as an induced subgraph>"


def test_dominoes():
    grid = nx.grid_2d_graph(3, 8)
    mapping = find_subgraph(edges(12), grid).mapping
    assert set(mapping.values()) == set(grid)
    assert all(grid.has_edge(mapping[v], mapping[w]) for v, w in edges(12).edges)
    assert count_subgraphs(edges(12), grid, unique=True) == 153
    assert count_subgraphs(edges(12), grid) == 153 * 2**12 * math.factorial(12)  # above 2**47


def test_a_missing_value_matches_only_a_missing_value():
    target = Graph("ab", [0], [1], node_attrs={"kind": ["x", None]})
    assert list(subgraph_mappings(Graph(1, node_attrs={"kind": "x"}), target, node_attrs="kind")) == [{0: "a"}]
    assert list(subgraph_mappings(Graph(1), target, node_attrs="kind")) == [{0: "b"}]
    result = find_subgraph(EDGE, target, node_attrs="kind")
    assert not result
    assert 'the pattern has no attribute "kind"' in result.notes[0]
    with pytest.raises(graphiso.InputError, match='neither graph has the node attribute "knid"'):
        find_subgraph(EDGE, target, node_attrs="knid")


def test_loops_and_parallel_edges_need_their_own():
    double, looped = Graph(2, [0, 0], [1, 1]), Graph(1, [0], [0])
    assert [count_subgraphs(EDGE, double, induced) for induced in (False, True)] == [2, 0]
    assert [count_subgraphs(Graph(1), looped, induced) for induced in (False, True)] == [1, 0]
    assert not find_subgraph(looped, TRIANGLE)
    assert "parallel edges" in find_subgraph(double, TRIANGLE).notes[0]


def test_an_undirected_edge_is_no_arc():
    result = find_subgraph(EDGE, nx.DiGraph([(0, 1), (1, 0)]))
    assert not result
    assert "undirected edges" in result.notes[0]


@pytest.mark.parametrize(
    ("pattern", "target"),
    [
        (nx.cycle_graph(31), nx.grid_2d_graph(20, 20)),
        (nx.complete_graph(13), nx.turan_graph(48, 12)),
        (edges(8), nx.disjoint_union_all([TRIANGLE] * 7)),
    ],
    ids=["odd cycle", "clique", "matching"],
)
def test_what_plain_backtracking_cannot_refute(pattern, target):
    result = find_subgraph(pattern, target)
    assert result.verdict == verify(result.certificate, pattern, target).verdict == "absent"
    assert list(subgraph_mappings(pattern, target)) == []


def test_large_patterns_in_large_targets():
    n = 20_000
    ring = Graph(n, range(n), [*range(1, n), 0])
    images = list(find_subgraph(Graph(5000, range(4999), range(1, 5000)), ring, True).mapping.values())
    assert {(images[i + 1] - images[i]) % n for i in range(4999)} in ({1}, {n - 1})
    assert count_subgraphs(PATH, ring, unique=True) == n
    assert verify(find_subgraph(nx.cycle_graph(4), ring).certificate, nx.cycle_graph(4), ring).verdict == "absent"
    star = Graph(n, [0] * (n - 1), range(1, n))
    assert len(set(find_subgraph(Graph(5000, [0] * 4999, range(1, 5000)), star).mapping.values())) == 5000


@pytest.mark.parametrize("timeout", [0, 0.05])
def test_a_search_that_runs_out_is_undecided(timeout):
    result = find_subgraph(*HARD, timeout=timeout)
    assert (result.verdict, result.mapping, result.method, result.certificate) == ("undecided", None, None, None)
    with pytest.raises(graphiso.UndecidedError, match="time limit"):
        bool(result)
    with pytest.raises(graphiso.TimedOutError):
        count_subgraphs(*HARD, timeout=timeout)
    with pytest.raises(graphiso.TimedOutError):
        next(subgraph_mappings(*HARD, timeout=timeout))


def test_ctrl_c_stops_a_count_on_two_cores(monkeypatch):
    start = Race.start
    caller = threading.current_thread()
    is_busy = threading.Event()

    def start_endless_aside(race, *arguments):
        # Left to itself, the second thread may count every part before the first one reports any.
        if threading.current_thread() is caller:
            return start(race, *arguments)
        return SimpleNamespace(exhausted=False, count=0, advance=lambda *_: is_busy.set())

    def interrupt(step, detail):
        if "parts" in detail:
            assert is_busy.wait(60)
            raise KeyboardInterrupt

    monkeypatch.setattr(Race, "start", start_endless_aside)
    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        count_subgraphs(nx.path_graph(4), nx.gnp_random_graph(80, 0.5, 1), workers=2, progress=interrupt)
    assert set(threading.enumerate()) <= before


def test_mappings_are_lazy_and_counts_can_stop():
    pattern, target = nx.path_graph(20), nx.complete_graph(40)
    first = list(islice(subgraph_mappings(pattern, target), 3000))
    assert len({tuple(mapping.values()) for mapping in first}) == 3000
    assert count_subgraphs(pattern, target, limit=1_000_001) == 1_000_001
    assert [count_subgraphs(PATH, TRIANGLE, limit=limit) for limit in (0, 5, 7)] == [0, 5, 6]


def test_leaves_are_counted_as_sets():
    hubs = nx.barabasi_albert_graph(300, 3, 1)
    stars = sum(math.comb(degree, 25) for _, degree in hubs.degree)
    assert count_subgraphs(nx.star_graph(25), hubs, unique=True) == stars > 2**40
    assert count_subgraphs(nx.star_graph(40), nx.star_graph(90)) == math.perm(90, 40)


def test_a_prepared_target_keeps_its_attributes():
    club = nx.karate_club_graph()
    prepared = pickle.loads(pickle.dumps(prepare_target(club, node_attrs="club")))
    pattern = club.subgraph([0, 1, 2])
    result = find_subgraph(pattern, prepared)
    assert verify(result.certificate, pattern, prepared).node_attrs == ("club",)
    assert count_subgraphs(pattern, prepared) == count_subgraphs(pattern, club, node_attrs="club") < 270
    with pytest.raises(graphiso.InputError, match="prepared with the edge attributes"):
        find_subgraph(pattern, prepared, edge_attrs="weight")


@pytest.mark.parametrize("induced", [False, True])
def test_a_result_pickles_and_is_json(induced):
    result = pickle.loads(pickle.dumps(find_subgraph(PATH, TRIANGLE, induced)))
    assert verify(result.certificate, result.pattern, result.target, induced=induced)
    data = json.loads(json.dumps(result.to_dict()))
    assert (data["verdict"], data["induced"]) == ("absent" if induced else "found", induced)


def test_bad_arguments_are_refused_at_once():
    hypergraph = Graph(3, hyperedges=[graphiso.Hyperedge(((0, "undir"), (1, "undir"), (2, "undir")), {})])
    with pytest.raises(graphiso.InputError, match="hyperedges"):
        subgraph_mappings(EDGE, hypergraph)
    with pytest.raises(graphiso.InputError, match="induced must be True or False"):
        find_subgraph(EDGE, PATH, "colour")
    with pytest.raises(graphiso.InputError, match="workers"):
        count_subgraphs(EDGE, PATH, workers=0)


def test_isolated_nodes_are_counted_by_formula():
    pattern, club = Graph(22, [0], [1]), nx.karate_club_graph()
    assert count_subgraphs(pattern, club) == 2 * 78 * math.perm(32, 20)
    assert count_subgraphs(pattern, club, unique=True) == 78 * math.comb(32, 20)
    assert count_subgraphs(pattern, club, limit=1000) == 1000
    assert count_subgraphs(Graph(35), club) == 0


@pytest.mark.parametrize("unique", [False, True])
@pytest.mark.parametrize("induced", [False, True])
def test_isolated_nodes_keep_to_their_labels(induced, unique):
    pattern = Graph(6, [1, 4], [3, 4], node_attrs={"kind": ["a", "a", None, "b", "b", "a"]})
    target = Graph(10, [0, 1, 2, 5], [4, 4, 5, 5], node_attrs={"kind": [*"aaaabbb", None, None, "a"]})
    listed = list(subgraph_mappings(pattern, target, induced, unique, node_attrs="kind"))
    assert count_subgraphs(pattern, target, induced, unique, node_attrs="kind") == len(listed) > 0


def test_an_attribute_whose_name_is_a_number_reaches_verify():
    pattern, target = nx.Graph([(0, 1)]), nx.Graph([(0, 1)])
    pattern.nodes[0][0] = "red"
    named, plain = find_subgraph(pattern, target, node_attrs=0), find_subgraph(pattern, target)
    assert verify(named.certificate, pattern, target, node_attrs=0).verdict == "absent"
    assert not verify(plain.certificate, pattern, target, node_attrs=0)


def test_molecules_that_are_taken_as_skeletons_get_a_note():
    amine, alcohol = map(pytest.importorskip("rdkit.Chem").MolFromSmiles, ["CN", "CCO"])
    assert "skeletons" in find_subgraph(amine, alcohol).notes[0]
    with pytest.warns(graphiso.ReadingWarning, match="find_substructure"):
        assert count_subgraphs(amine, alcohol) == 4
    assert count_subgraphs(amine, alcohol, node_attrs="element") == 0


@pytest.mark.parametrize(("nodes", "copies"), [(2, 2), (2, 500), (9, 2)])
def test_parallel_edges_are_seen_whichever_end_comes_first(nodes, copies):
    bundle = Graph(nodes, [0] * (copies - 1) + [1], [1] * (copies - 1) + [0])
    assert (count_subgraphs(EDGE, bundle), count_subgraphs(EDGE, bundle, induced=True)) == (2, 0)
    assert not find_subgraph(bundle, nx.complete_graph(9))


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_loops_without_labels_agree_with_networkx(seed, induced):
    """Graphs without labels or directions are indexed by a way of their own."""
    pattern, target = nx.gnm_random_graph(4, seed % 5, seed), nx.gnm_random_graph(8, 4 + seed, seed)
    pattern.add_edges_from((v, v) for v in range(seed % 3))
    target.add_edges_from((v, v) for v in range(0, 8, 2))
    matcher = nx.isomorphism.GraphMatcher(target, pattern)
    truth = matcher.subgraph_isomorphisms_iter() if induced else matcher.subgraph_monomorphisms_iter()
    assert count_subgraphs(pattern, target, induced) == len(list(truth))


def test_two_loops_at_a_node_are_not_one():
    one, two = Graph(2, [0, 0], [0, 1]), Graph(2, [0, 0, 0], [0, 0, 1])
    assert [count_subgraphs(*pair) for pair in ((one, two), (two, one), (two, two))] == [1, 0, 1]
    assert count_subgraphs(one, two, induced=True) == 0
