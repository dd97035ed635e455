"""The two-sided subproblem without a cone: ADMM between the commuting matrices and the simplex.

V = [[I, P], [P', I]] has the eigenvalues 1 +- sigma(P), so it is PSD for every doubly stochastic P, and tr(U V) is
linear in P. Each subproblem is therefore a linear program over {P >= 0, P1 = 1, PA = BP}. In the eigenbases of A
and B the equation PA = BP only says which entries vanish. docs/method.md has the details.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Matrix, Monitor, Vector
from graphiso.procrustes.model import Cells
from graphiso.procrustes.structured._simplex import project_rows
from graphiso.procrustes.structured.recognition import TwoSided

_STEPS = 20  # for each direction; the next one starts where these end
_QUICK_SIZE = 50  # up to here a whole solve is too short to interrupt
_SLOW_SIZE = 400  # from here on one call into LAPACK could outlast a user's patience

_T = TypeVar("_T")


class Factored(NamedTuple):
    """X = U diag(singular) Vt."""

    X: Matrix
    U: Matrix
    singular: Vector
    Vt: Matrix

    @property
    def eigenvalues(self) -> Sequence[Vector]:
        return [np.concatenate([1 + self.singular, 1 - self.singular[::-1]])]


class EigenbasisSubproblem:
    """Eigenvalues within `gamma` count as equal. Each solve takes a few steps on from the last one."""

    def __init__(self, instance: TwoSided, gamma: float, rng: np.random.Generator, monitor: Monitor) -> None:
        self.n = len(instance.A)
        self.monitor = monitor
        self.ranks = [self.n]
        self.allowed = np.equal.outer(instance.cells_b, instance.cells_a)
        tags = rng.uniform(0.5, 1.5, (2, int(instance.cells_a.max()) + 1))
        scale = float(np.abs(instance.A).max()) or 1.0
        self.values_a, self.Q = self._run(
            lambda: np.linalg.eigh(_hermitian(instance.A / scale, instance.cells_a, tags))
        )
        self.values_b, self.W = self._run(
            lambda: np.linalg.eigh(_hermitian(instance.B / scale, instance.cells_b, tags))
        )
        self.Q_inverse, self.W_inverse = self.Q.conj().T, self.W.conj().T
        self.tolerance = max(gamma / scale, 1e-9 * self.n)
        self.equal = np.abs(np.subtract.outer(self.values_b, self.values_a)) <= self.tolerance
        self.starts = 0
        self.P: Matrix
        self.dual: NDArray[Any]
        self._reset()

    def relax(self) -> tuple[Factored, float]:
        """The cells are equitable, so spreading each evenly gives PA = BP."""
        return self._factored(self._centre()), 0.0

    def start(self, rng: np.random.Generator) -> Factored | None:
        """None if the spectra or the cuts leave no permutation to find."""
        if self.starts == 1:  # the cuts cost as much as a start, so they wait until one has stalled
            self.allowed = self.allowed & self._run(lambda: self._cuts(rng))
        self.starts += 1
        if not (self.equal.diagonal().all() and self.allowed.any(axis=0).all() and self.allowed.any(axis=1).all()):
            return None
        self._reset()
        return self.maximise(rng.standard_normal((self.n, self.n)))

    def step(self, iterate: Factored, weights: Sequence[Vector]) -> Factored:
        # The eigenvectors for 1 +- sigma are (u, +-v), so tr(U V) = constant - <U diag(w- - w+) V', P>.
        pulls = weights[0][self.n :][::-1] - weights[0][: self.n]
        return self.maximise((iterate.U * pulls) @ iterate.Vt)

    def maximise(self, G: Matrix, steps: int = _STEPS) -> Factored:
        """Move towards the feasible P with the largest <G, P>."""
        pull = self._commuting(np.where(self.allowed, G, 0.0))
        pull *= math.sqrt(self.n) / (np.linalg.norm(pull) or 1.0)
        self._run(lambda: self._iterate(pull, steps))
        return self._factored(self.P)

    def _iterate(self, pull: NDArray[Any], steps: int) -> None:
        allowed = self.allowed.view(np.uint8)
        self.P = self.P.copy()  # the last iterate has been handed out
        for _ in range(steps):
            shifted = self._commuting(self.P - self.dual) + pull + self.dual
            project_rows(shifted.real, allowed, self.P)
            self.dual = shifted - self.P
            if self.n > _QUICK_SIZE:
                self.monitor.poll()

    def _commuting(self, P: NDArray[Any]) -> NDArray[Any]:
        return self.W.dot(self.equal * self.W_inverse.dot(P).dot(self.Q)).dot(self.Q_inverse)

    def _cuts(self, rng: np.random.Generator) -> NDArray[np.bool_]:
        """An isomorphism takes any function K of A to that of B, so it keeps the sums of powers of K's rows."""
        groups = np.cumsum(np.diff(self.values_a, prepend=-np.inf) > max(self.tolerance, 1e-4)) - 1
        function = rng.standard_normal(groups[-1] + 1)[groups]
        marks = []
        for vectors in (self.W, self.Q):
            K = ((vectors * function) @ vectors.conj().T).real
            marks.append(K.diagonal() + (K**3).sum(axis=1))
        return np.abs(np.subtract.outer(*marks)) <= 1e-6

    def _centre(self) -> Matrix:
        return self.allowed / self.allowed.sum(axis=1, keepdims=True)

    def _reset(self) -> None:
        self.P = self._centre()
        self.dual = np.zeros((self.n, self.n))

    def _factored(self, P: Matrix) -> Factored:
        return Factored(P, *self._run(lambda: np.linalg.svd(P)))

    def _run(self, call: Callable[[], _T]) -> _T:
        return call() if self.n < _SLOW_SIZE else self.monitor.wait_for(call)


def _hermitian(A: Matrix, cells: Cells, tags: Matrix) -> NDArray[Any]:
    """One matrix that P must commute with: A, its directions, the cells, and the sums within each cell."""
    averages = np.equal.outer(cells, cells) / np.bincount(cells)[cells]
    H = (A + A.T) / 2 + np.diag(tags[0, cells]) + averages * tags[1, cells]
    return H if np.array_equal(A, A.T) else H + 0.35j * (A - A.T)
