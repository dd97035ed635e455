"""Bounds for orthogonal and oblique problems that are too large for a conic solver. Each holds at any iterate."""

from __future__ import annotations

from collections.abc import Callable

from graphiso._base import Matrix
from graphiso.procrustes import model, structured
from graphiso.procrustes.methods.first_order import search_from
from graphiso.procrustes.methods.manifold_bound import ManifoldBound
from graphiso.procrustes.methods.run import Run
from graphiso.procrustes.model import Description, Manifold

_MAX_SIDE = 200  # of X, past which a step takes a twentieth of a second, and a thousand are needed
_MAX_SHOR_SIDE = 30  # of X, at which Shor's relaxation takes some twenty seconds; that grows with the sixth power
_ROUND_STEPS = 25  # between two proofs, each of which costs a few steps
_ROUND_WORK = 2e8  # over the products in one step, the rounds that are affordable: 100 at 100 x 100
_MIN_ROUNDS = 8
_MAX_ROUNDS = 200
_BRIEF_SHARE = 0.15  # of the time that is left, for each early bound
_WINDOW = 4  # rounds over which the rise of a bound is measured
_MAX_NEWTON_STEPS = 60
_CLOSE = 1e-4  # of a bound: a method stops when it can add no more than this


def bound_early(run: Run, manifold: Manifold, start: Matrix) -> Matrix:
    """Under a time limit, a few rounds before any descent, since one may take all of it. Return a better start."""
    shape = run.problem.shape
    if run.monitor.timeout is None or not _is_within_reach(run.problem) or max(shape) > 2 * min(shape):
        return start
    _offer(run, manifold, start, "first-order")
    squares = structured.Squares.of(run.problem)
    if squares is not None:
        _offer(run, manifold, _bound_squares(run, squares, is_brief=True), "eigenvalue-bound")
    if squares is None or not run.problem.objective.is_frobenius:
        _bound_hull(run, manifold, is_brief=True)
    return start if run.incumbent.best is None else run.incumbent.best.X


def bound_on_manifold(run: Run, manifold: Manifold) -> bool:
    """The cheapest bound first, each only while the gap is open. Return whether the relaxation has nothing to add."""
    problem, incumbent = run.problem, run.incumbent
    if not _is_within_reach(problem):
        return False
    squares = structured.Squares.of(problem)
    if squares is not None:
        X = _bound_squares(run, squares, is_brief=False)
        if not incumbent.is_done:
            search_from(run, manifold, [X])
    is_closed = _bound_hull(run, manifold, is_brief=False)
    is_small = squares is not None and len(squares.H) <= _MAX_SHOR_SIDE
    if squares is not None and is_small and problem.objective.is_frobenius and not incumbent.is_done:
        X = _bound_shor(run, squares)
        if not incumbent.is_done:
            search_from(run, manifold, [X])
    return is_closed or incumbent.is_done


def _is_within_reach(problem: Description) -> bool:
    return not problem.objective.has_scale and max(problem.shape) <= _MAX_SIDE


def _offer(run: Run, manifold: Manifold, X: Matrix, method: str) -> None:
    run.incumbent.offer(run.problem.objective.least_squares(manifold.project(X)), method)


def _bound_squares(run: Run, squares: structured.Squares, *, is_brief: bool) -> Matrix:
    """Return the relaxed X. In another norm, the Frobenius norm is shared among the lines or the singular values."""
    term = run.problem.objective.terms[0]
    share = term.weight / model.frobenius_ratio(term.map.target.shape, term.norm) * (1 - model.error_share(2))
    subproblem = structured.SquaresSubproblem(squares)
    bounds = [0.0]

    def has_stalled() -> bool:
        bounds.append(max(bounds[-1], share * subproblem.bound()))
        run.incumbent.prove(bounds[-1])
        window = _WINDOW if bounds[-1] else 4 * _WINDOW  # a bound on the square may be rising below zero
        return len(bounds) > window and bounds[-1] <= bounds[-1 - window] * (1 + _CLOSE)

    _iterate(run, "eigenvalue-bound", subproblem, has_stalled, is_brief=is_brief)
    return squares.restored(subproblem.X)


def _bound_hull(run: Run, manifold: Manifold, *, is_brief: bool) -> bool:
    """Return whether the hull can prove no more."""
    incumbent = run.incumbent
    if incumbent.best is None or incumbent.is_done:
        return False
    subproblem = structured.HullSubproblem(run.problem, incumbent.best)
    bounds = ManifoldBound(run.problem, manifold)

    def is_closed() -> bool:
        incumbent.prove(bounds.linear(subproblem.duals))
        return subproblem.value * (1 - _CLOSE) <= max(incumbent.lower_bound, incumbent.negligible)

    has_ended = _iterate(run, "hull-bound", subproblem, is_closed, is_brief=is_brief)
    _offer(run, manifold, subproblem.X, "hull-bound")
    return has_ended


def _iterate(
    run: Run,
    name: str,
    subproblem: structured.HullSubproblem | structured.SquaresSubproblem,
    prove: Callable[[], bool],
    *,
    is_brief: bool,
) -> bool:
    """Step until `prove` says to stop, and return whether it did."""
    monitor = run.monitor
    monitor.begin(name)
    side = max(run.problem.shape)
    work = side**3 + sum(term.map.target.size * side for term in run.problem.objective.terms)
    rounds = _MIN_ROUNDS if is_brief else min(max(int(_ROUND_WORK / work), _MIN_ROUNDS), _MAX_ROUNDS)
    kept_seconds = (1 - _BRIEF_SHARE) * monitor.remaining if is_brief else 0.0
    has_ended = False
    for count in range(1, rounds + 1):
        for _ in range(_ROUND_STEPS):
            _poll(run)
            subproblem.step()
        has_ended = prove()
        if has_ended or run.incumbent.is_done or monitor.remaining < kept_seconds:
            break
        if count.bit_count() == 1:  # ever more rarely, or the penalties swing and the steps never settle
            subproblem.rebalance()
    run.record(name, run.incumbent.value)
    return has_ended


def _bound_shor(run: Run, squares: structured.Squares) -> Matrix:
    """Return the relaxed X."""
    incumbent = run.incumbent
    run.monitor.begin("shor-bound")
    weight = run.problem.objective.terms[0].weight * (1 - model.error_share(1))
    subproblem = structured.ShorSubproblem(squares)
    for _ in range(_MAX_NEWTON_STEPS):
        _poll(run)
        if not subproblem.step():
            break
        if weight * subproblem.estimate > incumbent.lower_bound:
            incumbent.prove(weight * subproblem.bound())
        if incumbent.is_done or weight * subproblem.ceiling * (1 - _CLOSE) <= incumbent.lower_bound:
            break
    run.record("shor-bound", incumbent.value)
    return squares.restored(subproblem.X)


def _poll(run: Run) -> None:
    run.monitor.poll(f"value {run.incumbent.value:.6g}, bound {run.incumbent.lower_bound:.6g}")
