"""The subproblem of the heuristics for any lifted problem, on a conic solver."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from graphiso._base import Matrix, Monitor, Vector
from graphiso.errors import SolverError
from graphiso.procrustes.conic.backends import Backend
from graphiso.procrustes.conic.cones import Cone, ConeProgram, pack
from graphiso.procrustes.conic.lifting import Lifting
from graphiso.procrustes.conic.proof import proved_bound
from graphiso.procrustes.model import Fit

_TILT = 0.5  # of a random start; below 1, so that the direction stays positive definite


@dataclass(frozen=True)
class ConicIterate:
    x: Vector
    fit: Fit
    eigenvalues: Sequence[Vector]
    eigenvectors: Sequence[Matrix]
    ranks: Sequence[int]  # that the matrices should have

    @property
    def X(self) -> Matrix:
        return self.fit.X


class ConicSubproblem:
    """`gamma` bounds the objective, in the user's units. With a `penalty`, the objective is minimised too."""

    def __init__(self, lifting: Lifting, monitor: Monitor, gamma: float = math.inf) -> None:
        self.lifting, self.monitor, self.gamma = lifting, monitor, gamma
        self.penalty: float | None = None
        self.ranks = [rank for _, rank in lifting.ranked]
        self.free = Backend(lifting.program, lifting.solvers, monitor)

    def relax(self) -> tuple[ConicIterate | None, float]:
        """The relaxation's solution and a proved bound on its value, which is infinite if there is none."""
        x, bound = solve_with_bound(self.free)
        return None if x is None else self.iterate(x), self.lifting.proved(bound)

    def start(self, rng: np.random.Generator) -> ConicIterate | None:
        directions = []
        for cone, _ in self.lifting.ranked:
            tilt = rng.standard_normal((cone.side, cone.side))
            directions.append(np.eye(cone.side) + _TILT * (tilt + tilt.T) / np.linalg.norm(tilt + tilt.T, 2))
        return self.minimise(directions)

    def step(self, iterate: ConicIterate, weights: Sequence[Vector]) -> ConicIterate | None:
        return self.minimise([(Q * w) @ Q.T for Q, w in zip(iterate.eigenvectors, weights, strict=True)])

    def minimise(self, directions: Sequence[Matrix]) -> ConicIterate | None:
        """Minimise the sum of tr(U V) over the rank-constrained matrices V."""
        program = self.lifting.program
        c = self.cost(directions)
        if self.penalty is not None:
            c = self.penalty * c + program.c
        try:
            if math.isinf(self.gamma):
                x = self.free.solve(c, rough=True).x
            else:
                backend, row = self._bounded
                b = backend.program.b.copy()
                b[row] = self.gamma / self.lifting.problem.value_unit
                # Next to the relaxation's value the set has no interior, and no other solver would do better.
                x = backend.solve(c, b, fall_back=False, rough=True).x
        except SolverError:
            return None
        return None if x is None else self.iterate(x)

    def cost(self, directions: Sequence[Matrix]) -> Vector:
        c = np.zeros_like(self.lifting.program.c)
        for (cone, _), U in zip(self.lifting.ranked, directions, strict=True):
            c -= cone.A.T @ pack(U)
        return c

    def iterate(self, x: Vector) -> ConicIterate:
        spectra = [np.linalg.eigh(V) for V in self.lifting.matrices(x)]
        values, vectors = [s.eigenvalues[::-1] for s in spectra], [s.eigenvectors[:, ::-1] for s in spectra]
        return ConicIterate(x, self.lifting.fit(x), values, vectors, self.ranks)

    @cached_property
    def _bounded(self) -> tuple[Backend, int]:
        cap = Cone("nonnegative", sparse.csr_array(self.lifting.program.c[None]), np.zeros(1))
        program = self.lifting.program.extended(cap)
        row = next(rows.start for cone, rows in program.spans() if cone is cap)
        return Backend(program, [self.free.last_solver], self.monitor), row


def solve_with_bound(backend: Backend, *, fall_back: bool = True) -> tuple[Vector | None, float]:
    """Solve a program whose value is never negative. The bound is proved, and infinite if nothing is feasible."""
    program: ConeProgram = backend.program
    x, y = backend.solve(program.c, fall_back=fall_back)
    if math.isinf(program.extents[0]):  # nothing confines X, so the rounding of the data could change any value
        return x, 0.0
    if x is None:
        return None, math.inf if proved_bound(program, np.zeros_like(program.c), y, backend.monitor) > 0 else 0.0
    return x, max(0.0, proved_bound(program, program.c, y, backend.monitor))
