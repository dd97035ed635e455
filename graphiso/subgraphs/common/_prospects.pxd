from graphiso.subgraphs.common._arcs cimport Owner, View
from graphiso.subgraphs.common._embedding cimport Fragment, Mapping


cdef struct Region:
    # The unmapped nodes of one graph that the fragment can still grow to.
    int* nodes
    int size
    char* holds


cdef class Prospects(Owner):
    cdef const Fragment* fragment
    cdef const Mapping* mapping
    cdef char* is_barred  # for each edge of the first graph
    cdef bint connected
    cdef bint is_closed  # whether every edge between mapped nodes is shared already, if it can be
    cdef Region regions[2]
    cdef int* reverse  # for each kind of the first graph, the kind of the arc back; -1 for a loop
    cdef int* quota  # for each kind, the fewest arcs that any graph has
    cdef int* slot_start  # for each kind, a slot for a node's first arc of it, one for its second, and so on
    cdef int* slots
    cdef int* own_tally  # by kind; both are zero between uses
    cdef int* other_tally
    cdef int* gain  # by kind, the arcs that can be shared within the regions
    cdef int* supply  # by kind, the arcs that the first region has
    cdef int* label_tally

    # What `assess` finds:
    cdef int more_edges
    cdef int more_nodes
    cdef int next_arc  # the best to branch on, or -1
    cdef double next_cost

    cdef void assess(self) noexcept nogil
    cdef void assess_border(self, int node) noexcept nogil
    cdef void fill_slots(self) noexcept nogil
    cdef void empty_slots(self) noexcept nogil
    cdef void choose_seed(self) noexcept nogil
    cdef void consider(self, int arc, double cost) noexcept nogil
