from graphiso.subgraphs.common._arcs cimport Owner, View


cdef class Cycles(Owner):
    cdef const View* graph
    cdef int* is_cyclic  # for each edge, whether it may be shared only as part of a cycle
    cdef char* is_present  # the caller's choice among these; `drop_bridges` narrows it
    cdef int* depth
    cdef int* highest
    cdef int* cursor
    cdef int* path

    cdef void drop_bridges(self) noexcept nogil
