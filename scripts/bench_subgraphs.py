"""Subgraph search beside the Glasgow solver, igraph's LAD and rustworkx, and its proofs.

solnon     The 150 pairs of Solnon's collection, not induced, on one core. Our time includes indexing both graphs;
           Glasgow's is the one that it reports, without reading. A miss counts as the limit.
labelled   The 68 labelled queries, counted up to 100,000. Each library holds the target in its own form beforehand.
proofs     Each absent pair that we decide in 0.1 s, induced or not, is proved and verified.
agreement  Random cases of every kind against brute force, and larger ones against igraph, on each route.
large      Small patterns in a target with millions of edges, and counting on one core and on all.

The default is solnon, labelled and proofs; the peers need --glasgow and --libraries, and some minutes more.
"""

import csv
import gzip
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from functools import cache, partial
from itertools import islice
from pathlib import Path

import numpy as np
from common import geometric_mean, in_child, parser, print_header, print_row, timed

import graphiso
from graphiso import Graph

COUNT_LIMIT = 100_000
QUICK, PROOF_LIMIT = 0.1, 10.0  # seconds


def rows(options, variant):
    with open(options.data / "subgraph" / "answers.csv") as file:
        chosen = [row for row in csv.DictReader(file) if re.fullmatch(variant, row["variant"])]
    return [row for row in chosen if re.search(options.only, f"{row['family']} {row['id']}")]


@cache
def lad(path):
    """These files may list an edge at one end or at both."""
    count, *lines = gzip.decompress(path.read_bytes()).decode().splitlines()
    edges = {tuple(sorted((v, int(w)))) for v, line in enumerate(lines) for w in line.split()[1:]}
    return Graph(int(count), *zip(*sorted(edges), strict=True))


@cache
def tve(path):
    graphs = {}
    for block in gzip.decompress(path.read_bytes()).decode().split("t # ")[1:]:
        name, *lines = block.splitlines()
        fields = [line.split() for line in lines]
        labels = [int(own[2]) for own in fields if own[0] == "v"]
        edges = [(int(own[1]), int(own[2])) for own in fields if own[0] == "e"]
        graphs[name] = Graph(len(labels), *zip(*edges, strict=True), node_attrs={"label": labels})
    return graphs


def pair_of(options, row):
    """Copies, which hold nothing that an earlier search has cached."""
    return [lad(options.data / "subgraph" / row[key]).replace() for key in ("first", "second")]


def glasgow(options, row):
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / key for key in ("first", "second")]
        for path in paths:
            path.write_bytes(gzip.decompress((options.data / "subgraph" / row[path.name]).read_bytes()))
        try:
            command = [options.glasgow, "--format", "lad", *paths]
            text = subprocess.run(
                command, capture_output=True, text=True, timeout=options.limit + 0.2, check=True
            ).stdout
        except subprocess.TimeoutExpired:
            return None
    said = dict(re.findall(r"(?m)^(\w+) = (.*)$", text))
    return max(float(said["runtime"]), 0.5) / 1000, said["status"] == "true"


@cache
def as_igraph(graph):
    """LAD takes no loops, so they are left to the domains."""
    import igraph

    return igraph.Graph(graph.node_count, [(v, w) for v, w in graph.edges() if v != w])


@cache
def as_rustworkx(graph):
    import rustworkx

    made = rustworkx.PyGraph(multigraph=False)
    made.add_nodes_from(graph.node_attrs.get("label", range(graph.node_count)))
    made.add_edges_from_no_data(list(graph.edges()))
    return made


def library_calls(pattern, target):
    """For igraph and for rustworkx, a call that decides an unlabelled pair or counts a labelled one."""
    import rustworkx

    ours, theirs = as_igraph(pattern), as_igraph(target)
    mappings = partial(
        rustworkx.vf2_mapping, as_rustworkx(target), as_rustworkx(pattern), id_order=False, subgraph=True, induced=False
    )
    if "label" in pattern.node_attrs:
        labels = np.array(target.node_attrs["label"])
        domains = [np.flatnonzero(labels == label).tolist() for label in pattern.node_attrs["label"]]
        return (
            lambda: min(len(theirs.get_subisomorphisms_lad(ours, domains=domains)), COUNT_LIMIT),
            lambda: sum(1 for _ in islice(mappings(node_matcher=int.__eq__), COUNT_LIMIT)),
        )
    looped, offered = ([v for v, w in graph.edges() if v == w] for graph in (pattern, target))
    domains = [offered if v in looped else list(target.nodes) for v in pattern.nodes] if looped else None
    return lambda: theirs.subisomorphic_lad(ours, domains=domains), lambda: next(mappings(), None) is not None


def libraries(options, pattern, target):
    calls = library_calls(pattern, target)
    outcomes = [in_child(partial(timed, call, 2), options.limit + 0.1) for call in calls]
    return dict(zip(("igraph LAD", "rustworkx"), outcomes, strict=True))


def decide(options, row):
    """A quick call is made twice, as the libraries' are. Each gets fresh copies, and so has to index them."""
    copies = [pair_of(options, row) for _ in range(2)]
    return timed(lambda: graphiso.find_subgraph(*copies.pop(), timeout=options.limit, workers=1), 2)


def solnon(options):
    runs = []
    for row in rows(options, "non-induced decide"):
        seconds, result = decide(options, row)
        run = {"graphiso": None if result.verdict == "undecided" else (seconds, bool(result))}
        if options.glasgow:
            run["Glasgow"] = glasgow(options, row)
        if options.libraries:
            run |= libraries(options, result.pattern, result.target)
        runs.append((row, row["answer"] == "yes", run))
    return summarise(options, runs)


def labelled(options):
    runs = []
    for row in rows(options, ".*node-labels.*"):
        name, _, query = row["first"].partition("#")
        pattern = tve(options.data / "subgraph" / name)[query]
        (target,) = tve(options.data / "subgraph" / row["second"]).values()
        prepared = graphiso.prepare_target(target, node_attrs="label")
        try:
            call = partial(graphiso.count_subgraphs, pattern, prepared, limit=COUNT_LIMIT, workers=1)
            run = {"graphiso": timed(partial(call, timeout=options.limit))}
        except graphiso.TimedOutError:
            run = {"graphiso": None}
        if options.libraries:
            run |= libraries(options, pattern, target)
        runs.append((row, int(row["answer"]), run))
    return summarise(options, runs)


def summarise(options, runs):
    """Print the pairs solved in each family, and return the seconds of each solver for each pair."""
    solvers = list(runs[0][2]) if runs else []
    solved, seconds = Counter(), []
    for row, truth, run in runs:
        for solver, outcome in run.items():
            if outcome is not None and outcome[1] != truth:
                print(f"WRONG: {solver} answers {outcome[1]} for {row['id']}")
                if solver == "graphiso":
                    sys.exit(1)
            elif outcome is not None and outcome[0] <= options.limit:
                solved.update([(row["family"], solver), ("all", solver)])
        seconds.append({solver: min(own[0], options.limit) if own else options.limit for solver, own in run.items()})
        if options.verbose:
            print_row(row["id"], row["answer"], *seconds[-1].values())
    print_header("Family", "Pairs", *solvers)
    for family, count in [*Counter(row["family"] for row, _, _ in runs).items(), ("all", len(runs))]:
        print_row(family, count, *(solved[family, solver] for solver in solvers))
    print_row("geometric mean, ms", "", *(1000 * geometric_mean(own[s] for own in seconds) for s in solvers))
    if options.libraries and runs:
        ratios = [own["graphiso"] / min(own["igraph LAD"], own["rustworkx"]) for own in seconds]
        print(
            f"Against the better of igraph and rustworkx for each pair, by geometric mean: {geometric_mean(ratios):.3g}"
        )


def proofs(options):
    quick, sizes, times = 0, [], []
    for row in rows(options, "(non-)?induced decide"):
        if row["answer"] != "no":
            continue
        pattern, target = pair_of(options, row)
        result = graphiso.find_subgraph(pattern, target, row["variant"].startswith("induced"), timeout=QUICK, workers=1)
        if result.verdict == "undecided":
            continue
        assert not result, row["id"]
        quick += 1
        start = time.perf_counter()
        try:
            certificate = result.prove(timeout=PROOF_LIMIT)
            left = max(0, PROOF_LIMIT - (time.perf_counter() - start))
            outcome = graphiso.verify(certificate, pattern, target, induced=result.induced, timeout=left)
        except graphiso.GraphisoError as error:
            print(f"{row['id']}, {row['variant']}: {error}")
            continue
        assert outcome.verdict == "absent", (row["id"], outcome.reason)
        times.append(time.perf_counter() - start)
        sizes.append(len(certificate.get("cases", ())))
        if options.verbose:
            print_row(row["id"], row["variant"], result.method, result.seconds, times[-1], sizes[-1])
    print_header("Absent in 0.1 s", "Proved and verified in 10 s", "Median s", "Longest s", "Most numbers")
    print_row(quick, sum(own <= PROOF_LIMIT for own in times), float(np.median(times)), max(times), max(sizes))


def agreement(options):
    sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
    from subgraph_cases import ROUTES, disagreement, disagreement_with_igraph, only, random_pair

    print_header("Route", "Against brute force", "Against igraph", "Disagreements")
    for number, route in enumerate(ROUTES):
        seeds = range(number * options.cases, (number + 1) * options.cases)
        with only(route):
            wrong = [(seed, disagreement(*random_pair(seed), seed % 2 == 1)) for seed in seeds]
            wrong += [(seed, disagreement_with_igraph(seed)) for seed in seeds[::4]]
        wrong = [(seed, what) for seed, what in wrong if what]
        print_row(route, len(seeds), len(seeds[::4]), wrong or 0)
        if wrong:
            sys.exit(1)


def large(options):
    """Half of the edges join near nodes, which makes triangles, and half end at a few hubs."""
    dice, n = np.random.default_rng(0), options.edges // 5
    tails = dice.integers(n, size=options.edges)
    near, hubs = (tails + dice.integers(1, 12, len(tails))) % n, (n * dice.random(len(tails)) ** 2).astype(int)
    heads = np.where(dice.random(len(tails)) < 0.5, near, hubs)
    target = Graph(n, tails, heads)
    seconds, prepared = timed(partial(graphiso.prepare_target, target))
    print(f"{target} is prepared in {seconds:.2f} s")
    print_header("Pattern", "Verdict", "s", "Placements", "s on one core", "s on all")
    patterns = {f"K{k}": Graph(k, *np.triu_indices(k, 1)) for k in (3, 4, 5, 7)}
    patterns["diamond"] = Graph(4, [0, 0, 0, 1, 1], [1, 2, 3, 2, 3])
    for name, pattern in patterns.items():
        seconds, result = timed(partial(graphiso.find_subgraph, pattern, prepared))
        count = partial(graphiso.count_subgraphs, pattern, prepared, unique=True)
        (alone, first), (together, second) = timed(partial(count, workers=1)), timed(count)
        assert first == second
        assert bool(result) == (first > 0)
        print_row(name, result.verdict, seconds, f"{first:,}", alone, together)


PARTS = {part.__name__: part for part in (solnon, labelled, proofs, agreement, large)}


def main():
    arguments = parser(__doc__)
    arguments.add_argument("parts", nargs="*", default=["solnon", "labelled", "proofs"], help=", ".join(PARTS))
    arguments.add_argument("--glasgow", type=Path, help="the path of glasgow_subgraph_solver")
    arguments.add_argument("--libraries", action="store_true", help="also run igraph's LAD and rustworkx")
    arguments.add_argument("--limit", type=float, default=1.0, help="seconds for a pair")
    arguments.add_argument("--only", default="", help="a regular expression for the family and name of the pairs")
    arguments.add_argument("--cases", type=int, default=1000, help="of agreement, for each route")
    arguments.add_argument("--edges", type=int, default=5_000_000, help="of the large target")
    arguments.add_argument("--verbose", action="store_true", help="print a line for each pair")
    options = arguments.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        arguments.error(f"there is no part {', '.join(sorted(unknown))}")
    if options.data is None and set(options.parts) - {"agreement", "large"}:
        arguments.error("these parts need --data")
    graphiso.find_subgraph(Graph(1), Graph(1))  # loads the kernels
    for part in options.parts:
        print(f"\n## {part}\n")
        PARTS[part](options)


if __name__ == "__main__":
    main()
