"""The hard families of the search benchmark: public instances, or generated ones where those are absent."""

import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np

import graphiso
from graphiso import Graph
from graphiso.suites import generators as make

# A family of the bliss collection and the size to take from it: mid-range to large, as in published tables.
BLISS = {
    "ag": 1081, "cfi": 1000, "cmz": 600, "grid": 4900, "grid-sw": 4900, "had": 400, "had-sw": 224, "k": 100,
    "latin": 400, "latin-sw": 400, "lattice": 400, "mz": 600, "mz-aug": 600, "mz-aug2": 576, "paley": 401,
    "pg": 1106, "rnd-3-reg": 10000, "sts": 392, "sts-sw": 392, "triang": 300,
}  # fmt: skip
RIGID = {"d3": 720, "r2": 576, "s2": 512, "t2": 504, "z2": 528, "z3": 720}


class Family(NamedTuple):
    name: str
    graphs: list[Graph]
    """One graph, or two of one size."""


def nearest(graphs: list[Graph], size: float) -> list[Graph]:
    n = min((graph.node_count for graph in graphs), key=lambda count: abs(count - size))
    return [graph for graph in graphs if graph.node_count == n][:2]


def public_families(data: Path, scale: float = 1.0) -> Iterator[Family]:
    hard = data / "hard"

    def take(name: str, size: int, paths: Iterator[Path]) -> Family:
        return Family(
            name, nearest([graph for path in sorted(paths) for graph in graphiso.read_all(path)], size * scale)
        )

    for name, size in BLISS.items():
        yield take(name, size, hard.glob(f"bliss/{name}.?6.gz"))
    for name, size in RIGID.items():
        yield take(f"cfi-rigid-{name}", size, hard.glob(f"cfi-rigid/*-{name}-*"))
    yield take("sat-cfi", 600, hard.glob("sat-cfi/*.dmc"))
    for name, size in (("CHH", 352), ("tnn", 182), ("usr", 203)):
        yield take(name, size, hard.glob(f"conauto/{name}_*"))
    for name in ("sr351668", "sr401224"):
        yield take(name, 0, data.glob(f"srg/{name}.g6"))
    yield random_trees(int(20000 * scale))


def random_trees(n: int) -> Family:
    return Family("random tree", [graphiso.as_graph(nx.random_labeled_tree(n, seed=0))])


def generated_families(scale: float = 1.0) -> Iterator[Family]:
    def size(n: int) -> int:
        return 2 * round(n * scale / 2)

    def prime_near(n: float, step: int = 2) -> int:
        return next(p for p in itertools.count(int(n) // step * step + 1, step) if all(p % d for d in range(2, p)))

    base, side = make.random_regular(size(140), 3, 0), round(20 * scale**0.5)
    yield Family("cfi", [make.cfi(base), make.cfi(base, twisted=True)])
    yield Family("grid", [make.grid(size(70), 70)])
    yield Family("latin", [make.latin_square(make.random_latin_square(side, 0))])
    yield Family("latin-sw", [make.latin_square(make.random_latin_square(side, seed, 40)) for seed in (0, 1)])
    yield Family("lattice", [make.rook(side)])
    yield Family("paley", [make.paley(prime_near(400 * scale, 4))])
    yield Family("pg", [make.projective_plane(prime_near(22 * scale**0.5))])
    yield Family("rnd-3-reg", [make.random_regular(size(10000), 3, seed) for seed in (0, 1)])
    rng = np.random.default_rng(0)
    equations = [rng.choice(size(70), 3, replace=False).tolist() for _ in range(size(100))]
    yield Family("multipede", [make.parity_graph(equations, odd) for odd in ((), range(0, len(equations), 7))])
    parts = [make.rook(4), make.shrikhande()]
    yield Family("joined srg", [make.union(parts * size(6) + [part], joined=True) for part in parts])
    yield random_trees(size(20000))
