from graphiso.search._generators cimport Generators
from graphiso.search._memory cimport Ints
from graphiso.search._partition cimport Partition


cdef Generators sampled_chain(Partition leaf, Partition scratch, Ints starts)
cdef int add_stabiliser(Generators known, Partition partition, int floor, Generators found) except -1
