from graphiso.search._partition cimport Partition


cdef int separate_by_cycles(Partition root, Partition guide) except -1
