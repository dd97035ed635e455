"""Branch and bound for small matchings, over costs that are never negative."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from graphiso.search._clock cimport Clock, spend

import numpy as np


def exhaust(const double[:, :, :, ::1] pairs, linear, double ceiling, double step, int64_t budget, Clock clock):
    """The cheapest permutation at least `step` below `ceiling`, or None; and whether the search was complete.

    linear[i, x] is the cost of placing i at x, and pairs[i, x, j, y] that of also placing j at y.
    """
    cdef int n = len(linear), depth = 0, i, j, x, y
    cdef double[:, :, ::1] costs = np.tile(linear, (n + 1, 1, 1))  # per depth, given the places above it
    cdef double[::1] spent = np.zeros(n + 1), column_least = np.empty(n)
    cdef int[::1] places = np.arange(n, dtype=np.intc), tried = np.zeros(n + 1, np.intc), best = np.full(n, -1, np.intc)
    cdef double bound, least
    with nogil:
        while depth >= 0 and budget > 0:
            if depth + tried[depth] >= n:  # `places` is left as it was found, so undo the swap that led here
                depth -= 1
                if depth >= 0:
                    i = depth + tried[depth] - 1
                    places[depth], places[i] = places[i], places[depth]
                continue
            i = depth + tried[depth]
            tried[depth] += 1
            budget -= 1
            places[depth], places[i] = places[i], places[depth]
            x = places[depth]
            bound = spent[depth + 1] = spent[depth] + costs[depth, depth, x]
            column_least[:] = INFINITY
            for j in range(depth + 1, n):
                if bound > ceiling - step:
                    break
                least = INFINITY
                for i in range(depth + 1, n):
                    y = places[i]
                    costs[depth + 1, j, y] = costs[depth, j, y] + pairs[depth, x, j, y]
                    least = min(least, costs[depth + 1, j, y])
                for i in range(depth + 1, n):
                    column_least[i] = min(column_least[i], costs[depth + 1, j, places[i]] - least)
                bound += least
            for i in range(depth + 1, n if bound <= ceiling - step else 0):
                bound += column_least[i]
            depth += 1
            tried[depth] = 0 if bound <= ceiling - step else n
            if depth == n and bound <= ceiling - step:
                ceiling, best[:] = bound, places
            spend(clock, n)
    return np.array(best, np.intp) if best[0] >= 0 else None, depth < 0
