"""Colour refinement: an ordered partition that stays equitable as vertices are singled out, and can undo it.

Nothing that steers refinement depends on the names of the vertices. So an isomorphism takes one graph's cells
to the other's, number by number, and their *traces* (a running digest of the splits) agree. A differing trace
proves that two nodes of the search differ. An equal one proves nothing: mappings are checked arc by arc.

Stored canonical hashes depend on the order of splits and on the trace.
"""

# docs/search.md lists what may change.

cimport cython
from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from graphiso.search._clock cimport spend
from graphiso.search._memory cimport key_of, lowest_bit, mix, pair, prefetch, sort_by_key, value_of, zeros

cdef enum:
    BUCKETS = 16  # counts that differ by less are sorted in one pass
    SET_WORDS = 64  # of the set of bits that sorts the numbers of cells
    DENSE = 8  # pairs of vertices for each arc, at most
    BYTE = 255  # rows that can be added up in bytes
    TABLE_STEP = 8  # a leaf that has followed its guide for so many steps mostly follows it to the end


cdef Partition new_partition(ColouredGraph graph, Clock clock):
    cdef Partition made = Partition.__new__(Partition)
    cdef Py_ssize_t n = graph.n
    made.graph, made.clock, made.n = graph, clock, n
    made.cell_limit = INT_MAX
    made.elements = made.integers(n)
    made.vertices = <Vertex*>made.allocate(n, sizeof(Vertex))
    made.cells = <Cell*>made.allocate(n, sizeof(Cell))
    made.levels = <Level*>made.allocate(n + 1, sizeof(Level))
    # Each splitter is paid for by a new cell, so n entries suffice for the trace and for the queue.
    made.trace = <uint64_t*>made.allocate(n, sizeof(uint64_t))
    made.queue = made.integers(n)
    made.touched = made.integers(n + 1)
    made.hit_cells = made.integers(n + 1)
    made.pairs = <uint64_t*>made.allocate(2 * n, sizeof(uint64_t))
    if graph.kinds != NULL:
        made.arcs = Ints.__new__(Ints)
    return made


cdef void add_rows(Partition partition, Cell splitter) noexcept nogil:
    """Count each vertex's neighbours in `splitter` from the matrix."""
    cdef Py_ssize_t w, n = partition.n
    cdef unsigned char* sums = <unsigned char*>partition.pairs
    cdef const unsigned char* row
    cdef int i, first = splitter.start, end = splitter.start + splitter.size
    while first < end:
        memset(sums, 0, n)
        for i in range(first, min(first + BYTE, end)):
            row = <unsigned char*>partition.matrix.data + partition.elements[i] * n
            for w in range(n):
                sums[w] += row[w]
        for w in range(n):
            partition.vertices[w].count += sums[w]
        first += BYTE


cdef int split_by_many(Partition partition, Cell splitter) except -1 nogil:
    """`split_by` for more arcs than vertices, where it is quicker to go through all cells than to list the touched."""
    cdef int* offsets = partition.graph.offsets
    cdef int* neighbours = partition.graph.neighbours
    cdef Vertex* vertices = partition.vertices
    cdef Vertex* vertex
    cdef uint64_t singletons = 0
    cdef int i, v, arc, open_count = 0, work = 0
    for i in range(splitter.start, splitter.start + splitter.size):
        v = partition.elements[i]
        work += offsets[v + 1] - offsets[v]
        if partition.matrix is None:
            for arc in range(offsets[v], offsets[v + 1]):
                vertices[neighbours[arc]].count += 1
    if partition.matrix is not None:
        add_rows(partition, splitter)
    for i in range(partition.cell_count):
        if partition.cells[i].size > 1:
            partition.hit_cells[open_count] = i
            open_count += 1
        else:
            vertex = &vertices[partition.only(i)]
            singletons += mix(pair(vertex.count, i)) * (vertex.count != 0)
            vertex.count = 0
    partition.hash = mix(partition.hash ^ singletons)
    for i in range(open_count):
        partition.split_by_count(partition.hit_cells[i], partition.cells[partition.hit_cells[i]].size)
    return spend(partition.clock, 8 + work // 2 + splitter.size + min(partition.n, work // 2))


cdef inline void order_hit_cells(Partition partition, int hit_count) noexcept nogil:
    """Sort `hit_cells`. Where they are a fair share of all cells, a set of bits does it without comparing."""
    cdef int* numbers = partition.hit_cells
    cdef uint64_t bits[SET_WORDS]
    cdef uint64_t rest
    cdef int i, at = 0, words = (partition.cell_count + 63) // 64
    if hit_count < 2:
        return
    if hit_count == 2:
        numbers[0], numbers[1] = min(numbers[0], numbers[1]), max(numbers[0], numbers[1])
    elif words <= min(<int>SET_WORDS, hit_count):
        memset(bits, 0, words * sizeof(uint64_t))
        for i in range(hit_count):
            bits[numbers[i] >> 6] |= <uint64_t>1 << (numbers[i] & 63)
        for i in range(words):
            rest = bits[i]
            while rest:
                numbers[at] = 64 * i + lowest_bit(rest)
                at += 1
                rest &= rest - 1
    else:
        for i in range(hit_count):
            partition.pairs[i] = pair(numbers[i], 0)
        sort_by_key(partition.pairs, partition.pairs + partition.n, hit_count)
        for i in range(hit_count):
            numbers[i] = key_of(partition.pairs[i])


cdef inline void split_by_buckets(Partition partition, int number, int length, int low, int high) noexcept nogil:
    """Cut off the cell's last `length` vertices by their counts, which are in `pairs`, from `low` to `high`."""
    cdef int places[BUCKETS]
    cdef int parts[BUCKETS]
    cdef Cell* cell = &partition.cells[number]
    cdef Vertex* vertices = partition.vertices
    cdef int* elements = partition.elements
    cdef uint64_t* pairs = partition.pairs
    cdef int i, v, bucket, size, touched = 0, start = cell.start + cell.size - length
    memset(places, 0, sizeof(places))
    for i in range(length):
        places[key_of(pairs[i]) - low] += 1
    for bucket in range(high - low + 1):
        size, places[bucket] = places[bucket], start
        if size:
            touched += size if low + bucket else 0
            parts[bucket] = partition.add_part(number, low + bucket, start, size, touched)
            start += size
    for i in range(length):
        bucket, v = key_of(pairs[i]) - low, value_of(pairs[i])
        elements[places[bucket]] = v
        vertices[v].position, vertices[v].cell = places[bucket], parts[bucket]
        places[bucket] += 1


cdef void split_by_sorting(Partition partition, int number, int length) noexcept nogil:
    """`split_by_buckets` for counts that lie far apart."""
    cdef uint64_t* pairs = partition.pairs
    cdef int i, v, part, start = 0, end, touched = 0
    cdef int first = partition.cells[number].start + partition.cells[number].size - length
    sort_by_key(pairs, pairs + partition.n, length)
    while start < length:
        end = start + 1
        while end < length and key_of(pairs[end]) == key_of(pairs[start]):
            end += 1
        touched += end - start if key_of(pairs[start]) else 0
        part = partition.add_part(number, key_of(pairs[start]), first + start, end - start, touched)
        for i in range(start, end):
            v = partition.elements[first + i] = value_of(pairs[i])
            partition.vertices[v].position, partition.vertices[v].cell = first + i, part
        start = end


@cython.final
cdef class Partition(Owner):
    """A `guide` is a partition that went the same way before. Refinement stops where it leaves its trace."""

    cdef int tabulate(self) except -1:
        """Before a long search in a dense graph: adding rows of bytes is quicker there than following arcs."""
        cdef Py_ssize_t v, arc, n = self.n
        if self.cell_count == n or self.graph.kinds != NULL or n * n > DENSE * <int64_t>self.graph.arc_count:
            return 0
        self.matrix = zeros(n * n // sizeof(int) + 1)
        for v in range(n):
            for arc in range(self.graph.offsets[v], self.graph.offsets[v + 1]):
                (<unsigned char*>self.matrix.data)[v * n + self.graph.neighbours[arc]] = 1
        return 0

    cdef int start(self, Partition guide) except -1 nogil:
        """Refine the graph's own colours: the root of the search tree."""
        cdef int v, i
        cdef Cell* cell
        for v in range(self.n):
            self.cells[self.graph.colours[v]].hits += 1
            self.cell_count = max(self.cell_count, self.graph.colours[v] + 1)
        for i in range(self.cell_count):
            cell = &self.cells[i]
            cell.start = self.cells[i - 1].start + self.cells[i - 1].size if i else 0
            cell.size, cell.hits = cell.hits, 0
            self.hash = mix(self.hash + cell.size)
            self.enqueue(i)
        for v in range(self.n):
            cell = &self.cells[self.graph.colours[v]]
            self.vertices[v] = Vertex(self.graph.colours[v], cell.start + cell.hits, 0)
            self.elements[cell.start + cell.hits] = v
            cell.hits += 1
        for i in range(self.cell_count):
            self.cells[i].hits = 0
        return self.refine(guide, False)

    cdef int separate(self, const int* keys, Partition guide) except -1 nogil:
        """Split the root's cells by an invariant of the vertices (positive numbers), and refine."""
        cdef int v
        for v in range(self.n):
            self.touched[v], self.vertices[v].count = v, keys[v]
        self.split_touched(self.touched, self.n, True)
        return self.refine(guide, False)

    cdef int descend(self, int v, Partition guide, bint accept_better) except -1 nogil:
        """Give v a cell of its own and refine. If that stops early, only `ascend` may follow."""
        cdef Level* level = &self.levels[self.depth]
        level.vertex, level.target = v, self.vertices[v].cell
        level.target_size = self.cells[level.target].size
        assert level.target_size > 1
        self.depth += 1
        self.levels[self.depth].first_open = level.first_open
        self.clock.nodes += 1
        self.split_touched(&v, 1, False)
        return self.refine(guide, accept_better)

    cdef void ascend(self, int depth) noexcept nogil:
        cdef Level* level = &self.levels[depth]
        cdef Cell* cell
        cdef int i
        while self.cell_count > level.cell_count:
            self.cell_count -= 1
            cell = &self.cells[self.cell_count]
            self.cells[cell.parent].size += cell.size
            for i in range(cell.start, cell.start + cell.size):
                self.vertices[self.elements[i]].cell = cell.parent
        self.depth, self.step_count, self.hash = depth, level.step_count, level.hash

    cdef void assign(self, Partition other) noexcept nogil:
        memcpy(self.elements, other.elements, self.n * sizeof(int))
        memcpy(self.vertices, other.vertices, self.n * sizeof(Vertex))
        memcpy(self.cells, other.cells, other.cell_count * sizeof(Cell))
        memcpy(self.levels, other.levels, (other.depth + 1) * sizeof(Level))
        memcpy(self.trace, other.trace, other.step_count * sizeof(uint64_t))
        self.cell_count, self.depth = other.cell_count, other.depth
        self.step_count, self.hash = other.step_count, other.hash
        self.target_rule = other.target_rule

    cdef Partition clone(self):
        cdef Partition twin = new_partition(self.graph, self.clock)
        twin.assign(self)
        twin.matrix = self.matrix
        return twin

    cdef bint corresponds(self, Partition other, int* image) except -1 nogil:
        """Whether two leaves define an isomorphism that takes path to path. It is left in `image`."""
        cdef int i
        if self.depth != other.depth:
            return False
        for i in range(self.n):
            image[self.elements[i]] = other.elements[i]
        for i in range(self.depth):
            if image[self.levels[i].vertex] != other.levels[i].vertex:
                return False
        spend(self.clock, self.n + self.graph.arc_count // 2)
        return self.graph.maps_onto(other.graph, image)

    cdef int refine(self, Partition guide, bint accept_better) except -1 nogil:
        cdef int splitter, order = SAME, discrete_steps = 0
        cdef bint guided = guide is not None
        cdef int end = guide.levels[self.depth].step_count if guided else 0
        cdef uint64_t entry
        # Below the root the trace goes on to cover arcs between singletons: they tell leaves apart.
        while self.depth or self.cell_count < self.n:
            splitter = self.dequeue()
            if splitter < 0:
                break
            if self.n > CACHED:
                self.look_ahead_in_queue()
            discrete_steps += self.cell_count == self.n
            if self.graph.kinds == NULL and discrete_steps >= TABLE_STEP:
                self.trace_singleton(splitter, discrete_steps == TABLE_STEP)
            elif self.graph.kinds == NULL:
                self.split_by(splitter)
            else:
                self.split_by_kind(splitter)
            entry = pair(self.cell_count, (self.hash & self.clock.hash_mask) >> 32)
            if guided and (self.step_count == end or entry != guide.trace[self.step_count]):
                order = BETTER if self.step_count == end or entry > guide.trace[self.step_count] else WORSE
                guided = False
                if order == WORSE or not accept_better:
                    break
            self.trace[self.step_count] = entry
            self.step_count += 1
            if self.cell_count >= self.cell_limit:
                break
        while self.dequeue() >= 0:
            pass
        if guided and (self.step_count != end or self.cell_count != guide.levels[self.depth].cell_count):
            order = WORSE
        cdef Level* level = &self.levels[self.depth]
        level.hash, level.cell_count, level.step_count = self.hash, self.cell_count, self.step_count
        return order

    cdef int split_by(self, int splitter) except -1 nogil:
        """Split every cell by its vertices' number of neighbours in `splitter`."""
        cdef int* offsets = self.graph.offsets
        cdef int* neighbours = self.graph.neighbours
        cdef int* touched = self.touched
        cdef Vertex* vertices = self.vertices
        cdef Cell cell = self.cells[splitter]
        cdef int i, arc, w, v = self.elements[cell.start], size = 0, work = 0
        if cell.size == 1:
            self.split_touched(neighbours + offsets[v], offsets[v + 1] - offsets[v], False)
            return spend(self.clock, 8 + offsets[v + 1] - offsets[v])
        if cell.size * <int64_t>(offsets[v + 1] - offsets[v]) > (4 * <int64_t>self.n if self.n > CACHED else self.n):
            return split_by_many(self, cell)
        for i in range(cell.start, cell.start + cell.size):
            if self.n > CACHED:
                self.look_ahead_in(cell, i)
            v = self.elements[i]
            work += offsets[v + 1] - offsets[v]
            for arc in range(offsets[v], offsets[v + 1]):
                w = neighbours[arc]
                touched[size] = w  # kept only on the first visit, without a branch
                size += vertices[w].count == 0
                vertices[w].count += 1
        self.split_touched(touched, size, True)
        return spend(self.clock, 8 + work // 2 + cell.size + size)

    cdef int trace_singleton(self, int splitter, bint is_first) except -1 nogil:
        """`split_by` where all cells are singletons, so that each vertex's term of the trace can come from a table."""
        cdef int* neighbours = self.graph.neighbours
        cdef uint64_t* terms = self.pairs
        cdef uint64_t total = 0
        cdef int w, arc, v = self.only(splitter), first = self.graph.offsets[v], last = self.graph.offsets[v + 1]
        if is_first:
            for w in range(self.n):
                terms[w] = mix(pair(0, self.vertices[w].cell))
        for arc in range(first, last):
            total += terms[neighbours[arc]]
        self.hash = mix(self.hash ^ total)
        return spend(self.clock, 8 + last - first)

    cdef void look_ahead_in(self, Cell cell, int i) noexcept nogil:
        if i + 12 < cell.start + cell.size:
            self.look_ahead(self.elements[i + 12], self.elements[i + 8], self.elements[i + 4])

    cdef void look_ahead_in_queue(self) noexcept nogil:
        cdef int* queue = self.queue + self.singles_head
        if self.singles_head + 12 < self.singles_tail:
            prefetch(&self.cells[queue[12]])
            prefetch(&self.elements[self.cells[queue[10]].start])
            self.look_ahead(self.only(queue[8]), self.only(queue[6]), self.only(queue[3]))

    cdef int only(self, int cell) noexcept nogil:
        return self.elements[self.cells[cell].start]

    cdef void look_ahead(self, int third, int second, int first) noexcept nogil:
        """Start the three dependent reads of a vertex's neighbours, each for a vertex that comes a bit sooner."""
        cdef int* offsets = self.graph.offsets
        cdef int arc
        prefetch(offsets + third)
        prefetch(self.graph.neighbours + offsets[second])
        if self.graph.kinds != NULL:
            prefetch(self.graph.kinds + offsets[second])
        for arc in range(offsets[first], min(offsets[first + 1], offsets[first] + 16)):
            prefetch(&self.vertices[self.graph.neighbours[arc]])

    cdef int split_by_kind(self, int splitter) except -1 nogil:
        """`split_by`, once for each kind of arc that leaves `splitter`."""
        cdef int* offsets = self.graph.offsets
        cdef Cell cell = self.cells[splitter]
        cdef int i, arc, v, w, total = 0, size = 0
        for i in range(cell.start, cell.start + cell.size):
            total += offsets[self.elements[i] + 1] - offsets[self.elements[i]]
        self.arcs.reserve(4 * <Py_ssize_t>total + 1)
        cdef uint64_t* arcs = <uint64_t*>self.arcs.data
        total = 0
        for i in range(cell.start, cell.start + cell.size):
            if self.n > CACHED:
                self.look_ahead_in(cell, i)
            v = self.elements[i]
            for arc in range(offsets[v], offsets[v + 1]):
                arcs[total] = pair(self.graph.kinds[arc], self.graph.neighbours[arc])
                total += 1
        sort_by_key(arcs, arcs + total, total)
        for i in range(total):
            w = value_of(arcs[i])
            self.touched[size] = w
            size += self.vertices[w].count == 0
            self.vertices[w].count += 1
            if i + 1 == total or key_of(arcs[i + 1]) != key_of(arcs[i]):
                self.hash += key_of(arcs[i])
                self.split_touched(self.touched, size, True)
                size = 0
        return spend(self.clock, 8 + cell.size + 2 * <Py_ssize_t>total)

    cdef void split_touched(self, const int* touched, int size, bint counted) noexcept nogil:
        """Split the touched vertices from the others, and from each other by count if they are `counted`."""
        cdef Vertex* vertices = self.vertices
        cdef int* elements = self.elements
        cdef Cell* cells = self.cells
        cdef int* hit_cells = self.hit_cells
        cdef Vertex* vertex
        cdef Cell* cell
        cdef int ahead = size - 16 if self.n > CACHED else 0  # how far prefetching goes
        cdef int i, number, hits, place, displaced, hit_count = 0
        cdef uint64_t singletons = 0  # a sum, so that the order of arcs does not matter
        for i in range(size):
            if i < ahead:
                prefetch(&vertices[touched[i + 16]])
                prefetch(&cells[vertices[touched[i + 8]].cell])
                prefetch(&elements[vertices[touched[i + 8]].position])
            vertex = &vertices[touched[i]]
            cell = &cells[vertex.cell]
            if cell.size == 1:
                singletons += mix(pair(vertex.count, vertex.cell))
                vertex.count = 0
                continue
            hit_cells[hit_count] = vertex.cell  # kept only on the first visit, without a branch
            hit_count += cell.hits == 0
            cell.hits += 1
            place = cell.start + cell.size - cell.hits
            displaced = elements[place]
            elements[vertex.position], vertices[displaced].position = displaced, vertex.position
            elements[place], vertex.position = touched[i], place
        self.hash = mix(self.hash ^ singletons)
        order_hit_cells(self, hit_count)
        for i in range(hit_count):
            number = hit_cells[i]
            hits, cells[number].hits = cells[number].hits, 0
            if counted:
                self.split_by_count(number, hits)
            else:
                self.split_in_two(number, hits, 0)

    cdef inline void split_in_two(self, int number, int hits, int count) noexcept nogil:
        """`split_by_count` where the last `hits` vertices have one count, and the others none."""
        cdef Cell* cell = &self.cells[number]
        cdef int part
        self.hash = mix(self.hash + number + pair(count, hits))
        if hits < cell.size:
            part = self.cut(number, cell.start + cell.size - hits, hits)
            self.enqueue(part if cell.queued or hits <= cell.size else number)

    cdef void split_by_count(self, int number, int length) noexcept nogil:
        """Cut a cell whose touched vertices are among its last `length`. Its first part keeps its number."""
        cdef Cell* cell = &self.cells[number]
        cdef Vertex* vertices = self.vertices
        cdef int* elements = self.elements + cell.start + cell.size - length
        cdef int i, v, part, count, low = INT_MAX, high = 0, first_new = self.cell_count, largest = number
        cdef uint64_t* pairs = self.pairs
        for i in range(length):
            v = elements[i]
            count, vertices[v].count = vertices[v].count, 0
            pairs[i] = pair(count, v)
            low, high = min(low, count), max(high, count)
        if low == high:
            if low:
                self.split_in_two(number, length, low)
            return
        self.hash += number
        if high - low < BUCKETS:
            split_by_buckets(self, number, length, low, high)
        else:
            split_by_sorting(self, number, length)
        # Hopcroft's rule: what the largest part would split, the other parts split too.
        if not cell.queued:
            for part in range(first_new, self.cell_count):
                if self.cells[part].size > self.cells[largest].size:
                    largest = part
            if largest != number:
                self.enqueue(number)
        for part in range(first_new, self.cell_count):
            if part != largest:
                self.enqueue(part)

    cdef inline int add_part(self, int number, int count, int start, int size, int touched) noexcept nogil:
        """Trace a part of a cell, and return its number. `touched` counts it and the touched parts before it."""
        if count:
            self.hash = mix(self.hash + pair(count, touched))
        if start == self.cells[number].start:
            return number
        self.cells[self.cell_count] = Cell(start, size, number, 0, False)
        self.cells[number].size -= size
        self.cell_count += 1
        return self.cell_count - 1

    cdef inline int cut(self, int parent, int start, int size) noexcept nogil:
        cdef int i, number = self.cell_count
        self.cell_count += 1
        self.cells[number] = Cell(start, size, parent, 0, False)
        self.cells[parent].size -= size
        for i in range(start, start + size):
            self.vertices[self.elements[i]].cell = number
        return number

    cdef inline void enqueue(self, int cell) noexcept nogil:
        assert self.singles_tail + self.larger_tail < self.n
        self.cells[cell].queued = True
        if self.cells[cell].size == 1:
            self.queue[self.singles_tail] = cell
            self.singles_tail += 1
        else:
            self.larger_tail += 1
            self.queue[self.n - self.larger_tail] = cell

    cdef int dequeue(self) noexcept nogil:
        """The next splitter, or -1. Singletons go first: they split the most for the least."""
        cdef int cell
        if self.singles_head < self.singles_tail:
            cell = self.queue[self.singles_head]
            self.singles_head += 1
        elif self.larger_head < self.larger_tail:
            self.larger_head += 1
            cell = self.queue[self.n - self.larger_head]
        else:
            self.singles_head = self.singles_tail = self.larger_head = self.larger_tail = 0
            return -1
        self.cells[cell].queued = False
        return cell
