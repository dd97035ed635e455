"""Automorphisms, stored by the vertices that they move, and their orbits."""

cimport cython

from graphiso.search._memory cimport from_array, push, zeros


@cython.final
cdef class Generators:
    """A list of permutations. Add one by calling `move` for each moved vertex, then `finish`."""

    def __cinit__(self):
        self.starts, self.moved, self.images = zeros(1), Ints.__new__(Ints), Ints.__new__(Ints)

    def __reduce__(self):
        return Generators, (), (self.starts.toarray(), self.moved.toarray(), self.images.toarray())

    def __setstate__(self, state):
        self.starts, self.moved, self.images = map(from_array, state)
        self.count = self.starts.size - 1

    cdef int move(self, int v, int image) except -1 nogil:
        push(self.moved, v)
        return push(self.images, image)

    cdef int finish(self) except -1 nogil:
        self.count += 1
        return push(self.starts, self.moved.size)

    cdef int add(self, const int* image, int n) except -1 nogil:
        """A permutation given by all its images."""
        cdef Py_ssize_t size = self.moved.size
        cdef int v
        self.moved.reserve(size + n)
        self.images.reserve(size + n)
        for v in range(n):
            self.moved.data[size], self.images.data[size] = v, image[v]  # kept only if they differ, without a branch
            size += image[v] != v
        self.moved.size = self.images.size = size
        return self.finish()

    cdef int adopt(self, Generators other, int g, const int* names) except -1 nogil:
        """Copy a generator of `other`, with its vertices renamed unless `names` is NULL."""
        cdef int i
        for i in range(other.starts.data[g], other.starts.data[g + 1]):
            if names == NULL:
                self.move(other.moved.data[i], other.images.data[i])
            else:
                self.move(names[other.moved.data[i]], names[other.images.data[i]])
        return self.finish()

    cdef void clear(self) noexcept nogil:
        self.starts.size, self.moved.size, self.images.size, self.count = 1, 0, 0, 0

    cdef bint keeps_cells(self, int g, Partition partition) noexcept nogil:
        """True exactly when generator g fixes the path that led to `partition`."""
        cdef int i
        for i in range(self.starts.data[g], self.starts.data[g + 1]):
            if partition.vertices[self.moved.data[i]].cell != partition.vertices[self.images.data[i]].cell:
                return False
        return True

    def moves(self, int g):
        """Generator g as a dict of the vertices that it moves."""
        if not 0 <= g < self.count:
            raise IndexError(g)
        return {
            self.moved.data[i]: self.images.data[i]
            for i in range(self.starts.data[g], self.starts.data[g + 1])
        }

    def cycles(self, int g):
        """Generator g as a list of cycles."""
        cdef dict moves = self.moves(g)
        cdef list cycles = [], cycle
        for start in sorted(moves):
            if start in moves:
                cycle, v = [start], moves.pop(start)
                while v != start:
                    cycle.append(v)
                    v = moves.pop(v)
                cycles.append(cycle)
        return cycles


@cython.final
cdef class Orbits(Owner):
    """Union-find over the vertices."""

    def __cinit__(self, int n):
        cdef int v
        self.parents, self.sizes, self.marks = self.integers(n), self.integers(n), self.integers(n)
        for v in range(n):
            self.isolate(v)

    cdef void isolate(self, int v) noexcept nogil:
        self.parents[v], self.sizes[v], self.marks[v] = v, 1, 0

    cdef int find(self, int v) noexcept nogil:
        while self.parents[v] != v:
            self.parents[v] = self.parents[self.parents[v]]
            v = self.parents[v]
        return v

    cdef bint unite(self, int v, int w) noexcept nogil:
        v, w = self.find(v), self.find(w)
        if v == w:
            return False
        if self.sizes[v] < self.sizes[w]:
            v, w = w, v
        self.parents[w] = v
        self.sizes[v] += self.sizes[w]
        self.marks[v] = max(self.marks[v], self.marks[w])
        return True

    cdef bint absorb(self, Generators generators, int g) noexcept nogil:
        """Merge along generator g, and say whether that changed anything."""
        cdef bint merged = False
        cdef int i
        for i in range(generators.starts.data[g], generators.starts.data[g + 1]):
            merged |= self.unite(generators.moved.data[i], generators.images.data[i])
        return merged

    cdef bint absorb_within(self, Generators generators, int g, Partition partition, int cell) noexcept nogil:
        """`absorb` inside one cell, if generator g fixes the path to `partition`."""
        cdef const int* moved = generators.moved.data
        cdef const int* images = generators.images.data
        cdef bint merged = False, moves_cell = False
        cdef int i, own, first = generators.starts.data[g], last = generators.starts.data[g + 1]
        for i in range(first, last):  # as `keeps_cells`; a local symmetry mostly lies elsewhere, and needs no more
            own = partition.vertices[moved[i]].cell
            if own != partition.vertices[images[i]].cell:
                return False
            moves_cell |= own == cell
        for i in range(first, last if moves_cell else first):
            if partition.vertices[moved[i]].cell == cell:
                merged |= self.unite(moved[i], images[i])
        return merged
