"""`automorphisms` beside dejavu, `canonical_hash` beside Traces, and `classes` beside shortg.

A figure is the geometric mean in ms over a family's relabellings; a time-out counts as the limit. Every tool gets
its graph already in its own form, and reports the time of the search alone: the best of up to three runs. dejavu
may miss part of a group with a small probability; graphiso may not. `classes` and shortg are timed as whole
commands on one file. Needs a C compiler, Debian's nauty and libnauty2-dev, and a binary of dejavu.
"""

import math
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from bench_search import Nauty, edges, for_graphiso
from common import figure, geometric_mean, in_child, parser, print_header, print_row, timed
from families import Family, generated_families, public_families

import graphiso
from graphiso import Graph
from graphiso.suites.generators import relabelled

RIVALS = {"automorphisms": "dejavu", "canonical_hash": "Traces"}
ORDER_TOLERANCE = 1e-4  # in log10; dejavu prints six digits


class Run(NamedTuple):
    seconds: float
    log_order: float | None = None


class Contest:
    """Each method times one tool on a graph, and gives None past the limit."""

    def __init__(self, dejavu: Path | None, limit: float) -> None:
        self.program = dejavu
        self.limit = limit
        self.nauty = Nauty()
        for call in (graphiso.automorphisms, graphiso.canonical_hash):
            call(Graph(1))  # or each child's first run, often its only one, would time the lazy imports
        self.tools = {"canonical_hash": self.canonical_hash, "Traces": self.traces}
        if dejavu is not None:
            self.tools = {"automorphisms": self.automorphisms, "dejavu": self.dejavu} | self.tools

    def automorphisms(self, graph: Graph) -> Run | None:
        outcome = in_child(lambda: timed(lambda: graphiso.automorphisms(graph).order, repeats=3), self.limit)
        return None if outcome is None else Run(outcome[0], math.log10(outcome[1]))

    def canonical_hash(self, graph: Graph) -> Run | None:
        outcome = in_child(lambda: timed(lambda: graphiso.canonical_hash(graph), repeats=3), self.limit)
        return None if outcome is None else Run(outcome[0])

    def traces(self, graph: Graph) -> Run | None:
        report = self.nauty.run("traces", graph, graph, 2 * self.limit)  # it labels both graphs of a pair
        return None if report is None else Run(report[0] / 2, report[2])

    def dejavu(self, graph: Graph) -> Run | None:
        runs: list[Run] = []
        with tempfile.NamedTemporaryFile("w", suffix=".dimacs") as file:
            file.write(f"p edge {graph.node_count} {graph.edge_count}\n")
            file.writelines(f"e {v + 1} {w + 1}\n" for v, w in edges(graph))
            file.flush()
            while len(runs) < 3 and sum(run.seconds for run in runs) < 0.05:
                try:
                    report = subprocess.check_output([str(self.program), file.name], text=True, timeout=self.limit)
                except subprocess.TimeoutExpired:
                    return None
                (milliseconds,) = re.findall(r"solve_time=([\d.e+-]+)ms", report)
                ((mantissa, exponent),) = re.findall(r"symmetries=([\d.]+)\*10\^(\d+)", report)
                runs.append(Run(float(milliseconds) / 1e3, math.log10(float(mantissa)) + int(exponent)))
        return min(runs)

    def race(self, family: Family, relabellings: int) -> dict[str, list[float]]:
        times: dict[str, list[float]] = {name: [] for name in self.tools}
        orders = {}
        for seed in range(relabellings):
            graph = for_graphiso(relabelled(family.graphs[0], seed))
            for name, tool in self.tools.items():
                run = None if self.limit in times[name] else tool(graph)  # one time-out a family is enough
                times[name].append(self.limit if run is None else run.seconds)
                if run is not None and run.log_order is not None:
                    orders[name] = run.log_order
        if orders and max(orders.values()) - min(orders.values()) > ORDER_TOLERANCE:
            print(f"{family.name}: the logarithms of the group's order differ: {orders}", file=sys.stderr)
        return times


def race_families(families: list[Family], contest: Contest, relabellings: int) -> None:
    rivals = {ours: peer for ours, peer in RIVALS.items() if ours in contest.tools}
    print_header("Family (n)", *(title for pair in rivals.items() for title in (*pair, "ratio")))
    ratios: dict[str, dict[str, float]] = {ours: {} for ours in rivals}
    for family in families:
        times = contest.race(family, relabellings)
        means = {name: geometric_mean(own) for name, own in times.items()}
        shown = {name: (">" if contest.limit in times[name] else "") + figure(1e3 * means[name]) for name in times}
        cells: list[str | float] = []
        for ours, peer in rivals.items():
            ratios[ours][family.name] = means[ours] / means[peer]
            cells += [shown[ours], shown[peer], ratios[ours][family.name]]
        print_row(f"{family.name} ({family.graphs[0].node_count})", *cells)
    print()
    for ours, own in ratios.items():
        worst = max(own, key=own.__getitem__)
        mean = geometric_mean(own.values())
        print(f"{ours} / {rivals[ours]}: geometric mean {mean:.3f}, worst {own[worst]:.2f} on {worst}")


def race_classes(nodes: int) -> None:
    geng, shortg = (shutil.which(f"nauty-{name}") or name for name in ("geng", "shortg"))
    with tempfile.TemporaryDirectory() as folder:
        given, kept = Path(folder, "all.g6"), Path(folder, "distinct.g6")
        subprocess.run([geng, "-q", str(nodes), given], check=True)
        theirs, _ = timed(lambda: subprocess.run([shortg, "-q", given, kept], check=True), 3, math.inf)
        count = len(kept.read_bytes().splitlines())
        print(f"\nall {count:,} graphs with {nodes} nodes: shortg {theirs:.2f} s")
        for title, options in (("one process", ["--workers", "1"]), ("every core", [])):
            command = [sys.executable, "-m", "graphiso", "classes", str(given), *options]
            ours, report = timed(lambda command=command: subprocess.check_output(command, text=True), 3, math.inf)  # type: ignore[misc]
            if not report.startswith(f"{count:,} class"):
                raise SystemExit(f"shortg found {count:,} classes, but graphiso says: {report}")
            print(f"classes, {title}: {ours:.2f} s, {ours / theirs:.2f} times shortg")


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--dejavu", type=Path, help="its binary; without it, groups are not timed")
    options.add_argument("--only", default="", help="families whose name starts with one of these, by commas")
    options.add_argument("--relabellings", type=int, default=3, help="0 leaves out the families")
    options.add_argument("--limit", type=float, default=4.0, help="seconds a graph")
    options.add_argument("--scale", type=float, default=1.6, help="multiplies the size taken from each family")
    options.add_argument("--nodes", type=int, default=9, help="of the graphs for classes; 0 leaves that out")
    arguments = options.parse_args()
    if arguments.relabellings:
        scale = arguments.scale
        families = public_families(arguments.data, scale) if arguments.data else generated_families(scale)
        chosen = [family for family in families if family.name.startswith(tuple(arguments.only.split(",")))]
        race_families(chosen, Contest(arguments.dejavu, arguments.limit), arguments.relabellings)
    if arguments.nodes:
        race_classes(arguments.nodes)


if __name__ == "__main__":
    main()
