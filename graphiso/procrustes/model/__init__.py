"""What a problem is: maps, norms, constraints, and the `Description` that the rest of the engine reads."""

from typing import TYPE_CHECKING

from graphiso._base import lazy_members

if TYPE_CHECKING:
    from graphiso.procrustes.model.constraints import (
        Constraint,
        Convex,
        Gram,
        GramDiagonal,
        GramTrace,
        Linear,
        MatrixInequality,
        Nonnegative,
        Oblique,
        Orthogonal,
        Pattern,
        Permutation,
        Projection,
        Rank,
        Rotation,
        Semidefinite,
        Sums,
        Symmetric,
        WithinCells,
        region_of,
    )
    from graphiso.procrustes.model.data import as_real_or_complex, as_unrounded
    from graphiso.procrustes.model.decompositions import (
        Range,
        decomposition_error,
        least_singular_value,
        orthogonality_defect,
        quick_decomposition_error,
        range_of,
    )
    from graphiso.procrustes.model.description import Confinement, Description
    from graphiso.procrustes.model.dyadic import Dyadic, power_of_two
    from graphiso.procrustes.model.embedding import ComplexRegion, UnitaryRegion, check_complex, embedded, from_blocks
    from graphiso.procrustes.model.grading import excusable, fits_every_row
    from graphiso.procrustes.model.maps import (
        Explicit,
        Expression,
        Map,
        Products,
        approximation,
        call_on,
        partial,
        standard,
        two_sided,
        weighted,
    )
    from graphiso.procrustes.model.nonconvex_regions import (
        GramDiagonalRegion,
        GramRegion,
        GramTraceRegion,
        Manifold,
        ObliqueRegion,
        OrthogonalRegion,
        PermutationRegion,
        ProjectionRegion,
        RankRegion,
    )
    from graphiso.procrustes.model.norms import (
        Norm,
        classical_norm,
        dual_norm_above,
        frobenius,
        frobenius_ratio,
        norm_of,
        norm_ratio,
        row_lengths,
        smoothed,
        subgradient,
    )
    from graphiso.procrustes.model.objective import Fit, Objective, Term
    from graphiso.procrustes.model.paired import Enclosed, Paired
    from graphiso.procrustes.model.regions import (
        Cells,
        CellsRegion,
        CvxpyRegion,
        LinearRegion,
        NonnegativeRegion,
        PatternRegion,
        Region,
        SemidefiniteRegion,
        SumsRegion,
        SymmetricRegion,
    )
    from graphiso.procrustes.model.rigour import (
        ROUNDOFF,
        eigenvalue_above,
        eigenvalue_below,
        error_share,
        is_within_gap,
        length_above,
        product_error,
        relative_gap,
        root_below,
        round_down,
        round_up,
        sum_above,
        sum_below,
        sum_error,
    )
    from graphiso.procrustes.model.rotations import RotationRegion, nearest_turns, signed_svd, spin_forms, turning_svd
    from graphiso.procrustes.model.weights import with_row_weights
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "data": "as_real_or_complex as_unrounded",
            "constraints": (
                "Constraint Convex Gram GramDiagonal GramTrace Linear MatrixInequality Nonnegative Oblique Orthogonal"
                " Pattern Permutation Projection Rank Semidefinite Sums WithinCells region_of Rotation Symmetric"
            ),
            "description": "Confinement Description",
            "maps": "Explicit Expression Map Products approximation call_on partial standard two_sided weighted",
            "nonconvex_regions": (
                "GramDiagonalRegion GramRegion GramTraceRegion Manifold ObliqueRegion OrthogonalRegion "
                "PermutationRegion ProjectionRegion RankRegion"
            ),
            "norms": (
                "frobenius Norm classical_norm dual_norm_above frobenius_ratio norm_of norm_ratio row_lengths smoothed"
                " subgradient"
            ),
            "objective": "Fit Objective Term",
            "regions": (
                "Cells CellsRegion CvxpyRegion LinearRegion NonnegativeRegion PatternRegion Region SemidefiniteRegion"
                " SumsRegion SymmetricRegion"
            ),
            "rigour": (
                "ROUNDOFF eigenvalue_above eigenvalue_below error_share is_within_gap length_above product_error"
                " relative_gap root_below round_down round_up sum_above sum_below sum_error"
            ),
            "dyadic": "Dyadic power_of_two",
            "decompositions": (
                "Range decomposition_error least_singular_value orthogonality_defect range_of quick_decomposition_error"
            ),
            "rotations": "RotationRegion nearest_turns signed_svd spin_forms turning_svd",
            "weights": "with_row_weights",
            "grading": "excusable fits_every_row",
            "paired": "Enclosed Paired",
            "embedding": "ComplexRegion UnitaryRegion check_complex embedded from_blocks",
        },
    )

__all__ = [
    "ROUNDOFF",
    "Cells",
    "CellsRegion",
    "ComplexRegion",
    "Confinement",
    "Constraint",
    "Convex",
    "CvxpyRegion",
    "Description",
    "Dyadic",
    "Enclosed",
    "Explicit",
    "Expression",
    "Fit",
    "Gram",
    "GramDiagonal",
    "GramDiagonalRegion",
    "GramRegion",
    "GramTrace",
    "GramTraceRegion",
    "Linear",
    "LinearRegion",
    "Manifold",
    "Map",
    "MatrixInequality",
    "Nonnegative",
    "NonnegativeRegion",
    "Norm",
    "Objective",
    "Oblique",
    "ObliqueRegion",
    "Orthogonal",
    "OrthogonalRegion",
    "Paired",
    "Pattern",
    "PatternRegion",
    "Permutation",
    "PermutationRegion",
    "Products",
    "Projection",
    "ProjectionRegion",
    "Range",
    "Rank",
    "RankRegion",
    "Region",
    "Rotation",
    "RotationRegion",
    "Semidefinite",
    "SemidefiniteRegion",
    "Sums",
    "SumsRegion",
    "Symmetric",
    "SymmetricRegion",
    "Term",
    "UnitaryRegion",
    "WithinCells",
    "approximation",
    "as_real_or_complex",
    "as_unrounded",
    "call_on",
    "check_complex",
    "classical_norm",
    "decomposition_error",
    "dual_norm_above",
    "eigenvalue_above",
    "eigenvalue_below",
    "embedded",
    "error_share",
    "excusable",
    "fits_every_row",
    "frobenius",
    "frobenius_ratio",
    "from_blocks",
    "is_within_gap",
    "least_singular_value",
    "length_above",
    "nearest_turns",
    "norm_of",
    "norm_ratio",
    "orthogonality_defect",
    "partial",
    "power_of_two",
    "product_error",
    "quick_decomposition_error",
    "range_of",
    "region_of",
    "relative_gap",
    "root_below",
    "round_down",
    "round_up",
    "row_lengths",
    "signed_svd",
    "smoothed",
    "spin_forms",
    "standard",
    "subgradient",
    "sum_above",
    "sum_below",
    "sum_error",
    "turning_svd",
    "two_sided",
    "weighted",
    "with_row_weights",
]
