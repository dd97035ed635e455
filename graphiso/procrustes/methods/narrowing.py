"""An exact reduction: in C - A X B with orthogonal X, only X's action on the range of B matters."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from graphiso._base import Matrix
from graphiso.procrustes.model import Description, Objective, OrthogonalRegion, Products, Term


@dataclass(frozen=True)
class Narrowing:
    """The variable of `problem` is the first columns of X @ `basis`."""

    problem: Description
    basis: Matrix

    def widened(self, narrow: Matrix) -> Matrix:
        completion = np.linalg.qr(narrow, mode="complete").Q[:, narrow.shape[1] : len(self.basis)]
        return np.hstack([narrow, completion]) @ self.basis.T


def narrow(problem: Description) -> Narrowing | None:
    objective = problem.objective
    m, n = problem.shape
    map = objective.terms[0].map
    if len(objective.terms) > 1 or not isinstance(map, Products) or not isinstance(problem.manifold, OrthogonalRegion):
        return None
    A, B = map.pairs[0]
    if len(map.pairs) > 1 or B is None or not m >= n > B.shape[1]:
        return None
    basis, triangle = np.linalg.qr(B, mode="complete")
    smaller = Products((m, B.shape[1]), map.C, [(A, triangle[: B.shape[1]])], map.mask)
    narrowed = Objective([Term(smaller, objective.terms[0].norm)], objective.has_scale, objective.has_translation)
    return Narrowing(Description(smaller.shape, narrowed, (OrthogonalRegion(),)), basis)
