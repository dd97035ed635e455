"""`is_isomorphic` on tiny and on huge graphs, and the cost of proofs on BREC."""

import json
import resource
import statistics
import timeit

import igraph
import numpy as np
from common import in_child, parser, print_header, print_row, timed

import graphiso
from graphiso import Graph
from graphiso.suites import generators as make
from graphiso.suites.generators import relabelled


def random_sparse(n: int, seed: int = 0) -> Graph:
    return Graph(n, *np.random.default_rng(seed).integers(n, size=(2, 3 * n)))


def equal_components(n: int) -> Graph:
    part, starts = make.generalised_petersen(5, 2), np.arange(0, n, 10)[:, None]
    return Graph(n, (part.sources + starts).ravel(), (part.targets + starts).ravel())


SPARSE = {
    "random": random_sparse,
    "tree": lambda n: make.random_tree(n, 0),
    "grid": lambda n: make.grid(round(n**0.5), round(n**0.5)),
    "path": lambda n: make.grid(1, n),
    "star": lambda n: Graph(n, np.zeros(n - 1, int), np.arange(1, n)),
    "Petersen graphs": equal_components,
}


def tiny() -> None:
    ours = theirs = 0.0
    for seed in range(200):
        peer = igraph.Graph.Adjacency(
            np.triu(np.random.default_rng(seed).random((20, 20)) < 0.3, 1).tolist(), mode="max"
        )
        a = graphiso.as_graph(peer)
        b = relabelled(a, seed)
        other = igraph.Graph(20, list(b.edges()))
        ours += min(timeit.repeat(lambda a=a, b=b: graphiso.is_isomorphic(a, b), number=50, repeat=3))
        theirs += min(timeit.repeat(lambda peer=peer, other=other: peer.isomorphic(other), number=50, repeat=3))
    print(f"G(20, 0.3): graphiso {ours * 100:.1f} us, igraph {theirs * 100:.1f} us a call; ratio {ours / theirs:.2f}\n")


def decide(name: str, n: int) -> tuple[float, float]:
    """The best time, including the building of the CSR arrays, and the process's peak megabytes."""
    a, b = (relabelled(SPARSE[name](n), seed) for seed in (0, 1))
    seconds, verdict = timed(lambda: graphiso.is_isomorphic(a.replace(), b.replace()), 5, 2)
    assert verdict
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def huge() -> None:
    print_header("Graph", "100,000 nodes, s", "1,000,000 nodes, s", "growth", "peak MB")
    for name in SPARSE:
        (small, _), (large, peak) = (in_child(lambda name=name, n=n: decide(name, n), 120) for n in (10**5, 10**6))
        print_row(name, small, large, large / small, peak)


def proofs(everything: list[Graph]) -> None:
    pairs = list(zip(everything[::2], everything[1::2], strict=True))
    searching, results = timed(lambda: [graphiso.check(a, b, "search") for a, b in pairs], 5, 5)
    proving, certificates = timed(lambda: [result.prove() for result in results], 5, 5)
    verifying, valid = timed(lambda: [graphiso.verify(c, *pair) for c, pair in zip(certificates, pairs, strict=True)])
    sizes = [len(json.dumps(certificate, separators=(",", ":"))) for certificate in certificates]
    print(f"\nBREC: search {searching:.3f} s, proving {proving:.3f} s, ratio {proving / searching:.2f}")
    print(f"{sum(map(bool, valid))} of {len(pairs)} verify, in {verifying:.1f} s")
    print(f"proof size: median {statistics.median(sizes):,.0f} bytes, largest {max(sizes):,}")


if __name__ == "__main__":
    arguments = parser(__doc__).parse_args()
    tiny()
    huge()
    if arguments.data:
        proofs(list(graphiso.read_all(arguments.data / "srg" / "brec_400_pairs.g6")))
