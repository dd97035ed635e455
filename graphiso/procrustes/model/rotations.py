"""The orthogonal matrices of determinant 1, and the matrices that describe their convex hull."""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from graphiso._base import Matrix, Shape, Vector
from graphiso.procrustes.model.decompositions import decomposition_error, orthogonality_defect
from graphiso.procrustes.model.nonconvex_regions import OrthogonalRegion
from graphiso.procrustes.model.regions import require_square
from graphiso.procrustes.model.rigour import sum_above


class RotationRegion(OrthogonalRegion):
    """With a `determinant` of -1, the reflections. Any bound over all orthogonal matrices holds here too."""

    def __init__(self, determinant: int = 1) -> None:
        super().__init__()
        self.determinant = determinant

    def violation(self, X: Matrix) -> float:
        is_mirrored = np.linalg.slogdet(X).sign != self.determinant
        return super().violation(X) + (2.0 if is_mirrored else 0.0)  # no reflection is nearer to a rotation

    def check(self, shape: Shape) -> None:
        require_square("Rotation", shape)

    def mirror(self, n: int) -> Matrix:
        """A member times this is a rotation."""
        return np.diag([1.0] * (n - 1) + [self.determinant])

    def project(self, X: Matrix) -> Matrix:
        U, _, Vt = signed_svd(X, self.determinant)
        return U @ Vt

    def support(self, D: Matrix) -> float:
        return float(signed_svd(D, self.determinant)[1].sum())

    def support_above(self, D: Matrix) -> float:
        """At least the largest inner product of D with a member."""
        U, values, Vt = signed_svd(D, self.determinant)
        if orthogonality_defect(U) + orthogonality_defect(Vt) > 1e-6:  # the determinant's sign would be in doubt
            return math.inf
        return float(sum_above([*values, math.sqrt(len(D)) * decomposition_error(D, U, values, Vt.T)]))


def signed_svd(M: Matrix, determinant: int = 1) -> tuple[Matrix, Vector, Matrix]:
    """M = U diag(values) V', where U V' has this determinant. For that, the least value may be negative (Kabsch).

    M is square, or a stack of square matrices.
    """
    U, values, Vt = np.linalg.svd(M)
    signs = np.copysign(1.0, determinant * np.linalg.det(U @ Vt))
    U[..., -1] *= signs[..., None]
    values[..., -1] *= signs
    return U, values, Vt


def turning_svd(M: Matrix, reflection: bool) -> tuple[Matrix, Vector, Matrix]:
    """Of a matrix or a stack. U V' has the greatest inner product with M, which is the sum of the values.

    It has orthonormal rows, and without `reflection` it is a rotation.
    """
    return np.linalg.svd(M, full_matrices=False) if reflection else signed_svd(M)


def nearest_turns(M: Matrix, reflection: bool) -> Matrix:
    """For a matrix or a stack, the nearest one with orthonormal rows, or without `reflection` the nearest rotation."""
    U, _, Vt = turning_svd(M, reflection)
    return U @ Vt


@cache
def spin_forms(n: int, *, is_odd: bool) -> Matrix:
    """Symmetric matrices F[i, j] of order 2^(n - 1), with entries 0, 1 and -1 (Saunderson, Parrilo and Willsky).

    The eigenvalues of the sum of X[i, j] F[i, j] are the sums of X's signed singular values with an odd, or an
    even, number of them negated. For a rotation, the odd ones are at most n - 2. For n = 3 the even matrix is
    4 q q' - I, where q is the rotation's quaternion, and for n = 2 it is 4 q q' - 2 I, where q is at half the angle.
    """
    parity, flip, turn = np.diag([1.0, -1]), np.array([[0.0, 1], [1, 0]]), np.array([[0.0, -1], [1, 0]])

    def generators(middle: Matrix) -> list[Matrix]:
        return [_kronecker([*[parity] * i, middle, *[np.eye(2)] * (n - 1 - i)]) for i in range(n)]

    half = [subset for subset in range(2**n) if subset.bit_count() % 2 == is_odd]
    return np.array([[(left @ right)[np.ix_(half, half)] for right in generators(turn)] for left in generators(flip)])


def _kronecker(factors: list[Matrix]) -> Matrix:
    return np.asarray(np.kron(factors[0], _kronecker(factors[1:])), float) if factors else np.ones((1, 1))
