"""Two graphs, the costs and the seeds, in the form that every route reads."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from graphiso.graph import Attributes, Graph, Indices, Node, hyperedge_tokens, rank_tokens
from graphiso.matching.edit_model import EditCosts, Side, sides_of
from graphiso.matching.edits.prices import Prices

Partners: TypeAlias = Indices
"""For each node of the first graph, the index of its partner in the second, or -1 if it is deleted."""


class Hub(NamedTuple):
    """A hyperedge, with its ends in sorted order and its label as a number."""

    ends: tuple[tuple[int, str], ...]
    label: int

    def roles(self) -> dict[int, tuple[str, ...]]:
        """Of each of its nodes, which may be an end more than once."""
        roles: dict[int, tuple[str, ...]] = {}
        for node, role in self.ends:
            roles[node] = (*roles.get(node, ()), role)
        return roles

    def shape(self) -> tuple[tuple[str, ...], ...]:
        """What no mapping changes."""
        return tuple(sorted(self.roles().values()))


@dataclass(frozen=True, eq=False)
class Question:
    graphs: tuple[Graph, Graph]
    attributes: Attributes
    costs: EditCosts
    seeded: Partners
    """The pairs that every mapping must have."""

    @cached_property
    def sides(self) -> tuple[Side, Side]:
        return sides_of(*self.graphs, self.attributes)

    @cached_property
    def prices(self) -> Prices:
        return Prices.of(self.costs)

    @cached_property
    def hubs(self) -> tuple[list[Hub], list[Hub]]:
        first, second = self.graphs
        tokens = hyperedge_tokens(first, self.attributes.edge) + hyperedge_tokens(second, self.attributes.edge)
        hyperedges = zip(first.hyperedges + second.hyperedges, rank_tokens(tokens)[1].tolist(), strict=True)
        hubs = [Hub(tuple(sorted(hyperedge.ends)), label) for hyperedge, label in hyperedges]
        return hubs[: len(first.hyperedges)], hubs[len(first.hyperedges) :]

    @cached_property
    def seeds(self) -> tuple[Indices, Indices]:
        """The seeded nodes of each graph, pair by pair."""
        ours = np.flatnonzero(self.seeded >= 0).astype(np.int32)
        return ours, self.seeded[ours]

    @cached_property
    def free(self) -> tuple[Indices, Indices]:
        """The other nodes of each graph."""
        return unpaired(self.seeded, self.graphs[1].node_count)

    def seed_numbers(self, side: int) -> Indices:
        """For each node, the number of its seed from 1, or else 0."""
        numbers = np.zeros(self.graphs[side].node_count, np.int32)
        numbers[self.seeds[side]] = np.arange(1, len(self.seeds[side]) + 1)
        return numbers


def unpaired(partners: Partners, second_count: int) -> tuple[Indices, Indices]:
    is_open = np.ones(second_count, bool)
    is_open[partners[partners >= 0]] = False
    return np.flatnonzero(partners < 0).astype(np.int32), np.flatnonzero(is_open).astype(np.int32)


def pairs_by_id(first: Graph, second: Graph) -> Partners:
    """Where one format has the number 1 and another the text "1", they are one id."""
    if first.nodes == second.nodes:
        return np.arange(first.node_count, dtype=np.int32)
    index = {node: w for w, node in enumerate(second.nodes)}
    partners = np.array([index.get(node, -1) for node in first.nodes], np.int32)
    ours, theirs = unpaired(partners, second.node_count)
    if len(ours) and len(theirs) and len({*map(type, first.nodes), *map(type, second.nodes)}) > 1:
        by_text = {_as_text(second.nodes[w]): w for w in theirs.tolist()}
        by_text.pop(None, None)
        partners[ours] = [by_text.pop(_as_text(first.nodes[v]), -1) for v in ours.tolist()]
    return partners


def _as_text(node: Node) -> str | None:
    return str(node) if isinstance(node, str | int | np.integer) else None
