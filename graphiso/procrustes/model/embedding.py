"""A complex problem as a real one of twice the size, in which P + iQ is the matrix [[P, Q], [-Q, P]]."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from graphiso._base import Matrix
from graphiso.errors import InputError
from graphiso.procrustes.model.description import Description
from graphiso.procrustes.model.maps import Products
from graphiso.procrustes.model.nonconvex_regions import OrthogonalRegion
from graphiso.procrustes.model.norms import Norm
from graphiso.procrustes.model.objective import Term
from graphiso.procrustes.model.regions import Region
from graphiso.procrustes.model.rigour import error_share


class ComplexRegion(Region):
    """The real matrices that stand for complex ones."""

    is_cone = True

    def violation(self, X: Matrix) -> float:
        return float(np.linalg.norm(X - self.project(X)))

    def project(self, X: Matrix) -> Matrix:
        return as_blocks(from_blocks(X))


class UnitaryRegion(OrthogonalRegion):
    """Those of them that are orthogonal. Any bound over all orthogonal matrices holds here too."""

    def violation(self, X: Matrix) -> float:
        return super().violation(X) + ComplexRegion().violation(X)

    def project(self, X: Matrix) -> Matrix:
        return as_blocks(super().project(from_blocks(X)))

    def tangent(self, X: Matrix, D: Matrix) -> Matrix:
        return super().tangent(X, ComplexRegion().project(D))


def as_blocks(M: Matrix) -> Matrix:
    return np.block([[M.real, M.imag], [-M.imag, M.real]])


def from_blocks(X: Matrix) -> Matrix:
    m, n = len(X) // 2, X.shape[1] // 2
    return (X[:m, :n] + X[m:, n:]) / 2 + 1j * ((X[:m, n:] - X[m:, :n]) / 2)


def check_complex(problem: Description) -> None:
    """Refuse what has no meaning for complex numbers, or no embedding that keeps its value."""
    if any(type(region) is not OrthogonalRegion for region in problem.regions):
        raise InputError("complex data takes no constraint but Orthogonal(), which makes X unitary")
    for term in problem.objective.terms:
        if not isinstance(term.map, Products):
            raise InputError("affine(...) is for a real X, so it cannot be combined with complex data")
        if term.norm not in (Norm.FROBENIUS, Norm.L2, Norm.ROWS):
            raise InputError(f'complex data takes the norms "fro", "l2" and "rows", not "{term.norm}"')
    if problem.objective.has_translation and problem.objective.terms[0].norm is Norm.L2:
        raise InputError('complex data takes a translation in the norms "fro" and "rows", not in "l2"')


def embedded(problem: Description) -> tuple[Description, float]:
    """The real problem, and at most the factor that turns its values into the complex one's.

    The upper half of a residual's blocks has its Frobenius norm and its rows' lengths. The spectral norm needs both
    halves, and least squares has tighter bounds with both.
    """
    objective = problem.objective
    is_doubled = objective.is_frobenius and not objective.has_translation
    terms = [_embedded_term(term, is_doubled or term.norm is Norm.L2) for term in objective.terms]
    region = UnitaryRegion() if problem.regions else ComplexRegion()
    real = Description(terms[0].map.shape, replace(objective, terms=terms), (region,))
    return real, math.sqrt(0.5) * (1 - error_share(1)) if is_doubled else 1.0


def _embedded_term(term: Term, is_whole: bool) -> Term:
    map = term.map
    assert isinstance(map, Products)
    m, n = map.shape
    rows = slice(None if is_whole else len(map.C))
    pairs: list[tuple[Matrix | None, Matrix | None]] = []
    for A, B in map.pairs:
        left = None if A is None and is_whole else as_blocks(np.eye(m) if A is None else A)[rows]
        pairs.append((left, None if B is None else as_blocks(B)))
    mask = None if map.mask is None else np.tile(map.mask, (2, 2))[rows]
    return Term(Products((2 * m, 2 * n), as_blocks(map.C)[rows], pairs, mask), term.norm, term.weight)
