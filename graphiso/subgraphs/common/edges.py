"""The subgraph with most edges that two or more graphs share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Monitor
from graphiso.graph import Indices
from graphiso.subgraphs.common._arcs import Incumbent
from graphiso.subgraphs.common._edges import EdgeSearch
from graphiso.subgraphs.common.coding import edge_arcs
from graphiso.subgraphs.common.schedule import EXACT, FIRST_TURN, CommonPart, Contest, Worker
from graphiso.subgraphs.common.senses import Dispute, Senses, as_rows, find_disputes
from graphiso.subgraphs.common.starts import Starts
from graphiso.subgraphs.common.symmetry import find_twins

if TYPE_CHECKING:
    from graphiso.matching import Side

_EASY = 5 * FIRST_TURN  # work, within which most pairs of molecules are done
_ALIGNED_AT_ONCE = 200  # edges; with fewer, the searches often end before the aligner would
_BEFORE_ALIGNING = 40_000_000  # work
_DESCENT_SHARE = 0.3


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
    task = _Task(sides, monitor, connected, (weights["edges"], weights["nodes"]), unit, cyclic, seed)
    part = task.solve_with_senses(senses or [{} for _ in sides], sum(weights[name] * counts[name] for name in ranking))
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
    weights: tuple[int, int]
    """Of an edge and of a node."""
    unit: int
    cyclic: Sequence[NDArray[np.bool_]] | None
    seed: int

    def solve_with_senses(self, senses: Sequence[Senses], bound: int) -> CommonPart:
        """The search holds each graph to the senses of the leading one only.

        Where that has none and two others disagree, it is given one sense and then the other.
        """
        lead = min(range(len(self.sides)), key=lambda i: len(self.sides[i].sources))
        if not any(senses):
            return self.solve(lead, senses, bound)
        best = self.nothing()
        cases = [(senses[lead], bound)]
        while cases and best.stopped is None:
            own, bound = cases.pop()
            if bound <= best.size:
                continue
            part = self.solve(lead, [*senses[:lead], own, *senses[lead + 1 :]], bound)
            if disputes := find_disputes(part.edges, senses, lead):
                cases += [(own | choice, part.upper_bound) for choice in disputes[0]]
                part = self.undisputed(part, lead, disputes)
            best = (part if part.size > best.size else best)._replace(
                upper_bound=max(part.upper_bound, best.upper_bound), stopped=part.stopped
            )
        return best._replace(upper_bound=max([best.upper_bound, *(bound for _, bound in cases)]))

    def undisputed(self, part: CommonPart, lead: int, disputes: Sequence[Dispute]) -> CommonPart:
        """What a brief search can keep of the part, so that there is a good answer whenever the time runs out.

        It compares two copies of the leading graph, which can share only the part's edges, each with itself.
        """
        side = self.sides[lead]
        node_names, edge_names = (np.arange(len(items), dtype=np.int32) for items in (side.node_labels, side.sources))
        if_shared = np.where(np.isin(edge_names, part.edges[lead]), edge_names, len(edge_names))
        copies = [replace(side, node_labels=node_names, edge_labels=names) for names in (edge_names, if_shared)]
        senses = [{triple: sense for dispute in disputes for triple, sense in dispute[i].items()} for i in range(2)]
        task = replace(self, sides=copies, monitor=Monitor(), cyclic=self.cyclic and [self.cyclic[lead]] * 2)
        run = _Run(task, 0, senses, Contest(part.size, task.monitor, self.seed))
        run.search_of_all().advance(_EASY)
        nodes, edges = run.best.columns(0)
        return part._replace(
            nodes=part.nodes[:, np.isin(part.nodes[lead], nodes[0])],
            edges=part.edges[:, np.isin(part.edges[lead], edges[0])],
            size=run.best.score,
            upper_bound=run.best.score,
        )

    def nothing(self) -> CommonPart:
        empty = np.empty((len(self.sides), 0), np.int32)
        return CommonPart(empty, empty, 0, 0, EXACT, None)

    def solve(self, lead: int, senses: Sequence[Senses], bound: int) -> CommonPart:
        contest = Contest(bound, self.monitor, self.seed, self.unit)
        with contest.stoppable():
            _Run(self, lead, senses, contest).search()
        nodes, edges = self.nothing()[:2] if contest.best is None else contest.best.columns(lead)
        return CommonPart(nodes, edges, contest.score, contest.bound, contest.method, contest.stopped)


class _Run:
    """The leading graph's edges are branched on. The incumbent has a row for each other graph, in their order."""

    def __init__(self, task: _Task, lead: int, senses: Sequence[Senses], contest: Contest) -> None:
        self.task = task
        self.lead = lead
        self.senses = senses
        self.contest = contest
        self.graphs = edge_arcs(task.sides, task.monitor)
        for graph, own in zip(self.graphs, senses, strict=True):
            if own:
                graph.set_triples(as_rows(own))
        self.others = [i for i in range(len(self.graphs)) if i != lead]
        self.best = contest.best = Incumbent(self.graphs[lead], len(self.others))

    def search(self) -> None:
        contest = self.contest
        rising = self.search_of_all()
        contest.limit(rising.first_bound())
        contest.give_turn(contest.from_below(rising), _EASY)
        if len(self.others) > 1 and not contest.is_over:
            self.others.sort(key=self.score_with_lead)  # only the first two give bounds, so they should share little
            rising = self.search_of_all()
        if contest.is_over:
            return
        for i in (self.lead, self.others[0]):
            marked = [edge for triple in self.senses[i] for edge in triple]
            find_twins(self.graphs[i], fixed=set(self.graphs[i].ends()[:, marked].ravel().tolist()))
        workers = [contest.from_below(rising), contest.from_above(self.search_of_all(), _DESCENT_SHARE)]
        if len(self.others) == 1 and self.task.cyclic is None and not any(self.senses):
            self.guess(workers)
        contest.take_turns(workers)

    def guess(self, workers: Sequence[Worker]) -> None:
        task, pair = self.task, (self.lead, self.others[0])
        sides, graphs = [task.sides[i] for i in pair], [self.graphs[i] for i in pair]
        starts = Starts(sides, graphs, self.contest, weights=task.weights, connected=task.connected)
        starts.grow()
        starts.try_whole()
        if len(sides[0].sources) < _ALIGNED_AT_ONCE:
            self.contest.take_turns(workers, _BEFORE_ALIGNING)
        starts.align(task.seed)

    def score_with_lead(self, other: int) -> int:
        """As far as a brief search tells. If that ends, all the graphs together share no more."""
        best = Incumbent(self.graphs[self.lead])
        if self.new_search([other], best, [0]).advance(_EASY):
            self.contest.limit(best.score)
        return best.score

    def search_of_all(self) -> EdgeSearch:
        return self.new_search(self.others, self.best, [i - (i > self.lead) for i in self.others])

    def new_search(self, others: list[int], best: Incumbent, rows: list[int]) -> EdgeSearch:
        task = self.task
        cyclic = None if task.cyclic is None else task.cyclic[self.lead]
        graphs = [self.graphs[i] for i in (self.lead, *others)]
        return EdgeSearch(graphs, task.connected, cyclic, task.weights, best, rows, self.contest.clock)


def _common_node(sides: Sequence[Side]) -> Indices:
    labels = reduce(np.intersect1d, (side.node_labels for side in sides))[:1]
    return np.array([[np.argmax(side.node_labels == label) for label in labels] for side in sides], np.int32)
