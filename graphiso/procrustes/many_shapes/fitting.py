"""`generalised`: its arguments, and its answer in the user's units and words."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphiso._base import Matrix, Monitor, Progress, Vector, counted, nonnegative, whole
from graphiso.errors import InputError, TimedOutError
from graphiso.procrustes.many_shapes.ascent import sizes_of
from graphiso.procrustes.many_shapes.inputs import landmark_weights, require_links, stacked
from graphiso.procrustes.many_shapes.landmarks import Landmarks, landmarks_of, seen_in
from graphiso.procrustes.many_shapes.result import GeneralisedFit
from graphiso.procrustes.many_shapes.search import Search
from graphiso.procrustes.methods import Status
from graphiso.procrustes.model import (
    ROUNDOFF,
    error_share,
    excusable,
    is_within_gap,
    length_above,
    nearest_turns,
    round_down,
)

_STORED = 32 * ROUNDOFF  # of a coordinate: what turning, moving and storing it may have lost
_LARGEST_SCALE = 1e300
_LISTED = 8  # numbers in a note


def generalised(
    shapes: Iterable[ArrayLike],
    *,
    reflection: bool = True,
    translation: bool = True,
    scale: bool = False,
    weights: ArrayLike | None = None,
    gap: float = 1e-3,
    seed: int = 0,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> GeneralisedFit:
    """Turn and move many shapes so that they lie as close as possible to their mean (generalised Procrustes analysis).

    The bound comes from the semidefinite relaxation. Where the shapes resemble each other it is usually tight, and
    then proves that the alignment is the global optimum.

    Parameters
    ----------
    shapes : iterable of array_like
        Matrices of one size, or an array of shape (shapes, landmarks, dimensions). Row j is the same landmark in each.
        A row with NaN is a landmark that this shape lacks.
    reflection : bool
        Whether a shape may be mirrored. A note names those that are. With False, each X is a rotation.
    translation : bool
        Whether the shapes may be moved. With False they turn about the origin.
    scale : bool
        Whether each shape also gets a scale. The sum of the centred shapes' squares stays what it was (Gower's rule),
        since otherwise all would shrink to a point.
    weights : array_like, optional
        One number of at least 0 for each landmark. A weight of 2 counts it twice. With 0 it has no say in the fit, but
        is moved along with its shape.
    gap : float
        An alignment within this share of the proved bound is optimal.
    seed : int
        Of the random starts, which are needed only if the first one is not proved best.
    timeout : float, optional
        In seconds. When they run out, the best alignment so far is returned.
    progress : callable, optional
        Called now and then with the name of the current step and a few words on how far it is.

    Returns
    -------
    GeneralisedFit
        The mean, the aligned shapes, each one's pose, the value and its proved lower bound.

    Raises
    ------
    InputError
        If there is no shape, the sizes differ, a shape has no landmark or shares none with the rest, a shape without
        extent is to be scaled, or an option is not valid.

    Examples
    --------
    >>> import numpy as np
    >>> from graphiso import procrustes as pp
    >>> kite = np.array([[0, 0], [2, 1], [0, 5], [-2, 1.0]])
    >>> turned = kite @ [[0, 1], [-1, 0]] + 7
    >>> turned[3] = np.nan
    >>> fit = pp.generalised([kite, turned, kite * [1.1, 1]], reflection=False)
    >>> print(fit.status, round(fit.value, 3), fit.mean.shape)
    optimal 0.21 (4, 2)
    """
    monitor = Monitor(timeout, progress)
    gap = nonnegative(gap, "the gap")
    rng = np.random.default_rng(whole(seed, "the seed"))
    for name, flag in (("reflection", reflection), ("translation", translation), ("scale", scale)):
        if not isinstance(flag, bool | np.bool_):
            raise InputError(f"{name} must be True or False, not {flag!r}")
    stack = stacked(shapes)
    is_seen = seen_in(stack)
    weights = landmark_weights(weights, is_seen)
    is_used = is_seen.any(axis=0) & (weights > 0)
    require_links(is_seen[:, is_used])
    landmarks = landmarks_of(stack[:, is_used], weights[is_used] / _root(weights) / _root(weights), translation, scale)
    if scale and not landmarks.squares.all():
        raise InputError(f"shape {landmarks.squares.argmin() + 1} has no extent, so it cannot be scaled")
    search = Search(landmarks, reflection, scale, monitor)
    unfinished = Status.FEASIBLE
    try:
        search.run(rng)
    except TimedOutError:
        unfinished = Status.TIMED_OUT
    return _result(stack, weights, search, gap, unfinished, monitor)


def _root(weights: Vector) -> float:
    """A power of two whose square is at least the largest weight, so that dividing by it is exact."""
    return math.ldexp(1.0, math.ceil(math.frexp(math.nextafter(weights.max(), 0))[1] / 2))


def _result(
    stack: Matrix, weights: Vector, search: Search, gap: float, unfinished: Status, monitor: Monitor
) -> GeneralisedFit:
    landmarks = search.landmarks
    unit, unit_below = _unit(landmarks) if search.ascent.scale else (float(landmarks.units[0]),) * 2
    sizes = sizes_of(search.Y) if search.ascent.scale else np.ones(len(stack))
    # What floats lose of each shape where it lies, in the units of the search.
    roundings = _STORED * stack.shape[2] * sizes * np.sqrt(landmarks.is_seen.sum(axis=1))
    roundings *= 1 + np.abs(landmarks.centres).max(axis=1) / landmarks.units
    X = _turns(search, sizes, roundings)
    Y = sizes[:, None, None] * X
    centre, shifts = search.placed(Y)
    is_used = seen_in(stack).any(axis=0) & (weights > 0)
    mean, aligned = np.full(stack.shape[1:], np.nan), np.full(stack.shape, np.nan)
    mean[is_used] = unit * centre
    aligned[:, is_used] = unit * np.where(
        landmarks.is_seen[:, :, None], landmarks.centred @ Y + shifts[:, None], np.nan
    )
    if unit / _LARGEST_SCALE > landmarks.units.min():
        smallest = landmarks.units.argmin() + 1
        raise InputError(f"the scale of shape {smallest} would be beyond the range of a float; use other units")
    scales = sizes * (unit / landmarks.units)
    translations = unit * shifts - scales[:, None] * (landmarks.centres[:, None] @ X)[:, 0]
    is_idle = seen_in(stack).any(axis=0) & ~is_used
    aligned[:, is_idle] = scales[:, None, None] * stack[:, is_idle] @ X + translations[:, None]
    mean[is_idle] = np.nanmean(aligned[:, is_idle], axis=0)
    root = _root(weights)
    value = unit * search.value_of(Y) * root
    resolution = unit * _excusable(search, Y, length_above(roundings)) * root
    if math.isinf(value):
        raise InputError("the value is too large for a float; use a larger unit or smaller weights")
    bound = min(value, max(0.0, float(round_down(round_down(unit_below * search.bound) * root))))
    return GeneralisedFit(
        mean=mean,
        aligned=aligned,
        X=X,
        translations=translations,
        scales=scales,
        value=value,
        lower_bound=bound,
        status=Status.OPTIMAL if is_within_gap(value, bound, gap, resolution) else unfinished,
        method=search.method,
        notes=(*_landmark_notes(stack), *_turn_notes(search, Y, X, roundings)),
        shapes=stack,
        weights=weights,
        resolution=resolution,
        seconds=monitor.elapsed,
    )


def _excusable(search: Search, Y: Matrix, resolution: float) -> float:
    """As much of `resolution` as may count against a gap: a far landmark's rounding excuses no other's miss."""
    landmarks = search.landmarks
    # Where the user had the landmarks, since the centre of a shape follows a far one.
    given = np.abs(landmarks.centred + (landmarks.centres / landmarks.units[:, None])[:, None]).max(axis=2)
    sizes = (sizes_of(Y)[:, None] * given * landmarks.is_seen).max(axis=0)
    misses = np.abs(search.misses(Y)).max(axis=(0, 2))
    return excusable(resolution, misses, sizes, np.sqrt(landmarks.weights))


def _unit(landmarks: Landmarks) -> tuple[float, float]:
    """The root of the sum of the centred shapes' squares, and a number that is surely no larger."""
    size = math.hypot(*(landmarks.units * np.sqrt(landmarks.squares)))
    share = error_share(landmarks.centred.size + 8)
    return size, max(0.0, size * (1 - share) - length_above(landmarks.units * landmarks.errors))


def _turns(search: Search, sizes: Vector, roundings: Vector) -> Matrix:
    """The first shape keeps its own turn, and no flat shape is mirrored without need."""
    X = nearest_turns(search.Y, search.ascent.reflection)
    shapes = search.landmarks.centred
    is_flat = np.linalg.matrix_rank(sizes[:, None, None] * shapes, tol=roundings) < shapes.shape[2]
    X = X @ X[is_flat.argmin()].T
    for i in np.flatnonzero(is_flat & (np.linalg.det(X) < 0)):
        normal = np.linalg.eigh(shapes[i].T @ shapes[i]).eigenvectors[:, 0]
        X[i] -= 2 * np.outer(normal, normal @ X[i])
    X = X @ X[0].T
    X[0] = np.eye(len(X[0]))
    return X


def _landmark_notes(stack: Matrix) -> Iterator[str]:
    is_missing = ~seen_in(stack)
    if partly := int((is_missing & ~np.isnan(stack).all(axis=2)).sum()):
        yield f"left out: {counted(partly, 'landmark')} with only some coordinates"
    if (is_lost := np.asarray(is_missing.all(axis=0))).any():
        yield f"no shape has {_named('landmark', is_lost)}, so the mean has NaN there"


def _turn_notes(search: Search, Y: Matrix, X: Matrix, roundings: Vector) -> Iterator[str]:
    k, d, _ = X.shape
    if (is_mirrored := np.linalg.det(X) < 0).any():
        yield f"a reflection mirrors {_named('shape', is_mirrored)}; forbid it with reflection=False (-c rotation)"
    if k == 1:
        return
    # A shape is held in place only by the landmarks that another one has too.
    landmarks = search.landmarks
    is_shared = (landmarks.is_seen & (landmarks.is_seen.sum(axis=0) > 1))[:, :, None]
    held = landmarks.centred @ Y * is_shared
    if landmarks.is_centred:
        held -= is_shared * (held.sum(axis=1, keepdims=True) / is_shared.sum(axis=1, keepdims=True))
    spans = np.linalg.matrix_rank(held, tol=roundings)
    is_loose = spans < d - (not search.ascent.reflection)
    if is_loose.any():
        span = int(spans[is_loose].max())
        place = {0: "are all in one place", 1: "lie on a line", 2: "lie in a plane"}.get(
            span, f"fill {span} dimensions"
        )
        yield f"X is not unique for {_named('shape', is_loose)}: the shared landmarks {place}"


def _named(noun: str, is_meant: NDArray[np.bool_]) -> str:
    numbers = np.flatnonzero(is_meant) + 1
    text = ", ".join(map(str, numbers[:_LISTED]))
    if len(numbers) > _LISTED:
        text += f" and {len(numbers) - _LISTED:,} more"
    return f"{noun} {text}" if len(numbers) == 1 else f"{noun}s {text}"
