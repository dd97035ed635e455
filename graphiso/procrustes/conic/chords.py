"""A sharper form of "fro" and "l2" for C - A X, where X is square and orthogonal.

A relaxation gains by shrinking X. But R R' = C C' + A A' - A X C' - C X' A' is linear in X, and shrinking gains nothing
there. It bounds the square of the value, which lies below its chord between a proved bound and the best value so far.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import sparse

from graphiso._base import Matrix
from graphiso.procrustes import model
from graphiso.procrustes.conic.cones import Cone, pack
from graphiso.procrustes.conic.lifting import Lifting
from graphiso.procrustes.model import Norm, Paired, error_share, length_above

_VISIBLE = 1e-3  # in the problem's units: the square of a smaller value is lost in a solver's tolerance


class Chords:
    def __init__(self, lifting: Lifting, paired: Paired) -> None:
        self.lifting = lifting
        problem = lifting.problem
        n = problem.shape[0]
        A, _, _, left_error = paired.enclosed(paired.A)
        C, _, _, right_error = paired.enclosed(paired.C)
        # In a basis of what they span, the size no longer depends on the number of points.
        basis = np.linalg.qr(np.c_[A, C]).Q.T
        basis = basis / ((1 + model.orthogonality_defect(basis.T)) * (1 + error_share(4 * n)))
        left_error += length_above(model.product_error(basis, A))
        right_error += length_above(model.product_error(basis, C))
        stretch = problem.unit * problem.scale_unit / problem.value_unit
        self.slip = 2 * (right_error / problem.value_unit + left_error * stretch * lifting.radius)
        A, C = basis @ A * stretch, basis @ C / problem.value_unit
        constant = C @ C.T
        cross = np.einsum("ai,bj->ijab", A, C).reshape(n * n, len(A), len(A))
        cross = cross + cross.swapaxes(1, 2)
        if problem.objective.is_frobenius:
            A = np.array([[length_above(A) * (1 - 2 * error_share(A.size + 8))]])
            constant, cross = (np.trace(M, axis1=-2, axis2=-1)[..., None, None] for M in (constant, cross))
        A = A / problem.unit
        if not problem.objective.has_scale:
            constant, A = constant + A @ A.T, A[:, :0]
        # With a scale s, the term s^2 A A' is a Schur complement.
        self.corner = _block(np.eye(len(A)), 0 * A, 0.0)
        self.constant = _block(-constant, 0 * A, 1.0)
        self.columns = np.array([*(_block(M, 0 * A, 0.0) for M in cross), _block(0 * constant, A, 0.0)])

    @classmethod
    def of(cls, lifting: Lifting) -> Chords | None:
        objective = lifting.problem.objective
        paired = Paired.of(objective)
        is_smooth = len(objective.terms) == 1 and objective.terms[0].norm in (Norm.FROBENIUS, Norm.L2)
        return cls(lifting, paired) if is_smooth and paired is not None and math.isfinite(lifting.radius) else None

    def between(self, bound: float, value: float) -> list[Cone]:
        """These hold wherever the objective is at least `bound` and at most `value`."""
        lifting = self.lifting
        low, high = (number / lifting.problem.value_unit for number in (bound, value))
        if not _VISIBLE < high < math.inf:
            return []
        spare = self.slip * (2 * high + self.slip) + error_share(16) * high * high
        A = np.zeros((len(self.constant), len(lifting.program.c)))
        A[:, : len(self.columns)] = -self.columns.T
        A[:, lifting.first_bound] = -(low + high) * self.corner
        return [Cone("semidefinite", sparse.csr_array(A), self.constant + (spare - low * high) * self.corner)]


def _block(corner: Matrix, side: Matrix, diagonal: float) -> Matrix:
    return pack(np.block([[corner, side], [side.T, diagonal * np.eye(side.shape[1])]]))
