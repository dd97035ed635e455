"""Branch and bound over Shor's relaxation, to close the gap that it leaves.

The relaxation answers with a mixture of matrices. A plane through its mean, across the direction in which it
spreads most, parts the mixture; the products of all planes so far keep each part from spreading again.
"""

from __future__ import annotations

import heapq
import math
from dataclasses import dataclass, field

import numpy as np

from graphiso._base import Matrix, Vector
from graphiso.errors import SolverError
from graphiso.procrustes.conic import Backend, ConicSubproblem, Moments, Size, plan, solve_with_bound
from graphiso.procrustes.methods.bisection import polish
from graphiso.procrustes.methods.first_order import search_from
from graphiso.procrustes.methods.run import Run
from graphiso.procrustes.model import Norm, relative_gap

_NODE_WORK = 80 * 13**4  # the default budget: 80 nodes where X has 12 entries, and fewer as they grow dearer
_MAX_NODES = 200  # however cheap they are
_FAIR_GAP = 0.002  # with this much proved, a sixth of the default budget is enough
_NEAR_GAP = 0.02  # with this much proved, the rest is in sight, and worth more than the default budget
_OVERTIME = 4  # times the default budget, where each node takes rounds of cuts
_SMOOTH_OVERTIME = 12  # and where it takes one small solve
_CUT_ROUNDS = 2
_CUTS = 6  # new ones in each round
_BLIND = 0.05  # the weight of spread that the objective cannot see


@dataclass(order=True)
class _Node:
    bound: float
    planes: list[Vector] = field(compare=False)  # forms that are not negative here
    sums: list[Vector] = field(compare=False)  # forms that are at most the objective
    squares: list[Vector] = field(compare=False)  # forms whose square is at most the objective's


class Brancher:
    """Raises the run's lower bound, and offers the points that it meets."""

    def __init__(self, run: Run, subproblem: ConicSubproblem) -> None:
        self.run = run
        self.subproblem = subproblem
        self.moments = Moments(subproblem.lifting)
        self.solvers = plan(Size([self.moments.side], self.moments.program.A.nnz), run.options.solver)
        self.open = [_Node(run.incumbent.lower_bound, [], [], [])]
        self.spent = 0
        self.floor = math.inf  # the least bound of the nodes that were closed
        if run.options.max_nodes is None:
            self.budget = 1 + min(_NODE_WORK // self.moments.side**4, _MAX_NODES)
        else:
            self.budget = run.options.max_nodes

    def explore(self, nodes: int | None = None) -> None:
        run = self.run
        while self.open and self.spent < min(self._limit(), nodes or math.inf) and not run.incumbent.is_done:
            self.spent += 1
            node = heapq.heappop(self.open)
            x = self._solve(node)
            if x is not None:
                self._harvest(x, thorough=not node.planes)
            halves = [] if x is None or node.bound >= run.incumbent.enough else self._halves(node, x)
            for half in halves:
                heapq.heappush(self.open, half)
            if not halves:
                self.floor = min(self.floor, node.bound)
            run.incumbent.prove(min(self.floor, self.open[0].bound if self.open else math.inf))
            run.record("branching" if node.planes else "lifted bound", node.bound)

    def _limit(self) -> int:
        incumbent = self.run.incumbent
        gap = relative_gap(incumbent.value, incumbent.lower_bound)
        if self.run.options.max_nodes is not None or gap > _NEAR_GAP:
            return self.budget
        if gap <= _FAIR_GAP:
            return 1 + self.budget // 6
        is_smooth = self.moments.norm in (Norm.FROBENIUS, Norm.L2)
        return 1 + (_SMOOTH_OVERTIME if is_smooth else _OVERTIME) * (self.budget - 1)

    def _solve(self, node: _Node) -> Vector | None:
        """Only points better than the best so far matter, so its value caps each signed sum."""
        run, moments = self.run, self.moments
        x = None
        one = np.eye(1, moments.side).ravel()
        for _ in range(_CUT_ROUNDS if node.planes else 3 * _CUT_ROUNDS):
            cap = run.incumbent.value / run.problem.value_unit
            forms = node.planes + [cap * one - form for form in node.sums]
            pairs = [(f, g) for i, f in enumerate(forms) for g in [one, *moments.inequalities, *forms[:i]]]
            program = moments.below(run.incumbent.value).extended(
                moments.nonnegative_products(pairs),
                moments.squares_within_bound(node.squares),
                *map(moments.localised, forms),
            )
            try:
                x, bound = solve_with_bound(Backend(program, self.solvers, run.monitor))
            except SolverError:
                break
            node.bound = max(node.bound, min(run.incumbent.value, moments.value(bound)))
            if x is None or node.bound >= run.incumbent.enough or math.isinf(cap):
                break
            M = moments.matrix(x)
            fresh = moments.signed_sums(M, run.rng)
            shortfall = moments.shortfall(cap * one - fresh, M)
            violated = [fresh[i] for i in np.argsort(-shortfall)[:_CUTS] if shortfall[i] > 1e-5]
            tight = [form for form in node.sums if moments.shortfall((cap * one - form)[None], M)[0] > -1e-4]
            node.sums = tight[-3 * _CUTS :] + violated
            squares = np.vstack([fresh, *node.squares])
            excess = ((squares @ M) * squares).sum(axis=1) / max(x[-1], 1e-30) - 1
            node.squares = [squares[i] for i in np.argsort(-excess)[: 5 * _CUTS] if excess[i] > -0.1]
            if not violated and excess.max(initial=0.0) < 1e-4:
                break
        return x

    def _spread(self, x: Vector) -> tuple[Vector, Vector, Vector]:
        """The mixture's mean, the direction to cut across, and one standard deviation's step over that cut.

        Spread that the objective cannot see counts for little.
        """
        M = self.moments.matrix(x)
        residual = self.moments.binding_residual(x)[:, 1:]
        covariance = M[1:, 1:] - np.outer(M[0, 1:], M[0, 1:])
        seen = np.vstack([residual / (np.linalg.norm(residual, 2) or 1.0), _BLIND * np.eye(len(covariance))])
        seen = np.linalg.qr(seen).R
        normal = np.linalg.eigh(seen @ covariance @ seen.T).eigenvectors[:, -1] @ seen
        normal /= np.linalg.norm(normal) * np.sign(normal[np.abs(normal).argmax()])  # LAPACK's sign is a toss-up
        return M[0, 1:], normal, covariance @ normal / math.sqrt(max(normal @ covariance @ normal, 1e-12))

    def _halves(self, node: _Node, x: Vector) -> list[_Node]:
        mean, normal, step = self._spread(x)
        if normal @ step < 1e-4:
            return []
        plane = np.r_[-normal @ mean, normal]
        return [_Node(node.bound, [*node.planes, side * plane], node.sums, node.squares) for side in (1, -1)]

    def _harvest(self, x: Vector, *, thorough: bool) -> None:
        """Round the mean and both ends of the spread, and descend from the best if it shows promise."""
        run = self.run
        mean, _, step = self._spread(x)
        relaxed = self.subproblem.iterate(x[: self.moments.start])
        before = run.incumbent.value
        points = [self._shaped(mean + side * step) * run.problem.unit for side in (0, 1, -1)]
        values = [run.incumbent.offer(relaxed.fit._replace(X=X), "lifted") for X in points]
        if not thorough and min(values) >= before * (1 - run.options.gap / 10) and math.isfinite(before):
            return
        X = next(X for X, value in zip(points, values, strict=True) if value <= min(values) + run.incumbent.negligible)
        if run.problem.manifold is not None and run.problem.objective.is_frobenius:
            search_from(run, run.problem.manifold, [X], "lifted")
        else:
            polish(run, self.subproblem, relaxed, "lifted")

    def _shaped(self, flat: Vector) -> Matrix:
        return flat.reshape(self.run.problem.shape)
