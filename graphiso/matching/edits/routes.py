"""Which routes run, in what order, and for how long. Budgets count work, not seconds, so a run can be repeated."""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np

from graphiso._base import Monitor
from graphiso.errors import TimedOutError
from graphiso.graph import Attributes, Graph
from graphiso.matching.edit_model import Side
from graphiso.matching.edits import exact
from graphiso.matching.edits.counts import Counts
from graphiso.matching.edits.gains import vertex_counts
from graphiso.matching.edits.incumbent import Incumbent
from graphiso.matching.edits.question import Partners, Question
from graphiso.matching.edits.script import numbered, with_labels
from graphiso.matching.edits.sites import count_sites
from graphiso.search import compare, encode

_MAX_DENSE = 1200  # nodes; the relaxation's time grows with their cube
_DENSE_DEGREE = 20  # past this mean degree the relaxation does better, so the aligner gets less time
_CLOSE = 12  # graphs are close if at most one in so many of their nodes and edges is edited
_MAX_SITE_EDITS = 2000  # with more, the sites crowd each other and add nothing to the counts
_NEAR_EDITS = 16  # between the bound and the best mapping, which more time may close
_TINY = 20  # nodes, with which more time may close any gap

# In the clock's units, of which about 5e8 take a second.
_GLANCE_WORK = 2e6
_BRIEF_WORK = 5e7
_LONG_WORK = 3e9
_ENDLESS_WORK = 2**60
_ISOMORPHISM_POLLS = 20_000  # the clock polls after each 2**20 units


class Search:
    """`best` is valid from the start, and whenever `run` is stopped."""

    def __init__(self, question: Question, start: Incumbent, monitor: Monitor, seed: int, effort: float) -> None:
        self.question = question
        self.best = start
        self.monitor = monitor
        self.seed = seed
        self.effort = effort
        self.fits_matrices = max(graph.node_count for graph in question.graphs) <= _MAX_DENSE
        self.counts = Counts(question)
        start.must_differ |= not self.counts.agree
        start.prove(self.counts.bound(), "counts")

    def run(self, hint: Partners | None) -> None:
        if self.best.script.total and not self.best.must_differ:
            self._test_isomorphism()
        if self.best.is_optimal:
            return
        if max(vertex_counts(self.question)) <= exact.SMALL and exact.fits(self.question):
            self._solve_small(hint)
        else:
            self._solve_large(hint)

    def _solve_small(self, hint: Partners | None) -> None:
        search = exact.ExactSearch(self.best, self.monitor)
        search.run(self._work(_GLANCE_WORK))
        if self._is_open(search):
            search.tighten()
            search.run(self._work(_BRIEF_WORK))
        if self._is_open(search):
            self._align(hint)
        if self._is_open(search):
            self._relax(self.effort / 4)
        if self._is_open(search):
            search.climb(self._work(2 * _BRIEF_WORK))
        if self._is_open(search):
            search.run(_ENDLESS_WORK if self._deserves_all_time() else self._work(_LONG_WORK))
        if search.is_too_coarse and not self.best.is_optimal:
            self._solve_small(hint)

    def _deserves_all_time(self) -> bool:
        """A time limit is an offer, which is taken up only if a proof is within reach."""
        script = self.best.script
        is_near = script.total * (script.cost - self.best.bound) <= _NEAR_EDITS * script.cost
        return self.monitor.timeout is not None and (is_near or min(vertex_counts(self.question)) <= _TINY)

    def _solve_large(self, hint: Partners | None) -> None:
        self._align(hint)
        if not self.best.is_optimal and self.best.script.total <= _MAX_SITE_EDITS:
            self._find_sites()
        if self.best.is_optimal:
            return
        is_close = self.best.script.total * _CLOSE <= sum(map(_substance, self.question.graphs))
        if not is_close:
            self._relax(self.effort)
        if not self.best.is_optimal and exact.fits(self.question):
            search = exact.ExactSearch(self.best, self.monitor)
            search.tighten()
            work = self._work(_BRIEF_WORK / 2 if is_close else 2 * _BRIEF_WORK)
            search.run(work)
            search.climb(work)

    def _is_open(self, search: exact.ExactSearch) -> bool:
        return not (search.is_finished or self.best.is_optimal)

    def _work(self, budget: float) -> int:
        return int(min(budget * self.effort, _ENDLESS_WORK))

    def _test_isomorphism(self) -> None:
        self.monitor.begin("isomorphism")
        question = self.question
        graphs, attributes = list(question.graphs), question.attributes
        if len(question.seeds[0]):
            labels = question.sides[0].node_labels, question.sides[1].node_labels
            colours = with_labels((question.seed_numbers(0), question.seed_numbers(1)), labels)
            graphs = [graph.replace(node_attrs={"colour": own}) for graph, own in zip(graphs, colours, strict=True)]
            attributes = Attributes(("colour",), attributes.edge)
        limit = _Ration(self.monitor, _ISOMORPHISM_POLLS * max(self.effort, 1))
        with suppress(TimedOutError):
            image = compare(encode(graphs[0], attributes), encode(graphs[1], attributes), limit).find_isomorphism()
            if image is None:
                self.best.must_differ = True
                self.best.prove(self.counts.least_difference(), "isomorphism")
            else:
                self.best.offer(image[: graphs[0].node_count], "isomorphism")

    def _align(self, hint: Partners | None) -> None:
        from graphiso.matching.sparse import align

        self.monitor.begin("sparse alignment")
        question = self.question
        first, second = _with_hubs(question) if any(question.hubs) else question.sides
        if hint is not None:
            hint = np.r_[hint, np.full(len(question.hubs[0]), -1)].astype(np.int32)
        seeds = list(zip(question.seeds[0].tolist(), question.seeds[1].tolist(), strict=True))
        stops: list[str] = []
        floor = 0.0 if any(question.hubs) else float(self.best.bound)  # with hubs, its costs are not quite the edits'
        effort = self.effort
        degree = max(2 * graph.edge_count / graph.node_count for graph in question.graphs)
        if self.fits_matrices and degree > _DENSE_DEGREE:
            effort *= (_DENSE_DEGREE / degree) ** 2
        found = align(
            first,
            second,
            question.costs,
            self.monitor,
            seeds=seeds,
            hint=hint,
            seed=self.seed,
            effort=effort,
            floor=floor,
            on_stop=stops.append,
        )
        found = found[: question.graphs[0].node_count]
        self.best.offer(np.where(found < question.graphs[1].node_count, found, -1), "sparse alignment")
        if stops:
            raise KeyboardInterrupt if stops == ["interrupted"] else TimedOutError("the time limit ran out")

    def _relax(self, effort: float) -> None:
        if self.fits_matrices and max(self.counts.sizes) > 1:
            from graphiso.matching.edits.dense import DenseSearch  # SciPy takes longer to import than most diffs

            DenseSearch(self.best, self.monitor, self.seed).run(effort)

    def _find_sites(self) -> None:
        self.monitor.begin("refinement")
        for sites in count_sites(self.question, self.monitor):
            self.best.prove(self.counts.bound(sites), "refinement")
            if self.best.is_optimal:
                return


class _Ration(Monitor):
    """Half of the time that a run has left or, if it has no limit, a number of polls."""

    def __init__(self, monitor: Monitor, polls: float) -> None:
        super().__init__(None if monitor.timeout is None else monitor.remaining / 2, monitor.relay)
        self.step = monitor.step
        self.polls = polls if monitor.timeout is None else math.inf

    def poll(self, detail: str = "") -> None:
        self.polls -= 1
        if self.polls < 0:
            raise TimedOutError("the budget ran out")
        super().poll(detail)


def _substance(graph: Graph) -> int:
    """Its nodes and its edges, or the edges that it lacks if those are fewer: nearly complete graphs are all alike."""
    pairs = graph.node_count * (graph.node_count - 1) // (1 if graph.directed.any() else 2)
    return graph.node_count + min(graph.edge_count, abs(pairs - graph.edge_count))


def _with_hubs(question: Question) -> list[Side]:
    """With a node for each hyperedge, and an edge to each of its ends. Their labels come after the graphs' own."""
    ends = [[(i, *end) for i, hub in enumerate(hubs) for end in hub.ends] for hubs in question.hubs]
    roles = numbered(*([role for _, _, role in own] for own in ends))
    kinds = numbered(*([(hub.shape(), hub.label) for hub in hubs] for hubs in question.hubs))
    node_labels = max(int(side.node_labels.max(initial=0)) for side in question.sides) + 1
    edge_labels = max(int(side.edge_labels.max(initial=0)) for side in question.sides) + 1
    return [
        Side(
            np.r_[side.node_labels, node_labels + kinds[which]].astype(np.int32),
            np.r_[side.sources, [len(side.node_labels) + hub for hub, _, _ in ends[which]]].astype(np.int32),
            np.r_[side.targets, [node for _, node, _ in ends[which]]].astype(np.int32),
            np.r_[side.directed, np.zeros(len(ends[which]), bool)],
            np.r_[side.edge_labels, edge_labels + roles[which]].astype(np.int32),
        )
        for which, side in enumerate(question.sides)
    ]
