from graphiso.search._memory cimport Ints, Owner
from graphiso.search._partition cimport Partition


cdef class Generators:
    cdef Ints starts  # generator g takes moved[i] to images[i], for i from starts[g] up to starts[g + 1]
    cdef Ints moved
    cdef Ints images
    cdef readonly int count

    cdef int move(self, int v, int image) except -1 nogil
    cdef int finish(self) except -1 nogil
    cdef int add(self, const int* image, int n) except -1 nogil
    cdef int adopt(self, Generators other, int g, const int* names) except -1 nogil
    cdef void clear(self) noexcept nogil
    cdef bint keeps_cells(self, int g, Partition partition) noexcept nogil


cdef class Orbits(Owner):
    cdef int* parents
    cdef int* sizes  # valid at roots
    cdef int* marks  # at roots; a merged orbit keeps the larger

    cdef void isolate(self, int v) noexcept nogil
    cdef int find(self, int v) noexcept nogil
    cdef bint unite(self, int v, int w) noexcept nogil
    cdef bint absorb(self, Generators generators, int g) noexcept nogil
    cdef bint absorb_within(self, Generators generators, int g, Partition partition, int cell) noexcept nogil
