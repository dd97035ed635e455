"""Random patterns and targets of every kind, and their mappings by brute force."""

import random
from collections import Counter, defaultdict

from graphiso import Graph

ATTRIBUTES = {"node_attrs": "colour", "edge_attrs": "kind"}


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
    import graphiso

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
