"""What a solution should say besides its numbers: that X is a reflection, or that the data leaves it open."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from graphiso._base import Matrix
from graphiso.procrustes import model
from graphiso.procrustes.methods.solution import Solution, Status
from graphiso.procrustes.model import Description, Norm, Products

REFLECTION = "X is a reflection (its determinant is -1), so it mirrors the shape; ask for a rotation to rule that out"
_TIE = "X is not unique: others fit just as well, as they do for a symmetric shape and its mirror image"
_SHRUNK = "the scale is 0, so the shape has shrunk to a point and X says nothing about it"
_ROUNDED = (
    "columns that are dependent only up to rounding let a huge X fit better in exact arithmetic, "
    "so less is proved; leave one of them out"
)
_FLAT = 1e-14  # of a column's length: a thickness that rounding explains
_TIED = 1e-13  # of the largest singular value of A'C
_FEW = 3  # points: of more, their number says enough
_MAX_WORK = 2e8  # rows times columns squared, up to which a rank is worth its decomposition


def remarked(problem: Description, solution: Solution) -> Solution:
    if solution.X is None or solution.status is Status.NOT_FOUND:
        return solution
    notes = () if solution.status is Status.TIMED_OUT else uniqueness_notes(problem)
    if not notes and solution.scale == 0 and math.prod(problem.shape) > 1:
        notes = (_SHRUNK,)
    if notes and problem.is_convex and solution.status is Status.FEASIBLE and solution.method == "closed-form":
        notes += (_ROUNDED,)
    if _is_reflection(problem, solution.X):
        return replace(solution, is_reflection=True, notes=(REFLECTION, *notes))
    return replace(solution, notes=notes)


def _is_reflection(problem: Description, X: Matrix) -> bool:
    kinds = {type(region) for region in problem.regions}
    if model.OrthogonalRegion not in kinds or kinds & {model.PermutationRegion, model.NonnegativeRegion}:
        return False
    return len(X) == X.shape[1] and not np.iscomplexobj(X) and bool(np.linalg.slogdet(X).sign < 0)


def uniqueness_notes(problem: Description) -> tuple[str, ...]:
    """For C - A X B with one plain constraint or none. That there is no note does not prove X unique."""
    objective = problem.objective
    term = objective.terms[0]
    map = term.map
    needed = _needed_span(problem)
    if not needed or len(objective.terms) > 1 or not isinstance(map, Products) or len(map.pairs) > 1:
        return ()
    A, B = map.pairs[0]
    if A is None or len(A) * min(A.shape) * A.shape[1] > _MAX_WORK:
        return ()
    if _FEW < len(A) < needed + objective.has_translation:
        return (f"X is not unique: {len(A)} rows are too few to fix it in {A.shape[1]} dimensions",)
    used = np.abs(objective.mask).max(axis=1) > 0
    shapes = {"A": A[used]}
    is_turned = problem.manifold is not None and B is None and (objective.mask == objective.mask[:, :1]).all()
    is_turned = is_turned and term.norm in (Norm.FROBENIUS, Norm.L2, Norm.ROWS)
    if is_turned:
        shapes["C"] = map.C[used]
    for name, points in shapes.items():
        span = _span(points, is_centred=objective.has_translation)
        if span < needed:
            return (f"X is not unique: {_flatness(problem, name, span)}",)
    weights = objective.mask[:, :1]
    if not (is_turned and objective.is_frobenius and _is_tied(problem, A, map.C, weights)):
        return ()
    # Beside a heavy row the others are lost in rounding, which only looks like a tie.
    return (_TIE,) if _is_tied(problem, A, map.C, weights * problem.lighter_rows(lead=0)[:, None]) else ()


def _needed_span(problem: Description) -> int:
    """How many directions of A's rows it takes to fix X, or 0 if that is not known."""
    m, n = problem.shape
    match problem.regions:
        case [] | [model.SymmetricRegion()]:
            return m
        case [model.RotationRegion()]:
            return m - 1
        case [model.OrthogonalRegion()] if m <= n:
            return m
    return 0


def _span(points: Matrix, *, is_centred: bool) -> int:
    if not len(points):
        return 0
    points = points / model.power_of_two(np.abs(points).max(axis=0))
    if is_centred:
        points = points - points.mean(axis=0)
        points = points - points.mean(axis=0)  # a second pass removes what rounding left of the mean
    return int((np.linalg.svd(points, compute_uv=False) > _FLAT * math.sqrt(points.size)).sum())


def _flatness(problem: Description, name: str, span: int) -> str:
    is_moved = problem.objective.has_translation
    if problem.manifold is None:
        constant = ", counting a constant one" if is_moved else ""
        return f"the columns of {name} depend on each other{constant}, at least up to rounding"
    if span == 0:
        return f"{name} has only one distinct point" if is_moved else f"all the points of {name} are at the origin"
    place = {1: "on one line", 2: "in one plane"}.get(span, f"in {span} dimensions")
    return f"the points of {name} lie {place}" + ("" if is_moved else " through the origin")


def _is_tied(problem: Description, A: Matrix, C: Matrix, weights: Matrix) -> bool:
    weights = weights / np.abs(weights).max()
    A, C = (M / model.power_of_two(np.abs(M).max()) for M in (weights * A, weights * C))
    if problem.objective.has_translation:
        A, C = (M - weights * (weights.T @ M) / (weights.T @ weights) for M in (A, C))
    M = A.conj().T @ C
    if isinstance(problem.manifold, model.RotationRegion):
        values = model.signed_svd(M)[1]
        return bool(values[-2] + values[-1] <= _TIED * values[0] and values[-1] < -_TIED * values[0]) or not M.any()
    lengths = np.outer(np.abs(A).max(axis=0), np.abs(C).max(axis=0))
    values = np.linalg.svd(M / np.where(lengths > 0, lengths, 1.0), compute_uv=False)
    return bool(values[-1] <= _TIED * values[0])
