"""Depth-first search of the individualisation tree, skipping children that an automorphism shows to be alike.

A walk keeps its own stack, so it can stop after some work and go on later. Subclasses say which nodes to
enter and what to do there.
"""

from graphiso.search._clock cimport spend
from graphiso.search._memory cimport push
from graphiso.search._partition cimport Cell, random_member
from graphiso.search._sampling cimport add_stabiliser, sampled_chain

cdef enum:
    SAMPLED_DEPTH = 3  # on a shorter path, the walk needs no more leaves than sampling does
    SAMPLED_DEGREE = 12  # below this mean degree, a leaf costs no more than the products for one level
    STUBBORN = 3  # wrong children of a node, after which its stabiliser is worth making
    MANY_CHILDREN = 32  # if so many are waiting
    MIRROR_HEIGHT = 2  # over a lower subtree, walking to a leaf is as quick as the mirror
    MIRROR_CREDIT = 16  # each success at a depth pays for two failures there, up to so many
    RECENT_GENERATORS = 256  # how many are consulted off the first path
    RECENT_MOVES = 1 << 24  # and how much memory they may take


cdef bint is_worth_products(Walk walk, Frame* frame) noexcept nogil:
    """Whether products of the automorphisms found may spare the current node more work than they are."""
    return (
        walk.strong is not None
        and walk.strong.count > 0
        and walk.partition.depth == walk.spine + 1
        and frame.end - frame.cursor >= MANY_CHILDREN
        and walk.partition.graph.arc_count >= SAMPLED_DEGREE * <int64_t>walk.partition.n
        and walk.recent.moved.size < RECENT_MOVES
    )


cdef class Walk(Owner):
    cdef int begin(self, Partition partition) except -1:
        """Walk below the node where `partition` stands, in that very partition."""
        self.partition, self.floor, self.spine = partition, partition.depth, -1
        self.frames = <Frame*>self.allocate(partition.n + 1, sizeof(Frame))
        self.tallies = <Tally*>self.allocate(partition.n + 1, sizeof(Tally))
        self.image = self.integers(partition.n)
        self.children = Ints.__new__(Ints)
        self.recent = Generators.__new__(Generators)
        return 0

    cdef int begin_at_leaf(self, Partition leaf, int floor) except -1:
        """Take the path to `leaf` as the first path, and walk the rest of the subtree at depth `floor`."""
        cdef int depth
        self.begin(leaf.clone())
        self.orbits, self.strong = Orbits.__new__(Orbits, leaf.n), Generators.__new__(Generators)
        self.floor, self.spine = floor, leaf.depth
        for depth in range(floor, leaf.depth):
            push(self.children, leaf.levels[depth].vertex)
            self.frames[depth] = Frame(
                cell=leaf.levels[depth].target, first=depth - floor, cursor=depth - floor + 1,
                end=depth - floor + 1, listed=False, deviations=0, failures=0,
                sibling=leaf.levels[depth].vertex, sibling_hash=leaf.levels[depth + 1].hash,
                deepest=leaf.depth, automorphisms_seen=0,
            )
        return self.retreat(leaf.depth - 1)

    cdef int sample(self, Partition leaf) except -1:
        """After `begin_at_leaf`, and where it pays, start with the automorphisms that random leaves give."""
        if self.finished or leaf.depth < SAMPLED_DEPTH or leaf.graph.arc_count < SAMPLED_DEGREE * <int64_t>leaf.n:
            return 0
        self.sampled_starts = Ints()
        self.sampled = sampled_chain(leaf, leaf.clone(), self.sampled_starts)
        return self.absorb_sampled(self.spine)

    cdef int absorb_sampled(self, int depth) except -1 nogil:
        cdef int g, base = self.children.data[self.frames[depth].first]
        for g in range(self.sampled_starts.data[depth], self.sampled_starts.data[depth + 1]):
            if self.orbits.sizes[self.orbits.find(base)] == self.partition.cells[self.frames[depth].cell].size:
                break
            self.recent.adopt(self.sampled, g, NULL)
            self.absorb_latest()
        return 0

    cdef int run(self, int64_t work) except -1 nogil:
        cdef int64_t limit = self.partition.clock.work + work
        cdef int depth, v
        cdef Frame* frame
        while not self.finished and self.partition.clock.work < limit:
            depth = self.partition.depth
            frame = &self.frames[depth]
            v = self.next_on_spine(frame) if depth == self.spine else self.next_child(frame)
            if v < 0:
                if depth == self.spine:
                    self.complete_spine()
                self.retreat(depth - 1)
            elif not self.enter(v):
                frame.deviations += 1
                self.partition.ascend(depth)
            elif self.mirrors_sibling(frame, v):
                self.retreat(depth)
            else:
                self.arrive()
        return 0

    cdef int run_while_fruitful(self, int64_t turn) except -1 nogil:
        """After `begin_at_leaf`: run until a whole turn joins no orbits."""
        cdef int found = -1
        while self.strong.count > found:
            found = self.strong.count
            self.run(turn)
        return 0

    cdef bint enter(self, int v) except -1 nogil:
        """Descend to child v, and say whether its subtree matters."""
        self.partition.descend(v, None, False)
        return True

    cdef int arrive(self) except -1 nogil:
        """Deal with a node just entered: `open_node`, `retreat` or finish."""
        return self.retreat(self.partition.depth - 1)

    cdef bint is_hopeless(self, int depth) noexcept nogil:
        """Whether the open node at `depth`, off the first path, can be left early."""
        return False

    cdef int complete_spine(self) except -1 nogil:
        """Called when the subtree at depth `spine` is done."""
        return 0

    cdef int open_node(self, int cell, int first_child) except -1 nogil:
        cdef int depth = self.partition.depth
        cdef int first = self.frames[depth - 1].end if depth > self.floor else 0
        self.children.size = first
        push(self.children, first_child)
        self.frames[depth] = Frame(
            cell=cell, first=first, cursor=first, end=first + 1, listed=False, deviations=0, failures=0,
            sibling=-1, sibling_hash=0, deepest=depth + 1, automorphisms_seen=0,
        )
        return 0

    cdef int retreat(self, int depth) except -1 nogil:
        """Go back to the open node at `depth`, done with the child that the path took there."""
        if depth < self.floor:
            self.finished = True
            return 0
        cdef Frame* frame = &self.frames[depth]
        frame.failures += 1
        frame.deepest = max(frame.deepest, self.partition.depth, self.frames[depth + 1].deepest)
        self.partition.ascend(depth)
        if self.mirror is not None:
            self.mirror.shared_depth = min(self.mirror.shared_depth, depth)
        if depth < self.spine:
            self.spine = depth
            if self.sampled is not None:
                self.absorb_sampled(depth)
            self.orbits.marks[self.orbits.find(self.children.data[frame.first])] = self.partition.n - depth
        return 0

    cdef int record_image(self) except -1 nogil:
        """Keep the automorphism that is in `image`."""
        self.recent.add(self.image, self.partition.n)
        return self.absorb_latest()

    cdef int absorb_latest(self) except -1 nogil:
        self.automorphism_count += 1
        if self.orbits is not None and self.orbits.absorb(self.recent, self.recent.count - 1):
            self.strong.adopt(self.recent, self.recent.count - 1, NULL)
        if self.recent.moved.size > RECENT_MOVES:
            self.recent.clear()
        return 0

    cdef int next_on_spine(self, Frame* frame) except -2 nogil:
        """A child from an orbit not yet tried, or -1. Marks rise towards the root, so old ones never count."""
        cdef int v, root, mark = self.partition.n - self.spine
        cdef int base_orbit = self.orbits.find(self.children.data[frame.first])
        if self.orbits.sizes[base_orbit] == self.partition.cells[frame.cell].size:
            return -1
        # One more child often joins all the orbits, and then a large cell need never be listed.
        if frame.end == frame.first + 1:
            self.children.size = frame.end
            v = random_member(self.partition, frame.cell)
            if self.orbits.find(v) == base_orbit:
                v = self.partition.elements[self.partition.cells[frame.cell].start]
            push(self.children, v)
            frame.end += 1
        while frame.cursor < frame.end or not frame.listed:
            if frame.cursor == frame.end:
                self.list_children(frame)
                continue
            v = self.children.data[frame.cursor]
            frame.cursor += 1
            root = self.orbits.find(v)
            if self.orbits.marks[root] != mark:
                self.orbits.marks[root] = mark
                return v
        return -1

    cdef int next_child(self, Frame* frame) except -2 nogil:
        if frame.cursor > frame.first:
            if self.is_hopeless(self.partition.depth):
                return -1
            if not frame.listed:
                self.list_children(frame)
            if frame.deviations + frame.failures == STUBBORN and is_worth_products(self, frame):
                with gil:
                    add_stabiliser(self.strong, self.partition, self.spine, self.recent)
                self.automorphism_count += 1
            if frame.automorphisms_seen < self.automorphism_count and frame.cursor < frame.end:
                self.drop_equivalent(frame)
        if frame.cursor == frame.end:
            return -1
        frame.cursor += 1
        return self.children.data[frame.cursor - 1]

    cdef int list_children(self, Frame* frame) except -1 nogil:
        """Add the rest of the cell, shuffled: random automorphisms join orbits soonest."""
        cdef Cell cell = self.partition.cells[frame.cell]
        cdef int i, j, v, waiting = frame.end
        self.children.reserve(frame.end + cell.size)
        cdef int* children = self.children.data
        for i in range(cell.start, cell.start + cell.size):
            v = self.partition.elements[i]
            if v != children[frame.first]:
                j = waiting + self.partition.clock.random_below(frame.end - waiting + 1)
                children[frame.end] = v
                children[frame.end], children[j] = children[j], v
                frame.end += 1
        frame.listed = True
        return spend(self.partition.clock, cell.size)

    cdef int drop_equivalent(self, Frame* frame) except -1 nogil:
        """Leave one waiting child per untried orbit, under the recent automorphisms that fix the path."""
        cdef Cell cell = self.partition.cells[frame.cell]
        cdef int* children = self.children.data
        cdef int i, g, root, kept = frame.cursor
        cdef int oldest = max(0, self.recent.count - RECENT_GENERATORS)
        frame.automorphisms_seen = self.automorphism_count
        if self.local_orbits is None:
            with gil:
                self.local_orbits = Orbits(self.partition.n)
        for i in range(cell.start, cell.start + cell.size):
            self.local_orbits.isolate(self.partition.elements[i])
        for g in reversed(range(oldest, self.recent.count)):
            self.local_orbits.absorb_within(self.recent, g, self.partition, frame.cell)
            if self.local_orbits.sizes[self.local_orbits.find(children[frame.first])] == cell.size:
                break
        for i in range(frame.first, frame.end):
            root = self.local_orbits.find(children[i])
            if i >= frame.cursor and not self.local_orbits.marks[root]:
                children[kept] = children[i]
                kept += 1
            self.local_orbits.marks[root] = 1
        frame.end = kept
        return spend(self.partition.clock, cell.size + 8 * (self.recent.count - oldest))

    cdef bint mirrors_sibling(self, Frame* frame, int v) except -1 nogil:
        """Whether child v, just entered, is quickly seen to be the image of an earlier child."""
        cdef int depth = self.partition.depth
        cdef Tally* tally = &self.tallies[depth]
        cdef bint alike = frame.sibling >= 0 and frame.sibling_hash == self.partition.hash
        if alike and frame.deepest - depth >= MIRROR_HEIGHT:
            tally.chances += 1
            # Where it keeps failing, it is tried only at every power of two.
            if tally.credit >= 0 or tally.chances & (tally.chances - 1) == 0:
                if self.mirror is None:
                    with gil:
                        self.mirror = Mirror(self.partition)
                if self.mirror.find(self.partition, frame.sibling, self.recent):
                    tally.credit = min(max(tally.credit, 0) + 2, <int>MIRROR_CREDIT)
                    self.absorb_latest()
                    return True
                tally.credit = max(tally.credit - 1, -1)
        if not alike:
            frame.sibling, frame.sibling_hash = v, self.partition.hash
        return False
