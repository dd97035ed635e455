"""Which stages `match` runs on which graphs: the exact search, the sparse aligner, the dense solver."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from graphiso._base import Monitor
from graphiso.errors import TimedOutError
from graphiso.matching.edit_model import Side
from graphiso.matching.entries import SparseInstance
from graphiso.matching.instance import patiently
from graphiso.matching.other_norms import NormSearch, norm_floor
from graphiso.matching.solver import BRANCHED, SMALL, Solver
from graphiso.matching.sparse import Aligner, Prices
from graphiso.matching.sparse_costs import SparseDistances, is_symmetric
from graphiso.permutations import Permutation
from graphiso.procrustes import ROUNDING_GAP, UNLIMITED, Norm, exact_root, float_below, is_within_gap
from graphiso.search import Encoding, compare, edge_code, encode_labelled

_ISOMORPHISM_SECONDS = 30.0
_RELAXED = 2000  # nodes, up to which the dense stages run on any graph
_MAX_ENTRIES = 6000**2  # of the dense matrices, of which about twenty are alive at once
_DENSE = 0.05  # the density from which the dense stages run on all that fits
_TOO_DENSE = 0.2  # from which they alone run
_CLOSE = 0.005  # a mapping this near its bound, as a share of the squared entries, needs no relaxation
_TIGHT = 1.05  # a value this near its bound is not worth a spectrum

# The square of the distance is a constant, less twice each product of entries, plus 1 for each label that differs.
# An undirected edge has two entries. Each node has a partner, so what a pair of nodes is worth does not matter.
_PRICES = Prices(worth=np.array([4.0, 2, 2, 1]), penalty=np.array([2.0, 1, 1, 1]))


class Outcome(NamedTuple):
    best: Permutation
    value: float
    lower_bound: float
    optimal: bool
    method: str
    stopped: str | None


def solve(
    instance: SparseInstance, norm: Norm, gap: float | None, effort: float, seed: int, monitor: Monitor
) -> Outcome:
    """In the Frobenius norm, which is also the start for the others."""
    squared_gap = None if gap is None else min(gap, 1.0) * (2 - min(gap, 1.0))
    costs = SparseDistances(instance)
    solver = _GraphSolver(costs, squared_gap, effort, seed, monitor)
    # Closing the gap in the Frobenius norm would not close it in another, so those get just the first bound.
    solver.run(lambda: _isomorphism(instance, monitor), UNLIMITED if norm is Norm.FROBENIUS else 1)
    bound = float_below(exact_root(solver.lower_bound))
    if norm is Norm.FROBENIUS:
        value = float(exact_root(solver.span.middle))
        return Outcome(solver.best, value, bound, solver.is_optimal, solver.method, solver.stopped)
    if instance.n > SMALL and (solver.stopped or instance.n > _RELAXED):
        value, bound = costs.value(solver.best, norm), norm_floor(bound, instance.n)
        is_whole = norm is not Norm.L2 and costs.is_whole and not instance.has_labels
        bound = min(value, float(math.ceil(bound)) if is_whole else bound)
        optimal = is_within_gap(value, bound, max(gap or 0.0, 0.0 if is_whole else ROUNDING_GAP))
        return Outcome(solver.best, value, bound, optimal, solver.method, solver.stopped)
    search = NormSearch(costs.dense.instance, norm, solver.best, solver.method, bound, monitor)
    if solver.stopped is None:
        with solver.stoppable():
            search.run(effort, solver.rng)
    bound = min(search.lower_bound, search.value)
    return Outcome(search.best, search.value, bound, search.is_optimal(gap), search.method, solver.stopped)


class _GraphSolver(Solver):
    """The dense solver, with the sparse aligner before it, after it or in its place."""

    costs: SparseDistances

    def _search(self) -> None:
        instance = self.costs.instance
        self.monitor.begin("lower bound")
        self._bound = max(self._bound, patiently(self.monitor, instance.n, self.costs.counting_bound))
        if self._is_done:
            return
        if not self._fits_matrices:
            self._align(self.effort)
        elif instance.density > _TOO_DENSE or (instance.free <= BRANCHED and instance.n <= SMALL):
            super()._search()
        else:
            self._combine()

    @property
    def _fits_matrices(self) -> bool:
        instance = self.costs.instance
        ours, theirs = instance.entries
        shared = np.intersect1d(ours.labels, theirs.labels) if instance.has_edge_labels else ()
        if instance.n**2 > _MAX_ENTRIES or len(shared) * instance.n**2 > 2 * _MAX_ENTRIES:  # a matrix for each label
            return False
        return instance.n <= _RELAXED or instance.density >= _DENSE

    def _combine(self) -> None:
        """Growth finds a few edits that the relaxation misses, and the relaxation does better under heavy noise."""
        values = np.concatenate([side.values for side in self.costs.instance.entries])
        is_large, is_weighted = self.costs.free > SMALL, bool((values != values[:1]).any())
        close = _CLOSE * float(values @ values)
        if not is_weighted or self._bound <= close:
            self._align(self.effort / 20 if is_large else self.effort)
        if self._is_done:
            return
        if not is_large:
            self._search_locally(self._starts())
        elif self.span.high - self._bound <= close:
            self._align(self.effort)
        elif is_weighted:
            self._search_locally(self._starts())
            self._align(self.effort / 8, fresh=False)
        else:
            relaxation, centre = self._relaxed()
            self._polish(relaxation.sharpened(centre, 30))
        if not self._is_done and (not is_large or self.span.high > _TIGHT * self._bound):
            self._raise_bound()

    def _polish(self, start: Permutation) -> None:
        """Without weights, repair does what annealing would, and sooner. It goes on with the route that is ahead."""
        self.offer(start, "relaxation")
        self._align(self.effort / 2 if self.method == "relaxation" else 2 * self.effort, fresh=False)

    def _align(self, effort: float, *, fresh: bool = True) -> None:
        """From the best mapping so far, and unless told otherwise also from nothing."""
        self.monitor.begin("sparse alignment")
        instance = self.costs.instance
        first, second, weights = self._sides
        seeds = [(v, v) for v in range(instance.free, instance.n)]
        hint, seed = instance.completed(self.best), int(self.rng.spawn(1)[0].integers(2**32))
        aligner = Aligner(first, second, _PRICES, self.monitor, weights=weights, seeds=seeds, hint=hint, seed=seed)
        try:
            aligner.run(effort, fresh=fresh)
        finally:
            found = aligner.partners[: instance.free].astype(np.intp)
            found[found < 0] = np.flatnonzero(np.bincount(found[found >= 0], minlength=instance.free) == 0)
            if not np.array_equal(found, self.best):
                self.offer(found, "sparse alignment")

    @cached_property
    def _sides(self) -> tuple[Side, Side, np.ndarray]:
        return patiently(self.monitor, self.costs.size, lambda: _as_sides(self.costs.instance))


def _as_sides(instance: SparseInstance) -> tuple[Side, Side, np.ndarray]:
    """An edge for each entry, or for each pair of entries if both matrices are symmetric; and the edges' weights."""
    n, sides, weights = instance.n, [], []
    symmetric = all(is_symmetric(entries, n) for entries in instance.entries)
    for side, entries in enumerate(instance.entries):
        rows, columns = np.divmod(entries.places, n)
        taken = rows <= columns if symmetric else slice(None)
        rows, columns = rows[taken].astype(np.int32), columns[taken].astype(np.int32)
        labels = np.zeros(n, np.int32) if instance.node_labels is None else instance.node_labels[side].astype(np.int32)
        sides.append(Side(labels, rows, columns, (rows == columns) | (not symmetric), entries.labels[taken]))
        weights.append(entries.values[taken])
    return sides[0], sides[1], np.concatenate(weights)


def _isomorphism(instance: SparseInstance, monitor: Monitor) -> Permutation | None:
    """A mapping of value 0, if the exact search finds one before long."""
    monitor.begin("isomorphism")
    encodings = patiently(monitor, instance.n, lambda: _encodings(instance))
    if encodings:
        with suppress(TimedOutError):
            limit = Monitor(min(monitor.remaining / 2, _ISOMORPHISM_SECONDS))
            image = compare(encodings[0], encodings[1], limit).find_isomorphism()
            if image is not None:
                return image[: instance.free].astype(np.intp)
    return None


def _encodings(instance: SparseInstance) -> list[Encoding]:
    """Of both matrices with their labels and seeds. There are none if their entries already differ."""
    n, encodings = instance.n, []
    ours, theirs = (np.sort(side.values[side.values != 0]) for side in instance.entries)
    if not np.array_equal(ours, theirs):
        return []
    values = np.unique(np.r_[ours[np.diff(ours, prepend=-np.inf) > 0], 0.0])
    used = [(side.values != 0) | (side.labels != 0) for side in instance.entries]
    keys = [
        side.labels[taken] * np.intp(len(values)) + np.searchsorted(values, side.values[taken])
        for side, taken in zip(instance.entries, used, strict=True)
    ]
    ranks = np.split(np.unique(np.concatenate(keys), return_inverse=True)[1], [len(keys[0])])
    for side, entries in enumerate(instance.entries):
        rows, columns = np.divmod(entries.places[used[side]], n)
        is_arc = rows != columns
        colours = np.full((n, 3), -1)
        colours[rows[~is_arc], 0] = ranks[side][~is_arc]
        colours[instance.free :, 1] = np.arange(instance.free, n)
        if instance.node_labels is not None:
            colours[:, 2] = instance.node_labels[side]
        codes = edge_code(ranks[side][is_arc], np.ones(int(is_arc.sum()), bool))
        encodings.append(encode_labelled(list(map(tuple, colours.tolist())), rows[is_arc], columns[is_arc], codes))
    return encodings
