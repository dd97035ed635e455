"""Graphs as the kernels' arcs, with labels and kinds that mean the same in all of them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Monitor
from graphiso.subgraphs.common._arcs import Arcs, recode

if TYPE_CHECKING:
    from graphiso.matching import Side

Codes: TypeAlias = NDArray[np.int64]

_DIRECTIONS = 5  # none, out, in, and a loop without and with a direction
_LARGE = 100_000  # edges, from which one step of the coding is long enough to look at the clock after it


def edge_arcs(sides: Sequence[Side], monitor: Monitor) -> list[Arcs]:
    """Every edge as it is. An arc's kind stands for its label, its direction and the labels of both ends."""
    graphs = []
    for side in sides:
        if len(side.sources) >= _LARGE:
            monitor.poll()
        graphs.append(Arcs(side.node_labels, side.sources, side.targets, side.edge_labels, side.edge_labels, 0, 0))
    recode(graphs, [side.directed for side in sides])
    return graphs


def bundle_arcs(sides: Sequence[Side], monitor: Monitor) -> list[Arcs]:
    """All edges between two nodes as one, and a node's loops as part of its label: what an induced subgraph keeps."""
    whole = _Union(sides, monitor)
    count = len(whole.labels)
    # An arc's group is its two ends, lower first, and then whether it runs down: so a bundle's two views are adjacent.
    low, high = np.minimum(whole.tails, whole.heads), np.maximum(whole.tails, whole.heads)
    is_turned = np.arange(len(low)) >= len(low) // 2
    runs_down = np.where(low == high, is_turned, whole.tails > whole.heads)
    groups, kinds = whole.multisets(2 * (low * count + high) + runs_down, whole.codes)
    low, high = np.divmod(groups[::2] // 2, max(count, 1))
    upward, downward = kinds[::2], kinds[1::2]
    loops = np.zeros(count, np.int64)
    loops[low[low == high]] = upward[low == high] + 1
    labels, label_count = whole.joined(whole.labels, loops)
    kind_count = int(kinds.max(initial=0)) + 1
    graphs = []
    for own in _stretches([len(side.node_labels) for side in sides]):
        part = (own.start <= low) & (low < high) & (high < own.stop)
        ends = low[part] - own.start, high[part] - own.start
        graphs.append(Arcs(labels[own], *ends, upward[part], downward[part], label_count, kind_count))
    return graphs


def ranks(values: Codes) -> tuple[Codes, int]:
    """Each value's place among the distinct ones, and their number. No value is negative."""
    if values.max(initial=0) > 4 * len(values) + 4096:
        distinct, places = np.unique(values, return_inverse=True)
        return places, len(distinct)
    seen = np.bincount(values, minlength=1).astype(bool).cumsum()  # far quicker than sorting
    return seen[values] - 1, int(seen[-1])


class _Union:
    """The graphs side by side, with each edge twice: first all as given, then all turned round."""

    def __init__(self, sides: Sequence[Side], monitor: Monitor) -> None:
        offsets = list(accumulate((len(side.node_labels) for side in sides), initial=0))
        sources = _chained([side.sources + np.int64(at) for side, at in zip(sides, offsets, strict=False)])
        targets = _chained([side.targets + np.int64(at) for side, at in zip(sides, offsets, strict=False)])
        directed = _chained([side.directed for side in sides])
        is_loop = sources == targets
        forward = _DIRECTIONS * _chained([side.edge_labels for side in sides]) + directed + 3 * is_loop
        self.labels = _chained([side.node_labels for side in sides])
        self.tails = _chained([sources, targets])
        self.heads = _chained([targets, sources])
        self.codes = _chained([forward, forward + directed * ~is_loop])
        self._monitor = monitor if len(sources) >= _LARGE else Monitor()

    def joined(self, first: Codes, second: Codes) -> tuple[Codes, int]:
        """The `ranks` of the pairs."""
        self._monitor.poll()
        return ranks(first * (second.max(initial=0) + 1) + second)

    def multisets(self, groups: Codes, codes: Codes) -> tuple[Codes, Codes]:
        """The distinct groups in order, and for each a number that stands for the multiset of its codes.

        Each round pairs off the neighbours within a group, which halves it.
        """
        self._monitor.poll()
        order = np.argsort(groups)
        if (np.diff(groups[order]) == 0).any():
            self._monitor.poll()
            order = np.lexsort((codes, groups))
        groups, codes = groups[order], codes[order]
        while (has_next := np.r_[groups[1:] == groups[:-1], False]).any():
            places = np.arange(len(groups))
            group_start = np.maximum.accumulate(np.where(np.roll(has_next, 1), 0, places))
            leads = (places - group_start) % 2 == 0
            codes, _ = self.joined(codes[leads], np.where(has_next, np.roll(codes, -1) + 1, 0)[leads])
            groups = groups[leads]
        return groups, codes


def _chained(arrays: Sequence[NDArray[Any]]) -> Codes:
    return np.concatenate(arrays, dtype=np.int64)


def _stretches(lengths: Sequence[int]) -> list[slice]:
    return [slice(start, stop) for start, stop in pairwise(accumulate(lengths, initial=0))]
