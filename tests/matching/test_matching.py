import itertools
import random

import networkx as nx
import numpy as np
import pytest

import graphiso
from graphiso import Graph, InputError, check, match, quadratic_assignment, verify
from graphiso._base import Monitor
from graphiso.certificates.document import sealed
from graphiso.matching import bounds
from graphiso.matching.instance import Instance
from graphiso.procrustes import Norm
from graphiso.suites import generators as make
from graphiso.suites.generators import relabelled

ORDERS = {"fro": "fro", "l1": 1, "l2": 2, "linf": np.inf}


def every_order(n):
    return np.array(list(itertools.permutations(range(n))))


def all_distances(A, B, norm):
    p = every_order(len(A))
    return p, np.linalg.norm(A - B[p[:, :, None], p[:, None]], ORDERS[norm], axis=(1, 2))


def random_matrix(rng, n, kind):
    M = (rng.random((n, n)) < 0.45) * (rng.normal(size=(n, n)) if kind % 2 else 1.0)
    return M if kind // 2 else np.triu(M) + np.triu(M, 1).T


@pytest.mark.parametrize("norm", ORDERS)
def test_match_equals_brute_force(norm):
    rng = np.random.default_rng(0)
    for trial in range(60):
        n, m = sorted(rng.integers(1, 8, 2)) if trial % 3 == 0 else [rng.integers(2, 8)] * 2
        A, B = random_matrix(rng, n, trial % 4), random_matrix(rng, m, trial % 4)
        seeds = {0: m - 1} if trial % 5 == 0 else {}
        padded = np.pad(A, (0, m - n))
        orders, distances = all_distances(padded, B, norm)
        optimum = distances[orders[:, 0] == m - 1].min() if seeds else distances.min()
        found = match(A, B, seeds, norm=norm)
        assert (found.value, found.optimal, len(found.mapping)) == (pytest.approx(optimum), True, n)
        assert seeds.items() <= found.mapping.items()
        assert distances[(orders[:, :n] == list(found.mapping.values())).all(axis=1)].min() == pytest.approx(optimum)
        if norm != "fro":
            assert bounds.norm_bound(Instance(padded, B, m), Norm(norm), Monitor()) <= distances.min()


def test_labels_cost_as_much_as_an_edge():
    rng = random.Random(0)
    for _ in range(30):
        pair = [nx.gnp_random_graph(5, 0.5, rng.randrange(999)) for _ in "ab"]
        for G in pair:
            G.add_edge(0, 1)
            nx.set_node_attributes(G, {v: rng.choice("xy") for v in G}, "c")
            nx.set_edge_attributes(G, {edge: rng.choice("xyz") for edge in G.edges}, "k")
        a, b = pair

        def cost(p, a=a, b=b):
            edges = sum(a.get_edge_data(v, w) != b.get_edge_data(p[v], p[w]) for v in a for w in a)
            return edges + sum(a.nodes[v] != b.nodes[p[v]] for v in a)

        found = match(a, b, node_attrs="c", edge_attrs="k")
        assert found.value**2 == pytest.approx(min(map(cost, every_order(5)))) == pytest.approx(cost(found.mapping))
        assert sum(1 if edit.kind == "relabel" else 2 for edit in found.edits) == cost(found.mapping)


@pytest.mark.parametrize("seed", range(6))
def test_twelve_nodes_are_proved_and_the_edits_lead_from_a_to_b(seed):
    a, b = (
        nx.random_regular_graph(5, 12, seed + i) if seed % 2 else nx.gnp_random_graph(12, 0.5, seed + i) for i in (0, 9)
    )
    found = match(a, b)
    assert found.optimal
    assert found.value == match(a, b, effort=0, seed=1).value
    a.remove_edges_from(edit.a for edit in found.edits if edit.kind == "remove")
    a.add_edges_from(edit.a for edit in found.edits if edit.kind == "add")
    assert nx.utils.edges_equal(nx.relabel_nodes(a, found.mapping).edges, b.edges)


def test_isomorphic_pairs_have_distance_zero():
    graph = make.cfi(make.random_regular(20, 3, 0))
    found = match(graph, relabelled(graph, 0))
    assert (found.value, found.optimal, found.method) == (0, True, "isomorphism")


def test_a_noisy_copy_is_matched():
    a = nx.powerlaw_cluster_graph(250, 4, 0.5, seed=0)
    b = nx.Graph(list(a.edges)[::-1])
    b.add_edges_from(nx.gnm_random_graph(250, 60, seed=1).edges)
    found = match(a, graphiso.as_graph(b).reordered(np.random.default_rng(0).permutation(250)), effort=0.1)
    assert sum(v == w for v, w in found.mapping.items()) > 240


def test_unequal_sizes_and_seeds():
    a, b = nx.path_graph("abc"), nx.cycle_graph("vwxyz")
    found = match(a, b, [("c", "v"), ("a", "x")])
    assert (
        found.mapping
        == {"a": "x", "b": "w", "c": "v"}
        == {v: w for w, v in match(b, a, {"x": "a", "v": "c"}).mapping.items()}
    )
    assert [(edit.kind, edit.a) for edit in found.edits] == [("add", None)] * 3
    assert match(a, b, ["cv", "ax"]).mapping == found.mapping
    for seeds, message in (
        ([("a", "v"), ("b", "v")], "two partners"),
        ({"q": "v"}, "no node of A"),
        ([(["a"], "v")], "no node of A"),
        ([1], "a pair"),
        (5, "a list of pairs"),
    ):
        with pytest.raises(InputError, match=message):
            match(a, b, seeds)
    assert match(Graph(0), Graph(0)).mapping == {}


@pytest.mark.parametrize("norm", ["fro", "l1"])
def test_match_is_anytime(norm):
    a, b = nx.gnp_random_graph(40, 0.3, 0), nx.gnp_random_graph(40, 0.3, 1)

    def interrupt(step, _):
        if step == "local search":
            raise KeyboardInterrupt

    late, stopped = match(a, b, norm=norm, timeout=0), match(a, b, norm=norm, progress=interrupt)
    assert (late.stopped, stopped.stopped, len(late.mapping)) == ("timed-out", "interrupted", 40)
    assert stopped.lower_bound <= stopped.value <= late.value


@pytest.mark.parametrize("call", [graphiso.diff, match, quadratic_assignment])
def test_a_huge_effort_runs_until_it_is_stopped(call):
    A, B = (nx.to_numpy_array(nx.gnm_random_graph(60, 600, seed)) for seed in (0, 1))
    polls = itertools.count()

    def interrupt(step, _):
        if step in ("sparse alignment", "local search") and next(polls) == 20:
            raise KeyboardInterrupt

    assert call(A, B, effort=1e308, progress=interrupt).stopped == "interrupted"


def test_quadratic_assignment_equals_brute_force():
    rng = np.random.default_rng(0)
    for n in range(1, 9):
        A, B = rng.integers(-5, 20, (2, n, n))
        p = every_order(n)
        optimum = (A * B[p[:, :, None], p[:, None]]).sum(axis=(1, 2)).min()
        found = quadratic_assignment(A, B)
        assert (found.value, found.optimal) == (optimum, True)
        assert (A * B[np.ix_(found.permutation, found.permutation)]).sum() == optimum
    with pytest.raises(InputError, match="square"):
        quadratic_assignment(np.eye(2), np.eye(3))


@pytest.mark.parametrize(("name", "best"), [("nug30", 6124), ("bur26a", 5426670), ("scr20", 110030)])
def test_qaplib(data, name, best):
    numbers = np.array((data / "matching" / "qaplib" / f"{name}.dat").read_text().split(), float)
    found = quadratic_assignment(*numbers[1:].reshape(2, int(numbers[0]), -1))
    assert found.lower_bound <= best <= found.value <= 1.01 * best


def test_weighted_check_equals_brute_force():
    rng, rules = np.random.default_rng(3), set()
    for trial in range(400):
        n = rng.integers(2, 7)
        pattern = rng.random((n, n)) < (0.5, 1.1)[trial % 2]
        pair = [pattern * (1 + rng.integers(0, 4, (n, n)) / 4)]
        order = rng.permutation(n)
        pair.append(
            (pair[0] + pattern * rng.integers(-1, 2, (n, n)) / 4)[np.ix_(order, order)]
            if trial % 3
            else pair[0][np.ix_(order, order)].T
        )
        A, B = pair if trial % 4 < 2 else (M + M.T for M in pair)
        a, b = (Graph(n, *M.nonzero(), directed=True, edge_attrs={"w": M[M != 0]}) for M in (A, B))
        gamma, (p, distances) = float(rng.integers(0, 6)) / 4, all_distances(A, B, "l1")
        good = (distances <= gamma) & ((A != 0) == (B[p[:, :, None], p[:, None]] != 0)).all(axis=(1, 2))
        result = check(a, b, weight="w", gamma=gamma)
        assert bool(result) == good.any()
        assert not result or good[(p == list(result.mapping.values())).all(axis=1)].all()
        assert verify(result.certificate, a, b), verify(result.certificate, a, b).reason
        rules.update(step["rule"] for step in result.certificate.get("steps", ()))
        if not result and ((A != 0) == (B[p[:, :, None], p[:, None]] != 0)).all(axis=(1, 2)).any():
            assert not verify(sealed(result.certificate | {"gamma": 99.0}), a, b)
        elif result and distances[good].min() > 0:
            assert not verify(sealed(result.certificate | {"gamma": 0.0}), a, b)
    assert {"weights", "cases", "refinement"} <= rules


def test_weights_must_be_numbers():
    for value in ("heavy", float("nan")):
        graph = Graph(2, [0], [1], edge_attrs={"w": [value]})
        with pytest.raises(InputError, match="no finite number"):
            check(graph, graph, weight="w")


def test_commands(cli, file, tmp_path):
    a, b = file("a.csv", "from,to,w\n=1+1,y,1\ny,z,2\n"), file("b.csv", "from,to,w\np,q,2.05\nq,r,1\n")
    assert [cli("check", a, b, "--weight", "w", "--gamma", gamma).status for gamma in (0.1, 0.01)] == [0, 1]
    done = cli("match", a, b, "--weight", "w", "-o", tmp_path / "map.csv")
    assert "change y - z from 2 to 2.05" in done.out
    assert (tmp_path / "map.csv").read_text().splitlines() == ["a,b", "'=1+1,r", "y,q", "z,p"]
    assert cli("match", a, b, "--seeds", tmp_path / "map.csv", "--json").json["mapping"]["=1+1"] == "r"
    assert 'line 1: "nobody" is no node of B' in cli("match", a, b, "--seeds", file("s.csv", "y,nobody\n")).err
    assert "proved closest" in cli("match", a, b, "--weight", "w", "--gap", 0).out
    assert "not for molecules" in cli("match", "--smiles", "CCO", "NCC", "--gap", 0).err
    assert cli("match", "--smiles", "CCO", "NCC", "--json").json["value"] == 1
    A, C = file("A.csv", "1,2,3\n4,5,6\n"), file("C.csv", "3,,2\n6,4,5\n")
    assert cli("recover", A, C, "--missing", "--json").json["permutation"] == [2, 0, 1]
    assert "NaN in row 1, column 2" in cli("recover", A, C).err
