"""Turns any guess at a mapping into a valid common part and extends it, in about linear time."""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from graphiso.search._clock cimport Clock, spend
from graphiso.subgraphs.common._arcs cimport Arcs, Incumbent, Owner, View, as_array, degree, keep_largest_piece

import numpy as np

cdef int MOST_TRIES = 64  # partners for one node, so that two hubs do not cost the square of their degree


@cython.final
cdef class Growth(Owner):
    """One mapping, grown breadth first. If it is `induced`, the graphs must have no loops or parallel arcs."""

    cdef Arcs first, second
    cdef Clock clock
    cdef bint induced
    cdef int* partner
    cdef int* owner  # the inverse of partner
    cdef int* touched_first  # each node's mapped neighbours
    cdef int* touched_second
    cdef int* kind_towards  # scratch for `fits`
    cdef int* queue  # the mapped nodes in order
    cdef int size
    cdef int extended  # how many of them have had their neighbours tried

    def __init__(self, Arcs first, Arcs second, bint induced, Clock clock):
        self.first = first
        self.second = second
        self.induced = induced
        self.clock = clock
        self.partner = self.filled(first.view.node_count, -1)
        self.owner = self.filled(second.view.node_count, -1)
        self.touched_first = self.filled(first.view.node_count, 0)
        self.touched_second = self.filled(second.view.node_count, 0)
        self.kind_towards = self.filled(second.view.node_count, 0)
        self.queue = self.filled(first.view.node_count, 0)

    def follow(self, nodes, partners):
        """Take those of these pairs that fit, in their order."""
        cdef const int* own = self.copied(nodes)
        cdef const int* other = self.copied(partners)
        cdef int i
        for i in range(len(nodes)):
            if self.partner[own[i]] < 0 and self.fits(own[i], other[i]):
                self.add(own[i], other[i])

    def extend(self):
        """Add neighbours while any fit, and start new pieces at nodes of like degree."""
        cdef const View* first = &self.first.view
        cdef const View* second = &self.second.view
        cdef const int* seeds = self.copied(np.argsort(-self.first.degrees, kind="stable"))
        cdef const int* rising = self.copied(np.argsort(self.second.degrees, kind="stable"))
        cdef int* first_with = self.filled(first.label_count, -1)
        cdef int* next_alike = self.filled(second.node_count, -1)
        cdef int i, v, w
        for i in range(second.node_count):
            w = rising[i]
            next_alike[w] = first_with[second.label[w]]
            first_with[second.label[w]] = w
        self.spread()
        for i in range(first.node_count):
            v = seeds[i]
            if self.partner[v] >= 0 or (self.induced and self.touched_first[v]):
                continue
            w = first_with[first.label[v]]
            while w >= 0 and not self.fits(v, w):  # what fails here would fail for every later seed
                w = next_alike[w]
            first_with[first.label[v]] = w
            if w >= 0:
                self.add(v, w)
                self.spread()

    def offer(self, Incumbent best, bint connected, int64_t edge_weight, int64_t node_weight):
        """Hand the mapping over if it scores better. Unless it is induced, only the ends of shared edges stay."""
        cdef const View* first = &self.first.view
        cdef int* kept = self.copied(as_array(self.partner, first.node_count))
        cdef int* images = self.filled(first.edge_count, -1)
        cdef int* piece = self.filled(first.node_count, 0)
        cdef int* queue = self.filled(first.node_count, 0)
        cdef int v, arc, ends
        cdef int64_t score = 0
        if not self.induced:
            match_edges(first, &self.second.view, kept, images, self)
        if connected:
            keep_largest_piece(first, kept, NULL if self.induced else images, piece, queue)
        for v in range(first.node_count):
            ends = 0
            for arc in range(first.start[v], first.start[v + 1]):
                if kept[v] < 0:
                    images[first.edge[arc]] = -1
                elif images[first.edge[arc]] >= 0:
                    ends += 1
                    score += edge_weight * (first.head[arc] >= v)
            if not ends and not self.induced:
                kept[v] = -1
            score += node_weight * (kept[v] >= 0)
        if score > best.score:
            best.score = score
            memcpy(best.node_images, kept, first.node_count * sizeof(int))
            memcpy(best.edge_images, images, first.edge_count * sizeof(int))

    cdef int spread(self) except -1:
        cdef const View* first = &self.first.view
        cdef const View* second = &self.second.view
        cdef int u, arc, other, v, w, begin, end, chosen, gap, least
        while self.extended < self.size:
            u = self.queue[self.extended]
            self.extended += 1
            begin = second.start[self.partner[u]]
            end = second.start[self.partner[u] + 1]
            for arc in range(first.start[u], first.start[u + 1]):
                v = first.head[arc]
                if self.partner[v] >= 0:
                    continue
                while begin < end and self.owner[second.head[begin]] >= 0:
                    begin += 1
                chosen = least = -1
                for other in range(begin, begin + min(end - begin, MOST_TRIES)):
                    w = second.head[other]
                    gap = abs(degree(first, v) - degree(second, w))
                    if second.kind[other] == first.kind[arc] and (chosen < 0 or gap < least) and self.fits(v, w):
                        chosen = w
                        least = gap
                if chosen >= 0:
                    self.add(v, chosen)
                spend(self.clock, 10 + min(end - begin, MOST_TRIES))
        return 0

    cdef int fits(self, int v, int w) except -1:
        cdef const View* first = &self.first.view
        cdef const View* second = &self.second.view
        cdef int arc, image
        cdef bint agrees = True
        if self.owner[w] >= 0 or first.label[v] != second.label[w]:
            return False
        if not self.induced:
            return True
        if self.touched_first[v] != self.touched_second[w]:
            return False
        spend(self.clock, 10 + degree(first, v) + degree(second, w))
        for arc in range(second.start[w], second.start[w + 1]):
            self.kind_towards[second.head[arc]] = second.kind[arc] + 1
        for arc in range(first.start[v], first.start[v + 1]):
            image = self.partner[first.head[arc]]
            agrees &= image < 0 or self.kind_towards[image] == first.kind[arc] + 1
        for arc in range(second.start[w], second.start[w + 1]):
            self.kind_towards[second.head[arc]] = 0
        return agrees

    cdef void add(self, int v, int w) noexcept:
        cdef int arc
        self.partner[v] = w
        self.owner[w] = v
        self.queue[self.size] = v
        self.size += 1
        for arc in range(self.first.view.start[v], self.first.view.start[v + 1]):
            self.touched_first[self.first.view.head[arc]] += 1
        for arc in range(self.second.view.start[w], self.second.view.start[w + 1]):
            self.touched_second[self.second.view.head[arc]] += 1


def edge_images(Arcs first, Arcs second, partners):
    """For each edge of the first graph, the edge of the second that a mapping of nodes shares it with, or -1."""
    cdef Owner scratch = Owner()
    cdef int* images = scratch.filled(first.view.edge_count, -1)
    match_edges(&first.view, &second.view, scratch.copied(partners), images, scratch)
    return as_array(images, first.view.edge_count)


cdef int match_edges(const View* first, const View* second, const int* partner, int* images, Owner scratch) except -1:
    """Fill in the images, and count them."""
    cdef int* first_towards = scratch.filled(second.node_count, -1)  # lists of one node's unused arcs, by their head
    cdef int* next_parallel = scratch.filled(second.start[second.node_count], -1)
    cdef int* link
    cdef int v, w, arc, count = 0
    for v in range(first.node_count):
        w = partner[v]
        if w < 0:
            continue
        for arc in reversed(range(second.start[w], second.start[w + 1])):
            next_parallel[arc] = first_towards[second.head[arc]]
            first_towards[second.head[arc]] = arc
        for arc in range(first.start[v], first.start[v + 1]):
            if first.head[arc] < v or partner[first.head[arc]] < 0:
                continue
            link = &first_towards[partner[first.head[arc]]]
            while link[0] >= 0 and second.kind[link[0]] != first.kind[arc]:
                link = &next_parallel[link[0]]
            if link[0] >= 0:
                images[first.edge[arc]] = second.edge[link[0]]
                link[0] = next_parallel[link[0]]
                count += 1
        for arc in range(second.start[w], second.start[w + 1]):
            first_towards[second.head[arc]] = -1
    return count
