"""The leaf that defines a graph's canonical order: the best trace, then the greatest renamed graph."""

cimport cython
from libc.stdint cimport INT64_MAX
from libc.string cimport memcpy

from graphiso.search._invariants cimport are_equal, guessed_keys, keys_of, separate_by, work_of_keys
from graphiso.search._memory cimport Ints, copy_of
from graphiso.search._partition cimport BETTER, SAME, WORSE, Cell, is_discrete, random_member
from graphiso.search._targets cimport choose_target, descend_to_leaf
from graphiso.search._walk cimport Walk

cdef enum:
    TIES = 4  # so many equal children in a row suggest an orbit, where looking further gains nothing
    DEEP = 16  # levels; below a path this long, the search is too dear to repeat for each better child of the root


cdef Partition best_leaf(Partition root):
    """Split `root` by the vertex invariant, and search below it. It is used up."""
    cdef Ints keys, guess = guessed_keys(root)
    cdef BestLeafWalk walk = None
    if guess is None:
        keys = keys_of(root, None)
    else:
        walk = begin_search(root.clone(), guess)
        with nogil:
            walk.run_while_fruitful(work_of_keys(root))
        keys = keys_of(root, walk.orbits)
    if guess is None or not are_equal(keys, guess):
        walk = begin_search(root, keys)
    if walk is None:
        return root
    with nogil:
        walk.run(INT64_MAX // 2)
    return walk.best


cdef BestLeafWalk begin_search(Partition root, Ints keys):
    """None if the keys leave nothing to search. A guess splits no cell, so it always leaves something."""
    separate_by(root, keys, None)
    root.tabulate()
    with nogil:
        descend_to_leaf(root)
    if root.depth == 0:
        return None
    if root.depth >= DEEP:
        improve_top(root)
    cdef BestLeafWalk walk = BestLeafWalk(root)
    walk.sample(root)
    return walk


cdef int improve_top(Partition leaf) except -1:
    """Move to a leaf below the best child of the root, as far as a short look shows."""
    cdef Partition other = leaf.clone()
    other.ascend(0)
    cdef Cell cell = other.cells[leaf.levels[0].target]
    cdef Ints children = copy_of(other.elements + cell.start, cell.size)
    cdef int i, order, ties = 0
    with nogil:
        for i in range(cell.size):
            order = other.descend(children.data[i], leaf, True)
            other.ascend(0)
            if order == BETTER:
                leaf.ascend(0)
                leaf.descend(children.data[i], None, False)
            ties = ties + 1 if order == SAME else 0
            if ties == TIES:
                break
        descend_to_leaf(leaf)
    return 0


@cython.final
cdef class BestLeafWalk(Walk):
    cdef Partition best
    cdef bint ahead  # the current path has beaten `best`, which is replaced at the next leaf

    def __cinit__(self, Partition leaf):
        self.best = leaf
        self.begin_at_leaf(leaf, 0)

    cdef bint enter(self, int v) except -1 nogil:
        if self.ahead:
            return Walk.enter(self, v)
        cdef int order = self.partition.descend(v, self.best, True)
        self.ahead = order == BETTER
        return order != WORSE

    cdef int arrive(self) except -1 nogil:
        cdef int cell, fork = self.spine
        if not is_discrete(self.partition):
            cell = choose_target(self.partition)
            if self.ahead and self.partition.depth + 1 < self.best.depth:
                return self.open_node(cell, self.promising(cell))
            return self.open_node(cell, random_member(self.partition, cell))
        if not self.ahead and self.partition.corresponds(self.best, self.image):
            self.record_image()
            while self.partition.levels[fork].vertex == self.best.levels[fork].vertex:
                fork += 1
            return self.retreat(fork)
        if self.ahead or self.wins_tie():
            self.best.assign(self.partition)
        self.ahead = False
        return self.retreat(self.partition.depth - 1)

    cdef bint wins_tie(self) except -1 with gil:
        """Only a hash collision gives unlike leaves one trace."""
        graph = self.partition.graph
        return graph.serialised(self.partition.elements) > graph.serialised(self.best.elements)

    cdef int promising(self, int number) except -1 nogil:
        """The child with the best trace, as far as a short look shows. `best` is beaten, so it is scratch.

        Without this look, each level of a deep tree could overturn the best leaf and repeat all below.
        """
        cdef int depth = self.partition.depth, start = self.partition.step_count
        cdef Cell cell = self.partition.cells[number]
        cdef int i, order = SAME, leader = -1, ties = 0
        memcpy(self.image, self.partition.elements + cell.start, cell.size * sizeof(int))
        for i in range(cell.size):
            if i:
                order = self.partition.descend(self.image[i], self.best, True)
            else:
                self.partition.descend(self.image[i], None, False)
            if i == 0 or order == BETTER:
                leader = self.image[i]
                self.best.levels[depth + 1] = self.partition.levels[depth + 1]
                memcpy(
                    self.best.trace + start,
                    self.partition.trace + start,
                    (self.partition.step_count - start) * sizeof(self.best.trace[0]),
                )
            self.partition.ascend(depth)
            ties = ties + 1 if i and order == SAME else 0
            if ties == TIES:
                break
        return leader
