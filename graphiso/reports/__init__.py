"""Pictures of results. Matplotlib is imported only when one is drawn."""

from __future__ import annotations

import os
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from graphiso._base import PathLike
from graphiso.errors import InputError, MissingExtraError

if TYPE_CHECKING:
    from graphiso.isomorphism.result import CheckResult


def plot(result: Any, path: PathLike | None = None) -> Any:
    """Draw a result of `check`, `match`, `automorphisms` or `chemistry.compare`, and return the Matplotlib figure.

    With a path that ends in .svg, .png or .pdf, also save it.
    """
    picture_format(path)
    from graphiso.reports.plots import draw_result

    return draw_result(result, path)


def plot_convergence(result: CheckResult, path: PathLike | None = None) -> Any:
    """Draw how rank reduction sharpened P into a permutation, for a result of `check` in which it ran."""
    picture_format(path)
    from graphiso.reports.convergence import draw_convergence

    return draw_convergence(result, path)


def picture_format(path: PathLike | None) -> str | None:
    """Raises if no picture can be made, or not under this name."""
    if find_spec("matplotlib") is None:
        raise MissingExtraError("drawing", "matplotlib", "plot")
    kind = None if path is None else os.path.splitext(path)[1][1:].lower()
    if path is not None and kind not in ("svg", "png", "pdf"):
        raise InputError(f"{os.fspath(path)}: pictures are saved as .svg, .png or .pdf")
    return kind
