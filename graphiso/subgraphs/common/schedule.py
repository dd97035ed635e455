"""Runs several searches in turns on one incumbent, until it meets the bound or the time is up.

Turns are measured in the kernels' units of work, never in seconds, so a run that ends by itself is reproducible.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, Protocol

from graphiso._base import Monitor, Stoppable
from graphiso.graph import Indices
from graphiso.search import Clock
from graphiso.subgraphs.common._arcs import Incumbent

EXACT = "branch and bound"
FIRST_TURN = 200_000  # units of work, each about a nanosecond
_LONGEST_TURN = 20_000_000
_SLOW_GROWTH = 2.5  # if a goal costs less than this many times the one before, goals are set further apart


class CommonPart(NamedTuple):
    """Column i of `nodes` lists one shared node as each graph numbers it, and likewise for `edges`."""

    nodes: Indices
    edges: Indices
    size: int
    upper_bound: int
    method: str
    stopped: str | None


class Search(Protocol):
    def advance(self, work: int) -> bool: ...


class SearchWithGoal(Search, Protocol):
    def restart(self, goal: int) -> None: ...


class Worker(NamedTuple):
    method: str
    share: float
    """Of each turn."""
    advance: Callable[[int], object]


class Contest(Stoppable):
    """The best answer, and a proved bound on its score. One `unit` of score is one node or edge of size."""

    def __init__(self, bound: int, monitor: Monitor, seed: int, unit: int = 1) -> None:
        self.best: Incumbent | None = None
        self.bound = bound
        self.unit = unit
        self.monitor = monitor
        self.clock = Clock(monitor, seed)
        self.method = EXACT

    @property
    def score(self) -> int:
        return 0 if self.best is None else self.best.score

    @property
    def is_over(self) -> bool:
        return self.score >= self.bound

    def limit(self, bound: int) -> None:
        """Take note that nothing better than the incumbent scores above `bound`."""
        self.bound = min(self.bound, max(bound, self.score))

    @contextmanager
    def crediting(self, method: str) -> Iterator[None]:
        """Name the method if the block improves the answer, even if it is cut short."""
        before = self.score
        try:
            yield
        finally:
            if self.score > before:
                self.method = method

    def take_turns(self, workers: Sequence[Worker], work: float = math.inf) -> None:
        turn = FIRST_TURN
        end = self.clock.work + work
        while not self.is_over and self.clock.work < end:
            self.monitor.begin(f"searching between {self.score // self.unit:,} and {self.bound // self.unit:,}")
            for worker in workers:
                self.give_turn(worker, turn)
            turn = min(turn + turn // 4, _LONGEST_TURN)

    def give_turn(self, worker: Worker, turn: int) -> None:
        if not self.is_over:
            with self.crediting(worker.method):
                worker.advance(int(turn * worker.share))

    def from_below(self, search: Search, share: float = 1) -> Worker:
        """Looks for anything better than the incumbent. It bounds nothing until it is done."""

        def advance(work: int) -> None:
            if search.advance(work):
                self.limit(0)

        return Worker(EXACT, share, advance)

    def from_above(self, search: SearchWithGoal, share: float = 1) -> Worker:
        """Asks for sizes just under the bound, where pruning is strong. Each size that fails lowers the bound."""
        return Worker(EXACT, share, _Descent(self, search).advance)


class _Descent:
    def __init__(self, contest: Contest, search: SearchWithGoal) -> None:
        self.contest = contest
        self.search = search
        self.goal: int | None = None
        self.stride = 1
        self.work = 0  # on the present goal
        self.last_work = 0

    def advance(self, work: int) -> None:
        contest, clock = self.contest, self.contest.clock
        end = clock.work + work
        while clock.work < end and not contest.is_over:
            if self.goal is None:
                self.goal = self._next_size() * contest.unit
                self.search.restart(self.goal)
            before = clock.work
            is_done = self.search.advance(end - before)
            self.work += clock.work - before
            if is_done:
                contest.limit(self.goal - 1)
                is_slow = self.work < _SLOW_GROWTH * self.last_work
                self.stride = 2 * self.stride if is_slow else max(1, self.stride // 2)
                self.last_work = self.work
                self.work = 0
                self.goal = None

    def _next_size(self) -> int:
        reached, bound = self.contest.score // self.contest.unit, self.contest.bound // self.contest.unit
        if bound - reached <= 2:  # the incumbent is then likely to be best, and one search settles both sizes
            return min(reached + 1, bound)
        # At most half way to the incumbent, which may be far from the truth.
        return bound + 1 - min(self.stride, (bound - reached + 1) // 2)
