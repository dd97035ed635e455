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

from graphiso._base import PathLike, printable, replacing
from graphiso.reports import picture_format

INK, FAINT, MARK, SECOND_MARK = "#333333", "#e3e3e3", "#d55e00", "#0072b2"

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
        if path is not None:
            with replacing(path) as stream:
                figure.savefig(stream, format=kind, dpi=130)


class _NotebookFigure(Figure):  # type: ignore[misc]
    def _repr_png_(self) -> bytes:
        """IPython shows a bare figure only after pyplot has been used."""
        stream = io.BytesIO()
        self.savefig(stream, format="png", dpi=90)
        return stream.getvalue()


def caption(figure: Any, headline: str, detail: str) -> None:
    figure.suptitle(headline.replace("-", " "), fontsize=15, fontweight="bold", color=INK)
    figure.supxlabel(textwrap.fill(printable(detail, 400), 120), fontsize=10, color=INK)


def panel_title(side: str, name: str) -> str:
    return printable(f"{side}: {os.path.basename(name) or name}" if name else side, 50)


def colour(index: int) -> tuple[float, float, float]:
    """Light colours, each far in hue from the last few."""
    return colorsys.hls_to_rgb((0.58 + index * 0.381966) % 1, (0.72, 0.82, 0.62)[index // 5 % 3], 0.7)


@cache
def _fonts() -> list[str]:
    installed = {font.name for font in fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _WIDE_FONTS if name in installed), "sans-serif"]
