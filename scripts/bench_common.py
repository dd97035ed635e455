"""Largest common parts: graphs beside McSplit, and molecules beside RDKit's FindMCS with like options.

Each pair gets --limit CPU seconds (FindMCS takes only a limit on wall time).
One that is not proved counts as the limit. Every proved size is checked against the known answer.
"""

import csv
import gzip
import math
import re
import resource
import signal
import struct
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

from common import geometric_mean, parser, print_header, print_row

import graphiso


def read_graph(path):
    """A .lad or .tve file as a simple graph with labels."""
    rows = [line.split() for line in gzip.decompress(path.read_bytes()).decode().splitlines() if line.strip()]
    if ".lad" in path.suffixes:
        labels = [0] * int(rows[0][0])
        edges = {tuple(sorted((v, int(w)))): 0 for v, row in enumerate(rows[1:]) for w in row[1:]}
    else:
        labels = [int(row[2]) for row in rows if row[0] == "v"]
        edges = {tuple(sorted(map(int, row[1:3]))): int(row[3]) for row in rows if row[0] == "e"}
    return graphiso.Graph.from_edges(
        edges, nodes=range(len(labels)), node_attrs={"label": labels}, edge_attrs={"label": list(edges.values())}
    )


def top_bits(columns):
    """For each label in these columns, a 16-bit word that tells it from the others in as few top bits as can."""
    labels = sorted({label for column in columns for label in column})
    return {label: rank << 16 - (len(labels) - 1).bit_length() for rank, label in enumerate(labels)}


def write_for_mcsplit(graph, path, labelled, pair):
    """LAD, or with labels the ARG database's binary format, of which McSplit keeps each label's top bits."""
    around = [[] for _ in graph.nodes]
    for (v, w), label in zip(graph.edges(), graph.edge_attrs["label"], strict=True):
        around[v].append((w, label))
    if not labelled:
        lines = [graph.node_count, *(" ".join(map(str, [len(own), *(w for w, _ in own)])) for own in around)]
        path.write_text("".join(f"{line}\n" for line in lines))
        return
    node_words = top_bits(own.node_attrs["label"] for own in pair)
    edge_words = top_bits(own.edge_attrs["label"] for own in pair)
    words = [graph.node_count, *map(node_words.get, graph.node_attrs["label"])]
    for own in around:
        words += [len(own), *(word for w, label in own for word in (w, edge_words[label]))]
    path.write_bytes(struct.pack(f"<{len(words)}H", *words))


def time_of_children():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def mcsplit(binary, graphs, labelled, connected, limit):
    """Its size if it finishes, and its time."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in "ab"]
        for graph, path in zip(graphs, paths, strict=True):
            write_for_mcsplit(graph, path, labelled, graphs)
        command = [binary, "-q", "-a" if labelled else "-l", *["-c"] * connected, "min_max", *paths]
        before = time_of_children()
        stop_in_time = partial(resource.setrlimit, resource.RLIMIT_CPU, (math.ceil(limit),) * 2)
        done = subprocess.run(command, capture_output=True, text=True, preexec_fn=stop_in_time)
    seconds = time_of_children() - before
    if done.returncode == -signal.SIGKILL or seconds > limit:
        return None, limit
    done.check_returncode()
    return int(re.search(r"Solution size (\d+)", done.stdout)[1]), seconds


def proved(call, limit, *inputs, **options):
    def stop_in_time(step, detail):
        if time.process_time() - start > limit:
            raise graphiso.TimedOutError

    start = time.process_time()
    result = call(*inputs, progress=stop_in_time, **options)
    seconds = time.process_time() - start
    return (result.size, seconds) if result.optimal and seconds <= limit else (None, limit)


def find_mcs(mols, limit):
    from rdkit.Chem import rdFMCS

    start = time.process_time()
    result = rdFMCS.FindMCS(mols, bondCompare=rdFMCS.BondCompare.CompareOrderExact, timeout=max(1, round(limit)))
    return (None, limit) if result.canceled else (result.numBonds, time.process_time() - start)


def run_graphs(rows, folder, options):
    for row in rows:
        graphs = [read_graph(folder / row[side]) for side in ("first", "second")]
        labelled, connected = "labels" in row["variant"], "connected" in row["variant"]
        keys = ["label"] * labelled
        ours = proved(
            graphiso.common_subgraph, options.limit, *graphs, connected=connected, node_attrs=keys, edge_attrs=keys
        )
        yield row, ours, options.mcsplit and mcsplit(options.mcsplit, graphs, labelled, connected, options.limit)


def run_molecules(rows, folder, options):
    from rdkit import Chem

    lines = gzip.decompress((folder / "molecules.smi.gz").read_bytes()).decode().splitlines()
    smiles = {name: text for text, name in map(str.split, lines)}
    for row in rows:
        mols = [Chem.MolFromSmiles(smiles[row[side].partition("#")[2]]) for side in ("first", "second")]
        yield row, proved(graphiso.chemistry.common_substructure, options.limit, *mols), find_mcs(mols, options.limit)


def report(title, peer, outcomes, verbose):
    ours, theirs = [], []
    for row, own, other in outcomes:
        if verbose:
            print_row(row["id"], row["answer"], *own, *other or ())
        if own[0] is not None and row["answer"] and own[0] != int(row["answer"]):
            raise SystemExit(f"{row['id']}: the size is {own[0]}, but the known answer is {row['answer']}")
        ours.append((row, *own))
        theirs += [(row, *other)] if other else []
    for solver, results in (("graphiso", ours), (peer, theirs)):
        if results:
            times = [max(seconds, 1e-4) for _, _, seconds in results]
            done = [(size, row["answer"]) for row, size, _ in results if size is not None]
            differing = sum(bool(answer) and size != int(answer) for size, answer in done)
            print_row(
                title, solver, f"{len(done)} of {len(results)}", differing, sum(times), 1e3 * geometric_mean(times)
            )


def main():
    arguments = parser(__doc__)
    arguments.add_argument("--mcsplit", type=Path, help="McSplit's binary")
    arguments.add_argument("--limit", type=float, default=1.0, help="seconds for each pair")
    arguments.add_argument("--sets", nargs="+", choices=["induced", "connected", "molecules"])
    arguments.add_argument("--verbose", action="store_true", help="a row for each pair")
    options = arguments.parse_args()
    if options.data is None:
        arguments.error("--data is needed")
    folder = options.data / "common"
    with (folder / "answers.csv").open() as file:
        rows = list(csv.DictReader(file))
    sets = {
        "induced": ("induced nodes", "McSplit", run_graphs),
        "connected": ("connected induced", "McSplit", run_graphs),
        "molecules": ("connected bonds", "FindMCS", run_molecules),
    }
    print_header("Set", "Solver", "Proved", "Unlike the known answer", "Total, s", "Geometric mean, ms")
    for name in options.sets or sets:
        variant, peer, run = sets[name]
        chosen = [row for row in rows if row["variant"].startswith(variant)]
        report(name, peer, run(chosen, folder, options), options.verbose)


if __name__ == "__main__":
    main()
