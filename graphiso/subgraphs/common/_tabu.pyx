"""Tabu search for a large common induced subgraph, which gives the exact search a size to beat.

It keeps a valid mapping, and for every pair of nodes the number of mapped pairs that it clashes with. A move adds a
pair without a clash, or else swaps in a pair with one. A pair that leaves may not come back for a while.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int64_t
from libc.string cimport memcpy

from graphiso.search._clock cimport Clock, spend
from graphiso.subgraphs.common._arcs cimport Arcs, Incumbent, Owner, View, keep_largest_piece

import numpy as np

cdef int LONGEST_BAN = 5  # moves
cdef int PATIENCE = 100  # moves without a gain, after which a random pair is forced in
cdef int LAST_MOVE = 1 << 30  # so that the count of moves cannot overflow


@cython.final
cdef class TabuSearch(Owner):
    """The second graph's nodes are sorted by label, so that the pairs of a node of the first are one row."""

    cdef Arcs first, second
    cdef Incumbent best
    cdef Clock clock
    cdef bint connected
    cdef int* node_at  # of the second graph, by place
    cdef int* place_of
    cdef int* row_start  # of each node's pairs
    cdef int* first_place  # of the nodes that it may be paired with
    cdef int* clashes
    cdef int* banned_until
    cdef int* partner
    cdef int* touched  # each node's mapped neighbours
    cdef int* towards_first  # the kind of the arc from one node, plus one
    cdef int* towards_second  # likewise, by place
    cdef int* piece
    cdef int* kept
    cdef int* queue
    cdef int size, moves, last_gain, peak
    cdef int run_length  # moves, after which it starts from nothing
    cdef int64_t known_score  # the incumbent's, when it was last looked at

    def __init__(self, Arcs first, Arcs second, bint connected, Incumbent best, Clock clock):
        cdef int count = first.view.node_count
        self.first = first
        self.second = second
        self.connected = connected
        self.best = best
        self.clock = clock
        self.run_length = max(500, 8 * min(count, second.view.node_count))
        order = np.argsort(second.labels, kind="stable")
        starts = np.searchsorted(second.labels[order], first.labels)
        ends = np.searchsorted(second.labels[order], first.labels, side="right")
        self.node_at = self.copied(order)
        self.place_of = self.copied(np.argsort(order))
        self.first_place = self.copied(starts)
        self.row_start = self.copied(np.r_[0, np.cumsum(ends - starts)])
        self.clashes = self.filled(self.row_start[count], 0)
        self.banned_until = self.filled(self.row_start[count], 0)
        self.partner = self.filled(count, -1)
        self.touched = self.filled(count, 0)
        self.towards_first = self.filled(count, 0)
        self.towards_second = self.filled(second.view.node_count, 0)
        self.piece = self.filled(count, 0)
        self.kept = self.filled(count, 0)
        self.queue = self.filled(count, 0)

    def advance(self, int64_t work):
        """Search for about this long, from the incumbent if that has been improved from outside."""
        cdef int64_t end = self.clock.work + work
        cdef int v
        if not self.row_start[self.first.view.node_count]:
            return
        with nogil:
            if self.best.score > self.known_score:
                self.moves += self.run_length - self.moves % self.run_length  # a whole run lies ahead
                for v in range(self.best.node_count):
                    if self.best.node_images[v] >= 0 and self.best.node_images[v] != self.partner[v]:
                        self.force(v, self.best.node_images[v])
            while self.clock.work < end and self.moves < LAST_MOVE:
                self.move()
                self.record()
            self.known_score = self.best.score

    cdef int move(self) except -1 nogil:
        cdef int v, pair = -1
        self.moves += 1
        if self.moves % self.run_length == 0:
            self.peak = 0
            for v in range(self.first.view.node_count):
                if self.partner[v] >= 0:
                    self.change(v, self.partner[v], -1, 0)
        if self.size > self.peak:
            self.peak = self.size
            self.last_gain = self.moves
        if self.moves - self.last_gain < PATIENCE:
            pair = self.pick()
        if pair < 0:
            pair = self.clock.random_below(self.row_start[self.first.view.node_count])
            self.peak = 0
        v = 0
        while self.row_start[v + 1] <= pair:
            v += 1
        self.force(v, self.node_at[self.first_place[v] + pair - self.row_start[v]])
        return spend(self.clock, self.row_start[self.first.view.node_count] // 4 + self.first.view.node_count)

    cdef int pick(self) noexcept nogil:
        """A random allowed pair among those with the fewest clashes, if that is at most one; otherwise -1."""
        cdef int v, pair, fewest = 1, chosen = -1, options = 0, near
        # Early in a run only neighbours are taken: scattered pairs would block a large piece from growing.
        cdef bint stays_close = self.connected or self.moves % self.run_length < self.run_length // 5
        cdef const int* clashes = self.clashes
        for v in range(self.first.view.node_count):
            if stays_close and self.size and not self.touched[v]:
                continue
            near = 0
            for pair in range(self.row_start[v], self.row_start[v + 1]):
                near += clashes[pair] <= fewest  # vectorised, and most rows end here
            if near <= (fewest if self.partner[v] >= 0 else 0):  # a mapped pair clashes with itself
                continue
            for pair in range(self.row_start[v], self.row_start[v + 1]):
                if clashes[pair] <= fewest and self.banned_until[pair] <= self.moves:
                    if clashes[pair] < fewest:
                        fewest = 0
                        options = 0
                    options += 1
                    if self.clock.random_below(options) == 0:
                        chosen = pair
        return chosen

    cdef int force(self, int v, int w) except -1 nogil:
        """Map v to w, and unmap what clashes with that."""
        cdef int u, i, count = 0
        self.show_arcs(v, w, True)
        for u in range(self.first.view.node_count):
            if self.partner[u] >= 0 and self.towards_first[u] != self.towards_second[self.place_of[self.partner[u]]]:
                self.queue[count] = u
                count += 1
        self.show_arcs(v, w, False)
        for i in range(count):
            u = self.queue[i]
            self.change(u, self.partner[u], -1, self.moves + 1 + self.clock.random_below(LONGEST_BAN))
        return self.change(v, w, 1, INT32_MAX)

    cdef int change(self, int v, int w, int step, int banned_until) except -1 nogil:
        """Add the pair to the mapping, or with a step of -1 take it out."""
        cdef const View* graph = &self.first.view
        cdef int u, i, arc, kind, length
        cdef int* row
        cdef const int* kinds
        self.show_arcs(v, w, True)
        for u in range(graph.node_count):
            row = self.clashes + self.row_start[u]
            kinds = self.towards_second + self.first_place[u]
            kind = self.towards_first[u]
            length = self.row_start[u + 1] - self.row_start[u]
            for i in range(length):
                row[i] += step if kinds[i] != kind else 0
        self.show_arcs(v, w, False)
        for arc in range(graph.start[v], graph.start[v + 1]):
            self.touched[graph.head[arc]] += step
        self.banned_until[self.row_start[v] + self.place_of[w] - self.first_place[v]] = banned_until
        self.partner[v] = w if step > 0 else -1
        self.size += step
        return spend(self.clock, self.row_start[graph.node_count] // 8 + 2 * graph.node_count)

    cdef void show_arcs(self, int v, int w, bint shown) noexcept nogil:
        cdef const View* graph = &self.first.view
        cdef int arc
        for arc in range(graph.start[v], graph.start[v + 1]):
            self.towards_first[graph.head[arc]] = graph.kind[arc] + 1 if shown else 0
        graph = &self.second.view
        for arc in range(graph.start[w], graph.start[w + 1]):
            self.towards_second[self.place_of[graph.head[arc]]] = graph.kind[arc] + 1 if shown else 0
        self.towards_first[v] = -1 if shown else 0
        self.towards_second[self.place_of[w]] = -2 if shown else 0

    cdef int record(self) except -1 nogil:
        cdef int v, size = self.size, count = self.first.view.node_count
        if size <= self.best.score:
            return 0
        memcpy(self.kept, self.partner, count * sizeof(int))
        if self.connected:
            size = keep_largest_piece(&self.first.view, self.kept, NULL, self.piece, self.queue)
        if size > self.best.score:
            memcpy(self.best.node_images, self.kept, count * sizeof(int))
            self.best.score = size
        for v in range(count):  # stray pieces only block the largest one
            if self.partner[v] != self.kept[v]:
                self.change(v, self.partner[v], -1, self.moves + LONGEST_BAN)
        return 0
