"""Vertex invariants that see what refinement cannot. Stored canonical hashes depend on them.

In a random regular graph a few vertices lie on short cycles. In a strongly regular one, the number of 4-cliques
varies from edge to edge. Either often replaces a whole level of the search tree.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memset

from graphiso.search._cliques cimport all_cliques, ones
from graphiso.search._clock cimport spend
from graphiso.search._coloured cimport ColouredGraph
from graphiso.search._memory cimport Ints, mix, zeros
from graphiso.search._partition cimport SAME

cdef enum:
    MIN_CELL = 20  # below this, searching is as quick
    SPARSE_DEGREE = 6
    BALL_ARCS = 40  # in a cubic graph, enough to see cycles of up to six arcs
    WORDS = 3
    MAX_DEGREE = 64 * WORDS


cdef int separate_by_invariant(Partition root, Partition guide) except -1:
    """Split and refine the root's large cells. The result is that of `Partition.separate`."""
    cdef int v, degree
    if all([root.cells[v].size < MIN_CELL for v in range(root.cell_count)]):
        return SAME
    cdef Ints keys = zeros(root.n), scratch = zeros(root.n)
    cdef bint sparse = root.graph.arc_count < SPARSE_DEGREE * <Py_ssize_t>root.n
    cdef uint64_t key
    cdef Ints digests = None
    if not sparse and needs_most_vertices(root):
        digests = zeros(2 * <Py_ssize_t>root.n)
        all_cliques(root.graph, root.clock, <uint64_t*>digests.data)
    with nogil:
        for v in range(root.n):
            key, degree = 0, root.graph.offsets[v + 1] - root.graph.offsets[v]
            if root.cells[root.vertices[v].cell].size >= MIN_CELL and degree <= MAX_DEGREE:
                if digests is not None:
                    key = (<uint64_t*>digests.data)[v]
                else:
                    key = ball_growth(root.graph, v, scratch.data) if sparse else cliques(root.graph, v, scratch.data)
                    spend(root.clock, BALL_ARCS + degree * degree)
            keys.data[v] = 1 + <int>(key >> 40)
        return root.separate(keys.data, guide)


cdef bint needs_most_vertices(Partition root) noexcept nogil:
    """Whether counting cliques for all vertices at once is the quicker way."""
    cdef int v, needed = 0
    for v in range(root.n):
        if root.graph.offsets[v + 1] - root.graph.offsets[v] > MAX_DEGREE:
            return False
        needed += root.cells[root.vertices[v].cell].size >= MIN_CELL
    return needed > root.n // 4


cdef uint64_t cliques(ColouredGraph graph, int centre, int* place) noexcept nogil:
    """A digest of how many triangles and 4-cliques each edge at `centre` lies in. `place` is zero before and after."""
    cdef uint64_t rows[MAX_DEGREE][WORDS]  # the adjacency matrix of the neighbours
    cdef int* around = graph.neighbours + graph.offsets[centre]
    cdef int degree = graph.offsets[centre + 1] - graph.offsets[centre], words = (degree + 63) // 64
    cdef int i, j, arc, word, other
    cdef uint64_t digest = 0, counts, rest
    memset(rows, 0, degree * sizeof(rows[0]))
    for i in range(degree):
        place[around[i]] = i + 1
    for i in range(degree):
        for arc in range(graph.offsets[around[i]], graph.offsets[around[i] + 1]):
            j = place[graph.neighbours[arc]] - 1
            rows[i][max(j, 0) >> 6] |= <uint64_t>(j >= 0) << (j & 63)
    for i in range(degree):
        place[around[i]] = counts = 0
        for word in range(words):
            rest = rows[i][word]
            while rest:
                j = 64 * word + ones((rest - 1) & ~rest)
                rest &= rest - 1
                counts += <uint64_t>1 << 32
                for other in range(words):
                    counts += ones(rows[i][other] & rows[j][other])
        digest += mix(counts)
    return digest


cdef uint64_t ball_growth(ColouredGraph graph, int centre, int* visitor) noexcept nogil:
    """A digest of the sizes of the balls around `centre`, as far as a few arcs reach."""
    cdef int ball[BALL_ARCS + 2]
    cdef int i, arc, w, start = 0, end = 1, size = 1, arcs = 0
    cdef uint64_t growth = 0
    ball[0], visitor[centre] = centre, centre + 1
    while start < end:
        for i in range(start, end):
            arcs += graph.offsets[ball[i] + 1] - graph.offsets[ball[i]]
        if arcs > BALL_ARCS:
            break
        for i in range(start, end):
            for arc in range(graph.offsets[ball[i]], graph.offsets[ball[i] + 1]):
                w = graph.neighbours[arc]
                ball[size] = w
                size += visitor[w] != centre + 1
                visitor[w] = centre + 1
        start, end = end, size
        growth = mix(growth + size)
    return growth
