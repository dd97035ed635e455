from graphiso.search._generators cimport Generators
from graphiso.search._memory cimport Ints, Owner
from graphiso.search._partition cimport Partition


cdef class Mirror(Owner):
    cdef Partition left  # follows the walk's partition, lazily
    cdef int shared_depth  # how far the two paths are known to agree
    cdef Ints differing
    cdef int* image  # the identity between calls
    cdef int* seen

    cdef bint find(self, Partition right, int sibling, Generators found) except -1 nogil
    cdef bint move_to(self, Partition right, int sibling) except -1 nogil
    cdef bint align(self, Partition right) except -1 nogil
    cdef int note_differences(self, Partition right) except -1 nogil
    cdef int counterpart(self, Partition right, int v) noexcept nogil
    cdef bint record(self, Partition right, Generators found) except -1 nogil
