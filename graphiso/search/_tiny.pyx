"""Keys for plain graphs of a few vertices, where setting up the general search would be nearly all the time.

A key is the greatest adjacency matrix over the leaves of a search tree, with sets of vertices as bits. Keys are
equal exactly for isomorphic graphs. They have nothing to do with canonical hashes, and must not be stored.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memset

from graphiso.search._cliques cimport ones
from graphiso.search._coloured cimport ColouredGraph

cdef enum:
    MAX_VERTICES = 11  # half the matrix then fits in a word, and a tree that is pruned only by twins stays small
    SIZE_SHIFT = 56  # the number of vertices lies above the matrix
    GRAPH6_ZERO = 63  # the character for six bits of 0

cdef struct Tiny:
    int n
    unsigned int rows[MAX_VERTICES]

cdef struct Cells:  # an ordered partition
    int count
    unsigned int sets[MAX_VERTICES]

cdef unsigned char SIZE[1 << MAX_VERTICES]  # of each set
cdef unsigned char LOWEST[1 << MAX_VERTICES]  # its first member


cdef void fill_tables() noexcept:
    cdef unsigned int members
    for members in range(1, 1 << MAX_VERTICES):
        SIZE[members] = ones(members)
        LOWEST[members] = ones((members - 1) & ~members)


fill_tables()


def tiny_key(ColouredGraph graph):
    """The key of a graph without regard to its colours and kinds, or None if it is too large."""
    cdef Tiny tiny
    cdef int v, arc
    if graph.n > MAX_VERTICES:
        return None
    memset(&tiny, 0, sizeof(tiny))
    tiny.n = graph.n
    for v in range(graph.n):
        for arc in range(graph.offsets[v], graph.offsets[v + 1]):
            tiny.rows[v] |= 1 << graph.neighbours[arc]
    return key_of(&tiny)


def tiny_graph6_keys(lines):
    """For each line its key, or None unless it is valid graph6 of a graph that is small enough."""
    cdef Tiny tiny
    return [key_of(&tiny) if parse(line, &tiny) else None for line in lines]


cdef bint parse(str line, Tiny* tiny) except -1:
    cdef int i, low, high, bit, done = 0
    cdef int digits[MAX_VERTICES]
    cdef int n = <int>ord(line[0]) - GRAPH6_ZERO if line else -1
    if not 0 <= n <= MAX_VERTICES or len(line) != 1 + (n * (n - 1) // 2 + 5) // 6:
        return False
    for i in range(len(line) - 1):
        digits[i] = <int>ord(line[i + 1]) - GRAPH6_ZERO
        if not 0 <= digits[i] < 64:
            return False
    memset(tiny, 0, sizeof(Tiny))
    tiny.n = n
    for high in range(n):
        for low in range(high):
            bit = digits[done // 6] >> (5 - done % 6) & 1
            tiny.rows[low] |= bit << high
            tiny.rows[high] |= bit << low
            done += 1
    return True


cdef bytes key_of(const Tiny* tiny):
    cdef Cells cells
    cells.count = tiny.n > 0
    cells.sets[0] = (1 << tiny.n) - 1
    cdef uint64_t key = <uint64_t>tiny.n << SIZE_SHIFT | best_below(tiny, cells, cells.sets[0])
    cdef unsigned char data[8]
    cdef int i
    for i in range(8):  # in one byte order, since workers may be on other machines
        data[i] = key >> 8 * i
    return data[:8]


cdef uint64_t best_below(const Tiny* tiny, Cells cells, unsigned int splitter) noexcept nogil:
    cdef Cells child
    cdef unsigned int rest, tried = 0
    cdef int v, target = 0
    cdef uint64_t best = 0
    refine(tiny, &cells, splitter)
    if cells.count == tiny.n:
        return matrix(tiny, &cells)
    while SIZE[cells.sets[target]] == 1:
        target += 1
    rest = cells.sets[target]
    while rest:
        v = LOWEST[rest]
        rest &= rest - 1
        if not has_twin(tiny, v, tried):
            tried |= 1 << v
            child = cells
            child.sets[target] ^= 1 << v
            child.sets[child.count] = 1 << v
            child.count += 1
            best = max(best, best_below(tiny, child, 1 << v))
    return best


cdef bint has_twin(const Tiny* tiny, int v, unsigned int others) noexcept nogil:
    """Whether swapping v with one of the others is an automorphism."""
    cdef int w
    while others:
        w = LOWEST[others]
        others &= others - 1
        if (tiny.rows[v] ^ tiny.rows[w]) & ~(1 << v | 1 << w) == 0:
            return True
    return False


cdef void refine(const Tiny* tiny, Cells* cells, unsigned int splitter) noexcept nogil:
    """Split by `splitter`, and then by each new cell. What is left of an old cell would split nothing more."""
    cdef int cell, waiting = cells.count
    while cells.count < tiny.n:
        for cell in range(cells.count):
            if SIZE[cells.sets[cell]] > 1:
                split(tiny, cells, cell, splitter)
        if waiting == cells.count:
            return
        splitter = cells.sets[waiting]
        waiting += 1


cdef inline void split(const Tiny* tiny, Cells* cells, int cell, unsigned int splitter) noexcept nogil:
    """The vertices with the fewest neighbours in `splitter` stay. The others make new cells, by that number."""
    cdef unsigned int by_count[MAX_VERTICES]
    cdef unsigned int counts = 0, rest = cells.sets[cell]
    cdef int v, count
    memset(by_count, 0, sizeof(by_count))
    while rest:
        v = LOWEST[rest]
        rest &= rest - 1
        count = SIZE[tiny.rows[v] & splitter]
        by_count[count] |= 1 << v
        counts |= 1 << count
    cells.sets[cell] = by_count[LOWEST[counts]]
    counts &= counts - 1
    while counts:
        cells.sets[cells.count] = by_count[LOWEST[counts]]
        cells.count += 1
        counts &= counts - 1


cdef uint64_t matrix(const Tiny* tiny, const Cells* cells) noexcept nogil:
    cdef uint64_t bits = 0
    cdef unsigned int row
    cdef int low, high
    for high in range(tiny.n):
        row = tiny.rows[LOWEST[cells.sets[high]]]
        for low in range(high):
            bits = bits << 1 | (row & cells.sets[low] != 0)
    return bits
