"""The quadratic assignment problem."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from graphiso._base import Matrix, Monitor, Progress, dimensions, nonnegative, whole
from graphiso.errors import InputError
from graphiso.matching.arguments import as_effort
from graphiso.matching.costs import Products
from graphiso.matching.instance import row_blocks
from graphiso.matching.solver import Solver
from graphiso.permutations import Pairs, Permutation, index_pairs
from graphiso.procrustes import EXACT_BELOW, as_unrounded, float_above, float_below


@dataclass(frozen=True, eq=False)
class Assignment:
    """What `quadratic_assignment` found. The optimum lies between `lower_bound` and `upper_bound`.

    Attributes
    ----------
    permutation : ndarray of int
        Row i of A goes to row permutation[i] of B. SciPy calls it `col_ind`.
    value : float
        The sum under that permutation.
    lower_bound : float
        Proved in exact arithmetic. With `maximize` it is the value.
    optimal : bool
        The bounds are within the gap that was asked for. Without one they meet, for whole numbers exactly.
    method : str
        The stage that found the permutation.
    stopped : str or None
        "timed-out" or "interrupted" if the search was cut short.
    seconds : float
        How long the call took.
    upper_bound : float
        The value. With `maximize` it is what was proved.

    Examples
    --------
    >>> import graphiso
    >>> found = graphiso.quadratic_assignment([[0, 1], [2, 0]], [[0, 3], [5, 0]])
    >>> found.permutation.tolist(), found.lower_bound, found.upper_bound
    ([1, 0], 11.0, 11.0)
    """

    permutation: Permutation
    value: float
    lower_bound: float
    optimal: bool
    method: str
    stopped: str | None = field(repr=False)
    seconds: float = field(repr=False)
    upper_bound: float = field(default=np.inf, repr=False)


def quadratic_assignment(
    A: ArrayLike,
    B: ArrayLike,
    *,
    seeds: Pairs | None = None,
    linear: ArrayLike | None = None,
    maximize: bool = False,
    gap: float | None = None,
    effort: float = 1.0,
    seed: int = 0,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Assignment:
    """Minimise the sum of A[i, j] * B[p[i], p[j]] over permutations p, and prove how good the result is.

    Parameters
    ----------
    A, B : array_like
        Square matrices of one size, such as flows and distances.
    seeds : mapping or array_like of pairs, optional
        A pair (i, x) requires p[i] = x, like a row of SciPy's `partial_match`.
    linear : array_like, optional
        Adds linear[i, p[i]] for each i.
    maximize : bool
        Seek the greatest sum instead.
    gap : float, optional
        Branch on the semidefinite bound until the value is proved within this share of the optimum; 0 asks for the
        optimum. Past about 18 unseeded rows that takes long, so give a `timeout`. Past 40 it is not tried.
    effort : float
        Scales the local search.
    seed : int
        Of the random starts.
    timeout : float, optional
        In seconds. When they run out, or at Ctrl-C, the best so far is returned.
    progress : callable, optional
        Called now and then with the name of the current step and a few words on how far it is.

    Returns
    -------
    Assignment
        The permutation, its value, and the bounds on the optimum.

    Raises
    ------
    InputError
        If the shapes do not agree, the seeds conflict, or an entry is no number that a float can hold.

    Examples
    --------
    >>> import graphiso
    >>> A, B = [[0, 5, 1], [5, 0, 0], [1, 0, 0]], [[0, 9, 2], [9, 0, 1], [2, 1, 0]]
    >>> found = graphiso.quadratic_assignment(A, B, seeds={0: 1}, maximize=True)
    >>> found.permutation.tolist(), found.value, found.optimal
    ([1, 0, 2], 92.0, True)
    """
    monitor = Monitor(timeout, progress)
    asked = None if gap is None else nonnegative(gap, "the gap")
    effort, seed = as_effort(effort), whole(seed, "the seed")
    F, D, own = _matrices(A, B, linear)
    rows, columns, free = _seeded_last(seeds, len(F))
    if own is not None:
        own = _arranged(own, rows, columns, negated=maximize)
    costs = Products(_arranged(F, rows, rows), _arranged(D, columns, columns, negated=maximize), own, free)
    solver = Solver(costs, asked, effort, seed, monitor)
    solver.run()

    permutation = np.empty(len(F), np.intp)
    permutation[rows] = np.r_[columns[solver.best], columns[free:]]
    value, low, high = solver.span.middle, solver.lower_bound, solver.span.high
    if maximize:
        value, low, high = -value, -high, -low
    return Assignment(
        permutation,
        float(value),
        float_below(low),
        solver.is_optimal,
        solver.method,
        solver.stopped,
        monitor.elapsed,
        float_above(high),
    )


def _matrices(A: ArrayLike, B: ArrayLike, linear: ArrayLike | None) -> tuple[Matrix, Matrix, Matrix | None]:
    F, D = _floats(A, "A"), _floats(B, "B")
    if F.shape != D.shape or F.shape != F.T.shape:
        raise InputError(f"A is {dimensions(F.shape)} and B is {dimensions(D.shape)}: they must be square and agree")
    own = None if linear is None else _floats(linear, "the linear term")
    if own is not None and own.shape != F.shape:
        raise InputError(f"the linear term is {dimensions(own.shape)}, but must be {dimensions(F.shape)} like A")
    return F, D, own


def _floats(data: ArrayLike, name: str) -> Matrix:
    """As `as_unrounded`, in fewer passes over a plain array. One of floats is not copied: it is only read."""
    if type(data) is np.ndarray and data.ndim == 2 and data.size and data.flags.c_contiguous:
        if data.dtype == np.float64 and math.isfinite(np.vdot(data, data)):
            return data
        if data.dtype.kind in "iu" and int(data.min()) > -EXACT_BELOW and int(data.max()) < EXACT_BELOW:
            return data.astype(float)
    return as_unrounded(data, name)


def _arranged(M: Matrix, rows: Permutation, columns: Permutation, *, negated: bool = False) -> Matrix:
    """These rows and columns, in one pass. Where nothing changes it is M itself."""
    if all(np.array_equal(order, np.arange(len(M))) for order in (rows, columns)):
        return -M if negated else M
    arranged = np.empty(M.shape)
    for block in row_blocks(M):
        np.multiply(M.take(rows[block], axis=0).take(columns, axis=1), -1.0 if negated else 1.0, out=arranged[block])
    return arranged


def _seeded_last(seeds: Pairs | None, n: int) -> tuple[Permutation, Permutation, int]:
    """The rows of A and of B with the seeded ones last, and the number of the others."""
    pairs = list(dict.fromkeys(index_pairs(() if seeds is None else seeds, n)))
    orders = []
    for side, name in enumerate("AB"):
        seeded = np.array([pair[side] for pair in pairs], np.intp)
        counts = np.bincount(seeded, minlength=n)
        if counts.max() > 1:
            raise InputError(f"the seeds conflict: row {counts.argmax()} of {name} has two partners")
        orders.append(np.r_[np.flatnonzero(counts == 0), seeded])
    return orders[0], orders[1], n - len(pairs)
