from libc.stdint cimport int64_t, uint64_t

from graphiso.subgraphs.finding._sides cimport Numbers


cdef class Memories:
    cdef int n, target_size, words
    cdef Numbers entries  # each is a node, its value or -1 at the end of a memory, and its domain
    cdef Py_ssize_t start  # of the memory that is being written
    cdef Numbers mentions  # linked lists of memories: each link is the end of the next one, and a memory's start
    cdef int* first_mention  # for each node and value; NULL until there is a memory

    cdef int add(self, int node, int value, const uint64_t* domain) except -1 nogil
    cdef int recall(self, int node, const int* image, uint64_t* domains, int* sizes, int64_t* work) noexcept nogil
