"""Step 2 of the pipeline: rank reduction on the vertices that refinement left open."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from graphiso._base import Matrix, Monitor
from graphiso.graph import Indices
from graphiso.permutations import Criteria, TwoSided, round_greedily
from graphiso.procrustes import STRUCTURED, affordable_starts, describe, iterates
from graphiso.search import ColouredGraph

MAX_VERTICES = 3000  # a dozen dense matrices of this size fill a gigabyte

_STRUCTURED_STARTS = 60
_CONIC_STARTS = 8  # each takes seconds
_AUTO_OPERATIONS = 2.5e9  # about 0.1 s
_AUTO_CONIC_VERTICES = 30
_AUTO_CONIC_STEPS = 6
_AUTO_FEWEST_STEPS = 5  # where not even these can be afforded, the search starts at once
_AUTO_MOST_STEPS = 30
_KEPT_ENTRIES = 1 << 22  # of the iterates that are kept for the picture: 32 MB


@dataclass(frozen=True)
class ReductionStep:
    """One subproblem's solution.

    Attributes
    ----------
    start : int
        The number of the start that it belongs to.
    rank_gap : float
        How far it is from the rank that a permutation would give.
    P : numpy.ndarray or None
        The iterate, for as long as memory allows.
    """

    start: int
    rank_gap: float
    P: Matrix | None = field(repr=False)


@dataclass(frozen=True, eq=False)
class Reduction:
    """The course of rank reduction. P has a column for each open vertex of A, and a row for each of B.

    Attributes
    ----------
    method, solver : str
        As `check` names them.
    steps : tuple of ReductionStep
    image : numpy.ndarray or None
        For each vertex of A, its index in B under the isomorphism that was found, if any.
    """

    method: str
    solver: str
    steps: tuple[ReductionStep, ...]
    image: Indices | None = field(repr=False)
    _last: Matrix | None = field(repr=False)
    _instance: TwoSided = field(repr=False)

    @property
    def reweighting_steps(self) -> int:
        """How many steps took their direction from the one before: all but the first of each start."""
        return len(self.steps) - len({step.start for step in self.steps})

    @property
    def centre(self) -> Matrix:
        """The relaxation's own solution, before any rank reduction."""
        return self._instance.centre

    @cached_property
    def criteria(self) -> Criteria | None:
        """Of the last iterate, before rounding."""
        P, instance = self._last, self._instance
        return None if P is None else Criteria.of(P, P @ instance.A - instance.B @ P)


def open_vertices(cells: Indices) -> Indices:
    return np.flatnonzero(np.bincount(cells)[cells] > 1).astype(np.int32)


def affordable_steps(size: int, solver: str) -> int:
    """How many subproblems "auto" solves: each is 20 ADMM steps of four products, a sort, and overhead."""
    if solver != STRUCTURED:  # whoever names a conic solver expects seconds, but not hours
        return _AUTO_CONIC_STEPS if size <= _AUTO_CONIC_VERTICES else 0
    steps = int(_AUTO_OPERATIONS / (20 * (8 * size**3 + 400 * size**2 + 1e6)))
    return min(steps, _AUTO_MOST_STEPS) if steps >= _AUTO_FEWEST_STEPS else 0


def reduce_rank(
    graphs: tuple[ColouredGraph, ColouredGraph],
    cells: tuple[Indices, Indices],
    accept: Callable[[Indices], bool],
    *,
    method: str,
    solver: str,
    gamma: float,
    seed: int,
    max_steps: int | None,
    monitor: Monitor,
) -> Reduction:
    """Round each iterate, and stop at the first mapping that `accept` takes."""
    open_a, open_b = map(open_vertices, cells)
    names, ranks = np.unique(cells[0][open_a], return_inverse=True)
    instance = TwoSided(
        _dense(graphs[0], open_a),
        _dense(graphs[1], open_b),
        ranks.astype(np.int32),
        np.searchsorted(names, cells[1][open_b]).astype(np.int32),
    )
    image = np.empty_like(cells[0])
    image[np.argsort(cells[0])] = np.argsort(cells[1])  # right for the singletons
    steps: list[ReductionStep] = []
    found = last = None
    most_starts = _STRUCTURED_STARTS if solver == STRUCTURED else _CONIC_STARTS
    starts = min(most_starts, max(2, affordable_starts(len(open_a))))
    problem = describe(instance.problem())
    for step in iterates(problem, method, solver=solver, gamma=gamma, seed=seed, starts=starts, monitor=monitor):
        last = step.X
        steps.append(ReductionStep(step.start, step.rank_gap, last if len(steps) * last.size < _KEPT_ENTRIES else None))
        image[open_a] = open_b[round_greedily(last)]
        if accept(image):
            found = image
        if found is not None or len(steps) == max_steps:
            break
        monitor.poll(f"iteration {len(steps)}, rank gap {step.rank_gap:.3g}")
    return Reduction(method, solver, tuple(steps), found, last, instance)


def _dense(graph: ColouredGraph, vertices: Indices) -> Matrix:
    """The adjacency matrix among `vertices`, with a number of its own for each kind of arc."""
    offsets, neighbours, kinds, _ = graph.arrays()
    place = np.full(graph.n, -1)
    place[vertices] = np.arange(len(vertices))
    rows, columns = np.repeat(place, np.diff(offsets)), place[neighbours]
    kept = (rows >= 0) & (columns >= 0)
    A = np.zeros((len(vertices), len(vertices)))
    A[rows[kept], columns[kept]] = kinds[kept] + 1
    return A
