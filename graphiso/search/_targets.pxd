from graphiso.search._partition cimport Partition


cdef int choose_target(Partition partition) except -1 nogil
cdef int descend_to_leaf(Partition partition) except -1 nogil
cdef Partition leaf_of_smaller_tree(Partition leaf)
