"""A quick try for an automorphism between two siblings, in time near the number of vertices that it moves.

The siblings' partitions are refined side by side, only where they differ. Once every cell that differs is a
singleton, those cells define a permutation; all else stays fixed. The idea is saucy's (Darga, Sakallah and
Markov). It keeps trees, twins and other local symmetry from costing a walk to a leaf each.
"""

cimport cython

from graphiso.search._clock cimport spend
from graphiso.search._memory cimport push
from graphiso.search._partition cimport SAME, Cell

cdef enum:
    LONGEST_CHAIN = 8  # of mapped vertices that `counterpart` follows; it then takes any image


@cython.final
cdef class Mirror(Owner):
    def __cinit__(self, Partition partition):
        cdef int v
        self.left, self.shared_depth = partition.clone(), partition.depth
        self.differing = Ints.__new__(Ints)
        self.image, self.seen = self.integers(partition.n), self.integers(partition.n)
        for v in range(partition.n):
            self.image[v] = v

    cdef bint find(self, Partition right, int sibling, Generators found) except -1 nogil:
        """Add to `found` an automorphism that takes `sibling` to the node of `right`, if one comes easily."""
        cdef int depth = right.depth
        if not self.move_to(right, sibling):
            return False
        cdef bint success = self.align(right) and self.record(right, found)
        self.left.ascend(depth)
        right.ascend(depth)
        return success

    cdef bint move_to(self, Partition right, int sibling) except -1 nogil:
        """Take `left` to the sibling, and say whether it looks like the node of `right`.

        It is mostly there already, or below: a walk compares several children with one sibling, and then goes up.
        """
        cdef int level, parent = right.depth - 1
        cdef bint is_below_parent = self.shared_depth >= parent and self.left.depth > parent
        if is_below_parent and self.left.levels[parent].vertex == sibling:
            self.left.ascend(parent + 1)
        else:
            self.left.ascend(min(self.shared_depth, parent))
            for level in range(self.left.depth, parent):
                self.left.descend(right.levels[level].vertex, None, False)
            self.left.descend(sibling, None, False)
        self.shared_depth = parent
        return (
            self.left.hash == right.hash
            and self.left.cell_count == right.cell_count
            and self.left.step_count == right.step_count
        )

    cdef bint align(self, Partition right) except -1 nogil:
        """Individualise on both sides until each vertex whose cells differ is a singleton."""
        cdef int v, w, cell, done = 0
        self.differing.size = 0
        self.note_differences(right)
        while done < self.differing.size:
            v = self.differing.data[done]
            done += 1
            cell = self.left.vertices[v].cell
            if cell == right.vertices[v].cell or self.left.cells[cell].size == 1:
                continue
            if self.left.cells[cell].size != right.cells[cell].size:
                return False
            w = self.counterpart(right, v)
            self.left.descend(v, None, False)
            if right.descend(w, self.left, False) != SAME:
                return False
            self.note_differences(right)
        return True

    cdef int note_differences(self, Partition right) except -1 nogil:
        """Only a vertex of a new cell, on either side, can have come to differ."""
        cdef int number, i, v
        cdef Cell* cell
        for number in range(right.levels[right.depth - 1].cell_count, right.cell_count):
            cell = &self.left.cells[number]
            for i in range(cell.start, cell.start + cell.size):
                v = self.left.elements[i]
                if right.vertices[v].cell != number:
                    push(self.differing, v)
            cell = &right.cells[number]
            for i in range(cell.start, cell.start + cell.size):
                v = right.elements[i]
                if self.left.vertices[v].cell != number:
                    push(self.differing, v)
        return 0

    cdef int counterpart(self, Partition right, int v) noexcept nogil:
        """An image for v. Closing the chain of vertices already mapped to v keeps the permutation small."""
        cdef int cell = self.left.vertices[v].cell, w = v, i, _
        for _ in range(LONGEST_CHAIN):
            if right.cells[right.vertices[w].cell].size > 1:
                break
            w = self.left.elements[right.vertices[w].position]
            if right.vertices[w].cell == cell:
                return w
        for i in range(right.cells[cell].start, right.cells[cell].start + right.cells[cell].size):
            w = right.elements[i]
            if self.left.vertices[w].cell != cell:
                break
        return w

    cdef bint record(self, Partition right, Generators found) except -1 nogil:
        """Check the permutation exactly, on the vertices that it moves."""
        cdef int i, v, cell, count = 0
        cdef int* moved = self.differing.data
        cdef bint valid = True
        for i in range(self.differing.size):
            v = moved[i]
            cell = self.left.vertices[v].cell
            if cell != right.vertices[v].cell and self.image[v] == v:
                valid &= self.left.cells[cell].size == 1 and right.cells[cell].size == 1
                self.image[v] = right.elements[right.cells[cell].start]
                moved[count] = v
                count += 1
        for i in range(count):
            v = moved[i]
            # An image that is itself unmoved would be taken twice.
            valid = valid and self.image[self.image[v]] != self.image[v]
            valid = valid and right.graph.keeps_arcs_of(v, right.graph, self.image, self.seen)
        for i in range(count):
            if valid:
                found.move(moved[i], self.image[moved[i]])
            self.image[moved[i]] = moved[i]
        if valid:
            found.finish()
        spend(right.clock, 4 * count)
        return valid
