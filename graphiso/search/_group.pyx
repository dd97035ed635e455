"""The automorphism group, as a base and strong generators: the group of each piece, and swaps of pieces."""

cimport cython
from libc.stdint cimport int64_t

from graphiso.search._clock cimport Clock
from graphiso.search._coloured cimport ColouredGraph
from graphiso.search._invariants cimport are_equal, guessed_keys, keys_of, separate_by, work_of_keys
from graphiso.search._generators cimport Generators, Orbits
from graphiso.search._matcher cimport GroupWalk, begin_group, race, run_alone
from graphiso.search._memory cimport Ints, push, zeros
from graphiso.search._pair cimport classify, members_of
from graphiso.search._partition cimport Cell, Partition, new_partition
from graphiso.search._pieces cimport Pieces
from graphiso.search._targets cimport descend_to_leaf, leaf_of_smaller_tree

cdef enum:
    SHORT_PATH = 6  # levels; one more or less changes such a tree so much that it pays to look round early
    FIRST_TRY = 8  # passes over the graph before that


cdef GroupWalk first_walk(Partition root):
    """Where the vertex invariant seems to split nothing, it is counted only once the walk stalls."""
    cdef Ints guess = guessed_keys(root)
    if guess is None:
        return walk_below(root, keys_of(root, None))
    cdef GroupWalk walk = walk_below(root.clone(), None)
    with nogil:
        walk.run_while_fruitful(work_of_keys(root))
    if walk.finished:
        return walk
    cdef Ints keys = keys_of(root, walk.orbits)
    return walk if are_equal(keys, guess) else walk_below(root, keys)


cdef GroupWalk walk_below(Partition root, Ints keys):
    separate_by(root, keys, None)
    root.tabulate()
    with nogil:
        descend_to_leaf(root)
    cdef GroupWalk walk = begin_group(root, 0)
    if root.depth > SHORT_PATH:
        return walk
    with nogil:
        walk.run(FIRST_TRY * (<int64_t>root.n + root.graph.arc_count + 256))
    return in_smallest_tree(walk)


cdef GroupWalk in_smallest_tree(GroupWalk walk):
    """A new walk, if this one is unfinished and another tree looks smaller."""
    cdef Partition better = None if walk.finished else leaf_of_smaller_tree(walk.goal.leaf)
    return walk if better is None else begin_group(better, 0)


@cython.final
cdef class Group:
    """The generators that fix the first k vertices of `base` generate all automorphisms that do."""

    cdef int n
    cdef readonly Ints base
    cdef readonly Generators generators

    def __cinit__(self, ColouredGraph graph, Clock clock):
        cdef Partition root = new_partition(graph, clock)
        cdef int i
        self.n, self.base, self.generators = graph.n, Ints(), Generators()
        with nogil:
            root.start(None)
        cdef Pieces pieces = Pieces(root)
        if pieces.is_whole:
            self.add_whole(root)
        for i in range(pieces.loose.size):
            self.add_loose(root, root.cells[pieces.loose.data[i]])
        for cells in pieces.by_cells:
            for alike in classify(members_of(pieces, cells)):
                self.add_copies(pieces, [piece for _, piece in alike])

    cdef add_whole(self, Partition root):
        cdef int depth
        cdef GroupWalk walk = first_walk(root)
        run_alone(walk)
        cdef GroupWalk other = in_smallest_tree(walk)
        if other is not walk:
            walk = other
            run_alone(walk)
        cdef Partition leaf = walk.goal.leaf
        race(walk.goal, walk, walk)
        for depth in range(leaf.depth):
            push(self.base, leaf.levels[depth].vertex)
        self.generators = walk.strong

    cdef add_loose(self, Partition root, Cell cell):
        cdef int i
        for i in range(cell.start + 1, cell.start + cell.size):
            push(self.base, root.elements[i - 1])
            self.add_swap(root.elements + i - 1, root.elements + i, 1)

    cdef add_copies(self, Pieces pieces, list copies):
        cdef Group inner = None if pieces.is_rigid(copies[0]) else Group(pieces.graph_of(copies[0]), pieces.root.clock)
        cdef Ints copy, previous = None
        cdef int i
        for copy in copies:
            if inner is None or inner.base.size == 0:
                push(self.base, copy.data[0])  # some vertex must pin the copy down
            else:
                for i in range(inner.base.size):
                    push(self.base, copy.data[inner.base.data[i]])
                for i in range(inner.generators.count):
                    self.generators.adopt(inner.generators, i, copy.data)
            if previous is not None:
                self.add_swap(previous.data, copy.data, copy.size)
            previous = copy

    cdef add_swap(self, const int* left, const int* right, int size):
        cdef int i
        for i in range(size):
            self.generators.move(left[i], right[i])
            self.generators.move(right[i], left[i])
        self.generators.finish()

    def chain(self):
        """For each generator, the first place in the base that it moves; for each place, the length of its
        orbit under the generators that fix the places before; and for each vertex, a name for its orbit."""
        cdef Ints place = zeros(self.n), levels = zeros(self.generators.count)
        cdef Ints lengths = zeros(self.base.size), roots = zeros(self.n)
        cdef Orbits orbits = Orbits(self.n)
        cdef int i, g, level, height
        for i in range(self.base.size):
            place.data[self.base.data[i]] = self.base.size - i
        cdef Ints latest = zeros(self.base.size), earlier = zeros(self.generators.count)  # lists by level
        for g in range(self.generators.count):
            height = 0
            for i in range(self.generators.starts.data[g], self.generators.starts.data[g + 1]):
                height = max(height, place.data[self.generators.moved.data[i]])
            level = levels.data[g] = self.base.size - height
            earlier.data[g], latest.data[level] = latest.data[level], g + 1
        for level in reversed(range(self.base.size)):
            g = latest.data[level]
            while g:
                orbits.absorb(self.generators, g - 1)
                g = earlier.data[g - 1]
            lengths.data[level] = orbits.sizes[orbits.find(self.base.data[level])]
        for i in range(self.n):
            roots.data[i] = orbits.find(i)
        return levels.tolist(), lengths.tolist(), roots.tolist()
