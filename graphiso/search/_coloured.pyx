"""The graph as the kernels see it: coloured vertices, and one arc of some kind for each adjacent pair."""

cimport cython
from libc.stdint cimport uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcmp, memcpy

from graphiso.search._memory cimport copy_of, from_array, key_of, pair, prefetch, sort_by_key, value_of, zeros

import numpy as np

cdef enum:
    STAMPED = 1 << 15  # up to this many vertices, an array with an entry for each stays in a processor's cache


@cython.final
cdef class ColouredGraph(Owner):
    cdef int reserve(self, int n, int arc_count, bint with_kinds) except -1:
        self.n, self.arc_count = n, arc_count
        self.offsets = self.integers(n + 1)
        self.neighbours = self.integers(arc_count)
        self.colours = self.integers(n)
        if with_kinds:
            self.kinds = self.integers(arc_count)
        return 0

    cdef bint keeps_arcs_of(
        self, int v, ColouredGraph other, const int* image, int* seen
    ) noexcept nogil:
        """Whether `image` takes v's colour and arcs to those of image[v].

        `seen[w]` remembers an arc of `other` that ends at w. Stale entries do no harm.
        """
        cdef int arc, match, end
        cdef int first = other.offsets[image[v]], last = other.offsets[image[v] + 1]
        if self.colours[v] != other.colours[image[v]]:
            return False
        if self.offsets[v + 1] - self.offsets[v] != last - first:
            return False
        cdef bint few = last - first <= 8  # then looking along the list beats the cache misses of `seen`
        for arc in range(first, first if few else last):
            seen[other.neighbours[arc]] = arc
        for arc in range(self.offsets[v], self.offsets[v + 1]):
            end = image[self.neighbours[arc]]
            match = first if few else seen[end]
            while few and match < last and other.neighbours[match] != end:
                match += 1
            if match < first or match >= last or other.neighbours[match] != end:
                return False
            if self.kinds != NULL and self.kinds[arc] != other.kinds[match]:
                return False
        return True

    cdef bint maps_onto(self, ColouredGraph other, const int* image) except -1 nogil:
        """The exact test behind every "yes": whether the bijection `image` is an isomorphism."""
        if self.n != other.n or (self.kinds == NULL) != (other.kinds == NULL):
            return False
        cdef int v = 0, arc
        cdef int* seen = <int*>calloc(self.n + 1, sizeof(int))
        if seen == NULL:
            with gil:
                raise MemoryError
        if self.kinds == NULL and self.n <= STAMPED:
            while v < self.n and keeps_neighbours(self, v, other, image, seen):
                v += 1
            free(seen)
            return v == self.n
        while v < self.n and self.keeps_arcs_of(v, other, image, seen):
            v += 1
            if v + 12 < self.n:  # the images lie anywhere in memory
                prefetch(other.offsets + image[v + 12])
                prefetch(other.colours + image[v + 12])
                prefetch(other.neighbours + other.offsets[image[v + 8]])
                for arc in range(self.offsets[v + 4], min(self.offsets[v + 5], self.offsets[v + 4] + 8)):
                    prefetch(image + self.neighbours[arc])
        free(seen)
        return v == self.n

    cdef bint is_identical(self, ColouredGraph other) noexcept:
        cdef size_t vertex_bytes = self.n * sizeof(int), arc_bytes = self.arc_count * sizeof(int)
        return (
            self.n == other.n
            and self.arc_count == other.arc_count
            and (self.kinds == NULL) == (other.kinds == NULL)
            and memcmp(self.neighbours, other.neighbours, arc_bytes) == 0
            and memcmp(self.offsets, other.offsets, vertex_bytes) == 0
            and memcmp(self.colours, other.colours, vertex_bytes) == 0
            and (self.kinds == NULL or memcmp(self.kinds, other.kinds, arc_bytes) == 0)
        )

    cdef ColouredGraph induced(self, const int* vertices, int size, int* local):
        """The subgraph on `vertices`, not yet coloured. `local` is scratch: n zeros before and after."""
        cdef ColouredGraph part = ColouredGraph.__new__(ColouredGraph)
        cdef int i, arc, count = 0
        for i in range(size):
            local[vertices[i]] = i + 1
            count += self.offsets[vertices[i] + 1] - self.offsets[vertices[i]]
        part.reserve(size, count, self.kinds != NULL)
        count = 0
        for i in range(size):
            for arc in range(self.offsets[vertices[i]], self.offsets[vertices[i] + 1]):
                if local[self.neighbours[arc]]:
                    part.neighbours[count] = local[self.neighbours[arc]] - 1
                    if self.kinds != NULL:
                        part.kinds[count] = self.kinds[arc]
                    count += 1
            part.offsets[i + 1] = count
        part.arc_count = count
        for i in range(size):
            local[vertices[i]] = 0
        return part

    cdef ColouredGraph localised(self):
        """A copy numbered in breadth-first order, so that neighbours lie close together in memory."""
        cdef ColouredGraph copy = ColouredGraph.__new__(ColouredGraph)
        cdef Ints order = zeros(self.n), names = zeros(self.n)  # 1 + the new number
        cdef int i, v, w, arc, start = 0, size = 0, count = 0
        copy.reserve(self.n, self.arc_count, self.kinds != NULL)
        with nogil:
            for i in range(self.n):
                if i == size:
                    while names.data[start]:
                        start += 1
                    order.data[size], names.data[start], size = start, size + 1, size + 1
                elif i + 12 < size:
                    prefetch(self.offsets + order.data[i + 12])
                    prefetch(self.colours + order.data[i + 12])
                    prefetch(self.neighbours + self.offsets[order.data[i + 8]])
                    v = order.data[i + 4]
                    for arc in range(self.offsets[v], min(self.offsets[v + 1], self.offsets[v] + 16)):
                        prefetch(names.data + self.neighbours[arc])
                v = order.data[i]
                for arc in range(self.offsets[v], self.offsets[v + 1]):
                    w = self.neighbours[arc]
                    if not names.data[w]:
                        order.data[size], names.data[w], size = w, size + 1, size + 1
                    copy.neighbours[count] = names.data[w] - 1
                    if self.kinds != NULL:
                        copy.kinds[count] = self.kinds[arc]
                    count += 1
                copy.offsets[i + 1], copy.colours[i] = count, self.colours[v]
        return copy

    cdef bytes serialised(self, const int* order):
        """The graph with order[i] renamed i, as big-endian words: equal exactly for equal graphs.

        Each vertex gives its colour, its degree, then its neighbours in rising order, each with its kind.
        """
        cdef int width = 1 if self.kinds == NULL else 2
        cdef Py_ssize_t total = 2 * <Py_ssize_t>self.n + width * <Py_ssize_t>self.arc_count, at = 0
        cdef Ints words = zeros(total), name = zeros(self.n), scratch = zeros(4 * <Py_ssize_t>self.n)
        cdef uint64_t* row = <uint64_t*>scratch.data
        cdef int i, j, first, degree
        for i in range(self.n):
            name.data[order[i]] = i
        if self.kinds == NULL and self.n <= STAMPED:
            write_plain(self, order, scratch.data, words.data)
            return (<char*>words.data)[:total * sizeof(int)]
        for i in range(self.n):
            first = self.offsets[order[i]]
            degree = self.offsets[order[i] + 1] - first
            for j in range(degree):
                row[j] = pair(name.data[self.neighbours[first + j]], first + j)
            sort_by_key(row, row + self.n, degree)
            write_word(words.data + at, self.colours[order[i]])
            write_word(words.data + at + 1, degree)
            at += 2
            for j in range(degree):
                write_word(words.data + at, key_of(row[j]))
                if self.kinds != NULL:
                    write_word(words.data + at + 1, self.kinds[value_of(row[j])])
                at += width
        return (<char*>words.data)[:total * sizeof(int)]

    def serialise(self, Ints order):
        """`serialised`, for an order that a kernel made for this graph."""
        assert order.size == self.n
        return self.serialised(order.data)

    def is_isomorphism(self, ColouredGraph other, image):
        """Whether the array `image` is a bijection that takes this graph to `other`."""
        cdef Ints copy = from_array(image)
        return np.array_equal(np.sort(image), np.arange(self.n)) and self.maps_onto(other, copy.data)

    def recoloured(self, colours):
        """A copy with other colours, which must run from 0 without gaps."""
        cdef Ints new = from_array(colours)
        if new.size != self.n or not np.array_equal(np.unique(colours), np.arange(np.max(colours, initial=-1) + 1)):
            raise ValueError("not a colouring of the vertices")
        cdef Ints everything = from_array(np.arange(self.n)), scratch = zeros(self.n)
        cdef ColouredGraph copy = self.induced(everything.data, self.n, scratch.data)
        memcpy(copy.colours, new.data, self.n * sizeof(int))
        return copy

    def arrays(self):
        """Copies of the offsets, neighbours, kinds and colours."""
        return (
            copy_of(self.offsets, self.n + 1).toarray(),
            copy_of(self.neighbours, self.arc_count).toarray(),
            (copy_of(self.kinds, self.arc_count) if self.kinds != NULL else zeros(self.arc_count)).toarray(),
            copy_of(self.colours, self.n).toarray(),
        )


cdef inline bint keeps_neighbours(
    ColouredGraph graph, int v, ColouredGraph other, const int* image, int* stamps
) noexcept nogil:
    """`keeps_arcs_of` without kinds, as one part of a test of all vertices. `stamps` starts as zeros."""
    cdef int arc, missed = 0, first = other.offsets[image[v]], last = other.offsets[image[v] + 1]
    cdef const int* ours = graph.neighbours + graph.offsets[v]
    cdef const int* theirs = other.neighbours + first
    if graph is other and image[v] == v:  # an edge that moves is tested from the end that does
        return True
    if graph.colours[v] != other.colours[image[v]] or graph.offsets[v + 1] - graph.offsets[v] != last - first:
        return False
    for arc in range(last - first):
        stamps[theirs[arc]] = v + 1
    for arc in range(last - first):
        missed |= stamps[image[ours[arc]]] ^ (v + 1)
    return missed == 0


cdef void write_plain(ColouredGraph graph, const int* order, int* ends, int* words) noexcept nogil:
    """`serialised` without kinds. Each vertex in turn enters its neighbours' lists, which so need no sorting.

    `ends` is scratch: for each vertex, where its list has got to.
    """
    cdef int i, v, arc, w, at = 0
    for i in range(graph.n):
        v = order[i]
        write_word(words + at, graph.colours[v])
        write_word(words + at + 1, graph.offsets[v + 1] - graph.offsets[v])
        ends[v] = at + 2
        at += 2 + graph.offsets[v + 1] - graph.offsets[v]
    for i in range(graph.n):
        for arc in range(graph.offsets[order[i]], graph.offsets[order[i] + 1]):
            w = graph.neighbours[arc]
            write_word(words + ends[w], i)
            ends[w] += 1


cdef inline void write_word(int* place, unsigned int word) noexcept nogil:
    cdef unsigned char* byte = <unsigned char*>place
    byte[0], byte[1], byte[2], byte[3] = word >> 24, word >> 16, word >> 8, word
