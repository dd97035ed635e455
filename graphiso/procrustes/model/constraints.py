"""Constraints as users write them. Each checks its arguments, and holds the `Region` that the engine works with."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphiso._base import Matrix, nonnegative, whole
from graphiso.errors import InputError
from graphiso.procrustes.model import nonconvex_regions, regions
from graphiso.procrustes.model.data import as_unrounded
from graphiso.procrustes.model.maps import Expression
from graphiso.procrustes.model.regions import Cells, Region
from graphiso.procrustes.model.rotations import RotationRegion

Rules: TypeAlias = Any
"""One cvxpy constraint, or a list or tuple of them."""

_ASYMMETRY = 1e-9  # of G, relative to its largest entry: what rounding may leave in a computed Gram matrix


class Constraint(ABC):
    """A set of matrices. Only `violation` is public; for a set of your own, use `Convex`.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> pp.Nonnegative().violation([[3.0, -4.0]])
    4.0
    """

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
    """Every entry of X is at least 0.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> X = pp.Problem(pp.approximation([[2, -1]]), "fro", pp.Nonnegative()).solve().X
    >>> (X.round(3) + 0).tolist()
    [[2.0, 0.0]]
    """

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
    """X is symmetric and positive semidefinite.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> X = pp.Problem(pp.approximation([[2, 0], [0, -1]]), "fro", pp.Semidefinite()).solve().X
    >>> (X.round(3) + 0).tolist()
    [[2.0, 0.0], [0.0, 0.0]]
    """

    _region = regions.SemidefiniteRegion()

    def __init__(self) -> None: ...


class Sums(Constraint):
    """The rows of X, its columns, or both have given sums.

    Parameters
    ----------
    rows, columns : float or array_like, optional
        One sum for all, or one for each. None leaves them free.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> X = pp.Problem(pp.approximation([[2, 1]]), "fro", pp.Sums(rows=1)).solve().X
    >>> (X.round(3) + 0).tolist()
    [[1.0, 0.0]]
    """

    def __init__(self, rows: ArrayLike | None = None, columns: ArrayLike | None = None) -> None:
        sums_along = {}
        if rows is not None:
            sums_along[1] = as_unrounded(np.ravel(rows), "the sums").ravel()
        if columns is not None:
            sums_along[0] = as_unrounded(np.ravel(columns), "the sums").ravel()
        self._region = regions.SumsRegion(sums_along)


class Linear(Constraint):
    """sum(coefficients * X) is "<=", "==" or ">=" `value`.

    Parameters
    ----------
    coefficients : array_like
        Of the shape of X.
    relation : str
        "<=", "==" or ">=".
    value : float
        What the sum is compared with.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> X = pp.Problem(pp.approximation([[2, 2]]), "fro", pp.Linear([[1, 0]], "<=", 1)).solve().X
    >>> (X.round(3) + 0).tolist()
    [[1.0, 2.0]]
    """

    def __init__(self, coefficients: ArrayLike, relation: str, value: float) -> None:
        self._region = regions.LinearRegion(
            as_unrounded(coefficients, "the coefficients"),
            _checked(relation),
            as_unrounded([value], "the value").item(),
        )


class Convex(Constraint):
    """Any convex constraints that cvxpy can express.

    Parameters
    ----------
    function : callable
        Takes X as a cvxpy expression, and returns one convex constraint on it or a list of them.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> X = pp.Problem(pp.approximation([[2, 5]]), "fro", pp.Convex(lambda X: X <= 1)).solve().X
    >>> (X.round(3) + 0).tolist()
    [[1.0, 1.0]]
    """

    def __init__(self, function: Callable[[Expression], Rules]) -> None:
        self._region = regions.CvxpyRegion(function, type(self).__name__)


class MatrixInequality(Convex):
    """The symmetric part of `function(X)` is positive semidefinite.

    Parameters
    ----------
    function : callable
        Takes X as a cvxpy expression, and returns a square affine one.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> X = pp.Problem(pp.approximation([[0]]), "fro", pp.MatrixInequality(lambda X: X - 1)).solve().X
    >>> (X.round(3) + 0).tolist()
    [[1.0]]
    """

    def __init__(self, function: Callable[[Expression], Expression]) -> None:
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

    Parameters
    ----------
    along : str, optional
        "columns" or "rows". A shape of X that does not allow it is then refused.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> X = pp.Problem(pp.approximation([[3], [4]]), "fro", pp.Orthogonal()).solve().X
    >>> (X.round(3) + 0).tolist()
    [[0.6], [0.8]]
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
    """Every column of X has length 1.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> X = pp.Problem(pp.approximation([[3, 2], [4, 0]]), "fro", pp.Oblique()).solve().X
    >>> (X.round(3) + 0).tolist()
    [[0.6, 1.0], [0.8, 0.0]]
    """

    _region = nonconvex_regions.ObliqueRegion()

    def __init__(self) -> None: ...


class Gram(Constraint):
    """X'X, or X'MX, is compared with a matrix in the semidefinite order.

    Parameters
    ----------
    relation : str
        "<=", "==" or ">=".
    G : array_like
        Symmetric, with a row for each column of X.
    M : array_like, optional
        Symmetric and positive definite, with a row for each row of X.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> X = pp.Problem(pp.approximation([[3], [4]]), "fro", pp.Gram("<=", [[1]])).solve().X
    >>> (X.round(3) + 0).tolist()
    [[0.6], [0.8]]
    """

    def __init__(self, relation: str, G: ArrayLike, M: ArrayLike | None = None) -> None:
        metric = None if M is None else _symmetric(M, "M")
        region = nonconvex_regions.GramRegion(_checked(relation), _symmetric(G, "G"), metric)
        if not region.definiteness > 0:
            raise InputError("M must be positive definite, by more than rounding could account for")
        self._region = region


class GramDiagonal(Constraint):
    """The squared length of each column of X is compared with a number.

    Parameters
    ----------
    relation : str
        "<=", "==" or ">=".
    h : float or array_like
        One number for all columns, or one for each.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> X = pp.Problem(pp.approximation([[3, 5]]), "fro", pp.GramDiagonal("<=", [1, 4])).solve().X
    >>> (X.round(3) + 0).tolist()
    [[1.0, 2.0]]
    """

    def __init__(self, relation: str, h: ArrayLike) -> None:
        self._region = nonconvex_regions.GramDiagonalRegion(_checked(relation), as_unrounded(np.ravel(h), "h").ravel())


class GramTrace(Constraint):
    """The sum of the squares of X is compared with a number.

    Parameters
    ----------
    relation : str
        "<=", "==" or ">=".
    g : float
        Zero or more.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> X = pp.Problem(pp.approximation([[3, 4]]), "fro", pp.GramTrace("<=", 1)).solve().X
    >>> (X.round(3) + 0).tolist()
    [[0.6, 0.8]]
    """

    def __init__(self, relation: str, g: float) -> None:
        self._region = nonconvex_regions.GramTraceRegion(_checked(relation), nonnegative(g, "g"))


class Projection(Constraint):
    """X is an orthogonal projection: X'X = X.

    Parameters
    ----------
    rank : int, optional
        The dimension of the space that it projects onto. By default any.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> X = pp.Problem(pp.approximation([[0.9, 0], [0, 0.2]]), "fro", pp.Projection()).solve().X
    >>> (X.round(3) + 0).tolist()
    [[1.0, 0.0], [0.0, 0.0]]
    """

    def __init__(self, rank: int | None = None) -> None:
        self._region = nonconvex_regions.ProjectionRegion(None if rank is None else whole(rank, "the rank"))


class Permutation(Constraint):
    """X is a permutation matrix: orthogonal and nonnegative, with the unit sums that tighten the relaxation.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> X = pp.Problem(pp.approximation([[1, 5], [4, 2]]), "fro", pp.Permutation()).solve().X
    >>> (X.round(3) + 0).tolist()
    [[0.0, 1.0], [1.0, 0.0]]
    """

    _region = nonconvex_regions.PermutationRegion()

    def __init__(self) -> None: ...


class Rank(Constraint):
    """The rank of X is at most `bound`.

    Parameters
    ----------
    bound : int
        Zero or more.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> X = pp.Problem(pp.approximation([[2, 0], [0, 1]]), "fro", pp.Rank(1)).solve().X
    >>> (X.round(3) + 0).tolist()
    [[2.0, 0.0], [0.0, 0.0]]
    """

    _region: nonconvex_regions.RankRegion

    def __init__(self, bound: int) -> None:
        self._region = nonconvex_regions.RankRegion(whole(bound, "the rank"))

    @property
    def bound(self) -> int:
        """The greatest rank that X may have."""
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
