"""Units for the variables and the rows of a cone program, in which its numbers are near 1."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphiso._base import Matrix, Vector
from graphiso.procrustes.conic.cones import Cone, ConeProgram, pack, triangle, unpack
from graphiso.procrustes.model import power_of_two

_SWEEPS = 3  # over the constraints; a size travels through one row in each
_TIGHT = 1e-6  # of a row's size: a smaller slack marks the face that the centre lies on
_MAX_MAGNIFIED = 500  # rows of a cone, which become dense
_NULL = 1e-15  # of the largest singular value: a direction below it is taken to change nothing


def variable_sizes(program: ConeProgram, centre: Vector, sizes: Vector, *, is_tight: bool) -> Vector:
    """How far each variable may want to move from `centre`. The constraints fill in and cap the given `sizes`."""
    entries = program.A.tocoo()
    is_used = entries.data != 0
    rows, columns, coefficients = entries.row[is_used], entries.col[is_used], np.abs(entries.data[is_used])
    count = len(program.b)
    slack = np.abs(program.b - program.A @ centre)
    equations = sum(len(cone.b) for cone in program.cones if cone.kind == "zero")
    sizes = np.where(sizes > 0, sizes, math.inf)
    if is_tight:
        own = np.where(program.b != 0, np.abs(program.b) + abs(program.A) @ np.abs(centre), math.inf)
        np.minimum.at(sizes, columns, own[rows] / coefficients)
    for _ in range(_SWEEPS):
        is_known = np.isfinite(sizes[columns])
        terms = np.where(is_known, sizes[columns], 0.0) * coefficients
        largest = np.zeros(count)
        np.maximum.at(largest, rows, terms)
        is_largest = terms == largest[rows]
        # A variable without a size takes that of its rows. In an equation, no term can outgrow the others.
        others = slack + np.bincount(rows, np.where(is_largest, 0.0, terms), count)
        is_alone = np.bincount(rows, is_largest, count) == 1
        is_complete = np.bincount(rows, ~is_known, count) == 0
        is_capped = (rows < equations) & is_largest & is_alone[rows] & is_complete[rows]
        has_others = np.bincount(rows, minlength=count)[rows] > 1
        is_capped &= has_others & (others[rows] > 0)
        np.minimum.at(sizes, columns[is_capped], (others[rows] / coefficients)[is_capped])
        guesses = np.zeros(len(sizes))
        np.maximum.at(guesses, columns, (largest + slack)[rows] / coefficients)
        sizes = np.where(np.isinf(sizes) & (guesses > 0), guesses, sizes)
    known = sizes[np.isfinite(sizes)]
    return np.where(np.isfinite(sizes), sizes, float(np.median(known)) if len(known) else 1.0)


def whitening(program: ConeProgram, centre: Vector, matrix: Any, sizes: Vector, *, on_face: bool) -> Matrix:
    """T for which `matrix` @ T has orthonormal columns, once the rows that hold the variables back are added."""
    A = program.A.toarray() * sizes
    lengths = np.abs(A).max(axis=1, initial=0.0)
    slack = program.b - program.A @ centre
    holds_back = np.zeros(len(slack), bool)
    for cone, rows in program.spans():
        if cone.kind == "nonnegative":
            holds_back[rows] = on_face & (slack[rows] <= _TIGHT * lengths[rows])
        else:
            holds_back[rows] = on_face or cone.kind == "zero"
    holds_back &= lengths > 0
    box = np.diag(sizes / np.maximum(program.extents, sizes))
    stacked = np.vstack([matrix.toarray() * sizes, A[holds_back] / lengths[holds_back, None], box])
    _, singular, Vt = np.linalg.svd(stacked, full_matrices=False)
    return sizes[:, None] * Vt.T / np.where(singular > _NULL * singular[0], singular, 1.0)


class Equilibrated(NamedTuple):
    exact: ConeProgram  # the program itself, with its rows scaled by powers of two
    posed: list[Cone]  # its cones as functions of z, for x = centre + T z
    turns: list[Any]  # for each cone, the matrix that takes its rows from `exact` to `posed`

    def multipliers(self, y: Vector) -> Vector:
        """Those of `posed`, as those of `exact`."""
        return sparse.block_diag(self.turns, format="csr").T @ y if self.turns else y


def equilibrated(program: ConeProgram, centre: Vector, T: Any, *, magnify: bool = False) -> Equilibrated:
    """With `magnify`, each curved cone is stretched across its boundary, as far as the centre is near to it."""
    slack = program.slack_at(centre)
    exact, posed, turns = [], [], []
    for cone, rows in program.spans():
        A = sparse.csr_array(cone.A @ T)
        sizes = np.maximum(abs(A).max(axis=1).toarray().ravel(), np.abs(slack[rows]))
        factors = 1 / _row_units(cone, sizes)
        scaling = sparse.diags_array(factors)
        exact.append(cone._replace(A=sparse.csr_array(scaling @ cone.A), b=factors * cone.b))
        near = cone._replace(A=sparse.csr_array(scaling @ A), b=factors * slack[rows])
        turn = _magnifier(near) if magnify else None
        turns.append(sparse.eye_array(len(sizes)) if turn is None else sparse.csr_array(turn))
        posed.append(near._replace(A=sparse.csr_array(turns[-1] @ near.A), b=turns[-1] @ near.b))
    return Equilibrated(replace(program, cones=exact), posed, turns)


def _magnifier(cone: Cone) -> Matrix | None:
    """A map of the cone onto itself, after which each eigenvalue of the slack, or its change, is about 1."""
    if cone.kind not in ("semidefinite", "second-order") or len(cone.b) > _MAX_MAGNIFIED:
        return None
    rows = np.c_[cone.b, cone.A.toarray()]
    if cone.kind == "semidefinite":
        vectors = np.linalg.eigh(unpack(cone.b)).eigenvectors
        sizes = np.abs(np.einsum("ia,kij,ja->ka", vectors, unpack(rows.T), vectors)).max(axis=0)
        basis = vectors / np.sqrt(np.maximum(sizes, _NULL))
        return pack(basis.T @ unpack(np.eye(len(rows))) @ basis).T
    length = np.linalg.norm(cone.b[1:])
    if not length:
        return None
    # With u the slack's direction, the cone says (t + u'x)(t - u'x) >= the square of the rest of x.
    far, near = (np.r_[1.0, sign * cone.b[1:] / length] for sign in (1, -1))
    large, small = (max(np.abs(axis @ rows).max(), _NULL) for axis in (far, near))
    along = (np.outer(far, far) / large + np.outer(near, near) / small) / 2
    across = np.eye(len(rows)) - (np.outer(far, far) + np.outer(near, near)) / 2
    return along + across / math.sqrt(large * small)


def _row_units(cone: Cone, sizes: Vector) -> Vector:
    """Units that leave the cone as it is: any for linear rows, a congruence for a matrix, and otherwise one for all."""
    if cone.kind in ("zero", "nonnegative"):
        return power_of_two(sizes)
    if cone.kind == "semidefinite":
        rows, columns, _ = triangle(cone.side)
        diagonal = sizes[rows == columns]
        roots = power_of_two(np.sqrt(np.where(diagonal > 0, diagonal, sizes.max())))
        return roots[rows] * roots[columns]
    return np.full(len(sizes), power_of_two(sizes.max()))
