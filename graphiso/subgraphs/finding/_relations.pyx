"""For the bitset route: all that one pattern node demands of another, as one set for each target node.

A relation is a bundle of edges, or none, and a number of common neighbours. A mapping can only raise that number.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from graphiso.subgraphs.finding._bits cimport add, drop
from graphiso.subgraphs.finding._problem cimport Problem, fits
from graphiso.subgraphs.finding._sides cimport Side, Store

cdef enum:
    MAX_PATHS = 6  # larger numbers of common neighbours count as this one
    APART = -1
    ANY_KIND = -2


@cython.final
cdef class Relations(Store):
    """A target node's sets are made when it is first used, so an easy search pays for few of them."""

    def __init__(self, Problem problem):
        cdef Side pattern = problem.pattern
        cdef int node, other, arc, key, n = pattern.n, keys = (problem.wanted.count + 1) * (MAX_PATHS + 1)
        cdef int* numbers = self.integers(keys)
        cdef int* row
        self.problem = problem
        self.between = self.integers(n * n)
        self.kinds, self.paths = self.integers(keys + 1), self.integers(keys + 1)
        self.shared = self.integers(max(n, problem.target.n))
        self.kinds[0], self.count = ANY_KIND, 1
        for node in range(n):
            row = self.between + node * n
            count_common_neighbours(pattern, node, self.shared)
            for arc in range(pattern.offsets[node], pattern.offsets[node + 1]):
                row[pattern.neighbours[arc]] = (pattern.kinds[arc] + 1) * (MAX_PATHS + 1)
            for other in range(n):
                if other == node:
                    continue
                key = row[other] + min(self.shared[other], MAX_PATHS)
                if numbers[key] == 0:
                    numbers[key] = self.count
                    self.kinds[self.count], self.paths[self.count] = key // (MAX_PATHS + 1) - 1, key % (MAX_PATHS + 1)
                    self.count += 1
                row[other] = numbers[key]
        self.rows = <uint64_t*>self.allocate_unset(
            <int64_t>problem.target.n * self.count * problem.words, sizeof(uint64_t)
        )
        self.ready = self.integers(problem.target.n)
        self.levels = <uint64_t*>self.allocate((MAX_PATHS + 1) * problem.words, sizeof(uint64_t))

    cdef int64_t fill(self, int value) noexcept nogil:
        """Returns the work done."""
        cdef int i, arc, other, paths, relation, words = self.problem.words
        cdef int first = self.problem.target.offsets[value], end = self.problem.target.offsets[value + 1]
        cdef const int* neighbours = self.problem.target.neighbours
        cdef uint64_t* adjacent = self.rows + <int64_t>value * self.count * words
        cdef uint64_t* row
        cdef int64_t work = count_common_neighbours(self.problem.target, value, self.shared)
        self.ready[value] = True
        memset(adjacent, 0, self.count * words * sizeof(uint64_t))
        memset(self.levels, 0, (MAX_PATHS + 1) * words * sizeof(uint64_t))
        for other in range(self.problem.target.n):
            if self.shared[other]:
                add(self.levels + min(self.shared[other], MAX_PATHS) * words, other)
        memset(self.levels, 255, words * sizeof(uint64_t))
        for paths in range(MAX_PATHS - 1, 0, -1):
            for i in range(words):
                self.levels[paths * words + i] |= self.levels[(paths + 1) * words + i]
        for arc in range(first, end):
            add(adjacent, neighbours[arc])
        for relation in range(1, self.count):
            row = adjacent + relation * words
            if self.kinds[relation] == APART:
                memcpy(row, self.levels + self.paths[relation] * words, words * sizeof(uint64_t))
                drop(row, value)
                if self.problem.induced:
                    for i in range(words):
                        row[i] &= ~adjacent[i]
                continue
            for arc in range(first, end):
                if self.shared[neighbours[arc]] >= self.paths[relation]:
                    if fits(self.problem, self.kinds[relation], self.problem.target.kinds[arc]):
                        add(row, neighbours[arc])
        return work + self.problem.target.n + 2 * self.count * (words + end - first)


cdef int64_t count_common_neighbours(Side side, int node, int* shared) noexcept nogil:
    cdef int arc, onward, middle
    cdef int64_t work = 0
    memset(shared, 0, side.n * sizeof(int))
    for arc in range(side.offsets[node], side.offsets[node + 1]):
        middle = side.neighbours[arc]
        work += side.degrees[middle]
        for onward in range(side.offsets[middle], side.offsets[middle + 1]):
            shared[side.neighbours[onward]] += 1
    return work
