"""What every package needs and none owns: arguments, time limits, processes, safe writing, text, lazy imports."""

from typing import TYPE_CHECKING

from graphiso._base.installation import require_kernels
from graphiso._base.lazy import lazy_members

if TYPE_CHECKING:
    from graphiso._base import processes
    from graphiso._base.arguments import (
        Matrix,
        Shape,
        Vector,
        as_list,
        as_matrix,
        choice,
        is_iterable,
        nonnegative,
        whole,
    )
    from graphiso._base.display import as_html
    from graphiso._base.files import JsonObject, PathLike, as_path, cause_of, check_outputs, replacing, save
    from graphiso._base.monitor import Monitor, Progress, Stoppable
    from graphiso._base.spreadsheets import inert_cell, write_csv
    from graphiso._base.text import big_number, counted, dimensions, printable
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "arguments": "Matrix Shape Vector as_list as_matrix choice is_iterable nonnegative whole",
            "display": "as_html",
            "files": "JsonObject PathLike as_path cause_of check_outputs replacing save",
            "monitor": "Monitor Progress Stoppable",
            "processes": "processes",
            "spreadsheets": "inert_cell write_csv",
            "text": "big_number counted dimensions printable",
        },
    )

__all__ = [
    "JsonObject",
    "Matrix",
    "Monitor",
    "PathLike",
    "Progress",
    "Shape",
    "Stoppable",
    "Vector",
    "as_html",
    "as_list",
    "as_matrix",
    "as_path",
    "big_number",
    "cause_of",
    "check_outputs",
    "choice",
    "counted",
    "dimensions",
    "inert_cell",
    "is_iterable",
    "lazy_members",
    "nonnegative",
    "printable",
    "processes",
    "replacing",
    "require_kernels",
    "save",
    "whole",
    "write_csv",
]
