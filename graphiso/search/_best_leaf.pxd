from graphiso.search._partition cimport Partition


cdef Partition best_leaf(Partition root)
