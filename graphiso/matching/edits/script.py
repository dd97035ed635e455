"""The cheapest edits that go with a mapping, as indices, and their exact cost."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from graphiso.graph import Indices
from graphiso.matching.edit_model import Side
from graphiso.matching.edits.question import Partners, Question, unpaired

Keys: TypeAlias = NDArray[np.int64]
Places: TypeAlias = NDArray[np.integer]


class Steps(NamedTuple):
    """What happens to the nodes, the edges or the hyperedges."""

    deleted: Places  # of the first graph
    inserted: Places  # of the second
    relabelled: tuple[Places, Places]  # of both, pair by pair

    @property
    def total(self) -> int:
        return len(self.deleted) + len(self.inserted) + len(self.relabelled[0])

    def cost(self, delete: Fraction, insert: Fraction, relabel: Fraction) -> Fraction:
        return delete * len(self.deleted) + insert * len(self.inserted) + relabel * len(self.relabelled[0])


class Script(NamedTuple):
    partners: Partners
    nodes: Steps
    edges: Steps
    hyperedges: Steps
    cost: Fraction

    @property
    def total(self) -> int:
        return self.nodes.total + self.edges.total + self.hyperedges.total


_NONE = np.zeros(0, np.intp)
_NO_STEPS = Steps(_NONE, _NONE, (_NONE, _NONE))


def script_of(question: Question, partners: Partners) -> Script:
    first, second = question.sides
    prices = question.prices
    size = len(second.node_labels)
    kept = np.flatnonzero(partners >= 0)
    changed = kept[first.node_labels[kept] != second.node_labels[partners[kept]]]
    nodes = Steps(*unpaired(partners, size), (changed, partners[changed]))
    may_relabel = prices.relabel_edge <= prices.replace_edge
    ends = edge_keys(first, partners, size), edge_keys(second, np.arange(size, dtype=np.int32), size)
    edges = _steps(ends, (first.edge_labels, second.edge_labels), may_relabel)
    hyperedges = _hyperedge_steps(question, partners, may_relabel) if any(question.hubs) else _NO_STEPS
    cost = nodes.cost(prices.delete_node, prices.insert_node, prices.relabel_node)
    for steps in (edges, hyperedges):
        cost += steps.cost(prices.delete_edge, prices.insert_edge, prices.relabel_edge)
    return Script(partners, nodes, edges, hyperedges, cost)


def completed(question: Question, partners: Partners) -> Partners:
    """With partners for the nodes left over, wherever that cannot cost more than to delete and insert them."""
    first, second = question.sides
    partners = partners.copy()
    ours, theirs = unpaired(partners, len(second.node_labels))
    alike = pair_off(first.node_labels[ours], second.node_labels[theirs])
    partners[ours[alike[0]]] = theirs[alike[1]]
    if question.prices.relabel_node <= question.prices.replace_node:
        ours, theirs = np.delete(ours, alike[0]), np.delete(theirs, alike[1])
        partners[ours[: len(theirs)]] = theirs[: len(ours)]
    return partners


def edge_keys(side: Side, image: Indices, size: int) -> Keys:
    """A number for each edge's direction and the images of its ends, which is negative if an end has none."""
    tails, heads = image[side.sources], image[side.targets]
    lower = np.minimum(tails, heads)
    starts = np.where(side.directed, tails, lower).astype(np.int64)
    keys = (starts * (size - 1) + tails + heads) * 2 + side.directed  # that is, start * size + other end
    return np.where(lower < 0, -1, keys)


def pair_off(ours: Places, theirs: Places) -> tuple[Places, Places]:
    """The places of as many pairs of equal keys as there can be."""
    our_order, their_order = np.argsort(ours), np.argsort(theirs)
    ours, theirs = ours[our_order], theirs[their_order]
    # The k-th copy of a key goes with the k-th copy in the other list.
    places = np.searchsorted(theirs, ours) + np.arange(len(ours)) - np.searchsorted(ours, ours)
    found = np.flatnonzero(places < len(theirs))
    found = found[theirs[places[found]] == ours[found]]
    return our_order[found], their_order[places[found]]


def numbered(ours: Sequence[Hashable], theirs: Sequence[Hashable]) -> tuple[Keys, Keys]:
    """Equal numbers for equal values."""
    numbers: dict[Hashable, int] = {}
    keys = np.array([numbers.setdefault(value, len(numbers)) for value in (*ours, *theirs)], np.int64)
    return keys[: len(ours)], keys[len(ours) :]


def with_labels(keys: tuple[Places, Places], labels: tuple[Places, Places]) -> tuple[Places, Places]:
    """Keys that are equal where both the keys and the labels are."""
    count = max(int(own.max(initial=0)) for own in labels) + 1
    if count == 1:
        return keys
    ranks = np.unique(np.concatenate(keys), return_inverse=True)[1]  # or the product might overflow
    joined = ranks.astype(np.int64) * count + np.concatenate(labels)
    return joined[: len(keys[0])], joined[len(keys[0]) :]


def _steps(ends: tuple[Keys, Keys], labels: tuple[Places, Places], may_relabel: bool) -> Steps:
    """Among the edges with the same ends, those of one label are kept first."""
    kept = pair_off(*with_labels(ends, labels))
    ours, theirs = (np.delete(np.arange(len(keys)), own) for keys, own in zip(ends, kept, strict=True))
    changed = pair_off(ends[0][ours], ends[1][theirs]) if may_relabel else (_NONE, _NONE)
    order = np.argsort(changed[0])
    relabelled = ours[changed[0][order]], theirs[changed[1][order]]
    return Steps(np.delete(ours, changed[0]), np.delete(theirs, changed[1]), relabelled)


def _hyperedge_steps(question: Question, partners: Partners, may_relabel: bool) -> Steps:
    ours, theirs = question.hubs
    image = partners.tolist()
    moved = [tuple(sorted((image[node], role) for node, role in hub.ends)) for hub in ours]
    labels = [np.array([hub.label for hub in hubs], np.int64) for hubs in question.hubs]
    return _steps(numbered(moved, [hub.ends for hub in theirs]), (labels[0], labels[1]), may_relabel)
