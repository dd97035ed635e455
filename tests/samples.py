"""Small graphs as files, written by other libraries or by hand from each format's definition."""

import io
import json

import networkx as nx
import numpy as np
import openpyxl
import scipy.io
from scipy import sparse


def saved(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(list(row))
    return saved(book.save)


def text(lines):
    return "".join(f"{line}\n" for line in lines).encode()


def files(G):
    """File names and contents for a simple NetworkX graph on the nodes 0, 1, ..., with no isolated node."""
    A, n, directed = nx.to_numpy_array(G, nodelist=sorted(G), dtype=int), len(G), G.is_directed()
    names = [f"v{i}" for i in range(n)]
    successors = [[len(G[v]), *G[v]] for v in range(n)]
    made = {
        "g.graphml": saved(lambda stream: nx.write_graphml(G, stream)),
        "g.gml": saved(lambda stream: nx.write_gml(G, stream)),
        "g.gexf": saved(lambda stream: nx.write_gexf(G, stream)),
        "g.net": saved(lambda stream: nx.write_pajek(G, stream)),
        "g.dot": text(
            [
                "digraph {" if directed else "graph {",
                *(f"{v} {'->' if directed else '--'} {w};" for v, w in G.edges),
                "}",
            ]
        ),
        "g.json": json.dumps(nx.node_link_data(G, edges="links")).encode(),
        "g.cyjs": json.dumps(nx.cytoscape_data(G)).encode(),
        "g.dimacs": text(
            [f"p edge {n} {len(G.edges)}", *(f"{'a' if directed else 'e'} {v + 1} {w + 1}" for v, w in G.edges)]
        ),
        "g.dre": text([f"{'d ' * directed}n={n} g", *(f"{v}: {' '.join(map(str, G[v]))}" for v in G), "."]),
        "g.lad": text([n, *(" ".join(map(str, row)) for row in successors)]),
        "g.A00": np.concatenate([[n], *successors]).astype("<u2").tobytes(),
        "g.edgelist": saved(lambda stream: nx.write_edgelist(G, stream)),
        "edges.csv": text(["source,target", *(f"v{v},v{w}" for v, w in G.edges)]),
        "edges.tsv": text(f"{v}\t{w}" for v, w in G.edges),
        "edges.xlsx": workbook([("From", "To"), *G.edges]),
        "bare.csv": text(",".join(map(str, row)) for row in A),
        "named.csv": text(
            [",".join(["", *names]), *(",".join([name, *map(str, row)]) for name, row in zip(names, A, strict=True))]
        ),
        "named.xlsx": workbook([[None, *names], *([name, *row] for name, row in zip(names, A.tolist(), strict=True))]),
        "g.npy": saved(lambda stream: np.save(stream, A)),
        "dense.npz": saved(lambda stream: np.savez_compressed(stream, A=A)),
        "sparse.npz": saved(lambda stream: sparse.save_npz(stream, sparse.csr_array(A))),
        "dense.mat": saved(lambda stream: scipy.io.savemat(stream, {"A": A, "n": n, "about": "text"})),
        "sparse.mat": saved(
            lambda stream: scipy.io.savemat(stream, {"A": sparse.csc_array(A * 1.0)}, do_compression=True)
        ),
        "dense.mtx": saved(lambda stream: scipy.io.mmwrite(stream, A)),
        "sparse.mtx": saved(lambda stream: scipy.io.mmwrite(stream, sparse.coo_array(A))),
    }
    if not directed:
        made |= {"g.g6": nx.to_graph6_bytes(G, header=False), "g.s6": nx.to_sparse6_bytes(G)}
    return made | line_files(G) | json_files(G)


# These do not say whether they are directed.
UNMARKED = ("g.sif", "g.tgf", "g.lgl", "g.adjlist", "multiline.adjlist")
# These are always directed.
DIRECTED = ("g.cx", "g.cx2")
# These look like any table, and only their extension tells.
LIKE_TABLES = ("g.sif", "g.graph")


def timeless(content):
    """NetworkX writes the command and the time above an adjacency list."""
    return b"#\n# GMT Thu Jan  1 00:00:00 1970\n" + content.split(b"\n", 2)[2]


def line_files(G):
    n, m, directed = len(G), len(G.edges), G.is_directed()
    pairs = [f"{v + 1} {w + 1}" for v, w in G.edges]
    arcs = G.to_directed()
    made = {
        "g.sif": text(f"v{v} pp v{w}" for v, w in G.edges),
        "g.tgf": text([*(f"{v + 1} node {v}" for v in G), "#", *(f"{pair} an edge" for pair in pairs)]),
        "g.lgl": text(line for v in G for line in [f"# v{v}", *(f"v{w} 1.5" for u, w in G.edges if u == v)]),
        "g.adjlist": timeless(saved(lambda stream: nx.write_adjlist(G, stream))),
        "multiline.adjlist": timeless(saved(lambda stream: nx.write_multiline_adjlist(G, stream))),
        "g.graph": text([f"{n} {m} 0", *(" ".join(str(w + 1) for w in G[v]) for v in range(n))]),
        "g.gw": text(
            ["LEDA.GRAPH", "string", "int", -1 if directed else -2, n, *(f"|{{v{v}}}|" for v in range(n)), m]
            + [f"{pair} 0 |{{7}}|" for pair in pairs]
        ),
        "matrix.dl": text(
            [f"DL N={n}", "LABELS:", ",".join(f"v{v}" for v in range(n)), "DATA:"]
            + [" ".join(str(int(G.has_edge(v, w))) for w in range(n)) for v in range(n)]
        ),
        "list.dl": text(
            [f"dl n={n} format=edgelist1", "labels embedded:", "data:", *(f"v{v} v{w} 2" for v, w in arcs.edges)]
        ),
        "g.gdf": text(
            ["nodedef>name VARCHAR,label VARCHAR", *(f"v{v},'node, {v}'" for v in G)]
            + ["edgedef>node1 VARCHAR,node2 VARCHAR,directed BOOLEAN,weight DOUBLE default 1"]
            + [f"v{v},v{w},{str(directed).lower()}" for v, w in G.edges]
        ),
        "g.xgmml": text(
            ['<?xml version="1.0"?>', f'<graph xmlns="http://www.cs.rpi.edu/XGMML" directed="{int(directed)}">']
            + [f'<node id="{v}"><att name="size" type="real" value="1.5"/></node>' for v in G]
            + [*(f'<edge source="{v}" target="{w}"/>' for v, w in G.edges), "</graph>"]
        ),
    }
    if not directed:
        made["g.gr"] = text(["c a comment", f"p tw {n} {m}", *pairs])
        made["steiner.gr"] = text(
            [
                "SECTION Graph",
                f"Nodes {n}",
                f"Edges {m}",
                *(f"E {pair} 1" for pair in pairs),
                "END",
                "SECTION Terminals",
                "Terminals 1",
                "T 1",
                "END",
                "EOF",
            ]
        )
    return made


def json_files(G):
    directed = G.is_directed()
    edges = [{"source": str(v), "target": str(w)} for v, w in G.edges]
    documents = {
        "adjacency.json": nx.adjacency_data(G),
        "graphology.json": {
            "options": {"type": "directed" if directed else "undirected"},
            "nodes": [{"key": str(v), "attributes": {"size": 1}} for v in G],
            "edges": edges,
        },
        "jgf.json": {"graph": {"directed": directed, "nodes": {v: {"metadata": {"a": 1}} for v in G}, "edges": edges}},
        "g.cx": [
            {"numberVerification": [{"longNumber": 2**48 - 1}]},
            {"nodes": [{"@id": v, "n": f"v{v}"} for v in G]},
            {"edges": [{"@id": i, "s": v, "t": w} for i, (v, w) in enumerate(G.edges)]},
            {"nodeAttributes": [{"po": 0, "n": "size", "v": "2", "d": "integer"}]},
        ],
        "g.cx2": [
            {"CXVersion": "2.0", "hasFragments": False},
            {"attributeDeclarations": [{"nodes": {"name": {"d": "string", "a": "n", "v": ""}}}]},
            {"nodes": [{"id": v, "v": {"n": f"v{v}"}} for v in G]},
            {"edges": [{"id": i, "s": v, "t": w} for i, (v, w) in enumerate(G.edges)]},
            {"status": [{"success": True}]},
        ],
    }
    return {name: json.dumps(document).encode() for name, document in documents.items()}


# Tables that each take another way through the choice of a layout, as seeds for the fuzzer.
TABLES = {
    "r.txt": b'"V1" "V2" "w"\n"1" "a\\"b" "c" 1e+05\n"2" "c" "d" NA\n',
    "index.csv": b"0,1,2,5\n1,2,3,0.5\n2,3,1,7\n3,4,1,7\n",
    "marks.csv": b"#id,source,target,Type\n1,#a,b,Directed\n#2,b,c,Undirected\n3,c,d,Directed\n",
    "times.csv": b"t;p;q;start;end\n1;a;b;1999;2001\n2;b;c;2001;2004\n",
    "triples.tsv": b"a\tis\tb\nb\tis\tc\nc\thas\ta\n",
    "dicts.txt": b"(0, 1) (1, 'a') {'w': np.float64(1)}\n(1, 'a') 2 {}\n",
    "apoc.csv": b"_id,_labels,_start,_end,_type\n0,:P,,,\n1,:P,,,\n,,0,1,R\n",
    "admin.csv": b":START_ID(P),n:int,:END_ID(M)\n1,2,1\n2,3,1\n",
    "out.konect": b"% bip positive\n% 3 3 2\n1 1 2\n1 2 1\n2 2 1\n",
}
