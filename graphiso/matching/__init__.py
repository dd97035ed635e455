"""The closest match of two graphs, and the quadratic assignment problem under it."""

from typing import TYPE_CHECKING

from graphiso._base import lazy_members

if TYPE_CHECKING:
    from graphiso.matching.assignment import Assignment, quadratic_assignment
    from graphiso.matching.closest import Edit, Match, match
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "assignment": "Assignment quadratic_assignment",
            "closest": "Edit Match match",
        },
    )

__all__ = ["Assignment", "Edit", "Match", "match", "quadratic_assignment"]
