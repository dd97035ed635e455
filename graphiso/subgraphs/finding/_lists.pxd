from libc.stdint cimport int64_t

from graphiso.subgraphs.finding._problem cimport Engine
from graphiso.subgraphs.finding._sides cimport Numbers, Side


cdef struct List:
    int64_t start  # in the arena
    int size  # -1 if no neighbour is placed

cdef struct Mark:  # a state to go back to
    int frontier_size
    int64_t arena_size, trail_size


cdef class ListEngine(Engine):
    cdef Side pattern, target
    cdef List* lists
    cdef List* trail  # the lists that placements replaced, at most one for each arc
    cdef int* trail_nodes
    cdef int64_t trail_size
    cdef Numbers arena
    cdef int* frontier  # the unplaced nodes that have a list
    cdef int frontier_size
    cdef int* holder  # for each target node, 1 + the pattern node on it
    cdef int* arc_to  # for each target node, 1 + an arc that leads to it: the latest that was marked
    cdef int* open_degree  # the neighbours that are not placed

    cdef int place(self, int node, int value) except -2 nogil
    cdef void lift(self, int node, const Mark* mark) noexcept nogil
