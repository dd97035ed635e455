"""DOT, against Graphviz."""

import random
import shutil
import subprocess
from collections import Counter

import pytest

from graphiso import InputError, is_isomorphic, read, read_all

LISTING = r"""
BEG_G { setDflt($G, "N", "c", getDflt($G, "N", "c")); setDflt($G, "E", "c", getDflt($G, "E", "c")); print("G"); }
N { printf("N|%s|%s\n", $.name, $.c); }
E { printf("E|%s|%s|%s\n", $.tail.name, $.head.name, $.c); }
"""
NAMES = ["a", "b", "c", '"a"', "1", "01", "-.5", '"x y"', '"q\\"t"', "é", "<b>", '"a" + "b"', "a:p", "b:p:n", '"e\\\\"']


def random_block(rng, mark, keys, depth=0):
    def attributes(keyed=False):
        chosen = [f"c={rng.choice('uvw')}"] if rng.random() < 0.4 else []
        if keyed and keys and rng.random() < 0.6:
            chosen.append(f"key={rng.choice(['k', '1', '01'])}")
        return f"[{rng.choice([',', ';', ' ']).join(chosen)}]" if chosen else ""

    def group():
        if depth < 3 and rng.random() < 0.3:
            return rng.choice(["", "subgraph s", "subgraph s", "SubGraph t"]) + random_block(rng, mark, keys, depth + 1)
        return ",".join(rng.choices(NAMES, k=rng.choice([1, 1, 2])))

    def statement():
        roll = rng.random()
        if roll < 0.25:
            return rng.choice(["node", "edge", "graph"]) + f"[c={rng.choice('xyz')}]"
        if roll < 0.3:
            return rng.choice(["c=g", "/* a -- z */ a", "a // z\n"])
        return mark.join(group() for _ in range(rng.choice([1, 2, 2, 3]))) + attributes(keyed=True)

    return "{" + rng.choice([";", "\n"]).join(statement() for _ in range(rng.randrange(5 - depth))) + "}"


def facts(directed, nodes, edges):
    return Counter([*nodes, *((*(ends if directed else sorted(ends)), value) for *ends, value in edges)])


@pytest.mark.skipif(not shutil.which("gvpr"), reason="needs Graphviz")
def test_random_files_mean_what_they_mean_to_graphviz(file, monkeypatch):
    monkeypatch.delenv("LD_PRELOAD", raising=False)  # the sanitizers are for our kernels, and gvpr fails under them
    rng = random.Random(0)
    texts = []
    for _ in range(600):
        # In a strict graph, Graphviz itself lets keys make parallel edges in some scopes and not in others.
        strict = rng.choice(["", "", "strict "])
        kind, mark = rng.choice([("graph", " -- "), ("digraph", " -> ")])
        texts.append(f"{strict}{kind} {random_block(rng, mark, keys=not strict)}")
    path = file("many.dot", "\n".join(texts))
    listings = subprocess.run(["gvpr", "-q", LISTING, path], capture_output=True, check=True, encoding="utf-8").stdout
    for text, graph, listing in zip(texts, read_all(path), listings.split("G\n")[1:], strict=True):
        rows = [line.split("|") for line in listing.splitlines()]
        theirs = [[tuple(row[1:]) for row in rows if row[0] == kind] for kind in "NE"]
        node_values = graph.node_attrs.get("c", [None] * graph.node_count)
        edge_values = graph.edge_attrs.get("c", [None] * graph.edge_count)
        nodes = [(node, value or "") for node, value in zip(graph.nodes, node_values, strict=True)]
        edges = [(*ends, value or "") for ends, value in zip(graph.edges(), edge_values, strict=True)]
        assert facts("digraph" in text, nodes, edges) == facts("digraph" in text, *theirs), text


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("graph { a--b[key=k, c=1]; b--a[key=k, c=2]; a--b[key=j, c=3]; a--b }", (2, 3, None)),
        ("digraph { a->b[key=k, c=1]; b->a[key=k, c=2] }", (1, 2)),
        ("graph { edge[key=k, c=1]; a--b; a--b }", (1, 1)),
        ("strict graph { a--b[key=k, c=1]; a--b[key=j, c=2] }", (1,)),
        ("graph { subgraph s { edge[c=1] } edge[c=2]; subgraph s { a--b } a--b }", (1, 2)),
        ("graph { subgraph s { a } subgraph t { subgraph s { b } } x -- subgraph s {} [c=1] }", (1,)),
    ],
)
def test_keys_and_reopened_subgraphs(file, text, values):
    assert read(file("g.dot", text)).edge_attrs["c"] == values


def test_labels_that_are_spelled_differently_differ(file):
    labels = ["1", "01", "1.0", "+1", "1e0", " 1", "2.5", "2.50", "0", "-0", "nan", "NaN", "inf", " "]
    graph = read(file("g.dot", "graph {" + "".join(f'a -- b [label="{label}"];' for label in labels) + "}"))
    assert [str(value) for value in graph.edge_attrs["label"]] == labels
    assert len(set(graph.edge_attrs["label"])) == len(labels)


def test_numbers_equal_those_of_a_table(file):
    dot = file("g.dot", 'graph { a -- b [weight="1.0", km=2.50, label=7]; b -- c [weight="1e-07", km=-3, label=0.5] }')
    table = file("g.csv", "source,target,weight,km,label\na,b,1,2.5,7\nb,c,0.0000001,-3,0.5\n")
    assert is_isomorphic(dot, table, edge_attrs=["weight", "km", "label"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph {\na -> b }", "line 2: DOT needs a statement here, not ->"),
        ('graph {\n\n"a }', "line 3: this is not DOT, or it is cut off"),
        ("graph { a /* b }", "cut off"),
        ("graph { a [label=<<b>] }", "never closed"),
        ("graph { a --", "not the end of the file"),
    ],
)
def test_refusals(file, text, message):
    with pytest.raises(InputError, match=message):
        read(file("g.dot", text))
