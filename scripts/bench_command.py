"""The whole `graphiso check` command beside NetworkX scripts, on a small pair and on one of 100,000 nodes."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import parser, print_header, print_row

DECIDE = "import sys, networkx as nx; sys.exit(not nx.is_isomorphic(*map(nx.read_graphml, sys.argv[1:])))"
READ = "import sys, networkx as nx; graphs = list(map(nx.read_graphml, sys.argv[1:]))"
WRITE = """
import random, sys, networkx as nx
a = nx.gnm_random_graph(100_000, 300_000, seed=0)
if sys.argv[3] == "attributes":
    nx.set_node_attributes(a, {v: f"kind {v % 7}" for v in a}, "kind")
    nx.set_edge_attributes(a, {edge: random.random() for edge in a.edges}, "weight")
b = nx.Graph()
b.add_nodes_from(random.Random(0).sample(list(a.nodes(data=True)), len(a)))
b.add_edges_from(a.edges(data=True))
nx.write_graphml(a, sys.argv[1]), nx.write_graphml(nx.convert_node_labels_to_integers(b), sys.argv[2])
"""


def run(*arguments: str | Path) -> tuple[float, float]:
    """Seconds and peak megabytes of one Python process."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {arguments}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def compare(name: str, files: list[Path], script: str, repeats: int) -> None:
    runs = [(*run("-m", "graphiso", "check", *files), *run("-c", script, *files)) for _ in range(repeats)]
    ours, our_memory, theirs, their_memory = map(statistics.median, zip(*runs, strict=True))
    print_row(name, ours, theirs, theirs / ours, our_memory, their_memory, our_memory / their_memory)


def main() -> None:
    parser(__doc__).parse_args()
    print_header("Pair", "graphiso s", "NetworkX s", "speed-up", "graphiso MB", "NetworkX MB", "memory ratio")
    datasets = Path(__file__).parent.parent / "datasets"
    compare(
        "Petersen; NetworkX reads and decides", [datasets / f"petersen_{side}.graphml" for side in "ab"], DECIDE, 21
    )
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{side}.graphml") for side in "ab"]
        for kind in ("no attributes", "attributes"):
            run("-c", WRITE, *files, kind)
            compare(f"100,000 nodes, 300,000 edges, {kind}; NetworkX only reads", files, READ, 3)


if __name__ == "__main__":
    main()
