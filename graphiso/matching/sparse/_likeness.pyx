"""Which of a few free nodes go together, judged by what each sees of the graph around it.

A node's view is a walk outwards through free nodes. It lists, by distance, their traits and the matched nodes that it
runs into. Rare things weigh more, and far things less. An edit spoils only part of a view, where it would change a
hash altogether. Where all nodes look alike, as in a regular graph, the distances to matched nodes still tell.
"""

cimport cython
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, sqrt
from libc.string cimport memset

from graphiso.matching.sparse._pairing cimport TRAITS, Node, degree, scramble
from graphiso.search._clock cimport spend

cdef int MAX_FEATURES = 1 << 19
cdef float WITNESS = 4  # the weight of a matched node
cdef float DOUBT = 1  # added to each difference, so that views with little in them settle nothing
cdef float SPARED = 0.5  # the share of its view that a node without a partner is charged


@cython.final
cdef class Likeness(Arrays):
    def __init__(self, Pairing pairing):
        self.pairing = pairing
        self.features = <Feature*>self.zeros(MAX_FEATURES, sizeof(Feature))
        self.entries = <Entry*>self.zeros(MAX_FEATURES, sizeof(Entry))
        self.table = <Slot*>self.zeros(2 * MAX_FEATURES, sizeof(Slot))
        self.queue = <int*>self.zeros(pairing.n, sizeof(int))
        self.shared = <float*>self.zeros(MAX_GROUP * MAX_GROUP, sizeof(float))
        self.costs = <float*>self.zeros(MAX_GROUP * MAX_GROUP, sizeof(float))

    cdef int compare(self, int* ours, int rows, int* theirs, int columns, int level) except -1:
        """Fill `proposals` with a partner for each node of the shorter list, and return their number."""
        cdef int i, column, depth = INT_MAX
        cdef float common, difference
        cdef View* view
        if rows > columns:
            return self.compare(theirs, columns, ours, rows, level)
        self.used = 0
        for i in range(rows + columns):
            view = &self.views[i]
            self.look(view, ours[i] if i < rows else theirs[i - rows], level, depth, MAX_FEATURES // (rows + columns))
            if not view.whole:
                depth = min(depth, view.depth)
        self.whole = True
        self.information = 0
        for i in range(rows + columns):
            view = &self.views[i]
            self.summarise(view, depth)
            self.whole = self.whole and view.whole
            self.information = max(self.information, view.information)
        self.overlap(rows, columns)
        self.assign(rows, columns)
        for i in range(rows):
            column = self.column_of[i]
            view = &self.views[rows + column]
            common = 2 * self.shared[i * columns + column]
            difference = max(0, self.views[i].size + view.size - common) + DOUBT
            self.proposals[i] = Proposal(
                min(self.views[i].node, view.node),
                max(self.views[i].node, view.node),
                min(common, self.lead(i, rows, columns)) / difference,
                common / difference,
            )
        return rows

    cdef int glance(self, View* view, int root, int level) except -1:
        """One view alone, for its digest."""
        self.used = 0
        self.look(view, root, level, INT_MAX, MAX_FEATURES)
        self.summarise(view, INT_MAX)
        return 0

    cdef int look(self, View* view, int root, int level, int max_depth, int room) except -1:
        """Whole layers, until the level's allowance of arcs or of information is spent."""
        cdef Pairing pairing = self.pairing
        cdef Node* nodes = pairing.nodes
        cdef int stamp = pairing.new_stamp(), limit = self.used + room
        cdef int begin = 0, end = 1, count = 1, depth = 0, i, arc, v, w, first
        cdef int64_t work = 0, ahead, allowance = <int64_t>12 << (2 * level)
        cdef float information = 0, fading
        cdef uint64_t salt, key
        view.node = root
        view.begin = self.used
        view.whole = True
        nodes[root].mark = stamp
        self.queue[0] = root
        while True:
            first = self.used
            salt = scramble(depth)
            ahead = 0
            for i in range(begin, end):
                v = self.queue[i]
                note_traits(self, nodes + v, salt, depth, limit)
                if depth and degree(nodes + v) > 4 * allowance:
                    view.whole = False
                    continue
                work += 1 + degree(nodes + v)
                for arc in range(nodes[v].start, nodes[v].stop):
                    w = pairing.heads[arc]
                    if nodes[w].mate < 0:
                        if nodes[w].mark != stamp:
                            nodes[w].mark = stamp
                            self.queue[count] = w
                            count += 1
                            ahead += min(degree(nodes + w), allowance)
                    elif nodes[nodes[w].mate].free:  # or else this arc is lost whatever is chosen
                        key = salt + (<uint64_t>(1 + min(w, nodes[w].mate)) << 33)
                        if pairing.plain:
                            note(self, key, WITNESS, depth, limit)
                        else:
                            note(self, key, WITNESS / 2, depth, limit)
                            note(self, key + 1 + pairing.tints[pairing.arc_kinds[arc]], WITNESS / 2, depth, limit)
            for i in range(first, self.used):
                information += self.features[i].weight
            if depth:
                fading = 0.6 / sqrt(1 + information / 20)
                for i in range(first, self.used):
                    self.features[i].weight *= fading
            if self.used == limit:
                view.whole = False
                break
            if count == end:
                break
            if depth == max_depth or (depth >= level and (work + ahead > allowance or information > 2 * allowance)):
                view.whole = False
                break
            if depth and work + ahead > 8 * allowance:
                view.whole = False
                break
            begin, end = end, count
            depth += 1
        view.depth = depth
        view.end = self.used
        view.information = information
        return spend(pairing.clock, 4 + work + self.used - view.begin)

    cdef void summarise(self, View* view, int depth) noexcept:
        """Cut a view to the depth that all of its group have reached."""
        cdef int i
        while view.end > view.begin and self.features[view.end - 1].depth > depth:
            view.end -= 1
            view.whole = False
        view.size = 0
        view.digest = 0
        for i in range(view.begin, view.end):
            view.size += self.features[i].weight
            view.digest += scramble(self.features[i].key)

    cdef int overlap(self, int rows, int columns) except -1:
        """The weight that each row shares with each column."""
        cdef size_t mask = 15, slot
        cdef int member, i, count = 0, head, row, column
        cdef int64_t work = self.used + rows * columns // 4
        cdef Entry* entries = self.entries
        cdef Feature* feature
        cdef float* target
        while mask < <size_t>self.used + self.used // 2:
            mask = 2 * mask + 1
        memset(self.table, 255, (mask + 1) * sizeof(Slot))
        memset(self.shared, 0, rows * columns * sizeof(float))
        for member in range(rows + columns):
            for i in range(self.views[member].begin, self.views[member].end):
                feature = self.features + i
                slot = ((feature.key * 0x9E3779B97F4A7C15ULL) >> 40) & mask
                while self.table[slot].first >= 0 and self.table[slot].key != feature.key:
                    slot = (slot + 1) & mask
                head = self.table[slot].first
                if head >= 0 and entries[head].member == member:
                    entries[head].weight += feature.weight
                elif head >= 0 or member < rows:
                    entries[count] = Entry(member, head, feature.weight)
                    self.table[slot] = Slot(feature.key, count)
                    count += 1
        for slot in range(mask + 1):
            head = row = self.table[slot].first  # each list has the columns first
            while row >= 0 and entries[row].member >= rows:
                row = entries[row].following
            while row >= 0:
                target = self.shared + entries[row].member * columns
                column = head
                while entries[column].member >= rows:
                    target[entries[column].member - rows] += min(entries[row].weight, entries[column].weight)
                    column = entries[column].following
                    count += 1
                row = entries[row].following
        return spend(self.pairing.clock, work + count // 4)

    cdef int assign(self, int rows, int columns) except -1:
        """Greedily, then by exchanges. The pairs that matter are far ahead of their rivals, so this finds them."""
        cdef int row, column, best, other, own, sweeps = 0
        cdef float* costs = self.costs
        cdef float change, size
        cdef bint changed = True
        for column in range(columns):
            self.row_of[column] = -1
            size = self.views[rows + column].size
            for row in range(rows):
                change = self.views[row].size + size - 2 * self.shared[row * columns + column]
                if self.jitter:
                    change += (change + DOUBT) * self.jitter * self.pairing.uniform()
                costs[row * columns + column] = change - SPARED * size
        for row in range(rows):
            best = -1
            for column in range(columns):
                if self.row_of[column] < 0 and (
                    best < 0 or costs[row * columns + column] < costs[row * columns + best]
                ):
                    best = column
            self.column_of[row] = best
            self.row_of[best] = row
        while changed and sweeps < 6:
            sweeps += 1
            changed = False
            for row in range(rows):
                for column in range(columns):
                    if exchange_cost(self, row, column, columns) < -1e-3:
                        own, other = self.column_of[row], self.row_of[column]
                        self.column_of[row], self.row_of[column], self.row_of[own] = column, row, other
                        if other >= 0:
                            self.column_of[other] = own
                        changed = True
        return spend(self.pairing.clock, (sweeps + 2) * rows * columns // 4)

    cdef float lead(self, int row, int rows, int columns) noexcept:
        """The least that it would cost to give this row another column. Twins are no rivals."""
        cdef int column, other, own = self.column_of[row]
        cdef float least = INFINITY
        for column in range(columns):
            other = self.row_of[column]
            if column == own or are_twins(&self.views[rows + column], &self.views[rows + own]):
                continue
            if other < 0 or not are_twins(&self.views[row], &self.views[other]):
                least = min(least, exchange_cost(self, row, column, columns))
        return max(least, 0)


cdef inline float exchange_cost(Likeness self, int row, int column, int columns) noexcept:
    cdef int own = self.column_of[row], other = self.row_of[column]
    cdef float change = self.costs[row * columns + column] - self.costs[row * columns + own]
    if other >= 0:
        change += self.costs[other * columns + own] - self.costs[other * columns + column]
    return change


cdef inline bint are_twins(View* a, View* b) noexcept:
    return a.whole and b.whole and a.digest == b.digest


cdef inline void note(Likeness self, uint64_t key, float weight, int depth, int limit) noexcept:
    if self.used < limit:
        self.features[self.used] = Feature(key, weight, depth)
        self.used += 1


cdef inline void note_traits(Likeness self, Node* node, uint64_t salt, int depth, int limit) noexcept:
    cdef int trait
    for trait in range(TRAITS):
        if node.rarity[trait] > 0:
            note(self, salt + node.trait[trait], node.rarity[trait], depth, limit)
    # The shape of what is still free, which edits among the matched nodes leave alone.
    if depth < 3 or node.rarity[1] > 0 or node.rarity[2] > 0 or node.free != degree(node):
        note(self, ~salt + node.free, 1 if node.rarity[1] > 0 or node.rarity[2] > 0 else 0.2, depth, limit)
