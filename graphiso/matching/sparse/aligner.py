"""The front of the sparse aligner: it sets up the kernels, and keeps a valid answer however the run ends."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphiso._base import Monitor, Vector
from graphiso.errors import TimedOutError
from graphiso.matching.edit_model import EditCosts, Side
from graphiso.matching.sparse._colours import Colours
from graphiso.matching.sparse._pairing import Pairing
from graphiso.matching.sparse._repair import Repair
from graphiso.matching.sparse.layout import Layout, Prices, lay_out
from graphiso.matching.sparse.schedule import Schedule
from graphiso.matching.sparse.skeleton import chain_mappings
from graphiso.search import Clock

Partners = NDArray[np.int32]

_MAX_BRIEF = 300_000  # nodes and edges, up to which laying them out cannot outlast a time limit by much
_CYCLE_BALL = 60  # nodes, among which the shortest cycle through a node of a regular graph is sought
# A junction gains nothing by a leaf, and a chain next to nothing by one of another length.
_SKELETON_COSTS = EditCosts(relabel_node=2, relabel_edge=1.9)
_SKELETON_EFFORT = 0.1  # for each of several tries


def align(
    first: Side,
    second: Side,
    costs: EditCosts,
    monitor: Monitor,
    *,
    seeds: Iterable[tuple[int, int]] = (),
    hint: ArrayLike | None = None,
    seed: int = 0,
    effort: float = 1.0,
    floor: float = 0.0,
    on_stop: Callable[[str], None] | None = None,
) -> Partners:
    """Each node's partner in the second graph, or -1, such that the edits cost little.

    `seeds` are pairs to keep, which must not clash. `hint` is such an array too: it need not be kept, and the result
    is no worse. The search ends early at a cost of `floor`. At a timeout or Ctrl-C the best so far is returned, and
    `on_stop` is told "timed-out" or "interrupted".
    """
    aligner = Aligner(first, second, Prices.of_edits(costs), monitor, seeds=seeds, hint=hint, seed=seed)
    whole_cost = len(first.node_labels) * costs.delete_node + len(first.sources) * costs.delete_edge
    whole_cost += len(second.node_labels) * costs.insert_node + len(second.sources) * costs.insert_edge
    stopped = None
    try:
        aligner.run(effort, goal=float(whole_cost - floor))
    except TimedOutError:
        stopped = "timed-out"
    except KeyboardInterrupt:
        stopped = "interrupted"
    if stopped and on_stop:
        on_stop(stopped)
    return aligner.partners


class Aligner:
    """`partners` is valid at every moment, also after `run` has raised a timeout."""

    def __init__(
        self,
        first: Side,
        second: Side,
        prices: Prices,
        monitor: Monitor,
        *,
        weights: Vector | None = None,
        seeds: Iterable[tuple[int, int]] = (),
        hint: ArrayLike | None = None,
        seed: int = 0,
    ) -> None:
        self._sides = first, second
        self._prices = prices
        self._weights = weights
        self._monitor = monitor
        self._seed = seed % 2**64
        self._clock = Clock(monitor, self._seed)
        self._seeds = np.unique(np.array(list(seeds), np.int64).reshape(-1, 2), axis=0)
        self._start = _start(len(first.node_labels), len(second.node_labels), self._seeds, hint)
        self._repair: Repair | None = None

    @property
    def partners(self) -> Partners:
        return self._start if self._repair is None else self._repair.partners

    def run(self, effort: float, *, goal: float = math.inf, fresh: bool = True) -> None:
        """Until the gain reaches the `goal` or stops rising. Unless `fresh`, the hint is only repaired."""
        if not all(len(side.node_labels) for side in self._sides):
            return
        build = partial(lay_out, *self._sides, self._prices, self._weights)
        self._monitor.poll()
        is_brief = sum(len(side.node_labels) + len(side.sources) for side in self._sides) < _MAX_BRIEF
        layout = build() if is_brief else self._monitor.wait_for(build)
        pairing = Pairing(layout, self._clock)
        self._monitor.poll()
        colours = Colours(pairing)
        colours.describe(_stretch(layout), _cycle_radius(layout))
        repair = Repair(pairing, colours, self._seeds.tolist())
        self._monitor.poll()
        repair.offer(self._start)
        self._repair = repair
        hinted = repair.gain
        schedule = Schedule(layout, repair, self._clock, effort, goal)
        schedule.run(self._chain_mappings(layout, effort), fresh=fresh)
        if hinted > repair.gain / 2:  # the hint means something, so it should win where the two are equally good
            repair.offer(self._start)
        repair.shed()

    def _chain_mappings(self, layout: Layout, effort: float) -> Iterator[Partners]:
        return chain_mappings(layout, self._seeds.tolist(), self._align_skeletons, effort, self._seed, self._monitor)

    def _align_skeletons(self, first: Side, second: Side, seeds: list[tuple[int, int]], seed: int) -> Partners:
        aligner = _SkeletonAligner(
            first, second, Prices.of_edits(_SKELETON_COSTS), self._monitor, seeds=seeds, seed=seed
        )
        aligner.run(_SKELETON_EFFORT)
        return aligner.partners


class _SkeletonAligner(Aligner):
    """A skeleton can be its own skeleton, so it is not searched for chains again."""

    def _chain_mappings(self, layout: Layout, effort: float) -> Iterator[Partners]:
        return iter(())


def _start(count: int, other_count: int, seeds: NDArray[np.int64], hint: ArrayLike | None) -> Partners:
    """The seeds, and what of the hint agrees with them."""
    partners = np.full(count, -1, np.int32) if hint is None else np.array(hint, np.int32)
    if partners.shape != (count,) or (partners >= other_count).any():
        raise ValueError("a hint must give each node of the first graph a node of the second, or -1")
    if (seeds < 0).any() or (seeds >= (count, other_count)).any():
        raise ValueError("a seed names a node that does not exist")
    partners[np.isin(partners, seeds[:, 1]) | (partners < 0)] = -1
    partners[seeds[:, 0]] = seeds[:, 1]
    if np.bincount(partners[partners >= 0]).max(initial=0) > 1 or (partners[seeds[:, 0]] != seeds[:, 1]).any():
        raise ValueError("the seeds or the hint give a node two partners")
    return partners


def _stretch(layout: Layout) -> float:
    """How many times larger the second graph's degrees are, if that is more than a few edits would explain."""
    ours, theirs = (float(part.mean()) for part in np.split(layout.degrees, [layout.split]))
    return theirs / ours if min(ours, theirs) > 0 and abs(theirs - ours) > 0.04 * ours else 1.0


def _cycle_radius(layout: Layout) -> int:
    """Where most nodes have one degree, short cycles are the only landmarks. Elsewhere it is 0."""
    usual = layout.usual_degree
    if usual < 3:
        return 0
    return max(2, int(np.log(_CYCLE_BALL / usual) / np.log(usual - 1)))
