"""First answers at any size: from greedy growth, an isomorphism, a subgraph search, or the sparse aligner."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from graphiso import matching
from graphiso.errors import TimedOutError
from graphiso.graph import Attributes, Graph, Indices, name_attributes
from graphiso.search import Clock, compare, encode
from graphiso.subgraphs.common._arcs import Arcs
from graphiso.subgraphs.common._greedy import Growth, edge_images
from graphiso.subgraphs.common.schedule import Contest
from graphiso.subgraphs.finding import find_subgraph

if TYPE_CHECKING:
    from graphiso.matching import Side

_LABEL = "label"
_LARGE_TARGET = 1000  # nodes, from which each step of the searches for a common part is slow
_SUBGRAPH_POLLS = 200  # a measure of work, after which the subgraph search is given up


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

    def try_whole(self) -> None:
        """Ask whether all of the smaller graph is shared, where another search can tell that sooner."""
        if self.contest.is_over:
            return
        first, second = ((len(side.node_labels), len(side.sources)) for side in self.sides)
        if first == second:
            self.contest.monitor.begin("testing for isomorphism")
            encodings = [encode(_as_graph(side, self._attributes), self._attributes) for side in self.sides]
            image = compare(encodings[0], encodings[1], self.contest.monitor).find_isomorphism()
            if image is None:
                self._rule_out(0)
            else:
                self._offer("isomorphism", image)
        elif max(first[0], second[0]) >= _LARGE_TARGET:
            self._try_subgraph(int(second < first))

    def _try_subgraph(self, smaller: int) -> None:
        monitor, polls = self.contest.monitor, count()

        def progress(step: str, detail: str) -> None:
            monitor.poll(detail)
            if next(polls) > _SUBGRAPH_POLLS:
                raise TimedOutError

        monitor.begin("looking for the smaller graph in the larger")
        pattern, target = (_as_graph(self.sides[i], self._attributes) for i in (smaller, 1 - smaller))
        found = find_subgraph(pattern, target, self.induced, *self._attributes, workers=1, progress=progress)
        if found.mapping is not None:
            pairs = np.array(list(found.mapping.items()), np.int32).reshape(-1, 2)
            partners = np.full(len(self.sides[0].node_labels), -1, np.int32)
            partners[pairs[:, smaller]] = pairs[:, 1 - smaller]
            self._offer("subgraph search", partners)
        elif found.verdict == "absent":
            self._rule_out(smaller)

    def _rule_out(self, side: int) -> None:
        """Not all of this graph is shared. All its edges may be even so, if it has isolated nodes."""
        if self.induced or (self.first, self.second)[side].degrees.all():
            edges, nodes = len(self.sides[side].sources), len(self.sides[side].node_labels)
            self.contest.limit(self.weights[0] * edges + self.weights[1] * nodes - 1)

    @property
    def _attributes(self) -> Attributes:
        return name_attributes(
            _LABEL if any(side.node_labels.any() for side in self.sides) else (),
            _LABEL if any(side.edge_labels.any() for side in self.sides) else (),
        )

    def align(self, seed: int, effort: float = 1.0) -> None:
        """With costs under which the closest mapping is the one that shares most edges."""
        if self.contest.is_over:
            return
        self.contest.monitor.begin("aligning")
        # A relabelled node shares nothing, and a relabelled edge is as good as deleted and inserted.
        costs = matching.EditCosts(relabel_node=2 + 2 * int(self.first.degrees.max(initial=0)), relabel_edge=2)
        stops: list[str] = []
        partners = matching.align(
            self.sides[0], self.sides[1], costs, self.contest.monitor, seed=seed, effort=effort, on_stop=stops.append
        )
        self._offer("sparse alignment", partners, Clock() if stops else None)  # past the limit too, or its work is lost
        if stops:
            raise KeyboardInterrupt if stops[0] == "interrupted" else TimedOutError

    def _offer(self, method: str, partners: Indices, clock: Clock | None = None) -> None:
        contest = self.contest
        assert contest.best is not None
        nodes = np.flatnonzero(partners >= 0)
        if self.induced and len(nodes):
            nodes = nodes[np.argsort(self._clashes(partners)[nodes], kind="stable")]
        growth = Growth(self.first, self.second, self.induced, clock or contest.clock)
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


def _as_graph(side: Side, attributes: Attributes) -> Graph:
    return Graph(
        len(side.node_labels),
        side.sources,
        side.targets,
        directed=side.directed,
        node_attrs=dict.fromkeys(attributes.node, side.node_labels),
        edge_attrs=dict.fromkeys(attributes.edge, side.edge_labels),
    )
