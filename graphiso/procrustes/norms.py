"""The four norms: their values, smooth stand-ins, and conic forms."""

import enum
from typing import Any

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


def epigraph(R: Any, norm: Norm, t: Any) -> list[Any]:
    """cvxpy constraints for ||R|| <= t, as in Proposition 1 of Fulova and Trnovska.

    Their Frobenius form, tr Z <= t^2 with [[I, R'], [R, Z]] PSD, is the second-order cone written large.
    """
    import cvxpy as cp

    p, q = R.shape
    if norm is Norm.FROBENIUS:
        return [cp.SOC(t, cp.vec(R, order="C"))]
    if norm is Norm.L2:
        return [cp.bmat([[t * np.eye(p), R], [R.T, t * np.eye(q)]]) >> 0]
    S = cp.Variable((p, q))
    return [-S <= R, R <= S, cp.sum(S, axis=0 if norm is Norm.L1 else 1) <= t]


def _soft_max(values: Vector, width: float) -> tuple[float, Vector]:
    top = values.max()
    shares = np.exp((values - top) / width)
    return float(top + width * np.log(shares.sum())), shares / shares.sum()
