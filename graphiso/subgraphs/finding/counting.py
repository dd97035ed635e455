"""The number of placements: at once if it is easy, and otherwise in shares that the cores divide between them."""

from __future__ import annotations

import math
import threading
from collections import Counter
from dataclasses import replace

import numpy as np

from graphiso.graph import Graph, label_tokens
from graphiso.subgraphs.finding._sparse import SparseSearch
from graphiso.subgraphs.finding.instance import Instance
from graphiso.subgraphs.finding.racing import LONGEST_TURN, Race, threads

SHARES = 16  # the slower route spends its time on just one of them
EASY = 500_000  # work; splitting costs about as much
COUNT_ONLY = -1
_POLL_SECONDS = 0.05


def without_isolated(instance: Instance, unique: bool) -> tuple[Instance, int]:
    """The question without the pattern's isolated nodes, and the ways to add them to each of its answers.

    Unless it is induced, they may take any nodes with their labels, and the rest always leaves equally many of those.
    The target must have enough nodes of each label.
    """
    pattern, target, keys = instance.pattern, instance.target, instance.attributes.node
    has_edge = np.zeros(pattern.node_count, bool)
    has_edge[pattern.sources] = has_edge[pattern.targets] = True
    if instance.induced or has_edge.all():
        return instance, 1
    kept = np.flatnonzero(has_edge).tolist()
    labels = label_tokens(pattern.node_attrs, keys, pattern.node_count)
    taken = Counter(labels[node] for node in kept)
    offered = Counter(label_tokens(target.node_attrs, keys, target.node_count)) if keys else {"": target.node_count}
    choose = math.comb if unique else math.perm
    ways = math.prod(choose(offered[label] - taken[label], count) for label, count in (Counter(labels) - taken).items())
    index = np.cumsum(has_edge) - 1
    rest = Graph(
        len(kept),
        index[pattern.sources],
        index[pattern.targets],
        directed=pattern.directed,
        node_attrs={key: [column[node] for node in kept] for key, column in pattern.node_attrs.items()},
        edge_attrs=pattern.edge_attrs,
    )
    return replace(instance, pattern=rest), ways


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
