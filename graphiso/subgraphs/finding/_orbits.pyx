"""For the bitset route: a node's orbit under those of the pattern's automorphisms that move no placed node.

A value that fails for one node of such an orbit fails for all of them.
"""

cimport cython

from graphiso.subgraphs.finding._sides cimport Side


@cython.final
cdef class Orbits(Store):
    """Each of the `generators` is a dictionary of the nodes that it moves, by their indices in the `Graph`."""

    def __init__(self, Side pattern, list generators):
        cdef int number, node, image
        self.n = pattern.n
        self.starts, self.seen = self.integers(self.n + 1), self.integers(self.n)
        self.blocked = self.integers(len(generators))
        self.members = <int*>self.allocate_unset(self.n * self.n, sizeof(int))
        for generator in generators:
            for node in generator:
                self.starts[pattern.place[node]] += 1
        for node in range(self.n):
            self.starts[node + 1] += self.starts[node]
        self.moves = <Move*>self.allocate(self.starts[self.n], sizeof(Move))
        for number in reversed(range(len(generators))):  # each node's stretch fills from its end
            for node, image in generators[number].items():
                self.starts[pattern.place[node]] -= 1
                self.moves[self.starts[pattern.place[node]]] = Move(number, pattern.place[image])

    cdef int find(self, int node, int* orbit, int64_t* work) noexcept nogil:
        """List the node's orbit, and return its size."""
        cdef int at, head = 0, size = 1
        cdef Move move
        orbit[0], self.seen[node] = node, True
        while head < size:
            node = orbit[head]
            head += 1
            for at in range(self.starts[node], self.starts[node + 1]):
                move = self.moves[at]
                work[0] += 2
                if not (self.blocked[move.generator] or self.seen[move.image]):
                    self.seen[move.image] = True
                    orbit[size] = move.image
                    size += 1
        for at in range(size):
            self.seen[orbit[at]] = False
        return size
