"""Starting points from doubly stochastic matrices: the convex relaxation, then a path to a permutation."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from graphiso._base import Matrix, Monitor
from graphiso.matching.instance import Terms, patiently
from graphiso.permutations import Permutation

_SINKHORN_STEPS = 30
_MODERATE = 1e4  # with weights from its inverse to itself, no product here leaves the range of single precision


class Relaxation:
    """P[i, j] is how much of A's free vertex i goes to B's free vertex j."""

    def __init__(self, A: Matrix, B: Matrix, terms: Terms, monitor: Monitor) -> None:
        products, self.linear = terms
        self.monitor = monitor
        self.n = len(self.linear)
        self.products = []
        for F, D in products:
            one_way = np.array_equal(F, F.T) and np.array_equal(D, D.T)
            pairs = [(2 * F, D)] if one_way else [(F, D), (F.T, D.T)]
            self.products += [(_compact(left), _compact(right)) for left, right in pairs]
        self.unlikeness = _feature_distances(A, B)[: self.n, : self.n]
        A, B = _compact(A[: self.n, : self.n]), _compact(B[: self.n, : self.n])
        self.squares = _compact(A.T @ A + A @ A.T), _compact(B.T @ B + B @ B.T)
        self.plain: tuple[Any, Any] | None = None
        factors = [A, B, *(M for pair in self.products for M in pair)]
        if all(map(_is_sparse_and_moderate, factors)) and np.abs(self.linear).max() < _MODERATE**2:
            self._halve_precision()
            F, D = self.products[0]
            if len(self.products) == 1 and not any(M.count_nonzero() for M in (F - 2 * A, D + 2 * B)):
                self.plain = A.astype(np.float32), B.astype(np.float32)  # symmetric, and the whole objective

    def _halve_precision(self) -> None:
        """On sparse graphs the time goes into moving n x n numbers about, and a start needs few digits."""
        self.linear, self.unlikeness = self.linear.astype(np.float32), self.unlikeness.astype(np.float32)
        self.products = [(F.astype(np.float32), D.astype(np.float32)) for F, D in self.products]
        self.squares = self.squares[0].astype(np.float32), self.squares[1].astype(np.float32)

    def gradient(self, P: Matrix) -> Matrix:
        """Of the objective, which is indefinite between the permutations."""
        return self._wait(self._gradient, P)

    def _gradient(self, P: Matrix) -> Matrix:
        return sum((F @ (D @ P.T).T for F, D in self.products), self.linear)

    def _wait(self, call: Callable[..., Any], *arguments: Any) -> Any:
        return patiently(self.monitor, self.n, partial(call, *arguments))

    def convex_solution(self, steps: int) -> Matrix:
        """Mirror descent on ||AP - PB||^2, with a pull towards vertices that look alike."""
        logits = np.zeros((self.n, self.n), self.unlikeness.dtype)
        P = logits + 1 / self.n
        for step in range(steps):
            self.monitor.poll("convex relaxation")
            logits -= self._wait(self._convex_slope, P, math.sqrt(step + 1))
            P = self._wait(_balanced, logits)
        return P

    def _convex_slope(self, P: Matrix, spread: float) -> Matrix:
        if self.plain is None:
            slope = self._gradient(P) + self.squares[0] @ P + (self.squares[1] @ P.T).T
        else:  # the same from four sparse products, where the squares may be dense
            A, B = self.plain
            residual = A @ P - (B @ P.T).T
            slope = 2 * (A @ residual - (B @ residual.T).T) + self.linear
        slope += self.unlikeness * _spread(slope)
        slope /= _spread(slope) * spread
        return slope

    def sharpened(self, P: Matrix, steps: int) -> Permutation:
        """Reduce the rank: each step is a soft assignment, a little harder than the one before."""
        slope = self.gradient(P)
        for hardness in np.geomspace(20, 300, steps) * math.log(self.n + 1):
            self.monitor.poll("rank reduction")
            slope = self.gradient(self._wait(_softly_assigned, slope, float(hardness)))
        return self._wait(linear_sum_assignment, slope)[1]

    def descended(self, P: Matrix, steps: int) -> Permutation:
        """Frank and Wolfe's method with exact line search, which is cheap on small problems."""
        slope = self.gradient(P)
        for _ in range(steps):
            self.monitor.poll("rank reduction")
            P, slope, moved = self._wait(self._descend, P, slope)
            if moved < 0.01:
                break
        return self._wait(linear_sum_assignment, -P)[1]

    def _descend(self, P: Matrix, slope: Matrix) -> tuple[Matrix, Matrix, float]:
        """The next point, its slope, and the most that an entry moved."""
        direction = np.eye(self.n, dtype=P.dtype)[linear_sum_assignment(slope)[1]] - P
        change = self._gradient(direction) - self.linear
        gain, curvature = -np.vdot(slope, direction), np.vdot(change, direction)
        length = min(1.0, gain / curvature) if curvature > 0 else 1.0
        return P + length * direction, slope + length * change, float(length * np.abs(direction).max())


def _compact(M: Any) -> Any:
    """In the form whose products are faster."""
    n = M.shape[0]
    if sparse.issparse(M):
        return sparse.csr_array(M) if M.nnz < n * n / 20 else M.toarray()
    return sparse.csr_array(M) if n > 200 and np.count_nonzero(M) < M.size / 20 else np.ascontiguousarray(M)


def _is_sparse_and_moderate(M: Any) -> bool:
    return bool(sparse.issparse(M) and ((abs(M.data) > 1 / _MODERATE) & (abs(M.data) < _MODERATE)).all())


def _softly_assigned(slope: Matrix, hardness: float) -> Matrix:
    return _balanced(slope * (-hardness / (float(np.ptp(slope)) or 1.0)))


def _spread(M: Matrix) -> float:
    """Without what is common to a row or a column, which no permutation can change."""
    centred = M - M.mean(axis=0)
    return float((centred - centred.mean(axis=1, keepdims=True)).std()) or 1.0


def _balanced(logits: Matrix) -> Matrix:
    """Sinkhorn's scaling of exp(logits)."""
    shifted = logits - logits.max(axis=1, keepdims=True)
    shifted -= shifted.max(axis=0)
    least = -30 if logits.dtype == np.float32 else -200  # clear of the subnormal numbers, which are slow
    K = np.exp(np.maximum(shifted, least, out=shifted), out=shifted)
    columns = np.ones(len(K), K.dtype)
    for _ in range(_SINKHORN_STEPS):
        rows = 1 / (K @ columns)
        columns = 1 / (rows @ K)
    K *= rows[:, None]
    K *= columns
    return K


def _feature_distances(A: Matrix, B: Matrix) -> Matrix:
    """How unlike two vertices are in strength, in triangles, and in their neighbours' means of those."""
    features = []
    for M in map(np.abs, (A, B)):
        own = np.stack([M.sum(axis=0), M.sum(axis=1), np.sqrt(((_compact(M) @ M) * M).sum(axis=1))], axis=1)
        both = M + M.T
        means = both @ own / np.maximum(both.sum(axis=1, keepdims=True), 1e-300)
        # A logarithm keeps hubs from drowning the rest. It sets in at a tenth of the mean.
        features.append(np.log1p(np.hstack([own, means]) / (own.mean() or 1) * 10))
    X, Y = ((F - F.mean(axis=0)) / np.maximum(F.std(axis=0), 1e-9) for F in features)
    distances = (X * X).sum(axis=1)[:, None] + (Y * Y).sum(axis=1) - 2 * X @ Y.T
    return distances / _spread(distances)
