"""What both routes share: which nodes and edges fit, the candidates that are left, and how results come out."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from graphiso.subgraphs.finding._bits cimport add
from graphiso.subgraphs.finding._sides cimport Bundles, Numbers, Side, Store, push

from math import comb

cdef int64_t MAX_STRUCK_WORDS = 1 << 25  # 256 MB


@cython.final
cdef class Matcher(Store):
    """Gives each row a value of its own, by augmenting paths."""

    def __init__(self, int row_count, int value_count):
        row_count = min(row_count, MAX_ROWS)
        self.rows = <Row*>self.allocate(row_count, sizeof(Row))
        self.queue = self.integers(row_count)
        self.taker = self.integers(value_count)

    cdef int shortage(self, Problem problem, int count, const int* holder) noexcept nogil:
        """0 if all rows can be served. Otherwise so many rows, listed in `queue`, have too few values between them."""
        cdef int i, served = 0, short = 0
        while served < count:
            short = self.augment(problem, served, holder)
            if short:
                break
            served += 1
        for i in range(served):
            self.taker[self.rows[i].chosen] = 0
        return short

    cdef int augment(self, Problem problem, int first, const int* holder) noexcept nogil:
        cdef int i, at, value, rival, head = 0, tail = 1
        cdef Row* row
        self.queue[0] = first
        self.rows[first].visit, self.rows[first].reached_from = first, -1
        while head < tail:
            at = self.queue[head]
            row = self.rows + at
            head += 1
            for i in range(row.size):
                self.work += 2
                value = row.values[i]
                rival = self.taker[value] - 1
                if (rival >= 0 and self.rows[rival].visit == first) or (holder != NULL and holder[value]):
                    continue
                if not admits(problem, row.node, value):
                    continue
                if row.kinds != NULL and not fits(problem, row.kind, row.kinds[i]):
                    continue
                if rival < 0:
                    while at >= 0:
                        self.taker[value] = at + 1
                        value, self.rows[at].chosen = self.rows[at].chosen, value
                        at = self.rows[at].reached_from
                    return 0
                self.rows[rival].visit, self.rows[rival].reached_from = first, at
                self.queue[tail] = rival
                tail += 1
        return tail


@cython.final
cdef class Problem(Store):
    """A pattern against a target. `labels` and `equal` translate the pattern's labels and bundles."""

    def __init__(
        self, Side pattern, Side target, Bundles wanted, Bundles offered, list labels, list equal, bint induced
    ):
        cdef int node, loops, low, high, middle, n = pattern.n
        self.pattern, self.target, self.wanted, self.offered = pattern, target, wanted, offered
        self.induced = induced
        self.nests = not induced and offered.longest > 0
        self.equal = self.copy(equal)
        self.labels, self.anchor, self.stale = self.integers(n), self.integers(n), self.integers(n)
        self.pool_start, self.pool_size, self.remaining = self.integers(n), self.integers(n), self.integers(n)
        self.bound, self.takes_all, self.in_tail = self.integers(n), self.integers(n), self.integers(n)
        for node in range(n):
            self.labels[node] = labels[pattern.labels[node]]
            self.anchor[node], self.stale[node] = -1, True
            if self.labels[node] < 0:
                continue
            low = self.pool_start[node] = target.label_starts[self.labels[node]]
            high = target.label_starts[self.labels[node] + 1]
            while low < high:
                middle = low + (high - low) // 2
                if target.degrees[target.by_label[middle]] >= pattern.degrees[node]:
                    low = middle + 1
                else:
                    high = middle
            self.remaining[node] = self.pool_size[node] = low - self.pool_start[node]
            self.bound[node] = target.by_label[low - 1] + 1 if self.pool_size[node] else 0
            loops = pattern.loops[node]
            if target.label_count == 1 and wanted.starts[loops] == wanted.starts[loops + 1]:
                self.takes_all[node] = not induced
        self.words = (target.n + 63) // 64
        if <int64_t>n * self.words <= MAX_STRUCK_WORDS:
            self.struck = <uint64_t*>self.allocate(<int64_t>n * self.words, sizeof(uint64_t))
        self.settled = self.struck == NULL

    def is_outnumbered(self):
        """Whether, for some label and degree, the pattern has more nodes of at least that degree than the target."""
        cdef int i, node
        for i in range(self.pattern.n):
            node = self.pattern.by_label[i]
            if self.pool_size[node] <= i - self.pattern.label_starts[self.pattern.labels[node]]:
                return True
        return False

    def keep_proof(self):
        self.proof = Numbers()
        return self.proof

    def break_symmetry(self, dict anchors):
        for node, anchor in anchors.items():
            self.anchor[self.pattern.place[<int>node]] = self.pattern.place[<int>anchor]

    def set_tail(self, list nodes):
        self.tail_size = len(nodes)
        for node in nodes:
            self.in_tail[self.pattern.place[<int>node]] = True

    cdef bint includes(self, int kind, int other) noexcept nogil:
        cdef int i, at = self.offered.starts[other], end = self.offered.starts[other + 1]
        for i in range(self.wanted.starts[kind], self.wanted.starts[kind + 1]):
            while at < end and self.offered.codes[at] < self.wanted.codes[i]:
                at += 1
            if at == end or self.offered.codes[at] != self.wanted.codes[i]:
                return False
            at += 1
        return True

    cdef void strike(self, int node, int value) noexcept nogil:
        if self.struck != NULL and admits(self, node, value):
            add(self.struck + <int64_t>node * self.words, value)
            self.remaining[node] -= 1

    def filter(self, int64_t budget):
        """Go on striking candidates that have no room for the node's neighbours. This covers degree sequences."""
        cdef int skipped = 0
        if self.matcher is None:
            self.matcher = Matcher(self.pattern.n, self.target.n)
        cdef int64_t limit = self.matcher.work + budget
        while self.matcher.work < limit and not (self.settled or self.refuted):
            if self.position or (self.stale[self.cursor] and self.pattern.degrees[self.cursor] <= MAX_ROWS):
                skipped = 0
                self.filter_node(limit)
            else:
                skipped += 1
                self.cursor = (self.cursor + 1) % self.pattern.n
                self.settled = skipped == self.pattern.n

    cdef int filter_node(self, int64_t limit) except -1:
        cdef int arc, value, node = self.cursor, before = self.remaining[node]
        with nogil:
            while self.position < self.pool_size[node] and self.matcher.work < limit:
                value = self.target.by_label[self.pool_start[node] + self.position]
                self.position += 1
                self.matcher.work += 2
                if not admits(self, node, value):
                    continue
                if self.has_room(node, value):
                    self.survivors += 1
                else:
                    self.strike(node, value)
        if self.remaining[node] < before:
            for arc in range(self.pattern.offsets[node], self.pattern.offsets[node + 1]):
                self.stale[self.pattern.neighbours[arc]] = True
            if self.proof is not None:
                push(self.proof, NEIGHBOURS)
                push(self.proof, self.pattern.original[node])
        if self.position == self.pool_size[node]:
            self.remaining[node], self.stale[node] = self.survivors, False
            self.refuted = self.survivors == 0
            self.position = self.survivors = 0
            if self.refuted and self.proof is not None:
                push(self.proof, CLOSE)
                push(self.proof, self.pattern.original[node])
        return 0

    cdef bint has_room(self, int node, int value) noexcept nogil:
        cdef int i, first = self.pattern.offsets[node], count = self.pattern.degrees[node]
        cdef Row* row
        for i in range(count):
            row = self.matcher.rows + i
            row.node, row.kind = self.pattern.neighbours[first + i], self.pattern.kinds[first + i]
            row.size = self.target.degrees[value]
            row.values = self.target.neighbours + self.target.offsets[value]
            row.kinds = self.target.kinds + self.target.offsets[value]
        self.matcher.work += 4 * count
        return self.matcher.shortage(self, count, NULL) == 0


cdef class Engine(Store):
    """A search that can be paused. Work is counted in steps of about a nanosecond, so runs are reproducible."""

    def __init__(self, Problem problem, int patience, uint64_t seed):
        """With a `patience` of 0 it never restarts, and can give all the mappings."""
        cdef int node
        self.problem, self.patience, self.deciding, self.state = problem, patience, patience > 0, seed
        self.n = problem.pattern.n
        self.proving = problem.proof is not None
        self.found, self.steps = Numbers(), Numbers()
        self.image = self.integers(self.n)
        self.shares = 1
        for node in range(self.n):
            self.image[node] = -1

    def take_share(self, int share, int shares):
        """Before the first `advance`: search just one of so many parts, which together hold each mapping once."""
        cdef int node
        cdef int* sizes = self.problem.pool_size  # filtering leaves these alone, so all parts have one pivot
        cdef int* degrees = self.problem.pattern.degrees
        self.share, self.shares = share, shares
        for node in range(self.n):  # few candidates for its degree, but enough to go round
            if <int64_t>max(sizes[node], shares) * degrees[self.pivot] < (
                <int64_t>max(sizes[self.pivot], shares) * degrees[node]
            ):
                self.pivot = node
        while self.problem.anchor[self.pivot] >= 0:
            self.pivot = self.problem.anchor[self.pivot]

    def advance(self, int64_t budget, int64_t room):
        """Search for so much more work, or until `room` mappings wait. With a negative `room` they are only counted."""
        self.room = room
        with nogil:
            self.search(self.work + budget)

    def mappings(self, tuple keys, values):
        """Hand over the mappings that wait, in the users' ids."""
        cdef Py_ssize_t start
        cdef int node
        cdef list made = []
        cdef dict mapping = dict.fromkeys(keys)
        for start in range(self.found.size // self.n):
            start *= self.n
            mapping = mapping.copy()  # most of a mapping is as in the one before
            for node in range(self.n):
                if start == 0 or self.found.data[start + node] != self.found.data[start + node - self.n]:
                    mapping[keys[node]] = values[self.found.data[start + node]]
            made.append(mapping)
        self.found.size = 0
        return made

    cdef int search(self, int64_t limit) except -1 nogil:
        with gil:
            raise NotImplementedError

    cdef int report(self) except -1 nogil:
        cdef int node
        self.singles += 1
        if self.room > 0:
            self.room -= 1
            self.work += self.n
            for node in range(self.n):
                push(self.found, self.problem.target.original[self.image[self.problem.pattern.place[node]]])
        return 0

    cdef int note_case(self, int node, int value) except -1 nogil:
        push(self.steps, self.problem.pattern.original[node])
        return push(self.steps, self.problem.target.original[value])

    cdef int note_close(self, int node) except -1 nogil:
        push(self.steps, CLOSE)
        return push(self.steps, self.problem.pattern.original[node])

    cdef int note_hall(self, const int* nodes, int count) except -1 nogil:
        cdef int i
        push(self.steps, HALL)
        push(self.steps, count)
        for i in range(count):
            push(self.steps, self.problem.pattern.original[nodes[i]])
        return 0

    cdef int commit(self) except -1 nogil:
        """With no case open, the steps so far hold for good."""
        if self.steps.size:
            self.problem.proof.reserve(self.steps.size)
            memcpy(self.problem.proof.data + self.problem.proof.size, self.steps.data, self.steps.size * sizeof(int))
            self.problem.proof.size += self.steps.size
            self.steps.size = 0
        return 0

    @property
    def count(self):
        """Of the mappings so far."""
        cdef int size
        total = self.singles
        for size in range(self.problem.target.degrees[0] + 1 if self.tally != NULL else 0):
            if self.tally[size]:
                total += self.tally[size] * comb(size, self.problem.tail_size)
        return total

    @property
    def pending(self):
        """How many numbers of the proof are not committed."""
        return self.steps.size
