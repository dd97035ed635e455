from graphiso.search._clock cimport Clock
from graphiso.search._coloured cimport ColouredGraph
from graphiso.search._memory cimport Ints
from graphiso.search._partition cimport Partition
from graphiso.search._pieces cimport Pieces


cdef class Pair:
    cdef Partition a, b
    cdef readonly bint is_balanced
    cdef readonly object surplus

    cpdef Ints search(self)
    cdef Ints by_position(self)
    cdef Ints match_pieces(self, Pieces of_a, Pieces of_b)
    cdef Ints match_whole(self, Partition leaf)


cdef list classify(list members)
cdef list members_of(Pieces pieces, bytes cells)
