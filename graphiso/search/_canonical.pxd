from graphiso.search._clock cimport Clock
from graphiso.search._coloured cimport ColouredGraph
from graphiso.search._memory cimport Ints
from graphiso.search._pieces cimport Pieces


cpdef Ints canonical_order(ColouredGraph graph, Clock clock)
cdef tuple canonical_piece(Pieces pieces, Ints piece)
