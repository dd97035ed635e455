"""A lower bound from refinement: places in each graph that some edit must touch.

After r rounds, a node's colour depends only on the nodes within r steps, on their labels and on their edges. If no
node of the other graph has that colour, an edit touches this ball. Balls with no edge between them are *sites*.

Colours are hashes. A collision can only hide a site, so the bound holds regardless.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Monitor
from graphiso.matching.edits.question import Question

_Hashes: TypeAlias = NDArray[np.uint64]

_ROUNDS = 7  # a wider ball seldom stays clear of the others
_MAX_CENTRES = 2000  # tried in a round
_MAX_RIM_ARCS = 5000  # in a step outwards; a ball with more would crowd out all others
_MAX_ARCS = 500_000  # to follow in all, so that hubs cost little time


def count_sites(question: Question, monitor: Monitor) -> Iterator[tuple[int, int]]:
    """The number of sites in each graph, after each round."""
    first, second = _Refinement(question, 0), _Refinement(question, 1)
    for radius in range(_ROUNDS):
        monitor.poll()
        if radius:
            first.refine()
            second.refine()
        first.add_sites(second.colours, radius)
        second.add_sites(first.colours, radius)
        yield first.sites, second.sites


class _Refinement:
    def __init__(self, question: Question, which: int) -> None:
        side = question.sides[which]
        size = len(side.node_labels)
        tails = np.r_[side.sources, side.targets]
        order = np.argsort(tails)
        codes = 6 * side.edge_labels.astype(np.int64) + 3 * (side.sources == side.targets)
        self.codes = _mixed(np.r_[codes + side.directed, codes + 2 * side.directed][order].astype(np.uint64))
        self.heads = np.r_[side.targets, side.sources][order]
        self.starts = np.r_[0, np.cumsum(np.bincount(tails, minlength=size))]
        labels = side.node_labels.astype(np.uint64) << np.uint64(32) | question.seed_numbers(which).astype(np.uint64)
        self.colours = _mixed(_mixed(labels) + self._sums(self.codes))
        self.sites = 0
        self.arcs_left = _MAX_ARCS
        # An isolated node is no centre, since it can be deleted with no edge.
        self.is_spent = self.starts[1:] == self.starts[:-1]
        self.taken: set[int] = set()  # the sites and their neighbours

    def refine(self) -> None:
        self.colours = _mixed(self.colours + self._sums(_mixed(self.colours[self.heads] + self.codes)))
        # The next ball round these nodes would hold one that has been tried.
        self.is_spent |= self._sums(self.is_spent[self.heads].astype(np.uint64)) > 0

    def add_sites(self, known: _Hashes, radius: int) -> None:
        candidates = np.flatnonzero(~self.is_spent)
        candidates = candidates[np.argsort(self.colours[candidates])]  # a search for sorted keys is much faster
        known = np.sort(known)
        colours = self.colours[candidates]
        is_new = np.searchsorted(known, colours, "left") == np.searchsorted(known, colours, "right")
        centres = candidates[is_new]
        self.is_spent[centres] = True
        by_degree = np.argsort(self.starts[centres + 1] - self.starts[centres], kind="stable")
        for centre in centres[by_degree[:_MAX_CENTRES]].tolist():
            self._add_ball(centre, radius)

    def _add_ball(self, centre: int, radius: int) -> None:
        ball = {centre}
        rim = {centre}
        for _ in range(radius + 1):  # the last step reaches the ball's neighbours
            if self.arcs_left < 0 or not self.taken.isdisjoint(rim):
                return
            lists = [self.heads[self.starts[v] : self.starts[v + 1]] for v in rim]
            arcs = sum(map(len, lists))
            if arcs > _MAX_RIM_ARCS:
                self.arcs_left -= len(lists)
                return
            self.arcs_left -= arcs
            rim = {w for heads in lists for w in heads.tolist()} - ball
            ball |= rim
        self.taken |= ball
        self.sites += 1

    def _sums(self, values: _Hashes) -> _Hashes:
        """Over each node's arcs."""
        totals = np.zeros(len(values) + 1, np.uint64)
        np.cumsum(values, out=totals[1:])
        return np.diff(totals[self.starts])


def _mixed(values: _Hashes) -> _Hashes:
    """A one-to-one scramble, by the constants of SplitMix64."""
    values = (values + np.uint64(0x9E3779B97F4A7C15)) * np.uint64(0xBF58476D1CE4E5B9)
    values ^= values >> np.uint64(29)
    values *= np.uint64(0x94D049BB133111EB)
    values ^= values >> np.uint64(32)
    return values
