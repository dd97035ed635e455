"""From a nearly doubly stochastic matrix to a permutation, and how near it was."""

from dataclasses import dataclass

import numpy as np

from graphiso._base import Matrix
from graphiso.procrustes import EPSILON, Norm, norm_of
from graphiso.procrustes import round_greedily as round_greedily


@dataclass(frozen=True)
class Criteria:
    """The measures by which Fulova and Trnovska judge a computed permutation matrix."""

    residual: float
    orthogonality: float
    """||P'P - I|| in the Frobenius norm."""
    epsilon_rank: int
    """Of V = [[I, P], [P', I]]; it is n at a permutation."""
    row_sums: float
    column_sums: float
    largest: float
    """How far the n largest entries are from 1, in sum."""
    smallest: float
    """How far the others are from 0."""
    empirical_epsilon: float
    """The eigenvalue of V after the n-th."""

    @classmethod
    def of(cls, P: Matrix, residual: Matrix, norm: Norm = Norm.L1) -> "Criteria":
        n = len(P)
        singular = np.linalg.svd(P, compute_uv=False)
        entries = np.sort(P, axis=None)
        return cls(
            residual=norm_of(residual, norm),
            orthogonality=float(np.linalg.norm(P.T @ P - np.eye(n))),
            epsilon_rank=n + int((1 - singular > EPSILON).sum()),
            row_sums=float(np.abs(P.sum(axis=1) - 1).sum()),
            column_sums=float(np.abs(P.sum(axis=0) - 1).sum()),
            largest=float(np.abs(entries[-n:] - 1).sum()),
            smallest=float(np.abs(entries[:-n]).sum()),
            empirical_epsilon=float(1 - singular[-1]),
        )
