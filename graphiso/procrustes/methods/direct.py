"""The short way for problems that a formula settles. It skips the set-up that a search would need."""

from __future__ import annotations

from graphiso._base import Monitor
from graphiso.procrustes import model
from graphiso.procrustes.methods.formulas import Formula, align, least_squares, match_columns, match_spectra
from graphiso.procrustes.methods.options import Method, Options
from graphiso.procrustes.methods.remarks import REFLECTION, uniqueness_notes
from graphiso.procrustes.methods.solution import Solution, Status
from graphiso.procrustes.model import Description, Objective, Paired, Products, is_within_gap

_MAX_TIMED_WORK = 2e8  # products: more cannot be left to run under a time limit
_TRUSTED = 1e-6  # of its magnitude: a smaller value has lost digits
_MAX_EXACT_ROWS = 99  # with no more, such a value is worked out exactly
_MAX_EXACT_COLUMNS = 10


def solve_directly(problem: Description, options: Options, monitor: Monitor) -> Solution | None:
    """An optimal solution, or None if there is no formula or its proof leaves the gap open."""
    if options.method is not Method.AUTO or options.solver is not None or options.gamma is not None:
        return None
    objective = problem.objective
    rows, side = len(objective.terms[0].map.C), max(problem.shape)
    if monitor.timeout is not None and (not monitor.remaining or (rows + 20 * side) * side**2 > _MAX_TIMED_WORK):
        return None
    found = formula(problem)
    if found is None:
        return None
    fit, value, bound = found.fit, found.value, max(found.bound, 0.0)
    is_small = rows <= _MAX_EXACT_ROWS and side <= _MAX_EXACT_COLUMNS and not objective.is_complex
    if is_small and value < _TRUSTED * found.magnitude:
        value = objective.accurate_value(fit)
    resolution = 0.0
    if not is_within_gap(value, bound, options.gap):
        resolution = _excusable(objective, found, value)
        if value - bound > resolution or resolution >= 1:  # rounding is no excuse where whole numbers could differ
            return None
    notes = () if found.is_unique else uniqueness_notes(problem)
    return Solution(
        X=fit.X,
        value=value,
        lower_bound=min(bound, value),
        status=Status.OPTIMAL,
        method="closed-form",
        violation=found.violation,
        epsilon_rank=None if (is_convex := problem.is_convex) else side,
        scale=fit.scale,
        translation=fit.translation,
        seconds=monitor.elapsed,
        empirical_epsilon=None if is_convex else 0.0,
        resolution=resolution,
        is_reflection=found.is_reflection,
        notes=(REFLECTION, *notes) if found.is_reflection else notes,
    )


def _excusable(objective: Objective, found: Formula, value: float) -> float:
    """Exact fits are common, and a look at each row would take several times as long as the formula."""
    map = objective.terms[0].map
    lightest = 1.0 if map.mask is None else float(map.mask[:, 0].min())  # a formula has one weight for each row
    if lightest > 0 and model.fits_every_row(value / lightest, map.C):
        return found.resolution
    return objective.excusable(found.fit, found.resolution)


def formula(problem: Description) -> Formula | None:
    """The fit and the bound of the formula that suits the problem, if one does."""
    objective = problem.objective
    if not objective.is_frobenius or len(problem.regions) > 1:
        return None
    kind = type(problem.regions[0]) if problem.regions else None
    is_turned = kind is model.OrthogonalRegion or kind is model.RotationRegion
    paired = Paired.of(objective)
    if paired is not None and is_turned and problem.shape[0] <= problem.shape[1]:
        return align(paired, is_rotation=kind is model.RotationRegion, has_scale=objective.has_scale)
    if objective.has_scale:
        return None
    if paired is not None and kind in (None, model.SymmetricRegion):
        return least_squares(paired, is_symmetric=kind is not None)
    map = objective.terms[0].map
    if objective.has_translation or map.mask is not None or not isinstance(map, Products):
        return None
    if paired is not None and kind is model.PermutationRegion:
        return match_columns(paired.A, paired.C)
    if is_turned and len(map.pairs) == 2:
        (negated, _), (_, A) = map.pairs
        return None if negated is None or A is None else match_spectra(-negated, A)
    return None
