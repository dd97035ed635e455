"""The route of a convex problem: a feasible point, then passes until the gap is closed."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from graphiso._base import Vector
from graphiso.errors import SolverError
from graphiso.procrustes import conic
from graphiso.procrustes.methods.run import Journal, Run
from graphiso.procrustes.model import Fit

_MAX_PASSES = 10
_DIGITS = 1e-7  # of the value that a pass starts from: the least that its answer can be trusted to show
_WELL_SCALED = 1e-2  # a pass that ends below this share of its start has fewer digits than the next would have
_RETREATS = (0.0, 1e-7, 1e-6, 1e-5, 1e-4)  # of the way back to the first feasible point, where no repair is known
_PROGRESS = 0.5  # of the gap: a pass that leaves more gives way to other units


def solve_convex(run: Run) -> None:
    incumbent = run.incumbent
    run.monitor.begin("relaxation")
    program = conic.ConvexProgram(run.problem, run.options.solver, run.monitor)
    try:
        centre = _feasible_point(run, program)
        if centre is not None:
            _improve(run, program, centre)
    finally:
        run.journal.solver = program.last_solver
    if incumbent.best is not None:
        run.record("relaxation", incumbent.value)


def prove_by_convex_part(run: Run) -> None:
    """Leave out the regions that are not convex. Where X has no radius, the relaxation is seldom any tighter."""
    problem = replace(run.problem, regions=tuple(region for region in run.problem.regions if region.is_convex))
    inner = Run.begin(problem, run.options._replace(gamma=None), run.monitor, Journal())
    inner.incumbent.on_change = lambda: run.incumbent.prove(inner.incumbent.lower_bound)
    solve_convex(inner)


def _feasible_point(run: Run, program: conic.ConvexProgram) -> Vector | None:
    problem, incumbent = run.problem, run.incumbent
    objective = problem.objective
    if incumbent.best is None:
        incumbent.offer(objective.least_squares(np.zeros(problem.shape))._replace(scale=1.0), "relaxation")
    if incumbent.best is not None and program.width == program.first_helper:
        return program.point(incumbent.best)
    point, bound = program.find_feasible()
    incumbent.prove(bound)
    if point is None:
        return None if incumbent.best is None else program.point(incumbent.best)
    fit = objective.least_squares(point[: program.size].reshape(problem.shape))
    if incumbent.offer(fit, "relaxation") > incumbent.value and incumbent.best is not None:
        fit = incumbent.best
    return program.point(fit, point)


def _improve(run: Run, program: conic.ConvexProgram, centre: Vector) -> None:
    incumbent, objective = run.incumbent, run.problem.objective
    choices = list(conic.Units)
    value = objective.accurate_value(program.residuals.fit(centre)) or run.problem.value_unit
    failures: list[SolverError] = []
    inner = centre
    idle = 0
    for count in range(_MAX_PASSES):
        if idle == len(choices) or (count == 0 and incumbent.value == 0):
            break
        before = incumbent.value - incumbent.lower_bound
        try:
            point, bound = program.improve(centre, value, choices[0])
        except SolverError as error:
            failures.append(error)
            point, bound = None, 0.0
        incumbent.prove(bound)
        start = value
        if point is not None:
            centre, value = _next_centre(run, program, point, value, inner)
        if incumbent.is_settled and (value >= _WELL_SCALED * start or incumbent.value <= incumbent.resolution):
            return
        if incumbent.value - incumbent.lower_bound < _PROGRESS * before:
            idle = 0
        else:
            idle += 1
        if value >= _WELL_SCALED * start:
            choices.append(choices.pop(0))
    if len(failures) == len(choices) == count:
        raise failures[0]


def _next_centre(
    run: Run, program: conic.ConvexProgram, point: Vector, start: float, inner: Vector
) -> tuple[Vector, float]:
    """The pass's answer, unless it is clearly worse than the best so far, and the value to expect there."""
    incumbent = run.incumbent
    fit: Fit = program.residuals.fit(point)
    for share in _RETREATS:
        feasible_value = incumbent.offer(program.residuals.fit(point + share * (inner - point)), "relaxation")
        if math.isfinite(feasible_value):
            break
    value = run.problem.objective.accurate_value(fit)
    if incumbent.best is not None and not value <= 2 * incumbent.value:
        return program.point(incumbent.best, point / fit.scale), incumbent.value or start * _DIGITS
    if math.isfinite(feasible_value):  # a point just outside the set may promise more than the set has
        value = max(value, _WELL_SCALED * incumbent.value, incumbent.lower_bound)
    return point, max(value, min(start * _DIGITS, incumbent.value)) or start * _DIGITS
