"""The built-in pairs of a pattern and a target. Each answer follows from how its pair is built."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from graphiso.graph import Graph
from graphiso.suites import generators as make
from graphiso.suites.pair import Pair


def _pair(
    name: str, pattern: Graph, target: Graph, found: bool, reason: str, induced: bool = False, **options: Any
) -> Pair:
    """Every target here has more nodes or edges than its pattern, or fewer, so the two are not isomorphic."""
    return Pair(name, pattern, make.relabelled(target, 1), False, reason, options, found=found, induced=induced)


def _clique(n: int) -> Graph:
    return make.related(range(n), lambda x, y: True)


def _planted(size: int, density: float, seed: int) -> tuple[Graph, Graph]:
    """A random graph, and before it the part that its first `size` nodes induce."""
    rng = np.random.default_rng(seed)
    tails, heads = np.nonzero(np.triu(rng.random((5 * size, 5 * size)) < density, 1))
    return Graph(size, tails[heads < size], heads[heads < size]), Graph(5 * size, tails, heads)


def subgraphs() -> Iterator[Pair]:
    path, triangle, petersen = make.grid(1, 3), make.cycle(3), make.generalised_petersen(5, 2)
    yield _pair("empty-pattern", Graph(0), triangle, True, "the empty mapping is a match")
    yield _pair("larger-pattern", make.cycle(4), triangle, False, "the pattern has more nodes")
    yield _pair("path-in-triangle", path, triangle, True, "two sides of a triangle are a path")
    yield _pair("induced-path-in-triangle", path, triangle, False, "the third side joins the path's ends", induced=True)
    yield _pair("pentagon-in-petersen", make.cycle(5), petersen, True, "its outer ring has no chord", induced=True)
    yield _pair("tour-of-petersen", make.cycle(10), petersen, False, "the Petersen graph has no Hamiltonian cycle")
    yield _pair("odd-cycle-in-grid", make.cycle(7), make.grid(8, 8), False, "a grid is bipartite")
    yield _pair("grid-in-grid", make.grid(6, 7), make.grid(40, 40), True, "it is a corner of it", induced=True)
    yield _pair("grid-in-hypercube", make.grid(4, 8), make.hypercube(5), True, "a Gray code numbers each axis")
    dominoes = make.union([make.grid(1, 2)] * 12)
    yield _pair("dominoes", dominoes, make.grid(3, 8), True, "four dominoes cover each row")
    yield _pair("clique-in-rook", _clique(4), make.rook(4), True, "a row is a 4-clique")
    yield _pair("clique-in-shrikhande", _clique(4), make.shrikhande(), False, "each neighbourhood is a hexagon")
    parts = make.related(product(range(4), range(4)), lambda x, y: x[0] != y[0])
    yield _pair("clique-in-four-parts", _clique(5), parts, False, "two of any five nodes are in one of the four parts")
    yield _pair("square-in-plane", make.cycle(4), make.projective_plane(5), False, "two points lie on only one line")
    for size, density in ((12, 0.5), (30, 0.1)):
        reason = "the pattern was cut out of the target"
        yield _pair(f"planted-{size}", *_planted(size, density, size), True, reason, induced=True)
    yield from _directed_and_labelled()


def _directed_and_labelled() -> Iterator[Pair]:
    ranking = Graph(8, *np.triu_indices(8, 1), directed=True)
    loop, chain = make.cycle(3).replace(directed=True), make.grid(1, 8).replace(directed=True)
    yield _pair("cycle-in-ranking", loop, ranking, False, "every arc leads to a later node")
    yield _pair("path-in-ranking", chain, ranking, True, "each node has an arc to the next")
    necklace = make.cycle(8).replace(node_attrs={"colour": list("rrggrrgg")})
    for beads, found, reason in (("rrg", True, "it starts so"), ("rgr", False, "the green beads come in twos")):
        pattern = make.grid(1, 3).replace(node_attrs={"colour": list(beads)})
        yield _pair(f"beads-{beads}", pattern, necklace, found, reason, node_attrs=["colour"])
    double, triple = (Graph(2, [0] * count, [1] * count) for count in (2, 3))
    yield _pair("double-in-triple-edge", double, triple, True, "two of the three parallel edges will do")
    yield _pair("induced-double-edge", double, triple, False, "the third parallel edge is left over", induced=True)
    yield _pair("loop-in-clique", Graph(1, [0], [0]), _clique(4), False, "the target has no loop")


def substructures() -> Iterator[Pair]:
    aspirin, alanine = "CC(=O)Oc1ccccc1C(=O)O", "N[C@@H](C)C(=O)"
    rows: list[tuple[str, str, str, bool, str, dict[str, Any]]] = [
        ("benzene-in-aspirin", "C1=CC=CC=C1", aspirin, True, "a Kekulé form is the aromatic ring", {}),
        ("hexane-in-benzene", "CCCCCC", "c1ccccc1", False, "an aromatic bond is no single bond", {}),
        ("propane-in-cyclopropane", "CCC", "C1CC1", True, "two sides of the ring are a chain", {}),
        ("induced-propane", "CCC", "C1CC1", False, "the third side joins the chain's ends", {"induced": True}),
        ("anion-in-acid", "C(=O)[O-]", "CC(=O)O", False, "the acid has no charge", {}),
        ("carbon-13", "[13CH3]O", "CCO", False, "no atom is labelled", {}),
        ("two-fragments", "C=O.C=O", aspirin, True, "the ester and the acid have a carbonyl each", {}),
        ("written-hydrogen", "[H]OC", "COC", False, "an ether's oxygen has no hydrogen", {}),
        ("acid-in-aspirin", "[CX3](=O)[OX2H1]", aspirin, True, "it ends in COOH", {"smarts": True}),
        ("amine-in-amide", "[NX3;!$(NC=O)]", "CC(=O)NC", False, "the only nitrogen is acylated", {"smarts": True}),
        ("alanine-in-dipeptide", alanine, f"{alanine}NCC(=O)O", True, "the peptide starts so", {"stereo": True}),
        ("mirrored-alanine", alanine, "N[C@H](C)C(=O)NCC(=O)O", False, "its centre is inverted", {"stereo": True}),
        ("trans-in-cis", "C/C=C/C", "CC/C=C\\CC", False, "the only double bond is cis", {"stereo": True}),
    ]
    for name, query, molecule, found, reason, options in rows:
        yield Pair(name, query, molecule, False, reason, molecules=True, found=found, **options)
