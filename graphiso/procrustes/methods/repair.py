"""From a nearly feasible matrix to a feasible one."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from graphiso._base import Matrix, Vector
from graphiso.procrustes.methods.tight import tight_equations
from graphiso.procrustes.model import (
    ComplexRegion,
    Description,
    NonnegativeRegion,
    PatternRegion,
    SemidefiniteRegion,
    SymmetricRegion,
)

_EXACT = 1e-13  # a violation, on the constraint's own scale, that only rounding explains
_FEASIBLE = 4e-8  # and the largest that is allowed: a little above what the solvers reach
_DUST = 1e-7  # of the unit of X: a smaller matrix may be what a solver made of zero
_NEWTON_STEPS = 8
_LAST_STEP = 1e-9  # of each entry: the error after such a step is about its square
_SWEEPS = 100
_SWEEP_LENGTH = 10  # rounds of projections between two looks at the violation
MAX_NEWTON_ENTRIES = 900  # of X: each step takes a dense decomposition of about that order


def repaired(problem: Description, X: Matrix) -> Matrix | None:
    """The first matrix near X that is feasible to rounding, or else the first that is within the tolerance."""
    if not np.isfinite(X).all():
        return None
    tried = []
    for candidate in _candidates(problem, X):
        if problem.holds(candidate, _EXACT):
            return candidate
        tried.append(candidate)
    return next((candidate for candidate in tried if problem.holds(candidate, _FEASIBLE)), None)


def linearised(problem: Description, X: Matrix, sizes: Matrix) -> tuple[Matrix, Vector]:
    """J and e for which a step sizes * z keeps the tight constraints if J z = -e. J's rows have length 1."""
    equations = [equation for region in problem.regions for equation in tight_equations(region, X)]
    J = np.reshape([normal * sizes for normal, _ in equations], (-1, X.size))
    lengths = np.linalg.norm(J, axis=1)
    lengths[lengths == 0] = 1
    return J / lengths[:, None], np.array([excess for _, excess in equations]) / lengths


def _candidates(problem: Description, X: Matrix) -> Iterator[Matrix]:
    if problem.permutations is not None:  # only a true one will do, or it could slip past the other constraints
        yield problem.permutations.project(_projected(problem, X))
        yield problem.permutations.project(X)
        return
    # A projection treats all entries alike, which may cost much where the map does not. So a convex set waits with it.
    if problem.is_convex:
        X = _tidied(problem, X)
        yield X
        yield _settled(problem, X)
    projected = _projected(problem, X)
    yield projected
    if X.size > MAX_NEWTON_ENTRIES:
        yield _alternated(problem, projected)
    if not problem.is_convex:
        yield _settled(problem, projected)
        yield X
    if np.abs(X).max() <= _DUST * problem.unit:
        yield np.zeros_like(X)


def _projected(problem: Description, X: Matrix) -> Matrix:
    # Convex sets go first, so that the last projection leaves the rank exactly right.
    for region in sorted(problem.regions, key=lambda region: not region.is_convex):
        X = region.project(X)
    return _tidied(problem, X) if problem.is_convex else X


def _alternated(problem: Description, X: Matrix) -> Matrix:
    """Projections in turn, for as long as they bring the violation down briskly."""
    violation = problem.violation(X)
    for _ in range(_SWEEPS):
        for _ in range(_SWEEP_LENGTH):
            X = _projected(problem, X)
        before, violation = violation, problem.violation(X)
        if not violation < 0.9 * before or problem.holds(X, _EXACT):
            break
    return X


def _settled(problem: Description, X: Matrix) -> Matrix:
    """Newton's method on the tight constraints. It prefers to move the entries that the value depends on least."""
    if X.size > MAX_NEWTON_ENTRIES:
        return X
    sizes = np.ones(X.shape)
    if problem.is_convex and X.any():
        lengths = problem.column_lengths
        sizes = np.minimum(problem.extents, problem.value_unit / np.maximum(lengths, 1e-12 * lengths.max() or 1.0))
        sizes = np.minimum(sizes, np.maximum(1e6 * np.abs(X), np.abs(X).max() or problem.unit))
    for _ in range(_NEWTON_STEPS):
        J, excess = linearised(problem, X, sizes)
        if not excess.any() or not (np.isfinite(J).all() and np.isfinite(excess).all()):
            break
        step = sizes * np.linalg.lstsq(J, -excess, rcond=1e-13)[0].reshape(X.shape)
        moved = X + step
        X = _tidied(problem, np.where(np.abs(moved) <= 1e-13 * np.abs(step), 0.0, moved))
        if (np.abs(step) <= _LAST_STEP * np.abs(X)).all() or np.abs(step).max() <= 1e-16 * np.abs(X).max():
            break
    return X


def _tidied(problem: Description, X: Matrix) -> Matrix:
    """With the signs, zeros and symmetry that floats can hold exactly."""
    for region in problem.regions:
        if isinstance(region, NonnegativeRegion | ComplexRegion):
            X = region.project(X)
        elif isinstance(region, PatternRegion):
            X = X * region.allowed
        elif isinstance(region, SemidefiniteRegion | SymmetricRegion):
            X = (X + X.T) / 2
    return X
