"""A flat shape fits as well turned over as mirrored, and a rotation is what its user expects."""

from __future__ import annotations

import numpy as np

from graphiso.procrustes.methods.run import Run
from graphiso.procrustes.model import OrthogonalRegion, Paired


def unmirror(run: Run) -> None:
    """Mirror A in its own flattest direction first. If that changes the value, the reflection stays."""
    problem, fit = run.problem, run.incumbent.best
    if fit is None or type(problem.manifold) is not OrthogonalRegion or problem.shape[0] != problem.shape[1]:
        return
    paired = Paired.of(problem.objective)
    if paired is None or np.linalg.slogdet(fit.X).sign > 0:
        return
    A, mean, _, _ = paired.enclosed(paired.A)
    normal = np.linalg.svd(A, full_matrices=len(A) < A.shape[1]).Vh[-1]
    change = -2 * np.outer(normal, normal @ fit.X)
    shift = None if fit.translation is None or mean is None else fit.translation - fit.scale * mean @ change
    run.incumbent.exchange(fit._replace(X=fit.X + change, translation=shift))
