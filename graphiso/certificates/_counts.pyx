# cython: boundscheck=True, initializedcheck=False
"""The compiled verifier's vertex invariants, as a number for each present vertex. `counts.py` is the reference.

`place` is scratch space with an entry for each vertex. It holds -1 before and after.
"""

from libc.stdint cimport int64_t, uint64_t

from graphiso.certificates._colouring cimport Vertex, filled

import numpy as np

from graphiso.certificates.steps import MAX_CLIQUE_DEGREE


cdef ball_sizes(Colouring colouring, int reach, int[::1] place):
    cdef int[::1] sizes = filled(colouring.present.shape[0], 0)
    cdef int[::1] ball = filled(reach + 1, 0)  # the centre, and at most one vertex an arc
    cdef int i
    for i in range(sizes.shape[0]):
        sizes[i] = ball_size(colouring, colouring.present[i], reach, ball, place)
        colouring.spend(reach)
    return np.asarray(sizes)


cdef int ball_size(Colouring colouring, int centre, int64_t reach, int[::1] ball, int[::1] place) except -1:
    cdef int i, arc, w, start = 0, end, size = 1
    ball[0] = centre
    place[centre] = 0
    while start < size:
        end = size  # ball[start:end] is the outermost sphere
        for i in range(start, end):
            reach -= degree(colouring, ball[i])
        if reach < 0:
            break
        for i in range(start, end):
            for arc in range(colouring.vertices[ball[i]].first, colouring.vertices[ball[i]].last):
                w = colouring.heads[arc]
                if place[w] < 0:
                    place[w] = size
                    ball[size] = w
                    size += 1
        start = end
    for i in range(size):
        place[ball[i]] = -1
    return size


cdef clique_counts(Colouring colouring, int[::1] place):
    """Triangles and 4-cliques in one number. Each is found among the later neighbours of its first vertex."""
    cdef int limit = MAX_CLIQUE_DEGREE
    cdef int[::1] later = filled(limit, 0)
    cdef uint64_t[:, ::1] joined = np.zeros((limit, limit // 64), np.uint64)  # their adjacency matrix, as bits
    cdef int64_t[::1] triangles = np.zeros(place.shape[0], np.int64)
    cdef int64_t[::1] cliques = np.zeros(place.shape[0], np.int64)  # six times their number
    cdef int v, arc, i, j, word, size, common
    cdef Vertex vertex
    for v in colouring.present:
        if degree(colouring, v) > limit:
            continue
        size = 0
        for arc in range(colouring.vertices[v].first, colouring.vertices[v].last):
            if colouring.heads[arc] > v and degree(colouring, colouring.heads[arc]) <= limit:
                later[size] = colouring.heads[arc]
                size += 1
        for i in range(size):
            for word in range(joined.shape[1]):
                joined[i, word] = 0
            place[later[i]] = i
        for i in range(size):
            vertex = colouring.vertices[later[i]]
            for arc in range(vertex.first, vertex.last):
                j = place[colouring.heads[arc]]
                if j >= 0:
                    joined[i, j >> 6] |= <uint64_t>1 << (j & 63)
            colouring.spend(limit)
        for i in range(size):
            place[later[i]] = -1
            for j in range(i):
                if joined[i, j >> 6] >> (j & 63) & 1:
                    triangles[v] += 1
                    triangles[later[i]] += 1
                    triangles[later[j]] += 1
                    common = 0
                    for word in range((size + 63) // 64):
                        common += bit_count(joined[i, word] & joined[j, word])
                    # A 4-clique is met at three pairs of later neighbours, and each of those is in two of the pairs.
                    cliques[v] += 2 * common
                    cliques[later[i]] += 3 * common
                    cliques[later[j]] += 3 * common
    present = np.asarray(colouring.present)
    return np.asarray(cliques)[present] * limit * limit + np.asarray(triangles)[present]  # under limit^2 triangles


cdef inline int degree(Colouring colouring, int v) except -1:
    return colouring.vertices[v].last - colouring.vertices[v].first


cdef inline int bit_count(uint64_t word) noexcept:
    """Adds neighbouring fields of 1, 2 and 4 bits, and then all the bytes."""
    word = (word & 0x5555555555555555ULL) + (word >> 1 & 0x5555555555555555ULL)
    word = (word & 0x3333333333333333ULL) + (word >> 2 & 0x3333333333333333ULL)
    word = (word & 0x0F0F0F0F0F0F0F0FULL) + (word >> 4 & 0x0F0F0F0F0F0F0F0FULL)
    return (word * 0x0101010101010101ULL) >> 56
