"""The compiled verifier of "absent". It accepts just what absence.py does, which is the one to read first.

It keeps no sets of candidates: a step that speaks of a node works them out from the open cases. Indices are not checked
here: a number from a certificate is used only after `Checker.read` has held it to its range, or `open` has.
"""

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcpy

from graphiso.certificates.document import Rejection

cdef enum:  # the number that starts a step; any other opens a case
    CLOSE = -1
    HALL = -2
    NEIGHBOURS = -3
    COLOURS = -4

cdef enum:
    MAX_COMMON = 255  # more common neighbours count as so many
    MAX_SQUARE = 2048  # up to so many nodes, arcs are looked up in a table
    POLL_INTERVAL = 1 << 20  # in units of work, each about one look at a node
    MAX_BLOCKS = 24  # more than any class here allocates


cdef class Arrays:
    """Frees its arrays when it dies."""

    cdef void* blocks[MAX_BLOCKS]
    cdef int block_count

    def __dealloc__(self):
        for i in range(self.block_count):
            free(self.blocks[i])

    cdef void* zeros(self, int64_t count, size_t size) except NULL:
        assert self.block_count < MAX_BLOCKS
        self.blocks[self.block_count] = calloc(max(count, 1), size)
        if self.blocks[self.block_count] == NULL:
            raise MemoryError
        self.block_count += 1
        return self.blocks[self.block_count - 1]

    cdef int* integers(self, int64_t count) except NULL:
        return <int*>self.zeros(count, sizeof(int))

    cdef int* copy(self, array) except NULL:
        cdef int* block = self.integers(len(array))
        cdef Py_buffer view
        PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
        memcpy(block, view.buf, view.len)
        PyBuffer_Release(&view)
        return block


@cython.final
cdef class Table(Arrays):
    """One graph, from `Coded.arrays`."""

    cdef int n
    cdef int* labels
    cdef int* offsets
    cdef int* neighbours
    cdef int* firsts
    cdef int* lasts
    cdef int* codes
    cdef int* square  # 1 + the arc between two nodes
    cdef unsigned char* common  # the numbers of common neighbours, in the rows that are `counted`
    cdef int* counted
    cdef int* placed_neighbours

    def __init__(self, tuple arrays, bint paths):
        cdef int node, arc
        self.n = len(arrays[0])
        self.labels, self.offsets, self.neighbours = self.copy(arrays[0]), self.copy(arrays[1]), self.copy(arrays[2])
        self.firsts, self.lasts, self.codes = self.copy(arrays[3]), self.copy(arrays[4]), self.copy(arrays[5])
        self.placed_neighbours = self.integers(self.n)
        if paths:
            self.common, self.counted = <unsigned char*>self.zeros(<int64_t>self.n * self.n, 1), self.integers(self.n)
        if self.n <= MAX_SQUARE:
            self.square = self.integers(self.n * self.n)
            for node in range(self.n):
                for arc in range(self.offsets[node], self.offsets[node + 1]):
                    self.square[node * self.n + self.neighbours[arc]] = arc + 1

    cdef inline int degree(self, int node) noexcept:
        return self.offsets[node + 1] - self.offsets[node]

    cdef inline int loops(self, int node) noexcept:
        return self.offsets[self.n] + node

    cdef inline int arc(self, int node, int other) noexcept:
        if self.square != NULL:
            return self.square[node * self.n + other] - 1
        cdef int middle, low = self.offsets[node], high = self.offsets[node + 1]
        while low < high:
            middle = low + (high - low) // 2
            if self.neighbours[middle] == other:
                return middle
            if self.neighbours[middle] < other:
                low = middle + 1
            else:
                high = middle
        return -1

    cdef void tell_neighbours(self, int node, int change) noexcept:
        cdef int arc
        for arc in range(self.offsets[node], self.offsets[node + 1]):
            self.placed_neighbours[self.neighbours[arc]] += change

    cdef int64_t count_common(self, int node) noexcept:
        """Returns the work done."""
        cdef unsigned char* row = self.common + <int64_t>node * self.n
        cdef int arc, onward, middle
        cdef int64_t work = 0
        if not self.counted[node]:
            self.counted[node] = True
            for arc in range(self.offsets[node], self.offsets[node + 1]):
                middle = self.neighbours[arc]
                work += self.degree(middle)
                for onward in range(self.offsets[middle], self.offsets[middle + 1]):
                    row[self.neighbours[onward]] += row[self.neighbours[onward]] < MAX_COMMON
        return work


cdef struct Demand:  # what a placed node asks of the candidates of another
    int image
    int arc  # from the placed node, or -1
    int common


@cython.final
cdef class Checker(Arrays):
    cdef Table pattern, target
    cdef bint induced, paths
    cdef object monitor
    cdef int64_t work, next_poll
    cdef int* numbers
    cdef int64_t position, length
    cdef int depth
    cdef int impossible_from  # the depth at which the open cases were seen to hold no mapping, or -1
    cdef int* cases  # the placed nodes, oldest first
    cdef int* image  # 1 + the target node
    cdef int* taken
    cdef unsigned char* struck  # a bit for each pair of nodes
    cdef int64_t* trail  # the bits set within the open cases
    cdef int64_t trail_size, trail_capacity
    cdef int64_t* trail_marks
    cdef Demand* demands
    cdef int* found  # what `candidates` lists
    cdef int* nodes
    cdef int* values
    cdef int* node_marks  # both kinds of mark are zero between steps
    cdef int* value_marks
    cdef int* chosen
    cdef int* reached_from
    cdef list moves  # for each node, pairs of an automorphism's number and the node's image
    cdef int* blocked  # for each automorphism, how many placed nodes it lists

    def __init__(self, tuple pattern, tuple target, bint induced, bint paths, list automorphisms, monitor):
        self.pattern, self.target = Table(pattern, paths), Table(target, paths)
        self.induced, self.paths, self.monitor, self.impossible_from = induced, paths, monitor, -1
        cdef int n = self.pattern.n, size = self.target.n
        self.cases, self.image, self.nodes = self.integers(n), self.integers(n), self.integers(n)
        self.node_marks, self.chosen, self.reached_from = self.integers(n), self.integers(n), self.integers(n)
        self.taken, self.found = self.integers(size), self.integers(size)
        self.values, self.value_marks = self.integers(size), self.integers(size)
        self.struck = <unsigned char*>self.zeros(<int64_t>n * size // 8 + 1, 1)
        self.trail_marks = <int64_t*>self.zeros(n, sizeof(int64_t))
        self.demands = <Demand*>self.zeros(2 * n, sizeof(Demand))
        self.blocked = self.integers(len(automorphisms))
        self.moves = [[] for _ in range(n)]
        for number, moves in enumerate(automorphisms):
            for node, image in moves.items():
                self.moves[node].append((number, image))

    def __dealloc__(self):
        free(self.trail)

    def check(self, cases):
        """The number of steps, if they show that there is no mapping. A checker serves once."""
        cdef int64_t steps = 1
        self.numbers, self.length = self.copy(cases), len(cases)
        try:
            while not self.step():
                steps += 1
        except Rejection as rejection:
            raise Rejection(f"step {steps}: {rejection}") from None
        if self.position < self.length:
            raise Rejection("the proof goes on after its end")
        return steps

    cdef int step(self) except -1:
        """Returns whether it was the last."""
        cdef int kind = self.read(<int64_t>1 << 31, COLOURS)
        self.spend(10)
        if kind >= 0:
            self.open(kind, self.read(self.target.n))
        elif kind == CLOSE:
            return self.close(self.unplaced())
        elif kind == HALL:
            self.hall(self.read(self.pattern.n + 1))
        elif kind == NEIGHBOURS:
            self.neighbours(self.unplaced())
        else:
            self.colours(self.read(self.pattern.n - self.depth))
        return False

    cdef inline int spend(self, int64_t work) except -1:
        self.work += work
        if self.work >= self.next_poll:
            self.next_poll = self.work + POLL_INTERVAL
            PyErr_CheckSignals()
            self.monitor.poll(f"{100 * self.position // max(self.length, 1)}%")
        return 0

    cdef int read(self, int64_t bound, int least=0) except -9:
        if self.position == self.length:
            raise Rejection("the proof ends too soon")
        self.position += 1
        if not least <= self.numbers[self.position - 1] < bound:
            raise Rejection("a number is out of range")
        return self.numbers[self.position - 1]

    cdef int unplaced(self) except -1:
        cdef int node = self.read(self.pattern.n)
        if self.image[node]:
            raise Rejection("the node is placed already")
        return node

    cdef inline bint fits(self, int wanted, int offered) noexcept:
        """Whether one bundle of the pattern is part of one of the target, or, if induced, all of it."""
        cdef int i, at = self.target.firsts[offered], end = self.target.lasts[offered]
        if self.induced and end - at != self.pattern.lasts[wanted] - self.pattern.firsts[wanted]:
            return False
        for i in range(self.pattern.firsts[wanted], self.pattern.lasts[wanted]):
            while at < end and self.target.codes[at] != self.pattern.codes[i]:
                at += 1
            if at == end:
                return False
            at += 1
        return True

    cdef int list_demands(self, int node, Demand* demands) noexcept:
        cdef int i, other, common, count = 0
        if self.depth == 0:
            return 0
        for i in range(self.pattern.offsets[node], self.pattern.offsets[node + 1]):
            other = self.pattern.neighbours[i]
            if self.image[other]:
                demands[count] = Demand(self.image[other] - 1, self.pattern.arc(other, node), 0)
                count += 1
        for i in range(self.depth if self.paths else 0):
            common = self.pattern.common[<int64_t>self.cases[i] * self.pattern.n + node]
            if common:
                demands[count] = Demand(self.image[self.cases[i]] - 1, -1, common)
                count += 1
        self.work += self.depth + self.pattern.degree(node)
        return count

    cdef inline bint is_candidate(self, int node, int value, int demand_count) noexcept:
        """`demands` are the node's."""
        cdef int i, arc
        cdef int64_t bit = <int64_t>node * self.target.n + value
        cdef Demand* demand
        if self.taken[value] or self.struck[bit >> 3] >> (bit & 7) & 1:
            return False
        if self.pattern.labels[node] != self.target.labels[value]:
            return False
        if self.pattern.degree(node) > self.target.degree(value):
            return False
        # Given the demands, equal numbers mean that no other placed node's image is a neighbour.
        if self.induced and self.pattern.placed_neighbours[node] != self.target.placed_neighbours[value]:
            return False
        for i in range(demand_count):
            demand = self.demands + i
            if demand.arc >= 0:
                arc = self.target.arc(demand.image, value)
                if arc < 0 or not self.fits(demand.arc, arc):
                    return False
            elif self.target.common[<int64_t>demand.image * self.target.n + value] < demand.common:
                return False
        return self.fits(self.pattern.loops(node), self.target.loops(value))

    cdef int candidates(self, int node) except -1:
        """List those that have no mark in `found`, and return their number."""
        if self.impossible_from >= 0:
            return 0
        cdef int i, value, count = 0, size = self.target.n, demand_count = self.list_demands(node, self.demands)
        cdef const int* pool = NULL  # all nodes, unless a neighbour's image has fewer neighbours
        for i in range(demand_count):
            if self.demands[i].arc >= 0 and self.target.degree(self.demands[i].image) < size:
                size = self.target.degree(self.demands[i].image)
                pool = self.target.neighbours + self.target.offsets[self.demands[i].image]
        for i in range(size):
            value = i if pool == NULL else pool[i]
            if not self.value_marks[value] and self.is_candidate(node, value, demand_count):
                self.found[count] = value
                count += 1
        self.spend(size)
        return count

    cdef int strike(self, int node, int value) except -1:
        cdef int64_t bit = <int64_t>node * self.target.n + value
        cdef void* grown
        if self.struck[bit >> 3] >> (bit & 7) & 1:
            return 0
        if self.depth:
            if self.trail_size == self.trail_capacity:
                grown = realloc(self.trail, (2 * self.trail_size + 1024) * sizeof(int64_t))
                if grown == NULL:
                    raise MemoryError
                self.trail, self.trail_capacity = <int64_t*>grown, 2 * self.trail_size + 1024
            self.trail[self.trail_size] = bit
            self.trail_size += 1
        self.struck[bit >> 3] |= 1 << (bit & 7)
        return 0

    cdef int announce(self, int node, int value, int change) except -1:
        self.taken[value] += change
        if self.induced:
            self.pattern.tell_neighbours(node, change)
            self.target.tell_neighbours(value, change)
            self.work += self.pattern.degree(node) + self.target.degree(value)
        self.work += len(<list>self.moves[node])
        for number, _ in <list>self.moves[node]:
            self.blocked[<int>number] += change
        return 0

    cdef int open(self, int node, int value) except -1:
        if node >= self.pattern.n or self.image[node] or self.taken[value]:
            raise Rejection("a case must place a free node on a free node")
        self.cases[self.depth], self.trail_marks[self.depth], self.image[node] = node, self.trail_size, value + 1
        self.depth += 1
        if self.paths:
            self.work += self.pattern.count_common(node) + self.target.count_common(value)
        return self.announce(node, value, 1)

    cdef int close(self, int starved) except -1:
        if self.candidates(starved):
            raise Rejection("the node still has a candidate")
        if self.depth == 0:
            return True
        if self.impossible_from == self.depth:
            self.impossible_from = -1
        self.depth -= 1
        cdef int i, member, head = 0, size = 1, node = self.cases[self.depth], value = self.image[node] - 1
        while self.trail_size > self.trail_marks[self.depth]:
            self.trail_size -= 1
            self.struck[self.trail[self.trail_size] >> 3] &= ~(1 << (self.trail[self.trail_size] & 7))
        self.image[node] = 0
        self.announce(node, value, -1)
        self.nodes[0], self.node_marks[node] = node, True
        while head < size:
            self.strike(self.nodes[head], value)
            for number, member in <list>self.moves[self.nodes[head]]:
                self.work += 4
                if not self.blocked[<int>number] and not self.node_marks[member]:
                    self.nodes[size], self.node_marks[member] = member, True
                    size += 1
            head += 1
        for i in range(size):
            self.node_marks[self.nodes[i]] = False
        return False

    cdef int hall(self, int count) except -1:
        cdef int i, j, node, size = 0
        for i in range(count):
            node = self.nodes[i] = self.unplaced()
            if self.node_marks[node]:
                raise Rejection("a node is named twice")
            self.node_marks[node] = True
            for j in range(self.candidates(node)):
                self.values[size], self.value_marks[self.found[j]] = self.found[j], True
                size += 1
        if size > count:
            raise Rejection("the nodes have more candidates than their number")
        if size < count and self.impossible_from < 0:
            self.impossible_from = self.depth
        for node in range(self.pattern.n if size == count else 0):
            if not self.node_marks[node] and not self.image[node]:
                self.spend(1 + size)
                for j in range(size):
                    self.strike(node, self.values[j])
        for i in range(count):
            self.node_marks[self.nodes[i]] = False
        for j in range(size):
            self.value_marks[self.values[j]] = False
        return 0

    cdef int neighbours(self, int node) except -1:
        cdef int i, value, arc, served, first = self.pattern.offsets[node], end = self.pattern.offsets[node + 1]
        for i in range(self.candidates(node)):
            value = self.found[i]
            served = 0
            while first + served < end and self.serve(first, served, value):
                served += 1
            if first + served < end:
                self.strike(node, value)
            for arc in range(served):
                if self.chosen[arc] >= 0:
                    self.value_marks[self.chosen[arc]] = 0
        return 0

    cdef int serve(self, int first, int new_row, int value) except -1:
        """Give one more neighbour, by its place after the arc `first`, a neighbour of `value` of its own.

        The mark of a target node is 1 + the row that has it, and that of a row says that the search has reached it.
        """
        cdef int i, row, other, arc, image, rival, demand_count, head = 0, size = 1
        cdef bint is_served = self.image[self.pattern.neighbours[first + new_row]] != 0
        self.nodes[0], self.chosen[new_row], self.reached_from[new_row] = new_row, -1, -1
        while head < size and not is_served:
            row = self.nodes[head]
            head += 1
            other = self.pattern.neighbours[first + row]
            demand_count = self.list_demands(other, self.demands)
            self.spend(self.target.degree(value))
            for arc in range(self.target.offsets[value], self.target.offsets[value + 1]):
                image = self.target.neighbours[arc]
                rival = self.value_marks[image] - 1
                if rival >= 0 and self.node_marks[rival]:
                    continue
                if not (self.is_candidate(other, image, demand_count) and self.fits(first + row, arc)):
                    continue
                if rival < 0:
                    while row >= 0:
                        self.value_marks[image] = row + 1
                        image, self.chosen[row] = self.chosen[row], image
                        row = self.reached_from[row]
                    is_served = True
                    break
                self.nodes[size], self.node_marks[rival], self.reached_from[rival] = rival, True, row
                size += 1
        for i in range(size):
            self.node_marks[self.nodes[i]] = False
        return is_served

    cdef int colours(self, int count) except -1:
        cdef int colour, i, node, arc, value, size = 0
        for colour in range(1, count + 1):
            for _ in range(self.read(self.target.n + 1)):
                value = self.read(self.target.n)
                if self.value_marks[value]:
                    raise Rejection("a node is named twice")
                for arc in range(self.target.offsets[value], self.target.offsets[value + 1]):
                    if self.value_marks[self.target.neighbours[arc]] == colour:
                        raise Rejection("two neighbours have one colour")
                self.values[size], self.value_marks[value] = value, colour
                size += 1
                self.spend(self.target.degree(value))
        for node in range(self.pattern.n):
            if self.image[node]:
                continue
            if self.pattern.degree(node) < self.pattern.n - 1:
                raise Rejection("an unplaced node is not joined to all the others")
            if self.candidates(node):
                raise Rejection("a candidate has no colour")
        for i in range(size):
            self.value_marks[self.values[i]] = 0
        if self.impossible_from < 0:
            self.impossible_from = self.depth
        return 0
