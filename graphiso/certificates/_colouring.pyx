# cython: boundscheck=True, initializedcheck=False
"""The compiled verifier's colouring of two graphs side by side. `colouring.py` is the reference.

Vertices of the first graph are even, and those of the second odd. Each colour is a stretch of `order`, and a new
colour is cut from the end of an old one. So cuts can be undone, the latest first, and no case needs a copy.

Every index is checked in every build, since this code runs on certificates from anyone.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals

import numpy as np

cdef int64_t POLL_INTERVAL = 1 << 21  # in arcs: about a hundredth of a second

VERTEX = np.dtype([(name, np.intc) for name in ("colour", "place", "count", "first", "last", "nesting")])
COLOUR = np.dtype([(name, np.intc) for name in ("start", "size", "parent", "marked", "surplus", "is_waiting")])


cdef int[::1] filled(Py_ssize_t size, int value):
    items = np.empty(size, np.intc)
    items.fill(value)
    return items


@cython.final
cdef class Chains:
    """Groups items by key, without sorting. Both are small numbers, and an item is added at most once."""

    def __cinit__(self, Py_ssize_t key_bound, Py_ssize_t item_bound):
        self.latest = filled(key_bound, -1)
        self.keys = filled(key_bound, 0)
        self.earlier = filled(item_bound, -1)

    cdef inline int add(self, int key, int item) except -1:
        if self.latest[key] < 0:
            self.keys[self.key_count] = key
            self.key_count += 1
        self.earlier[item] = self.latest[key]
        self.latest[key] = item
        return 0

    cdef int take(self) except -2:
        """Remove a group, and return the item from which `earlier` leads through it."""
        self.key_count -= 1
        cdef int key = self.keys[self.key_count]
        cdef int item = self.latest[key]
        self.latest[key] = -1
        return item


@cython.final
cdef class Queue:
    def __cinit__(self, Py_ssize_t capacity):
        self.items = filled(capacity, 0)


@cython.final
cdef class Colouring:
    """`is_balanced` turns False once some colour would have more vertices in one graph. Only `undo` may follow."""

    def __cinit__(self, arrays, monitor):
        cdef int[::1] offsets = arrays.offsets
        cdef int v, size = len(arrays.labels)
        self.monitor = monitor
        self.heads = arrays.heads
        self.relations = arrays.relations
        self.order = np.arange(size, dtype=np.intc)
        self.present = np.arange(size, dtype=np.intc)
        self.vertices = np.zeros(size, VERTEX)
        for v in range(size):
            self.vertices[v] = Vertex(colour=0, place=v, count=0, first=offsets[v], last=offsets[v + 1], nesting=0)
        # A colour has a vertex of each graph. One refinement queues the colours that it starts with, and one a cut.
        cdef int most_colours = size // 2 + 1
        self.colours = np.zeros(most_colours, COLOUR)
        self.pairs = Queue(2 * most_colours)
        self.larger = Queue(2 * most_colours)
        self.cutting = filled(most_colours, 0)
        self.touched = filled(size, 0)
        self.by_count = Chains(size + 1, size)
        if arrays.relations.any():
            self.by_relation = Chains(arrays.relations.max() + 1, len(arrays.relations))
        self.colours[0].size = size
        self.colour_count = 1
        self.is_balanced = True
        self.enqueue(0)
        self.separate(arrays.labels)

    cdef int pair(self, int v, int w) except -1:
        """Suppose that the isomorphism joins v and w, which have one colour."""
        self.mark(v)
        self.mark(w)
        self.cut_marked()
        return self.refine()

    cdef int separate(self, values) except -1:
        """Split the colours by a number for each of `present`, and refine."""
        cdef Py_ssize_t[::1] ranks
        cdef int i
        if values.any():
            ranks = np.searchsorted(np.unique(values), values)
            for i in range(self.present.shape[0]):
                self.touch(self.present[i])
                self.vertices[self.present[i]].count = ranks[i] + 1
            self.split_by_count()
        return self.refine()

    cdef int undo(self, int colour_count) except -1:
        """Go back to a balanced colouring, known by its number of colours."""
        cdef Colour latest
        cdef int i
        while self.colour_count > colour_count:
            self.colour_count -= 1
            latest = self.colours[self.colour_count]
            self.colours[latest.parent].size += latest.size
            for i in range(latest.start, latest.start + latest.size):
                self.vertices[self.order[i]].colour = latest.parent
        self.is_balanced = True
        return 0

    cdef tuple restrict(self, list kept):
        """Leave only these distinct vertices present, and refine. `widen` takes the result, and undoes this."""
        cdef int v, arc, last
        before = self.colour_count, self.present, [self.vertices[v].last for v in kept]
        self.present = np.array(kept, np.intc)
        self.nesting += 1
        for v in kept:
            self.vertices[v].nesting = self.nesting
            self.mark(v)
        self.cut_marked()
        while self.dequeue() >= 0:  # the cuts may have queued colours that are absent
            pass
        for v in kept:
            last = self.vertices[v].first
            for arc in range(self.vertices[v].first, self.vertices[v].last):
                if self.vertices[self.heads[arc]].nesting == self.nesting:
                    self.heads[arc], self.heads[last] = self.heads[last], self.heads[arc]
                    self.relations[arc], self.relations[last] = self.relations[last], self.relations[arc]
                    last += 1
            self.spend(1 + self.vertices[v].last - self.vertices[v].first)
            self.vertices[v].last = last
            self.enqueue(self.vertices[v].colour)
        self.refine()
        return before

    cdef int widen(self, tuple before) except -1:
        cdef int i
        colour_count, present, lasts = before
        self.nesting -= 1
        for i in range(self.present.shape[0]):
            self.vertices[self.present[i]].nesting = self.nesting
            self.vertices[self.present[i]].last = lasts[i]
        self.present = present
        return self.undo(colour_count)

    cdef list members(self, int colour, int side):
        cdef int i, start = self.colours[colour].start
        return [self.order[i] for i in range(start, start + self.colours[colour].size) if self.order[i] & 1 == side]

    cdef int spend(self, int64_t work) except -1:
        self.work += work
        if self.work > POLL_INTERVAL:
            self.work = 0
            PyErr_CheckSignals()
            self.monitor.poll()
        return 0

    cdef int refine(self) except -1:
        """Split colours until vertices of one colour have equally many neighbours of each colour and relation."""
        cdef int splitter = self.dequeue()
        while splitter >= 0:
            if self.is_balanced:
                self.split_by(self.colours[splitter])
            splitter = self.dequeue()
        return 0

    cdef int split_by(self, Colour splitter) except -1:
        cdef Vertex tail
        cdef int i, arc
        cdef int64_t work = splitter.size
        for i in range(splitter.start, splitter.start + splitter.size):
            tail = self.vertices[self.order[i]]
            work += tail.last - tail.first
            if self.by_relation is None:
                for arc in range(tail.first, tail.last):
                    self.touch(self.heads[arc])
            else:
                for arc in range(tail.first, tail.last):
                    self.by_relation.add(self.relations[arc], arc)
        self.split_by_count()
        while self.by_relation is not None and self.by_relation.key_count:
            arc = self.by_relation.take()
            while arc >= 0:
                self.touch(self.heads[arc])
                arc = self.by_relation.earlier[arc]
            self.split_by_count()
        return self.spend(work)

    cdef inline int touch(self, int v) except -1:
        cdef Vertex* vertex = &self.vertices[v]
        if vertex.count == 0:
            self.touched[self.touched_count] = v
            self.touched_count += 1
        vertex.count += 1
        return 0

    cdef int split_by_count(self) except -1:
        cdef int i, v
        for i in range(self.touched_count):
            v = self.touched[i]
            self.by_count.add(self.vertices[v].count, v)
            self.vertices[v].count = 0
        self.touched_count = 0
        while self.by_count.key_count:
            v = self.by_count.take()
            while v >= 0 and self.is_balanced:
                self.mark(v)
                v = self.by_count.earlier[v]
            self.cut_marked()
        return 0

    cdef inline int mark(self, int v) except -1:
        """Move v, which is not marked yet, to the marked end of its colour."""
        cdef Vertex* vertex = &self.vertices[v]
        cdef Colour* colour = &self.colours[vertex.colour]
        if colour.marked == 0:
            self.cutting[self.cutting_count] = vertex.colour
            self.cutting_count += 1
        colour.marked += 1
        colour.surplus += 2 * (v & 1) - 1
        if colour.size == 2:  # it is never cut
            return 0
        cdef int place = colour.start + colour.size - colour.marked
        cdef int displaced = self.order[place]
        self.order[vertex.place] = displaced
        self.vertices[displaced].place = vertex.place
        self.order[place] = v
        vertex.place = place
        return 0

    cdef int cut_marked(self) except -1:
        """Give the marked vertices of each colour a new one, unless they are all that it has."""
        cdef Colour* old
        cdef int i, j, new, start
        for i in range(self.cutting_count):
            old = &self.colours[self.cutting[i]]
            if old.surplus != 0:
                self.is_balanced = False
            elif old.marked < old.size:
                new = self.colour_count
                self.colour_count += 1
                old.size -= old.marked
                start = old.start + old.size
                self.colours[new] = Colour(start, old.marked, self.cutting[i], 0, 0, False)
                for j in range(start, start + old.marked):
                    self.vertices[self.order[j]].colour = new
                # Once a colour has been counted, counting one of its two parts tells the other (Hopcroft).
                self.enqueue(new if old.is_waiting or old.marked <= old.size else self.cutting[i])
            old.marked = 0
            old.surplus = 0
        self.cutting_count = 0
        return 0

    cdef int enqueue(self, int colour) except -1:
        cdef Queue queue = self.pairs if self.colours[colour].size == 2 else self.larger
        if not self.colours[colour].is_waiting:
            self.colours[colour].is_waiting = True
            queue.items[queue.tail] = colour
            queue.tail += 1
        return 0

    cdef int dequeue(self) except -2:
        """The next splitter, or -1. The order changes only the time, and pairs split the most for the least."""
        cdef Queue queue = self.pairs if self.pairs.tail else self.larger
        if queue.tail == 0:
            return -1
        cdef int colour = queue.items[queue.head]
        self.colours[colour].is_waiting = False
        queue.head += 1
        if queue.head == queue.tail:
            queue.head = queue.tail = 0
        return colour
