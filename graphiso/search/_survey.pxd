from libc.stdint cimport uint64_t

from graphiso.search._memory cimport Ints
from graphiso.search._partition cimport Partition
from graphiso.search._walk cimport Walk


cdef struct Slot:
    uint64_t hash
    int entry  # EMPTY, INNER, or where a leaf starts in `paths`


cdef class Survey(Walk):
    cdef Partition first  # the leaf of the first path
    cdef Partition replay  # at the leaf that was looked up last
    cdef int complete_depth  # everything below the first path's node at this depth is in the table
    cdef Ints table  # of Slots, with open addressing
    cdef Py_ssize_t slot_count, used
    cdef Ints paths  # per leaf: the depth where it leaves the first path, its own depth, the vertices between

    cdef bint is_full(self) noexcept nogil
    cdef bint probe(self, Partition other, int floor, int* image) except -1 nogil
    cdef bint find_leaf(self, Partition other, int floor, int* image) except -1 nogil
    cdef bint contains(self, uint64_t hash) noexcept nogil
    cdef int insert(self, uint64_t hash, int entry) except -1 nogil
    cdef int store_leaf(self, Partition leaf, int fork) except -1 nogil
    cdef int revisit(self, int entry) except -1 nogil
    cdef int resize(self, Py_ssize_t slot_count) except -1
