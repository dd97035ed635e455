"""Isomorphism as a two-sided orthogonal Procrustes problem: find a permutation P with PA = BP."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from graphiso import procrustes as pp
from graphiso._base import Matrix
from graphiso.graph import Indices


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

    @property
    def centre(self) -> Matrix:
        """The cells are equitable, so spreading each evenly gives PA = BP."""
        allowed = np.equal.outer(self.cells_b, self.cells_a)
        return allowed / allowed.sum(axis=1, keepdims=True)

    def problem(self) -> pp.Problem:
        """min ||PA - BP||_1 over the permutations that keep the cells."""
        constraints = [pp.Permutation(), pp.WithinCells(self.cells_b, self.cells_a)]
        return pp.Problem(pp.two_sided(self.B, self.A), "l1", constraints)
