"""The picture of shapes before and after they are laid on each other."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from graphiso._base import Matrix, counted
from graphiso.permutations import Registration
from graphiso.procrustes import GeneralisedFit
from graphiso.reports.canvas import INK, MARK, SECOND_MARK, caption, colour

_LINKED = 300  # pairs; more lines would hide the points
_LINKED_BEFORE = 30
_NUMBERED = 20  # landmarks
_IN_LEGEND = 8  # shapes
_RASTERISED = 5000  # points; a vector picture of more is slow to open
_LINK = "#b0b0b0"


class Layer(NamedTuple):
    """Points that are drawn alike."""

    points: Matrix
    label: str | None
    colour: Any
    marker: str = "."
    """A dot, a ring "o" or a cross "x"."""


class Panel(NamedTuple):
    layers: list[Layer]
    links: tuple[Matrix, Matrix] | None = None
    numbered: Matrix | None = None


def draw_shapes(figure: Any, result: Any) -> None:
    """Besides the two kinds of result, it takes anything with `shapes` (A, C), `aligned`, `value` and `status`."""
    if isinstance(result, GeneralisedFit):
        detail = f"{counted(len(result.shapes), 'shape')} and their mean; landmarks are numbered from 1"
        panels = _many(result)
    elif isinstance(result, Registration):
        detail = f"{counted(len(result.pairs), 'pair')}, {result.rmsd:.3g} apart (root mean square)"
        if not result.convincing:
            detail += "; unrelated points could fit as well"
        panels = _registered(result)
    else:
        detail = "a line joins each row of A to its row of C"
        panels = _row_by_row(*(_real(points, result) for points in (*result.shapes, result.aligned)))
    d = max(layer.points.shape[1] for panel in panels for layer in panel.layers)
    if d > 3:
        detail += f". Of {d} dimensions, each side shows its three principal axes"
    value = f"{result.value:.4g}".replace("-", "\N{MINUS SIGN}")  # a headline's hyphens become spaces
    caption(figure, f"{result.status}: value {value}", detail)
    for place, (title, panel) in enumerate(zip(("before", "after"), panels, strict=True), 1):
        axes = figure.add_subplot(1, 2, place, projection="3d" if d > 2 else None)
        axes.set_title(title, color=INK)
        _draw(axes, panel, d)


def _real(points: Any, result: Any) -> Matrix:
    """Among complex data, each column becomes two: its real and imaginary parts."""
    if not any(map(np.iscomplexobj, result.shapes)):
        return np.asarray(points)
    return np.ascontiguousarray(points, complex).view(float)


def _row_by_row(A: Matrix, C: Matrix, aligned: Matrix) -> tuple[Panel, Panel]:
    target = Layer(C, "C", SECOND_MARK, "o")
    before = Panel([target, Layer(A, "A", MARK)], (A, C) if len(A) <= _LINKED_BEFORE else None)
    return before, Panel([target, Layer(aligned, "A, fitted", MARK)], (aligned, C))


def _registered(result: Registration) -> tuple[Panel, Panel]:
    A, C = result.shapes
    aligned = result.aligned
    own, other = result.pairs.T
    after = [
        Layer(C[other], "C", SECOND_MARK, "o"),
        Layer(aligned[own], "A, fitted", MARK),
        Layer(C[result.unmatched_c], "C, no partner", SECOND_MARK, "x"),
        Layer(aligned[result.unmatched_a], "A, no partner", MARK, "x"),
    ]
    return Panel([Layer(C, "C", SECOND_MARK, "o"), Layer(A, "A", MARK)]), Panel(after, (aligned[own], C[other]))


def _many(result: GeneralisedFit) -> tuple[Panel, Panel]:
    k, _, d = result.shapes.shape

    def layers(shapes: Matrix, is_named: bool) -> list[Layer]:
        return [Layer(shape, f"shape {i + 1}" if is_named else None, colour(i)) for i, shape in enumerate(shapes)]

    links = result.aligned.reshape(-1, d), np.tile(result.mean, (k, 1))
    after = Panel([*layers(result.aligned, False), Layer(result.mean, "mean", INK, "o")], links, result.mean)
    return Panel(layers(result.shapes, k <= _IN_LEGEND)), after


def _draw(axes: Any, panel: Panel, d: int) -> None:
    view = _View([layer.points for layer in panel.layers], d)
    if panel.links is not None and len(panel.links[0]) <= _LINKED:
        starts, ends = map(view.of, panel.links)
        path = np.stack([starts, ends, np.full_like(ends, np.nan)], axis=1).reshape(-1, ends.shape[1])
        axes.plot(*path.T, color=_LINK, linewidth=0.7, zorder=1)
    count = sum(len(layer.points) for layer in panel.layers)
    size = float(np.clip(70 / np.sqrt(count), 1.5, 8))
    for layer in panel.layers:
        if len(layer.points):
            axes.plot(
                *view.of(layer.points).T,
                linestyle="none",
                marker=layer.marker,
                markersize=size,
                markeredgewidth=size / 7,
                markerfacecolor="none" if layer.marker == "o" else layer.colour,
                color=layer.colour,
                label=layer.label,
                rasterized=count > _RASTERISED,
            )
    if panel.numbered is not None and len(panel.numbered) <= _NUMBERED:
        for number, place in enumerate(view.of(panel.numbered), 1):
            if np.isfinite(place).all():
                axes.text(*place, f"   {number}", color=INK, fontsize=8)
    _frame(axes, view, d)
    if any(layer.label for layer in panel.layers):
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.06), "ncols": 4}
        axes.legend(**below, frameon=False, fontsize=8, markerscale=7 / size, handletextpad=0.2, columnspacing=1)


def _frame(axes: Any, view: _View, d: int) -> None:
    """One unit is as long on every axis, or a rotation would look like a distortion."""
    low, high = view.points.min(axis=0), view.points.max(axis=0)
    middle = (low + high) / 2
    half = 0.55 * (high - low).max() or max(1.0, float(np.abs(middle).max()))
    half = max(half, 1e-12 * float(np.abs(middle).max()))
    for name, centre in zip("xyz", middle, strict=False):
        axes.set(**{f"{name}lim": (centre - half, centre + half)})
    axes.tick_params(labelsize=8, colors=INK)
    axes.locator_params(nbins=5)
    if d > 2:
        axes.set_box_aspect((1, 1, 1))
    else:
        axes.set_aspect("equal")
        axes.spines[["top", "right"]].set_visible(False)


class _View:
    """From points of up to d columns to two or three."""

    def __init__(self, sets: Sequence[Matrix], d: int) -> None:
        self._width = max(2, d)
        points = np.concatenate([self._padded(points) for points in sets])
        points = points[np.isfinite(points).all(axis=1)]
        self._axes = np.eye(self._width)[:, :3]
        if d > 3 and len(points) > 2:
            self._axes = np.linalg.svd(points - points.mean(axis=0), full_matrices=False).Vh[:3].T
        self.points = points @ self._axes

    def of(self, points: Matrix) -> Matrix:
        return self._padded(points) @ self._axes

    def _padded(self, points: Matrix) -> Matrix:
        return np.pad(points, [(0, 0), (0, self._width - points.shape[1])])
