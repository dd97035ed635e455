from libc.stdint cimport int64_t, uint32_t

from graphiso.subgraphs.common._arcs cimport Owner, View
from graphiso.subgraphs.common._lanes cimport Lanes


cdef struct Pair:
    int node[2]
    int loss  # by how much the bound falls if the pair is taken
    uint32_t lanes  # in which it does


cdef struct Node:
    Lanes neighbours  # the live ones, by the lane of their cell
    int choices  # its open pairs; a node with any is live
    int cell
    int touched  # its mapped neighbours
    int live_degree
    bint is_reached
    bint is_safe  # whether one of its pairs loses nothing
    uint32_t lanes_lost  # each of its other pairs loses in one of these


cdef struct Half:
    const View* graph
    Node* nodes
    int* live
    int live_count
    int* cell_size
    Lanes spare  # by lane, the nodes that this side has more than the other


cdef class Cells(Owner):
    cdef Half halves[2]
    cdef Pair* pairs
    cdef int pair_count
    cdef int* parent  # joins provisional cells
    cdef int* number  # of the final cell, for each provisional one
    cdef int* queue
    cdef uint32_t* conflicts
    cdef int capacity  # the most pairs that the cells can still give
    cdef int64_t work

    cdef int narrow(self, int count, int wanted, bint connected) noexcept nogil
    cdef void survey(self, int count) noexcept nogil
    cdef int without_unreachable(self, int count) noexcept nogil
    cdef void count_neighbours(self) noexcept nogil
    cdef int without_losers(self, int count, int slack) noexcept nogil
    cdef bint has_conflicts(self, int slack, bint* has_shrunk) noexcept nogil


cdef inline void swap(Pair* pairs, int i, int j) noexcept nogil:
    cdef Pair held = pairs[i]
    pairs[i] = pairs[j]
    pairs[j] = held


cdef inline bint is_needed(const Half* halves, int side, int cell) noexcept nogil:
    """Whether the bound counts on every node of this side of the cell."""
    return halves[side].cell_size[cell] <= halves[1 - side].cell_size[cell]
