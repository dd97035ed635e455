from libc.stdint cimport int64_t

from graphiso.subgraphs.finding._sides cimport Store


cdef struct Move:
    int generator
    int image


cdef class Orbits(Store):
    cdef int n
    cdef int* starts  # of each node's moves
    cdef Move* moves
    cdef int* blocked  # for each generator, how many placed nodes it moves
    cdef int* seen  # all zero between uses
    cdef int* members  # room for one orbit at each depth

    cdef int find(self, int node, int* orbit, int64_t* work) noexcept nogil


cdef inline bint is_moved(Orbits orbits, int node) noexcept nogil:
    return orbits.starts[node] < orbits.starts[node + 1]


cdef inline void block(Orbits orbits, int node, int change) noexcept nogil:
    """With a `change` of 1 when the node is placed, and of -1 when it is lifted."""
    cdef int at
    for at in range(orbits.starts[node], orbits.starts[node + 1]):
        orbits.blocked[orbits.moves[at].generator] += change
