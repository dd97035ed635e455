from libc.stdint cimport int64_t

from graphiso.search._clock cimport Clock


cdef struct Triple:
    int second
    int third
    int sense


cdef struct View:
    int node_count
    int edge_count
    int label_count  # above every label of the graphs that were coded together
    int kind_count  # likewise for the kinds
    int* label
    int* start  # a node's arcs are start[v] to start[v + 1]; an edge has one at each end, and a loop has one
    int* tail
    int* head
    int* kind  # equal for two arcs exactly if one may be mapped to the other
    int* edge
    int* arc_of_edge
    int* twin  # the first of the nodes that can be swapped with this one while all others stay
    int symmetry_count
    int* symmetries  # further automorphisms, one after another
    int* triple_start  # for each edge, the triples that begin with it; NULL if there are none at all
    Triple* triples


cdef class Owner:
    cdef void** blocks
    cdef int block_count

    cdef void* allocate(self, Py_ssize_t count, size_t size) except NULL
    cdef int* filled(self, Py_ssize_t count, int value) except NULL
    cdef int* copied(self, array) except NULL


cdef class Arcs(Owner):
    cdef View view


cdef class Incumbent(Owner):
    cdef readonly int64_t score
    cdef int node_count
    cdef int edge_count
    cdef int target_count
    cdef int* node_images  # a row for each graph after the first, with -1 for what is not shared
    cdef int* edge_images


cdef class ExactSearch(Owner):
    cdef Incumbent best
    cdef Clock clock

    cdef int step(self) except -1 nogil


cdef object as_array(const int* data, Py_ssize_t count)
cdef int keep_largest_piece(const View* graph, int* partner, const int* images, int* piece, int* queue) noexcept nogil


cdef inline int degree(const View* graph, int node) noexcept nogil:
    return graph.start[node + 1] - graph.start[node]


cdef inline bint breaks_a_triple(const View* source, const View* target, const int* image, int edge) noexcept nogil:
    """Whether `edge` and two other mapped edges have one sense here, and their images the other."""
    cdef int i, j
    cdef const Triple* own
    cdef const Triple* other
    if source.triple_start == NULL or target.triple_start == NULL:
        return False
    for i in range(source.triple_start[edge], source.triple_start[edge + 1]):
        own = &source.triples[i]
        if image[own.second] < 0 or image[own.third] < 0:
            continue
        for j in range(target.triple_start[image[edge]], target.triple_start[image[edge] + 1]):
            other = &target.triples[j]
            if other.second == image[own.second] and other.third == image[own.third] and other.sense != own.sense:
                return True
    return False
