cdef enum:
    MAX_BLOCKS = 32  # of one store


cdef class Store:
    cdef void* blocks[MAX_BLOCKS]
    cdef int block_count

    cdef void* allocate(self, Py_ssize_t count, size_t size) except NULL
    cdef void* allocate_unset(self, Py_ssize_t count, size_t size) except NULL
    cdef void* keep(self, void* block) except NULL
    cdef int* integers(self, Py_ssize_t count) except NULL
    cdef int* copy(self, values) except NULL


cdef class Numbers:
    cdef int* data
    cdef readonly Py_ssize_t size
    cdef Py_ssize_t capacity

    cdef int reserve(self, Py_ssize_t more) except -1 nogil


cdef class Bundles(Store):
    cdef int count
    cdef int longest
    cdef int* starts
    cdef int* codes  # rising within a bundle


cdef class Side(Store):
    cdef readonly int n
    cdef readonly int arc_count
    cdef int* offsets
    cdef int* neighbours  # rising for each node, and without the node itself
    cdef int* kinds  # for each arc, the number of its bundle of parallel edges
    cdef int* degrees  # never rising
    cdef int* labels
    cdef int* loops  # for each node, the number of its bundle of loops
    cdef int* original  # a node's index in the Graph
    cdef int* place  # the inverse of that
    cdef int* label_starts
    cdef int* by_label  # the nodes, grouped by label and rising within a group
    cdef int label_count
    cdef int odd_cycle  # 1 if there is one, -1 if not, 0 if that is not known yet

    cdef int sort_by_degree(self, const int* degrees) except -1
    cdef int link(self, const int* tails, const int* heads, int edge_count) except -1
    cdef int group_by_label(self) except -1


cdef inline int push(Numbers numbers, int value) except -1 nogil:
    if numbers.size == numbers.capacity:
        numbers.reserve(1)
    numbers.data[numbers.size] = value
    numbers.size += 1
    return 0


cdef inline int arc_between(Side side, int node, int other) noexcept nogil:
    """Its number, or -1."""
    cdef int middle, low = side.offsets[node], high = side.offsets[node + 1], end = high
    while low < high:
        middle = low + (high - low) // 2
        if side.neighbours[middle] < other:
            low = middle + 1
        else:
            high = middle
    return low if low < end and side.neighbours[low] == other else -1
