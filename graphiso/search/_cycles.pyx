"""A vertex invariant for large sparse graphs: the growth of a small ball, which short cycles stunt.

Refinement cannot tell the vertices of a random regular graph apart, but a few of them lie on short cycles.
"""

from libc.stdint cimport uint64_t

from graphiso.search._clock cimport spend
from graphiso.search._coloured cimport ColouredGraph
from graphiso.search._memory cimport Ints, mix, zeros
from graphiso.search._partition cimport SAME

cdef enum:
    MIN_VERTICES = 64
    BALL_ARCS = 40  # in a cubic graph, enough to see cycles of up to six arcs


cdef int separate_by_cycles(Partition root, Partition guide) except -1:
    """Split and refine the root's cells, where that may pay. The result is that of `Partition.separate`."""
    if root.n < MIN_VERTICES or root.graph.arc_count > 6 * <Py_ssize_t>root.n:
        return SAME
    cdef Ints keys = zeros(root.n), visitor = zeros(root.n)
    cdef int v
    with nogil:
        for v in range(root.n):
            keys.data[v] = 1 + <int>(ball_growth(root.graph, v, visitor.data) >> 40)
            spend(root.clock, BALL_ARCS)
        return root.separate(keys.data, guide)


cdef uint64_t ball_growth(ColouredGraph graph, int centre, int* visitor) noexcept nogil:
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
