"""The two routes take turns, and the first to have an answer gives it.

Nothing cheap tells which route suits a pair, and the wrong one may take a million times as long. Turns are measured in
work, not in time, and the routes learn of each other only between turns. So the answer does not depend on the machine,
or on whether a second core takes one of the routes.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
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
PATH_LEVELS = 7  # the numbers of common neighbours that relations tell apart
SPARSE_PATIENCE = 100  # failures before the first restart
BITSET_PATIENCE = 150
ORDERING_WORK = 10_000  # for each node and arc of the pattern, to find its symmetries
FAVOUR = 6  # in a dense target, the bitset route gets so many times the work of the sparse one


@dataclass(eq=False)
class Race:
    instance: Instance
    problem: Problem
    monitor: Monitor
    deciding: bool
    """One mapping will do. Otherwise the winner can go on to give all the others."""
    proving: bool = False
    seed: int = 0
    workers: int = 1
    rival: Engine | None = None
    """What runs against the sparse route, once that has done as much work as it takes to set up."""
    generators: list[dict[int, int]] = field(default_factory=list)
    """The automorphisms that the bitset route has used."""

    def start(self, route: type[Engine], share: int = 0, shares: int = 1) -> Engine:
        engine: Engine
        if route is SparseSearch:
            engine = SparseSearch(self.problem, SPARSE_PATIENCE if self.deciding else 0, self.seed)
        else:
            # A restart forgets what symmetry has struck, so the more there is of it, the rarer they are.
            patience = BITSET_PATIENCE * (1 + len(self.generators)) if self.deciding else 0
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
        """After each turn, the routes in the order in which their answers count."""
        problem, turn = self.problem, FIRST_TURN
        has_bitsets, entry_fee, sparse_part = self._terms()
        with ExitStack() as stack:
            pool = None
            while True:
                self.monitor.poll()
                turn = min(2 * turn, LONGEST_TURN)
                if not problem.settled:
                    # Most easy pairs end before filtering pays, so it has a small part until the turns are long.
                    problem.filter(turn // (2 if turn == LONGEST_TURN else 8))
                    if problem.refuted:
                        return
                if sparse.work >= entry_fee:
                    entry_fee = math.inf
                    self.rival = self._bitset_rival(shares) if has_bitsets else self._ordered_rival()
                rival = self.rival
                if rival is None:
                    sparse.advance(turn, room)
                    yield [sparse]
                    continue
                if isinstance(rival, BitsetSearch):
                    rival.absorb()
                if self.workers > 1 and turn >= THREAD_TURN and rival.work:  # its first turn reads what was struck
                    pool = pool or stack.enter_context(threads(1))
                    aside = pool.submit(sparse.advance, turn // sparse_part, room)
                    rival.advance(turn, room)
                    aside.result()
                else:
                    rival.advance(turn, room)
                    yield [rival]
                    sparse.advance(turn // sparse_part, room)
                yield [rival, sparse]

    def _bitset_rival(self, shares: int) -> Engine:
        if self.deciding:
            self.generators = Symmetry(self.instance, self.monitor).generators()
        return self.start(BitsetSearch, 0, shares)

    def _ordered_rival(self) -> Engine | None:
        """In a large target: the sparse route again, through one mapping of each placement. It writes no proof."""
        if self.proving or not self.deciding:
            return None
        anchors = Symmetry(self.instance, self.monitor).anchors()
        if not anchors:
            return None
        problem = self.instance.problem()
        problem.break_symmetry(anchors)
        return SparseSearch(problem, 0, self.seed)

    def _terms(self) -> tuple[bool, float, int]:
        """Whether bitsets fit, the work of setting up a rival, and what then divides the sparse route's turns."""
        pattern, target = self.instance.sides
        n, size = pattern.side.n, target.side.n
        words = (size + 63) // 64
        relations = min(n * n, PATH_LEVELS * (len(pattern.bundles) + 1))
        sets = n * n + size * relations  # the domains at every depth, and each target node's relations
        if size > MAX_BITSET_TARGET or sets * words + 2 * n * n > MAX_BITSET_WORDS:
            return False, max(LONGEST_TURN, ORDERING_WORK * (n + pattern.side.arc_count)), 1
        is_dense = target.side.arc_count >= 2 * size * words  # a set is shorter than a list of neighbours
        common_neighbours = pattern.side.arc_count**2 / n  # the work of counting them, if degrees are even
        return True, 4 * n * (size + n) + common_neighbours, FAVOUR if is_dense else 1


def _has_answer(engine: Engine, room: int) -> bool:
    return engine.exhausted or (room > 0 and engine.count > 0)


def route_of(engine: Engine | None) -> str:
    if engine is None:
        return "filtering"
    return "sparse" if isinstance(engine, SparseSearch) else "bitset"


def threads(count: int) -> Executor:
    from concurrent.futures import ThreadPoolExecutor

    return ThreadPoolExecutor(count)
