"""Linear assignment in whole numbers, by shortest augmenting paths. Nothing is rounded, so its prices are a proof."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t

import numpy as np

cdef int POLLED_SIZE = 200  # rows, from which one path is worth a look at the clock


def reduce_costs(int64_t[:, ::1] costs, int64_t enough, poll=None):
    """The least sum and an assignment that has it, or `enough` and None if no sum is less than that.

    With an assignment, `costs` is left holding what each pair adds to the least sum: no entry is negative.
    Neither `enough` nor a cost may pass 2^60.
    """
    cdef int n = len(costs)
    cdef Hungarian solver = Hungarian(costs, poll)
    cdef int64_t total = solver.solve(n, enough)
    if total >= enough:
        return enough, None
    return total, np.array(solver.column_of, np.intp)


def least_sums(const int64_t[:, :, ::1] stack, int64_t enough):
    """The least sum of each of many small problems, or `enough` where that is less."""
    cdef int k, n = stack.shape[1]
    cdef Hungarian solver = Hungarian(np.empty((n, n), np.int64))
    cdef int64_t[::1] totals = np.empty(len(stack), np.int64)
    for k in range(len(stack)):
        solver.costs[:, :] = stack[k]
        totals[k] = min(solver.solve(n, enough), enough)
    return np.asarray(totals)


@cython.final
cdef class Hungarian:
    """Solves the leading block of `costs`, which its user fills anew each time."""

    def __init__(self, costs, poll=None):
        n = len(costs)
        self.costs = costs
        self.poll = poll
        self.column_of, self.row_of, self.came_from, self.waiting = np.empty((4, n), np.intc)
        self.row_prices, self.column_prices, self.distances = np.empty((3, n), np.int64)

    cdef int64_t solve(self, int n, int64_t enough) except -1 nogil:
        """The least sum. It stops as soon as the prices prove `enough`, which also keeps them from overflowing."""
        cdef int i, j
        cdef int64_t price, total = self.start(n, enough)
        for i in range(n):
            if total < enough and self.column_of[i] < 0:
                total += self.augment(n, i, enough - total)
                if n >= POLLED_SIZE:
                    with gil:
                        if self.poll is not None:
                            self.poll()
        if total < enough:
            for i in range(n):
                price = self.row_prices[i]
                for j in range(n):
                    self.costs[i, j] -= price + self.column_prices[j]
        return total

    cdef int64_t start(self, int n, int64_t enough) noexcept nogil:
        """Price each row, then each column, at its least entry, and take the pairs that this makes free of cost."""
        cdef int i, j
        cdef int64_t least, total = 0
        cdef int64_t* row
        cdef int64_t* prices = &self.column_prices[0]
        for j in range(n):
            prices[j] = INT64_MAX
            self.row_of[j] = -1
            self.column_of[j] = -1
        for i in range(n):
            row = &self.costs[i, 0]
            least = INT64_MAX
            for j in range(n):
                least = min(least, row[j])
            for j in range(n):
                prices[j] = min(prices[j], row[j] - least)
            self.row_prices[i] = least
            total = min(total + least, enough)
        for j in range(n):
            total = min(total + prices[j], enough)
        if total >= enough:
            return total
        for i in range(n):
            for j in range(n):
                if self.costs[i, j] == self.row_prices[i] + prices[j] and self.row_of[j] < 0:
                    self.row_of[j] = i
                    self.column_of[i] = j
                    break
        return total

    cdef int64_t augment(self, int n, int root, int64_t enough) noexcept nogil:
        """Dijkstra's path from an unassigned row to an unassigned column. Its length adds to the sum of the prices."""
        cdef int i = root, j, k, nearest, left = n
        cdef int64_t reached = 0, base, least, distance
        cdef int64_t* row
        cdef int64_t* distances = &self.distances[0]
        cdef int64_t* prices = &self.column_prices[0]
        cdef int* waiting = &self.waiting[0]  # the first `left` columns are not reached yet
        cdef int* came_from = &self.came_from[0]
        cdef int* row_of = &self.row_of[0]
        for j in range(n):
            waiting[j] = j
            distances[j] = INT64_MAX
        while i >= 0:
            row = &self.costs[i, 0]
            base = reached - self.row_prices[i]
            least = INT64_MAX
            nearest = 0
            for k in range(left):
                j = waiting[k]
                distance = base + row[j] - prices[j]
                if distance < distances[j]:
                    distances[j] = distance
                    came_from[j] = i
                if distances[j] < least or (distances[j] == least and row_of[j] < 0):
                    least = distances[j]
                    nearest = k
            if least >= enough:
                return enough
            reached = least
            left -= 1
            waiting[nearest], waiting[left] = waiting[left], waiting[nearest]
            i = row_of[waiting[left]]
        self.row_prices[root] += reached
        for k in range(left + 1, n):
            j = waiting[k]
            self.row_prices[row_of[j]] += reached - distances[j]
            prices[j] -= reached - distances[j]
        j = waiting[left]
        while j >= 0:
            i = came_from[j]
            row_of[j] = i
            self.column_of[i], j = j, self.column_of[i]
        return reached
