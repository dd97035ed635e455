"""Two graphs in one array of nodes, a partial mapping between them, and what each pair of nodes or arcs gains."""

cimport cython
from libc.limits cimport INT_MAX
from libc.stdlib cimport qsort

import numpy as np


cdef class Arrays:
    """NumPy owns the kernels' memory, so it is freed with them, and a lack of it is a MemoryError."""

    def __cinit__(self):
        self.owned = []

    cdef void* hold(self, array, dtype) except NULL:
        array = np.ascontiguousarray(array, dtype) if len(array) else np.zeros(1, dtype)
        self.owned.append(array)
        return <void*><size_t>array.ctypes.data

    cdef void* zeros(self, Py_ssize_t count, size_t size) except NULL:
        return self.hold(np.zeros(count * size // 8 + 1, np.uint64), np.uint64)


@cython.final
cdef class Pairing(Arrays):
    """At first every node is free."""

    def __init__(self, layout, Clock clock):
        cdef int* starts = <int*>self.hold(layout.starts, np.intc)
        cdef int* kinds = <int*>self.hold(layout.node_kinds, np.intc)
        cdef int* channels = <int*>self.hold(layout.kinds.channels, np.intc)
        cdef int* labels = <int*>self.hold(layout.kinds.labels, np.intc)
        cdef double* weights = <double*>self.hold(layout.kinds.weights, np.double)
        cdef int i, kind_count = len(layout.kinds.starts) - 1
        self.clock = clock
        self.split = layout.split
        self.n = len(layout.node_kinds)
        self.heads = <int*>self.hold(layout.heads, np.intc)
        self.arc_kinds = <int*>self.hold(layout.arc_kinds, np.intc)
        self.tints = <int*>self.hold(layout.tints, np.intc)
        self.kind_starts = <int*>self.hold(layout.kinds.starts, np.intc)
        self.worth = <double*>self.hold(layout.prices.worth, np.double)
        self.penalty = <double*>self.hold(layout.prices.penalty, np.double)
        self.plain = bool((layout.arc_kinds == layout.arc_kinds[:1]).all())
        self.nodes = <Node*>self.zeros(self.n, sizeof(Node))
        for i in range(self.n):
            self.nodes[i].start = starts[i]
            self.nodes[i].stop = starts[i + 1]
            self.nodes[i].free = starts[i + 1] - starts[i]
            self.nodes[i].mate = -1
            self.nodes[i].kind = kinds[i]
        self.parts = <Part*>self.zeros(self.kind_starts[kind_count], sizeof(Part))
        for i in range(self.kind_starts[kind_count]):
            self.parts[i] = Part(channels[i], labels[i], weights[i])
        self.own_gain = <double*>self.hold(layout.own_gains, np.double)

    cdef int new_stamp(self) noexcept:
        cdef int v
        if self.stamp == INT_MAX:
            self.stamp = 0
            for v in range(self.n):
                self.nodes[v].mark = 0
        self.stamp += 1
        return self.stamp

    cdef void join(self, int u, int x) noexcept:
        self.nodes[u].mate = x
        self.nodes[x].mate = u
        tell_neighbours(self, u, -1)
        tell_neighbours(self, x, -1)

    cdef void release(self, int u) noexcept:
        cdef int x = self.nodes[u].mate
        if x >= 0:
            self.nodes[u].mate = self.nodes[x].mate = -1
            tell_neighbours(self, u, 1)
            tell_neighbours(self, x, 1)

    cdef double gain(self, int a, int b) noexcept:
        """Of pairing two kinds. In each channel as many parts as can be are paired, equal labels first."""
        if a == b:
            return self.own_gain[a]
        cdef Part* ours = self.parts + self.kind_starts[a]
        cdef Part* theirs = self.parts + self.kind_starts[b]
        cdef Part* our_end = self.parts + self.kind_starts[a + 1]
        cdef Part* their_end = self.parts + self.kind_starts[b + 1]
        cdef int channel, equal, our_rest, their_rest
        cdef double worth, total = 0
        self.clock.work += (our_end - ours) + (their_end - theirs)
        while ours < our_end and theirs < their_end:
            channel = min(ours.channel, theirs.channel)
            worth = self.worth[channel] * ours.weight * theirs.weight
            equal = our_rest = their_rest = 0
            while ours < our_end and theirs < their_end and ours.channel == channel == theirs.channel:
                if ours.label == theirs.label:
                    equal += 1
                    ours += 1
                    theirs += 1
                elif ours.label < theirs.label:
                    our_rest += 1
                    ours += 1
                else:
                    their_rest += 1
                    theirs += 1
            while ours < our_end and ours.channel == channel:
                our_rest += 1
                ours += 1
            while theirs < their_end and theirs.channel == channel:
                their_rest += 1
                theirs += 1
            total += equal * worth + min(our_rest, their_rest) * (worth - self.penalty[channel])
        return total

    cdef double arc_gain(self, int arc, int x, int y) noexcept:
        """Of laying this arc on x and y. It is 0 if either is -1."""
        cdef int other = -1 if x < 0 or y < 0 else find_arc(self, x, y)
        return 0 if other < 0 else self.gain(self.arc_kinds[arc], self.arc_kinds[other])

    cdef double uniform(self) noexcept:
        return self.clock.random_below(1 << 30) / <double>(1 << 30)


cdef inline void tell_neighbours(Pairing pairing, int v, int change) noexcept:
    cdef int arc
    for arc in range(pairing.nodes[v].start, pairing.nodes[v].stop):
        pairing.nodes[pairing.heads[arc]].free += change
    pairing.clock.work += 1 + degree(pairing.nodes + v) // 2


cdef int compare_ranked(const void* left, const void* right) noexcept nogil:
    cdef const Ranked* a = <const Ranked*>left
    cdef const Ranked* b = <const Ranked*>right
    if a.rank != b.rank:
        return -1 if a.rank < b.rank else 1
    if a.key != b.key:
        return -1 if a.key < b.key else 1
    return a.node - b.node


cdef void sort_ranked(Ranked* items, int count) noexcept:
    """By rank, then key, then node, so that in a run of one key the first graph's nodes come first."""
    qsort(items, count, sizeof(Ranked), compare_ranked)
