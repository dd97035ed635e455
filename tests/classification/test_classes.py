import os
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

import graphiso
from graphiso import Graph, InputError, chemistry, classes
from graphiso.formats.graph6 import encode
from graphiso.suites.generators import relabelled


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


@pytest.mark.parametrize("options", [{"workers": 0}, {"workers": 1.5}, {"workers": "two"}, {"executor": 2}])
def test_bad_workers(options):
    with pytest.raises(InputError, match=next(iter(options))):
        classes([Graph(1)], **options)
