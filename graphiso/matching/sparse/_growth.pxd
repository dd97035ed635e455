from libc.stdint cimport int64_t

from graphiso.matching.sparse._colours cimport Colours
from graphiso.matching.sparse._likeness cimport Likeness
from graphiso.matching.sparse._pairing cimport Arrays, Pairing, Ranked

cdef enum:
    LEVELS = 10  # each looks four times as far as the one before


cdef enum Anchors:
    LONE  # the only node of its colour in each graph
    PIECES  # in pieces that are wholly alike
    DEEP  # alike in every round of refinement
    ANY  # alike in a round at least


cdef struct Task:
    double order  # the least goes first
    int node, level


cdef class Growth(Arrays):
    cdef Pairing pairing
    cdef Colours colours
    cdef Likeness likeness
    cdef Task* heap  # at most one task for each matched node of the first graph
    cdef int tasks
    cdef int64_t ticket
    cdef int64_t spent[LEVELS]
    cdef int64_t spent_guessing
    cdef int64_t allowance  # of work at each level
    cdef int64_t deadline  # the work after which every proposal is taken. Only dense graphs reach it
    cdef double sure  # the certainty at which a pair is taken at once
    cdef int* joined  # the first graph's nodes that this growth has matched
    cdef int joined_count
    cdef int* pool  # the nodes that are to be matched
    cdef int pool_count
    cdef int* ours
    cdef int* theirs
    cdef Ranked* ranked

    cdef void push(self, double order, int node, int level) noexcept
    cdef Task pop(self) noexcept
    cdef void ask(self, int node, int level) noexcept
    cdef void take(self, int u, int x) noexcept
    cdef int free_neighbours(self, int v, int* found) noexcept
    cdef int thin(self, int rows, int columns, int level, bint hasty) except -1
    cdef int settle(self, Task task) except -1
    cdef int spread(self, double until) except -1
    cdef int prune_pool(self) noexcept
    cdef int anchor(self, Anchors which, double until) except -1
    cdef int is_in_small_piece(self, int v) except -1
    cdef int open(self, bint by_degree, int width) except -1
    cdef int pair_off(self) except -1
    cdef int grow(self, bint anchored, int opening) except -1
