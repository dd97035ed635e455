"""Ways to improve the best mapping: free a region and grow it again, or anneal by swaps.

Each changes the pairing freely and then merges it into the best mapping, also when it is cut short.
"""

cimport cython
from libc.math cimport exp, log
from libc.stdint cimport int64_t

from graphiso.matching.sparse._colours cimport Colours
from graphiso.matching.sparse._growth cimport Growth
from graphiso.matching.sparse._incumbent cimport Incumbent, pair_gain
from graphiso.matching.sparse._pairing cimport Node, Pairing, degree, find_arc
from graphiso.search._clock cimport spend

cdef double SURE = 1.5  # the certainty at which growth takes a pair at once


@cython.final
cdef class Repair(Incumbent):
    cdef Growth growth
    cdef double nodes_grown, growth_work  # in all, which tells how large a region some work pays for

    def __init__(self, Pairing pairing, Colours colours, seeds):
        super().__init__(pairing, seeds)
        self.growth = Growth(pairing, colours)
        self.nodes_grown = 1
        self.growth_work = 10_000

    def complete(self):
        """Grow the best mapping as it stands."""
        cdef int v
        self.region_count = 0
        for v in range(self.pairing.n):
            if self.kept[v] < 0:
                self.enlist(v)
        self.regrow(True, 1, 0, SURE)

    def restart(self, bint anchored, int opening, double jitter):
        """Grow a mapping from the seeds alone."""
        self.free_all()
        self.regrow(anchored, opening, jitter, SURE)

    def rebuild(self, double least_kept, double dropped):
        """Free the pairs that keep less than this share of their arcs, and a random share of the others."""
        cdef Pairing pairing = self.pairing
        cdef int v, x
        self.region_count = 0
        for v in range(pairing.n):
            x = self.kept[v]
            if x < 0:
                self.enlist(v)
            elif v < x and not self.fixed[v] and (
                2 * kept_arcs(pairing, v) < least_kept * (degree(pairing.nodes + v) + degree(pairing.nodes + x))
                or pairing.uniform() < dropped
            ):
                self.enlist(v)
                self.enlist(x)
        for v in range(self.region_count):
            pairing.release(self.region[v])
        self.regrow(True, 0, 0, SURE)

    def mend(self, int64_t work, int largest, double goal):
        """Regrow balls of up to `largest` nodes round random conflicts, until the work is spent or the goal is met."""
        cdef Pairing pairing = self.pairing
        cdef int64_t end = pairing.clock.work + work
        cdef int centres, size, room, i
        cdef double jitter
        while self.conflict_count and pairing.clock.work < end and self.gain < goal:
            room = <int>max(8, min(4 * largest, work * self.nodes_grown / self.growth_work / 2))
            size = <int>(4 * exp(pairing.uniform() ** 2 * log(min(largest, room) / 4.0)))
            centres = <int>exp(pairing.uniform() * log(2.0 * self.conflict_count))
            centres = max(1, min(centres, room // size))
            self.region_count = 0
            pairing.new_stamp()
            for i in range(min(centres, self.conflict_count)):
                self.enlist_ball(self.draw_conflict(i), size)
            for i in range(self.region_count):
                pairing.release(self.region[i])
            jitter = 0 if pairing.uniform() < 0.3 else pairing.uniform()
            self.regrow(pairing.uniform() < 0.7, 0, jitter, 1 + 3 * pairing.uniform())
            spend(pairing.clock, 100)

    cdef int draw_conflict(self, int drawn) noexcept:
        cdef int i = drawn + self.pairing.clock.random_below(self.conflict_count - drawn)
        self.conflicts[i], self.conflicts[drawn] = self.conflicts[drawn], self.conflicts[i]
        return self.conflicts[drawn]

    cdef void enlist_ball(self, int centre, int size) noexcept:
        """The nearest pairs, by the arcs of either graph."""
        cdef Pairing pairing = self.pairing
        cdef int i = self.region_count, end = self.region_count + 2 * size, v = centre, step, count, offset
        self.enlist_pair(centre)
        while True:
            count = degree(pairing.nodes + v)
            offset = pairing.clock.random_below(count)
            # A hub would fill the ball with nodes that have nothing to do with the conflict.
            for step in range(min(count, 2 + size // 2)):
                if self.region_count >= end:
                    return
                self.enlist_pair(pairing.heads[pairing.nodes[v].start + (offset + step) % count])
            if i == self.region_count:
                return
            v = self.region[i]
            i += 1

    cdef void enlist_pair(self, int v) noexcept:
        cdef Node* nodes = self.pairing.nodes
        if nodes[v].mark != self.pairing.stamp and not self.fixed[v]:
            nodes[v].mark = self.pairing.stamp
            self.enlist(v)
            if nodes[v].mate >= 0:
                nodes[nodes[v].mate].mark = self.pairing.stamp
                self.enlist(nodes[v].mate)

    cdef int regrow(self, bint anchored, int opening, double jitter, double sure) except -1:
        cdef Growth growth = self.growth
        cdef int64_t begin = self.pairing.clock.work
        cdef int i
        for i in range(self.region_count):
            growth.pool[i] = self.region[i]
        growth.pool_count = self.region_count
        growth.likeness.jitter = jitter
        growth.sure = sure
        try:
            growth.grow(anchored, opening)
            self.nodes_grown += self.region_count
            self.growth_work += self.pairing.clock.work - begin
        finally:
            for i in range(growth.joined_count):  # growth may reach free nodes outside the region
                self.enlist(growth.joined[i])
            self.merge()
        return 0

    def anneal(self, int64_t work, double hot, double cold):
        """Move nodes in conflict next to a neighbour's mate. With a `hot` of 0, no move may lose."""
        cdef Pairing pairing = self.pairing
        cdef int64_t begin = pairing.clock.work
        cdef double temperature = 0
        cdef int _, v
        self.region_count = 0
        for v in range(pairing.n):
            self.enlist(v)
        try:
            while self.conflict_count and pairing.clock.work < begin + work:
                if hot > 0:
                    temperature = hot * (cold / hot) ** ((pairing.clock.work - begin) / <double>work)
                for _ in range(100):
                    self.try_swap(self.conflicts[pairing.clock.random_below(self.conflict_count)], temperature)
                    spend(pairing.clock, 3)
        finally:
            self.merge()

    cdef void try_swap(self, int u, double temperature) noexcept:
        cdef Pairing pairing = self.pairing
        cdef Node* nodes = pairing.nodes
        cdef int x = random_neighbour(pairing, u), y = nodes[u].mate, v
        cdef double change
        if x >= 0 and nodes[x].mate >= 0:
            x = random_neighbour(pairing, nodes[x].mate)
        else:
            x = self.conflicts[pairing.clock.random_below(self.conflict_count)]
        if x < 0 or x == y or self.fixed[u] or self.fixed[x] or (x < pairing.split) == (u < pairing.split):
            return
        v = nodes[x].mate
        change = -pair_gain(pairing, u, y)
        set_mates(nodes, u, y, -1, -1)
        change -= pair_gain(pairing, v, x)
        set_mates(nodes, v, x, -1, -1)
        change += pair_gain(pairing, u, x)
        set_mates(nodes, u, x, x, u)
        change += pair_gain(pairing, v, y)
        set_mates(nodes, u, y, y, u)
        set_mates(nodes, v, x, x, v)
        if change >= 0 or (change > -20 * temperature and pairing.uniform() < exp(change / temperature)):
            pairing.release(u)
            pairing.release(x)
            pairing.join(u, x)
            if v >= 0 and y >= 0:
                pairing.join(v, y)


cdef inline void set_mates(Node* nodes, int u, int x, int of_u, int of_x) noexcept:
    """For a trial: the counts of free neighbours are not told."""
    if u >= 0:
        nodes[u].mate = of_u
    if x >= 0:
        nodes[x].mate = of_x


cdef inline int random_neighbour(Pairing pairing, int v) noexcept:
    cdef int count = degree(pairing.nodes + v)
    return pairing.heads[pairing.nodes[v].start + pairing.clock.random_below(count)] if count else -1


cdef int kept_arcs(Pairing pairing, int v) noexcept:
    cdef Node* nodes = pairing.nodes
    cdef int arc, y, count = 0
    for arc in range(nodes[v].start, nodes[v].stop):
        y = nodes[pairing.heads[arc]].mate
        count += y >= 0 and find_arc(pairing, nodes[v].mate, y) >= 0
    return count
