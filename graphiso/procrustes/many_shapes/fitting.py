"""`generalised`: its arguments, and its answer in the user's units and words."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphiso._base import Matrix, Monitor, Progress, Vector, counted, dimensions, nonnegative, whole
from graphiso.errors import InputError, TimedOutError
from graphiso.procrustes.many_shapes.ascent import nearest_frames, sizes_of
from graphiso.procrustes.many_shapes.landmarks import Landmarks, landmarks_of, seen_in
from graphiso.procrustes.many_shapes.result import GeneralisedFit
from graphiso.procrustes.many_shapes.search import Search
from graphiso.procrustes.methods import Status
from graphiso.procrustes.model import ROUNDOFF, as_unrounded, error_share, is_within_gap, length_above, round_down

_LARGEST = 1e300  # a coordinate whose differences and sums still fit in a float
_STORED = 32 * ROUNDOFF  # of a coordinate: what turning, moving and storing it may have lost
_LISTED = 8  # numbers in a note


def generalised(
    shapes: Iterable[ArrayLike],
    *,
    reflection: bool = True,
    translation: bool = True,
    scale: bool = False,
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
    stack = _stacked(shapes)
    is_seen = seen_in(stack)
    _require_links(is_seen)
    landmarks = landmarks_of(stack[:, is_seen.any(axis=0)], translation, scale)
    if scale and not landmarks.squares.all():
        raise InputError(f"shape {landmarks.squares.argmin() + 1} has no extent, so it cannot be scaled")
    search = Search(landmarks, reflection, scale, monitor)
    unfinished = Status.FEASIBLE
    try:
        search.run(rng)
    except TimedOutError:
        unfinished = Status.TIMED_OUT
    return _result(stack, search, gap, unfinished, monitor)


def _stacked(shapes: Iterable[ArrayLike]) -> Matrix:
    if not isinstance(shapes, Iterable) or isinstance(shapes, str) or getattr(shapes, "ndim", 3) in (0, 2):
        raise InputError("the shapes must be a list of matrices, or an array of shapes x landmarks x dimensions")
    matrices = [as_unrounded(shape, f"shape {i}", gaps=True) for i, shape in enumerate(shapes, 1)]
    if not matrices:
        raise InputError("there are no shapes")
    for i, matrix in enumerate(matrices, 1):
        if np.iscomplexobj(matrix):
            raise InputError(f"shape {i} holds complex numbers; give their real and imaginary parts as two columns")
        if matrix.shape != matrices[0].shape:
            raise InputError(
                f"shape 1 is {dimensions(matrices[0].shape)} and shape {i} is {dimensions(matrix.shape)}: "
                "they must agree, with a row of NaN for a missing landmark"
            )
        if np.isnan(matrix).any(axis=1).all():
            raise InputError(f"shape {i} has no landmark with all its coordinates")
        if np.nanmax(np.abs(matrix)) > _LARGEST:
            raise InputError(f"shape {i} has a coordinate beyond {_LARGEST:g}; use a larger unit")
    return np.stack(matrices)


def _require_links(is_seen: NDArray[np.bool_]) -> None:
    is_linked = np.arange(len(is_seen)) == 0
    while not is_linked.all():
        grown = is_seen[:, is_seen[is_linked].any(axis=0)].any(axis=1)
        if grown.sum() == is_linked.sum():
            raise InputError(f"no chain of shared landmarks links shape {is_linked.argmin() + 1} to shape 1")
        is_linked = grown


def _result(stack: Matrix, search: Search, gap: float, unfinished: Status, monitor: Monitor) -> GeneralisedFit:
    landmarks = search.landmarks
    unit, unit_below = _unit(landmarks) if search.ascent.scale else (float(landmarks.units[0]),) * 2
    sizes = sizes_of(search.Y) if search.ascent.scale else np.ones(len(stack))
    # What floats lose of each shape where it lies, in the units of the search.
    roundings = _STORED * stack.shape[2] * sizes * np.sqrt(landmarks.is_seen.sum(axis=1))
    roundings *= 1 + np.abs(landmarks.centres).max(axis=1) / landmarks.units
    X = _turns(search, sizes, roundings)
    Y = sizes[:, None, None] * X
    centre, shifts = search.placed(Y)
    is_used = seen_in(stack).any(axis=0)
    mean, aligned = np.full(stack.shape[1:], np.nan), np.full(stack.shape, np.nan)
    mean[is_used] = unit * centre
    aligned[:, is_used] = unit * np.where(
        landmarks.is_seen[:, :, None], landmarks.centred @ Y + shifts[:, None], np.nan
    )
    scales = sizes * (unit / landmarks.units)
    value, resolution = unit * search.value_of(Y), unit * length_above(roundings)
    bound = min(value, max(0.0, float(round_down(unit_below * search.bound))))
    return GeneralisedFit(
        mean=mean,
        aligned=aligned,
        X=X,
        translations=unit * shifts - scales[:, None] * (landmarks.centres[:, None] @ X)[:, 0],
        scales=scales,
        value=value,
        lower_bound=bound,
        status=Status.OPTIMAL if is_within_gap(value, bound, gap, resolution) else unfinished,
        method=search.method,
        notes=(*_landmark_notes(stack), *_turn_notes(search, Y, X, roundings)),
        shapes=stack,
        resolution=resolution,
        seconds=monitor.elapsed,
    )


def _unit(landmarks: Landmarks) -> tuple[float, float]:
    """The root of the sum of the centred shapes' squares, and a number that is surely no larger."""
    size = math.hypot(*(landmarks.units * np.sqrt(landmarks.squares)))
    share = error_share(landmarks.centred.size + 8)
    return size, max(0.0, size * (1 - share) - length_above(landmarks.units * landmarks.errors))


def _turns(search: Search, sizes: Vector, roundings: Vector) -> Matrix:
    """The first shape keeps its own turn, and no flat shape is mirrored without need."""
    X = nearest_frames(search.Y, search.ascent.reflection)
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
