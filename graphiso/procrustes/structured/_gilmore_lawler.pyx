"""Branch and bound for small quadratic assignments, on the bound of Gilmore and Lawler.

No cost is negative, so a sum of them has only a small relative error, for which the caller allows in the limit.
"""

cimport cython
from libc.math cimport INFINITY, ceil
from libc.stdint cimport int64_t, uint64_t

from graphiso.procrustes.structured._hungarian cimport Hungarian, scale_for, whole_below

import numpy as np

cdef enum:
    MAX_SIZE = 64  # a set of rows or columns is one word

cdef int64_t POLL_WORK = 1000000  # some milliseconds
cdef int64_t LEAF_WORK = 30000  # a call into Python
cdef int64_t TRIAL_WORK = 20000000  # after which a search is judged by how far it has come


@cython.final
cdef class Side:
    """The rows, or the columns: which are free at each depth, and which symmetries keep the others in place."""

    cdef int n
    cdef double[:, ::1] weights
    cdef int[:, ::1] ranked  # for each member all others, in the order in which their weights are paired off
    cdef double[:, ::1] lines  # the ranked weights among the free members
    cdef int[:, ::1] members, automorphisms, alive
    cdef int[::1] alive_count
    cdef uint64_t[::1] twins, free

    def __init__(self, weights, bint is_rising, symmetry):
        n = self.n = len(weights)
        self.weights = np.array(weights, order="C")
        self.ranked = np.argsort(weights if is_rising else -weights, axis=1).astype(np.intc, order="C")
        self.lines = np.empty((n, n))
        self.members = np.tile(np.arange(n, dtype=np.intc), (n + 1, 1))
        self.free = np.full(n + 1, 2**int(n) - 1, np.uint64)
        bits = np.uint64(1) << np.arange(n, dtype=np.uint64)
        self.twins = np.equal.outer(symmetry.twins, symmetry.twins) @ bits
        self.automorphisms = np.array(symmetry.automorphisms, np.intc, order="C")
        count = len(symmetry.automorphisms)
        self.alive = np.tile(np.arange(count, dtype=np.intc), (n + 1, 1))
        self.alive_count = np.full(n + 1, count, np.intc)

    cdef void gather(self, int depth) noexcept nogil:
        cdef int a, i, j, k, count
        cdef uint64_t others
        for a in range(self.n - depth):
            i = self.members[depth, a]
            others = self.free[depth] ^ (<uint64_t>1 << i)
            count = 0
            for k in range(self.n):
                j = self.ranked[i, k]
                self.lines[a, count] = self.weights[i, j]
                count += (others >> j) & 1

    cdef void fix(self, int depth, int i) noexcept nogil:
        cdef int k, count = 0
        self.free[depth + 1] = self.free[depth] ^ (<uint64_t>1 << i)
        for k in range(self.n - depth):
            if self.members[depth, k] != i:
                self.members[depth + 1, count] = self.members[depth, k]
                count += 1
        count = 0
        for k in range(self.alive_count[depth]):
            if self.automorphisms[self.alive[depth, k], i] == i:
                self.alive[depth + 1, count] = self.alive[depth, k]
                count += 1
        self.alive_count[depth + 1] = count

    cdef uint64_t orbit(self, int depth, int i) noexcept nogil:
        cdef uint64_t found = self.twins[i]
        cdef int k
        for k in range(self.alive_count[depth]):
            found |= self.twins[self.automorphisms[self.alive[depth, k], i]]
        return found & self.free[depth]


@cython.final
cdef class Tree:
    """Shows `judge` every permutation that may cost less than the limit, up to symmetry.

    `judge` returns the limit from then on, or a negative number to end the search.
    """

    cdef int n
    cdef bint is_squared
    cdef const double[:, :, :, ::1] pairs
    cdef double[:, :, ::1] linear  # for each depth, with what the fixed pairs add; infinite where a pair is ruled out
    cdef double[:, ::1] rises, hopes
    cdef int[::1] order
    cdef Side rows, columns
    cdef Hungarian hungarian
    cdef double limit, progress
    cdef int64_t budget, next_poll
    cdef readonly int64_t work
    cdef bint has_given_up
    cdef object judge, poll

    def __init__(self, part, judge, poll):
        n = self.n = len(part.linear)
        if n > MAX_SIZE:
            raise ValueError(f"{n} rows do not fit in a word")
        self.is_squared = part.is_squared
        self.pairs = part.pairs
        self.linear = np.tile(part.linear, (n + 1, 1, 1))
        self.rises = np.empty((n + 1, n))
        self.hopes = np.empty((n, n))
        self.order = np.empty(n, np.intc)
        # Products are least in opposite orders, and squared differences in the same.
        self.rows = Side(part.F, True, part.row_symmetry)
        self.columns = Side(part.D, part.is_squared, part.column_symmetry)
        self.hungarian = Hungarian(np.empty((n, n), np.int64))
        self.judge = judge
        self.poll = poll

    def exhaust(self, double spent, double limit, int64_t budget):
        """Whether the search came to its end within the budget, which counts products."""
        self.limit = limit
        self.budget = budget
        with nogil:
            self.explore(0, spent, 1.0)
        return not self.has_given_up

    cdef int explore(self, int depth, double spent, double share) except -1 nogil:
        """`share` is a guess at this node's part of the whole tree."""
        cdef int m = self.n - depth, line, a, b, k, nearest
        cdef double hope, total_hope, end = self.progress + share
        cdef double* rises = &self.rises[depth, 0]
        cdef double hopes[MAX_SIZE]
        if m == 0 and spent < self.limit:
            self.report()
        elif m > 0 and self.bound(depth, spent):
            line = self.best_line(depth, &total_hope)
            for k in range(m):
                a = line if line < m else k
                b = k if line < m else line - m
                hopes[k] = self.hopes[a, b]
                rises[k] = self.hungarian.costs[a, b] if hopes[k] > 0 else INFINITY
            while not self.has_given_up:
                nearest = 0
                for k in range(m):
                    if rises[k] < rises[nearest]:
                        nearest = k
                if rises[nearest] == INFINITY:
                    break
                rises[nearest] = INFINITY
                a = line if line < m else nearest
                b = nearest if line < m else line - m
                hope = share * hopes[nearest] / total_hope
                self.place(depth, self.rows.members[depth, a], self.columns.members[depth, b], spent, hope)
        self.progress = min(end, 1.0)
        return 0

    cdef int place(self, int depth, int i, int x, double spent, double share) except -1 nogil:
        """Search below the pair (i, x), and then rule it out with all that is symmetric to it."""
        cdef int a, b, j, y, m = self.n - depth
        cdef uint64_t row_orbit, column_orbit
        if self.linear[depth, i, x] == INFINITY:
            return 0
        self.order[i] = x
        self.rows.fix(depth, i)
        self.columns.fix(depth, x)
        for a in range(m - 1):
            j = self.rows.members[depth + 1, a]
            for y in range(self.n):
                self.linear[depth + 1, j, y] = self.linear[depth, j, y] + self.pairs[i, x, j, y]
        self.explore(depth + 1, spent + self.linear[depth, i, x], share)
        row_orbit = self.rows.orbit(depth, i)
        column_orbit = self.columns.orbit(depth, x)
        for a in range(m):
            j = self.rows.members[depth, a]
            if (row_orbit >> j) & 1:
                for b in range(m):
                    y = self.columns.members[depth, b]
                    if (column_orbit >> y) & 1:
                        self.linear[depth, j, y] = INFINITY
        return 0

    cdef int bound(self, int depth, double spent) except -1 nogil:
        """Whether the node stays open. If so, `hopes` tells how much of its gap each pair leaves."""
        cdef int a, b, m = self.n - depth
        cdef double cost, left, scale = scale_for(self.limit)
        cdef int64_t gap = <int64_t>ceil(self.limit * scale) - whole_below(spent * scale)
        self.spend(m * m * (m + 10))
        if gap <= 0:
            return False
        self.rows.gather(depth)
        self.columns.gather(depth)
        for a in range(m):
            for b in range(m):
                cost = self.linear[depth, self.rows.members[depth, a], self.columns.members[depth, b]]
                if cost < INFINITY:
                    cost += paired(&self.rows.lines[a, 0], &self.columns.lines[b, 0], m - 1, self.is_squared)
                self.hungarian.costs[a, b] = whole_below(cost * scale)
        gap -= self.hungarian.solve(m, gap)
        if gap <= 0:
            return False
        for a in range(m):
            for b in range(m):
                if self.hungarian.costs[a, b] >= gap:
                    self.linear[depth, self.rows.members[depth, a], self.columns.members[depth, b]] = INFINITY
                    self.hopes[a, b] = 0
                else:
                    left = (gap - self.hungarian.costs[a, b]) / <double>gap
                    self.hopes[a, b] = left * left
        return True

    cdef int best_line(self, int depth, double* least_hope) noexcept nogil:
        """The row, or m plus the column, whose children leave the least to do. Symmetric children count once."""
        cdef int a, b, line, best = 0, m = self.n - depth
        cdef double hope, score, least = INFINITY
        cdef double counts[2 * MAX_SIZE]
        cdef double* weights
        for a in range(m):
            counts[a] = 1.0 / size(self.rows.orbit(depth, self.rows.members[depth, a]))
            counts[m + a] = 1.0 / size(self.columns.orbit(depth, self.columns.members[depth, a]))
        for line in range(2 * m):
            hope = 0
            if line < m:
                weights = &self.rows.lines[line, 0]
                for b in range(m):
                    hope += self.hopes[line, b] * counts[m + b]
            else:
                weights = &self.columns.lines[line - m, 0]
                for a in range(m):
                    hope += self.hopes[a, line - m] * counts[a]
            score = hope
            if m > 1 and weights[0] == weights[m - 2]:  # the bound is exact for this line, so fixing it gains little
                score *= MAX_SIZE
            if score < least:
                least = score
                least_hope[0] = hope
                best = line
        return best

    cdef int report(self) except -1 nogil:
        with gil:
            limit = self.judge(np.array(self.order, np.intp))
            if limit < 0:
                self.has_given_up = True
            else:
                self.limit = limit
        return self.spend(LEAF_WORK)

    cdef bint is_hopeless(self) noexcept nogil:
        """Whether it is heading for far more than the budget. An early guess is rough, and so is given more room."""
        cdef double used = self.work / <double>self.budget
        return used > 1e-3 and used > self.progress * max(2.0, 0.3 / used)

    cdef int spend(self, int64_t work) except -1 nogil:
        self.work += work
        if self.work > self.budget:
            self.has_given_up = True
        if self.work >= self.next_poll:
            self.next_poll = self.work + POLL_WORK
            if self.work > TRIAL_WORK and self.is_hopeless():
                self.has_given_up = True
            with gil:
                self.poll()
        return 0


cdef inline double paired(const double* ours, const double* theirs, int count, bint is_squared) noexcept nogil:
    cdef double total = 0
    cdef int k
    if is_squared:
        for k in range(count):
            total += (ours[k] - theirs[k]) * (ours[k] - theirs[k])
    else:
        for k in range(count):
            total += ours[k] * theirs[k]
    return total


cdef inline int size(uint64_t members) noexcept nogil:
    cdef int count = 0
    while members:
        members &= members - 1
        count += 1
    return count
