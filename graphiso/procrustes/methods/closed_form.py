"""Frobenius problems that one decomposition solves exactly."""

from __future__ import annotations

import numpy as np

from graphiso._base import Matrix
from graphiso.procrustes.methods.deficient import settle_least_squares
from graphiso.procrustes.methods.direct import formula
from graphiso.procrustes.methods.manifold_bound import ManifoldBound
from graphiso.procrustes.methods.run import Run
from graphiso.procrustes.methods.spectral_bounds import ReducedRank, distance_below, spectra_apart
from graphiso.procrustes.model import (
    Description,
    NonnegativeRegion,
    ObliqueRegion,
    OrthogonalRegion,
    Paired,
    PermutationRegion,
    Products,
    ProjectionRegion,
    RankRegion,
    Region,
    SemidefiniteRegion,
    SymmetricRegion,
)

_SHORT_OF_BEST = 1e-9  # of the bound: a formula that misses it by more has lost something to rounding
_EXACT_PROJECTIONS = (
    NonnegativeRegion,
    ObliqueRegion,
    OrthogonalRegion,
    PermutationRegion,
    ProjectionRegion,
    RankRegion,
    SemidefiniteRegion,
    SymmetricRegion,
)


def solve_closed_form(run: Run) -> None:
    """Offer the formula's X, if the problem has one, and prove what can be proved of it."""
    problem, incumbent = run.problem, run.incumbent
    objective = problem.objective
    if found := formula(problem):
        incumbent.offer(found.fit, "closed-form")
        incumbent.prove(found.bound)
    paired = Paired.of(objective) if objective.is_frobenius else None
    kinds = [type(region) for region in problem.regions]
    if paired is not None and kinds in ([], [SymmetricRegion]) and not incumbent.is_settled:
        settle_least_squares(run, paired, is_symmetric=bool(kinds))
    X = None if incumbent.is_settled else closed_form(problem)
    if X is None:
        return
    incumbent.offer(objective.least_squares(X), "closed-form")
    map, region = objective.terms[0].map, _region(problem)
    assert isinstance(map, Products)
    if incumbent.best is None or incumbent.is_settled:
        return
    (A, B), *others = map.pairs
    if others:
        incumbent.prove(spectra_apart(-np.asarray(A), np.asarray(others[0][1])))
    elif isinstance(region, RankRegion):
        _settle_rank(run, np.eye(len(map.C)) if A is None else A, np.eye(map.C.shape[1]) if B is None else B, region)
    elif isinstance(region, PermutationRegion):
        incumbent.prove(ManifoldBound(problem, region).over_permutations(incumbent.best.X))
    elif isinstance(region, OrthogonalRegion | ObliqueRegion):
        incumbent.prove(ManifoldBound(problem, region).quadratic(incumbent.best))
    else:
        incumbent.prove(distance_below(map.C, region))


def closed_form(problem: Description) -> Matrix | None:
    """The optimal X, but for rounding, if the problem is of a kind that has a formula."""
    objective, term = problem.objective, problem.objective.terms[0]
    if not objective.is_frobenius or not isinstance(term.map, Products) or term.map.mask is not None:
        return None
    if len(problem.regions) > 1:
        return None
    region = _region(problem)
    if len(term.map.pairs) == 2:
        (left, _), (_, right) = term.map.pairs
        plain = isinstance(region, OrthogonalRegion) and not (objective.has_scale or objective.has_translation)
        return _two_sided(-left, right) if plain and left is not None and right is not None else None
    A, B = term.map.pairs[0]
    C = objective.centred(term.map.target)
    if objective.has_translation:
        A = np.eye(len(C)) if A is None else A
        A = A - A.mean(axis=0)
    if isinstance(region, RankRegion):
        return _reduced_rank(A, B, C, region)
    if isinstance(region, OrthogonalRegion | ObliqueRegion | PermutationRegion) and _image_has_one_size(
        problem, region, A, B
    ):
        return region.project(term.map.adjoint(C))  # only the cross term <A X B, C> is left to maximise
    if A is None and B is None and isinstance(region, _EXACT_PROJECTIONS) and not objective.has_scale:
        return region.project(C)
    return None


def _region(problem: Description) -> Region:
    return problem.regions[0] if problem.regions else RankRegion(min(problem.shape))


def _settle_rank(run: Run, A: Matrix, B: Matrix, region: RankRegion) -> None:
    """The pseudo-inverse gives the shortest X, but drops what is small beside the largest singular value."""
    incumbent, objective = run.incumbent, run.problem.objective
    reduced = ReducedRank.of(objective, A, B, region.bound)
    if reduced is None or incumbent.best is None:
        return
    incumbent.prove(reduced.bound(incumbent.best))
    if incumbent.value > incumbent.lower_bound * (1 + _SHORT_OF_BEST):
        fit = objective.least_squares(reduced.solution())
        incumbent.offer(fit, "closed-form")
        incumbent.prove(reduced.bound(fit))


def _image_has_one_size(problem: Description, region: Region, A: Matrix | None, B: Matrix | None) -> bool:
    """Whether ||A X B|| is the same for every feasible X."""
    m, n = problem.shape
    left = A is None or _is_scalar(A.T @ A)
    right = B is None or _is_scalar(B @ B.T)
    if isinstance(region, ObliqueRegion):
        return left and right
    return (left and right) or (left and m >= n) or (right and m <= n)


def _is_scalar(G: Matrix) -> bool:
    return bool(np.abs(G - G[0, 0] * np.eye(len(G))).max() <= 1e-14 * G[0, 0])


def _two_sided(C: Matrix, A: Matrix) -> Matrix | None:
    """For symmetric matrices, pair the eigenvectors in the order of their eigenvalues (Hoffman and Wielandt)."""
    if C.shape != A.shape or not all(np.abs(M - M.T).max() <= 1e-14 * np.abs(M).max() for M in (C, A)):
        return None
    U, V = np.linalg.eigh(C).eigenvectors, np.linalg.eigh(A).eigenvectors
    U[:, 0] *= np.linalg.slogdet(U @ V.T).sign  # an eigenvector's sign is free, so X may as well be a rotation
    return U @ V.T


def _reduced_rank(A: Matrix | None, B: Matrix | None, C: Matrix, rank: RankRegion) -> Matrix:
    """Truncate the part of C that A X B can reach (Friedland and Torokhti)."""
    A = np.eye(len(C)) if A is None else A
    B = np.eye(C.shape[1]) if B is None else B
    left, right = (np.linalg.pinv(M, max(M.shape) * np.finfo(float).eps) for M in (A, B))
    return left @ rank.project(A @ (left @ C @ right) @ B) @ right
