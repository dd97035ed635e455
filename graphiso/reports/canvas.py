"""Figures, colours and saving. Users' text is never read as a formula."""

from __future__ import annotations

import colorsys
import io
import os
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.textpath import text_to_path

from graphiso._base import PathLike, big_number, counted, printable, replacing
from graphiso.reports.saving import picture_format

INK = "#333333"
FAINT = "#e3e3e3"
MARK = "#d55e00"  # this orange and this blue stay apart for colour-blind readers
SECOND_MARK = "#0072b2"

_GOLDEN_ANGLE = 0.381966  # of a full turn
_POINTS_PER_INCH = 72
_TITLE_SHARE = 0.9  # of its column's width

_WIDE_FONTS = (
    "Noto Sans CJK JP",
    "PingFang SC",
    "Hiragino Sans",
    "Microsoft YaHei",
    "Arial Unicode MS",
    "Droid Sans Fallback",
)


@contextmanager
def drawing(path: PathLike | None) -> Iterator[Any]:
    """A figure that is saved at the end, if there is a path. It does not touch pyplot's global state."""
    kind = picture_format(path)
    settings = {"text.parse_math": False, "text.usetex": False, "svg.fonttype": "none", "font.family": _fonts()}
    with mpl.rc_context(settings), warnings.catch_warnings():
        if kind == "svg":  # its text is set by the viewer's fonts
            warnings.filterwarnings("ignore", "Glyph")
        figure = _NotebookFigure(figsize=(10, 5.4), layout="constrained")
        yield figure
        _fit_titles(figure)
        if path is not None:
            with replacing(path) as stream:
                figure.savefig(stream, format=kind, dpi=130)


def _fit_titles(figure: Any) -> None:
    """A long title gets smaller type, or it would run into its neighbour or off the page."""
    for axes in figure.axes:
        if (place := axes.get_subplotspec()) is None or not axes.get_title():
            continue
        room = _TITLE_SHARE * figure.get_figwidth() * _POINTS_PER_INCH * len(place.colspan) / place.get_gridspec().ncols
        font = axes.title.get_fontproperties()
        lines = axes.get_title().splitlines()
        width = max(text_to_path.get_text_width_height_descent(line, font, ismath=False)[0] for line in lines)
        if width > room:
            axes.title.set_fontsize(font.get_size_in_points() * room / width)


class _NotebookFigure(Figure):  # type: ignore[misc]
    def _repr_png_(self) -> bytes:
        """IPython shows a bare figure only after pyplot has been used."""
        stream = io.BytesIO()
        self.savefig(stream, format="png", dpi=90)
        return stream.getvalue()


def caption(figure: Any, headline: str, detail: str) -> None:
    figure.suptitle(headline.replace("-", " "), fontsize=15, fontweight="bold", color=INK)
    figure.supxlabel(textwrap.fill(printable(detail, 400), 120), fontsize=10, color=INK)


def symmetry_caption(figure: Any, order: int, orbits: list[list[Any]], detail: str) -> None:
    noun = "automorphism" if order == 1 else "automorphisms"
    caption(figure, f"{big_number(order)} {noun}, {counted(len(orbits), 'orbit')}", detail)


def panel_title(side: str, name: str) -> str:
    return printable(f"{side}: {os.path.basename(name) or name}" if name else side, 50)


def colour(index: int) -> tuple[float, float, float]:
    """Light colours, each far in hue from the last few."""
    hue = (0.58 + index * _GOLDEN_ANGLE) % 1  # from blue
    lightness = (0.72, 0.82, 0.62)[index // 5 % 3]  # after five steps the hue is near its start, so this changes
    return colorsys.hls_to_rgb(hue, lightness, 0.7)


def orbit_colours(orbits: list[list[Any]]) -> dict[Any, Any]:
    """What never moves gets none."""
    moved = [orbit for orbit in orbits if len(orbit) > 1]
    return {node: colour(i) for i, orbit in enumerate(moved) for node in orbit}


@cache
def _fonts() -> list[str]:
    installed = {font.name for font in fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _WIDE_FONTS if name in installed), "sans-serif"]
