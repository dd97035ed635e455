"""What the default `check` costs beside `is_isomorphic`, and which of its steps decides.

The pairs are generated: symmetric and random graphs of 10 to 2,000 nodes, each against a shuffled copy, and against
one with two edges switched where that changes the graph.
"""

import statistics
from collections import defaultdict
from collections.abc import Iterator

import networkx as nx
from common import parser, print_header, print_row, timed

import graphiso
from graphiso import Graph
from graphiso.suites import generators as make


def graphs(seed: int) -> Iterator[Graph]:
    for n in 10, 30, 100, 300, 2000:
        yield make.random_regular(n, 3, seed)
        yield graphiso.as_graph(nx.gnm_random_graph(n, 3 * n, seed))
        yield graphiso.as_graph(nx.random_labeled_tree(n, seed=seed))
        yield graphiso.as_graph(nx.cycle_graph(n))
    for side in 4, 6, 10, 20:
        yield make.grid(side, side)
        yield make.rook(side)
        yield make.latin_square(make.random_latin_square(side, seed, 40))
    for prime in 13, 29, 101:
        yield make.paley(prime)


def switched(graph: Graph, seed: int) -> Graph:
    changed = nx.Graph(graph.to_networkx())
    nx.double_edge_swap(changed, seed=seed, max_tries=10_000)
    return graphiso.as_graph(changed)


def step_of(result: graphiso.CheckResult) -> str:
    if result.reduction is None:
        return str(result.decided_by)
    if result.decided_by == "search":
        return "search, after rank reduction stalled"
    return "rank reduction, " + ("with reweighting" if result.reduction.reweighting_steps else "without reweighting")


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--draws", type=int, default=5)
    times: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for seed in range(options.parse_args().draws):
        for a in graphs(seed):
            for other in a, switched(a, seed):
                b = make.relabelled(other, seed)
                graphiso.is_isomorphic(a, b)  # so that neither call pays for the graphs' compiled form
                direct, verdict = timed(lambda a=a, b=b: graphiso.is_isomorphic(a, b), repeats=3)
                default, result = timed(lambda a=a, b=b: graphiso.check(a, b), repeats=3)
                if bool(result) != verdict:
                    raise SystemExit(f"check and is_isomorphic disagree on {a!r}")
                times[step_of(result)].append((1e3 * default, 1e3 * direct))
    print_header("Decided by", "Pairs", "`check`, median ms", "Slowest", "`is_isomorphic`, median ms")
    for step, pairs in sorted(times.items()):
        default, direct = zip(*pairs, strict=True)
        print_row(step, len(pairs), statistics.median(default), max(default), statistics.median(direct))


if __name__ == "__main__":
    main()
