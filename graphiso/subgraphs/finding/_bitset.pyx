"""The bitset route, after McCreesh, Prosser and Trimble: every unplaced node keeps its candidates as a set.

A placement narrows all the sets. Counting finds nodes that are short of candidates, and for a complete pattern a
colouring does. A search for one mapping also restarts, remembers what it has refuted, and skips symmetric cases.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from graphiso.subgraphs.finding._bits cimport add, drop, first_of, intersect, lowest, size_of
from graphiso.subgraphs.finding._memories cimport Memories
from graphiso.subgraphs.finding._orbits cimport Orbits, block, is_moved
from graphiso.subgraphs.finding._problem cimport COLOURS, Engine, Problem, admits, random_bits
from graphiso.subgraphs.finding._relations cimport Relations
from graphiso.subgraphs.finding._sides cimport push

cdef enum:
    HALL_CREDIT = 24  # a count that prunes pays for so many that do not
    FIRST_HALL_CREDIT = 4 * HALL_CREDIT
    MAX_HALL_CREDIT = 64 * HALL_CREDIT
    HALL_PROBE = 32  # without credit, one node in so many is still counted
    MAX_MEMORIES = 1 << 24  # numbers kept of what restarts have refuted
    NOISE = 8  # how much higher a degree may lose to chance
    DEGREE_STEP = 1 << 16  # of a key in a draw; the 16 bits below it break ties at random
    QUICK_FAILURE = 10_000  # work

cdef struct Level:
    int node
    int orbit_size  # -1 until it is needed
    bint forced  # the node had one candidate
    int64_t last_work  # when its latest candidate was picked; -1 before the first


@cython.final
cdef class BitsetSearch(Engine):
    cdef Relations relations
    cdef int words
    cdef Level* levels
    cdef uint64_t* domains  # for each level and each node
    cdef uint64_t* todo  # for a complete pattern, at each level the candidates that the colouring leaves over
    cdef uint64_t* scratch  # two sets
    cdef int* order  # the placed nodes, level by level, and then the others
    cdef int* sizes  # of the domains at the deepest level
    cdef int* ranked
    cdef int* buckets
    cdef int* open_degree  # the neighbours that are neither placed nor chosen
    cdef signed char* must_lie  # for two nodes: 1 if the second's image has to come later, -1 if earlier
    cdef bint complete, entering
    cdef int hall_credit
    cdef int64_t visits, first_patience
    cdef Orbits orbits
    cdef Memories memories

    def __init__(self, Problem problem, int patience, uint64_t seed, Relations relations, list generators):
        Engine.__init__(self, problem, patience, seed)
        cdef int node, other, n = self.n, words = problem.words
        self.relations, self.words = relations, words
        self.levels = <Level*>self.allocate(n, sizeof(Level))
        self.domains = <uint64_t*>self.allocate_unset(<int64_t>n * n * words, sizeof(uint64_t))
        memset(self.domains, 0, n * words * sizeof(uint64_t))  # each deeper level is made from the one above
        self.todo = <uint64_t*>self.allocate(n * words, sizeof(uint64_t))
        self.scratch = <uint64_t*>self.allocate(2 * words, sizeof(uint64_t))
        self.order, self.sizes, self.ranked = self.integers(n), self.integers(n), self.integers(n)
        self.buckets, self.open_degree = self.integers(n + 3), self.integers(n)
        self.orbits, self.memories = Orbits(problem.pattern, generators), Memories(problem)
        self.complete = n > 3 and problem.pattern.arc_count == n * (n - 1)
        self.entering, self.first_patience, self.hall_credit = True, patience, FIRST_HALL_CREDIT
        for node in range(n):
            self.order[node], self.open_degree[node] = node, problem.pattern.degrees[node]
            other = problem.anchor[node]
            if other >= 0 and self.must_lie == NULL:
                self.must_lie = <signed char*>self.allocate(n * n, 1)
            while other >= 0:
                self.must_lie[node * n + other], self.must_lie[other * n + node] = 1, -1
                other = problem.anchor[other]

    cdef inline uint64_t* domain(self, int depth, int node) noexcept nogil:
        return self.domains + (<int64_t>depth * self.n + node) * self.words

    cdef int search(self, int64_t limit) except -1 nogil:
        cdef Level* level
        cdef int value, starved
        if self.work == 0:
            self.fill_root()
        while self.work < limit and self.room != 0 and not self.exhausted:
            if self.entering and not self.enter():
                continue
            level = self.levels + self.depth
            if self.depth == self.n - 1 and self.room < 0:
                self.singles += size_of(self.domain(self.depth, level.node), self.words)
                value = -1
            else:
                value = self.next_value(level)
            if value < 0:
                self.tell_neighbours(level.node, 1)
                self.close(level.node)
                continue
            self.image[level.node] = value
            if self.depth == self.n - 1:
                self.report()
                self.image[level.node] = -1
                drop(self.domain(self.depth, level.node), value)
                continue
            block(self.orbits, level.node, 1)
            if self.proving:
                self.note_case(level.node, value)
            starved = self.narrow(level.node, value)
            self.depth += 1
            self.entering = starved < 0
            if starved >= 0:
                self.close(starved)
        return 0

    cdef void fill_root(self) noexcept nogil:
        cdef int node, i, value
        for node in range(self.n):
            self.work += 1 + 2 * self.problem.pool_size[node]
            for i in range(self.problem.pool_size[node]):
                value = self.problem.target.by_label[self.problem.pool_start[node] + i]
                if admits(self.problem, node, value) and (node != self.pivot or value % self.shares == self.share):
                    add(self.domain(0, node), value)

    def absorb(self):
        """Take over what filtering and the other route have struck."""
        cdef int64_t i
        if self.problem.struck != NULL:
            for i in range(self.n * self.words):
                self.domains[i] &= ~self.problem.struck[i]

    cdef int enter(self) except -1 nogil:
        """Choose the node with the fewest candidates for its weight, unless counting closes the case."""
        cdef int i, node, slot = self.depth, best
        cdef int64_t weight, best_weight
        self.entering = False
        if self.depth == 0:
            for node in range(self.n):
                self.sizes[node] = size_of(self.domain(0, node), self.words)
        self.visits += 1
        if self.depth == 0 or self.hall_credit > 0 or self.visits % HALL_PROBE == 0:
            self.hall_credit = max(0, self.hall_credit - 1)
            node = self.count_candidates()
            if node >= 0:
                self.close(node)
                return False
            if self.depth == 0:
                self.commit()
        best = self.order[slot]
        best_weight = self.weight(best)
        for i in range(self.depth + 1, self.n):
            node = self.order[i]
            weight = self.weight(node)
            if self.sizes[node] * best_weight <= self.sizes[best] * weight:
                if node < best or self.sizes[node] * best_weight < self.sizes[best] * weight:
                    slot, best, best_weight = i, node, weight
        self.order[slot] = self.order[self.depth]
        self.order[self.depth] = best
        self.tell_neighbours(best, -1)
        self.levels[self.depth] = Level(best, -1, self.sizes[best] == 1, -1)
        memset(self.todo + self.depth * self.words, 0, self.words * sizeof(uint64_t))
        self.work += 20 + 3 * (self.n - self.depth)
        return True

    cdef inline int64_t weight(self, int node) noexcept nogil:
        """The sparse route learns weights from failures. This one does not, so that the two fail on different pairs."""
        return (128 * self.open_degree[node] + 1) * (<int64_t>1 << 28 if self.sizes[node] == 1 else 1)

    cdef inline void tell_neighbours(self, int node, int change) noexcept nogil:
        cdef int arc
        cdef const int* neighbours = self.problem.pattern.neighbours
        for arc in range(self.problem.pattern.offsets[node], self.problem.pattern.offsets[node + 1]):
            self.open_degree[neighbours[arc]] += change
        self.work += self.problem.pattern.degrees[node]

    cdef int next_value(self, Level* level) except -2 nogil:
        cdef uint64_t* values = self.domain(self.depth, level.node)
        cdef uint64_t* todo = self.todo + self.depth * self.words
        if self.complete and self.depth < self.n - 1:
            if intersect(todo, todo, values, self.words) == 0:
                if self.colour(todo, False):
                    if self.proving:
                        self.colour(todo, True)
                    return -1
                if intersect(todo, todo, values, self.words) == 0:
                    memcpy(todo, values, self.words * sizeof(uint64_t))
            return first_of(todo, self.words)
        # Where the last candidate fell at once, all of them will be tried, and their order is of no account.
        cdef bint matters = level.last_work < 0 or self.work - level.last_work > QUICK_FAILURE
        level.last_work = self.work
        if self.restarts and matters and not level.forced:
            return self.draw(values)
        return first_of(values, self.words)

    cdef int draw(self, const uint64_t* values) noexcept nogil:
        """At random, with odds that double with each degree. Induced, a low degree may be the better, so take turns."""
        cdef int i, value, best = -1
        cdef int sign = -1 if self.problem.induced and self.restarts & 1 else 1
        cdef int64_t key, highest = 0
        cdef uint64_t word, luck
        for i in range(self.words):
            word = values[i]
            while word:
                value = 64 * i + lowest(word)
                word &= word - 1
                key = <int64_t>self.problem.target.degrees[value] * sign * DEGREE_STEP
                if best >= 0 and sign > 0 and key + NOISE * DEGREE_STEP < highest:
                    return best
                luck = random_bits(self)
                key += lowest(luck | 1 << NOISE) * DEGREE_STEP + <int64_t>(luck >> 48)
                self.work += 4
                if best < 0 or key > highest:
                    best, highest = value, key
        return best

    cdef int narrow(self, int node, int value) noexcept nogil:
        """Make the next level's domains, and return a node that is left with nothing, or -1."""
        cdef int starved
        if not self.relations.ready[value]:
            self.work += self.relations.fill(value)
        if self.words == 1:  # with a constant, the compiler unrolls the loops
            starved = narrow_all(self, node, value, 1)
        elif self.words == 2:
            starved = narrow_all(self, node, value, 2)
        elif self.words == 3:
            starved = narrow_all(self, node, value, 3)
        else:
            starved = narrow_all(self, node, value, self.words)
        if starved < 0 and self.must_lie != NULL:
            starved = self.keep_order(node, value)
        if starved < 0 and self.memories.entries.size:
            starved = self.memories.recall(node, self.image, self.domain(self.depth + 1, 0), self.sizes, &self.work)
        return starved

    cdef int keep_order(self, int node, int value) noexcept nogil:
        cdef int i, other, at = value >> 6
        cdef uint64_t below = (<uint64_t>1 << (value & 63)) - 1
        cdef uint64_t* values
        for i in range(self.depth + 1, self.n):
            other = self.order[i]
            if self.must_lie[node * self.n + other] == 0:
                continue
            values = self.domain(self.depth + 1, other)
            if self.must_lie[node * self.n + other] > 0:
                memset(values, 0, at * sizeof(uint64_t))
                values[at] &= ~below
            else:
                memset(values + at + 1, 0, (self.words - at - 1) * sizeof(uint64_t))
                values[at] &= below
            self.sizes[other] = size_of(values, self.words)
            self.work += 5 + self.words
            if self.sizes[other] == 0:
                return other
        return -1

    cdef int count_candidates(self) except -2 nogil:
        """Unite the domains from the smallest up. If k of them hold k values, no other node can have those."""
        cdef int i, j, node, size, tight = 0, noted = 0, count = self.n - self.depth
        cdef uint64_t* united = self.scratch
        cdef uint64_t* spare = self.scratch + self.words  # the values that no tight group needs
        cdef uint64_t* values
        memset(self.buckets, 0, (count + 2) * sizeof(int))
        for i in range(self.depth, self.n):
            self.buckets[min(self.sizes[self.order[i]], count) + 1] += 1
        for i in range(count):
            self.buckets[i + 1] += self.buckets[i]
        for i in range(self.depth, self.n):
            size = min(self.sizes[self.order[i]], count)
            self.ranked[self.buckets[size]] = self.order[i]
            self.buckets[size] += 1
        memset(united, 0, self.words * sizeof(uint64_t))
        self.work += 6 * count
        for i in range(count):
            node = self.ranked[i]
            values = self.domain(self.depth, node)
            size = intersect(values, values, spare, self.words) if tight else self.sizes[node]
            if size < self.sizes[node]:
                self.sizes[node] = size
                if self.proving and noted < tight:
                    self.note_hall(self.ranked, tight)
                    noted = tight
            if size:
                for j in range(self.words):
                    united[j] |= values[j]
                size = size_of(united, self.words)
            self.work += 4 + 2 * self.words
            if size <= i:
                self.hall_credit = min(self.hall_credit + HALL_CREDIT, MAX_HALL_CREDIT)
                if self.proving and size:
                    self.note_hall(self.ranked, i + 1)
                return node
            if size == i + 1:
                tight = size
                for j in range(self.words):
                    spare[j] = ~united[j]
            elif size > count and not tight:
                break
        return -1

    cdef int colour(self, uint64_t* left, bint noting) except -1 nogil:
        """Whether fewer colours than there are unplaced nodes do for all candidates. `left` gets the uncoloured."""
        cdef int i, j, value, colours = self.n - self.depth - 1
        cdef int64_t size_at = 0
        cdef uint64_t* allowed = self.scratch
        cdef const uint64_t* values
        memset(left, 0, self.words * sizeof(uint64_t))
        for i in range(self.depth, self.n):
            values = self.domain(self.depth, self.order[i])
            for j in range(self.words):
                left[j] |= values[j]
        if noting:
            push(self.steps, COLOURS)
            push(self.steps, colours)
        for _ in range(colours):
            memcpy(allowed, left, self.words * sizeof(uint64_t))
            if noting:
                size_at = self.steps.size
                push(self.steps, 0)
            value = first_of(allowed, self.words)
            while value >= 0:
                if not self.relations.ready[value]:
                    self.work += self.relations.fill(value)
                values = self.relations.rows + <int64_t>value * self.relations.count * self.words
                drop(left, value)
                drop(allowed, value)
                for j in range(value >> 6, self.words):
                    allowed[j] &= ~values[j]
                if noting:
                    push(self.steps, self.problem.target.original[value])
                self.work += 6 + self.words
                value = first_of(allowed, self.words)
            if noting:
                self.steps.data[size_at] = self.steps.size - size_at - 1
        return first_of(left, self.words) < 0

    cdef int close(self, int starved) except -1 nogil:
        """The present case holds no more mappings. Go up, and strike its value."""
        cdef int value
        if self.proving:
            self.note_close(starved)
        if self.depth == 0:
            self.exhausted = True
            return self.commit()
        self.depth -= 1
        cdef Level* level = self.levels + self.depth
        value = self.image[level.node]
        self.image[level.node] = -1
        block(self.orbits, level.node, -1)
        drop(self.domain(self.depth, level.node), value)
        if not self.deciding:
            return 0
        if is_moved(self.orbits, level.node) and not level.forced:
            self.strike_for_orbit(level, value)
        self.failures += not level.forced
        if self.depth == 0:
            self.commit()
            if self.proving:
                self.failures = 0
        if self.failures > self.patience and not self.complete:
            self.restart()
        return 0

    cdef inline void strike_for_orbit(self, Level* level, int value) noexcept nogil:
        cdef int* orbit = self.orbits.members + self.depth * self.n
        cdef int i
        if level.orbit_size < 0:
            level.orbit_size = self.orbits.find(level.node, orbit, &self.work)
        for i in range(level.orbit_size):
            drop(self.domain(self.depth, orbit[i]), value)
        self.work += 2 * level.orbit_size

    cdef int restart(self) except -1 nogil:
        self.restarts += 1
        if self.proving or self.memories.entries.size > MAX_MEMORIES:  # with nothing remembered, patience has to grow
            self.patience += self.patience // 4 + 1
        else:
            self.memorise()
            self.patience = self.first_patience * luby(self.restarts + 1)
        self.tell_neighbours(self.levels[self.depth].node, 1)
        while self.depth:
            self.depth -= 1
            self.tell_neighbours(self.levels[self.depth].node, 1)
            block(self.orbits, self.levels[self.depth].node, -1)
            self.image[self.levels[self.depth].node] = -1
        self.steps.size = self.failures = 0
        self.entering = True
        return 0

    cdef int memorise(self) except -1 nogil:
        cdef int depth, node
        for depth in range(self.depth + 1):  # the last node has just been lifted
            node = self.levels[depth].node
            if depth == self.depth or not self.levels[depth].forced:  # a forced choice follows from those before
                self.memories.add(node, self.image[node], self.domain(depth, node))
        return 0


cdef inline int narrow_all(BitsetSearch search, int node, int value, int words) noexcept nogil:
    cdef int i, other, size, n = search.n, depth = search.depth
    cdef const uint64_t* rows = search.relations.rows + <int64_t>value * search.relations.count * words
    cdef const int* between = search.relations.between + node * n
    cdef const int* order = search.order
    cdef int* sizes = search.sizes
    cdef uint64_t* before = search.domain(depth, 0)
    cdef uint64_t* after = before + n * words
    for i in range(depth + 1, n):
        other = order[i]
        size = intersect(after + other * words, before + other * words, rows + between[other] * words, words)
        sizes[other] = size
        if size == 0:
            search.work += 25 + (i - depth) * (1 + words)
            search.order[i] = order[depth + 1]  # it may well run out again with the next value, so look there first
            search.order[depth + 1] = other
            return other
    search.work += 25 + (n - depth) * (1 + words)
    return -1


cdef int64_t luby(int64_t index) noexcept nogil:
    """1, 1, 2, 1, 1, 2, 4, ..., from index 1."""
    cdef int64_t power
    while True:
        power = 1
        while 2 * power <= index:
            power *= 2
        if index == 2 * power - 1:
            return power
        index -= power - 1
