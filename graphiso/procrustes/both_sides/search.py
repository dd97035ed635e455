"""The order of A's rows in min ||C - A[order] R||: alternation from many starts, then branch and bound."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Matrix, Monitor
from graphiso.procrustes.both_sides.relaxations import RightFactor, closest_rows
from graphiso.procrustes.model import frobenius, is_within_gap, root_below
from graphiso.procrustes.structured import Order

_BUDGET = 2e9  # products for each of the two stages when there is no time limit: a second or two
_OVERHEAD = 3e5  # what one step costs in Python, counted in products
_RESTARTS = 200
_STEPS_PER_START = 10  # about
_SAFELY = 0.999  # of the gap, so that rounding cannot leave a finished search just short of it


class OrderSearch:
    """`order`, `factor`, `value` and `bound` are valid at any moment, so a timeout loses nothing."""

    def __init__(
        self, A: Matrix, C: Matrix, right: RightFactor, unchanged: NDArray[Any], gap: float, monitor: Monitor
    ) -> None:
        self._A, self._C, self._right, self._gap, self._monitor = A, C, right, gap, monitor
        self.order: Order = np.arange(len(A))
        self.factor = unchanged
        self.value = frobenius(C - A)
        self.bound = 0.0
        self.resolution = 0.0
        self.method = "start"

    def run(self, seed: int) -> None:
        self._monitor.begin("alternation")
        self._alternate(self.order)
        self.bound = max(self.bound, root_below(self._right.bound(self.order[:0], np.arange(len(self._A)))))
        for start in self._right.starts():
            if self._is_enough(self.bound):
                return
            self._alternate(start)
        self._restart(np.random.default_rng(seed))
        self._monitor.begin("branching")
        self._branch()

    def _alternate(self, order: Order, method: str = "alternation") -> None:
        """Fit each side to the other in turn, while that gains."""
        last = math.inf
        while True:
            factor = self._right.fit(order)
            image = self._right.apply(factor)
            value = frobenius(self._C - image[order])
            if value < self.value - self.resolution:
                self.order, self.factor, self.value, self.method = order, factor, value, method
            if not self.resolution < value < last:
                return
            last = value
            order = closest_rows(self._C, image, self._monitor)

    def _restart(self, random: np.random.Generator) -> None:
        rows, columns = self._A.shape
        work = _STEPS_PER_START * (self._right.work + rows**2 * (rows + columns) + _OVERHEAD)
        self._alternate(closest_rows(self._C, self._A, self._monitor))
        for attempt in range(min(_RESTARTS, rows**2, int(_BUDGET / work))):
            if self._is_enough(self.bound):
                return
            order = self.order.copy()
            shuffled = np.flatnonzero(random.random(rows) < (1.0 if attempt % 2 else 0.5))
            order[shuffled] = random.permutation(order[shuffled])
            self._alternate(order)

    def _branch(self) -> None:
        """Depth first: C's rows get their partners one by one."""
        rows = len(self._A)
        twin_of = np.unique(self._A, axis=0, return_inverse=True)[1].ravel()
        steps = _BUDGET / (self._right.work + _OVERHEAD) if self._monitor.timeout is None else math.inf
        open_nodes: list[tuple[float, Order]] = [(self.bound, self.order[:0])]
        closed = math.inf  # the least bound of what needs no more search
        try:
            while open_nodes:
                self._monitor.poll()
                bound, taken = open_nodes[-1]
                if len(taken) == rows and not self._is_enough(bound):
                    self._alternate(taken, "branching")
                if len(taken) == rows or self._is_enough(bound):
                    closed = min(closed, open_nodes.pop()[0])
                    continue
                rest = np.setdiff1d(np.arange(rows), taken)
                choices = rest[np.unique(twin_of[rest], return_index=True)[1]]
                steps -= len(choices)
                if steps < 0:
                    return
                children = [self._child(bound, np.append(taken, row), rest[rest != row]) for row in choices]
                open_nodes[-1:] = sorted(children, key=lambda child: -child[0])
        finally:
            self.bound = min([closed, *(bound for bound, _ in open_nodes)])

    def _child(self, inherited: float, taken: Order, rest: Order) -> tuple[float, Order]:
        self._monitor.poll()
        return max(inherited, root_below(self._right.bound(taken, rest))), taken

    def _is_enough(self, bound: float) -> bool:
        return is_within_gap(self.value, bound, _SAFELY * self._gap, self.resolution)
