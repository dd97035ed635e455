from libc.stdint cimport uint64_t

from graphiso.search._clock cimport Clock
from graphiso.search._coloured cimport ColouredGraph


cdef int all_cliques(ColouredGraph graph, Clock clock, uint64_t* digests) except -1


cdef inline int ones(uint64_t bits) noexcept nogil:
    bits -= (bits >> 1) & 0x5555555555555555ULL
    bits = (bits & 0x3333333333333333ULL) + ((bits >> 2) & 0x3333333333333333ULL)
    return <int>((((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >> 56)
