"""Shor's relaxation of `Squares`, by an interior-point method that knows its Kronecker structure.

With z = (1, X by rows), the sum is z'Q z. For any c and symmetric S and T it equals c + tr S + tr T + z'N z, where
N = Q - c e e' - S x I - I x T. The method keeps N positive definite while it raises the rest. Each Newton system
is three products of N's size, where a general solver would take thousands.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import linalg

from graphiso._base import Matrix, Vector
from graphiso.procrustes import model
from graphiso.procrustes.model import error_share, length_above
from graphiso.procrustes.structured.squares import Squares

_BACKTRACK = 0.7  # a step that leaves the cone is cut to this share
_MARGIN = 0.9  # and one that was cut keeps this far from the boundary
_SHORTEST = 1e-3


class ShorSubproblem:
    """The direction is that of Helmberg, Kojima and Monteiro. The multipliers y are c, then S and T by rows."""

    def __init__(self, squares: Squares) -> None:
        self.squares = squares
        n = self.n = len(squares.H)
        self.Q = np.diag(np.r_[0, squares.H.ravel()])
        self.Q[0, 1:] = self.Q[1:, 0] = -squares.G.ravel()
        self._wanted = np.r_[1, np.eye(n).ravel(), np.eye(n).ravel()]
        self._moments = np.diag(np.r_[1, np.full(n * n, 1 / n)])  # stands for z z'
        shift = float(squares.H.mean()) + 2 * float(np.linalg.norm(squares.G)) / np.sqrt(n)
        self._y = -shift * np.r_[n, np.eye(n).ravel(), np.zeros(n * n)]
        # The free entries of y and their mirror images. T[0, 0] is left out, since S = I does what T = I does.
        rows, columns = np.triu_indices(n)
        self._entries, self._mirrors = (
            np.r_[0, 1 + places, 1 + n * n + places[1:]] for places in (rows * n + columns, columns * n + rows)
        )

    @property
    def X(self) -> Matrix:
        return self._moments[0, 1:].reshape(self.n, self.n)

    @property
    def ceiling(self) -> float:
        """About the most that further steps can prove."""
        return self.squares.norm_below(float(np.vdot(self.Q, self._moments)))

    @property
    def estimate(self) -> float:
        """About what `bound` would prove."""
        return self.squares.norm_below(float(self._wanted @ self._y))

    def bound(self) -> float:
        taken = self._matrix(self._y)
        error = error_share(3) * (length_above(self.Q) + length_above(self._matrix(np.abs(self._y))))
        least = min(0.0, model.eigenvalue_below(self.Q - taken, error, estimate=0.0))
        return self.squares.norm_below(float(model.sum_below(np.r_[self._wanted * self._y, (self.n + 1) * least])))

    def step(self) -> bool:
        """Whether rounding has left room for one."""
        M, N = self._moments, self.Q - self._matrix(self._y)
        try:
            W = linalg.cho_solve(linalg.cho_factor(N, check_finite=False), np.eye(len(N)), check_finite=False)
            solve = self._solver(self._newton_matrix(M, W))
        except np.linalg.LinAlgError:
            return False

        def towards(aim: Matrix) -> tuple[Vector, Matrix, Matrix]:
            """The change of y, what it takes from N, and the change of M, that bring M N to `aim` @ N."""
            change = solve(self._wanted - self._traces(aim))
            taken = self._matrix(change)
            move = aim - M + M @ taken @ W
            return change, taken, (move + move.T) / 2

        # Mehrotra: a trial step straight for the optimum shows how much centring is needed, and how the path bends.
        _, taken, move = towards(np.zeros_like(M))
        gap = np.vdot(M, N)
        left = np.vdot(M + _length(M, move) * move, N - _length(N, -taken) * taken) / gap
        change, taken, move = towards(left**2 * gap / len(N) * W + move @ taken @ W)
        primal, dual = _length(M, move), _length(N, -taken)
        self._moments = M + primal * move
        self._y = self._y + dual * change
        return primal > 0 or dual > 0

    def _matrix(self, y: Vector) -> Matrix:
        """c e e' + S x I + I x T."""
        S, T = y[1:].reshape(2, self.n, self.n)
        return linalg.block_diag(y[0], np.kron(S, np.eye(self.n)) + np.kron(np.eye(self.n), T))

    def _traces(self, M: Matrix) -> Vector:
        """The adjoint of `_matrix`. For z z' it gives 1, X X' and X'X."""
        blocks = M[1:, 1:].reshape((self.n,) * 4)
        return np.r_[M[0, 0], np.einsum("ijkj->ik", blocks).ravel(), np.einsum("ijil->jl", blocks).ravel()]

    def _newton_matrix(self, M: Matrix, W: Matrix) -> Matrix:
        """[u, v] is tr(E_u M E_v W), where E_u is `_matrix` of the u-th unit vector."""
        n = self.n

        def block(axes: tuple[int, ...]) -> Matrix:
            left, right = (P[1:, 1:].reshape((n,) * 4).transpose(axes) for P in (M, W))
            return np.tensordot(left, right, ([1, 3], [1, 3])).transpose(2, 0, 1, 3).reshape(n * n, n * n)

        mixed = block((0, 1, 3, 2))
        system = np.empty((2 * n * n + 1, 2 * n * n + 1))
        system[1:, 1:] = np.block([[block((0, 1, 2, 3)), mixed], [mixed.T, block((1, 0, 3, 2))]])
        system[0] = system[:, 0] = self._traces(np.outer(M[0], W[0]))
        return system

    def _solver(self, system: Matrix) -> Callable[[Vector], Vector]:
        """Among the y whose S and T are symmetric."""
        entries, mirrors = self._entries, self._mirrors
        system = system[entries] + system[mirrors]
        factor = linalg.cho_factor(system[:, entries] + system[:, mirrors], check_finite=False)

        def solve(right_side: Vector) -> Vector:
            y = np.zeros_like(right_side)
            y[entries] = linalg.cho_solve(factor, right_side[entries] + right_side[mirrors], check_finite=False)
            y[mirrors] += y[entries]
            return y

        return solve


def _length(M: Matrix, move: Matrix) -> float:
    """Of a step, at most 1, that keeps M well inside the cone."""
    length = 1 / _MARGIN
    while length > _SHORTEST:
        if linalg.lapack.dpotrf(M + length * move, clean=False)[1] == 0:
            return length * _MARGIN
        length *= _BACKTRACK
    return 0.0
