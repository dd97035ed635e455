"""The checks of the arguments that `diff`, `match` and `quadratic_assignment` share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from graphiso._base import is_iterable, nonnegative
from graphiso.errors import InputError
from graphiso.graph import Graph, Indices, Node

_MAX_EFFORT = 1e6  # buys days of work, and keeps every budget within 64 bits


def as_effort(effort: float) -> float:
    return min(nonnegative(effort, "the effort"), _MAX_EFFORT)


def seeded_pairs(
    graphs: tuple[Graph, Graph], seeds: Mapping[Node, Node] | Iterable[tuple[Node, Node]] | None, bound: Indices | None
) -> Indices:
    """Each node's partner in the second graph, or -1: the user's seeds, and the pairs that are `bound` by their ids."""
    partners = np.full(graphs[0].node_count, -1, np.int32) if bound is None else bound.copy()
    if seeds is None:
        return partners
    if not is_iterable(seeds):
        raise InputError(f"the seeds must be a dict, a list of pairs or a path, not {seeds!r}")
    places = [{node: v for v, node in enumerate(graph.nodes)} for graph in graphs]
    back = {w: v for v, w in enumerate(partners.tolist()) if w >= 0}
    for pair in seeds.items() if isinstance(seeds, Mapping) else seeds:
        v, w = _indices(pair, places)
        for side, (other, wanted) in enumerate(((partners[v], w), (back.get(w, -1), v))):
            if other not in (-1, wanted):
                both = f"{graphs[1 - side].nodes[other]!r} and {pair[1 - side]!r}"
                cause = "" if bound is None else " (shared ids are binding too)"
                raise InputError(f"the seeds conflict: {pair[side]!r} of {'AB'[side]} has two partners, {both}{cause}")
        partners[v] = w
        back[w] = v
    return partners


def _indices(pair: tuple[Node, Node], places: list[dict[Node, int]]) -> list[int]:
    if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
        raise InputError(f"each seed must be a pair, a node of A and a node of B, not {pair!r}")
    indices = []
    for node, place, side in zip(pair, places, "AB", strict=True):
        try:
            indices.append(place[node])
        except (KeyError, TypeError):
            raise InputError(f"the seed {pair[0]} -> {pair[1]} names {node!r}, which is no node of {side}") from None
    return indices
