"""The affine maps L whose norm a Procrustes problem minimises."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphiso._base import Matrix, Shape, dimensions
from graphiso.errors import InputError
from graphiso.procrustes.model.data import as_real_or_complex, as_unrounded
from graphiso.procrustes.model.dyadic import Dyadic
from graphiso.procrustes.model.rigour import error_share

Expression: TypeAlias = Any
"""A cvxpy expression. cvxpy is slow to import, so its own class is not named."""

SparseMatrix: TypeAlias = Any
"""A SciPy sparse array or matrix, in any of its formats."""


class Map(ABC):
    """An affine map L(X) = target - image(X), whose norm a `Problem` minimises. Call it with an X to get L(X).

    `standard`, `weighted`, `approximation`, `partial`, `two_sided` and `affine` make one.

    Attributes
    ----------
    shape : tuple of int
        Of X.
    target : ndarray
        L(0).
    mask : ndarray or None
        Weighs the entries of L. Both `target` and `image` already include it.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> pp.standard([[1, 2]], [[5]]).shape
    (2, 1)
    """

    shape: Shape
    C: Matrix  # the target before the mask
    target: Matrix
    mask: Matrix | None = None
    is_complex = False  # then only a few formulas can read it, and the rest take its real embedding

    def __call__(self, X: ArrayLike) -> Matrix:
        """The residual L(X)."""
        return self.target - self.image(np.asarray(X, complex if np.iscomplexobj(X) else float))

    @abstractmethod
    def image(self, X: Matrix) -> Matrix:
        """The linear part: L(0) - L(X)."""

    @abstractmethod
    def adjoint(self, R: Matrix) -> Matrix:
        """The transpose of `image`: the G with <G, X> = <R, image(X)> for every real X."""

    @abstractmethod
    def matrix(self) -> SparseMatrix:
        """`image` as a SciPy sparse matrix, from X to its result, both flattened by rows."""

    @abstractmethod
    def gain(self) -> float:
        """An upper bound on ||image(X)|| / ||X||, in the Frobenius norm."""

    @abstractmethod
    def entry_count(self) -> int:
        """A bound on the nonzeros of `matrix`, without building it."""

    @abstractmethod
    def entrywise(self, function: Callable[[Matrix], Matrix]) -> Map:
        """The map with `function` applied to every entry of its data."""

    @abstractmethod
    def with_mask(self, W: Matrix) -> Map:
        """The map with W in place of its `mask`."""

    @abstractmethod
    def exact_target(self) -> Dyadic:
        """`target` without rounding."""

    @abstractmethod
    def exact_image(self, X: Dyadic) -> Dyadic:
        """`image` without rounding."""

    @abstractmethod
    def exact_adjoint(self, R: Dyadic) -> Dyadic:
        """`adjoint` without rounding."""

    @abstractmethod
    def exact_entries(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> Dyadic:
        """These rows and columns of `matrix`, whose own entries are rounded."""

    @abstractmethod
    def has_whole_data(self) -> bool:
        """Whether every entry of the data and of the mask is a whole number."""

    def rank_bound(self) -> int:
        """At least the rank of `image`."""
        return int(self.target.size if self.mask is None else np.count_nonzero(self.mask))

    def _masked(self, R: Dyadic) -> Dyadic:
        return R if self.mask is None else Dyadic.of(self.mask) * R


class Products(Map):
    """L(X) = W o (C - the sum of A X B over some pairs A, B), where None stands for an identity."""

    def __init__(
        self,
        shape: Shape,
        C: Matrix,
        pairs: list[tuple[Matrix | None, Matrix | None]],
        W: Matrix | None = None,
    ) -> None:
        self.shape = shape
        self.C = C
        self.pairs = pairs
        self.is_complex = C.dtype.kind == "c"
        for A, B in pairs:
            self.is_complex |= (A is not None and A.dtype.kind == "c") or (B is not None and B.dtype.kind == "c")
        self.mask = W

    @cached_property
    def target(self) -> Matrix:  # type: ignore[override]
        return self.C if self.mask is None else self.mask * self.C

    def with_mask(self, W: Matrix) -> Map:
        return Products(self.shape, self.C, self.pairs, W)

    def image(self, X: Matrix) -> Matrix:
        total = _add([_product(A, X, B) for A, B in self.pairs])
        return total if self.mask is None else self.mask * total

    def adjoint(self, R: Matrix) -> Matrix:
        R = R if self.mask is None else self.mask * R
        return _add([_product(A if A is None else A.T, R, B if B is None else B.T) for A, B in self.pairs])

    def matrix(self) -> SparseMatrix:
        from scipy import sparse

        m, n = self.shape
        total = sum(
            sparse.kron(sparse.eye(m) if A is None else A, sparse.eye(n) if B is None else B.T, format="csr")
            for A, B in self.pairs
        )
        return sparse.csr_array(total if self.mask is None else sparse.diags(self.mask.ravel()) @ total)

    def gain(self) -> float:
        if self.mask is None:
            return sum(_spectral_norm(A) * _spectral_norm(B) for A, B in self.pairs)
        weights = np.abs(self.mask).max(axis=1, keepdims=True)  # row by row, so that one left out counts for nothing
        total = 0.0
        for A, B in self.pairs:
            total += (float(weights.max()) if A is None else _spectral_norm(weights * A)) * _spectral_norm(B)
        return total * (1 + error_share(self.shape[0] + 4))

    def entry_count(self) -> int:
        m, n = self.shape
        return sum(
            (m if A is None else int(np.count_nonzero(A))) * (n if B is None else int(np.count_nonzero(B)))
            for A, B in self.pairs
        )

    def entrywise(self, function: Callable[[Matrix], Matrix]) -> Map:
        def applied(M: Matrix | None) -> Matrix | None:
            return None if M is None else function(M)

        pairs = [(applied(A), applied(B)) for A, B in self.pairs]
        return Products(self.shape, function(self.C), pairs, applied(self.mask))

    def exact_target(self) -> Dyadic:
        return self._masked(Dyadic.of(self.C))

    def exact_image(self, X: Dyadic) -> Dyadic:
        return self._masked(_add([_product(A, X, B) for A, B in self._exact_pairs]))

    def exact_adjoint(self, R: Dyadic) -> Dyadic:
        R = self._masked(R)
        return _add([_product(A and A.T, R, B and B.T) for A, B in self._exact_pairs])

    def exact_entries(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> Dyadic:
        i, j = np.divmod(rows[:, None], self.C.shape[1])
        k, h = np.divmod(columns, self.shape[1])
        products = [
            Dyadic.of(i == k if A is None else A[i, k]) * Dyadic.of(j == h if B is None else B[h, j])
            for A, B in self.pairs
        ]
        return _add(products) if self.mask is None else Dyadic.of(self.mask[i, j]) * _add(products)

    def has_whole_data(self) -> bool:
        data = [self.C, self.mask, *(M for pair in self.pairs for M in pair)]
        return all(M is None or np.array_equal(M, np.rint(M)) for M in data)

    def rank_bound(self) -> int:
        m, n = self.shape
        ranks = [(m if A is None else _rank_bound(A)) * (n if B is None else _rank_bound(B)) for A, B in self.pairs]
        return min(sum(ranks), super().rank_bound())

    @cached_property
    def _exact_pairs(self) -> list[list[Dyadic | None]]:
        return [[None if M is None else Dyadic.of(M) for M in pair] for pair in self.pairs]


class Explicit(Map):
    """L(X) = W o (C - a sparse matrix times X), with C and X flattened by rows."""

    def __init__(self, shape: Shape, C: Matrix, matrix: SparseMatrix, W: Matrix | None = None) -> None:
        self.shape = shape
        self.C = C
        self.mask = W
        self.target = C if W is None else W * C
        self.plain = matrix  # before the mask
        self._matrix = matrix if W is None else matrix.multiply(W.reshape(-1, 1)).tocsr()

    def with_mask(self, W: Matrix) -> Map:
        return Explicit(self.shape, self.C, self.plain, W)

    def image(self, X: Matrix) -> Matrix:
        return np.reshape(self._matrix @ X.ravel(), self.target.shape)

    def adjoint(self, R: Matrix) -> Matrix:
        return np.reshape(self._matrix.T @ R.ravel(), self.shape)

    def matrix(self) -> SparseMatrix:
        return self._matrix

    def gain(self) -> float:
        sizes = abs(self._matrix)
        return float(np.sqrt(sizes.sum(axis=0).max()) * np.sqrt(sizes.sum(axis=1).max()))

    def entry_count(self) -> int:
        return int(self._matrix.nnz)

    def entrywise(self, function: Callable[[Matrix], Matrix]) -> Map:
        matrix = self.plain.copy()
        matrix.data = function(matrix.data)
        return Explicit(self.shape, function(self.C), matrix, None if self.mask is None else function(self.mask))

    def exact_target(self) -> Dyadic:
        return self._masked(Dyadic.of(self.C))

    def exact_image(self, X: Dyadic) -> Dyadic:
        return self._masked(X.reshape(-1).premultiplied(self.plain).reshape(*self.target.shape))

    def exact_adjoint(self, R: Dyadic) -> Dyadic:
        return self._masked(R).reshape(-1).premultiplied(self.plain.T).reshape(*self.shape)

    def exact_entries(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> Dyadic:
        entries = Dyadic.of(self.plain[rows][:, columns].toarray())
        return entries if self.mask is None else Dyadic.of(self.mask.ravel()[rows, None]) * entries

    def has_whole_data(self) -> bool:
        return all(M is None or np.array_equal(M, np.rint(M)) for M in (self.C, self.plain.data, self.mask))


def standard(A: ArrayLike, C: ArrayLike) -> Map:
    """L(X) = C - A X. With complex data, X is complex too.

    Parameters
    ----------
    A, C : array_like
        With one row for each pair of points. A vector is one column.

    Returns
    -------
    Map
        For `Problem` or `Term`. Call it with an X to get the residual.

    Raises
    ------
    InputError
        If the shapes do not agree, or an entry is not a finite number.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> pp.standard([[1, 2]], [[5]])([[1], [1]]).tolist()
    [[2.0]]
    """
    return _sandwich(A, None, as_real_or_complex(C, "C"))


def weighted(A: ArrayLike, B: ArrayLike, C: ArrayLike) -> Map:
    """L(X) = C - A X B. To give each row a weight, see `weights` of `Problem`.

    Parameters
    ----------
    A, B, C : array_like
        A has as many rows as C, and B as many columns.

    Returns
    -------
    Map
        For `Problem` or `Term`. Call it with an X to get the residual.

    Raises
    ------
    InputError
        If the shapes do not agree, or an entry is not a finite number.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> pp.weighted([[2]], [[1, 3]], [[5, 5]])([[1]]).tolist()
    [[3.0, -1.0]]
    """
    return _sandwich(A, B, as_real_or_complex(C, "C"))


def approximation(C: ArrayLike) -> Map:
    """L(X) = C - X, for the member of a set that is nearest to C.

    Parameters
    ----------
    C : array_like
        Of the shape of X.

    Returns
    -------
    Map
        For `Problem` or `Term`. Call it with an X to get the residual.

    Raises
    ------
    InputError
        If an entry is not a finite number.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> pp.approximation([[5, 5]])([[1, 2]]).tolist()
    [[4.0, 3.0]]
    """
    return _sandwich(None, None, as_real_or_complex(C, "C"))


def partial(A: ArrayLike | None, B: ArrayLike | None, C: ArrayLike, W: ArrayLike | None = None) -> Map:
    """L(X) = W o (C - A X B), entry by entry.

    Parameters
    ----------
    A, B : array_like or None
        None is an identity.
    C : array_like
        NaN in it marks a gap, like a zero in W.
    W : array_like, optional
        Of the shape of C. By default all ones.

    Returns
    -------
    Map
        For `Problem` or `Term`. Call it with an X to get the residual.

    Raises
    ------
    InputError
        If the shapes do not agree, or an entry is not a finite number.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> (pp.partial(None, None, [[5, float("nan")]])([[1, 2]]) + 0).tolist()
    [[4.0, 0.0]]
    """
    target = as_real_or_complex(C, "C", gaps=True)
    mask = np.ones(target.shape) if W is None else as_unrounded(W, "W")
    if mask.shape != target.shape:
        raise InputError(f"W is {dimensions(mask.shape)}, but must be {dimensions(target.shape)} like C")
    return _sandwich(A, B, np.nan_to_num(target), np.where(np.isnan(target), 0.0, mask))


def two_sided(C: ArrayLike, A: ArrayLike) -> Map:
    """L(X) = C X - X A.

    Parameters
    ----------
    C, A : array_like
        Square, not necessarily of one size.

    Returns
    -------
    Map
        For `Problem` or `Term`. Call it with an X to get the residual.

    Raises
    ------
    InputError
        If a matrix is not square, or an entry is not a finite number.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> pp.two_sided([[5]], [[2]])([[1]]).tolist()
    [[3.0]]
    """
    left, right = as_real_or_complex(C, "C"), as_real_or_complex(A, "A")
    for name, matrix in (("C", left), ("A", right)):
        if matrix.shape[0] != matrix.shape[1]:
            raise InputError(f"{name} is {dimensions(matrix.shape)}, but a two-sided problem needs it square")
    shape = len(left), len(right)
    left *= -1  # in place, since it is our own copy
    return Products(shape, np.zeros(shape), [(left, None), (None, right)])


def call_on(function: Callable[[Expression], Any], X: Expression, name: str) -> Any:
    """Call a user's function on a cvxpy expression, which reports a wrong shape as a `ValueError`."""
    try:
        return function(X)
    except ValueError as error:
        raise InputError(f"{name} does not fit an X of {dimensions(X.shape)}: {error}") from None


def _sandwich(A: ArrayLike | None, B: ArrayLike | None, C: Matrix, W: Matrix | None = None) -> Map:
    left = None if A is None else as_real_or_complex(A, "A")
    right = None if B is None else as_real_or_complex(B, "B")
    if left is not None and len(left) != len(C):
        raise InputError(f"A is {dimensions(left.shape)} and C is {dimensions(C.shape)}: their rows must agree")
    if right is not None and right.shape[1] != C.shape[1]:
        raise InputError(f"B is {dimensions(right.shape)} and C is {dimensions(C.shape)}: their columns must agree")
    m = len(C) if left is None else left.shape[1]
    n = C.shape[1] if right is None else len(right)
    return Products((m, n), C, [(left, right)], W)


def _product(A: Any, X: Any, B: Any) -> Any:
    X = X if B is None else X @ B
    return X if A is None else A @ X


def _rank_bound(M: Matrix) -> int:
    independent = None if np.linalg.matrix_rank(M) == min(M.shape) else Dyadic.of(M).independent_columns()
    return min(M.shape) if independent is None else len(independent)


def _add(terms: list[Any]) -> Any:
    return sum(terms[1:], terms[0])


def _spectral_norm(matrix: Matrix | None) -> float:
    return 1.0 if matrix is None else float(np.linalg.norm(matrix, 2))
