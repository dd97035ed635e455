import bz2
import gzip
import io
import lzma
import random
import sys

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx
import samples
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import LABELS, graphs, is_isomorphism

import graphiso
from graphiso import Graph, InputError, Limits, check, is_isomorphic, read
from graphiso.formats.matrices import read_matrix
from graphiso.formats.tables import scanning

NAMES = list(samples.files(nx.cycle_graph(5)))


def connected(seed, directed=False):
    G = nx.gnp_random_graph(5 + seed % 9, 0.3, seed, directed)
    nx.add_path(G, G)
    G.remove_edges_from([(1, 0)] * directed)
    return G


@pytest.mark.parametrize("directed", [False, True])
def test_every_format_round_trips(file, directed):
    for seed in range(12):
        G = connected(seed, directed)
        for name, content in samples.files(G).items():
            unmarked = name.startswith(
                ("edges", "g.edgelist", *samples.UNMARKED) if directed else ("g.A00", *samples.DIRECTED)
            )
            options = {"directed": directed} if unmarked else {}
            assert nx.is_isomorphic(read(file(name, content), **options).to_networkx(), G), (name, seed)


@pytest.mark.parametrize("name", sorted(set(NAMES) - {"g.A00", *samples.DIRECTED, *samples.LIKE_TABLES}))
def test_detection_by_content_under_any_compression(file, name, monkeypatch):
    G = connected(3)
    content = samples.files(G)[name]
    assert is_isomorphic(file(name.upper(), content), G)
    for module in (gzip, bz2, lzma):
        assert is_isomorphic(file("unknown.dat", module.compress(content)), G)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert is_isomorphic("-", G)


@pytest.mark.parametrize("name", NAMES)
def test_damaged_files_raise_only_input_errors(file, name):
    content, rng, refused = samples.files(connected(2))[name], random.Random(0), 0
    for trial in range(150):
        damaged = bytearray(content[: rng.randrange(len(content))] if trial % 3 == 0 else content)
        for _ in range(trial % 3 * 2):
            at = rng.randrange(len(damaged) + 1)
            damaged[at : at + rng.randrange(3)] = rng.choice([b"", b"9" * 11, b"-", b'"', b"\n", rng.randbytes(1)])
        try:
            read(file(name, bytes(damaged)))
        except InputError as error:
            refused += 1
            assert name in str(error)  # noqa: PT017 (reading may also succeed)
    assert refused


@given(graphs())
@settings(max_examples=100)
def test_graphml_writer(tmp_path_factory, graph):
    path = tmp_path_factory.getbasetemp() / "written.graphml.gz"
    graphiso.write(graph, path)
    if graph.edge_count:
        assert is_isomorphism(graph, read(path), {node: node for node in graph.nodes}, **LABELS)
    assert is_isomorphic(graph, path)


@given(st.sampled_from([0, 1, 2, 3, 4, 8, 16, 17, 63, 70]), st.randoms(use_true_random=False))
def test_graph6_writers_agree_with_networkx(tmp_path_factory, n, rng):
    folder = tmp_path_factory.getbasetemp()
    G = nx.empty_graph(n, nx.MultiGraph)
    G.add_edges_from((rng.randrange(n), rng.randrange(n)) for _ in range(rng.randrange(n + 1)))
    graphiso.write(G, folder / "g.s6")
    assert sorted(map(sorted, read(folder / "g.s6").edges())) == sorted(map(sorted, G.edges()))
    assert n < 2 or sorted(map(sorted, nx.read_sparse6(folder / "g.s6").edges())) == sorted(map(sorted, G.edges()))
    graphiso.write(nx.DiGraph(G.edges()), folder / "g.d6")
    assert is_isomorphic(folder / "g.d6", nx.DiGraph(G.edges()))
    G = nx.Graph(G)
    G.remove_edges_from(list(nx.selfloop_edges(G)))
    graphiso.write(G, folder / "g.g6")
    assert (folder / "g.g6").read_bytes() == nx.to_graph6_bytes(G, header=False)


def test_a_refused_write_leaves_the_old_file(file):
    path = file("g.g6", "old")
    with pytest.raises(InputError, match="parallel"):
        graphiso.write(Graph(2, [0, 0], [1, 1]), path)
    assert [p.read_text() for p in path.parent.iterdir()] == ["old"]


def test_other_libraries_objects():
    peer = rustworkx.PyDiGraph()
    peer.add_nodes_from(["gone", "a", "b", "c"])
    peer.add_edges_from([(1, 2, {"w": 1}), (2, 3, {"w": 2})])
    peer.remove_node(0)
    other = igraph.Graph([(2, 1), (1, 0)], directed=True, edge_attrs={"w": [1, 2]})
    assert check(peer, other, edge_attrs="w").mapping == {1: 2, 2: 1, 3: 0}


ROADS = "source,target,km\nZürich,Genève,2.5\nGenève,Bern,1250\nBern,Zürich,0.125\nBern,Köniz,3\n"
UNTIDY = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
}
UNTIDY_TABLES = UNTIDY | {
    "semicolons": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs": lambda text: text.replace(",", "\t"),
    "title": lambda text: "Roads of 2026,,\n,,\n" + text,
    "excel's hint": lambda text: "sep=|\n" + text.replace(",", "|"),
    "spaces": lambda text: text.replace(",", " , "),
    "spaces after": lambda text: text.replace(",", ", "),
    "quotes": lambda text: "".join('"' + line.replace(",", '","') + '"\n' for line in text.splitlines()),
    "trailing commas": lambda text: text.replace("\n", ",,\n"),
    "comment": lambda text: "# exported today\n" + text,
}


@pytest.mark.parametrize("variant", UNTIDY_TABLES)
def test_untidy_tables(file, variant):
    change = UNTIDY_TABLES[variant]
    clean = read(file("clean.csv", ROADS))
    assert (clean.nodes[0], clean.edge_attrs["km"]) == ("Zürich", (2.5, 1250, 0.125, 3))
    assert read(file("untidy.csv", change(ROADS))) == clean
    for matrix in ("0,1.5,0,2\n1.5,0,1,0\n0,1,0,0\n2,0,0,0\n", ",ä,b,c\nä,0,1.5,0\nb,1.5,0,1\nc,0,1,0\n"):
        assert read(file("untidy.csv", change(matrix))) == read(file("clean.csv", matrix))
        assert np.array_equal(read_matrix(file("untidy.csv", change(matrix))), read_matrix(file("clean.csv", matrix)))


@pytest.mark.parametrize("variant", UNTIDY)
@pytest.mark.parametrize("name", ["g.graphml", "g.json", "g.gml", "g.dot", "g.net", "g.gexf", "g.s6"])
def test_untidy_text(file, name, variant):
    clean = samples.files(connected(1))[name].decode().replace('"1"', '"é"')
    expected = read(file(name, clean))
    assert read(file(name, UNTIDY[variant](clean))) == expected


@pytest.mark.parametrize(
    ("content", "message", "options", "size"),
    [
        ("1,2,3\n2,3,1\n3,1,2\n", "--format edgelist or --format matrix", {"format": "matrix"}, (3, 6)),
        ("1,2,3\n2,3,1\n3,1,2\n", "--format edgelist or --format matrix", {"format": "edgelist"}, (3, 3)),
        ("person,friend\na,b\nb,c\nc,a\n", "--header or --no-header", {"header": True}, (3, 3)),
    ],
)
def test_ambiguous_tables_name_the_option(file, content, message, options, size):
    with pytest.raises(InputError, match=message):
        read(file("t.csv", content))
    graph = read(file("t.csv", content), **options)
    assert (graph.node_count, graph.edge_count) == size


def test_a_blank_diagonal_is_no_corner_of_names(file):
    assert read(file("t.csv", ",1,2,3\n1,,4,5\n2,4,,6\n3,5,6,\n")).edge_attrs["weight"] == (1, 2, 3, 4, 5, 6)
    assert read(file("t.csv", ",1,2,3\n1,0,4,5\n2,4,0,6\n3,5,6,0\n")).nodes == ("1", "2", "3")


def test_representation(file, cli):
    graphml = (
        '<graphml><key id="w" for="edge" attr.name="weight" attr.type="{}"/><graph edgedefault="{}"><node id="a"/>'
    )
    graphml += '<node id="b"/><edge source="a" target="b"><data key="w">1.0</data></edge></graph></graphml>'
    table = file("t.csv", "source,target,weight\nx,y,1\ny,x,1\n")
    assert check(table, file("a.graphml", graphml.format("double", "undirected")), edge_attrs="weight")
    for kind, default, option in (("string", "undirected", "--parse-numbers"), ("double", "directed", "--undirected")):
        arguments = "check", table, file("a.graphml", graphml.format(kind, default)), "--edge-attr", "weight"
        done = cli(*arguments)
        assert (done.status, option in done.out, cli(*arguments, option).status) == (1, True, 0)


@pytest.mark.parametrize(
    ("separator", "header", "third"),
    [(" ", "# remark\n", ""), (",", "from,to,w\n", "1.5"), ("\t", "", "-3"), (";", "", "1,5")],
)
def test_the_fast_scanner_reads_what_the_careful_reader_does(file, monkeypatch, separator, header, third):
    rng = random.Random(0)
    names = [rng.choice(["", "0", "é", "a-long-name-"]) + str(i) for i in range(3000)]
    rows = [[*rng.sample(names, 2), *[third] * bool(third)] for _ in range(6000)]
    path = file("big.txt", header + "\n".join(map(separator.join, rows)))
    fast = read(path)
    monkeypatch.setattr(scanning, "from_plain_text", lambda *_: None)
    assert fast == read(path)
    assert list(fast.edges()) == [tuple(row[:2]) for row in rows]


def test_dot(file):
    graph = read(
        file(
            "g.dot", 'strict graph { node [c=1]; a -- {b; "c d"} [w=2]; b -- a; subgraph s { node [c=x] e } f:p -- e }'
        )
    )
    assert list(graph.edges()) == [("a", "b"), ("a", "c d"), ("f", "e")]
    assert (graph.node_attrs["c"], graph.edge_attrs["w"]) == ((1, 1, 1, "x", 1), (2, 2, None))


def test_colours(file):
    dimacs, dreadnaut = file("g.dimacs", "p edge 3 2\nn 1 1\ne 1 2\ne 2 3\n"), file("g.dre", "n=3 g 1; 2. f=[0:1|2]")
    assert check(dimacs, dreadnaut, node_attrs="color").mapping == {1: 2, 2: 1, 3: 0}


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.dimacs", "p edge 4000000000 0\n", "--limit nodes"),
        ("g.net", "*Vertices 4000000000\n", "--limit nodes"),
        ("g.s6", ":~~~~~~~~\n", "--limit nodes"),
        ("g.lad", "4000000000\n", "--limit nodes"),
        ("g.dre", "n=4000000000 g .", "--limit nodes"),
        ("g.mtx", "%%MatrixMarket matrix array real general\n90000 90000\n1\n", "declares 8,100,000,000 entries"),
        (
            "g.npy",
            samples.saved(lambda stream: np.save(stream, np.eye(9))).replace(b"(9, 9), }      ", b"(99999, 9999),}"),
            "cut off",
        ),
        ("g.npy", samples.saved(lambda stream: np.save(stream, np.array([{}]))), "never loaded"),
        ("g.gml", "graph [" + "a [" * 1000, "--limit depth"),
        ("g.dot", "graph " + "{" * 1000, "--limit depth"),
        ("g.json", "[" * 100000, "nests too deeply"),
        ("g.csv.xz", lzma.compress(b"\n" * (80 << 20), preset=0), "--limit expansion"),
        ("g.g6.gz", gzip.compress(b"Dhc\n" * 999)[:-20], "cut off"),
        ("g.g6", "Dhc\nDhc\n", "pick one by its number"),
        ("g.dimacs", "p edge 3 3\ne 1 2\n", "cut off"),
        ("g.json", '{"nodes": [{"id": 1}], "links": [{"source": 1, "target": 7}]}', 'ends at "7"'),
        ("g.csv", "a,b,c,d\n0,1,0,0\n1,0,x,0\n0,1,0,0\n0,0,0,0\n", 'line 3: column 3 holds "x"'),
    ],
    ids=lambda value: str(value)[:14],
)
def test_refusals(file, name, content, message):
    with pytest.raises(InputError, match=message):
        read(file(name, content))


def test_limits_can_be_changed(file):
    path = file("g.dimacs", "p edge 30000000 0\n")
    assert read(path, limits=Limits(max_nodes=10**8)).node_count == 30_000_000


def test_public_files(data, file):
    refused = {}
    for path in sorted((data / "formats").rglob("*")):
        try:
            assert path.is_dir() or read(path).node_count
        except InputError as error:
            refused[path.name] = str(error)
    assert list(refused) == ["lp_afiro.mtx"]
    assert "must be square" in refused["lp_afiro.mtx"]
    formats = data / "formats"
    for other in ("pajek/zachary.net", "mtx/karate.mtx"):
        assert is_isomorphic(formats / "gml/karate.gml", formats / other)
    # The published edge list has 9-33 twice where the club has 9-31 and 9-33.
    assert "repeating" in check(formats / "gml/karate.gml", formats / "snap/karate.edgelist").notes[0]
    assert not is_isomorphic(formats / "gml/karate.gml", formats / "snap/karate.edgelist")
    mended = (formats / "snap/karate.edgelist").read_bytes().replace(b"\n9 33", b"\n9 31", 1)
    assert is_isomorphic(formats / "gml/karate.gml", file("karate.edgelist", mended))
    for name in ("Abilene", "Geant2012"):
        assert is_isomorphic(formats / f"gml/{name}.gml", data / f"graphml/zoo_{name}.graphml", node_attrs="label")
    assert is_isomorphic(formats / "arg/iso_r01_s80.A99", formats / "arg/iso_r01_s80.B99")
    assert is_isomorphic(*(data / f"hard/sat-cfi/sat_cfi_base_0500_a.{kind}" for kind in ("dmc", "dre")))
    assert is_isomorphic(read(formats / "pajek/TINA.NET", directed=True), formats / "pajek/TINAMATR.NET")
    assert [graphiso.automorphisms(formats / f"dot/{name}.dot").order for name in ("Petersen", "Heawood")] == [120, 336]
    sizes = {
        "gml/power_grid.gml": (4941, 6594),
        "gexf/les_miserables.gexf": (77, 254),
        "snap/votes.txt.gz": (7115, 103689),
    }
    for name, size in sizes.items():
        assert (read(formats / name).node_count, read(formats / name).edge_count) == size
