"""The four norms: their values and their smooth stand-ins."""

import enum
import math

import numpy as np

from graphiso._base import Matrix, Shape, Vector
from graphiso.procrustes.model.decompositions import decomposition_error
from graphiso.procrustes.model.rigour import length_above, round_up, sum_above

_SQUARABLE = (1e-140, 1e140)  # outside this range, the squares in a Frobenius norm underflow or overflow


class Norm(enum.StrEnum):
    """l1 and l-infinity are operator norms: the largest absolute column sum, and row sum."""

    FROBENIUS = "fro"
    L1 = "l1"
    L2 = "l2"
    LINF = "linf"


def norm_of(R: Matrix, norm: Norm) -> float:
    if norm is Norm.FROBENIUS or not R.size:
        with np.errstate(over="ignore"):
            length = float(np.linalg.norm(R))
        return length if _SQUARABLE[0] < length < _SQUARABLE[1] else length_above(R)
    if norm is Norm.L2:
        return float(np.linalg.norm(R, 2))
    return float(np.abs(R).sum(axis=0 if norm is Norm.L1 else 1).max())


def dual_norm_above(Y: Matrix, norm: Norm) -> float:
    """At least the largest inner product of Y with a matrix of norm 1."""
    if norm is Norm.FROBENIUS:
        return length_above(Y)
    if norm is Norm.L2:
        U, singular, Vt = np.linalg.svd(Y, full_matrices=False)
        error = math.sqrt(len(singular)) * decomposition_error(Y, U, singular, Vt.T)
        return float(sum_above([*singular, error]))
    return float(sum_above(np.abs(Y).max(axis=0 if norm is Norm.L1 else 1)))


def frobenius_ratio(shape: Shape, norm: Norm) -> float:
    """At least the largest Frobenius norm of a matrix of this shape and of norm 1."""
    lines = {Norm.FROBENIUS: 1, Norm.L1: shape[1], Norm.L2: min(shape), Norm.LINF: shape[0]}[norm]
    return 1.0 if lines == 1 else float(round_up(math.sqrt(lines)))


def smoothed(R: Matrix, norm: Norm, width: float) -> tuple[float, Matrix]:
    """The norm with its corners rounded over about `width`, and its gradient, whose dual norm is at most 1."""
    if norm is Norm.FROBENIUS:
        value = float(np.sqrt(np.vdot(R, R) + width**2))
        return value, R / value
    if norm is Norm.LINF:
        value, gradient = smoothed(R.T, Norm.L1, width)
        return value, gradient.T
    if norm is Norm.L1:
        sizes = np.sqrt(R * R + (4 * width / len(R)) ** 2)
        value, shares = _soft_max(sizes.sum(axis=0), width)
        return value, R / sizes * shares
    U, singular, Vt = np.linalg.svd(R, full_matrices=False)
    value, shares = _soft_max(np.concatenate([singular, -singular]), width)
    return value, (U * (shares[: len(singular)] - shares[len(singular) :])) @ Vt


def _soft_max(values: Vector, width: float) -> tuple[float, Vector]:
    top = values.max()
    shares = np.exp((values - top) / width)
    return float(top + width * np.log(shares.sum())), shares / shares.sum()
