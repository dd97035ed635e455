"""A matching problem in matrices: minimise the sum of the squared differences of A[i, j] and B[p[i], p[j]]."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import svds

from graphiso._base import Matrix, Monitor
from graphiso.permutations import Permutation
from graphiso.procrustes import Norm, norm_of

_T = TypeVar("_T")
_MAX_BRIEF = 400  # rows, up to which no product, decomposition or assignment takes a fifth of a second
_BLOCK = 1 << 15  # entries
MAX_DECOMPOSED = 500  # rows, past which the l2 norm comes from Lanczos steps, or it would outlast a time limit


class Terms(NamedTuple):
    """Up to a constant, the cost is the sum of linear[i, p[i]] and of F[i, j] D[p[i], p[j]] for each pair (F, D)."""

    products: list[tuple[Matrix, Matrix]]
    linear: Matrix


@dataclass(frozen=True, eq=False)
class Instance:
    """The first `free` vertices of A go to the first `free` of B; each later one is seeded to its own number.

    Labels are positive numbers, and 0 where there is nothing to label. Two unequal ones cost 1.
    """

    A: Matrix
    B: Matrix
    free: int
    node_labels: tuple[NDArray[Any], NDArray[Any]] | None = None
    edge_labels: tuple[NDArray[Any], NDArray[Any]] | None = None

    @property
    def n(self) -> int:
        return len(self.A)

    @property
    def has_labels(self) -> bool:
        return self.node_labels is not None or self.edge_labels is not None

    def completed(self, permutations: Permutation) -> Permutation:
        seeded = np.broadcast_to(np.arange(self.free, self.n), (*permutations.shape[:-1], self.n - self.free))
        return np.concatenate([permutations, seeded], axis=-1)

    def residual(self, permutations: Permutation) -> Matrix:
        """A - P'BP, for one permutation or a stack. A label that differs adds 1 to the square of its entry."""
        p = self.completed(permutations)
        rows, columns = p[..., :, None], p[..., None, :]
        R = self.A - (permuted(self.B, p) if p.ndim == 1 else self.B[rows, columns])
        if not self.has_labels:
            return R
        extra = np.zeros_like(R)
        if self.edge_labels is not None:
            extra += differ(self.edge_labels[0], self.edge_labels[1][rows, columns])
        if self.node_labels is not None:
            extra[..., np.arange(self.n), np.arange(self.n)] += differ(self.node_labels[0], self.node_labels[1][p])
        return np.where(extra > 0, np.copysign(np.sqrt(R * R + extra), R), R)

    def value(self, permutation: Permutation, norm: Norm = Norm.FROBENIUS) -> float:
        R = self.residual(permutation)
        if norm is Norm.L2 and self.n > MAX_DECOMPOSED and R.any():
            size = np.abs(R).max()
            start = np.random.default_rng(0).standard_normal(self.n)
            scaled = sparse.csr_array(R / size) if np.count_nonzero(R) < R.size / 10 else R / size
            return float(size * svds(scaled, k=1, v0=start, return_singular_vectors=False)[0])
        return norm_of(R, norm)

    @cached_property
    def products(self) -> list[tuple[Matrix, Matrix]]:
        """Pairs (F, D) such that the squared value is a constant plus the sums of F[i, j] D[p[i], p[j]]."""
        products: list[tuple[Any, Any]] = [(self.A, -2 * self.B)]
        if self.edge_labels is not None:
            ours, theirs = self.edge_labels
            products.append(((ours > 0) * 1.0, (theirs > 0) * 1.0))
            shared = np.intersect1d(ours[ours > 0], theirs[theirs > 0])
            products += [((ours == label) * 1.0, (theirs == label) * -1.0) for label in shared]
        return products

    @cached_property
    def free_part(self) -> Terms:
        k = self.free
        linear = np.zeros((k, k))
        if self.node_labels is not None:
            linear += differ(self.node_labels[0][:k, None], self.node_labels[1][:k])
        return free_terms(self.products, linear)


def free_terms(products: list[tuple[Matrix, Matrix]], linear: Matrix) -> Terms:
    """On as many vertices as `linear` has. What they cost with the later, seeded ones joins it."""
    k = len(linear)
    for F, D in products:
        if k < len(F):
            linear = linear + F[:k, k:] @ D[:k, k:].T + F[k:, :k].T @ D[k:, :k]
    return Terms([(F[:k, :k], D[:k, :k]) for F, D in products], linear)


def patiently(monitor: Monitor, n: int, call: Callable[[], _T]) -> _T:
    """Native work on matrices of n rows. Where it may last long, it runs in a thread, so that a time limit holds."""
    return monitor.wait_for(call) if n > _MAX_BRIEF else call()


def permuted(M: NDArray[Any], order: Permutation) -> NDArray[Any]:
    """These rows and columns. In the given order it is M itself, not a copy."""
    if len(order) == len(M) and np.array_equal(order, np.arange(len(M))):
        return M
    return M.take(order, axis=0).take(order, axis=1)


def row_blocks(M: Matrix) -> list[slice]:
    """Runs of rows that fit in the cache. A pass over a large matrix is several times faster by these."""
    height = max(1, _BLOCK * len(M) // max(1, M.size))
    return [slice(start, start + height) for start in range(0, len(M), height)]


def permuted_blocks(M: Matrix, order: Permutation) -> Iterator[Matrix]:
    """The `row_blocks` of M with all its rows and columns in this order, without a copy of the whole."""
    is_given = np.array_equal(order, np.arange(len(M)))
    for rows in row_blocks(M):
        yield M[rows] if is_given else M.take(order[rows], axis=0).take(order, axis=1)


def differ(ours: NDArray[Any], theirs: NDArray[Any]) -> NDArray[np.bool_]:
    return (ours != theirs) & (ours > 0) & (theirs > 0)
