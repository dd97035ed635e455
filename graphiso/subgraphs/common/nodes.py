"""The common induced subgraph with most nodes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from graphiso._base import Monitor
from graphiso.subgraphs.common._arcs import Arcs, Incumbent
from graphiso.subgraphs.common._cliques import CliqueSearch
from graphiso.subgraphs.common._greedy import edge_images
from graphiso.subgraphs.common._induced import InducedSearch
from graphiso.subgraphs.common._tabu import TabuSearch
from graphiso.subgraphs.common.coding import bundle_arcs, edge_arcs
from graphiso.subgraphs.common.schedule import FIRST_TURN, CommonPart, Contest, Worker
from graphiso.subgraphs.common.starts import Starts
from graphiso.subgraphs.common.symmetry import find_symmetries

if TYPE_CHECKING:
    from graphiso.matching import Side

MOST_PAIRS = 1 << 23  # of nodes with equal labels; the searches take 24 bytes for each
_ALIGNED_AT_ONCE = 150  # nodes; with fewer, the searches often end before the aligner would
_BEFORE_ALIGNING = 20_000_000  # work
_BRIEF_EFFORT = 0.2
_TABU_SHARE = 0.2
_SHARE_BESIDE_CLIQUES = 0.3
_MOST_CLIQUE_PAIRS = 4096
_FEW_CHOICES = 20  # partners for a node, on average
_FEW_KINDS = 3  # of arcs, as in a directed graph without labels


def largest_common_nodes(sides: Sequence[Side], monitor: Monitor, *, connected: bool, seed: int) -> CommonPart:
    contest = Contest(min(len(side.node_labels) for side in sides), monitor, seed)
    edges: list[Arcs] = []
    with contest.stoppable():
        edges = edge_arcs(sides, monitor)
        _search(sides, contest, connected, seed)
    nodes = shared = np.empty((2, 0), np.int32)
    if contest.best is not None:
        partners = contest.best.nodes()[0]
        images = edge_images(edges[0], edges[1], partners)
        nodes = np.stack([np.flatnonzero(partners >= 0), partners[partners >= 0]])
        shared = np.stack([np.flatnonzero(images >= 0), images[images >= 0]])
    return CommonPart(nodes, shared, contest.score, contest.bound, contest.method, contest.stopped)


def _search(sides: Sequence[Side], contest: Contest, connected: bool, seed: int) -> None:
    first, second = graphs = bundle_arcs(sides, contest.monitor)
    best = contest.best = Incumbent(first)
    label_count = max(graph.labels.max(initial=0) for graph in graphs) + 1
    counts = np.array([np.bincount(graph.labels, minlength=label_count) for graph in graphs])
    contest.limit(min(int(counts.min(axis=0).sum()), _by_degrees(first, second), _by_degrees(second, first)))
    if connected:
        contest.limit(min(graph.largest_piece() for graph in graphs))
    starts = Starts(sides, graphs, contest, connected=connected)
    starts.grow()
    pair_count = int(counts[0] @ counts[1])
    is_large = pair_count > MOST_PAIRS or min(len(side.node_labels) for side in sides) >= _ALIGNED_AT_ONCE
    if not is_large and not contest.is_over:
        contest.give_turn(contest.from_below(InducedSearch(first, second, connected, best, contest.clock)), FIRST_TURN)
    starts.try_whole()
    if is_large:
        starts.align(seed)
    if contest.is_over:
        return
    if pair_count > MOST_PAIRS:
        contest.stopped = "too-large"
        return
    contest.monitor.begin("finding symmetries")
    for graph in graphs:
        find_symmetries(graph, contest.monitor)
    tabu = Worker("tabu search", _TABU_SHARE, TabuSearch(first, second, connected, best, contest.clock).advance)
    exact = InducedSearch(first, second, connected, best, contest.clock)
    workers = [tabu, contest.from_above(exact)]
    if not connected and _suits_cliques(first, pair_count):
        cliques = CliqueSearch(first, second, best, contest.clock)
        workers = [tabu, contest.from_below(cliques), contest.from_above(exact, _SHARE_BESIDE_CLIQUES)]
    if not is_large:
        contest.take_turns(workers, _BEFORE_ALIGNING)
        starts.align(seed, _BRIEF_EFFORT)
    contest.take_turns(workers)


def _suits_cliques(first: Arcs, pair_count: int) -> bool:
    """Labels leave few pairs and many clashes between them, which colouring sees and the cells do not."""
    labels, kinds = first.labels, first.arcs()[2]
    has_few_choices = labels.min() < labels.max() and pair_count <= _FEW_CHOICES * len(labels)
    return pair_count <= _MOST_CLIQUE_PAIRS and bool(has_few_choices or len(set(kinds.tolist())) > _FEW_KINDS)


def _by_degrees(own: Arcs, other: Arcs) -> int:
    """A bound: `own` must lose enough nodes to be left with no more edges than as many nodes of `other` have."""
    own_degrees, other_degrees = (np.sort(graph.degrees)[::-1].astype(np.int64) for graph in (own, other))
    sizes = np.arange(min(len(own_degrees), len(other_degrees)) + 1)
    fewest = own_degrees.sum() // 2 - np.r_[0, own_degrees.cumsum()][len(own_degrees) - sizes]
    most = np.r_[0, other_degrees.cumsum()][sizes] // 2
    return int(sizes[fewest <= most].max())
