"""METIS, PACE and DIMACS."""

import random
import shutil
import subprocess

import networkx as nx
import pytest

from graphiso import InputError, is_isomorphic, read


def metis(G, code, weights_per_node):
    has_sizes, has_weights, has_edge_weights = (digit == "1" for digit in code.zfill(3))
    lines = ["% a comment", f"{len(G)} {len(G.edges)} {code} {weights_per_node if has_weights else ''}"]
    for v in G:
        words = [v + 5] if has_sizes else []
        if has_weights:
            words += range(v + 1, v + 1 + weights_per_node)
        for w in G[v]:
            words += [w + 1, v + w] if has_edge_weights else [w + 1]
        lines.append(" ".join(map(str, words)))
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("code", ["0", "1", "10", "011", "100", "101", "110", "111"])
@pytest.mark.parametrize("weights_per_node", [1, 3])
def test_metis_sizes_and_weights(file, code, weights_per_node):
    G = nx.empty_graph(6)
    G.add_edges_from([(1, 2), (2, 4), (1, 4)])
    graph = read(file("g.graph", metis(G, code, weights_per_node)))
    assert is_isomorphic(graph, G)
    sizes, weights, edge_weights = (digit == "1" for digit in code.zfill(3))
    assert graph.node_attrs.get("size") == ((5, 6, 7, 8, 9, 10) if sizes else None)
    assert graph.node_attrs.get("weight", [None])[0] == ({1: 1, 3: (1, 2, 3)}[weights_per_node] if weights else None)
    assert sorted(graph.edge_attrs.get("weight", [])) == ([3, 5, 6] if edge_weights else [])


@pytest.mark.skipif(not shutil.which("graphchk"), reason="METIS's graphchk is not installed")
def test_metis_accepts_what_graphchk_accepts(file):
    verdicts = set()
    for seed in range(60):
        rng = random.Random(seed)
        lines = metis(nx.gnm_random_graph(7, 9, seed), rng.choice(["000", "001", "011", "111"]), 2).split("\n")
        if seed % 2:
            at = rng.randrange(2, 9)
            lines[at] = " ".join(lines[at].split()[:-1])
        path = file("g.metis", "\n".join(lines))
        report = subprocess.run(["graphchk", path], capture_output=True, text=True, check=False).stdout
        try:
            accepted = read(path).edge_count == 9
        except InputError:
            accepted = False
        assert accepted == ("is correct" in report), seed
        verdicts.add(accepted)
    assert verdicts == {False, True}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("g.graph", "p edge 4 3\ne 1 2\ne 2 3\ne 3 4\n"),
        ("g.graph", "graph { a -- b -- c -- d }"),
        ("g.graph", "0 1\n1 2\n2 3\n"),
        ("g.graph", "# sorted\n30 1412\n30 3352\n3352 5254\n"),
        ("g.graph", "a b\nb c\nc d\n"),
        ("g.gr", "p edge 4 3\ne 1 2\ne 2 3\ne 3 4\n"),
        ("g.gr", "a b\nb c\nc d\n"),
        *(
            ("g.gr", f"c x\np {problem} 4 3\n1 2\nc y\n2 3\n3 4\n")
            for problem in ("tw", "td", "tdp", "cep", "tww", "ds")
        ),
        ("g.gr", "p ocr 2 2 3\n1 3\n2 3\n2 4\n"),
        ("g.gr", "p ocr 2 2 3 1\n1\n3\n2\n4\n1 3\n2 3\n2 4\n"),
    ],
)
def test_what_goes_by_a_shared_extension(file, name, content):
    assert is_isomorphic(file(name, content), nx.path_graph(4))


def test_dimacs_shortest_paths_and_flows(file):
    roads = read(file("g.gr", "c roads\np sp 3 2\na 1 2 7\na 2 3 9\n"))
    assert (roads.directed.all(), roads.edge_attrs["weight"]) == (True, (7, 9))
    flows = read(file("g.dimacs", "p min 2 1\na 1 2 0 4 9\n"))
    assert dict(flows.edge_attrs) == {"lower": (0,), "capacity": (4,), "cost": (9,)}
    assert "not compared" in read(file("g.dimacs", "p edge 2 1\ne 1 2 3 4\n")).notes[0]


def test_pace_layers_sets_and_terminals(file):
    assert read(file("g.gr", "p ocr 1 2 0\n")).node_attrs["mode"] == (1, 2, 2)
    for content in ("p hs 4 2\n1 2 3\n4\n", "p htd 4 2\n1 1 2 3\n2 4\n"):
        hyperedges = read(file("g.hgr", content)).hyperedges
        assert [[node for node, _ in edge.ends] for edge in hyperedges] == [[0, 1, 2], [3]]
    sections = "SECTION Graph\nNodes 2\nEdges 1\nE 1 2 5\nEND\nSECTION Terminals\nTerminals 1\nT 2\nEND\n"
    graph = read(file("g.gr", sections + "SECTION Tree Decomposition\ns td 1 2 2\nEND\nEOF\n"))
    assert (graph.node_attrs["terminal"], graph.edge_attrs["weight"]) == ((False, True), (5,))
    assert "tree decomposition" in graph.notes[0]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.graph", "3 2\n2\n3\n\n", "both its ends.*--directed"),
        ("g.graph", "2 1 1\n2 5\n1 6\n", "with one weight"),
        ("g.graph", "2 5\n2\n1\n", "declares 5 edges but lists 1"),
        ("g.graph", "19000000 1\n2\n1\n", "cut off"),
        ("g.graph", "2 1 10 99999999999\n2\n1\n", "line 2: this line lacks"),
        ("g.graph", "3 4\n1 2\n2 3\n3 1\n1 1\n", "--header"),
        ("g.gr", "p tw 4 3\n1 2\n", "cut off"),
        ("g.gr", "p tw 4000000000 0\n", "--limit nodes"),
        ("g.gr", "p ocr 9000000 9000000 0\n", "--limit expansion"),
        ("g.gr", "s td 1 2 2\nb 1 1 2\n", "a solution"),
        ("g.txt", "p cnf 2 1\n1 2 0\n", "CNF"),
        ("g.txt", "p cnf 2 1\n-1 2 0\n", "CNF"),
        ("g.dimacs", "p edge 19000000 0\nn 1 1\n", "--limit expansion"),
    ],
)
def test_refusals(file, name, content, message):
    with pytest.raises(InputError, match=message):
        read(file(name, content))
