from graphiso.search._memory cimport Ints
from graphiso.search._partition cimport Partition


cdef int prime_under(int size) noexcept
cdef dict parity_step(Partition leaf, Ints names_a, Partition node, Ints names_b, int prime)
