"""The one place where a solver's multipliers, however inaccurate, become a proved bound.

Let y lie in the dual cones, and s(x) = b - A x. At every feasible x, c'x >= c'x - y's(x), which is a constant plus
r'x with r = c + A'y. Exact multipliers would make r zero. What is left of it is charged against the `extents` of
the variables, or against whatever else confines them. docs/method.md has the argument.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from graphiso._base import Monitor, Vector
from graphiso.procrustes.conic.cones import ConeProgram, packing_errors
from graphiso.procrustes.conic.dual_cones import into_dual, inward, margin
from graphiso.procrustes.conic.residuals import Residuals
from graphiso.procrustes.model import Dyadic, error_share, length_above, product_error, range_of, sum_above, sum_below

# Each is two shares. Multipliers below the first share of the largest are taken to belong to slack constraints. Those
# of a curved cone are moved into it by the second share of their size, to leave room for mending.
_STARTS = ((1e-7, 0.0), (1e-7, 1e-7), (0.0, 0.0), (1e-4, 1e-5), (0.0, 1e-7))
_MENDS = 3
_CLOSE = 1e-7  # of the bound: a loss this small is not worth another try
_FIRM = 1e3  # the weight of an equation, beside 1 for the objective
_MAX_DENSE_WORK = 4e10  # rows times columns squared, of one block of confining rows: several seconds


def proved_bound(program: ConeProgram, c: Vector, y: Vector, monitor: Monitor) -> float:
    """A lower bound on c'x over the feasible x within the extents. With c = 0, a positive one shows there is none."""
    if not np.isfinite(y).all():
        return -math.inf
    y = _in_dual(program, y)
    A, b, extents = program.A, program.b, program.extents
    if np.isfinite(extents).all():
        leftover = np.abs(A.T @ y + c) + product_error(A.T, y)
        charges = leftover * extents
        places, radius = program.ball
        together = min(float(sum_above(charges[places])), length_above(leftover[places]) * radius)
        charges[places] = 0
        bound = float(sum_below(np.r_[-b * y, -charges, -together]))
    else:
        bound, y = Lagrangian(program, c, np.zeros(len(c)), monitor).best_bound(y, np.zeros(0))
    # The program's own numbers are rounded, so each row may be off by a share of the longest in its cone.
    lengths = np.sqrt(np.bincount(A.indices, A.data**2, len(b)) + b**2)
    exposure = sum(lengths[rows].max() * np.abs(y[rows]).sum() for _, rows in program.spans())
    reach = length_above(np.r_[1.0, extents[np.isfinite(extents)]])
    bound -= program.row_error * exposure * reach + error_share(1) * abs(bound)
    return -math.inf if math.isnan(bound) else float(bound)


class _Attempt(NamedTuple):
    hoped: float  # the bound if nothing were left over
    proved: float
    mended: tuple[Vector, Vector] | None  # multipliers that leave less over


class Lagrangian:
    """Bounds for variables that have no extents, from exact sums around a `centre` near the optimum.

    The objective is c'x, with c zero on such variables, or else the norm of the `residuals`, whose multipliers are Y.
    Some rows N of the problem confine x: the residuals, since only small values matter; the equations; the extents;
    and each slack, as far as its multiplier prices it. Where r = N'u, r'x is at most ||u|| times their length.
    """

    def __init__(
        self, program: ConeProgram, c: Vector, centre: Vector, monitor: Monitor, residuals: Residuals | None = None
    ) -> None:
        self.program = program
        self.c = c
        self.centre = centre
        self.monitor = monitor
        self.residuals = residuals
        self.slack = program.slack_at(centre)
        self.residual = np.zeros(0) if residuals is None else residuals.at(centre)
        self.reach = program.extents + np.abs(centre)  # of each variable, from the centre
        # Under a linear objective the extents are snug, so only the variables without one need other rows.
        self.is_loose = np.isinf(self.reach) | (residuals is not None)
        self.packing_error, self.doubt = packing_errors(program, centre, self.reach)

    def best_bound(self, y: Vector, Y: Vector) -> tuple[float, Vector]:
        """The bound, which is 0 where none is proved, and the multipliers y that gave it."""
        best = 0.0, y
        if not (np.isfinite(y).all() and np.isfinite(Y).all()):
            return best
        wanted = 0.0
        for start in self._starts(y, Y):
            multipliers: tuple[Vector, Vector] | None = start, Y
            for _ in range(_MENDS):
                if multipliers is None:
                    break
                inside = _in_dual(self.program, multipliers[0])
                hoped, proved, multipliers = self._attempt(inside, multipliers[1])
                wanted = wanted or hoped
                if proved > best[0]:
                    best = proved, inside
                if proved >= hoped * (1 - _CLOSE):
                    break
            if best[0] >= wanted * (1 - 100 * _CLOSE):
                break
        return best

    def _starts(self, y: Vector, Y: Vector) -> Iterator[Vector]:
        """A direction that costs nothing needs the multipliers of the constraints that it leaves to be exactly 0."""
        largest = float(np.abs(np.r_[y, Y * length_above(self.residual) / (length_above(Y) or 1.0)]).max(initial=0.0))
        seen: list[Vector] = []
        for share, push in _STARTS:
            start = y.copy()
            for cone, rows in self.program.spans():
                size = float(np.abs(y[rows]).max())
                if cone.kind in ("zero", "nonnegative"):
                    start[rows] = np.where(np.abs(y[rows]) > share * largest, y[rows], 0.0)
                elif size > share * largest:
                    start[rows] += push * size * inward(cone)
                else:
                    start[rows] = 0.0
            if not any(np.array_equal(start, other) for other in seen):
                seen.append(start)
                yield start

    def _attempt(self, y: Vector, Y: Vector) -> _Attempt:
        packing = np.abs(y) * self.packing_error
        constant = float(sum_below(np.r_[Y * self.residual, -y * self.slack, self.c * self.centre, -packing]))
        if not 0 < constant < math.inf:
            return _Attempt(0.0, 0.0, None)
        r = Dyadic.of(self.c) + Dyadic.of(y).premultiplied(self.program.A.T)
        hoped = constant
        if self.residuals is not None:
            r -= self.residuals.pull(Y)
            hoped /= self.residuals.dual_norm(Y) or math.inf
        is_left = r.whole != 0
        charges = np.abs(r.rounded()) * np.where(is_left, self.reach, 0.0)
        is_in_doubt = (self.doubt.T @ np.abs(y)).any()
        loss = math.inf if is_in_doubt else float(sum_above(charges))
        mended = None
        if not loss <= _CLOSE * constant:
            confined_loss, mended = self._charge(r, y, Y, hoped)
            loss = min(loss, float(sum_above(np.r_[confined_loss, charges[~self.is_loose]])))
        return _Attempt(hoped, hoped * (1 - loss / constant - error_share(4)), mended)

    def _charge(self, r: Dyadic, y: Vector, Y: Vector, ceiling: float) -> tuple[float, tuple[Vector, Vector] | None]:
        """At least -r'(x - centre) - y's(x), wherever x is feasible and its value is at most `ceiling`."""
        rows = _ConfiningRows(self, y, ceiling)
        u = np.zeros(rows.matrix.shape[0])
        lengths = []
        doubt = self.doubt.T @ np.abs(y)
        for places, columns in rows.blocks(self.is_loose):
            self.monitor.poll()
            if not ((r.whole[columns] != 0).any() or doubt[columns].any()):
                continue
            if len(places) * len(columns) ** 2 > _MAX_DENSE_WORK or not len(places):
                return math.inf, None
            basis = range_of(
                rows.matrix[places][:, columns].toarray(),
                rows.error[places][:, columns].toarray(),
                partial(rows.exact, places, columns),
                accuracy=1e-3,
                rank_bound=partial(rows.rank_bound, places),
            )
            if basis is None:
                return math.inf, None
            coordinates, error = basis.coordinates(r[columns])
            u[places] = basis.Q @ coordinates
            length, least = length_above(coordinates) + error, basis.least
            if doubt[columns].any():
                # Whatever the rounding was, it stays in the range only if the rows confine every direction.
                if len(basis.columns) < len(columns):
                    return math.inf, None
                length += basis.stretched(doubt[None, columns])
                least -= basis.stretched(rows.doubt[places][:, columns].toarray())
            lengths.append(length / least if least > 0 else math.inf)
        length = length_above(np.array(lengths)) * (1 + error_share(4))
        # The rows of the slacks add up to at most 2 y's(x), which the Lagrangian has in hand.
        loss = length * rows.reach * (1 + error_share(1)) if length <= 0.5 else math.inf
        count = len(Y)
        return loss, (
            y - rows.weights.T @ u[count : count + rows.weights.shape[0]],
            Y + rows.residual_weights * u[:count],
        )


class _ConfiningRows:
    """N: the weighted residuals, the weighted slacks, and one row for each extent."""

    def __init__(self, lagrangian: Lagrangian, y: Vector, ceiling: float) -> None:
        program, residuals = lagrangian.program, lagrangian.residuals
        self.residuals = residuals
        is_loose = lagrangian.is_loose
        self.A = sparse.csr_array(program.A @ sparse.diags_array(is_loose.astype(float)))
        weights = _slack_weights(program, y, lagrangian.slack, ceiling)
        self.weights = weights[np.flatnonzero(abs(weights) @ abs(self.A).sum(axis=1))]
        boxed = np.flatnonzero(np.isfinite(lagrangian.reach) & is_loose)
        sides = np.maximum(lagrangian.reach[boxed], 1e-100)
        self.box = sparse.csr_array(
            (ceiling / math.sqrt(len(boxed) or 1) / sides, (np.arange(len(boxed)), boxed)),
            shape=(len(boxed), self.A.shape[1]),
        )
        if residuals is None:
            self.residual_weights = np.zeros(0)
            top = sparse.csr_array((0, self.A.shape[1]))
        else:
            self.residual_weights = residuals.length_weights
            top = sparse.diags_array(self.residual_weights) @ residuals.matrix
        self.matrix = sparse.vstack([top, self.weights @ self.A, self.box], format="csr")
        sizes = sparse.vstack([abs(top), abs(self.weights) @ abs(self.A), self.box], format="csr")
        self.error = error_share(4 + int(np.diff(self.weights.indptr).max(initial=0))) * sizes
        above, below = (sparse.csr_array(part.shape) for part in (top, self.box))
        self.doubt = sparse.vstack([above, abs(self.weights) @ lagrangian.doubt, below], format="csr")
        slack = np.abs(lagrangian.slack) + abs(program.A) @ np.where(is_loose, 0.0, lagrangian.reach)
        slack += lagrangian.packing_error
        at_centre = np.r_[self.residual_weights * lagrangian.residual, abs(self.weights) @ slack]
        # At least ||N (x - centre)||, but for the slacks at x: a ceiling each for the residuals and the extents.
        self.reach = (2 * ceiling + length_above(at_centre)) * (1 + error_share(len(y) + len(is_loose) + 8))

    def exact(self, places: NDArray[np.intp], columns: NDArray[np.intp]) -> Dyadic:
        count = len(self.residual_weights)
        end = count + self.weights.shape[0]
        parts = []
        if self.residuals is not None:
            own = places[places < count]
            parts.append(Dyadic.of(self.residual_weights[own, None]) * self.residuals.entries(own, columns))
        weights = self.weights[places[(count <= places) & (places < end)] - count]
        used = np.unique(weights.indices)
        parts.append(Dyadic.of(self.A[used][:, columns].toarray()).premultiplied(weights[:, used]))
        parts.append(Dyadic.of(self.box[places[places >= end] - end][:, columns].toarray()))
        return Dyadic.joined(parts)

    def rank_bound(self, places: NDArray[np.intp]) -> int:
        others = int((places >= len(self.residual_weights)).sum())
        return others + (0 if self.residuals is None else self.residuals.rank_bound())

    def blocks(self, is_loose: NDArray[np.bool_]) -> Iterator[tuple[NDArray[np.intp], NDArray[np.intp]]]:
        """The rows and columns of each part that shares no entry with the rest."""
        count = self.error.shape[0]
        pattern = self.error != 0
        labels = connected_components(sparse.block_array([[None, pattern], [pattern.T, None]]), directed=False)[1]
        for label in np.unique(labels[count:][is_loose]):
            yield np.flatnonzero(labels[:count] == label), np.flatnonzero(labels[count:] == label)


def _slack_weights(program: ConeProgram, y: Vector, slack: Vector, ceiling: float) -> Any:
    """Rows W with ||W s|| <= 2 y's for all s in the cones, and with y among their combinations."""
    diagonal = np.zeros(len(y))
    radial = []
    for cone, rows in program.spans():
        if cone.kind == "zero":
            diagonal[rows] = ceiling / (1 / _FIRM + np.abs(slack[rows]))
        elif cone.kind == "nonnegative":
            diagonal[rows] = y[rows]
        elif y[rows].any():
            diagonal[rows] = margin(cone, y[rows])
            places = np.zeros(len(cone.b), int), np.arange(rows.start, rows.stop)
            radial.append(sparse.csr_array((y[rows], places), shape=(1, len(y))))
    used = np.flatnonzero(diagonal)
    axes = sparse.csr_array((diagonal[used], (np.arange(len(used)), used)), shape=(len(used), len(y)))
    return sparse.vstack([axes, *radial], format="csr")


def _in_dual(program: ConeProgram, y: Vector) -> Vector:
    return np.concatenate([y[:0], *(into_dual(cone, y[rows]) for cone, rows in program.spans())])
