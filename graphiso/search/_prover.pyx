"""Writes the proof that two graphs differ, in the rules of docs/certificates.md.

This is a second pass. The search takes short cuts that no rule covers; a proof lists its cases.
"""

cimport cython

from graphiso.search._clock cimport Clock
from graphiso.search._coloured cimport ColouredGraph
from graphiso.search._generators cimport Generators, Orbits
from graphiso.search._matcher cimport stabiliser
from graphiso.search._memory cimport Ints, copy_of, zeros
from graphiso.search._pair cimport classify, members_of
from graphiso.search._partition cimport SAME, Cell, Partition, is_discrete, new_partition
from graphiso.search._pieces cimport Pieces, reordered
from graphiso.search._targets cimport descend_to_leaf


def refute(ColouredGraph a, ColouredGraph b, Clock clock):
    """The steps, in preorder, and the table of automorphisms, for two graphs known not to be isomorphic."""
    cdef Ints names = zeros(a.n)
    cdef int v
    for v in range(a.n):
        names.data[v] = v
    steps, automorphisms = [], []
    prove(a, names, b, names, clock, steps, automorphisms)
    return steps, automorphisms


cdef prove(ColouredGraph a, Ints names_a, ColouredGraph b, Ints names_b, Clock clock, list steps, list table):
    """Append the proof for two graphs whose vertices have these names in the certificate."""
    cdef Partition root_a = new_partition(a, clock), root_b = new_partition(b, clock)
    cdef bint alike = a.n == b.n and a.arc_count == b.arc_count
    if alike:
        with nogil:
            root_a.start(None)
            alike = root_b.start(root_a) == SAME and root_a.hash == root_b.hash
    if not alike or is_discrete(root_a):
        steps.append({"rule": "refinement"})
        return
    cdef Pieces of_a = Pieces(root_a), of_b = Pieces(root_b)
    if of_a.count == of_b.count == 1 and not of_a.loose.size:
        Tree(root_a, names_a, root_b, names_b, steps, table).write()
    else:
        prove_by_pieces(of_a, names_a, of_b, names_b, steps, table)


cdef prove_by_pieces(Pieces of_a, Ints names_a, Pieces of_b, Ints names_b, list steps, list table):
    side, copies, rivals = find_surplus(of_a, of_b)
    cdef Ints own_names = names_b if side else names_a, other_names = names_a if side else names_b
    steps.append({
        "rule": "pieces",
        "graph": "ab"[side],
        "copies": [reordered(own_names, copy).tolist() for copy in copies],
        "rivals": [other_names.data[(<Ints>rival).data[0]] for rival in rivals],
    })
    for rival in rivals:
        piece_a, piece_b = (rival, copies[0]) if side else (copies[0], rival)
        prove(
            of_a.graph_of(piece_a), reordered(names_a, piece_a),
            of_b.graph_of(piece_b), reordered(names_b, piece_b),
            of_a.root.clock, steps, table,
        )


cdef tuple find_surplus(Pieces of_a, Pieces of_b):
    """A side, more like pieces of it than the other side has, and the other side's look-alikes."""
    for side, own, other in ((0, of_a, of_b), (1, of_b, of_a)):
        for cells, pieces in (<Pieces>own).by_cells.items():
            if cells not in (<Pieces>other).by_cells:
                return side, pieces[:1], []
    for cells in of_a.by_cells:
        classes = classify(members_of(of_a, cells) + members_of(of_b, cells))
        for alike in classes:
            for side, own in enumerate((of_a, of_b)):
                copies = [piece for owner, piece in alike if owner is own]
                matched = len(alike) - len(copies)
                if len(copies) > matched:
                    rest = [member for group in classes if group is not alike for member in group]
                    return side, copies[:matched + 1], [piece for owner, piece in rest if owner is not own]
    raise RuntimeError("asked to refute two isomorphic graphs")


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

    def __cinit__(self, Partition a, Ints names_a, Partition b, Ints names_b, list steps, list table):
        self.goal, self.names_a, self.partition, self.names_b = a, names_a, b, names_b
        self.orbits, self.steps, self.table = Orbits(b.n), steps, table
        with nogil:
            descend_to_leaf(a)

    cdef write(self):
        cdef list waiting = []
        cdef int depth, v
        self.cover(Symmetry(Generators(), None), False, waiting)
        while waiting:
            depth, v, symmetry, complete = waiting.pop()
            self.partition.ascend(depth)
            with nogil:
                self.partition.descend(v, None, False)
            self.cover(symmetry, complete, waiting)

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
