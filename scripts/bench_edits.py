"""`diff`, whole: exact distances beside Chang's solver, and known edits of large graphs beside `is_isomorphic`.

known  the pairs of DATA/edit that are proved within a second each
few    up to 10 random edits: how often no more are reported, how often that is proved, and the time
share  1% and 5% of the edges changed: the edits reported over those made
scale  100,000 and a million edges: time and memory
"""

import csv
import gzip
import re
import resource
import statistics
import subprocess
import tempfile
import time
from collections import defaultdict
from functools import partial
from pathlib import Path

import edited_graphs as make
import numpy as np
from common import in_child, parser, print_header, print_row, timed

import graphiso
from graphiso import Graph

PARTS = ("known", "few", "share", "scale")
FAMILIES = {
    "tree": make.tree,
    "grid": make.grid,
    "regular": make.regular,
    "geometric": make.geometric,
    "attachment": make.attachment,
}
SECONDS = 1.0


def as_graph(edges: make.Edges) -> Graph:
    return Graph(edges.n, *edges.ends.T)


def records(path: Path) -> dict[str, str]:
    """The text of each graph of a .tve file, by the name that answers.csv has for it."""
    blocks = gzip.decompress(path.read_bytes()).decode().split("t # ")[1:]
    return {f"{path.name}#{block.split()[0]}": f"t # {block}" for block in blocks}


def parsed(text: str) -> Graph:
    labels = re.findall(r"(?m)^v \d+ (\S+)", text)
    edges = re.findall(r"(?m)^e (\d+) (\d+) (\S+)", text)
    ends = [int(edge[0]) for edge in edges], [int(edge[1]) for edge in edges]
    return Graph(len(labels), *ends, node_attrs={"label": labels}, edge_attrs={"label": [edge[2] for edge in edges]})


def changs_distance(binary: Path, texts: list[str]) -> int | None:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in "ab"]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text)
        command = [binary, "-d", paths[0], "-q", paths[1], "-m", "pair", "-g"]
        try:
            printed = subprocess.run(command, capture_output=True, text=True, timeout=SECONDS, check=True).stdout
        except subprocess.TimeoutExpired:
            return None
    return int(re.findall(r"min_ged: (\d+)", printed)[0])


def known(data: Path, peer: Path | None) -> None:
    texts = {name: text for path in data.glob("edit/*.tve.gz") for name, text in records(path).items()}
    rows = defaultdict(list)
    for row in csv.DictReader((data / "edit" / "answers.csv").read_text().splitlines()):
        pair = [texts[row["first"]], texts[row["second"]]]
        seconds, found = timed(partial(graphiso.diff, *map(parsed, pair), "label", "label", timeout=SECONDS))
        theirs = None if peer is None else changs_distance(peer, pair)
        answers = [int(answer) for answer in (row["answer"], theirs) if answer not in ("", None)]
        is_wrong = any(not found.lower_bound <= answer <= found.distance for answer in answers)
        for family in (row["family"], "all"):
            rows[family].append((found.optimal and seconds <= SECONDS, theirs is not None, is_wrong, seconds))
    print_header("pairs", "number", "proved in 1 s", "by Chang's solver", "wrong", "our slowest, s")
    for family in sorted(rows, key=lambda name: name == "all"):
        ours, theirs, wrong, seconds = zip(*rows[family], strict=True)
        print_row(family, len(ours), sum(ours), sum(theirs) if peer else "not run", sum(wrong), max(seconds))


def few(cases: list, draws: int) -> None:
    """The allowance is 1 s, or 30 times `is_isomorphic` on a relabelled copy if that is more."""
    titles = "graph", "nodes", "draws", "no more than made", "proved", "median s", "slowest, of the allowance"
    print_header(*titles)
    for name, size, generate in cases:
        results = []
        for draw in range(draws if size <= 10_000 else max(1, draws // 4)):
            rng = np.random.default_rng([size, draw])
            graph = generate(size, rng)
            changed, made = make.with_few_edits(graph, rng)
            check, _ = timed(partial(graphiso.is_isomorphic, as_graph(graph), as_graph(make.shuffled(graph, rng))))
            seconds, found = timed(partial(graphiso.diff, as_graph(graph), as_graph(changed)))
            results.append((found.distance <= made, found.optimal, seconds, seconds / max(SECONDS, 30 * check)))
        good, proved, seconds, shares = zip(*results, strict=True)
        print_row(name, size, len(results), sum(good), sum(proved), statistics.median(seconds), max(shares))


def share(cases: list) -> None:
    print_header("graph", "nodes", "changed", "made", "reported over made", "bound over made", "s")
    for name, size, generate, part in cases:
        rng = np.random.default_rng(size)
        graph = generate(size, rng)
        changed, made = make.with_share_changed(graph, part, rng)
        seconds, found = timed(partial(graphiso.diff, as_graph(graph), as_graph(changed)))
        print_row(name, size, f"{part:.0%}", made, found.distance / made, found.lower_bound / made, seconds)


def scale() -> None:
    def run(edges: int) -> tuple[float, float, float]:
        rng = np.random.default_rng(edges)
        graph = make.uniform(edges // 3, rng)
        changed, made = make.with_share_changed(graph, 0.01, rng)
        start = time.perf_counter()
        found = graphiso.diff(as_graph(graph), as_graph(changed))
        seconds = time.perf_counter() - start
        return found.distance / made, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

    print_header("edges, 1% changed", "reported over made", "s", "peak MB")
    for edges in (10**5, 10**6):
        print_row(edges, *in_child(partial(run, edges), 300) or ("over 300 s", "", ""))


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--chang", type=Path, help="the binary ged of LijunChang/Graph_Edit_Distance")
    arguments.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    arguments.add_argument("--sizes", nargs="+", type=int, default=[100, 1000, 10_000, 100_000], help="for few")
    arguments.add_argument("--draws", type=int, default=8, help="for few; a quarter as many past 10,000 nodes")
    given = arguments.parse_args()
    graphiso.diff(Graph(60, range(59), range(1, 60)), Graph(60, [0] * 30, range(30)))  # imports are not timed
    real = []
    if given.data:
        grid = graphiso.read(given.data / "formats" / "gml" / "power_grid.gml")
        edges = make.simple(grid.node_count, np.c_[grid.sources, grid.targets])
        real.append(("power grid", edges.n, lambda size, rng: edges))
    if "scale" in given.parts:  # first, while this process is small
        scale()
        print()
    if "known" in given.parts and given.data:
        known(given.data, given.chang)
        print()
    if "few" in given.parts:
        few([(name, size, own) for name, own in FAMILIES.items() for size in given.sizes] + real, given.draws)
        print()
    if "share" in given.parts:
        cases = [(name, 5000, own) for name, own in (FAMILIES | {"random": make.uniform}).items()] + real
        noisy = [case for case in cases if case[0] in ("attachment", "random", "power grid")]
        share([(*case, 0.01) for case in cases] + [(*case, 0.05) for case in noisy])


if __name__ == "__main__":
    main()
