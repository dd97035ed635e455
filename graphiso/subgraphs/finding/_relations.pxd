from libc.stdint cimport int64_t, uint64_t

from graphiso.subgraphs.finding._problem cimport Problem
from graphiso.subgraphs.finding._sides cimport Store


cdef class Relations(Store):
    cdef Problem problem
    cdef readonly int count  # relation 0 is adjacency of any kind
    cdef int* between  # for each ordered pair of pattern nodes
    cdef int* kinds
    cdef int* paths
    cdef uint64_t* rows  # for each target node and each relation, the nodes that stand in it
    cdef int* ready
    cdef int* shared
    cdef uint64_t* levels

    cdef int64_t fill(self, int value) noexcept nogil
