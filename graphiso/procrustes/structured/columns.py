"""min ||C - A X|| over permutations, exactly.

Each norm, or its square, is the largest of some sums over the pairs (column of C, column of A): one sum for
Frobenius, one for each column for l1, one for each row for l-infinity, and one for each unit vector for l2.
"""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize, sparse
from scipy.spatial.distance import cdist

from graphiso._base import Matrix, Monitor
from graphiso.procrustes.model import Norm, norm_of
from graphiso.procrustes.structured import assignment
from graphiso.procrustes.structured.assignment import chosen
from graphiso.procrustes.structured.recognition import Columns
from graphiso.procrustes.structured.rounding import Order, permutation_matrix

_MAX_BRANCHED = 40  # columns; past this, l2 and l-infinity keep the gap that their bound leaves
_CUT_ROUNDS = 60
_REWEIGHED_PAIRS = 10**6  # over all rounds of reweighing, each of which is a whole assignment
_NODES = 20_000  # of one integer program
_PRECISION = 1e-6  # of the integer programs, relative to the value


class ColumnSearch:
    """Column j of C is column best[j] of A. The state is valid whenever the monitor interrupts."""

    def __init__(self, columns: Columns, monitor: Monitor) -> None:
        self.A = columns.A
        self.C = columns.C
        self.known = columns.known
        self.allowed = columns.allowed
        self.constraints = columns.constraints
        self.norm = columns.norm
        self.monitor = monitor

        self.best: Order | None = None
        self.value = math.inf
        self.lower_bound = 0.0
        self.unique: bool | None = None
        self.method = "linear-assignment"
        self._sums: list[Matrix] = []  # those met so far, each as a cost for every pair
        self._tied = False  # whether the last integer program found a permutation as good as the best

    def residual(self, permutation: Order) -> Matrix:
        return np.where(self.known, self.C - self.A[:, permutation], 0.0)

    def offer(self, permutation: Order | None, method: str) -> float:
        if permutation is None or not chosen(self.allowed, permutation).all():
            return math.inf
        if self.constraints and any(
            rule.violation(permutation_matrix(permutation)) > 1e-9 for rule in self.constraints
        ):
            return math.inf
        value = norm_of(self.residual(permutation), self.norm)
        if value < self.value:
            self.best, self.value, self.method = permutation, value, method
        return value

    def solve(self) -> None:
        bottleneck = self.norm is Norm.L1
        costs = self._distances(1 if bottleneck else 2)
        assign = assignment.least_maximum if bottleneck else assignment.least_sum
        found = self.monitor.wait_for(partial(assign, costs))
        if found is None:
            self.lower_bound = math.inf
            return
        self.offer(found, "bottleneck-assignment" if bottleneck else "linear-assignment")
        if self.norm in (Norm.L1, Norm.FROBENIUS):
            self.lower_bound = norm_of(self.residual(found), self.norm)
        else:  # neither is below the Frobenius norm over the root of the number of rows
            self.lower_bound = math.sqrt(chosen(costs, found).sum() / len(self.A)) * (1 - 1e-12)
        if self.value <= self.lower_bound:
            used = chosen(costs, found)
            if bottleneck:
                ties = costs <= used.max() * (1 + 1e-12)
            else:
                ties = assignment.tight_pairs(costs, found, 1e-12 * used.sum())
            self.unique = not assignment.has_rival(ties, found)
            if self.unique or not self.constraints:
                return
            self.unique = None
        if self.norm in (Norm.L2, Norm.LINF):
            self._reweigh(found)
        if self.constraints or len(costs) <= _MAX_BRANCHED:
            self._branch(costs)

    def _distances(self, power: int) -> Matrix:
        metric = "cityblock" if power == 1 else "sqeuclidean"
        A = np.ascontiguousarray(self.A.T)
        if self.known.all():
            costs = self.monitor.wait_for(lambda: cdist(self.C.T, A, metric))
        else:
            costs = np.empty(self.allowed.shape)
            for j, known in enumerate(self.known.T):
                self.monitor.poll()
                costs[j] = cdist(self.C[None, :, j], A, metric, w=known * 1.0)[0] if known.any() else 0
        costs[~self.allowed] = np.inf
        return costs

    def _largest_sum(self, permutation: Order) -> Matrix:
        """The sum that sets the norm at this permutation, as a cost for each pair."""
        R = self.residual(permutation)
        if self.norm is Norm.LINF:
            row = np.abs(R).sum(axis=1).argmax()
            return np.abs(self.C[row, :, None] - self.A[row]) * self.known[row, :, None]
        u = np.linalg.svd(R, full_matrices=False).U[:, :1] * self.known
        return ((u * self.C).sum(axis=0)[:, None] - u.T @ self.A) ** 2

    def _reweigh(self, permutation: Order) -> None:
        """Any mean of the sums is an assignment problem whose optimum bounds the norm."""
        total = np.where(self.allowed, 0.0, np.inf)
        rounds = max(1, min(_CUT_ROUNDS, _REWEIGHED_PAIRS // self.allowed.size))
        for count in range(1, rounds + 1):
            self.monitor.poll(f"value {self.value:.6g}, bound {self.lower_bound:.6g}")
            latest = self._largest_sum(permutation)
            if not any(np.array_equal(latest, other) for other in self._sums):
                self._sums.append(latest)
            total += latest
            permutation = self.monitor.wait_for(partial(optimize.linear_sum_assignment, total))[1]
            self.offer(permutation, "reweighted-assignment")
            self._prove(chosen(total, permutation).sum() / count * (1 - 1e-12))

    @property
    def _power(self) -> int:
        return 2 if self.norm in (Norm.FROBENIUS, Norm.L2) else 1

    def _prove(self, powered: float) -> None:
        self.lower_bound = max(self.lower_bound, min(self.value, max(powered, 0.0) ** (1 / self._power)))

    def _branch(self, costs: Matrix) -> None:
        finite = np.where(self.allowed, costs, 0.0)
        if self.norm is Norm.FROBENIUS:
            self._sums = [finite]
        elif self.norm is Norm.L1:
            self._sums = [finite * (np.arange(len(costs)) == j)[:, None] for j in range(len(costs))]
        self._prove(self._minimum(None))
        if self.best is not None and self.is_optimal:
            value = self.value**self._power
            runner_up = self._minimum(self.best)
            if runner_up > value * (1 + 2 * _PRECISION):
                self.unique = True
            elif self._tied:
                self.unique = False

    @property
    def is_optimal(self) -> bool:
        return self.lower_bound >= self.value * (1 - 3 * _PRECISION)

    def _minimum(self, excluded: Order | None) -> float:
        """A bound on the powered norm, from integer programs that gain a sum whenever one was missing."""
        self._tied = False
        bound = 0.0
        for _ in range(_CUT_ROUNDS):
            self.monitor.poll(f"value {self.value:.6g}, bound {self.lower_bound:.6g}")
            permutation, bound = self._integer_program(excluded)
            value = self.offer(permutation, "integer-programming")
            self._tied = value <= self.value * (1 + 1e-12)
            target = self.value if excluded is None else value
            if (
                permutation is None
                or bound >= target**self._power * (1 - 2 * _PRECISION)
                or self.norm in (Norm.L1, Norm.FROBENIUS)
            ):
                break
            if excluded is not None and (self._tied or bound > self.value**self._power * (1 + 2 * _PRECISION)):
                break
            latest = self._largest_sum(permutation)
            if any(np.array_equal(latest, other) for other in self._sums):
                break
            self._sums.append(latest)
        return bound

    def _integer_program(self, excluded: Order | None) -> tuple[Order | None, float]:
        n = len(self.allowed)
        typical = (
            self.value**self._power if 0 < self.value < math.inf else max(float(s.max()) for s in self._sums) or 1.0
        )
        unit = typical / 1000  # HiGHS's tolerances are absolute
        ones = np.ones((1, n))

        def rule(rows: Any, low: Any, high: Any, bound: float = 0.0) -> Any:
            rows = sparse.csr_array(rows)
            return optimize.LinearConstraint(sparse.hstack([rows, np.full((rows.shape[0], 1), bound)]), low, high)

        rules = [rule(sparse.kron(sparse.eye(n), ones), 1, 1), rule(sparse.kron(ones, sparse.eye(n)), 1, 1)]
        rules += [rule(costs.reshape(1, -1) / unit, -np.inf, 0, -1) for costs in self._sums]
        rules += [
            rule(c.coefficients.T.reshape(1, -1) * 1000, *np.multiply(c.interval, 1000)) for c in self.constraints
        ]
        if excluded is not None:
            rules.append(rule(np.eye(n)[excluded].reshape(1, -1), 0, n - 1))
        options = {"mip_rel_gap": _PRECISION / 10, "node_limit": _NODES, "time_limit": min(self.monitor.remaining, 1e9)}
        result = self.monitor.wait_for(
            lambda: optimize.milp(
                np.eye(1, n * n + 1, n * n).ravel(),
                constraints=rules,
                integrality=np.r_[np.ones(n * n), 0],
                bounds=optimize.Bounds(0, np.r_[self.allowed.ravel(), np.inf]),
                options=options,
            )
        )
        if result.x is None:
            return None, math.inf if result.status == 2 else 0.0
        return result.x[:-1].reshape(n, n).argmax(axis=1), (result.mip_dual_bound - 1e-4) * unit
