"""Branch and bound over the rotations of the plane or of space, in any norm and with any other constraints."""

from __future__ import annotations

import heapq
import math
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from graphiso._base import Matrix, Vector
from graphiso.errors import SolverError
from graphiso.procrustes.conic import Backend, Chords, Cone, ConicSubproblem, Lifting, Quaternions, solve_with_bound
from graphiso.procrustes.methods.bisection import polish
from graphiso.procrustes.methods.first_order import search_from
from graphiso.procrustes.methods.run import Run
from graphiso.procrustes.model import Description, Fit, Norm, Paired, RotationRegion

_MAX_SOLVES = 2000  # by default: some ten seconds
_MAX_CELLS = 150  # of the residuals: with more, tangents are quicker than the norms' own cones
_MAX_SPECTRAL_CELLS = 36
_ROUNDS = 40  # of tangents, at one node
_KEPT = 60  # tangents that a node hands on
_NEARLY = 1.1  # times the best value: a rounded point below it may win once its translation is fitted again
_POLISHED = 0.1  # the share of promising points that get a polish although they break another constraint
_TOWARDS = (1.0, 0.5, 0.15)  # of the way from the best point so far to the relaxed one: where tangents are taken


class _Sheet:
    """The rotations, or the reflections."""

    def __init__(self, run: Run, region: RotationRegion) -> None:
        problem = run.problem
        self.region = region
        self.solves = 0
        self.has_norms = problem.manifold is None or _is_small(problem)
        if not any(region is own for own in problem.regions):
            problem = replace(problem, regions=(region, *problem.regions))
        self.lifting = Lifting(problem, run.options.solver, has_norms=self.has_norms)
        self.quaternions = Quaternions(self.lifting, region)
        self.chords = Chords.of(self.lifting)

    def fit(self, x: Vector) -> Fit:
        """The chords know nothing of the translation, which in their norms has a formula."""
        fit = self.lifting.fit(x)
        return fit if self.chords is None else self.lifting.problem.objective.refitted(fit) or fit


@dataclass(order=True)
class _Node:
    bound: float
    sheet: _Sheet = field(compare=False)
    cell: Matrix = field(compare=False)  # without rows for the whole sheet
    tangents: Matrix = field(compare=False)


def branch_on_rotations(run: Run, regions: list[RotationRegion]) -> None:
    """For an X that lies in one of these `regions`."""
    incumbent = run.incumbent
    run.monitor.begin("branching")
    sheets = [_Sheet(run, region) for region in regions]
    width = 1 + len(sheets[0].lifting.program.c)
    nodes = [
        _Node(incumbent.lower_bound, sheet, np.zeros((0, sheet.quaternions.side)), np.zeros((0, width)))
        for sheet in sheets
    ]
    floor = math.inf  # the least bound of the nodes that were closed
    for _ in range(len(sheets) + (_MAX_SOLVES if run.options.max_nodes is None else run.options.max_nodes)):
        is_spent = run.options.max_nodes is None and sum(sheet.solves for sheet in sheets) >= _MAX_SOLVES
        if not nodes or incumbent.is_done or is_spent:
            break
        node = heapq.heappop(nodes)
        x = _solve(run, node)
        cells = []
        if x is not None and node.bound < incumbent.enough:
            _harvest(run, node, x)
            cells = _parts(run, node, x)
        for cell in cells:
            heapq.heappush(nodes, replace(node, cell=cell))
        if not cells:
            floor = min(floor, node.bound)
        incumbent.prove(min(floor, nodes[0].bound if nodes else math.inf))
        run.record("branching" if len(node.cell) else "relaxation", node.bound)


def _is_small(problem: Description) -> bool:
    terms = problem.objective.terms
    if len(terms) == 1 and terms[0].norm is Norm.L2 and Paired.of(problem.objective) is not None:
        return False  # the chords do the work of its cone
    if any(term.norm is Norm.L2 and term.map.target.size > _MAX_SPECTRAL_CELLS for term in terms):
        return False
    return sum(term.map.target.size for term in terms) <= _MAX_CELLS


def _solve(run: Run, node: _Node) -> Vector | None:
    """Raise the node's bound, and return its relaxed point."""
    lifting, objective = node.sheet.lifting, run.problem.objective
    within = node.sheet.quaternions.within(node.cell)
    ceiling = math.inf
    if node.sheet.chords is not None:
        ceiling = run.incumbent.value
        within = within.extended(*node.sheet.chords.between(node.bound, ceiling))
    x = None
    anchor, least = run.incumbent.best, math.inf
    for _ in range(1 if node.sheet.has_norms else _ROUNDS):
        tangents = Cone("nonnegative", sparse.csr_array(node.tangents[:, 1:]), node.tangents[:, 0])
        backend = Backend(within.extended(tangents), lifting.solvers, run.monitor)
        node.sheet.solves += 1
        try:
            x, bound = solve_with_bound(backend)
        except SolverError:
            break
        run.journal.solver = backend.last_solver
        node.bound = max(node.bound, min(ceiling, lifting.proved(bound)))
        if x is None or node.sheet.has_norms or node.bound >= run.incumbent.enough:
            break
        slack = node.tangents[:, 0] - node.tangents[:, 1:] @ x
        node.tangents = node.tangents[np.argsort(slack)[:_KEPT]]
        fit = node.sheet.fit(x)
        trials = [fit] if anchor is None else [_between(anchor, fit, share) for share in _TOWARDS]
        node.tangents = np.vstack([node.tangents, *map(lifting.tangents, trials)])
        # Only a point of this cell's hull shows that more tangents cannot close the node.
        for trial in trials if math.isfinite(least) else trials[:1]:
            if (value := objective.value(trial)) < least:
                anchor, least = trial, value
        if least - node.bound < max(run.incumbent.enough - least, run.incumbent.negligible):
            break
    return x


def _between(start: Fit, end: Fit, share: float) -> Fit:
    scale = (1 - share) * start.scale + share * end.scale
    X = ((1 - share) * start.scale * start.X + share * end.scale * end.X) / scale
    if start.translation is None or end.translation is None:
        return Fit(X, scale)
    return Fit(X, scale, (1 - share) * start.translation + share * end.translation)


def _harvest(run: Run, node: _Node, x: Vector) -> None:
    """Round the relaxed point, and descend from there if it shows promise."""
    incumbent, problem = run.incumbent, run.problem
    fit = node.sheet.fit(x)
    fit = fit._replace(X=node.sheet.region.project(fit.X))
    wanted = incumbent.value * (1 - run.options.gap)
    rough = problem.objective.value(fit)  # before the other constraints have had their say
    is_promising = not len(node.cell) or rough < wanted
    value = incumbent.offer(fit, "branching") if rough < _NEARLY * incumbent.value else math.inf
    if not (is_promising or value < wanted) or incumbent.is_done:
        return
    if problem.manifold is not None:
        search_from(run, problem.manifold, [fit.X], "branching")
    elif not len(node.cell) or value < wanted or run.rng.random() < _POLISHED:
        subproblem = ConicSubproblem(node.sheet.lifting, run.monitor)
        polish(run, subproblem, subproblem.iterate(x), "branching")


def _parts(run: Run, node: _Node, x: Vector) -> list[Matrix]:
    sheet, best = node.sheet, run.incumbent.best
    if node.bound >= run.incumbent.enough:
        return []
    if len(node.cell):
        return sheet.quaternions.halves(node.cell, x)
    is_here = best is not None and sheet.region.holds(best.X, 1e-6)
    return sheet.quaternions.around(best.X if best is not None and is_here else sheet.lifting.fit(x).X)
