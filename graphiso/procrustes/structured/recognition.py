"""The structures that have a solver of their own, and how to tell them from a problem's description."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Matrix
from graphiso.procrustes import model
from graphiso.procrustes.model import Cells, Description, Norm, Products, Region
from graphiso.procrustes.structured.rounding import Order


class TwoSided(NamedTuple):
    """min ||B P - P A|| over permutations, where P[w, v] = 1 needs cells_b[w] == cells_a[v]."""

    A: Matrix
    B: Matrix
    cells_a: Cells
    cells_b: Cells

    @property
    def is_discrete(self) -> bool:
        """Whether the cells leave a single permutation."""
        return bool(np.bincount(self.cells_a).max() == 1)

    def order(self) -> Order:
        """Some permutation within the cells. It has no choice where a cell has one member."""
        order = np.empty(len(self.A), np.intp)
        order[np.argsort(self.cells_a)] = np.argsort(self.cells_b)
        return order

    def open_lines(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The rows and the columns of P that share their cell with others."""
        is_shared = np.bincount(self.cells_a) > 1
        return np.flatnonzero(is_shared[self.cells_b]), np.flatnonzero(is_shared[self.cells_a])

    def restricted(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> TwoSided:
        """The problem on these rows and columns of P, which must make up whole cells."""
        names, cells_a = np.unique(self.cells_a[columns], return_inverse=True)
        cells_b = np.searchsorted(names, self.cells_b[rows])
        return TwoSided(self.A[np.ix_(columns, columns)], self.B[np.ix_(rows, rows)], cells_a, cells_b)

    def residual(self, order: Order) -> Matrix:
        """B P - P A, without a product."""
        R = self.B.take(order, axis=1)
        R -= self.A.take(np.argsort(order), axis=0)
        return R

    def description(self) -> Description:
        map = model.two_sided(self.B, self.A)
        objective = model.Objective([model.Term(map, "l1")], has_scale=False, has_translation=False)
        regions = model.PermutationRegion(), model.CellsRegion(self.cells_b, self.cells_a)
        return Description(map.shape, objective, regions)


class Columns(NamedTuple):
    """min ||C - A X|| over permutations, on the `known` entries of C."""

    A: Matrix
    C: Matrix
    known: NDArray[np.bool_]
    allowed: NDArray[np.bool_]  # [j, i]: column j of C may be column i of A
    constraints: list[model.LinearRegion]  # on X, which is [i, j]
    norm: Norm
    is_transposed: bool = False  # the user's rows are these columns, so "rows" adds up the columns' lengths

    @property
    def is_additive(self) -> bool:
        """Whether the norm, or its square, is a sum over the columns."""
        return self.norm in (Norm.FROBENIUS, Norm.ENTRIES) or (self.norm is Norm.ROWS and self.is_transposed)

    @property
    def is_one_assignment(self) -> bool:
        """Whether a linear or a bottleneck assignment solves it, with no integer program."""
        return (self.is_additive or self.norm is Norm.L1) and not self.constraints


def as_two_sided(problem: Description) -> TwoSided | None:
    map, others = _only_map(problem), _besides_permutation(problem)
    if map is None or others is None or map.mask is not None:
        return None
    match map.pairs:
        case [(np.ndarray() as negated_B, None), (None, np.ndarray() as A)] if not map.target.any():
            B = -negated_B
        case _:
            return None
    match others:
        case []:
            one_cell = np.zeros(len(A), np.intp)
            return TwoSided(A, B, one_cell, one_cell)
        case [model.CellsRegion() as cells]:
            return TwoSided(A, B, cells.column_cells, cells.row_cells)
    return None


def as_columns(problem: Description) -> Columns | None:
    map, others = _only_map(problem), _besides_permutation(problem)
    if map is None or others is None or len(map.pairs) != 1:
        return None
    A, B = map.pairs[0]
    if A is None or B is not None:
        return None
    known = np.ones(map.C.shape, bool) if map.mask is None else map.mask == 1
    if map.mask is not None and map.mask[~known].any():  # weights, not just gaps
        return None
    allowed = np.ones(problem.shape, bool)
    constraints = []
    for region in others:
        if isinstance(region, model.PatternRegion):
            allowed &= region.allowed.T
        elif isinstance(region, model.LinearRegion):
            constraints.append(region)
        else:
            return None
    return Columns(A, map.C, known, allowed, constraints, problem.objective.terms[0].norm)


def _only_map(problem: Description) -> Products | None:
    objective = problem.objective
    if len(objective.terms) > 1 or objective.has_scale or objective.has_translation:
        return None
    map = objective.terms[0].map
    return map if isinstance(map, Products) else None


def _besides_permutation(problem: Description) -> list[Region] | None:
    """The other regions if X must be a permutation, said outright or as in the paper: orthogonal and nonnegative."""
    kinds = {type(region) for region in problem.regions}
    implied = {model.OrthogonalRegion, model.NonnegativeRegion}
    is_square = problem.shape[0] == problem.shape[1]
    if model.PermutationRegion not in kinds and not (is_square and implied <= kinds):
        return None
    implied.add(model.PermutationRegion)
    return [region for region in problem.regions if type(region) not in implied]
