"""Subproblems that need no cone, chosen from the problem's own structure. None loads cvxpy."""

from typing import TYPE_CHECKING

from graphiso._base import lazy_members

STRUCTURED = "structured"
"""The name of these solvers, wherever a solver is asked for or reported."""

if TYPE_CHECKING:
    from graphiso.procrustes.structured.assignment import greatest_sum, least_sum, least_sum_below, maximum_matching
    from graphiso.procrustes.structured.columns import ColumnSearch
    from graphiso.procrustes.structured.eigenbasis import EigenbasisSubproblem
    from graphiso.procrustes.structured.exact import (
        EXACT_BELOW,
        ROUNDING_GAP,
        are_whole,
        as_integers,
        exact_root,
        float_above,
        float_below,
    )
    from graphiso.procrustes.structured.hull import HullSubproblem
    from graphiso.procrustes.structured.presolve import Bands, refine, spectra_differ
    from graphiso.procrustes.structured.quadratic import MAX_QUADRATIC, Quadratic
    from graphiso.procrustes.structured.quadratic_search import UNLIMITED, QuadraticSearch
    from graphiso.procrustes.structured.recognition import Columns, TwoSided, as_columns, as_two_sided
    from graphiso.procrustes.structured.rounding import Order, permutation_matrix, round_greedily
    from graphiso.procrustes.structured.shor import ShorSubproblem
    from graphiso.procrustes.structured.squares import Squares, SquaresSubproblem
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "assignment": "greatest_sum least_sum least_sum_below maximum_matching",
            "columns": "ColumnSearch",
            "eigenbasis": "EigenbasisSubproblem",
            "exact": "EXACT_BELOW ROUNDING_GAP are_whole as_integers exact_root float_above float_below",
            "hull": "HullSubproblem",
            "presolve": "Bands refine spectra_differ",
            "quadratic": "MAX_QUADRATIC Quadratic",
            "quadratic_search": "UNLIMITED QuadraticSearch",
            "recognition": "Columns TwoSided as_columns as_two_sided",
            "rounding": "Order permutation_matrix round_greedily",
            "shor": "ShorSubproblem",
            "squares": "Squares SquaresSubproblem",
        },
    )

__all__ = [
    "EXACT_BELOW",
    "MAX_QUADRATIC",
    "ROUNDING_GAP",
    "STRUCTURED",
    "UNLIMITED",
    "Bands",
    "ColumnSearch",
    "Columns",
    "EigenbasisSubproblem",
    "HullSubproblem",
    "Order",
    "Quadratic",
    "QuadraticSearch",
    "ShorSubproblem",
    "Squares",
    "SquaresSubproblem",
    "TwoSided",
    "are_whole",
    "as_columns",
    "as_integers",
    "as_two_sided",
    "exact_root",
    "float_above",
    "float_below",
    "greatest_sum",
    "least_sum",
    "least_sum_below",
    "maximum_matching",
    "permutation_matrix",
    "refine",
    "round_greedily",
    "spectra_differ",
]
