"""The squared distance of two graphs from their entries alone. Matrices are built only for a stage that needs them."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import svds

from graphiso._base import Monitor, Vector
from graphiso.matching.costs import Costs, Distances, Span, require_moderate, squared_distance
from graphiso.matching.entries import Differences, Entries, SparseInstance
from graphiso.matching.instance import MAX_DECOMPOSED, Terms, patiently
from graphiso.matching.relaxation import Relaxation
from graphiso.permutations import Permutation
from graphiso.procrustes import EXACT_BELOW, Norm, Quadratic, are_whole, norm_of


class SparseDistances(Costs):
    """As `Distances`."""

    def __init__(self, instance: SparseInstance) -> None:
        values = [side.values for side in instance.entries]
        require_moderate(*values)
        self.instance = instance
        self.size = instance.n
        self.free = instance.free
        self.is_whole = are_whole(*values)
        self.step = 1 if instance.has_labels else 2
        self._last: tuple[Permutation, Differences] | None = None

    @cached_property
    def dense(self) -> Distances:
        return Distances(self.instance.dense())

    def estimate(self, permutation: Permutation) -> float:
        return float(self.span(permutation).middle)

    def span(self, permutation: Permutation, *, exactly: bool = False) -> Span:
        found = self._differences(permutation)
        labels = int(found.relabelled.sum()) + len(found.relabelled_nodes)
        return squared_distance(found.old, found.new, labels, self.is_whole, exactly)

    def _differences(self, permutation: Permutation) -> Differences:
        """The solver asks about one mapping several times in a row."""
        if self._last is None or not np.array_equal(self._last[0], permutation):
            self._last = permutation.copy(), self.instance.differences(permutation)
        return self._last[1]

    def floor(self) -> Fraction:
        return Fraction(0)

    def counting_bound(self) -> Fraction:
        """From what no mapping changes: the entries, the sums and sizes of the lines, and the nodes' labels."""
        n, sides = self.size, self.instance.entries
        length = min(n * n, sum(len(side.values) for side in sides))
        ours, theirs = (np.sort(np.r_[side.values, np.zeros(length - len(side.values))]) for side in sides)
        bound = squared_distance(ours, theirs, 0, self.is_whole).low
        sizes = np.abs(np.r_[sides[0].values, sides[1].values])
        if sizes.any():
            # An entry that faces a zero costs its square.
            lacking = self._line_gaps([(side.values != 0) * 1.0 for side in sides])
            bound = max(bound, lacking * Fraction(sizes[sizes > 0].min()) ** 2)
        if self.is_whole and sizes.sum() < EXACT_BELOW:  # a whole number is at most its square
            bound = max(bound, Fraction(self._line_gaps([side.values for side in sides])))
        if self.instance.node_labels is not None:
            count = max(int(labels.max(initial=0)) for labels in self.instance.node_labels) + 1
            ours, theirs = (np.bincount(labels, minlength=count)[1:] for labels in self.instance.node_labels)
            bound += int(min(ours.sum(), theirs.sum()) - np.minimum(ours, theirs).sum())
        return bound

    def _line_gaps(self, values: list[Vector]) -> int:
        """The least total by which the sums of paired rows differ, or of paired columns if that is more."""
        n = self.size
        ours, theirs = (
            np.sort([np.bincount(lines, numbers, n) for lines in np.divmod(side.places, n)])
            for side, numbers in zip(self.instance.entries, values, strict=True)
        )
        return int(np.abs(ours - theirs).sum(axis=1).max())

    def value(self, permutation: Permutation, norm: Norm) -> float:
        """In l1, l2 or l-infinity. A label that differs adds 1 to the square of its entry."""
        found, n = self._differences(permutation), self.size
        places, where = np.unique(np.r_[found.places, found.relabelled_nodes * (n + 1)], return_inverse=True)
        if not len(places):
            return 0.0
        gaps = np.bincount(where[: len(found.places)], found.old - found.new, len(places))
        extra = np.bincount(where, np.r_[found.relabelled, np.ones(len(found.relabelled_nodes))])
        gaps = np.where(extra > 0, np.copysign(np.sqrt(gaps * gaps + extra), gaps), gaps)
        rows, columns = (np.unique(lines, return_inverse=True)[1] for lines in np.divmod(places, n))
        if norm is not Norm.L2:
            return float(np.bincount(columns if norm is Norm.L1 else rows, np.abs(gaps)).max())
        size = float(np.abs(gaps).max())
        residual = sparse.csr_array((gaps / size, (rows, columns)))
        if min(residual.shape) <= MAX_DECOMPOSED:
            gram = residual @ residual.T if residual.shape[0] < residual.shape[1] else residual.T @ residual
            return size * norm_of(gram.toarray(), norm) ** 0.5
        start = np.random.default_rng(0).standard_normal(min(residual.shape))
        return size * float(svds(residual, k=1, v0=start, return_singular_vectors=False)[0])

    def quick_bound(self, monitor: Monitor) -> Fraction:
        return patiently(monitor, self.size, lambda: self.dense).quick_bound(monitor)

    def relaxation(self, monitor: Monitor) -> Relaxation:
        return self.dense.relaxation(monitor)

    def terms(self) -> Terms:
        return self.dense.terms()

    def quadratic(self) -> Quadratic:
        return self.dense.quadratic()


def is_symmetric(side: Entries, n: int) -> bool:
    rows, columns = np.divmod(side.places, n)
    mirrored = columns * n + rows
    order = np.argsort(mirrored)
    pairs = (mirrored, side.places), (side.values, side.values), (side.labels, side.labels)
    return all(np.array_equal(moved[order], given) for moved, given in pairs)
