"""A few rows so heavy that no method sees the others: a huge weight that pins a point, or one point far out.

No norm grows when a row shrinks. So a bound for the problem with those rows made lighter holds for the user's too.
While they still outweigh the rest, its X is near the user's optimum, and a short step then fits them fully.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from graphiso._base import Matrix, Vector
from graphiso.errors import SolverError
from graphiso.procrustes.methods.run import Run
from graphiso.procrustes.methods.sharpening import is_tiny, newton_steps
from graphiso.procrustes.model import Description, Fit, Norm, Term, power_of_two

# In bits, how far the heavy rows still outweigh the others. More loses less of the bound; less leaves it more digits.
_LEADS = (10, 15, 5)
_NODES = 60  # of branching, by default: the valley that heavy rows leave is narrow, and more nodes gain little
_SAFE = (1e-50, 1e50)  # of the lighter problem's unit, since it is not rescaled


def temper(run: Run, route: Callable[[Run], None]) -> None:
    """Solve lighter problems by `route`, if the gap is open because of a few heavy rows."""
    problem, incumbent = run.problem, run.incumbent
    if incumbent.is_settled or not is_tiny(run) or problem.permutations is not None:
        return
    leads = _leads(problem)
    for lead in leads:
        shares = problem.lighter_rows(lead)
        if shares.min() == 1:
            continue
        before = incumbent.lower_bound
        with suppress(SolverError):
            fit, method = _solve_lighter(run, shares, route)
            if fit is not None and lead == leads[0]:  # the best so far may owe its value to luck in the heavy rows
                incumbent.exchange(fit, method)
            elif fit is not None:
                incumbent.offer(fit, method)
        if incumbent.is_settled or 0 < before == incumbent.lower_bound:
            return


def _leads(problem: Description) -> tuple[int, ...]:
    """A norm with corners holds a row in place exactly, once that pulls harder than all the others together."""
    first = problem.objective.terms[0]
    return _LEADS if first.norm is Norm.FROBENIUS else (len(first.map.C).bit_length() + 1,)


def _solve_lighter(run: Run, shares: Vector, route: Callable[[Run], None]) -> tuple[Fit | None, str]:
    """Prove the lighter problem's bound. Return its best fit, moved to suit the heavy rows, and its method."""
    problem = run.problem
    mask = problem.objective.mask
    unit = float(power_of_two(np.abs(mask * shares[:, None]).max()))
    factors = shares[:, None] / unit
    if not shares.all() or not np.array_equal(mask * factors / factors, mask):  # a weight would be rounded
        return None, ""
    mask = mask * factors
    penalties = [Term(term.map, term.norm, term.weight / unit) for term in problem.objective.terms[1:]]
    lighter = _with_mask(problem, mask, penalties)
    if not _SAFE[0] < lighter.value_unit < _SAFE[1]:
        return None, ""
    nodes = _NODES if run.options.max_nodes is None else run.options.max_nodes
    # Half of the gap is left for what the lighter rows lose.
    options = run.options._replace(gamma=None, gap=run.options.gap / 2, max_nodes=nodes)
    inner = Run.begin(lighter, options, run.monitor, run.journal)
    route(inner)
    run.incumbent.prove(inner.incumbent.lower_bound * unit)
    fit = inner.incumbent.best
    if fit is None:
        return None, ""
    is_heavy = (shares < 1)[:, None]
    for step in newton_steps(_with_mask(problem, mask * is_heavy), fit, _with_mask(problem, mask * ~is_heavy)):
        fit = step
        run.monitor.poll()
    return _with_exact_translation(problem, fit), inner.incumbent.method


def _with_mask(problem: Description, mask: Matrix, penalties: Sequence[Term] = ()) -> Description:
    first = problem.objective.terms[0]
    terms = [Term(first.map.with_mask(mask), first.norm, first.weight), *penalties]
    return replace(problem, objective=replace(problem.objective, terms=terms))


def _with_exact_translation(problem: Description, fit: Fit) -> Fit:
    """The translation can take up some of what the rounding of X has left in the heavy rows."""
    objective = problem.objective
    if fit.translation is None or not objective.is_small:
        return fit
    moved = fit._replace(translation=fit.translation + objective.offset(objective.exact_residuals(fit)[0].rounded()))
    return min(fit, moved, key=objective.accurate_value)
