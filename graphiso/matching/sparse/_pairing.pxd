from libc.stdint cimport uint32_t, uint64_t

from graphiso.search._clock cimport Clock

cdef enum:
    TRAITS = 5  # of a node: its kind, rough degree, degree, and colours after one and two rounds


cdef struct Node:
    int start, stop  # its arcs, sorted by head
    int mate  # in the other graph, or -1 while it is free
    int free  # the number of its free neighbours
    int kind
    int mark  # equals the last stamp once a walk has seen it
    uint32_t trait[TRAITS]
    float rarity[TRAITS]  # what each trait tells beyond the one before, in nats


cdef struct Part:
    int channel, label
    double weight


cdef struct Ranked:
    double rank
    uint64_t key
    int node


cdef class Arrays:
    cdef list owned

    cdef void* hold(self, array, dtype) except NULL
    cdef void* zeros(self, Py_ssize_t count, size_t size) except NULL


cdef class Pairing(Arrays):
    cdef readonly int split, n  # the first graph has the nodes below `split`, the second the others
    cdef Node* nodes
    cdef int* heads
    cdef int* arc_kinds
    cdef int* tints  # of each kind: what of it counts as a colour
    cdef int* kind_starts
    cdef Part* parts
    cdef double* worth  # of keeping a part, by channel
    cdef double* penalty  # if its label differs
    cdef double* own_gain  # of each kind against itself
    cdef bint plain  # all arcs are of one kind
    cdef int stamp
    cdef Clock clock

    cdef int new_stamp(self) noexcept
    cdef void join(self, int u, int x) noexcept
    cdef void release(self, int u) noexcept
    cdef double gain(self, int a, int b) noexcept
    cdef double arc_gain(self, int arc, int x, int y) noexcept
    cdef double uniform(self) noexcept


cdef void sort_ranked(Ranked* items, int count) noexcept


cdef inline uint64_t scramble(uint64_t x) noexcept:
    x = (x ^ (x >> 31)) * 0x9E3779B97F4A7C15ULL + 0x632BE59BD9B4E019ULL
    x = (x ^ (x >> 29)) * 0xBF58476D1CE4E5B9ULL
    return x ^ (x >> 32)


cdef inline int degree(Node* node) noexcept:
    return node.stop - node.start


cdef inline int find_arc(Pairing pairing, int x, int y) noexcept:
    """The arc from x to y, or -1."""
    cdef int low = pairing.nodes[x].start, count = pairing.nodes[x].stop - low, half
    if count == 0:
        return -1
    while count > 1:
        half = count >> 1
        low += half if pairing.heads[low + half] <= y else 0
        count -= half
    return low if pairing.heads[low] == y else -1
