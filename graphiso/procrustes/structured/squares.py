"""Bounds on ||C - A X B|| in the Frobenius norm that use X'X = I and X X' = I, and not just their convex hull.

In the singular bases of A and B, and with X completed to a square, the squared norm is a constant plus the sum of
H o X o X - 2 G o X. The squares X o X have rows and columns that sum to 1.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from graphiso._base import Matrix, Shape, Vector
from graphiso.procrustes import model
from graphiso.procrustes.model import Description, Fit, Norm, OrthogonalRegion, Products, error_share, length_above
from graphiso.procrustes.structured.hull import balanced, into_unit_ball

_OVERSHOOT = 1.6  # of each step, as is usual for ADMM
_NEWTON_STEPS = 6  # for the nearest point of a parabola, which need not be exact
_MAX_RATIO = 1e100  # of the sizes of C and of A X B; past it, the square of one overflows beside the other


@dataclass(frozen=True)
class Squares:
    """The first term's residual, in `unit`s and up to `slip`. X is `left` @ (the X of H and G) @ `right`."""

    H: Matrix
    G: Matrix
    constant: float  # low enough to allow for the rounding of G and H
    unit: float
    slip: float
    left: Matrix
    right: Matrix
    shape: Shape

    @classmethod
    def of(cls, problem: Description) -> Squares | None:
        objective = problem.objective
        map = objective.terms[0].map
        if not isinstance(problem.manifold, OrthogonalRegion) or objective.has_scale:
            return None
        if not isinstance(map, Products) or len(map.pairs) > 1 or map.mask is not None:
            return None
        m, n = problem.shape
        side = max(m, n)
        A, B = (np.eye(size) if M is None else M for M, size in zip(map.pairs[0], (m, n), strict=True))
        C, slip = objective.enclosed_residual(Fit(np.zeros((m, n))))
        centring = 0.0
        if objective.has_translation:
            A = A - A.mean(axis=0)  # a second pass removes what rounding left of the mean
            centring = error_share(2 * len(A)) * length_above(A)
            A = A - A.mean(axis=0)
        U, a, left, left_error = _singular(A, side)
        V, b, right, right_error = _singular(B.T, side)
        left_error += centring
        slip += (left_error * (b[0] + right_error) + a[0] * right_error) * (1 + error_share(4))
        gain = float(a[0] * b[0])
        if not (0 < gain < math.inf and length_above(C) < _MAX_RATIO * gain):
            return None

        unit = float(model.power_of_two(gain))
        weights = np.outer(a, b) / unit
        C = np.pad(C / unit, [(0, len(U) - len(C)), (0, len(V) - C.shape[1])])
        tilt = (1 + model.orthogonality_defect(U)) * (1 + model.orthogonality_defect(V)) - 1
        core_error = (tilt + error_share(sum(C.shape) + 8) * side) * length_above(C)
        # No weight is above 1, and the squares of X sum to `side`.
        error = 2.01 * core_error * math.sqrt(side) + error_share(4) * side
        constant = float(model.sum_below(np.r_[(C * C).ravel(), -error]))
        return cls(weights**2, weights * (U.T @ C @ V), constant, unit, slip, left, right.T, (m, n))

    def norm_below(self, least: float) -> float:
        """In the user's units, from a bound on the sum without the constant."""
        root = model.root_below(float(model.round_down(self.constant + least)))
        return max(0.0, float(model.round_down(root * self.unit - self.slip)))

    def restored(self, X: Matrix) -> Matrix:
        return (self.left @ X @ self.right)[: self.shape[0], : self.shape[1]]


def _singular(M: Matrix, side: int) -> tuple[Matrix, Vector, Matrix, float]:
    """U, the values and a square V for M padded with zeros, and its distance from an exact such product."""
    padded = np.pad(M, [(0, max(0, side - len(M))), (0, side - M.shape[1])])
    U, values, Vt = np.linalg.svd(padded, full_matrices=False)
    return U, values, Vt.T, model.decomposition_error(padded, U, values, Vt.T)


class SquaresSubproblem:
    """By ADMM: X is in the unit ball, and some Z >= X o X with rows and columns that sum to 1 stands for its squares.

    This is the convex hull's bound and the eigenvalue bound in one. A step costs one singular value decomposition.
    """

    def __init__(self, squares: Squares) -> None:
        self.squares = squares
        n = len(squares.H)
        self.X = np.zeros((n, n))
        self._Z = np.full((n, n), 1 / n)
        self._tie = np.zeros((n, n))  # the multiplier of the ball
        self._row_prices = np.zeros((n, 1))
        self._column_prices = np.zeros(n)
        self._penalty = 0.3 * max(float(squares.H.mean()), float(np.linalg.norm(squares.G)) / math.sqrt(n) / 3)
        self._sum_penalty = 3 * self._penalty
        self._before = self._state()

    def step(self) -> None:
        H, G = self.squares.H, self.squares.G
        prices = self._row_prices + self._column_prices
        X, Z = _onto_parabola(
            self.X + (2 * G - self._tie) / self._penalty,
            self._Z - (H - prices) / self._sum_penalty,
            self._sum_penalty / self._penalty,
        )
        pushed = _OVERSHOOT * X + (1 - _OVERSHOOT) * self.X + self._tie / self._penalty
        self.X = into_unit_ball(pushed)
        self._tie = self._penalty * (pushed - self.X)
        pushed = _OVERSHOOT * Z + (1 - _OVERSHOOT) * self._Z - prices / self._sum_penalty
        of_rows = pushed.mean(axis=1, keepdims=True) - 1 / len(H)
        of_columns = pushed.mean(axis=0) - pushed.mean()
        self._Z = pushed - of_rows - of_columns
        self._row_prices = -self._sum_penalty * of_rows
        self._column_prices = -self._sum_penalty * of_columns

    def rebalance(self) -> None:
        state = self._state()
        moves = [float(np.linalg.norm(now - before)) for now, before in zip(state, self._before, strict=True)]
        self._before = state
        self._penalty = balanced(self._penalty, moves[0], moves[1])
        self._sum_penalty = balanced(self._sum_penalty, moves[2], moves[3])

    def _state(self) -> list[Matrix]:
        return [self._tie, self.X, self._row_prices + self._column_prices, self._Z]

    def bound(self) -> float:
        """With the prices and the ball's multiplier taken out, each entry of X is free by itself, from -1 to 1."""
        H, rows, columns = self.squares.H, self._row_prices, self._column_prices
        bend = H - rows - columns - error_share(3) * (H + np.abs(rows) + np.abs(columns))
        pull = model.round_up(np.abs(self.squares.G - self._tie / 2))
        is_inside = bend > pull
        gains = np.where(is_inside, pull * (pull / np.where(is_inside, bend, 1.0)), 2 * pull - bend)
        support = model.dual_norm_above(self._tie, Norm.L2)
        terms = np.r_[rows.ravel(), columns, -gains.ravel() * (1 + error_share(2)), -support]
        return self.squares.norm_below(float(model.sum_below(terms)))


def _onto_parabola(X: Matrix, Z: Matrix, ratio: float) -> tuple[Matrix, Matrix]:
    """For each entry the nearest (x, z) with z >= x^2, where z's distance weighs `ratio` times as much."""
    lift = np.maximum(-Z, 0)
    for _ in range(_NEWTON_STEPS):
        shrink = 1 + 2 * ratio * lift
        square = (X / shrink) ** 2
        lift = np.maximum(lift + (square - Z - lift) / (1 + 4 * ratio * square / shrink), 0)
    return X / (1 + 2 * ratio * lift), Z + lift
