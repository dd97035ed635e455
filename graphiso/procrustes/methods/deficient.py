"""Least squares for a free or symmetric X, where the columns of A may depend on each other."""

from __future__ import annotations

import math

import numpy as np

from graphiso._base import Matrix
from graphiso.procrustes import model
from graphiso.procrustes.methods.run import Run
from graphiso.procrustes.methods.spectral_bounds import exact_range
from graphiso.procrustes.model import Fit, Paired, error_share, length_above

_REFINEMENTS = 2
_CLEAR = 4  # times the decomposition's error: a singular value above that is none of its making


def settle_least_squares(run: Run, paired: Paired, *, is_symmetric: bool) -> None:
    """Offer the shortest X that is optimal for the numerical rank (Higham). It is proved if that is the exact rank.

    The images of X fill a subspace. The residual's part in it is at most the gradient over the least singular value
    that is not zero, and for a symmetric X the root of 2 times that.
    """
    objective = run.problem.objective
    A, _, size, error = paired.enclosed(paired.A)
    U, values, Vt = np.linalg.svd(A, full_matrices=len(A) < A.shape[1])
    error += model.decomposition_error(A, U, values, Vt[: len(values)].T)
    rank = int((values > max(A.shape) * 2 * model.ROUNDOFF * values[0]).sum())
    kept = np.zeros(len(Vt))
    kept[:rank] = values[:rank]

    X = np.zeros(run.problem.shape)
    for _ in range(_REFINEMENTS):
        R, _ = objective.enclosed_residual(objective.least_squares(X)._replace(scale=1.0))
        core = U[:, :rank].T @ R
        if is_symmetric:
            pulls = np.zeros(X.shape)
            pulls[:rank] = kept[:rank, None] * core @ Vt.T
            squares = np.add.outer(kept**2, kept**2)
            step = Vt.T @ np.divide(pulls, squares, out=np.zeros(X.shape), where=squares > 0) @ Vt
            X = X + (step + step.T)
        else:
            X = X + Vt[:rank].T @ (core / kept[:rank, None])
    fit = objective.least_squares(X)._replace(scale=1.0)
    run.incumbent.offer(fit, "closed-form")
    if run.incumbent.is_settled or (rank and values[rank - 1] <= _CLEAR * error) or not _has_rank(paired, rank):
        return
    R, slip = objective.enclosed_residual(Fit(X, 1.0, fit.translation))
    G = A.T @ R
    slope = length_above(G + G.T) / math.sqrt(2) if is_symmetric else length_above(G)
    slope += 2 * (error + error_share(len(A) + 4) * size) * length_above(R)
    within = slope / (values[rank - 1] - error) * (1 + error_share(8)) if rank else 0.0
    run.incumbent.prove(model.root_below(float(model.sum_below(np.r_[(R * R).ravel(), -within * within]))) - 2 * slip)


def _has_rank(paired: Paired, rank: int) -> bool:
    """Whether the exact rank of A, weighted and centred, is no higher. Copies are the usual cause, and cheap."""
    A = paired.A if paired.weights is None else paired.A[paired.weights != 0]
    if not len(A):
        return True
    A = A[:, np.flatnonzero(np.any(A - A[0] if paired.is_centred else A, axis=0))]
    if A.shape[1] > rank:
        A = _distinct_rows(_distinct_rows(A.T).T)
    if min(len(A) - paired.is_centred, A.shape[1]) <= rank:
        return True
    found = exact_range(A, is_centred=paired.is_centred)
    return found is not None and len(found.columns) <= rank


def _distinct_rows(A: Matrix) -> Matrix:
    return np.array(list({row.tobytes(): row for row in A}.values()))
