"""The commonest closed forms with their proofs, in about as few array operations as the formulas take alone.

Errors are bounded through the sizes of whole matrices, which is cheap and a little coarse. Where that leaves the gap
open, the general route has finer tools. Real and complex data are treated alike.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from graphiso._base import Matrix, Vector
from graphiso.procrustes import structured
from graphiso.procrustes.methods._small_svd import MAX_SIDE, examine
from graphiso.procrustes.model import ROUNDOFF, Enclosed, Fit, Paired, error_share, frobenius

_SAFE = (1e-50, 1e50)  # of the data's size: within it, no product here overflows, and underflow is of no account
_SPARE = 1 + 1e-6  # covers the rounding in an error bound, and sizes as floats give them
_SKEWED = 1e-7  # a decomposition whose bases are further from orthonormal proves nothing
_CLEAR = 1e-9  # of the largest singular value of A'C, or eigenvalue of A'A: a smaller one may stand for none
_FLAT = 1e-14  # and one that only rounding explains
_NO_CANCELLATION = 1e-4  # of the sum of all squares: a squared value above it has enough digits without a residual
_FEW_ENTRIES = 2000  # a residual with no more costs too little to save
_LAST_DIGITS = 8 * ROUNDOFF  # of a value's magnitude: what storing X in floats may cost
_REFINEMENTS = 3


class Formula(NamedTuple):
    fit: Fit
    value: float
    bound: float
    magnitude: float  # the value if nothing cancelled
    violation: float = 0.0
    is_unique: bool = True  # beyond doubt
    is_reflection: bool = False

    @property
    def resolution(self) -> float:
        return _LAST_DIGITS * self.magnitude


def align(paired: Paired, *, is_rotation: bool, has_scale: bool) -> Formula | None:
    """X with orthonormal rows, from the singular vectors of M = A'C (Schonemann; Kabsch; Umeyama).

    Let Y be the exactly orthogonal matrix that X stands for. Then M = S Y + E, where S is symmetric with the singular
    values and E is within `doubt`. At Y + D the squared value is larger by at least bend ||D||^2 - 2 doubt ||D||.
    """
    first, second = paired.enclosed(paired.A), paired.enclosed(paired.C)
    A, C, a, c = first.points, second.points, first.size, second.size
    if not (_SAFE[0] < a < _SAFE[1] and _SAFE[0] < c < _SAFE[1] and first.error < _SKEWED * a):
        return None
    M = _adjoint(A).dot(C)
    m, n = M.shape
    U, values, Vt = np.linalg.svd(M, full_matrices=False)
    X = U.dot(Vt)
    skew, misfit, violation, is_mirrored = _examine(M, U, values, Vt, X)
    signed = values.tolist()
    if is_mirrored and (is_rotation or signed[-1] <= _FLAT * signed[0]):  # a flat shape needs no mirror
        U[:, -1] *= -1
        signed[-1] *= -1
        X, is_mirrored = U.dot(Vt), False
    signed.sort()
    skew += 4 * m * error_share(2 * n)  # the rounding of the checks and of X, which is now within this of Y
    if not skew < _SKEWED:
        return None
    largest = max(signed[-1], -signed[0])
    doubt = (misfit + skew * largest + error_share(2 * len(A)) * a * c) * _SPARE
    bend = signed[0] if not is_rotation else (signed[0] + signed[1]) / 2 if m > 1 else math.inf
    reach = 2 * math.sqrt(m)  # of D
    loss = min(doubt * doubt / bend, 2 * doubt * reach) if bend > 0 else (2 * doubt - bend * reach) * reach

    agreement = math.fsum(signed)
    scale = largest_scale = 1.0
    if has_scale:
        scale, largest_scale = agreement / (a * a), (c + second.error) / a * _SPARE
        if not scale > 0:
            return None
        drift = doubt * reach / a + error_share(4 * A.size) * c  # of the scale from Y's own best, times a
        loss = loss * (scale + (doubt * reach + loss) / (a * a)) * _SPARE + drift * drift
    squares = c * c + (scale * a) ** 2
    square = squares - 2 * scale * agreement
    slip = 0.0  # of the value, from that of Y
    if square > _NO_CANCELLATION * squares and C.size > _FEW_ENTRIES:
        value = math.sqrt(square)
        loss += error_share(4 * C.size + 16) * squares + scale * doubt * reach
    else:
        R = A.dot(scale * X if has_scale else X)
        R -= C  # in place, which for many points is far quicker
        value = frobenius(R)
        slip = 2 * scale * a * skew + error_share(2 * C.size + 8) * value
    fit, offsets = _translated(paired, first, second, X, scale)
    bound = _root(max(value - slip, 0.0) ** 2 * (1 - error_share(4)) - loss * _SPARE)
    bound -= (second.error + largest_scale * first.error) * _SPARE
    magnitude = c + scale * a * reach + offsets
    return Formula(fit, value, bound, magnitude, violation, bend > _CLEAR * largest, is_mirrored)


def least_squares(paired: Paired, *, is_symmetric: bool) -> Formula | None:
    """A free or symmetric X from the eigenvectors of A'A, if its columns are clearly independent.

    The square of the value falls by at most that of the gradient over the least eigenvalue.
    """
    first, second = paired.enclosed(paired.A), paired.enclosed(paired.C)
    A, C, a, c = first.points, second.points, first.size, second.size
    if not (_SAFE[0] < a < _SAFE[1] and _SAFE[0] < c < _SAFE[1]) or len(A) < A.shape[1]:
        return None
    adjoint = _adjoint(A)
    values, V, doubt = _spectrum(adjoint.dot(A))
    least = float(values.min()) - doubt - error_share(2 * len(A)) * a * a * _SPARE
    if not (least > _CLEAR * values[-1] and first.error < _SKEWED * math.sqrt(least)):
        return None
    Vt = _adjoint(V)

    def gradient(R: Matrix) -> Matrix:
        G = adjoint.dot(R)
        return (G + G.T) / 2 if is_symmetric else G

    def solved(G: Matrix) -> Matrix:
        if not is_symmetric:
            return (V / values).dot(Vt.dot(G))
        X = V.dot(Vt.dot(G).dot(V) / np.add.outer(values, values)).dot(Vt)
        return X + X.T

    X = solved(gradient(C))
    for steps_left in range(_REFINEMENTS, -1, -1):  # these win back the digits that A'A has cost
        R = C - A.dot(X)
        G = gradient(R)
        value, length, slope = frobenius(R), frobenius(X), frobenius(G)
        if not steps_left or slope <= _CLEAR * math.sqrt(least) * value or value <= ROUNDOFF * (c + a * length):
            break
        X = X + solved(G)
    slope = slope * _SPARE + error_share(2 * len(A) + 2) * a * value
    slip = error_share(2 * A.shape[1] + 2) * (c + a * length) + second.error
    slip += first.error * (c + second.error) / math.sqrt(least)  # no optimal X is longer than this quotient
    bound = _root(value * value * (1 - error_share(4 * C.size + 16)) - slope * slope / least * _SPARE) - slip * _SPARE
    fit, offsets = _translated(paired, first, second, X, 1.0)
    return Formula(fit, value, bound, c + a * length + offsets)


def match_columns(A: Matrix, C: Matrix) -> Formula | None:
    """A permutation: the assignment with the largest sum in A'C."""
    a, c = frobenius(A), frobenius(C)
    if not (_SAFE[0] < a < _SAFE[1] and _SAFE[0] < c < _SAFE[1]):
        return None
    order, most = structured.greatest_sum(C.T.dot(A))
    X = structured.permutation_matrix(order)
    R = A.dot(X)
    R -= C
    squares = (a * a + c * c) * (1 - error_share(4 * C.size + 16))
    return Formula(Fit(X), frobenius(R), _root(squares - 2 * most), 0.0)


def match_spectra(C: Matrix, A: Matrix) -> Formula | None:
    """C X - X A for symmetric matrices: pair the eigenvectors in order (Hoffman and Wielandt)."""
    a, c = frobenius(A), frobenius(C)
    if C.shape != A.shape or not (_SAFE[0] < a < _SAFE[1] and _SAFE[0] < c < _SAFE[1]):
        return None
    if frobenius(A - _adjoint(A)) > _FLAT * a or frobenius(C - _adjoint(C)) > _FLAT * c:
        return None
    (left, U, left_doubt), (right, V, right_doubt) = _spectrum(C), _spectrum(A)
    X = U.dot(_adjoint(V))
    if X.dtype.kind != "c" and np.linalg.det(X) < 0:  # an eigenvector's sign is free, so X may as well be a rotation
        X -= 2 * np.outer(U[:, 0], V[:, 0])
    bound = frobenius(np.sort(left) - np.sort(right)) * (1 - error_share(len(A) + 8)) - left_doubt - right_doubt
    return Formula(Fit(X), frobenius(C.dot(X) - X.dot(A)), bound, 2 * math.sqrt(len(A)) * (a + c), _defect(X))


def _translated(paired: Paired, first: Enclosed, second: Enclosed, X: Matrix, scale: float) -> tuple[Fit, float]:
    """The fit with its translation, and what the means add to the value's magnitude."""
    if first.mean is None or second.mean is None:
        return Fit(X, scale), 0.0
    count = math.sqrt(len(paired.A)) if paired.weights is None else frobenius(paired.weights)
    offsets = frobenius(second.mean) + 2 * scale * frobenius(np.abs(first.mean).dot(np.abs(X)))
    return Fit(X, scale, second.mean - scale * first.mean.dot(X)), count * offsets


def _spectrum(S: Matrix) -> tuple[Vector, Matrix, float]:
    """Eigenvalues, eigenvectors, and at least the distance from S to a symmetric matrix that has the former."""
    values, V = np.linalg.eigh(S)
    Vt = _adjoint(V)
    skew = 2 * (_defect(Vt) + error_share(2 * len(S)) * len(S))
    doubt = (frobenius((V * values).dot(Vt) - S) + 2 * skew * float(np.abs(values).max())) * _SPARE
    return values, V, doubt if skew < _SKEWED else math.inf


def _examine(M: Matrix, U: Matrix, values: Vector, Vt: Matrix, X: Matrix) -> tuple[float, float, float, bool]:
    """As the kernel's `examine`, at any size and for complex numbers too."""
    is_real = X.dtype.kind != "c"
    if is_real and X.shape[1] <= MAX_SIDE:
        return examine(M, U, values, Vt, X)
    is_mirrored = is_real and len(X) == X.shape[1] and np.linalg.det(X) < 0
    return _defect(U) + _defect(Vt), frobenius((U * values).dot(Vt) - M), _defect(X), bool(is_mirrored)


def _defect(Q: Matrix) -> float:
    """But for rounding, at least the distance from Q to a matrix with orthonormal rows."""
    E = Q.dot(_adjoint(Q))
    E.flat[:: len(E) + 1] -= 1
    return math.sqrt(abs(np.vdot(E, E)))


def _adjoint(M: Matrix) -> Matrix:
    return M.T.conj()


def _root(square: float) -> float:
    return math.sqrt(square) * (1 - 8 * ROUNDOFF) if square > 0 else 0.0
