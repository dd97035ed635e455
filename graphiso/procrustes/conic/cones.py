"""Cone programs as plain data, and lower bounds that do not trust the solver.

cvxpy compiles a model once. After that only vectors change and rows are added, which costs next to nothing.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy import sparse

from graphiso._base import Matrix, Vector
from graphiso.errors import InputError

Kind = Literal["zero", "nonnegative", "second-order", "semidefinite", "exponential", "power"]
KINDS: tuple[Kind, ...] = ("zero", "nonnegative", "second-order", "semidefinite", "exponential", "power")

REACH = 1000.0
"""A variable that nothing confines is taken to stay within this multiple of the solver's largest value."""


class Cone(NamedTuple):
    """b - A x lies in a cone. A semidefinite one holds a matrix as `pack` writes it."""

    kind: Kind
    A: Any
    b: Vector
    exponent: float = 0.0  # of a power cone

    @property
    def side(self) -> int:
        return math.isqrt(2 * len(self.b))


@dataclass(frozen=True)
class ConeProgram:
    """Minimise c'x over the cones. Some optimal x has |x| <= `extents`, where these are finite."""

    c: Vector
    cones: Sequence[Cone]
    extents: Vector

    @cached_property
    def ordered(self) -> list[Cone]:
        return sorted(self.cones, key=lambda cone: KINDS.index(cone.kind))

    @cached_property
    def A(self) -> Any:
        return sparse.vstack([cone.A for cone in self.ordered], format="csr").tocsc()

    @cached_property
    def b(self) -> Vector:
        return np.concatenate([cone.b for cone in self.ordered])

    def spans(self) -> Iterator[tuple[Cone, slice]]:
        """Each cone with its rows in A and b."""
        start = 0
        for cone in self.ordered:
            yield cone, slice(start, start + len(cone.b))
            start += len(cone.b)

    def extended(self, *cones: Cone) -> ConeProgram:
        return replace(self, cones=[*self.cones, *(cone for cone in cones if len(cone.b))])

    def proved_bound(self, c: Vector, y: Vector, x: Vector | None) -> float:
        """A lower bound on c'x from any multipliers y, however inaccurate.

        Moved into the dual cone, y gives c'x >= -b'y + (A'y + c)'x at every feasible x. The last term would be
        zero for exact multipliers; here it is charged in full. With c = 0, a positive bound proves infeasibility.
        """
        if not np.isfinite(y).all():
            return -math.inf
        y = np.concatenate([_into_dual(cone, y[rows]) for cone, rows in self.spans()])
        reach = REACH * (1 + (0.0 if x is None else float(np.abs(x).max())))
        extents = np.where(np.isfinite(self.extents), self.extents, reach)
        rounding = 1e-15 * (np.abs(self.b) @ np.abs(y) + (abs(self.A).T @ np.abs(y)) @ extents)
        bound = float(-self.b @ y - np.abs(self.A.T @ y + c) @ extents - rounding)
        return -math.inf if math.isnan(bound) else bound


def compile_cones(constraints: list[Any], variables: list[Any]) -> tuple[list[Cone], int]:
    """The cones of cvxpy constraints, in their order within each kind, and the number of columns.

    The columns start with `variables`, each flattened; any that cvxpy adds for its atoms follow.
    """
    import cvxpy as cp

    everything = cp.Minimize(sum(cp.sum(variable) for variable in variables))  # so that none is left out
    try:
        data = cp.Problem(everything, constraints).get_problem_data(cp.SCS)[0]
    except (ValueError, cp.error.SolverError, cp.error.ParameterError) as error:
        raise InputError(f"cvxpy cannot compile the problem: {error}") from None
    starts, dims = data[cp.settings.PARAM_PROB].var_id_to_col, data["dims"]
    named = np.concatenate([starts[variable.id] + np.arange(variable.size) for variable in variables])
    A = sparse.csc_array(data["A"])
    A, b = A[:, np.r_[named, np.setdiff1d(np.arange(A.shape[1]), named)]].tocsr(), data["b"]
    if not (np.isfinite(A.data).all() and np.isfinite(b).all()):
        raise InputError("a cvxpy expression holds NaN or infinity")
    layout: list[tuple[Kind, int, float]] = [("zero", dims.zero, 0.0), ("nonnegative", dims.nonneg, 0.0)]
    layout += [("second-order", size, 0.0) for size in dims.soc]
    layout += [("semidefinite", side * (side + 1) // 2, 0.0) for side in dims.psd]
    layout += [("exponential", 3, 0.0) for _ in range(dims.exp)]
    layout += [("power", 3, exponent) for exponent in dims.p3d]
    cones, start = [], 0
    for kind, size, exponent in layout:
        if size:
            cones.append(Cone(kind, A[start : start + size], b[start : start + size], exponent))
        start += size
    return cones, A.shape[1]


@cache
def triangle(side: int) -> tuple[Any, Any, Vector]:
    """The rows, columns and weights of a packed matrix. The weights make packing keep inner products."""
    rows, columns = np.triu_indices(side)
    return rows, columns, np.where(rows == columns, 1.0, math.sqrt(2))


def pack(V: Matrix) -> Vector:
    rows, columns, weights = triangle(V.shape[-1])
    packed: Vector = V[..., rows, columns] * weights
    return packed


def unpack(packed: Vector) -> Matrix:
    side = math.isqrt(2 * packed.shape[-1])
    rows, columns, weights = triangle(side)
    V = np.empty((*packed.shape[:-1], side, side))
    V[..., rows, columns] = V[..., columns, rows] = packed / weights
    return V


def _into_dual(cone: Cone, y: Vector) -> Vector:
    """A point of the dual cone near y, with a margin for rounding."""
    if cone.kind == "zero":
        return y
    if cone.kind == "nonnegative":
        return np.maximum(y, 0)
    if cone.kind == "second-order":
        return np.r_[max(y[0], float(np.linalg.norm(y[1:])) * (1 + 1e-14)), y[1:]]
    if cone.kind == "semidefinite":
        values, vectors = np.linalg.eigh(unpack(y))
        return pack((vectors * (np.maximum(values, 0) + 1e-14 * np.abs(values).max())) @ vectors.T)
    u, v, w = y
    if cone.kind == "exponential":
        if u >= 0 or v / u > 500:
            return np.array([0.0, max(v, 0.0), max(w, 0.0)])
        return np.array([u, v, max(w, -u * math.exp(v / u - 1) * (1 + 1e-14))])
    u, v, share = max(u, 0.0), max(v, 0.0), cone.exponent
    limit = (u / share) ** share * (v / (1 - share)) ** (1 - share) * (1 - 1e-14)
    return np.array([u, v, min(max(w, -limit), limit)])
