from libc.stdint cimport int64_t

from graphiso.search._partition cimport Partition
from graphiso.search._walk cimport Walk


cdef class Sieve(Walk):
    cdef int bottom  # the depth of the ends
    cdef int complete_depth  # all ends below the first path's node at this depth are marked
    cdef unsigned char* marks  # by trace: 1 + the depth of the path's deepest node with such an end below it, or 0
    cdef int64_t ends, distinct  # how many were reached, and how many of them made a new mark

    cdef bint is_promising(self) noexcept nogil
    cdef bint refutes(self, Partition other) except -1 nogil
    cdef int step(self, Partition partition, int v) except -1 nogil
    cdef bint is_at_end(self, Partition partition) noexcept nogil


cdef bint suits_a_sieve(Partition leaf, int floor) noexcept
