"""The public functions that draw. Matplotlib is imported only once it is known to be there."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from graphiso._base import PathLike
from graphiso.reports.saving import picture_format

if TYPE_CHECKING:
    from graphiso.isomorphism import CheckResult


def plot(result: Any, path: PathLike | None = None) -> Any:
    """Draw a result.

    Parameters
    ----------
    result
        Of `check`, `match` or `automorphisms`, or of `compare`, `match` or `automorphisms` in `chemistry`.
    path : path, optional
        Where to save the picture, as .svg, .png or .pdf.

    Returns
    -------
    matplotlib.figure.Figure

    Raises
    ------
    InputError
        If there is no picture of such a result, or the file cannot be written.
    MissingExtraError
        Without Matplotlib.
    """
    picture_format(path)
    from graphiso.reports.plots import draw_result

    return draw_result(result, path)


def plot_convergence(result: CheckResult, path: PathLike | None = None) -> Any:
    """Draw how rank reduction sharpened P into a permutation, for a result of `check` in which it ran."""
    picture_format(path)
    from graphiso.reports.convergence import draw_convergence

    return draw_convergence(result, path)
