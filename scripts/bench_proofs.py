"""What a proof costs beside the verdict, on pairs that are not isomorphic.

The verdict is `check(a, b, "search")` on graphs that nothing has touched. Proving is asking the result for its
certificate. Verifying starts from the certificate's JSON text and other copies of the graphs. Times are CPU ms.
With --data, the pairs of hard/ run before the generated ones, which differ by one switch of two edges.
"""

import json
import random
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from common import geometric_mean, in_child, parser, print_header, print_row

import graphiso
from graphiso import Graph
from graphiso.suites.generators import random_regular, relabelled

Pair = tuple[str, Graph, Graph]


class Costs(NamedTuple):
    verdict: float
    proving: float
    verifying: float
    size: int
    rules: str


def spread(items: list[Any], count: int) -> list[Any]:
    """Up to `count` items, evenly spaced, with the last among them."""
    places = np.linspace(len(items) - 1, 0, min(count, len(items))).round().astype(int)
    return [items[place] for place in reversed(places)]


def public_pairs(folder: Path, per_family: int) -> Iterator[Pair]:
    for path in sorted(folder.glob("bliss/*.gz")):
        by_size = defaultdict(list)
        for graph in graphiso.read_all(path):
            by_size[graph.node_count, graph.edge_count].append(graph)
        sizes = sorted(size for size, graphs in by_size.items() if len(graphs) > 1)
        for size in spread(sizes, per_family):
            yield path.name.split(".")[0], by_size[size][0], by_size[size][1]
    patterns = {f"cfi-rigid-{kind}": f"cfi-rigid/*-{kind}-*-[12].gz" for kind in ("d3", "s2", "z2", "z3")}
    patterns |= {"sat-cfi": "sat-cfi/*.dmc", "tnn": "conauto/tnn_*.mat", "usr": "conauto/usr_*.mat"}
    for name, pattern in patterns.items():
        graphs = sorted(map(read_public, sorted(folder.glob(pattern))), key=lambda graph: graph.node_count)
        for a, b in spread(list(zip(graphs[::2], graphs[1::2], strict=True)), per_family):
            yield name, a, b


def read_public(path: Path) -> Graph:
    if path.suffix != ".mat":
        return graphiso.read(path)
    from scipy.io import loadmat

    return graphiso.as_graph(loadmat(path)["A"])


def edges_of(graph: Graph) -> list[tuple[int, int]]:
    return list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))


def from_edges(n: int, edges: list[Any]) -> Graph:
    sources, targets = np.array(edges).T
    return Graph(n, sources, targets)


def switched(graph: Graph, rng: random.Random) -> Graph:
    """With two edges ab and cd replaced by ad and cb, which keeps every degree."""
    edges = edges_of(graph)
    present = set(map(frozenset, edges))
    while True:
        i, j = rng.sample(range(len(edges)), 2)
        (a, b), (c, d) = edges[i], edges[j]
        if len({a, b, c, d}) == 4 and not present & {frozenset((a, d)), frozenset((c, b))}:
            edges[i], edges[j] = (a, d), (c, b)
            return from_edges(graph.node_count, edges)


def line_graph(graph: Graph) -> Graph:
    at_node = defaultdict(list)
    for number, ends in enumerate(edges_of(graph)):
        for node in ends:
            at_node[node].append(number)
    return from_edges(graph.edge_count, [pair for edges in at_node.values() for pair in combinations(edges, 2)])


def generated_pairs(sizes: list[int]) -> Iterator[Pair]:
    rng = random.Random(0)
    for n in sizes:
        sparse = from_edges(n, sorted({tuple(sorted(rng.sample(range(n), 2))) for _ in range(2 * n)}))
        cubic = random_regular(n - n % 2, 3, 0)
        base = random_regular(2 * (n // 3), 3, 1)
        yield "sparse", sparse, switched(sparse, rng)
        yield "cubic", cubic, switched(cubic, rng)
        yield "line", line_graph(base), line_graph(switched(base, rng))
        yield "line, switched after", line_graph(base), switched(line_graph(base), rng)


def cpu_timed(call: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    result = call()
    return time.process_time() - start, result


def is_quickly_refuted(a: Graph, b: Graph, limit: float) -> bool:
    return graphiso.check(relabelled(a, 1), relabelled(b, 2), "search", timeout=limit).verdict == "not-isomorphic"


def measure(a: Graph, b: Graph) -> Costs:
    warm_up()
    verdict, result = cpu_timed(partial(graphiso.check, relabelled(a, 1), relabelled(b, 2), "search"))
    proving, certificate = cpu_timed(lambda: result.certificate)
    text = json.dumps(certificate, separators=(",", ":"))
    verifying, outcome = cpu_timed(partial(graphiso.verify, text, relabelled(a, 1), relabelled(b, 2)))
    if outcome.verdict != "not-isomorphic":
        raise SystemExit(f"the proof was rejected: {outcome.reason}")
    steps = certificate.get("steps", [{"rule": "count"}])
    rules = ", ".join(dict.fromkeys(step["rule"] for step in steps))
    return Costs(verdict, proving, verifying, len(text), f"{len(steps):,}: {rules}")


def warm_up() -> None:
    """Imports, and the first touch of each page after a fork, belong to no pair."""
    a, b = random_regular(30, 3, 0), random_regular(30, 3, 1)
    graphiso.verify(json.dumps(graphiso.check(a, b, "search").certificate), a, b)


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--per-family", type=int, default=5, help="public pairs of each family, spread over its sizes")
    options.add_argument("--sizes", default="1000,10000,100000", help="nodes of the generated pairs, by commas")
    options.add_argument("--only", default="", help="families whose name starts with one of these, by commas")
    options.add_argument("--decided-in", type=float, default=2.0, help="seconds; slower verdicts are left out")
    options.add_argument("--limit", type=float, default=30.0, help="seconds a pair; a time-out counts as the limit")
    arguments = options.parse_args()
    sources = [public_pairs(arguments.data / "hard", arguments.per_family)] if arguments.data else []
    sources.append(generated_pairs([int(size) for size in arguments.sizes.split(",") if size]))
    warm_up()
    print_header("Family (n)", "verdict", "proving", "verifying", "ratio", "kB", "steps")
    ratios, totals = [], []
    for name, a, b in (pair for source in sources for pair in source):
        if not name.startswith(tuple(arguments.only.split(","))):
            continue
        seconds, is_refuted = cpu_timed(partial(is_quickly_refuted, a, b, arguments.decided_in))
        if not is_refuted:
            continue
        costs = in_child(partial(measure, a, b), arguments.limit)
        totals.append(arguments.limit if costs is None else costs.proving + costs.verifying)
        ratios.append(totals[-1] / (seconds if costs is None else costs.verdict))
        if costs is None:
            print_row(f"{name} ({a.node_count})", 1e3 * seconds, "-", "-", f">{ratios[-1]:.0f}", "-", "-")
        else:
            times = [1e3 * part for part in costs[:3]]
            print_row(f"{name} ({a.node_count})", *times, ratios[-1], costs.size / 1e3, costs.rules)
    print(f"\n(proving + verifying) / verdict, geometric mean over {len(ratios)} pairs: {geometric_mean(ratios):.2f}")
    print(f"slowest pair: {max(totals):.2f} s; time-outs: {totals.count(arguments.limit)}")


if __name__ == "__main__":
    main()
