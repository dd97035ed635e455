"""Pairs whose edit distance or common part is known too: the built-in ones, and how any such pair is judged."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from graphiso._base import Monitor
from graphiso.errors import TimedOutError
from graphiso.graph import Graph
from graphiso.matching import diff
from graphiso.subgraphs import common_subgraph
from graphiso.suites import generators as make
from graphiso.suites.pair import Pair


def wrong_measure(pair: Pair, timeout: float) -> str | None:
    """How `diff` or `common` contradicts the pair, if either does. One that proves too little runs out of time."""
    if pair.distance is None and pair.common is None:
        return None
    monitor = Monitor(timeout)
    sides: tuple[Any, Any] = pair.graphs()
    options: dict[str, Any] = dict(pair.options)
    if pair.molecules:
        from graphiso import chemistry
    if pair.distance is not None:
        edits: Any = (chemistry.diff if pair.molecules else diff)(*sides, timeout=monitor.remaining, **options)
        if fault := _fault("an edit distance", pair.distance, edits.lower_bound, edits.distance):
            return fault
    if pair.common is not None:
        search: Any = chemistry.common_substructure if pair.molecules else common_subgraph
        part = search(*sides, timeout=monitor.remaining, **options)
        return _fault("a common part", pair.common, part.size, part.upper_bound)
    return None


def _fault(what: str, expected: int, least: float, most: float) -> str | None:
    found = f"{least:g}" if least == most else f"{least:g} to {most:g}"
    if not least <= expected <= most:
        return f"expected {what} of {expected}, found {found}"
    if least < most:
        raise TimedOutError(f"{what} of {found} was proved, where {expected} is expected")
    return None


def differences() -> Iterator[Pair]:
    def pair(name: str, a: Graph, b: Graph, distance: int, common: int | None, reason: str, **options: Any) -> Pair:
        return Pair(name, a, make.relabelled(b, 1), distance == 0, reason, options, distance=distance, common=common)

    petersen = make.generalised_petersen(5, 2)
    yield pair("same", petersen, petersen, 0, 10, "B is a relabelling of A")
    yield pair("cycle-path", make.cycle(9), make.grid(1, 9), 1, 8, "B is A less an edge, one of whose ends must go")
    path = make.grid(1, 4)
    yield pair("isolated-nodes", path, make.union([path, Graph(2)]), 2, 4, "B is A and two more nodes")
    yield pair("loop-empty", Graph(1, [0], [0]), Graph(0), 2, 0, "the loop and its node both go")
    reason = "two edges of A go and two come; two separate edges are the most that both induce"
    yield pair("hexagon-triangles", make.cycle(6), make.union([make.cycle(3)] * 2), 4, 4, reason)
    a, b = (Graph(3, [0, tail], [1, head], directed=True) for tail, head in ((1, 2), (2, 1)))
    yield pair("turned-arc", a, b, 2, 2, "an arc is turned round by deleting it and inserting another")
    a, b = (make.cycle(6).replace(node_attrs={"colour": list(beads)}) for beads in ("rgrgrg", "rgrgrb"))
    yield pair("recoloured", a, b, 1, 5, "one bead is blue in B, and none in A", node_attrs=["colour"])
    for name, graph in ("grid-900", make.grid(30, 30)), ("cubic-2000", make.random_regular(2000, 3, 0)):
        step = graph.edge_count // 3
        is_kept = [edge % step != step // 2 for edge in range(graph.edge_count)]
        thinned = Graph(graph.node_count, graph.sources[is_kept], graph.targets[is_kept])
        yield pair(name, graph, thinned, graph.edge_count - thinned.edge_count, None, "B is A less a few edges")
