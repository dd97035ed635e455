"""A pattern or a target as flat arrays, and the memory that the kernels keep them in."""

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.stdlib cimport calloc, free, malloc, realloc
from libc.string cimport memcpy


cdef class Store:
    """Frees its arrays when it dies. They start as zeros, unless they come from `allocate_unset`."""

    def __dealloc__(self):
        cdef int i
        for i in range(self.block_count):
            free(self.blocks[i])

    cdef void* allocate(self, Py_ssize_t count, size_t size) except NULL:
        return self.keep(calloc(max(count, 1), size))

    cdef void* allocate_unset(self, Py_ssize_t count, size_t size) except NULL:
        """For what is written before it is read. Zeroing a large array can cost more than an easy search does."""
        return self.keep(malloc(max(count, 1) * size))

    cdef void* keep(self, void* block) except NULL:
        assert self.block_count < MAX_BLOCKS
        if block == NULL:
            raise MemoryError
        self.blocks[self.block_count] = block
        self.block_count += 1
        return block

    cdef int* integers(self, Py_ssize_t count) except NULL:
        return <int*>self.allocate(count, sizeof(int))

    cdef int* copy(self, values) except NULL:
        """Of a list, or of an array of C ints."""
        cdef Py_ssize_t i, count = len(values)
        cdef int* block = <int*>self.allocate_unset(count, sizeof(int))
        cdef Py_buffer view
        if isinstance(values, list):
            for i in range(count):
                block[i] = values[i]
        elif count:
            PyObject_GetBuffer(values, &view, PyBUF_C_CONTIGUOUS)
            assert view.itemsize == sizeof(int)
            memcpy(block, view.buf, count * sizeof(int))
            PyBuffer_Release(&view)
        return block


@cython.final
cdef class Numbers:
    """A growable vector of C ints."""

    def __dealloc__(self):
        free(self.data)

    cdef int reserve(self, Py_ssize_t more) except -1 nogil:
        if self.size + more <= self.capacity and self.data != NULL:
            return 0
        cdef Py_ssize_t capacity = max(self.size + more, 2 * self.capacity, 256)
        cdef int* grown = <int*>realloc(self.data, capacity * sizeof(int))
        if grown == NULL:
            with gil:
                raise MemoryError
        self.data, self.capacity = grown, capacity
        return 0

    def tolist(self):
        return [self.data[i] for i in range(self.size)]


@cython.final
cdef class Bundles(Store):
    """A table of multisets. Each holds the codes of all the edges between two nodes, or of one node's loops."""

    def __init__(self, list bundles):
        cdef int i
        self.count = len(bundles)
        self.starts = self.integers(self.count + 1)
        self.codes = self.copy([code for bundle in bundles for code in bundle])
        for i in range(self.count):
            self.starts[i + 1] = self.starts[i] + len(bundles[i])
            self.longest = max(self.longest, self.starts[i + 1] - self.starts[i])


@cython.final
cdef class Side(Store):
    """Nodes are renumbered by falling degree.

    So a scan of neighbours meets the most promising first, and may stop at the first whose degree is too low.
    """

    @staticmethod
    def simple(int n, sources, targets):
        """Straight from undirected edges without labels; None if some are parallel, or a node has two loops.

        Bundle 0 is one edge or one loop, and bundle 1 is no loops.
        """
        cdef Store given = Store()
        cdef Side side = Side.__new__(Side)
        cdef int edge, v, count = len(sources)
        cdef const int* tails = given.copy(sources)
        cdef const int* heads = given.copy(targets)
        cdef int* degrees = given.integers(n)
        cdef int* loop_counts = given.integers(n)
        for edge in range(count):
            if tails[edge] == heads[edge]:
                loop_counts[tails[edge]] += 1
            else:
                degrees[tails[edge]] += 1
                degrees[heads[edge]] += 1
        for v in range(n):
            if loop_counts[v] > 1 or degrees[v] >= n:
                return None
        side.n, side.label_count = n, 1
        side.sort_by_degree(degrees)
        if not side.link(tails, heads, count):
            return None
        side.kinds, side.labels, side.loops = side.integers(side.arc_count), side.integers(n), side.integers(n)
        for v in range(n):
            side.loops[v] = 1 - loop_counts[side.original[v]]
        side.group_by_label()
        return side

    cdef int link(self, const int* tails, const int* heads, int edge_count) except -1:
        """List the neighbours, and return False if one comes twice."""
        cdef Store scratch = Store()
        cdef int* unsorted = <int*>scratch.allocate_unset(self.arc_count, sizeof(int))
        cdef int* filled = <int*>scratch.allocate_unset(self.n, sizeof(int))
        cdef int* neighbours = <int*>self.allocate_unset(self.arc_count, sizeof(int))
        cdef const int* place = self.place
        cdef int edge, arc, v, w, n = self.n, arc_count = self.arc_count, repeats = 0
        self.neighbours = neighbours
        with nogil:
            memcpy(filled, self.offsets, n * sizeof(int))
            for edge in range(edge_count):
                v, w = place[tails[edge]], place[heads[edge]]
                if v != w:
                    append(unsorted, filled, v, w)
                    append(unsorted, filled, w, v)
            # Writing each arc at its far end sorts the lists.
            memcpy(filled, self.offsets, n * sizeof(int))
            for v in range(n):
                for arc in range(self.offsets[v], self.offsets[v + 1]):
                    append(neighbours, filled, unsorted[arc], v)
            # One sweep counts equal entries side by side. Those where two lists meet are no parallel edges.
            for arc in range(1, arc_count):
                repeats += neighbours[arc] == neighbours[arc - 1]
            for v in range(1, n):
                if self.degrees[v]:
                    repeats -= neighbours[self.offsets[v]] == neighbours[self.offsets[v] - 1]
        return repeats == 0

    def __init__(self, tuple arrays, list label_of_colour, list loops_of_colour, int label_count):
        """`arrays` are the offsets, neighbours, kinds and colours of a coloured graph."""
        cdef Store given = Store()
        cdef int* offsets = given.copy(arrays[0])
        cdef int* neighbours = given.copy(arrays[1])
        cdef int* kinds = given.copy(arrays[2]) if len(arrays[2]) else NULL
        cdef int* colours = given.copy(arrays[3])
        cdef int* labels = given.copy(label_of_colour)
        cdef int* loops = given.copy(loops_of_colour)
        cdef int v, w, arc, old
        self.n = len(arrays[3])
        cdef int* degrees = given.integers(self.n)
        for v in range(self.n):
            degrees[v] = offsets[v + 1] - offsets[v]
        self.sort_by_degree(degrees)
        self.neighbours, self.kinds = self.integers(self.arc_count), self.integers(self.arc_count)
        self.labels, self.loops = self.integers(self.n), self.integers(self.n)
        cdef int* filled = given.integers(self.n)
        memcpy(filled, self.offsets, self.n * sizeof(int))
        with nogil:
            # Writing each arc at its far end sorts the lists. Both graphs' kinds are then seen from that end.
            for v in range(self.n):
                old = self.original[v]
                self.labels[v], self.loops[v] = labels[colours[old]], loops[colours[old]]
                for arc in range(offsets[old], offsets[old + 1]):
                    w = self.place[neighbours[arc]]
                    self.neighbours[filled[w]] = v
                    if kinds != NULL:
                        self.kinds[filled[w]] = kinds[arc]
                    filled[w] += 1
        self.label_count = label_count
        self.group_by_label()

    def has_odd_cycle(self):
        """Of links, whatever their direction. Loops do not count."""
        if self.odd_cycle:
            return self.odd_cycle > 0
        cdef Store scratch = Store()
        cdef int* queue = scratch.integers(self.n)
        cdef int* halves = scratch.integers(self.n)  # 1 or -1 for a node that was reached
        cdef int start, v, w, arc, head = 0, tail = 0
        for start in range(self.n):
            if halves[start] == 0:
                halves[start], queue[tail] = 1, start
                tail += 1
            while head < tail:
                v = queue[head]
                head += 1
                for arc in range(self.offsets[v], self.offsets[v + 1]):
                    w = self.neighbours[arc]
                    if halves[w] == halves[v]:
                        self.odd_cycle = 1
                        return True
                    if halves[w] == 0:
                        halves[w], queue[tail] = -halves[v], w
                        tail += 1
        self.odd_cycle = -1
        return False

    cdef int sort_by_degree(self, const int* degrees) except -1:
        """Number the nodes by a stable counting sort, and lay out their lists."""
        cdef Store scratch = Store()
        cdef int v, place, n = self.n, highest = 0, arc_count = 0
        for v in range(n):
            highest = max(highest, degrees[v])
        cdef int* starts = scratch.integers(highest + 2)
        self.original, self.place = self.integers(n), self.integers(n)
        self.degrees, self.offsets = self.integers(n), self.integers(n + 1)
        for v in range(n):
            starts[highest - degrees[v] + 1] += 1
        for v in range(highest):
            starts[v + 1] += starts[v]
        for v in range(n):
            place = starts[highest - degrees[v]]
            starts[highest - degrees[v]] = place + 1
            self.place[v], self.original[place], self.degrees[place] = place, v, degrees[v]
        for v in range(n):
            arc_count += self.degrees[v]
            self.offsets[v + 1] = arc_count
        self.arc_count = arc_count
        return 0

    cdef int group_by_label(self) except -1:
        cdef int v
        self.label_starts, self.by_label = self.integers(self.label_count + 1), self.integers(self.n)
        if self.label_count == 1:  # every step below would wait for the one before
            self.label_starts[1] = self.n
            for v in range(self.n):
                self.by_label[v] = v
            return 0
        for v in range(self.n):
            self.label_starts[self.labels[v]] += 1
        for v in range(self.label_count):
            self.label_starts[v + 1] += self.label_starts[v]
        for v in reversed(range(self.n)):
            self.label_starts[self.labels[v]] -= 1
            self.by_label[self.label_starts[self.labels[v]]] = v
        return 0


cdef inline void append(int* lists, int* ends, int node, int entry) noexcept nogil:
    cdef int end = ends[node]
    ends[node] = end + 1
    lists[end] = entry
