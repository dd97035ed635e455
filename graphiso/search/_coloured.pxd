from graphiso.search._memory cimport Ints, Owner


cdef class ColouredGraph(Owner):
    cdef readonly int n
    cdef readonly int arc_count
    cdef int* offsets  # the arcs of v are offsets[v] up to offsets[v + 1]
    cdef int* neighbours  # w is listed once for v exactly when v is listed once for w; never v itself
    cdef int* kinds  # per arc, or NULL if all are alike; the kind of (v, w) determines that of (w, v)
    cdef int* colours  # per vertex, below n

    cdef int reserve(self, int n, int arc_count, bint with_kinds) except -1
    cdef bint keeps_arcs_of(
        self, int v, ColouredGraph other, const int* image, int* seen
    ) noexcept nogil
    cdef bint maps_onto(self, ColouredGraph other, const int* image) except -1 nogil
    cdef bint is_identical(self, ColouredGraph other) noexcept
    cdef ColouredGraph induced(self, const int* vertices, int size, int* local)
    cdef ColouredGraph localised(self)
    cdef bytes serialised(self, const int* order)
