from graphiso.matching.sparse._pairing cimport Arrays, Pairing


cdef class Incumbent(Arrays):
    cdef Pairing pairing
    cdef int* kept  # each node's mate in the best mapping
    cdef object kept_array
    cdef char* fixed  # the seeds
    cdef int* region  # nodes from which each part that differs from the best mapping can be reached
    cdef int region_count
    cdef int* part
    cdef int* conflicts  # every node in conflict, and some that have been since `prune_conflicts`
    cdef char* is_listed
    cdef readonly int conflict_count
    cdef readonly double gain

    cdef void keep(self, int v) noexcept
    cdef void enlist(self, int v) noexcept
    cdef void free_all(self) noexcept
    cdef void merge(self) noexcept
    cdef int weigh_part(self, int root, double* old, double* new) noexcept
    cdef bint is_kept_when_mixed(self, int arc, int v, int w) noexcept
    cdef int reach(self, int v, int count) noexcept


cdef double pair_gain(Pairing pairing, int u, int x) noexcept
