"""The built-in suites. No answer here comes from a solver: each follows from how its pair is built."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from graphiso._base import PathLike
from graphiso.errors import InputError
from graphiso.graph import Graph
from graphiso.suites import generators as make
from graphiso.suites import manifest
from graphiso.suites.measures import differences
from graphiso.suites.pair import OptionValue, Pair
from graphiso.suites.registrations import registrations
from graphiso.suites.subgraph_pairs import subgraphs, substructures

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def names() -> list[str]:
    """List the built-in suites.

    Returns
    -------
    list of str
        Each is a name for `pairs`. To run "molecules" or "substructures" takes RDKit.

    Examples
    --------
    >>> from graphiso import suites
    >>> suites.names()[:2]
    ['paper', 'classic']
    """
    return list(_SUITES)


def pairs(suite: PathLike) -> list[Pair]:
    """List the pairs of a built-in suite or of a manifest.

    Parameters
    ----------
    suite : str or path
        One of `names`, a manifest, or a folder that holds manifest.json.

    Returns
    -------
    list of Pair
        The files that a manifest names are read only when a pair is used.

    Raises
    ------
    InputError
        If there is no such suite, or the manifest is faulty. The message names the pair and the field.

    Examples
    --------
    >>> from graphiso import suites
    >>> pair = suites.pairs("subgraphs")[2]
    >>> pair.name, pair.expected
    ('subgraphs/path-in-triangle', 'found')
    """
    if isinstance(suite, str) and suite in _SUITES:
        return [replace(pair, name=f"{suite}/{pair.name}") for pair in _SUITES[suite]()]
    if not os.path.exists(suite):
        raise InputError(f'"{os.fspath(suite)}" is neither a manifest nor a suite; choose from {", ".join(_SUITES)}')
    return manifest.read(suite)


def _same(name: str, graph: Graph, **options: Any) -> Pair:
    return Pair(name, graph, make.relabelled(graph, 1), True, "B is a relabelling of A", options)


def _different(name: str, a: Graph, b: Graph, reason: str, **options: Any) -> Pair:
    return Pair(name, a, make.relabelled(b, 1), False, reason, options)


def _paper() -> Iterator[Pair]:
    """The sizes that Fulova and Trnovska tried."""
    yield from (_same(f"cycle-{n}", make.cycle(n)) for n in (4, 6))
    yield _same("hypercube-16", make.hypercube(4))
    yield _same("grid-25", make.grid(5, 5))
    for n in (6, 16, 25):
        parts = make.union([make.cycle(n // 2), make.cycle(n - n // 2)])
        yield _different(f"one-cycle-or-two-{n}", make.cycle(n), parts, "only A is connected")


def _classic() -> Iterator[Pair]:
    named = {
        "petersen": (5, 2),
        "moebius-kantor": (8, 3),
        "dodecahedron": (10, 2),
        "desargues": (10, 3),
        "nauru": (12, 5),
    }
    graphs = {name: make.generalised_petersen(*shape) for name, shape in named.items()}
    yield from (_same(name, graph) for name, graph in graphs.items())
    yield _same("heawood", make.projective_plane(2))
    kneser = make.related(map(set, combinations(range(5), 2)), set.isdisjoint)
    yield Pair("petersen-kneser", graphs["petersen"], kneser, True, "the Petersen graph is the Kneser graph K(5, 2)")
    yield _different("petersen-prism", graphs["petersen"], make.generalised_petersen(5, 1), "only B has a 4-cycle")
    yield _different("desargues-dodecahedron", graphs["desargues"], graphs["dodecahedron"], "only A is bipartite")


def _strongly_regular() -> Iterator[Pair]:
    yield from (_same(f"paley-{order}", make.paley(order)) for order in (13, 25, 49))
    yield _same("shrikhande", make.shrikhande())
    yield _different("shrikhande-rook", make.shrikhande(), make.rook(4), "only B has a 4-clique")
    switchings = {"matching": [(0, 1), (2, 3), (4, 5), (6, 7)], "octagon": [(i, (i + 1) % 8) for i in range(8)]}
    for name, edges in switchings.items():
        chang = make.switched_triangular(edges)
        yield _same(f"chang-{name}", chang)
        yield _different(f"triangular-chang-{name}", make.switched_triangular(), chang, "only A has a 7-clique")
    cyclic = make.random_latin_square(8, 0)
    binary = [[row ^ column for column in range(8)] for row in range(8)]
    reason = "the Latin squares are the tables of two different groups"
    yield _different("latin-squares-8", make.latin_square(cyclic), make.latin_square(binary), reason)
    a, b = (make.union([make.rook(4)] * count + [make.shrikhande()] * (6 - count), joined=True) for count in (3, 4))
    yield _different("joined-96", a, b, "A joins three rook's graphs and three Shrikhande graphs, B four and two")


def _cfi() -> Iterator[Pair]:
    for size in (4, 10, 40):
        base = make.generalised_petersen(size, 1 + size // 5)
        name = f"{20 * size}"  # the number of nodes
        plain = make.cfi(base)
        yield _same(f"plain-{name}", plain)
        yield _different(f"twisted-{name}", plain, make.cfi(base, twisted=True), "B has an odd number of twists")


def _trees_and_grids() -> Iterator[Pair]:
    yield from (_same(f"tree-{n}", make.random_tree(n, n)) for n in (30, 200, 5000))
    yield from (_same(f"grid-{side}x{side}", make.grid(side, side)) for side in (7, 14, 60))
    yield Pair("grid-turned", make.grid(6, 9), make.grid(9, 6), True, "B is A turned by a right angle")
    a, b = (Graph(41, np.r_[np.arange(39), at], np.arange(1, 41)) for at in (18, 19))
    yield _different("broom", a, b, "the twig grows from the 19th node of a 40-node path in A, and the 20th in B")
    tori = [
        make.numbered(((i, j), end) for i in range(p) for j in range(q) for end in (((i + 1) % p, j), (i, (j + 1) % q)))
        for p, q in ((12, 12), (9, 16))
    ]
    yield _different("tori-144", tori[0], tori[1], "only A is bipartite")


def _directed_and_labelled() -> Iterator[Pair]:
    def circulant(*steps: int) -> Graph:
        tails = np.tile(np.arange(7), len(steps))
        return Graph(7, tails, (tails + np.repeat(steps, 7)) % 7, directed=True)

    yield _same("tournament", circulant(1, 2, 4))
    reason = "any two nodes of A beat exactly one node in common, but in B, 0 and 1 beat two"
    yield _different("tournaments", circulant(1, 2, 4), circulant(1, 2, 3), reason)
    yield Pair("multiplied", circulant(1, 2), circulant(3, 6), True, "multiplying the nodes by 3 takes A to B")
    a, b = (make.cycle(8).replace(node_attrs={"colour": list(beads)}) for beads in ("rrggrrgg", "rrrrgggg"))
    yield _same("necklace", a, node_attrs=["colour"])
    yield _different("necklaces", a, b, "only B has three red beads in a row", node_attrs=["colour"])
    yield Pair("necklaces-uncoloured", a, b, True, "the colours are not compared, and both are 8-cycles")
    kinds = {"kind": ["road", "rail", "road", "ferry", "ferry"]}
    mixed = Graph(3, [0, 0, 1, 2, 2], [1, 1, 2, 0, 2], directed=[False, False, True, True, False], edge_attrs=kinds)
    yield _same("mixed-multigraph", mixed, edge_attrs=["kind"])
    a, b = (graph.replace(directed=True) for graph in (make.cycle(12), make.union([make.cycle(4)] * 3)))
    yield _different("directed-cycles", a, b, "only A is connected")


def _weighted() -> Iterator[Pair]:
    def weighed(graph: Graph, weights: ArrayLike) -> Graph:
        return graph.replace(edge_attrs={"weight": np.asarray(weights, float)})

    rng = np.random.default_rng(0)
    rook = make.rook(4)
    weights = rng.integers(1, 3, rook.edge_count)
    noisy = make.relabelled(weighed(rook, weights + rng.uniform(-0.01, 0.01, len(weights))), 1)
    reason = "each node has 6 edges, and each weight moved by at most 0.01"
    yield Pair("noise-within", weighed(rook, weights), noisy, True, reason, {"weight": "weight", "gamma": 0.07})
    reason = "only A has whole weights, and some of B's are over 1e-6 from any"
    yield Pair("noise-beyond", weighed(rook, weights), noisy, False, reason, {"weight": "weight"})
    edge = make.grid(1, 2)
    options: dict[str, OptionValue] = {"weight": "weight", "gamma": 0.01}
    reason = "the weights differ by 0.002, though they round to different hundredths"
    yield Pair("across-a-bin", weighed(edge, [0.504]), weighed(edge, [0.506]), True, reason, options)
    a, b = (weighed(make.cycle(6), weights) for weights in ([1.0] * 6, [1.008] * 6))
    yield Pair("errors-add-up", a, b, False, "each node's two edges are 0.008 heavier in B, 0.016 in all", options)


def _molecules() -> Iterator[Pair]:
    tartaric = "OC(=O)[C@{}H](O)[C@{}H](O)C(=O)O".format
    rows = [
        ("ethanol", "CCO", "OCC", "identical", "one chain, written from either end"),
        ("o-xylene", "CC1=C(C)C=CC=C1", "CC1=CC=CC=C1C", "identical", "two Kekulé forms"),
        ("meso-tartaric-acid", tartaric("", ""), tartaric("@", "@"), "identical", "it has a mirror plane"),
        ("tartaric-acids", tartaric("", ""), tartaric("", "@"), "diastereomers", "one of two centres is inverted"),
        ("alanines", "C[C@H](N)C(=O)O", "C[C@@H](N)C(=O)O", "enantiomers", "the only centre is inverted"),
        ("butenes", "C/C=C/C", "C/C=C\\C", "diastereomers", "trans and cis"),
        ("dimethylcyclohexanes", "C[C@H]1CC[C@H](C)CC1", "C[C@H]1CC[C@@H](C)CC1", "diastereomers", "trans and cis"),
        ("butanols", "CC[C@H](C)O", "CCC(C)O", "stereo-unspecified", "B leaves the centre open"),
        ("waters", "O", "[2H]O[2H]", "isotopic-variants", "B has deuterium"),
        ("decalin-bicyclopentyl", "C1CCC2CCCCC2C1", "C1CCC(C1)C1CCCC1", "constitutional-isomers", "the rings differ"),
        ("benzene-pyridine", "c1ccccc1", "c1ccncc1", "different", "only B has nitrogen"),
    ]
    for name, a, b, relation, reason in rows:
        yield Pair(name, a, b, relation == "identical", reason, molecules=True, relation=relation)


_SUITES: dict[str, Callable[[], Iterator[Pair]]] = {
    "paper": _paper,
    "classic": _classic,
    "strongly-regular": _strongly_regular,
    "cfi": _cfi,
    "trees-and-grids": _trees_and_grids,
    "directed-and-labelled": _directed_and_labelled,
    "weighted": _weighted,
    "molecules": _molecules,
    "subgraphs": subgraphs,
    "substructures": substructures,
    "differences": differences,
    "registrations": registrations,
}
