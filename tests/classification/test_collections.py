"""Suites, classes and pictures."""

import csv
import json
import os
import random
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import networkx as nx
import pytest
from oracles import bliss_says

import graphiso
from graphiso import Graph, InputError, chemistry, classes, suites
from graphiso.formats.graph6 import encode
from graphiso.suites import generators as make
from graphiso.suites.generators import relabelled

HOSTILE = ["[red]x[/]", "<b>&", "$a$", "=1+1", "Ωмега"]


def test_all_built_in_suites_pass(cli, tmp_path):
    done = cli("suite", "--json", "--junit", tmp_path / "out.xml")
    assert (done.status, done.json["methods"]["auto"]["right"]) == (0, len(done.json["outcomes"]))
    assert len(ElementTree.parse(tmp_path / "out.xml").findall(".//testcase")) == len(done.json["outcomes"]) > 60


@pytest.mark.parametrize("name", [name for name in suites.names() if name not in ("weighted", "molecules")])
def test_the_known_answers_agree_with_bliss(name):
    for pair in suites.pairs(name):
        a, b = pair.graphs()
        if a.edge_count < 1000:
            assert bliss_says(a, b, **pair.options) == pair.isomorphic, pair


def test_the_shipped_manifest_passes_and_heuristics_may_stay_undecided(cli, datasets):
    done = cli("suite", datasets, "--method", "auto", "--method", "log-det", "--json")
    assert done.status == 0
    assert done.json["methods"]["log-det"]["undecided"] > done.json["methods"]["auto"]["undecided"] == 0


def test_export_round_trip(cli, tmp_path):
    assert cli("suite", "directed-and-labelled", "weighted", "molecules", "--export", tmp_path / "out").status == 0
    assert cli("suite", tmp_path / "out").status == 0
    assert "not empty" in cli("suite", "paper", "--export", tmp_path / "out").err


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_wrong_failing_and_hanging_pairs_do_not_stop_the_run(cli, file, tmp_path, monkeypatch):
    monkeypatch.setattr(suites.running, "_GRACE_SECONDS", 0.1)
    os.mkfifo(tmp_path / "stuck.g6")
    file("a.g6", "Dhc\n")
    entries = [
        ("a.g6", "not-isomorphic"),
        ("absent.g6", "isomorphic"),
        ("stuck.g6", "isomorphic"),
        ("a.g6", "isomorphic"),
    ]
    manifest = file(
        "m.json", json.dumps({"pairs": [{"a": "a.g6", "b": b, "expected": answer} for b, answer in entries]})
    )
    done = cli("suite", manifest, "--timeout", 2, "--json")
    assert (done.status, [o["result"] for o in done.json["outcomes"]]) == (1, ["wrong", "error", "undecided", "right"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("{", "line 1: this is not JSON"),
        ("[]", 'list of "pairs"'),
        ('{"pairs": [{"a": "x", "b": "y", "expected": "yes"}]}', 'pair 1: "expected" must be'),
        ('{"pairs": [{"a": "x", "b": "y", "expected": "isomorphic", "node_attr": []}]}', 'no field "node_attr"'),
    ],
)
def test_bad_manifests(file, content, message):
    with pytest.raises(InputError, match=message):
        suites.pairs(file("m.json", content))


def atlas_twice():
    graphs = [graphiso.as_graph(G) for G in nx.graph_atlas_g()[:700]]
    return graphs + [relabelled(graph, seed) for seed, graph in enumerate(graphs)], [[i, i + 700] for i in range(700)]


@pytest.mark.parametrize(
    "options", [{"workers": 1}, {"workers": 2}, {"executor": ThreadPoolExecutor(2)}], ids=["one", "two", "executor"]
)
def test_classes(options):
    graphs, expected = atlas_twice()
    assert classes(iter(graphs), **options) == expected


def test_classes_of_labels_and_molecules():
    graphs = [Graph(2, node_attrs={"c": colours}) for colours in ("ab", "aa", "ba")]
    assert (classes(graphs), classes(graphs, node_attrs="c"), classes([])) == ([[0, 1, 2]], [[0, 2], [1]], [])
    assert classes(["C[C@H](N)O", "CCO", "C[C@@H](N)O", chemistry.read("OCC")], ignore="stereo") == [[0, 2], [1, 3]]
    for arguments, options, message in (
        ([Graph(1), object()], {}, "item 1"),
        (graphs, {"node_attrs": "x"}, "no graph has"),
    ):
        with pytest.raises(InputError, match=message):
            classes(arguments, **options)


def test_classes_command_reports_bad_records_and_goes_on(cli, file, tmp_path):
    (tmp_path / "in").mkdir()
    file("in/many.g6", "Dhc\nnot a graph\nD?{\nDhc\n")
    file("in/=ring.csv", "from,to\n1,2\n2,3\n3,4\n4,5\n5,1\n")
    file("in/cut.graphml", "<graphml><graph>")
    file("in/notes.md", "hello")
    done = cli("classes", tmp_path / "in", "-o", tmp_path / "groups.csv", "--unique", tmp_path / "one.g6")
    assert (done.status, done.out.splitlines()[0]) == (2, "2 classes among 4 records")
    assert all(place in done.err for place in ("many.g6, line 2", "cut.graphml, line 1"))
    rows = list(csv.DictReader((tmp_path / "groups.csv").read_text().splitlines()))
    assert [(row["class"], os.path.basename(row["record"])) for row in rows] == [
        ("1", "=ring.csv"),
        ("1", "many.g6#1"),
        ("2", "many.g6#3"),
        ("1", "many.g6#4"),
    ]
    assert len(list(graphiso.read_all(tmp_path / "one.g6"))) == 2
    done = cli("classes", file("m.smi", "CCO a\nOCC b\nCOC c\n"), "--unique", tmp_path / "one.smi", "--json")
    assert (done.json["count"], (tmp_path / "one.smi").read_text()) == (2, "CCO a\nCOC c\n")


def test_classes_on_a_cluster_that_loses_a_worker(cli, file):
    from distributed import Client, LocalCluster

    graphs, expected = atlas_twice()
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(worker_dashboard_address="127.0.0.1:0", **options) as cluster, Client(cluster) as client:
        victim = next(iter(client.run(os.getpid).values()))

        def stream():
            for i, graph in enumerate(graphs * 3):
                if i == 2 * len(graphs):
                    os.kill(victim, 9)
                yield graph

        assert classes(stream(), executor=client) == [
            sorted(i + k * 1400 for i in own for k in range(3)) for own in expected
        ]
        assert victim not in client.run(os.getpid, on_error="ignore").values()
        path = file("all.g6", b"".join(encode(graph, "graph6") for graph in graphs))
        assert cli("classes", path, "--scheduler", cluster.scheduler_address, "--json").json["count"] == 700


def test_pictures_show_ids_as_text(tmp_path):
    a = nx.cycle_graph(HOSTILE)
    b = nx.path_graph(random.Random(0).sample(HOSTILE, 5))
    for result in (graphiso.check(a, a), graphiso.check(a, b), graphiso.match(a, b), graphiso.automorphisms(a)):
        graphiso.plot(result, tmp_path / "p.svg")
        assert set(HOSTILE) <= {element.text for element in ElementTree.parse(tmp_path / "p.svg").iter()}
    html = graphiso.check(a, a)._repr_html_()
    assert set(HOSTILE) <= {"".join(cell.itertext()) for cell in ElementTree.fromstring(html).iter("td")}


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_plot_options(cli, datasets, file, tmp_path, kind, start):
    pair = datasets / "petersen_a.graphml", datasets / "petersen_b.graphml"
    large = file("large.s6", encode(make.random_tree(500, 0), "sparse6"))
    commands = [
        ("check", *pair, "--plot"),
        ("check", *pair, "--plot-convergence"),
        ("check", large, large, "--plot"),
        ("check", "--smiles", "C[C@H](N)O", "C[C@@H](N)O", "--plot"),
        ("match", "--smiles", "CCO", "CCCN", "--plot"),
        ("symmetry", large, "--plot"),
        ("symmetry", "--smiles", "Cc1ccccc1", "--plot"),
    ]
    for i, command in enumerate(commands):
        assert cli(*command, tmp_path / f"{i}.{kind}").status in (0, 1)
        assert (tmp_path / f"{i}.{kind}").read_bytes().startswith(start)
    assert cli("check", *pair, "--plot", tmp_path / "p.gif").status == 2
