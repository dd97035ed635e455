"""The best mapping so far, and the ways to improve it: free a region and grow it again, or anneal by swaps.

Each way changes the pairing freely and then merges it with the best mapping. Where the two differ falls into parts
that share no node and no kept arc, so each part is taken from the one that does better there.
"""

cimport cython
from libc.math cimport exp, log
from libc.stdint cimport int64_t

from graphiso.matching.sparse._colours cimport Colours
from graphiso.matching.sparse._growth cimport Growth
from graphiso.matching.sparse._pairing cimport Arrays, Node, Pairing, degree, find_arc
from graphiso.search._clock cimport spend

import numpy as np

cdef double ROUNDING = 1e-11  # gains within this share of each other count as equal


@cython.final
cdef class Repair(Arrays):
    """`gain` and `partners` are valid at every moment, even after an exception."""

    cdef Pairing pairing
    cdef Growth growth
    cdef int* kept  # each node's mate in the best mapping
    cdef object kept_array
    cdef char* fixed
    cdef int* region  # the nodes whose mates may differ from the kept ones
    cdef int region_count
    cdef int* part
    cdef int* conflicts  # every node in conflict, and some that have been since `prune_conflicts`
    cdef char* is_listed
    cdef double nodes_grown, growth_work  # in all, which tells how large a region some work pays for
    cdef readonly int conflict_count
    cdef readonly double gain

    def __init__(self, Pairing pairing, Colours colours, seeds):
        cdef int u, x
        self.pairing = pairing
        self.growth = Growth(pairing, colours)
        self.kept = <int*>self.hold(np.full(pairing.n, -1), np.intc)
        self.kept_array = self.owned[0]
        self.fixed = <char*>self.zeros(pairing.n, 1)
        self.region = <int*>self.zeros(pairing.n + pairing.split, sizeof(int))
        self.part = <int*>self.zeros(pairing.n, sizeof(int))
        self.conflicts = <int*>self.hold(np.arange(pairing.n), np.intc)
        self.is_listed = <char*>self.hold(np.ones(pairing.n), np.byte)
        self.conflict_count = pairing.n
        self.nodes_grown, self.growth_work = 1, 10_000
        for u, x in seeds:
            x += pairing.split
            pairing.join(u, x)
            self.kept[u], self.kept[x] = x, u
            self.fixed[u] = self.fixed[x] = True
        for u, x in seeds:
            x += pairing.split
            self.gain += pairing.gain(pairing.nodes[u].kind, pairing.nodes[x].kind) + arcs_gain(pairing, u, x) / 2

    @property
    def partners(self):
        mates = self.kept_array[: self.pairing.split]
        return np.where(mates < 0, -1, mates - self.pairing.split).astype(np.int32)

    def offer(self, partners):
        """Merge a mapping that pairs no node twice. Pairs that clash with a seed are passed over."""
        cdef Arrays held = Arrays()
        cdef int* given = <int*>held.hold(partners, np.intc)
        cdef int u, split = self.pairing.split
        self.free_all()
        for u in range(split):
            if given[u] >= 0 and not self.fixed[u] and not self.fixed[split + given[u]]:
                self.pairing.join(u, split + given[u])
        self.merge()

    def complete(self):
        """Grow the best mapping as it stands."""
        cdef int v
        self.region_count = 0
        for v in range(self.pairing.n):
            if self.kept[v] < 0:
                self.enlist(v)
        self.regrow(True, 1, 0, 1.5)

    def restart(self, bint anchored, int opening, double jitter):
        """Grow a mapping from the seeds alone."""
        self.free_all()
        self.regrow(anchored, opening, jitter, 1.5)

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
        self.regrow(True, 0, 0, 1.5)

    def shed(self):
        """Part the pairs that lose more than they gain, as they may where a relabelling is dear."""
        cdef int u, x
        cdef double gain
        cdef bint changed = True
        while changed:
            changed = False
            for u in range(self.pairing.split):
                x = self.kept[u]
                gain = 0 if self.fixed[u] else pair_gain(self.pairing, u, x)
                if gain < 0:
                    self.pairing.release(u)
                    self.kept[u] = self.kept[x] = -1
                    self.gain -= gain
                    changed = True

    def prune_conflicts(self):
        """List just the nodes that have no mate, or a label or an arc that is not kept as it is."""
        cdef int i, v, count = 0
        for i in range(self.conflict_count):
            v = self.conflicts[i]
            self.is_listed[v] = is_in_conflict(self.pairing, v)
            self.conflicts[count] = v
            count += self.is_listed[v]
            self.pairing.clock.work += 1 + degree(self.pairing.nodes + v)
        self.conflict_count = count

    cdef void keep(self, int v) noexcept:
        """Its new mate may put it or a neighbour in conflict."""
        cdef Node* node = self.pairing.nodes + v
        cdef int arc, w
        self.kept[v] = node.mate
        if self.conflict_count == self.pairing.n or not is_in_conflict(self.pairing, v):
            return
        for arc in range(node.start, node.stop + 1):
            w = v if arc == node.stop else self.pairing.heads[arc]
            if not self.is_listed[w]:
                self.is_listed[w] = True
                self.conflicts[self.conflict_count] = w
                self.conflict_count += 1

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

    cdef inline void enlist(self, int v) noexcept:
        self.region[self.region_count] = v
        self.region_count += 1

    cdef void free_all(self) noexcept:
        cdef int v
        self.region_count = 0
        for v in range(self.pairing.n):
            if not self.fixed[v]:
                self.pairing.release(v)
                self.enlist(v)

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

    cdef void merge(self) noexcept:
        """Afterwards the pairing and the best mapping are the same."""
        cdef Pairing pairing = self.pairing
        cdef Node* nodes = pairing.nodes
        cdef int i, j, v, count
        cdef double old, new
        pairing.new_stamp()
        for i in range(self.region_count):
            v = self.region[i]
            if nodes[v].mate == self.kept[v]:
                continue
            count = self.weigh_part(v, &old, &new)
            if new >= old - ROUNDING * abs(old):
                self.gain += new - old
                for j in range(count):
                    self.keep(self.part[j])
                continue
            for j in range(count):
                pairing.release(self.part[j])
            for j in range(count):
                v = self.part[j]
                if self.kept[v] > v:
                    pairing.join(v, self.kept[v])

    cdef int weigh_part(self, int root, double* old, double* new) noexcept:
        """List the changed nodes that hang together with the root, and sum what they gain in each mapping."""
        cdef Pairing pairing = self.pairing
        cdef Node* nodes = pairing.nodes
        cdef int count = self.reach(root, 0), i = 0, v, w, arc
        cdef double before, after, share
        old[0] = new[0] = 0
        while i < count:
            v = self.part[i]
            i += 1
            count = self.reach(nodes[v].mate, self.reach(self.kept[v], count))
            if v >= pairing.split:
                continue
            if self.kept[v] >= 0:
                old[0] += pairing.gain(nodes[v].kind, nodes[self.kept[v]].kind)
            if nodes[v].mate >= 0:
                new[0] += pairing.gain(nodes[v].kind, nodes[nodes[v].mate].kind)
            for arc in range(nodes[v].start, nodes[v].stop):
                w = pairing.heads[arc]
                before = pairing.arc_gain(arc, self.kept[v], self.kept[w])
                after = pairing.arc_gain(arc, nodes[v].mate, nodes[w].mate)
                share = 1
                if nodes[w].mate != self.kept[w]:
                    share = 0.5  # it is met again from its other end
                    if before != 0 or after != 0 or self.is_kept_when_mixed(arc, v, w):
                        count = self.reach(w, count)
                old[0] += share * before
                new[0] += share * after
            pairing.clock.work += 1 + 3 * degree(nodes + v)
        return count

    cdef inline bint is_kept_when_mixed(self, int arc, int v, int w) noexcept:
        cdef Node* nodes = self.pairing.nodes
        return (
            self.pairing.arc_gain(arc, self.kept[v], nodes[w].mate) != 0
            or self.pairing.arc_gain(arc, nodes[v].mate, self.kept[w]) != 0
        )

    cdef inline int reach(self, int v, int count) noexcept:
        if v < 0 or self.pairing.nodes[v].mark == self.pairing.stamp:
            return count
        self.pairing.nodes[v].mark = self.pairing.stamp
        self.part[count] = v
        return count + 1

    def anneal(self, int64_t work, double hot, double cold):
        """Move nodes next to a neighbour's mate. Below a `hot` of 0 only those in conflict are tried, never uphill."""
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


cdef inline double pair_gain(Pairing pairing, int u, int x) noexcept:
    if u < 0 or x < 0:
        return 0
    return pairing.gain(pairing.nodes[u].kind, pairing.nodes[x].kind) + arcs_gain(pairing, u, x)


cdef double arcs_gain(Pairing pairing, int u, int x) noexcept:
    """What u's arcs would gain if x were its mate."""
    cdef Node* nodes = pairing.nodes
    cdef int arc, other, y, count = 0
    cdef double total = 0
    if degree(nodes + u) > degree(nodes + x):
        u, x = x, u
    for arc in range(nodes[u].start, nodes[u].stop):
        y = nodes[pairing.heads[arc]].mate
        other = -1 if y < 0 else find_arc(pairing, x, y)
        if pairing.plain:
            count += other >= 0
        elif other >= 0:
            total += pairing.gain(pairing.arc_kinds[arc], pairing.arc_kinds[other])
    pairing.clock.work += 1 + degree(nodes + u)
    return count * pairing.own_gain[pairing.arc_kinds[0]] if count else total


cdef int kept_arcs(Pairing pairing, int v) noexcept:
    cdef Node* nodes = pairing.nodes
    cdef int arc, y, count = 0
    for arc in range(nodes[v].start, nodes[v].stop):
        y = nodes[pairing.heads[arc]].mate
        count += y >= 0 and find_arc(pairing, nodes[v].mate, y) >= 0
    return count


cdef bint is_in_conflict(Pairing pairing, int v) noexcept:
    cdef Node* nodes = pairing.nodes
    cdef int arc, other, y, x = nodes[v].mate
    if x < 0 or nodes[v].kind != nodes[x].kind or degree(nodes + v) != degree(nodes + x):
        return True
    for arc in range(nodes[v].start, nodes[v].stop):
        y = nodes[pairing.heads[arc]].mate
        other = -1 if y < 0 else find_arc(pairing, x, y)
        if other < 0 or pairing.arc_kinds[arc] != pairing.arc_kinds[other]:
            return True
    return False
