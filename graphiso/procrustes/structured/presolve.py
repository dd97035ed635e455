"""What can be proved of B P = P A before any optimisation: which rows and columns may be paired, or that none can.

For a permutation P, each entry of B P - P A is an entry of B less an entry of A, and no norm is below the largest
entry. So if the entries fall into bands that lie more than gamma apart, a P within gamma must keep every entry in
its band. That is a question about whole numbers, which is answered here without rounding.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from graphiso._base import Matrix, Monitor, Vector
from graphiso.procrustes.model import Cells
from graphiso.procrustes.structured.recognition import TwoSided

_EXACT = 2.0**53  # below this, sums and products of whole numbers in floating point are exact
_EXACT_SINGLE = 2.0**24  # likewise in single precision, where products take half the time
_HASH_BITS = 40  # of a 64-bit sort key; the others hold the cell
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio: it spreads every bit into the high ones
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
        if is_break.all() and np.array_equal(values, np.arange(len(values))):  # as in an adjacency matrix
            self.labelled = pair
        else:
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
    # Both sides are numbered together, A's rows first, so that equal numbers mean the same.
    cells = np.concatenate([pair.cells_a, pair.cells_b])
    sums = _WeightedSums(pair)
    for marks in _closed_walks(pair, monitor):
        cells = _split(cells, marks)
        count = 0
        while count <= cells.max() < n - 1:  # the last round split a cell, and some cell is left to split
            monitor.poll()
            count = int(cells.max()) + 1
            cells = _split(cells, sums.under(cells))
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
    """Most entries of an adjacency matrix are zero, and those need no sort."""
    nonzero = M[M != 0]
    return np.unique(nonzero if nonzero.size == M.size else np.append(nonzero, 0.0))


def _numbered(M: Matrix, lowest: Vector) -> Matrix:
    """For each entry the number of its band, where the bands begin at `lowest`. Zeros share one search."""
    numbers = np.full(M.shape, float(np.searchsorted(lowest[1:], 0.0, side="right")))
    is_nonzero = M != 0
    numbers[is_nonzero] = np.searchsorted(lowest[1:], M[is_nonzero], side="right")
    return numbers


def _closed_walks(pair: TwoSided, monitor: Monitor) -> Iterator[list[Vector]]:
    """The diagonals of rising powers, A's before B's. They tell apart rows that sums alone cannot."""
    yield [np.concatenate([pair.A.diagonal(), pair.B.diagonal()])]
    # No entry of the k-th power exceeds the largest row sum to the k.
    degree = float(max(pair.A.sum(axis=1).max(), pair.B.sum(axis=1).max()))
    precision: Any = np.float32 if degree ** (2 * _LONGEST_POWER) < _EXACT_SINGLE else np.float64
    matrices = powers = [pair.A.astype(precision), pair.B.astype(precision)]
    for exponent in range(2, _LONGEST_POWER + 1):
        if degree ** (2 * exponent) >= _EXACT:
            return
        monitor.poll()
        lower = powers
        powers = [power @ M for power, M in zip(lower, matrices, strict=True)]
        yield [_diagonals(powers, lower), _diagonals(powers, powers)]


def _diagonals(lefts: list[Matrix], rights: list[Matrix]) -> Vector:
    """Of each product left @ right, without the rest of it."""
    return np.concatenate([np.einsum("ij,ji->i", left, right) for left, right in zip(lefts, rights, strict=True)])


class _WeightedSums:
    """The sums of rows and columns under a random weight for each cell, small enough that they are exact."""

    def __init__(self, pair: TwoSided) -> None:
        self.A, self.B = pair.A, pair.B
        self.is_symmetric = np.array_equal(pair.A, pair.A.T) and np.array_equal(pair.B, pair.B.T)
        n = len(pair.A)
        heaviest = int(_EXACT / (n * max(pair.A.max(), pair.B.max(), 1.0)))
        self.weights = np.random.default_rng(0).integers(heaviest, size=n).astype(float)

    def under(self, cells: Cells) -> list[Vector]:
        first, second = self.weights[cells].reshape(2, -1)
        sums = [np.concatenate([self.A @ first, self.B @ second])]
        if not self.is_symmetric:
            sums.append(np.concatenate([first @ self.A, second @ self.B]))
        return sums


def _split(cells: Cells, marks: list[Vector]) -> Cells:
    """New cells, whose members share their old cell and a hash of their marks. A collision only misses a split."""
    hashes = np.zeros(len(cells), np.uint64)
    for mark in marks:
        hashes = (hashes + mark.astype(np.uint64)) * _MIXER
    keys = (cells.astype(np.uint64) << _HASH_BITS) | (hashes >> (64 - _HASH_BITS))
    order = keys.argsort()
    ordered = keys[order]
    finer = np.zeros(len(cells), np.intp)
    finer[order[1:]] = (ordered[1:] != ordered[:-1]).cumsum()
    return finer
