from libc.stdint cimport uint64_t

from graphiso.matching.sparse._pairing cimport Arrays, Pairing, Ranked

cdef enum:
    ROUNDS = 8  # of refinement. More would seldom part two nodes, and an edit spoils all colours that reach it


cdef struct Tally:
    uint64_t key
    int count[2]  # in each graph


cdef class Colours(Arrays):
    cdef Pairing pairing
    cdef uint64_t* colour  # 0 outside a call
    cdef uint64_t* following
    cdef Tally* tallies
    cdef int* slots  # of each listed node's tally
    cdef int* depth  # of each node: the last round in which the other graph had its colour
    cdef int* lone_rounds  # in how many of those it was the only one on each side
    cdef Ranked* classes  # the result of `classify`

    cdef int tally(self, int* listed, int count) except -1
    cdef int refine(self, int* listed, int count) except -1
    cdef int classify(self, int* listed, int count, bint by_piece) except -1
    cdef int colour_pieces(self, int* listed, int count) except -1
    cdef int shortest_cycle(self, int root, int radius, int* queue, int* branch) except -1
