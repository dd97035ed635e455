"""The exact route: branch and bound, which can be taken up again with a better start or more work."""

from __future__ import annotations

from dataclasses import asdict, replace
from fractions import Fraction

import numpy as np

from graphiso._base import Monitor
from graphiso.matching.edit_model import EditCosts
from graphiso.matching.edits._branching import Tree
from graphiso.matching.edits.gains import Instance, open_edges, open_hubs, vertex_counts
from graphiso.matching.edits.incumbent import Incumbent
from graphiso.matching.edits.question import Question
from graphiso.search import Clock

_METHOD = "branch and bound"
SMALL = 48  # free vertices, up to which a proof is likely enough to be worth seconds
_MAX_VERTICES = 256  # with as many spare columns, this is what the kernel's sums allow
_MAX_EDGES = 5000  # they are described one by one in Python
_MAX_SMALL_EDGES = 50_000  # of a small graph, which is worth more time and has few kinds of edge
_MAX_KINDS = 1500  # of edge: a table holds the gain of each pair
_FEW_LABELS = 8  # that make few kinds
_MAX_SHARES = 2_000_000  # pairs of arcs
_MAX_MEAN_DEGREE = 6  # past it, a Lagrangian step costs more than the branching that it saves
_STRIDES = 40  # in which `climb` would close the gap
_TOLERANCE = Fraction(1, 10**9)  # of the distance
_PROHIBITIVE = 16  # times the best distance so far


def fits(question: Question) -> bool:
    vertices = max(vertex_counts(question))
    if vertices > _MAX_VERTICES:
        return False
    for which, side in enumerate(question.sides):
        labels = side.edge_labels[open_edges(question, which)]
        size = len(labels) + sum(len(hub.ends) for hub in open_hubs(question, which))
        limit = _MAX_KINDS if len(set(labels.tolist())) > _FEW_LABELS else _MAX_EDGES
        if size > (_MAX_SMALL_EDGES if vertices <= SMALL else limit):
            return False
    return True


def _affordable(best: Incumbent) -> Question:
    """With a cap on the costs that no better mapping can pay. A huge one would drown the others in rounding."""
    cap = _PROHIBITIVE * best.script.cost
    if not 0 < cap < max(best.question.prices):
        return best.question
    costs = {name: min(cost, float(cap)) for name, cost in asdict(best.question.costs).items()}
    return replace(best.question, costs=EditCosts(**costs))


class ExactSearch:
    def __init__(self, best: Incumbent, monitor: Monitor) -> None:
        self.best = best
        self.monitor = monitor
        self.instance = Instance(_affordable(best), monitor)
        self.clock = Clock(monitor)
        self.tree = Tree(self.instance, self.clock)

    @property
    def is_finished(self) -> bool:
        return self.tree.bound <= self.tree.best_gain

    @property
    def is_too_coarse(self) -> bool:
        """Whether the costs were rounded, and a new search would round them less, given the best mapping by now."""
        dearest = max(self.instance.question.prices)
        return self.instance.is_rounded and 0 < 2 * _PROHIBITIVE * self.best.script.cost < dearest

    def run(self, work: int) -> None:
        """Look for the best mapping. If the work runs out, the bound is only that of the tree's root."""
        self._search(0, work)

    def climb(self, work: int) -> None:
        """Raise the bound, by ruling out one range of costs after another."""
        end = self.clock.work + work
        step = self.instance.step
        stride = (self.tree.bound - self.tree.best_gain) // (_STRIDES * step) * step
        while not self.is_finished and self.clock.work < end:
            self._search(self.tree.bound - stride, end - self.clock.work)

    def _search(self, target: int, work: int) -> None:
        self.monitor.begin(_METHOD)
        self.tree.offer(self.instance.gain_at(self.best.script.cost))
        try:
            self.tree.search(target, work)
        finally:
            self._report()

    def tighten(self) -> None:
        """On sparse graphs, use the Lagrangian bound from now on."""
        rows, columns = self.instance.rows, self.instance.columns
        is_sparse = all(len(half.heads) <= _MAX_MEAN_DEGREE * len(half.twins) for half in (rows, columns))
        if is_sparse and len(rows.heads) * len(columns.heads) <= _MAX_SHARES:
            self.tree.move_shares(self.instance.kept[np.ix_(rows.kinds, columns.kinds)] // 2)

    def _report(self) -> None:
        best, instance = self.best, self.instance
        if self.tree.best is not None:
            best.offer(instance.partners(self.tree.best), _METHOD)
        best.prove(instance.base - instance.unit * self.tree.bound, _METHOD)
        if self.is_finished and instance.is_rounded:
            best.tolerance = _TOLERANCE
