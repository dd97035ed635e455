"""The semidefinite bound on a quadratic cost of permutations (Oliveira, Wolkowicz and Xu, arXiv:1512.05448).

With y = (1, P by rows), the cost is <L, y y'>. Let any Y stand for y y' that has its entries in [0, 1], has zeros where
two ones would share a line, and is PSD on the face that the row and column sums leave. Each step of the splitting
projects once on the face, by an eigendecomposition, and once on the box, by a clip.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from graphiso._base import Matrix
from graphiso.procrustes.model import error_share, product_error, round_down, sum_below
from graphiso.procrustes.structured._hungarian import least_sums, reduce_costs
from graphiso.procrustes.structured.quadratic import Part

_RELAXATION = 0.9  # of the two multiplier steps in a round; Peaceman and Rachford's splitting needs less than 1
_PENALTY = 0.5  # per row, where the costs on the face have the length n^2
_MAX_START = 1e3  # of scaled multipliers: larger ones answer to a huge cost that the child is rid of
_BITS = 50  # of the whole numbers in which the bound is summed


class Iterate(NamedTuple):
    """Y, and the multipliers of its tie to the face, for the costs as they were given."""

    Y: Matrix
    Z: Matrix
    level: float  # the greatest eigenvalue of Z on the face

    def child(self, i: int, x: int) -> Iterate:
        """A start for the part that fixes (i, x). That entry of y becomes a second 1, and so joins the first."""
        n = math.isqrt(len(self.Y) - 1)
        entries = 1 + np.arange(n * n).reshape(n, n)
        kept = np.r_[0, np.delete(np.delete(entries, i, 0), x, 1).ravel()]
        Z = self.Z.copy()
        Z[0] += Z[entries[i, x]]
        Z[:, 0] += Z[:, entries[i, x]]
        Z[0, 0] -= self.level  # the trace loses that 1
        return Iterate(self.Y[np.ix_(kept, kept)], Z[np.ix_(kept, kept)], self.level)


class Proof(NamedTuple):
    bound: float
    with_pair: Matrix
    """[i, x]: a bound on the permutations that use this pair."""


class SemidefiniteSubproblem:
    """Bounds the permutations of a part that cost less than `limit`. Any iterate proves something."""

    def __init__(self, part: Part, limit: float, start: Iterate | None) -> None:
        n = self.n = len(part.linear)
        self.spent = part.spent
        self.limit = limit
        self.V = _face(n)
        self.is_open = _open_entries(part, limit)
        L = np.zeros(self.is_open.shape)
        L[1:, 1:] = part.pairs.reshape(n * n, n * n) / 2
        L[0, 1:] = L[1:, 0] = part.linear.ravel() / 2
        np.fill_diagonal(L, 0)
        self.L = np.where(self.is_open, L, 0.0)

        # Single precision is enough to find multipliers, once all that is constant on the face is out of the costs.
        filled = np.where(self.is_open, L, self.L.sum() / self.is_open.sum())
        on_face = self.V.T @ filled @ self.V
        constant = 2 * on_face[0, 0]  # the first vector of the basis has the product sqrt(2) with y
        on_face[0, 0] = 0
        self.unit = float(np.linalg.norm(on_face)) / n**2 or 1.0
        centred = self.V @ on_face @ self.V.T
        self.offset = centred - filled
        self.offset[0, 0] += constant  # which makes it zero on the face
        self.sway = np.linalg.norm(centred[1:], axis=1).reshape(n, n)  # how much each pair bears on the others
        self.penalty = _PENALTY * n
        self._pull = (centred / (self.unit * self.penalty)).astype(np.float32)
        self._basis = self.V.astype(np.float32)
        self._ceiling = self.is_open.astype(np.float32)
        if start is None or np.abs(start.Z - self.offset).max() > _MAX_START * self.unit * self.penalty:
            self._Y: NDArray[Any] = np.outer(self._basis[:, 0], self._basis[:, 0]) * np.float32(2)
            self._Z = np.zeros_like(self._Y)
        else:
            self._Y = start.Y
            self._Z = ((start.Z - self.offset) / (self.unit * self.penalty)).astype(np.float32)

    @property
    def iterate(self) -> Iterate:
        Z = self._Z.astype(float) * (self.unit * self.penalty)
        return Iterate(self._Y, Z + self.offset, float(np.linalg.eigvalsh(self.V.T @ Z @ self.V)[-1]))

    @property
    def blend(self) -> Matrix:
        """The nearly doubly stochastic matrix that stands for P."""
        return self._Y.diagonal()[1:].reshape(self.n, self.n).astype(float)

    def blend_given(self, i: int, x: int) -> Matrix:
        """As `blend`, up to a factor, for the permutations that use this pair."""
        return self._Y[1 + i * self.n + x, 1:].reshape(self.n, self.n).astype(float)

    def step(self) -> None:
        V = self._basis
        values, vectors = linalg.eigh(V.T @ (self._Y + self._Z) @ V, driver="evd", overwrite_a=True, check_finite=False)
        values = _onto_simplex(values, self.n + 1)  # the trace of y y'
        factor = V @ (vectors[:, values > 0] * np.sqrt(values[values > 0]))
        on_face = factor @ factor.T
        self._Z += _RELAXATION * (self._Y - on_face)
        self._Y = np.clip(on_face - self._pull - self._Z, 0, self._ceiling)
        self._Y[0, 0] = 1
        self._Z += _RELAXATION * (self._Y - on_face)

    def prove(self) -> Proof:
        """For any G and M, y'L y is at least y'(L - G G' + M - M')y. The multipliers only suggest the two."""
        V = self.V
        Z = self._Z.astype(float) * (self.unit * self.penalty)
        values, vectors = np.linalg.eigh(V.T @ Z @ V)
        G = V @ (vectors * np.sqrt(values[-1] - values))
        across = (Z + self.offset) @ V
        M = (across - V @ (V.T @ across)) @ V.T
        square = G @ G.T
        error = product_error(G, G.T) + error_share(4) * (self.L + np.abs(square) + np.abs(M) + np.abs(M.T))
        return self._least_form(round_down(self.L - square + M - M.T - error))

    def _least_form(self, N: Matrix) -> Proof:
        """A bound on y'N y: an assignment for each row of N, and then one over their results."""
        n = self.n
        scale = math.ldexp(1.0, _BITS - math.frexp(max(float(np.abs(N).max()), 2.0**-900))[1] - 2 * n.bit_length())
        whole = np.floor(N * scale).astype(np.int64)
        least = int(whole.min())
        barred = 2 ** (_BITS + 2)  # more than the sum of all (n + 1)^2 entries that a permutation takes
        whole = np.where(self.is_open, whole - least, barred)
        rows = least_sums(np.ascontiguousarray(whole[1:, 1:]).reshape(n * n, n, n), barred)
        costs = (rows + whole[0, 1:] + whole[1:, 0]).reshape(n, n)
        total, order = reduce_costs(costs, barred)
        if order is None:
            return Proof(self.limit, np.full((n, n), self.limit))
        total += int(whole[0, 0]) + least * (n + 1) ** 2
        with_pair = sum_below(np.array([(total + costs) / scale, np.full((n, n), self.spent)]), axis=0)
        with_pair = np.minimum(with_pair, self.limit)
        return Proof(float(with_pair.min()), with_pair)


def _open_entries(part: Part, limit: float) -> NDArray[np.bool_]:
    """Where y y' may be 1 for a permutation that costs less than the limit."""
    n = len(part.linear)
    same = np.eye(n, dtype=bool)
    alone = part.spent + part.linear < limit
    together = part.spent + np.add.outer(part.linear, part.linear) + part.pairs < limit
    together &= ~same[:, None, :, None] & ~same[None, :, None, :]
    is_open = np.ones((n * n + 1, n * n + 1), bool)
    is_open[1:, 1:] = together.reshape(n * n, n * n)
    is_open[0, 1:] = is_open[1:, 0] = alone.ravel()
    is_open[np.diag_indices_from(is_open)] = is_open[0].copy()
    return is_open


@lru_cache(maxsize=4)
def _face(n: int) -> Matrix:
    """An orthonormal basis of the span of all y. Its first vector points to their mean."""
    zero_sums = linalg.helmert(n).T
    V = np.zeros((n * n + 1, (n - 1) ** 2 + 1))
    V[:, 0] = np.r_[1, np.full(n * n, 1 / n)] / math.sqrt(2)
    V[1:, 1:] = np.kron(zero_sums, zero_sums)
    return V


def _onto_simplex(rising: Matrix, total: int) -> Matrix:
    """The nearest vector that has this sum and no negative entry."""
    levels = (np.cumsum(rising[::-1]) - total) / np.arange(1, len(rising) + 1, dtype=rising.dtype)
    return np.maximum(rising - levels.max(), 0)
