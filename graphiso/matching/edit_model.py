"""The one cost model of the exact, dense and sparse routes to an edit distance."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from graphiso._base import nonnegative
from graphiso.errors import InputError
from graphiso.graph import Attributes, Columns, Graph, Indices, label_tokens, rank_tokens

_MAX_COST = 1e290  # so that the cost of all edits together is still a finite float


@dataclass(frozen=True, kw_only=True)
class EditCosts:
    """What each kind of edit costs: a finite number, zero or more, and 1 by default.

    Attributes
    ----------
    insert_node, delete_node : float
        For the node alone. Each of its edges is paid for as well.
    relabel_node : float
        For a node that survives with other values of the compared attributes, however many of them differ.
    insert_edge, delete_edge, relabel_edge : float
        Likewise for an edge, a loop or a hyperedge. To turn an edge round is to delete it and insert another.

    Raises
    ------
    InputError
        If a cost is negative, infinite or not a number.

    Examples
    --------
    >>> from graphiso import EditCosts
    >>> EditCosts(relabel_node=0.5).relabel_node
    0.5
    >>> EditCosts(delete_edge=-1)
    Traceback (most recent call last):
    graphiso.errors.InputError: the cost of delete_edge must be a finite number, zero or more, not -1
    """

    insert_node: float = 1
    delete_node: float = 1
    relabel_node: float = 1
    insert_edge: float = 1
    delete_edge: float = 1
    relabel_edge: float = 1

    def __post_init__(self) -> None:
        for field in fields(self):
            cost = getattr(self, field.name)
            if isinstance(cost, int | float) and _MAX_COST < cost < float("inf"):
                raise InputError(f"the cost of {field.name} is too large: scale the costs to at most {_MAX_COST:g}")
            nonnegative(cost, f"the cost of {field.name}")


@dataclass(frozen=True, eq=False)
class Side:
    """One of two graphs as arrays. Equal numbers stand for equal labels on both sides.

    Loops and parallel edges are edges like any other. An edge is kept only by an edge between the partners of its
    ends that has its direction, or likewise none.
    """

    node_labels: Indices
    sources: Indices
    targets: Indices
    directed: NDArray[np.bool_]
    edge_labels: Indices


def sides_of(first: Graph, second: Graph, attributes: Attributes) -> tuple[Side, Side]:
    """Both graphs' nodes and edges, with the named attributes as labels."""
    nodes = _shared_ranks((first.node_attrs, second.node_attrs), attributes.node, first.node_count, second.node_count)
    edges = _shared_ranks((first.edge_attrs, second.edge_attrs), attributes.edge, first.edge_count, second.edge_count)
    return (
        Side(nodes[0], first.sources, first.targets, first.directed, edges[0]),
        Side(nodes[1], second.sources, second.targets, second.directed, edges[1]),
    )


def _shared_ranks(
    columns: tuple[Columns, Columns], keys: tuple[str, ...], first_count: int, second_count: int
) -> tuple[Indices, Indices]:
    if not keys:
        return np.zeros(first_count, np.int32), np.zeros(second_count, np.int32)
    _, ranks = rank_tokens(label_tokens(columns[0], keys, first_count) + label_tokens(columns[1], keys, second_count))
    return ranks[:first_count], ranks[first_count:]
