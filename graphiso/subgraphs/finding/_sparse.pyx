"""The sparse route: a search over the lists of `_lists`, with failing sets to jump back by.

A step costs time in the degrees, never in the size of the target. Failures raise the weights of the nodes that take
part in them, and the weights choose the next node.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memmove, memset

from graphiso.subgraphs.finding._lists cimport ListEngine, Mark
from graphiso.subgraphs.finding._problem cimport MAX_ROWS, Matcher, Problem, Row, admits, random_bits
from graphiso.subgraphs.finding._sides cimport arc_between

cdef enum:
    LARGE = 4096  # past so many pattern nodes, failing sets and full scans would take quadratic space and time
    WINDOW = 256  # the part of the frontier that is then scanned
    SHORT = 12  # lists up to this length are recounted without the nodes that are taken
    GROWTH = 24  # each restart raises the patience by one part in so many
    WARM_UP = 6  # restarts before the weights are trusted to choose the first node

# A node without unplaced neighbours comes after all others, and the tail last, so that it can be counted as a set.
cdef double LATE = 1e12, LAST = 1e24

cdef struct Level:
    int node
    int slot  # where the node was in the frontier, or -1 if it starts a component
    int size, tried, shift  # its candidates are tried in a circle, from `shift`
    Mark mark  # the lists before the node was placed
    int first_open  # no node before this one is unplaced
    bint fruitful  # a mapping was found below
    bint checked  # for a shortage of candidates
    int64_t first_step, case_step  # where the proof of the level, and of its present case, begins
    int64_t first_work


@cython.final
cdef class SparseSearch(ListEngine):
    cdef Level* levels
    cdef int* first_follower  # the nodes with one anchor, as a linked list
    cdef int* next_follower
    cdef double* weights  # grow with the failures that a node takes part in
    cdef uint64_t* blame  # for each level, the placed nodes that its failures so far depend on
    cdef int words
    cdef Matcher matcher
    cdef bint entering

    def __init__(self, Problem problem, int patience, uint64_t seed):
        ListEngine.__init__(self, problem, patience, seed)
        cdef int node, n = self.n
        self.levels = <Level*>self.allocate(n, sizeof(Level))
        self.first_follower, self.next_follower = self.integers(n), self.integers(n)
        self.weights = <double*>self.allocate(n, sizeof(double))
        self.words = (n + 63) // 64 if n <= LARGE else 0
        self.blame = <uint64_t*>self.allocate((n + 1) * self.words, sizeof(uint64_t))
        self.matcher = Matcher(n, self.target.n)
        if problem.tail_size:
            self.tally = <int64_t*>self.allocate(self.target.degrees[0] + 1, sizeof(int64_t))
        self.entering = True
        for node in range(n):
            if problem.anchor[node] >= 0:
                self.next_follower[node] = self.first_follower[problem.anchor[node]]
                self.first_follower[problem.anchor[node]] = node + 1

    cdef int search(self, int64_t limit) except -1 nogil:
        cdef Level* level
        cdef int value, starved
        while self.work < limit and self.room != 0 and not self.exhausted:
            if self.entering:
                self.enter()
            level = self.levels + self.depth
            value = self.next_value(level)
            if value < 0:
                self.give_up(level)
            elif self.depth == self.n - 1:
                self.image[level.node] = value
                self.report()
                self.image[level.node] = -1
                level.fruitful = True
            else:
                if self.proving:
                    self.note_case(level.node, value)
                    level.case_step = self.steps.size
                starved = self.place(level.node, value)
                if starved < 0:
                    self.depth += 1
                    self.entering = True
                    continue
                self.weights[starved] += 1
                self.weights[level.node] += 1
                self.blame_neighbours(starved)
                if self.proving:
                    self.note_close(starved)
                self.reject(level)
        return 0

    cdef void enter(self) noexcept nogil:
        cdef Level* level = self.levels + self.depth
        self.entering = False
        level.first_open = self.levels[self.depth - 1].first_open if self.depth else 0
        if self.frontier_size:
            level.slot = self.best_slot()
            level.node = self.frontier[level.slot]
            level.size = self.lists[level.node].size
            self.frontier_size -= 1
            self.frontier[level.slot] = self.frontier[self.frontier_size]
        else:
            level.slot = -1
            level.node = self.pivot if self.shares > 1 and self.depth == 0 else self.best_start(level)
            level.size = self.problem.pool_size[level.node]
        level.tried = level.shift = 0
        if level.size and self.restarts & 1:
            level.shift = random_bits(self) % level.size
        elif level.size > LARGE and self.n > LARGE:
            level.shift = self.depth % level.size  # those before are most likely taken
        level.fruitful = level.checked = False
        level.mark = Mark(self.frontier_size, self.arena.size, self.trail_size)
        level.first_step, level.first_work = self.steps.size, self.work
        memset(self.blame + self.depth * self.words, 0, self.words * sizeof(uint64_t))
        self.work += 20
        if self.tally != NULL and self.room < 0:
            if self.frontier_size + 1 == self.n - self.depth == self.problem.tail_size:
                self.count_tail(level)

    cdef void count_tail(self, Level* level) noexcept nogil:
        """If just the tail is left, with all its neighbours placed, any choice of so many candidates is a placement."""
        cdef int i, free = 0
        cdef const int* values = self.arena.data + self.lists[level.node].start
        if level.slot < 0 or self.open_degree[level.node] or not self.problem.in_tail[level.node]:
            return
        for i in range(self.frontier_size):
            if not self.problem.in_tail[self.frontier[i]]:
                return
        for i in range(level.size):
            free += self.holder[values[i]] == 0
        self.tally[free] += 1
        self.work += level.size
        level.tried, level.fruitful = level.size, True

    cdef int best_slot(self) noexcept nogil:
        """Few candidates for its weight. A node with no unplaced neighbour narrows nothing, so it can wait."""
        cdef int slot, i, node, size, best = 0
        cdef int last = max(0, self.frontier_size - WINDOW) if self.n > LARGE else 0
        cdef double score, least = INFINITY
        cdef const int* values
        for slot in range(self.frontier_size - 1, last - 1, -1):
            node = self.frontier[slot]
            size = self.lists[node].size
            if size <= SHORT:
                values = self.arena.data + self.lists[node].start
                self.work += size
                for i in range(self.lists[node].size):
                    size -= self.holder[values[i]] != 0
                if size == 0:
                    return slot
            self.work += 4
            if size == 1:
                score = -self.weights[node] - self.pattern.degrees[node]
            elif self.open_degree[node]:
                score = size / (self.weights[node] + self.pattern.degrees[node])
            else:
                score = (LAST if self.problem.in_tail[node] else LATE) * size
            if score < least:
                best, least = slot, score
        return best

    cdef int best_start(self, Level* level) noexcept nogil:
        cdef int node, best = -1
        cdef double score, least = INFINITY
        while self.image[level.first_open] >= 0:
            level.first_open += 1
        cdef int end = min(self.n, level.first_open + WINDOW) if self.n > LARGE and self.depth else self.n
        for node in range(level.first_open, end):
            score = self.problem.remaining[node] / (self.weights[node] + self.pattern.degrees[node] + 0.01)
            if self.image[node] < 0 and score < least:
                best, least = node, score
        while self.problem.anchor[best] >= 0 and self.image[self.problem.anchor[best]] < 0 and self.n <= LARGE:
            best = self.problem.anchor[best]
        self.work += 2 * (end - level.first_open)
        return best

    cdef int next_value(self, Level* level) noexcept nogil:
        cdef int at, value, culprit, node = level.node
        cdef const int* values = self.arena.data + self.lists[node].start
        if level.slot < 0:
            values = self.target.by_label + self.problem.pool_start[node]
        while level.tried < level.size:
            at = level.tried + level.shift
            value = values[at - level.size if at >= level.size else at]
            level.tried += 1
            self.work += 4
            if level.slot < 0 and not admits(self.problem, node, value):
                continue
            if self.depth == 0 and value % self.shares != self.share:
                continue
            culprit = self.holder[value] - 1
            if culprit < 0 and not self.deciding:
                culprit = self.out_of_order(node, value)
            if culprit < 0 and self.problem.induced:
                culprit = self.unwanted_neighbour(node, value)
            if culprit < 0:
                return value
            self.accuse(culprit)
        return -1

    cdef inline int out_of_order(self, int node, int value) noexcept nogil:
        cdef int other = self.problem.anchor[node]
        if other >= 0 and 0 <= self.image[other] < value:
            return other
        other = self.first_follower[node] - 1
        while other >= 0 and self.image[other] < value:
            other = self.next_follower[other] - 1
        return other

    cdef int unwanted_neighbour(self, int node, int value) noexcept nogil:
        """A placed node that is no neighbour of `node`, although its image is one of `value`."""
        cdef int i, other
        if self.target.degrees[value] > 8 * self.depth:
            self.work += 12 * self.depth
            for i in range(self.depth):
                other = self.levels[i].node
                if arc_between(self.target, self.image[other], value) >= 0:
                    if arc_between(self.pattern, node, other) < 0:
                        return other
            return -1
        self.work += 2 * self.target.degrees[value]
        for i in range(self.target.offsets[value], self.target.offsets[value + 1]):
            other = self.holder[self.target.neighbours[i]] - 1
            if other >= 0 and arc_between(self.pattern, node, other) < 0:
                return other
        return -1

    cdef void leave(self, Level* level) noexcept nogil:
        if level.slot >= 0:
            self.frontier[self.frontier_size] = self.frontier[level.slot]
            self.frontier[level.slot] = level.node
            self.frontier_size += 1

    cdef inline void accuse(self, int node) noexcept nogil:
        if self.words:
            self.blame[self.depth * self.words + (node >> 6)] |= <uint64_t>1 << (node & 63)

    cdef void blame_neighbours(self, int node) noexcept nogil:
        cdef int arc
        for arc in range(self.pattern.offsets[node], self.pattern.offsets[node + 1]):
            if self.image[self.pattern.neighbours[arc]] >= 0:
                self.accuse(self.pattern.neighbours[arc])
        self.work += 2 * self.pattern.degrees[node]

    cdef int reject(self, Level* level) except -1 nogil:
        """The level's present placement is done with."""
        cdef int value = self.image[level.node]
        self.lift(level.node, &level.mark)
        self.failures += 1
        if not self.deciding:
            return 0
        if self.depth == 0:
            self.problem.strike(level.node, value)
            self.commit()
            if self.restarts >= WARM_UP:
                self.failures = 0  # progress that no restart takes back
        if self.failures > self.patience:
            self.restart()
        return 0

    cdef void restart(self) noexcept nogil:
        """Begin again with the weights that were learnt. Patience grows, so the search stays complete."""
        self.leave(self.levels + self.depth)
        while self.depth:
            self.depth -= 1
            self.lift(self.levels[self.depth].node, &self.levels[self.depth].mark)
            self.leave(self.levels + self.depth)
        self.steps.size = self.failures = 0
        self.patience += self.patience // GROWTH + 1
        self.restarts += 1
        self.entering = True

    cdef int give_up(self, Level* level) except -1 nogil:
        """No candidate is left. Go back to the latest placement that is to blame."""
        cdef int i
        cdef uint64_t* blame
        cdef uint64_t* above
        cdef bint fruitful = level.fruitful
        self.blame_neighbours(level.node)
        if self.proving:
            self.note_close(level.node)
        if not fruitful and self.work - level.first_work < 30 + 4 * level.size + 2 * self.pattern.degrees[level.node]:
            self.weights[level.node] += 1  # all its candidates were taken
        while True:
            self.leave(level)
            if self.depth == 0:
                self.exhausted = True
                return self.commit()
            blame = self.blame + self.depth * self.words
            above = blame - self.words
            self.depth -= 1
            level -= 1
            self.work += 10 + self.words
            if fruitful or self.words == 0 or blame[level.node >> 6] >> (level.node & 63) & 1:
                break
            # The failure does not depend on this placement, so it is that of the whole level.
            self.lift(level.node, &level.mark)
            fruitful = level.fruitful
            memmove(above, blame, self.words * sizeof(uint64_t))
            if self.proving:
                memmove(
                    self.steps.data + level.first_step,
                    self.steps.data + level.case_step,
                    (self.steps.size - level.case_step) * sizeof(int),
                )
                self.steps.size -= level.case_step - level.first_step
        for i in range(self.words):
            above[i] |= blame[i]
        level.fruitful |= fruitful
        self.reject(level)
        if not (self.entering or level.checked or level.fruitful) and level.slot >= 0:
            if self.work - level.first_work > 400 * (self.frontier_size + 2):  # several times what the check costs
                self.check_shortage(level)
        return 0

    cdef int check_shortage(self, Level* level) except -1 nogil:
        """End the level if the frontier cannot have distinct images. Search would try all their orders."""
        cdef int i, j, count = min(self.frontier_size + 1, MAX_ROWS)
        cdef Row* row
        level.checked = True
        for i in range(count):
            row = self.matcher.rows + i
            row.node = self.frontier[self.frontier_size - i] if i else level.node
            row.size, row.values = self.lists[row.node].size, self.arena.data + self.lists[row.node].start
        self.matcher.work = 0
        count = self.matcher.shortage(self.problem, count, self.holder)
        self.work += self.matcher.work
        if count == 0:
            return 0
        memset(self.blame + self.depth * self.words, 0, self.words * sizeof(uint64_t))
        for i in range(count):
            row = self.matcher.rows + self.matcher.queue[i]
            self.matcher.queue[i] = row.node
            self.weights[row.node] += 1
            self.blame_neighbours(row.node)
            for j in range(row.size):
                if self.holder[row.values[j]]:
                    self.accuse(self.holder[row.values[j]] - 1)
        level.tried = level.size
        if self.proving:
            self.steps.size = level.first_step
            self.note_hall(self.matcher.queue, count)
        return 0
