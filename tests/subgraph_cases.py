"""Random patterns and targets of every kind, and their mappings by brute force."""

import math
import random
from collections import Counter, defaultdict
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

import graphiso
from graphiso import Graph
from graphiso.subgraphs.finding import counting, racing

ATTRIBUTES = {"node_attrs": "colour", "edge_attrs": "kind"}
ROUTES = ["default", "sparse", "bitset", "both"]


class _Idle:
    """Stands in for the sparse route, and never gets anywhere."""

    work, count, pending, exhausted = 10**12, 0, 0, False

    def __init__(self, *arguments):
        pass

    advance = take_share = __init__


@contextmanager
def only(route):
    """Small cases end in the first turn. Tiny turns make them filter, restart and split like hard ones."""
    changes = {"FIRST_TURN": 20, "LONGEST_TURN": 5000, "SPARSE_PATIENCE": 1, "BITSET_PATIENCE": 1}
    if route == "sparse":
        changes["MAX_BITSET_TARGET"] = 0
    elif route == "bitset":
        changes["SparseSearch"] = _Idle
    with ExitStack() as stack:
        if route != "default":
            stack.enter_context(patch.multiple(racing, **changes))
            stack.enter_context(patch.multiple(counting, EASY=0, SHARES=3, SparseSearch=racing.SparseSearch))
        yield


def random_pair(seed, largest=8):
    """Directed, mixed, labelled, with loops or parallel edges, in any combination. Half the patterns are cut out."""
    dice = random.Random(seed)
    arrows, loops, repeats = dice.choice([0, 0, 0.5, 1]), dice.choice([0, 0, 0.3]), dice.choice([0, 0, 0.3])
    colours, kinds = dice.choice([[0], [0], [0, 0, 1], [0, "a", None]]), dice.choice([[0], [0], [0, 0, 1, None]])

    def edges(n, density):
        pairs = [(v, w) for v in range(n) for w in range(v + 1) if dice.random() < (density if v != w else loops)]
        pairs += [pair for pair in pairs * 2 if dice.random() < repeats]
        return [(*dice.sample(pair, 2), dice.random() < arrows, dice.choice(kinds)) for pair in pairs]

    size = dice.randint(largest // 2, largest)
    target = [dice.choice(colours) for _ in range(size)], edges(size, dice.choice([0.2, 0.4, 0.6, 0.9]))
    n = dice.randint(1, min(size, 7))
    if dice.random() < 0.5:
        place = {node: i for i, node in enumerate(dice.sample(range(size), n))}
        kept = dice.choice([0.7, 1])
        inner = [(place[v], place[w], *rest) for v, w, *rest in target[1] if v in place and w in place]
        pattern = [target[0][node] for node in place], [edge for edge in inner if dice.random() < kept]
    else:
        pattern = [dice.choice(colours) for _ in range(n)], edges(n, dice.choice([0.2, 0.5, 0.7, 1]))
    return _graph("p", *pattern), _graph("t", *target)


def _graph(prefix, colours, edges):
    sources, targets, directed, kinds = zip(*edges, strict=True) if edges else ((), (), (), ())
    ids = [f"{prefix}{i}" for i in range(len(colours))]
    return Graph(ids, sources, targets, directed=directed, node_attrs={"colour": colours}, edge_attrs={"kind": kinds})


def brute_force(pattern, target, induced):
    """All mappings, each as the tuple of the images' ids."""
    wanted, offered = _edges(pattern), _edges(target)
    colours, offered_colours = pattern.node_attrs["colour"], target.node_attrs["colour"]

    def fits(images):
        node = len(images) - 1
        pairs = ((wanted[node, other], offered[images[node], image]) for other, image in enumerate(images))
        return all(own == other if induced else own <= other for own, other in pairs)

    found = [()]
    for colour in colours:
        values = [value for value in range(target.node_count) if offered_colours[value] == colour]
        found = [(*start, value) for start in found for value in values if value not in start and fits((*start, value))]
    return {tuple(target.nodes[value] for value in images) for images in found}


def _edges(graph):
    between = defaultdict(Counter)
    for v, w, directed, kind in zip(
        graph.sources, graph.targets, graph.directed, graph.edge_attrs["kind"], strict=True
    ):
        between[v, w][kind, "out" if directed else "plain"] += 1
        if v != w:
            between[w, v][kind, "in" if directed else "plain"] += 1
    return between


def disagreement(pattern, target, induced):
    """The name of the first answer that is not brute force's, or None."""
    truth = brute_force(pattern, target, induced)
    index = {node: i for i, node in enumerate(pattern.nodes)}
    automorphisms = [[index[node] for node in images] for images in brute_force(pattern, pattern, True)]

    def listed(unique):
        mappings = graphiso.subgraph_mappings(pattern, target, induced, unique, **ATTRIBUTES)
        return [tuple(mapping[node] for node in pattern.nodes) for mapping in mappings]

    result = graphiso.find_subgraph(pattern, target, induced, **ATTRIBUTES)
    spread = [tuple(images[i] for i in order) for images in listed(True) for order in automorphisms]
    counts = [graphiso.count_subgraphs(pattern, target, induced, unique, **ATTRIBUTES) for unique in (False, True)]
    checks = {
        "verdict": bool(result) == bool(truth),
        "mapping": not result or tuple(result.mapping.values()) in truth,
        "mappings": sorted(listed(False)) == sorted(truth),
        "unique mappings": sorted(spread) == sorted(truth),
        "counts": counts == [len(truth), len(truth) // len(automorphisms)],
        "certificate": graphiso.verify(result.certificate, pattern, target).verdict == result.verdict,
    }
    return next((name for name, holds in checks.items() if not holds), None)


def harder_pair(seed):
    """Two igraph graphs near the density at which the pattern appears. Many patterns are symmetric."""
    import igraph

    dice = random.Random(seed)
    directed = dice.random() < 0.25

    def drawn(n, density):
        pairs = [(v, w) for v in range(n) for w in range(n if directed else v) if v != w and dice.random() < density]
        return igraph.Graph(n, pairs, directed=directed)

    pattern = dice.choice(
        [
            drawn(dice.randint(6, 9), dice.uniform(0.2, 0.8)),
            drawn(dice.randint(6, 9), dice.uniform(0.2, 0.8)),
            drawn(dice.randint(3, 4), 0.8) * 2,
            igraph.Graph.Full(dice.randint(4, 6), directed=directed),
            igraph.Graph.Ring(dice.randint(6, 9), directed=directed),
            igraph.Graph.Full_Bipartite(dice.randint(2, 3), dice.randint(3, 4), directed=directed),
        ]
    )
    size = dice.choice([11, 14, 17, 70 if pattern.ecount() > 1.5 * pattern.vcount() else 12])
    expected = dice.choice([1, 30, 300])  # mappings, if not induced
    density = (expected / math.perm(size, pattern.vcount())) ** (1 / max(pattern.ecount(), 1))
    return pattern, drawn(size, density)


def disagreement_with_igraph(seed):
    theirs = harder_pair(seed)
    if min(theirs[0].degree()) == 0:  # such nodes multiply the mappings that igraph has to list
        theirs[0].delete_vertices(theirs[0].vs.select(_degree=0))
    pattern, target = (
        Graph(g.vcount(), *zip(*g.get_edgelist(), strict=True), directed=g.is_directed()) for g in theirs
    )
    for induced in (False, True):
        truth = {tuple(images) for images in theirs[1].get_subisomorphisms_lad(theirs[0], induced=induced)}
        result = graphiso.find_subgraph(pattern, target, induced, seed=seed)
        if bool(result) != bool(truth) or (result and tuple(result.mapping.values()) not in truth):
            return "verdict"
        if graphiso.count_subgraphs(pattern, target, induced) != len(truth):
            return "count"
        if graphiso.verify(result.certificate, pattern, target).verdict != result.verdict:
            return "certificate"
    return None
