"""Two orthogonal factors, which carry one matrix's singular vectors to the other's."""

from __future__ import annotations

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Matrix, Vector
from graphiso.procrustes.model import error_share, quick_decomposition_error, root_below, sum_below

RealOrComplex: TypeAlias = NDArray[Any]
"""A matrix of floats, or of complex numbers if the data has any."""

_TIED = 1e-12  # of the largest singular value


class Factors(NamedTuple):
    left: RealOrComplex
    right: RealOrComplex
    bound: float
    is_degenerate: bool


def best_factors(A: RealOrComplex, C: RealOrComplex, left_turns: bool, right_turns: bool) -> Factors:
    """Optimal by Mirsky's inequality. A side that `turns` must have determinant 1."""
    U, ours, Vt = np.linalg.svd(A)
    W, theirs, Zt = np.linalg.svd(C)
    if np.iscomplexobj(A):
        bound = spectra_apart(_embedded(A), _embedded(C)) / math.sqrt(2) * (1 - error_share(2))
        return Factors(W @ U.conj().T, Vt.conj().T @ Zt, bound, _is_degenerate(ours, theirs, A.shape))

    error = quick_decomposition_error(A, U, ours, Vt.T) + quick_decomposition_error(C, W, theirs, Zt.T)
    is_degenerate = _is_degenerate(ours, theirs, A.shape)
    left_mirrors = left_turns and np.linalg.det(U) * np.linalg.det(W) < 0
    right_mirrors = right_turns and np.linalg.det(Vt) * np.linalg.det(Zt) < 0
    rows, columns = A.shape
    last = len(ours) - 1
    if left_turns and right_turns and rows == columns and left_mirrors != right_mirrors:
        ours[last] = -ours[last]  # no pair of rotations changes the sign of a determinant
        U[:, last] *= -1 if left_mirrors else 1
        Vt[last] *= -1 if right_mirrors else 1
    else:
        # Turning both vectors of a pair round is free, and so is turning one that has no singular value.
        if (left_mirrors and rows <= columns) or (right_mirrors and columns <= rows):
            U[:, last] *= -1
            Vt[last] *= -1
            left_mirrors, right_mirrors = left_turns and not left_mirrors, right_turns and not right_mirrors
        U[:, -1] *= -1 if left_mirrors else 1
        Vt[-1] *= -1 if right_mirrors else 1
    return Factors(W @ U.T, Vt.T @ Zt, _apart(ours, theirs, error), is_degenerate)


def spectra_apart(A: Matrix, C: Matrix) -> float:
    """At most ||C - L A R|| for any orthogonal L and R, and so for permutations too."""
    U, ours, Vt = np.linalg.svd(A, full_matrices=False)
    W, theirs, Zt = np.linalg.svd(C, full_matrices=False)
    error = quick_decomposition_error(A, U, ours, Vt.T) + quick_decomposition_error(C, W, theirs, Zt.T)
    return _apart(ours, theirs, error)


def _apart(ours: Vector, theirs: Vector, error: float) -> float:
    distance = root_below(float(sum_below((ours - theirs) ** 2)) * (1 - error_share(2)))
    return max(0.0, (distance - error * (1 + error_share(1))) * (1 - error_share(1)))


def _embedded(M: RealOrComplex) -> Matrix:
    """The real matrix that has each of M's singular values twice."""
    return np.block([[M.real, -M.imag], [M.imag, M.real]])


def _is_degenerate(ours: Vector, theirs: Vector, shape: tuple[int, ...]) -> bool:
    if shape[0] != shape[1]:
        return True
    return any((-np.diff(values, append=0.0) <= _TIED * values[0]).any() for values in (ours, theirs))
