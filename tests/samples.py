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
    return made
