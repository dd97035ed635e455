from libc.stdint cimport int64_t, uint64_t

from graphiso.subgraphs.finding._bits cimport has
from graphiso.subgraphs.finding._sides cimport Bundles, Numbers, Side, Store


# The steps of a proof, as docs/subgraphs.md defines them.
cdef enum:
    CLOSE = -1
    HALL = -2
    NEIGHBOURS = -3
    COLOURS = -4

cdef enum:
    MAX_ROWS = 512  # of one matching, whose time may grow with their cube

cdef struct Row:  # a pattern node that wants one of `values` for itself
    int node
    int size
    const int* values
    const int* kinds  # NULL, or for each value a bundle that has to fit `kind`
    int kind
    int chosen
    int reached_from
    int visit


cdef class Matcher(Store):
    cdef Row* rows
    cdef int* queue
    cdef int* taker  # for each target node, 1 + the row that has chosen it
    cdef int64_t work

    cdef int shortage(self, Problem problem, int count, const int* holder) noexcept nogil
    cdef int augment(self, Problem problem, int first, const int* holder) noexcept nogil


cdef class Problem(Store):
    cdef Side pattern, target
    cdef Bundles wanted, offered  # the pattern's and the target's, in the target's codes
    cdef bint induced
    cdef bint nests  # whether a bundle can fit one that is not equal to it
    cdef int* equal  # for each wanted bundle, the offered one that equals it, or -1
    cdef int* labels  # for each pattern node, its label as the target numbers it, or -1
    cdef int* pool_start  # a node's pool, in target.by_label, is all that have its label and at least its degree
    cdef int* pool_size
    cdef int* bound  # 1 + the last node of the pool
    cdef int* takes_all  # whether every target node below the bound suits the node
    cdef int* remaining  # at least the number of a node's candidates
    cdef int* anchor  # -1, or a node whose image has to come later than this one's
    cdef int* in_tail  # twins that may be counted as a set, once all other nodes are placed
    cdef int tail_size
    cdef int words  # in a set of target nodes
    cdef uint64_t* struck  # for each pattern node, the target nodes that were ruled out; NULL if too large
    cdef Numbers proof  # None unless one is wanted
    cdef readonly bint refuted
    cdef readonly bint settled  # filtering can do no more
    cdef Matcher matcher
    cdef int* stale  # whether a neighbour has lost candidates since the node was filtered
    cdef int cursor, position, survivors  # where filtering paused

    cdef bint includes(self, int kind, int other) noexcept nogil
    cdef void strike(self, int node, int value) noexcept nogil
    cdef bint has_room(self, int node, int value) noexcept nogil
    cdef int filter_node(self, int64_t limit) except -1


cdef class Engine(Store):
    cdef Problem problem
    cdef int n
    cdef int depth
    cdef bint deciding  # one mapping will do, so the search may restart and skip symmetric cases
    cdef bint proving
    cdef int* image  # -1 for a node that is not placed
    cdef int share, shares  # only mappings that put `pivot` on a node equal to share modulo shares
    cdef int pivot
    cdef uint64_t state
    cdef int restarts
    cdef int64_t failures, patience  # when the failures pass the patience, the search restarts
    cdef int64_t room  # how many more mappings to keep before pausing; negative to count them only
    cdef Numbers found
    cdef Numbers steps  # the part of the proof that is not yet known to be needed
    cdef readonly int64_t work
    cdef int64_t singles  # mappings that were counted one by one
    cdef int64_t* tally  # NULL, or how often the tail had each number of candidates
    cdef readonly bint exhausted

    cdef int search(self, int64_t limit) except -1 nogil
    cdef int report(self) except -1 nogil
    cdef int note_case(self, int node, int value) except -1 nogil
    cdef int note_close(self, int node) except -1 nogil
    cdef int note_hall(self, const int* nodes, int count) except -1 nogil
    cdef int commit(self) except -1 nogil


cdef inline bint fits(Problem problem, int kind, int other) noexcept nogil:
    return problem.equal[kind] == other or (problem.nests and problem.includes(kind, other))


cdef inline bint suits(Problem problem, int node, int value) noexcept nogil:
    if value >= problem.bound[node]:
        return False
    return problem.takes_all[node] or (  # in a large target, each look at a node is a cache miss
        problem.labels[node] == problem.target.labels[value]
        and fits(problem, problem.pattern.loops[node], problem.target.loops[value])
    )


cdef inline bint admits(Problem problem, int node, int value) noexcept nogil:
    if not suits(problem, node, value):
        return False
    return problem.struck == NULL or not has(problem.struck + <int64_t>node * problem.words, value)


cdef inline uint64_t random_bits(Engine engine) noexcept nogil:
    engine.state += 0x9E3779B97F4A7C15ULL
    cdef uint64_t bits = (engine.state ^ engine.state >> 32) * 0xD6E8FEB86659FD93ULL
    return bits ^ bits >> 32
