"""Sorting many graphs or molecules into isomorphism classes."""

from typing import TYPE_CHECKING

from graphiso._base import lazy_members

if TYPE_CHECKING:
    from graphiso.classification.files import holds_molecules
    from graphiso.classification.result import Classification
    from graphiso.classification.sorting import classes, classify_files
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "files": "holds_molecules",
            "result": "Classification",
            "sorting": "classes classify_files",
        },
    )

__all__ = ["Classification", "classes", "classify_files", "holds_molecules"]
