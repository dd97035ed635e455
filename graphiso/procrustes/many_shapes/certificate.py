"""A lower bound on the value, from the dual of the semidefinite relaxation. It holds in exact arithmetic.

For any Z and any block-diagonal S with H = Z S + E, each feasible Y has ||H Y|| <= ||Z||_2 ||S Y|| + ||E Y||, and
||S Y|| does not depend on the turns. So nothing that suggests S and Z has to be trusted. If S'S holds the multipliers
of a stationary Y, then ||Z||_2 = 1 says that the dual matrix S'S - H'H is semidefinite, and Y is the global optimum.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from graphiso._base import Matrix, Monitor
from graphiso.procrustes.many_shapes.ascent import sizes_of
from graphiso.procrustes.many_shapes.landmarks import Landmarks
from graphiso.procrustes.model import (
    decomposition_error,
    eigenvalue_above,
    error_share,
    length_above,
    product_error,
    root_below,
    round_down,
    signed_svd,
    sum_above,
    sum_below,
)

_FLOOR = 1e-15  # of a shape's largest multiplier: smaller ones are raised to it, so that Z stays finite


def with_quarter_turns(H: Matrix) -> Matrix:
    """In the plane, rotations commute with a quarter turn and reflections do not.

    So this matrix gives rotations the length that H does, and its relaxation has no use for mirror images.
    """
    turned = np.stack([H[:, 1::2], -H[:, ::2]], axis=2).reshape(H.shape)
    return np.vstack([H, turned]) / math.sqrt(2)


def dual_bound(landmarks: Landmarks, H: Matrix, Y: Matrix, pull: Matrix, scale: bool) -> float:
    """From the multipliers at Y, whose blocks may be wider than square. `pull` is H'H Y.

    H is that of the landmarks, or the same `with_quarter_turns`. With `scale`, the scaled shapes' squares sum to 1.
    """
    k, d, _ = Y.shape
    multipliers = pull @ Y.mT / np.maximum(sizes_of(Y) ** 2, 1e-200)[:, None, None]
    values, vectors = np.linalg.eigh((multipliers + multipliers.mT) / 2)
    roots = np.sqrt(np.maximum(values, _FLOOR * np.abs(values).max(axis=1, keepdims=True) + 1e-100))
    S = roots[:, :, None] * vectors.mT
    blocks = H.reshape(-1, k, d).transpose(1, 0, 2)
    Z = blocks @ vectors / roots[:, None]
    misfit = length_above(blocks - Z @ S) + length_above(product_error(Z, S))
    misfit += landmarks.H_error + error_share(3) * length_above(H)
    flat = Z.transpose(1, 0, 2).reshape(-1, k * d)
    flat = flat.T if len(flat) > k * d else flat
    stretch = math.sqrt(eigenvalue_above(flat @ flat.T, length_above(product_error(flat, flat.T))))
    own = _lengths_below(landmarks)
    if scale:
        if own.min() <= 0:
            return 0.0
        lengths = np.linalg.norm(S, axis=(1, 2)) * (1 + error_share(d * d))
        kept = stretch * float((lengths / own).max()) + misfit / float(own.min())
    else:
        kept = stretch * length_above(S) + misfit * math.sqrt(k)
    return _rest(1.0 if scale else float(sum_below(own**2)), kept * landmarks.factor.excess)


def pairwise_bound(landmarks: Landmarks, monitor: Monitor) -> float:
    """For rotations without scale: let each pair of shapes have its own best rotation. Exact for two shapes."""
    k, _, d = landmarks.centred.shape
    blocks = landmarks.H.reshape(-1, k, d).transpose(1, 0, 2)
    terms = [length_above(landmarks.H) ** 2]
    for first, second in itertools.combinations(blocks, 2):
        monitor.poll()
        cross = first.T @ second
        U, values, Vt = signed_svd(cross)
        error = decomposition_error(cross, U, values, Vt.T) + length_above(product_error(first.T, second))
        terms += [*(2 * values), 2.01 * math.sqrt(d) * error]
    kept = math.sqrt(max(0.0, sum_above(terms))) + landmarks.H_error * math.sqrt(k)
    return _rest(float(sum_below(_lengths_below(landmarks) ** 2)), kept * landmarks.factor.excess)


def _lengths_below(landmarks: Landmarks) -> Matrix:
    lengths = np.sqrt(np.maximum(sum_below(landmarks.weighted.reshape(len(landmarks.errors), -1) ** 2, axis=1), 0))
    return np.maximum(round_down(round_down(lengths) - landmarks.errors), 0)


def _rest(total: float, kept: float) -> float:
    """`kept` is an upper bound but for the last few operations on it."""
    square = total - kept**2 * (1 + error_share(20))
    return root_below(float(round_down(square))) if square > 0 else 0.0
