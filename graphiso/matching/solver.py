"""The anytime search that `match` and `quadratic_assignment` share. Its budgets count steps, not seconds."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from graphiso._base import Matrix, Monitor, Stoppable
from graphiso.matching._swaps import Swaps
from graphiso.matching.costs import Costs, Span
from graphiso.matching.instance import patiently
from graphiso.matching.relaxation import Relaxation
from graphiso.permutations import Permutation
from graphiso.procrustes import (
    MAX_QUADRATIC,
    ROUNDING_GAP,
    UNLIMITED,
    QuadraticSearch,
    float_above,
    float_below,
    is_within_gap,
)
from graphiso.search import Clock

_PROVED = 12  # free vertices, up to which branch and bound runs to its end
BRANCHED = 16  # up to which it is tried without a gap
SMALL = 200  # up to which many starts and tabu search pay
_SWAP_WORK = 1.6e8  # swaps to weigh, at an effort of 1
_TREE_WORK = 1.5e8  # products in branch and bound without a gap, at an effort of 1: a fraction of a second
_ANNEAL_WORK = 6e8  # the most that annealing may spend, in the clock's units
_POPULATION = 12
_THREADED = 2000  # rows, past which even the passes between the quick bound's steps can outlast a time limit
_LAST_PASSES = 4  # over the data that may follow a timeout, to weigh the last mapping and state its cost


class Solver(Stoppable):
    """`best`, `span` and `lower_bound` are valid at every moment. With a `gap`, it branches until that is closed."""

    def __init__(self, costs: Costs, gap: float | None, effort: float, seed: int, monitor: Monitor) -> None:
        self.costs = costs
        self.gap = gap
        self.effort = effort
        self.rng = np.random.default_rng(seed)
        self.best: Permutation = np.arange(costs.free)
        self.method = "given order"
        self._estimate = math.inf  # of `best`, once another permutation was offered
        self._bound = costs.floor()
        begin = monitor.elapsed
        self._span: Span | None = costs.span(self.best)
        self.monitor = _with_reserve(monitor, _LAST_PASSES * (monitor.elapsed - begin))
        self.clock = Clock(self.monitor, seed)

    @property
    def span(self) -> Span:
        """Of the best cost."""
        if self._span is None:
            self._span = self.costs.span(self.best)
        return self._span

    @property
    def lower_bound(self) -> Fraction:
        low, high = self.span
        if self.costs.free < 2:
            return low
        if self.costs.is_whole and low == high:
            return low - (low - self._bound) // self.costs.step * self.costs.step
        return self._bound

    @property
    def is_optimal(self) -> bool:
        """Whole numbers are compared exactly."""
        return self._is_within(max(self.gap or 0.0, 0.0 if self.costs.is_whole else ROUNDING_GAP))

    def _is_within(self, gap: float) -> bool:
        value, bound = self.span.high, self.lower_bound
        if self.costs.free < 2 or value <= bound:
            return True
        return gap > 0 and is_within_gap(float_above(value), float_below(bound), gap)

    @property
    def _is_done(self) -> bool:
        """Under a large offset any permutation is nearly optimal, which is no reason to skip the usual search."""
        return self._is_within(0.0)

    def run(self, first: Callable[[], Permutation | None] | None = None, max_nodes: int = UNLIMITED) -> None:
        """`first` may supply an isomorphism. `max_nodes` limits the branching that a gap asks for."""
        with self.stoppable():
            if first is not None and not self._is_done and (found := first()) is not None:
                self.offer(found, "isomorphism")
            if not self._is_done:
                self._search()
            if self.costs.free <= (BRANCHED if self.gap is None else MAX_QUADRATIC) and not self._is_done:
                self._branch(max_nodes)
        if self.span.low != self.span.high:
            self._span = self.costs.span(self.best, exactly=True)

    def _search(self) -> None:
        self._raise_bound()
        if not self._is_done:
            self._search_locally(self._starts())

    def _raise_bound(self) -> None:
        self.monitor.begin("lower bound")
        # Only the outermost call may report progress, so the bound gets a monitor of its own in its thread.
        quiet = self.monitor if self.costs.size <= _THREADED else Monitor(self.monitor.remaining)
        bound = partial(self.costs.quick_bound, quiet)
        self._bound = max(self._bound, bound() if quiet is self.monitor else self.monitor.wait_for(bound))

    def offer(self, permutation: Permutation, method: str) -> float:
        if math.isinf(self._estimate):
            self._estimate = self.costs.estimate(self.best)
        estimate = self.costs.estimate(permutation)
        if estimate < self._estimate * (1 - 1e-14) or method == "isomorphism":
            self._keep(permutation, method)
            self._estimate = estimate
        return estimate

    def _keep(self, permutation: Permutation, method: str) -> None:
        self.best = permutation
        self.method = method
        self._span = None

    def _relaxed(self) -> tuple[Relaxation, Matrix]:
        """With its convex solution."""
        self.monitor.begin("relaxation")
        relaxation = patiently(self.monitor, self.costs.size, partial(self.costs.relaxation, self.monitor))
        return relaxation, relaxation.convex_solution(20)

    def _starts(self) -> list[Permutation]:
        """Best first."""
        relaxation, centre = self._relaxed()
        starts = [relaxation.sharpened(centre, 50)]
        values = [self.offer(starts[0], "relaxation")]
        for blend in self._blends(centre):
            starts.append(relaxation.descended(blend, 30))
            values.append(self.offer(starts[-1], "relaxation"))
        return [starts[i] for i in np.argsort(values, kind="stable")]

    def _blends(self, centre: Matrix) -> Iterator[Matrix]:
        """The convex relaxation's solution; where many starts pay, also the even blend and random ones near it."""
        n = self.costs.free
        yield centre
        if _PROVED < n <= SMALL:
            yield np.full((n, n), 1 / n)
            for _ in range(min(n, 20) - 1):
                yield np.eye(n)[self.rng.permutation(n)] / 4 + 0.75 / n

    @cached_property
    def _swaps(self) -> Swaps:
        def build() -> Swaps:
            products, linear = self.costs.terms()
            # The kernel's tolerances are absolute. A typical entry sets their unit, so that a huge one hides nothing.
            scale = _typical(products[0][0]) * _typical(products[0][1])
            left, right = np.array([F / scale for F, _ in products]), np.array([D for _, D in products])
            return Swaps(left, right, linear / scale, self.clock)

        return patiently(self.monitor, self.costs.size, build)

    def _improved(self, start: Permutation, search: Callable[[], None]) -> tuple[float, Permutation]:
        swaps = self._swaps
        patiently(self.monitor, len(start), partial(swaps.start, start))
        try:
            search()
        finally:
            value = self.offer(swaps.best, "local search")
        return value, swaps.best

    def _search_locally(self, starts: list[Permutation]) -> None:
        self.monitor.begin("local search")
        if self.costs.free > SMALL:
            self._improved(starts[0], self._anneal)
        else:
            self._breed(starts)

    def _anneal(self) -> None:
        work = int(self.effort * min(_ANNEAL_WORK, 2000 * self.costs.free**2))
        self._swaps.anneal(work, 0.2 * self._swaps.typical_rise(), 0.02 * self._swaps.typical_rise())

    def _breed(self, starts: list[Permutation]) -> None:
        """Tabu search in a small population: a child keeps what two parents agree on, and replaces the worst member."""
        n = self.costs.free
        affordable = _SWAP_WORK / (self._swaps.layers * n * n / 2)
        passes = self.effort * min(affordable, 2 * n**3 if n <= _PROVED else 80 * n * n)
        steps = math.ceil(min(passes / 60, 8 * n))
        population: list[tuple[float, Permutation]] = []
        for generation in range(math.ceil(passes / max(steps, 1))):
            if self._is_done:
                return
            start = starts[generation] if generation < min(len(starts), _POPULATION) else self._child(population)
            child = self._improved(start, partial(self._swaps.tabu, steps))
            if all(child[0] != value for value, _ in population):
                population = sorted([*population, child], key=lambda member: member[0])[:_POPULATION]

    def _child(self, population: list[tuple[float, Permutation]]) -> Permutation:
        first, second = (population[i][1] for i in self.rng.integers(len(population), size=2))
        child = np.where(self.rng.random(len(first)) < 0.5, first, second)
        order = self.rng.permutation(len(child))
        clash = np.ones(len(child), bool)
        clash[order[np.unique(child[order], return_index=True)[1]]] = False
        clash |= self.rng.random(len(child)) < (0.4 if (first == second).mean() > 0.7 else 0.05)
        child[clash] = self.rng.permutation(np.setdiff1d(order, child[~clash]))
        return child

    def _polished(self, start: Permutation) -> Permutation:
        self._swaps.start(start)
        self._swaps.tabu(math.ceil(self.effort * 8 * len(start)))
        return self._swaps.best

    def _branch(self, max_nodes: int) -> None:
        self.monitor.begin("branch and bound")
        quadratic = patiently(self.monitor, self.costs.size, self.costs.quadratic)
        search = QuadraticSearch(quadratic, self.best, self.monitor, self._polished)
        search.prove(self.span.high - self._bound)
        try:
            search.exhaust(UNLIMITED if self.costs.free <= _PROVED else int(_TREE_WORK * self.effort))
            if self.gap is not None:
                search.gap = self.gap
                search.branch(max_nodes)
        finally:
            if search.method is not None:
                self._keep(search.best, search.method)
            self._bound = max(self._bound, search.lower_bound)


def _with_reserve(monitor: Monitor, seconds: float) -> Monitor:
    """A monitor whose time ends that much sooner, if that is worth the while."""
    if monitor.timeout is None or seconds < 0.3:
        return monitor
    return Monitor(max(0.0, monitor.remaining - seconds), monitor.relay)


def _typical(M: Matrix) -> float:
    """A power of two near the median size of the entries that are not zero. Dividing by it rounds nothing."""
    sizes = np.abs(M[M != 0])
    return math.ldexp(1.0, max(-200, math.frexp(float(np.median(sizes)))[1])) if len(sizes) else 1.0
