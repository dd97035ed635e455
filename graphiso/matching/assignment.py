"""The quadratic assignment problem, as a matching."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from graphiso._base import Monitor, Progress, as_matrix, dimensions, nonnegative, whole
from graphiso.errors import InputError
from graphiso.matching.instance import Instance
from graphiso.matching.solver import Solver
from graphiso.permutations import Permutation
from graphiso.procrustes import Norm


@dataclass(frozen=True, eq=False)
class Assignment:
    permutation: Permutation
    value: float
    lower_bound: float
    optimal: bool
    method: str
    stopped: str | None = field(repr=False)
    """"timed-out" or "interrupted" if the search was cut short."""
    seconds: float = field(repr=False)


def quadratic_assignment(
    A: ArrayLike,
    B: ArrayLike,
    *,
    effort: float = 1.0,
    seed: int = 0,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Assignment:
    """Minimise the sum of A[i, j] * B[p[i], p[j]] over permutations p. `effort` scales the local search."""
    monitor, F, D = Monitor(timeout, progress), as_matrix(A, "A"), as_matrix(B, "B")
    if F.shape != D.shape or F.shape != F.T.shape:
        raise InputError(f"A is {dimensions(F.shape)} and B is {dimensions(D.shape)}: they must be square and agree")
    # The sum is ||A - P'(c - s B)P||^2 / 2s plus a constant. Matrices of like mean and spread give the best bounds.
    stretch = float(F.std() / D.std()) if F.std() and D.std() else 1.0
    instance = Instance(F, F.mean() + stretch * (D.mean() - D), len(F))
    solver = Solver(instance, Norm.FROBENIUS, nonnegative(effort, "the effort"), whole(seed, "the seed"), monitor)
    solver.run()
    value = float(np.vdot(F, D[np.ix_(solver.best, solver.best)]))
    bound = value - (solver.value**2 - solver.lower_bound**2) / (2 * stretch)
    return Assignment(solver.best, value, bound, solver.is_optimal, solver.method, solver.stopped, monitor.elapsed)
