"""What the solver minimises: the squared distance of two graphs, or the sum of a quadratic assignment."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from graphiso._base import Matrix, Monitor, Vector
from graphiso.errors import InputError
from graphiso.matching import bounds
from graphiso.matching.instance import Instance, Terms, differ, free_terms, permuted, permuted_blocks, row_blocks
from graphiso.matching.relaxation import Relaxation
from graphiso.permutations import Permutation
from graphiso.procrustes import EXACT_BELOW, Quadratic, are_whole, as_integers, error_share

_MAX_ENTRY = 1e70  # the starts take fourth powers of entries, which must stay finite
_MAX_EXACT_TERMS = 50_000  # that are not zero, of a sum in Python's integers: a tenth of a second


class Span(NamedTuple):
    """A number lies between these two, which are equal where it is known exactly."""

    low: Fraction
    high: Fraction

    @property
    def middle(self) -> Fraction:
        return (self.low + self.high) / 2


class Costs(ABC):
    """A cost for each permutation of the `free` vertices, of `size` in all."""

    size: int
    free: int
    is_whole: bool
    step: int = 1
    """If the data is whole, costs differ by multiples of this."""

    @abstractmethod
    def estimate(self, permutation: Permutation) -> float:
        """The cost less a constant, in floats. It is never negative, so that a small one is precise."""

    @abstractmethod
    def span(self, permutation: Permutation, *, exactly: bool = False) -> Span:
        """Of the cost. Unless asked `exactly`, it is exact only where floats are."""

    @abstractmethod
    def quick_bound(self, monitor: Monitor) -> Fraction: ...

    @abstractmethod
    def floor(self) -> Fraction:
        """A bound that takes no time."""

    @abstractmethod
    def relaxation(self, monitor: Monitor) -> Relaxation: ...

    @abstractmethod
    def terms(self) -> Terms:
        """For the local search."""

    @abstractmethod
    def quadratic(self) -> Quadratic:
        """For the exact search. Its constant may be a little low."""


class Distances(Costs):
    """The square of ||A - P'BP||, with 1 more for each label that differs."""

    def __init__(self, instance: Instance) -> None:
        require_moderate(instance.A, instance.B)
        self.instance = instance
        self.size = instance.n
        self.free = instance.free
        self.is_whole = are_whole(instance.A, instance.B)
        self.step = 1 if instance.has_labels else 2  # the square is a constant less twice a product

    def estimate(self, permutation: Permutation) -> float:
        R = self.instance.residual(permutation)
        return float(np.vdot(R, R))

    def span(self, permutation: Permutation, *, exactly: bool = False) -> Span:
        return self._span_of(np.arange(self.instance.n), self.instance.completed(permutation), exactly)

    def _span_of(self, rows: Permutation, images: Permutation, exactly: bool) -> Span:
        instance = self.instance
        ours, theirs = permuted(instance.A, rows), permuted(instance.B, images)
        changed = ours != theirs
        ours, theirs = ours[changed], theirs[changed]
        labels = 0
        if instance.node_labels is not None:
            labels += int(differ(instance.node_labels[0][rows], instance.node_labels[1][images]).sum())
        if instance.edge_labels is not None:
            marked = permuted(instance.edge_labels[0], rows), permuted(instance.edge_labels[1], images)
            labels += int(differ(*marked).sum())
        return squared_distance(ours, theirs, labels, self.is_whole, exactly)

    def floor(self) -> Fraction:
        return Fraction(0)

    def quick_bound(self, monitor: Monitor) -> Fraction:
        instance = self.instance
        centre = _centre(instance.A)  # an offset that both have would drown the rest in rounding
        A, B = instance.A - centre, instance.B - centre
        labels = np.broadcast_to(0.0, A.shape)
        if instance.node_labels is not None:
            labels = differ(instance.node_labels[0][:, None], instance.node_labels[1]) * 1.0
        products = bounds.least_products(A, -2 * B, labels, self.free, monitor)
        monitor.poll()
        return _dot(A, A, self.is_whole).low + _dot(B, B, self.is_whole).low + Fraction(products)

    def relaxation(self, monitor: Monitor) -> Relaxation:
        return Relaxation(self.instance.A, self.instance.B, self.instance.free_part, monitor)

    def terms(self) -> Terms:
        products, linear = self.instance.free_part
        centre = _centre(self.instance.A)
        return Terms([(products[0][0] - centre, products[0][1] + 2 * centre), *products[1:]], linear)

    def quadratic(self) -> Quadratic:
        instance, k = self.instance, self.free
        counts = np.zeros((k, k))
        marks: list[tuple[Matrix, Matrix]] = []
        if instance.node_labels is not None:
            counts += differ(instance.node_labels[0][:k, None], instance.node_labels[1][:k])
        if instance.edge_labels is not None:
            ours, theirs = instance.edge_labels
            counts += differ(ours.diagonal()[:k, None], theirs.diagonal()[:k])
            for left, right in ((ours, theirs), (ours.T, theirs.T)):
                counts += differ(left[:k, None, k:], right[:k, k:]).sum(axis=2)
            ours, theirs = ours[:k, :k], theirs[:k, :k]
            marks = [
                ((ours == label).astype(float), differ(label, theirs).astype(float))
                for label in np.unique(ours[ours > 0])
            ]
        seeded = np.arange(k, instance.n)
        return Quadratic.of_differences(
            instance.A, instance.B, counts, k, self._span_of(seeded, seeded, True).low, marks
        )


class Products(Costs):
    """The sum of A[i, j] B[p[i], p[j]] and of linear[i, p[i]]. Each vertex after the `free` ones stays in place."""

    def __init__(self, A: Matrix, B: Matrix, linear: Matrix | None, free: int) -> None:
        self.A = A
        self.B = B
        self.linear = np.zeros(A.shape) if linear is None else linear
        self.size = len(A)
        self.free = free
        nothing = _Survey(np.zeros(len(A)), 0.0, True)
        self._surveys = _survey(A), _survey(B), nothing if linear is None else _survey(linear)
        require_moderate(*(survey.extremes for survey in self._surveys))
        self.is_whole = all(survey.is_whole for survey in self._surveys)
        self._last: tuple[Permutation, _Sum] | None = None

    def _completed(self, permutation: Permutation) -> Permutation:
        return np.r_[permutation, np.arange(self.free, len(self.A))].astype(np.intp)

    @cached_property
    def _moved(self) -> tuple[Matrix, Matrix, Matrix]:
        """With no negative entry, and with many small ones. That changes the cost only by a constant."""
        A, B = self.A, self.B
        if (A.mean() - A.min()) * (B.mean() - B.min()) > (A.max() - A.mean()) * (B.max() - B.mean()):
            A, B = -A, -B
        return A - A.min(), B - B.min(), self.linear - self.linear.min(axis=1, keepdims=True)

    def estimate(self, permutation: Permutation) -> float:
        F, D, linear = self._moved
        p = self._completed(permutation)
        return float(np.vdot(F, permuted(D, p)) + linear[np.arange(len(p)), p].sum())

    def span(self, permutation: Permutation, *, exactly: bool = False) -> Span:
        rows, images = np.arange(len(self.A)), self._completed(permutation)
        # The solver asks once more at the end, exactly. On large matrices that changes nothing, and takes long.
        if self._last is None or not np.array_equal(self._last[0], images):
            self._last = images, _sum_of(zip(_blocks(self.A), permuted_blocks(self.B, images), strict=True))
        if exactly and self._last[1].terms <= _MAX_EXACT_TERMS:
            return self._exact_span(rows, images)
        return self._with_linear(self._last[1].span(self.is_whole), rows, images, exactly)

    def _exact_span(self, rows: Permutation, images: Permutation) -> Span:
        products = _dot(permuted(self.A, rows), permuted(self.B, images), self.is_whole, exactly=True)
        return self._with_linear(products, rows, images, exactly=True)

    def _with_linear(self, products: Span, rows: Permutation, images: Permutation, exactly: bool) -> Span:
        own = _dot(self.linear[rows, images], np.ones(len(rows)), self.is_whole, exactly)
        return Span(products.low + own.low, products.high + own.high)

    def floor(self) -> Fraction:
        own = _dot(self._surveys[2].row_minima, np.ones(len(self.A)), self.is_whole).low
        ranges = [list(map(Fraction, survey.extremes.tolist())) for survey in self._surveys[:2]]
        return own + self.A.size * min(ours * theirs for ours in ranges[0] for theirs in ranges[1])

    def quick_bound(self, monitor: Monitor) -> Fraction:
        """With c and d taken from the entries, the sum is short of c sum(B) + d sum(A) - n^2 c d."""
        c, d = float(self.A.mean()), float(self.B.mean())
        products = bounds.least_products(self.A - c, self.B - d, self.linear, self.free, monitor)
        ones = np.ones_like(self.A)
        of_A, of_B = (_dot(M, ones, self.is_whole) for M in (self.A, self.B))
        constant = min(Fraction(c) * total for total in of_B) + min(Fraction(d) * total for total in of_A)
        return Fraction(products) + constant - self.A.size * Fraction(c) * Fraction(d)

    def relaxation(self, monitor: Monitor) -> Relaxation:
        """The sum is ||A - P'(c - B)P||^2 / 2 plus a constant. Like means and spreads give the best starts."""
        F, D, linear = self._moved
        spreads = [max(float(M.std()), 1 / _MAX_ENTRY) for M in (F, D)]
        A = F / spreads[0]
        B = A.mean() + (D.mean() - D) / spreads[1]
        own = np.minimum(2 * linear[: self.free, : self.free] / math.prod(spreads), _MAX_ENTRY)
        return Relaxation(A, B, free_terms([(A, -2 * B)], own), monitor)

    def terms(self) -> Terms:
        k = self.free
        return free_terms([(self.A - _centre(self.A), self.B - _centre(self.B))], self._moved[2][:k, :k])

    def quadratic(self) -> Quadratic:
        seeded = np.arange(self.free, len(self.A))
        return Quadratic.of_products(self.A, self.B, self.linear, self.free, self._exact_span(seeded, seeded).low)


def squared_distance(ours: Matrix, theirs: Matrix, labels: int, is_whole: bool, exactly: bool = False) -> Span:
    """Between two lists of entries, plus the number of labels that differ."""
    if exactly and len(ours) <= _MAX_EXACT_TERMS:
        wholes, denominator = as_integers(ours, theirs)
        exact = labels + Fraction(int(((wholes[0] - wholes[1]) ** 2).sum()), denominator**2)
        return Span(exact, exact)
    gaps = ours - theirs
    low, high = _dot(gaps, gaps, is_whole)
    return Span(max(low, Fraction(0)) + labels, high + labels)


def require_moderate(*matrices: Matrix) -> None:
    largest = max(max(M.max(initial=0.0), -M.min(initial=0.0)) for M in matrices)
    if largest > _MAX_ENTRY:
        raise InputError(f"an entry of size {largest:.3g} is too large: scale the data to at most {_MAX_ENTRY:g}")


def _centre(M: Matrix) -> float:
    """A typical entry, which is zero in a sparse matrix and whole in a whole one."""
    sample = M.ravel()[:: max(1, len(M) // 3) | 1]
    return float(np.sort(sample)[len(sample) // 2])


class _Survey(NamedTuple):
    """What one pass tells of a matrix."""

    row_minima: Vector
    greatest: float
    is_whole: bool

    @property
    def extremes(self) -> Vector:
        return np.array([self.row_minima.min(), self.greatest])


def _survey(M: Matrix) -> _Survey:
    minima, greatest, is_whole = [], -math.inf, True
    for block in _blocks(M):
        minima.append(block.min(axis=1))
        greatest = max(greatest, float(block.max()))
        is_whole = is_whole and are_whole(block)
    return _Survey(np.concatenate(minima), greatest, is_whole)


def _blocks(M: Matrix) -> list[Matrix]:
    return [M[rows] for rows in row_blocks(M)]


class _Sum(NamedTuple):
    """Of products, in floats."""

    total: float
    size: float  # the sum of their absolute values
    terms: int  # that have no factor of zero

    def span(self, is_whole: bool) -> Span:
        """It allows for one rounding in each factor."""
        total = Fraction(self.total)
        if is_whole and self.size < EXACT_BELOW:
            return Span(total, total)
        error = Fraction(error_share(self.terms + 2) * self.size) + self.terms * Fraction(math.ulp(0.0))
        return Span(total - error, total + error)


def _sum_of(blocks: Iterable[tuple[Matrix, Matrix]]) -> _Sum:
    total, size, terms = 0.0, 0.0, 0
    for ours, theirs in blocks:
        total += float(np.vdot(ours, theirs))
        size += float(np.vdot(np.abs(ours), np.abs(theirs)))
        terms += int(np.count_nonzero((ours != 0) & (theirs != 0)))
    return _Sum(total, size, terms)


def _dot(x: Matrix, y: Matrix, is_whole: bool, exactly: bool = False) -> Span:
    """The sum of the products. It allows for one rounding in each entry, unless it is asked for `exactly`."""
    found = _sum_of(zip(_blocks(x), _blocks(y), strict=True))
    span = found.span(is_whole)
    if not exactly or span.low == span.high or found.terms > _MAX_EXACT_TERMS:
        return span
    used = (x != 0) & (y != 0)
    (whole_x, whole_y), denominator = as_integers(x[used], y[used])
    total = Fraction(int((whole_x * whole_y).sum()), denominator**2)
    return Span(total, total)
