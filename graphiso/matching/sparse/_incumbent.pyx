"""The best mapping so far, and how a changed pairing is merged into it.

Where the two differ falls into parts that share no node and no kept arc, so each part can be taken from the mapping
that does better there. Thus one lucky part of a poor attempt is not lost.
"""

from graphiso.matching.sparse._pairing cimport Node, degree, find_arc

import numpy as np

cdef double ROUNDING = 1e-11  # gains within this share of each other count as equal


cdef class Incumbent(Arrays):
    """`gain` and `partners` are valid at every moment: nothing here polls the clock."""

    def __init__(self, Pairing pairing, seeds):
        cdef int u, x
        self.pairing = pairing
        self.kept = <int*>self.hold(np.full(pairing.n, -1), np.intc)
        self.kept_array = self.owned[0]
        self.fixed = <char*>self.zeros(pairing.n, 1)
        self.region = <int*>self.zeros(pairing.n + pairing.split, sizeof(int))
        self.part = <int*>self.zeros(pairing.n, sizeof(int))
        self.conflicts = <int*>self.hold(np.arange(pairing.n), np.intc)
        self.is_listed = <char*>self.hold(np.ones(pairing.n), np.byte)
        self.conflict_count = pairing.n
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

    cdef void enlist(self, int v) noexcept:
        self.region[self.region_count] = v
        self.region_count += 1

    cdef void free_all(self) noexcept:
        cdef int v
        self.region_count = 0
        for v in range(self.pairing.n):
            if not self.fixed[v]:
                self.pairing.release(v)
                self.enlist(v)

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

    cdef bint is_kept_when_mixed(self, int arc, int v, int w) noexcept:
        cdef Node* nodes = self.pairing.nodes
        return (
            self.pairing.arc_gain(arc, self.kept[v], nodes[w].mate) != 0
            or self.pairing.arc_gain(arc, nodes[v].mate, self.kept[w]) != 0
        )

    cdef int reach(self, int v, int count) noexcept:
        if v < 0 or self.pairing.nodes[v].mark == self.pairing.stamp:
            return count
        self.pairing.nodes[v].mark = self.pairing.stamp
        self.part[count] = v
        return count + 1


cdef double pair_gain(Pairing pairing, int u, int x) noexcept:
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
