from graphiso.search._partition cimport Partition


cdef int separate_by_invariant(Partition root, Partition guide) except -1
