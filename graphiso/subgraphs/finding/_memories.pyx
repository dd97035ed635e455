"""For the bitset route: what was refuted before a restart, so that it is not searched again.

A memory is the path at a restart: for each level a node, its value, and the candidates that the node still had.
Whenever the first k choices of that path are made again, the next node keeps just those candidates.
"""

cimport cython
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from graphiso.subgraphs.finding._bits cimport ones
from graphiso.subgraphs.finding._problem cimport Problem
from graphiso.subgraphs.finding._sides cimport push


@cython.final
cdef class Memories:
    def __init__(self, Problem problem):
        self.n, self.target_size, self.words = problem.pattern.n, problem.target.n, problem.words
        self.entries, self.mentions = Numbers(), Numbers()

    def __dealloc__(self):
        free(self.first_mention)

    cdef int add(self, int node, int value, const uint64_t* domain) except -1 nogil:
        """The next level of a path. A `value` of -1 ends it."""
        if self.first_mention == NULL:  # it is large, and most searches end before their first restart
            self.first_mention = <int*>calloc(<size_t>self.n * self.target_size, sizeof(int))
            if self.first_mention == NULL:
                with gil:
                    raise MemoryError
        push(self.entries, node)
        push(self.entries, value)
        self.entries.reserve(2 * self.words)
        memcpy(self.entries.data + self.entries.size, domain, self.words * sizeof(uint64_t))
        self.entries.size += 2 * self.words
        if value < 0:
            self.start = self.entries.size
            return 0
        cdef int* first = self.first_mention + <int64_t>node * self.target_size + value
        push(self.mentions, first[0])
        push(self.mentions, self.start)
        first[0] = self.mentions.size
        return 0

    cdef int recall(self, int node, const int* image, uint64_t* domains, int* sizes, int64_t* work) noexcept nogil:
        """Narrow the domains by the memories that mention the node's placement. Returns a node that fails, or -1."""
        cdef int i, size, other, words = self.words
        cdef int mention = self.first_mention[<int64_t>node * self.target_size + image[node]]
        cdef const int* entry
        cdef uint64_t* values
        while mention:
            entry = self.entries.data + self.mentions.data[mention - 1]
            mention = self.mentions.data[mention - 2]
            while entry[1] >= 0 and image[entry[0]] == entry[1]:
                entry += 2 + 2 * words
            work[0] += 8 + words
            other = entry[0]
            if image[other] >= 0:
                if not kept_word(entry, image[other] >> 6) >> (image[other] & 63) & 1:
                    return other
                continue
            values = domains + other * words
            size = 0
            for i in range(words):
                values[i] &= kept_word(entry, i)
                size += ones(values[i])
            sizes[other] = size
            if size == 0:
                return other
        return -1


cdef inline uint64_t kept_word(const int* entry, int place) noexcept nogil:
    """Of an entry's domain. It lies among ints, so C lets it be read only by a copy."""
    cdef uint64_t word = 0
    memcpy(&word, entry + 2 + 2 * place, sizeof(uint64_t))
    return word
