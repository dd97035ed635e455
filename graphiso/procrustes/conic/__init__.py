"""Problems as cone programs: lifting, back ends, and the bound that multipliers prove. Most of it loads cvxpy."""

from typing import TYPE_CHECKING

from graphiso._base import lazy_members

if TYPE_CHECKING:
    from graphiso.procrustes.conic.affine_map import affine
    from graphiso.procrustes.conic.backends import Backend
    from graphiso.procrustes.conic.chords import Chords
    from graphiso.procrustes.conic.cones import Cone, unpack
    from graphiso.procrustes.conic.convex import ConvexProgram, Units
    from graphiso.procrustes.conic.lifting import Lifting
    from graphiso.procrustes.conic.moments import Moments
    from graphiso.procrustes.conic.proof import proved_bound
    from graphiso.procrustes.conic.quaternions import Quaternions
    from graphiso.procrustes.conic.solvers import SOLVERS, Size, obstacle, plan, require_solver
    from graphiso.procrustes.conic.subproblem import ConicIterate, ConicSubproblem, solve_with_bound
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "affine_map": "affine",
            "backends": "Backend",
            "cones": "Cone unpack",
            "lifting": "Lifting",
            "moments": "Moments",
            "solvers": "SOLVERS Size obstacle plan require_solver",
            "subproblem": "ConicIterate ConicSubproblem solve_with_bound",
            "convex": "ConvexProgram Units",
            "proof": "proved_bound",
            "quaternions": "Quaternions",
            "chords": "Chords",
        },
    )

__all__ = [
    "SOLVERS",
    "Backend",
    "Chords",
    "Cone",
    "ConicIterate",
    "ConicSubproblem",
    "ConvexProgram",
    "Lifting",
    "Moments",
    "Quaternions",
    "Size",
    "Units",
    "affine",
    "obstacle",
    "plan",
    "proved_bound",
    "require_solver",
    "solve_with_bound",
    "unpack",
]
