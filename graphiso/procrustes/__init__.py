"""Constrained Procrustes problems, min ||L(X)|| over a set of matrices, as rank-constrained SDPs.

>>> import numpy as np
>>> from graphiso import procrustes as pp
>>> A = np.array([[1.0, 0], [0, 2], [1, 1]])
>>> turn = np.array([[0.0, -1], [1, 0]])
>>> solution = pp.Problem(pp.standard(A, A @ turn), norm="l1", constraints=[pp.Orthogonal()]).solve()
>>> print(solution.status, np.allclose(solution.X, turn, atol=1e-5))
optimal True
"""

from typing import TYPE_CHECKING

from graphiso._base import lazy_members

if TYPE_CHECKING:
    from graphiso.procrustes.availability import SolverInfo, list_solvers
    from graphiso.procrustes.constraints import (
        Constraint,
        Convex,
        Linear,
        MatrixInequality,
        Nonnegative,
        Semidefinite,
        Sums,
    )
    from graphiso.procrustes.heuristics import epsilon_rank
    from graphiso.procrustes.maps import Map, affine, approximation, partial, standard, two_sided, weighted
    from graphiso.procrustes.nonconvex import (
        Gram,
        GramDiagonal,
        GramTrace,
        Oblique,
        Orthogonal,
        Permutation,
        Projection,
        Rank,
    )
    from graphiso.procrustes.objective import Term
    from graphiso.procrustes.parsing import parse_constraints
    from graphiso.procrustes.problem import Problem
    from graphiso.procrustes.regression import OrthogonalRegression
    from graphiso.procrustes.solution import Iteration, Solution, Status
    from graphiso.procrustes.solvers import require_solver as require_solver
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "availability": "SolverInfo list_solvers",
            "parsing": "parse_constraints",
            "solvers": "require_solver",
            "constraints": "Constraint Convex Linear MatrixInequality Nonnegative Semidefinite Sums",
            "heuristics": "epsilon_rank",
            "maps": "Map affine approximation partial standard two_sided weighted",
            "nonconvex": "Gram GramDiagonal GramTrace Oblique Orthogonal Permutation Projection Rank",
            "objective": "Term",
            "problem": "Problem",
            "regression": "OrthogonalRegression",
            "solution": "Iteration Solution Status",
        },
    )

__all__ = [
    "Constraint",
    "Convex",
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
    "Semidefinite",
    "Solution",
    "SolverInfo",
    "Status",
    "Sums",
    "Term",
    "affine",
    "approximation",
    "epsilon_rank",
    "list_solvers",
    "parse_constraints",
    "partial",
    "standard",
    "two_sided",
    "weighted",
]
