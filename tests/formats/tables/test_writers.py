"""Random graphs, saved by NetworkX, igraph, pandas and polars and in R's layouts, come back or are refused."""

import io
import random
import re
from collections import Counter

import igraph
import networkx as nx
import pandas as pd
import polars as pl
import pytest

import graphiso

ODD = [
    "#tag", "%x", "//host", "a,b", "a;b", "x|y", 'say"so', "it's", "é", "日本", "007", "7", "1.5", "-3", "1e3", "NA",
    "source", "target", "weight", "u", "v", "=1+1", "(p", "q)", "{x", "*", "a:b", "True", "back\\slash", "<b>",
]  # fmt: skip
SPACED = ["New York", "Los Angeles", "a  b", "x, y", "tab\there", "no. #1", "two\nlines"]
WORDS = [
    "ann",
    "bob",
    "carol",
    "dave",
    "erin",
    "frank",
    "grace",
    "heidi",
    "ivan",
    "judy",
    "karl",
    "lena",
    "mona",
    "nick",
    "olga",
    "pete",
    "quin",
    "rosa",
    "sven",
    "tina",
]
IDS = {
    "from 0": lambda n, rng: list(range(n)),
    "from 1": lambda n, rng: list(range(1, n + 1)),
    "shuffled": lambda n, rng: rng.sample(range(n), n),
    "sparse": lambda n, rng: rng.sample(range(10, 100_000), n),
    "signed": lambda n, rng: rng.sample(range(-20, 20), n),
    "days": lambda n, rng: [f"2020-01-{i + 1:02}" for i in range(n)],
    "numbered": lambda n, rng: [f"n{i}" for i in range(n)],
    "words": lambda n, rng: rng.sample(WORDS, n),
    "odd": lambda n, rng: rng.sample(ODD, n),
    "spaced": lambda n, rng: rng.sample(SPACED + WORDS[:13], n),
    "tuples": lambda n, rng: [divmod(i, 4) for i in range(n)],
}


def random_graph(rng, ids):
    """No node is isolated, since an edge list could not hold it."""
    n, directed = rng.randint(2, 20), rng.random() < 0.5
    kind = nx.DiGraph if directed else nx.Graph
    shape = rng.choice(["random"] * 5 + ["path", "star", "cycle", "tree", "bipartite"])
    if shape == "random":
        G = nx.gnm_random_graph(n, rng.randint(1, 3 * n), rng.randrange(10**6), directed)
    elif shape == "tree":
        G = kind((rng.randrange(v), v) for v in range(1, n))
    elif shape == "bipartite":
        G = kind((v, w) for v in range(n // 2) for w in range(n // 2, n) if v == 0 or rng.random() < 0.5)
    else:
        G = kind(list({"path": nx.path_graph, "star": nx.star_graph, "cycle": nx.cycle_graph}[shape](range(n)).edges))
    G.remove_nodes_from(list(nx.isolates(G)))
    G = nx.relabel_nodes(G, dict(enumerate(IDS[ids](n, rng))))
    extras = rng.choice([(), (), ("whole",), ("real",), ("real", "text"), ("whole", "year")])
    for _, _, values in G.edges(data=True):
        made = {
            "whole": ("weight", rng.randint(1, 9)),
            "real": ("weight", round(rng.uniform(0.1, 9), 3)),
            "text": ("colour", rng.choice(["red", "green"])),
            "year": ("since", rng.randint(1990, 2020)),
        }
        values.update(made[extra] for extra in extras)
    return G


def frame(G, *ends):
    return nx.to_pandas_edgelist(G, *ends)


def by_networkx(write, **options):
    def text(G, _):
        stream = io.BytesIO()
        write(G, stream, **options)
        return stream.getvalue().decode()

    return text


def as_igraph(G):
    names = list(map(str, G))
    peer = igraph.Graph([(names.index(str(v)), names.index(str(w))) for v, w in G.edges], directed=G.is_directed())
    peer.vs["name"] = names
    if nx.is_weighted(G):
        peer.es["weight"] = [weight for _, _, weight in G.edges(data="weight")]
    return peer


def by_igraph(format):
    def text(G, folder):
        peer = as_igraph(G)
        options = {"weights": None} if format == "ncol" and not nx.is_weighted(G) else {}
        peer.write(str(folder / "peer"), format=format, **options)
        return (folder / "peer").read_text()

    return text


def in_r(table, separator, *, corner, quote=True, row_names=True, col_names=True):
    """As write.csv (with a corner) and write.table (without) lay out a data frame."""

    def cell(value):
        if isinstance(value, int | float):
            return str(value).replace(".", "," if separator == ";" else ".")
        return '"' + str(value).replace('"', '""' if corner else '\\"') + '"' if quote else str(value)

    rows = [[str(i)] * row_names + list(row) for i, row in enumerate(table.astype(object).to_numpy().tolist(), 1)]
    header = [""] * (corner and row_names) + list(table.columns)
    return "".join(separator.join(map(cell, row)) + "\n" for row in [header] * col_names + rows)


def unnamed(G):
    table = frame(G)
    return table.set_axis([f"V{i + 1}" for i in range(table.shape[1])], axis=1)


def adjacency(G):
    return nx.to_pandas_adjacency(nx.relabel_nodes(G, str))


# Each writer: its file's name, whether that is its default output, and the function.
WRITERS = {
    "nx edgelist": ("g.txt", True, by_networkx(nx.write_edgelist)),
    "nx weighted": ("g.txt", True, by_networkx(nx.write_weighted_edgelist)),
    "nx adjlist": ("g.txt", True, by_networkx(nx.write_adjlist)),
    "nx without data": ("g.edgelist", False, by_networkx(nx.write_edgelist, data=False)),
    "nx with commas": ("g.csv", False, by_networkx(nx.write_edgelist, delimiter=",")),
    "nx with tabs": ("g.tsv", False, by_networkx(nx.write_weighted_edgelist, delimiter="\t")),
    "igraph edgelist": ("g.txt", True, by_igraph("edgelist")),
    "igraph ncol": ("g.ncol", True, by_igraph("ncol")),
    "igraph adjacency": ("g.txt", True, by_igraph("adjacency")),
    "igraph frame": ("g.csv", True, lambda G, _: as_igraph(G).get_edge_dataframe().to_csv()),
    "pandas": ("g.csv", True, lambda G, _: frame(G).to_csv()),
    "pandas u v": ("g.csv", True, lambda G, _: frame(G, "u", "v").to_csv()),
    "pandas own names": ("g.csv", True, lambda G, _: frame(G, "who", "whom").to_csv()),
    "pandas no names": ("g.csv", True, lambda G, _: pd.DataFrame(list(G.edges)).to_csv()),
    "pandas twice": ("g.csv", False, lambda G, _: frame(G).reset_index(names="Unnamed: 0").to_csv()),
    "pandas shuffled": ("g.csv", True, lambda G, _: frame(G).sample(frac=1, random_state=0).to_csv()),
    "pandas no index": ("g.csv", False, lambda G, _: frame(G).to_csv(index=False)),
    "pandas reversed": ("g.tsv", False, lambda G, _: frame(G).iloc[:, ::-1].to_csv(sep="\t")),
    "pandas no header": ("g.csv", False, lambda G, _: frame(G).to_csv(header=False)),
    "pandas bare": ("g.csv", False, lambda G, _: frame(G).to_csv(header=False, index=False)),
    "pandas adjacency": ("g.csv", True, lambda G, _: adjacency(G).to_csv()),
    "polars": ("g.csv", True, lambda G, _: pl.DataFrame(frame(G).astype(str).to_dict("list")).write_csv()),
    "write.csv": ("g.csv", True, lambda G, _: in_r(frame(G, "from", "to"), ",", corner=True)),
    "write.csv V1": ("g.csv", True, lambda G, _: in_r(unnamed(G), ",", corner=True)),
    "write.csv2": ("g.csv", True, lambda G, _: in_r(unnamed(G), ";", corner=True)),
    "write.csv bare": ("g.csv", False, lambda G, _: in_r(unnamed(G), ",", corner=True, row_names=False)),
    "write.table": ("g.txt", True, lambda G, _: in_r(unnamed(G), " ", corner=False)),
    "write.table from": ("g.txt", True, lambda G, _: in_r(frame(G, "from", "to"), " ", corner=False)),
    "write.table rows": ("g.txt", False, lambda G, _: in_r(unnamed(G), " ", corner=False, col_names=False)),
    "write.table tabs": ("g.tsv", False, lambda G, _: in_r(unnamed(G), "\t", corner=False, quote=False)),
}
NUMBERED = ("igraph edgelist", "igraph adjacency", "igraph frame")  # these write positions, not names
UNQUOTED = ("nx", "igraph ncol", "write.table tabs")  # no reader can undo a separator inside a name there


def cases(writer, count):
    rng = random.Random(writer)
    for _ in range(count):
        ids = rng.choice(list(IDS))
        G = random_graph(rng, ids)
        if writer.startswith(UNQUOTED) and (ids == "spaced" or (ids, writer) in UNWRITABLE):
            continue
        if writer.startswith("write.table") and any("\n" in str(node) for node in G):
            continue
        yield G


UNWRITABLE = {("tuples", "igraph ncol"), ("odd", "nx with commas"), ("odd", "nx adjlist"), ("odd", "igraph ncol")}


def outcome(writer, G, folder):
    """ "same", "refused", or what went wrong."""
    name, is_default, write = WRITERS[writer]
    path = folder / name
    path.write_text(write(G, folder), newline="")
    try:
        graph = graphiso.read(path, directed=G.is_directed() or None)
    except graphiso.InputError as error:
        if not re.search(r"--\w+", str(error)):
            return f"refused without an option: {error}"
        return f"default output refused: {error}" if is_default and G.number_of_edges() >= 10 else "refused"
    if writer in NUMBERED or G.number_of_edges() == 1:  # one row cannot show that its first cell numbers it
        return "same" if nx.is_isomorphic(graph.to_networkx(), G) else "another graph"
    as_pair = tuple if G.is_directed() else frozenset
    found = Counter(as_pair(map(str, edge)) for edge in graph.edges())
    wanted = Counter(as_pair(map(str, edge)) for edge in G.edges)
    return "same" if found == wanted and graph.node_count == len(G) else "another graph"


@pytest.mark.parametrize("writer", WRITERS)
def test_a_written_graph_comes_back_or_is_refused(writer, tmp_path):
    outcomes = Counter()
    for G in cases(writer, 120):
        found = outcome(writer, G, tmp_path)
        assert found in ("same", "refused"), (found, (tmp_path / WRITERS[writer][0]).read_text())
        outcomes[found] += 1
    assert outcomes["same"] > 20


@pytest.mark.parametrize("library", [pd, pl], ids=["pandas", "polars"])
def test_a_frame_comes_back(library):
    rng = random.Random(0)
    for _ in range(150):
        G = random_graph(rng, rng.choice(["from 0", "sparse", "words", "odd", "spaced"]))
        table = library.DataFrame(frame(G, *rng.choice([(), ("u", "v"), ("from", "to")])).to_dict("list"))
        graph = graphiso.read(table, directed=G.is_directed() or None)
        assert list(graph.edges()) == list(G.edges)
        assert graph.edge_attrs.get("weight", ()) == tuple(nx.get_edge_attributes(G, "weight").values())
