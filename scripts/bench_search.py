"""`is_isomorphic` beside bliss, Traces, nauty, rustworkx and VF2++ on hard families.

Each family gives an isomorphic pair and, where it has two graphs of one size, a non-isomorphic one. A figure is
the geometric mean in ms over the pairs and their relabellings; a time-out counts as the limit. Every tool gets
its graphs already in its own form. Needs the extra "bench", a C compiler, and Debian's libnauty2-dev.
"""

import math
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np
import rustworkx
from common import figure, geometric_mean, in_child, parser, print_header, print_row, timed
from families import Family, generated_families, public_families

import graphiso
from graphiso import Graph
from graphiso.suites.generators import relabelled

Outcome = tuple[float, bool] | None


def edges(graph: Graph) -> list[tuple[int, int]]:
    return list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))


def for_graphiso(graph: Graph) -> Graph:
    graphiso.is_isomorphic(graph, Graph(0))  # builds the CSR arrays, as igraph's constructor does its own
    return graph


def for_rustworkx(graph: Graph) -> Any:
    made = rustworkx.PyGraph()
    made.add_nodes_from(range(graph.node_count))
    made.add_edges_from_no_data(edges(graph))
    return made


def for_networkx(graph: Graph) -> Any:
    made = nx.empty_graph(graph.node_count)
    made.add_edges_from(edges(graph))
    return made


IN_PROCESS: dict[str, tuple[Callable[[Graph], Any], Callable[[Any, Any], bool]]] = {
    "graphiso": (for_graphiso, graphiso.is_isomorphic),
    "bliss": (lambda graph: igraph.Graph(graph.node_count, edges(graph)), igraph.Graph.isomorphic_bliss),
    "rustworkx": (for_rustworkx, lambda a, b: rustworkx.is_isomorphic(a, b, id_order=False)),
    "vf2++": (for_networkx, nx.vf2pp_is_isomorphic),
}


class Nauty:
    """The library behind labelg, called from a small C program so that only the search is timed."""

    def __init__(self) -> None:
        self.folder = tempfile.TemporaryDirectory()
        self.program = Path(self.folder.name, "nauty_pair")
        flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "nauty"], text=True).split()
        source = Path(__file__).with_name("nauty_pair.c")
        subprocess.run(["cc", "-O2", "-o", self.program, source, *flags, "-lm"], check=True)

    def run(self, tool: str, a: Graph, b: Graph, limit: float) -> list[float] | None:
        data = b"".join(part.astype(np.intc).tobytes() for graph in (a, b) for part in self.arrays(graph))
        try:
            done = subprocess.run([self.program, tool], input=data, capture_output=True, timeout=limit, check=True)
        except subprocess.TimeoutExpired:
            return None
        return [float(word) for word in done.stdout.split()]

    @staticmethod
    def arrays(graph: Graph) -> Iterator[Any]:
        tails, heads = np.r_[graph.sources, graph.targets], np.r_[graph.targets, graph.sources]
        yield np.array([graph.node_count, len(tails)])
        yield np.r_[0, np.cumsum(np.bincount(tails, minlength=graph.node_count))]
        yield heads[np.lexsort((heads, tails))]


def measure(tool: str, a: Graph, b: Graph, limit: float, nauty: Nauty) -> Outcome:
    if tool not in IN_PROCESS:
        report = nauty.run(tool, a, b, limit)
        return None if report is None else (report[0], bool(report[1]))
    convert, decide = IN_PROCESS[tool]
    first, second = convert(a), convert(b)
    outcome: Outcome = in_child(lambda: timed(lambda: decide(first, second), repeats=3), limit)
    return outcome


def race(family: Family, tools: list[str], relabellings: int, limit: float, nauty: Nauty) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {tool: [] for tool in tools}
    for partner in family.graphs[:2]:
        verdicts = {True} if partner is family.graphs[0] else set()
        for seed in range(relabellings):
            a, b = relabelled(family.graphs[0], 2 * seed), relabelled(partner, 2 * seed + 1)
            for tool in tools:
                hopeless = seed and times[tool][-1] == limit  # one time-out a pair is enough
                outcome = None if hopeless else measure(tool, a, b, limit, nauty)
                times[tool].append(limit if outcome is None else outcome[0])
                verdicts |= set() if outcome is None else {outcome[1]}
        if len(verdicts) > 1:
            raise SystemExit(f"{family.name}: the tools disagree")
    return times


def check_order(family: Family, limit: float, nauty: Nauty) -> str:
    graph = relabelled(family.graphs[0], 0)
    report = nauty.run("traces", graph, graph, limit)
    order = in_child(lambda: graphiso.automorphisms(graph).order, limit)
    if report is None or order is None:
        return "-"
    if abs(math.log10(order) - report[2]) > 1e-6:
        raise SystemExit(f"{family.name}: the group orders differ")
    return "equal"


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--tools", default="graphiso,bliss,traces,nauty,rustworkx,vf2++")
    options.add_argument("--only", default="", help="families whose name starts with one of these, by commas")
    options.add_argument("--relabellings", type=int, default=3)
    options.add_argument("--limit", type=float, default=5.0, help="seconds a pair")
    options.add_argument("--scale", type=float, default=1.0, help="multiplies the size taken from each family")
    options.add_argument("--orders", action="store_true", help="also compare group orders with nauty's")
    arguments = options.parse_args()
    tools, limit, nauty = arguments.tools.split(","), arguments.limit, Nauty()
    families = (
        public_families(arguments.data, arguments.scale) if arguments.data else generated_families(arguments.scale)
    )
    print_header("Family (n)", *tools, *["group order"] * arguments.orders)
    means: list[dict[str, float]] = []
    for family in families:
        if not family.name.startswith(tuple(arguments.only.split(","))):
            continue
        times = race(family, tools, arguments.relabellings, limit, nauty)
        means.append({tool: geometric_mean(times[tool]) for tool in tools})
        cells = [
            "-" if min(times[tool]) == limit else f"{'>' * (limit in times[tool])}{figure(1e3 * means[-1][tool])}"
            for tool in tools
        ]
        orders = [check_order(family, limit, nauty)] if arguments.orders else []
        print_row(f"{family.name} ({family.graphs[0].node_count})", *cells, *orders)
    print()
    for tool in tools[1:]:
        ratio = geometric_mean(row[tools[0]] / row[tool] for row in means)
        print(f"{tools[0]} / {tool}, geometric mean over the families: {ratio:.3f}")
    if {"graphiso", "bliss", "traces"} <= set(tools):
        worst = max(row["graphiso"] / min(row["bliss"], row["traces"]) for row in means)
        print(f"worst family, against the better of bliss and Traces: {worst:.2f}")


if __name__ == "__main__":
    main()
