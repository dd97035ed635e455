"""Why two graphs differ, in words and with the user's ids. A is the first graph and B the second."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphiso._base import counted
from graphiso.graph import Attributes, Graph, label_tokens, sorted_ends
from graphiso.search import Surplus


class Reason(NamedTuple):
    text: str
    witnesses: tuple[Sequence[int], Sequence[int]] = ((), ())
    counted: str | None = None
    """The certificate's name for the count that differs, if that is the whole proof."""


def differing_count(a: Graph, b: Graph) -> Reason | None:
    if a.node_count != b.node_count:
        return Reason(_contrast(a.node_count, b.node_count, "node"), counted="nodes")
    if a.edge_count != b.edge_count:
        return Reason(_contrast(a.edge_count, b.edge_count, "edge"), counted="edges")
    found = _differing_values(_degrees(a, a.sources, a.targets), _degrees(b, b.sources, b.targets))
    if found is None:
        return None
    return _about_nodes(found[1], f" of degree {found[0]}")._replace(counted="degrees")


def after_refinement(a: Graph, b: Graph, attributes: Attributes) -> Reason:
    """For graphs of equal counts that refinement tells apart: the plainest difference there is."""
    for reason in _plain_differences(a, b, attributes):
        return reason
    return _differing_surroundings(a, b)


def after_search(a: Graph, b: Graph, surplus: Surplus | None, branching: tuple[int, int]) -> Reason:
    if surplus is not None and max(surplus.vertices) < a.node_count:
        piece = surplus.vertices
        if surplus.side == 0:
            owner, names, witnesses = a, "AB", (piece, list[int]())
        else:
            owner, names, witnesses = b, "BA", ([], piece)
        like = f" like its part of {counted(len(piece), 'node')} around {owner.nodes[min(piece)]}"
        return Reason(_contrast(surplus.own_count, surplus.other_count, "part", like, names), witnesses)
    vertex, cases = branching
    if vertex >= a.node_count:
        return Reason(f"no hyperedge of B can stand for one of A's: {counted(cases, 'case')}")
    return Reason(f"no node of B can stand for {a.nodes[vertex]}: {counted(cases, 'case')}", ([vertex], ()))


def _plain_differences(a: Graph, b: Graph, attributes: Attributes) -> Iterator[Reason]:
    tallies = {
        "directed edge": lambda graph: int(graph.directed.sum()),
        "loop": lambda graph: int((graph.sources == graph.targets).sum()),
        "hyperedge": lambda graph: len(graph.hyperedges),
        "parallel edge": _parallel_edges,
    }
    for noun, tally in tallies.items():
        if tally(a) != tally(b):
            yield Reason(_contrast(tally(a), tally(b), noun))
    for key in attributes.node:
        yield from _label_difference("node", key, (a.node_attrs, b.node_attrs), a.node_count)
    for key in attributes.edge:
        yield from _label_difference("edge", key, (a.edge_attrs, b.edge_attrs), a.edge_count)
    for name, ends in (("out-degree", "sources"), ("in-degree", "targets")):
        found = _differing_values(*(_degrees(graph, getattr(graph, ends)[graph.directed]) for graph in (a, b)))
        if found is not None:
            yield _about_nodes(found[1], f" of {name} {found[0]}")


def _differing_surroundings(a: Graph, b: Graph) -> Reason:
    sums = []
    for graph in (a, b):
        tails, heads = np.r_[graph.sources, graph.targets], np.r_[graph.targets, graph.sources]
        degrees = _degrees(graph, tails)
        totals = np.bincount(tails, degrees[heads], graph.node_count).astype(np.intp)
        base = int(degrees.max(initial=0)) + 1  # the same for both: their degrees agree
        sums.append(totals * base + degrees)
    found = _differing_values(*sums)
    if found is None:
        return Reason("sorting the nodes by their labels and neighbours, round after round, gives unequal classes")
    total, degree = divmod(found[0], base)
    which = f" of degree {degree} whose neighbours' degrees add up to {total}"
    return _about_nodes(found[1], which)


def _label_difference(noun: str, key: str, columns: tuple[Any, Any], length: int) -> Iterator[Reason]:
    tokens = [label_tokens(column, [key], length) for column in columns]
    for side in (0, 1):
        for token in Counter(tokens[side]) - Counter(tokens[1 - side]):
            value = columns[side][key][tokens[side].index(token)] if key in columns[side] else None
            first, second = ([i for i, other in enumerate(own) if other == token] for own in tokens)
            which = f" without {key}" if value is None else f" with {key} = {value!r}"
            yield Reason(
                _contrast(len(first), len(second), noun, which),
                (first, second) if noun == "node" else ((), ()),
            )


def _degrees(graph: Graph, *ends: NDArray[np.int32]) -> NDArray[np.intp]:
    return np.bincount(np.concatenate(ends), minlength=graph.node_count)


def _parallel_edges(graph: Graph) -> int:
    tails, heads = sorted_ends(graph)
    keys = np.sort((tails.astype(np.int64) * graph.node_count + heads) * 2 + graph.directed)
    return int((keys[1:] == keys[:-1]).sum())


def _differing_values(a: NDArray[np.intp], b: NDArray[np.intp]) -> tuple[int, tuple[list[int], list[int]]] | None:
    """The largest value that the arrays hold unequally often, and where each holds it."""
    first, second = np.sort(a), np.sort(b)
    unequal = np.flatnonzero(first != second)
    if not len(unequal):
        return None
    value = int(max(first[unequal[-1]], second[unequal[-1]]))
    return value, (np.flatnonzero(a == value).tolist(), np.flatnonzero(b == value).tolist())


def _about_nodes(witnesses: tuple[list[int], list[int]], which: str) -> Reason:
    return Reason(_contrast(len(witnesses[0]), len(witnesses[1]), "node", which), witnesses)


def _contrast(first: int, second: int, noun: str, which: str = "", names: str = "AB") -> str:
    has = counted(first, noun) if first else f"no {noun}"
    other_has = f"{second:,}" if second else "none"
    return f"{names[0]} has {has}{which}, {names[1]} has {other_has}"
