"""Automorphisms for every level of a path, from a few random leaves.

In a dense graph a walk to a leaf costs far more than a product of permutations. A few random automorphisms
mostly generate the group, and Schreier's lemma turns random elements of one stabiliser into those of the next.
What they miss, the walk that follows finds. So chance changes only the time.
"""

cimport cython
from libc.string cimport memcpy

from graphiso.search._clock cimport Clock, spend
from graphiso.search._memory cimport Owner, push
from graphiso.search._partition cimport SAME, random_member

cdef enum:
    SAMPLES = 2  # random leaves
    POOL = 5  # elements kept of each stabiliser
    ROUNDS = 3  # of product replacement at each level
    KNOWN = 15  # generators that a pool is made from, at most
    WRONG_TURNS = 32  # on the way to one leaf
    FRESH_START = 4  # after so many wrong turns, the fault is more likely further up
    LONGEST_WORD = 16  # in a Schreier tree; a deeper one shows that the pool is far from random
    CHILDREN_PER_TURN = 16  # with fewer in the largest cell on the path for each wrong turn, the walk is as quick
    MAX_MOVES = 1 << 24  # of all the automorphisms together, which bounds their memory
    UNREACHED = -1


cdef Generators sampled_chain(Partition leaf, Partition scratch, Ints starts):
    """Those from starts[d] up to starts[d + 1] fix the path to `leaf` down to depth d. `scratch` is a clone of it."""
    cdef Pool pool = Pool(leaf.n, leaf.clock)
    cdef Generators chain = Generators()
    cdef int depth, samples = 0
    cdef bint going
    with nogil:
        while samples < SAMPLES and sample(leaf, scratch, pool.elements + samples * pool.n):
            samples += 1
        going = samples > 0
        if going:
            pool.fill(samples)
        for depth in range(leaf.depth):
            push(starts, chain.count)
            going = going and chain.moved.size < MAX_MOVES and pool.stabilise(leaf.levels[depth].vertex, chain)
        push(starts, chain.count)
    return chain


cdef int add_stabiliser(Generators known, Partition partition, int floor, Generators found) except -1:
    """Add to `found` products of the `known`, which fix the path down to `floor`, that fix all of the path."""
    cdef Pool pool = Pool(partition.n, partition.clock)
    cdef int i, depth
    pool.fill_from(known)
    for depth in range(floor, partition.depth):
        if not pool.stabilise(partition.levels[depth].vertex, None):
            return 0
    for i in range(POOL):
        found.add(pool.elements + i * pool.n, pool.n)
    return 0


cdef bint sample(Partition leaf, Partition other, int* image) except -1 nogil:
    """Walk down at random along the leaf's trace, and say whether that left an automorphism in `image`."""
    cdef int depth, cell, wrong_turns = 0, allowed = 0
    for depth in range(leaf.depth):
        allowed = max(allowed, min(WRONG_TURNS, 1 + leaf.levels[depth].target_size // CHILDREN_PER_TURN))
    other.ascend(0)
    while other.depth < leaf.depth:
        depth, cell = other.depth, leaf.levels[other.depth].target
        if wrong_turns == allowed or other.cells[cell].size != leaf.levels[depth].target_size:
            return False
        if other.descend(random_member(other, cell), leaf, False) != SAME:
            wrong_turns += 1
            other.ascend(depth if wrong_turns % FRESH_START else 0)
    return other.corresponds(leaf, image)


@cython.final
cdef class Pool(Owner):
    """Random elements of one stabiliser, each as n images."""

    cdef Py_ssize_t n
    cdef Clock clock
    cdef int* elements
    cdef int* inverses
    cdef int* reached_by  # for each vertex, the element that took the orbit there; UNREACHED between calls
    cdef int* orbit

    def __cinit__(self, int n, Clock clock):
        cdef int v
        self.n = n
        self.clock = clock
        self.elements = self.integers(POOL * self.n)
        self.inverses = self.integers(POOL * self.n)
        self.reached_by = self.integers(n)
        self.orbit = self.integers(n)
        for v in range(n):
            self.reached_by[v] = UNREACHED

    cdef int fill(self, int samples) except -1 nogil:
        """Make a whole pool from its first few elements."""
        cdef int i
        for i in range(samples, POOL):
            memcpy(self.elements + i * self.n, self.elements + i % samples * self.n, self.n * sizeof(int))
        self.stir(2 * ROUNDS)
        return 0

    cdef int fill_from(self, Generators known) except -1 nogil:
        """Make a pool from the latest of some generators."""
        cdef int* factor = self.inverses
        cdef int i, v, g, oldest = max(0, known.count - KNOWN)
        for i in range(POOL):
            for v in range(self.n):
                self.elements[i * self.n + v] = v
        for g in range(oldest, known.count):
            for v in range(self.n):
                factor[v] = v
            for i in range(known.starts.data[g], known.starts.data[g + 1]):
                factor[known.moved.data[i]] = known.images.data[i]
            self.follow(self.elements + g % POOL * self.n, factor)
        self.stir(2 * ROUNDS)
        return 0

    cdef bint stabilise(self, int base, Generators chain) except -1 nogil:
        """Give any `chain` enough elements to span the orbit of `base`, and go on to its stabiliser if it can."""
        cdef int i, v, needed = 0, length = self.span(base, POOL, False)
        cdef bint stripped = True
        while chain is not None and self.span(base, needed, False) < length:
            chain.add(self.elements + needed * self.n, self.n)
            needed += 1
        for i in range(POOL):
            for v in range(self.n):
                self.inverses[i * self.n + self.elements[i * self.n + v]] = v
        self.span(base, POOL, True)
        self.stir(ROUNDS)  # the tree's own words would strip to the identity
        for i in range(POOL):
            stripped = stripped and self.strip(self.elements + i * self.n, base)
        for i in range(length):
            self.reached_by[self.orbit[i]] = UNREACHED
        spend(self.clock, 2 * POOL * self.n)
        return stripped

    cdef int span(self, int base, int count, bint keep_tree) noexcept nogil:
        """The length of the orbit of `base` under the first `count` elements."""
        cdef int i, image, done = 0, length = 1
        self.orbit[0], self.reached_by[base] = base, 0
        while done < length:
            for i in range(count):
                image = self.elements[i * self.n + self.orbit[done]]
                if self.reached_by[image] == UNREACHED:
                    self.orbit[length], self.reached_by[image] = image, i
                    length += 1
            done += 1
        if not keep_tree:
            for i in range(length):
                self.reached_by[self.orbit[i]] = UNREACHED
        return length

    cdef void stir(self, int rounds) noexcept nogil:
        """Product replacement: the elements become long words in the old ones, and generate the same group."""
        cdef int step, i, other
        for step in range(rounds * POOL):
            i = step % POOL
            other = (i + 1 + self.clock.random_below(POOL - 1)) % POOL
            self.follow(self.elements + i * self.n, self.elements + other * self.n)

    cdef bint strip(self, int* element, int base) noexcept nogil:
        """Take the image of `base` back along the tree. False if the way is too long."""
        cdef int _
        for _ in range(LONGEST_WORD):
            if element[base] == base:
                return True
            self.follow(element, self.inverses + self.reached_by[element[base]] * self.n)
        return False

    cdef void follow(self, int* product, const int* factor) noexcept nogil:
        cdef Py_ssize_t v
        for v in range(self.n):
            product[v] = factor[product[v]]
