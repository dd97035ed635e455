"""Cone programs as plain data.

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
from graphiso.procrustes.model import Dyadic, error_share

Kind = Literal["zero", "nonnegative", "second-order", "semidefinite", "exponential", "power"]
KINDS: tuple[Kind, ...] = ("zero", "nonnegative", "second-order", "semidefinite", "exponential", "power")
_PACKING = error_share(2)  # of a number off the diagonal of a semidefinite cone, which was multiplied by sqrt(2)


class Cone(NamedTuple):
    """b - A x lies in a cone. A semidefinite one holds a matrix as `pack` writes it."""

    kind: Kind
    A: Any
    b: Vector
    exponent: float = 0.0  # of a power cone

    @property
    def side(self) -> int:
        return math.isqrt(2 * len(self.b))

    def widened(self, width: int) -> Cone:
        """With more columns, on which it does not depend."""
        A = sparse.csr_array(self.A)
        return self._replace(A=sparse.csr_array((A.data, A.indices, A.indptr), shape=(A.shape[0], width)))


@dataclass(frozen=True)
class ConeProgram:
    """Minimise c'x over the cones. Some optimal x has |x| <= `extents`, where these are finite."""

    c: Vector
    cones: Sequence[Cone]
    extents: Vector
    row_error: float = error_share(6)  # what rounding has done to a row, as a share of the longest in its cone
    ball: tuple[slice, float] = (slice(0), 0.0)  # some variables, and a bound on their joint length

    @cached_property
    def ordered(self) -> list[Cone]:
        return sorted(self.cones, key=lambda cone: KINDS.index(cone.kind))

    @cached_property
    def A(self) -> Any:
        none = sparse.csr_array((0, len(self.c)))
        return sparse.vstack([none, *(cone.A for cone in self.ordered)], format="csr").tocsc()

    @cached_property
    def b(self) -> Vector:
        return np.concatenate([np.zeros(0), *(cone.b for cone in self.ordered)])

    def spans(self) -> Iterator[tuple[Cone, slice]]:
        """Each cone with its rows in A and b."""
        start = 0
        for cone in self.ordered:
            yield cone, slice(start, start + len(cone.b))
            start += len(cone.b)

    def extended(self, *cones: Cone) -> ConeProgram:
        return replace(self, cones=[*self.cones, *(cone for cone in cones if len(cone.b))])

    def rows_of(self, cones: Sequence[Cone]) -> Any:
        """Where these of its cones are in A and b."""
        places = {id(cone): np.arange(rows.start, rows.stop) for cone, rows in self.spans()}
        return np.concatenate([np.zeros(0, int), *(places[id(cone)] for cone in cones)])

    def slack_at(self, x: Vector) -> Vector:
        """b - A x, each entry rounded only once."""
        return (Dyadic.of(self.b) - Dyadic.of(x).premultiplied(self.A)).rounded()


def homogenised(cones: Sequence[Cone], column: int, width: int) -> list[Cone]:
    """The cones for s x in place of x, where s >= 0 is in this `column`: their constants are multiplied by s."""
    scale = sparse.csr_array(([1.0], ([0], [column])), shape=(1, width))
    moved = [cone._replace(A=cone.A - sparse.csr_array(cone.b[:, None]) @ scale, b=0 * cone.b) for cone in cones]
    return [*moved, Cone("nonnegative", -scale, np.zeros(1))]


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


def packing_errors(program: ConeProgram, centre: Vector, reach: Vector) -> tuple[Vector, Any]:
    """How far the program may be from the user's, because packing a matrix rounds what lies off its diagonal.

    First the error of each slack: at the centre, and over the `reach` of each variable that has one. Then the error
    of each entry of A in the columns that have none.
    """
    shares = np.zeros(len(program.b))
    for cone, rows in program.spans():
        if cone.kind == "semidefinite":
            shares[rows] = np.where(triangle(cone.side)[2] == 1, 0.0, _PACKING)
    sizes = abs(program.A)
    error = np.abs(program.b) + sizes @ np.abs(centre)
    # A power of two is packed without rounding.
    sizes.data[np.frexp(sizes.data)[0] == math.sqrt(2) / 2] = 0
    error += sizes @ np.where(np.isfinite(reach), reach, 0.0)
    unbounded = sparse.diags_array(np.isinf(reach).astype(float))
    return shares * error, sparse.csr_array(sparse.diags_array(shares) @ sizes @ unbounded)
