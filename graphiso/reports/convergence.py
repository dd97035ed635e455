"""The picture of rank reduction: P at a few iterations, over the rank gap."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from graphiso._base import PathLike
from graphiso.errors import InputError
from graphiso.isomorphism import CheckResult
from graphiso.permutations import round_greedily
from graphiso.reports.canvas import SECOND_MARK, drawing


def draw_convergence(result: CheckResult, path: PathLike | None) -> Any:
    steps = () if not isinstance(result, CheckResult) or result.reduction is None else result.reduction.steps
    kept = [(i, step.P) for i, step in enumerate(steps, 1) if step.P is not None]
    if not kept or result.reduction is None:
        raise InputError("rank reduction did not run on this pair, so there is no convergence to draw")
    shown = [kept[i] for i in np.unique(np.linspace(0, len(kept) - 1, 4).round().astype(int))]
    order = round_greedily(kept[-1][1])  # rows in this order put the last permutation on the diagonal
    panels = [("relaxation", result.reduction.centre), *((f"iteration {i}", P) for i, P in shown)]
    with drawing(path) as figure:
        top, bottom = figure.subfigures(2, 1, height_ratios=(3, 2))
        for axes, (title, P) in zip(top.subplots(1, len(panels)), panels, strict=True):
            image = axes.imshow(P[order], cmap="Blues", vmin=0, vmax=1, interpolation="nearest")
            axes.set(title=title, xticks=[], yticks=[])
        top.colorbar(image, ax=top.axes, shrink=0.6, label="entry of P")
        axes = bottom.subplots()
        gaps = np.array([step.rank_gap for step in steps])
        for start in sorted({step.start for step in steps}):
            own = np.array([i for i, step in enumerate(steps) if step.start == start])
            axes.plot(own + 1, gaps[own], "o-", color=SECOND_MARK, markersize=4, clip_on=False)
        axes.set(
            xlabel="iteration (each line is one start)", ylabel="rank gap", ylim=(0, None), xlim=(0.5, len(steps) + 0.5)
        )
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.spines[["top", "right"]].set_visible(False)
        ending = "P rounds to an isomorphism" if result.reduction.image is not None else "P rounds to no isomorphism"
        figure.suptitle(f"{result.reduction.method}: {ending}", fontsize=15, fontweight="bold")
    return figure
