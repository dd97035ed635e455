"""The largest common induced subgraph as a largest clique among the pairs of nodes, where two are joined if they agree.

A clique has at most one pair of each colour, so only pairs beyond the first few colours need a branch. One of those is
spared too if it cannot go with a pair of each of those colours, as unit propagation may show.
With many labels this beats the bound from cells.
"""

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from graphiso.search._clock cimport Clock, spend
from graphiso.subgraphs.common._arcs cimport Arcs, ExactSearch, Incumbent, View, as_array

import numpy as np


cdef extern from *:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    static inline int lowest_bit(unsigned __int64 bits) { unsigned long i; _BitScanForward64(&i, bits); return i; }
    #else
    #define lowest_bit(bits) __builtin_ctzll(bits)
    #endif
    """
    int lowest_bit(uint64_t bits) nogil


cdef enum:
    NONE = -1
    SEVERAL = -2


cdef struct Branch:
    int pair
    int colour  # bounds a clique among this pair, the branches before it and the pairs without a branch


@cython.final
cdef class CliqueSearch(ExactSearch):
    """Sets of pairs are bits."""

    cdef int count, words, depth
    cdef int* nodes
    cdef int* partners
    cdef uint64_t* agrees  # a set for each pair
    cdef uint64_t* open_pairs  # a set for each level
    cdef Branch* branches  # `count` for each level
    cdef int* branch_count
    cdef uint64_t* colours  # a set for each
    cdef char* is_spent  # for each colour, whether it has spared a pair
    cdef uint64_t* uncoloured
    cdef uint64_t* allowed
    cdef int* forced  # the colours that had one pair left, in order
    cdef uint64_t* left  # the pairs that were left before each of those steps

    def __init__(self, Arcs first, Arcs second, Incumbent best, Clock clock):
        cdef int pair
        self.best = best
        self.clock = clock
        nodes, partners = pairs_of(first.labels, second.labels)
        self.count = len(nodes)
        self.words = self.count // 64 + 1
        cdef Py_ssize_t levels = min(first.view.node_count, second.view.node_count, self.count) + 1
        self.agrees = self.sets(self.count)
        self.open_pairs = self.sets(levels)
        self.colours = self.sets(levels + 1)
        self.uncoloured = self.sets(1)
        self.allowed = self.sets(1)
        self.left = self.sets(levels + 1)
        self.forced = self.filled(levels, 0)
        self.branches = <Branch*>self.allocate(levels * self.count, sizeof(Branch))
        self.branch_count = self.filled(levels, 0)
        self.is_spent = <char*>self.allocate(levels, sizeof(char))
        self.join(&first.view, &second.view, nodes, partners)
        order = self.peeling_order()
        self.join(&first.view, &second.view, nodes[order], partners[order])
        for pair in range(self.count):
            self.open_pairs[pair >> 6] |= bit(pair)
        self.colour()

    cdef uint64_t* sets(self, Py_ssize_t count) except NULL:
        return <uint64_t*>self.allocate(count * self.words, sizeof(uint64_t))

    cdef int join(self, const View* first, const View* second, nodes, partners) except -1:
        """Take the pairs in this order, and find which agree."""
        cdef int* from_first = self.filled(first.node_count, 0)
        cdef int* from_second = self.filled(second.node_count, 0)
        cdef int pair, other
        cdef uint64_t fits
        self.nodes = self.copied(nodes)
        self.partners = self.copied(partners)
        memset(self.agrees, 0, self.count * self.words * sizeof(uint64_t))
        for pair in range(self.count):
            show_arcs(first, self.nodes[pair], from_first, -1)
            show_arcs(second, self.partners[pair], from_second, -2)
            for other in range(self.count):
                fits = from_first[self.nodes[other]] == from_second[self.partners[other]]
                self.agrees[pair * self.words + (other >> 6)] |= fits << (other & 63)
            show_arcs(first, self.nodes[pair], from_first, 0)
            show_arcs(second, self.partners[pair], from_second, 0)
            spend(self.clock, self.count)
        return 0

    cdef object peeling_order(self):
        """Each pair has the least company among those up to it. The last ones are branched on first."""
        cdef int* company = self.filled(self.count, 0)
        cdef int* order = self.copied(np.arange(self.count))
        cdef int pair, i, last, loneliest
        for pair in range(self.count):
            for i in range(self.count):
                company[pair] += holds(self.agrees + pair * self.words, i)
        for last in reversed(range(self.count)):
            loneliest = last
            for i in range(last):
                if company[order[i]] < company[order[loneliest]]:
                    loneliest = i
            order[last], order[loneliest] = order[loneliest], order[last]
            for i in range(last):
                company[order[i]] -= holds(self.agrees + order[last] * self.words, order[i])
            spend(self.clock, 2 * self.count)
        return as_array(order, self.count)

    cdef int step(self) except -1 nogil:
        """Go one level down or up. False when the search is over."""
        cdef int word, left = self.branch_count[self.depth]
        cdef const Branch* branch = self.branches + self.depth * self.count + max(left - 1, 0)
        cdef uint64_t* open_pairs = self.open_pairs + self.depth * self.words
        if not left or self.depth + branch.colour <= self.best.score:
            if self.depth == 0:
                return False
            self.depth -= 1
            return True
        self.branch_count[self.depth] -= 1
        open_pairs[branch.pair >> 6] &= ~bit(branch.pair)
        for word in range(self.words):
            open_pairs[self.words + word] = open_pairs[word] & self.agrees[branch.pair * self.words + word]
        self.depth += 1
        self.clock.nodes += 1
        if self.depth > self.best.score:
            self.record()
        self.colour()
        return True

    cdef int colour(self) except -1 nogil:
        """List the branches of the present level, in the order of their colours."""
        cdef int free = <int>self.best.score - self.depth  # so many colours cannot beat the incumbent
        cdef Branch* branches = self.branches + self.depth * self.count
        cdef uint64_t* members = self.colours + free * self.words
        cdef int word, pair, colour = 0, count = 0
        cdef uint64_t bits
        memcpy(self.uncoloured, self.open_pairs + self.depth * self.words, self.words * sizeof(uint64_t))
        while colour < free and self.take_colour(self.colours + colour * self.words):
            self.is_spent[colour] = False
            colour += 1
        for word in range(self.words):
            bits = self.uncoloured[word]
            while bits:
                pair = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                if self.spares(pair, free):
                    self.uncoloured[word] &= ~bit(pair)
        while self.take_colour(members):
            colour += 1
            for word in range(self.words):
                bits = members[word]
                while bits:
                    branches[count] = Branch(64 * word + lowest_bit(bits), colour)
                    count += 1
                    bits &= bits - 1
        self.branch_count[self.depth] = count
        return spend(self.clock, 20)

    cdef bint take_colour(self, uint64_t* members) noexcept nogil:
        """Greedily, uncoloured pairs of which no two agree. False if there is none."""
        cdef int word, later, pair, size = 0, words = self.words
        cdef uint64_t* allowed = self.allowed
        cdef const uint64_t* agrees
        for word in range(words):
            allowed[word] = self.uncoloured[word]
            members[word] = 0
        for word in range(words):
            while allowed[word]:
                pair = 64 * word + lowest_bit(allowed[word])
                allowed[word] &= allowed[word] - 1
                members[word] |= bit(pair)
                agrees = self.agrees + pair * words
                for later in range(word, words):
                    allowed[later] &= ~agrees[later]
                size += 1
            self.uncoloured[word] &= ~members[word]
        self.clock.work += (size + 2) * (2 + words // 2)
        return size > 0

    cdef bint spares(self, int pair, int free) noexcept nogil:
        """Whether the pair adds nothing to what the free colours can give.

        Suppose that it is taken with one pair of each colour. A colour with one pair left forces that one, which may
        leave another colour with none. The colours to blame for that are spent: they cannot spare a second pair.
        """
        cdef int words = self.words
        cdef int colour, only, word, forced = 0, idle = 0
        cdef uint64_t* left = self.left
        memcpy(left, self.agrees + pair * words, words * sizeof(uint64_t))
        colour = free
        while idle < free:
            colour = colour + 1 if colour + 1 < free else 0
            idle += 1
            if self.is_spent[colour]:
                continue
            self.clock.work += 1 + words // 2
            only = only_common(left, self.colours + colour * words, words)
            if only == SEVERAL:
                continue
            if only == NONE:
                if forced:
                    self.blame(colour, forced)
                else:
                    self.colours[colour * words + (pair >> 6)] |= bit(pair)
                return True
            for word in range(words):
                left[words + word] = left[word] & self.agrees[only * words + word]
            left += words
            self.forced[forced] = colour
            self.is_spent[colour] = True
            forced += 1
            idle = 0
        for colour in range(forced):
            self.is_spent[self.forced[colour]] = False
        return False

    cdef void blame(self, int empty, int forced) noexcept nogil:
        """Leave spent only the empty colour and those whose forced pairs emptied it, directly or through others."""
        cdef uint64_t* to_explain = self.allowed
        cdef const uint64_t* left
        cdef uint64_t explained
        cdef int step, word, words = self.words
        memcpy(to_explain, self.colours + empty * words, words * sizeof(uint64_t))
        self.is_spent[empty] = True
        for step in reversed(range(forced)):
            left = self.left + step * words
            explained = 0
            for word in range(words):
                explained |= to_explain[word] & left[word] & ~left[words + word]
            if explained:
                for word in range(words):
                    to_explain[word] |= self.colours[self.forced[step] * words + word]
            else:
                self.is_spent[self.forced[step]] = False

    cdef void record(self) noexcept nogil:
        cdef int i, pair
        for i in range(self.best.node_count):
            self.best.node_images[i] = -1
        for i in range(self.depth):
            pair = self.branches[i * self.count + self.branch_count[i]].pair
            self.best.node_images[self.nodes[pair]] = self.partners[pair]
        self.best.score = self.depth


cdef tuple pairs_of(first_labels, second_labels):
    """Every two nodes of one label."""
    order = np.argsort(second_labels, kind="stable")
    starts = np.searchsorted(second_labels[order], first_labels)
    counts = np.searchsorted(second_labels[order], first_labels, side="right") - starts
    nodes = np.repeat(np.arange(len(first_labels)), counts)
    return nodes, order[(starts - np.cumsum(counts) + counts)[nodes] + np.arange(len(nodes))]


cdef inline uint64_t bit(int pair) noexcept nogil:
    return <uint64_t>1 << (pair & 63)


cdef inline bint holds(const uint64_t* pairs, int pair) noexcept nogil:
    return (pairs[pair >> 6] >> (pair & 63)) & 1


cdef void show_arcs(const View* graph, int node, int* kind_towards, int own_mark) noexcept:
    """A mark of 0 hides them again."""
    cdef int arc
    for arc in range(graph.start[node], graph.start[node + 1]):
        kind_towards[graph.head[arc]] = graph.kind[arc] + 1 if own_mark else 0
    kind_towards[node] = own_mark


cdef inline int only_common(const uint64_t* a, const uint64_t* b, int words) noexcept nogil:
    cdef int word, found = NONE
    cdef uint64_t bits
    for word in range(words):
        bits = a[word] & b[word]
        if bits:
            if found != NONE or bits & (bits - 1):
                return SEVERAL
            found = 64 * word + lowest_bit(bits)
    return found
