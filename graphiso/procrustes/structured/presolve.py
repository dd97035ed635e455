"""What can be proved of B P = P A before any optimisation: which rows and columns may be paired, or that none can.

For a permutation P, each entry of B P - P A is an entry of B less an entry of A, and no norm is below the largest
entry. So if the entries fall into bands that lie more than gamma apart, a P within gamma must keep every entry in
its band. That is a question about whole numbers, which is answered here without rounding.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from graphiso._base import Matrix, Monitor, Vector
from graphiso.procrustes.model import Cells
from graphiso.procrustes.structured.recognition import TwoSided

_EXACT = 2.0**53  # below this, sums and products of whole numbers in floating point are exact
_LONGEST_POWER = 3  # gives the closed walks of up to 6 steps, which tell most regular graphs' vertices apart
_EIGENVALUE_ERROR = 1e-12  # for each row, relative to the largest singular value: far above LAPACK's error


class Bands:
    """The entries of both matrices, grouped wherever neighbouring values lie within `tolerance`."""

    def __init__(self, pair: TwoSided, tolerance: float) -> None:
        values = np.union1d(_distinct(pair.A), _distinct(pair.B))
        steps = np.diff(values)
        is_break = steps > tolerance
        lowest = values[np.r_[True, is_break]]
        highest = values[np.r_[is_break, True]]
        width = float((highest - lowest).max())

        self.tolerance = tolerance
        # Each entry is replaced by the number of its band.
        self.labelled = pair._replace(A=_numbered(pair.A, lowest), B=_numbered(pair.B, lowest))
        # The least value of a P that breaks a band, rounded down. With one band, none does.
        self.separation = math.nextafter(steps[is_break].min(), 0) if is_break.any() else math.inf
        # What the differences within the bands can add up to, in any norm.
        noise = width * len(pair.A)
        # Every P that keeps the bands is within the tolerance.
        self.are_tight = noise <= tolerance
        # The bands hide nothing but noise, so their numbers can stand for the entries.
        self.are_narrow = self.are_tight or (width <= tolerance and noise < self.separation < math.inf)


def refine(pair: TwoSided, monitor: Monitor) -> TwoSided | None:
    """Finer cells, which every P with B P = P A keeps; None if there is no such P. Entries are whole, from 0 up."""
    n = len(pair.A)
    cells = np.concatenate([pair.cells_a, pair.cells_b])  # both sides together, so that their numbers agree
    for marks in _closed_walks(pair, monitor):
        cells = _equitable(pair, _split(cells, marks), monitor)
        sizes = np.bincount(cells)
        if not np.array_equal(2 * np.bincount(cells[:n], minlength=len(sizes)), sizes):
            return None
        if len(sizes) == n:
            break
    return pair._replace(cells_a=cells[:n], cells_b=cells[n:])


def spectra_differ(pair: TwoSided, monitor: Monitor) -> bool:
    """Whether the singular values show that no P has B P = P A."""
    first, second = monitor.wait_for(lambda: [np.linalg.svd(M, compute_uv=False) for M in (pair.A, pair.B)])
    return bool(np.abs(first - second).max() > _EIGENVALUE_ERROR * len(first) * max(first[0], second[0]))


def _distinct(M: Matrix) -> Vector:
    low, high = M.min(), M.max()
    if ((low == M) | (high == M)).all():  # a plain adjacency matrix needs no sort
        return np.array([low, high])
    return np.unique(M)


def _numbered(M: Matrix, lowest: Vector) -> Matrix:
    """For each entry the number of its band, where the bands begin at `lowest`."""
    if len(lowest) == 2:  # likewise, no search
        return (lowest[1] <= M).astype(float)
    return np.searchsorted(lowest[1:], M, side="right").astype(float)


def _closed_walks(pair: TwoSided, monitor: Monitor) -> Iterator[list[Vector]]:
    """The diagonals of rising powers, A's before B's. They tell apart rows that sums alone cannot."""
    matrices = powers = [pair.A, pair.B]
    yield [np.concatenate([M.diagonal() for M in matrices])]
    for _ in range(1, _LONGEST_POWER):
        monitor.poll()
        lower = powers
        powers = [power @ M for power, M in zip(lower, matrices, strict=True)]
        marks = [
            np.concatenate([np.einsum("ij,ji->i", left, right) for left, right in zip(powers, others, strict=True)])
            for others in (lower, powers)
        ]
        # Nothing is negative, so a sum that ends below the limit never passed it.
        if max(mark.max() for mark in marks) >= _EXACT:
            return
        yield marks


def _equitable(pair: TwoSided, cells: Cells, monitor: Monitor) -> Cells:
    """Split the cells by their rows' and columns' sums, under a random weight for each cell, until none splits.

    The sums are exact, so a split is always right. Unlucky weights can only miss one.
    """
    n = len(pair.A)
    heaviest = int(_EXACT / (n * max(pair.A.max(), pair.B.max(), 1.0)))
    rng = np.random.default_rng(0)
    while True:
        monitor.poll()
        count = int(cells.max()) + 1
        if count >= n:  # each row has one partner left, or some row has none
            return cells
        weights = rng.integers(heaviest, size=count).astype(float)[cells]
        first, second = weights[:n], weights[n:]
        row_sums = np.concatenate([pair.A @ first, pair.B @ second])
        column_sums = np.concatenate([first @ pair.A, second @ pair.B])
        cells = _split(cells, [row_sums, column_sums])
        if cells.max() + 1 == count:
            return cells


def _split(cells: Cells, marks: list[Vector]) -> Cells:
    """New cells, whose members share their old cell and every mark."""
    keys = np.vstack([*marks, cells])
    order = np.lexsort(keys)
    ordered = keys[:, order]
    finer = np.zeros(len(cells), np.intp)
    finer[order[1:]] = np.cumsum((ordered[:, 1:] != ordered[:, :-1]).any(axis=0))
    return finer
