"""The number of placements: at once if it is easy, and otherwise in shares that the cores divide between them."""

from __future__ import annotations

import threading

from graphiso.subgraphs.finding._sparse import SparseSearch
from graphiso.subgraphs.finding.racing import LONGEST_TURN, Race, threads

SHARES = 16  # the slower route spends its time on just one of them
EASY = 500_000  # work; splitting costs about as much
COUNT_ONLY = -1
_POLL_SECONDS = 0.05


def count_placements(race: Race, enough: int | None) -> int:
    """Exact if it is below `enough`."""
    whole = race.start(SparseSearch)
    whole.advance(EASY, COUNT_ONLY)
    if whole.exhausted or (enough is not None and whole.count >= enough):
        return whole.count
    if enough is None:
        return _count_in_shares(race)
    engine = race.run(1)
    if engine is None:
        return 0
    while not engine.exhausted and engine.count < enough:
        race.monitor.poll(f"{engine.count:,} so far")
        engine.advance(min(engine.work, LONGEST_TURN), COUNT_ONLY)
    return engine.count


def _count_in_shares(race: Race) -> int:
    winner = race.run(COUNT_ONLY, SHARES)
    if winner is None:
        return 0
    stopped = threading.Event()
    waiting = list(range(1, SHARES))

    def count_shares(is_main: bool) -> int:
        total = 0
        while not stopped.is_set():
            try:
                share = waiting.pop()
            except IndexError:
                break
            engine = race.start(type(winner), share, SHARES)
            while not (engine.exhausted or stopped.is_set()):
                if is_main:
                    race.monitor.poll(f"{SHARES - len(waiting)} of {SHARES} parts begun")
                engine.advance(LONGEST_TURN, COUNT_ONLY)
            total += engine.count
        return total

    if race.workers == 1:
        return winner.count + count_shares(True)
    from concurrent.futures import wait

    with threads(race.workers - 1) as pool:
        try:
            others = [pool.submit(count_shares, False) for _ in range(min(race.workers, SHARES) - 1)]
            total = winner.count + count_shares(True)
            while wait(others, _POLL_SECONDS).not_done:
                race.monitor.poll()
            return total + sum(other.result() for other in others)
        finally:
            stopped.set()
