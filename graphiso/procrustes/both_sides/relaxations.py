"""What a search over the order of A's rows needs to know, for each kind of factor on the right."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from graphiso._base import Matrix, Monitor, Vector
from graphiso.procrustes.model import (
    error_share,
    length_above,
    nearest_turns,
    product_error,
    quick_decomposition_error,
    sum_above,
    sum_below,
    turning_svd,
)
from graphiso.procrustes.structured import EXACT_BELOW, Order, are_whole, least_sum_below

_BLOCK_WORK = 5e7  # products between two looks at the clock
_QUICK_ORDER = 300  # of an assignment that ends too soon to need a thread
_SIGNED_AXES = 5  # principal axes that are tried both ways round
_UNDERFLOW = 1e-300


class RightFactor(Protocol):
    """The unknown R in ||C - A[order] R||. It is held in whatever form is cheapest to apply."""

    work: float
    """About how many products one call of `fit` or `bound` takes."""

    def fit(self, order: Order) -> NDArray[Any]:
        """The best R for this order."""

    def apply(self, factor: NDArray[Any]) -> Matrix:
        """A R."""

    def matrix(self, factor: NDArray[Any]) -> Matrix:
        """R itself."""

    def starts(self) -> Iterator[Order]:
        """Promising orders."""

    def bound(self, taken: Order, rest: Order) -> float:
        """At most the squared value of any order that starts with `taken` and goes on with `rest` in some order."""


def distances(C: Matrix, A: Matrix, monitor: Monitor) -> Matrix:
    """Squared, between the rows. Taking differences first keeps each one's relative error small."""
    step = max(1, int(_BLOCK_WORK / max(A.size, 1)))
    blocks = []
    for start in range(0, len(C), step):
        monitor.poll()
        blocks.append(cdist(C[start : start + step], A, "sqeuclidean"))
    return np.concatenate(blocks)


def closest_rows(C: Matrix, A: Matrix, monitor: Monitor) -> Order:
    """The order that brings A's rows closest to C's."""
    costs = distances(C, A, monitor)
    if len(costs) <= _QUICK_ORDER:
        return linear_sum_assignment(costs)[1]
    return monitor.wait_for(lambda: linear_sum_assignment(costs)[1])


class Reordering:
    """R permutes the columns."""

    def __init__(self, A: Matrix, C: Matrix, monitor: Monitor) -> None:
        self._A, self._C, self._monitor = A, C, monitor
        rows, columns = A.shape
        self.work = float(columns**2 * (rows + columns))
        self._is_whole = are_whole(A, C) and (length_above(A) + length_above(C)) ** 2 < EXACT_BELOW

    def fit(self, order: Order) -> Order:
        return closest_rows(self._C.T, self._A[order].T, self._monitor)

    def apply(self, factor: Order) -> Matrix:
        return self._A[:, factor]

    def matrix(self, factor: Order) -> Matrix:
        return np.eye(len(factor))[:, factor]

    def starts(self) -> Iterator[Order]:
        A, C, monitor = self._A, self._C, self._monitor
        yield closest_rows(np.sort(C), np.sort(A), monitor)
        yield closest_rows(C, A[:, closest_rows(np.sort(C.T), np.sort(A.T), monitor)], monitor)
        yield closest_rows(_leading_sizes(C), _leading_sizes(A), monitor)

    def bound(self, taken: Order, rest: Order) -> float:
        """Each pair of columns may put its open entries in an order of its own, and sorting them is the best."""
        ours = np.vstack([self._A[taken], np.sort(self._A[rest], axis=0)])
        theirs = np.vstack([self._C[: len(taken)], np.sort(self._C[len(taken) :], axis=0)])
        least = least_sum_below(distances(theirs.T, ours.T, self._monitor), self._monitor)
        least = least * (1 - error_share(len(ours) + 3)) - _UNDERFLOW
        return float(math.ceil(least)) if self._is_whole else least


class Turning:
    """R is orthogonal, and a rotation if it `turns`."""

    def __init__(self, A: Matrix, C: Matrix, turns: bool, monitor: Monitor) -> None:
        self._A, self._C, self._turns, self._monitor = A, C, turns, monitor
        rows, columns = A.shape
        self.work = float(columns**2 * (rows + 30 * columns))
        self._our_lengths, self._their_lengths = np.linalg.norm(A, axis=1), np.linalg.norm(C, axis=1)

    def fit(self, order: Order) -> Matrix:
        return nearest_turns(self._A[order].T @ self._C, reflection=not self._turns)

    def apply(self, factor: Matrix) -> Matrix:
        return self._A @ factor

    def matrix(self, factor: Matrix) -> Matrix:
        return factor

    def starts(self) -> Iterator[Order]:
        by_length = np.empty(len(self._A), np.intp)
        by_length[np.argsort(self._their_lengths)] = np.argsort(self._our_lengths)
        yield by_length
        ours, theirs = (_principal(M)[:, :_SIGNED_AXES] for M in (self._A, self._C))
        for flips in np.ndindex(*[2] * ours.shape[1]):
            yield closest_rows(theirs, ours * (1 - 2 * np.array(flips)), self._monitor)

    def bound(self, taken: Order, rest: Order) -> float:
        """The rows taken share one R. Each of the others may turn on its own, so only its length counts."""
        lengths = self._lengths_apart(np.sort(self._our_lengths[rest]), np.sort(self._their_lengths[len(taken) :]))
        if not len(taken):
            return lengths
        A, C = self._A[taken], self._C[: len(taken)]
        cross = A.T @ C
        U, values, Vt = turning_svd(cross, reflection=not self._turns)
        error = quick_decomposition_error(cross, U, values, Vt.T) + length_above(product_error(A.T, C))
        error *= math.sqrt(len(values)) * (1 + error_share(3))
        fitted = sum_below([sum_below(A * A), sum_below(C * C), -2 * sum_above(values), -2 * error])
        return (max(0.0, float(fitted)) + lengths) * (1 - error_share(1))

    def _lengths_apart(self, ours: Vector, theirs: Vector) -> float:
        blur = error_share(self._A.shape[1] + 4) * (ours + theirs) + math.sqrt(_UNDERFLOW)
        gaps = np.maximum(np.abs(ours - theirs) - blur, 0.0)
        return max(0.0, float(sum_below(gaps**2)) * (1 - error_share(4)))


def _principal(M: Matrix) -> Matrix:
    U, values, _ = np.linalg.svd(M, full_matrices=False)
    return U * values


def _leading_sizes(M: Matrix) -> Matrix:
    return np.abs(_principal(M)[:, :_SIGNED_AXES])
