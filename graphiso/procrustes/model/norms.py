"""The four norms: their values and their smooth stand-ins."""

import enum

import numpy as np

from graphiso._base import Matrix, Vector


class Norm(enum.StrEnum):
    """l1 and l-infinity are operator norms: the largest absolute column sum, and row sum."""

    FROBENIUS = "fro"
    L1 = "l1"
    L2 = "l2"
    LINF = "linf"


def norm_of(R: Matrix, norm: Norm) -> float:
    if norm is Norm.FROBENIUS or not R.size:
        return float(np.linalg.norm(R))
    if norm is Norm.L2:
        return float(np.linalg.norm(R, 2))
    return float(np.abs(R).sum(axis=0 if norm is Norm.L1 else 1).max())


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
