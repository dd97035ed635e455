"""Rank reduction within the relaxation's optimal set, after Lemon, So and Ye.

An interior-point solver stops in the middle of the optimal set, where ranks are highest. From there, move along
a direction that keeps the value and every tight constraint, until one more eigenvalue or slack reaches zero.
This ends at an extreme point of the set, with no further solve.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import null_space

from graphiso._base import Matrix, Vector
from graphiso.errors import InputError
from graphiso.procrustes.conic import Cone, ConicSubproblem, unpack
from graphiso.procrustes.methods.heuristics import convex_iteration, empirical_epsilon, rank_gap
from graphiso.procrustes.methods.run import Run

_TIGHT = 1e-6
_MAX_VARIABLES = 2000  # each step takes a dense null space


def reduce_rank(run: Run, subproblem: ConicSubproblem) -> None:
    iterate = run.incumbent.relaxed
    program = subproblem.lifting.program
    if len(program.c) > _MAX_VARIABLES:
        raise InputError(f'rank reduction takes up to {_MAX_VARIABLES:,} variables; use "log-det" for more')
    while iterate is not None:
        gap = sum(map(rank_gap, iterate.eigenvalues, subproblem.ranks))
        run.record("rank-reduction", run.problem.objective.value(iterate.fit), gap)
        if gap <= run.options.epsilon * len(iterate.eigenvalues[0]):
            run.incumbent.offer(iterate.fit, "rank-reduction", empirical_epsilon(iterate, subproblem.ranks))
            return
        kept = np.vstack([program.c, *(row for cone in program.cones for row in _face(cone, iterate.x))])
        free = null_space(kept, rcond=1e-5)
        if not free.size or len(run.journal.history) > len(program.b):
            return
        # Of the free directions, prefer the one that convex iteration would take.
        weights = map(convex_iteration, iterate.eigenvalues, subproblem.ranks)
        wish = subproblem.cost([(Q * w) @ Q.T for Q, w in zip(iterate.eigenvectors, weights, strict=True)])
        direction = free @ (1e-3 * run.rng.standard_normal(free.shape[1]) - wish @ free)
        direction /= np.linalg.norm(direction)
        for sign in (1, -1):
            length = min(_room(cone, iterate.x, sign * direction) for cone in program.cones)
            if length < 1 / _TIGHT:
                iterate = subproblem.iterate(iterate.x + sign * length * direction)
                break
        else:
            return


def _face(cone: Cone, x: Vector) -> Iterator[Matrix]:
    """Rows that a direction must be orthogonal to, so that what is tight in this cone stays tight."""
    A, slack = cone.A.toarray(), cone.b - cone.A @ x
    if cone.kind == "nonnegative":
        yield A[slack < _TIGHT]
    elif cone.kind == "semidefinite":
        values, vectors = np.linalg.eigh(unpack(slack))
        yield (unpack(A.T) @ vectors[:, values < _TIGHT]).reshape(len(x), -1).T
    elif cone.kind != "second-order" or slack[0] - np.linalg.norm(slack[1:]) < _TIGHT:
        yield A


def _room(cone: Cone, x: Vector, direction: Vector) -> float:
    """How far x can move before something that is slack in this cone becomes tight."""
    slack, loss = cone.b - cone.A @ x, cone.A @ direction
    rates: NDArray[Any] = np.zeros(1)
    if cone.kind == "nonnegative":
        rates = loss[slack >= _TIGHT] / slack[slack >= _TIGHT]
    elif cone.kind == "semidefinite":
        values, vectors = np.linalg.eigh(unpack(slack))
        basis = vectors[:, values >= _TIGHT] / np.sqrt(values[values >= _TIGHT])
        rates = np.linalg.eigvalsh(basis.T @ unpack(loss) @ basis)
    elif cone.kind == "second-order" and slack[0] - np.linalg.norm(slack[1:]) >= _TIGHT:
        signs = np.r_[1.0, -np.ones(len(slack) - 1)]
        rates = np.roots([slack @ (signs * slack), -2 * slack @ (signs * loss), loss @ (signs * loss)]).real
    fastest = float(rates.max(initial=0.0))
    return 1 / fastest if fastest > 0 else math.inf
