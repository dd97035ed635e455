"""The steps of the rule "cases" for two graphs in one piece, cut short by the rule "parity" where that works."""

cimport cython
from libc.stdint cimport int64_t

from graphiso.search._generators cimport Generators, Orbits
from graphiso.search._matcher cimport stabiliser
from graphiso.search._memory cimport Ints, copy_of
from graphiso.search._parity cimport parity_step, prime_under
from graphiso.search._partition cimport SAME, Cell, Partition, is_discrete
from graphiso.search._targets cimport descend_to_leaf

cdef enum:
    FREE_FAILURES = 3  # after these, failed eliminations get no more work than the rest of the tree


def write_cases(Partition a, Ints names_a, Partition b, Ints names_b, list steps, list table, int parity_height):
    """Append the proof for two roots with one trace. Both are left somewhere in their trees.

    Parity is tried on subtrees that have at least `parity_height` levels.
    """
    Tree(a, names_a, b, names_b, steps, table).write(parity_height)


@cython.final
cdef class Symmetry:
    """Automorphisms of the second graph, complete for the nodes on the path to `leaf`."""

    cdef Generators generators
    cdef Partition leaf
    cdef dict numbers  # generator -> its place in the certificate's table

    def __cinit__(self, Generators generators, Partition leaf):
        self.generators, self.leaf, self.numbers = generators, leaf, {}


@cython.final
cdef class Tree:
    """Fixes one path in the first graph, and covers every path of the second that follows its trace."""

    cdef Partition goal, partition
    cdef Ints names_a, names_b
    cdef Orbits orbits
    cdef list steps, table
    cdef int failures  # of elimination
    cdef int64_t wasted  # the work that those took
    cdef int64_t start  # the clock's work at the root

    def __cinit__(self, Partition a, Ints names_a, Partition b, Ints names_b, list steps, list table):
        self.goal, self.names_a, self.partition, self.names_b = a, names_a, b, names_b
        self.orbits, self.steps, self.table = Orbits(b.n), steps, table
        self.start = b.clock.work
        with nogil:
            descend_to_leaf(a)

    cdef write(self, int parity_height):
        cdef list waiting = []
        cdef int depth, v
        if not self.ends_by_parity(parity_height):
            self.cover(Symmetry(Generators(), None), False, waiting)
        while waiting:
            depth, v, symmetry, complete = waiting.pop()
            self.partition.ascend(depth)
            with nogil:
                self.partition.descend(v, None, False)
            if not self.ends_by_parity(parity_height):
                self.cover(symmetry, complete, waiting)

    cdef bint ends_by_parity(self, int least_height) except -1:
        """Try to write one step for the current node's whole subtree."""
        cdef int depth = self.partition.depth
        cdef int prime = prime_under(self.goal.levels[depth].target_size)
        cdef int64_t before = self.partition.clock.work
        if not prime or self.goal.depth - depth < least_height:
            return False
        if self.failures >= FREE_FAILURES and 2 * self.wasted > before - self.start:
            return False
        step = parity_step(self.goal, self.names_a, self.partition, self.names_b, prime)
        if step is None:
            self.failures += 1
            self.wasted += self.partition.clock.work - before
            return False
        self.steps.append(step)
        return True

    cdef cover(self, Symmetry symmetry, bint complete, list waiting):
        """Write the current node's step. `complete` says that `symmetry` holds its whole stabiliser."""
        cdef int v, depth = self.partition.depth
        cdef list refined = [], cases = []
        representatives, used = self.representatives(symmetry, complete)
        for v in representatives:
            if not self.survives(self.partition, v):
                refined.append(self.names_b.data[v])
            elif complete:
                cases.append(v)
            else:  # subtrees lie ahead, so the full stabiliser is worth its price
                return self.cover(self.stabiliser_through(v), True, waiting)
        self.steps.append({
            "rule": "cases",
            "graph": "a",
            "vertex": self.names_a.data[self.goal.levels[depth].vertex],
            "automorphisms": [self.number(symmetry, g) for g in used],
            "refined": refined,
            "cases": [self.names_b.data[v] for v in cases],
        })
        cdef bint rigid = complete and cases and not any(
            [symmetry.generators.keeps_cells(g, self.partition) for g in range(symmetry.generators.count)]
        )
        if rigid:
            symmetry = Symmetry(Generators(), None)
        for v in reversed(cases):
            waiting.append((depth, v, symmetry, rigid or v == symmetry.leaf.levels[depth].vertex))

    cdef tuple representatives(self, Symmetry symmetry, bint complete):
        """One vertex of each orbit in the target cell, and the generators that it took to join the orbits."""
        cdef int depth = self.partition.depth, number = self.goal.levels[depth].target, v, g
        cdef Cell cell = self.partition.cells[number]
        cdef list members = copy_of(self.partition.elements + cell.start, cell.size).tolist(), chosen = []
        for v in members:
            self.orbits.isolate(v)
        used = [
            g for g in range(symmetry.generators.count)
            if self.orbits.absorb_within(symmetry.generators, g, self.partition, number)
        ]
        if complete and symmetry.leaf is not None:
            members.insert(0, symmetry.leaf.levels[depth].vertex)
        for v in members:
            if not self.orbits.marks[self.orbits.find(v)]:
                self.orbits.marks[self.orbits.find(v)] = 1
                chosen.append(v)
        return chosen, used

    cdef bint survives(self, Partition partition, int v) except -1:
        """Whether refinement fails to refute child v. At a leaf it cannot fail: the graphs differ."""
        cdef int depth = partition.depth
        cdef bint agrees
        with nogil:
            agrees = partition.descend(v, self.goal, False) == SAME and not is_discrete(partition)
        agrees = agrees and partition.hash == self.goal.levels[depth + 1].hash
        partition.ascend(depth)
        return agrees

    cdef Symmetry stabiliser_through(self, int v):
        """The current node's stabiliser, along a path that follows the goal's trace as far as it can."""
        cdef Partition leaf = self.partition.clone()
        cdef Cell cell
        while v >= 0:
            leaf.descend(v, None, False)
            cell = leaf.cells[self.goal.levels[leaf.depth].target]
            for v in copy_of(leaf.elements + cell.start, cell.size).tolist():
                if self.survives(leaf, v):
                    break
            else:
                v = -1
        with nogil:
            descend_to_leaf(leaf)
        return Symmetry(stabiliser(leaf, self.partition.depth), leaf)

    cdef int number(self, Symmetry symmetry, int g) except -1:
        """The place of a generator in the table, where it stands as a list of cycles."""
        if g not in symmetry.numbers:
            symmetry.numbers[g] = len(self.table)
            cycles = [[self.names_b.data[<int>v] for v in cycle] for cycle in symmetry.generators.cycles(g)]
            self.table.append({"graph": "b", "cycles": cycles})
        return symmetry.numbers[g]
