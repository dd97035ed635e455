"""Local search by swaps: minimise the sum over k of F[k, i, j] D[k, p[i], p[j]], plus linear[i, p[i]].

A table holds what each vertex would cost at each place, given the others. A swap's effect is then four entries
and a correction, and making it updates only the rows of the two vertices' neighbours.
"""

cimport cython
from libc.math cimport INFINITY, exp
from libc.stdint cimport int64_t

from graphiso.search._clock cimport Clock, spend

import numpy as np


@cython.final
cdef class Swaps:
    """`best` and `best_cost` cover every search since `start`. Costs are relative to the starting point."""

    cdef int n
    cdef readonly int layers
    cdef double[:, :, ::1] F, D, F_transposed, D_transposed, F_pairs, D_pairs
    cdef double[:, ::1] table
    cdef double[::1] row
    cdef int[::1] p, kept
    cdef object linear
    cdef bint symmetric
    cdef double cost
    cdef readonly double best_cost
    cdef Clock clock

    def __init__(self, F, D, linear, Clock clock):
        self.layers, self.n, self.linear, self.clock = len(F), len(linear), linear, clock
        self.F, self.D, self.row = F, D, np.empty(self.n)
        self.symmetric = np.array_equal(F, F.mT) and np.array_equal(D, D.mT)
        self.F_transposed, self.D_transposed = (F, D) if self.symmetric else (F.mT.copy(), D.mT.copy())
        self.F_pairs, self.D_pairs = pair_terms(F), pair_terms(D)

    @property
    def best(self):
        return np.array(self.kept, np.intp)

    def start(self, permutation):
        F, D = np.asarray(self.F), np.asarray(self.D)
        self.p, self.kept = np.array(permutation, np.intc), np.array(permutation, np.intc)
        self.table = self.linear + (F @ D[:, :, permutation].mT + F.mT @ D[:, permutation]).sum(axis=0)
        self.cost = self.best_cost = 0

    def typical_rise(self):
        """The size of the smallest tenth of the uphill swaps, from a sample: a natural temperature."""
        rises = [self.effect(self.clock.random_below(self.n), self.clock.random_below(self.n)) for _ in range(2000)]
        return float(np.quantile([rise for rise in rises if rise > 1e-12] or [1.0], 0.1))

    def anneal(self, int64_t work, double hot, double cold):
        """Simulated annealing that cools with the work done, since a swap costs far more to make than to weigh."""
        cdef int64_t begin = self.clock.work
        cdef int r, s
        cdef double effect, temperature, chance
        with nogil:
            while self.clock.work < begin + work:
                temperature = hot * (cold / hot) ** ((self.clock.work - begin) / <double>work)
                r = self.clock.random_below(self.n)
                for s in range(self.n):
                    effect = self.effect(r, s)
                    if s == r or effect > 12 * temperature:
                        continue
                    # Swaps that change nothing abound in sparse graphs, and only a few of them help.
                    chance = exp(-effect / temperature) if effect > 1e-9 else 0.1 if effect > -1e-9 else 1
                    if self.clock.random_below(1 << 24) < (1 << 24) * chance:
                        self.swap(r, s, effect)
                spend(self.clock, 2 * self.n)

    def tabu(self, int64_t steps):
        """Taillard's robust tabu search: take the best swap that does not undo recent ones."""
        cdef int64_t[:, ::1] barred_until = np.zeros((self.n, self.n), np.int64)
        cdef int64_t step
        cdef int r, s, best_r, best_s
        cdef double effect, least
        with nogil:
            for step in range(steps):
                least, best_r, best_s = INFINITY, -1, -1
                for r in range(self.n):
                    for s in range(r + 1, self.n):
                        effect = self.effect(r, s)
                        if effect < least and (
                            barred_until[r, self.p[s]] <= step
                            or barred_until[s, self.p[r]] <= step
                            or self.cost + effect < self.best_cost - 1e-9
                        ):
                            least, best_r, best_s = effect, r, s
                if best_r >= 0:
                    barred_until[best_r, self.p[best_r]] = step + 2 + self.clock.random_below(self.n)
                    barred_until[best_s, self.p[best_s]] = step + 2 + self.clock.random_below(self.n)
                    self.swap(best_r, best_s, least)
                spend(self.clock, self.n * self.n // 2)

    cdef inline double effect(self, int r, int s) noexcept nogil:
        cdef int k, x = self.p[r], y = self.p[s]
        cdef double total = self.table[r, y] + self.table[s, x] - self.table[r, x] - self.table[s, y]
        for k in range(self.layers):
            total += self.F_pairs[k, r, s] * self.D_pairs[k, x, y]
        return total

    cdef int swap(self, int r, int s, double effect) except -1 nogil:
        cdef int k, x = self.p[r], y = self.p[s]
        for k in range(self.layers):
            self.update(&self.F[k, r, 0], &self.F[k, s, 0], &self.D[k, x, 0], &self.D[k, y, 0], 1 + self.symmetric)
            if not self.symmetric:
                self.update(
                    &self.F_transposed[k, r, 0], &self.F_transposed[k, s, 0],
                    &self.D_transposed[k, x, 0], &self.D_transposed[k, y, 0], 1,
                )
        self.p[r], self.p[s] = y, x
        self.cost += effect
        if self.cost < self.best_cost - 1e-9:
            self.best_cost = self.cost
            for k in range(self.n):
                self.kept[k] = self.p[k]
        return 0

    cdef int update(self, double* at_r, double* at_s, double* at_x, double* at_y, double factor) except -1 nogil:
        cdef int i, j, n = self.n, rows = 1
        cdef double weight
        cdef double* row = &self.row[0]
        cdef double* target
        for j in range(n):
            row[j] = factor * (at_y[j] - at_x[j])
        for i in range(n):
            weight = at_r[i] - at_s[i]
            if weight != 0:
                target, rows = &self.table[i, 0], rows + 1
                for j in range(n):
                    target[j] += weight * row[j]
        return spend(self.clock, rows * n // 4)


cdef pair_terms(M):
    diagonal = M.diagonal(axis1=1, axis2=2)
    return np.ascontiguousarray(diagonal[:, :, None] + diagonal[:, None] - M - M.mT)
