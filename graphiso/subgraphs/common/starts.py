"""First answers for graphs of any size: from greedy growth, an isomorphism, or the sparse aligner."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from graphiso import matching
from graphiso.errors import TimedOutError
from graphiso.graph import Graph, Indices, attributes_of
from graphiso.search import Encoding, compare, encode
from graphiso.subgraphs.common._arcs import Arcs
from graphiso.subgraphs.common._greedy import Growth, edge_images
from graphiso.subgraphs.common.schedule import Contest

if TYPE_CHECKING:
    from graphiso.matching import Side


class Starts:
    """With `weights` for the shared edges and nodes, `graphs` are the `sides` as edges. Without, they are bundles."""

    def __init__(
        self,
        sides: Sequence[Side],
        graphs: Sequence[Arcs],
        contest: Contest,
        *,
        connected: bool,
        weights: tuple[int, int] | None = None,
    ) -> None:
        self.sides = sides
        self.first, self.second = graphs
        self.contest = contest
        self.induced = weights is None
        self.weights = weights or (0, 1)
        self.connected = connected

    def grow(self) -> None:
        self._offer("greedy", np.full(len(self.sides[0].node_labels), -1, np.int32))

    def try_isomorphism(self) -> None:
        """Either all is shared, or at least one node or edge is not."""
        sizes = {(len(side.node_labels), len(side.sources)) for side in self.sides}
        if self.contest.is_over or len(sizes) > 1:
            return
        self.contest.monitor.begin("testing for isomorphism")
        first, second = map(_encoded, self.sides)
        image = compare(first, second, self.contest.monitor).find_isomorphism()
        ((nodes, edges),) = sizes
        if image is None:
            # Two graphs with as many nodes that share all their edges can differ still, in their isolated nodes.
            if self.induced or self.first.degrees.all():
                self.contest.limit(self.weights[0] * edges + self.weights[1] * nodes - 1)
        else:
            self._offer("isomorphism", image)

    def align(self, seed: int) -> None:
        """With costs under which the closest mapping is the one that shares most edges."""
        if self.contest.is_over:
            return
        self.contest.monitor.begin("aligning")
        # A relabelled node shares nothing, and a relabelled edge is as good as deleted and inserted.
        costs = matching.EditCosts(relabel_node=2 + 2 * int(self.first.degrees.max(initial=0)), relabel_edge=2)
        stops: list[str] = []
        partners = matching.align(
            self.sides[0], self.sides[1], costs, self.contest.monitor, seed=seed, on_stop=stops.append
        )
        self._offer("alignment", partners)
        if stops:
            raise KeyboardInterrupt if stops[0] == "interrupted" else TimedOutError

    def _offer(self, method: str, partners: Indices) -> None:
        contest = self.contest
        assert contest.best is not None
        nodes = np.flatnonzero(partners >= 0)
        if self.induced and len(nodes):
            nodes = nodes[np.argsort(self._clashes(partners)[nodes], kind="stable")]
        growth = Growth(self.first, self.second, self.induced, contest.clock)
        with contest.crediting(method):
            try:
                growth.follow(nodes, partners[nodes])
                growth.extend()
            finally:  # it is valid at every step
                growth.offer(contest.best, self.connected, *self.weights)

    def _clashes(self, partners: Indices) -> Indices:
        """For each node, the edges to mapped nodes that it or its partner has alone. Those with few are kept first."""
        is_mapped = partners >= 0
        is_image = np.zeros(len(self.sides[1].node_labels), bool)
        is_image[partners[is_mapped]] = True
        tails, heads, _ = self.first.arcs()
        own = np.bincount(tails[is_mapped[heads]], minlength=len(is_mapped))
        shared_ends = self.first.ends()[:, edge_images(self.first, self.second, partners) >= 0]
        shared = np.bincount(shared_ends.ravel(), minlength=len(is_mapped))
        tails, heads, _ = self.second.arcs()
        other = np.bincount(tails[is_image[heads]], minlength=len(is_image))
        return own + other[partners] - 2 * shared


def _encoded(side: Side) -> Encoding:
    node_attrs = {"label": side.node_labels} if side.node_labels.any() else {}
    edge_attrs = {"label": side.edge_labels} if side.edge_labels.any() else {}
    graph = Graph(
        len(side.node_labels),
        side.sources,
        side.targets,
        directed=side.directed,
        node_attrs=node_attrs,
        edge_attrs=edge_attrs,
    )
    return encode(graph, attributes_of(graph))
