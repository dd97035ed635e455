"""An exact reduction: in C - A X B with orthogonal X, only X's action on the range of B matters."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from graphiso._base import Matrix
from graphiso.procrustes.maps import Products
from graphiso.procrustes.nonconvex import Orthogonal
from graphiso.procrustes.problem import Problem


@dataclass(frozen=True)
class Narrowing:
    """The variable of `problem` is the first columns of X @ `basis`."""

    problem: Problem
    basis: Matrix

    def widened(self, narrow: Matrix) -> Matrix:
        completion = np.linalg.qr(narrow, mode="complete").Q[:, narrow.shape[1] : len(self.basis)]
        return np.hstack([narrow, completion]) @ self.basis.T


def narrow(problem: Problem) -> Narrowing | None:
    objective, (m, n) = problem._objective, problem.shape
    map = objective.terms[0].map
    if len(objective.terms) > 1 or not isinstance(map, Products) or not isinstance(problem._manifold, Orthogonal):
        return None
    A, B = map.pairs[0]
    if len(map.pairs) > 1 or B is None or not m >= n > B.shape[1]:
        return None
    basis, triangle = np.linalg.qr(B, mode="complete")
    smaller = Products((m, B.shape[1]), map.C, [(A, triangle[: B.shape[1]])], map.mask)
    options = {"scale": objective.has_scale, "translation": objective.has_translation}
    return Narrowing(Problem(smaller, objective.terms[0].norm, Orthogonal(), penalties=(), **options), basis)
