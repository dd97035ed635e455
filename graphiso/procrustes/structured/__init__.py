"""Subproblems that need no cone, chosen from the problem's own structure. None loads cvxpy."""

from typing import TYPE_CHECKING

from graphiso._base import lazy_members

STRUCTURED = "structured"
"""The name of these solvers, wherever a solver is asked for or reported."""

if TYPE_CHECKING:
    from graphiso.procrustes.structured.assignment import least_sum, maximum_matching
    from graphiso.procrustes.structured.columns import ColumnSearch
    from graphiso.procrustes.structured.eigenbasis import EigenbasisSubproblem
    from graphiso.procrustes.structured.presolve import Bands, refine, spectra_differ
    from graphiso.procrustes.structured.recognition import Columns, TwoSided, as_columns, as_two_sided
    from graphiso.procrustes.structured.rounding import Order, permutation_matrix, round_greedily
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "assignment": "least_sum maximum_matching",
            "columns": "ColumnSearch",
            "eigenbasis": "EigenbasisSubproblem",
            "presolve": "Bands refine spectra_differ",
            "recognition": "Columns TwoSided as_columns as_two_sided",
            "rounding": "Order permutation_matrix round_greedily",
        },
    )

__all__ = [
    "STRUCTURED",
    "Bands",
    "ColumnSearch",
    "Columns",
    "EigenbasisSubproblem",
    "Order",
    "TwoSided",
    "as_columns",
    "as_two_sided",
    "least_sum",
    "maximum_matching",
    "permutation_matrix",
    "refine",
    "round_greedily",
    "spectra_differ",
]
