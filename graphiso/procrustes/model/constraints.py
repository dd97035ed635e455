"""Constraints as users write them. Each checks its arguments, and holds the `Region` that the engine works with."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphiso._base import Matrix, nonnegative, whole
from graphiso.errors import InputError
from graphiso.procrustes.model import nonconvex_regions, regions
from graphiso.procrustes.model.data import as_unrounded
from graphiso.procrustes.model.regions import Cells, Region
from graphiso.procrustes.model.rotations import RotationRegion

_ASYMMETRY = 1e-9  # of G, relative to its largest entry: what rounding may leave in a computed Gram matrix


class Constraint(ABC):
    """A set of matrices. Only `violation` is public; for a set of your own, use `Convex`."""

    _region: Region  # on the class where there are no parameters, so that a subclass need not call __init__

    @abstractmethod
    def __init__(self) -> None: ...

    def violation(self, X: Matrix) -> float:
        """How far X is from the set: zero exactly inside it."""
        return self._region.violation(X)

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"


def region_of(constraint: object) -> Region:
    """The engine's side of a constraint. This is a function, so that users' objects do not show it."""
    if not isinstance(constraint, Constraint) or not hasattr(constraint, "_region"):
        raise InputError(f"{constraint!r} is no constraint; write Orthogonal(), or Convex(lambda X: ...)")
    return constraint._region  # noqa: SLF001


class Nonnegative(Constraint):
    """Every entry of X is at least 0."""

    _region = regions.NonnegativeRegion()

    def __init__(self) -> None: ...


class Symmetric(Constraint):
    """X = X'. With `standard(A, C)` in the Frobenius norm it has a closed form, whatever the rank of A.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> pp.Problem(pp.approximation([[1, 4], [0, 3]]), "fro", pp.Symmetric()).solve().X.tolist()
    [[1.0, 2.0], [2.0, 3.0]]
    """

    _region = regions.SymmetricRegion()

    def __init__(self) -> None: ...


class Semidefinite(Constraint):
    """X is symmetric and positive semidefinite."""

    _region = regions.SemidefiniteRegion()

    def __init__(self) -> None: ...


class Sums(Constraint):
    """The rows of X sum to `rows` and its columns to `columns`: each a number, a vector, or None for free."""

    def __init__(self, rows: ArrayLike | None = None, columns: ArrayLike | None = None) -> None:
        sums_along = {}
        if rows is not None:
            sums_along[1] = as_unrounded(np.ravel(rows), "the sums").ravel()
        if columns is not None:
            sums_along[0] = as_unrounded(np.ravel(columns), "the sums").ravel()
        self._region = regions.SumsRegion(sums_along)


class Linear(Constraint):
    """sum(coefficients * X) is "<=", "==" or ">=" `value`."""

    def __init__(self, coefficients: ArrayLike, relation: str, value: float) -> None:
        self._region = regions.LinearRegion(
            as_unrounded(coefficients, "the coefficients"),
            _checked(relation),
            as_unrounded([value], "the value").item(),
        )


class Convex(Constraint):
    """`function` takes X as a cvxpy expression, and returns one convex constraint on it or a list of them."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self._region = regions.CvxpyRegion(function, type(self).__name__)


class MatrixInequality(Convex):
    """The symmetric part of `function(X)`, an affine cvxpy expression, is positive semidefinite."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        super().__init__(lambda X: function(X) >> 0)


class Pattern(Constraint):
    """X is zero wherever it is not `allowed`. Unlike the same written with `Convex`, the engine can see that."""

    def __init__(self, allowed: NDArray[np.bool_]) -> None:
        self._region = regions.PatternRegion(allowed)


class WithinCells(Constraint):
    """X[i, j] is zero unless row i and column j are in cells of the same number."""

    def __init__(self, row_cells: Cells, column_cells: Cells) -> None:
        self._region = regions.CellsRegion(row_cells, column_cells)


class Orthogonal(Constraint):
    """X has orthonormal "columns" (X'X = I) or "rows" (XX' = I). By default, whichever its shape allows.

    A square X may be a reflection; `Rotation` rules that out. With complex data, X is unitary.
    """

    def __init__(self, along: str | None = None) -> None:
        if along not in (None, "columns", "rows"):
            raise InputError(f'Orthogonal takes "columns" or "rows", not {along!r}')
        self._region = nonconvex_regions.OrthogonalRegion(along)


class Rotation(Constraint):
    """X is square and orthogonal, and its determinant is +1: it turns a shape, and never mirrors it.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> A, mirrored = [[2, 0], [0, 1]], [[2, 0], [0, -1]]
    >>> for constraint in (pp.Orthogonal(), pp.Rotation()):
    ...     solution = pp.Problem(pp.standard(A, mirrored), "fro", constraint).solve()
    ...     print(solution.status, round(solution.value, 6), solution.is_reflection)
    optimal 0.0 True
    optimal 2.0 False
    """

    _region = RotationRegion()

    def __init__(self) -> None: ...


class Oblique(Constraint):
    """Every column of X has length 1."""

    _region = nonconvex_regions.ObliqueRegion()

    def __init__(self) -> None: ...


class Gram(Constraint):
    """X'X is "<=", "==" or ">=" the symmetric matrix G, in the semidefinite order.

    With a symmetric positive definite M, it is X'MX.
    """

    def __init__(self, relation: str, G: ArrayLike, M: ArrayLike | None = None) -> None:
        metric = None if M is None else _symmetric(M, "M")
        region = nonconvex_regions.GramRegion(_checked(relation), _symmetric(G, "G"), metric)
        if not region.definiteness > 0:
            raise InputError("M must be positive definite, by more than rounding could account for")
        self._region = region


class GramDiagonal(Constraint):
    """The squared length of each column is "<=", "==" or ">=" h: one number, or one for each column."""

    def __init__(self, relation: str, h: ArrayLike) -> None:
        self._region = nonconvex_regions.GramDiagonalRegion(_checked(relation), as_unrounded(np.ravel(h), "h").ravel())


class GramTrace(Constraint):
    """The sum of the squares of X is "<=", "==" or ">=" g."""

    def __init__(self, relation: str, g: float) -> None:
        self._region = nonconvex_regions.GramTraceRegion(_checked(relation), nonnegative(g, "g"))


class Projection(Constraint):
    """X is an orthogonal projection, X'X = X; with `rank`, onto a space of that dimension."""

    def __init__(self, rank: int | None = None) -> None:
        self._region = nonconvex_regions.ProjectionRegion(None if rank is None else whole(rank, "the rank"))


class Permutation(Constraint):
    """X is a permutation matrix: orthogonal and nonnegative, with the unit sums that tighten the relaxation."""

    _region = nonconvex_regions.PermutationRegion()

    def __init__(self) -> None: ...


class Rank(Constraint):
    """The rank of X is at most `bound`."""

    _region: nonconvex_regions.RankRegion

    def __init__(self, bound: int) -> None:
        self._region = nonconvex_regions.RankRegion(whole(bound, "the rank"))

    @property
    def bound(self) -> int:
        return self._region.bound

    @bound.setter
    def bound(self, bound: int) -> None:
        self._region.bound = whole(bound, "the rank")


def _symmetric(data: ArrayLike, name: str) -> Matrix:
    matrix = as_unrounded(data, name)
    if matrix.shape != matrix.T.shape or np.abs(matrix - matrix.T).max() > _ASYMMETRY * np.abs(matrix).max():
        raise InputError(f"{name} must be square and symmetric")
    return (matrix + matrix.T) / 2


def _checked(relation: str) -> str:
    if relation not in ("<=", "=", "==", ">="):
        raise InputError(f'the relation must be "<=", "==" or ">=", not {relation!r}')
    return "==" if relation == "=" else relation
