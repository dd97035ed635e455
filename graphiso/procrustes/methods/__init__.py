"""How problems are solved: closed forms, first-order descent, rank heuristics, bisection and branching."""

from typing import TYPE_CHECKING

from graphiso._base import lazy_members

if TYPE_CHECKING:
    from graphiso.procrustes.methods.heuristics import EPSILON, epsilon_rank
    from graphiso.procrustes.methods.options import Method, Options
    from graphiso.procrustes.methods.routes import solve
    from graphiso.procrustes.methods.solution import Iteration, Solution, Status
    from graphiso.procrustes.methods.stepping import Step, affordable_starts, iterates
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "heuristics": "EPSILON epsilon_rank",
            "options": "Method Options",
            "routes": "solve",
            "solution": "Iteration Solution Status",
            "stepping": "Step affordable_starts iterates",
        },
    )

__all__ = [
    "EPSILON",
    "Iteration",
    "Method",
    "Options",
    "Solution",
    "Status",
    "Step",
    "affordable_starts",
    "epsilon_rank",
    "iterates",
    "solve",
]
