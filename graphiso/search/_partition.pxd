from libc.stdint cimport uint64_t

from graphiso.search._clock cimport Clock
from graphiso.search._coloured cimport ColouredGraph
from graphiso.search._memory cimport Ints, Owner


cdef struct Vertex:
    int cell
    int position  # in `elements`
    int count  # arcs from the current splitter; 0 between splitters

cdef struct Cell:
    int start  # its vertices are elements[start:start + size]
    int size
    int parent  # the cell it was cut from, and rejoins on the way up
    int hits  # vertices that the current splitter reaches; 0 between splitters
    bint queued

cdef struct Level:  # a node on the path from the root
    uint64_t hash  # of the whole trace so far
    int cell_count
    int step_count
    int first_open  # all cells below this number are singletons
    int vertex  # individualised to reach the next level
    int target  # the cell that held it
    int target_size

cdef enum:
    CACHED = 1 << 15  # up to this many vertices, the arrays fit in a processor's cache

cdef enum:  # a trace beside its guide's
    SAME = 0
    BETTER = 1
    WORSE = 2


cdef class Partition(Owner):
    cdef ColouredGraph graph
    cdef Clock clock
    cdef int n
    cdef int target_rule  # see `choose_target`; canonical forms and pairs use 0
    cdef int cell_limit  # refinement stops early once it has made so many cells; see `_sieve`
    cdef int* elements
    cdef Vertex* vertices
    cdef Cell* cells  # numbered in order of creation
    cdef int cell_count
    cdef Level* levels
    cdef int depth
    cdef uint64_t* trace  # one entry per splitter
    cdef int step_count
    cdef uint64_t hash

    cdef int* queue  # singletons from the front, larger cells from the back
    cdef int singles_head, singles_tail, larger_head, larger_tail
    cdef int* touched
    cdef int* hit_cells
    cdef uint64_t* pairs
    cdef Ints arcs
    cdef Ints matrix  # None, or after `tabulate` a byte for each pair of vertices; clones share it

    cdef int tabulate(self) except -1
    cdef int start(self, Partition guide) except -1 nogil
    cdef int separate(self, const int* keys, Partition guide) except -1 nogil
    cdef int descend(self, int v, Partition guide, bint accept_better) except -1 nogil
    cdef void ascend(self, int depth) noexcept nogil
    cdef void assign(self, Partition other) noexcept nogil
    cdef Partition clone(self)
    cdef bint corresponds(self, Partition other, int* image) except -1 nogil

    cdef int refine(self, Partition guide, bint accept_better) except -1 nogil
    cdef int split_by(self, int splitter) except -1 nogil
    cdef int trace_singleton(self, int splitter, bint is_first) except -1 nogil
    cdef void look_ahead_in(self, Cell cell, int i) noexcept nogil
    cdef void look_ahead_in_queue(self) noexcept nogil
    cdef int only(self, int cell) noexcept nogil
    cdef void look_ahead(self, int third, int second, int first) noexcept nogil
    cdef int split_by_kind(self, int splitter) except -1 nogil
    cdef void split_touched(self, const int* touched, int size, bint counted) noexcept nogil
    cdef void split_in_two(self, int number, int hits, int count) noexcept nogil
    cdef void split_by_count(self, int number, int length) noexcept nogil
    cdef int add_part(self, int number, int count, int start, int size, int touched) noexcept nogil
    cdef int cut(self, int cell, int start, int size) noexcept nogil
    cdef void enqueue(self, int cell) noexcept nogil
    cdef int dequeue(self) noexcept nogil


cdef Partition new_partition(ColouredGraph graph, Clock clock)


cdef inline bint is_discrete(Partition partition) noexcept nogil:
    return partition.cell_count == partition.n


cdef inline int random_member(Partition partition, int cell) noexcept nogil:
    cdef Cell* chosen = &partition.cells[cell]
    if partition.n > CACHED and partition.depth > 64:  # one of very many steps, where a random read costs too much
        return partition.elements[chosen.start + chosen.size - 1]
    return partition.elements[chosen.start + partition.clock.random_below(chosen.size)]
