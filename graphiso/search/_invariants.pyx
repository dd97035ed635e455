"""Vertex invariants that see what refinement cannot. Stored canonical hashes depend on them.

In a random regular graph a few vertices lie on short cycles. In a strongly regular one, the number of 4-cliques
varies from edge to edge. Either often replaces a whole level of the search tree.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memcmp, memset

from graphiso.search._cliques cimport all_cliques, ones
from graphiso.search._clock cimport spend
from graphiso.search._coloured cimport ColouredGraph
from graphiso.search._memory cimport mix, zeros
from graphiso.search._partition cimport SAME, random_member

cdef enum:
    MIN_CELL = 20  # below this, searching is as quick
    SPARSE_DEGREE = 6
    BALL_ARCS = 40  # in a cubic graph, enough to see cycles of up to six arcs
    WORDS = 3
    MAX_DEGREE = 64 * WORDS

cdef enum:  # these change only the time
    PROBES = 3  # vertices of each cell that must agree for a guess
    VERTICES_PER_PROBE = 32  # in a smaller graph, probing costs too much beside counting everywhere


cdef int separate_by_invariant(Partition root, Partition guide) except -1:
    """Split and refine the root's large cells. The result is that of `Partition.separate`."""
    return separate_by(root, keys_of(root, None), guide)


cdef int separate_by(Partition root, Ints keys, Partition guide) except -1:
    if keys is None:
        return SAME
    with nogil:
        return root.separate(keys.data, guide)


cdef Ints keys_of(Partition root, Orbits orbits):
    """Each vertex's invariant, or None without a large cell. One vertex speaks for each of any known `orbits`."""
    cdef int v
    if all([root.cells[v].size < MIN_CELL for v in range(root.cell_count)]):
        return None
    cdef Ints keys = zeros(root.n), scratch = zeros(root.n)
    cdef Ints digests = None
    if not is_sparse(root.graph) and needs_most_vertices(root, orbits):
        digests = zeros(2 * <Py_ssize_t>root.n)
        all_cliques(root.graph, root.clock, <uint64_t*>digests.data)
    with nogil:
        for v in range(root.n):
            if digests is not None and is_counted(root, v):
                keys.data[v] = shortened((<uint64_t*>digests.data)[v])
            elif orbits is None or orbits.find(v) == v:
                keys.data[v] = key_at(root, v, scratch.data)
        for v in range(0 if orbits is None else root.n):
            keys.data[v] = keys.data[orbits.find(v)]
    return keys


cdef Ints guessed_keys(Partition root):
    """`keys_of`, if it is the same throughout each cell. None if a few vertices show otherwise, or if it is cheap.

    In a very symmetric graph the cliques cost more than the search, and tell nothing. A search can start from this
    guess, and check it afterwards with one vertex of each orbit that it has found.
    """
    cdef int _, v, number, probes = 0
    for number in range(root.cell_count):
        probes += PROBES * is_counted(root, root.elements[root.cells[number].start])
    if is_sparse(root.graph) or not 0 < probes * VERTICES_PER_PROBE <= root.n:
        return None
    cdef Ints keys = zeros(root.n), scratch = zeros(root.n), of_cell = zeros(root.cell_count)
    for number in range(root.cell_count):
        of_cell.data[number] = key_at(root, random_member(root, number), scratch.data)
        for _ in range(1, PROBES):
            if key_at(root, random_member(root, number), scratch.data) != of_cell.data[number]:
                return None
    for v in range(root.n):
        keys.data[v] = of_cell.data[root.vertices[v].cell]
    return keys


cdef int64_t work_of_keys(Partition root) noexcept nogil:
    """Roughly what `keys_of` takes in a dense graph, in the units of a search."""
    return <int64_t>root.graph.arc_count * min(root.graph.arc_count // root.n, <int>MAX_DEGREE) // 4


cdef bint are_equal(Ints first, Ints second) noexcept:
    return memcmp(first.data, second.data, first.size * sizeof(int)) == 0


cdef inline bint is_sparse(ColouredGraph graph) noexcept nogil:
    return graph.arc_count < SPARSE_DEGREE * <Py_ssize_t>graph.n


cdef inline bint is_counted(Partition root, int v) noexcept nogil:
    cdef int degree = root.graph.offsets[v + 1] - root.graph.offsets[v]
    return root.cells[root.vertices[v].cell].size >= MIN_CELL and degree <= MAX_DEGREE


cdef inline int shortened(uint64_t key) noexcept nogil:
    return 1 + <int>(key >> 40)


cdef inline int key_at(Partition root, int v, int* scratch) except -1 nogil:
    cdef int degree = root.graph.offsets[v + 1] - root.graph.offsets[v]
    if not is_counted(root, v):
        return shortened(0)
    spend(root.clock, BALL_ARCS + degree * degree)
    return shortened(ball_growth(root.graph, v, scratch) if is_sparse(root.graph) else cliques(root.graph, v, scratch))


cdef bint needs_most_vertices(Partition root, Orbits orbits) noexcept nogil:
    """Whether counting cliques for all vertices at once is the quicker way."""
    cdef int v, needed = 0
    for v in range(root.n):
        if root.graph.offsets[v + 1] - root.graph.offsets[v] > MAX_DEGREE:
            return False
        needed += is_counted(root, v) and (orbits is None or orbits.find(v) == v)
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
