"""The vertex invariants that certificates have rules for.

Those of `_invariants` are digests, which hashes depend on. These are plain counts, which a verifier can repeat.
"""

# docs/certificates.md defines them.

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from graphiso.search._clock cimport Clock, spend
from graphiso.search._coloured cimport ColouredGraph
from graphiso.search._memory cimport Ints, lowest_bit, zeros

import numpy as np

cdef enum:
    WORDS = 4
    MAX_DEGREE = 64 * WORDS  # the rule "cliques" passes over vertices with more neighbours
    TRIANGLE_BITS = 16  # enough for the pairs of that many neighbours


def ball_sizes(ColouredGraph graph, int reach, Clock clock):
    cdef Ints sizes = zeros(graph.n), visitor = zeros(graph.n), ball = zeros(reach + 2)
    cdef int v
    with nogil:
        for v in range(graph.n):
            sizes.data[v] = ball_size(graph, v, reach, ball.data, visitor.data)
            spend(clock, reach)
    return sizes.toarray()


cdef int ball_size(ColouredGraph graph, int centre, int reach, int* ball, int* visitor) noexcept nogil:
    cdef int* offsets = graph.offsets
    cdef int i, arc, w, done = 0, known = 1, size = 1
    cdef int64_t degrees = offsets[centre + 1] - offsets[centre]
    ball[0] = centre
    visitor[centre] = centre + 1
    while done < known and degrees <= reach:
        for i in range(done, known):
            for arc in range(offsets[ball[i]], offsets[ball[i] + 1]):
                w = graph.neighbours[arc]
                ball[size] = w  # kept only on the first visit, without a branch
                size += visitor[w] != centre + 1
                visitor[w] = centre + 1
        done, known = known, size
        if degrees + known - done > reach:  # each has an arc, so their degrees need not be fetched
            break
        for i in range(done, known):
            degrees += offsets[ball[i] + 1] - offsets[ball[i]]
    return size


def clique_counts(ColouredGraph graph, Clock clock):
    """For each vertex, its 4-cliques above its triangles in one number."""
    counts = np.zeros(graph.n + 1, np.int64)
    cdef int64_t[::1] view = counts
    cdef Ints place = zeros(graph.n)
    cdef int v
    with nogil:
        for v in range(graph.n):
            if is_counted(graph, v):
                spend(clock, count_below(graph, v, place.data, &view[0]))
    return counts[:graph.n]


cdef int count_below(ColouredGraph graph, int top, int* place, int64_t* counts) noexcept nogil:
    """Add the cliques whose largest vertex is `top`, and return the work. `place` is zero before and after."""
    cdef uint64_t before[MAX_DEGREE][WORDS]  # for each smaller neighbour, the earlier ones that it is joined to
    cdef int around[MAX_DEGREE]
    cdef int i, j, k, arc, word, other, size = 0, work = 1
    cdef uint64_t rest, shared
    cdef int64_t gain, clique = <int64_t>1 << TRIANGLE_BITS
    for arc in range(graph.offsets[top], graph.offsets[top + 1]):
        if graph.neighbours[arc] < top and is_counted(graph, graph.neighbours[arc]):
            around[size] = graph.neighbours[arc]
            size += 1
    memset(before, 0, size * sizeof(before[0]))
    for i in range(size):
        for arc in range(graph.offsets[around[i]], graph.offsets[around[i] + 1]):
            j = place[graph.neighbours[arc]] - 1
            before[i][max(j, 0) >> 6] |= <uint64_t>(j >= 0) << (j & 63)
        place[around[i]] = i + 1
        work += graph.offsets[around[i] + 1] - graph.offsets[around[i]]
    for i in range(size):
        place[around[i]] = 0
        for word in range(i // 64 + 1):
            rest = before[i][word]
            while rest:
                j = 64 * word + lowest_bit(rest)
                rest &= rest - 1
                gain = 1
                for other in range(word + 1):
                    shared = before[i][other] & before[j][other]
                    while shared:
                        k = 64 * other + lowest_bit(shared)
                        shared &= shared - 1
                        counts[around[k]] += clique
                        gain += clique
                        work += 1
                counts[top] += gain
                counts[around[i]] += gain
                counts[around[j]] += gain
    return work


cdef inline bint is_counted(ColouredGraph graph, int v) noexcept nogil:
    return graph.offsets[v + 1] - graph.offsets[v] <= MAX_DEGREE
