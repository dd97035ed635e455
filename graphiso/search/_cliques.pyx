"""The invariant `cliques` of `_invariants` for all vertices at once. Stored canonical hashes depend on it.

Each triangle is met once, from its lowest vertex, where one vertex at a time meets it six times.
"""

cimport cython
from libc.string cimport memset

from graphiso.search._clock cimport spend
from graphiso.search._memory cimport Owner, mix


cdef int all_cliques(ColouredGraph graph, Clock clock, uint64_t* digests) except -1:
    """Add each vertex's digest to its place in `digests`."""
    cdef Edges edges = Edges(graph)
    cdef int v, edge
    cdef uint64_t term
    with nogil:
        for v in range(graph.n):
            spend(clock, edges.count_from(v))
            for edge in range(edges.offsets[v], edges.offsets[v + 1]):  # no higher vertex adds to these
                term = mix(edges.counts[edge])
                digests[v] += term
                digests[edges.heads[edge]] += term
    return 0


@cython.final
cdef class Edges(Owner):
    """Each edge once, at its lower end."""

    cdef int* offsets
    cdef int* heads
    cdef uint64_t* counts
    cdef int* place  # for each head of the current vertex, 1 + its number among them; otherwise 0
    cdef uint64_t* rows  # the adjacency matrix of those heads
    cdef int* links  # the edges among them
    cdef int* others  # for each link, the number of its higher end
    cdef int* link_ends  # for each head, where its links end

    def __cinit__(self, ColouredGraph graph):
        cdef int v, arc, count = 0
        cdef Py_ssize_t most = 0
        self.offsets = self.integers(graph.n + 1)
        self.heads = self.integers(graph.arc_count // 2 + 1)
        for v in range(graph.n):
            for arc in range(graph.offsets[v], graph.offsets[v + 1]):
                self.heads[count] = graph.neighbours[arc]
                count += graph.neighbours[arc] > v
            self.offsets[v + 1] = count
            most = max(most, count - self.offsets[v])
        self.counts = <uint64_t*>self.allocate(count, sizeof(uint64_t))
        self.place = self.integers(graph.n)
        self.rows = <uint64_t*>self.allocate(most * (most // 64 + 1), sizeof(uint64_t))
        self.links = self.integers(most * most + 1)
        self.others = self.integers(most * most + 1)
        self.link_ends = self.integers(most + 1)

    cdef int count_from(self, int v) noexcept nogil:
        """Count the triangles and 4-cliques whose lowest vertex is v, and return the work."""
        cdef int first = self.offsets[v], degree = self.offsets[v + 1] - first, words = (degree + 63) // 64
        cdef int* heads = self.heads
        cdef int* place = self.place
        cdef int* links = self.links
        cdef int* others = self.others
        cdef int* link_ends = self.link_ends
        cdef uint64_t bit, total, triangle = <uint64_t>1 << 32  # in an edge's count, where a 4-clique adds 2
        cdef uint64_t* row
        cdef uint64_t* rows = self.rows
        cdef uint64_t* counts = self.counts
        cdef int i, j, k, edge, word, common, size = 0, work = 1
        for i in range(degree):
            place[heads[first + i]] = i + 1
        for i in range(degree):
            k = heads[first + i]
            work += self.offsets[k + 1] - self.offsets[k]
            for edge in range(self.offsets[k], self.offsets[k + 1]):
                links[size] = edge  # kept only if it ends at a head, without a branch
                size += place[heads[edge]] != 0
            link_ends[i + 1] = size
        memset(rows, 0, degree * words * sizeof(uint64_t))
        for i in range(degree):
            row, bit = rows + i * words, <uint64_t>1 << (i & 63)
            for k in range(link_ends[i], link_ends[i + 1]):
                j = others[k] = place[heads[links[k]]] - 1
                row[j >> 6] |= <uint64_t>1 << (j & 63)
                rows[j * words + (i >> 6)] |= bit
        for i in range(degree):
            row, total = rows + i * words, 0
            for k in range(link_ends[i], link_ends[i + 1]):
                j = others[k]
                common = ones(row[0] & rows[j * words])
                for word in range(1, words):
                    common += ones(row[word] & rows[j * words + word])
                counts[links[k]] += triangle + 2 * common
                counts[first + j] += triangle + common  # a 4-clique comes up twice at each of its edges from v
                total += triangle + common
            counts[first + i] += total
        for i in range(degree):
            place[heads[first + i]] = 0
        return work + 4 * size
