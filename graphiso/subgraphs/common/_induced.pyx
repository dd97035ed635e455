"""Branch and bound for the largest common induced subgraph.

A pair is closed only when no answer that reaches the goal holds it together with the mapped pairs. That stays true
under any automorphisms that fix the mapped nodes, so a pair that has been searched closes all its images too.
"""

cimport cython
from libc.stdint cimport int64_t

from graphiso.search._clock cimport Clock, spend
from graphiso.subgraphs.common._arcs cimport Arcs, ExactSearch, Incumbent, View, degree
from graphiso.subgraphs.common._cells cimport Cells, Half, Node, Pair, is_needed, swap


cdef struct Level:
    int count  # of open pairs
    int side  # of the node that is branched on
    int node  # -1 if none is chosen yet
    int goal  # at the time it was chosen
    int taken[2]  # the pair that the next level starts from
    int symmetry_count[2]  # those that fix every node mapped above this level


cdef struct Scratch:
    int* kind_towards  # of the arc from the node that is being mapped, plus one; 0 without an arc
    int* symmetry_order  # those that still apply come first
    int64_t* stamp  # marks the twins of an orbit
    char* has_twin


@cython.final
cdef class InducedSearch(ExactSearch):
    """Looks for an answer with at least `goal` nodes, and from there on for ever larger ones."""

    cdef Arcs first, second
    cdef Cells cells
    cdef bint connected
    cdef Level* levels
    cdef Scratch scratch[2]
    cdef int depth
    cdef int goal
    cdef int64_t stamp

    def __init__(self, Arcs first, Arcs second, bint connected, Incumbent best, Clock clock):
        cdef int side, i
        cdef const View* graph
        cdef Scratch* scratch
        self.first = first
        self.second = second
        self.connected = connected
        self.best = best
        self.clock = clock
        self.cells = Cells(first, second)
        self.levels = <Level*>self.allocate(min(first.view.node_count, second.view.node_count) + 1, sizeof(Level))
        for side in range(2):
            graph = self.cells.halves[side].graph
            scratch = &self.scratch[side]
            scratch.kind_towards = self.filled(graph.node_count, 0)
            scratch.symmetry_order = self.copied(range(graph.symmetry_count))
            scratch.stamp = <int64_t*>self.allocate(graph.node_count, sizeof(int64_t))
            scratch.has_twin = <char*>self.allocate(graph.node_count, sizeof(char))
            for i in range(graph.node_count):
                if graph.twin[i] != i:
                    scratch.has_twin[i] = scratch.has_twin[graph.twin[i]] = True
            self.levels[0].symmetry_count[side] = graph.symmetry_count
        self.restart(0)

    def restart(self, int goal):
        while self.depth > 0:
            self.depth -= 1
            self.touch(&self.levels[self.depth], -1)
        self.goal = goal
        self.levels[0].count = self.cells.pair_count
        self.levels[0].node = -1

    cdef int step(self) except -1 nogil:
        self.cells.work = 0
        cdef bint is_open = self.move()
        spend(self.clock, self.cells.work + 10)
        return is_open

    cdef bint move(self) noexcept nogil:
        """Go one level down or up. False when the search is over."""
        cdef Level* level = &self.levels[self.depth]
        cdef int place = -1
        self.goal = max(self.goal, <int>self.best.score + 1)
        if level.node >= 0 and level.goal == self.goal:
            place = self.best_pair(level)
        if place < 0 and level.count and level.count >= self.goal - self.depth:
            level.count = self.cells.narrow(level.count, self.goal - self.depth, self.connected and self.depth > 0)
            if level.count and self.choose_node(level):
                place = self.best_pair(level)
        if place >= 0:
            self.descend(level, place)
        elif self.depth == 0:
            return False
        else:
            self.depth -= 1
            self.touch(level - 1, -1)
            self.close_images(level - 1)
        return True

    cdef bint choose_node(self, Level* level) noexcept nogil:
        """Few choices and many neighbours make a node quick to refute, the more so if the bound counts on it."""
        cdef const Half* halves = self.cells.halves
        cdef const Node* node
        cdef int side, i
        cdef double cost, least = 0
        level.node = -1
        level.goal = self.goal
        for side in range(2):
            for i in range(halves[side].live_count):
                node = &halves[side].nodes[halves[side].live[i]]
                if not node.choices or (self.connected and self.depth and not node.touched):
                    continue
                cost = (node.choices + (1 if is_needed(halves, side, node.cell) else 1000)) / (node.live_degree + 0.1)
                if level.node < 0 or cost < least:
                    least = cost
                    level.side = side
                    level.node = halves[side].live[i]
        return level.node >= 0

    cdef int best_pair(self, const Level* level) noexcept nogil:
        """The place of the chosen node's open pair that loses least, or -1."""
        cdef const Pair* pairs = self.cells.pairs
        cdef const View* own = self.cells.halves[level.side].graph
        cdef const View* other = self.cells.halves[1 - level.side].graph
        cdef int i, place = -1
        cdef int64_t cost, least = 0
        for i in range(level.count):
            if pairs[i].node[level.side] == level.node:
                cost = <int64_t>pairs[i].loss << 32
                cost += abs(degree(own, level.node) - degree(other, pairs[i].node[1 - level.side]))
                if place < 0 or cost < least:
                    least = cost
                    place = i
        self.cells.work += level.count // 2
        return place

    cdef void descend(self, Level* level, int place) noexcept nogil:
        """Map a pair, and keep open below it the pairs whose nodes are joined to its nodes alike."""
        cdef Pair* pairs = self.cells.pairs
        cdef Level* below = level + 1
        cdef const int* from_first = self.scratch[0].kind_towards
        cdef const int* from_second = self.scratch[1].kind_towards
        cdef int side, i, kept = 0
        cdef bint fits
        for side in range(2):
            level.taken[side] = pairs[place].node[side]
            below.symmetry_count[side] = self.keep_fixing(side, level.taken[side], level.symmetry_count[side])
            self.show_arcs(side, level.taken[side], True)
        level.count -= 1
        swap(pairs, place, level.count)
        for i in range(level.count):
            fits = from_first[pairs[i].node[0]] == from_second[pairs[i].node[1]]
            swap(pairs, i, kept)  # also where it does not fit, since a branch here would be hard to predict
            kept += fits
        for side in range(2):
            self.show_arcs(side, level.taken[side], False)
        below.count = kept
        below.node = -1
        self.touch(level, 1)
        self.depth += 1
        self.clock.nodes += 1
        self.cells.work += level.count
        if self.depth > self.best.score:
            self.record()

    cdef void show_arcs(self, int side, int node, bint shown) noexcept nogil:
        cdef const View* graph = self.cells.halves[side].graph
        cdef int* kind_towards = self.scratch[side].kind_towards
        cdef int arc
        for arc in range(graph.start[node], graph.start[node + 1]):
            kind_towards[graph.head[arc]] = graph.kind[arc] + 1 if shown else 0
        kind_towards[node] = -1 - side if shown else 0  # unlike anything on the other side

    cdef void touch(self, const Level* level, int change) noexcept nogil:
        cdef int side, arc
        cdef Half* half
        if self.connected:
            for side in range(2):
                half = &self.cells.halves[side]
                for arc in range(half.graph.start[level.taken[side]], half.graph.start[level.taken[side] + 1]):
                    half.nodes[half.graph.head[arc]].touched += change

    cdef int keep_fixing(self, int side, int node, int count) noexcept nogil:
        """Of the first `count` symmetries, move those that fix `node` to the front, and count them."""
        cdef const View* graph = self.cells.halves[side].graph
        cdef int* order = self.scratch[side].symmetry_order
        cdef int i, kept = 0
        for i in range(count):
            if graph.symmetries[order[i] * graph.node_count + node] == node:
                order[i], order[kept] = order[kept], order[i]
                kept += 1
        self.cells.work += count
        return kept

    cdef void close_images(self, Level* level) noexcept nogil:
        """Close what symmetry makes of the pair that has just been searched."""
        cdef Pair* pairs = self.cells.pairs
        cdef const int* first_twin = self.first.view.twin
        cdef const int* second_twin = self.second.view.twin
        cdef int i = 0
        self.stamp += 1
        if not (self.stamp_orbit(level, 0) | self.stamp_orbit(level, 1)):
            return
        self.cells.work += level.count
        while i < level.count:
            if (
                self.scratch[0].stamp[first_twin[pairs[i].node[0]]] == self.stamp
                and self.scratch[1].stamp[second_twin[pairs[i].node[1]]] == self.stamp
            ):
                level.count -= 1
                swap(pairs, i, level.count)
            else:
                i += 1

    cdef bint stamp_orbit(self, const Level* level, int side) noexcept nogil:
        """Tell whether the orbit has more than the node itself."""
        cdef const View* graph = self.cells.halves[side].graph
        cdef Scratch* scratch = &self.scratch[side]
        cdef int i, image, node = level.taken[side]
        cdef bint moves = scratch.has_twin[node]
        scratch.stamp[graph.twin[node]] = self.stamp
        for i in range(level.symmetry_count[side]):
            image = graph.symmetries[scratch.symmetry_order[i] * graph.node_count + node]
            scratch.stamp[graph.twin[image]] = self.stamp
            moves |= image != node
        return moves

    cdef void record(self) noexcept nogil:
        cdef int i
        for i in range(self.best.node_count):
            self.best.node_images[i] = -1
        for i in range(self.depth):
            self.best.node_images[self.levels[i].taken[0]] = self.levels[i].taken[1]
        self.best.score = self.depth
        self.cells.work += self.best.node_count
