"""Constrained Procrustes problems, min ||L(X)|| over a set of matrices, as rank-constrained SDPs.

>>> import numpy as np
>>> from graphiso import procrustes as pp
>>> A = np.array([[1.0, 0], [0, 2], [1, 1]])
>>> turn = np.array([[0.0, -1], [1, 0]])
>>> solution = pp.Problem(pp.standard(A, A @ turn), norm="l1", constraints=[pp.Orthogonal()]).solve()
>>> print(solution.status, np.allclose(solution.X, turn, atol=1e-5))
optimal True

`__all__` is the public interface. The other names here are for graphiso's own packages, and may change.
"""

from typing import TYPE_CHECKING

from graphiso._base import lazy_members

if TYPE_CHECKING:
    from graphiso.procrustes.availability import SolverInfo, list_solvers
    from graphiso.procrustes.both_sides import BothSides, fit_both_sides
    from graphiso.procrustes.conic import affine
    from graphiso.procrustes.conic import require_solver as require_solver
    from graphiso.procrustes.many_shapes import GeneralisedFit, generalised
    from graphiso.procrustes.methods import EPSILON as EPSILON
    from graphiso.procrustes.methods import (
        Iteration,
        Solution,
        Status,
        epsilon_rank,
    )
    from graphiso.procrustes.methods import Step as Step
    from graphiso.procrustes.methods import affordable_starts as affordable_starts
    from graphiso.procrustes.methods import iterates as iterates
    from graphiso.procrustes.model import ROUNDOFF as ROUNDOFF
    from graphiso.procrustes.model import (
        Constraint,
        Convex,
        Gram,
        GramDiagonal,
        GramTrace,
        Linear,
        Map,
        MatrixInequality,
        Nonnegative,
        Oblique,
        Orthogonal,
        Permutation,
        Projection,
        Rank,
        Rotation,
        Semidefinite,
        Sums,
        Symmetric,
        Term,
        approximation,
        partial,
        standard,
        two_sided,
        weighted,
    )
    from graphiso.procrustes.model import LinearRegion as LinearRegion
    from graphiso.procrustes.model import Norm as Norm
    from graphiso.procrustes.model import Pattern as Pattern
    from graphiso.procrustes.model import WithinCells as WithinCells
    from graphiso.procrustes.model import as_unrounded as as_unrounded
    from graphiso.procrustes.model import classical_norm as classical_norm
    from graphiso.procrustes.model import decomposition_error as decomposition_error
    from graphiso.procrustes.model import eigenvalue_above as eigenvalue_above
    from graphiso.procrustes.model import eigenvalue_below as eigenvalue_below
    from graphiso.procrustes.model import error_share as error_share
    from graphiso.procrustes.model import excusable as excusable
    from graphiso.procrustes.model import is_within_gap as is_within_gap
    from graphiso.procrustes.model import length_above as length_above
    from graphiso.procrustes.model import nearest_turns as nearest_turns
    from graphiso.procrustes.model import norm_of as norm_of
    from graphiso.procrustes.model import product_error as product_error
    from graphiso.procrustes.model import region_of as region_of
    from graphiso.procrustes.model import relative_gap as relative_gap
    from graphiso.procrustes.model import root_below as root_below
    from graphiso.procrustes.model import round_down as round_down
    from graphiso.procrustes.model import round_up as round_up
    from graphiso.procrustes.model import sum_above as sum_above
    from graphiso.procrustes.model import sum_below as sum_below
    from graphiso.procrustes.model import sum_error as sum_error
    from graphiso.procrustes.model import turning_svd as turning_svd
    from graphiso.procrustes.parsing import parse_constraints
    from graphiso.procrustes.problem import Problem
    from graphiso.procrustes.problem import describe as describe
    from graphiso.procrustes.regression import OrthogonalRegression
    from graphiso.procrustes.structured import EXACT_BELOW as EXACT_BELOW
    from graphiso.procrustes.structured import MAX_QUADRATIC as MAX_QUADRATIC
    from graphiso.procrustes.structured import ROUNDING_GAP as ROUNDING_GAP
    from graphiso.procrustes.structured import STRUCTURED as STRUCTURED
    from graphiso.procrustes.structured import UNLIMITED as UNLIMITED
    from graphiso.procrustes.structured import ColumnSearch as ColumnSearch
    from graphiso.procrustes.structured import Order as Order
    from graphiso.procrustes.structured import Quadratic as Quadratic
    from graphiso.procrustes.structured import QuadraticSearch as QuadraticSearch
    from graphiso.procrustes.structured import are_whole as are_whole
    from graphiso.procrustes.structured import as_columns as as_columns
    from graphiso.procrustes.structured import as_integers as as_integers
    from graphiso.procrustes.structured import exact_root as exact_root
    from graphiso.procrustes.structured import float_above as float_above
    from graphiso.procrustes.structured import float_below as float_below
    from graphiso.procrustes.structured import least_sum as least_sum
    from graphiso.procrustes.structured import least_sum_below as least_sum_below
    from graphiso.procrustes.structured import maximum_matching as maximum_matching
    from graphiso.procrustes.structured import round_greedily as round_greedily
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "availability": "SolverInfo list_solvers",
            "conic": "affine require_solver",
            "methods": "EPSILON Iteration Solution Status Step affordable_starts epsilon_rank iterates",
            "model": (
                "Constraint Convex Gram GramDiagonal GramTrace Linear MatrixInequality Nonnegative Oblique Orthogonal"
                " Pattern Permutation Projection Rank Semidefinite Sums WithinCells region_of LinearRegion Map Norm "
                "Term approximation as_unrounded norm_of partial standard two_sided weighted"
                " ROUNDOFF eigenvalue_above eigenvalue_below error_share is_within_gap length_above product_error"
                " relative_gap root_below round_down round_up sum_above sum_below sum_error decomposition_error"
                " Rotation Symmetric classical_norm excusable nearest_turns turning_svd"
            ),
            "parsing": "parse_constraints",
            "problem": "Problem describe",
            "regression": "OrthogonalRegression",
            "structured": (
                "STRUCTURED ColumnSearch Order as_columns least_sum maximum_matching round_greedily"
                " EXACT_BELOW MAX_QUADRATIC ROUNDING_GAP UNLIMITED Quadratic QuadraticSearch are_whole as_integers"
                " exact_root float_above float_below least_sum_below"
            ),
            "many_shapes": "GeneralisedFit generalised",
            "both_sides": "BothSides fit_both_sides",
        },
    )

__all__ = [
    "BothSides",
    "Constraint",
    "Convex",
    "GeneralisedFit",
    "Gram",
    "GramDiagonal",
    "GramTrace",
    "Iteration",
    "Linear",
    "Map",
    "MatrixInequality",
    "Nonnegative",
    "Oblique",
    "Orthogonal",
    "OrthogonalRegression",
    "Permutation",
    "Problem",
    "Projection",
    "Rank",
    "Rotation",
    "Semidefinite",
    "Solution",
    "SolverInfo",
    "Status",
    "Sums",
    "Symmetric",
    "Term",
    "affine",
    "approximation",
    "epsilon_rank",
    "fit_both_sides",
    "generalised",
    "list_solvers",
    "parse_constraints",
    "partial",
    "standard",
    "two_sided",
    "weighted",
]
