"""The norms: their values and their smooth stand-ins."""

import enum
import math

import numpy as np

from graphiso._base import Matrix, Shape, Vector
from graphiso.errors import InputError
from graphiso.procrustes.model.decompositions import decomposition_error
from graphiso.procrustes.model.rigour import error_share, length_above, round_up, sum_above

_SQUARABLE = (1e-140, 1e140)  # outside this range, the squares in a Frobenius norm underflow or overflow


class Norm(enum.StrEnum):
    """l1 and l-infinity are operator norms: the largest absolute column sum, and row sum.

    The robust norms are the sum of the rows' lengths, and the sum of the absolute entries.
    """

    FROBENIUS = "fro"
    L1 = "l1"
    L2 = "l2"
    LINF = "linf"
    ROWS = "rows"
    ENTRIES = "entries"

    @property
    def is_robust(self) -> bool:
        return self in (Norm.ROWS, Norm.ENTRIES)


def classical_norm(name: str) -> Norm:
    """For the callers that take no robust norm."""
    offered = [norm for norm in Norm if not norm.is_robust]
    if name not in offered:
        raise InputError(f'there is no norm "{name}"; choose from {", ".join(offered)}')
    return Norm(name)


def row_lengths(R: Matrix) -> Vector:
    """Scaled first, so that no square leaves the range of floats."""
    largest = float(np.abs(R).max(initial=0.0))
    if not 0 < largest < math.inf:
        return np.abs(R).sum(axis=1)
    unit = math.ldexp(0.5, math.frexp(largest)[1])
    scaled = R / unit
    return np.sqrt(np.einsum("ij,ij->i", scaled, scaled)) * unit


def frobenius(R: Matrix) -> float:
    """Of real or complex entries, at any scale, within `error_share` of twice their number."""
    length = math.sqrt(abs(np.vdot(R, R)))
    return length if _SQUARABLE[0] < length < _SQUARABLE[1] else length_above(R)


def norm_of(R: Matrix, norm: Norm) -> float:
    if norm is Norm.FROBENIUS or not R.size:
        return frobenius(R)
    if norm is Norm.L2:
        return float(np.linalg.norm(R, 2))
    if norm is Norm.ROWS:
        return float(row_lengths(R).sum())
    if norm is Norm.ENTRIES:
        return float(np.abs(R).sum())
    return float(np.abs(R).sum(axis=0 if norm is Norm.L1 else 1).max())


def dual_norm_above(Y: Matrix, norm: Norm) -> float:
    """At least the largest inner product of Y with a matrix of norm 1."""
    if norm is Norm.FROBENIUS:
        return length_above(Y)
    if norm is Norm.L2:
        U, singular, Vt = np.linalg.svd(Y, full_matrices=False)
        error = math.sqrt(len(singular)) * decomposition_error(Y, U, singular, Vt.T)
        return float(sum_above([*singular, error]))
    if norm is Norm.ROWS:
        return float(row_lengths(Y).max()) * (1 + error_share(Y.shape[1] + 4))
    if norm is Norm.ENTRIES:
        return float(np.abs(Y).max())
    return float(sum_above(np.abs(Y).max(axis=0 if norm is Norm.L1 else 1)))


def frobenius_ratio(shape: Shape, norm: Norm) -> float:
    """At least the largest Frobenius norm of a matrix of this shape and of norm 1."""
    lines = {Norm.L1: shape[1], Norm.L2: min(shape), Norm.LINF: shape[0]}.get(norm, 1)
    return 1.0 if lines == 1 else float(round_up(math.sqrt(lines)))


def norm_ratio(shape: Shape, norm: Norm) -> float:
    """But for one rounding, at least the norm of any matrix of this shape whose Frobenius norm is 1."""
    return math.sqrt(math.prod(shape) if norm is Norm.ENTRIES else max(shape))


def smoothed(R: Matrix, norm: Norm, width: float) -> tuple[float, Matrix]:
    """The norm with its corners rounded over about `width`, and its gradient, whose dual norm is at most 1."""
    if norm is Norm.FROBENIUS:
        value = float(np.sqrt(np.vdot(R, R) + width**2))
        return value, R / value
    if norm is Norm.ROWS:
        sizes = np.sqrt(np.einsum("ij,ij->i", R, R) + (width / len(R)) ** 2)
        return float(sizes.sum()), R / sizes[:, None]
    if norm is Norm.ENTRIES:
        sizes = np.sqrt(R * R + (width / R.size) ** 2)
        return float(sizes.sum()), R / sizes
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


def subgradient(R: Matrix, norm: Norm) -> Matrix:
    """A Y whose dual norm is at most 1, and whose inner product with R is the norm of R but for rounding."""
    scaled = R / (np.abs(R).max() or 1.0)
    Y = smoothed(scaled, norm, 1e-12)[1]
    return Y / (max(dual_norm_above(Y, norm), 1.0) * (1 + error_share(1)))


def _soft_max(values: Vector, width: float) -> tuple[float, Vector]:
    top = values.max()
    shares = np.exp((values - top) / width)
    return float(top + width * np.log(shares.sum())), shares / shares.sum()
