"""What the searches for a common part share: memory, a graph as lists of arcs, the best answer, and their turns."""

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport uint64_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcpy

import numpy as np


cdef class Owner:
    """Frees its arrays when it dies. Each is a block of its own, so a sanitizer sees its bounds."""

    def __dealloc__(self):
        cdef int i
        for i in range(self.block_count):
            free(self.blocks[i])
        free(self.blocks)

    cdef void* allocate(self, Py_ssize_t count, size_t size) except NULL:
        cdef void** grown = <void**>realloc(self.blocks, (self.block_count + 1) * sizeof(void*))
        if grown == NULL:
            raise MemoryError
        self.blocks = grown
        cdef void* block = calloc(max(count, 1), size)
        if block == NULL:
            raise MemoryError
        self.blocks[self.block_count] = block
        self.block_count += 1
        return block

    cdef int* filled(self, Py_ssize_t count, int value) except NULL:
        cdef int* block = <int*>self.allocate(count, sizeof(int))
        cdef Py_ssize_t i
        if value:
            for i in range(count):
                block[i] = value
        return block

    cdef int* copied(self, array) except NULL:
        cdef Py_buffer view
        cdef void* block
        PyObject_GetBuffer(np.ascontiguousarray(array, np.intc), &view, PyBUF_C_CONTIGUOUS)
        try:
            block = self.allocate(view.len // sizeof(int), sizeof(int))
            if view.len:
                memcpy(block, view.buf, view.len)
        finally:
            PyBuffer_Release(&view)
        return <int*>block


@cython.final
cdef class Arcs(Owner):
    """Edge i has the kind forward[i] as seen from sources[i], and backward[i] as seen from targets[i]."""

    def __init__(self, labels, sources, targets, forward, backward, int label_count, int kind_count):
        cdef View* graph = &self.view
        cdef Owner scratch = Owner()
        cdef const int* tails = scratch.copied(sources)
        cdef const int* heads = scratch.copied(targets)
        cdef const int* ahead = scratch.copied(forward)
        cdef const int* back = scratch.copied(backward)
        cdef int v, edge
        graph.node_count = len(labels)
        graph.edge_count = len(sources)
        graph.label_count = label_count
        graph.kind_count = kind_count
        graph.label = self.copied(labels)
        graph.twin = self.filled(graph.node_count, 0)
        graph.start = self.filled(graph.node_count + 1, 0)
        for edge in range(graph.edge_count):
            graph.start[tails[edge]] += 1
            graph.start[heads[edge]] += heads[edge] != tails[edge]
        for v in range(graph.node_count):
            graph.twin[v] = v
            graph.start[v + 1] += graph.start[v]
        graph.tail = self.filled(graph.start[graph.node_count], 0)
        graph.head = self.filled(graph.start[graph.node_count], 0)
        graph.kind = self.filled(graph.start[graph.node_count], 0)
        graph.edge = self.filled(graph.start[graph.node_count], 0)
        graph.arc_of_edge = self.filled(graph.edge_count, 0)
        for edge in reversed(range(graph.edge_count)):
            graph.arc_of_edge[edge] = add_arc(graph, tails[edge], heads[edge], ahead[edge], edge)
            if heads[edge] != tails[edge]:
                add_arc(graph, heads[edge], tails[edge], back[edge], edge)

    @property
    def labels(self):
        return as_array(self.view.label, self.view.node_count)

    @property
    def degrees(self):
        return np.diff(as_array(self.view.start, self.view.node_count + 1))

    def arcs(self):
        """The tail, head and kind of each arc, in the order of the tails."""
        cdef int count = self.view.start[self.view.node_count]
        return as_array(self.view.tail, count), as_array(self.view.head, count), as_array(self.view.kind, count)

    def ends(self):
        """The edges' sources and targets, as two rows."""
        tails, heads, _ = self.arcs()
        arcs = as_array(self.view.arc_of_edge, self.view.edge_count)
        return np.stack([tails[arcs], heads[arcs]])

    def largest_piece(self):
        """The most nodes that a connected piece has."""
        cdef Owner scratch = Owner()
        cdef int count = self.view.node_count
        return keep_largest_piece(
            &self.view, scratch.filled(count, 0), NULL, scratch.filled(count, 0), scratch.filled(count, 0)
        )

    def set_twins(self, twins):
        self.view.twin = self.copied(twins)

    def set_symmetries(self, permutations):
        """Searches that are made afterwards use them."""
        self.view.symmetries = self.copied(permutations)
        self.view.symmetry_count = len(permutations)

    def set_triples(self, rows):
        """Each row has three edges and their sense. The rows are sorted, and hold every order of the three."""
        self.view.triples = <Triple*>self.copied(rows[:, 1:])
        self.view.triple_start = self.copied(np.searchsorted(rows[:, 0], np.arange(self.view.edge_count + 1)))


@cython.final
cdef class Incumbent(Owner):
    """The best common part so far, as images of the first graph's nodes and edges."""

    def __init__(self, Arcs first, int target_count=1):
        self.node_count = first.view.node_count
        self.edge_count = first.view.edge_count
        self.target_count = target_count
        self.node_images = self.filled(<Py_ssize_t>target_count * self.node_count, -1)
        self.edge_images = self.filled(<Py_ssize_t>target_count * self.edge_count, -1)

    def nodes(self):
        cdef Py_ssize_t count = <Py_ssize_t>self.target_count * self.node_count
        return as_array(self.node_images, count).reshape(self.target_count, self.node_count)

    def columns(self, int lead):
        """A column for each shared node, and one for each shared edge. The first graph's own row comes at `lead`."""
        return (
            shared_columns(self.node_images, self.target_count, self.node_count, lead),
            shared_columns(self.edge_images, self.target_count, self.edge_count, lead),
        )


cdef class ExactSearch(Owner):
    """A branch and bound that moves in steps, so it can be paused and needs no recursion."""

    def advance(self, int64_t work):
        """Search for about this long. True means that nothing beats the incumbent and reaches the goal, if any."""
        cdef int64_t end = self.clock.work + work
        cdef int is_open = True
        with nogil:
            while is_open and self.clock.work < end:
                is_open = self.step()
        return not is_open

    cdef int step(self) except -1 nogil:
        """Make one move, and charge the clock for it. False when the search is over."""
        with gil:
            raise NotImplementedError


cdef struct Entry:
    uint64_t first, second
    int number  # from 1, so that 0 marks a free entry


@cython.final
cdef class Numbering(Owner):
    """Numbers up to `most` distinct pairs from 0, in the order in which they are first seen."""

    cdef Entry* entries
    cdef uint64_t mask
    cdef int count

    def __init__(self, Py_ssize_t most):
        while self.mask < <uint64_t>(2 * most):
            self.mask = 2 * self.mask + 1
        self.entries = <Entry*>self.allocate(self.mask + 1, sizeof(Entry))

    cdef int number(self, uint64_t first, uint64_t second) noexcept:
        cdef uint64_t place = (first * 0x9E3779B97F4A7C15ULL + second) * 0xBF58476D1CE4E5B9ULL
        place = (place ^ place >> 32) * 0x9E3779B97F4A7C15ULL >> 24
        cdef Entry* entry = &self.entries[place & self.mask]
        while entry.number and (entry.first != first or entry.second != second):
            place += 1
            entry = &self.entries[place & self.mask]
        if not entry.number:
            self.count += 1
            entry[0] = Entry(first, second, self.count)
        return entry.number - 1


def recode(list graphs, list directed):
    """Number labels and kinds alike in all graphs. A kind comes to hold the arc's direction and its ends' labels too.

    `directed` has a flag for each edge of each graph.
    """
    cdef Arcs arcs
    cdef Py_ssize_t node_count = 0, edge_count = 0
    for arcs in graphs:
        node_count += arcs.view.node_count
        edge_count += arcs.view.edge_count
    cdef Numbering labels = Numbering(node_count), kinds = Numbering(2 * edge_count)
    for arcs, flags in zip(graphs, directed):
        recode_graph(&arcs.view, flags, labels, kinds)
    for arcs in graphs:
        arcs.view.label_count = labels.count
        arcs.view.kind_count = kinds.count


cdef int recode_graph(View* graph, directed, Numbering labels, Numbering kinds) except -1:
    cdef Owner scratch = Owner()
    cdef const int* is_directed = scratch.copied(directed)
    cdef uint64_t direction  # 0 for none, 1 for out and 2 for in; 3 more for a loop
    cdef int v, arc, edge, tail, head
    for v in range(graph.node_count):
        graph.label[v] = labels.number(graph.label[v], 0)
    for arc in range(graph.start[graph.node_count]):
        edge, tail, head = graph.edge[arc], graph.tail[arc], graph.head[arc]
        direction = is_directed[edge] * (1 if graph.arc_of_edge[edge] == arc else 2) + 3 * (tail == head)
        graph.kind[arc] = kinds.number(
            <uint64_t>graph.label[tail] << 32 | <uint64_t>graph.label[head], <uint64_t>graph.kind[arc] << 3 | direction
        )
    return 0


cdef object shared_columns(const int* images, Py_ssize_t rows, Py_ssize_t width, int lead):
    cdef Owner scratch = Owner()
    cdef Py_ssize_t row, item, size = 0
    cdef int* table = scratch.filled((rows + 1) * width, 0)
    for row in range(rows + 1):
        for item in range(width):
            if images[item] >= 0:
                table[size] = item if row == lead else images[(row - (row > lead)) * width + item]
                size += 1
    return as_array(table, size).reshape(rows + 1, size // (rows + 1))


cdef inline int add_arc(View* graph, int tail, int head, int kind, int edge) noexcept:
    """Each node's stretch fills from its end, which leaves `start` at its beginning."""
    graph.start[tail] -= 1
    cdef int arc = graph.start[tail]
    graph.tail[arc] = tail
    graph.head[arc] = head
    graph.kind[arc] = kind
    graph.edge[arc] = edge
    return arc


cdef object as_array(const int* data, Py_ssize_t count):
    return np.frombuffer((<const char*>data)[:count * sizeof(int)], np.intc)


cdef int keep_largest_piece(const View* graph, int* partner, const int* images, int* piece, int* queue) noexcept nogil:
    """Unmap all but the largest connected piece, and return its size. `piece` and `queue` are scratch space.

    With the edges' `images`, only mapped edges connect, and they are what is counted. Otherwise the nodes are.
    """
    cdef int root, v, arc, size, done, queued, edges
    cdef int largest = 0, winner = -1
    for v in range(graph.node_count):
        piece[v] = -1
    for root in range(graph.node_count):
        if partner[root] < 0 or piece[root] >= 0:
            continue
        piece[root] = queue[0] = root
        done = edges = 0
        queued = 1
        while done < queued:
            v = queue[done]
            done += 1
            for arc in range(graph.start[v], graph.start[v + 1]):
                if partner[graph.head[arc]] < 0 or (images != NULL and images[graph.edge[arc]] < 0):
                    continue
                edges += graph.head[arc] >= v
                if piece[graph.head[arc]] < 0:
                    piece[graph.head[arc]] = root
                    queue[queued] = graph.head[arc]
                    queued += 1
        size = queued if images == NULL else edges
        if size > largest:
            largest = size
            winner = root
    for v in range(graph.node_count):
        if piece[v] != winner:
            partner[v] = -1
    return largest
