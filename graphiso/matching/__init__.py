"""The edits between two graphs, their closest match, and the quadratic assignment problem under it."""

from typing import TYPE_CHECKING

from graphiso._base import lazy_members

if TYPE_CHECKING:
    from graphiso.matching.assignment import Assignment, quadratic_assignment
    from graphiso.matching.closest import Edit, Match, match
    from graphiso.matching.edit_model import EditCosts, Side, sides_of
    from graphiso.matching.edits import Change, Diff, diff
    from graphiso.matching.sparse import align
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "assignment": "Assignment quadratic_assignment",
            "closest": "Edit Match match",
            "edit_model": "EditCosts Side sides_of",
            "edits": "Change Diff diff",
            "sparse": "align",
        },
    )

__all__ = [
    "Assignment",
    "Change",
    "Diff",
    "Edit",
    "EditCosts",
    "Match",
    "Side",
    "align",
    "diff",
    "match",
    "quadratic_assignment",
    "sides_of",
]
