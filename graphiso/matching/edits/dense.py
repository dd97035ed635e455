"""The dense route: the relaxation with rank reduction, then swaps, both at the costs of the edits."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from graphiso._base import Matrix, Monitor
from graphiso.matching._swaps import Swaps
from graphiso.matching.edit_model import Side
from graphiso.matching.edits.incumbent import Incumbent
from graphiso.matching.edits.question import Partners, unpaired
from graphiso.matching.edits.script import Places
from graphiso.matching.instance import Terms, free_terms, patiently
from graphiso.matching.relaxation import Relaxation
from graphiso.permutations import Permutation
from graphiso.search import Clock

_MAX_LABELS = 6  # each takes a pair of matrices. Rarer ones do not steer the search, but are paid for all the same
_MAX_COPIES = 3  # likewise, of parallel edges
_MAX_TABU = 200  # nodes, past which annealing does better
_SWAP_WORK = 2e7  # swaps to weigh from each start, at an effort of 1
_ANNEAL_WORK = 2e8  # in the clock's units


class DenseSearch:
    """The smaller graph is padded with isolated vertices, and the seeded ones come last in both."""

    def __init__(self, best: Incumbent, monitor: Monitor, seed: int) -> None:
        question = self.question = best.question
        self.best = best
        self.monitor = monitor
        self.clock = Clock(monitor, seed)
        self.free = max(map(len, question.free))
        self.size = self.free + len(question.seeds[0])
        self.places = []
        for graph, free, seeds in zip(question.graphs, question.free, question.seeds, strict=True):
            place = np.zeros(graph.node_count, np.intp)
            place[free] = np.arange(len(free))
            place[seeds] = np.arange(self.free, self.size)
            self.places.append(place)

    def run(self, effort: float) -> None:
        self.monitor.begin("relaxation")
        terms = self._terms()
        A, B = (self._counts(which, np.ones(len(side.sources), bool)) for which, side in enumerate(self.question.sides))
        relaxation = patiently(self.monitor, self.size, partial(Relaxation, A, B, terms, self.monitor))
        earlier = self._permutation(self.best.script.partners)
        start = relaxation.sharpened(relaxation.convex_solution(20), 50)
        self._offer(start, "relaxation")
        self.monitor.begin("local search")
        left, right = (np.array(matrices) for matrices in zip(*terms.products, strict=True))
        swaps = patiently(self.monitor, self.size, partial(Swaps, left, right, terms.linear, self.clock))
        for permutation in (start, earlier):
            if not self.best.is_optimal:
                self._improve(swaps, permutation, effort)

    def _improve(self, swaps: Swaps, start: Permutation, effort: float) -> None:
        n = self.free
        patiently(self.monitor, n, partial(swaps.start, start))
        try:
            if n <= _MAX_TABU:
                swaps.tabu(int(effort * min(_SWAP_WORK / (swaps.layers * n * n / 2), 5 * n * n)))
            else:
                rise = swaps.typical_rise()
                swaps.anneal(int(effort * min(_ANNEAL_WORK, 1000 * n * n)), 0.2 * rise, 0.02 * rise)
        finally:
            self._offer(swaps.best, "local search")

    def _terms(self) -> Terms:
        """Scaled so that a kept edge is worth 2 at each of its entries, as in ||A - P'BP||^2."""
        prices = self.question.prices
        unit = (prices.replace_edge or prices.relabel_node or 1) / 4
        # The relaxation cannot delete a node, so a dear relabelling stands for that, with some edges lost.
        relabel = min(prices.relabel_node, prices.replace_node + 2 * prices.replace_edge)
        first, second = (
            side.node_labels[free] for side, free in zip(self.question.sides, self.question.free, strict=True)
        )
        linear = np.zeros((self.free, self.free))
        linear[: len(first), : len(second)] = float(min(relabel / unit, 4 * self.size)) * (first[:, None] != second)
        products: list[tuple[Matrix, Matrix]] = []
        for masks, share in self._groups():
            A, B = self._counts(0, masks[0]), self._counts(1, masks[1])
            for copies in range(1, min(int(A.max()), int(B.max()), _MAX_COPIES) + 1):
                products.append((np.where(copies <= A, 1.0, 0.0), np.where(copies <= B, -share, 0.0)))
        return free_terms(products or [(np.zeros((self.size, self.size)),) * 2], linear)

    def _groups(self) -> Iterator[tuple[list[Places], float]]:
        """Masks of the edges that gain by being paired, and what they gain for each entry."""
        sides: tuple[Side, Side] = self.question.sides
        prices = self.question.prices
        labels = max(int(side.edge_labels.max(initial=0)) for side in sides) + 1
        by_label = float(prices.change_edge / prices.replace_edge) if labels > 1 and prices.replace_edge else 0.0
        for directed, gain in ((False, 2.0), (True, 4.0)):  # an undirected edge has two entries
            masks = [side.directed == directed for side in sides]
            if not (masks[0].any() and masks[1].any()):
                continue
            ours, theirs = (np.bincount(s.edge_labels[m], minlength=labels) for s, m in zip(sides, masks, strict=True))
            shared = np.minimum(ours, theirs)
            yield masks, gain * (1 - by_label)
            for label in np.argsort(-shared, kind="stable")[:_MAX_LABELS]:
                if by_label and shared[label]:
                    yield [m & (s.edge_labels == label) for s, m in zip(sides, masks, strict=True)], gain * by_label

    def _counts(self, which: int, mask: Places) -> Matrix:
        side, place = self.question.sides[which], self.places[which]
        tails, heads = place[side.sources[mask]], place[side.targets[mask]]
        back = ~side.directed[mask] & (tails != heads)
        entries = np.r_[tails * self.size + heads, heads[back] * self.size + tails[back]]
        return np.bincount(entries, minlength=self.size**2).reshape(self.size, self.size).astype(float)

    def _permutation(self, partners: Partners) -> Permutation:
        image = np.full(self.free, -1, np.int32)
        ours = self.question.free[0]
        paired = np.flatnonzero(partners[ours] >= 0)
        image[paired] = self.places[1][partners[ours[paired]]]
        rows, columns = unpaired(image, self.free)
        image[rows] = columns
        return image.astype(np.intp)

    def _offer(self, permutation: Permutation, method: str) -> None:
        (first, second), (ours, theirs) = self.question.sides, self.question.free
        rows = np.flatnonzero(permutation[: len(ours)] < len(theirs))
        ours, theirs = ours[rows], theirs[permutation[rows]]
        partners = self.question.seeded.copy()
        partners[ours] = theirs
        self.best.offer(partners, method)
        if self.question.prices.relabel_node > self.question.prices.replace_node:
            partners[ours[first.node_labels[ours] != second.node_labels[theirs]]] = -1
            self.best.offer(partners, method)
