"""Reading GML, Pajek and DOT, beside igraph and Graphviz on the same files. Needs the extra "bench".

Usage: python scripts/bench_readers.py [--edges 200000] [--repeats 5] [--graphviz gc]

Each side goes from a file to its own graph, attributes included. graphiso and igraph run in this process, after
their imports. Graphviz's `gc` only parses and counts; its time on an empty graph is taken off. Times are the best of
the repeats, and the two sides take turns.
"""

import argparse
import random
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import igraph

import graphiso

EDGES_PER_NODE = 4
Reader = Callable[[Path], int]  # returns the number of edges, so that both sides are seen to have read them all


def sample(edges: int, *, labelled: bool) -> igraph.Graph:
    rng = random.Random(0)
    nodes = max(edges // EDGES_PER_NODE, 2)
    graph = igraph.Graph(nodes, [(rng.randrange(nodes), rng.randrange(nodes)) for _ in range(edges)])
    if labelled:
        graph.vs["name"] = [f"node {i}" for i in range(nodes)]
        graph.es["weight"] = [round(rng.uniform(0, 100), 3) for _ in range(edges)]
        graph.es["label"] = [rng.choice(["road", "rail", "ferry line"]) for _ in range(edges)]
    return graph


def with_graphiso(path: Path) -> int:
    return graphiso.read(path).edge_count


def with_igraph(path: Path) -> int:
    return igraph.Graph.Read(str(path), path.suffix[1:]).ecount()


def with_graphviz(program: str, path: Path) -> int:
    return int(subprocess.run([program, "-e", path], capture_output=True, check=True).stdout.split()[0])


def seconds(reader: Reader, path: Path, edges: int) -> float:
    start = time.perf_counter()
    found = reader(path)
    elapsed = time.perf_counter() - start
    if found != edges:
        raise SystemExit(f"{path.name}: {found:,} edges were read of {edges:,}")
    return elapsed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--edges", type=int, default=200_000)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--graphviz", default=shutil.which("gc"), help="Graphviz's gc; without it, DOT is left out")
    options = parser.parse_args()
    repeats = range(options.repeats)
    with tempfile.TemporaryDirectory() as folder:
        peers: dict[str, tuple[str, Reader, float]] = {
            "gml": ("igraph", with_igraph, 0.0),
            "pajek": ("igraph", with_igraph, 0.0),
        }
        if options.graphviz:
            empty = Path(folder, "empty.dot")
            empty.write_text("graph {}")
            reader = partial(with_graphviz, options.graphviz)
            peers["dot"] = ("Graphviz", reader, min(seconds(reader, empty, 0) for _ in repeats))
        print("| Format | Content | graphiso, s | Peer | Peer, s | Ratio |\n|---|---|---|---|---|---|")
        for content in ("plain", "labels and weights"):
            graph = sample(options.edges, labelled=content != "plain")
            for kind, (peer, peer_reader, start_up) in peers.items():
                path = Path(folder, f"graph.{kind}")
                graph.write(str(path), kind)
                turns = [[seconds(side, path, options.edges) for side in (with_graphiso, peer_reader)] for _ in repeats]
                ours = min(turn[0] for turn in turns)
                theirs = min(turn[1] for turn in turns) - start_up
                print(f"| {kind} | {content} | {ours:.3f} | {peer} | {theirs:.3f} | {ours / theirs:.2f} |")


if __name__ == "__main__":
    main()
