"""The two routes take turns, and the first to have an answer gives it.

Nothing cheap tells which route suits a pair, and the wrong one may take a million times as long. Turns are measured in
work, not in time, and the routes learn of each other only between turns. So the answer does not depend on the machine,
or on whether a second core takes one of the routes.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

from graphiso._base import Monitor
from graphiso.subgraphs.finding._bitset import BitsetSearch
from graphiso.subgraphs.finding._problem import Engine, Problem
from graphiso.subgraphs.finding._relations import Relations
from graphiso.subgraphs.finding._sparse import SparseSearch
from graphiso.subgraphs.finding.instance import Instance
from graphiso.subgraphs.finding.symmetry import Symmetry

if TYPE_CHECKING:
    from concurrent.futures import Executor

# Work is in steps of about a nanosecond.
FIRST_TURN = 100_000
LONGEST_TURN = 16_000_000  # between two looks at the clock
THREAD_TURN = 4_000_000  # a shorter one is not worth a thread
MAX_BITSET_WORDS = 1 << 26  # 512 MB, of which most searches touch little
MAX_BITSET_TARGET = 1 << 14  # nodes
SPARSE_PATIENCE = 100  # failures before the first restart
BITSET_PATIENCE = 150
FAVOUR = 6  # in a dense target, the bitset route gets so many times the work of the sparse one


class Race:
    """`deciding` says that one mapping will do. Otherwise the winner can go on to give all the others."""

    def __init__(
        self, instance: Instance, problem: Problem, monitor: Monitor, *, deciding: bool, seed: int = 0, workers: int = 1
    ) -> None:
        self.instance, self.problem, self.monitor = instance, problem, monitor
        self.deciding, self.seed, self.workers = deciding, seed, workers
        self.generators: list[dict[int, int]] = []
        """The automorphisms that the bitset route has used."""
        self.bitset: BitsetSearch | None = None

    def start(self, route: type[Engine], share: int = 0, shares: int = 1) -> Engine:
        engine: Engine
        if route is SparseSearch:
            engine = SparseSearch(self.problem, SPARSE_PATIENCE if self.deciding else 0, self.seed)
        else:
            patience = BITSET_PATIENCE if self.deciding else 0
            engine = BitsetSearch(self.problem, patience, self.seed, Relations(self.problem), self.generators)
        if shares > 1:
            engine.take_share(share, shares)
        return engine

    def run(self, room: int, shares: int = 1, watch: Callable[[int], None] | None = None) -> Engine | None:
        """The route that first has a mapping or ends, on the first share; None if filtering leaves a node nothing.

        With a negative `room` mappings are only counted, and the route has to end. `watch` is told after each turn how
        much of a proof is pending.
        """
        sparse = self.start(SparseSearch, 0, shares)
        sparse.advance(FIRST_TURN, room)
        if _has_answer(sparse, room):
            return sparse
        with closing(self._turns(sparse, room, shares)) as turns:
            for engines in turns:
                if watch is not None:
                    watch(sum(engine.pending for engine in engines))
                for engine in engines:
                    if _has_answer(engine, room):
                        return engine
        return None

    def _turns(self, sparse: Engine, room: int, shares: int) -> Generator[list[Engine], None, None]:
        problem, turn = self.problem, FIRST_TURN
        entry_fee, sparse_part = self._bitset_terms()
        with ExitStack() as stack:
            pool = None
            while True:
                self.monitor.poll()
                turn = min(2 * turn, LONGEST_TURN)
                if not problem.settled:
                    problem.filter(turn // 2)
                    if problem.refuted:
                        return
                if self.bitset is None and sparse.work >= entry_fee:
                    self._enter_bitset(shares)
                if self.bitset is None:
                    sparse.advance(turn, room)
                    yield [sparse]
                    continue
                self.bitset.absorb()
                if self.workers > 1 and turn >= THREAD_TURN and self.bitset.work:  # its first turn reads the problem
                    pool = pool or stack.enter_context(threads(1))
                    aside = pool.submit(sparse.advance, turn // sparse_part, room)
                    self.bitset.advance(turn, room)
                    aside.result()
                    yield [self.bitset, sparse]
                else:
                    self.bitset.advance(turn, room)
                    yield [self.bitset]
                    sparse.advance(turn // sparse_part, room)
                    yield [self.bitset, sparse]

    def _enter_bitset(self, shares: int) -> None:
        if self.deciding:
            self.generators = Symmetry(self.instance, self.monitor).generators()
        engine = self.start(BitsetSearch, 0, shares)
        assert isinstance(engine, BitsetSearch)
        self.bitset = engine

    def _bitset_terms(self) -> tuple[float, int]:
        """The work that setting up the bitset route takes, and by what the sparse route's turns are then divided."""
        pattern, target = self.instance.sides()
        n, size = pattern.side.n, target.side.n
        words = (size + 63) // 64
        relations = min(n * n, 7 * (len(pattern.bundles) + 1))
        if size > MAX_BITSET_TARGET or (n * n + size * relations) * words + 2 * n * n > MAX_BITSET_WORDS:
            return math.inf, 1
        is_dense = target.side.arc_count >= 2 * size * words  # a set is shorter than a list of neighbours
        return 4 * n * (size + n) + pattern.side.arc_count**2 / n, FAVOUR if is_dense else 1


def _has_answer(engine: Engine, room: int) -> bool:
    return engine.exhausted or (room > 0 and engine.count > 0)


def route_of(engine: Engine | None) -> str:
    if engine is None:
        return "filtering"
    return "sparse" if isinstance(engine, SparseSearch) else "bitset"


def threads(count: int) -> Executor:
    from concurrent.futures import ThreadPoolExecutor

    return ThreadPoolExecutor(count)
