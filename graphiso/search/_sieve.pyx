"""A survey that only looks at the start of a long refinement, and so can only say no.

Where one step shatters a coarse partition, its first few splits already tell most nodes apart, at a small part of the
cost. An *end* is a node at the depth of the first path's first such step, refined just so far, or a leaf above that
depth. The sieve marks the trace of every end in a growing subtree around the first path. Below a node that is
isomorphic to that subtree's root, every end has a marked trace. So one end without refutes the node.
"""

cimport cython
from libc.limits cimport INT_MAX

from graphiso.search._partition cimport is_discrete, random_member
from graphiso.search._targets cimport choose_target

cdef enum:
    GLIMPSE = 24  # new cells, after which the refinement of an end stops
    WORTH_A_GLIMPSE = 4  # times as many cells make a step a shattering one
    PLACES = 1 << 21
    MAX_DISTINCT = PLACES // 4
    MAX_BOTTOM = 255  # so that a mark fits in a byte
    FAIR_TRIAL = 64  # ends, before the sieve is judged
    MAX_REPEATS = 16  # ends for each mark; more suggest symmetry, which the survey uses better
    WALKS = 3  # that a node must pass


cdef bint suits_a_sieve(Partition leaf, int floor) noexcept:
    return shattered_depth(leaf, floor) > floor + 1


cdef int shattered_depth(Partition leaf, int floor) noexcept:
    """Of the path's first node below `floor` that has many more cells than its parent, or else 0."""
    cdef int depth
    for depth in range(floor + 1, min(leaf.depth, <int>MAX_BOTTOM) + 1):
        if leaf.levels[depth].cell_count - leaf.levels[depth - 1].cell_count >= WORTH_A_GLIMPSE * GLIMPSE:
            return depth
    return 0


@cython.final
cdef class Sieve(Walk):
    def __cinit__(self, Partition leaf, int floor):
        cdef Partition end = leaf.clone()
        self.bottom = self.complete_depth = shattered_depth(leaf, floor)
        end.ascend(self.bottom)
        self.marks = <unsigned char*>self.allocate(PLACES, 1)
        self.begin_at_leaf(end, floor + 1)  # the children of the root are what there is to refute
        self.step(self.partition, leaf.levels[self.bottom - 1].vertex)
        self.arrive()

    cdef bint is_promising(self) noexcept nogil:
        cdef bint is_varied = self.ends < FAIR_TRIAL + MAX_REPEATS * self.distinct
        return is_varied and not self.finished and self.distinct < MAX_DISTINCT

    cdef bint enter(self, int v) except -1 nogil:
        self.step(self.partition, v)
        return True

    cdef int arrive(self) except -1 nogil:
        cdef int cell, place
        if not self.is_at_end(self.partition):
            cell = choose_target(self.partition)
            return self.open_node(cell, random_member(self.partition, cell))
        place = place_of(self.partition)
        self.ends += 1
        if not self.marks[place]:  # an earlier mark is from deeper down
            self.marks[place] = 1 + self.spine
            self.distinct += 1
        return self.retreat(self.partition.depth - 1)

    cdef int complete_spine(self) except -1 nogil:
        self.complete_depth = self.spine
        return 0

    cdef bint refutes(self, Partition other) except -1 nogil:
        """True only if the node of `other` is unlike the first path's at its depth. `other` comes back to it."""
        cdef int _, place, depth = other.depth
        if not self.complete_depth <= depth < self.bottom:
            return False
        for _ in range(WALKS):
            while not self.is_at_end(other):
                self.step(other, random_member(other, choose_target(other)))
            place = place_of(other)
            other.ascend(depth)
            if self.marks[place] <= depth:
                return True
        return False

    cdef int step(self, Partition partition, int v) except -1 nogil:
        if partition.depth + 1 == self.bottom:
            partition.cell_limit = partition.cell_count + GLIMPSE
        partition.descend(v, None, False)
        partition.cell_limit = INT_MAX
        return 0

    cdef bint is_at_end(self, Partition partition) noexcept nogil:
        return partition.depth == self.bottom or is_discrete(partition)


cdef inline int place_of(Partition partition) noexcept nogil:
    return ((partition.hash & partition.clock.hash_mask) >> 32) * PLACES >> 32
