"""Depth-first branch and bound for the mapping of rows to distinct columns that gains most.

The bound is an assignment in which a pair gains its own worth, that of its edges to vertices with a partner, and a
share of the best matching of its other edges. With even shares that is the branch-match bound of Chang et al.
(TKDE 2022), which needs only counts. Shares may instead be moved between an edge's ends by subgradient steps: a
Lagrangian bound, slower and far tighter on sparse graphs. All sums are of whole numbers, so every bound is a proof.

A pair is banned once no better mapping below the node can have it. That then holds for its images under the
automorphisms that fix the node, so they are banned with it.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t

from graphiso.matching.edits._assignment cimport Assignment, find_detours, slack, solve
from graphiso.matching.edits._stars cimport Half, Stars, count_features, find_orbit, list_open, match_star
from graphiso.search._clock cimport Clock, spend

import numpy as np

cdef int64_t MAX_PRICE = <int64_t>1 << 48  # no mapping gains more; 512 such prices, or bans, add up without overflow
cdef int64_t BANNED = -(<int64_t>1 << 52)
cdef int ROOT_STEPS = 400  # of the subgradient method
cdef int NODE_STEPS = 25
cdef int ROOT_PATIENCE = 20  # steps without a better bound, after which they are halved
cdef int NODE_PATIENCE = 5


@cython.final
cdef class Tree:
    cdef readonly int64_t best_gain
    cdef readonly int64_t bound  # no mapping gains more
    cdef readonly object best  # each row's column, once a mapping has beaten the gain that was offered
    cdef Clock clock
    cdef list arrays  # that own the memory
    cdef Half rows, columns
    cdef Stars stars
    cdef Assignment outer  # of the open rows, padded with rows of zeros, to the open columns
    cdef int64_t[:, ::1] own  # [row, column]: the pair's gain, with that of its edges to vertices that have a partner
    cdef int64_t[:, ::1] kept  # [row's kind of arc, column's]: what keeping the one as the other gains
    cdef int64_t[::1] weights  # of the features
    cdef int[:, ::1] kind_between  # two columns; kind 0 is no edge
    cdef int[:, ::1] banned  # the depth at which, plus one
    cdef int64_t[:, ::1] prices, losses  # [depth, column]
    cdef int[:, ::1] wishes  # [depth, row]: its column in that node's assignment
    cdef int64_t* detours
    cdef int* moves  # the arcs of the rows whose share is to shrink
    cdef int* wanted  # by each arc of the rows: the arc that its star matches it to, or -1
    cdef int* seen
    cdef int64_t step, needed, last_work
    cdef bint is_moving_shares

    def __init__(self, instance, Clock clock):
        cdef int m, n
        m, n = instance.own.shape
        self.clock = clock
        self.arrays = []
        self.own = instance.own.copy()
        self.kept = instance.kept
        self.weights = instance.weights
        self.kind_between = instance.columns.kind_between
        self.banned = -instance.forbidden.astype(np.intc)
        self.step = instance.step
        self.best_gain = -self.step
        self.bound = MAX_PRICE
        self.prices, self.losses = np.zeros((2, m + 1, n), np.int64)
        self.wishes = np.full((m + 1, m), -1, np.intc)
        self.fill_half(&self.rows, instance.rows)
        self.fill_half(&self.columns, instance.columns)
        self.fill_assignment(&self.outer, n)
        self.fill_assignment(&self.stars.matching, n)
        self.detours = self.longs(np.zeros(n * n))
        self.moves = self.ints(np.zeros(len(instance.rows.heads)))
        self.wanted = self.ints(np.zeros(len(instance.rows.heads)))
        self.seen = self.ints(np.zeros(n + max(self.rows.generator_count, self.columns.generator_count)))
        self.stars.rows = &self.rows
        self.stars.columns = &self.columns
        self.stars.banned = &self.banned[0, 0]
        self.stars.arc_count = len(instance.columns.heads)
        self.stars.ours = self.ints(np.zeros(n))
        self.stars.theirs = self.ints(np.zeros(n))

    cdef int* ints(self, values) except NULL:
        cdef int[::1] copy = np.append(values, 0).astype(np.intc)
        self.arrays.append(copy)
        return &copy[0]

    cdef int64_t* longs(self, values) except NULL:
        cdef int64_t[::1] copy = np.append(values, 0).astype(np.int64)
        self.arrays.append(copy)
        return &copy[0]

    cdef int fill_half(self, Half* half, given) except -1:
        half.size = len(given.twins)
        half.starts = self.ints(given.starts)
        half.heads = self.ints(given.heads)
        half.reverse = self.ints(given.reverse)
        half.kinds = self.ints(given.kinds)
        half.feature_starts = self.ints(given.feature_starts)
        half.features = self.ints(given.features)
        half.twins = self.ints(given.twins)
        half.generators = self.ints(given.generators)
        half.generator_count = len(given.generators)
        half.partner = self.ints(np.full(half.size, -1))
        half.open = self.ints(np.zeros(half.size))
        half.place = self.ints(np.zeros(half.size))
        half.orbit = self.ints(np.zeros(half.size))
        half.counts = self.ints(np.zeros(half.size * len(self.weights), np.intc))
        return 0

    cdef int fill_assignment(self, Assignment* assignment, int n) except -1:
        zeros = np.zeros(n)
        assignment.gains = self.longs(np.zeros(n * n))
        assignment.row_prices = self.longs(zeros)
        assignment.column_prices = self.longs(zeros)
        assignment.distances = self.longs(zeros)
        assignment.column_of = self.ints(zeros)
        assignment.row_of = self.ints(zeros)
        assignment.came_from = self.ints(zeros)
        assignment.waiting = self.ints(zeros)
        return 0

    def move_shares(self, even_shares):
        """Use the Lagrangian bound from now on."""
        self.stars.shares = self.longs(even_shares)
        self.is_moving_shares = True

    def offer(self, int64_t gain):
        """Only mappings that gain more than this are of interest."""
        self.best_gain = max(self.best_gain, gain)

    def search(self, int64_t target, int64_t work):
        """Find the best mapping, if it gains `target` or more. False if the work ran out first."""
        self.needed = max(target, self.best_gain + self.step)
        self.last_work = self.clock.work + work
        if self.needed <= self.bound and not self.visit(0, 0):
            return False
        self.bound = min(self.bound, self.needed - self.step)
        return True

    cdef int visit(self, int depth, int64_t gained) except -1:
        """Whether all mappings below this node were dealt with. It recurses once for each row: 512 at most."""
        cdef int u, v, is_complete = True
        cdef int64_t bound
        if depth == self.rows.size:  # the parent's assignment may have been another, of equal bound
            return self.record(gained, self.rows.partner)
        self.clock.nodes += 1
        bound = self.bound_node(depth, gained)
        if bound >= self.needed:
            u = self.choose_row(depth, bound - self.needed)
            while is_complete:
                v = self.next_column(depth, u, bound - self.needed)
                if v < 0:
                    break
                if self.clock.work > self.last_work:
                    is_complete = False
                    break
                self.pair(u, v, 1)
                is_complete = self.visit(depth + 1, gained + self.own[u, v])
                self.pair(u, v, -1)
                self.ban_orbits(depth, u, v)
        for u in range(self.rows.size):
            for v in range(self.columns.size):
                if self.banned[u, v] > depth:
                    self.banned[u, v] = 0
        return is_complete

    cdef void pair(self, int u, int v, int sign) noexcept:
        """Make them partners, or with a sign of -1 undo that."""
        cdef int a, b
        self.rows.partner[u] = v if sign > 0 else -1
        self.columns.partner[v] = u if sign > 0 else -1
        for a in range(self.rows.starts[u], self.rows.starts[u + 1]):
            if self.rows.partner[self.rows.heads[a]] < 0:
                for b in range(self.columns.starts[v], self.columns.starts[v + 1]):
                    self.own[self.rows.heads[a], self.columns.heads[b]] += sign * self.gain_of(a, b)

    cdef inline int64_t gain_of(self, int a, int b) noexcept:
        return self.kept[self.rows.kinds[a], self.columns.kinds[b]]

    cdef int64_t bound_node(self, int depth, int64_t gained) except? -1:
        """A bound on the mappings below. If it reaches `needed`, then `outer` holds the assignment that gave it."""
        cdef int64_t bound, least = INT64_MAX
        cdef int steps = 0, stalled = 0
        cdef double pace = 1.5
        self.set_up(depth)
        while True:
            bound = gained + solve(&self.outer, self.needed - gained)
            spend(self.clock, self.outer.work + self.stars.matching.work)
            self.outer.work = self.stars.matching.work = 0
            if depth == 0:
                self.bound = min(self.bound, max(bound, self.needed - self.step) // self.step * self.step)
            if bound < self.needed:
                return bound
            self.try_assignment(depth, gained)
            steps += 1
            if bound < self.needed or not self.is_moving_shares or self.clock.work > self.last_work:
                return bound
            if steps == (NODE_STEPS if depth else ROOT_STEPS):
                return bound
            stalled = 0 if bound < least else stalled + 1
            least = min(least, bound)
            if stalled == (NODE_PATIENCE if depth else ROOT_PATIENCE):
                pace /= 2
                stalled = 0
            self.shift_shares(pace * (bound - self.needed + self.step))
            self.level_prices()

    cdef void set_up(self, int depth) noexcept:
        """Fill `outer`, and start it from the parent's answer."""
        cdef int i, j, v, n, parent = max(depth - 1, 0)
        list_open(&self.rows)
        list_open(&self.columns)
        n = self.outer.size = self.columns.open_count
        if not self.is_moving_shares:
            count_features(&self.rows, len(self.weights))
            count_features(&self.columns, len(self.weights))
        for i in range(n):
            self.outer.column_prices[i] = self.prices[parent, self.columns.open[i]]
            self.outer.column_of[i] = -1
            if i >= self.rows.open_count:
                for j in range(n):
                    self.outer.gains[i * n + j] = 0
                continue
            v = self.wishes[parent, self.rows.open[i]]
            if v >= 0 and self.columns.partner[v] < 0:
                self.outer.column_of[i] = self.columns.place[v]
            if self.is_moving_shares:
                for j in range(n):
                    self.weigh(self.rows.open[i], self.columns.open[j])
            else:
                self.weigh_evenly(i)
        self.level_prices()
        self.outer.work += 4 * self.rows.size * self.columns.size + n * len(self.weights)

    cdef void level_prices(self) noexcept:
        """Any prices are a valid start. Left alone, they could drift until they overflow."""
        cdef int j
        cdef int64_t least = INT64_MAX
        for j in range(self.outer.size):
            least = min(least, self.outer.column_prices[j])
        for j in range(self.outer.size):
            self.outer.column_prices[j] = min(self.outer.column_prices[j] - least, MAX_PRICE)

    cdef void weigh_evenly(self, int i) noexcept:
        """Row i of `outer`, where each end of an edge gets half of its gain."""
        cdef int j, feature, count, u = self.rows.open[i], n = self.outer.size
        cdef int64_t* gains = self.outer.gains + i * n
        cdef int64_t half
        for j in range(n):
            gains[j] = BANNED if self.banned[u, self.columns.open[j]] else self.own[u, self.columns.open[j]]
        for feature in range(len(self.weights)):
            count = self.rows.counts[feature * self.rows.open_count + i]
            if count:
                half = self.weights[feature] // 2
                for j in range(n):
                    gains[j] += half * min(count, self.columns.counts[feature * n + j])
                self.outer.work += n

    cdef void weigh(self, int u, int v) noexcept:
        cdef int64_t gain = BANNED if self.banned[u, v] else self.own[u, v] + match_star(&self.stars, u, v)
        self.outer.gains[self.rows.place[u] * self.outer.size + self.columns.place[v]] = gain

    cdef void shift_shares(self, double total) noexcept:
        """Where a chosen star counts on a pair of edges and the star at their other end does not, move gain there."""
        cdef int i, j, k, a, b, count = 0
        cdef int64_t amount, moved
        for a in range(self.rows.starts[self.rows.size]):
            self.wanted[a] = -1
        for i in range(self.rows.open_count):
            match_star(&self.stars, self.rows.open[i], self.columns.open[self.outer.column_of[i]])
            for k in range(self.stars.our_count):
                j = self.stars.matching.column_of[k]
                if j < self.stars.their_count and self.stars.matching.gains[k * self.stars.matching.size + j]:
                    self.wanted[self.stars.ours[k]] = self.stars.theirs[j]
        for a in range(self.rows.starts[self.rows.size]):
            b = self.wanted[a]
            if b >= 0 and self.wanted[self.rows.reverse[a]] != self.columns.reverse[b]:
                self.moves[count] = a
                count += 1
        amount = <int64_t>(total / max(count, 1)) + 1
        for k in range(count):
            a = self.moves[k]
            b = self.wanted[a]
            moved = min(amount, self.stars.shares[a * self.stars.arc_count + b])
            self.stars.shares[a * self.stars.arc_count + b] -= moved
            self.stars.shares[self.rows.reverse[a] * self.stars.arc_count + self.columns.reverse[b]] += moved
            self.weigh(self.rows.heads[a], self.columns.heads[b])
        for i in range(self.rows.open_count):
            self.weigh(self.rows.open[i], self.columns.open[self.outer.column_of[i]])

    cdef int try_assignment(self, int depth, int64_t gained) except -1:
        """Keep the assignment as a start for the children, and as the best mapping if it is that."""
        cdef int i, u, w, a
        cdef int* image = &self.wishes[depth, 0]
        for i in range(self.outer.size):
            self.prices[depth, self.columns.open[i]] = self.outer.column_prices[i]
        for u in range(self.rows.size):
            image[u] = self.rows.partner[u]
        for i in range(self.rows.open_count):
            u = self.rows.open[i]
            image[u] = self.columns.open[self.outer.column_of[i]]
            gained += self.own[u, image[u]]
            for a in range(self.rows.starts[u], self.rows.starts[u + 1]):
                w = self.rows.heads[a]
                if w < u and self.rows.partner[w] < 0:
                    gained += self.kept[self.rows.kinds[a], self.kind_between[image[u], image[w]]]
        self.outer.work += 3 * self.rows.starts[self.rows.size]
        return self.record(gained, image)

    cdef int record(self, int64_t gain, int* image) except -1:
        if gain > self.best_gain:
            self.best = [image[u] for u in range(self.rows.size)]
            self.best_gain = gain
            self.needed = max(self.needed, gain + self.step)
        return True

    cdef inline int64_t loss(self, int i, int j) noexcept:
        """How far the bound falls if row i of `outer` must take column j."""
        return slack(&self.outer, i, j) + self.detours[self.outer.row_of[j] * self.outer.size + i]

    cdef int choose_row(self, int depth, int64_t margin) noexcept:
        """Ban the pairs that lose more than `margin`. Take the row with least room left for each edge it settles."""
        cdef int i, j, u, v, a, degree, chosen = 0
        cdef int64_t loss
        cdef double room, least = 1e300
        find_detours(&self.outer, self.detours, margin)
        for i in range(self.rows.open_count):
            u = self.rows.open[i]
            room = 0
            for j in range(self.outer.size):
                self.seen[self.columns.twins[self.columns.open[j]]] = False
            for j in range(self.outer.size):
                v = self.columns.open[j]
                if self.banned[u, v]:
                    continue
                loss = self.loss(i, j)
                if loss > margin:
                    self.banned[u, v] = depth + 1
                elif not self.seen[self.columns.twins[v]]:
                    self.seen[self.columns.twins[v]] = True
                    room += margin - loss + self.step
            degree = 0
            for a in range(self.rows.starts[u], self.rows.starts[u + 1]):
                degree += self.rows.partner[self.rows.heads[a]] < 0
            room /= 0.1 + degree
            if room < least:
                least = room
                chosen = i
        for j in range(self.outer.size):
            self.losses[depth, self.columns.open[j]] = self.loss(chosen, j)
        self.outer.work += 4 * self.rows.open_count * self.outer.size
        return self.rows.open[chosen]

    cdef int next_column(self, int depth, int u, int64_t margin) noexcept:
        """The one that loses least, or -1 if none is left within `margin`."""
        cdef int v, chosen = -1
        for v in range(self.columns.size):
            if self.columns.partner[v] < 0 and not self.banned[u, v] and self.losses[depth, v] <= margin:
                margin = self.losses[depth, v] - 1
                chosen = v
        return chosen

    cdef void ban_orbits(self, int depth, int u, int v) noexcept:
        cdef int i, j
        cdef int row_count = find_orbit(&self.rows, u, self.seen)
        cdef int column_count = find_orbit(&self.columns, v, self.seen)
        for i in range(row_count):
            for j in range(column_count):
                if not self.banned[self.rows.orbit[i], self.columns.orbit[j]]:
                    self.banned[self.rows.orbit[i], self.columns.orbit[j]] = depth + 1
