"""When to start afresh, when to repair, and when to stop. Budgets count work, so a seed gives one result."""

from __future__ import annotations

from collections.abc import Iterator

from graphiso.graph import Indices
from graphiso.matching.sparse._repair import Repair
from graphiso.matching.sparse.layout import Layout
from graphiso.search import Clock

_BY_RARITY, _BY_DEGREE = 1, 2  # how a start without anchors is chosen
_BASE_WORK = 12e6  # that a small graph may spend on starts: about a tenth of a second
_MAX_STARTS = 40
_FEW = 25  # edges short of the ceiling, which repair mends sooner than a new start
_NOISY = 0.1  # the share of the nodes in conflict, from which repairs of the whole mapping pay
_LARGEST_BALL = 2000
_IDLE_STARTS = 8  # in a row without a gain. Each start turns an oblong grid the wrong way with a chance of a half
_IDLE_ROUNDS = 3
_NEAR = 0.05  # of the cost: a mapping this near the ceiling is left after one idle round
_SLIGHT = 0.001  # of the cost: a round that gains less is idle
_IDLE_CHAIN_TRIES = 4


class Schedule:
    def __init__(self, layout: Layout, repair: Repair, clock: Clock, effort: float, goal: float) -> None:
        self.layout = layout
        self.repair = repair
        self.clock = clock
        self.effort = effort
        self.size = len(layout.node_kinds) + len(layout.heads)
        self.goal = min(goal, layout.ceiling) * (1 - 1e-12)
        self.base = min(_BASE_WORK, 20 * self.size**2)

    @property
    def is_done(self) -> bool:
        return self.repair.gain >= self.goal

    @property
    def shortfall(self) -> float:
        """In edges."""
        return (self.goal - self.repair.gain) / (self.layout.edge_gain or 1)

    @property
    def is_noisy(self) -> bool:
        return self.shortfall > _FEW and self.repair.conflict_count > _NOISY * len(self.layout.node_kinds)

    @property
    def cost(self) -> float:
        return max(0.0, self.layout.full_gain - self.repair.gain)

    @property
    def is_near(self) -> bool:
        return self.goal - self.repair.gain < _NEAR * self.cost

    def has_risen(self, before: float) -> bool:
        return self.repair.gain > before + _SLIGHT * self.cost

    def run(self, chain_mappings: Iterator[Indices], *, fresh: bool) -> None:
        """A mapping by chains is made only when it is asked for, which is where growth has fallen short."""
        if not self.is_done and (not fresh or self.repair.gain > 0.8 * self.goal):
            self.repair.complete()
        if fresh:
            self._start_afresh()
            self._try_chains(chain_mappings)
        self._improve(rebuilding=fresh)

    def _start_afresh(self) -> None:
        """Where all nodes look alike the first pair is a guess, so one start is not enough."""
        repair = self.repair
        end = self.clock.work + self.effort * (2 * self.base + 300 * self.size)
        idle = 0
        for start in range(_MAX_STARTS):
            if self.is_done or idle == _IDLE_STARTS:
                return
            before, begin = repair.gain, self.clock.work
            repair.restart(start % 4 == 0, _BY_DEGREE if start % 4 == 2 else _BY_RARITY, 0.3 if start > 2 else 0.0)
            repair.prune_conflicts()
            if self.shortfall < 10 * _FEW and self.has_risen(before):
                self._mend(min((self.clock.work - begin) / 4, 1e5 * self.shortfall))
            if self.clock.work > end or self.is_near or self.shortfall < min(_FEW, self.size / 200):
                return
            idle = 0 if self.has_risen(before) else idle + 1
            if idle and not self.is_noisy and self.layout.usual_degree < 2:  # where nodes differ, starts agree
                return

    def _try_chains(self, mappings: Iterator[Indices]) -> None:
        idle = 0
        while not (self.is_done or self.is_near) and idle < _IDLE_CHAIN_TRIES:
            before = self.repair.gain
            if (mapping := next(mappings, None)) is None:
                return
            self.repair.offer(mapping)
            idle = 0 if self.has_risen(before) else idle + 1

    def _improve(self, *, rebuilding: bool) -> None:
        repair = self.repair
        end = self.clock.work + self.effort * (12 * self.base + 500 * self.size)
        idle = 0
        while not self.is_done and self.clock.work < end and idle < (1 if self.is_near else _IDLE_ROUNDS):
            before = repair.gain
            repair.prune_conflicts()
            work = self.effort * (self.base / 4 + min(5000 * repair.conflict_count, 20 * self.size))
            if self.is_noisy:
                work += self.effort * (self.base / 2 + 30 * self.size)
                if rebuilding:
                    repair.rebuild(0.7, 0.1)
                    repair.prune_conflicts()
                # Annealing needs nodes with several neighbours to hold them in place.
                if len(self.layout.heads) > 3 * len(self.layout.node_kinds):
                    repair.anneal(int(work), 0.6 * self.layout.edge_gain, 0.1 * self.layout.edge_gain)
            self._mend(work)
            idle = 0 if self.has_risen(before) else idle + 1

    def _mend(self, work: float) -> None:
        if not self.is_done:
            self.repair.anneal(int(min(work / 8, 300 * self.repair.conflict_count)), 0, 0)
            self.repair.mend(int(work), _LARGEST_BALL, self.goal)
