"""The route of a rotation in two or three dimensions, where there are few enough to search them all."""

from __future__ import annotations

from graphiso.errors import SolverError
from graphiso.procrustes.methods.first_order import search_from, starting_points
from graphiso.procrustes.methods.run import Run
from graphiso.procrustes.methods.sweep import sweep_rotations
from graphiso.procrustes.model import Description, Manifold, OrthogonalRegion, RotationRegion

_MAX_LIFTED_CELLS = 150  # of the residual, up to which the nodes of Shor's lifting are quick


def is_turning(problem: Description) -> bool:
    """Whether to branch on rotations. A small orthogonal problem in a classical norm is left to Shor's lifting."""
    if problem.shape not in ((2, 2), (3, 3)) or problem.permutations is not None:
        return False
    kinds = {type(region) for region in problem.regions}
    others = [region for region in problem.regions if type(region) not in (OrthogonalRegion, RotationRegion)]
    if not all(region.is_convex for region in others):
        return False
    first = problem.objective.terms[0]
    is_beyond_lifting = first.norm.is_robust or problem.objective.has_scale or first.map.target.size > _MAX_LIFTED_CELLS
    return RotationRegion in kinds or (OrthogonalRegion in kinds and is_beyond_lifting)


def _offer_least_squares(run: Run, manifold: Manifold) -> None:
    """Kabsch's X is near the best in any norm if the fit is close, even for a long thin shape, where descent stalls."""
    objective = run.problem.objective
    map = objective.terms[0].map
    X = manifold.project(map.adjoint(objective.centred(map.target)))
    run.incumbent.offer(objective.least_squares(X), "first-order")  # as the descent's starts are


def turn(run: Run) -> None:
    """The cheapest step first, each only while the gap is open."""
    manifold = run.problem.manifold
    if manifold is not None:
        run.monitor.begin("first-order")
        _offer_least_squares(run, manifold)
        search_from(run, manifold, starting_points(run, 1))
    own = [region for region in run.problem.regions if isinstance(region, RotationRegion)]
    sheets = own[:1] or [RotationRegion(1), RotationRegion(-1)]
    if not run.incumbent.is_done:
        sweep_rotations(run, sheets)
    if not run.incumbent.is_done:
        from graphiso.procrustes.methods.rotation_cells import branch_on_rotations

        try:
            branch_on_rotations(run, sheets)
        except SolverError:
            if run.incumbent.best is None:
                raise
