"""From a nearly doubly stochastic matrix to a permutation, and how near it was."""

from dataclasses import dataclass

import numpy as np

from graphiso._base import Matrix
from graphiso.graph import Indices
from graphiso.procrustes.heuristics import EPSILON
from graphiso.procrustes.norms import Norm, norm_of


def round_greedily(P: Matrix) -> Indices:
    """For each column a row of its own, largest entries first. Near a permutation this is the nearest one."""
    choices, image, taken = P.argmax(axis=0).tolist(), np.empty(len(P), np.int32), np.zeros(len(P))
    for column in np.argsort(-P.max(axis=0)).tolist():
        row = choices[column]
        image[column] = row = (P[:, column] + taken).argmax() if taken[row] else row
        taken[row] = -np.inf
    return image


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
        n, singular = len(P), np.linalg.svd(P, compute_uv=False)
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
