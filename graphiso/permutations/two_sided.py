"""Isomorphism as a two-sided orthogonal Procrustes problem: find a permutation P with PA = BP."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from graphiso import procrustes as pp
from graphiso._base import Matrix, Monitor
from graphiso.graph import Indices
from graphiso.permutations.eigenbasis import EigenbasisSubproblem
from graphiso.procrustes.heuristics import HEURISTICS, descend, rank_gap

if TYPE_CHECKING:
    from graphiso.procrustes.problem import Problem
    from graphiso.procrustes.subproblem import ConicSubproblem

STRUCTURED = "structured"


@dataclass(frozen=True)
class TwoSided:
    """P[w, v] = 1 takes vertex v of A to vertex w of B, and needs them to be in cells of the same number."""

    A: Matrix
    B: Matrix
    cells_a: Indices
    cells_b: Indices

    @classmethod
    def of(cls, A: Matrix, B: Matrix) -> TwoSided:
        """Without a presolve: every vertex may go anywhere."""
        return cls(A, B, np.zeros(len(A), np.int32), np.zeros(len(B), np.int32))

    @cached_property
    def allowed(self) -> NDArray[np.bool_]:
        return np.equal.outer(self.cells_b, self.cells_a)

    @property
    def centre(self) -> Matrix:
        """The cells are equitable, so spreading each evenly gives PA = BP."""
        return self.allowed / self.allowed.sum(axis=1, keepdims=True)

    def problem(self) -> Problem:
        """min ||PA - BP||_1 over nonnegative orthogonal P, for the generic engine."""
        constraints: list[pp.Constraint] = [pp.Permutation()]
        if not self.allowed.all():
            constraints.append(pp.Convex(lambda P: P[~self.allowed] == 0))
        return pp.Problem(pp.two_sided(self.B, self.A), "l1", constraints)

    def conic(self, solver: str, gamma: float, monitor: Monitor) -> ConicSubproblem:
        def build() -> ConicSubproblem:  # even importing cvxpy takes long enough to need interrupting
            from graphiso.procrustes.lifting import Lifting
            from graphiso.procrustes.subproblem import ConicSubproblem

            return ConicSubproblem(Lifting(self.problem(), solver), monitor, gamma)

        return monitor.wait_for(build)


@dataclass(frozen=True)
class Step:
    """One subproblem's solution."""

    start: int
    P: Matrix
    rank_gap: float


def iterates(
    instance: TwoSided, method: str, *, solver: str, gamma: float, seed: int, starts: int, monitor: Monitor
) -> Iterator[Step]:
    """The iterates of "relaxation" or of a rank heuristic at `gamma`, from up to `starts` random starts."""
    rng = np.random.default_rng(seed)
    subproblem: Any
    if solver == STRUCTURED:
        subproblem, patience = EigenbasisSubproblem(instance, gamma, rng, monitor), 3
    else:  # exact solves: one that gains nothing is a fixed point
        subproblem, patience = instance.conic(solver, gamma, monitor), 1
    if method == "relaxation":
        relaxed, _ = subproblem.relax()
        if relaxed is not None:
            yield Step(0, relaxed.X, rank_gap(relaxed.eigenvalues[0], len(instance.A)))
        return
    for start in range(starts):
        first = subproblem.start(rng)
        if first is None:
            return
        for iterate, gap in descend(
            subproblem, HEURISTICS[method], first, max_steps=100, patience=patience, progress=0.02
        ):
            yield Step(start, iterate.X, gap)
