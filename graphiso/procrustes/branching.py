"""Branch and bound over Shor's relaxation, to close the gap that it leaves.

The relaxation answers with a mixture of matrices. A plane through its mean, across the direction in which it
spreads most, parts the mixture; the products of all planes so far keep each part from spreading again.
"""

from __future__ import annotations

import heapq
import math
from dataclasses import dataclass, field

import numpy as np

from graphiso._arguments import Matrix, Vector
from graphiso.errors import SolverError
from graphiso.procrustes.backends import Backend
from graphiso.procrustes.bisection import polish
from graphiso.procrustes.first_order import search_from
from graphiso.procrustes.moments import Moments
from graphiso.procrustes.run import Run
from graphiso.procrustes.solvers import Size, plan
from graphiso.procrustes.subproblem import solve_with_bound

_NODE_WORK = 150 * 17**4  # the default budget: 150 nodes at the size 4 x 4, and fewer as they grow dearer
_CUT_ROUNDS = 2


@dataclass(order=True)
class _Node:
    bound: float
    planes: list[Vector] = field(compare=False)  # forms that are not negative here
    sums: list[Vector] = field(compare=False)  # forms whose square is at most the objective's


class Brancher:
    """Raises `run.lower_bound`, and offers the points that it meets."""

    def __init__(self, run: Run) -> None:
        self.run, self.moments = run, Moments(run.subproblem.lifting)
        self.solvers = plan(Size([self.moments.side], self.moments.program.A.nnz), run.solver)
        self.open = [_Node(run.lower_bound, [], [])]
        self.floor = math.inf  # the least bound of the nodes that were closed
        self.budget = min(_NODE_WORK // self.moments.side**4, 300) + 1 if run.max_nodes is None else run.max_nodes

    def explore(self, nodes: int | None = None) -> None:
        run, limit = self.run, 0 if nodes is None else max(0, self.budget - nodes)
        while self.open and self.budget > limit and not run.is_done:
            self.budget -= 1
            node = heapq.heappop(self.open)
            x = self._solve(node)
            if x is not None:
                self._harvest(x, thorough=not node.planes)
            halves = [] if x is None or node.bound >= run.enough else self._halves(node, x)
            for half in halves:
                heapq.heappush(self.open, half)
            self.floor = self.floor if halves else min(self.floor, node.bound)
            run.prove(min(self.floor, self.open[0].bound if self.open else math.inf))
            run.record("branching" if node.planes else "lifted bound", node.bound)

    def _solve(self, node: _Node) -> Vector | None:
        moments, x = self.moments, None
        one, others = np.eye(1, moments.side).ravel(), list(moments.inequalities)
        pairs = [(f, g) for i, f in enumerate(node.planes) for g in [one, *others, *node.planes[:i]]]
        program = moments.program.extended(moments.nonnegative_products(pairs))
        for _ in range(_CUT_ROUNDS if node.planes else 4 * _CUT_ROUNDS):
            backend = Backend(program.extended(moments.squares_within_bound(node.sums)), self.solvers, self.run.monitor)
            try:
                x, bound = solve_with_bound(backend)
            except SolverError:
                break
            node.bound = max(node.bound, moments.value(bound))
            if x is None or node.bound >= self.run.enough:
                break
            M, violated = moments.matrix(x), moments.violated_sums(x)
            node.sums = [f for f in node.sums if f @ M @ f > 0.9 * x[-1]] + violated
            if not violated:
                break
        return x

    def _spread(self, x: Vector) -> tuple[Vector, float, Vector]:
        """The mixture's mean, and its standard deviation along the direction where that is largest."""
        M = self.moments.matrix(x)
        values, vectors = np.linalg.eigh(M[1:, 1:] - np.outer(M[0, 1:], M[0, 1:]))
        return M[0, 1:], math.sqrt(max(values[-1], 0.0)), vectors[:, -1]

    def _halves(self, node: _Node, x: Vector) -> list[_Node]:
        mean, deviation, direction = self._spread(x)
        if deviation < 1e-4:
            return []
        problem, halves = self.run.problem, []
        for normal in (direction, -direction):
            planes = [np.r_[-normal @ mean, normal]]
            reach = problem._radius if problem._manifold is None else problem._manifold._support(self._shaped(normal))
            if math.isfinite(reach):
                planes.append(np.r_[reach / problem._unit * (1 + 1e-12), -normal])
            halves.append(_Node(node.bound, node.planes + planes, node.sums))
        return halves

    def _harvest(self, x: Vector, *, thorough: bool) -> None:
        """Round the mean and both ends of the spread, and descend from the best if it shows promise."""
        run, lifting = self.run, self.moments.lifting
        mean, deviation, direction = self._spread(x)
        relaxed, before = run.subproblem.iterate(x[: self.moments.start]), run.value
        points = [self._shaped(mean + side * deviation * direction) * run.problem._unit for side in (0, 1, -1)]
        values = [run.offer(relaxed.fit._replace(X=X), "lifted") for X in points]
        if not thorough and min(values) >= before * (1 - run.gap / 10) and math.isfinite(before):
            return
        X = points[int(np.argmin(values))]
        if run.problem._manifold is not None and lifting.problem._objective.is_frobenius:
            search_from(run, run.problem._manifold, X, "lifted")
        else:
            polish(run, relaxed, "lifted")

    def _shaped(self, flat: Vector) -> Matrix:
        return flat.reshape(self.run.problem.shape)
