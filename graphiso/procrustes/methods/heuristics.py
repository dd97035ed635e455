"""Rank reduction by reweighting: the trace heuristic, log-det and convex iteration.

Each step minimises tr(U V) over a convex set of PSD matrices V. In all three, U has the eigenvectors of the last
V, and they differ only in how they weigh its eigenvalues. So they are written against `Subproblem`, which may
hold V in whatever form suits its structure.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Protocol, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from graphiso._base import Vector

EPSILON = 1e-6
LOG_DET_DELTA = 0.05

Weighing: TypeAlias = Callable[[Vector, int], Vector]


class Iterate(Protocol):
    @property
    def eigenvalues(self) -> Sequence[Vector]:
        """Of each rank-constrained matrix, falling."""


_I = TypeVar("_I", bound=Iterate)


class Subproblem(Protocol[_I]):
    """Linear functions over the convex set, with f <= gamma. Both calls give None if they find no point."""

    @property
    def ranks(self) -> Sequence[int]: ...

    def start(self, rng: np.random.Generator) -> _I | None:
        """Minimise the trace, tilted at random: under orthogonality the trace alone is constant."""

    def step(self, iterate: _I, weights: Sequence[Vector]) -> _I | None:
        """Minimise tr(U V), where U has the eigenvectors of `iterate` and these eigenvalues."""


def convex_iteration(eigenvalues: Vector, rank: int) -> Vector:
    """Dattorro's direction: the projection onto all but the `rank` leading eigenvectors."""
    return (np.arange(len(eigenvalues)) >= rank).astype(float)


def log_det(eigenvalues: Vector, rank: int, delta: float = LOG_DET_DELTA) -> Vector:
    """The gradient of log det(V + delta I), after Fazel, Hindi and Boyd, scaled to at most 1."""
    return delta / (np.maximum(eigenvalues, 0) + delta)


HEURISTICS: dict[str, Weighing | None] = {
    "trace": None,
    "log-det": log_det,
    "convex-iteration": convex_iteration,
}


def weighing(heuristic: str, log_det_delta: float) -> Weighing | None:
    return partial(log_det, delta=log_det_delta) if heuristic == "log-det" else HEURISTICS[heuristic]


def descend(
    subproblem: Subproblem[_I],
    weigh: Weighing | None,
    iterate: _I | None,
    *,
    max_steps: int,
    patience: int,
    progress: float,
) -> Iterator[tuple[_I, float]]:
    """Yield `iterate` and its successors, each with its rank gap, until the caller is content or they stall.

    A stall is `patience` steps in a row that each fail to cut the best gap by the fraction `progress`.
    """
    best, idle = math.inf, 0
    for _ in range(max_steps):
        if iterate is None:
            return
        pairs = list(zip(iterate.eigenvalues, subproblem.ranks, strict=True))
        gap = sum(rank_gap(eigenvalues, rank) for eigenvalues, rank in pairs)
        yield iterate, gap
        idle = 0 if gap < best * (1 - progress) else idle + 1
        best = min(best, gap)
        if weigh is None or idle == patience:
            return
        iterate = subproblem.step(iterate, [weigh(eigenvalues, rank) for eigenvalues, rank in pairs])


def rank_gap(eigenvalues: Vector, rank: int) -> float:
    """For falling eigenvalues: zero exactly when a PSD matrix has at most this rank."""
    return float(np.maximum(eigenvalues[rank:], 0).sum())


def empirical_epsilon(iterate: Iterate, ranks: Sequence[int]) -> float:
    """The least epsilon at which the iterate has the right ranks: the largest eigenvalue that should be zero."""
    pairs = zip(iterate.eigenvalues, ranks, strict=True)
    return max((float(eigenvalues[rank:].max(initial=0.0)) for eigenvalues, rank in pairs), default=0.0)


def epsilon_rank(V: ArrayLike, epsilon: float = EPSILON) -> int:
    """The rank of a semidefinite matrix, up to small eigenvalues.

    Parameters
    ----------
    V : array_like
        Symmetric.
    epsilon : float
        An eigenvalue up to this counts as zero.

    Returns
    -------
    int
        The number of eigenvalues above `epsilon`.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> pp.epsilon_rank([[1, 0], [0, 1e-9]])
    1
    """
    return int((np.linalg.eigvalsh(np.asarray(V, float)) > epsilon).sum())
