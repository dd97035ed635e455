"""The anytime search that `match` and `quadratic_assignment` share. Its budgets count steps, not seconds."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import combinations, permutations

import numpy as np

from graphiso._base import Monitor
from graphiso.errors import TimedOutError
from graphiso.matching import bounds
from graphiso.matching._exhaustive import exhaust
from graphiso.matching._swaps import Swaps
from graphiso.matching.instance import Instance, differ
from graphiso.matching.relaxation import Relaxation
from graphiso.permutations import Permutation
from graphiso.procrustes import Norm
from graphiso.search import Clock

_ENUMERATED = 8  # free vertices, up to which every norm is minimised by listing all permutations
_PROVED = 12  # up to which branch and bound runs to its end
_BRANCHED = 16  # and up to which it is tried
_SMALL = 200  # up to which many starts and tabu search pay
_SWAP_WORK = 1.6e8  # swaps to weigh, at an effort of 1


class Solver:
    """`best`, `value` and `lower_bound` are valid at every moment."""

    def __init__(self, instance: Instance, norm: Norm, effort: float, seed: int, monitor: Monitor) -> None:
        self.instance, self.norm, self.effort, self.monitor = instance, Norm.FROBENIUS, effort, monitor
        self.wanted_norm, self.rng, self.clock = norm, np.random.default_rng(seed), Clock(monitor, seed)
        self.best: Permutation = np.arange(instance.free)
        self.value, self.lower_bound, self.method = instance.value(self.best), 0.0, "given order"
        self.stopped: str | None = None

    @property
    def is_optimal(self) -> bool:
        return self.value <= self.lower_bound * (1 + 1e-9)

    def run(self, first: Callable[[], Permutation | None] | None = None) -> None:
        """`first` may supply an isomorphism."""
        try:
            if first is not None and self.value and (found := first()) is not None:
                self.offer(found, "isomorphism")
            self._minimise_frobenius()
            self._switch_norm()
            self._minimise_other_norm()
        except (TimedOutError, KeyboardInterrupt) as stop:
            self.stopped = "timed-out" if isinstance(stop, TimedOutError) else "interrupted"
            if self.norm is not self.wanted_norm:
                self.lower_bound /= math.sqrt(self.instance.n or 1)
                self.norm, self.value = self.wanted_norm, self.instance.value(self.best, self.wanted_norm)
        self.lower_bound = self.value if self.is_optimal else self.lower_bound

    def offer(self, permutation: Permutation, method: str) -> float:
        value = self.instance.value(permutation, self.norm)
        if value < self.value * (1 - 1e-14):
            self.best, self.value, self.method = permutation, value, method
        return value

    def _minimise_frobenius(self) -> None:
        n = self.instance.free
        if n < 2 or self.is_optimal:
            self.lower_bound = self.value
            return
        self.monitor.begin("lower bound")
        self.lower_bound = self.monitor.wait_for(lambda: bounds.frobenius_bound(self.instance))
        if not self.is_optimal:
            self.monitor.begin("relaxation")
            self._search_locally(self._starts())
        if n <= _BRANCHED and not self.is_optimal:
            self.monitor.begin("branch and bound")
            self._branch(2**62 if n <= _PROVED else int(2e6 * self.effort))

    def _starts(self) -> list[Permutation]:
        """Best first."""
        n, relaxation = self.instance.free, self.monitor.wait_for(lambda: Relaxation(self.instance, self.monitor))
        centre = relaxation.convex_solution(20)
        starts = [relaxation.sharpened(centre, 50)]
        values = [self.offer(starts[0], "relaxation")]
        for count in range(1 + (min(n, 20) if _PROVED < n <= _SMALL else 0)):
            blend = (
                np.eye(n)[self.rng.permutation(n)] / 4 + 0.75 / n
                if count > 1
                else np.full((n, n), 1 / n)
                if count
                else centre
            )
            starts.append(relaxation.descended(blend, 30))
            values.append(self.offer(starts[-1], "relaxation"))
        return [starts[i] for i in np.argsort(values, kind="stable")]

    def _search_locally(self, starts: list[Permutation]) -> None:
        self.monitor.begin("local search")
        products, linear = self.instance.free_part
        n, scale = len(linear), float(np.abs(products[0][0]).max() * np.abs(products[0][1]).max()) or 1.0
        swaps = Swaps(
            np.array([F / scale for F, _ in products]), np.array([D for _, D in products]), linear / scale, self.clock
        )
        passes = self.effort * min(_SWAP_WORK / (len(products) * n * n / 2), 2 * n**3 if n <= _PROVED else 80 * n * n)

        def improve(start: Permutation, search: Callable[[], None]) -> tuple[float, Permutation]:
            swaps.start(start)
            try:
                search()
            finally:
                value = self.offer(swaps.best, "local search")
            return value, swaps.best

        if n > _SMALL:
            improve(
                starts[0],
                lambda: swaps.anneal(
                    int(self.effort * min(6e8, 2000 * n * n)), 0.2 * swaps.typical_rise(), 0.02 * swaps.typical_rise()
                ),
            )
            return
        # A small population: each child keeps what two parents agree on, and replaces the worst member.
        steps, population = math.ceil(min(passes / 60, 8 * n)), list[tuple[float, Permutation]]()
        for generation in range(math.ceil(passes / max(steps, 1))):
            if self.is_optimal:
                return
            start = starts[generation] if generation < min(len(starts), 12) else self._child(population)
            child = improve(start, lambda: swaps.tabu(steps))
            if all(child[0] != value for value, _ in population):
                population = sorted([*population, child], key=lambda member: member[0])[:12]

    def _child(self, population: list[tuple[float, Permutation]]) -> Permutation:
        first, second = (population[i][1] for i in self.rng.integers(len(population), size=2))
        child = np.where(self.rng.random(len(first)) < 0.5, first, second)
        order = self.rng.permutation(len(child))
        clash = np.ones(len(child), bool)
        clash[order[np.unique(child[order], return_index=True)[1]]] = False
        clash |= self.rng.random(len(child)) < (0.4 if (first == second).mean() > 0.7 else 0.05)
        child[clash] = self.rng.permutation(np.setdiff1d(order, child[~clash]))
        return child

    def _branch(self, budget: int) -> None:
        instance, k = self.instance, self.instance.free
        order = np.argsort(-(np.abs(instance.A - instance.A.mean()) ** 2).sum(axis=1)[:k], kind="stable")

        def squares(*index: np.ndarray) -> np.ndarray:
            i, j, x, y = index
            labels = (
                0
                if instance.edge_labels is None
                else differ(instance.edge_labels[0][i, j], instance.edge_labels[1][x, y])
            )
            return (instance.A[i, j] - instance.B[x, y]) ** 2 + labels

        i, x, j, y = np.ix_(order, np.arange(k), order, np.arange(k))
        pairs, (i, x, s) = (
            squares(i, j, x, y) + squares(j, i, y, x),
            np.ix_(order, np.arange(k), np.arange(k, instance.n)),
        )
        linear = squares(i, i, x, x)[..., 0] + (squares(i, s, x, s) + squares(s, i, s, x)).sum(axis=2)
        if instance.node_labels is not None:
            linear += differ(instance.node_labels[0][order, None], instance.node_labels[1][:k])
        seeded = float(np.sum(instance.residual(self.best)[k:, k:] ** 2))
        step = 0.5 if instance.is_integral else 1e-12 * self.value**2
        found, complete = exhaust(np.ascontiguousarray(pairs), linear, self.value**2 - seeded, step, budget, self.clock)
        if found is not None:
            self.offer(found[np.argsort(order)], "branch and bound")
        self.lower_bound = self.value if complete else self.lower_bound

    def _switch_norm(self) -> None:
        if self.wanted_norm is not self.norm:
            bound = self.monitor.wait_for(lambda: bounds.norm_bound(self.instance, self.wanted_norm, self.lower_bound))
            self.norm, self.lower_bound, self.value = (
                self.wanted_norm,
                bound,
                self.instance.value(self.best, self.wanted_norm),
            )

    def _minimise_other_norm(self) -> None:
        instance, n = self.instance, self.instance.free
        if self.norm is Norm.FROBENIUS or self.is_optimal:
            return
        self.monitor.begin(f"{self.norm} norm")
        if n <= _ENUMERATED:
            self._offer_all(np.array(list(permutations(range(n))), np.intp), "enumeration")
            self.lower_bound = self.value
            return
        allowance, previous = int(self.effort * 2e8 / instance.n ** (2.5 if self.norm is Norm.L2 else 2)), math.inf
        while allowance > 0 and self.lower_bound < self.value < previous:
            pairs = self.rng.permutation(np.array(list(combinations(range(n), 2))))[:allowance]
            neighbours, rows = np.tile(self.best, (len(pairs), 1)), np.arange(len(pairs))[:, None]
            neighbours[rows, pairs] = neighbours[rows, pairs[:, ::-1]]
            allowance, previous = allowance - len(pairs), self.value
            self._offer_all(neighbours, "local search")

    def _offer_all(self, candidates: Permutation, method: str) -> None:
        order = {Norm.L1: 1, Norm.L2: 2}.get(self.norm, np.inf)
        for batch in np.array_split(
            candidates,
            min(len(candidates), 1 + candidates.size * self.instance.n**2 // (2**19 * max(candidates.shape[1], 1))),
        ):
            self.monitor.poll()
            self.offer(batch[np.linalg.norm(self.instance.residual(batch), order, axis=(1, 2)).argmin()], method)
