"""A table of every node, up to symmetry, in a growing subtree around the first path.

If some node elsewhere is isomorphic to that subtree's root, *any* walk down from it ends at a leaf in the table.
So one walk settles what would take a search of a whole subtree, and a tree of N nodes costs about the square
root of N (the balanced splits of Anders and Schweitzer).
"""

cimport cython

from graphiso.search._memory cimport push, zeros
from graphiso.search._partition cimport is_discrete, random_member
from graphiso.search._targets cimport choose_target

cdef enum:
    EMPTY = 0
    INNER = -1
    MAX_NODES = 1 << 22  # 256 MB of slots
    MAX_PATH_WORDS = 1 << 25


@cython.final
cdef class Survey(Walk):
    def __cinit__(self, Partition leaf, int floor):
        cdef int depth
        self.first, self.replay, self.complete_depth = leaf, leaf.clone(), leaf.depth
        self.paths = zeros(1)
        self.resize(64)
        for depth in range(floor, leaf.depth):
            self.insert(leaf.levels[depth].hash, INNER)
        self.store_leaf(leaf, leaf.depth)
        self.begin_at_leaf(leaf, floor)

    cdef bint is_full(self) noexcept nogil:
        return self.used > MAX_NODES or self.paths.size > MAX_PATH_WORDS

    cdef int arrive(self) except -1 nogil:
        cdef int cell, fork = self.spine
        if not is_discrete(self.partition):
            if not self.contains(self.partition.hash):
                self.insert(self.partition.hash, INNER)
            cell = choose_target(self.partition)
            return self.open_node(cell, random_member(self.partition, cell))
        if not self.find_leaf(self.partition, 0, self.image):
            self.store_leaf(self.partition, self.spine)
            return self.retreat(self.partition.depth - 1)
        self.record_image()
        while self.partition.levels[fork].vertex == self.replay.levels[fork].vertex:
            fork += 1
        return self.retreat(fork)

    cdef int complete_spine(self) except -1 nogil:
        self.complete_depth = self.spine
        return 0

    cdef bint probe(self, Partition other, int floor, int* image) except -1 nogil:
        """Walk `other` down once, and leave in `image` its isomorphism to a leaf of the table, if any.

        Leaves that leave the first path above `floor` do not count.
        """
        while not is_discrete(other):
            other.descend(random_member(other, choose_target(other)), None, False)
            if not self.contains(other.hash):
                return False
        return self.find_leaf(other, floor, image)

    cdef bint find_leaf(self, Partition other, int floor, int* image) except -1 nogil:
        cdef Slot* slots = <Slot*>self.table.data
        cdef uint64_t hash = other.hash & other.clock.hash_mask
        cdef Py_ssize_t i = hash & (self.slot_count - 1)
        while slots[i].entry != EMPTY:
            if slots[i].hash == hash and slots[i].entry != INNER and self.paths.data[slots[i].entry] >= floor:
                self.revisit(slots[i].entry)
                if other.corresponds(self.replay, image):
                    return True
            i = (i + 1) & (self.slot_count - 1)
        return False

    cdef bint contains(self, uint64_t hash) noexcept nogil:
        cdef Slot* slots = <Slot*>self.table.data
        hash &= self.first.clock.hash_mask
        cdef Py_ssize_t i = hash & (self.slot_count - 1)
        while slots[i].entry != EMPTY and slots[i].hash != hash:
            i = (i + 1) & (self.slot_count - 1)
        return slots[i].entry != EMPTY

    cdef int insert(self, uint64_t hash, int entry) except -1 nogil:
        if 2 * self.used >= self.slot_count:
            with gil:
                self.resize(2 * self.slot_count)
        cdef Slot* slots = <Slot*>self.table.data
        hash &= self.first.clock.hash_mask
        cdef Py_ssize_t i = hash & (self.slot_count - 1)
        while slots[i].entry != EMPTY:
            i = (i + 1) & (self.slot_count - 1)
        slots[i] = Slot(hash, entry)
        self.used += 1
        return 0

    cdef int resize(self, Py_ssize_t slot_count) except -1:
        cdef Ints old = self.table
        cdef Py_ssize_t i, old_count = self.slot_count
        self.table = zeros(slot_count * sizeof(Slot) // sizeof(int))
        self.slot_count, self.used = slot_count, 0
        for i in range(old_count):
            if (<Slot*>old.data)[i].entry != EMPTY:
                self.insert((<Slot*>old.data)[i].hash, (<Slot*>old.data)[i].entry)
        return 0

    cdef int store_leaf(self, Partition leaf, int fork) except -1 nogil:
        """A leaf is kept as its path: far smaller than its order of the vertices, and seldom needed again."""
        cdef int depth
        self.insert(leaf.hash, self.paths.size)
        push(self.paths, fork)
        push(self.paths, leaf.depth)
        for depth in range(fork, leaf.depth):
            push(self.paths, leaf.levels[depth].vertex)
        return 0

    cdef int revisit(self, int entry) except -1 nogil:
        """Move `replay` to a stored leaf."""
        cdef int depth, v, fork = self.paths.data[entry]
        for depth in range(self.paths.data[entry + 1]):
            v = self.first.levels[depth].vertex if depth < fork else self.paths.data[entry + 2 + depth - fork]
            if depth < self.replay.depth and self.replay.levels[depth].vertex != v:
                self.replay.ascend(depth)
            if depth == self.replay.depth:
                self.replay.descend(v, None, False)
        return 0
