"""min ||B P - P A|| over permutations in the Frobenius norm: the semidefinite bound, rounded and branched on."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from graphiso.procrustes import structured
from graphiso.procrustes.methods.run import Run
from graphiso.procrustes.methods.solution import Iteration
from graphiso.procrustes.model import Fit, Norm
from graphiso.procrustes.structured import TwoSided

_QUICK_WORK = 10**8  # products in the quick tree, which is tried first: a fraction of a second
_NODE_WORK = 2 * 10**8  # over n^6, the nodes that are bounded unless the user says otherwise: 11 at n = 16, 3 at 20


def is_quadratic(run: Run, pair: TwoSided) -> bool:
    is_free = not (pair.cells_a.any() or pair.cells_b.any())
    is_frobenius = run.problem.objective.terms[0].norm is Norm.FROBENIUS
    return is_frobenius and is_free and 2 <= len(pair.A) <= structured.MAX_QUADRATIC


def solve_quadratic(run: Run, pair: TwoSided) -> None:
    n, incumbent = len(pair.A), run.incumbent
    weight = Fraction(run.problem.objective.terms[0].weight)
    run.monitor.begin("branch and bound")
    start = np.arange(n) if incumbent.best is None else incumbent.best.X.argmax(axis=0)
    quadratic = structured.Quadratic.of_differences(pair.A, pair.B, np.zeros((n, n)), n, Fraction(0))
    search = structured.QuadraticSearch(quadratic, start, run.monitor)

    def report() -> None:
        value = float(weight * structured.exact_root(search.value))
        method = (search.method or "given order").replace(" ", "-")
        incumbent.keep(Fit(structured.permutation_matrix(search.best)), value, method)
        incumbent.prove(structured.float_below(weight * structured.exact_root(search.lower_bound)))

    try:
        search.offer(search.polish(start), "local search")
        search.exhaust(_QUICK_WORK)
        report()
        if not incumbent.is_settled:
            gap = min(run.options.gap, 1.0)
            search.gap = gap * (2 - gap) if run.options.gamma is None else 0.0  # of the square
            if run.options.gamma is not None:
                search.aim_at((Fraction(run.options.gamma) / weight) ** 2)
            search.branch(max(1, _NODE_WORK // n**6) if run.options.max_nodes is None else run.options.max_nodes)
    finally:
        report()
    step = "semidefinite-bound" if search.semidefinite_steps else "branch-and-bound"
    run.journal.history.append(Iteration(step, incumbent.value, 0.0))
