"""For the sparse route: a list of candidates for each node next to what is placed.

A node's list depends only on its placed neighbours: it may hold target nodes that are taken. So the blame for a failure
is easy to tell. A list is never changed: a narrower one is written after it, and the trail leads back.
"""

from libc.stdint cimport uint64_t

from graphiso.subgraphs.finding._problem cimport Problem, admits, fits, suits
from graphiso.subgraphs.finding._sides cimport arc_between

cdef enum:
    HUB = 64  # past this degree, like neighbours share one list
    LONGEST_CHAIN = 64  # of anchors, that is followed to shorten a list


cdef class ListEngine(Engine):
    """It places and lifts nodes. A subclass decides which."""

    def __init__(self, Problem problem, int patience, uint64_t seed):
        Engine.__init__(self, problem, patience, seed)
        cdef int node, n = self.n
        self.pattern, self.target = problem.pattern, problem.target
        self.lists = <List*>self.allocate(n, sizeof(List))
        self.trail = <List*>self.allocate_unset(self.pattern.arc_count, sizeof(List))
        self.trail_nodes = <int*>self.allocate_unset(self.pattern.arc_count, sizeof(int))
        self.frontier, self.open_degree = self.integers(n), self.integers(n)
        self.holder, self.arc_to = self.integers(self.target.n), self.integers(self.target.n)
        self.arena = Numbers()
        self.arena.reserve(1)
        for node in range(n):
            self.lists[node].size = -1
            self.open_degree[node] = self.pattern.degrees[node]

    cdef int place(self, int node, int value) except -2 nogil:
        """Narrow the neighbours' lists, and return one that is left with nothing, or -1."""
        cdef int arc, other, model = -1
        cdef int first = self.pattern.offsets[node], end = self.pattern.offsets[node + 1]
        cdef bint marked = False
        self.image[node], self.holder[value] = value, node + 1
        self.work += 20 + 6 * (end - first)
        for arc in range(first, end):
            self.open_degree[self.pattern.neighbours[arc]] -= 1
        for arc in range(first, end):  # lists that exist are the likelier to run out, so they come first
            other = self.pattern.neighbours[arc]
            if self.image[other] < 0 and self.lists[other].size >= 0:
                remember(self, other)
                marked = narrow(self, arc, value, marked)
                if self.lists[other].size == 0:
                    return other
        for arc in range(first, end):
            other = self.pattern.neighbours[arc]
            if self.image[other] < 0 and self.lists[other].size < 0:
                remember(self, other)
                self.frontier[self.frontier_size] = other
                self.frontier_size += 1
                if end - first > HUB and model >= 0 and are_alike(self, model, arc):
                    self.lists[other] = self.lists[self.pattern.neighbours[model]]
                    continue
                gather(self, arc, value, end - first > HUB)
                model = arc
                if self.lists[other].size == 0:
                    return other
        return -1

    cdef void lift(self, int node, const Mark* mark) noexcept nogil:
        cdef int arc
        self.holder[self.image[node]] = 0
        self.image[node] = -1
        for arc in range(self.pattern.offsets[node], self.pattern.offsets[node + 1]):
            self.open_degree[self.pattern.neighbours[arc]] += 1
        while self.trail_size > mark.trail_size:
            self.trail_size -= 1
            self.lists[self.trail_nodes[self.trail_size]] = self.trail[self.trail_size]
        self.frontier_size, self.arena.size = mark.frontier_size, mark.arena_size


cdef inline void remember(ListEngine engine, int node) noexcept nogil:
    engine.trail[engine.trail_size], engine.trail_nodes[engine.trail_size] = engine.lists[node], node
    engine.trail_size += 1


cdef bint are_alike(ListEngine engine, int arc, int other_arc) noexcept nogil:
    cdef int node = engine.pattern.neighbours[arc], other = engine.pattern.neighbours[other_arc]
    return (
        engine.pattern.kinds[arc] == engine.pattern.kinds[other_arc]
        and engine.pattern.labels[node] == engine.pattern.labels[other]
        and engine.pattern.loops[node] == engine.pattern.loops[other]
        and engine.pattern.degrees[node] == engine.pattern.degrees[other]
    )


cdef inline void keep_order(ListEngine engine, int node, int value, int* least, int* bound) noexcept nogil:
    """Tighten the range of a node's list by its neighbour on `value`. So cliques grow from low degrees up."""
    if follows(engine, node, engine.holder[value] - 1):
        bound[0] = min(bound[0], value)
    elif follows(engine, engine.holder[value] - 1, node):
        least[0] = value


cdef inline bint follows(ListEngine engine, int node, int other) noexcept nogil:
    """A miss in a long chain of anchors costs only time, since `out_of_order` has the last word."""
    cdef int steps = 0
    while node >= 0 and node != other and steps < LONGEST_CHAIN:
        node = engine.problem.anchor[node]
        steps += 1
    return node == other


cdef int gather(ListEngine engine, int arc, int value, bint to_share) except -1 nogil:
    """The first list of the node that `arc` leads to. One that is shared cannot leave out what was struck."""
    cdef int node = engine.pattern.neighbours[arc], kind = engine.pattern.kinds[arc]
    cdef int at, other, size = 0, least = 0, bound = engine.problem.bound[node]
    if not (engine.deciding or to_share):
        keep_order(engine, node, value, &least, &bound)
    engine.arena.reserve(engine.target.degrees[value])
    cdef int* kept = engine.arena.data + engine.arena.size
    for at in range(engine.target.offsets[value], engine.target.offsets[value + 1]):
        other = engine.target.neighbours[at]
        engine.work += 3
        if other >= bound:
            break
        if other < least:
            continue
        if suits(engine.problem, node, other) if to_share else admits(engine.problem, node, other):
            kept[size] = other
            size += fits(engine.problem, kind, engine.target.kinds[at])
    engine.lists[node] = List(engine.arena.size, size)
    engine.arena.size += size
    engine.work += 10
    return 0


cdef int narrow(ListEngine engine, int arc, int value, bint marked) except -1 nogil:
    """Keep the neighbours of `value` in a list. Returns whether those are now marked in `arc_to`."""
    cdef int node = engine.pattern.neighbours[arc], kind = engine.pattern.kinds[arc]
    cdef int i, at, size = 0, count = engine.lists[node].size
    cdef int first = engine.target.offsets[value], end = engine.target.offsets[value + 1]
    cdef int least = 0, bound = engine.target.n
    if not engine.deciding:
        keep_order(engine, node, value, &least, &bound)
    engine.arena.reserve(count)
    cdef const int* values = engine.arena.data + engine.lists[node].start
    cdef int* kept = engine.arena.data + engine.arena.size
    while count and values[count - 1] >= bound:
        count -= 1
    while count and values[0] < least:
        values += 1
        count -= 1
    if not marked and (end - first) // 16 < count:  # otherwise bisection is cheaper
        marked = True
        engine.work += end - first
        for at in range(first, end):
            engine.arc_to[engine.target.neighbours[at]] = at + 1
    for i in range(count):
        at = engine.arc_to[values[i]] - 1 if marked else arc_between(engine.target, value, values[i])
        if first <= at < end and fits(engine.problem, kind, engine.target.kinds[at]):
            kept[size] = values[i]
            size += 1
    engine.lists[node] = List(engine.arena.size, size)
    engine.arena.size += size
    engine.work += 10 + <int64_t>count * (3 if marked else 16)
    return marked
