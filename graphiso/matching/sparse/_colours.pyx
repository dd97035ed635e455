"""Colour refinement of both graphs at once: each node's traits, and the classes in which anchors are sought."""

cimport cython
from libc.math cimport floor, log
from libc.stdint cimport uint32_t
from libc.string cimport memset

from graphiso.matching.sparse._pairing cimport TRAITS, Node, degree, scramble, sort_ranked
from graphiso.search._clock cimport spend

import numpy as np

cdef double FAINT = 0.2  # nats. Traits that tell less would drown the telling ones in a large ball
cdef double MOST_TELLING = 4
cdef int MAX_CYCLE_WORK = 2000  # arcs for each node


@cython.final
cdef class Colours(Arrays):
    def __init__(self, Pairing pairing):
        self.pairing = pairing
        self.colour = <uint64_t*>self.zeros(pairing.n, sizeof(uint64_t))
        self.following = <uint64_t*>self.zeros(pairing.n, sizeof(uint64_t))
        self.tallies = <Tally*>self.zeros(table_size(pairing.n), sizeof(Tally))
        self.slots = <int*>self.zeros(pairing.n, sizeof(int))
        self.depth = <int*>self.zeros(pairing.n, sizeof(int))
        self.lone_rounds = <int*>self.zeros(pairing.n, sizeof(int))
        self.classes = <Ranked*>self.zeros(pairing.n, sizeof(Ranked))

    def describe(self, double stretch, int cycle_radius):
        """Give each node its traits, while all are free. Degrees in the second graph are `stretch` times as large."""
        cdef Pairing pairing = self.pairing
        cdef int n = pairing.n, v, trait, cycle, shared
        cdef int* listed = <int*>self.hold(np.arange(n), np.intc)
        cdef int* before = <int*>self.hold(np.full(n, max(pairing.split, n - pairing.split)), np.intc)
        cdef int* count
        cdef double size, rarity
        for trait in range(TRAITS):
            if trait > 2:
                self.refine(listed, n)
            for v in range(n if trait <= 2 else 0):
                size = degree(pairing.nodes + v)
                if trait == 0:
                    self.colour[v] = scramble(pairing.tints[pairing.nodes[v].kind])
                elif trait == 1:
                    size = floor(2 * log(1 + (size if v < pairing.split else size / stretch)))
                    self.colour[v] = scramble(self.colour[v] + <uint64_t>size)
                else:
                    cycle = self.shortest_cycle(v, cycle_radius, self.slots, self.depth)
                    self.colour[v] = scramble(self.colour[v] + 64 * <uint64_t>size + cycle)
            self.tally(listed, n)
            for v in range(n):
                count = self.tallies[self.slots[v]].count
                pairing.nodes[v].trait[trait] = <uint32_t>self.colour[v]
                if count[0] and count[1]:  # a trait that one graph lacks speaks of an edit, not of a partner
                    shared = max(count[0], count[1])
                    rarity = log(before[v] / <double>shared) if shared < before[v] else 0
                    pairing.nodes[v].rarity[trait] = 0 if rarity < FAINT else min(rarity, MOST_TELLING)
                    before[v] = shared
        memset(self.colour, 0, n * sizeof(uint64_t))

    cdef int shortest_cycle(self, int root, int radius, int* queue, int* branch) except -1:
        """Through the root, or 0 if none lies within the radius."""
        cdef Node* nodes = self.pairing.nodes
        cdef int stamp, level, i, arc, v, w, begin = 0, end = 1, count = 1, work = 0, found = 0
        if radius == 0:
            return 0
        stamp = nodes[root].mark = self.pairing.new_stamp()
        queue[0] = root
        for level in range(radius):
            for i in range(begin, end):
                v = queue[i]
                work += degree(nodes + v)
                if work > MAX_CYCLE_WORK:
                    return spend(self.pairing.clock, MAX_CYCLE_WORK)
                for arc in range(nodes[v].start, nodes[v].stop):
                    w = self.pairing.heads[arc]
                    if nodes[w].mark != stamp:
                        nodes[w].mark = stamp
                        branch[w] = w if level == 0 else branch[v]
                        self.lone_rounds[w] = level + 1
                        queue[count] = w
                        count += 1
                    elif w != root and branch[w] != branch[v] and (found == 0 or self.lone_rounds[w] == level):
                        found = level + self.lone_rounds[w] + 1
            if found:
                break
            begin, end = end, count
        spend(self.pairing.clock, work)
        return found

    cdef int tally(self, int* listed, int count) except -1:
        """Count the colours, and return how many there are."""
        cdef size_t mask = table_size(count) - 1, slot
        cdef int i, distinct = 0
        cdef uint64_t key
        memset(self.tallies, 0, (mask + 1) * sizeof(Tally))
        for i in range(count):
            key = self.colour[listed[i]] | 1
            slot = (key >> 20) & mask
            while self.tallies[slot].key != key and self.tallies[slot].key != 0:
                slot = (slot + 1) & mask
            distinct += self.tallies[slot].key == 0
            self.tallies[slot].key = key
            self.tallies[slot].count[<int>(listed[i] >= self.pairing.split)] += 1
            self.slots[i] = <int>slot
        spend(self.pairing.clock, 2 * count)
        return distinct

    cdef int refine(self, int* listed, int count) except -1:
        cdef Pairing pairing = self.pairing
        cdef int i, v, arc
        cdef uint64_t total, colour
        for i in range(count):
            v = listed[i]
            total = 3 * self.colour[v]
            for arc in range(pairing.nodes[v].start, pairing.nodes[v].stop):
                colour = self.colour[pairing.heads[arc]]
                if colour:
                    total += scramble(colour + (0 if pairing.plain else pairing.tints[pairing.arc_kinds[arc]]))
            self.following[i] = scramble(total)
            spend(pairing.clock, 1 + degree(pairing.nodes + v) // 2)
        for i in range(count):
            self.colour[listed[i]] = self.following[i]
        return 0

    cdef int classify(self, int* listed, int count, bint by_piece) except -1:
        """Refine these free nodes among themselves, starting from their matched neighbours.

        Each joins the class of its last colour that both graphs have. Returns how many nodes `classes` then holds,
        class by class, the deepest and smallest first. `by_piece` keeps to connected pieces that are wholly alike.
        """
        cdef Pairing pairing = self.pairing
        cdef int i, v, round, distinct, previous = 0, kept = 0
        cdef int* tally
        cdef bint stable, shared
        for i in range(count):
            v = listed[i]
            self.colour[v] = surroundings(pairing, v)
            self.depth[v] = -1
            self.lone_rounds[v] = 0
        if by_piece:
            self.colour_pieces(listed, count)
        for round in range(ROUNDS + 1):
            if round:
                self.refine(listed, count)
            distinct = self.tally(listed, count)
            stable = distinct == previous
            previous = distinct
            shared = False
            for i in range(count):
                v = listed[i]
                tally = self.tallies[self.slots[i]].count
                if tally[0] and tally[1]:
                    shared = True
                    self.depth[v] = ROUNDS if stable else round
                    if tally[0] == tally[1] == 1:
                        self.lone_rounds[v] += ROUNDS if stable else 1
                    self.classes[i] = Ranked(-1.0 / max(tally[0], tally[1]) - self.depth[v], self.colour[v], v)
            if stable or not shared:
                break
        for i in range(count):
            self.colour[listed[i]] = 0
            if self.depth[listed[i]] >= 0:
                self.classes[kept] = self.classes[i]
                kept += 1
        sort_ranked(self.classes, kept)
        spend(pairing.clock, 8 * kept)
        return kept

    cdef int colour_pieces(self, int* listed, int count) except -1:
        """Mix into each colour those of its whole piece. Refinement alone does not tell two rings apart."""
        cdef Pairing pairing = self.pairing
        cdef Node* nodes = pairing.nodes
        cdef int* piece = self.slots
        cdef int i, j, w, arc, size, stamp = pairing.new_stamp()
        cdef uint64_t total
        for i in range(count):
            if nodes[listed[i]].mark == stamp:
                continue
            piece[0] = listed[i]
            nodes[piece[0]].mark = stamp
            size, j, total = 1, 0, 0
            while j < size:
                total += scramble(self.colour[piece[j]] + nodes[piece[j]].free)
                for arc in range(nodes[piece[j]].start, nodes[piece[j]].stop):
                    w = pairing.heads[arc]
                    if self.colour[w] and nodes[w].mark != stamp:
                        nodes[w].mark = stamp
                        piece[size] = w
                        size += 1
                spend(pairing.clock, 1 + degree(nodes + piece[j]))
                j += 1
            for j in range(size):
                self.colour[piece[j]] = scramble(self.colour[piece[j]] + total)
        return 0


cdef uint64_t surroundings(Pairing pairing, int v) noexcept:
    """A node's kind and matched neighbours, but not those whose arc is lost whatever becomes of the node."""
    cdef Node* nodes = pairing.nodes
    cdef uint64_t total = pairing.tints[nodes[v].kind]
    cdef int arc, w
    if nodes[v].free < degree(nodes + v):
        for arc in range(nodes[v].start, nodes[v].stop):
            w = pairing.heads[arc]
            if nodes[w].mate >= 0 and nodes[nodes[w].mate].free:
                total += scramble((<uint64_t>min(w, nodes[w].mate) << 32) + pairing.tints[pairing.arc_kinds[arc]])
    return scramble(total)


cdef size_t table_size(int count) noexcept:
    cdef size_t size = 4
    while size < <size_t>count + count // 2:
        size *= 2
    return size
