"""Branch and bound on a quadratic cost of permutations, by two bounds.

Gilmore and Lawler's takes microseconds and is weak; the semidefinite one takes seconds and is nearly tight. Each part
is first given to the quick tree, with a budget. What that cannot finish is bounded, rounded and split.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from graphiso._base import Matrix, Monitor
from graphiso.procrustes.structured._gilmore_lawler import Tree
from graphiso.procrustes.structured.quadratic import Part, Quadratic
from graphiso.procrustes.structured.rounding import Order
from graphiso.procrustes.structured.semidefinite import Iterate, Proof, SemidefiniteSubproblem

UNLIMITED = 2**62
"""A budget that never runs out."""

_T = TypeVar("_T")
_ALWAYS_EXHAUSTED = 9  # free rows, up to which the quick tree beats a single semidefinite bound
_TREE_WORK = 100  # times n^6, in products: about the time that the semidefinite bound takes
_ROUND_STEPS = 25  # of the splitting between two proofs, each of which costs about five steps
_MAX_ROUNDS = 200
_WINDOW = 4  # rounds over which the rise of the bound is measured
_STALLED = 0.1  # a window that closes less than this share of the gap ends the splitting
_POLLED_ROWS = 28  # past this, one step is too long to go without a look at the clock
_ROUNDINGS = 3  # starts drawn from each bound's solution, besides the nearest permutation
_NEAR_TIES = 50_000  # permutations that floats cannot tell from the best, and that are compared exactly
_NEAR = Fraction(1, 10**11)  # of the cost: past that many, what is this near to the best is let go


class _Node(NamedTuple):
    """A part that waits. It is built only when its turn comes, since its table of pairs is large."""

    bound: int
    number: int
    parent: Part
    pair: tuple[int, int] | None
    start: Iterate | None


class QuadraticSearch:
    """`best`, `value` and `lower_bound` are exact, and valid whenever the monitor interrupts.

    The search lets go of whatever cannot beat the best value by more than its share `gap`. `polish` improves a start.
    """

    def __init__(
        self, quadratic: Quadratic, start: Order, monitor: Monitor, polish: Callable[[Order], Order] | None = None
    ) -> None:
        self.quadratic = quadratic
        self.monitor = monitor
        self.polish = polish or self._descended
        self.best = start
        self.method: str | None = None  # that found `best`, if it is not the start
        self.gap = 0.0
        self.semidefinite_steps = 0
        self._cost = quadratic.cost(start)
        self._bound = 0
        self._let_go = self._cost  # no permutation that the current search has discarded costs less
        self._near_ties = 0
        self._aim: int | None = None  # a cost that would do
        self._numbers = itertools.count()
        self._whole = quadratic.whole()

    @property
    def value(self) -> Fraction:
        return self.quadratic.value(self._cost)

    @property
    def lower_bound(self) -> Fraction:
        return self.quadratic.value(self._rounded_up(self._bound))

    @property
    def is_done(self) -> bool:
        return self._rounded_up(self._bound) >= self._enough

    def offer(self, order: Order, method: str) -> bool:
        cost = self.quadratic.cost(order)
        if cost >= self._cost:
            return False
        self.best, self._cost, self.method = order, cost, method
        return True

    def prove(self, gain: Fraction) -> None:
        """Take note that no permutation improves on the best value by more than this."""
        self._bound = max(self._bound, math.ceil(self._cost - gain * self.quadratic.denominator))

    def aim_at(self, value: Fraction) -> None:
        """Ask only whether some permutation has at most this value."""
        self._aim = math.floor((value - self.quadratic.constant) * self.quadratic.denominator)

    def exhaust(self, budget: int) -> None:
        """The quick tree alone."""
        self._let_go = self._cost
        if not self.is_done and self._exhaust(self._whole, budget):
            self._bound = max(self._bound, self._let_go)

    def branch(self, max_nodes: int = UNLIMITED) -> None:
        """The part with the least bound next, until the gap is closed or this many were taken."""
        self._let_go = self._cost
        waiting = [_Node(self._bound, next(self._numbers), self._whole, None, None)]
        for _ in range(max_nodes):
            if not waiting or self.is_done:
                return
            node = heapq.heappop(waiting)
            others = waiting[0].bound if waiting else self._cost
            for child in self._visit(node, others):
                heapq.heappush(waiting, child)
            self._raise_bound(waiting[0].bound if waiting else self._cost)

    @property
    def _enough(self) -> int:
        """What costs at least this is of no interest."""
        if self._aim is not None:
            return 0 if self._cost <= self._aim else self._aim + 1
        # A little is kept back from the gap, which is judged in the end on rounded numbers.
        allowance = Fraction(self.gap) * Fraction(999_999, 1_000_000) * abs(self.value) * self.quadratic.denominator
        if self._near_ties > _NEAR_TIES:
            allowance = max(allowance, _NEAR * self._cost)
        step = self.quadratic.step
        return self._cost - math.floor(allowance / step) * step - step + 1

    def _rounded_up(self, bound: int) -> int:
        step = self.quadratic.step
        return self._cost - max(0, self._cost - bound) // step * step

    def _limit(self) -> float:
        """The limit for floats. Whoever asks for it may discard what reaches it."""
        enough = self._enough
        self._let_go = min(self._let_go, enough)
        return self.quadratic.limit(enough)

    def _raise_bound(self, bound: int) -> None:
        self._bound = max(self._bound, min(bound, self._let_go))

    def _poll(self) -> None:
        self.monitor.poll(f"gap {float((self.value - self.lower_bound) / (abs(self.value) or 1)):.2%}")

    def _wait(self, n: int, call: Callable[[], _T]) -> _T:
        return self.monitor.wait_for(call) if n > _POLLED_ROWS else call()

    def _descended(self, order: Order) -> Order:
        """The best swap of two rows, for as long as one helps."""
        whole, rows = self._whole, np.arange(len(order))
        for _ in range(len(order) ** 2):
            table = whole.linear + whole.pairs[rows, order].sum(axis=0)  # [i, x]: with all rows where they are
            i, j, x, y = rows[:, None], rows, order[:, None], order
            joint = whole.pairs[i, y, j, x] + whole.pairs[i, x, j, y]
            counted = whole.pairs[i, y, j, y] + whole.pairs[i, y, i, x]
            alone = table[i, y] - table[i, x] - counted
            effects = np.triu(alone + alone.T + joint, 1)
            first, second = np.unravel_index(effects.argmin(), effects.shape)
            if effects[first, second] >= 0:
                break
            order = order.copy()
            order[[first, second]] = order[[second, first]]
        return order

    def _exhaust(self, part: Part, budget: int) -> bool:
        def judge(free_order: Order) -> float:
            if not self.offer(part.completed(free_order), "branch and bound"):
                self._near_ties += 1
            return self._limit()

        return Tree(part, judge, self._poll).exhaust(part.spent, self._limit(), budget)

    def _visit(self, node: _Node, others: int) -> list[_Node]:
        """Settle a part, or split it. `others` bounds all other open parts."""
        if node.bound >= self._enough:
            self._let_go = min(self._let_go, node.bound)
            return []
        part, start = node.parent, node.start
        if node.pair is not None:
            part = part.child(*node.pair)
        n = len(part.linear)
        self.monitor.begin("branch and bound")
        if self._exhaust(part, UNLIMITED if n <= _ALWAYS_EXHAUSTED else _budget(n)):
            return []
        self.monitor.begin("semidefinite bound")
        if start is not None and node.pair is not None:
            start = start.child(*node.pair)
        subproblem = self._wait(n, partial(SemidefiniteSubproblem, part, self._limit(), start))
        proof = self._converge(subproblem, part, others)
        is_open = proof.with_pair < self._limit()
        if not is_open.any():
            return []
        part = part._replace(linear=np.where(is_open, part.linear, np.inf))
        self.monitor.begin("branch and bound")
        # Each child would take a bound of its own, so the quick tree is worth as much again for each.
        if self._exhaust(part, _budget(n) * len(_best_line(part, subproblem.sway))):
            return []
        return self._children(node, part, subproblem, proof)

    def _converge(self, subproblem: SemidefiniteSubproblem, part: Part, others: int) -> Proof:
        """Step until the part is settled or the bound stalls. Return the best that was proved of each pair."""
        with_pair = np.zeros(part.linear.shape)
        bounds: list[float] = []
        for count in range(1, _MAX_ROUNDS + 1):
            for _ in range(_ROUND_STEPS):
                self._poll()
                self._wait(subproblem.n, subproblem.step)
                self.semidefinite_steps += 1
            proof = self._wait(subproblem.n, subproblem.prove)
            with_pair = np.maximum(with_pair, proof.with_pair)
            bounds.append(max([proof.bound, *bounds[-1:]]))
            self._raise_bound(min(others, self.quadratic.proved(max(0.0, bounds[-1]))))
            if count % _WINDOW == 0:
                self._round(subproblem, part)
            left = self._limit() - bounds[-1]
            if left <= 0 or (count > _WINDOW and bounds[-1] - bounds[-1 - _WINDOW] < _STALLED * left):
                break
        return Proof(bounds[-1], with_pair)

    def _round(self, subproblem: SemidefiniteSubproblem, part: Part) -> None:
        """Where several permutations are mixed in the solution, fixing a likely pair tells them apart."""
        blend = subproblem.blend
        likely = np.argsort(np.abs(blend - 0.5), axis=None)[:_ROUNDINGS]
        for weights in [blend, *(subproblem.blend_given(*divmod(int(k), subproblem.n)) for k in likely)]:
            order = part.completed(linear_sum_assignment(weights, maximize=True)[1])
            self.offer(self.polish(order), "semidefinite relaxation")

    def _children(self, node: _Node, part: Part, subproblem: SemidefiniteSubproblem, proof: Proof) -> list[_Node]:
        """Each child leaves out the pairs that are symmetric to those before it."""
        children = []
        start = self._wait(subproblem.n, lambda: subproblem.iterate)
        row_orbits, column_orbits = part.row_symmetry.orbits(), part.column_symmetry.orbits()
        for i, x in _best_line(part, subproblem.sway):
            bound = max(node.bound, self.quadratic.proved(max(0.0, proof.with_pair[i, x])))
            children.append(_Node(bound, next(self._numbers), part, (i, x), start))
            part = part._replace(linear=np.where(np.outer(row_orbits[i], column_orbits[x]), np.inf, part.linear))
        return children


def _budget(n: int) -> int:
    return _TREE_WORK * n**6


def _best_line(part: Part, sway: Matrix) -> list[tuple[int, int]]:
    """The open pairs of one row or column, one of each orbit: few of them, and with much bearing on the rest."""
    n = len(part.linear)
    is_open = np.isfinite(part.linear)
    row_orbits, column_orbits = part.row_symmetry.orbits(), part.column_symmetry.orbits()
    lines = [[(i, x) for x in _one_of_each(is_open[i], column_orbits)] for i in range(n)]
    lines += [[(i, x) for i in _one_of_each(is_open[:, x], row_orbits)] for x in range(n)]
    least_sway = 1e-6 * sway.max() or 1.0
    return min(lines, key=lambda line: sum(1 / (sway[pair] + least_sway) for pair in line))


def _one_of_each(is_open: NDArray[np.bool_], orbits: NDArray[np.bool_]) -> list[int]:
    members = []
    left = is_open.copy()
    while left.any():
        members.append(int(left.argmax()))
        left &= ~orbits[members[-1]]
    return members
