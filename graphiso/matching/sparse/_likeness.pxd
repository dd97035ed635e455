from libc.stdint cimport int64_t, uint64_t

from graphiso.matching.sparse._pairing cimport Arrays, Pairing

cdef enum:
    MAX_GROUP = 192  # nodes of each graph that are compared at once


cdef struct Feature:
    uint64_t key
    float weight
    int depth


cdef struct Entry:
    int member, following  # the next entry with the same key, or -1
    float weight


cdef struct Slot:
    uint64_t key
    int first  # entry, or -1


cdef struct View:
    int node
    int begin, end  # its features
    int depth  # of the last layer seen
    bint whole  # nothing lies beyond
    uint64_t digest
    float size, information  # the weights with and without their fading


cdef struct Proposal:
    int u, x
    float certainty  # the lead over the next best choice, as a multiple of what the two views differ by
    float fit  # what they share, likewise


cdef class Likeness(Arrays):
    cdef Pairing pairing
    cdef Feature* features
    cdef Entry* entries
    cdef Slot* table
    cdef int* queue
    cdef int used
    cdef View views[2 * MAX_GROUP]
    cdef float* shared  # rows by columns
    cdef float* costs
    cdef int column_of[MAX_GROUP]
    cdef int row_of[MAX_GROUP]
    cdef Proposal proposals[MAX_GROUP]
    cdef double jitter  # the share by which costs are disturbed, so that a second try differs
    cdef bint whole  # of the last comparison: a further look would show no more
    cdef float information  # the most that a view held

    cdef int look(self, View* view, int root, int level, int max_depth, int room) except -1
    cdef void summarise(self, View* view, int depth) noexcept
    cdef int overlap(self, int rows, int columns) except -1
    cdef int assign(self, int rows, int columns) except -1
    cdef float lead(self, int row, int rows, int columns) noexcept
    cdef int compare(self, int* ours, int rows, int* theirs, int columns, int level) except -1
    cdef int glance(self, View* view, int root, int level) except -1
