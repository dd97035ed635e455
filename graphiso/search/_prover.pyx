"""Writes the proof that two graphs differ, in the rules of a certificate.

This is a second pass. The search takes short cuts that no rule covers; a proof lists its cases. The rules of version 1
get the first turn, with a small allowance. Then come the vertex invariants, and then parity.
"""

# The specification is docs/certificates.md.

cimport cython
from libc.stdint cimport int64_t

from graphiso.search._clock cimport Clock, spend
from graphiso.search._coloured cimport ColouredGraph
from graphiso.search._memory cimport Ints, from_array, zeros
from graphiso.search._pair cimport classify, members_of
from graphiso.search._partition cimport SAME, Partition, is_discrete, new_partition
from graphiso.search._pieces cimport Pieces, reordered

import numpy as np

from graphiso.search._cases import write_cases
from graphiso.search._proof_counts import ball_sizes, clique_counts

cdef enum:
    SMALL_WORK = 1 << 18  # about a millisecond: a proof that takes no more needs no rule of version 2
    FIRST_PASSES = 4  # over the graph, for cases alone: about what an invariant costs
    SECOND_PASSES = 300  # for cases after the invariants: about what an elimination costs
    MAX_TRIAL_WORK = 1 << 26  # a trial does not look at the time limit, so it must be short
    LARGE_CELL = 20  # without such a cell, invariants have little left to split
    SPARSE_DEGREE = 6  # below this mean degree, short cycles tell more than cliques
    NEAR = 60  # arcs: enough to see cycles of six at degree 3, and at degree 4 in a line graph
    FAR = 250  # and for cycles of ten at degree 3
    PARITY_HEIGHT = 3  # levels; a lower subtree costs less than an elimination


def refute(ColouredGraph a, ColouredGraph b, Clock clock, bint eager=False):
    """The steps, in preorder, and the table of automorphisms, for two graphs known not to be isomorphic.

    Tests set `eager`, which gives cases no turn of their own, to meet the other rules on small graphs.
    """
    cdef Ints names = zeros(a.n)
    cdef int v
    for v in range(a.n):
        names.data[v] = v
    cdef Prover prover = Prover(clock, eager)
    prover.prove(a, names, b, names)
    return prover.steps, prover.table


class OutOfWork(Exception):
    pass


class Allowance:
    """The monitor of a clock that polls only when its work has run out."""

    def poll(self, detail):
        raise OutOfWork


@cython.final
cdef class Prover:
    """`names` are the numbers that the vertices of a graph, which may be a piece, have in the certificate."""

    cdef Clock clock
    cdef bint eager
    cdef list steps, table

    def __cinit__(self, Clock clock, bint eager):
        self.clock, self.eager = clock, eager
        self.steps, self.table = [], []

    cdef prove(self, ColouredGraph graph_a, Ints names_a, ColouredGraph graph_b, Ints names_b):
        cdef Partition a = new_partition(graph_a, self.clock), b = new_partition(graph_b, self.clock)
        cdef bint alike = graph_a.n == graph_b.n and graph_a.arc_count == graph_b.arc_count
        if alike:
            with nogil:
                a.start(None)
                alike = b.start(a) == SAME and a.hash == b.hash
        if self.ends_at_root(alike, a, names_a, b, names_b) or self.ends_within(FIRST_PASSES, a, names_a, b, names_b):
            return
        cdef int cell_count
        for step in self.invariants_for(graph_a):
            if not self.eager and not has_large_cell(a):
                break
            cell_count = a.cell_count
            alike = separate(a, b, step)
            if not alike or a.cell_count > cell_count:
                self.steps.append(step)
                if self.ends_at_root(alike, a, names_a, b, names_b):
                    return
        if not self.ends_within(SECOND_PASSES, a, names_a, b, names_b):
            write_cases(a, names_a, b, names_b, self.steps, self.table, 1 if self.eager else PARITY_HEIGHT)

    cdef list invariants_for(self, ColouredGraph graph):
        if graph.arc_count < SPARSE_DEGREE * <int64_t>graph.n:
            return [{"rule": "balls", "reach": NEAR}, {"rule": "balls", "reach": FAR}]
        return [{"rule": "cliques"}, {"rule": "balls", "reach": FAR}]

    cdef bint ends_at_root(self, bint alike, Partition a, Ints names_a, Partition b, Ints names_b) except -1:
        """Write the proof if refinement or pieces give one."""
        if not alike or is_discrete(a):
            self.steps.append({"rule": "refinement"})
            return True
        cdef Pieces of_a = Pieces(a), of_b = Pieces(b)
        if of_a.count == of_b.count == 1 and not of_a.loose.size:
            return False
        self.prove_by_pieces(of_a, names_a, of_b, names_b)
        return True

    cdef bint ends_within(self, int passes, Partition a, Ints names_a, Partition b, Ints names_b) except -1:
        """Write the proof if cases alone give one soon. The partitions stay as they are."""
        if self.eager:
            return False
        cdef Py_ssize_t step_count = len(self.steps), table_size = len(self.table)
        cdef Clock trial = Clock(Allowance())
        trial.next_poll = SMALL_WORK + min(passes * (<int64_t>a.n + a.graph.arc_count), MAX_TRIAL_WORK)
        a, b = a.clone(), b.clone()
        a.clock = b.clock = trial
        try:
            write_cases(a, names_a, b, names_b, self.steps, self.table, a.n + 1)  # too high for parity
        except OutOfWork:
            del self.steps[step_count:]
            del self.table[table_size:]
        spend(self.clock, trial.work)
        return len(self.steps) > step_count

    cdef prove_by_pieces(self, Pieces of_a, Ints names_a, Pieces of_b, Ints names_b):
        side, copies, rivals = find_surplus(of_a, of_b)
        cdef Ints own_names = names_b if side else names_a, other_names = names_a if side else names_b
        self.steps.append({
            "rule": "pieces",
            "graph": "ab"[side],
            "copies": [reordered(own_names, copy).tolist() for copy in copies],
            "rivals": [other_names.data[(<Ints>rival).data[0]] for rival in rivals],
        })
        for rival in rivals:
            piece_a, piece_b = (rival, copies[0]) if side else (copies[0], rival)
            self.prove(
                of_a.graph_of(piece_a), reordered(names_a, piece_a), of_b.graph_of(piece_b), reordered(names_b, piece_b)
            )


cdef bint has_large_cell(Partition root) noexcept:
    cdef int cell
    for cell in range(root.cell_count):
        if root.cells[cell].size >= LARGE_CELL:
            return True
    return False


cdef bint separate(Partition a, Partition b, dict step) except -1:
    """Split both roots by the step's counts, and say whether they are still alike."""
    if step["rule"] == "balls":
        counts = [ball_sizes(graph, step["reach"], a.clock) for graph in (a.graph, b.graph)]
    else:
        counts = [clique_counts(graph, a.clock) for graph in (a.graph, b.graph)]
    values = np.unique(np.concatenate(counts))
    cdef Ints keys_a = from_array(np.searchsorted(values, counts[0]) + 1)
    cdef Ints keys_b = from_array(np.searchsorted(values, counts[1]) + 1)
    cdef bint alike
    with nogil:
        a.separate(keys_a.data, None)
        alike = b.separate(keys_b.data, a) == SAME and a.hash == b.hash
    return alike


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
