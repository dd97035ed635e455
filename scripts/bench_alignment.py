"""`match` on sparse networks and under a time limit. scripts/bench_edits.py measures the same aligner through `diff`.

euroroad   against itself less 20% of its edges: the share of those left that the mapping keeps
coauthors  ACM against DBLP: edges kept, known pairs found, and memory
families   `diff` on lattices, trees and rings that bench_edits.py leaves out, with up to 10 edits and with 1%
limits     by how many seconds a run outlasts its timeout
"""

import csv
import resource
from functools import partial
from pathlib import Path

import edited_graphs as make
import networkx as nx
import numpy as np
from common import in_child, parser, print_header, print_row, timed

import graphiso
from graphiso import Graph

DRAWS = 5


def as_graph(edges: make.Edges) -> Graph:
    return Graph(edges.n, *edges.ends.T)


def network(data: Path, name: str) -> make.Edges:
    ends = np.loadtxt(data / "matching" / "networks" / f"{name}.txt.gz", int, usecols=(0, 1))
    return make.simple(int(ends.max()) + 1, ends)


def kept_edges(a: make.Edges, b: make.Edges, partners: dict[int, int]) -> int:
    theirs = set(map(frozenset, b.ends.tolist()))
    return sum(frozenset(map(partners.get, edge)) in theirs for edge in a.ends.tolist())


def euroroad(data: Path) -> None:
    print_header("draw", "edges left", "kept, %", "seconds")
    whole = network(data, "euroroad")
    for draw in range(DRAWS):
        rng = np.random.default_rng(draw)
        part = make.shuffled(make.with_edges_changed(whole, len(whole.ends) // 5, 0, rng), rng)
        seconds, found = timed(partial(graphiso.match, as_graph(whole), as_graph(part)))
        print_row(draw, len(part.ends), 100 * kept_edges(whole, part, found.mapping) / len(part.ends), seconds)


def coauthors(data: Path) -> None:
    acm, dblp = network(data, "acm"), network(data, "dblp")
    order = np.random.default_rng(0).permutation(dblp.n)
    dblp = make.Edges(dblp.n, order[dblp.ends])
    rows = csv.DictReader((data / "matching" / "networks" / "acm_dblp_pairs.csv").read_text().splitlines())
    known = {int(row["acm"]): int(order[int(row["dblp"])]) for row in rows}

    def run() -> tuple[float, dict[int, int], float]:
        seconds, found = timed(partial(graphiso.match, as_graph(acm), as_graph(dblp)))
        return seconds, found.mapping, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

    seconds, mapping, megabytes = in_child(run, 600)
    share = 100 * sum(mapping.get(v) == w for v, w in known.items()) / len(known)
    print_header("edges kept", "by the known pairs", "known pairs found, %", "seconds", "peak MB")
    print_row(kept_edges(acm, dblp, mapping), kept_edges(acm, dblp, known), share, seconds, megabytes)


def families(_: Path | None) -> None:
    graphs = {
        "torus": nx.grid_2d_graph(40, 70, periodic=True),
        "cubic lattice": nx.grid_graph([13, 14, 15]),
        "honeycomb": nx.hexagonal_lattice_graph(38, 38),
        "binary tree": nx.full_rary_tree(2, 3000),
        "tree with hubs": nx.barabasi_albert_graph(3000, 1, 0),
        "6-regular": nx.random_regular_graph(6, 3000, 0),
        "small world": nx.watts_strogatz_graph(3000, 4, 0.02, 0),
        "path": nx.path_graph(3000),
    }
    print_header("graph", f"of {DRAWS} draws, no more edits than made", "1%: edits over those made", "most seconds")
    for name, graph in graphs.items():
        a, rng = (
            make.simple(len(graph), np.array(nx.convert_node_labels_to_integers(graph).edges)),
            np.random.default_rng(0),
        )
        copies = [*(make.with_few_edits(a, rng) for _ in range(DRAWS)), make.with_share_changed(a, 0.01, rng)]
        runs = [timed(partial(graphiso.diff, as_graph(a), as_graph(b))) for b, _ in copies]
        ratios = [found.distance / made for (_, found), (_, made) in zip(runs, copies, strict=True)]
        print_row(name, sum(ratio <= 1 for ratio in ratios[:-1]), ratios[-1], max(seconds for seconds, _ in runs))


def limits(_: Path | None) -> None:
    rng = np.random.default_rng(0)
    calls = {
        "match, 800 x 800 weights": partial(graphiso.match, *rng.random((2, 800, 800))),
        "match, 6,000 nodes": partial(graphiso.match, *(as_graph(make.uniform(6000, rng)) for _ in "ab")),
        "match, 100,000 nodes": partial(graphiso.match, *(as_graph(make.uniform(100_000, rng)) for _ in "ab")),
        "quadratic_assignment, 800": partial(graphiso.quadratic_assignment, *rng.random((2, 800, 800))),
        "quadratic_assignment, 6,000": partial(graphiso.quadratic_assignment, *rng.random((2, 6000, 6000))),
    }
    timeouts = 0, 1, 3
    print_header("call", *(f"timeout={timeout}" for timeout in timeouts))
    for name, call in calls.items():
        # In a process of its own, so that work left running in the background does not slow the next.
        seconds = [in_child(lambda c=call, t=timeout: timed(partial(c, timeout=t))[0], 120) for timeout in timeouts]
        print_row(name, *(max(0.0, taken - timeout) for taken, timeout in zip(seconds, timeouts, strict=True)))


if __name__ == "__main__":
    options = parser(__doc__)
    options.add_argument("--only", default="euroroad,coauthors,families,limits")
    arguments = options.parse_args()
    for part in (*((euroroad, coauthors) if arguments.data else ()), families, limits):
        if part.__name__ in arguments.only:
            print()
            part(arguments.data)
