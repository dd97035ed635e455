"""`register`: its arguments, and its answer in the user's units and words."""

from __future__ import annotations

import math
from collections.abc import Iterator
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from graphiso import procrustes as pp
from graphiso._base import Matrix, Monitor, Progress, big_number, counted, whole
from graphiso.errors import InputError
from graphiso.permutations.registration.result import Registration
from graphiso.permutations.registration.routes import GAP, Run
from graphiso.permutations.registration.sets import Fit, Sets

_LARGEST = 1e300  # a coordinate whose differences and sums still fit in a float
_SPANS = {0: "are all in one place", 1: "lie on a line", 2: "lie in a plane"}


def register(
    A: ArrayLike,
    C: ArrayLike,
    *,
    reflection: bool = False,
    scale: bool = False,
    outliers: bool = True,
    max_distance: float | None = None,
    seed: int = 0,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Registration:
    """Lay the points A on the points C, and find out which is which.

    The result has ``C ~ A[permutation] @ X + translation``. No first guess of the pose is needed.

    Parameters
    ----------
    A, C : array_like
        One point a row, in any order, with the same number of columns. Either may have more rows.
    reflection : bool
        Whether X may mirror the points. By default it is a rotation.
    scale : bool
        Whether A may also be enlarged or shrunk.
    outliers : bool
        If most points fit far better than chance would allow, those that miss by much more than the noise get no
        partner. With False, every point of the smaller set gets one.
    max_distance : float, optional
        Points farther apart than this, in C's units, are not paired. It replaces the estimate from the noise.
    seed : int
        Of the random starts.
    timeout : float, optional
        In seconds. When they run out, the best fit so far is returned.
    progress : callable, optional
        Called now and then with the name of the current step and a few words on how far it is.

    Returns
    -------
    Registration
        The pairs, the pose, the points without a partner, the value and a proved lower bound.

    Raises
    ------
    InputError
        If a set is empty or not finite, the dimensions differ, an option is not valid, or no pair was found within
        `max_distance`.

    Examples
    --------
    >>> import numpy as np
    >>> import graphiso
    >>> A = np.array([[0, 0], [4, 0], [0, 3], [1, 1]])
    >>> C = A[[2, 0, 3, 1]] @ [[0, 1], [-1, 0]] + [10, 20]
    >>> result = graphiso.register(A, C)
    >>> result.permutation.tolist(), result.exact
    ([2, 0, 3, 1], True)
    >>> np.allclose(A[result.permutation] @ result.X + result.translation, C)
    True
    """
    monitor = Monitor(timeout, progress)
    first, second = _points(A, "A"), _points(C, "C")
    if first.shape[1] != second.shape[1]:
        columns = counted(first.shape[1], "column")
        raise InputError(f"A has {columns} and C has {second.shape[1]}: each row is a point, so they must agree")
    for name, flag in (("reflection", reflection), ("scale", scale), ("outliers", outliers)):
        if not isinstance(flag, bool | np.bool_):
            raise InputError(f"{name} must be True or False, not {flag!r}")
    sets = Sets.of(first, second, bool(reflection), bool(scale))
    if not 1 / _LARGEST < sets.C.unit / sets.A.unit < _LARGEST:
        raise InputError("the scale between A and C is beyond the range of a float; use other units")
    reach = None if outliers else math.inf
    if max_distance is not None:
        if not isinstance(max_distance, Real) or not max_distance > 0:
            raise InputError(f"the largest distance must be a number above zero, not {max_distance!r}")
        if not outliers:
            raise InputError("a largest distance leaves outliers without a partner, so they must be allowed")
        reach = max_distance / sets.C.unit
    run = Run(sets, reach, np.random.default_rng(whole(seed, "the seed")), monitor)
    return _result(run, run.solve())


def _points(data: ArrayLike, name: str) -> Matrix:
    points = pp.as_unrounded(data, name)
    if np.iscomplexobj(points):
        raise InputError(f"{name} holds complex numbers; give their real and imaginary parts as two columns")
    if np.abs(points).max() > _LARGEST:
        raise InputError(f"{name} has a coordinate beyond {_LARGEST:g}; use a larger unit")
    return points


def _result(run: Run, fit: Fit) -> Registration:
    sets = run.sets
    unit = sets.C.unit
    scale = fit.scale * (unit / sets.A.unit)
    bound = min(run.bound, fit.value)
    resolution = sets.excusable(fit)
    if pp.is_within_gap(fit.value, bound, GAP, resolution):
        status = pp.Status.OPTIMAL
    else:
        status = pp.Status.TIMED_OUT if run.timed_out else pp.Status.FEASIBLE
    is_exact = sets.is_exact(fit)
    is_convincing = run.is_convincing or (is_exact and run.pairs_all(fit))
    span = _span(sets, fit)
    is_loose = span < len(fit.X) - (not sets.reflection)
    unique = None if run.exact_pairings is None else run.exact_pairings == 1
    if is_loose or run.has_rival:
        unique = False
    return Registration(
        permutation=fit.permutation,
        X=fit.X,
        translation=sets.C.origin + unit * fit.shift - scale * sets.A.origin @ fit.X,
        scale=scale,
        value=fit.value * unit,
        lower_bound=max(0.0, float(pp.round_down(bound * unit))),
        status=status,
        exact=is_exact,
        convincing=is_convincing,
        unique=unique,
        method=fit.method,
        notes=(*_fit_notes(run, fit, is_convincing), *_uniqueness_notes(run, fit, span, is_loose)),
        shapes=(sets.A.given, sets.C.given),
        resolution=resolution * unit,
        seconds=run.monitor.elapsed,
    )


def _span(sets: Sets, fit: Fit) -> int:
    """The number of dimensions that the paired points fill, in the flatter set."""
    sides = (points - points.mean(axis=0) for points in sets.paired(fit.permutation))
    return min(int(np.linalg.matrix_rank(points, tol=sets.resolution(fit))) for points in sides)


def _fit_notes(run: Run, fit: Fit, is_convincing: bool) -> Iterator[str]:
    pairs = int((fit.permutation >= 0).sum())
    counts = {"A": len(run.sets.A.points) - pairs, "C": len(run.sets.C.points) - pairs}
    if run.is_sampled:
        yield "the time ran out, so only a sample of the points was paired"
    elif left := [f"{counted(count, 'point')} of {side}" for side, count in counts.items() if count]:
        cause = "" if run.pairs_all(fit) else f" within {run.used_reach * run.sets.C.unit:.3g}"
        remedy = "; outliers=False (--no-outliers) pairs them all" if counts["A"] == counts["C"] else ""
        yield f"no partner{cause} for {' and '.join(left)}{remedy}"
    if np.linalg.det(fit.X) < 0:
        yield "X is a reflection: it mirrors A"
    if run.mirror_fits:
        yield "the mirror image of A fits much better; allow it with reflection=True (--reflection)"
    elif run.timed_out and not is_convincing:
        yield "the time ran out before a close fit was found"
    elif not is_convincing:
        yield "unrelated points could fit as well as this, so the pairs may mean nothing"


def _uniqueness_notes(run: Run, fit: Fit, span: int, is_loose: bool) -> Iterator[str]:
    place = _SPANS.get(span, f"fill only {span} dimensions")
    if is_loose:
        yield f"X is not unique: the paired points {place}"
    elif span < len(fit.X):
        yield f"the paired points {place}, so X is not unique if reflections count: one of them fits as well"
    if run.exact_pairings is not None and run.exact_pairings > 1:
        yield f"the pairing is not unique: by symmetry, {big_number(run.exact_pairings)} pairings fit exactly"
    elif run.has_rival:
        yield "the pairing is not unique: another one fits as well"
    elif run.has_near_rival:
        yield "the pairing may not be unique: another pose fits about as well, as with a symmetric shape"
