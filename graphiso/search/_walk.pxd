from libc.stdint cimport int64_t, uint64_t

from graphiso.search._generators cimport Generators, Orbits
from graphiso.search._memory cimport Ints, Owner
from graphiso.search._mirror cimport Mirror
from graphiso.search._partition cimport Partition


cdef struct Frame:  # an open node
    int cell  # its children are this cell's vertices
    int first  # children[first:cursor] have been tried, children[cursor:end] are waiting
    int cursor
    int end
    bint listed  # whether the whole cell has been copied there
    int deviations  # children refused on their trace
    int failures  # children entered and left again
    int sibling  # an earlier child that was entered, or -1
    uint64_t sibling_hash
    int deepest  # the greatest depth reached below
    int64_t automorphisms_seen

cdef struct Tally:  # of the mirror, at one depth
    int chances
    int credit


cdef class Walk(Owner):
    cdef Partition partition
    cdef Frame* frames
    cdef Ints children
    cdef int floor  # the depth of the subtree's root
    cdef int spine  # the depth of the deepest open node on the first path, or -1 without one
    cdef bint finished
    cdef int* image  # scratch for a mapping

    cdef Generators recent
    cdef Generators strong  # enough to generate each stabiliser along the first path
    cdef int64_t automorphism_count
    cdef Orbits orbits  # under all automorphisms found; they fix the path down to `spine`
    cdef Orbits local_orbits
    cdef Generators sampled  # those from sampled_starts[d] up to the next start fix the first path down to depth d
    cdef Ints sampled_starts
    cdef Mirror mirror
    cdef Tally* tallies

    cdef int begin(self, Partition partition) except -1
    cdef int begin_at_leaf(self, Partition leaf, int floor) except -1
    cdef int sample(self, Partition leaf) except -1
    cdef int absorb_sampled(self, int depth) except -1 nogil
    cdef int run(self, int64_t work) except -1 nogil
    cdef int run_while_fruitful(self, int64_t turn) except -1 nogil

    cdef bint enter(self, int v) except -1 nogil
    cdef int arrive(self) except -1 nogil
    cdef bint is_hopeless(self, int depth) noexcept nogil
    cdef int complete_spine(self) except -1 nogil

    cdef int open_node(self, int cell, int first_child) except -1 nogil
    cdef int retreat(self, int depth) except -1 nogil
    cdef int record_image(self) except -1 nogil
    cdef int absorb_latest(self) except -1 nogil
    cdef int next_child(self, Frame* frame) except -2 nogil
    cdef int next_on_spine(self, Frame* frame) except -2 nogil
    cdef int list_children(self, Frame* frame) except -1 nogil
    cdef int drop_equivalent(self, Frame* frame) except -1 nogil
    cdef bint mirrors_sibling(self, Frame* frame, int v) except -1 nogil
