"""Branch and bound over the permutations that keep each of several sums within its capacity.

Any weighted mean of the sums is one assignment problem. If its least value is above the same mean of the capacities,
no permutation fits. Subgradient steps seek such weights; the proof is the assignment, solved in whole numbers.
"""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from graphiso.procrustes.structured._hungarian cimport Hungarian, scale_for, whole_below

import numpy as np

cdef int64_t POLL_WORK = 1000000  # some milliseconds
cdef int64_t JUDGE_WORK = 20000  # a call into Python
cdef int ROOT_STEPS = 100
cdef int NODE_STEPS = 8  # a child starts from its parent's weights
cdef double AIM = 0.01  # steps aim this share above the capacities
cdef double SHORTEST = 0.01  # of a full step; if shorter ones gain nothing, the weights are as good as they get


@cython.final
cdef class CapacityTree:
    """Shows `judge` every allowed permutation that may fit. It may call `require`, and returns whether to go on."""

    cdef int n, count
    cdef const double[:, :, ::1] sums  # no entry is negative, and each capacity is 1
    cdef const unsigned char[:, ::1] allowed
    cdef int[:, ::1] ruled_out  # 0, or 1 more than the depth at which a pair was
    cdef int[::1] rows, columns, order  # the first `depth` rows and columns are fixed
    cdef unsigned char[::1] has_moved  # whether a row has had different columns at this node
    cdef double[:, ::1] weights, rises  # for each depth
    cdef double[::1] trial, excess, mean_row
    cdef Hungarian hungarian
    cdef int64_t work, budget, next_poll
    cdef bint has_given_up
    cdef object judge, poll

    def __init__(self, int n, int most_sums, judge, poll):
        self.n = n
        self.ruled_out = np.zeros((n, n), np.intc)
        self.rows, self.columns, self.order = np.tile(np.arange(n, dtype=np.intc), (3, 1))
        self.has_moved = np.zeros(n, np.uint8)
        self.weights = np.zeros((n + 2, most_sums))
        self.rises = np.empty((n + 1, n))
        self.trial, self.excess = np.zeros((2, most_sums))
        self.mean_row = np.empty(n)
        self.hungarian = Hungarian(np.empty((n, n), np.int64), poll)
        self.judge = judge
        self.poll = poll

    def require(self, sums, allowed):
        """Set the rules. During a search they may only become stricter."""
        if not max(1, self.count) <= len(sums) <= len(self.trial):
            raise ValueError(f"there is no room for {len(sums)} sums")
        self.sums = sums
        self.count = len(sums)
        self.allowed = allowed.view(np.uint8)

    def exhaust(self, int64_t budget):
        """Whether the search came to its end within the budget, which counts entries read."""
        self.budget = budget
        self.weights[0, :self.count] = 1.0 / self.count
        with nogil:
            self.explore(0)
        return not self.has_given_up

    cdef inline bint is_open(self, int i, int x) noexcept nogil:
        return self.allowed[i, x] and not self.ruled_out[i, x]

    cdef int explore(self, int depth) except -1 nogil:
        cdef int a, b
        if self.has_given_up:
            return 0
        for a in range(depth):
            if not self.allowed[self.rows[a], self.columns[a]]:
                return 0
        if self.bound(depth) and depth < self.n:
            self.branch(depth)
        for a in range(depth, self.n):
            for b in range(depth, self.n):
                if self.ruled_out[self.rows[a], self.columns[b]] > depth:
                    self.ruled_out[self.rows[a], self.columns[b]] = 0
        return 0

    cdef int branch(self, int depth) except -1 nogil:
        """Fix each row that has one column left. Then try the columns of a row that has few, and is in doubt."""
        cdef int a, b, i = -1, x, choices, score, least = 3 * self.n, fixed = depth
        cdef double* rises = &self.rises[depth, 0]
        for a in range(depth, self.n):
            choices = 0
            for b in range(depth, self.n):
                choices += self.is_open(self.rows[a], self.columns[b])
            score = choices if self.has_moved[self.rows[a]] else choices + self.n
            if choices > 1 and score < least:
                least = score
                i = self.rows[a]
                for b in range(depth, self.n):
                    rises[self.columns[b]] = self.hungarian.costs[a - depth, b - depth]
        for a in range(depth, self.n):
            choices = 0
            for b in range(fixed, self.n):
                if self.is_open(self.rows[a], self.columns[b]):
                    choices += 1
                    x = self.columns[b]
            if choices == 0:
                return 0
            if choices == 1 and self.rows[a] != i:
                self.fix(fixed, self.rows[a], x)
                fixed += 1
        if i < 0:
            return self.explore(fixed)
        while not self.has_given_up:
            x = -1
            for b in range(fixed, self.n):
                if self.is_open(i, self.columns[b]) and (x < 0 or rises[self.columns[b]] < rises[x]):
                    x = self.columns[b]
            if x < 0:
                break
            self.ruled_out[i, x] = depth + 1
            self.fix(fixed, i, x)
            for a in range(len(self.trial)):
                self.weights[fixed + 1, a] = self.weights[depth, a]
            self.explore(fixed + 1)
        return 0

    cdef void fix(self, int depth, int i, int x) noexcept nogil:
        cdef int k
        for k in range(depth, self.n):
            if self.rows[k] == i:
                self.rows[k], self.rows[depth] = self.rows[depth], i
            if self.columns[k] == x:
                self.columns[k], self.columns[depth] = self.columns[depth], x
        self.order[i] = x

    cdef int bound(self, int depth) except -1 nogil:
        """Whether the node stays open. It leaves the best weights that it found."""
        cdef int k, step, steps = ROOT_STEPS if depth == 0 else NODE_STEPS
        cdef double mean, worst, best = -INFINITY, length = 1.0
        for k in range(len(self.trial)):
            self.trial[k] = self.weights[depth, k]
        if depth == self.n:
            return self.weigh() <= self.slack() and self.report()
        for step in range(steps):
            if not self.assign(depth, step == 0) or self.has_given_up:
                return False
            worst = self.weigh()
            mean = 0
            for k in range(self.count):
                mean += self.trial[k] * self.excess[k]
            if mean > best:
                best = mean
                for k in range(self.count):
                    self.weights[depth, k] = self.trial[k]
            else:
                length *= 0.85
            if worst <= self.slack():
                k = self.count
                self.report()
                if self.weigh() > self.slack() and k == self.count:  # the capacities have shrunk
                    best = -INFINITY
            if length < SHORTEST or not self.move(mean, length):
                break
        return True

    cdef inline double slack(self) noexcept nogil:
        """More than rounding can add to a mean of sums, as a share of it."""
        return (self.n + self.count + 4) * DBL_EPSILON

    cdef int assign(self, int depth, bint is_first) except -1 nogil:
        """Solve for the `trial` weights, rule out the pairs that cannot fit, and say whether any permutation can."""
        cdef int a, b, k, i, x, m = self.n - depth, used = 0
        cdef double weight, scale, spent = 0, limit = 0
        cdef int64_t gap
        cdef const double* row
        for k in range(self.count):
            if self.trial[k] > 0:
                used += 1
                limit += self.trial[k]
                weight = 0
                for a in range(depth):
                    weight += self.sums[k, self.rows[a], self.columns[a]]
                spent += self.trial[k] * weight
        limit *= 1 + self.slack()
        scale = scale_for(limit)
        gap = whole_below(limit * scale) + 1 - whole_below(spent * scale)
        self.spend(m * m * (used + 20) + self.n * self.count)
        if gap <= 0:
            return False
        for a in range(m):
            i = self.rows[depth + a]
            self.mean_row[:] = 0
            for k in range(self.count):
                weight = self.trial[k]
                if weight > 0:
                    row = &self.sums[k, i, 0]
                    for x in range(self.n):
                        self.mean_row[x] += weight * row[x]
            for b in range(m):
                x = self.columns[depth + b]
                self.hungarian.costs[a, b] = whole_below(self.mean_row[x] * scale) if self.is_open(i, x) else gap
        gap -= self.hungarian.solve(m, gap)
        if gap <= 0:
            return False
        for a in range(m):
            i = self.rows[depth + a]
            x = self.columns[depth + self.hungarian.column_of[a]]
            self.has_moved[i] = not is_first and (self.has_moved[i] or self.order[i] != x)
            self.order[i] = x
            for b in range(m):
                if self.hungarian.costs[a, b] >= gap and not self.ruled_out[i, self.columns[depth + b]]:
                    self.ruled_out[i, self.columns[depth + b]] = depth + 1
        return True

    cdef double weigh(self) noexcept nogil:
        """By how much `order` passes each capacity; the most is returned."""
        cdef int i, k
        cdef double total, worst = -INFINITY
        for k in range(self.count):
            total = 0
            for i in range(self.n):
                total += self.sums[k, i, self.order[i]]
            self.excess[k] = total - 1
            worst = max(worst, total - 1)
        return worst

    cdef bint move(self, double mean, double length) noexcept nogil:
        """Polyak's step on the simplex of weights, if there is a direction."""
        cdef int k, moving = 0
        cdef double centre = 0, square = 0, total = 0
        for k in range(self.count):
            if self.trial[k] > 0 or self.excess[k] > mean:
                moving += 1
                centre += self.excess[k]
        centre /= moving
        for k in range(self.count):
            if self.trial[k] > 0 or self.excess[k] > mean:
                square += (self.excess[k] - centre) * (self.excess[k] - centre)
        if square < 1e-30:
            return False
        length *= (AIM - min(mean, 0.0)) / square
        for k in range(self.count):
            if self.trial[k] > 0 or self.excess[k] > mean:
                self.trial[k] = max(0.0, self.trial[k] + length * (self.excess[k] - centre))
                total += self.trial[k]
        for k in range(self.count):
            self.trial[k] /= total
        return True

    cdef int report(self) except -1 nogil:
        with gil:
            if not self.judge(np.array(self.order, np.intp)):
                self.has_given_up = True
        return self.spend(JUDGE_WORK)

    cdef int spend(self, int64_t work) except -1 nogil:
        self.work += work
        if self.work > self.budget:
            self.has_given_up = True
        if self.work >= self.next_poll:
            self.next_poll = self.work + POLL_WORK
            with gil:
                self.poll()
        return 0
