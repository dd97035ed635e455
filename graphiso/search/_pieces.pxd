from graphiso.search._coloured cimport ColouredGraph
from graphiso.search._generators cimport Orbits
from graphiso.search._memory cimport Ints
from graphiso.search._partition cimport Partition


cdef class Pieces:
    cdef Partition root
    cdef dict by_cells  # the cells of a piece's vertices, as bytes -> those pieces, each an Ints in that order
    cdef int count
    cdef Ints loose  # cells of two or more vertices that have no links: any order of them is as good
    cdef bint is_whole  # one piece holds every vertex
    cdef Ints scratch

    cdef int link(self, int cell, Orbits linked, Ints usual, Ints votes, Ints joined) except -1 nogil
    cdef int gather(self, Orbits linked) except -1
    cdef ColouredGraph graph_of(self, Ints piece)
    cdef bint is_rigid(self, Ints piece) noexcept


cdef Ints reordered(Ints piece, Ints order)
