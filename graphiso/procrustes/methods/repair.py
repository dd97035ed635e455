"""From a nearly feasible matrix to a feasible one."""

from __future__ import annotations

import numpy as np

from graphiso._base import Matrix
from graphiso.procrustes.model import Description

_FEASIBLE = 2e-7  # the violation allowed, in the problem's units: a little above what the solvers reach


def repaired(problem: Description, X: Matrix) -> Matrix | None:
    """X projected on each set in turn if that meets them all, or else X itself if it does."""
    projected = X
    # Convex sets go first, so that the last projection leaves the rank exactly right.
    for region in sorted(problem.regions, key=lambda region: not region.is_convex):
        projected = region.project(projected)
    for candidate in (projected, X):
        if _is_feasible(problem, candidate):
            return candidate
    return None


def _is_feasible(problem: Description, X: Matrix) -> bool:
    size = max(problem.unit, float(np.abs(X).max()))
    return all(region.violation(X) <= _FEASIBLE * size**region.degree for region in problem.regions)
