"""The subgraph with most edges that two or more graphs share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Monitor
from graphiso.graph import Indices
from graphiso.subgraphs.common._arcs import Arcs, Incumbent
from graphiso.subgraphs.common._edges import EdgeSearch
from graphiso.subgraphs.common.coding import edge_arcs
from graphiso.subgraphs.common.schedule import EXACT, FIRST_TURN, CommonPart, Contest
from graphiso.subgraphs.common.senses import Senses, as_rows, cases_of_dispute
from graphiso.subgraphs.common.starts import Starts
from graphiso.subgraphs.common.symmetry import find_twins

if TYPE_CHECKING:
    from graphiso.matching import Side

_EASY = 5 * FIRST_TURN  # work, within which most pairs of molecules are done
_DESCENT_SHARE = 0.5


def largest_common_edges(
    sides: Sequence[Side],
    monitor: Monitor,
    *,
    connected: bool,
    ranking: Sequence[str] = ("edges",),
    cyclic: Sequence[NDArray[np.bool_]] | None = None,
    senses: Sequence[Senses] | None = None,
    seed: int = 0,
) -> CommonPart:
    """Find the best subgraph, induced or not, that all graphs hold. At the time limit or Ctrl-C, the best so far.

    Parameters
    ----------
    sides : sequence of Side
        Two or more graphs, whose labels mean the same in all.
    monitor : Monitor
    connected : bool
    ranking : ("edges",), ("edges", "nodes") or ("nodes", "edges")
        What the size counts, and what breaks ties. Nodes can count only if the part is `connected`, and then a single
        node is a part too.
    cyclic : sequence of arrays, optional
        For each graph, the edges that may be shared only on a cycle of such edges. Their labels must set them apart.
    senses : sequence of dict, optional
        For each graph, a sense for some triples of edges, each listed in all six orders. No two graphs may give a
        shared triple opposite senses.
    seed : int

    Returns
    -------
    CommonPart
    """
    assert connected or "nodes" not in ranking
    # A unit of size outweighs all that breaks ties.
    counts = {"nodes": min(len(side.node_labels) for side in sides), "edges": min(len(side.sources) for side in sides)}
    weights = {"nodes": 0} | dict.fromkeys(ranking, 1)
    unit = weights[ranking[0]] = 1 + sum(counts[name] for name in ranking[1:])
    task = _Task(sides, monitor, connected, weights["edges"], weights["nodes"], unit, cyclic, seed)
    part = task.solve_with_senses(senses or [{} for _ in sides], task.score(counts["nodes"], counts["edges"]))
    if not part.edges.size and "nodes" in ranking:
        part = part._replace(nodes=_common_node(sides))
    size = len((part.nodes if ranking[0] == "nodes" else part.edges)[0])
    return part._replace(size=size, upper_bound=max(size, part.upper_bound // unit))


@dataclass(frozen=True)
class _Task:
    """Its parts have scores in place of sizes."""

    sides: Sequence[Side]
    monitor: Monitor
    connected: bool
    edge_weight: int
    node_weight: int
    unit: int
    cyclic: Sequence[NDArray[np.bool_]] | None
    seed: int

    def score(self, nodes: int, edges: int) -> int:
        return self.node_weight * nodes + self.edge_weight * edges

    def solve_with_senses(self, senses: Sequence[Senses], bound: int) -> CommonPart:
        """The search holds each graph to the senses of the leading one only.

        Where that has none and two others disagree, it is given one sense and then the other.
        """
        lead = min(range(len(self.sides)), key=lambda i: len(self.sides[i].sources))
        best = self.nothing()
        cases = [(senses[lead], bound)]
        while cases and best.stopped is None:
            own, bound = cases.pop()
            if bound <= best.size:
                continue
            part = self.solve(lead, [*senses[:lead], own, *senses[lead + 1 :]], bound)
            if choices := cases_of_dispute(part.edges, senses, lead):
                cases += [(own | choice, part.upper_bound) for choice in choices]
            else:
                best = (part if part.size > best.size else best)._replace(
                    upper_bound=max(part.upper_bound, best.upper_bound)
                )
            best = best._replace(stopped=part.stopped)
        return best._replace(upper_bound=max([best.upper_bound, *(bound for _, bound in cases)]))

    def nothing(self) -> CommonPart:
        empty = np.empty((len(self.sides), 0), np.int32)
        return CommonPart(empty, empty, 0, 0, EXACT, None)

    def solve(self, lead: int, senses: Sequence[Senses], bound: int) -> CommonPart:
        contest = Contest(bound, self.monitor, self.seed, self.unit)
        order = [lead, *(i for i in range(len(self.sides)) if i != lead)]
        with contest.stoppable():
            graphs = edge_arcs(self.sides, self.monitor)
            for graph, own in zip(graphs, senses, strict=True):
                if own:
                    graph.set_triples(as_rows(own))
            if len(order) > 2:
                order = self.by_likeness(graphs, order, contest)
            self.run(graphs, order, senses, contest)
        part = self.nothing()
        if contest.best is not None:
            places = np.argsort(order)
            part = part._replace(
                nodes=_columns(contest.best.nodes())[places], edges=_columns(contest.best.edges())[places]
            )
        return part._replace(
            size=contest.score, upper_bound=contest.bound, method=contest.method, stopped=contest.stopped
        )

    def by_likeness(self, graphs: Sequence[Arcs], order: list[int], contest: Contest) -> list[int]:
        """The graph that shares least with the leading one comes second, since only those two give the bounds."""
        lead, *others = order
        scores = {}
        for other in others:
            best = Incumbent(graphs[lead])
            if self.search(graphs, [lead, other], best, contest).advance(_EASY):
                contest.limit(best.score)
            scores[other] = best.score
        return [lead, *sorted(others, key=scores.__getitem__)]

    def search(self, graphs: Sequence[Arcs], order: list[int], best: Incumbent, contest: Contest) -> EdgeSearch:
        cyclic = None if self.cyclic is None else self.cyclic[order[0]]
        chosen = [graphs[i] for i in order]
        return EdgeSearch(chosen, self.connected, cyclic, self.edge_weight, self.node_weight, best, contest.clock)

    def run(self, graphs: Sequence[Arcs], order: list[int], senses: Sequence[Senses], contest: Contest) -> None:
        best = contest.best = Incumbent(graphs[order[0]], len(order) - 1)
        search = self.search(graphs, order, best, contest)
        contest.limit(search.first_bound())
        rising = contest.from_below(search)
        contest.give_turn(rising, _EASY)
        if contest.is_over:
            return
        if len(order) == 2 and self.cyclic is None and not any(senses):
            sides, pair = [self.sides[i] for i in order], [graphs[i] for i in order]
            weights = self.edge_weight, self.node_weight
            starts = Starts(sides, pair, contest, weights=weights, connected=self.connected)
            starts.grow()
            starts.try_isomorphism()
            starts.align(self.seed)
        if contest.is_over:
            return
        for i in order[:2]:
            marked = [edge for triple in senses[i] for edge in triple]
            find_twins(graphs[i], fixed=set(graphs[i].ends()[:, marked].ravel().tolist()))
        contest.take_turns([rising, contest.from_above(self.search(graphs, order, best, contest), _DESCENT_SHARE)])


def _columns(images: Indices) -> Indices:
    """From the images of all the leading graph's items to a column for each shared one."""
    shared = np.flatnonzero(images[0] >= 0).astype(np.int32)
    return np.concatenate([shared[None], images[:, shared]])


def _common_node(sides: Sequence[Side]) -> Indices:
    labels = reduce(np.intersect1d, (side.node_labels for side in sides))[:1]
    return np.array([[np.argmax(side.node_labels == label) for label in labels] for side in sides], np.int32)
